// What the tracker finds, with repeats folded into one, and how to say it.
#ifndef REPLAY_HAZARDS_FINDINGS_H
#define REPLAY_HAZARDS_FINDINGS_H

#include "replay/executor/access.h"
#include "replay/timeline/step.h"

typedef enum FindingKind {
    FINDING_READ_AFTER_WRITE,
    FINDING_WRITE_AFTER_READ,
    FINDING_WRITE_AFTER_WRITE,
    FINDING_WRONG_STATE,
    FINDING_PRESENT_STATE,
    FINDING_NEVER_WRITTEN,
    FINDING_USE_AFTER_DESTROY,
    FINDING_HOST_WRITE_IN_USE,
    FINDING_UNSIGNALED_WAIT,
    FINDING_REDUNDANT_BARRIER, // advice, and no fault
    FINDING_KIND_COUNT,
} FindingKind;

typedef enum Remedy {
    REMEDY_NONE,            // no barrier or wait helps: `advice` says what does
    REMEDY_BARRIER,         // add `barrier` before command `before`
    REMEDY_BARRIER_IN_PASS, // the same, where Vulkan needs a self-dependency
    REMEDY_REPLACE,         // `barrier` takes the place of the one at fault
    REMEDY_SEMAPHORE,       // the later submission waits for the earlier
    REMEDY_HOST_WAIT,       // the host waits for the earlier submission
} Remedy;

// A command, as it is remembered after its step.
typedef struct Site {
    uint64_t frame;
    uint64_t number; // 0: no command
    uint64_t record;
    RpQueue queue;
    uint16_t opcode;
    uint16_t call;
    char scope[48]; // cut short if long
} Site;

// A command and what it does to a resource.
typedef struct Party {
    Site site;
    const char *verb; // static; completes "it ..."
    RpStageFlags stages;
    RpAccessFlags access;
    bool moves; // it is a transition, and those two are what it leads to
} Party;

typedef struct Finding {
    FindingKind kind;
    Party later;
    Party earlier;
    RpObject resource; // none for a wait or a global barrier
    ObjectKind resource_kind;
    bool aliased;        // the earlier command used another resource in the same memory
    const char *name;    // the resource's, or NULL
    const char *problem; // safe for a terminal; NULL: the two parties say it all
    const char *advice;  // static
    Remedy remedy;
    RpBarrier barrier;
    uint64_t before;

    uint64_t count; // of times that it occurs
    uint64_t last_frame;
} Finding;

// Further different findings are only counted.
enum { MOST_FINDINGS = 1000 };

// All zero is empty.
typedef struct Findings {
    ARRAY(Finding) list; // in the order of their first occurrence
    uint64_t left_out;

    Map places;   // from a finding's key to one more than its index
    Map ordinals; // tells apart the resources of one shape within a frame
    uint64_t frame;
    Arena strings;
} Findings;

Site Step_Site(const Step *step);

// Copies the finding, or counts it as a repeat. `resource` may be NULL. False when memory runs out.
bool Findings_Add(Findings *findings, Finding finding, const Resource *resource);
void Findings_Free(Findings *findings);

// ---- wording.c. All text is safe for a terminal.

// "read_after_write" and so on.
const char *FindingKind_Name(FindingKind kind);

// One line each, without its end: what is wrong, and what to do.
void Finding_AppendHeadline(const Finding *finding, Bytes *out);
void Finding_AppendFix(const Finding *finding, Bytes *out);

// The headline, then indented lines for the earlier command, the repeats and the fix.
void Finding_AppendText(const Finding *finding, Bytes *out);

bool Finding_HasBarrier(const Finding *finding);

// "from copy (transfer_write) to vertex_input (vertex_read)", and any change of state.
void Barrier_AppendWords(const RpBarrier *barrier, Bytes *out);

// A call of vkCmdPipelineBarrier2 in C, each line indented and ended. `name` may be NULL.
void Barrier_AppendVulkan(const RpBarrier *barrier, const char *name, int indent, Bytes *out);

#endif
