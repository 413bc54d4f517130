// Copying and filling rows, and sharing them out between threads.
#include "replay/texture/transfer/rows.h"

#include "replay/runtime/spread.h"

#include <stdlib.h>
#include <string.h>

enum {
    TASK_BYTES = 256 << 10,
    PARALLEL_BYTES = 1 << 20, // below this, waking a thread costs more than it saves
    PATTERN_BYTES = 1536,     // a multiple of every texel size
};

Rows Rows_OfRegion(const Texture *texture, const TexturePlane *plane,
                   const RpTextureRegion *region) {
    const TextureLevel *level = &plane->levels[region->mip];
    const size_t offset = level->offset + (size_t)region->layer * level->layer_pitch +
                          (size_t)region->z * level->slice_pitch +
                          (size_t)Format_Blocks(plane->format, region->y) * level->row_pitch +
                          Format_RowBytes(plane->format, region->x);
    return (Rows){
        .data = texture->data ? texture->data + offset : NULL,
        .row_bytes = Format_RowBytes(plane->format, region->width),
        .row_pitch = level->row_pitch,
        .slice_pitch = level->slice_pitch,
        .rows = Format_Blocks(plane->format, region->height),
        .slices = region->layer_count * texture->desc.samples * region->depth,
    };
}

bool TexelGrid_Clip(const TexelGrid *grid, uint32_t layer, RpRect *rect) {
    const int64_t right = MIN((int64_t)rect->x + rect->width, (int64_t)grid->width);
    const int64_t bottom = MIN((int64_t)rect->y + rect->height, (int64_t)grid->height);
    rect->x = MAX(rect->x, 0);
    rect->y = MAX(rect->y, 0);
    rect->width = (uint32_t)(right - rect->x);
    rect->height = (uint32_t)(bottom - rect->y);
    return grid->data && grid->format && layer < grid->layers && right > rect->x &&
           bottom > rect->y;
}

Rows Rows_OfGrid(const TexelGrid *grid, RpRect rect, uint32_t layer) {
    return (Rows){
        .data = grid->data + layer * grid->layer_pitch + (size_t)rect.y * grid->row_pitch +
                (size_t)rect.x * grid->format->bytes,
        .row_bytes = (size_t)rect.width * grid->format->bytes,
        .row_pitch = grid->row_pitch,
        .slice_pitch = grid->sample_pitch,
        .rows = rect.height,
        .slices = grid->samples,
    };
}

Rows Rows_Packed(const Rows *shape, const void *data) {
    Rows packed = *shape;
    packed.data = (uint8_t *)data;
    packed.row_pitch = shape->row_bytes;
    packed.slice_pitch = shape->row_bytes * shape->rows;
    return packed;
}

uint64_t Rows_Span(const Rows *rows) {
    const uint64_t last_row = Size_Add(Size_Multiply(rows->slice_pitch, rows->slices - 1),
                                       Size_Multiply(rows->row_pitch, rows->rows - 1));
    return Size_Add(last_row, rows->row_bytes);
}

uint64_t Rows_PackedSize(const Rows *rows) {
    return (uint64_t)rows->row_bytes * rows->rows * rows->slices;
}

bool Rows_Overlap(const Rows *a, const Rows *b) {
    const uintptr_t first = (uintptr_t)a->data;
    const uintptr_t second = (uintptr_t)b->data;
    return first < second + Rows_Span(b) && second < first + Rows_Span(a);
}

// ---- Sharing out

// Each band is a run of rows, counted through all slices.
typedef struct Bands {
    const Runtime *runtime;
    const Rows *rows;
    uint64_t band_rows;
    RowsTask *task;
    const void *context;
} Bands;

static void Bands_RunOne(void *context, uint32_t index, uint32_t thread) {
    (void)thread;
    const Bands *bands = context;
    const uint32_t rows = bands->rows->rows;
    const uint64_t end = MIN((index + 1) * bands->band_rows, (uint64_t)rows * bands->rows->slices);
    if (bands->runtime && Runtime_IsCancelled(bands->runtime)) {
        return;
    }
    for (uint64_t at = index * bands->band_rows; at < end;) {
        const uint32_t first = (uint32_t)(at % rows);
        const uint32_t count = (uint32_t)MIN(rows - first, end - at);
        bands->task(bands->context, (uint32_t)(at / rows), first, count);
        at += count;
    }
}

