// The pipeline with its dynamic state, and what feeds a draw its vertices and counts.
#include "format/base/hash.h"
#include "format/schema/walk.h"
#include "inspect/state/state.h"
#include "inspect/wording/describe.h"

#include <inttypes.h>
#include <string.h>

const ReflectVarying *Varyings_Find(const ReflectVarying *varyings, uint32_t count,
                                    uint32_t location) {
    for (uint32_t i = 0; i < count; i++) {
        if (varyings[i].word / 4 == location) {
            return &varyings[i];
        }
    }
    return NULL;
}

static void Work_WriteShaders(const Work *work) {
    Report *report = work->report;
    Report_BeginBareTable(report, "shaders");
    for (uint32_t i = 0; i < work->desc->shader_count; i++) {
        const RpShaderDesc *shader = &work->desc->shaders[i];
        const Reflection *reflection = work->reflections[shader->stage];
        Report_BeginRow(report);
        Report_Value(report, "stage", &type_RpShaderStage, &shader->stage);
        Report_String(report, "name", shader->name);
        Report_String(report, "entry", shader->entry && shader->entry[0] ? shader->entry : "main");
        Report_Size(report, "size", shader->code.size);
        Report_Format(report, "hash", "%08x",
                      (uint32_t)Hash_Bytes(shader->code.data, shader->code.size, 0));
        if (shader->stage == RP_SHADER_COMPUTE && reflection) {
            const uint32_t *size = reflection->workgroup_size;
            Report_Numbers(report, "workgroup",
                           &(Numbers){NUMBER_UNSIGNED, 3, .natural = {size[0], size[1], size[2]}},
                           DIGITS_EXACT);
        }
        Report_End(report);
    }
    Report_End(report);
}

// The text shows the fields that decide what is drawn even where they are zero.
static void Work_WriteOutputState(const Work *work) {
    enum { DEPTH_FIELDS = 3, FACE_FIELDS = 7, BLEND_FIELDS = 7 };
    const RpPipelineDesc *desc = work->desc;
    Report *report = work->report;
    Report_Fields(report, "depth", &type_RpDepthState, &desc->depth,
                  desc->depth.test ? DEPTH_FIELDS : 1);
    if (desc->raster.depth_bias_enable || Report_IsJson(report)) {
        Report_Fields(report, "depth_bias", &type_RpDepthBias, &desc->depth_bias,
                      type_RpDepthBias.count);
    }
    if (Report_IsJson(report)) {
        Report_Value(report, "stencil", &type_RpStencilState, &desc->stencil);
        Report_Value(report, "blend", &type_RpBlendState, &desc->blend);
        return;
    }
    if (desc->stencil.test) {
        Report_Fields(report, "stencil_front", &type_RpStencilFace, &desc->stencil.front,
                      FACE_FIELDS);
        Report_Fields(report, "stencil_back", &type_RpStencilFace, &desc->stencil.back,
                      FACE_FIELDS);
    }
    const uint32_t targets = work->context->pass ? work->context->pass->color_count : 0;
    for (uint32_t i = 0; i < MIN(targets, RP_MAX_COLOR_TARGETS); i++) {
        RpTargetBlend blend = desc->blend.targets[i];
        blend = blend.enable ? blend : (RpTargetBlend){.write_disable = blend.write_disable};
        Report_Fields(report, i == 0 ? "blend" : "", &type_RpTargetBlend, &blend,
                      blend.enable ? BLEND_FIELDS : 1);
    }
    RpColor constants;
    memcpy(constants.f32, desc->blend.constants, sizeof constants.f32);
    if (!Value_IsZero(&type_RpColor, &constants)) {
        const Numbers numbers = Numbers_FromColor(NUMBER_FLOAT, constants, NUMBERS_MOST);
        Report_Numbers(report, "blend_constants", &numbers, DIGITS_EXACT);
    }
    if (desc->blend.logic_enable) {
        Report_Value(report, "logic_op", &type_RpLogicOp, &desc->blend.logic_op);
    }
}

static void Report_Structs(Report *report, const char *key, const Type *type, const void *items,
                           uint32_t count) {
    const bool json = Report_IsJson(report);
    Report_BeginList(report, key);
    for (uint32_t i = 0; i < count; i++) {
        Report_Fields(report,
                      json     ? NULL
                      : i == 0 ? key
                               : "",
                      type, (const uint8_t *)items + (size_t)i * type->size, type->count);
    }
    Report_End(report);
}

