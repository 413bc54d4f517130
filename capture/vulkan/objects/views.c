// Views and samplers: the ways in which shaders look at resources.
#include "capture/vulkan/objects/resources.h"

const ImageView *ImageView_Of(const Device *device, VkImageView handle) {
    static const ImageView blank;
    const ImageView *view = Object_Find(device, OBJECT_IMAGE_VIEW, HANDLE(handle));
    return view ? view : &blank;
}

VkResult Hook_CreateBufferView(VkDevice handle, const VkBufferViewCreateInfo *info,
                               const VkAllocationCallbacks *allocator, VkBufferView *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateBufferView(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_Lock(device);
    BufferView *view = Object_Create(device, OBJECT_BUFFER_VIEW, HANDLE(*out), sizeof *view);
    if (view) {
        view->range = Buffer_Range(device, info->buffer, info->offset, info->range);
        view->format = Device_CheckFormat(device, info->format);
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(BufferView, OBJECT_BUFFER_VIEW, NO_CALL)

static RpSwizzle Swizzle_FromVulkan(VkComponentSwizzle swizzle, VkComponentSwizzle identity) {
    return swizzle == identity ? RP_SWIZZLE_IDENTITY : (RpSwizzle)swizzle;
}

static RpTextureView ImageView_Describe(Device *device, const VkImageViewCreateInfo *info,
                                        const Image *image) {
    const VkComponentMapping *swizzle = &info->components;
    RpTextureView view = {
        .texture = {image->resource.object.id},
        .type = (RpViewType)(RP_VIEW_1D + info->viewType),
        .format = Device_CheckFormat(device, info->format),
        .range = Subresources_FromVulkan(&info->subresourceRange),
        .swizzle = {Swizzle_FromVulkan(swizzle->r, VK_COMPONENT_SWIZZLE_R),
                    Swizzle_FromVulkan(swizzle->g, VK_COMPONENT_SWIZZLE_G),
                    Swizzle_FromVulkan(swizzle->b, VK_COMPONENT_SWIZZLE_B),
                    Swizzle_FromVulkan(swizzle->a, VK_COMPONENT_SWIZZLE_A)},
    };
    RpSubresources *range = &view.range;
    const bool slices = image->desc.type == RP_TEXTURE_3D && view.type != RP_VIEW_3D;
    const uint32_t layers = slices ? MAX(image->desc.depth >> range->mip, 1) : image->desc.layers;
    range->mip_count = OR_DEFAULT(range->mip_count, image->desc.mips - range->mip);
    range->layer_count = OR_DEFAULT(range->layer_count, layers - range->layer);
    return view;
}

VkResult Hook_CreateImageView(VkDevice handle, const VkImageViewCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkImageView *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateImageView(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_CheckChain(device, info->pNext, "vkCreateImageView");
    Device_Lock(device);
    ImageView *view = Object_Create(device, OBJECT_IMAGE_VIEW, HANDLE(*out), sizeof *view);
    if (view) {
        const Image *image = Image_Of(device, info->image);
        view->view = ImageView_Describe(device, info, image);
        view->of_volume = image->desc.type == RP_TEXTURE_3D;
        view->host_reaches = image->resource.host_reaches;
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(ImageView, OBJECT_IMAGE_VIEW, NO_CALL)

static RpColor Sampler_Border(const VkSamplerCreateInfo *info) {
    const VkSamplerCustomBorderColorCreateInfoEXT *custom =
        Chain_Find(info->pNext, VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT);
    switch (info->borderColor) {
    case VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK:
        return (RpColor){.f32 = {0, 0, 0, 1}};
    case VK_BORDER_COLOR_INT_OPAQUE_BLACK:
        return (RpColor){.u32 = {0, 0, 0, 1}};
    case VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE:
        return (RpColor){.f32 = {1, 1, 1, 1}};
    case VK_BORDER_COLOR_INT_OPAQUE_WHITE:
        return (RpColor){.u32 = {1, 1, 1, 1}};
    case VK_BORDER_COLOR_FLOAT_CUSTOM_EXT:
    case VK_BORDER_COLOR_INT_CUSTOM_EXT:
        return custom ? Color_FromVulkan(&custom->customBorderColor) : (RpColor){0};
    default:
        return (RpColor){0};
    }
}

static RpSamplerDesc Sampler_Describe(Device *device, const VkSamplerCreateInfo *info) {
    const VkSamplerReductionModeCreateInfo *reduction =
        Chain_Find(info->pNext, VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO);
    const bool limit_lod = info->maxLod < VK_LOD_CLAMP_NONE;
    return (RpSamplerDesc){
        .mag_filter = Device_CheckEnum(device, info->magFilter, RP_FILTER_LINEAR, "VkFilter"),
        .min_filter = Device_CheckEnum(device, info->minFilter, RP_FILTER_LINEAR, "VkFilter"),
        .mip_filter = (RpFilter)info->mipmapMode,
        .address_u = (RpAddressMode)info->addressModeU,
        .address_v = (RpAddressMode)info->addressModeV,
        .address_w = (RpAddressMode)info->addressModeW,
        .lod_bias = info->mipLodBias,
        .min_lod = info->minLod,
        .limit_lod = limit_lod,
        .max_lod = limit_lod ? info->maxLod : 0,
        .max_anisotropy = info->anisotropyEnable ? info->maxAnisotropy : 0,
        .compare_enable = info->compareEnable,
        .compare = info->compareEnable ? (RpCompare)info->compareOp : RP_COMPARE_NEVER,
        .border = Sampler_Border(info),
        .unnormalized = info->unnormalizedCoordinates,
        .reduction = reduction ? (RpReduction)reduction->reductionMode : RP_REDUCTION_AVERAGE,
        .cube_seams = info->flags & VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT,
    };
}

VkResult Hook_CreateSampler(VkDevice handle, const VkSamplerCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkSampler *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateSampler(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_CheckChain(device, info->pNext, "vkCreateSampler");
    const RpSamplerDesc desc = Sampler_Describe(device, info);
    Device_Lock(device);
    Object *sampler = Object_Create(device, OBJECT_SAMPLER, HANDLE(*out), sizeof *sampler);
    if (sampler) {
        EMIT(device, RP_CALL_vkCreateSampler, CreateSampler, .id = {Object_Number(device, sampler)},
             .desc = desc);
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(Sampler, OBJECT_SAMPLER, RP_CALL_vkDestroySampler)
