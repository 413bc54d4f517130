// Cuts accesses into regions, and puts their elements into words.
#include "diff/compare/region.h"

#include "replay/runtime/spread.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

Region Region_OfBytes(const Resource *resource, uint64_t offset, uint64_t size) {
    return (Region){resource, offset, size, size, 1, BUFFER_UNIT};
}

Region Region_OfImage(const Resource *buffer, uint64_t offset, const FormatInfo *format,
                      uint32_t width, uint32_t height, uint64_t pitch) {
    const uint64_t row_bytes = Format_RowBytes(format, width);
    const uint32_t rows = Format_Blocks(format, height);
    return (Region){buffer, offset, row_bytes, OR_DEFAULT(pitch, row_bytes), rows, format->bytes,
                    format, width,  rows};
}

static bool Regions_AddLevel(Regions *regions, const Access *access, const TexturePlane *plane,
                             uint32_t mip, RegionCut cut) {
    const RpTextureDesc *desc = &((const TextureObject *)access->resource)->texture.desc;
    const TextureLevel *level = &plane->levels[mip];
    const uint32_t depth = Mip_Extent(desc->depth, mip);
    const bool boxed = cut != CUT_WHOLE && access->box.width > 0;
    const RpTextureRegion box = boxed ? access->box
                                      : (RpTextureRegion){.width = Mip_Extent(desc->width, mip),
                                                          .height = Mip_Extent(desc->height, mip),
                                                          .depth = depth};
    const RpSubresources *range = &access->subresources;
    const uint32_t side = plane->format->block_side;
    Region region = Region_OfImage(access->resource,
                                   level->offset + (uint64_t)range->layer * level->layer_pitch +
                                       (uint64_t)(box.y / side) * level->row_pitch +
                                       (uint64_t)(box.x / side) * plane->format->bytes,
                                   plane->format, box.width, box.height, level->row_pitch);
    region.aspect = plane->aspect;
    region.mip = mip;
    region.layer = range->layer;
    region.x = box.x;
    region.y = box.y;
    if (!boxed && cut != CUT_SLICES) {
        region.rows *= (uint64_t)range->layer_count * desc->samples * depth;
        return ARRAY_PUSH(regions, region);
    }
    for (uint32_t layer = 0; layer < range->layer_count; layer++) {
        for (uint32_t i = 0; i < desc->samples * box.depth; i++) {
            const uint64_t slice = i / box.depth * depth + box.z + i % box.depth;
            Region one = region;
            one.offset += (uint64_t)layer * level->layer_pitch + slice * level->slice_pitch;
            one.layer += layer;
            if (!ARRAY_PUSH(regions, one)) {
                return false;
            }
        }
    }
    return true;
}

bool Regions_Add(Regions *regions, const Access *access, RegionCut cut) {
    if (access->resource->object.kind == OBJECT_BUFFER) {
        return ARRAY_PUSH(regions, Region_OfBytes(access->resource, access->offset, access->size));
    }
    const Texture *texture = &((const TextureObject *)access->resource)->texture;
    const RpSubresources *range = &access->subresources;
    for (uint32_t p = 0; p < texture->plane_count; p++) {
        for (uint32_t i = 0; i < range->mip_count && range->aspects & texture->planes[p].aspect;
             i++) {
            if (!Regions_AddLevel(regions, access, &texture->planes[p], range->mip + i, cut)) {
                return false;
            }
        }
    }
    return true;
}

Access Resource_WholeAccess(const Resource *resource) {
    Access access = {.resource = (Resource *)resource, .size = resource->size};
    if (resource->object.kind == OBJECT_TEXTURE) {
        const Texture *texture = &((const TextureObject *)resource)->texture;
        access.subresources = (RpSubresources){texture->format->aspects, 0, texture->desc.mips, 0,
                                               texture->desc.layers};
    }
    return access;
}

Image Region_Image(const Region *region) {
    return (Image){region->format->format,
                   region->width,
                   (uint32_t)region->rows * region->format->block_side,
                   {Region_Row(region, 0), Region_Extent(region)},
                   region->pitch};
}

