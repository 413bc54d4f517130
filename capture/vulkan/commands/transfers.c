// Records copies, blits, resolves, fills and clears.
#include "capture/vulkan/commands/command_buffer.h"

// The second version of each region struct is the first with a type and a chain in front.
typedef struct Regions {
    const uint8_t *first;
    size_t stride;
    uint32_t count;
} Regions;

#define REGIONS(array, count) ((Regions){(const uint8_t *)(array), sizeof *(array), count})
#define REGIONS_OF(info)                                                                           \
    ((Regions){(const uint8_t *)(info)->pRegions + sizeof(VkBaseInStructure),                      \
               sizeof *(info)->pRegions, (info)->regionCount})

static const void *Regions_At(Regions regions, uint32_t index) {
    return regions.first + index * regions.stride;
}

// One side of a transfer.
typedef struct Endpoint {
    const Image *image;
    RpTexture texture;
    VkImageLayout layout;
} Endpoint;

static Endpoint Endpoint_Use(CommandBuffer *commands, VkImage handle, VkImageLayout layout,
                             bool written) {
    const Image *image = Image_Of(commands->device, handle);
    const RpTexture texture = {image->resource.object.id};
    if (image->resource.host_reaches) {
        Reach_UseImage(&commands->reach, texture, written);
    }
    return (Endpoint){image, texture, layout};
}

static RpState Endpoint_State(Endpoint endpoint) {
    return State_FromLayout(endpoint.layout, Format_Aspects(endpoint.image->desc.format));
}

static RpTextureRegion Region_FromVulkan(const VkImageSubresourceLayers *layers, VkOffset3D offset,
                                         VkExtent3D extent) {
    return (RpTextureRegion){
        .aspects = layers->aspectMask & ALL_ASPECTS,
        .mip = layers->mipLevel,
        .layer = layers->baseArrayLayer,
        .layer_count = layers->layerCount == VK_REMAINING_ARRAY_LAYERS ? 0 : layers->layerCount,
        .x = (uint32_t)offset.x,
        .y = (uint32_t)offset.y,
        .z = (uint32_t)offset.z,
        .width = extent.width,
        .height = extent.height,
        .depth = extent.depth,
    };
}

// Such a region is left out, as a zero would mean "the rest".
static bool Region_IsEmpty(const RpTextureRegion *region) {
    return region->width == 0 || region->height == 0 || region->depth == 0;
}

// ---- Buffers

static void CommandBuffer_CopyBuffer(CommandBuffer *commands, VkBuffer src, VkBuffer dst,
                                     Regions given) {
    const Device *device = commands->device;
    RpBufferCopy *regions = SCRATCH(commands, RpBufferCopy, given.count);
    uint32_t count = 0;
    for (uint32_t index = 0; regions && index < given.count; index++) {
        const VkBufferCopy *copy = Regions_At(given, index);
        if (copy->size == 0) {
            continue;
        }
        regions[count++] = (RpBufferCopy){copy->srcOffset, copy->dstOffset, copy->size};
        const DeviceWrite write = {
            .kind = WRITE_COPIED,
            .region.range = Buffer_Range(device, dst, copy->dstOffset, copy->size),
            .source = CommandBuffer_Read(commands, src, copy->srcOffset, copy->size)};
        Reach_Write(&commands->reach, &write);
    }
    RECORD(commands, CopyBuffer, .src = {Object_Id(device, OBJECT_BUFFER, HANDLE(src))},
           .dst = {Object_Id(device, OBJECT_BUFFER, HANDLE(dst))}, .regions = regions,
           .region_count = count);
}

void Hook_CmdCopyBuffer(VkCommandBuffer handle, VkBuffer src, VkBuffer dst, uint32_t count,
                        const VkBufferCopy *regions) {
    CommandBuffer *commands = FORWARD(CmdCopyBuffer, handle, src, dst, count, regions);
    CommandBuffer_CopyBuffer(commands, src, dst, REGIONS(regions, count));
}

void Hook_CmdCopyBuffer2(VkCommandBuffer handle, const VkCopyBufferInfo2 *info) {
    CommandBuffer *commands = FORWARD(CmdCopyBuffer2, handle, info);
    CommandBuffer_CopyBuffer(commands, info->srcBuffer, info->dstBuffer, REGIONS_OF(info));
}

void Hook_CmdUpdateBuffer(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                          VkDeviceSize size, const void *data) {
    CommandBuffer *commands = FORWARD(CmdUpdateBuffer, handle, buffer, offset, size, data);
    const RpBufferRange range = CommandBuffer_Write(commands, WRITE_GIVEN, buffer, offset, size);
    if (range.size > 0) {
        RECORD(commands, UpdateBuffer, .buffer = range.buffer, .offset = offset,
               .data = {data, size});
    }
}

