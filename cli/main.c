// The `reprise` program: finds the subcommand and runs it.
#include "cli/subcommands.h"
#include "cli/support/help.h"
#include "cli/support/terminal.h"
#include "format/base/text.h"

#include <string.h>

static const Subcommand *const subcommands[] = {
    &subcommand_capture, &subcommand_replay,
    &subcommand_diff,    &subcommand_inspect,
    &subcommand_check,   &subcommand_trim,
    &subcommand_export,  &subcommand_import,
    &subcommand_recover, NULL,
};

static const Subcommand *Subcommand_Find(const char *name, RpError *error) {
    Nearest nearest = {.word = name};
    for (const Subcommand *const *each = subcommands; *each; each++) {
        if (strcmp((*each)->name, name) == 0) {
            return *each;
        }
        Nearest_Offer(&nearest, (*each)->name);
    }
    Error_Write(error, RP_ERROR_INVALID, "there is no subcommand %s", Text_Quoted(name).text);
    if (nearest.best) {
        Error_AddLine(error, "did you mean `reprise %s`?", nearest.best);
    } else {
        Error_AddLine(error, "`reprise --help` lists them");
    }
    return NULL;
}

static int Help_Run(const char *topic) {
    RpError error;
    if (!topic) {
        Help_PrintOverview(subcommands, stdout);
    } else if (strcmp(topic, "--man") == 0) {
        Help_PrintManual(subcommands, stdout);
    } else if (strcmp(topic, "--bash-completion") == 0) {
        Help_PrintCompletion(subcommands, stdout);
    } else {
        const Subcommand *subcommand = Subcommand_Find(topic, &error);
        if (!subcommand) {
            return Terminal_Fail(&error);
        }
        Help_PrintSubcommand(subcommand, stdout);
    }
    return EXIT_SAME;
}

static int Program_Run(char **argv) {
    if (!argv[0]) {
        Help_PrintOverview(subcommands, stderr);
        return EXIT_UNABLE;
    }
    if (strcmp(argv[0], "help") == 0 || Word_AsksForHelp(argv[0])) {
        return Help_Run(argv[1]);
    }
    if (strcmp(argv[0], "--version") == 0) {
        puts("reprise " RP_VERSION);
        return EXIT_SAME;
    }
    RpError error;
    const Subcommand *subcommand = Subcommand_Find(argv[0], &error);
    Arguments arguments = {0};
    int status = EXIT_SAME;
    if (!subcommand || !Arguments_Parse(subcommand, argv + 1, &arguments, &error)) {
        status = Terminal_Fail(&error);
    } else if (arguments.help) {
        Help_PrintSubcommand(subcommand, stdout);
    } else {
        status = subcommand->run(&arguments);
    }
    Arguments_Free(&arguments);
    return status;
}

int main(int argc, char **argv) {
    const int status = Program_Run(argv + (argc > 0));
    Progress_Clear();
    if (fflush(stdout) != 0 || ferror(stdout)) {
        RpError error;
        Error_System(&error, "write to", "standard output");
        return Terminal_Fail(&error);
    }
    return status;
}
