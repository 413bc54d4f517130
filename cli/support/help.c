#include "cli/support/help.h"

#include "format/base/text.h"

#include <string.h>

enum { HELP_COLUMN = 26, HELP_WIDTH = 80 };

static const char tagline[] = "record, replay, diff and inspect GPU command streams";

static const char *const exit_statuses[] = {
    [EXIT_SAME] = "success, or no difference",
    [EXIT_DIFFERENT] = "a difference, or findings",
    [EXIT_UNABLE] = "could not do it: usage, an unreadable file or an unsupported feature",
    [EXIT_INCOMPLETE] = "fine as far as it goes, but the capture is cut short or damaged",
};

// Fills lines with words. The caller has written `indent` columns of the first. A line that starts
// with a space, or is empty, stays as it is.
static void Prose_Print(FILE *out, const char *text, int indent) {
    int column = indent;
    while (*text) {
        const bool verbatim = column == indent && *text == ' ';
        const int length = (int)strcspn(text, verbatim ? "\n" : " \n");
        if (column > indent && column + 1 + length > HELP_WIDTH) {
            fprintf(out, "\n%*s", indent, "");
            column = indent;
        }
        column += fprintf(out, "%s%.*s", column > indent ? " " : "", length, text);
        text += length;
        if (*text == '\0' ||
            (*text == '\n' && (length == 0 || verbatim || strchr(" \n", text[1])))) {
            fputc('\n', out);
            column = indent;
        }
        text += *text != '\0';
    }
}

static void Row_Print(FILE *out, const char *term, const char *value, const char *text) {
    const int width = fprintf(out, "  %s %s", term, value ? value : "");
    if (width >= HELP_COLUMN) {
        fputc('\n', out);
    }
    fprintf(out, "%*s", HELP_COLUMN - (width >= HELP_COLUMN ? 0 : width), "");
    Prose_Print(out, text, HELP_COLUMN);
}

static ShortText Limit_Default(Limit limit) {
    uint64_t value = Limits_Get(NULL, limit);
    const char *suffix = " KMG";
    for (; value % 1024 == 0 && suffix[1]; suffix++) {
        value /= 1024;
    }
    ShortText text;
    snprintf(text.text, sizeof text.text, "%s=%s%.*s", Limit_Word(limit), Text_Count(value).text,
             *suffix != ' ', suffix);
    return text;
}

static void Usage_Print(const Subcommand *subcommand, FILE *out) {
    fprintf(out, "reprise %s", subcommand->name);
    if (subcommand->runs_program) {
        fprintf(out, " [OPTION...] %s", subcommand->operands);
        return;
    }
    fprintf(out, " %s", subcommand->operands);
    for (const Option *option = subcommand->options; option && option->name; option++) {
        if (option->required) {
            fprintf(out, " %s %s", option->name, option->value);
        }
    }
    fputs(" [OPTION...]", out);
}

void Help_PrintOverview(const Subcommand *const *subcommands, FILE *out) {
    fprintf(out, "reprise: %s\n\nusage: reprise SUBCOMMAND [ARGUMENT...]\n\n", tagline);
    for (; *subcommands; subcommands++) {
        fprintf(out, "  %-10s%s\n", (*subcommands)->name, (*subcommands)->summary);
    }
    fputs("\n`reprise SUBCOMMAND --help` gives the options, and `reprise --version` the version.\n"
          "\nexit status:\n",
          out);
    for (size_t status = 0; status < COUNT_OF(exit_statuses); status++) {
        fprintf(out, "  %zu  %s\n", status, exit_statuses[status]);
    }
    fputs("\nlimits on what a capture may ask for, which --limit NAME=N changes:\n", out);
    for (Limit limit = 0; limit < LIMIT_COUNT; limit++) {
        Row_Print(out, Limit_Default(limit).text, NULL, Limit_Description(limit));
    }
}

void Help_PrintSubcommand(const Subcommand *subcommand, FILE *out) {
    fputs("usage: ", out);
    Usage_Print(subcommand, out);
    fputs("\n\n", out);
    Prose_Print(out, subcommand->description, 0);
    fputs("\noptions:\n", out);
    const Option *option;
    for (size_t i = 0; (option = Subcommand_Option(subcommand, i)); i++) {
        Row_Print(out, option->name, option->value, option->help);
    }
}

