// The table of formats.
#include "format/texel/format.h"

// clang-format off
#define FORMAT(id, text, kind, how, aspect, size, side, count, ...)                                \
    [RP_FORMAT_##id] = {text, RP_FORMAT_##id, NUMERIC_##kind, PACKING_##how, aspect, size, side,   \
                        count, {__VA_ARGS__}}
#define PLAIN(layout, text, kind, ...)                                                             \
    FORMAT(layout##_##kind, text, kind, PLAIN, RP_ASPECT_COLOR, __VA_ARGS__)
#define BLOCK(id, text, kind, how, size, count)                                                    \
    FORMAT(id, text, kind, how, RP_ASPECT_COLOR, size, BLOCK_SIDE, count, {0, 0})
#define DEPTH_STENCIL(id, text, kind, size, bits)                                                  \
    FORMAT(id, text, kind, PLANES, RP_ASPECT_DEPTH | RP_ASPECT_STENCIL, size, 1, 2, {0, bits})

// Bytes, block side, channel count and bit fields, for channels of n bits.
#define R(n)    (n) / 8,     1, 1, {0, n}
#define RG(n)   2 * (n) / 8, 1, 2, {0, n}, {n, n}
#define RGB(n)  3 * (n) / 8, 1, 3, {0, n}, {n, n}, {2 * (n), n}
#define BGR(n)  3 * (n) / 8, 1, 3, {2 * (n), n}, {n, n}, {0, n}
#define RGBA(n) 4 * (n) / 8, 1, 4, {0, n}, {n, n}, {2 * (n), n}, {3 * (n), n}
#define BGRA(n) 4 * (n) / 8, 1, 4, {2 * (n), n}, {n, n}, {0, n}, {3 * (n), n}

// The numeric classes that a layout comes in.
#define FIXED(layout, text, ...)                                                                   \
    PLAIN(layout, text "_unorm", UNORM, __VA_ARGS__),                                              \
    PLAIN(layout, text "_snorm", SNORM, __VA_ARGS__),                                              \
    PLAIN(layout, text "_uscaled", USCALED, __VA_ARGS__),                                          \
    PLAIN(layout, text "_sscaled", SSCALED, __VA_ARGS__),                                          \
    PLAIN(layout, text "_uint", UINT, __VA_ARGS__),                                                \
    PLAIN(layout, text "_sint", SINT, __VA_ARGS__)
#define BYTES(layout, text, ...)                                                                   \
    FIXED(layout, text, __VA_ARGS__), PLAIN(layout, text "_srgb", SRGB, __VA_ARGS__)
#define SHORTS(layout, text, ...)                                                                  \
    FIXED(layout, text, __VA_ARGS__), PLAIN(layout, text "_float", FLOAT, __VA_ARGS__)
#define WORDS(layout, text, ...)                                                                   \
    PLAIN(layout, text "_uint", UINT, __VA_ARGS__),                                                \
    PLAIN(layout, text "_sint", SINT, __VA_ARGS__),                                                \
    PLAIN(layout, text "_float", FLOAT, __VA_ARGS__)

static const FormatInfo formats[FORMAT_COUNT] = {
    PLAIN(R4G4,     "r4g4_unorm",     UNORM, 1, 1, 2, {4, 4}, {0, 4}),
    PLAIN(R4G4B4A4, "r4g4b4a4_unorm", UNORM, 2, 1, 4, {12, 4}, {8, 4}, {4, 4}, {0, 4}),
    PLAIN(B4G4R4A4, "b4g4r4a4_unorm", UNORM, 2, 1, 4, {4, 4}, {8, 4}, {12, 4}, {0, 4}),
    PLAIN(A4R4G4B4, "a4r4g4b4_unorm", UNORM, 2, 1, 4, {8, 4}, {4, 4}, {0, 4}, {12, 4}),
    PLAIN(A4B4G4R4, "a4b4g4r4_unorm", UNORM, 2, 1, 4, {0, 4}, {4, 4}, {8, 4}, {12, 4}),
    PLAIN(R5G6B5,   "r5g6b5_unorm",   UNORM, 2, 1, 3, {11, 5}, {5, 6}, {0, 5}),
    PLAIN(B5G6R5,   "b5g6r5_unorm",   UNORM, 2, 1, 3, {0, 5}, {5, 6}, {11, 5}),
    PLAIN(R5G5B5A1, "r5g5b5a1_unorm", UNORM, 2, 1, 4, {11, 5}, {6, 5}, {1, 5}, {0, 1}),
    PLAIN(B5G5R5A1, "b5g5r5a1_unorm", UNORM, 2, 1, 4, {1, 5}, {6, 5}, {11, 5}, {0, 1}),
    PLAIN(A1R5G5B5, "a1r5g5b5_unorm", UNORM, 2, 1, 4, {10, 5}, {5, 5}, {0, 5}, {15, 1}),

    BYTES(R8, "r8", R(8)),
    BYTES(RG8, "rg8", RG(8)),
    BYTES(RGB8, "rgb8", RGB(8)),
    BYTES(BGR8, "bgr8", BGR(8)),
    BYTES(RGBA8, "rgba8", RGBA(8)),
    BYTES(BGRA8, "bgra8", BGRA(8)),
    BYTES(A8B8G8R8, "a8b8g8r8", RGBA(8)),
    FIXED(A2R10G10B10, "a2r10g10b10", 4, 1, 4, {20, 10}, {10, 10}, {0, 10}, {30, 2}),
    FIXED(A2B10G10R10, "a2b10g10r10", 4, 1, 4, {0, 10}, {10, 10}, {20, 10}, {30, 2}),
    SHORTS(R16, "r16", R(16)),
    SHORTS(RG16, "rg16", RG(16)),
    SHORTS(RGB16, "rgb16", RGB(16)),
    SHORTS(RGBA16, "rgba16", RGBA(16)),
    WORDS(R32, "r32", R(32)),
    WORDS(RG32, "rg32", RG(32)),
    WORDS(RGB32, "rgb32", RGB(32)),
    WORDS(RGBA32, "rgba32", RGBA(32)),
    WORDS(R64, "r64", R(64)),
    WORDS(RG64, "rg64", RG(64)),
    WORDS(RGB64, "rgb64", RGB(64)),
    WORDS(RGBA64, "rgba64", RGBA(64)),

    PLAIN(B10G11R11, "b10g11r11_ufloat", UFLOAT, 4, 1, 3, {0, 11}, {11, 11}, {22, 10}),
    FORMAT(E5B9G9R9_UFLOAT, "e5b9g9r9_ufloat", UFLOAT, SHARED_EXPONENT, RP_ASPECT_COLOR, 4, 1, 3,
           {0, 9}, {9, 9}, {18, 9}),

    FORMAT(D16_UNORM,    "d16_unorm",    UNORM, PLAIN, RP_ASPECT_DEPTH,   2, 1, 1, {0, 16}),
    FORMAT(X8_D24_UNORM, "x8_d24_unorm", UNORM, PLAIN, RP_ASPECT_DEPTH,   4, 1, 1, {0, 24}),
    FORMAT(D32_FLOAT,    "d32_float",    FLOAT, PLAIN, RP_ASPECT_DEPTH,   4, 1, 1, {0, 32}),
    FORMAT(S8_UINT,      "s8_uint",      UINT,  PLAIN, RP_ASPECT_STENCIL, 1, 1, 1, {0, 8}),
    DEPTH_STENCIL(D16_UNORM_S8_UINT, "d16_unorm_s8_uint", UNORM, 3, 16),
    DEPTH_STENCIL(D24_UNORM_S8_UINT, "d24_unorm_s8_uint", UNORM, 5, 24),
    DEPTH_STENCIL(D32_FLOAT_S8_UINT, "d32_float_s8_uint", FLOAT, 5, 32),

    BLOCK(BC1_RGB_UNORM,  "bc1_rgb_unorm",  UNORM,  BC1,  8,  3),
    BLOCK(BC1_RGB_SRGB,   "bc1_rgb_srgb",   SRGB,   BC1,  8,  3),
    BLOCK(BC1_RGBA_UNORM, "bc1_rgba_unorm", UNORM,  BC1,  8,  4),
    BLOCK(BC1_RGBA_SRGB,  "bc1_rgba_srgb",  SRGB,   BC1,  8,  4),
    BLOCK(BC2_UNORM,      "bc2_unorm",      UNORM,  BC2,  16, 4),
    BLOCK(BC2_SRGB,       "bc2_srgb",       SRGB,   BC2,  16, 4),
    BLOCK(BC3_UNORM,      "bc3_unorm",      UNORM,  BC3,  16, 4),
    BLOCK(BC3_SRGB,       "bc3_srgb",       SRGB,   BC3,  16, 4),
    BLOCK(BC4_UNORM,      "bc4_unorm",      UNORM,  BC4,  8,  1),
    BLOCK(BC4_SNORM,      "bc4_snorm",      SNORM,  BC4,  8,  1),
    BLOCK(BC5_UNORM,      "bc5_unorm",      UNORM,  BC5,  16, 2),
    BLOCK(BC5_SNORM,      "bc5_snorm",      SNORM,  BC5,  16, 2),
    BLOCK(BC6H_UFLOAT,    "bc6h_ufloat",    UFLOAT, BC6H, 16, 3),
    BLOCK(BC6H_FLOAT,     "bc6h_float",     FLOAT,  BC6H, 16, 3),
    BLOCK(BC7_UNORM,      "bc7_unorm",      UNORM,  BC7,  16, 4),
    BLOCK(BC7_SRGB,       "bc7_srgb",       SRGB,   BC7,  16, 4),
};
// clang-format on

const FormatInfo *Format_Info(RpFormat format) {
    return (uint32_t)format < FORMAT_COUNT && formats[format].name ? &formats[format] : NULL;
}

const char *Format_Name(RpFormat format) {
    const FormatInfo *info = Format_Info(format);
    if (info) {
        return info->name;
    }
    return format == RP_FORMAT_NONE ? "none" : "unknown";
}

RpFormat Format_OfAspect(RpFormat format, RpAspectFlags aspect) {
    const FormatInfo *info = Format_Info(format);
    if (!info) {
        return RP_FORMAT_NONE;
    }
    if (info->packing != PACKING_PLANES) {
        return aspect == 0 || aspect == info->aspects ? format : RP_FORMAT_NONE;
    }
    if (aspect != RP_ASPECT_DEPTH) {
        return aspect == RP_ASPECT_STENCIL ? RP_FORMAT_S8_UINT : RP_FORMAT_NONE;
    }
    switch (format) {
    case RP_FORMAT_D16_UNORM_S8_UINT:
        return RP_FORMAT_D16_UNORM;
    case RP_FORMAT_D24_UNORM_S8_UINT:
        return RP_FORMAT_X8_D24_UNORM;
    default:
        return RP_FORMAT_D32_FLOAT;
    }
}

const FormatInfo *Format_WithoutSrgb(const FormatInfo *info) {
    if (info->numeric != NUMERIC_SRGB) {
        return info;
    }
    // Each sRGB format closes the run of numbers that its UNORM twin opens.
    while (info->numeric != NUMERIC_UNORM) {
        info--;
    }
    return info;
}