// Each with the command that last set it. The text has those that nothing has set apart.
static void Work_WriteDynamicParts(const Work *work) {
    enum { PART_COUNT = COUNT_OF(work->context->list.dynamic.set_by) };
    const uint64_t *set_by = work->context->list.dynamic.set_by;
    Report *report = work->report;
    ShortText texts[PART_COUNT];
    const char *lists[2][PART_COUNT];
    size_t counts[2] = {0};
    Report_BeginData(report);
    Report_BeginSection(report, "dynamic");
    for (RpDynamicFlags parts = work->pipeline->desc->dynamic; parts != 0; parts &= parts - 1) {
        const uint32_t bit = (uint32_t)__builtin_ctz(parts);
        const char *name = ENUM_NAME(RpDynamicFlags, bit);
        const bool unset = set_by[bit] == 0;
        Report_Ordinal(report, name, set_by[bit]);
        snprintf(texts[bit].text, sizeof texts[bit].text, "%s (%" PRIu64 ")", name, set_by[bit]);
        lists[unset][counts[unset]++] = unset ? name : texts[bit].text;
    }
    Report_End(report);
    Report_End(report);
    if (!Report_IsJson(report)) {
        Report_Strings(report, "dynamic", lists[0], counts[0]);
        Report_Strings(report, "left_unset", lists[1], counts[1]);
    }
}

void Work_WritePipeline(const Work *work) {
    enum { RASTER_FIELDS = 3 };
    const RpPipelineDesc *desc = work->desc;
    const ListState *list = &work->context->list;
    Report *report = work->report;
    Report_BeginSection(report, "pipeline");
    Report_Object(report, "object", work->pipeline->object.handle);
    Report_Index(report, "bound_by", list->points[work->pipeline->point].pipeline_bound_by);
    if (work->pipeline->point == RP_BIND_GRAPHICS) {
        Report_Fields(report, "raster", &type_RpRasterState, &desc->raster, RASTER_FIELDS);
        Report_Structs(report, "viewports", &type_RpViewport, desc->viewports,
                       desc->viewport_count);
        Report_Structs(report, "scissors", &type_RpRect, desc->scissors, desc->scissor_count);
        RpMultisampleState multisample = desc->multisample;
        multisample.samples *= multisample.samples > 1;
        if (!Value_IsZero(&type_RpMultisampleState, &multisample) || Report_IsJson(report)) {
            Report_Fields(report, "multisample", &type_RpMultisampleState, &desc->multisample, 0);
        }
        Work_WriteOutputState(work);
        Work_WriteDynamicParts(work);
    }
    if (list->condition) {
        Report_Command(report, "condition", &list->condition->header);
    }
    Work_WriteShaders(work);
    Report_End(report);
}

static void Work_WriteAttribute(const Work *work, const RpVertexAttribute *attribute) {
    const RpVertexLayout *layout = &work->desc->vertex;
    const Reflection *reflection = work->reflections[RP_SHADER_VERTEX];
    const ReflectVarying *input =
        reflection ? Varyings_Find(reflection->inputs, reflection->input_count, attribute->location)
                   : NULL;
    Report *report = work->report;
    Report_BeginRow(report);
    Report_Index(report, "location", attribute->location);
    Report_String(report, "name", input ? input->name : NULL);
    Report_String(report, "format", Format_Name(attribute->format));
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        const RpVertexBinding *binding = &layout->bindings[i];
        if (binding->binding != attribute->binding || binding->binding >= RP_MAX_VERTEX_BUFFERS) {
            continue;
        }
        const RpVertexBuffer *bound = &work->context->list.vertex_buffers[binding->binding];
        Report_Object(report, "buffer", (RpObject){bound->range.buffer.id});
        Report_Index(report, "offset", bound->range.offset + attribute->offset);
        Report_Index(report, "stride", binding->stride);
        Report_String(report, "per", binding->per_instance ? "instance" : "vertex");
        Report_Ordinal(report, "divisor", binding->divisor > 1 ? binding->divisor : 0);
        Report_Ordinal(report, "bound_by", work->context->list.vertex_bound_by[binding->binding]);
        if (bound->range.buffer.id == 0) {
            Report_Alert(report, "problem", "nothing is bound");
        }
        break;
    }
    Report_End(report);
}

