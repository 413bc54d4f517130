// Changing the set of objects. This is for the executor: tools only read it.
#ifndef REPLAY_OBJECTS_REGISTRY_H
#define REPLAY_OBJECTS_REGISTRY_H

#include "replay/objects/objects.h"
#include "replay/runtime/runtime.h"

// All zero but for the first two fields is empty.
struct Objects {
    const Runtime *runtime;
    bool dry;
    Map live;
    Map shared_storages; // by alias key
    Map programs;        // translated shaders, by the hash of their description
    uint64_t bytes;      // counted against LIMIT_MEMORY_BYTES
};

// Carries out a Create command, whose number is `number`.
bool Objects_Add(Objects *objects, const RpCommand *creation, uint64_t number, RpError *error);
void Objects_Remove(Objects *objects, Object *object);
void Objects_Free(Objects *objects);

// Counts `bytes` more as held, unless that passes the limit.
bool Objects_Charge(Objects *objects, uint64_t bytes, RpError *error);

// ---- Each kind's own part of that

bool BufferObject_Init(BufferObject *buffer, Objects *objects, RpError *error);
bool TextureObject_Init(TextureObject *texture, Objects *objects, RpError *error);
void Objects_ReleaseStorage(Objects *objects, Storage *storage);

bool ShaderViewObject_Write(ShaderViewObject *view, Objects *objects,
                            const RpDescriptor *descriptors, uint32_t count, RpError *error);
void ShaderViewObject_Free(ShaderViewObject *view, Objects *objects);

bool PipelineObject_Init(PipelineObject *pipeline, RpError *error);
bool PipelineObject_Translate(PipelineObject *pipeline, Objects *objects, RpError *error);
void PipelineObject_Free(PipelineObject *pipeline, Objects *objects);

#endif
