// Handles, and the descriptions of buffers, textures, samplers and query pools.
// In every description a zero field takes the default that its comment gives.
#ifndef REPRISE_RESOURCES_H
#define REPRISE_RESOURCES_H

#include <reprise/base.h>
#include <reprise/formats.h>

// Objects of all kinds share one sequence of ids, which starts at 1 and never repeats. An id of 0
// means no object.
// clang-format off
typedef struct RpObject { uint32_t id; } RpObject; // any of the kinds below
typedef struct RpQueue { uint32_t id; } RpQueue;
typedef struct RpHeap { uint32_t id; } RpHeap;
typedef struct RpBuffer { uint32_t id; } RpBuffer;
typedef struct RpTexture { uint32_t id; } RpTexture;
typedef struct RpSampler { uint32_t id; } RpSampler;
typedef struct RpShaderView { uint32_t id; } RpShaderView;
typedef struct RpPipeline { uint32_t id; } RpPipeline;
typedef struct RpCommandList { uint32_t id; } RpCommandList;
typedef struct RpQueryPool { uint32_t id; } RpQueryPool;
typedef struct RpFence { uint32_t id; } RpFence;
typedef struct RpEvent { uint32_t id; } RpEvent;
typedef struct RpSurface { uint32_t id; } RpSurface;
// clang-format on

// What a subresource or a buffer is ready for. Depth and stencil have a state each.
typedef enum RpState {
    RP_STATE_UNDEFINED = 0, // a texture allows no use; a buffer is untracked and allows any
    RP_STATE_GENERAL = 1,   // allows any use
    RP_STATE_RENDER_TARGET = 2,
    RP_STATE_DEPTH_WRITE = 3,
    RP_STATE_DEPTH_READ = 4, // allows sampling too
    RP_STATE_SHADER_RESOURCE = 5,
    RP_STATE_UNORDERED_ACCESS = 6,
    RP_STATE_COPY_SOURCE = 7, // also for blits and resolves
    RP_STATE_COPY_DEST = 8,   // also for blits, resolves, clears and fills
    RP_STATE_PRESENT = 9,
    RP_STATE_VERTEX_BUFFER = 10,
    RP_STATE_INDEX_BUFFER = 11,
    RP_STATE_CONSTANT_BUFFER = 12,
    RP_STATE_INDIRECT_ARGUMENT = 13,
    RP_STATE_HOST = 14, // the host fills or reads it
} RpState;

// What the program says a resource is for. Tools show it; the executor does not restrict by it.
typedef enum RpUsageBits {
    RP_USAGE_COPY_SOURCE = 1U << 0,
    RP_USAGE_COPY_DEST = 1U << 1,
    RP_USAGE_SAMPLED = 1U << 2,
    RP_USAGE_STORAGE = 1U << 3,
    RP_USAGE_RENDER_TARGET = 1U << 4,
    RP_USAGE_DEPTH_STENCIL = 1U << 5,
    RP_USAGE_INPUT_ATTACHMENT = 1U << 6,
    RP_USAGE_PRESENT = 1U << 7,
    RP_USAGE_CONSTANT = 1U << 8,
    RP_USAGE_VERTEX = 1U << 9,
    RP_USAGE_INDEX = 1U << 10,
    RP_USAGE_INDIRECT = 1U << 11,
    RP_USAGE_STREAM_OUTPUT = 1U << 12,
    RP_USAGE_CONDITION = 1U << 13,
    RP_USAGE_DEVICE_ADDRESS = 1U << 14,
} RpUsageBits;
typedef uint32_t RpUsageFlags;

typedef struct RpBufferDesc {
    const char *name;
    uint64_t size;
    RpUsageFlags usage;
    RpState state; // at creation
} RpBufferDesc;

typedef struct RpBufferRange {
    RpBuffer buffer;
    uint64_t offset;
    uint64_t size; // 0: to the end
} RpBufferRange;

