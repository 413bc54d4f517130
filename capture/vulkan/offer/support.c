#include "capture/vulkan/offer/support.h"

#include <reprise/pipeline.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct Extension {
    const char *name;
    uint32_t number; // in the registry; the types of its structures derive from it
} Extension;

static const Extension extensions[] = {
    // Part of Vulkan 1.1
    {"VK_KHR_16bit_storage", 84},
    {"VK_KHR_bind_memory2", 158},
    {"VK_KHR_dedicated_allocation", 128},
    {"VK_KHR_descriptor_update_template", 86},
    {"VK_KHR_device_group", 61},
    {"VK_KHR_external_fence", 114},
    {"VK_KHR_external_memory", 73},
    {"VK_KHR_external_semaphore", 78},
    {"VK_KHR_get_memory_requirements2", 147},
    {"VK_KHR_maintenance1", 70},
    {"VK_KHR_maintenance2", 118},
    {"VK_KHR_maintenance3", 169},
    {"VK_KHR_multiview", 54},
    {"VK_KHR_relaxed_block_layout", 145},
    {"VK_KHR_shader_draw_parameters", 64},
    {"VK_KHR_storage_buffer_storage_class", 132},
    {"VK_KHR_variable_pointers", 121},
    // Part of Vulkan 1.2
    {"VK_EXT_descriptor_indexing", 162},
    {"VK_EXT_host_query_reset", 262},
    {"VK_EXT_sampler_filter_minmax", 131},
    {"VK_EXT_scalar_block_layout", 222},
    {"VK_EXT_separate_stencil_usage", 247},
    {"VK_EXT_shader_viewport_index_layer", 163},
    {"VK_KHR_8bit_storage", 178},
    {"VK_KHR_buffer_device_address", 258},
    {"VK_KHR_create_renderpass2", 110},
    {"VK_KHR_depth_stencil_resolve", 200},
    {"VK_KHR_draw_indirect_count", 170},
    {"VK_KHR_driver_properties", 197},
    {"VK_KHR_image_format_list", 148},
    {"VK_KHR_imageless_framebuffer", 109},
    {"VK_KHR_sampler_mirror_clamp_to_edge", 15},
    {"VK_KHR_separate_depth_stencil_layouts", 242},
    {"VK_KHR_shader_atomic_int64", 181},
    {"VK_KHR_shader_float16_int8", 83},
    {"VK_KHR_shader_float_controls", 198},
    {"VK_KHR_shader_subgroup_extended_types", 176},
    {"VK_KHR_spirv_1_4", 237},
    {"VK_KHR_timeline_semaphore", 208},
    {"VK_KHR_uniform_buffer_standard_layout", 254},
    {"VK_KHR_vulkan_memory_model", 212},
    // Part of Vulkan 1.3
    {"VK_EXT_4444_formats", 341},
    {"VK_EXT_extended_dynamic_state", 268},
    {"VK_EXT_extended_dynamic_state2", 378},
    {"VK_EXT_image_robustness", 336},
    {"VK_EXT_inline_uniform_block", 139},
    {"VK_EXT_pipeline_creation_cache_control", 298},
    {"VK_EXT_pipeline_creation_feedback", 193},
    {"VK_EXT_private_data", 296},
    {"VK_EXT_shader_demote_to_helper_invocation", 277},
    {"VK_EXT_subgroup_size_control", 226},
    {"VK_EXT_texel_buffer_alignment", 282},
    {"VK_EXT_tooling_info", 246},
    {"VK_KHR_copy_commands2", 338},
    {"VK_KHR_dynamic_rendering", 45},
    {"VK_KHR_format_feature_flags2", 361},
    {"VK_KHR_maintenance4", 414},
    {"VK_KHR_shader_integer_dot_product", 281},
    {"VK_KHR_shader_non_semantic_info", 294},
    {"VK_KHR_shader_terminate_invocation", 216},
    {"VK_KHR_synchronization2", 315},
    {"VK_KHR_zero_initialize_workgroup_memory", 326},
    // Commands and fixed-function state
    {"VK_ARM_rasterization_order_attachment_access", 343},
    {"VK_EXT_attachment_feedback_loop_layout", 340},
    {"VK_EXT_border_color_swizzle", 412},
    {"VK_EXT_color_write_enable", 382},
    {"VK_EXT_conditional_rendering", 82},
    {"VK_EXT_custom_border_color", 288},
    {"VK_EXT_depth_clip_control", 356},
    {"VK_EXT_depth_clip_enable", 103},
    {"VK_EXT_depth_range_unrestricted", 14},
    {"VK_EXT_image_2d_view_of_3d", 394},
    {"VK_EXT_index_type_uint8", 266},
    {"VK_EXT_line_rasterization", 260},
    {"VK_EXT_load_store_op_none", 401},
    {"VK_EXT_non_seamless_cube_map", 423},
    {"VK_EXT_primitive_topology_list_restart", 357},
    {"VK_EXT_primitives_generated_query", 383},
    {"VK_EXT_provoking_vertex", 255},
    {"VK_EXT_rasterization_order_attachment_access", 464},
    {"VK_EXT_robustness2", 287},
    {"VK_EXT_transform_feedback", 29},
    {"VK_EXT_vertex_attribute_divisor", 191},
    {"VK_EXT_vertex_input_dynamic_state", 353},
    {"VK_KHR_push_descriptor", 81},
    // Shaders
    {"VK_EXT_post_depth_coverage", 156},
    {"VK_EXT_shader_atomic_float", 261},
    {"VK_EXT_shader_atomic_float2", 274},
    {"VK_EXT_shader_stencil_export", 141},
    {"VK_EXT_shader_subgroup_ballot", 65},
    {"VK_EXT_shader_subgroup_vote", 66},
    {"VK_GOOGLE_decorate_string", 225},
    {"VK_GOOGLE_hlsl_functionality1", 224},
    {"VK_GOOGLE_user_type", 290},
    {"VK_KHR_shader_clock", 182},
    // Presentation
    {"VK_EXT_hdr_metadata", 106},
    {"VK_KHR_incremental_present", 85},
    {"VK_KHR_present_id", 295},
    {"VK_KHR_present_wait", 249},
    {"VK_KHR_swapchain", 2},
    {"VK_KHR_swapchain_mutable_format", 201},
    // Names, hints and questions, which change no result
    {"VK_EXT_calibrated_timestamps", 185},
    {"VK_EXT_debug_marker", 23},
    {"VK_EXT_memory_budget", 238},
    {"VK_EXT_memory_priority", 239},
    {"VK_EXT_pci_bus_info", 213},
    {"VK_EXT_physical_device_drm", 354},
    {"VK_KHR_portability_subset", 164},
};