void Hook_CmdFillBuffer(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                        VkDeviceSize size, uint32_t value) {
    CommandBuffer *commands = FORWARD(CmdFillBuffer, handle, buffer, offset, size, value);
    RpBufferRange range = Buffer_Range(commands->device, buffer, offset, size);
    range.size -= range.size % sizeof value;
    if (range.size > 0) {
        Reach_WriteRange(&commands->reach, WRITE_GIVEN, range);
        RECORD(commands, FillBuffer, .range = range, .value = value);
    }
}

// ---- Between buffers and images

// Notes each slice that a region has in the buffer, and works out its pitches.
static void CommandBuffer_PlaceRegion(CommandBuffer *commands, VkBuffer buffer, const Image *image,
                                      const VkBufferImageCopy *given, bool to_buffer,
                                      RpBufferTextureCopy *copy) {
    const RpTextureRegion *region = &copy->region;
    const FormatInfo *format = Format_Info(Format_OfAspect(image->desc.format, region->aspects));
    if (!format) {
        return;
    }
    const uint64_t row_size = Format_RowBytes(format, region->width);
    const uint64_t row_pitch = MAX(Format_RowBytes(format, given->bufferRowLength), row_size);
    const uint64_t rows = Format_Blocks(format, region->height);
    const uint64_t slice_rows = MAX(Format_Blocks(format, given->bufferImageHeight), rows);
    copy->row_pitch = row_pitch > row_size ? row_pitch : 0;
    copy->slice_pitch = slice_rows > rows || copy->row_pitch != 0 ? slice_rows * row_pitch : 0;

    const uint32_t slices =
        region->depth * OR_DEFAULT(region->layer_count, image->desc.layers - region->layer);
    for (uint32_t slice = 0; slice < slices; slice++) {
        const RpBufferRange range =
            Buffer_Range(commands->device, buffer, copy->offset + slice * slice_rows * row_pitch,
                         (rows - 1) * row_pitch + row_size);
        if (to_buffer) {
            Reach_Write(&commands->reach,
                        &(DeviceWrite){.kind = copy->row_pitch != 0 ? WRITE_LOOSE : WRITE_EXACT,
                                       .region = {range, format->format, region->width,
                                                  region->height, copy->row_pitch}});
        } else {
            Reach_Read(&commands->reach, range);
        }
    }
}

static void CommandBuffer_CopyBufferImage(CommandBuffer *commands, VkBuffer buffer, VkImage image,
                                          VkImageLayout layout, Regions given, bool to_buffer) {
    const Endpoint endpoint = Endpoint_Use(commands, image, layout, !to_buffer);
    const RpBuffer id = {Object_Id(commands->device, OBJECT_BUFFER, HANDLE(buffer))};
    RpBufferTextureCopy *regions = SCRATCH(commands, RpBufferTextureCopy, given.count);
    uint32_t count = 0;
    for (uint32_t index = 0; regions && index < given.count; index++) {
        const VkBufferImageCopy *copy = Regions_At(given, index);
        regions[count] = (RpBufferTextureCopy){
            .offset = copy->bufferOffset,
            .region =
                Region_FromVulkan(&copy->imageSubresource, copy->imageOffset, copy->imageExtent)};
        if (!Region_IsEmpty(&regions[count].region)) {
            CommandBuffer_PlaceRegion(commands, buffer, endpoint.image, copy, to_buffer,
                                      &regions[count++]);
        }
    }
    if (to_buffer) {
        RECORD(commands, CopyTextureToBuffer, .src = endpoint.texture, .dst = id,
               .regions = regions, .region_count = count, .src_state = Endpoint_State(endpoint));
    } else {
        RECORD(commands, CopyBufferToTexture, .src = id, .dst = endpoint.texture,
               .regions = regions, .region_count = count, .dst_state = Endpoint_State(endpoint));
    }
}

void Hook_CmdCopyBufferToImage(VkCommandBuffer handle, VkBuffer src, VkImage dst,
                               VkImageLayout layout, uint32_t count,
                               const VkBufferImageCopy *regions) {
    CommandBuffer *commands =
        FORWARD(CmdCopyBufferToImage, handle, src, dst, layout, count, regions);
    CommandBuffer_CopyBufferImage(commands, src, dst, layout, REGIONS(regions, count), false);
}

