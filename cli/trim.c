// `reprise trim`
#include "inspect/trim/trim.h"
#include "cli/subcommands.h"
#include "cli/support/captures.h"
#include "cli/support/terminal.h"
#include "inspect/inspection.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

static bool Trim_ChooseFrames(Trim *trim, const Arguments *arguments, RpError *error) {
    FrameSet frames = {0};
    const bool ok = Arguments_Frames(arguments, "--frames", &frames, error) &&
                    (frames.ranges.count == 1 ||
                     Error_Set(error, RP_ERROR_INVALID,
                               "--frames takes one range here, such as 10-20 or last")) &&
                    Summary_ResolveFrames(Reader_Summary(trim->reader), &frames, error);
    trim->frames = ok ? frames.ranges.items[0] : (FrameRange){0};
    FrameSet_Free(&frames);
    return ok;
}

static void Trim_Tell(const Trim *trim, const char *path) {
    const Summary *summary = Reader_Summary(trim->reader);
    struct stat file;
    if (strcmp(path, "-") != 0 && stat(path, &file) == 0 && S_ISREG(file.st_mode)) {
        Terminal_Note("wrote %s: %s, from %s", path, Text_Size((uint64_t)file.st_size).text,
                      Text_Size(summary->file_bytes).text);
    }
    const uint64_t unfinished = summary->first_frame + summary->frames;
    if (Reader_Status(trim->reader)->state != CAPTURE_WHOLE &&
        trim->frames.last + 1 == unfinished) {
        Terminal_Note("--frames %" PRIu64 "-%" PRIu64 " also keeps the frame that never ends",
                      trim->frames.first, unfinished);
    }
}

static int Trim_Run(const Arguments *arguments) {
    const char *input = arguments->operands.items[0];
    const char *output = Arguments_Text(arguments, "-o");
    RpError error;
    Trim trim = {.reader = Reader_Open(input, &arguments->limits, &error),
                 .executor = Arguments_ReplayerOptions(arguments).executor,
                 .progress = Progress_Update};
    int status;
    if (trim.reader && Trim_ChooseFrames(&trim, arguments, &error) &&
        Trim_Write(&trim, output, &error)) {
        Trim_Tell(&trim, output);
        status = Capture_FinalStatus(trim.reader, input, EXIT_SAME);
    } else {
        status = Terminal_Fail(&error);
    }
    Reader_Close(trim.reader);
    return status;
}

const Subcommand subcommand_trim = {
    .name = "trim",
    .operands = "FILE",
    .summary = "cut a range of frames out, with only what they need",
    .description = "Replays the capture up to the range, and writes a snapshot of the objects and\n"
                   "contents that its frames read, then the frames themselves. They keep their\n"
                   "numbers and their observations, and replay to the same pixels.",
    .options = (const Option[]){{"--frames", "A-B",
                                 "keep these frames; one number or `last` will do", true},
                                {"-o", "FILE", "write the new capture here", true},
                                {0}},
    .shared = SHARED_EXECUTOR | SHARED_LIMIT,
    .min_operands = 1,
    .max_operands = 1,
    .run = Trim_Run,
};
