// Loading texels one at a time, which for compressed formats means decoding their blocks.
#include "replay/texture/kernels/load.h"

enum { CACHE_COLUMNS = 32, CACHE_ROWS = 8 };

// A block's bytes are its key, so an entry stays right whatever happens to the texture.
typedef struct CachedBlock {
    const FormatInfo *format;
    uint64_t bytes[2];
    uint32_t words[2 * BLOCK_TEXELS];
} CachedBlock;

static _Thread_local CachedBlock cached_blocks[CACHE_ROWS][CACHE_COLUMNS];

static const uint8_t *View_Row(const TextureView *view, TexelPlace place, uint32_t row) {
    return view->data + view->levels.offset[place.level] +
           (size_t)place.slice * View_SlicePitch(view, place.level) +
           (size_t)row * view->levels.row_pitch[place.level];
}

// The texels of the block that holds `place`, valid until the next call.
ALWAYS_INLINE const uint32_t *View_Block(const TextureView *view, TexelPlace place,
                                         CachedBlock (*cache)[CACHE_COLUMNS]) {
    const FormatInfo *format = view->format;
    const uint32_t column = place.x / BLOCK_SIDE;
    const uint32_t row = place.y / BLOCK_SIDE;
    const uint8_t *block = View_Row(view, place, row) + (size_t)column * format->bytes;
    uint64_t bytes[2];
    memcpy(&bytes[0], block, sizeof bytes[0]);
    memcpy(&bytes[1], block + format->bytes - sizeof bytes[1], sizeof bytes[1]);

    // The two mips of a trilinear filter keep to different halves of the rows.
    CachedBlock *entry =
        &cache[(row + place.level * CACHE_ROWS / 2) % CACHE_ROWS][column % CACHE_COLUMNS];
    if (entry->format != format || entry->bytes[0] != bytes[0] || entry->bytes[1] != bytes[1]) {
        entry->format = format;
        memcpy(entry->bytes, bytes, sizeof bytes);
        Block_Expand(format, block, entry->words);
    }
    return entry->words;
}

ALWAYS_INLINE void Taps_SetFromBlock(Taps *taps, uint32_t tap, uint32_t lane, const uint32_t *block,
                                     TexelPlace place, bool is_wide) {
    const size_t texel = place.y % BLOCK_SIDE * BLOCK_SIDE + place.x % BLOCK_SIDE;
    taps->words[0][tap].u32[lane] = block[texel << is_wide];
    if (is_wide) {
        taps->words[1][tap].u32[lane] = block[2 * texel + 1];
    }
}

void Taps_LoadOne(const TextureView *view, TexelPlace place, uint32_t tap, uint32_t lane,
                  Taps *taps) {
    const FormatInfo *format = view->format;
    if (Format_IsCompressed(format)) {
        Taps_SetFromBlock(taps, tap, lane, View_Block(view, place, cached_blocks), place,
                          format->packing == PACKING_BC6H);
        return;
    }
    const uint8_t *texel = View_Row(view, place, place.y) + (size_t)place.x * format->bytes;
    for (size_t w = 0; w < Texel_WordCount(format->bytes); w++) {
        memcpy(&taps->words[w][tap].u32[lane], texel + 4 * w, 4);
    }
}

void Taps_LoadCompressed(const TextureView *view, const Footprint *footprint, Taps *taps) {
    CachedBlock(*cache)[CACHE_COLUMNS] = cached_blocks;
    const bool is_wide = view->format->packing == PACKING_BC6H;
    const uint32_t tap_count = footprint->x[1] ? TAP_COUNT : 1;
    const Lanes *levels = Lanes_OrZero(footprint->level);
    const Lanes *slices = Lanes_OrZero(footprint->slice);
    const uint32_t *block = NULL;
    uint64_t block_key = 0;
    // The lanes that are left out still index the sRGB table.
    if (footprint->mask != UINT64_MAX) {
        memset(taps->words[0], 0, tap_count * sizeof(Lanes));
    }
    for (LaneMask left = footprint->mask; left != 0; left &= left - 1) {
        const uint32_t lane = (uint32_t)__builtin_ctzll(left);
        const uint64_t image_key = (uint64_t)levels->u32[lane] << 48 | (uint64_t)slices->u32[lane]
                                                                           << 32;
        for (uint32_t tap = 0; tap < tap_count; tap++) {
            const TexelPlace place = {levels->u32[lane], slices->u32[lane],
                                      footprint->x[tap & 1]->u32[lane],
                                      footprint->y[tap >> 1]->u32[lane]};
            const uint64_t key = image_key | place.y / BLOCK_SIDE << 16 | place.x / BLOCK_SIDE;
            if (!block || key != block_key) {
                block = View_Block(view, place, cache);
                block_key = key;
            }
            Taps_SetFromBlock(taps, tap, lane, block, place, is_wide);
        }
    }
}
