// The command itself, the pass that it is in, and all that it reads and writes.
#include "inspect/state/state.h"

#include "format/schema/walk.h"
#include "inspect/question/kinds.h"
#include "inspect/wording/describe.h"

#include <inttypes.h>

RpBytes Objects_Bytes(const Objects *objects, RpBufferRange range) {
    const Resource *buffer = Objects_FindResource(objects, (RpObject){range.buffer.id});
    if (!buffer || buffer->object.kind != OBJECT_BUFFER || range.offset >= buffer->size) {
        return (RpBytes){0};
    }
    const uint64_t rest = buffer->size - range.offset;
    return (RpBytes){buffer->data + range.offset, MIN(OR_DEFAULT(range.size, rest), rest)};
}

// The text gives each field, and each element of an array, a line.
static void State_WriteCommand(const Walk *walk, Report *report) {
    const RpCommand *command = walk->step->command;
    Report_Moment(report, walk->step, "before");
    Report_String(report, "marker", walk->marker);
    Report_Summary(report, "call", "%s",
                   Command_CallName(command) ? Command_CallName(command) : "");
    Report_Object(report, "queue", (RpObject){walk->step->queue.id});
    if (Report_IsJson(report) || Command_RunsShaders(command)) {
        Report_Brief(report, command);
        return;
    }
    const Type *type = &Schema_Find(command->opcode)->type;
    Report_BeginSection(report, type->name);
    for (const Field *field = type->fields; field < type->fields + type->count; field++) {
        uint32_t count;
        const uint8_t *elements = Field_Elements(field, command, &count);
        for (uint32_t i = 0; i < count && !Field_IsZero(field, command); i++) {
            Report_Value(report, i == 0 ? field->name : "", field->type,
                         elements + (size_t)i * field->type->size);
        }
    }
    Report_End(report);
}

static void Attachment_Write(const RpAttachment *attachment, RpAspectFlags aspect, uint32_t slot,
                             const Walk *walk, Report *report) {
    const RpObject handle = {attachment->view.texture.id};
    const Resource *resource = Objects_FindResource(Executor_Objects(walk->executor), handle);
    if (!resource || resource->object.kind != OBJECT_TEXTURE) {
        return;
    }
    const Texture *texture = &((const TextureObject *)resource)->texture;
    Report_BeginRow(report);
    if (aspect == RP_ASPECT_COLOR) {
        Report_Format(report, "slot", "color %u", slot);
    } else {
        Report_String(report, "slot", aspect == RP_ASPECT_DEPTH ? "depth" : "stencil");
    }
    Report_Object(report, "texture", handle);
    Report_String(report, "description", Creation_Describe(resource->object.creation).text);
    RpSubresources range = attachment->view.range;
    range.aspects = 0;
    range.mip_count = 1;
    Report_String(report, "range", Subresources_Describe(&range, texture).text);
    const RpFormat format = OR_DEFAULT(attachment->view.format, texture->desc.format);
    Report_String(report, "seen_as", format != texture->desc.format ? Format_Name(format) : NULL);
    Report_Value(report, "load", &type_RpLoadOp, &attachment->load);
    Report_Value(report, "store", &type_RpStoreOp, &attachment->store);
    Report_Object(report, "resolve", (RpObject){attachment->resolve.texture.id});
    const FormatInfo *stored = Format_Info(Format_OfAspect(format, aspect));
    if (attachment->load == RP_LOAD_CLEAR && stored) {
        const Numbers clear = Numbers_FromTexel(stored, attachment->clear);
        Report_Numbers(report, "clear", &clear, DIGITS_EXACT);
    }
    Report_End(report);
}

static void State_WritePass(const CommandContext *context, const Walk *walk, Report *report) {
    const RpCmdBeginRenderPass *pass = context->pass;
    Report_BeginSection(report, "pass");
    Report_String(report, "name", pass->name);
    Report_Index(report, "begun_by", context->pass_begun_by);
    if (pass->area.width != 0) {
        Report_Fields(report, "area", &type_RpRect, &pass->area, type_RpRect.count);
    }
    Report_Ordinal(report, "layers", pass->layers > 1 ? pass->layers : 0);
    Report_Ordinal(report, "view_mask", pass->view_mask);
    Report_BeginBareTable(report, "targets");
    for (uint32_t i = 0; i < pass->color_count; i++) {
        Attachment_Write(&pass->colors[i], RP_ASPECT_COLOR, i, walk, report);
    }
    Attachment_Write(&pass->depth, RP_ASPECT_DEPTH, 0, walk, report);
    Attachment_Write(&pass->stencil, RP_ASPECT_STENCIL, 0, walk, report);
    Report_End(report);
    Report_End(report);
}

