#include "format/base/arena.h"

#include <stdlib.h>
#include <string.h>

enum { ARENA_FIRST_BLOCK = 512, ARENA_LARGEST_STEP = 4 << 20 };

typedef struct ArenaBlock {
    struct ArenaBlock *older;
    size_t size;
    uint8_t bytes[];
} ArenaBlock;

Arena Arena_Over(void *memory, size_t size) {
    return (Arena){.next = memory, .left = size, .fixed = true};
}

static bool Arena_Grow(Arena *arena, uint64_t needed) {
    const size_t step = arena->blocks ? arena->blocks->size * 2 : ARENA_FIRST_BLOCK;
    const size_t size = MAX(needed, MIN(step, ARENA_LARGEST_STEP));
    ArenaBlock *block = arena->fixed || size > SIZE_MAX / 2 ? NULL : malloc(sizeof *block + size);
    if (!block) {
        return false;
    }
    *block = (ArenaBlock){.older = arena->blocks, .size = size};
    *arena = (Arena){.blocks = block, .next = block->bytes, .left = size};
    return true;
}

void *Arena_AllocAligned(Arena *arena, size_t size, size_t alignment) {
    size_t padding = -(uintptr_t)arena->next & (alignment - 1);
    if (UNLIKELY(!arena->next || !Range_Fits(padding, size, arena->left))) {
        if (!Arena_Grow(arena, Size_Add(size, alignment))) {
            return NULL;
        }
        padding = -(uintptr_t)arena->next & (alignment - 1);
    }
    uint8_t *memory = arena->next + padding;
    arena->next = memory + size;
    arena->left -= padding + size;
    return memory;
}

void *Arena_Alloc(Arena *arena, size_t size) {
    void *memory = Arena_AllocAligned(arena, size, sizeof(uint64_t));
    return memory ? memset(memory, 0, size) : NULL;
}

void *Arena_Copy(Arena *arena, const void *data, size_t size) {
    void *memory = Arena_AllocAligned(arena, size, sizeof(uint64_t));
    return memory && size > 0 ? memcpy(memory, data, size) : memory;
}

char *Arena_CopyString(Arena *arena, const char *string) {
    return string ? Arena_Copy(arena, string, strlen(string) + 1) : NULL;
}

static void ArenaBlock_FreeChain(ArenaBlock *block) {
    while (block) {
        ArenaBlock *older = block->older;
        free(block);
        block = older;
    }
}

void Arena_Reset(Arena *arena) {
    ArenaBlock *newest = arena->blocks;
    if (newest) {
        ArenaBlock_FreeChain(newest->older);
        newest->older = NULL;
        *arena = (Arena){.blocks = newest, .next = newest->bytes, .left = newest->size};
    }
}

void Arena_Free(Arena *arena) {
    ArenaBlock_FreeChain(arena->blocks);
    *arena = (Arena){0};
}
