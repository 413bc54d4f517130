// What a pipeline's shaders declare, so that an engine can bind by name.
#ifndef REPRISE_REFLECTION_H
#define REPRISE_REFLECTION_H

#include <reprise/device.h>

// A member of a block. Nested structs are flattened to names such as "light.bias".
typedef struct RpMemberInfo {
    const char *name;
    uint32_t offset;
    uint32_t size; // 0 for an array with no fixed length
} RpMemberInfo;

typedef struct RpBindingInfo {
    const char *name; // the variable's, else its block's; "" if the SPIR-V has no names
    uint32_t set;
    uint32_t binding;
    uint32_t count; // of elements; 0 for an array with no fixed length
    RpDescriptorType type;
    uint32_t stages; // a bit for each RpShaderStage that declares it
    const RpMemberInfo *members;
    uint32_t member_count;
} RpBindingInfo;

typedef struct RpInputInfo {
    const char *name;
    uint32_t location;
} RpInputInfo;

typedef struct RpReflection {
    const RpBindingInfo *bindings; // of all stages, by rising set and binding
    uint32_t binding_count;
    const RpMemberInfo *root_constants; // which Vulkan calls push constants
    uint32_t root_constant_count;
    const RpInputInfo *vertex_inputs;
    uint32_t vertex_input_count;
    uint32_t group_size[3]; // of a compute shader
} RpReflection;

// The pipeline owns the result, which lasts until it is destroyed. Thread-safe.
RP_API const RpReflection *RpDevice_Reflect(RpDevice *device, RpPipeline pipeline);

#endif
