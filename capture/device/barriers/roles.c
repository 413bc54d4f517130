#include "capture/device/barriers/roles.h"

#include "replay/hazards/stages.h"

enum { FOR_BUFFER = 1U << OBJECT_BUFFER, FOR_TEXTURE = 1U << OBJECT_TEXTURE };

typedef struct RoleDefaults {
    const char *name;
    uint32_t kinds;
    AccessRole role;
    RpStageFlags stages;
    RpAccessFlags read;
    RpAccessFlags write;
} RoleDefaults;

// clang-format off
static const RoleDefaults roles[] = {
    [RP_ROLE_VERTEX] = {"vertex", FOR_BUFFER, ROLE_VERTEX, RP_STAGE_VERTEX_INPUT,
                        RP_ACCESS_VERTEX_READ},
    [RP_ROLE_INDEX] = {"index", FOR_BUFFER, ROLE_INDEX, RP_STAGE_INDEX_INPUT, RP_ACCESS_INDEX_READ},
    [RP_ROLE_INDIRECT] = {"indirect", FOR_BUFFER, ROLE_INDIRECT, RP_STAGE_INDIRECT,
                          RP_ACCESS_INDIRECT_READ},
    [RP_ROLE_UNIFORM] = {"uniform", FOR_BUFFER, ROLE_CONSTANTS,
                         RP_STAGE_VERTEX_SHADER | RP_STAGE_FRAGMENT_SHADER, RP_ACCESS_CONSTANT_READ},
    [RP_ROLE_SAMPLED] = {"sampled", FOR_BUFFER | FOR_TEXTURE, ROLE_SAMPLED,
                         RP_STAGE_FRAGMENT_SHADER, RP_ACCESS_SAMPLED_READ},
    [RP_ROLE_RENDER_TARGET] = {"render target", FOR_TEXTURE, ROLE_COLOR_TARGET,
                               RP_STAGE_COLOR_OUTPUT, RP_ACCESS_COLOR_READ, RP_ACCESS_COLOR_WRITE},
    [RP_ROLE_STORAGE] = {"storage", FOR_BUFFER | FOR_TEXTURE, ROLE_STORAGE, RP_STAGE_FRAGMENT_SHADER,
                         RP_ACCESS_STORAGE_READ, RP_ACCESS_STORAGE_WRITE},
    [RP_ROLE_TRANSFER] = {"transfer", FOR_BUFFER | FOR_TEXTURE, ROLE_COPY_SOURCE, STAGES_TRANSFER,
                          RP_ACCESS_TRANSFER_READ, RP_ACCESS_TRANSFER_WRITE},
    [RP_ROLE_PRESENT] = {"present", FOR_TEXTURE, ROLE_PRESENT},
};
static const RoleDefaults depth_target = {"render target", FOR_TEXTURE, ROLE_DEPTH_TARGET,
    STAGES_TESTS, RP_ACCESS_DEPTH_STENCIL_READ, RP_ACCESS_DEPTH_STENCIL_WRITE};
// clang-format on

// Fills in the resource and its range.
static bool Use_Resolve(const RpPassUse *use, const RpDevice *device, Access *access,
                        RpError *error) {
    if (!use->texture.id == !use->range.buffer.id) {
        return Error_Set(error, RP_ERROR_INVALID, "a use names one texture or one buffer");
    }
    if (use->texture.id != 0) {
        TextureObject *texture = Device_Object(device, use->texture.id, OBJECT_TEXTURE, error);
        access->resource = texture ? &texture->resource : NULL;
        access->subresources = use->subresources;
        return texture &&
               Texture_ResolveSubresources(&texture->texture, &access->subresources, error);
    }
    RpBufferRange range = use->range;
    BufferObject *buffer = Device_Object(device, range.buffer.id, OBJECT_BUFFER, error);
    access->resource = buffer ? &buffer->resource : NULL;
    const bool fits =
        buffer && Objects_ResolveRange(Executor_Objects(device->mirror), &range, error);
    access->offset = range.offset;
    access->size = range.size;
    return fits;
}