ShortText Region_DescribePlace(const Region *region, uint64_t row, uint64_t byte) {
    const uint32_t side = region->format->block_side;
    const uint32_t x = region->x + (uint32_t)(byte / region->unit) * side;
    const uint32_t y = region->y + (uint32_t)(row % region->slice_rows) * side;
    uint32_t slice = (uint32_t)(row / region->slice_rows);
    const char *slice_name = "layer";
    if (region->resource->object.kind == OBJECT_TEXTURE) {
        const RpTextureDesc *desc = &((const TextureObject *)region->resource)->texture.desc;
        slice = slice / desc->samples + region->layer;
        slice_name = desc->type == RP_TEXTURE_3D ? "slice" : slice_name;
    }
    ShortText place;
    int used = snprintf(place.text, sizeof place.text, "(%u, %u)", x, y);
    if (region->mip > 0) {
        used += snprintf(place.text + used, sizeof place.text - (size_t)used, " of mip %u",
                         region->mip);
    }
    if (slice > 0) {
        snprintf(place.text + used, sizeof place.text - (size_t)used, " of %s %u", slice_name,
                 slice);
    }
    return place;
}

void Element_Print(const FormatInfo *format, const uint8_t *data, size_t size, Bytes *out) {
    if (!format || Format_IsCompressed(format) || size < format->bytes) {
        Bytes_AppendString(out, "0x");
        for (size_t i = size; i-- > 0;) {
            Bytes_Format(out, "%02x", data[i]);
        }
        return;
    }
    RpColor color;
    Image_ReadRow(&(Image){format->format, 1, 1, {data, size}}, 0, 0, 1, &color);
    const bool unit_bytes = Format_HasUnormBytes(format);
    for (uint32_t i = 0; i < format->channel_count; i++) {
        Bytes_AppendString(out, format->channel_count == 1 ? "" : i == 0 ? "(" : ", ");
        if (unit_bytes) {
            Bytes_Format(out, "%u", (uint32_t)lrintf(color.f32[i] * 255));
        } else if (format->numeric == NUMERIC_UINT) {
            Bytes_Format(out, "%u", color.u32[i]);
        } else if (format->numeric == NUMERIC_SINT) {
            Bytes_Format(out, "%d", color.i32[i]);
        } else {
            Bytes_AppendString(out, Text_Float(color.f32[i]).text);
        }
    }
    Bytes_AppendString(out, format->channel_count == 1 ? "" : ")");
}

uint64_t Bytes_Mismatch(const uint8_t *a, const uint8_t *b, uint64_t from, uint64_t size) {
    enum { NEAR = 32, BLOCK = 1024 };
    // Differences come in crowds, so the next is usually near. If not, memcmp skips ahead.
    for (uint64_t near_end = from + NEAR; size - from >= sizeof(uint64_t);
         from += sizeof(uint64_t)) {
        if (from == near_end) {
            while (size - from >= BLOCK + sizeof(uint64_t) &&
                   memcmp(a + from, b + from, BLOCK) == 0) {
                from += BLOCK;
            }
        }
        uint64_t word_a;
        uint64_t word_b;
        memcpy(&word_a, a + from, sizeof word_a);
        memcpy(&word_b, b + from, sizeof word_b);
        if (word_a != word_b) {
            return from + (uint64_t)__builtin_ctzll(word_a ^ word_b) / 8;
        }
    }
    while (from < size && a[from] == b[from]) {
        from++;
    }
    return from;
}

enum { SEARCH_BLOCK_BYTES = 1 << 16 };

typedef struct Search {
    const uint8_t *a;
    const uint8_t *b;
    uint64_t from;
    _Atomic uint64_t found; // the lowest mismatch so far, or the end
} Search;

static void Search_Block(void *context, uint32_t index, uint32_t thread) {
    Search *search = context;
    (void)thread;
    uint64_t found = search->found;
    const uint64_t begin = MIN(search->from + (uint64_t)index * SEARCH_BLOCK_BYTES, found);
    const uint64_t end = MIN(begin + SEARCH_BLOCK_BYTES, found);
    const uint64_t at = Bytes_Mismatch(search->a, search->b, begin, end);
    while (at < end && at < found && !atomic_compare_exchange_weak(&search->found, &found, at)) {
    }
}

uint64_t Bytes_MismatchOn(Pool *pool, const uint8_t *a, const uint8_t *b, uint64_t from,
                          uint64_t size) {
    Search search = {a, b, from, size};
    Pool_Spread(pool, (uint32_t)Size_DivideUp(size - from, SEARCH_BLOCK_BYTES), Search_Block,
                &search);
    return search.found;
}
