// reprise import: turns exported JSON back into a capture.
#include "format/json/import.h"
#include "cli/subcommands.h"
#include "cli/support/terminal.h"

static bool Import_Progress(uint64_t done, uint64_t total) {
    Progress_Update("importing", done, total);
    return true;
}

static int Import_Run(const Arguments *arguments) {
    RpError error;
    return Capture_Import(arguments->operands.items[0], Arguments_Text(arguments, "-o"),
                          &arguments->limits, Import_Progress, &error)
               ? EXIT_SAME
               : Terminal_Fail(&error);
}

const Subcommand subcommand_import = {
    .name = "import",
    .operands = "FILE.json",
    .summary = "turn exported JSON back into a capture",
    .description = "The JSON may be edited and reformatted freely, and saved as UTF-8 or UTF-16. "
                   "A field that is left out is zero. The files that it names must lie within its "
                   "own folder. FILE.json may be - for standard input.",
    .options = (const Option[]){{"-o", "FILE", "where the capture goes", .required = true}, {0}},
    .shared = SHARED_LIMIT,
    .min_operands = 1,
    .max_operands = 1,
    .run = Import_Run,
};