void Hook_CmdCopyBufferToImage2(VkCommandBuffer handle, const VkCopyBufferToImageInfo2 *info) {
    CommandBuffer *commands = FORWARD(CmdCopyBufferToImage2, handle, info);
    CommandBuffer_CopyBufferImage(commands, info->srcBuffer, info->dstImage, info->dstImageLayout,
                                  REGIONS_OF(info), false);
}

void Hook_CmdCopyImageToBuffer(VkCommandBuffer handle, VkImage src, VkImageLayout layout,
                               VkBuffer dst, uint32_t count, const VkBufferImageCopy *regions) {
    CommandBuffer *commands =
        FORWARD(CmdCopyImageToBuffer, handle, src, layout, dst, count, regions);
    CommandBuffer_CopyBufferImage(commands, dst, src, layout, REGIONS(regions, count), true);
}

void Hook_CmdCopyImageToBuffer2(VkCommandBuffer handle, const VkCopyImageToBufferInfo2 *info) {
    CommandBuffer *commands = FORWARD(CmdCopyImageToBuffer2, handle, info);
    CommandBuffer_CopyBufferImage(commands, info->dstBuffer, info->srcImage, info->srcImageLayout,
                                  REGIONS_OF(info), true);
}

// ---- Between images

// VkImageResolve has the members of VkImageCopy.
static void CommandBuffer_CopyImage(CommandBuffer *commands, VkImage src, VkImageLayout src_layout,
                                    VkImage dst, VkImageLayout dst_layout, Regions given,
                                    bool resolve) {
    const Endpoint from = Endpoint_Use(commands, src, src_layout, false);
    const Endpoint to = Endpoint_Use(commands, dst, dst_layout, true);
    RpTextureCopy *regions = SCRATCH(commands, RpTextureCopy, given.count);
    uint32_t count = 0;
    for (uint32_t index = 0; regions && index < given.count; index++) {
        const VkImageCopy *copy = Regions_At(given, index);
        RpTextureCopy *region = &regions[count];
        region->src = Region_FromVulkan(&copy->srcSubresource, copy->srcOffset, copy->extent);
        region->dst = Region_FromVulkan(&copy->dstSubresource, copy->dstOffset, (VkExtent3D){0});
        count += !Region_IsEmpty(&region->src);
        if (from.image->desc.type != RP_TEXTURE_3D) {
            region->src.depth = 1; // the extent's depth counts the slices that layers become
        }
    }
    if (resolve) {
        RECORD(commands, ResolveTexture, .src = from.texture, .dst = to.texture, .regions = regions,
               .region_count = count, .src_state = Endpoint_State(from),
               .dst_state = Endpoint_State(to));
    } else {
        RECORD(commands, CopyTexture, .src = from.texture, .dst = to.texture, .regions = regions,
               .region_count = count, .src_state = Endpoint_State(from),
               .dst_state = Endpoint_State(to));
    }
}

void Hook_CmdCopyImage(VkCommandBuffer handle, VkImage src, VkImageLayout src_layout, VkImage dst,
                       VkImageLayout dst_layout, uint32_t count, const VkImageCopy *regions) {
    CommandBuffer *commands =
        FORWARD(CmdCopyImage, handle, src, src_layout, dst, dst_layout, count, regions);
    CommandBuffer_CopyImage(commands, src, src_layout, dst, dst_layout, REGIONS(regions, count),
                            false);
}

void Hook_CmdCopyImage2(VkCommandBuffer handle, const VkCopyImageInfo2 *info) {
    CommandBuffer *commands = FORWARD(CmdCopyImage2, handle, info);
    CommandBuffer_CopyImage(commands, info->srcImage, info->srcImageLayout, info->dstImage,
                            info->dstImageLayout, REGIONS_OF(info), false);
}

void Hook_CmdResolveImage(VkCommandBuffer handle, VkImage src, VkImageLayout src_layout,
                          VkImage dst, VkImageLayout dst_layout, uint32_t count,
                          const VkImageResolve *regions) {
    CommandBuffer *commands =
        FORWARD(CmdResolveImage, handle, src, src_layout, dst, dst_layout, count, regions);
    CommandBuffer_CopyImage(commands, src, src_layout, dst, dst_layout, REGIONS(regions, count),
                            true);
}

void Hook_CmdResolveImage2(VkCommandBuffer handle, const VkResolveImageInfo2 *info) {
    CommandBuffer *commands = FORWARD(CmdResolveImage2, handle, info);
    CommandBuffer_CopyImage(commands, info->srcImage, info->srcImageLayout, info->dstImage,
                            info->dstImageLayout, REGIONS_OF(info), true);
}

