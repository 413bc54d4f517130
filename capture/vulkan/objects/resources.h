// Buffers, images and their views. A resource enters the capture when it is bound to memory.
#ifndef CAPTURE_VULKAN_OBJECTS_RESOURCES_H
#define CAPTURE_VULKAN_OBJECTS_RESOURCES_H

#include "capture/vulkan/memory/memory.h"

typedef struct Resource {
    Object object;
    bool host_reaches; // a buffer or linear image in host-visible memory
    Memory *memory;    // host-visible memory only; NULL once it is freed. Needs the lock.
    Range range;       // in the memory
    size_t place;      // among the memory's resources
} Resource;

typedef struct Buffer {
    Resource resource;
    RpBufferDesc desc;
    bool device_written;         // by more than an upload. Needs the lock, as does the next.
    RpReadbackRegion last_write; // the device's, with its shape
} Buffer;

typedef struct Image {
    Resource resource;
    RpTextureDesc desc; // with no zero left to a default
    VkImageCreateFlags flags;
    bool linear;
    VkSubresourceLayout *layouts; // by mip, then layer, if the host reaches it
} Image;

typedef struct BufferView {
    Object object;
    RpBufferRange range;
    RpFormat format;
} BufferView;

typedef struct ImageView {
    Object object;
    RpTextureView view; // with no zero left to a default
    bool of_volume;     // its layers, if it is 2D, are the slices of a 3D image
    bool host_reaches;
} ImageView;

// These give a blank object, whose id is 0, for a null handle.
const Buffer *Buffer_Of(const Device *device, VkBuffer handle);
const Image *Image_Of(const Device *device, VkImage handle);
const ImageView *ImageView_Of(const Device *device, VkImageView handle);

// A range with its size spelled out. An empty one names no buffer.
RpBufferRange Buffer_Range(const Device *device, VkBuffer handle, uint64_t offset, uint64_t size);

// Puts a swapchain's image in the capture. Needs the lock.
void Image_AddPresentable(Device *device, VkImage handle, const RpTextureDesc *desc, Object *owner);

// One mip and layer of an image that the host reaches: its texels, and its bytes in the memory.
typedef struct LinearPart {
    RpTextureRegion region;
    Range range;
    uint64_t row_pitch;
    uint64_t slice_pitch;
} LinearPart;

static inline uint32_t Image_PartCount(const Image *image) {
    return image->desc.mips * image->desc.layers;
}

LinearPart Image_Part(const Image *image, uint32_t index);

// Records what the host has written to a range of the resource's memory. Needs the lock.
void Resource_RecordHostWrites(Device *device, const Resource *resource, Range range);

#endif
