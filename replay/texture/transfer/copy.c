// Copies of a texture's bytes to and from buffers, packed data and other textures.
#include "replay/texture/transfer.h"
#include "replay/texture/transfer/rows.h"

#include <inttypes.h>

// Resolves the region, which must name one aspect. NULL on failure.
static const TexturePlane *Region_Plane(const Texture *texture, RpTextureRegion *region,
                                        RpError *error) {
    if (!Texture_ResolveRegion(texture, region, error)) {
        return NULL;
    }
    const TexturePlane *plane = Texture_Plane(texture, region->aspects);
    if (!plane) {
        Error_Write(error, RP_ERROR_INVALID,
                    "format %s has depth and stencil, and the region must choose one of them",
                    texture->format->name);
    }
    return plane;
}

// ---- Buffers

// The two sides of a resolved copy. Those of the buffer have no memory yet.
typedef struct BufferCopy {
    const FormatInfo *format;
    Rows texture;
    Rows buffer;
} BufferCopy;

static bool BufferCopy_Resolve(BufferCopy *sides, const Texture *texture, RpBufferTextureCopy *copy,
                               RpError *error) {
    const TexturePlane *plane = Region_Plane(texture, &copy->region, error);
    if (!plane) {
        return false;
    }
    sides->format = plane->format;
    sides->texture = Rows_OfRegion(texture, plane, &copy->region);
    Rows *rows = &sides->buffer;
    *rows = Rows_Packed(&sides->texture, NULL);
    rows->row_pitch = copy->row_pitch = OR_DEFAULT(copy->row_pitch, rows->row_bytes);
    rows->slice_pitch = copy->slice_pitch =
        OR_DEFAULT(copy->slice_pitch, Size_Multiply(copy->row_pitch, rows->rows));
    if (rows->rows > 1 && rows->row_pitch < rows->row_bytes) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "the row pitch is %zu bytes, but a row of the region takes %zu",
                         rows->row_pitch, rows->row_bytes);
    }
    Rows slice = *rows;
    slice.slices = 1;
    if (rows->slices > 1 && rows->slice_pitch < Rows_Span(&slice)) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "the slice pitch is %zu bytes, but a slice of the region takes %" PRIu64,
                         rows->slice_pitch, Rows_Span(&slice));
    }
    return true;
}

static bool BufferCopy_Place(BufferCopy *sides, const Texture *texture, RpBufferTextureCopy copy,
                             const uint8_t *buffer, uint64_t buffer_size, RpError *error) {
    if (!BufferCopy_Resolve(sides, texture, &copy, error)) {
        return false;
    }
    const uint64_t span = Rows_Span(&sides->buffer);
    if (!Range_Fits(copy.offset, span, buffer_size)) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "the region takes %" PRIu64 " bytes from offset %" PRIu64
                         ", but the buffer has %" PRIu64,
                         span, copy.offset, buffer_size);
    }
    sides->buffer.data = buffer ? (uint8_t *)buffer + copy.offset : NULL;
    return true;
}

bool Transfer_ResolveBufferCopy(const Texture *texture, RpBufferTextureCopy *copy, uint64_t *span,
                                RpError *error) {
    BufferCopy sides;
    if (!BufferCopy_Resolve(&sides, texture, copy, error)) {
        return false;
    }
    *span = Rows_Span(&sides.buffer);
    return true;
}

bool Transfer_BufferToTexture(const Runtime *runtime, const uint8_t *buffer, uint64_t buffer_size,
                              const Texture *texture, const RpBufferTextureCopy *copy,
                              RpError *error) {
    BufferCopy sides;
    return BufferCopy_Place(&sides, texture, *copy, buffer, buffer_size, error) &&
           Rows_Copy(runtime, &sides.buffer, &sides.texture, sides.format, error);
}

bool Transfer_TextureToBuffer(const Runtime *runtime, const Texture *texture, uint8_t *buffer,
                              uint64_t buffer_size, const RpBufferTextureCopy *copy,
                              RpError *error) {
    BufferCopy sides;
    return BufferCopy_Place(&sides, texture, *copy, buffer, buffer_size, error) &&
           Rows_Copy(runtime, &sides.texture, &sides.buffer, NULL, error);
}

// ---- Packed data

uint64_t Transfer_PackedSize(const Texture *texture, const RpTextureRegion *region) {
    BufferCopy sides;
    RpBufferTextureCopy copy = {.region = *region};
    return BufferCopy_Resolve(&sides, texture, &copy, NULL) ? Rows_Span(&sides.buffer) : 0;
}

const uint8_t *Transfer_PackedInPlace(const Texture *texture, const RpTextureRegion *region) {
    BufferCopy sides;
    RpBufferTextureCopy copy = {.region = *region};
    const bool is_one_run = BufferCopy_Resolve(&sides, texture, &copy, NULL) &&
                            Rows_Span(&sides.texture) == Rows_Span(&sides.buffer);
    return is_one_run ? sides.texture.data : NULL;
}

