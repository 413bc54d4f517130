// Which states allow which uses.
#include "replay/executor/access.h"

#define STATE_BIT(name) (1U << RP_STATE_##name)

static const struct {
    const char *name;
    const char *verb; // completes "it ..."
    RpState usual;
    uint32_t also; // further states that allow it, if it does not write
} roles[ROLE_COUNT] = {
    [ROLE_HOST_WRITE] = {"host_write", "is written by the host", RP_STATE_HOST},
    [ROLE_READBACK] = {"readback", "is read back", RP_STATE_HOST},
    [ROLE_PRESENT] = {"present", "is presented", RP_STATE_PRESENT},
    [ROLE_COPY_SOURCE] = {"copy_source", "is copied from", RP_STATE_COPY_SOURCE},
    [ROLE_COPY_DEST] = {"copy_dest", "is copied to or cleared", RP_STATE_COPY_DEST},
    [ROLE_INDIRECT] = {"indirect", "holds indirect arguments", RP_STATE_INDIRECT_ARGUMENT},
    [ROLE_CONDITION] = {"condition", "holds a condition", RP_STATE_INDIRECT_ARGUMENT},
    [ROLE_INDEX] = {"index", "is read as indices", RP_STATE_INDEX_BUFFER},
    [ROLE_VERTEX] = {"vertex", "is read as vertices", RP_STATE_VERTEX_BUFFER},
    [ROLE_CONSTANTS] = {"constants", "is read as constants", RP_STATE_CONSTANT_BUFFER},
    [ROLE_SAMPLED] = {"sampled", "is sampled", RP_STATE_SHADER_RESOURCE, STATE_BIT(DEPTH_READ)},
    [ROLE_STORAGE] = {"storage", "is used as storage", RP_STATE_UNORDERED_ACCESS,
                      STATE_BIT(SHADER_RESOURCE)},
    [ROLE_POINTER] = {"pointer", "is reached by a pointer", RP_STATE_UNORDERED_ACCESS,
                      STATE_BIT(SHADER_RESOURCE) | STATE_BIT(CONSTANT_BUFFER)},
    [ROLE_INPUT_ATTACHMENT] = {"input_attachment", "is an input attachment",
                               RP_STATE_SHADER_RESOURCE, STATE_BIT(DEPTH_READ)},
    [ROLE_COLOR_TARGET] = {"color_target", "is a colour attachment", RP_STATE_RENDER_TARGET},
    [ROLE_DEPTH_TARGET] = {"depth_target", "is a depth attachment", RP_STATE_DEPTH_WRITE,
                           STATE_BIT(DEPTH_READ)},
    [ROLE_STENCIL_TARGET] = {"stencil_target", "is a stencil attachment", RP_STATE_DEPTH_WRITE,
                             STATE_BIT(DEPTH_READ)},
    [ROLE_RESOLVE_TARGET] = {"resolve_target", "is resolved to", RP_STATE_RENDER_TARGET},
    [ROLE_STREAM_OUTPUT] = {"stream_output", "takes stream output", RP_STATE_UNORDERED_ACCESS},
    [ROLE_STREAM_COUNTER] = {"stream_counter", "is a stream counter", RP_STATE_UNORDERED_ACCESS,
                             STATE_BIT(INDIRECT_ARGUMENT)},
};

const char *AccessRole_Name(AccessRole role) {
    return roles[role].name;
}

const char *AccessRole_Verb(AccessRole role) {
    return roles[role].verb;
}

static RpState Access_RoleState(const Access *access) {
    if (access->role == ROLE_RESOLVE_TARGET && access->subresources.aspects != RP_ASPECT_COLOR) {
        return RP_STATE_DEPTH_WRITE;
    }
    return roles[access->role].usual;
}

static bool Access_RoleAllows(const Access *access, RpState state) {
    return state == RP_STATE_GENERAL || state == Access_RoleState(access) ||
           (!access->writes && roles[access->role].also >> state & 1);
}

RpState Access_UsualState(const Access *access) {
    return Access_RoleAllows(access, access->declared) ? access->declared
                                                       : Access_RoleState(access);
}

// Vulkan has one layout for storage and general use, and one that stands for both read-only ones.
static RpState State_Layout(RpState state) {
    return state == RP_STATE_UNORDERED_ACCESS ? RP_STATE_GENERAL
           : state == RP_STATE_DEPTH_READ     ? RP_STATE_SHADER_RESOURCE
                                              : state;
}

