// reprise capture: runs a program and records what it asks of its GPU.
#include "capture/launcher/launcher.h"
#include "capture/launcher/layer.h"
#include "cli/subcommands.h"
#include "cli/support/terminal.h"
#include "format/base/text.h"
#include "format/container/reader.h"

#include <string.h>
#include <unistd.h>

#define DEFAULT_OUTPUT "capture.reprise"

static void File_Describe(const char *path) {
    RpError error;
    Reader *reader = Reader_Open(path, NULL, &error);
    if (!reader) {
        Terminal_Warn("%s", error.message);
        return;
    }
    const Summary *summary = Reader_Summary(reader);
    const CaptureStatus *status = Reader_Status(reader);
    if (status->state == CAPTURE_WHOLE) {
        Terminal_Note("captured %s of %s in %s (%s)", Summary_Describe(summary).text,
                      Reader_Manifest(reader)->program, path, Text_Size(summary->file_bytes).text);
    } else {
        Terminal_Warn("%s is %s: %s\n  %s", path, CaptureState_Name(status->state), status->cause,
                      status->loss);
    }
    for (size_t i = 0; i < summary->unsupported.count; i++) {
        Terminal_Warn("%s uses %s, which is unsupported: a replay stops there", path,
                      summary->unsupported.items[i]);
    }
    Reader_Close(reader);
}

// `layer_error` says why the layer is off, if it is.
static int Capture_ReportNothing(const LaunchOptions *options, const Launch *launch,
                                 const RpError *layer_error) {
    RpError error;
    Error_Write(&error, RP_ERROR_INVALID,
                "nothing was captured: no work from %s reached a file, through Vulkan or the C API",
                options->command[0]);
    if (layer_error->code != RP_OK) {
        Error_AddLine(&error, "%s", layer_error->message);
    }
    if (launch->status != 0) {
        Error_AddLine(&error, "the program ended with status %d", launch->status);
    } else {
        Error_AddLine(&error, "an OpenGL program needs zink: MESA_LOADER_DRIVER_OVERRIDE=zink");
    }
    if (access(options->path, F_OK) == 0) {
        Error_AddLine(&error, "%s is as it was before", options->path);
    }
    const int unable = Terminal_Fail(&error);
    return launch->status != 0 ? launch->status : unable;
}

static int Capture_Run(const Arguments *arguments) {
    const char *path = Arguments_Text(arguments, "-o");
    const char *observe = Arguments_Text(arguments, "--observe");
    LaunchOptions options = {.command = arguments->operands.items,
                             .path = path ? path : DEFAULT_OUTPUT,
                             .observe = observe ? observe : "sparse"};
    // A program that uses the C API needs no layer.
    RpError layer_error = {0};
    Layer_Enable(&layer_error);

    RpError error;
    Launch launch;
    if (!Arguments_Unsigned(arguments, "--stop-after", 1, UINT64_MAX, &options.stop_after,
                            &error) ||
        !Launch_Run(&options, &launch, &error)) {
        return Terminal_Fail(&error);
    }
    if (launch.signal_number != 0) {
        Terminal_Warn("%s died of signal %d (%s)", options.command[0], launch.signal_number,
                      strsignal(launch.signal_number));
    }
    if (launch.warning.code != RP_OK) {
        Terminal_Warn("%s", launch.warning.message);
    }
    for (size_t i = 0; i < launch.files.count; i++) {
        File_Describe(launch.files.items[i]);
    }
    const int status = launch.files.count > 0
                           ? launch.status
                           : Capture_ReportNothing(&options, &launch, &layer_error);
    Launch_Free(&launch);
    return status;
}

const Subcommand subcommand_capture = {
    .name = "capture",
    .operands = "-- PROGRAM [ARG...]",
    .summary = "run a program and record what it asks of its GPU",
    .description =
        "The program may use Vulkan or Reprise's C API, and may start others. Each device that "
        "submits work gets a file: the first gets FILE, and the next ones a number before its "
        "extension. A submission is in the file before the driver sees it, so a crash is captured "
        "too. Ctrl-C and SIGTERM leave a whole file.\n\n"
        "The exit status is the program's, or 128 plus its signal, or 2 if it succeeded and "
        "nothing was captured.",
    .options =
        (const Option[]){
            {"-o", "FILE", "where the capture goes (default: " DEFAULT_OUTPUT ")"},
            {"--observe", "none|sparse|all",
             "which of the device's own outputs to keep for replay --verify (default: sparse, "
             "numbers 1, 2, 4, 8, ...)"},
            {"--stop-after", "FRAMES", "end the capture and the program after this many frames"},
            {0},
        },
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .runs_program = true,
    .run = Capture_Run,
};