typedef enum RpTextureType {
    RP_TEXTURE_2D = 0, // cubes are 2D textures with six layers each
    RP_TEXTURE_1D = 1,
    RP_TEXTURE_3D = 2,
} RpTextureType;

typedef struct RpTextureDesc {
    const char *name;
    RpTextureType type;
    RpFormat format;
    uint32_t width;
    uint32_t height;  // 0: 1
    uint32_t depth;   // 0: 1
    uint32_t mips;    // 0: 1
    uint32_t layers;  // 0: 1
    uint32_t samples; // 0: 1
    RpUsageFlags usage;
    RpState state; // at creation
} RpTextureDesc;

typedef enum RpAspectBits {
    RP_ASPECT_COLOR = 1U << 0,
    RP_ASPECT_DEPTH = 1U << 1,
    RP_ASPECT_STENCIL = 1U << 2,
} RpAspectBits;
typedef uint32_t RpAspectFlags;

// Whole mips and layers. All zero is the whole texture.
typedef struct RpSubresources {
    RpAspectFlags aspects; // 0: all that the format has
    uint32_t mip;
    uint32_t mip_count; // 0: the rest
    uint32_t layer;
    uint32_t layer_count; // 0: the rest
} RpSubresources;

// A box of texels in one mip. All zero is the whole of mip 0.
typedef struct RpTextureRegion {
    RpAspectFlags aspects; // 0: all that the format has
    uint32_t mip;
    uint32_t layer;
    uint32_t layer_count; // 0: the rest
    uint32_t x;
    uint32_t y;
    uint32_t z;
    uint32_t width;  // 0: the rest
    uint32_t height; // 0: the rest
    uint32_t depth;  // 0: the rest
} RpTextureRegion;

typedef enum RpViewType {
    RP_VIEW_DEFAULT = 0, // the texture's own type; an array if the range has several layers
    RP_VIEW_1D = 1,
    RP_VIEW_2D = 2,
    RP_VIEW_3D = 3,
    RP_VIEW_CUBE = 4,
    RP_VIEW_1D_ARRAY = 5,
    RP_VIEW_2D_ARRAY = 6,
    RP_VIEW_CUBE_ARRAY = 7,
} RpViewType;

typedef enum RpSwizzle {
    RP_SWIZZLE_IDENTITY = 0,
    RP_SWIZZLE_ZERO = 1,
    RP_SWIZZLE_ONE = 2,
    RP_SWIZZLE_R = 3,
    RP_SWIZZLE_G = 4,
    RP_SWIZZLE_B = 5,
    RP_SWIZZLE_A = 6,
} RpSwizzle;

// A way to look at a texture. It is a value, with no lifetime of its own. In a 2D or 2D array view
// of a 3D texture, the layers are depth slices.
typedef struct RpTextureView {
    RpTexture texture;
    RpViewType type;
    RpFormat format; // 0: the texture's
    RpSubresources range;
    RpSwizzle swizzle[4];
} RpTextureView;

// Four channels, as the format reads them: floats for normalised and float formats.
typedef union RpColor {
    float f32[4];
    uint32_t u32[4];
    int32_t i32[4];
} RpColor;

typedef enum RpCompare {
    RP_COMPARE_NEVER = 0,
    RP_COMPARE_LESS = 1,
    RP_COMPARE_EQUAL = 2,
    RP_COMPARE_LESS_EQUAL = 3,
    RP_COMPARE_GREATER = 4,
    RP_COMPARE_NOT_EQUAL = 5,
    RP_COMPARE_GREATER_EQUAL = 6,
    RP_COMPARE_ALWAYS = 7,
} RpCompare;

typedef enum RpFilter {
    RP_FILTER_NEAREST = 0,
    RP_FILTER_LINEAR = 1,
} RpFilter;

typedef enum RpAddressMode {
    RP_ADDRESS_REPEAT = 0,
    RP_ADDRESS_MIRROR = 1,
    RP_ADDRESS_CLAMP = 2,
    RP_ADDRESS_BORDER = 3,
    RP_ADDRESS_MIRROR_ONCE = 4,
} RpAddressMode;

