// The live objects of a replay, by id.
#ifndef REPLAY_OBJECTS_OBJECTS_H
#define REPLAY_OBJECTS_OBJECTS_H

#include "format/base/arena.h"
#include "format/base/array.h"
#include "format/base/limits.h"
#include "format/base/map.h"
#include "format/base/text.h"
#include "format/schema/schema.h"
#include "replay/objects/storage.h"
#include "replay/runtime/bound.h"
#include "replay/shader/shader.h"
#include "replay/texture/texture.h"

typedef enum ObjectKind {
    OBJECT_QUEUE,
    OBJECT_HEAP,
    OBJECT_BUFFER,
    OBJECT_TEXTURE,
    OBJECT_SAMPLER,
    OBJECT_SHADER_VIEW,
    OBJECT_PIPELINE,
    OBJECT_COMMAND_LIST,
    OBJECT_QUERY_POOL,
    OBJECT_FENCE,
    OBJECT_EVENT,
    OBJECT_SURFACE,
    OBJECT_KIND_COUNT,
} ObjectKind;

// The first member of every object.
typedef struct Object {
    RpObject handle;
    ObjectKind kind;
    char *name;                // NULL without one
    const RpCommand *creation; // a copy of the command that made it
    uint64_t created_by;       // that command's number
    Arena arena;               // freed with the object
} Object;

// What buffers and textures share. Two with the same storage alias where their bytes overlap.
typedef struct Resource {
    Object object;
    Storage *storage;
    uint64_t storage_offset;
    uint64_t size;
    uint8_t *data;       // NULL in a dry run
    uint64_t written_by; // the number of the last command that may have written it, or 0
    RpOpcode writer;     // that command's opcode
    bool indeterminate;  // that command was cancelled part of the way through
} Resource;

typedef struct HeapObject {
    Object object;
    Storage *storage; // NULL until something lies in it
} HeapObject;

typedef struct BufferObject {
    Resource resource;
    RpState state;
    uint64_t address; // 0 without one
} BufferObject;

typedef struct TextureObject {
    Resource resource;
    Texture texture;
    uint8_t *states; // an RpState for each plane, mip and layer: see TextureObject_State
} TextureObject;

typedef struct SamplerObject {
    Object object;
    Sampler sampler;
} SamplerObject;

// The elements of one binding of a shader view.
typedef struct ViewBinding {
    uint32_t binding;
    ARRAY(RpDescriptor) descriptors;
    struct ResolvedBinding *resolved; // one allocation, which the executor keeps between draws
} ViewBinding;

typedef struct ShaderViewObject {
    Object object;
    ARRAY(ViewBinding) bindings; // by rising number
} ShaderViewObject;

enum { SHADER_STAGE_COUNT = RP_SHADER_COMPUTE + 1 };

typedef struct PipelineObject {
    Object object;
    const RpPipelineDesc *desc;
    RpBindPoint point;
    bool translated; // shaders are translated when first used, as many never are
    ShaderProgram *programs[SHADER_STAGE_COUNT];
} PipelineObject;

typedef struct QueryPoolObject {
    Object object;
    const RpQueryPoolDesc *desc;
    uint32_t width;   // values for each query
    uint64_t *values; // count * width
    bool *ended;
} QueryPoolObject;

typedef struct Objects Objects;

// NULL unless the object is live.
Object *Objects_Find(const Objects *objects, RpObject handle);

// The same, failing with RP_ERROR_STALE_HANDLE for an object that is not live or of another kind.
void *Objects_Expect(const Objects *objects, uint32_t id, ObjectKind kind, RpError *error);

// A live buffer or texture, or NULL.
Resource *Objects_FindResource(const Objects *objects, RpObject handle);

// All live objects by rising id, in an array that the caller frees. NULL when memory runs out.
Object **Objects_List(const Objects *objects, size_t *count);

// "texture", "shader view" and so on.
const char *ObjectKind_Name(ObjectKind kind);

// The kind that a Create command makes.
ObjectKind ObjectKind_CreatedBy(RpOpcode opcode);

// `texture "depth"`, or `texture #7` without a name.
ShortText Object_Describe(const Object *object);

// `aspect` is one bit, and the mip and layer are in range.
RpState TextureObject_State(const TextureObject *texture, RpAspectFlags aspect, uint32_t mip,
                            uint32_t layer);

// Covers the contents alone: equal for two resources with one shape and equal texels or bytes.
uint64_t Resource_Hash(const Resource *resource);

// The buffer of a range, whose size it fills in. Fails unless the range lies within it.
BufferObject *Objects_ResolveRange(const Objects *objects, RpBufferRange *range, RpError *error);

// NULL if the view has never been given this binding.
ViewBinding *ShaderViewObject_Find(const ShaderViewObject *view, uint32_t binding);

// Where TextureObject_State reads.
uint8_t *TextureObject_StateSlot(const TextureObject *texture, RpAspectFlags aspect, uint32_t mip,
                                 uint32_t layer);

// Walks the single subresources of a resolved range:
// `for (Subresource each = {0}; Subresource_Next(&each, &range);)`.
typedef struct Subresource {
    RpAspectFlags aspect;
    uint32_t mip;
    uint32_t layer;
} Subresource;

static inline bool Subresource_Next(Subresource *each, const RpSubresources *range) {
    if (each->aspect != 0 && ++each->layer < range->layer + range->layer_count) {
        return true;
    }
    each->layer = range->layer;
    if (each->aspect != 0 && ++each->mip < range->mip + range->mip_count) {
        return true;
    }
    each->mip = range->mip;
    const RpAspectFlags later = range->aspects & (each->aspect != 0 ? -(each->aspect << 1) : ~0U);
    each->aspect = later & -later;
    return later != 0;
}

#endif