static bool Pass_WritesTexture(const RpPassDesc *pass, RpTexture texture) {
    for (uint32_t i = 0; i < pass->write_count; i++) {
        if (pass->writes[i].texture.id == texture.id) {
            return true;
        }
    }
    return false;
}

static bool Use_Describe(const RpPassUse *use, const RpPassDesc *pass, Access *access,
                         RpError *error) {
    if ((uint32_t)use->role >= COUNT_OF(roles)) {
        return Error_Set(error, RP_ERROR_INVALID, "%u is no RpRole", use->role);
    }
    const bool is_depth =
        use->role == RP_ROLE_RENDER_TARGET && access->subresources.aspects != RP_ASPECT_COLOR;
    const RoleDefaults *role = is_depth ? &depth_target : &roles[use->role];
    const Object *object = &access->resource->object;
    if (!(role->kinds >> object->kind & 1) || (access->writes && role->write == 0)) {
        return Error_Set(error, RP_ERROR_INVALID, "%s cannot be %s in the role %s",
                         Object_Describe(object).text, access->writes ? "written" : "read",
                         role->name);
    }
    const bool in_shader = (role->stages & RP_STAGE_FRAGMENT_SHADER) != 0;
    access->role = use->role == RP_ROLE_TRANSFER && access->writes ? ROLE_COPY_DEST : role->role;
    access->access = access->writes ? role->write : role->read;
    access->stages =
        OR_DEFAULT(Stages_Named(use->stages),
                   in_shader && pass->compute ? RP_STAGE_COMPUTE_SHADER : role->stages);
    if (is_depth && !Pass_WritesTexture(pass, use->texture)) {
        access->declared = RP_STATE_DEPTH_READ;
    } else if (use->role == RP_ROLE_STORAGE && use->texture.id != 0) {
        access->declared = RP_STATE_UNORDERED_ACCESS;
    }
    return access->access == 0 || Usages_Of(access->stages, access->access) != 0 ||
           Error_Set(error, RP_ERROR_INVALID, "none of the stages given for %s has the role %s",
                     Object_Describe(object).text, role->name);
}

static bool Use_AddAccesses(const RpPassUse *use, const RpPassDesc *pass, bool writes,
                            const RpDevice *device, AccessList *accesses, RpError *error) {
    Access access = {.reads = !writes, .writes = writes, .replaces = writes};
    if (!Use_Resolve(use, device, &access, error) || !Use_Describe(use, pass, &access, error)) {
        return false;
    }
    if (access.role == ROLE_PRESENT || access.role == ROLE_DEPTH_TARGET) {
        access.stages = access.role == ROLE_PRESENT ? 0 : STAGES_TESTS;
        return ARRAY_PUSH(accesses, access) || Error_OutOfMemory(error);
    }
    EACH_BIT(stage, access.stages) {
        access.stages = 1U << stage;
        if (Usages_Of(access.stages, access.access) != 0 && !ARRAY_PUSH(accesses, access)) {
            return Error_OutOfMemory(error);
        }
    }
    return true;
}

// Uses that allow one state come first, so that those that allow several find it there.
bool Pass_Accesses(const RpPassDesc *pass, const RpDevice *device, AccessList *accesses,
                   RpError *error) {
    accesses->count = 0;
    bool passed = true;
    for (uint32_t i = 0; passed && i < pass->write_count; i++) {
        passed = Use_AddAccesses(&pass->writes[i], pass, true, device, accesses, error);
    }
    for (int sampled = 0; sampled < 2; sampled++) {
        for (uint32_t i = 0; passed && i < pass->read_count; i++) {
            passed = (pass->reads[i].role == RP_ROLE_SAMPLED) != sampled ||
                     Use_AddAccesses(&pass->reads[i], pass, false, device, accesses, error);
        }
    }
    return passed;
}
