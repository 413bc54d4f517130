// A command or a section of commands, boiled down so that two can be told alike in nanoseconds.
#ifndef INSPECT_SIMILARITY_SIGNATURE_H
#define INSPECT_SIMILARITY_SIGNATURE_H

#include "format/base/macros.h"

// Each trait, such as a draw's pipeline, fills as many slots as it has weight. The first half says
// which thing this is, and the second half how it is set up this time.
enum { SIGNATURE_SLOTS = 16, SIGNATURE_IDENTITY_SLOTS = 8 };

typedef struct Signature {
    uint64_t exact;                  // equal for two that do the same
    uint16_t kind;                   // only two of one kind are alike at all
    uint16_t weight;                 // how much an alignment gains by pairing it; at least 1
    uint16_t slots[SIGNATURE_SLOTS]; // 0: it lacks the trait
} Signature;

// Fills `count` slots from `first` on. A hash of 0 leaves them empty.
void Signature_SetTrait(Signature *signature, uint32_t first, uint32_t count, uint64_t hash);

// The share of their traits that two have in common, by weight: 1 only for equal `exact` hashes,
// and 0 only for different kinds.
float Signature_Similarity(const Signature *a, const Signature *b);

// Covers the kind and the identity slots.
uint64_t Signature_Identity(const Signature *signature);

// Covers the kind and the name, or the family of the pipeline or first object: see Signer.
uint64_t Signature_Family(const Signature *signature);

// A section is a pass, a labelled run of commands, a submission or a frame. It starts from the
// signature of the command that opens it, keeps that one's identity, and gains a sketch of the set
// of its members' kinds and pipelines.
Signature Section_Open(const Signature *opener);
void Section_Add(Signature *section, const Signature *member);

#endif