bool Access_AllowsState(const Access *access, RpState state) {
    // An access with no flags only asks for a size, or attaches without loading.
    if (access->stages == RP_STAGE_HOST || (access->access == 0 && !access->reads) ||
        (access->resource->object.kind == OBJECT_BUFFER && state == RP_STATE_UNDEFINED)) {
        return true;
    }
    return Access_RoleAllows(access, state) &&
           (access->declared == RP_STATE_UNDEFINED ||
            State_Layout(access->declared) == State_Layout(state));
}

void State_Scope(RpState state, RpStageFlags *stages, RpAccessFlags *access) {
    enum {
        SHADERS = RP_STAGE_VERTEX_SHADER | RP_STAGE_TESS_CONTROL_SHADER |
                  RP_STAGE_TESS_EVALUATION_SHADER | RP_STAGE_GEOMETRY_SHADER |
                  RP_STAGE_FRAGMENT_SHADER | RP_STAGE_COMPUTE_SHADER,
        TESTS = RP_STAGE_EARLY_TESTS | RP_STAGE_LATE_TESTS,
        TRANSFERS = RP_STAGE_COPY | RP_STAGE_BLIT | RP_STAGE_RESOLVE | RP_STAGE_CLEAR,
        SHADER_READS =
            RP_ACCESS_SAMPLED_READ | RP_ACCESS_STORAGE_READ | RP_ACCESS_INPUT_ATTACHMENT_READ,
        COLOR = RP_ACCESS_COLOR_READ | RP_ACCESS_COLOR_WRITE,
        ANY = RP_ACCESS_ANY_READ | RP_ACCESS_ANY_WRITE,
    };
    static const struct {
        RpStageFlags stages;
        RpAccessFlags access;
    } scopes[] = {
        [RP_STATE_UNDEFINED] = {RP_STAGE_ALL_COMMANDS, ANY},
        [RP_STATE_GENERAL] = {RP_STAGE_ALL_COMMANDS, ANY},
        [RP_STATE_RENDER_TARGET] = {RP_STAGE_COLOR_OUTPUT, COLOR},
        [RP_STATE_DEPTH_WRITE] = {TESTS | RP_STAGE_COLOR_OUTPUT, RP_ACCESS_DEPTH_STENCIL_READ |
                                                                     RP_ACCESS_DEPTH_STENCIL_WRITE |
                                                                     COLOR},
        [RP_STATE_DEPTH_READ] = {TESTS | SHADERS, RP_ACCESS_DEPTH_STENCIL_READ | SHADER_READS},
        [RP_STATE_SHADER_RESOURCE] = {SHADERS, SHADER_READS},
        [RP_STATE_UNORDERED_ACCESS] = {SHADERS | RP_STAGE_STREAM_OUTPUT | RP_STAGE_INDIRECT,
                                       RP_ACCESS_STORAGE_READ | RP_ACCESS_STORAGE_WRITE |
                                           RP_ACCESS_STREAM_OUTPUT_WRITE |
                                           RP_ACCESS_STREAM_COUNTER_READ |
                                           RP_ACCESS_STREAM_COUNTER_WRITE},
        [RP_STATE_COPY_SOURCE] = {TRANSFERS, RP_ACCESS_TRANSFER_READ},
        [RP_STATE_COPY_DEST] = {TRANSFERS, RP_ACCESS_TRANSFER_WRITE},
        [RP_STATE_PRESENT] = {RP_STAGE_ALL_COMMANDS, 0},
        [RP_STATE_VERTEX_BUFFER] = {RP_STAGE_VERTEX_INPUT, RP_ACCESS_VERTEX_READ},
        [RP_STATE_INDEX_BUFFER] = {RP_STAGE_INDEX_INPUT, RP_ACCESS_INDEX_READ},
        [RP_STATE_CONSTANT_BUFFER] = {SHADERS, RP_ACCESS_CONSTANT_READ | RP_ACCESS_STORAGE_READ},
        [RP_STATE_INDIRECT_ARGUMENT] = {RP_STAGE_INDIRECT | RP_STAGE_CONDITION |
                                            RP_STAGE_STREAM_OUTPUT,
                                        RP_ACCESS_INDIRECT_READ | RP_ACCESS_CONDITION_READ |
                                            RP_ACCESS_STREAM_COUNTER_READ},
        [RP_STATE_HOST] = {RP_STAGE_HOST, RP_ACCESS_HOST_READ | RP_ACCESS_HOST_WRITE},
    };
    *stages = scopes[state].stages;
    *access = scopes[state].access;
}
