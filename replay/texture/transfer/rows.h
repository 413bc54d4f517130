// A box of texels as rows of bytes, which is all that copies and clears need to know of it.
#ifndef REPLAY_TEXTURE_TRANSFER_ROWS_H
#define REPLAY_TEXTURE_TRANSFER_ROWS_H

#include "replay/runtime/runtime.h"
#include "replay/texture/texture.h"

#include <reprise/pipeline.h>

// Layers, samples and depth slices all count as slices. No count is zero, and no two rows overlap.
typedef struct Rows {
    uint8_t *data; // NULL in a dry run
    size_t row_bytes;
    size_t row_pitch;
    size_t slice_pitch;
    uint32_t rows; // in each slice
    uint32_t slices;
} Rows;

// A resolved region of one plane.
Rows Rows_OfRegion(const Texture *texture, const TexturePlane *plane,
                   const RpTextureRegion *region);

// The same shape, tightly packed at `data`.
Rows Rows_Packed(const Rows *shape, const void *data);

// Bytes from the start of the first row to the end of the last. Saturates.
uint64_t Rows_Span(const Rows *rows);

uint64_t Rows_PackedSize(const Rows *rows);
bool Rows_Overlap(const Rows *a, const Rows *b);

// Works on `count` rows of one slice, from row `first` on.
typedef void RowsTask(const void *context, uint32_t slice, uint32_t first, uint32_t count);

// Covers every row, on the pool if there is enough to do. `effort` is the time that a byte takes,
// as a multiple of copying it. Without a runtime, it all runs on the calling thread.
bool Rows_Run(const Runtime *runtime, const Rows *rows, uint32_t effort, RowsTask *task,
              const void *context, RpError *error);

// The two have one shape, and may overlap. `dst_format` is NULL unless `dst` is in a texture.
bool Rows_Copy(const Runtime *runtime, const Rows *src, const Rows *dst,
               const FormatInfo *dst_format, RpError *error);

// Repeats one texel over all the rows.
bool Rows_Fill(const Runtime *runtime, const Rows *rows, const FormatInfo *format, RpColor value,
               RpError *error);

// The part of a rectangle that lies in a grid. False if there is none.
bool TexelGrid_Clip(const TexelGrid *grid, uint32_t layer, RpRect *rect);

// All samples of a clipped rectangle.
Rows Rows_OfGrid(const TexelGrid *grid, RpRect rect, uint32_t layer);

static inline uint8_t *Rows_At(const Rows *rows, size_t slice, size_t row) {
    return rows->data + slice * rows->slice_pitch + row * rows->row_pitch;
}

#endif
