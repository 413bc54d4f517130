// Surfaces: three textures that are acquired and presented in turn.
#include "capture/device/core/outputs.h"
#include "capture/device/core/wait.h"

#include <stdio.h>
#include <string.h>

void Surface_Free(Surface *surface) {
    free((char *)surface->desc.name);
    Bytes_Free(&surface->last_shown);
    free(surface);
}

static bool Device_ReleaseImages(RpDevice *device, const RpTexture *images, RpError *error) {
    bool passed = true;
    for (uint32_t i = 0; i < RP_SURFACE_IMAGES && images[i].id; i++) {
        passed &= Device_Release(device, images[i].id, error);
    }
    return passed;
}

bool Surface_ReleaseImages(Surface *surface, RpDevice *device, RpError *error) {
    return Device_ReleaseImages(device, surface->images, error);
}

// Replaces the images, or leaves them as they are.
static bool Surface_Resize(Surface *surface, RpDevice *device, uint32_t width, uint32_t height,
                           RpError *error) {
    if (surface->acquired > surface->presented) {
        return Error_Set(error, RP_ERROR_INVALID, "an image is acquired: present it first");
    }
    if (width == 0 || height == 0) {
        return Error_Set(error, RP_ERROR_INVALID, "a surface cannot be %u by %u", width, height);
    }
    RpTexture images[RP_SURFACE_IMAGES] = {{0}};
    for (uint32_t i = 0; i < RP_SURFACE_IMAGES; i++) {
        ShortText name;
        snprintf(name.text, sizeof name.text, "%s image %u", surface->desc.name, i);
        RpCmdCreateTexture create = {RP_HEADER(CreateTexture),
                                     .desc = {.name = name.text,
                                              .format = surface->desc.format,
                                              .width = width,
                                              .height = height,
                                              .usage = RP_USAGE_RENDER_TARGET | RP_USAGE_PRESENT,
                                              .state = RP_STATE_PRESENT}};
        if (!Device_Create(device, &create.header, &create.id.id, error)) {
            Device_ReleaseImages(device, images, &(RpError){0});
            return false;
        }
        Handles_Borrow(&device->handles, create.id.id);
        images[i] = create.id;
    }
    const bool released = Surface_ReleaseImages(surface, device, error);
    memcpy(surface->images, images, sizeof images);
    return released;
}

static RpSurface Device_CreateSurface(RpDevice *device, const RpSurfaceDesc *desc, RpError *error) {
    const RpFormat format = OR_DEFAULT(desc->format, RP_FORMAT_RGBA8_SRGB);
    const FormatInfo *info = Format_Info(format);
    if (!info || info->aspects != RP_ASPECT_COLOR || Format_IsCompressed(info)) {
        Error_Write(error, RP_ERROR_INVALID, "a surface cannot have format %s",
                    Format_Name(format));
        return (RpSurface){0};
    }
    RpCmdCreateSurface create = {RP_HEADER(CreateSurface), .name = desc->name};
    Surface *surface =
        Device_CreateRecord(device, &create.header, &create.id.id, sizeof *surface, error);
    if (!surface) {
        return (RpSurface){0};
    }
    surface->desc = *desc;
    surface->desc.format = format;
    surface->desc.name = strdup(desc->name ? desc->name : "surface");
    if (!(surface->desc.name || Error_OutOfMemory(error)) ||
        !Surface_Resize(surface, device, desc->width, desc->height, error)) {
        Device_Release(device, create.id.id, &(RpError){0});
        return (RpSurface){0};
    }
    return create.id;
}

RpSurface RpDevice_CreateSurface(RpDevice *device, const RpSurfaceDesc *desc) {
    RpError error;
    Device_Enter(device);
    const RpSurface surface = Device_CreateSurface(device, desc, &error);
    Device_Leave(device, __func__, surface.id != 0, &error);
    return surface;
}

RpResult RpDevice_ResizeSurface(RpDevice *device, RpSurface surface, uint32_t width,
                                uint32_t height) {
    RpError error;
    Device_Enter(device);
    Surface *record = Device_Record(device, surface.id, OBJECT_SURFACE, &error);
    const bool passed = record && Surface_Resize(record, device, width, height, &error);
    return Device_Leave(device, __func__, passed, &error);
}

