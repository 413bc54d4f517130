#include "inspect/contents/origin.h"

#include "replay/texture/transfer.h"

static const Texture *Access_Texture(const Access *access) {
    return &((const TextureObject *)access->resource)->texture;
}

static RpRect Access_Rect(const Access *access) {
    const RpTextureDesc *desc = &Access_Texture(access)->desc;
    const RpTextureRegion *box = &access->box;
    return (RpRect){(int32_t)box->x, (int32_t)box->y,
                    OR_DEFAULT(box->width, Mip_Extent(desc->width, access->subresources.mip)),
                    OR_DEFAULT(box->height, Mip_Extent(desc->height, access->subresources.mip))};
}

// Maps the centre of a texel from one extent to another.
static uint32_t Texel_Scale(uint32_t texel, uint32_t extent, uint32_t new_extent, bool flips) {
    const uint32_t scaled = (uint32_t)((2ULL * texel + 1) * new_extent / (2ULL * extent));
    return flips ? new_extent - 1 - scaled : scaled;
}

// Moves `origin` from the region's corner to the texel that lands on a byte of the buffer.
static bool BufferCopy_FindOrigin(RpBufferTextureCopy copy, const Texture *texture, uint64_t offset,
                                  TexelPlace *origin) {
    uint64_t span;
    if (!Transfer_ResolveBufferCopy(texture, &copy, &span, &(RpError){0}) || copy.row_pitch == 0 ||
        copy.slice_pitch == 0) {
        return false;
    }
    const uint64_t within = (offset - copy.offset) % copy.slice_pitch;
    const uint64_t x =
        within % copy.row_pitch / Texture_Plane(texture, copy.region.aspects)->format->bytes;
    const uint64_t y = within / copy.row_pitch;
    origin->x += (uint32_t)x;
    origin->y += (uint32_t)y;
    origin->layer += (uint32_t)((offset - copy.offset) / copy.slice_pitch);
    return x < copy.region.width && y < copy.region.height;
}

bool Copy_FindOrigin(const RpCommand *command, const Access *from, const Access *to,
                     TexelPlace place, TexelPlace *origin) {
    if (from->resource->object.kind != OBJECT_TEXTURE ||
        Access_Texture(from)->desc.type == RP_TEXTURE_3D ||
        Format_IsCompressed(Access_Texture(from)->format)) {
        return false;
    }
    const RpRect source = Access_Rect(from);
    *origin = (TexelPlace){(uint32_t)source.x, (uint32_t)source.y, from->subresources.mip,
                           from->subresources.layer};
    if (command->opcode == RP_OP_COPY_TEXTURE_TO_BUFFER) {
        return BufferCopy_FindOrigin(COMMAND_AS(CopyTextureToBuffer, command)->regions[to->slot],
                                     Access_Texture(from), place.offset, origin);
    }
    const RpTextureBlit blit = command->opcode == RP_OP_BLIT_TEXTURE
                                   ? COMMAND_AS(BlitTexture, command)->regions[to->slot]
                                   : (RpTextureBlit){.flip_x = false};
    const RpRect target = Access_Rect(to);
    origin->x += Texel_Scale(place.x - (uint32_t)target.x, target.width, source.width, blit.flip_x);
    origin->y +=
        Texel_Scale(place.y - (uint32_t)target.y, target.height, source.height, blit.flip_y);
    origin->layer += place.layer - to->subresources.layer - to->box.z;
    return true;
}
