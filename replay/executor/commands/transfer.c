// Copies, fills, blits, resolves and clears.
#include "replay/texture/transfer.h"
#include "replay/executor/machine.h"

#include <string.h>

EXECUTE(CopyBuffer) {
    for (uint32_t i = 0; i < command->region_count; i++) {
        const RpBufferCopy *region = &command->regions[i];
        uint8_t *src;
        uint8_t *dst;
        if (!Executor_Bytes(executor, command->src, region->src_offset, region->size, &src,
                            error) ||
            !Executor_Bytes(executor, command->dst, region->dst_offset, region->size, &dst,
                            error)) {
            return false;
        }
        if (dst) {
            memmove(dst, src, region->size);
        }
    }
    return true;
}

EXECUTE(UpdateBuffer) {
    uint8_t *dst;
    if (!Executor_Bytes(executor, command->buffer, command->offset, command->data.size, &dst,
                        error)) {
        return false;
    }
    if (dst && command->data.size > 0) {
        memcpy(dst, command->data.data, command->data.size);
    }
    return true;
}

EXECUTE(FillBuffer) {
    RpBufferRange range = command->range;
    const BufferObject *buffer = Objects_ResolveRange(&executor->objects, &range, error);
    const size_t size = range.size / sizeof command->value * sizeof command->value;
    if (buffer && buffer->resource.data && size > 0) {
        // The filled part doubles until a block of it fits the cache, and is then repeated.
        uint8_t *dst = buffer->resource.data + range.offset;
        memcpy(dst, &command->value, sizeof command->value);
        for (size_t done = sizeof command->value; done < size;) {
            const size_t more = MIN(MIN(done, 16384), size - done);
            memcpy(dst + done, dst, more);
            done += more;
        }
    }
    return buffer != NULL;
}

EXECUTE(CopyBufferToTexture) {
    const BufferObject *src = Executor_Buffer(executor, command->src, error);
    const TextureObject *dst = src ? Executor_Texture(executor, command->dst, error) : NULL;
    bool copied = dst != NULL;
    for (uint32_t i = 0; i < command->region_count && copied; i++) {
        copied =
            Transfer_BufferToTexture(&executor->runtime, src->resource.data, src->resource.size,
                                     &dst->texture, &command->regions[i], error);
    }
    return copied;
}

EXECUTE(CopyTextureToBuffer) {
    const TextureObject *src = Executor_Texture(executor, command->src, error);
    const BufferObject *dst = src ? Executor_Buffer(executor, command->dst, error) : NULL;
    bool copied = dst != NULL;
    for (uint32_t i = 0; i < command->region_count && copied; i++) {
        copied = Transfer_TextureToBuffer(&executor->runtime, &src->texture, dst->resource.data,
                                          dst->resource.size, &command->regions[i], error);
    }
    return copied;
}

typedef struct TexturePair {
    const Texture *src;
    const Texture *dst;
} TexturePair;

static bool TexturePair_Find(TexturePair *pair, const Executor *executor, RpTexture src,
                             RpTexture dst, RpError *error) {
    const TextureObject *from = Executor_Texture(executor, src, error);
    const TextureObject *to = from ? Executor_Texture(executor, dst, error) : NULL;
    *pair = to ? (TexturePair){&from->texture, &to->texture} : (TexturePair){0};
    return to != NULL;
}

EXECUTE(CopyTexture) {
    TexturePair pair;
    bool done = TexturePair_Find(&pair, executor, command->src, command->dst, error);
    for (uint32_t i = 0; i < command->region_count && done; i++) {
        done = Transfer_Copy(&executor->runtime, pair.src, pair.dst, &command->regions[i], error);
    }
    return done;
}

EXECUTE(BlitTexture) {
    TexturePair pair;
    bool done = TexturePair_Find(&pair, executor, command->src, command->dst, error);
    for (uint32_t i = 0; i < command->region_count && done; i++) {
        done = Transfer_Blit(&executor->runtime, pair.src, pair.dst, &command->regions[i],
                             command->filter, error);
    }
    return done;
}

EXECUTE(ResolveTexture) {
    TexturePair pair;
    bool done = TexturePair_Find(&pair, executor, command->src, command->dst, error);
    for (uint32_t i = 0; i < command->region_count && done; i++) {
        done =
            Transfer_Resolve(&executor->runtime, pair.src, pair.dst, &command->regions[i], error);
    }
    return done;
}

EXECUTE(ClearColor) {
    const TextureObject *texture = Executor_Texture(executor, command->texture, error);
    return texture && Transfer_ClearColor(&executor->runtime, &texture->texture,
                                          &command->subresources, command->color, error);
}

EXECUTE(ClearDepthStencil) {
    const TextureObject *texture = Executor_Texture(executor, command->texture, error);
    return texture &&
           Transfer_ClearDepthStencil(&executor->runtime, &texture->texture, &command->subresources,
                                      command->depth, command->stencil, error);
}
