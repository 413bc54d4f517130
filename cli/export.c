// reprise export: writes a capture as JSON.
#include "format/json/export.h"
#include "cli/subcommands.h"
#include "cli/support/captures.h"
#include "cli/support/terminal.h"

#include <signal.h>

static volatile sig_atomic_t interruption;

static void Export_Interrupt(int signal_number) {
    interruption = signal_number;
}

// An export makes several files, so it needs a moment to take them back. A second signal is final.
static void Export_DeferSignal(int signal_number) {
    struct sigaction action;
    if (sigaction(signal_number, NULL, &action) == 0 && action.sa_handler == SIG_DFL) {
        action = (struct sigaction){.sa_handler = Export_Interrupt, .sa_flags = (int)SA_RESETHAND};
        sigaction(signal_number, &action, NULL);
    }
}

static bool Export_Progress(uint64_t done, uint64_t total) {
    Progress_Update("exporting", done, total);
    return interruption == 0;
}

static int Export_Run(const Arguments *arguments) {
    const char *path = arguments->operands.items[0];
    RpError error;
    Reader *reader = Reader_Open(path, &arguments->limits, &error);
    if (!reader) {
        return Terminal_Fail(&error);
    }
    Export_DeferSignal(SIGINT);
    Export_DeferSignal(SIGTERM);
    Export_DeferSignal(SIGHUP);
    signal(SIGXFSZ, SIG_IGN); // the write fails instead
    const bool exported =
        Capture_Export(reader, Arguments_Text(arguments, "-o"), Export_Progress, &error);
    if (!exported && interruption != 0) {
        Progress_Clear();
        raise(interruption);
    }
    const int status =
        exported ? Capture_FinalStatus(reader, path, EXIT_SAME) : Terminal_Fail(&error);
    Reader_Close(reader);
    return status;
}

const Subcommand subcommand_export = {
    .name = "export",
    .operands = "FILE",
    .summary = "write a capture as JSON that can be edited",
    .description =
        "Each command is one line, so grep and git diff work on the result. The shaders and large "
        "uploads of NAME.json go to files in the folder NAME.data. With -o - the text goes to "
        "standard output, and holds them itself.",
    .options = (const Option[]){{"-o", "FILE.json", "where the JSON goes", .required = true}, {0}},
    .shared = SHARED_LIMIT,
    .min_operands = 1,
    .max_operands = 1,
    .run = Export_Run,
};
