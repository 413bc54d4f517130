// The objects of one capture, told apart by what they are and not by their ids.
//
// It follows the capture as it is read, which is up to a few frames ahead of the replay. Heaps and
// command lists are left out: where a resource lies, and how commands are packed, is no difference.
#ifndef DIFF_ALIGN_CATALOG_H
#define DIFF_ALIGN_CATALOG_H

#include "diff/report/cause.h"
#include "format/schema/print.h"
#include "format/schema/walk.h"
#include "replay/objects/objects.h"

typedef struct Entry {
    RpObject handle;
    ObjectKind kind;
    char *name;                // NULL without one
    const RpCommand *creation; // without the name
    Site created;
    Arena arena;

    uint64_t shape;       // a hash of the description
    uint64_t look;        // and of the name too
    uint64_t content;     // of the first bytes that were put in it
    uint64_t last_upload; // of the latest
    uint64_t last_write;  // the number of the command that brought those
    Map descriptors;      // a shader view's: a hash for each binding and element
    uint64_t descriptor_sum;
    uint64_t address;

    uint64_t pair;         // shared with its partner in the other capture; 0 until it has one
    struct Entry *partner; // NULL again once that is destroyed
    uint64_t fence_lead;   // how far the partner's values run ahead of this fence's

    // These follow the replay.
    bool computed; // the device has written it
    bool told;     // as an output that differs, since it was last compared
    bool touched;  // since it was last compared
    bool destroyed;
    bool compared;             // at least once
    bool outlives;             // its partner was destroyed before this had all its uploads,
    uint64_t partner_contents; // and had contents with this hash
} Entry;

// All zero is empty.
typedef struct Catalog {
    Map entries;  // by id
    Map unpaired; // for each look, how many entries with it lack a partner
    ARRAY(Entry *) addressed;
    bool met_unpaired; // set whenever the keys below are asked about such an entry
} Catalog;

void Catalog_Free(Catalog *catalog);

// Takes note of a command that has just been read.
bool Catalog_Read(Catalog *catalog, const Step *step, RpError *error);

// Takes note of what a command writes to a shader view. Call it in order, just before signing.
bool Catalog_WriteViews(Catalog *catalog, const RpCommand *command, RpError *error);

// Frees the entry, once the replay is past its destruction.
void Catalog_Remove(Catalog *catalog, Entry *entry);

static inline Entry *Catalog_Find(const Catalog *catalog, uint32_t id) {
    return Map_Get(&catalog->entries, id);
}

// All entries by rising id, in an array that the caller frees. NULL when memory runs out.
Entry **Catalog_List(const Catalog *catalog);

// Whether some entry with this look has no partner yet.
bool Catalog_HasUnpaired(const Catalog *catalog, uint64_t look);
void Catalog_SetPartner(Catalog *catalog, Entry *entry, Entry *partner, uint64_t pair);

// The buffer that holds a device address, or NULL.
Entry *Catalog_FindAddress(const Catalog *catalog, uint64_t address);

// Equal for partners, and for two unpaired objects that look the same and start with the same data.
// A shader view stands for its descriptors.
HandleKeys Catalog_Keys(Catalog *catalog);

// These two never change with pairing: the look, and the name or else the shape.
HandleKeys Catalog_Looks(Catalog *catalog);
HandleKeys Catalog_Families(Catalog *catalog);

HandleNames Catalog_Names(Catalog *catalog);

// `texture "depth"`, or `texture #7` without a name.
ShortText Entry_Describe(const Entry *entry);

static inline bool Entry_IsResource(const Entry *entry) {
    return entry->kind == OBJECT_BUFFER || entry->kind == OBJECT_TEXTURE;
}

#endif
