// The timeline's insides, shared by the files of this folder.
#ifndef REPLAY_TIMELINE_STATE_H
#define REPLAY_TIMELINE_STATE_H

#include "format/base/map.h"
#include "format/base/text.h"
#include "replay/timeline/list.h"
#include "replay/timeline/timeline.h"

// A place in a list that is running.
typedef struct Cursor {
    const List *list;
    uint32_t next;
    uint32_t next_bundle;
} Cursor;

// A host command that waits in a queue.
typedef struct Operation {
    struct Operation *next;
    const RpCommand *command;
    uint64_t record;
    ARRAY(List *) lists; // of a Submit, held from the moment it is made
    Arena arena;

    // How far a Submit has run.
    uint64_t submission; // 0 until it starts
    size_t next_list;
    ARRAY(Cursor) cursors; // the list, then the bundles within it
    const RpCmdBeginRenderPass *pass;
    size_t pass_depth;
} Operation;

// A queue, fence, event or list: an object that bears on the order.
typedef struct Node {
    RpObject handle;
    RpOpcode creator;
    char *name;
    uint64_t value;   // a fence's, or 1 for an event that is set
    List *list;       // a list's
    Operation *first; // a queue's
    Operation *last;
    ARRAY(char *) labels;
} Node;

struct Timeline {
    bool readbacks_end_frames;
    Limits limits;
    Map nodes;
    ARRAY(Node *) busy_queues;
    Node *running;         // the queue whose submission gave the last step
    const RpCommand *host; // pushed, and not yet a step
    Operation *finished;   // gave the last step, and lasts as long as that does
    uint64_t records;
    uint64_t commands;
    uint64_t submissions;
    uint64_t frame;
    Step step;
};

// Fails with RP_ERROR_STALE_HANDLE unless the object is live and was made by `creator`.
Node *Timeline_Expect(const Timeline *timeline, uint32_t id, RpOpcode creator, RpError *error);

// `fence "upload"`, or `fence #7`.
ShortText Node_Describe(const Node *node);

// Carries out what a command does to nodes and labels. `queue` is the one that runs it, if any.
bool Timeline_Apply(Timeline *timeline, const RpCommand *command, Node *queue, RpError *error);
void Timeline_FreeNodes(Timeline *timeline);

// Something that holds an operation back. With no node, nothing does.
typedef struct Obstacle {
    const Node *node;
    uint64_t value;
} Obstacle;

Obstacle Operation_Obstacle(const Operation *operation, const Timeline *timeline);

// The fence points that a command signals when it is done. `single` is room for one.
const RpFencePoint *Command_Signals(const RpCommand *command, RpFencePoint *single,
                                    uint32_t *count);

#endif