static RpTextureRegion Region_FromCorners(const VkImageSubresourceLayers *layers,
                                          const VkOffset3D corners[2]) {
    const VkOffset3D a = corners[0];
    const VkOffset3D b = corners[1];
    return Region_FromVulkan(
        layers, (VkOffset3D){MIN(a.x, b.x), MIN(a.y, b.y), MIN(a.z, b.z)},
        (VkExtent3D){(uint32_t)abs(a.x - b.x), (uint32_t)abs(a.y - b.y), (uint32_t)abs(a.z - b.z)});
}

static void CommandBuffer_Blit(CommandBuffer *commands, VkImage src, VkImageLayout src_layout,
                               VkImage dst, VkImageLayout dst_layout, Regions given,
                               VkFilter filter) {
    const Endpoint from = Endpoint_Use(commands, src, src_layout, false);
    const Endpoint to = Endpoint_Use(commands, dst, dst_layout, true);
    RpTextureBlit *regions = SCRATCH(commands, RpTextureBlit, given.count);
    uint32_t count = 0;
    for (uint32_t index = 0; regions && index < given.count; index++) {
        const VkImageBlit *blit = Regions_At(given, index);
        const VkOffset3D *in = blit->srcOffsets;
        const VkOffset3D *out = blit->dstOffsets;
        RpTextureBlit *region = &regions[count];
        *region = (RpTextureBlit){.src = Region_FromCorners(&blit->srcSubresource, in),
                                  .dst = Region_FromCorners(&blit->dstSubresource, out),
                                  .flip_x = (in[0].x > in[1].x) != (out[0].x > out[1].x),
                                  .flip_y = (in[0].y > in[1].y) != (out[0].y > out[1].y),
                                  .flip_z = (in[0].z > in[1].z) != (out[0].z > out[1].z)};
        count += !Region_IsEmpty(&region->src) && !Region_IsEmpty(&region->dst);
    }
    RECORD(commands, BlitTexture, .src = from.texture, .dst = to.texture, .regions = regions,
           .region_count = count,
           .filter = Device_CheckEnum(commands->device, filter, RP_FILTER_LINEAR, "VkFilter"),
           .src_state = Endpoint_State(from), .dst_state = Endpoint_State(to));
}

void Hook_CmdBlitImage(VkCommandBuffer handle, VkImage src, VkImageLayout src_layout, VkImage dst,
                       VkImageLayout dst_layout, uint32_t count, const VkImageBlit *regions,
                       VkFilter filter) {
    CommandBuffer *commands =
        FORWARD(CmdBlitImage, handle, src, src_layout, dst, dst_layout, count, regions, filter);
    CommandBuffer_Blit(commands, src, src_layout, dst, dst_layout, REGIONS(regions, count), filter);
}

void Hook_CmdBlitImage2(VkCommandBuffer handle, const VkBlitImageInfo2 *info) {
    CommandBuffer *commands = FORWARD(CmdBlitImage2, handle, info);
    CommandBuffer_Blit(commands, info->srcImage, info->srcImageLayout, info->dstImage,
                       info->dstImageLayout, REGIONS_OF(info), info->filter);
}

// ---- Clears

void Hook_CmdClearColorImage(VkCommandBuffer handle, VkImage image, VkImageLayout layout,
                             const VkClearColorValue *color, uint32_t count,
                             const VkImageSubresourceRange *ranges) {
    CommandBuffer *commands =
        FORWARD(CmdClearColorImage, handle, image, layout, color, count, ranges);
    const Endpoint target = Endpoint_Use(commands, image, layout, true);
    for (uint32_t index = 0; index < count; index++) {
        RECORD(commands, ClearColor, .texture = target.texture, .color = Color_FromVulkan(color),
               .subresources = Subresources_FromVulkan(&ranges[index]),
               .state = Endpoint_State(target));
    }
}

void Hook_CmdClearDepthStencilImage(VkCommandBuffer handle, VkImage image, VkImageLayout layout,
                                    const VkClearDepthStencilValue *value, uint32_t count,
                                    const VkImageSubresourceRange *ranges) {
    CommandBuffer *commands =
        FORWARD(CmdClearDepthStencilImage, handle, image, layout, value, count, ranges);
    const Endpoint target = Endpoint_Use(commands, image, layout, true);
    for (uint32_t index = 0; index < count; index++) {
        const RpSubresources range = Subresources_FromVulkan(&ranges[index]);
        RECORD(commands, ClearDepthStencil, .texture = target.texture, .subresources = range,
               .depth = range.aspects & RP_ASPECT_DEPTH ? value->depth : 0,
               .stencil = range.aspects & RP_ASPECT_STENCIL ? value->stencil : 0,
               .state = Endpoint_State(target));
    }
}
