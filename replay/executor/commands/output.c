// Presents and readbacks: the outputs of a frame.
#include "format/base/hash.h"
#include "replay/executor/machine.h"
#include "replay/runtime/spread.h"
#include "replay/texture/transfer.h"

#include <string.h>

// An output is hashed in blocks of this size, so that each core reads what it has just painted.
enum { HASH_BLOCK_BYTES = 1 << 16 };

typedef struct BlockSum {
    RpBytes data;
    _Atomic uint64_t sum;
} BlockSum;

static void BlockSum_Add(void *context, uint32_t index, uint32_t thread) {
    BlockSum *blocks = context;
    (void)thread;
    const size_t start = (size_t)index * HASH_BLOCK_BYTES;
    const uint64_t hash = Hash_Bytes((const uint8_t *)blocks->data.data + start,
                                     MIN(blocks->data.size - start, HASH_BLOCK_BYTES), 0);
    blocks->sum += Hash_Combine(hash, index);
}

static bool Executor_AddOutput(Executor *executor, const FrameOutput *output, RpError *error) {
    if (!executor->options.skip_digest) {
        const uint32_t shape[] = {output->format, output->width, output->height};
        const uint64_t seed = Hash_Bytes(shape, sizeof shape, executor->output_digest);
        BlockSum blocks = {output->data};
        Pool_Spread(executor->runtime.pool,
                    (uint32_t)Size_DivideUp(output->data.size, HASH_BLOCK_BYTES), BlockSum_Add,
                    &blocks);
        executor->output_digest = Hash_Combine(seed, blocks.sum);
    }
    return ARRAY_PUSH(&executor->outputs, *output) || Error_OutOfMemory(error);
}

static bool FrameOutput_ReadTexture(FrameOutput *output, Executor *executor, RpTexture handle,
                                    RpTextureRegion region, RpError *error) {
    const TextureObject *object = Executor_Texture(executor, handle, error);
    if (!object || !Texture_ResolveRegion(&object->texture, &region, error)) {
        return false;
    }
    const Texture *texture = &object->texture;
    output->resource = &object->resource;
    output->format = Format_OfAspect(texture->desc.format, region.aspects);
    if (output->format == RP_FORMAT_NONE) {
        return Error_Set(error, RP_ERROR_INVALID, "%s has depth and stencil: name one aspect",
                         Object_Describe(&object->resource.object).text);
    }
    const uint32_t slices = region.depth * region.layer_count * texture->desc.samples;
    const uint32_t side = texture->format->block_side;
    output->width = region.width;
    output->height = (slices - 1) * (uint32_t)Size_Align(region.height, side) + region.height;
    if (!texture->data) {
        return true;
    }
    const uint64_t size = Transfer_PackedSize(texture, &region);
    output->data = (RpBytes){Transfer_PackedInPlace(texture, &region), size};
    if (output->data.data) {
        return true;
    }
    void *packed = Arena_AllocAligned(&executor->scratch, size, STORAGE_ALIGNMENT);
    output->data.data = packed;
    return packed ? Transfer_Read(texture, &region, packed, size, error) : Error_OutOfMemory(error);
}

// Leaves the padding between an image's rows out of `output->data`.
static bool FrameOutput_PackRows(FrameOutput *output, Executor *executor,
                                 const RpReadbackRegion *region, uint64_t available,
                                 RpError *error) {
    const FormatInfo *format = Format_Info(region->format);
    const uint64_t row_size = Format_RowBytes(format, region->width);
    const uint64_t pitch = OR_DEFAULT(region->row_pitch, row_size);
    const uint64_t rows = Format_Blocks(format, region->height);
    if (row_size == 0 || rows == 0 || pitch < row_size ||
        !Range_Fits(Size_Multiply(rows - 1, pitch), row_size, available)) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "the range does not hold an image of %u by %u", region->width,
                         region->height);
    }
    output->format = region->format;
    output->width = region->width;
    output->height = region->height;
    const uint8_t *source = output->data.data;
    output->data.size = source ? rows * row_size : 0;
    if (!source || pitch == row_size) {
        return true;
    }
    uint8_t *packed = Arena_AllocAligned(&executor->scratch, rows * row_size, STORAGE_ALIGNMENT);
    for (uint64_t row = 0; row < rows && packed; row++) {
        memcpy(packed + row * row_size, source + row * pitch, row_size);
    }
    output->data.data = packed;
    return packed || Error_OutOfMemory(error);
}

static bool FrameOutput_ReadBuffer(FrameOutput *output, Executor *executor,
                                   const RpReadbackRegion *region, RpError *error) {
    RpBufferRange range = region->range;
    const BufferObject *buffer = Objects_ResolveRange(&executor->objects, &range, error);
    if (!buffer) {
        return false;
    }
    output->resource = &buffer->resource;
    if (buffer->resource.data) {
        output->data = Buffer_Clip(buffer, range);
    }
    return region->format == RP_FORMAT_NONE ||
           FrameOutput_PackRows(output, executor, region, range.size, error);
}

EXECUTE(Present) {
    FrameOutput output = {.presented = true};
    return Executor_CheckWaits(executor, command->waits, command->wait_count, error) &&
           FrameOutput_ReadTexture(&output, executor, command->texture,
                                   (RpTextureRegion){.layer_count = 1, .depth = 1}, error) &&
           Executor_AddOutput(executor, &output, error);
}

EXECUTE(Readback) {
    uint64_t total = 0;
    for (uint32_t i = 0; i < command->region_count; i++) {
        const RpReadbackRegion *region = &command->regions[i];
        FrameOutput output = {.region = i, .timestamps = region->timestamps};
        if (!(region->texture.id != 0 ? FrameOutput_ReadTexture(&output, executor, region->texture,
                                                                region->region, error)
                                      : FrameOutput_ReadBuffer(&output, executor, region, error))) {
            return false;
        }
        total += output.data.size;
        if (!Limits_Check(&executor->runtime.limits, LIMIT_MEMORY_BYTES, total,
                          "the size of the readback", error) ||
            !Executor_AddOutput(executor, &output, error)) {
            return false;
        }
    }
    return true;
}

const FrameOutput *Executor_FrameImage(const Executor *executor) {
    const FrameOutput *best = NULL;
    uint64_t best_rank = 0;
    for (size_t i = 0; i < executor->outputs.count; i++) {
        const FrameOutput *output = &executor->outputs.items[i];
        const FormatInfo *format = Format_Info(output->format);
        const uint64_t is_color = format && format->aspects == RP_ASPECT_COLOR;
        const uint64_t rank = is_color << 63 | (uint64_t)output->width * output->height;
        if (rank > best_rank) {
            best = output;
            best_rank = rank;
        }
    }
    return best;
}
