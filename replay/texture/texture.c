// The layout of a texture, and the ranges within it.
#include "replay/texture/texture.h"

#include <inttypes.h>

// Kernels address texels with 32 bits, and read a little past the last.
#define TEXTURE_MAX_BYTES ((uint64_t)UINT32_MAX - TEXTURE_SLACK_BYTES)

static bool TextureDesc_CheckShape(const RpTextureDesc *desc, RpError *error) {
    if ((uint32_t)desc->type > RP_TEXTURE_3D) {
        return Error_Set(error, RP_ERROR_INVALID, "%u is not a texture type", desc->type);
    }
    if (desc->width == 0) {
        return Error_Set(error, RP_ERROR_INVALID, "a texture needs a width");
    }
    const uint32_t side = MAX(desc->width, MAX(desc->height, desc->depth));
    if (side > TEXTURE_MAX_SIDE || desc->layers > TEXTURE_MAX_LAYERS) {
        return Error_Set(error, RP_ERROR_LIMIT,
                         "a texture of %ux%ux%u with %u layers is past the limit of %d texels a "
                         "side and %d layers",
                         desc->width, desc->height, desc->depth, desc->layers, TEXTURE_MAX_SIDE,
                         TEXTURE_MAX_LAYERS);
    }
    if (desc->type == RP_TEXTURE_1D && desc->height > 1) {
        return Error_Set(error, RP_ERROR_INVALID, "a 1D texture has a height of 1, not %u",
                         desc->height);
    }
    if (desc->type != RP_TEXTURE_3D && desc->depth > 1) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "only a 3D texture can have a depth of %u; others have layers",
                         desc->depth);
    }
    if (desc->type == RP_TEXTURE_3D && desc->layers > 1) {
        return Error_Set(error, RP_ERROR_INVALID, "a 3D texture has one layer, not %u",
                         desc->layers);
    }
    const uint32_t full_chain = 32 - (uint32_t)__builtin_clz(side);
    if (desc->mips > full_chain) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "a texture of %ux%ux%u has at most %u mips, not %u", desc->width,
                         desc->height, desc->depth, full_chain, desc->mips);
    }
    return true;
}

static bool Texture_CheckSamples(const Texture *texture, RpError *error) {
    const RpTextureDesc *desc = &texture->desc;
    if (desc->samples > TEXTURE_MAX_SAMPLES || (desc->samples & (desc->samples - 1)) != 0) {
        return Error_Set(error, RP_ERROR_INVALID, "a texture has 1, 2, 4, 8 or 16 samples, not %u",
                         desc->samples);
    }
    if (desc->samples > 1 &&
        (desc->type != RP_TEXTURE_2D || desc->mips > 1 || Format_IsCompressed(texture->format))) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "a multisampled texture is 2D, uncompressed and has one mip");
    }
    return true;
}

static bool Texture_CheckPitch(const Texture *texture, uint64_t row_pitch, RpError *error) {
    const RpTextureDesc *desc = &texture->desc;
    if (texture->format->packing == PACKING_PLANES || desc->mips > 1 || desc->layers > 1 ||
        desc->samples > 1) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "a texture with a row pitch has one aspect, mip, layer and sample");
    }
    const uint64_t row_bytes = Format_RowBytes(texture->format, desc->width);
    if (row_pitch < row_bytes) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "the row pitch is %" PRIu64 " bytes, but a row takes %" PRIu64, row_pitch,
                         row_bytes);
    }
    return true;
}

// Fields are cut to 32 bits, which loses nothing unless the size is refused afterwards.
static void Texture_AddPlane(Texture *texture, RpAspectFlags aspect, uint64_t row_pitch) {
    const RpTextureDesc *desc = &texture->desc;
    TexturePlane *plane = &texture->planes[texture->plane_count++];
    plane->aspect = aspect;
    plane->format = Format_Info(Format_OfAspect(desc->format, aspect));
    for (uint32_t mip = 0; mip < desc->mips; mip++) {
        const uint64_t row =
            OR_DEFAULT(row_pitch, Format_RowBytes(plane->format, Mip_Extent(desc->width, mip)));
        const uint64_t slice =
            Size_Multiply(row, Format_Blocks(plane->format, Mip_Extent(desc->height, mip)));
        const uint64_t layer = Size_Multiply(slice, Mip_Extent(desc->depth, mip) * desc->samples);
        plane->levels[mip] = (TextureLevel){(uint32_t)texture->size, (uint32_t)row, (uint32_t)slice,
                                            (uint32_t)layer};
        texture->size = Size_Add(texture->size, Size_Multiply(layer, desc->layers));
    }
}

