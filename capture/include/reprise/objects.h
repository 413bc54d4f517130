// Making, filling and destroying a device's objects. Every function is thread-safe.
//
// An object belongs to its device and lasts until RpDevice_DestroyObject or the device's end. Ids
// never repeat, so the use of a destroyed object always fails with RP_ERROR_STALE_HANDLE.
#ifndef REPRISE_OBJECTS_H
#define REPRISE_OBJECTS_H

#include <reprise/device.h>

// The bindings of HLSL's registers; a register's space is its set. Compile with dxc's
// `-fvk-t-shift 1000 all -fvk-u-shift 2000 all -fvk-s-shift 3000 all`.
#define RP_REGISTER_B(index) (index)
#define RP_REGISTER_T(index) (1000 + (index))
#define RP_REGISTER_U(index) (2000 + (index))
#define RP_REGISTER_S(index) (3000 + (index))

// A table of descriptors, which is bound as one set.
typedef struct RpShaderViewDesc {
    const char *name;

    // For registers t0, u0 and s0 onwards. The device sets each `binding`, and infers a `type` that
    // is left zero from the texture, buffer or format that is given.
    const RpDescriptor *srvs;
    uint32_t srv_count;
    const RpDescriptor *uavs;
    uint32_t uav_count;
    const RpSampler *samplers;
    uint32_t sampler_count;

    // For plain bindings and arrays. Each gives its own `binding`, `element` and `type`.
    const RpDescriptor *descriptors;
    uint32_t descriptor_count;
} RpShaderViewDesc;

// Buffers and textures start as zeros, in the state that their description gives.
RP_API RpBuffer RpDevice_CreateBuffer(RpDevice *device, const RpBufferDesc *desc);
RP_API RpTexture RpDevice_CreateTexture(RpDevice *device, const RpTextureDesc *desc);
RP_API RpSampler RpDevice_CreateSampler(RpDevice *device, const RpSamplerDesc *desc);
RP_API RpShaderView RpDevice_CreateShaderView(RpDevice *device, const RpShaderViewDesc *desc);
RP_API RpQueryPool RpDevice_CreateQueryPool(RpDevice *device, const RpQueryPoolDesc *desc);

// Takes SPIR-V or a stub, and fails with RP_ERROR_SHADER on malformed SPIR-V.
//
// Viewports, scissors, blend constants, depth bias and the stencil reference follow their Set
// commands whenever the description leaves them zero. Other state does so if `dynamic` names it.
RP_API RpPipeline RpDevice_CreatePipeline(RpDevice *device, const RpPipelineDesc *desc);

// The handle is stale at once. Work that is already submitted keeps the object until it has run.
// A zero handle is accepted. Write `RpDevice_DestroyObject(device, RP_OBJECT(texture))`.
RP_API RpResult RpDevice_DestroyObject(RpDevice *device, RpObject object);

RP_API RpResult RpDevice_SetName(RpDevice *device, RpObject object, const char *name);

// The host's writes need no state and do not block. Each takes effect after the earlier work that
// can run, and before later work and work that still waits for a signal.
RP_API RpResult RpDevice_WriteBuffer(RpDevice *device, RpBuffer buffer, uint64_t offset,
                                     RpBytes data);

// `data` is one aspect of the region, tightly packed. A NULL region is all of mip 0.
RP_API RpResult RpDevice_WriteTexture(RpDevice *device, RpTexture texture,
                                      const RpTextureRegion *region, RpBytes data);

// Replaces the given elements. Views are read when a draw or dispatch runs, so lists that are
// already recorded see the change.
RP_API RpResult RpDevice_WriteShaderView(RpDevice *device, RpShaderView view,
                                         const RpDescriptor *descriptors,
                                         uint32_t descriptor_count);

// The pointer by which shaders reach the buffer's first byte, or 0 on failure.
RP_API uint64_t RpDevice_BufferAddress(RpDevice *device, RpBuffer buffer);

#endif