static bool Device_Acquire(RpDevice *device, RpSurface id, RpTexture *image, RpError *error) {
    // A wait lets other threads at the surface, so each one is followed by a fresh look.
    for (uint64_t awaited = 0;;) {
        Surface *surface = Device_Record(device, id.id, OBJECT_SURFACE, error);
        if (!surface) {
            return false;
        }
        if (surface->acquired - surface->presented == RP_SURFACE_IMAGES) {
            return Error_Set(error, RP_ERROR_INVALID, "every image is acquired: present one first");
        }
        const uint64_t turn = surface->acquired % RP_SURFACE_IMAGES;
        const RpFencePoint shown = surface->shown[turn];
        if (shown.value <= awaited) {
            const RpTexture next = surface->images[turn];
            if (!Device_SendCommand(device, RP_CMD(Acquire, .surface = id, .texture = next),
                                    error)) {
                return false;
            }
            surface->acquired++;
            *image = next;
            return true;
        }
        if (!Device_AwaitFence(device, shown, RP_WAIT_FOREVER, error)) {
            return false;
        }
        awaited = shown.value;
    }
}

RpTexture RpDevice_Acquire(RpDevice *device, RpSurface surface) {
    RpTexture image = {0};
    RpError error;
    Device_Enter(device);
    Device_LeaveWait(device, __func__, Device_Acquire(device, surface, &image, &error), &error);
    return image;
}

static bool Device_Present(RpDevice *device, RpSurface id, RpTexture image, RpError *error) {
    Surface *surface = Device_Record(device, id.id, OBJECT_SURFACE, error);
    if (!surface || !Handles_Check(&device->handles, image.id, OBJECT_TEXTURE, error)) {
        return false;
    }
    if (surface->acquired == surface->presented) {
        return Error_Set(error, RP_ERROR_INVALID, "no image is acquired: acquire one first");
    }
    const uint64_t turn = surface->presented % RP_SURFACE_IMAGES;
    if (image.id != surface->images[turn].id) {
        return Error_Set(error, RP_ERROR_INVALID, "it is the turn of %s, not of %s",
                         Device_Describe(device, surface->images[turn].id).text,
                         Device_Describe(device, image.id).text);
    }
    Queue *queue = &device->scheduler.queues[RP_QUEUE_GRAPHICS];
    Job *job =
        Job_Create(RP_CMD(Present, .queue = queue->id, .surface = id, .texture = image), error);
    if (!job) {
        return false;
    }
    job->surface = surface;
    surface->presented++;
    return Scheduler_Add(device, queue, job, error) &&
           Scheduler_MarkProgress(device, queue, &surface->shown[turn], error);
}

RpResult RpDevice_Present(RpDevice *device, RpSurface surface, RpTexture image) {
    RpError error;
    Device_Enter(device);
    return Device_Leave(device, __func__, Device_Present(device, surface, image, &error), &error);
}

static bool Device_ReadPresented(RpDevice *device, RpSurface id, void *out, size_t size,
                                 RpError *error) {
    const Surface *surface = Device_Record(device, id.id, OBJECT_SURFACE, error);
    if (surface && surface->presented > 0) {
        const RpFencePoint shown = surface->shown[(surface->presented - 1) % RP_SURFACE_IMAGES];
        surface = Device_AwaitFence(device, shown, RP_WAIT_FOREVER, error)
                      ? Device_Record(device, id.id, OBJECT_SURFACE, error)
                      : NULL;
    }
    if (!surface) {
        return false;
    }
    const Bytes *shown = &surface->last_shown;
    if (shown->size == 0) {
        return Error_Set(error, RP_ERROR_INVALID, "%s has shown nothing yet",
                         Device_Describe(device, id.id).text);
    }
    if (shown->size != size) {
        return Error_Set(error, RP_ERROR_INVALID, "the image has %zu bytes, not %zu", shown->size,
                         size);
    }
    memcpy(out, shown->data, size);
    return true;
}

RpResult RpDevice_ReadPresented(RpDevice *device, RpSurface surface, void *out, size_t size) {
    RpError error;
    Device_Enter(device);
    const bool passed = Device_ReadPresented(device, surface, out, size, &error);
    return Device_LeaveWait(device, __func__, passed, &error);
}