typedef enum RpReduction {
    RP_REDUCTION_AVERAGE = 0,
    RP_REDUCTION_MIN = 1,
    RP_REDUCTION_MAX = 2,
} RpReduction;

typedef struct RpSamplerDesc {
    const char *name;
    RpFilter mag_filter;
    RpFilter min_filter;
    RpFilter mip_filter;
    RpAddressMode address_u;
    RpAddressMode address_v;
    RpAddressMode address_w;
    float lod_bias;
    float min_lod;
    bool limit_lod; // whether max_lod applies
    float max_lod;
    float max_anisotropy; // up to 1: isotropic
    bool compare_enable;
    RpCompare compare;
    RpColor border;
    bool unnormalized; // coordinates count texels
    RpReduction reduction;
    bool cube_seams; // filter each cube face by itself
} RpSamplerDesc;

typedef enum RpDescriptorType {
    RP_DESCRIPTOR_NONE = 0, // reads give zero and writes are dropped
    RP_DESCRIPTOR_SAMPLER = 1,
    RP_DESCRIPTOR_TEXTURE = 2, // with `sampler` set too, a combined image and sampler
    RP_DESCRIPTOR_STORAGE_TEXTURE = 3,
    RP_DESCRIPTOR_INPUT_ATTACHMENT = 4,
    RP_DESCRIPTOR_CONSTANT_BUFFER = 5,
    RP_DESCRIPTOR_STORAGE_BUFFER = 6,
    RP_DESCRIPTOR_TEXEL_BUFFER = 7,
    RP_DESCRIPTOR_STORAGE_TEXEL_BUFFER = 8,
    RP_DESCRIPTOR_INLINE_CONSTANTS = 9,
} RpDescriptorType;

// What a shader finds at one element of one binding.
typedef struct RpDescriptor {
    uint32_t binding;
    uint32_t element;
    RpDescriptorType type;
    RpBufferRange range; // buffers and texel buffers
    RpSampler sampler;
    RpTextureView view;
    RpState state;   // the state that the texture is declared to be in; 0: any that allows the use
    RpFormat format; // texel buffers
    RpBytes data;    // inline constants: the whole block
} RpDescriptor;

typedef enum RpQueryType {
    RP_QUERY_OCCLUSION = 0,
    RP_QUERY_TIMESTAMP = 1,
    RP_QUERY_STATISTICS = 2,    // a value for each chosen statistic, lowest bit first
    RP_QUERY_STREAM_OUTPUT = 3, // two values: primitives written and primitives needed
    RP_QUERY_PRIMITIVES_GENERATED = 4,
} RpQueryType;

typedef enum RpStatisticBits {
    RP_STATISTIC_INPUT_VERTICES = 1U << 0,
    RP_STATISTIC_INPUT_PRIMITIVES = 1U << 1,
    RP_STATISTIC_VERTEX_INVOCATIONS = 1U << 2,
    RP_STATISTIC_GEOMETRY_INVOCATIONS = 1U << 3,
    RP_STATISTIC_GEOMETRY_PRIMITIVES = 1U << 4,
    RP_STATISTIC_CLIPPING_INVOCATIONS = 1U << 5,
    RP_STATISTIC_CLIPPING_PRIMITIVES = 1U << 6,
    RP_STATISTIC_FRAGMENT_INVOCATIONS = 1U << 7,
    RP_STATISTIC_CONTROL_PATCHES = 1U << 8,
    RP_STATISTIC_EVALUATION_INVOCATIONS = 1U << 9,
    RP_STATISTIC_COMPUTE_INVOCATIONS = 1U << 10,
} RpStatisticBits;
typedef uint32_t RpStatisticFlags;

typedef struct RpQueryPoolDesc {
    const char *name;
    RpQueryType type;
    uint32_t count;
    RpStatisticFlags statistics;
} RpQueryPoolDesc;

#endif
