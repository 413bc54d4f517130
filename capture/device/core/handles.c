#include "capture/device/core/handles.h"

#include "format/schema/walk.h"

static void Handles_Set(Handles *handles, uint32_t id, uint32_t entry) {
    atomic_uchar *page = atomic_load(&handles->pages[id >> HANDLE_PAGE_BITS]);
    atomic_store(&page[id % HANDLE_PAGE_SIZE], (unsigned char)entry);
}

bool Handles_Issue(Handles *handles, uint32_t *id, RpError *error) {
    if (handles->last == UINT32_MAX) {
        return Error_Set(error, RP_ERROR_LIMIT, "the device has used every object id");
    }
    const uint32_t page = (handles->last + 1) >> HANDLE_PAGE_BITS;
    if (!atomic_load(&handles->pages[page])) {
        atomic_uchar *entries = calloc(HANDLE_PAGE_SIZE, sizeof *entries);
        if (!entries) {
            return Error_OutOfMemory(error);
        }
        atomic_store(&handles->pages[page], entries);
    }
    *id = ++handles->last;
    return true;
}

void Handles_Publish(Handles *handles, uint32_t id, ObjectKind kind) {
    Handles_Set(handles, id, HANDLE_LIVE | kind);
}

void Handles_Borrow(Handles *handles, uint32_t id) {
    Handles_Set(handles, id, Handles_Get(handles, id) | HANDLE_BORROWED);
}

void Handles_Revoke(Handles *handles, uint32_t id, ShortText description) {
    Handles_Set(handles, id, HANDLE_DESTROYED | Handles_Kind(handles, id));
    const uint32_t slot = handles->destroyed_count++ % HANDLE_NAMES_KEPT;
    handles->destroyed[slot].id = id;
    handles->destroyed[slot].description = description;
}

static bool Handles_FailDestroyed(const Handles *handles, uint32_t id, RpError *error) {
    for (uint32_t i = 0; i < HANDLE_NAMES_KEPT; i++) {
        if (handles->destroyed[i].id == id) {
            return Error_Set(error, RP_ERROR_STALE_HANDLE, "%s has been destroyed",
                             handles->destroyed[i].description.text);
        }
    }
    return Error_Set(error, RP_ERROR_STALE_HANDLE, "%s #%u has been destroyed",
                     ObjectKind_Name(Handles_Kind(handles, id)), id);
}

bool Handles_Check(const Handles *handles, uint32_t id, ObjectKind kind, RpError *error) {
    if (Handles_IsLive(handles, id, kind)) {
        return true;
    }
    const uint32_t entry = Handles_Get(handles, id);
    const char *wanted = kind == OBJECT_ANY ? "object" : ObjectKind_Name(kind);
    if (id == 0) {
        return Error_Set(error, RP_ERROR_STALE_HANDLE, "the %s handle is zero", wanted);
    }
    if (entry & HANDLE_DESTROYED) {
        return Handles_FailDestroyed(handles, id, error);
    }
    if (entry & HANDLE_LIVE) {
        return Error_Set(error, RP_ERROR_STALE_HANDLE, "the %s handle holds the id of %s #%u",
                         wanted, ObjectKind_Name(Handles_Kind(handles, id)), id);
    }
    return Error_Set(error, RP_ERROR_STALE_HANDLE, "this device has no %s #%u", wanted, id);
}

ObjectKind Field_ObjectKind(const Field *field) {
    static const Type *const types[OBJECT_KIND_COUNT] = {
        [OBJECT_QUEUE] = &type_RpQueue,          [OBJECT_HEAP] = &type_RpHeap,
        [OBJECT_BUFFER] = &type_RpBuffer,        [OBJECT_TEXTURE] = &type_RpTexture,
        [OBJECT_SAMPLER] = &type_RpSampler,      [OBJECT_SHADER_VIEW] = &type_RpShaderView,
        [OBJECT_PIPELINE] = &type_RpPipeline,    [OBJECT_COMMAND_LIST] = &type_RpCommandList,
        [OBJECT_QUERY_POOL] = &type_RpQueryPool, [OBJECT_FENCE] = &type_RpFence,
        [OBJECT_EVENT] = &type_RpEvent,          [OBJECT_SURFACE] = &type_RpSurface,
    };
    uint32_t kind = 0;
    while (kind < OBJECT_KIND_COUNT && types[kind] != field->type) {
        kind++;
    }
    return (ObjectKind)kind;
}

typedef struct HandleCheck {
    const Handles *handles;
    RpError *error;
    bool passed;
} HandleCheck;

static void HandleCheck_Visit(void *context, const Field *field, RpObject *handle) {
    HandleCheck *check = context;
    if (check->passed && !field->creates) {
        check->passed =
            Handles_Check(check->handles, handle->id, Field_ObjectKind(field), check->error);
    }
}

bool Handles_CheckCommand(const Handles *handles, const RpCommand *command, RpError *error) {
    HandleCheck check = {handles, error, true};
    Command_VisitHandles(command, HandleCheck_Visit, &check);
    return check.passed;
}

void Handles_Free(Handles *handles) {
    for (uint32_t page = 0; page <= handles->last >> HANDLE_PAGE_BITS; page++) {
        free(atomic_load(&handles->pages[page]));
    }
}
