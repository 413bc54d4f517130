// Reading buffers and textures back, and saving images.
#include "capture/device/core/outputs.h"
#include "capture/device/core/wait.h"
#include "format/image/picture.h"

#include <inttypes.h>
#include <string.h>

void Readback_Drop(RpReadback *readback) {
    if (--readback->owners == 0) {
        Bytes_Free(&readback->texels);
        free(readback);
    }
}

// Without a queue, the read is sent at once.
static RpReadback *Device_StartReadback(RpDevice *device, Queue *queue,
                                        const RpReadbackRegion *region, RpError *error) {
    RpCmdReadback command = {RP_HEADER(Readback), .regions = region, .region_count = 1};
    command.queue = queue ? queue->id : (RpQueue){0};
    Job *job = Job_Create(&command.header, error);
    if (!job || !Handles_CheckCommand(&device->handles, job->command, error) ||
        !Executor_RunHostCommand(device->mirror, job->command, error) ||
        !((job->readback = calloc(1, sizeof(RpReadback))) || Error_OutOfMemory(error))) {
        Job_Free(job);
        return NULL;
    }
    RpReadback *readback = job->readback;
    *readback = (RpReadback){.device = device, .owners = 2, .result = RP_ERROR_CANCELLED};
    if (!queue) {
        Device_Send(device, job);
    } else if (!Scheduler_Add(device, queue, job, error) ||
               !Scheduler_MarkProgress(device, queue, &readback->done, error)) {
        Readback_Drop(readback);
        return NULL;
    }
    return readback;
}

RpReadback *RpDevice_StartReadback(RpDevice *device, RpQueue queue,
                                   const RpReadbackRegion *region) {
    RpError error;
    Device_Enter(device);
    Queue *found = Scheduler_Queue(device, queue, &error);
    RpReadback *readback = found ? Device_StartReadback(device, found, region, &error) : NULL;
    Device_Leave(device, __func__, readback != NULL, &error);
    return readback;
}

RpResult RpReadback_Wait(RpReadback *readback, uint32_t timeout_ms, RpImage *image) {
    *image = (RpImage){0};
    if (!readback) {
        return RP_ERROR_INVALID;
    }
    RpDevice *device = readback->device;
    RpError error;
    Device_Enter(device);
    const bool passed = Device_AwaitFence(device, readback->done, timeout_ms, &error);
    const RpResult own = passed ? readback->result : RP_OK;
    if (passed) {
        *image = readback->image;
    }
    const RpResult result = Device_LeaveWait(device, __func__, passed, &error);
    return OR_DEFAULT(result, own);
}

void RpReadback_Destroy(RpReadback *readback) {
    if (readback) {
        RpDevice *device = readback->device;
        pthread_mutex_lock(&device->lock);
        Readback_Drop(readback);
        pthread_mutex_unlock(&device->lock);
    }
}

// ---- Blocking reads

// Fails unless a texture's region comes to `size` bytes.
static bool Device_CheckReadSize(const RpDevice *device, const RpReadbackRegion *read, size_t size,
                                 RpError *error) {
    const TextureObject *object = Device_Object(device, read->texture.id, OBJECT_TEXTURE, error);
    if (!object) {
        return false;
    }
    const RpTextureDesc *desc = &object->texture.desc;
    const ShortText name = Object_Describe(&object->resource.object);
    RpTextureRegion region = read->region;
    if (!Texture_ResolveRegion(&object->texture, &region, error)) {
        return Error_Prefix(error, "%s", name.text);
    }
    const FormatInfo *format = Format_Info(Format_OfAspect(desc->format, region.aspects));
    if (!format) {
        return Error_Set(error, RP_ERROR_INVALID, "%s has depth and stencil: name one aspect",
                         name.text);
    }
    const uint64_t bytes = Format_ImageBytes(format, region.width, region.height) * region.depth *
                           region.layer_count * desc->samples;
    return bytes == size ||
           Error_Set(error, RP_ERROR_INVALID, "this region of %s has %" PRIu64 " bytes, not %zu",
                     name.text, bytes, size);
}

// Ends a call whose own checks have `passed`. With RP_OK the caller destroys the readback.
static RpResult Device_LeaveRead(RpDevice *device, const char *call, bool passed,
                                 const RpReadbackRegion *region, RpReadback **readback,
                                 RpError *error) {
    *readback = NULL;
    passed = passed && Device_AwaitIdle(device, error) &&
             (*readback = Device_StartReadback(device, NULL, region, error));
    RpResult own = RP_OK;
    if (passed) {
        Device_AwaitSent(device);
        own = (*readback)->result;
    }
    const RpResult waited = Device_LeaveWait(device, call, passed, error);
    const RpResult result = OR_DEFAULT(waited, own);
    if (result != RP_OK) {
        RpReadback_Destroy(*readback);
    }
    return result;
}

static RpResult Device_LeaveCopy(RpDevice *device, const char *call, bool passed,
                                 const RpReadbackRegion *region, void *out, RpError *error) {
    RpReadback *readback;
    const RpResult result = Device_LeaveRead(device, call, passed, region, &readback, error);
    if (result == RP_OK) {
        memcpy(out, readback->texels.data, readback->texels.size);
        RpReadback_Destroy(readback);
    }
    return result;
}

RpResult RpDevice_ReadBuffer(RpDevice *device, RpBuffer buffer, uint64_t offset, void *out,
                             size_t size) {
    const RpReadbackRegion read = {.range = {buffer, offset, size}};
    RpError error;
    Device_Enter(device);
    const bool passed =
        Handles_Check(&device->handles, buffer.id, OBJECT_BUFFER, &error) &&
        (size > 0 || Error_Set(&error, RP_ERROR_INVALID, "the size to read is zero"));
    return Device_LeaveCopy(device, __func__, passed, &read, out, &error);
}

RpResult RpDevice_ReadTexture(RpDevice *device, RpTexture texture, const RpTextureRegion *region,
                              void *out, size_t size) {
    const RpReadbackRegion read = {.texture = texture,
                                   .region = region ? *region : (RpTextureRegion){0}};
    RpError error;
    Device_Enter(device);
    const bool passed = Device_CheckReadSize(device, &read, size, &error);
    return Device_LeaveCopy(device, __func__, passed, &read, out, &error);
}

RpResult RpDevice_SaveTexture(RpDevice *device, RpTexture texture, const char *path) {
    RpReadbackRegion read = {.texture = texture};
    RpError error;
    Device_Enter(device);
    const TextureObject *object = Device_Object(device, texture.id, OBJECT_TEXTURE, &error);
    if (object) {
        read.region.aspects = object->texture.planes[0].aspect;
    }
    RpReadback *readback;
    RpResult result = Device_LeaveRead(device, __func__, object != NULL, &read, &readback, &error);
    if (result == RP_OK) {
        if (RpImage_Save(&readback->image, path, &error) != RP_OK) {
            Error_WritePrefix(&error, "%s", __func__);
            result = Device_Report(device, &error);
        }
        RpReadback_Destroy(readback);
    }
    return result;
}

RpResult RpImage_Save(const RpImage *image, const char *path, RpError *error) {
    RpError ignored;
    error = error ? error : &ignored;
    const Image texels = {image->format, image->width, image->height, image->data};
    Picture picture = {0};
    const bool passed = Image_Validate(&texels, error) &&
                        Picture_FromImage(&picture, &texels, error) &&
                        Picture_Save(&picture, path, error);
    Picture_Free(&picture);
    return passed ? RP_OK : error->code;
}