bool Rows_Run(const Runtime *runtime, const Rows *rows, uint32_t effort, RowsTask *task,
              const void *context, RpError *error) {
    const uint64_t total_rows = (uint64_t)rows->rows * rows->slices;
    Bands bands = {runtime, rows, total_rows, task, context};
    if (runtime && runtime->pool && Rows_PackedSize(rows) * effort >= PARALLEL_BYTES) {
        bands.band_rows = Size_DivideUp(TASK_BYTES, rows->row_bytes * effort);
        Pool_Spread(runtime->pool, (uint32_t)Size_DivideUp(total_rows, bands.band_rows),
                    Bands_RunOne, &bands);
    } else {
        Bands_RunOne(&bands, 0, 0);
    }
    if (runtime && Runtime_IsCancelled(runtime)) {
        return Error_Set(error, RP_ERROR_CANCELLED, "the transfer was cancelled");
    }
    return true;
}

// ---- Copying

typedef struct RowsCopy {
    const Rows *src;
    const Rows *dst;
    bool is_depth24; // the top byte of each texel is padding, and is kept zero
} RowsCopy;

static void RowsCopy_Run(const void *context, uint32_t slice, uint32_t first, uint32_t count) {
    const RowsCopy *copy = context;
    size_t size = copy->dst->row_bytes;
    if (copy->src->row_pitch == size && copy->dst->row_pitch == size) {
        size *= count;
        count = 1;
    }
    for (uint32_t row = first; row < first + count; row++) {
        uint8_t *to = Rows_At(copy->dst, slice, row);
        memcpy(to, Rows_At(copy->src, slice, row), size);
        for (size_t top = 3; copy->is_depth24 && top < size; top += 4) {
            to[top] = 0;
        }
    }
}

bool Rows_Copy(const Runtime *runtime, const Rows *src, const Rows *dst,
               const FormatInfo *dst_format, RpError *error) {
    if (!src->data || !dst->data) {
        return true;
    }
    RowsCopy copy = {src, dst, dst_format && dst_format->format == RP_FORMAT_X8_D24_UNORM};
    if (!Rows_Overlap(src, dst)) {
        return Rows_Run(runtime, dst, 1, RowsCopy_Run, &copy, error);
    }
    const Rows staged = Rows_Packed(src, malloc(Rows_PackedSize(src)));
    if (!staged.data) {
        return Error_OutOfMemory(error);
    }
    copy.src = &staged;
    const bool copied =
        Rows_Run(runtime, dst, 1, RowsCopy_Run, &(RowsCopy){src, &staged, false}, error) &&
        Rows_Run(runtime, dst, 1, RowsCopy_Run, &copy, error);
    free(staged.data);
    return copied;
}

// ---- Filling

typedef struct RowsFill {
    const Rows *rows;
    bool is_one_byte; // all bytes of the texel are equal
    size_t pattern_size;
    uint8_t pattern[PATTERN_BYTES];
} RowsFill;

static void RowsFill_Run(const void *context, uint32_t slice, uint32_t first, uint32_t count) {
    const RowsFill *fill = context;
    size_t size = fill->rows->row_bytes;
    if (fill->rows->row_pitch == size) {
        size *= count;
        count = 1;
    }
    for (uint32_t row = first; row < first + count; row++) {
        uint8_t *to = Rows_At(fill->rows, slice, row);
        if (fill->is_one_byte) {
            memset(to, fill->pattern[0], size);
            continue;
        }
        for (size_t done = 0; done < size; done += fill->pattern_size) {
            memcpy(to + done, fill->pattern, MIN(fill->pattern_size, size - done));
        }
    }
}

bool Rows_Fill(const Runtime *runtime, const Rows *rows, const FormatInfo *format, RpColor value,
               RpError *error) {
    if (!rows->data) {
        return true;
    }
    RowsFill fill;
    fill.rows = rows;
    Texel_Encode(format, value, fill.pattern);
    fill.is_one_byte = memcmp(fill.pattern, fill.pattern + 1, format->bytes - 1U) == 0;
    fill.pattern_size = MIN(Rows_PackedSize(rows), PATTERN_BYTES);
    for (size_t done = format->bytes; done < fill.pattern_size; done *= 2) {
        memcpy(fill.pattern + done, fill.pattern, MIN(done, fill.pattern_size - done));
    }
    return Rows_Run(runtime, rows, 1, RowsFill_Run, &fill, error);
}
