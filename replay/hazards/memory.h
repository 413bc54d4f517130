// Where each resource's past is kept, and which resources share memory.
#ifndef REPLAY_HAZARDS_MEMORY_H
#define REPLAY_HAZARDS_MEMORY_H

#include "replay/hazards/past.h"

// A resource, from its first use until it is destroyed.
typedef struct Tracked {
    const Resource *resource;
    Past *past; // `own`, or for a buffer in a heap the heap's
    Past own;
    RpState state; // a buffer's

    struct TrackedHeap *heap;
    uint64_t heap_begin; // the bytes there that it is sure to take up
    uint64_t heap_end;
    ARRAY(struct Tracked *) aliases; // those that overlap it and have another past

    Party moved_by;    // the last barrier to change a state
    Site discarded_by; // the last command to give up a texture's contents
    Clock *shown;      // what preceded its last present, or NULL
} Tracked;

// Some bytes of a buffer, or some resolved subresources of a texture.
typedef struct Part {
    Tracked *tracked;
    uint64_t offset;
    uint64_t size;
    RpSubresources subresources;
} Part;

typedef struct Span {
    Past *past;
    uint64_t begin;
    uint64_t end;
    bool aliased; // it belongs to another resource, whose layout is unknown
} Span;

// Subresources in one state. For a buffer there is one, with no subresources.
typedef struct StateRun {
    RpSubresources subresources;
    RpState state;
} StateRun;

typedef ARRAY(Span) Spans;
typedef ARRAY(StateRun) StateRuns;

// All zero is empty.
typedef struct Memory {
    Map resources;
    Map heaps;
    uint64_t known_since; // resources created up to this command count as written
} Memory;

// Finds a resource, or starts on it with the states that it has now. NULL when memory runs out.
Tracked *Memory_Track(Memory *memory, const Resource *resource);
void Memory_Drop(Memory *memory, RpObject resource);

// Drops every resource. The memory can be used again.
void Memory_Clear(Memory *memory);

// NULL for a buffer.
const Texture *Tracked_Texture(const Tracked *tracked);

Part Tracked_Whole(Tracked *tracked);

// Each replaces what the array holds, and is false when memory runs out.
bool Part_Spans(const Part *part, Spans *spans);
bool Part_States(const Part *part, StateRuns *runs);

// Walks the uses that some spans have: `for (UseWalk walk = {spans}; UseWalk_Next(&walk);)`.
typedef struct UseWalk {
    const Spans *spans;
    const Span *span; // these two are the current ones
    const Use *use;

    size_t next_span;
    SegmentRange segments; // those of the span that are left
    size_t next_use;
} UseWalk;

bool UseWalk_Next(UseWalk *walk);

// The state that the program's own commands have given the start of a run.
RpState Tracked_StatedState(const Tracked *tracked, const StateRun *run);

#endif
