// Finds the texels that a question is about.
#include "inspect/contents/contents.h"

#include <inttypes.h>

static bool Index_Check(uint32_t index, uint32_t count, const char *noun, const Resource *resource,
                        RpError *error) {
    return index < count ||
           Error_Set(error, RP_ERROR_OUT_OF_BOUNDS, "%s has no %s %u: its last is %u",
                     Object_Describe(&resource->object).text, noun, index, count - 1);
}

static bool Contents_OpenTexture(Contents *contents, const Target *target, uint32_t sample,
                                 RpError *error) {
    const Resource *resource = contents->resource;
    const Texture *texture = &((const TextureObject *)resource)->texture;
    const RpTextureDesc *desc = &texture->desc;
    const TexturePlane *plane =
        target->aspect != 0 ? Texture_Plane(texture, target->aspect) : &texture->planes[0];
    if (!plane) {
        return Error_Set(
            error, RP_ERROR_INVALID, "%s is %s, which has no %s",
            Object_Describe(&resource->object).text, texture->format->name,
            Type_ValueName(&type_RpAspectFlags, (uint32_t)__builtin_ctz(target->aspect)));
    }
    const bool volume = desc->type == RP_TEXTURE_3D;
    if (!Index_Check(target->mip, desc->mips, "mip", resource, error) ||
        !Index_Check(target->layer, volume ? Mip_Extent(desc->depth, target->mip) : desc->layers,
                     volume ? "slice" : "layer", resource, error) ||
        !Index_Check(sample, desc->samples, "sample", resource, error)) {
        return false;
    }
    const TextureLevel *level = &plane->levels[target->mip];
    const uint64_t start =
        level->offset + (uint64_t)sample * level->slice_pitch +
        (uint64_t)target->layer * (volume ? level->slice_pitch : level->layer_pitch);
    contents->aspect = plane->aspect;
    contents->is_picture = contents->is_typed = true;
    contents->image = (Image){plane->format->format,
                              Mip_Extent(desc->width, target->mip),
                              Mip_Extent(desc->height, target->mip),
                              {texture->data + start, texture->size - start},
                              level->row_pitch};
    return true;
}

// Fills in the height, or a single row's width, from how many bytes there are.
static bool Contents_FitRows(Contents *contents, RpError *error) {
    Image *image = &contents->image;
    const FormatInfo *format = Format_Info(image->format);
    const uint64_t size = contents->bytes.size;
    if (image->width == 0) {
        const uint64_t blocks = image->row_pitch != 0 ? 1 : MAX(size / format->bytes, 1);
        image->width = (uint32_t)MIN(blocks * format->block_side, UINT32_MAX - BLOCK_SIDE);
    }
    const uint64_t row = Format_RowBytes(format, image->width);
    image->row_pitch = OR_DEFAULT(image->row_pitch, row);
    if (size < row || image->row_pitch < row) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "%u of %s take %" PRIu64 " bytes, and the %s has %" PRIu64, image->width,
                         format->name, row, size < row ? "range" : "stride",
                         size < row ? size : image->row_pitch);
    }
    const uint64_t rows = ((size - row) / image->row_pitch + 1) * format->block_side;
    image->height = (uint32_t)MIN(rows, OR_DEFAULT(image->height, UINT32_MAX - BLOCK_SIDE));
    return Image_Validate(image, error);
}

// A buffer that is read back as an image is that image, unless the question lays it out itself.
static bool Contents_OpenBuffer(Contents *contents, const RpReadbackRegion *readback,
                                const Question *question, RpError *error) {
    const Resource *resource = contents->resource;
    const bool as_read = readback->format != RP_FORMAT_NONE && question->format == RP_FORMAT_NONE &&
                         question->offset == 0 && question->size == 0 && question->width == 0 &&
                         question->stride == 0;
    contents->offset = as_read ? readback->range.offset : question->offset;
    if (contents->offset >= resource->size ||
        !Range_Fits(contents->offset, question->size, resource->size)) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS, "%s has only %s bytes",
                         Object_Describe(&resource->object).text, Text_Count(resource->size).text);
    }
    const uint64_t size = OR_DEFAULT(question->size, resource->size - contents->offset);
    const RpFormat guess = size < sizeof(float) ? RP_FORMAT_R8_UINT : RP_FORMAT_R32_FLOAT;
    contents->bytes = (RpBytes){resource->data + contents->offset, size};
    contents->image = as_read ? (Image){readback->format, readback->width, readback->height,
                                        contents->bytes, readback->row_pitch}
                              : (Image){OR_DEFAULT(question->format, guess), question->width, 0,
                                        contents->bytes, question->stride};
    contents->aspect = Format_Info(contents->image.format)->aspects;
    contents->is_picture = contents->image.width != 0;
    contents->is_typed = as_read || question->format != RP_FORMAT_NONE;
    return Contents_FitRows(contents, error);
}

bool Contents_Open(Contents *contents, const Resource *resource, const Target *target,
                   const Question *question, RpError *error) {
    *contents = (Contents){resource};
    return resource->object.kind == OBJECT_TEXTURE
               ? Contents_OpenTexture(contents, target, question->sample, error)
               : Contents_OpenBuffer(contents, &target->readback, question, error);
}

bool Image_Crop(const Image *image, RpRect *region, Image *part, RpError *error) {
    const FormatInfo *format = Format_Info(image->format);
    const uint32_t x = (uint32_t)region->x;
    const uint32_t y = (uint32_t)region->y;
    if (x >= image->width || y >= image->height) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "%u,%u is outside the image, which is %ux%u", x, y, image->width,
                         image->height);
    }
    const uint32_t right = x + MIN(OR_DEFAULT(region->width, UINT32_MAX), image->width - x);
    const uint32_t bottom = y + MIN(OR_DEFAULT(region->height, UINT32_MAX), image->height - y);
    const uint32_t left = x - x % format->block_side;
    const uint32_t top = y - y % format->block_side;
    const uint64_t pitch = OR_DEFAULT(image->row_pitch, Format_RowBytes(format, image->width));
    const uint64_t start = top / format->block_side * pitch + Format_RowBytes(format, left);
    *region = (RpRect){(int32_t)left, (int32_t)top, right - left, bottom - top};
    *part = (Image){image->format,
                    region->width,
                    region->height,
                    {(const uint8_t *)image->texels.data + start, image->texels.size - start},
                    pitch};
    return true;
}
