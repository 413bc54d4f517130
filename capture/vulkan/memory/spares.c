#include "capture/vulkan/memory/spares.h"

#include <stdlib.h>
#include <string.h>

static uint8_t *Spares_Remove(Spares *spares, size_t index) {
    struct Spare *spare = &spares->blocks[index];
    uint8_t *bytes = spare->bytes;
    memmove(spare, spare + 1, (--spares->count - index) * sizeof *spare);
    return bytes;
}

uint8_t *Spares_Take(Spares *spares, size_t size) {
    for (size_t index = 0; index < spares->count; index++) {
        if (spares->blocks[index].size == size) {
            return Spares_Remove(spares, index);
        }
    }
    return calloc(1, size);
}

void Spares_Give(Spares *spares, uint8_t *bytes, size_t size) {
    if (spares->count == MOST_SPARES) {
        free(Spares_Remove(spares, 0));
    }
    spares->blocks[spares->count++] = (struct Spare){bytes, size};
}

void Spares_Free(Spares *spares) {
    while (spares->count > 0) {
        free(Spares_Remove(spares, 0));
    }
}
