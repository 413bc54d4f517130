// The input is host commands, as for the replay target. They become a capture, which one of the
// subcommands that read captures then gets.
#include "cli/subcommands.h"
#include "format/container/builder.h"
#include "format/files/output.h"
#include "format/schema/codec.h"
#include "tests/fuzz/support.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MOST_WORDS = 12 };

// FILE is the capture, and TWIN is the same without its uploads and the first command of each list.
static const struct {
    const Subcommand *subcommand;
    const char *line;
} uses[] = {
    {&subcommand_diff, "FILE TWIN --html /dev/null --junit /dev/null"},
    {&subcommand_diff, "TWIN FILE --json --fail-on commands"},
    {&subcommand_diff, "FILE TWIN --tolerance 2"},
    {&subcommand_check, "FILE --json"},
    {&subcommand_check, "FILE --fix -o /dev/null"},
    {&subcommand_trim, "FILE --frames last -o /dev/null"},
    {&subcommand_export, "FILE -o /dev/null"},
    {&subcommand_replay, "FILE --verify"},
    {&subcommand_inspect, "FILE commands"},
    {&subcommand_inspect, "FILE resources --json"},
    {&subcommand_inspect, "FILE groups"},
    {&subcommand_inspect, "FILE state"},
    {&subcommand_inspect, "FILE image"},
    {&subcommand_inspect, "FILE buffer"},
    {&subcommand_inspect, "FILE vertices"},
    {&subcommand_inspect, "FILE pixel 1,1"},
    {&subcommand_inspect, "FILE --html /dev/null"},
};

static void Capture_Write(const char *path, RpBytes input, bool is_twin, CaptureApi api) {
    RpError error;
    Output_AllowReplacing(path);
    Builder *builder = Builder_Open(path, &(Manifest){.api = api}, &error);
    Arena arena = {0};
    const RpCommand *command;
    bool written = builder != NULL;
    while (written && Command_Decode(&input, &arena, NULL, &command, NULL) && command) {
        if (command->opcode == RP_OP_CREATE_COMMAND_LIST && is_twin) {
            RpBytes *list = &((RpCmdCreateCommandList *)command)->commands;
            Record_Split(list, &(uint32_t){0}, &(RpBytes){0}, NULL);
        }
        const bool writes =
            command->opcode == RP_OP_WRITE_BUFFER || command->opcode == RP_OP_WRITE_TEXTURE;
        written = (writes && is_twin) || Builder_Append(builder, command, &error);
    }
    if (written) {
        Builder_Finish(builder, &error);
    } else {
        Builder_Discard(builder);
    }
    Arena_Free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char file[64];
    char twin[64];
    snprintf(file, sizeof file, "/tmp/reprise-fuzz-%d-a", getpid());
    snprintf(twin, sizeof twin, "/tmp/reprise-fuzz-%d-b", getpid());
    const size_t use = size % COUNT_OF(uses);
    const CaptureApi api = size % 4 == 0 ? CAPTURE_API_REPRISE : CAPTURE_API_VULKAN;
    Capture_Write(file, (RpBytes){data, size}, false, api);
    if (uses[use].subcommand == &subcommand_diff) {
        Capture_Write(twin, (RpBytes){data, size}, true, api);
    }

    char line[128] = "";
    char *words[MOST_WORDS] = {NULL};
    char *rest = strncpy(line, uses[use].line, sizeof line - 1);
    for (char **word = words; (*word = strsep(&rest, " ")); word++) {
        *word = strcmp(*word, "FILE") == 0 ? file : strcmp(*word, "TWIN") == 0 ? twin : *word;
    }
    Arguments arguments;
    if (!Arguments_Parse(uses[use].subcommand, words, &arguments, NULL)) {
        abort();
    }
    arguments.limits = fuzz_limits;
    arguments.threads = 1;
    uses[use].subcommand->run(&arguments);
    Arguments_Free(&arguments);
    unlink(file);
    unlink(twin);
    return 0;
}