static void Work_WriteIndices(const Work *work) {
    const ListState *list = &work->context->list;
    Report *report = work->report;
    Report_BeginSection(report, "indices");
    Report_Object(report, "buffer", (RpObject){list->index->range.buffer.id});
    Report_Index(report, "offset", list->index->range.offset);
    Report_Value(report, "type", &type_RpIndexType, &list->index->type);
    Report_Index(report, "bound_by", list->index_bound_by);
    Report_End(report);
}

// Reads one row of indirect arguments, whose words are the first fields of the direct command.
static bool Work_WriteArguments(const Work *work, RpOpcode direct, RpBuffer buffer, uint64_t offset,
                                size_t size) {
    const Type *type = &Schema_Find(direct)->type;
    const RpBytes bytes = Objects_Bytes(work->objects, (RpBufferRange){buffer, offset, size});
    if (bytes.size < size) {
        return false;
    }
    AnyCommand command = {{(uint16_t)direct, 0, type->size}};
    memset((uint8_t *)&command + sizeof(RpCommand), 0, type->size - sizeof(RpCommand));
    memcpy((uint8_t *)&command + type->fields[0].offset, bytes.data, size);
    Report_BeginRow(work->report);
    Report_Index(work->report, "offset", offset);
    Report_Command(work->report, "command", &command.header);
    Report_End(work->report);
    return true;
}

static void Work_WriteIndirectDraws(const Work *work, const RpCmdDrawIndirect *draw) {
    enum { DRAW_BYTES = 16, INDEXED_DRAW_BYTES = 20 };
    const uint32_t size = draw->indexed ? INDEXED_DRAW_BYTES : DRAW_BYTES;
    uint32_t count = draw->draw_count;
    const RpBytes counter = Objects_Bytes(
        work->objects, (RpBufferRange){draw->count_buffer, draw->count_offset, sizeof count});
    if (counter.size == sizeof count) {
        memcpy(&count, counter.data, sizeof count);
        count = MIN(count, draw->draw_count);
    }
    uint32_t shown = 0;
    Report_BeginSection(work->report, "indirect");
    Report_BeginBareTable(work->report, "arguments");
    while (shown < count && Question_HasRoom(&work->walk->inspection->question, shown) &&
           Work_WriteArguments(
               work, draw->indexed ? RP_OP_DRAW_INDEXED : RP_OP_DRAW, draw->buffer,
               Size_Add(draw->offset, (uint64_t)shown * OR_DEFAULT(draw->stride, size)), size)) {
        shown++;
    }
    Report_End(work->report);
    Report_Omitted(work->report, count - shown);
    Report_End(work->report);
}

void Work_WriteGeometry(const Work *work) {
    const AnyCommand *command = (const AnyCommand *)work->walk->step->command;
    const RpOpcode opcode = command->header.opcode;
    if (opcode == RP_OP_DISPATCH_INDIRECT) {
        Report_BeginSection(work->report, "indirect");
        Report_BeginBareTable(work->report, "arguments");
        Work_WriteArguments(work, RP_OP_DISPATCH, command->DispatchIndirect.buffer,
                            command->DispatchIndirect.offset, sizeof command->Dispatch.groups);
        Report_End(work->report);
        Report_End(work->report);
    } else if (opcode == RP_OP_DRAW_INDIRECT) {
        Work_WriteIndirectDraws(work, &command->DrawIndirect);
    }
    if (work->pipeline->point != RP_BIND_GRAPHICS) {
        return;
    }
    Report_BeginTable(work->report, "attributes");
    for (uint32_t i = 0; i < work->desc->vertex.attribute_count; i++) {
        Work_WriteAttribute(work, &work->desc->vertex.attributes[i]);
    }
    Report_End(work->report);
    const bool indexed = opcode == RP_OP_DRAW_INDEXED ||
                         (opcode == RP_OP_DRAW_INDIRECT && command->DrawIndirect.indexed);
    if (indexed && work->context->list.index) {
        Work_WriteIndices(work);
    }
}
