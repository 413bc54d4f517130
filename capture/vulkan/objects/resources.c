#include "capture/vulkan/objects/resources.h"

#include "capture/vulkan/queue/results.h"

const Buffer *Buffer_Of(const Device *device, VkBuffer handle) {
    static const Buffer blank;
    const Buffer *buffer = Object_Find(device, OBJECT_BUFFER, HANDLE(handle));
    return buffer ? buffer : &blank;
}

const Image *Image_Of(const Device *device, VkImage handle) {
    static const Image blank;
    const Image *image = Object_Find(device, OBJECT_IMAGE, HANDLE(handle));
    return image ? image : &blank;
}

RpBufferRange Buffer_Range(const Device *device, VkBuffer handle, uint64_t offset, uint64_t size) {
    const Buffer *buffer = Buffer_Of(device, handle);
    if (size == 0 || offset >= buffer->desc.size) {
        return (RpBufferRange){0};
    }
    return (RpBufferRange){
        {buffer->resource.object.id}, offset, MIN(size, buffer->desc.size - offset)};
}

static void Resource_Place(Device *device, Resource *resource, Memory *memory, Range range) {
    resource->range = range;
    if (memory && memory->bytes &&
        Device_Allocated(device, ARRAY_PUSH(&memory->resources, resource))) {
        resource->memory = memory;
        resource->place = memory->resources.count - 1;
    }
}

static bool Resource_HasAlias(const Resource *resource) {
    const Memory *memory = resource->memory;
    for (size_t index = 0; index < memory->resources.count; index++) {
        const Resource *other = memory->resources.items[index];
        if (other != resource && Range_Overlaps(other->range, resource->range)) {
            return true;
        }
    }
    return false;
}

// Clears the way for whatever is bound here next.
static void Resource_Vacate(Device *device, const Resource *resource, bool restorable) {
    Memory *memory = resource->memory;
    if (!memory || !Writer_IsActive(device->writer)) {
        return;
    }
    Results_Forget(memory, resource->object.id);
    const bool device_made = resource->host_reaches && memory->device_made.count > 0;
    // The texels of an optimal image are not in replay's heap, and would pass for host writes.
    const bool restore = restorable && memory->shadow && Range_Size(resource->range) < memory->size;
    if ((!device_made && !restore) || Resource_HasAlias(resource)) {
        return;
    }
    Device_Allocated(device, RangeSet_Remove(&memory->device_made, resource->range));
    if (restore) {
        Memory_Restore(device, memory, resource->range);
    }
}

static void Resource_Finish(Object *object) {
    const Resource *resource = (Resource *)object;
    Memory *memory = resource->memory;
    if (memory) {
        Resource *moved = memory->resources.items[--memory->resources.count];
        memory->resources.items[resource->place] = moved;
        moved->place = resource->place;
    }
}

// ---- Buffers

