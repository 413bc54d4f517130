// Copies between the rows of an attachment and the quads of a tile.
#include "replay/raster/pixels/tile.h"

#include "replay/simd/vector.h"
#include "replay/texture/transfer.h"

typedef enum Direction { INTO_TILE, OUT_OF_TILE } Direction;

// One sample of one attachment.
typedef struct Transfer {
    uint8_t *plane;
    uint8_t *corner; // the attachment's texel at the tile's corner
    size_t row_pitch;
    Box box; // from the tile's corner
} Transfer;

ALWAYS_INLINE void Transfer_Texels(const Transfer *transfer, Box box, size_t bytes,
                                   size_t tile_bytes, Direction direction) {
    for (int32_t y = box[TOP]; y < box[BOTTOM]; y++) {
        uint8_t *row = transfer->corner + (size_t)y * transfer->row_pitch;
        for (int32_t x = box[LEFT]; x < box[RIGHT]; x++) {
            uint8_t *texel = transfer->plane + Tile_Place(x, y) * tile_bytes;
            if (direction == OUT_OF_TILE) {
                memcpy(row + (size_t)x * bytes, texel, bytes);
            } else {
                memset(texel + bytes, 0, tile_bytes - bytes);
                memcpy(texel, row + (size_t)x * bytes, bytes);
            }
        }
    }
}

// Texels that are not widened move two at a time, unless the box cuts through quads.
ALWAYS_INLINE void Transfer_Pairs(const Transfer *transfer, size_t bytes, Direction direction) {
    const Box box = transfer->box;
    if ((box[LEFT] | box[RIGHT]) & 1) {
        Transfer_Texels(transfer, box, bytes, bytes, direction);
        return;
    }
    for (int32_t y = box[TOP]; y < box[BOTTOM]; y++) {
        uint8_t *row = transfer->corner + (size_t)y * transfer->row_pitch;
        uint8_t *quads = transfer->plane + Tile_Place(0, y) * bytes;
        const size_t end = (size_t)box[RIGHT] * bytes;
        for (size_t at = (size_t)box[LEFT] * bytes; at < end; at += 2 * bytes) {
            memcpy(direction == INTO_TILE ? quads + 2 * at : row + at,
                   direction == INTO_TILE ? row + at : quads + 2 * at, 2 * bytes);
        }
    }
}

#if VEC_WIDTH > 1

// Each element is two texels side by side.
typedef uint64_t VecPairs __attribute__((vector_size(4 * VEC_WIDTH)));
typedef uint16_t VecHalves __attribute__((vector_size(2 * VEC_WIDTH)));
typedef uint8_t VecBytes __attribute__((vector_size(VEC_WIDTH)));

#if VEC_WIDTH == 16
#define ZIP_LOW 0, 8, 1, 9, 2, 10, 3, 11
#define ZIP_HIGH 4, 12, 5, 13, 6, 14, 7, 15
#define EVENS 0, 2, 4, 6, 8, 10, 12, 14
#define ODDS 1, 3, 5, 7, 9, 11, 13, 15
#elif VEC_WIDTH == 8
#define ZIP_LOW 0, 4, 1, 5
#define ZIP_HIGH 2, 6, 3, 7
#define EVENS 0, 2, 4, 6
#define ODDS 1, 3, 5, 7
#else
#define ZIP_LOW 0, 2
#define ZIP_HIGH 1, 3
#define EVENS 0, 2
#define ODDS 1, 3
#endif

ALWAYS_INLINE VecPairs Row_Load(const uint8_t *row, size_t bytes) {
    if (bytes == 1) {
        VecBytes narrow;
        memcpy(&narrow, row, sizeof narrow);
        return (VecPairs) __builtin_convertvector(narrow, VecU);
    }
    if (bytes == 2) {
        VecHalves narrow;
        memcpy(&narrow, row, sizeof narrow);
        return (VecPairs) __builtin_convertvector(narrow, VecU);
    }
    return (VecPairs)VecU_Load(row);
}

ALWAYS_INLINE void Row_Store(uint8_t *row, VecPairs texels, size_t bytes) {
    if (bytes == 1) {
        const VecBytes narrow = __builtin_convertvector((VecU)texels, VecBytes);
        memcpy(row, &narrow, sizeof narrow);
    } else if (bytes == 2) {
        const VecHalves narrow = __builtin_convertvector((VecU)texels, VecHalves);
        memcpy(row, &narrow, sizeof narrow);
    } else {
        VecU_Store(row, (VecU)texels);
    }
}

