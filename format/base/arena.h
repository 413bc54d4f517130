// Memory that is handed out piece by piece and freed all at once.
#ifndef FORMAT_BASE_ARENA_H
#define FORMAT_BASE_ARENA_H

#include "format/base/macros.h"

// All zero is an empty arena. Not thread-safe.
typedef struct Arena {
    struct ArenaBlock *blocks; // newest first
    uint8_t *next;
    size_t left;
    bool fixed; // over the caller's memory: it never grows
} Arena;

// An arena over `memory`, which is aligned as by malloc.
Arena Arena_Over(void *memory, size_t size);

// Zeroed memory that is aligned to 8 bytes, or NULL.
void *Arena_Alloc(Arena *arena, size_t size);
#define ARENA_NEW(arena, Type, count)                                                              \
    ((Type *)Arena_Alloc(arena, Size_Multiply(sizeof(Type), count)))

// Memory that is not zeroed, or NULL. `alignment` is a power of two.
void *Arena_AllocAligned(Arena *arena, size_t size, size_t alignment);

void *Arena_Copy(Arena *arena, const void *data, size_t size);

// Returns NULL for a NULL string too.
char *Arena_CopyString(Arena *arena, const char *string);

// Takes back all that was handed out, and keeps the newest block for reuse.
void Arena_Reset(Arena *arena);
void Arena_Free(Arena *arena);

#endif