static bool BufferCopy_PlacePacked(BufferCopy *sides, const Texture *texture,
                                   const RpTextureRegion *region, const void *data, uint64_t size,
                                   RpError *error) {
    RpBufferTextureCopy copy = {.region = *region};
    if (!BufferCopy_Resolve(sides, texture, &copy, error)) {
        return false;
    }
    if (size != Rows_Span(&sides->buffer)) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "the region takes %" PRIu64 " bytes, but the data has %" PRIu64,
                         Rows_Span(&sides->buffer), size);
    }
    sides->buffer.data = (uint8_t *)data;
    return true;
}

bool Transfer_Read(const Texture *texture, const RpTextureRegion *region, void *data, uint64_t size,
                   RpError *error) {
    BufferCopy sides;
    return BufferCopy_PlacePacked(&sides, texture, region, data, size, error) &&
           Rows_Copy(NULL, &sides.texture, &sides.buffer, NULL, error);
}

bool Transfer_Write(const Texture *texture, const RpTextureRegion *region, const void *data,
                    uint64_t size, RpError *error) {
    BufferCopy sides;
    return BufferCopy_PlacePacked(&sides, texture, region, data, size, error) &&
           Rows_Copy(NULL, &sides.buffer, &sides.texture, sides.format, error);
}

// ---- Textures

// The destination texels that `count` source texels fill. A last block may overhang its mip.
static uint32_t Copy_Extent(const Texture *src, const Texture *dst, uint32_t count, uint32_t first,
                            uint32_t total) {
    const uint32_t texels = Format_Blocks(src->format, count) * dst->format->block_side;
    const uint64_t end = (uint64_t)first + texels;
    const bool overhangs = first < total && end > total && end - total < dst->format->block_side;
    return overhangs ? total - first : texels;
}

bool Transfer_ResolveCopy(const Texture *src, const Texture *dst, RpTextureCopy *copy,
                          RpError *error) {
    const RpTextureRegion *from = &copy->src;
    RpTextureRegion *to = &copy->dst;
    if (!Texture_ResolveRegion(src, &copy->src, error)) {
        return Error_Prefix(error, "source");
    }
    const uint32_t mip = MIN(to->mip, TEXTURE_MAX_MIPS);
    const uint32_t slices = from->layer_count * from->depth;
    to->aspects = OR_DEFAULT(to->aspects, from->aspects & dst->format->aspects);
    to->width = Copy_Extent(src, dst, from->width, to->x, Mip_Extent(dst->desc.width, mip));
    to->height = Copy_Extent(src, dst, from->height, to->y, Mip_Extent(dst->desc.height, mip));
    to->depth = dst->desc.type == RP_TEXTURE_3D ? slices : 1;
    to->layer_count = dst->desc.type == RP_TEXTURE_3D ? 1 : slices;
    if (!Texture_ResolveRegion(dst, to, error)) {
        return Error_Prefix(error, "destination");
    }
    if (from->aspects != to->aspects &&
        (!Texture_Plane(src, from->aspects) || !Texture_Plane(dst, to->aspects))) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "depth and stencil go together only to depth and stencil");
    }
    return true;
}

bool Transfer_Copy(const Runtime *runtime, const Texture *src, const Texture *dst,
                   const RpTextureCopy *copy, RpError *error) {
    RpTextureCopy boxes = *copy;
    if (!Transfer_ResolveCopy(src, dst, &boxes, error)) {
        return false;
    }
    if (src->desc.samples != dst->desc.samples) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "a copy cannot turn %u samples into %u; a resolve turns several into one",
                         src->desc.samples, dst->desc.samples);
    }
    // Stencil planes all have one size, so only the first pair of planes can fail to match.
    for (uint32_t i = 0; i < src->plane_count; i++) {
        const TexturePlane *from = &src->planes[i];
        if (!(boxes.src.aspects & from->aspect)) {
            continue;
        }
        const bool same_aspects = boxes.src.aspects == boxes.dst.aspects;
        const TexturePlane *to =
            Texture_Plane(dst, same_aspects ? from->aspect : boxes.dst.aspects);
        if (from->format->bytes != to->format->bytes) {
            return Error_Set(error, RP_ERROR_INVALID,
                             "format %s has %u bytes a texel and %s has %u; a blit converts",
                             from->format->name, from->format->bytes, to->format->name,
                             to->format->bytes);
        }
        const Rows src_rows = Rows_OfRegion(src, from, &boxes.src);
        const Rows dst_rows = Rows_OfRegion(dst, to, &boxes.dst);
        if (!Rows_Copy(runtime, &src_rows, &dst_rows, to->format, error)) {
            return false;
        }
    }
    return true;
}
