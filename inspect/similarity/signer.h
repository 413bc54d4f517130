// Gives each step of a capture its signature. A draw or a dispatch is signed together with all that
// is bound for it, so two draws of three vertices are as alike as their pipelines and bindings are.
#ifndef INSPECT_SIMILARITY_SIGNER_H
#define INSPECT_SIMILARITY_SIGNER_H

#include "format/schema/walk.h"
#include "inspect/similarity/signature.h"
#include "replay/timeline/step.h"

// Hashes of what the open command list has bound.
typedef struct SignedPoint {
    RpPipeline pipeline;
    RpShaderView views[RP_MAX_SETS];
    uint64_t sets[RP_MAX_SETS]; // all but the view
    uint32_t set_count;
    uint32_t pushed_size;
    uint8_t pushed[RP_MAX_CONSTANT_BYTES];
} SignedPoint;

typedef struct SignedState {
    SignedPoint points[2]; // by RpBindPoint
    RpPipeline last_bound; // since the last draw or dispatch
    uint64_t vertex_buffers[RP_MAX_VERTEX_BUFFERS];
    uint64_t index_buffer;
    uint64_t geometry; // the sum of those above
    uint64_t settings[64];
    uint64_t dynamic; // the sum of those above
} SignedState;

// Set the keys and leave the rest zero. It owns no memory.
typedef struct Signer {
    // Which object a handle is. Without a function, its id tells.
    HandleKeys keys;
    // What sort of object it is, such as a hash of its name or description. Two commands on objects
    // of one family are partly alike. Without a function, `keys` serves.
    HandleKeys families;

    SignedState state; // private
} Signer;

// Call it for each STEP_COMMAND in order. The signature's kind is the opcode.
Signature Signer_Sign(Signer *signer, const Step *step);

#endif
