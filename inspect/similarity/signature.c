// Traits, similarity and the sketches of sections.
#include "inspect/similarity/signature.h"

#include "format/base/hash.h"

#include <string.h>

// The slots that tell what sort of thing a member is, without telling which.
enum { FAMILY_SLOT = 2, HEAVIEST_SECTION = 64 };

void Signature_SetTrait(Signature *signature, uint32_t first, uint32_t count, uint64_t hash) {
    for (uint32_t i = 0; i < count; i++) {
        signature->slots[first + i] = hash != 0 ? (uint16_t)(hash >> (i % 4 * 16) | 1) : 0;
    }
}

float Signature_Similarity(const Signature *a, const Signature *b) {
    if (a->kind != b->kind) {
        return 0;
    }
    if (a->exact == b->exact) {
        return 1;
    }
    uint16_t used = 0;
    uint16_t shared = 0;
    for (uint32_t i = 0; i < SIGNATURE_SLOTS; i++) {
        used = (uint16_t)(used + ((a->slots[i] | b->slots[i]) != 0));
        shared = (uint16_t)(shared + ((a->slots[i] == b->slots[i]) & (a->slots[i] != 0)));
    }
    // The kind counts as a trait that they share, and the exact hash as one that they do not.
    return (float)(shared + 1) / (float)(used + 2);
}

uint64_t Signature_Identity(const Signature *signature) {
    uint64_t words[2];
    _Static_assert(sizeof words == SIGNATURE_IDENTITY_SLOTS * sizeof(uint16_t), "identity slots");
    memcpy(words, signature->slots, sizeof words);
    return Hash_Combine(Hash_Combine(signature->kind, words[0]), words[1]);
}

uint64_t Signature_Family(const Signature *signature) {
    return Hash_Combine(signature->kind, (uint64_t)signature->slots[FAMILY_SLOT] << 16 |
                                             signature->slots[FAMILY_SLOT + 1]);
}

Signature Section_Open(const Signature *opener) {
    Signature section = *opener;
    Signature_SetTrait(&section, SIGNATURE_IDENTITY_SLOTS,
                       SIGNATURE_SLOTS - SIGNATURE_IDENTITY_SLOTS, 0);
    return section;
}

// MinHash: two sets agree on the least of a hash as often as their members overlap.
void Section_Add(Signature *section, const Signature *member) {
    section->exact = Hash_Combine(section->exact, member->exact);
    section->weight = (uint16_t)MIN(section->weight + member->weight, HEAVIEST_SECTION);

    const uint64_t family = Signature_Family(member);
    const uint64_t hashes[2] = {family, Hash_Combine(family, 1)};
    for (uint32_t i = 0; i < SIGNATURE_SLOTS - SIGNATURE_IDENTITY_SLOTS; i++) {
        uint16_t *slot = &section->slots[SIGNATURE_IDENTITY_SLOTS + i];
        const uint16_t value = (uint16_t)(hashes[i / 4] >> (i % 4 * 16) | 1);
        *slot = *slot == 0 ? value : MIN(*slot, value);
    }
}
