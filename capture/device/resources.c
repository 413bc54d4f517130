// Buffers, textures, samplers and query pools, and what can be done to any object.
#include "capture/device/core/device.h"
#include "capture/device/core/outputs.h"

#include <reprise/objects.h>
#include <string.h>

// Addresses stay clear of zero and of each other, so that a stray pointer finds no buffer.
#define FIRST_ADDRESS (UINT64_C(1) << 32)
enum { ADDRESS_GAP = 1 << 16 };

RpBuffer RpDevice_CreateBuffer(RpDevice *device, const RpBufferDesc *desc) {
    RpCmdCreateBuffer create = {RP_HEADER(CreateBuffer), .desc = *desc};
    Device_CallCreate(device, __func__, &create.header, &create.id.id);
    return create.id;
}

RpTexture RpDevice_CreateTexture(RpDevice *device, const RpTextureDesc *desc) {
    RpCmdCreateTexture create = {RP_HEADER(CreateTexture), .desc = *desc};
    Device_CallCreate(device, __func__, &create.header, &create.id.id);
    return create.id;
}

RpSampler RpDevice_CreateSampler(RpDevice *device, const RpSamplerDesc *desc) {
    RpCmdCreateSampler create = {RP_HEADER(CreateSampler), .desc = *desc};
    Device_CallCreate(device, __func__, &create.header, &create.id.id);
    return create.id;
}

RpQueryPool RpDevice_CreateQueryPool(RpDevice *device, const RpQueryPoolDesc *desc) {
    RpCmdCreateQueryPool create = {RP_HEADER(CreateQueryPool), .desc = *desc};
    Device_CallCreate(device, __func__, &create.header, &create.id.id);
    return create.id;
}

RpResult RpDevice_WriteBuffer(RpDevice *device, RpBuffer buffer, uint64_t offset, RpBytes data) {
    return Device_CallApply(device, __func__,
                            RP_CMD(WriteBuffer, .buffer = buffer, .offset = offset, .data = data));
}

RpResult RpDevice_WriteTexture(RpDevice *device, RpTexture texture, const RpTextureRegion *region,
                               RpBytes data) {
    return Device_CallApply(device, __func__,
                            RP_CMD(WriteTexture, .texture = texture, .data = data,
                                   .region = region ? *region : (RpTextureRegion){0}));
}

static bool Device_AssignAddress(RpDevice *device, const BufferObject *buffer, RpError *error) {
    const uint64_t address = OR_DEFAULT(device->next_address, FIRST_ADDRESS);
    const RpBuffer id = {buffer->resource.object.handle.id};
    if (!Device_Apply(device, RP_CMD(SetBufferAddress, .buffer = id, .address = address), error)) {
        return false;
    }
    device->next_address = address + Size_Align(buffer->resource.size, ADDRESS_GAP) + ADDRESS_GAP;
    return true;
}

uint64_t RpDevice_BufferAddress(RpDevice *device, RpBuffer buffer) {
    RpError error;
    Device_Enter(device);
    const BufferObject *object = Device_Object(device, buffer.id, OBJECT_BUFFER, &error);
    const bool passed = object && (object->address || Device_AssignAddress(device, object, &error));
    const uint64_t address = passed ? object->address : 0;
    Device_Leave(device, __func__, passed, &error);
    return address;
}

static bool Device_SetName(RpDevice *device, RpObject object, const char *name, RpError *error) {
    if (!Handles_Check(&device->handles, object.id, OBJECT_ANY, error)) {
        return false;
    }
    if (Handles_Kind(&device->handles, object.id) == OBJECT_COMMAND_LIST) {
        return Error_Set(error, RP_ERROR_INVALID, "a command list keeps its recorder's name");
    }
    return Device_Apply(device, RP_CMD(SetName, .object = object, .name = name), error);
}

RpResult RpDevice_SetName(RpDevice *device, RpObject object, const char *name) {
    RpError error;
    Device_Enter(device);
    return Device_Leave(device, __func__, Device_SetName(device, object, name, &error), &error);
}

static bool Device_DestroyObject(RpDevice *device, uint32_t id, RpError *error) {
    if (!Handles_Check(&device->handles, id, OBJECT_ANY, error)) {
        return false;
    }
    const ObjectKind kind = Handles_Kind(&device->handles, id);
    if (Handles_Get(&device->handles, id) & HANDLE_BORROWED) {
        return Error_Set(error, RP_ERROR_INVALID, "%s belongs to its %s, and goes with it",
                         Device_Describe(device, id).text,
                         kind == OBJECT_TEXTURE ? "surface" : "device");
    }
    if (kind == OBJECT_SURFACE &&
        !Surface_ReleaseImages(Map_Get(&device->records, id), device, error)) {
        return false;
    }
    return Device_Release(device, id, error);
}

RpResult RpDevice_DestroyObject(RpDevice *device, RpObject object) {
    RpError error;
    Device_Enter(device);
    const bool passed = object.id == 0 || Device_DestroyObject(device, object.id, &error);
    return Device_Leave(device, __func__, passed, &error);
}
