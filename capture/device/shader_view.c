// Shader views: from SRVs, UAVs and samplers to plain descriptors.
#include "capture/device/shader_view.h"

#include "capture/device/core/device.h"

#include <reprise/objects.h>

static RpDescriptor Descriptor_ForRegister(RpDescriptor descriptor, uint32_t binding, bool writes) {
    descriptor.binding = binding;
    if (descriptor.type != RP_DESCRIPTOR_NONE) {
        return descriptor;
    }
    if (descriptor.view.texture.id) {
        descriptor.type = writes ? RP_DESCRIPTOR_STORAGE_TEXTURE : RP_DESCRIPTOR_TEXTURE;
    } else if (descriptor.range.buffer.id && descriptor.format) {
        descriptor.type = writes ? RP_DESCRIPTOR_STORAGE_TEXEL_BUFFER : RP_DESCRIPTOR_TEXEL_BUFFER;
    } else if (descriptor.range.buffer.id) {
        descriptor.type = RP_DESCRIPTOR_STORAGE_BUFFER;
    }
    return descriptor;
}

bool Descriptors_CheckTypes(const RpDescriptor *descriptors, uint32_t count, RpError *error) {
    for (uint32_t i = 0; descriptors && i < count; i++) {
        const RpDescriptor *each = &descriptors[i];
        if (each->type == RP_DESCRIPTOR_NONE &&
            (each->view.texture.id || each->range.buffer.id || each->sampler.id)) {
            return Error_Set(error, RP_ERROR_INVALID,
                             "the descriptor for binding %u names an object but has no type",
                             each->binding);
        }
    }
    return true;
}

static bool ShaderViewDesc_Check(const RpShaderViewDesc *desc, RpError *error) {
    const uint32_t registers = RP_REGISTER_U(0) - RP_REGISTER_T(0);
    if ((desc->srv_count && !desc->srvs) || (desc->uav_count && !desc->uavs) ||
        (desc->sampler_count && !desc->samplers) ||
        (desc->descriptor_count && !desc->descriptors)) {
        return Error_Set(error, RP_ERROR_INVALID, "an array has a count but is NULL");
    }
    if (MAX(desc->srv_count, MAX(desc->uav_count, desc->sampler_count)) > registers) {
        return Error_Set(error, RP_ERROR_LIMIT,
                         "a view has %u registers of each kind: use an array for more", registers);
    }
    return Descriptors_CheckTypes(desc->descriptors, desc->descriptor_count, error);
}

static RpShaderView Device_CreateShaderView(RpDevice *device, const RpShaderViewDesc *desc,
                                            RpError *error) {
    RpDescriptor *all = calloc((size_t)desc->srv_count + desc->uav_count + desc->sampler_count +
                                   desc->descriptor_count + 1,
                               sizeof *all);
    if (!all) {
        (void)Error_OutOfMemory(error);
        return (RpShaderView){0};
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < desc->srv_count; i++) {
        all[count++] = Descriptor_ForRegister(desc->srvs[i], RP_REGISTER_T(i), false);
    }
    for (uint32_t i = 0; i < desc->uav_count; i++) {
        all[count++] = Descriptor_ForRegister(desc->uavs[i], RP_REGISTER_U(i), true);
    }
    for (uint32_t i = 0; i < desc->sampler_count; i++) {
        const RpSampler sampler = desc->samplers[i];
        all[count++] = (RpDescriptor){.binding = RP_REGISTER_S(i),
                                      .type = sampler.id ? RP_DESCRIPTOR_SAMPLER : 0,
                                      .sampler = sampler};
    }
    for (uint32_t i = 0; i < desc->descriptor_count; i++) {
        all[count++] = desc->descriptors[i];
    }
    RpCmdCreateShaderView create = {RP_HEADER(CreateShaderView), {0}, desc->name, all, count};
    Device_Create(device, &create.header, &create.id.id, error);
    free(all);
    return create.id;
}

RpShaderView RpDevice_CreateShaderView(RpDevice *device, const RpShaderViewDesc *desc) {
    RpError error;
    Device_Enter(device);
    const RpShaderView view = ShaderViewDesc_Check(desc, &error)
                                  ? Device_CreateShaderView(device, desc, &error)
                                  : (RpShaderView){0};
    Device_Leave(device, __func__, view.id != 0, &error);
    return view;
}

RpResult RpDevice_WriteShaderView(RpDevice *device, RpShaderView view,
                                  const RpDescriptor *descriptors, uint32_t descriptor_count) {
    const RpCmdWriteShaderView write = {RP_HEADER(WriteShaderView), view, descriptors,
                                        descriptor_count};
    RpError error;
    Device_Enter(device);
    const bool passed = Descriptors_CheckTypes(descriptors, descriptor_count, &error) &&
                        Device_Apply(device, &write.header, &error);
    return Device_Leave(device, __func__, passed, &error);
}