// Whole vectors of whole quads, then the rim that they leave.
ALWAYS_INLINE void Transfer_Words(const Transfer *transfer, size_t bytes, Direction direction) {
    const Box box = transfer->box;
    const Int4 unit = {VEC_WIDTH, 2, VEC_WIDTH, 2};
    const Box core = (box + (Int4){VEC_WIDTH - 1, 1, 0, 0}) & -unit;
    if (Box_IsEmpty(core)) {
        Transfer_Texels(transfer, box, bytes, 4, direction);
        return;
    }
    const size_t pitch = transfer->row_pitch;
    for (int32_t y = core[TOP]; y < core[BOTTOM]; y += 2) {
        uint8_t *row = transfer->corner + (size_t)y * pitch + (size_t)core[LEFT] * bytes;
        VecPairs *quads = (VecPairs *)((uint32_t *)transfer->plane + Tile_Place(core[LEFT], y));
        for (int32_t x = core[LEFT]; x < core[RIGHT]; x += VEC_WIDTH) {
            if (direction == INTO_TILE) {
                const VecPairs upper = Row_Load(row, bytes);
                const VecPairs lower = Row_Load(row + pitch, bytes);
                quads[0] = __builtin_shufflevector(upper, lower, ZIP_LOW);
                quads[1] = __builtin_shufflevector(upper, lower, ZIP_HIGH);
            } else {
                const VecPairs left = quads[0];
                const VecPairs right = quads[1];
                Row_Store(row, __builtin_shufflevector(left, right, EVENS), bytes);
                Row_Store(row + pitch, __builtin_shufflevector(left, right, ODDS), bytes);
            }
            row += VEC_WIDTH * bytes;
            quads += 2;
        }
    }
    const Box rims[4] = {
        {box[LEFT], box[TOP], box[RIGHT], core[TOP]},
        {box[LEFT], core[BOTTOM], box[RIGHT], box[BOTTOM]},
        {box[LEFT], core[TOP], core[LEFT], core[BOTTOM]},
        {core[RIGHT], core[TOP], box[RIGHT], core[BOTTOM]},
    };
    for (size_t i = 0; i < COUNT_OF(rims); i++) {
        if (!Box_IsEmpty(rims[i])) {
            Transfer_Texels(transfer, rims[i], bytes, 4, direction);
        }
    }
}

#else

ALWAYS_INLINE void Transfer_Words(const Transfer *transfer, size_t bytes, Direction direction) {
    Transfer_Texels(transfer, transfer->box, bytes, 4, direction);
}

#endif

static Box Tile_Relative(const Tile *tile, Box box) {
    return box - (Int4){tile->x, tile->y, tile->x, tile->y};
}

ALWAYS_INLINE void Tile_Transfer(const Tile *tile, size_t index, Direction direction) {
    const Target *target = &tile->pass->targets[index];
    const TexelGrid *grid = &target->grid;
    const size_t bytes = grid->format->bytes;
    for (size_t sample = 0; sample < grid->samples; sample++) {
        const Transfer transfer = {
            .plane = Tile_Plane(tile, index, sample),
            .corner = grid->data + tile->layer * grid->layer_pitch + sample * grid->sample_pitch +
                      (size_t)tile->y * grid->row_pitch + (size_t)tile->x * bytes,
            .row_pitch = grid->row_pitch,
            .box = Tile_Relative(tile, tile->box),
        };
        if (bytes == 4) {
            Transfer_Words(&transfer, 4, direction);
        } else if (bytes == 2 && target->texel_bytes == 4) {
            Transfer_Words(&transfer, 2, direction);
        } else if (target->texel_bytes == 4) {
            Transfer_Words(&transfer, 1, direction);
        } else if (bytes == 8) {
            Transfer_Pairs(&transfer, 8, direction);
        } else if (bytes == 16) {
            Transfer_Pairs(&transfer, 16, direction);
        } else {
            Transfer_Texels(&transfer, transfer.box, bytes, bytes, direction);
        }
    }
}

// The planes of a target's samples follow each other.
static void Tile_Fill(const Tile *tile, size_t target, const ClearValue *value) {
    uint8_t *planes = Tile_Plane(tile, target, 0);
    const size_t bytes = tile->pass->targets[target].texel_bytes;
    const size_t size = tile->pass->samples * TILE_PLANE_TEXELS * bytes;
    if (bytes == 4) {
        const VecU words = VecU_Splat(value->texel[0]);
#pragma GCC unroll 4
        for (size_t at = 0; at < size; at += sizeof words) {
            VecU_Store(planes + at, words);
        }
        return;
    }
    memcpy(planes, value->texel, bytes);
    for (size_t filled = bytes; filled < size; filled *= 2) {
        memcpy(planes + filled, planes, MIN(filled, size - filled));
    }
}

void ISA_NAME(Tile_Require)(Tile *tile, TargetMask targets) {
    EACH_BIT(target, targets & ~tile->present) {
        if (tile->clears[target]) {
            Tile_Fill(tile, target, tile->clears[target]);
            tile->clears[target] = NULL;
            tile->changed |= 1U << target;
        } else {
            Tile_Transfer(tile, target, INTO_TILE);
        }
    }
    tile->present |= targets;
}

void ISA_NAME(Tile_Clear)(Tile *tile, uint32_t target, Box box, const ClearValue *value) {
    box = Box_Intersect(box, tile->box);
    if (Box_Equals(box, tile->box)) {
        tile->clears[target] = value;
        tile->present &= ~(1U << target);
        tile->changed &= ~(1U << target);
        return;
    }
    ISA_NAME(Tile_Require)(tile, 1U << target);
    tile->changed |= 1U << target;
    box = Tile_Relative(tile, box);
    const size_t bytes = tile->pass->targets[target].texel_bytes;
    for (size_t sample = 0; sample < tile->pass->samples; sample++) {
        uint8_t *plane = Tile_Plane(tile, target, sample);
        for (int32_t y = box[TOP]; y < box[BOTTOM]; y++) {
            for (int32_t x = box[LEFT]; x < box[RIGHT]; x++) {
                if (bytes == 4) {
                    ((uint32_t *)plane)[Tile_Place(x, y)] = value->texel[0];
                } else {
                    memcpy(plane + Tile_Place(x, y) * bytes, value->texel, bytes);
                }
            }
        }
    }
}

void ISA_NAME(Tile_Store)(const Tile *tile) {
    EACH_BIT(target, tile->pass->used) {
        if (tile->changed >> target & 1) {
            Tile_Transfer(tile, target, OUT_OF_TILE);
        } else if (tile->clears[target]) {
            TexelGrid_Clear(&tile->pass->targets[target].grid, Box_ToRect(tile->box), tile->layer,
                            tile->clears[target]->color);
        }
    }
}
