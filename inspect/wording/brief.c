#include "inspect/wording/brief.h"

#include "format/schema/walk.h"
#include "inspect/similarity/signer.h"
#include "inspect/wording/describe.h"

#include <inttypes.h>
#include <string.h>

enum { SHOWN_ELEMENTS = 8 };

typedef struct Brief {
    const HandleNames *names;
    Bytes *out;
    bool has_clause;
} Brief;

// Starts the next of the clauses that follow the command's name.
static void Brief_Clause(Brief *brief, const char *words) {
    Bytes_Format(brief->out, "%s%s", brief->has_clause ? ", " : " ", words);
    brief->has_clause = true;
}

static void Brief_Object(const Brief *brief, uint32_t id) {
    Value_Print(&type_RpObject, &(RpObject){id}, brief->names, brief->out);
}

// Whether an array's element has room. The first that has not says how many there are left.
static bool Brief_Fits(Brief *brief, uint32_t index, uint32_t count) {
    if (index == SHOWN_ELEMENTS && index < count) {
        Bytes_Format(brief->out, " and %u more", count - index);
    }
    return index < MIN(count, SHOWN_ELEMENTS);
}

static void Brief_Subresources(const Brief *brief, const RpSubresources *range) {
    if (range->mip != 0) {
        Bytes_Format(brief->out, " mip %u", range->mip);
    }
    if (range->layer != 0) {
        Bytes_Format(brief->out, " layer %u", range->layer);
    }
}

static void Brief_Range(const Brief *brief, const RpBufferRange *range) {
    Brief_Object(brief, range->buffer.id);
    if (range->offset != 0) {
        Bytes_Format(brief->out, "+%" PRIu64, range->offset);
    }
}

// A change of state says more than the stages do, so it stands in for them.
static void Brief_Barriers(Brief *brief, const RpBarrier *barriers, uint32_t count) {
    for (uint32_t i = 0; Brief_Fits(brief, i, count); i++) {
        const RpBarrier *barrier = &barriers[i];
        const uint32_t resource = OR_DEFAULT(barrier->texture.id, barrier->range.buffer.id);
        Brief_Clause(brief, resource == 0 ? "memory" : "");
        if (resource != 0) {
            Brief_Object(brief, resource);
            Brief_Subresources(brief, &barrier->subresources);
        }
        if (barrier->after != RP_STATE_UNDEFINED && barrier->after != barrier->before) {
            Bytes_Format(brief->out, " %s > %s", ENUM_NAME(RpState, barrier->before),
                         ENUM_NAME(RpState, barrier->after));
        } else {
            Bytes_AppendString(brief->out, " ");
            Value_Print(&type_RpStageFlags, &barrier->src_stages, NULL, brief->out);
            Bytes_AppendString(brief->out, " before ");
            Value_Print(&type_RpStageFlags, &barrier->dst_stages, NULL, brief->out);
        }
    }
}

static void Brief_Attachment(Brief *brief, const char *role, const RpAttachment *attachment) {
    if (attachment->view.texture.id == 0) {
        return;
    }
    Brief_Clause(brief, role);
    Brief_Object(brief, attachment->view.texture.id);
    Brief_Subresources(brief, &attachment->view.range);
    Bytes_Format(brief->out, " (%s)", ENUM_NAME(RpLoadOp, attachment->load));
    if (attachment->resolve.texture.id != 0) {
        Bytes_AppendString(brief->out, " resolved to ");
        Brief_Object(brief, attachment->resolve.texture.id);
    }
}

static void Brief_Pass(Brief *brief, const RpCmdBeginRenderPass *pass) {
    if (pass->name && pass->name[0] != '\0') {
        Brief_Clause(brief, Text_Quoted(pass->name).text);
    }
    if (pass->area.width != 0) {
        Brief_Clause(brief, "");
        Bytes_Format(brief->out, "%ux%u", pass->area.width, pass->area.height);
    }
    for (uint32_t i = 0; Brief_Fits(brief, i, pass->color_count); i++) {
        Brief_Attachment(brief, "color ", &pass->colors[i]);
    }
    Brief_Attachment(brief, "depth ", &pass->depth);
    Brief_Attachment(brief, "stencil ", &pass->stencil);
}

