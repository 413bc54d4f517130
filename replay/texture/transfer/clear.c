// Clears of whole subresources, and of rectangles of attachments.
#include "replay/texture/transfer.h"
#include "replay/texture/transfer/rows.h"

// `range` is resolved. A plane that it leaves out stays as it is.
static bool Plane_Clear(const Runtime *runtime, const Texture *texture, const RpSubresources *range,
                        RpAspectFlags aspect, RpColor value, RpError *error) {
    const TexturePlane *plane = Texture_Plane(texture, range->aspects & aspect);
    for (uint32_t mip = range->mip; plane && mip < range->mip + range->mip_count; mip++) {
        const RpTextureRegion region = {
            .mip = mip,
            .layer = range->layer,
            .layer_count = range->layer_count,
            .width = Mip_Extent(texture->desc.width, mip),
            .height = Mip_Extent(texture->desc.height, mip),
            .depth = Mip_Extent(texture->desc.depth, mip),
        };
        const Rows rows = Rows_OfRegion(texture, plane, &region);
        if (!Rows_Fill(runtime, &rows, plane->format, value, error)) {
            return false;
        }
    }
    return true;
}

bool Transfer_ClearColor(const Runtime *runtime, const Texture *texture,
                         const RpSubresources *range, RpColor color, RpError *error) {
    if (texture->format->aspects != RP_ASPECT_COLOR || Format_IsCompressed(texture->format)) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "a colour clear needs an uncompressed colour format, not %s",
                         texture->format->name);
    }
    RpSubresources resolved = *range;
    return Texture_ResolveSubresources(texture, &resolved, error) &&
           Plane_Clear(runtime, texture, &resolved, RP_ASPECT_COLOR, color, error);
}

bool Transfer_ClearDepthStencil(const Runtime *runtime, const Texture *texture,
                                const RpSubresources *range, float depth, uint32_t stencil,
                                RpError *error) {
    if (texture->format->aspects == RP_ASPECT_COLOR) {
        return Error_Set(error, RP_ERROR_INVALID, "format %s has no depth or stencil to clear",
                         texture->format->name);
    }
    RpSubresources resolved = *range;
    return Texture_ResolveSubresources(texture, &resolved, error) &&
           Plane_Clear(runtime, texture, &resolved, RP_ASPECT_DEPTH, (RpColor){.f32 = {depth}},
                       error) &&
           Plane_Clear(runtime, texture, &resolved, RP_ASPECT_STENCIL,
                       (RpColor){.u32 = {stencil & UINT8_MAX}}, error);
}

void TexelGrid_Clear(const TexelGrid *grid, RpRect rect, uint32_t layer, RpColor value) {
    if (!TexelGrid_Clip(grid, layer, &rect)) {
        return;
    }
    if (grid->format->aspects == RP_ASPECT_STENCIL) {
        value.u32[0] &= UINT8_MAX;
    }
    const Rows rows = Rows_OfGrid(grid, rect, layer);
    Rows_Fill(NULL, &rows, grid->format, value, NULL);
}