VkResult Hook_CreateBuffer(VkDevice handle, const VkBufferCreateInfo *info,
                           const VkAllocationCallbacks *allocator, VkBuffer *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateBuffer(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_CheckChain(device, info->pNext, "vkCreateBuffer");
    if (info->flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT) {
        Device_Unsupported(device, "a sparse buffer");
    }
    Device_Lock(device);
    Buffer *buffer = Object_Create(device, OBJECT_BUFFER, HANDLE(*out), sizeof *buffer);
    if (buffer) {
        buffer->resource.object.finish = Resource_Finish;
        buffer->desc = (RpBufferDesc){.size = info->size, .usage = Usage_FromBuffer(info->usage)};
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

static void Buffer_Bind(Device *device, VkBuffer handle, VkDeviceMemory heap, uint64_t offset) {
    Device_Lock(device);
    Buffer *buffer = Object_Find(device, OBJECT_BUFFER, HANDLE(handle));
    Memory *memory = Object_Find(device, OBJECT_MEMORY, HANDLE(heap));
    if (buffer && memory) {
        Resource *resource = &buffer->resource;
        Resource_Place(device, resource, memory, (Range){offset, offset + buffer->desc.size});
        resource->host_reaches = resource->memory != NULL;
        RpBufferDesc desc = buffer->desc;
        desc.name = resource->object.name;
        EMIT(device, RP_CALL_vkCreateBuffer, CreateBuffer,
             .id = {Object_Number(device, &resource->object)}, .desc = desc,
             .heap = {memory->object.id}, .heap_offset = offset);
    }
    Device_Unlock(device);
}

VkResult Hook_BindBufferMemory(VkDevice handle, VkBuffer buffer, VkDeviceMemory memory,
                               VkDeviceSize offset) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.BindBufferMemory(handle, buffer, memory, offset);
    if (result == VK_SUCCESS) {
        Buffer_Bind(device, buffer, memory, offset);
    }
    return result;
}

VkResult Hook_BindBufferMemory2(VkDevice handle, uint32_t count,
                                const VkBindBufferMemoryInfo *infos) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.BindBufferMemory2(handle, count, infos);
    for (uint32_t index = 0; result == VK_SUCCESS && index < count; index++) {
        Buffer_Bind(device, infos[index].buffer, infos[index].memory, infos[index].memoryOffset);
    }
    return result;
}

VkDeviceAddress Hook_GetBufferDeviceAddress(VkDevice handle,
                                            const VkBufferDeviceAddressInfo *info) {
    Device *device = Device_Of(handle);
    const VkDeviceAddress address = device->driver.GetBufferDeviceAddress(handle, info);
    Device_Lock(device);
    Buffer *buffer = Object_Find(device, OBJECT_BUFFER, HANDLE(info->buffer));
    const uint32_t id = buffer ? buffer->resource.object.id : 0;
    if (id != 0 && !Map_Find(&device->addressed, id)) {
        Device_Allocated(device, Map_Put(&device->addressed, id, buffer));
        EMIT(device, RP_CALL_vkGetBufferDeviceAddress, SetBufferAddress, .buffer = {id},
             .address = address);
    }
    Device_Unlock(device);
    return address;
}

void Hook_DestroyBuffer(VkDevice handle, VkBuffer target, const VkAllocationCallbacks *allocator) {
    Device *device = Device_Of(handle);
    Device_Lock(device);
    Buffer *buffer = Object_Find(device, OBJECT_BUFFER, HANDLE(target));
    if (buffer) {
        Map_Remove(&device->addressed, buffer->resource.object.id);
        Resource_Vacate(device, &buffer->resource, false);
        Object_Destroy(device, &buffer->resource.object, RP_CALL_vkDestroyBuffer);
    }
    Device_Unlock(device);
    device->driver.DestroyBuffer(handle, target, allocator);
}

// ---- Images

static RpTextureDesc Image_Describe(Device *device, const VkImageCreateInfo *info) {
    Device_CheckChain(device, info->pNext, "vkCreateImage");
    if (info->flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) {
        Device_Unsupported(device, "a sparse image");
    }
    return (RpTextureDesc){
        .type = info->imageType == VK_IMAGE_TYPE_1D   ? RP_TEXTURE_1D
                : info->imageType == VK_IMAGE_TYPE_3D ? RP_TEXTURE_3D
                                                      : RP_TEXTURE_2D,
        .format = Device_CheckFormat(device, info->format),
        .width = info->extent.width,
        .height = info->extent.height,
        .depth = info->extent.depth,
        .mips = info->mipLevels,
        .layers = info->arrayLayers,
        .samples = info->samples,
        .usage = Usage_FromImage(info->usage),
        .state = State_FromLayout(info->initialLayout, RP_ASPECT_COLOR),
    };
}

VkResult Hook_CreateImage(VkDevice handle, const VkImageCreateInfo *info,
                          const VkAllocationCallbacks *allocator, VkImage *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateImage(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_Lock(device);
    Image *image = Object_Create(device, OBJECT_IMAGE, HANDLE(*out), sizeof *image);
    if (image) {
        image->resource.object.finish = Resource_Finish;
        image->desc = Image_Describe(device, info);
        image->flags = info->flags;
        image->linear = info->tiling == VK_IMAGE_TILING_LINEAR && info->samples == 1 &&
                        Format_Aspects(image->desc.format) == RP_ASPECT_COLOR;
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

void Image_AddPresentable(Device *device, VkImage handle, const RpTextureDesc *desc,
                          Object *owner) {
    Image *image = Object_Create(device, OBJECT_IMAGE, HANDLE(handle), sizeof *image);
    if (image) {
        image->desc = *desc;
        Object_Join(&image->resource.object, owner);
        EMIT(device, RP_CALL_vkCreateSwapchainKHR, CreateTexture,
             .id = {Object_Number(device, &image->resource.object)}, .desc = *desc);
    }
}

LinearPart Image_Part(const Image *image, uint32_t index) {
    const RpTextureDesc *desc = &image->desc;
    const VkSubresourceLayout *layout = &image->layouts[index];
    const FormatInfo *format = Format_Info(desc->format);
    const uint32_t mip = index / desc->layers;
    LinearPart part = {
        .region = {.aspects = RP_ASPECT_COLOR,
                   .mip = mip,
                   .layer = index % desc->layers,
                   .layer_count = 1,
                   .width = MAX(desc->width >> mip, 1),
                   .height = MAX(desc->height >> mip, 1),
                   .depth = MAX(desc->depth >> mip, 1)},
        .range.start = image->resource.range.start + layout->offset,
        .slice_pitch = layout->depthPitch,
    };
    const uint64_t row_size = Format_RowBytes(format, part.region.width);
    part.row_pitch = MAX(layout->rowPitch, row_size);
    part.range.end = part.range.start + (part.region.depth - 1) * part.slice_pitch +
                     (Format_Blocks(format, part.region.height) - 1) * part.row_pitch + row_size;
    return part;
}

static bool Image_AskLayouts(Device *device, Image *image) {
    Object *object = &image->resource.object;
    const uint32_t count = Image_PartCount(image);
    image->layouts = DEVICE_NEW(device, &object->arena, VkSubresourceLayout, count);
    for (uint32_t index = 0; image->layouts && index < count; index++) {
        const VkImageSubresource subresource = {
            VK_IMAGE_ASPECT_COLOR_BIT, index / image->desc.layers, index % image->desc.layers};
        device->driver.GetImageSubresourceLayout(device->handle, (VkImage)object->handle,
                                                 &subresource, &image->layouts[index]);
    }
    return image->layouts != NULL;
}

static void Image_Place(Device *device, Image *image, Memory *memory, uint64_t offset) {
    Resource *resource = &image->resource;
    VkMemoryRequirements needs;
    device->driver.GetImageMemoryRequirements(device->handle, (VkImage)resource->object.handle,
                                              &needs);
    Resource_Place(device, resource, memory,
                   (Range){offset, MIN(offset + needs.size, memory->size)});
    resource->host_reaches = resource->memory && image->linear && Image_AskLayouts(device, image);

    RpCmdCreateTexture create = {.header = RP_HEADER(CreateTexture),
                                 .id = {Object_Number(device, &resource->object)},
                                 .desc = image->desc,
                                 .heap = {memory->object.id},
                                 .heap_offset = offset};
    create.desc.name = resource->object.name;
    if (resource->host_reaches && Image_PartCount(image) == 1 && image->desc.depth == 1) {
        const LinearPart part = Image_Part(image, 0);
        create.heap_offset = part.range.start;
        create.row_pitch = part.row_pitch;
    }
    Device_Append(device, RP_CALL_vkCreateImage, &create.header);
}

static void Image_Bind(Device *device, VkImage handle, VkDeviceMemory heap, uint64_t offset) {
    Device_Lock(device);
    Image *image = Object_Find(device, OBJECT_IMAGE, HANDLE(handle));
    Memory *memory = Object_Find(device, OBJECT_MEMORY, HANDLE(heap));
    if (image && memory && image->desc.format != RP_FORMAT_NONE) {
        Image_Place(device, image, memory, offset);
    } else if (!heap) {
        Device_Unsupported(device, "an image bound to a swapchain's memory");
    }
    Device_Unlock(device);
}

VkResult Hook_BindImageMemory(VkDevice handle, VkImage image, VkDeviceMemory memory,
                              VkDeviceSize offset) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.BindImageMemory(handle, image, memory, offset);
    if (result == VK_SUCCESS) {
        Image_Bind(device, image, memory, offset);
    }
    return result;
}

VkResult Hook_BindImageMemory2(VkDevice handle, uint32_t count,
                               const VkBindImageMemoryInfo *infos) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.BindImageMemory2(handle, count, infos);
    for (uint32_t index = 0; result == VK_SUCCESS && index < count; index++) {
        Image_Bind(device, infos[index].image, infos[index].memory, infos[index].memoryOffset);
    }
    return result;
}

void Hook_DestroyImage(VkDevice handle, VkImage target, const VkAllocationCallbacks *allocator) {
    Device *device = Device_Of(handle);
    Device_Lock(device);
    Image *image = Object_Find(device, OBJECT_IMAGE, HANDLE(target));
    if (image) {
        Resource_Vacate(device, &image->resource,
                        !image->linear && !(image->flags & VK_IMAGE_CREATE_ALIAS_BIT));
        Object_Destroy(device, &image->resource.object, RP_CALL_vkDestroyImage);
    }
    Device_Unlock(device);
    device->driver.DestroyImage(handle, target, allocator);
}