static void Brief_Descriptors(Brief *brief, const RpDescriptor *descriptors, uint32_t count) {
    for (uint32_t i = 0; Brief_Fits(brief, i, count); i++) {
        const RpDescriptor *descriptor = &descriptors[i];
        Brief_Clause(brief, "");
        Bytes_Format(brief->out,
                     descriptor->element != 0 ? "%u[%u]: " : "%u: ", descriptor->binding,
                     descriptor->element);
        Bytes_AppendString(brief->out, ENUM_NAME(RpDescriptorType, descriptor->type));
        const uint32_t object = OR_DEFAULT(descriptor->view.texture.id, descriptor->sampler.id);
        Bytes_AppendString(brief->out, object != 0 || descriptor->range.buffer.id != 0 ? " " : "");
        if (descriptor->range.buffer.id != 0) {
            Brief_Range(brief, &descriptor->range);
        } else if (object != 0) {
            Brief_Object(brief, object);
        }
    }
}

static void Brief_Set(Brief *brief, const RpCmdBindDescriptors *bind) {
    Brief_Clause(brief, bind->point == RP_BIND_COMPUTE ? "compute " : "");
    Bytes_Format(brief->out, "set %u", bind->set);
    if (bind->view.id != 0) {
        Brief_Clause(brief, "view ");
        Brief_Object(brief, bind->view.id);
    }
    for (uint32_t i = 0; Brief_Fits(brief, i, bind->offset_count); i++) {
        Brief_Clause(brief, "");
        Bytes_Format(brief->out, "%u: +%u", bind->offsets[i].binding, bind->offsets[i].offset);
    }
    Brief_Descriptors(brief, bind->descriptors, bind->descriptor_count);
}

static void Brief_Points(Brief *brief, const char *verb, const RpFencePoint *points,
                         uint32_t count) {
    for (uint32_t i = 0; Brief_Fits(brief, i, count); i++) {
        if (i == 0) {
            Brief_Clause(brief, verb);
        }
        Bytes_AppendString(brief->out, " ");
        Brief_Object(brief, points[i].fence.id);
        Bytes_Format(brief->out, "=%" PRIu64, points[i].value);
    }
}

static void Brief_Submit(Brief *brief, const RpCmdSubmit *submit) {
    Brief_Clause(brief, "to ");
    Brief_Object(brief, submit->queue.id);
    for (uint32_t i = 0; Brief_Fits(brief, i, submit->list_count); i++) {
        Bytes_AppendString(brief->out, i == 0 ? ", runs " : " ");
        Brief_Object(brief, submit->lists[i].id);
    }
    Brief_Points(brief, "waits for", submit->waits, submit->wait_count);
    Brief_Points(brief, "signals", submit->signals, submit->signal_count);
}

static void Brief_Readback(Brief *brief, const RpCmdReadback *readback) {
    for (uint32_t i = 0; Brief_Fits(brief, i, readback->region_count); i++) {
        const RpReadbackRegion *region = &readback->regions[i];
        Brief_Clause(brief, "");
        Brief_Range(brief,
                    &(RpBufferRange){{OR_DEFAULT(region->texture.id, region->range.buffer.id)},
                                     region->range.offset});
        if (region->format != RP_FORMAT_NONE) {
            Bytes_Format(brief->out, " as %ux%u %s", region->width, region->height,
                         Format_Name(region->format));
        }
    }
}