static void Roff_Print(FILE *out, const char *text) {
    for (const char *at = text; *at; at++) {
        if ((at == text || at[-1] == '\n') && (*at == '.' || *at == '\'')) {
            fputs("\\&", out);
        }
        if (*at == '-' || *at == '\\') {
            fputc('\\', out);
        }
        fputc(*at == '\\' ? 'e' : *at, out);
    }
}

static void Roff_PrintItem(FILE *out, const char *term, const char *value, const char *text) {
    fputs(".TP\n\\fB", out);
    Roff_Print(out, term);
    fputs("\\fR \\fI", out);
    Roff_Print(out, value ? value : "");
    fputs("\\fR\n", out);
    Roff_Print(out, text);
    fputc('\n', out);
}

void Help_PrintManual(const Subcommand *const *subcommands, FILE *out) {
    fprintf(out, ".TH REPRISE 1 \"\" \"Reprise %s\"\n.SH NAME\nreprise \\- %s\n.SH SYNOPSIS\n.nf\n",
            RP_VERSION, tagline);
    for (const Subcommand *const *each = subcommands; *each; each++) {
        Usage_Print(*each, out);
        fputc('\n', out);
    }
    fputs(".fi\n.SH SUBCOMMANDS\n", out);
    for (; *subcommands; subcommands++) {
        fprintf(out, ".SS %s\n", (*subcommands)->name);
        Roff_Print(out, (*subcommands)->description);
        fputc('\n', out);
        const Option *option;
        for (size_t i = 0; (option = Subcommand_Option(*subcommands, i)); i++) {
            Roff_PrintItem(out, option->name, option->value, option->help);
        }
    }
    fputs(".SH LIMITS\n", out);
    for (Limit limit = 0; limit < LIMIT_COUNT; limit++) {
        Roff_PrintItem(out, Limit_Default(limit).text, NULL, Limit_Description(limit));
    }
    fputs(".SH ENVIRONMENT\n", out);
    Roff_PrintItem(out, "REPRISE_CAPTURE", "FILE",
                   "capture a program that uses the C API or has VK_LAYER_REPRISE_capture enabled");
    Roff_PrintItem(out, "NO_COLOR", NULL, "print no colour");
    fputs(".SH EXIT STATUS\n", out);
    for (size_t status = 0; status < COUNT_OF(exit_statuses); status++) {
        Roff_PrintItem(out, Text_Count(status).text, NULL, exit_statuses[status]);
    }
}

static void Choices_PrintAsWords(const char *choices, FILE *out) {
    for (; choices && *choices; choices++) {
        fputc(*choices == '|' ? ' ' : *choices, out);
    }
}

static void Completion_PrintCases(const Subcommand *subcommand, FILE *out) {
    const Option *option;
    for (size_t i = 0; (option = Subcommand_Option(subcommand, i)); i++) {
        if (option->value) {
            fprintf(out, "    '%s %s '*) words='", subcommand->name, option->name);
            Choices_PrintAsWords(Option_IsChoice(option) ? option->value : NULL, out);
            fputs("' ;;\n", out);
        }
    }
    fprintf(out, "    '%s '*' -'*) words='--help", subcommand->name);
    for (size_t i = 0; (option = Subcommand_Option(subcommand, i)); i++) {
        fprintf(out, " %s", option->name);
    }
    fputs("' ;;\n", out);
    if (subcommand->words) {
        fprintf(out, "    '%s '*) ((COMP_CWORD > 2)) && words='", subcommand->name);
        Choices_PrintAsWords(subcommand->words, out);
        fputs("' ;;\n", out);
    }
}

void Help_PrintCompletion(const Subcommand *const *subcommands, FILE *out) {
    fputs("# bash completion for reprise\n"
          "_reprise() {\n"
          "    local current=${COMP_WORDS[COMP_CWORD]} words=\n"
          "    case \"${COMP_WORDS[1]} ${COMP_WORDS[COMP_CWORD - 1]} $current\" in\n",
          out);
    for (const Subcommand *const *each = subcommands; *each; each++) {
        Completion_PrintCases(*each, out);
    }
    fputs("    esac\n    ((COMP_CWORD == 1)) && words='--help --version", out);
    for (; *subcommands; subcommands++) {
        fprintf(out, " %s", (*subcommands)->name);
    }
    fputs("'\n"
          "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
          "}\n"
          "complete -o default -F _reprise reprise\n",
          out);
}
