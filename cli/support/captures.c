#include "cli/support/captures.h"

#include "cli/support/terminal.h"

// A program that gets a state wrong tends to do so in every frame.
enum { MOST_WARNINGS = 3 };

static void Warning_Print(void *context, const Step *step, const RpError *warning) {
    static atomic_uint printed;
    (void)context;
    const unsigned earlier = printed++;
    if (earlier < MOST_WARNINGS) {
        RpError placed = *warning;
        Step_Blame(step, &placed);
        Terminal_Warn("%s", placed.message);
    } else if (earlier == MOST_WARNINGS) {
        Terminal_Note("there are more like these, which `reprise check` lists");
    }
}

ReplayerOptions Arguments_ReplayerOptions(const Arguments *arguments) {
    return (ReplayerOptions){.executor = {.threads = arguments->threads,
                                          .isa = arguments->isa,
                                          .limits = arguments->limits,
                                          .warn = Warning_Print}};
}

void CaptureStatus_Warn(const CaptureStatus *capture, const char *path) {
    if (capture->state != CAPTURE_WHOLE) {
        Terminal_Warn("%s is %s: %s\n  %s", path, CaptureState_Name(capture->state), capture->cause,
                      capture->loss);
    }
}

int Capture_FinalStatus(const Reader *reader, const char *path, int status) {
    const CaptureStatus *capture = Reader_Status(reader);
    CaptureStatus_Warn(capture, path);
    return status == EXIT_SAME && capture->state != CAPTURE_WHOLE ? EXIT_INCOMPLETE : status;
}
