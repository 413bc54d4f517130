// A hash map from 64-bit keys, such as ids, handles and hashes, to pointers or numbers.
#ifndef FORMAT_BASE_MAP_H
#define FORMAT_BASE_MAP_H

#include "format/base/macros.h"

typedef struct MapEntry {
    uint64_t key;
    union {
        void *pointer;
        uint64_t number;
    };
    bool used;
} MapEntry;

// All zero is empty. Not thread-safe. Entries move when the map changes.
typedef struct Map {
    MapEntry *entries;
    size_t capacity; // a power of two
    size_t count;
} Map;

MapEntry *Map_Find(const Map *map, uint64_t key);

// The key's entry, added with a zero value if it is new. NULL when memory runs out.
MapEntry *Map_Insert(Map *map, uint64_t key);

// The key's pointer, or NULL.
void *Map_Get(const Map *map, uint64_t key);
bool Map_Put(Map *map, uint64_t key, void *pointer);

// Returns the pointer that the key had, or NULL.
void *Map_Remove(Map *map, uint64_t key);

// Walks the entries in no stated order: `for (MapEntry *e = NULL; (e = Map_Next(map, e));)`.
MapEntry *Map_Next(const Map *map, const MapEntry *previous);

void Map_Clear(Map *map);
void Map_Free(Map *map);

#endif