// The numbers of core structures that came with no device extension above: those of instance
// extensions, and those whose features are optional and are answered with "no".
static const uint32_t other_core_numbers[] = {60, 67, 71, 72, 77, 95, 113, 146, 157, 331};

void HiddenList_Add(HiddenList *hidden, const char *format, ...) {
    if (!hidden) {
        return;
    }
    char text[VK_MAX_EXTENSION_NAME_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const char *name = Arena_CopyString(&hidden->arena, text);
    (void)(name && ARRAY_PUSH(&hidden->names, name));
}

void HiddenList_Free(HiddenList *hidden) {
    ARRAY_FREE(&hidden->names);
    Arena_Free(&hidden->arena);
}

bool Support_HasExtension(const char *name) {
    for (size_t index = 0; index < COUNT_OF(extensions); index++) {
        if (strcmp(extensions[index].name, name) == 0) {
            return true;
        }
    }
    return false;
}

bool Support_HasStructure(VkStructureType type) {
    enum { EXTENSION_BASE = 1000000000, EXTENSION_BLOCK = 1000 };
    if ((uint32_t)type < EXTENSION_BASE) {
        return type <= VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES;
    }
    const uint32_t number = ((uint32_t)type - EXTENSION_BASE) / EXTENSION_BLOCK + 1;
    bool found = false;
    for (size_t index = 0; index < COUNT_OF(extensions); index++) {
        found |= extensions[index].number == number;
    }
    for (size_t index = 0; index < COUNT_OF(other_core_numbers); index++) {
        found |= other_core_numbers[index] == number;
    }
    return found;
}

static void Feature_Hide(VkBool32 *feature, const char *name, HiddenList *hidden) {
    if (*feature) {
        HiddenList_Add(hidden, "%s", name);
    }
    *feature = VK_FALSE;
}

static void Limit_Lower(uint32_t *limit, uint32_t most, const char *name, HiddenList *hidden) {
    if (*limit > most) {
        HiddenList_Add(hidden, "%s above %u", name, most);
        *limit = most;
    }
}

#define HIDE(features, member) Feature_Hide(&(features)->member, #member, hidden)
#define HIDE_FLOAT_MODES(modes)                                                                    \
    (HIDE(modes, shaderDenormFlushToZeroFloat16), HIDE(modes, shaderDenormFlushToZeroFloat32),     \
     HIDE(modes, shaderDenormFlushToZeroFloat64), HIDE(modes, shaderRoundingModeRTZFloat16),       \
     HIDE(modes, shaderRoundingModeRTZFloat32), HIDE(modes, shaderRoundingModeRTZFloat64))
#define LOWER(limits, member, most) Limit_Lower(&(limits)->member, most, #member, hidden)

void Support_TrimFeatures(VkPhysicalDeviceFeatures *features, HiddenList *hidden) {
    HIDE(features, textureCompressionETC2);
    HIDE(features, textureCompressionASTC_LDR);
    HIDE(features, shaderResourceResidency);
    HIDE(features, sparseBinding);
    HIDE(features, sparseResidencyBuffer);
    HIDE(features, sparseResidencyImage2D);
    HIDE(features, sparseResidencyImage3D);
    HIDE(features, sparseResidency2Samples);
    HIDE(features, sparseResidency4Samples);
    HIDE(features, sparseResidency8Samples);
    HIDE(features, sparseResidency16Samples);
    HIDE(features, sparseResidencyAliased);
}

void Support_TrimProperties(VkPhysicalDeviceProperties *properties, HiddenList *hidden) {
    if (properties->apiVersion >= VK_MAKE_API_VERSION(0, 1, 4, 0)) {
        HiddenList_Add(hidden, "Vulkan above 1.3");
        properties->apiVersion = VK_API_VERSION_1_3 | VK_API_VERSION_PATCH(properties->apiVersion);
    }
    VkPhysicalDeviceLimits *limits = &properties->limits;
    LOWER(limits, maxPushConstantsSize, RP_MAX_CONSTANT_BYTES);
    LOWER(limits, maxBoundDescriptorSets, RP_MAX_SETS);
    LOWER(limits, maxVertexInputAttributes, RP_MAX_VERTEX_ATTRIBUTES);
    LOWER(limits, maxVertexInputBindings, RP_MAX_VERTEX_BUFFERS);
    LOWER(limits, maxViewports, RP_MAX_VIEWPORTS);
    LOWER(limits, maxColorAttachments, RP_MAX_COLOR_TARGETS);
    LOWER(limits, maxFragmentOutputAttachments, RP_MAX_COLOR_TARGETS);
    if (limits->framebufferColorSampleCounts & ~(VkFlags)SUPPORTED_SAMPLE_COUNTS) {
        HiddenList_Add(hidden, "sample counts other than 1 and 4");
    }
    limits->framebufferColorSampleCounts &= SUPPORTED_SAMPLE_COUNTS;
    limits->framebufferDepthSampleCounts &= SUPPORTED_SAMPLE_COUNTS;
    limits->framebufferStencilSampleCounts &= SUPPORTED_SAMPLE_COUNTS;
    limits->framebufferNoAttachmentsSampleCounts &= SUPPORTED_SAMPLE_COUNTS;
    limits->sampledImageColorSampleCounts &= SUPPORTED_SAMPLE_COUNTS;
    limits->sampledImageIntegerSampleCounts &= SUPPORTED_SAMPLE_COUNTS;
    limits->sampledImageDepthSampleCounts &= SUPPORTED_SAMPLE_COUNTS;
    limits->sampledImageStencilSampleCounts &= SUPPORTED_SAMPLE_COUNTS;
    limits->storageImageSampleCounts &= SUPPORTED_SAMPLE_COUNTS;
    limits->sparseAddressSpaceSize = 0;
    properties->sparseProperties = (VkPhysicalDeviceSparseProperties){0};
}

void Support_TrimStructure(VkBaseOutStructure *structure, HiddenList *hidden) {
#define AS(Type) ((VkPhysicalDevice##Type *)structure)
    switch (structure->sType) {
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2:
        Support_TrimFeatures(&AS(Features2)->features, hidden);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES:
        HIDE(AS(Vulkan11Features), variablePointers);
        HIDE(AS(Vulkan11Features), protectedMemory);
        HIDE(AS(Vulkan11Features), samplerYcbcrConversion);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES:
        HIDE(AS(Vulkan12Features), bufferDeviceAddressMultiDevice);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES:
        HIDE(AS(Vulkan13Features), textureCompressionASTC_HDR);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VARIABLE_POINTERS_FEATURES:
        HIDE(AS(VariablePointersFeatures), variablePointers);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROTECTED_MEMORY_FEATURES:
        HIDE(AS(ProtectedMemoryFeatures), protectedMemory);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SAMPLER_YCBCR_CONVERSION_FEATURES:
        HIDE(AS(SamplerYcbcrConversionFeatures), samplerYcbcrConversion);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES:
        HIDE(AS(BufferDeviceAddressFeatures), bufferDeviceAddressMultiDevice);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TEXTURE_COMPRESSION_ASTC_HDR_FEATURES:
        HIDE(AS(TextureCompressionASTCHDRFeatures), textureCompressionASTC_HDR);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2:
        Support_TrimProperties(&AS(Properties2)->properties, hidden);
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES:
        AS(Vulkan12Properties)->framebufferIntegerColorSampleCounts &= SUPPORTED_SAMPLE_COUNTS;
        HIDE_FLOAT_MODES(AS(Vulkan12Properties));
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FLOAT_CONTROLS_PROPERTIES:
        HIDE_FLOAT_MODES(AS(FloatControlsProperties));
        break;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_PROPERTIES_EXT:
        LOWER(AS(TransformFeedbackPropertiesEXT), maxTransformFeedbackStreams, RP_MAX_STREAMS);
        LOWER(AS(TransformFeedbackPropertiesEXT), maxTransformFeedbackBuffers, RP_MAX_STREAMS);
        break;
    default:
        break;
    }
#undef AS
}