// The fields that the chosen parts of dynamic state set, whether or not they are zero.
static void Brief_Parts(const Brief *brief, RpDynamicFlags parts, const Type *type,
                        const void *value) {
    static const struct {
        RpDynamicBits part;
        const char *field;
    } settings[] = {
        {RP_DYNAMIC_TOPOLOGY, "topology"},
        {RP_DYNAMIC_CULL, "cull"},
        {RP_DYNAMIC_FRONT_FACE, "front_face"},
        {RP_DYNAMIC_PRIMITIVE_RESTART, "primitive_restart"},
        {RP_DYNAMIC_DISCARD, "discard"},
        {RP_DYNAMIC_DEPTH_BIAS_ENABLE, "depth_bias_enable"},
        {RP_DYNAMIC_LINE_WIDTH, "line_width"},
        {RP_DYNAMIC_STIPPLE, "stipple_factor"},
        {RP_DYNAMIC_STIPPLE, "stipple_pattern"},
        {RP_DYNAMIC_PATCH_POINTS, "patch_points"},
        {RP_DYNAMIC_DEPTH_TEST | RP_DYNAMIC_STENCIL_TEST, "test"},
        {RP_DYNAMIC_DEPTH_WRITE, "write"},
        {RP_DYNAMIC_DEPTH_COMPARE | RP_DYNAMIC_STENCIL_OPS, "compare"},
        {RP_DYNAMIC_DEPTH_BOUNDS_TEST, "bounds_test"},
        {RP_DYNAMIC_DEPTH_BOUNDS, "min_bound"},
        {RP_DYNAMIC_DEPTH_BOUNDS, "max_bound"},
        {RP_DYNAMIC_STENCIL_OPS, "fail"},
        {RP_DYNAMIC_STENCIL_OPS, "pass"},
        {RP_DYNAMIC_STENCIL_OPS, "depth_fail"},
        {RP_DYNAMIC_STENCIL_COMPARE_MASK, "compare_mask"},
        {RP_DYNAMIC_STENCIL_WRITE_MASK, "write_mask"},
        {RP_DYNAMIC_STENCIL_REFERENCE, "reference"},
        {RP_DYNAMIC_STENCIL_OPS | RP_DYNAMIC_STENCIL_COMPARE_MASK | RP_DYNAMIC_STENCIL_WRITE_MASK |
             RP_DYNAMIC_STENCIL_REFERENCE,
         "faces"},
        {RP_DYNAMIC_LOGIC_OP, "logic_op"},
        {RP_DYNAMIC_COLOR_WRITES, "disabled_targets"},
    };
    for (const Field *field = type->fields; field < type->fields + type->count; field++) {
        const void *member = (const uint8_t *)value + field->offset;
        if (field->type->kind == TYPE_STRUCT) {
            Brief_Parts(brief, parts, field->type, member);
        }
        for (size_t i = 0; i < COUNT_OF(settings); i++) {
            if (parts & settings[i].part && strcmp(settings[i].field, field->name) == 0) {
                Bytes_Format(brief->out, " %s=", field->name);
                Value_Print(field->type, member, NULL, brief->out);
            }
        }
    }
}

static void Brief_VertexBuffers(Brief *brief, const RpCmdBindVertexBuffers *bind) {
    for (uint32_t i = 0; Brief_Fits(brief, i, bind->buffer_count); i++) {
        Brief_Clause(brief, "");
        Bytes_Format(brief->out, "%u: ", bind->first + i);
        Brief_Range(brief, &bind->buffers[i].range);
    }
}