// The state of the first subresource that does not allow the access, or else of the first.
static RpState Access_FindState(const Access *access) {
    if (access->resource->object.kind == OBJECT_BUFFER) {
        return ((const BufferObject *)access->resource)->state;
    }
    const TextureObject *texture = (const TextureObject *)access->resource;
    const RpSubresources *range = &access->subresources;
    const RpAspectFlags aspect = range->aspects & -range->aspects;
    for (uint32_t mip = 0; mip < range->mip_count; mip++) {
        for (uint32_t layer = 0; layer < range->layer_count; layer++) {
            const RpState state =
                TextureObject_State(texture, aspect, range->mip + mip, range->layer + layer);
            if (!Access_AllowsState(access, state)) {
                return state;
            }
        }
    }
    return TextureObject_State(texture, aspect, range->mip, range->layer);
}

static void Access_Write(const Access *access, Report *report) {
    const Resource *resource = access->resource;
    const RpState state = Access_FindState(access);
    Report_BeginRow(report);
    Report_String(report, "use", Access_Direction(access));
    Report_String(report, "as", AccessRole_Name(access->role));
    Report_Object(report, "resource", resource->object.handle);
    Report_String(report, "stage",
                  access->descriptor ? ENUM_NAME(RpShaderStage, access->shader) : NULL);
    Report_String(report, "range", Access_DescribeRange(access).text);
    if (state != RP_STATE_UNDEFINED || resource->object.kind == OBJECT_TEXTURE) {
        Report_Value(report, "state", &type_RpState, &state);
    }
    if (resource->written_by != 0) {
        Report_Summary(report, "written_by", "%" PRIu64 " (%s)", resource->written_by,
                       RpOpcode_Name(resource->writer));
    }
    Report_BeginData(report);
    Report_Ordinal(report, "written_by", resource->written_by);
    Report_End(report);
    if (!Access_AllowsState(access, state)) {
        Report_Alert(report, "problem", "needs state %s",
                     ENUM_NAME(RpState, Access_UsualState(access)));
    }
    Report_End(report);
}

static void State_WriteAccesses(Walk *walk, Report *report) {
    const Accesses accesses = Walk_Accesses(walk);
    size_t shown = 0;
    Report_BeginSection(report, "resources");
    Report_BeginBareTable(report, "accesses");
    for (; shown < accesses.count && Question_HasRoom(&walk->inspection->question, shown);
         shown++) {
        Access_Write(&accesses.items[shown], report);
    }
    Report_End(report);
    Report_Omitted(report, accesses.count - shown);
    Report_End(report);
}

static void Work_Write(Work *work) {
    for (uint32_t i = 0; i < work->desc->shader_count && work->walk->ok; i++) {
        const RpShaderDesc *shader = &work->desc->shaders[i];
        if (!work->reflections[shader->stage]) {
            work->reflections[shader->stage] = Reflection_Create(shader, work->walk->error);
        }
        Walk_Check(work->walk, work->reflections[shader->stage] ||
                                   Step_Blame(work->walk->step, work->walk->error));
    }
    Work_WritePipeline(work);
    Work_WriteGeometry(work);
    Work_WriteBindings(work);
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        if (work->reflections[stage]) {
            Reflection_Destroy(work->reflections[stage]);
        }
    }
}

void State_Write(Walk *walk, Report *report) {
    Work work = {walk, report, Executor_Objects(walk->executor), Executor_Context(walk->executor)};
    work.pipeline = Executor_Pipeline(walk->executor, &work.desc);
    State_WriteCommand(walk, report);
    if (work.context && work.context->pass) {
        State_WritePass(work.context, walk, report);
    }
    if (work.pipeline && Walk_Flush(walk)) {
        Work_Write(&work);
    }
    State_WriteAccesses(walk, report);
}
