// One moment of a capture in execution order, numbered the same in every tool.
#ifndef REPLAY_TIMELINE_STEP_H
#define REPLAY_TIMELINE_STEP_H

#include "format/base/bytes.h"
#include "format/base/error.h"
#include "format/schema/schema.h"

typedef enum StepKind {
    STEP_COMMAND,        // a host command, or a command of a submitted list
    STEP_SUBMISSION_END, // a Submit's lists have run and its signals fire; `command` is the Submit
    STEP_NOTE,           // an observation
} StepKind;

// A Submit is a step when its waits are met, and its lists' commands follow it. The commands of a
// bundle follow their ExecuteBundle.
typedef struct Step {
    StepKind kind;
    const RpCommand
        *command;    // a list's lasts until its submission ends, others until the next step
    uint64_t number; // from 1; a step that is no command repeats the last number
    uint64_t frame;  // what follows the last frame's end has the next number
    bool ends_frame;
    uint64_t record;     // which of the file's records, from 1, this is or was submitted by
    uint64_t submission; // from 1, in the order that they start; 0 outside any
    RpQueue queue;       // of a queue operation or a list's command
    RpCommandList list;  // the list or bundle that holds the command
    uint32_t index;      // its place in that list, from 0
    uint32_t depth;      // 0 on the host, 1 in a list, more in a bundle
    bool in_pass;        // a pass is open before this command runs
    const char *scope;   // the open pass's name, else the innermost label, else NULL
} Step;

// Appends `frame 12, command 4031 (Draw in "shadow pass")`.
void Step_Describe(const Step *step, Bytes *out);

// Puts that before the error's message. Returns false.
bool Step_Blame(const Step *step, RpError *error);

#endif
