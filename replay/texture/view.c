// Views of textures and of texel buffers.
#include "replay/texture/texture.h"

#include <inttypes.h>

// Shaders address a texel buffer with signed 32-bit numbers.
#define BUFFER_VIEW_MAX_BYTES ((uint64_t)INT32_MAX + 1)

static RpViewType ViewType_Default(RpTextureType type, uint32_t layers) {
    switch (type) {
    case RP_TEXTURE_1D:
        return layers > 1 ? RP_VIEW_1D_ARRAY : RP_VIEW_1D;
    case RP_TEXTURE_3D:
        return RP_VIEW_3D;
    default:
        return layers > 1 ? RP_VIEW_2D_ARRAY : RP_VIEW_2D;
    }
}

static bool TextureView_CheckType(const TextureView *view, RpError *error) {
    static const char *const type_names[] = {"2D", "1D", "3D"};
    static const char *const view_names[] = {"",     "1D",       "2D",       "3D",
                                             "cube", "1D array", "2D array", "cube array"};
    const RpTextureDesc *desc = &view->texture->desc;
    RpTextureType needed = RP_TEXTURE_2D;
    switch (view->type) {
    case RP_VIEW_1D:
    case RP_VIEW_1D_ARRAY:
        needed = RP_TEXTURE_1D;
        break;
    case RP_VIEW_2D:
    case RP_VIEW_2D_ARRAY:
        needed = desc->type == RP_TEXTURE_3D ? RP_TEXTURE_3D : RP_TEXTURE_2D;
        break;
    case RP_VIEW_3D:
        needed = RP_TEXTURE_3D;
        break;
    case RP_VIEW_CUBE:
    case RP_VIEW_CUBE_ARRAY:
        if (desc->width != desc->height || view->range.layer_count % CUBE_FACES != 0) {
            return Error_Set(error, RP_ERROR_INVALID,
                             "a cube needs six square layers, but the view has %u of %ux%u",
                             view->range.layer_count, desc->width, desc->height);
        }
        break;
    default:
        return Error_Set(error, RP_ERROR_INVALID, "%u is not a view type", view->type);
    }
    if (desc->type != needed) {
        return Error_Set(error, RP_ERROR_INVALID, "a %s texture has no %s view",
                         type_names[desc->type], view_names[view->type]);
    }
    return true;
}

// A colour texture may be seen in any format whose texels or blocks have the same size.
static bool TextureView_SetFormat(TextureView *view, const TexturePlane *plane, RpFormat format,
                                  RpError *error) {
    const FormatInfo *own = view->texture->format;
    view->format = plane->format;
    if (format == RP_FORMAT_NONE || format == own->format || format == plane->format->format) {
        return true;
    }
    view->format = Format_Info(format);
    if (!view->format) {
        return Error_Set(error, RP_ERROR_UNSUPPORTED, "view format %u is not supported", format);
    }
    if (view->format->aspects != RP_ASPECT_COLOR || view->format->bytes != plane->format->bytes ||
        view->format->block_side > own->block_side) {
        return Error_Set(error, RP_ERROR_INVALID, "a texture of format %s cannot be seen as %s",
                         own->name, view->format->name);
    }
    return true;
}

static bool TextureView_SetSwizzle(TextureView *view, const RpSwizzle swizzle[4], RpError *error) {
    for (uint32_t i = 0; i < 4; i++) {
        if ((uint32_t)swizzle[i] > RP_SWIZZLE_A) {
            return Error_Set(error, RP_ERROR_INVALID, "%u is not a swizzle", swizzle[i]);
        }
        view->swizzle[i] = (uint8_t)OR_DEFAULT((uint32_t)swizzle[i], RP_SWIZZLE_R + i);
        if (view->swizzle[i] == RP_SWIZZLE_R + i && i < view->format->channel_count) {
            view->in_place |= (uint8_t)(1U << i);
        }
    }
    return true;
}