// Returns false for a command with no form of its own.
static bool Brief_Fields(Brief *brief, const AnyCommand *command) {
    const RpCmdTransition *transition = &command->Transition;
    switch (command->header.opcode) {
    case RP_OP_TRANSITION:
        Brief_Clause(brief, "");
        Brief_Object(brief, OR_DEFAULT(transition->texture.id, transition->buffer.id));
        Brief_Subresources(brief, &transition->subresources);
        Bytes_Format(brief->out, " %s > %s", ENUM_NAME(RpState, transition->before),
                     ENUM_NAME(RpState, transition->after));
        return true;
    case RP_OP_BARRIER:
        Brief_Barriers(brief, command->Barrier.barriers, command->Barrier.barrier_count);
        return true;
    case RP_OP_BEGIN_RENDER_PASS:
        Brief_Pass(brief, &command->BeginRenderPass);
        return true;
    case RP_OP_BIND_DESCRIPTORS:
        Brief_Set(brief, &command->BindDescriptors);
        return true;
    case RP_OP_BIND_VERTEX_BUFFERS:
        Brief_VertexBuffers(brief, &command->BindVertexBuffers);
        return true;
    case RP_OP_BIND_INDEX_BUFFER:
        Brief_Clause(brief, "");
        Brief_Range(brief, &command->BindIndexBuffer.range);
        Brief_Clause(brief, ENUM_NAME(RpIndexType, command->BindIndexBuffer.type));
        return true;
    case RP_OP_BEGIN_LABEL:
    case RP_OP_INSERT_LABEL:
        Brief_Clause(brief, Text_Quoted(Command_GivenName(&command->header)).text);
        return true;
    case RP_OP_WRITE_SHADER_VIEW:
        Brief_Clause(brief, "");
        Brief_Object(brief, command->WriteShaderView.view.id);
        Brief_Descriptors(brief, command->WriteShaderView.descriptors,
                          command->WriteShaderView.descriptor_count);
        return true;
    case RP_OP_SET_RASTER_STATE:
    case RP_OP_SET_DEPTH_STATE:
    case RP_OP_SET_STENCIL_STATE:
    case RP_OP_SET_BLEND_STATE: // all four start with their parts
        Brief_Parts(brief, command->SetRasterState.parts,
                    &Schema_Find(command->header.opcode)->type, command);
        return true;
    case RP_OP_SUBMIT:
        Brief_Submit(brief, &command->Submit);
        return true;
    case RP_OP_ACQUIRE:
        Brief_Clause(brief, "");
        Brief_Object(brief, command->Acquire.texture.id);
        Brief_Points(brief, "signals", command->Acquire.signals, command->Acquire.signal_count);
        return true;
    case RP_OP_PRESENT:
        Brief_Clause(brief, "");
        Brief_Object(brief, command->Present.texture.id);
        Brief_Points(brief, "waits for", command->Present.waits, command->Present.wait_count);
        return true;
    case RP_OP_READBACK:
        Brief_Readback(brief, &command->Readback);
        return true;
    default:
        return false;
    }
}

static void Brief_Creation(Brief *brief, const RpCommand *creation) {
    const ShortText description = Creation_Describe(creation);
    const char *name = Command_GivenName(creation);
    Brief_Clause(brief, "");
    Bytes_Format(brief->out, "#%u%s%s", Command_Created(creation).id, name[0] ? " " : "",
                 name[0] ? Text_Quoted(name).text : "");
    if (description.text[0] != '\0') {
        Brief_Clause(brief, description.text);
    }
}

// The counts, and then only the objects among all that the command binds.
static void Brief_Work(Brief *brief, const RpCommand *command, const RpBindings *bind) {
    AnyCommand counts;
    memcpy(&counts, command, command->size);
    memset((void *)Command_CarriedBindings(&counts.header), 0, sizeof *bind);
    Command_Print(&counts.header, brief->names, brief->out);
    uint32_t objects[1 + 2 * RP_MAX_SHADER_ARGUMENTS] = {bind->pipeline.id};
    for (uint32_t i = 0; i < MIN(bind->argument_count, RP_MAX_SHADER_ARGUMENTS); i++) {
        objects[1 + 2 * i] = bind->arguments[i].view.id;
        objects[2 + 2 * i] = bind->arguments[i].constants.buffer.id;
    }
    for (size_t i = 0; i < COUNT_OF(objects); i++) {
        if (objects[i] != 0) {
            Brief_Clause(brief, brief->has_clause ? "" : "with ");
            Brief_Object(brief, objects[i]);
        }
    }
}

void Command_PrintBrief(const RpCommand *command, const HandleNames *names, Bytes *out) {
    const size_t start = out->size;
    Brief brief = {names, out};
    if (Command_CarriedBindings(command)) {
        Brief_Work(&brief, command, Command_CarriedBindings(command));
        return;
    }
    Bytes_AppendString(out, RpOpcode_Name(command->opcode));
    if (Command_Created(command).id != 0) {
        Brief_Creation(&brief, command);
    } else if (!Brief_Fields(&brief, (const AnyCommand *)command)) {
        out->size = start;
        Command_Print(command, names, out);
    }
}