bool Texture_Init(Texture *texture, const RpTextureDesc *desc, uint64_t row_pitch, RpError *error) {
    *texture = (Texture){.desc = *desc, .format = Format_Info(desc->format)};
    texture->desc.name = NULL;
    texture->desc.height = OR_DEFAULT(desc->height, 1);
    texture->desc.depth = OR_DEFAULT(desc->depth, 1);
    texture->desc.mips = OR_DEFAULT(desc->mips, 1);
    texture->desc.layers = OR_DEFAULT(desc->layers, 1);
    texture->desc.samples = OR_DEFAULT(desc->samples, 1);
    if (desc->format == RP_FORMAT_NONE) {
        return Error_Set(error, RP_ERROR_INVALID, "a texture needs a format");
    }
    if (!texture->format) {
        return Error_Set(error, RP_ERROR_UNSUPPORTED, "texture format %u is not supported",
                         desc->format);
    }
    if (!TextureDesc_CheckShape(&texture->desc, error) || !Texture_CheckSamples(texture, error) ||
        (row_pitch != 0 && !Texture_CheckPitch(texture, row_pitch, error))) {
        return false;
    }
    for (RpAspectFlags aspect = RP_ASPECT_COLOR; aspect <= RP_ASPECT_STENCIL; aspect <<= 1) {
        if (texture->format->aspects & aspect) {
            Texture_AddPlane(texture, aspect, row_pitch);
        }
    }
    if (texture->size > TEXTURE_MAX_BYTES) {
        return Error_Set(error, RP_ERROR_LIMIT,
                         "the texture takes %" PRIu64 " bytes, past the limit of 4 GiB for one",
                         texture->size);
    }
    return true;
}

const TexturePlane *Texture_Plane(const Texture *texture, RpAspectFlags aspect) {
    for (uint32_t i = 0; i < texture->plane_count; i++) {
        if (texture->planes[i].aspect == aspect) {
            return &texture->planes[i];
        }
    }
    return NULL;
}

bool Span_Resolve(uint32_t first, uint32_t *count, uint32_t total, const char *unit,
                  RpError *error) {
    if (first >= total) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS, "there is no %s %u: the last is %u", unit,
                         first, total - 1);
    }
    *count = OR_DEFAULT(*count, total - first);
    if (*count > total - first) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "%ss %u to %" PRIu64 " do not all exist: the last is %u", unit, first,
                         (uint64_t)first + *count - 1, total - 1);
    }
    return true;
}

static bool Texture_ResolveAspects(const Texture *texture, RpAspectFlags *aspects, RpError *error) {
    const RpAspectFlags missing = *aspects & ~texture->format->aspects;
    if (missing != 0) {
        return Error_Set(error, RP_ERROR_INVALID, "format %s has no %s aspect",
                         texture->format->name,
                         (missing & RP_ASPECT_COLOR)     ? "colour"
                         : (missing & RP_ASPECT_DEPTH)   ? "depth"
                         : (missing & RP_ASPECT_STENCIL) ? "stencil"
                                                         : "such");
    }
    *aspects = OR_DEFAULT(*aspects, texture->format->aspects);
    return true;
}

bool Texture_ResolveSubresources(const Texture *texture, RpSubresources *range, RpError *error) {
    return Texture_ResolveAspects(texture, &range->aspects, error) &&
           Span_Resolve(range->mip, &range->mip_count, texture->desc.mips, "mip", error) &&
           Span_Resolve(range->layer, &range->layer_count, texture->desc.layers, "layer", error);
}

static bool Span_CoversBlocks(uint32_t first, uint32_t count, uint32_t total) {
    return first % BLOCK_SIDE == 0 && (count % BLOCK_SIDE == 0 || first + count == total);
}

bool Texture_ResolveBox(const Texture *texture, RpTextureRegion *region, RpError *error) {
    const RpTextureDesc *desc = &texture->desc;
    const uint32_t mip = region->mip;
    return Texture_ResolveAspects(texture, &region->aspects, error) &&
           Span_Resolve(mip, &(uint32_t){1}, desc->mips, "mip", error) &&
           Span_Resolve(region->layer, &region->layer_count, desc->layers, "layer", error) &&
           Span_Resolve(region->x, &region->width, Mip_Extent(desc->width, mip), "column", error) &&
           Span_Resolve(region->y, &region->height, Mip_Extent(desc->height, mip), "row", error) &&
           Span_Resolve(region->z, &region->depth, Mip_Extent(desc->depth, mip), "slice", error);
}

bool Texture_ResolveRegion(const Texture *texture, RpTextureRegion *region, RpError *error) {
    if (!Texture_ResolveBox(texture, region, error)) {
        return false;
    }
    const uint32_t width = Mip_Extent(texture->desc.width, region->mip);
    const uint32_t height = Mip_Extent(texture->desc.height, region->mip);
    if (Format_IsCompressed(texture->format) &&
        (!Span_CoversBlocks(region->x, region->width, width) ||
         !Span_CoversBlocks(region->y, region->height, height))) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "the region of %ux%u at %u,%u splits the 4x4 blocks of format %s",
                         region->width, region->height, region->x, region->y,
                         texture->format->name);
    }
    return true;
}
