// The inputs in which two paired commands differ: each may be why their results do.
#ifndef DIFF_TRACE_SUSPECTS_H
#define DIFF_TRACE_SUSPECTS_H

#include "diff/compare/duet.h"
#include "replay/shader/reflect.h"

enum { MOST_SUSPECTS = 24 };

// How a trial gives B's command the input that A's has.
typedef enum SwapKind {
    SWAP_NONE, // it cannot
    SWAP_MEMORY,
    SWAP_PUSH_CONSTANTS, // bytes of the box
    SWAP_STATE,          // bytes of the box, in the pipeline's description
    SWAP_SAMPLER,        // bytes of the box, in the sampler's description
    SWAP_SHADER,         // the stage is the box's first byte
} SwapKind;

typedef struct Swap {
    SwapKind kind;
    uint32_t suspect;
    Box box;
    Region regions[SIDE_COUNT]; // SWAP_MEMORY
    const RpCmdCreateSampler *samplers[SIDE_COUNT];
} Swap;

typedef struct Suspect {
    Input input;
    uint64_t key;  // tells it from the command's others
    uint64_t kin;  // equal for the same input of another command, in any frame
    Cause *source; // the earlier cause that it passes on, or NULL. Retained
    bool doubtful; // that cause was not seen to change what is read here
    bool guilty;   // a trial shows that the result depends on it
} Suspect;

// The last search of a pair of regions, which holds until either is written.
typedef struct KnownStains {
    uint64_t key;
    Stains stains;
} KnownStains;

// Set the duet, and leave the rest zero. It is used again for each command.
typedef struct Suspects {
    Duet *duet;
    Suspect items[MOST_SUSPECTS];
    uint32_t count;
    ARRAY(Swap) swaps;
    Strings strings;

    Map reflections; // by side, pipeline and stage
    Regions regions[SIDE_COUNT];
    KnownStains known[16];
} Suspects;

void Suspects_Clear(Suspects *suspects);
void Suspects_Free(Suspects *suspects);

// Finds the suspect with this key, or makes room for it. `*is_new` tells the caller to describe it.
// NULL when there are too many.
Suspect *Suspects_Claim(Suspects *suspects, uint64_t key, bool *is_new);
void Suspects_AddSwap(Suspects *suspects, const Suspect *suspect, Swap swap);

// Adds a field that differs, as `<owner><path>`. NULL unless that makes a new suspect.
Suspect *Suspects_AddField(Suspects *suspects, InputKind kind, const char *owner,
                           const FieldDifference *difference);

// Two copies of a block that differ in some of the bytes from `begin` to `end`.
typedef struct Block {
    const ReflectType *type; // may be NULL
    const char *name;
    const uint8_t *data[SIDE_COUNT];
    uint64_t size;
    uint64_t begin;
    uint64_t end;
} Block;

// Adds a suspect like `model` for each member that differs. `swap` gets each one's box.
void Suspects_AddMembers(Suspects *suspects, const Block *block, const Input *model, Swap swap);

// The reflection of a stage of the current pipeline, or NULL.
const Reflection *Suspects_Reflection(Suspects *suspects, RpShaderStage stage);

// Where the command with this number stands, in the frame that is being compared.
Site Suspects_Site(const Suspects *suspects, Side side, uint64_t command);

// The state that the current draw or dispatch of a side has bound.
const BindPointState *Player_Bound(const Player *player);

// ---- Each of these looks at the two prepared steps.

// The command's own fields that bear on what it writes. With a `prefix`, only those whose path
// starts with it, and those of no attachment.
void Suspects_FindFields(Suspects *suspects, const char *prefix);

// A draw's or dispatch's fixed-function state and shaders.
void Suspects_FindPipeline(Suspects *suspects);

// Its samplers, views, inline constants and push constants.
void Suspects_FindBindings(Suspects *suspects);

// All memory that the command reads, but for the attachments that it draws to. A step that is
// alone is held against what its resources' partners hold now.
void Suspects_FindContents(Suspects *suspects);

// The depth and stencil that a draw is tested against, once they are flushed.
void Suspects_FindTests(Suspects *suspects);

#endif
