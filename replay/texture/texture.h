// Textures in memory, the views through which shaders and render passes see them, and samplers.
#ifndef REPLAY_TEXTURE_TEXTURE_H
#define REPLAY_TEXTURE_TEXTURE_H

#include "format/base/error.h"
#include "format/texel/format.h"

enum {
    TEXTURE_MAX_SIDE = 32768,
    TEXTURE_MAX_MIPS = 16,
    TEXTURE_MAX_LAYERS = 4096,
    TEXTURE_MAX_SAMPLES = 16,
    TEXTURE_MAX_PLANES = 2,
    CUBE_FACES = 6,
    TEXTURE_SLACK_BYTES = 64, // readable bytes that follow the memory of a texture or texel buffer
};

// ---- Textures

// One mip of one plane: layers, then samples, then depth slices, then rows of blocks.
typedef struct TextureLevel {
    uint32_t offset; // from the texture's `data`
    uint32_t row_pitch;
    uint32_t slice_pitch; // also from one sample to the next
    uint32_t layer_pitch;
} TextureLevel;

typedef struct TexturePlane {
    RpAspectFlags aspect;
    const FormatInfo *format; // as Format_OfAspect gives it
    TextureLevel levels[TEXTURE_MAX_MIPS];
} TexturePlane;

// Planes, then mips, with no gaps unless a row pitch is given. Smaller than 4 GiB. Copyable.
typedef struct Texture {
    RpTextureDesc desc; // with every default applied, and without the name
    const FormatInfo *format;
    uint32_t plane_count;
    TexturePlane planes[TEXTURE_MAX_PLANES]; // depth comes before stencil
    uint64_t size;
    uint8_t *data; // the owner sets it: `size` bytes and TEXTURE_SLACK_BYTES. NULL in a dry run
} Texture;

// Validates the description and lays the texture out, with no memory. `row_pitch` is 0 for tight
// rows; otherwise the texture has one plane, mip, layer and sample.
bool Texture_Init(Texture *texture, const RpTextureDesc *desc, uint64_t row_pitch, RpError *error);

static inline uint32_t Mip_Extent(uint32_t extent, uint32_t mip) {
    return MAX(extent >> mip, 1U);
}

// `aspect` is one bit. NULL if the texture lacks it.
const TexturePlane *Texture_Plane(const Texture *texture, RpAspectFlags aspect);

// These replace each zero that stands for a default, and fail unless the result is in the texture.
// A region of a compressed texture covers whole blocks, or reaches the mip's edge.
bool Texture_ResolveSubresources(const Texture *texture, RpSubresources *range, RpError *error);
bool Texture_ResolveRegion(const Texture *texture, RpTextureRegion *region, RpError *error);

// Texture_ResolveRegion without the rule about blocks.
bool Texture_ResolveBox(const Texture *texture, RpTextureRegion *region, RpError *error);

// One range of `total` things, each a `unit`. A count of 0 becomes the rest.
bool Span_Resolve(uint32_t first, uint32_t *count, uint32_t total, const char *unit,
                  RpError *error);

// ---- Views

// One aspect of one mip of a view. The texel (x, y) of a layer and sample is at
// data + layer * layer_pitch + sample * sample_pitch + y * row_pitch + x * format->bytes.
typedef struct TexelGrid {
    uint8_t *data;
    const FormatInfo *format; // NULL if the view lacks the aspect
    uint32_t width;
    uint32_t height;
    uint32_t layers; // or depth slices
    uint32_t samples;
    size_t row_pitch;
    size_t layer_pitch;
    size_t sample_pitch;
} TexelGrid;

// The mips of a view, by field so that kernels look them up for many lanes at once.
typedef struct ViewLevels {
    uint32_t width[TEXTURE_MAX_MIPS];
    uint32_t height[TEXTURE_MAX_MIPS];
    uint32_t depth[TEXTURE_MAX_MIPS];  // slices of a 3D view, layers of any other
    uint32_t offset[TEXTURE_MAX_MIPS]; // from the view's `data` to its first layer
    uint32_t row_pitch[TEXTURE_MAX_MIPS];
    uint32_t layer_pitch[TEXTURE_MAX_MIPS];
} ViewLevels;

// A value that borrows the texture. With depth and stencil both, shaders see depth.
typedef struct TextureView {
    const Texture *texture;   // NULL for a texel buffer
    uint8_t *data;            // the texture's or the buffer's
    uint64_t size;            // of `data`
    const FormatInfo *format; // of the aspect that shaders see
    RpViewType type;          // never RP_VIEW_DEFAULT
    RpSubresources range;     // resolved. Of a 3D texture, always layer 0 alone
    uint32_t first_slice;     // in a 2D view of a 3D texture
    uint32_t samples;
    uint32_t sample_pitch;
    uint8_t swizzle[4]; // an RpSwizzle other than RP_SWIZZLE_IDENTITY
    uint8_t in_place;   // a bit for each channel that the format has and the swizzle leaves alone
    ViewLevels levels;
} TextureView;

// Ignores `desc->texture`. Takes some tens of nanoseconds and allocates nothing.
bool TextureView_Init(TextureView *view, const Texture *texture, const RpTextureView *desc,
                      RpError *error);

// A texel buffer: the whole texels in `size` bytes.
bool TextureView_InitBuffer(TextureView *view, uint8_t *data, uint64_t size, RpFormat format,
                            RpError *error);

// The view's first mip, as an attachment. `aspect` is one bit, and may be any that the texture has.
// A compressed view gives no grid.
TexelGrid TextureView_Grid(const TextureView *view, RpAspectFlags aspect);

// ---- Samplers

typedef struct Sampler {
    RpSamplerDesc desc; // without the name; LODs are finite, and `max_lod` always applies
} Sampler;

bool Sampler_Init(Sampler *sampler, const RpSamplerDesc *desc, RpError *error);

#endif
