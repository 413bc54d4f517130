#include "cli/support/arguments.h"

#include "format/base/text.h"
#include "replay/runtime/pool.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const struct {
    SharedOptions group;
    Option option;
} shared_options[] = {
    {SHARED_JSON, {"--json", NULL, "print one JSON object instead of text"}},
    {SHARED_EXECUTOR, {"--threads", "N", "use N threads (default: one for each core)"}},
    {SHARED_EXECUTOR,
     {"--isa", "auto|scalar|sse2|avx2|avx512|neon",
      "use this instruction set; the bits are the same"}},
    {SHARED_LIMIT, {"--limit", "NAME=N", "change a limit that `reprise --help` lists; repeatable"}},
};

const Option *Subcommand_Option(const Subcommand *subcommand, size_t position) {
    for (const Option *own = subcommand->options; own && own->name; own++) {
        if (position-- == 0) {
            return own;
        }
    }
    for (size_t i = 0; i < COUNT_OF(shared_options); i++) {
        if (subcommand->shared & shared_options[i].group && position-- == 0) {
            return &shared_options[i].option;
        }
    }
    return NULL;
}

static const Option *Subcommand_FindOption(const Subcommand *subcommand, const char *name,
                                           size_t *position) {
    name = strcmp(name, "--output") == 0 ? "-o" : name;
    const Option *option;
    for (*position = 0; (option = Subcommand_Option(subcommand, *position)); ++*position) {
        if (strcmp(option->name, name) == 0) {
            break;
        }
    }
    return option;
}

bool Word_AsksForHelp(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

// The position of `word` among "a|b|c", or UINT32_MAX.
static uint32_t Choices_Find(const char *choices, const char *word) {
    for (uint32_t position = 0; *choices; position++) {
        const size_t length = strcspn(choices, "|");
        if (strlen(word) == length && strncmp(choices, word, length) == 0) {
            return position;
        }
        choices += length + (choices[length] == '|');
    }
    return UINT32_MAX;
}

// A placeholder such as FILE|- is in capitals, and a choice is not.
bool Option_IsChoice(const Option *option) {
    return option->value && strchr(option->value, '|') && option->value[0] >= 'a';
}

// Reads a count with an optional K, M or G for its power of 1024.
static bool Amount_Parse(const char *text, uint64_t *amount) {
    static const char suffixes[] = "KkMmGg";
    char digits[32];
    const size_t length = strspn(text, "0123456789");
    const char *suffix = text[length] ? strchr(suffixes, text[length]) : NULL;
    snprintf(digits, sizeof digits, "%.*s", (int)MIN(length, sizeof digits - 1), text);
    if (text[length + (suffix != NULL)] != '\0' || !Text_ParseUnsigned(digits, amount)) {
        return false;
    }
    *amount = Size_Multiply(*amount, suffix ? 1ULL << (10 + (suffix - suffixes) / 2 * 10) : 1);
    return *amount > 0;
}

static bool Limits_Parse(Limits *limits, const char *text, RpError *error) {
    char name[64];
    const size_t length = strcspn(text, "=");
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    Nearest nearest = {.word = name};
    for (Limit limit = 0; limit < LIMIT_COUNT; limit++) {
        if (strcmp(name, Limit_Word(limit)) == 0) {
            return (text[length] == '=' &&
                    Amount_Parse(text + length + 1, &limits->values[limit])) ||
                   Error_Set(error, RP_ERROR_INVALID,
                             "--limit needs a positive number, as in %s=4096 or %s=8G", name, name);
        }
        Nearest_Offer(&nearest, Limit_Word(limit));
    }
    Error_Write(error, RP_ERROR_INVALID, "there is no limit %s", Text_Quoted(name).text);
    if (nearest.best) {
        Error_AddLine(error, "did you mean %s?", nearest.best);
    }
    return false;
}

static bool Subcommand_RefuseOption(const Subcommand *subcommand, const char *name,
                                    RpError *error) {
    Nearest nearest = {.word = name};
    const Option *option;
    for (size_t i = 0; (option = Subcommand_Option(subcommand, i)); i++) {
        Nearest_Offer(&nearest, option->name);
    }
    Error_Write(error, RP_ERROR_INVALID, "%s has no option %s", subcommand->name,
                Text_Quoted(name).text);
    if (nearest.best) {
        Error_AddLine(error, "did you mean %s?", nearest.best);
    }
    return false;
}

// Takes the option at `**argv`, and its value if that is a word of its own.
static bool Arguments_TakeOption(Arguments *arguments, char ***argv, RpError *error) {
    const char *word = **argv;
    const size_t length = strcspn(word, "=");
    const char *value = word[length] ? word + length + 1 : NULL;
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)length, word);
    size_t position;
    const Option *option = Subcommand_FindOption(arguments->subcommand, name, &position);
    if (!option) {
        return Subcommand_RefuseOption(arguments->subcommand, name, error);
    }
    if (!option->value && value) {
        return Error_Set(error, RP_ERROR_INVALID, "%s takes no value", name);
    }
    if (option->value && !value && (*argv)[1] && strncmp((*argv)[1], "--", 2) != 0) {
        value = *++*argv;
    }
    if (option->value && (!value || !value[0])) {
        return Error_Set(error, RP_ERROR_INVALID, "%s needs a value: %s", name, option->value);
    }
    if (Option_IsChoice(option) && Choices_Find(option->value, value) == UINT32_MAX) {
        return Error_Set(error, RP_ERROR_INVALID, "%s is one of %s, not %s", name, option->value,
                         Text_Quoted(value).text);
    }
    arguments->values.items[position] = value ? value : "";
    return strcmp(name, "--limit") != 0 || Limits_Parse(&arguments->limits, value, error);
}

