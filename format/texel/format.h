// What each RpFormat is made of, and one texel or block of it as colours.
#ifndef FORMAT_TEXEL_FORMAT_H
#define FORMAT_TEXEL_FORMAT_H

#include "format/base/macros.h"

#include <reprise/resources.h>

enum {
    FORMAT_COUNT = RP_FORMAT_A4B4G4R4_UNORM + 1, // above every format's number; some are unused
    FORMAT_MAX_BYTES = 32,
    BLOCK_SIDE = 4,
    BLOCK_TEXELS = BLOCK_SIDE * BLOCK_SIDE,
};

// What the bits of a channel mean.
typedef enum Numeric {
    NUMERIC_UNORM,
    NUMERIC_SNORM,
    NUMERIC_USCALED,
    NUMERIC_SSCALED,
    NUMERIC_UINT,
    NUMERIC_SINT,
    NUMERIC_SRGB, // alpha is UNORM
    NUMERIC_FLOAT,
    NUMERIC_UFLOAT,
} Numeric;

typedef enum Packing {
    PACKING_PLAIN,           // each channel is a bit field of its own
    PACKING_SHARED_EXPONENT, // E5B9G9R9
    PACKING_PLANES,          // depth and stencil, which are only ever stored apart
    PACKING_BC1,
    PACKING_BC2,
    PACKING_BC3,
    PACKING_BC4,
    PACKING_BC5,
    PACKING_BC6H,
    PACKING_BC7,
} Packing;

// A bit field of the texel, taken as one little-endian number.
typedef struct FormatChannel {
    uint8_t shift;
    uint8_t bits; // 0: the format lacks this channel
} FormatChannel;

typedef struct FormatInfo {
    const char *name; // such as "rgba8_srgb"
    RpFormat format;
    Numeric numeric; // of depth, in a format with depth and stencil
    Packing packing;
    RpAspectFlags aspects;
    uint8_t bytes;      // of a texel or block; with PACKING_PLANES, of both planes together
    uint8_t block_side; // texels along each side of a block: 1 or BLOCK_SIDE
    uint8_t channel_count;
    FormatChannel channels[4]; // red, green, blue, alpha; depth or stencil alone is red
} FormatInfo;

// NULL for RP_FORMAT_NONE and for a number that is no format.
const FormatInfo *Format_Info(RpFormat format);

// Never NULL: "none" or "unknown" where there is no such format.
const char *Format_Name(RpFormat format);

// The format in which one aspect is stored and copied to buffers: D16_UNORM, X8_D24_UNORM (whose
// top byte is zero), D32_FLOAT, S8_UINT, or the colour format itself. An `aspect` of 0 stands for
// the format's only one. RP_FORMAT_NONE unless that names exactly one aspect that the format has.
RpFormat Format_OfAspect(RpFormat format, RpAspectFlags aspect);

// The UNORM format with the same bits as an sRGB one; any other format itself.
const FormatInfo *Format_WithoutSrgb(const FormatInfo *info);

static inline bool Format_IsInteger(const FormatInfo *info) {
    return info->numeric == NUMERIC_UINT || info->numeric == NUMERIC_SINT;
}

static inline bool Format_IsFloat(const FormatInfo *info) {
    return info->numeric == NUMERIC_FLOAT || info->numeric == NUMERIC_UFLOAT;
}

// Whether every channel is one byte that counts 255ths, in sRGB or not.
static inline bool Format_HasUnormBytes(const FormatInfo *info) {
    return (info->numeric == NUMERIC_UNORM || info->numeric == NUMERIC_SRGB) &&
           info->channels[0].bits == 8;
}

static inline bool Format_IsCompressed(const FormatInfo *info) {
    return info->block_side > 1;
}

// How many blocks cover this many texels of a row or column.
static inline uint32_t Format_Blocks(const FormatInfo *info, uint32_t texels) {
    return (uint32_t)Size_DivideUp(texels, info->block_side);
}

static inline uint64_t Format_RowBytes(const FormatInfo *info, uint32_t width) {
    return (uint64_t)Format_Blocks(info, width) * info->bytes;
}

// Tightly packed. Saturates.
static inline uint64_t Format_ImageBytes(const FormatInfo *info, uint32_t width, uint32_t height) {
    return Size_Multiply(Format_RowBytes(info, width), Format_Blocks(info, height));
}

// One texel as a shader reads it: sRGB becomes linear, missing channels are 0, 0, 0, 1, and 64-bit
// channels are narrowed. Compressed formats and PACKING_PLANES give zero.
RpColor Texel_Decode(const FormatInfo *info, const void *texel);

// The inverse, which writes `info->bytes` bytes. It clamps and rounds to nearest even; NaN becomes
// 0 in a normalised format; integers saturate. Compressed formats and PACKING_PLANES get zeros.
void Texel_Encode(const FormatInfo *info, RpColor color, void *texel);

// The texels of one block of a compressed format, row by row, as Texel_Decode would give them.
void Block_Decode(const FormatInfo *info, const void *block, RpColor texels[BLOCK_TEXELS]);

// The plain format that holds a compressed format's texels exactly, in 4 or 8 bytes each.
const FormatInfo *Block_ExpandedFormat(const FormatInfo *info);

// Writes BLOCK_TEXELS texels of that format, row by row.
void Block_Expand(const FormatInfo *info, const void *block, void *texels);

#endif