// `slices` is how many a 2D view of a 3D texture has, and otherwise 0.
static void TextureView_SetLevels(TextureView *view, const TexturePlane *plane, uint32_t slices) {
    const RpTextureDesc *desc = &view->texture->desc;
    const bool blocks_as_texels = view->format->block_side < plane->format->block_side;
    ViewLevels *levels = &view->levels;
    for (uint32_t i = 0; i < view->range.mip_count; i++) {
        const uint32_t mip = view->range.mip + i;
        const TextureLevel *level = &plane->levels[mip];
        const uint32_t width = Mip_Extent(desc->width, mip);
        const uint32_t height = Mip_Extent(desc->height, mip);
        levels->width[i] = blocks_as_texels ? Format_Blocks(plane->format, width) : width;
        levels->height[i] = blocks_as_texels ? Format_Blocks(plane->format, height) : height;
        levels->row_pitch[i] = level->row_pitch;
        levels->offset[i] = level->offset + view->range.layer * level->layer_pitch +
                            view->first_slice * level->slice_pitch;
        if (desc->type == RP_TEXTURE_3D) {
            levels->depth[i] = OR_DEFAULT(slices, Mip_Extent(desc->depth, mip));
            levels->layer_pitch[i] = level->slice_pitch;
        } else {
            levels->depth[i] = view->range.layer_count;
            levels->layer_pitch[i] = level->layer_pitch;
        }
    }
    view->sample_pitch = plane->levels[view->range.mip].slice_pitch;
}

bool TextureView_Init(TextureView *view, const Texture *texture, const RpTextureView *desc,
                      RpError *error) {
    *view = (TextureView){.texture = texture,
                          .data = texture->data,
                          .size = texture->size,
                          .range = desc->range,
                          .samples = texture->desc.samples};
    const bool sliced = texture->desc.type == RP_TEXTURE_3D &&
                        (desc->type == RP_VIEW_2D || desc->type == RP_VIEW_2D_ARRAY);
    uint32_t slices = 0;
    if (sliced) {
        view->first_slice = desc->range.layer;
        slices = desc->range.layer_count;
        view->range.layer = 0;
        view->range.layer_count = 1;
    }
    if (!Texture_ResolveSubresources(texture, &view->range, error)) {
        return false;
    }
    if (sliced) {
        // Smaller mips have fewer slices, so such a view has one mip.
        view->range.mip_count = 1;
        const uint32_t depth = Mip_Extent(texture->desc.depth, view->range.mip);
        if (!Span_Resolve(view->first_slice, &slices, depth, "slice", error)) {
            return false;
        }
    }
    view->type =
        OR_DEFAULT(desc->type, ViewType_Default(texture->desc.type, view->range.layer_count));
    const TexturePlane *plane = Texture_Plane(texture, view->range.aspects & -view->range.aspects);
    if (!TextureView_CheckType(view, error) ||
        !TextureView_SetFormat(view, plane, desc->format, error) ||
        !TextureView_SetSwizzle(view, desc->swizzle, error)) {
        return false;
    }
    TextureView_SetLevels(view, plane, slices);
    return true;
}

bool TextureView_InitBuffer(TextureView *view, uint8_t *data, uint64_t size, RpFormat format,
                            RpError *error) {
    const FormatInfo *info = Format_Info(format);
    if (!info || info->aspects != RP_ASPECT_COLOR || Format_IsCompressed(info)) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "a texel buffer needs an uncompressed colour format, not %s",
                         Format_Name(format));
    }
    if (size >= BUFFER_VIEW_MAX_BYTES) {
        return Error_Set(error, RP_ERROR_LIMIT,
                         "a texel buffer of %" PRIu64 " bytes is past the limit of 2 GiB", size);
    }
    *view = (TextureView){
        .data = data,
        .size = size,
        .format = info,
        .type = RP_VIEW_1D,
        .range = {.aspects = RP_ASPECT_COLOR, .mip_count = 1, .layer_count = 1},
        .samples = 1,
        .swizzle = {RP_SWIZZLE_R, RP_SWIZZLE_G, RP_SWIZZLE_B, RP_SWIZZLE_A},
        .levels = {.width = {(uint32_t)(size / info->bytes)}, .height = {1}, .depth = {1}},
    };
    return true;
}

TexelGrid TextureView_Grid(const TextureView *view, RpAspectFlags aspect) {
    const Texture *texture = view->texture;
    const TexturePlane *plane = texture ? Texture_Plane(texture, aspect) : NULL;
    if (!plane || Format_IsCompressed(view->format)) {
        return (TexelGrid){0};
    }
    const TextureLevel *level = &plane->levels[view->range.mip];
    const size_t offset = level->offset + (size_t)view->range.layer * level->layer_pitch +
                          (size_t)view->first_slice * level->slice_pitch;
    return (TexelGrid){
        .data = view->data ? view->data + offset : NULL,
        .format = aspect == RP_ASPECT_COLOR ? view->format : plane->format,
        .width = view->levels.width[0],
        .height = view->levels.height[0],
        .layers = view->levels.depth[0],
        .samples = view->samples,
        .row_pitch = level->row_pitch,
        .layer_pitch =
            texture->desc.type == RP_TEXTURE_3D ? level->slice_pitch : level->layer_pitch,
        .sample_pitch = level->slice_pitch,
    };
}
