// Rows of bytes in a resource: the one shape in which buffers and textures are compared.
#ifndef DIFF_COMPARE_REGION_H
#define DIFF_COMPARE_REGION_H

#include "diff/report/cause.h"
#include "format/image/image.h"
#include "replay/executor/access.h"

#include <string.h>

enum { BUFFER_UNIT = 4 }; // a buffer's elements are words

typedef struct Region {
    const Resource *resource;
    uint64_t offset; // in the resource
    uint64_t row_bytes;
    uint64_t pitch;
    uint64_t rows;
    uint32_t unit; // the bytes of a texel, a block or a word

    const FormatInfo *format; // NULL for plain bytes, which have none of the rest
    uint32_t width;           // in texels
    uint32_t slice_rows;      // samples, depth slices and layers follow each other as further rows
    RpAspectFlags aspect;
    uint32_t mip;
    uint32_t layer;
    uint32_t x;
    uint32_t y;
} Region;

typedef ARRAY(Region) Regions;

typedef enum RegionCut {
    CUT_WHOLE,  // one region for each aspect and mip, whatever box the access has
    CUT_BOXED,  // the same, or one for each slice of a box
    CUT_SLICES, // always one for each slice
} RegionCut;

// Appends what an access covers. False when memory runs out.
bool Regions_Add(Regions *regions, const Access *access, RegionCut cut);

// An access to all of a resource.
Access Resource_WholeAccess(const Resource *resource);

Region Region_OfBytes(const Resource *resource, uint64_t offset, uint64_t size);

// The rows of an image that a buffer holds. A `pitch` of 0 is tight.
Region Region_OfImage(const Resource *buffer, uint64_t offset, const FormatInfo *format,
                      uint32_t width, uint32_t height, uint64_t pitch);

static inline uint8_t *Region_Row(const Region *region, uint64_t row) {
    return region->resource->data + region->offset + row * region->pitch;
}

// Where a row starts in the memory that the resource may share with others.
static inline uint64_t Region_Address(const Region *region, uint64_t row) {
    return region->resource->storage_offset + region->offset + row * region->pitch;
}

// From the first byte to the last, with the gaps between rows.
static inline uint64_t Region_Extent(const Region *region) {
    return region->rows > 0 ? (region->rows - 1) * region->pitch + region->row_bytes : 0;
}

static inline uint64_t Region_Size(const Region *region) {
    return region->rows * region->row_bytes;
}

static inline bool Region_IsTight(const Region *region) {
    return region->rows <= 1 || region->pitch == region->row_bytes;
}

static inline bool Region_HasShapeOf(const Region *region, const Region *other) {
    return region->row_bytes == other->row_bytes && region->rows == other->rows &&
           region->unit == other->unit;
}

// For a region with a format.
Image Region_Image(const Region *region);

// `(12, 7)`, with the mip and layer where they matter.
ShortText Region_DescribePlace(const Region *region, uint64_t row, uint64_t byte);

// Appends the stored value of one element: `(255, 128, 0, 255)`, `0.5` or `0x0000002a`.
void Element_Print(const FormatInfo *format, const uint8_t *data, size_t size, Bytes *out);

// The offset of the first byte from `from` on that differs, or `size`.
uint64_t Bytes_Mismatch(const uint8_t *a, const uint8_t *b, uint64_t from, uint64_t size);

// The same on all cores, each of which reads what it has just painted.
uint64_t Bytes_MismatchOn(Pool *pool, const uint8_t *a, const uint8_t *b, uint64_t from,
                          uint64_t size);

static inline bool Element_Equals(const uint8_t *a, const uint8_t *b, size_t size) {
    return size == sizeof(uint32_t) ? memcmp(a, b, sizeof(uint32_t)) == 0 : memcmp(a, b, size) == 0;
}

// As Bytes_Mismatch, for the start of an element of `unit` bytes. `from` is the start of one.
static inline uint64_t Bytes_MismatchElement(const uint8_t *a, const uint8_t *b, uint64_t from,
                                             uint64_t size, uint32_t unit) {
    if (size - from >= unit && !Element_Equals(a + from, b + from, unit)) {
        return from;
    }
    const uint64_t at = Bytes_Mismatch(a, b, from, size);
    return at < size ? at - at % unit : size;
}

#endif