static bool Arguments_TakeWords(Arguments *arguments, char **argv, RpError *error) {
    bool options_end = false;
    for (; *argv && !arguments->help; argv++) {
        if (options_end || (*argv)[0] != '-' || (*argv)[1] == '\0') {
            if (!ARRAY_PUSH(&arguments->operands, *argv)) {
                return Error_OutOfMemory(error);
            }
            options_end |= arguments->subcommand->runs_program;
        } else if (strcmp(*argv, "--") == 0) {
            options_end = true;
        } else if (Word_AsksForHelp(*argv)) {
            arguments->help = true;
        } else if (!Arguments_TakeOption(arguments, &argv, error)) {
            return false;
        }
    }
    if (!ARRAY_PUSH(&arguments->operands, NULL)) {
        return Error_OutOfMemory(error);
    }
    arguments->operands.count--;
    return true;
}

static bool Arguments_CheckComplete(const Arguments *arguments, RpError *error) {
    const Subcommand *subcommand = arguments->subcommand;
    if (arguments->operands.count < subcommand->min_operands) {
        return Error_Set(error, RP_ERROR_INVALID, "%s needs %s", subcommand->name,
                         subcommand->operands);
    }
    if (arguments->operands.count > subcommand->max_operands) {
        return Error_Set(error, RP_ERROR_INVALID, "%s takes %s, so %s is one too many",
                         subcommand->name, subcommand->operands,
                         Text_Quoted(arguments->operands.items[subcommand->max_operands]).text);
    }
    for (size_t i = 0; i < arguments->values.count; i++) {
        const Option *option = Subcommand_Option(subcommand, i);
        if (option->required && !arguments->values.items[i]) {
            return Error_Set(error, RP_ERROR_INVALID, "%s needs %s %s", subcommand->name,
                             option->name, option->value);
        }
    }
    return true;
}

bool Arguments_Parse(const Subcommand *subcommand, char **argv, Arguments *arguments,
                     RpError *error) {
    *arguments = (Arguments){.subcommand = subcommand};
    while (Subcommand_Option(subcommand, arguments->values.count)) {
        if (!ARRAY_PUSH(&arguments->values, NULL)) {
            return Error_OutOfMemory(error);
        }
    }
    uint64_t threads = 0;
    if (!Arguments_TakeWords(arguments, argv, error) ||
        !(arguments->help || Arguments_CheckComplete(arguments, error)) ||
        !Arguments_Unsigned(arguments, "--threads", 1, POOL_MAX_THREADS, &threads, error)) {
        Error_AddLine(error, "see `reprise %s --help`", subcommand->name);
        return false;
    }
    arguments->json = Arguments_Text(arguments, "--json") != NULL;
    arguments->threads = (uint32_t)threads;
    arguments->isa = (Isa)Arguments_Choice(arguments, "--isa", ISA_AUTO);
    return Isa_Resolve(&arguments->isa, error);
}

void Arguments_Free(Arguments *arguments) {
    ARRAY_FREE(&arguments->operands);
    ARRAY_FREE(&arguments->values);
}

const char *Arguments_Text(const Arguments *arguments, const char *name) {
    size_t position;
    return Subcommand_FindOption(arguments->subcommand, name, &position)
               ? arguments->values.items[position]
               : NULL;
}

uint32_t Arguments_Choice(const Arguments *arguments, const char *name, uint32_t fallback) {
    size_t position;
    const Option *option = Subcommand_FindOption(arguments->subcommand, name, &position);
    const char *text = option ? arguments->values.items[position] : NULL;
    return text ? Choices_Find(option->value, text) : fallback;
}

bool Arguments_Unsigned(const Arguments *arguments, const char *name, uint64_t least, uint64_t most,
                        uint64_t *value, RpError *error) {
    const char *text = Arguments_Text(arguments, name);
    if (!text || (Text_ParseUnsigned(text, value) && *value >= least && *value <= most)) {
        return true;
    }
    return Error_Set(error, RP_ERROR_INVALID,
                     "%s needs a whole number from %" PRIu64 " %s%s, not %s", name, least,
                     most == UINT64_MAX ? "up" : "to ",
                     most == UINT64_MAX ? "" : Text_Count(most).text, Text_Quoted(text).text);
}

bool Arguments_Real(const Arguments *arguments, const char *name, double least, double most,
                    double *value, RpError *error) {
    const char *text = Arguments_Text(arguments, name);
    if (!text || (Text_ParseDouble(text, value) && *value >= least && *value <= most)) {
        return true;
    }
    return Error_Set(error, RP_ERROR_INVALID, "%s needs a number from %s to %s, not %s", name,
                     Text_Double(least).text, Text_Double(most).text, Text_Quoted(text).text);
}

bool Arguments_Frames(const Arguments *arguments, const char *name, FrameSet *set, RpError *error) {
    const char *text = Arguments_Text(arguments, name);
    return !text || FrameSet_Parse(text, set, error) || Error_Prefix(error, "%s", name);
}
