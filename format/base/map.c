#include "format/base/map.h"

#include <stdlib.h>
#include <string.h>

static size_t Map_Home(const Map *map, uint64_t key) {
    key *= 0x9E3779B97F4A7C15U;
    return (key ^ key >> 32) & (map->capacity - 1);
}

// The key's entry, or the free one where it would go.
static MapEntry *Map_Probe(const Map *map, uint64_t key) {
    size_t slot = Map_Home(map, key);
    while (map->entries[slot].used && map->entries[slot].key != key) {
        slot = (slot + 1) & (map->capacity - 1);
    }
    return &map->entries[slot];
}

static bool Map_Grow(Map *map) {
    Map grown = {.capacity = OR_DEFAULT(map->capacity * 2, 8), .count = map->count};
    grown.entries = calloc(grown.capacity, sizeof *grown.entries);
    if (!grown.entries) {
        return false;
    }
    for (const MapEntry *entry = NULL; (entry = Map_Next(map, entry));) {
        *Map_Probe(&grown, entry->key) = *entry;
    }
    free(map->entries);
    *map = grown;
    return true;
}

MapEntry *Map_Find(const Map *map, uint64_t key) {
    MapEntry *entry = map->count > 0 ? Map_Probe(map, key) : NULL;
    return entry && entry->used ? entry : NULL;
}

MapEntry *Map_Insert(Map *map, uint64_t key) {
    if (map->count * 2 >= map->capacity && !Map_Grow(map)) {
        return NULL;
    }
    MapEntry *entry = Map_Probe(map, key);
    if (!entry->used) {
        *entry = (MapEntry){.key = key, .used = true};
        map->count++;
    }
    return entry;
}

void *Map_Get(const Map *map, uint64_t key) {
    const MapEntry *entry = Map_Find(map, key);
    return entry ? entry->pointer : NULL;
}

bool Map_Put(Map *map, uint64_t key, void *pointer) {
    MapEntry *entry = Map_Insert(map, key);
    if (entry) {
        entry->pointer = pointer;
    }
    return entry != NULL;
}

void *Map_Remove(Map *map, uint64_t key) {
    const MapEntry *entry = Map_Find(map, key);
    if (!entry) {
        return NULL;
    }
    void *pointer = entry->pointer;
    // Later entries of the run move up into the hole, unless that takes them before their home.
    const size_t mask = map->capacity - 1;
    size_t hole = (size_t)(entry - map->entries);
    for (size_t slot = (hole + 1) & mask; map->entries[slot].used; slot = (slot + 1) & mask) {
        const size_t home = Map_Home(map, map->entries[slot].key);
        if (((slot - home) & mask) >= ((slot - hole) & mask)) {
            map->entries[hole] = map->entries[slot];
            hole = slot;
        }
    }
    map->entries[hole].used = false;
    map->count--;
    return pointer;
}

MapEntry *Map_Next(const Map *map, const MapEntry *previous) {
    size_t slot = previous ? (size_t)(previous - map->entries) + 1 : 0;
    while (slot < map->capacity && !map->entries[slot].used) {
        slot++;
    }
    return slot < map->capacity ? &map->entries[slot] : NULL;
}

void Map_Clear(Map *map) {
    if (map->count > 0) {
        memset(map->entries, 0, map->capacity * sizeof *map->entries);
        map->count = 0;
    }
}

void Map_Free(Map *map) {
    free(map->entries);
    *map = (Map){0};
}
