// Plays a capture file, one step at a time:
//
//     const Step *step;
//     while (Replayer_Next(replayer, &step, &error) && step) {
//         ...look at things before the step...
//         if (!Replayer_Run(replayer, &error)) break;
//         ...and after it...
//     }
#ifndef REPLAY_REPLAYER_REPLAYER_H
#define REPLAY_REPLAYER_REPLAYER_H

#include "format/container/reader.h"
#include "replay/executor/executor.h"
#include "replay/timeline/timeline.h"

typedef struct Replayer Replayer;

typedef struct ReplayerOptions {
    // Strict states become warnings for a capture of a Vulkan program.
    ExecutorOptions executor;
    bool steps_only;     // no executor at all
    bool allow_deadlock; // work that never runs is no error; ask the timeline about it
    bool borrows_reader; // Replayer_Create rewinds the reader, and it stays the caller's to close
} ReplayerOptions;

Replayer *Replayer_Open(const char *path, const ReplayerOptions *options, RpError *error);

// Takes over an open reader, also when it fails, unless the options say otherwise.
Replayer *Replayer_Create(Reader *reader, const ReplayerOptions *options, RpError *error);
void Replayer_Close(Replayer *replayer);

// Runs the last step if the caller has not, then prepares the next. NULL at the end of the capture,
// or of its readable part: the reader says which.
bool Replayer_Next(Replayer *replayer, const Step **step, RpError *error);
bool Replayer_Run(Replayer *replayer, RpError *error);

// Leaves out the current step, as though the capture did not have it.
void Replayer_Skip(Replayer *replayer);

Reader *Replayer_Reader(const Replayer *replayer);
const Timeline *Replayer_Timeline(const Replayer *replayer);
Executor *Replayer_Executor(const Replayer *replayer);

#endif
