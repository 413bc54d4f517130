// Why a result differs: a command, the inputs in which it differs, and what that did.
// Every string here but `scope` is safe to print on a terminal.
#ifndef DIFF_REPORT_CAUSE_H
#define DIFF_REPORT_CAUSE_H

#include "diff/report/strings.h"
#include "format/base/array.h"
#include "replay/timeline/step.h"

// Arrays of two hold what is true of each capture.
typedef enum Side { SIDE_A, SIDE_B, SIDE_COUNT } Side;

typedef enum Change {
    CHANGE_NONE,
    CHANGE_MODIFIED,
    CHANGE_REMOVED, // only in A
    CHANGE_ADDED,   // only in B
    CHANGE_MOVED,
} Change;

// Where a command stands in one capture. All zero is nowhere.
typedef struct Site {
    uint64_t frame;
    uint64_t command;
    RpOpcode opcode;
} Site;

typedef enum InputKind {
    INPUT_FIELD, // of the command itself
    INPUT_STATE,
    INPUT_SHADER,
    INPUT_DESCRIPTOR,
    INPUT_PUSH_CONSTANT,
    INPUT_UNIFORM, // this and all below are contents of memory
    INPUT_BUFFER,
    INPUT_VERTEX,
    INPUT_INDEX,
    INPUT_TEXEL,
} InputKind;

// Reads as "<kind> <name> <value in A> -> <value in B> <note>". Strings may be NULL.
typedef struct Input {
    InputKind kind;
    const char *name;
    const char *values[SIDE_COUNT];
    const char *note;
    uint64_t more;              // further values of the same member or upload that differ
    Site set_by[SIDE_COUNT];    // the command that wrote, pushed, set or created it
    Site copied_by[SIDE_COUNT]; // the copy that then brought it here
    Site bound_by[SIDE_COUNT];  // only where the captures bind different things
    const RpShaderDesc *shaders[SIDE_COUNT];
    const char *shader_diff; // unified, of the GLSL; NULL until Cause_ExplainShaders
    bool harmless;           // a trial shows that the result does not depend on it
} Input;

enum { CAUSE_LONGEST_TRAIL = 4 };

// Counts its references.
typedef struct Cause {
    uint32_t references;
    Strings strings;
    uint64_t tick; // orders the commands of both captures
    uint64_t key;  // equal for the same difference in another frame

    // A command that only passes a difference on has these three, and leaves the rest to its root.
    struct Cause *root;
    const char *trail[CAUSE_LONGEST_TRAIL]; // the resources that differ in turn
    uint32_t trail_length;

    Site sites[SIDE_COUNT];
    const char *scope;
    Change change;
    const char *summary; // what is wrong, where no input says it; else NULL
    ARRAY(Input) inputs; // the likeliest first
    const char *target;  // the resource that it writes
    uint64_t differing;  // how many of its elements differ as a result; 0 until that is known
    const char *unit;    // "pixel" or "word"
    bool excused;        // the same difference has left earlier results equal
} Cause;

// `step` may be NULL.
Site Site_Of(const Step *step);

// Whether the command brings bytes from the program.
static inline bool Site_IsUpload(Site site) {
    return site.opcode == RP_OP_WRITE_BUFFER || site.opcode == RP_OP_UPDATE_BUFFER ||
           site.opcode == RP_OP_WRITE_TEXTURE;
}

// The step of each side may be NULL. Returns NULL when memory runs out.
Cause *Cause_Create(const Step *const steps[SIDE_COUNT], Change change);

// What `source` becomes once it reaches `target`. NULL when memory runs out.
Cause *Cause_Derive(Cause *source, const char *target);

// Both take NULL.
Cause *Cause_Retain(Cause *cause);
void Cause_Release(Cause *cause);

static inline Cause *Cause_Root(Cause *cause) {
    return cause->root ? cause->root : cause;
}

// Copies the input and all that it points to.
void Cause_AddInput(Cause *cause, const Input *input);

// "none", "changed", "removed", "added" or "moved".
const char *Change_Name(Change change);

// "field", "push constant" and so on.
const char *InputKind_Name(InputKind kind);

#endif
