// Pairs the objects of two captures, and finds the fields in which paired commands differ.
//
// Two objects become partners where aligned commands first use them in the same place. Their names,
// descriptions and contents have decided that alignment; their ids and offsets never do.
#ifndef DIFF_ALIGN_PAIRING_H
#define DIFF_ALIGN_PAIRING_H

#include "diff/align/frame.h"
#include "diff/report/report.h"

// Set the catalogs and the report, and leave the rest zero.
typedef struct Pairing {
    Catalog *catalogs[SIDE_COUNT];
    DiffReport *report;
    uint64_t pairs;
    ARRAY(Entry *) fresh; // A's side of the pairs that Pairing_ReportPairs has not seen
    Map orphans;          // what was destroyed without a partner
    uint64_t orphans_made;
    bool failed; // memory ran out
} Pairing;

void Pairing_Free(Pairing *pairing);

// Pairs the objects that two aligned frames use.
void Pairing_Learn(Pairing *pairing, Frame *const frames[SIDE_COUNT]);

// Pairs the live objects that nothing has used, by what they look like. For the end of the
// captures.
void Pairing_PairLeftovers(Pairing *pairing);

// Reports how the partners that were found since the last call differ in name and description,
// if that `counts`. Call it before any entry is removed.
void Pairing_ReportPairs(Pairing *pairing, uint64_t frame, bool counts);

// Remembers an object that goes without a partner. One like it in the other capture makes up for
// it.
void Pairing_AddOrphan(Pairing *pairing, Side side, const Entry *entry);
void Pairing_ReportOrphans(Pairing *pairing);

// Whether the word that holds `byte`, in two blocks of `size` bytes, is half of a device address
// that leads to the same place in buffers that are partners.
bool Pairing_IsSameAddress(Pairing *pairing, const uint8_t *a, const uint8_t *b, uint64_t byte,
                           uint64_t size);

// Compares two values of one struct type, where partners are equal, and so are such addresses.
// `visit` may be NULL. Returns how many fields differ.
typedef void FieldVisitor(void *context, const FieldDifference *difference);
size_t Pairing_Compare(Pairing *pairing, const Type *type, const void *const values[SIDE_COUNT],
                       FieldVisitor *visit, void *context);

// Whether the field's path starts with `start`.
bool FieldDifference_IsIn(const FieldDifference *difference, const char *start);

// `in buffer "weights"`, or both where they are not partners.
const char *Entries_Locate(const Entry *const entries[SIDE_COUNT], Strings *strings);

// Appends one side's value of a field that differs.
void Pairing_PrintValue(Pairing *pairing, const FieldDifference *difference, Side side, Bytes *out);

// Appends `vertex_count 36 -> 33, ...`, unless `out` is NULL, for two commands with one opcode.
// Returns a hash of which fields differ, which is 0 if none does. Commands that are `equal` by
// their signatures may differ in which shader view holds the same descriptors.
uint64_t Pairing_DescribeFields(Pairing *pairing, const RpCommand *const commands[SIDE_COUNT],
                                bool equal, Bytes *out);

#endif
