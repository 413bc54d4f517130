// What the subcommands that read a capture have in common.
#ifndef CLI_SUPPORT_CAPTURES_H
#define CLI_SUPPORT_CAPTURES_H

#include "cli/support/arguments.h"
#include "replay/replayer/replayer.h"

// The options that --threads, --isa and --limit ask for. Warnings go to standard error.
ReplayerOptions Arguments_ReplayerOptions(const Arguments *arguments);

// Says what is wrong with a capture and what is lost, unless it is whole.
void CaptureStatus_Warn(const CaptureStatus *capture, const char *path);

// Once reading is over: warns if the capture is cut short or damaged, and then turns EXIT_SAME into
// EXIT_INCOMPLETE. Returns the status to exit with.
int Capture_FinalStatus(const Reader *reader, const char *path, int status);

#endif
