// What the shaders find: their constants, and the descriptors of each binding that they use.
#include "inspect/state/state.h"
#include "inspect/wording/describe.h"
#include "inspect/wording/elements.h"
#include "inspect/wording/values.h"

#include <inttypes.h>
#include <string.h>

static const ShaderInterface *Work_Interface(const Work *work, size_t stage) {
    const ShaderProgram *program = work->pipeline->programs[stage];
    return program && work->reflections[stage] ? ShaderProgram_Interface(program) : NULL;
}

static void Work_WriteSpecializations(const Work *work) {
    Report *report = work->report;
    Report_BeginTable(report, "specializations");
    for (uint32_t i = 0; i < work->desc->shader_count; i++) {
        const RpShaderDesc *shader = &work->desc->shaders[i];
        for (uint32_t k = 0; k < shader->constant_count; k++) {
            Report_BeginRow(report);
            Report_Value(report, "stage", &type_RpShaderStage, &shader->stage);
            Report_Index(report, "id", shader->constants[k].constant_id);
            Report_Index(report, "bits", shader->constants[k].bits);
            Report_End(report);
        }
    }
    Report_End(report);
}

static const ReflectType *Work_PushBlock(const Work *work, size_t stage) {
    const ShaderInterface *interface = Work_Interface(work, stage);
    return interface && interface->push_constant_size > 0 ? work->reflections[stage]->push_constants
                                                          : NULL;
}

// Stages that declare the block alike share one listing.
static void Work_WritePushConstants(const Work *work) {
    const BindPointState *point = &work->context->list.points[work->pipeline->point];
    Report_BeginList(work->report, "push_constants");
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        const ReflectType *type = Work_PushBlock(work, stage);
        for (size_t earlier = 0; type && earlier < stage; earlier++) {
            const ReflectType *other = Work_PushBlock(work, earlier);
            if (other && other->size == type->size && other->count == type->count &&
                strcmp(other->name, type->name) == 0) {
                type = NULL;
            }
        }
        if (type) {
            const Block block = {type,
                                 {point->push_constants, RP_MAX_CONSTANT_BYTES},
                                 work->objects,
                                 point->pushed_by,
                                 work->walk->inspection->question.rows};
            const char *name = work->reflections[stage]->push_constant_name;
            Report_BeginItem(work->report, "push constants %s", Text_Quoted(name).text);
            Report_BeginData(work->report);
            Report_String(work->report, "name", name);
            Report_End(work->report);
            Block_Write(&block, work->report, "values");
            Report_End(work->report);
        }
    }
    Report_End(work->report);
}

// One binding, over all the stages that use it.
typedef struct Binding {
    const ShaderBinding *first;
    const ReflectType *block; // the largest that any of them declares
    const char *stages[SHADER_STAGE_COUNT];
    size_t stage_count;
} Binding;

static uint64_t ShaderBinding_Place(const ShaderBinding *binding) {
    return (uint64_t)binding->set << 32 | binding->binding;
}

// Finds the first binding at or after `place`.
static bool Work_NextBinding(const Work *work, uint64_t place, Binding *next) {
    *next = (Binding){0};
    for (uint32_t stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        const ShaderInterface *interface = Work_Interface(work, stage);
        uint32_t i = 0;
        while (interface && i < interface->binding_count &&
               ShaderBinding_Place(&interface->bindings[i]) < place) {
            i++;
        }
        const ShaderBinding *own =
            interface && i < interface->binding_count ? &interface->bindings[i] : NULL;
        if (!own || (next->first && ShaderBinding_Place(own) > ShaderBinding_Place(next->first))) {
            continue;
        }
        if (!next->first || ShaderBinding_Place(own) < ShaderBinding_Place(next->first)) {
            *next = (Binding){own};
        }
        next->stages[next->stage_count++] = ENUM_NAME(RpShaderStage, stage);
        const ReflectBinding *declared =
            Reflection_FindBinding(work->reflections[stage], own->set, own->binding);
        if (declared && declared->block &&
            (!next->block || declared->block->size > next->block->size)) {
            next->block = declared->block;
        }
    }
    return next->first != NULL;
}

// Returns the object, unless there is none or it is gone.
static const Object *Work_WriteObject(const Work *work, const char *key, uint32_t id,
                                      ObjectKind kind) {
    const Object *object = Objects_Find(work->objects, (RpObject){id});
    if (id != 0) {
        Report_Object(work->report, key, (RpObject){id});
    }
    if (id != 0 && (!object || object->kind != kind)) {
        Report_Alert(work->report, "problem", "the %s is destroyed", ObjectKind_Name(kind));
        return NULL;
    }
    return object;
}

static void Work_WriteTextureView(const Work *work, const RpTextureView *view) {
    const Object *object = Work_WriteObject(work, "texture", view->texture.id, OBJECT_TEXTURE);
    if (!object) {
        return;
    }
    const Texture *texture = &((const TextureObject *)object)->texture;
    Report *report = work->report;
    Report_String(report, "description", Creation_Describe(object->creation).text);
    Report_String(report, "range", Subresources_Describe(&view->range, texture).text);
    const bool reinterprets =
        view->format != RP_FORMAT_NONE && view->format != texture->desc.format;
    Report_String(report, "seen_as", reinterprets ? Format_Name(view->format) : NULL);
    char swizzle[] = "rgba";
    for (size_t i = 0; i < COUNT_OF(view->swizzle); i++) {
        swizzle[i] =
            view->swizzle[i] == RP_SWIZZLE_IDENTITY ? swizzle[i] : " 01rgba"[view->swizzle[i]];
    }
    Report_String(report, "swizzle", strcmp(swizzle, "rgba") != 0 ? swizzle : NULL);
}

static void Work_WriteSampler(const Work *work, RpSampler handle) {
    enum { SAMPLER_FIELDS = 5 }; // the filters, and the address modes of two axes
    const Object *object = Work_WriteObject(work, "sampler", handle.id, OBJECT_SAMPLER);
    if (object) {
        Type unnamed = type_RpSamplerDesc;
        unnamed.fields++;
        unnamed.count--;
        Report_Fields(work->report, "sampling", &unnamed,
                      &COMMAND_AS(CreateSampler, object->creation)->desc, SAMPLER_FIELDS);
    }
}

static void Work_WriteDescriptor(const Work *work, const Binding *binding,
                                 const RpDescriptor *descriptor) {
    Report *report = work->report;
    RpBytes bytes = descriptor->data;
    Work_WriteTextureView(work, &descriptor->view);
    Work_WriteSampler(work, descriptor->sampler);
    if (Work_WriteObject(work, "buffer", descriptor->range.buffer.id, OBJECT_BUFFER)) {
        bytes = Objects_Bytes(work->objects, descriptor->range);
        Report_Summary(report, "range", "%s at %" PRIu64, Text_Size(bytes.size).text,
                       descriptor->range.offset);
        Report_BeginData(report);
        Report_Index(report, "offset", descriptor->range.offset);
        Report_Size(report, "size", bytes.size);
        Report_End(report);
        Report_String(report, "seen_as",
                      descriptor->format ? Format_Name(descriptor->format) : NULL);
    }
    if (binding->block) {
        Block_Write(&(Block){binding->block, bytes, work->objects, NULL,
                             work->walk->inspection->question.rows},
                    report, "values");
    }
}

static void Work_BeginBinding(const Work *work, const Binding *binding, uint32_t element,
                              const BoundSet *set) {
    const ShaderBinding *own = binding->first;
    Report *report = work->report;
    Bytes heading = {0};
    Bytes_Format(&heading,
                 own->count != 1 ? "set %u, binding %u[%u]: " : "set %u, binding %u: ", own->set,
                 own->binding, element);
    Bytes_AppendString(&heading, ENUM_NAME(RpDescriptorType, own->type));
    if (own->name[0] != '\0') {
        Bytes_Format(&heading, " %s", Text_Quoted(own->name).text);
    }
    Report_BeginItem(report, "%s", Bytes_String(&heading));
    Bytes_Free(&heading);
    Report_BeginData(report);
    Report_Index(report, "set", own->set);
    Report_Index(report, "binding", own->binding);
    Report_Index(report, "element", element);
    Report_Value(report, "type", &type_RpDescriptorType, &own->type);
    Report_String(report, "name", own->name);
    Report_End(report);
    Report_Strings(report, "stages", binding->stages, binding->stage_count);
    Report_Ordinal(report, "bound_by", set->bound_by);
}

// An array shows the elements that hold something. Returns how many of them found no room.
static uint64_t Work_WriteBinding(const Work *work, const Binding *binding) {
    static const BoundSet nothing;
    const ShaderBinding *own = binding->first;
    const RpBindPoint point = work->pipeline->point;
    const BoundSet *set =
        own->set < RP_MAX_SETS ? &work->context->list.points[point].sets[own->set] : &nothing;
    const uint32_t count = Binding_CountElements(work->walk->executor, point, own);
    uint64_t shown = 0;
    uint64_t omitted = 0;
    for (uint32_t element = 0; element < count; element++) {
        RpDescriptor descriptor;
        if (!Executor_FindDescriptor(work->walk->executor, point, own->set, own->binding, element,
                                     &descriptor) ||
            descriptor.type == RP_DESCRIPTOR_NONE) {
            continue;
        }
        if (!Question_HasRoom(&work->walk->inspection->question, shown)) {
            omitted++;
            continue;
        }
        Work_BeginBinding(work, binding, element, set);
        Work_WriteDescriptor(work, binding, &descriptor);
        Report_End(work->report);
        shown++;
    }
    if (shown == 0) {
        Work_BeginBinding(work, binding, 0, set);
        Report_Alert(work->report, "problem", "nothing is bound");
        Report_End(work->report);
    }
    return omitted;
}

void Work_WriteBindings(const Work *work) {
    Work_WriteSpecializations(work);
    Work_WritePushConstants(work);
    Report_BeginList(work->report, "bindings");
    uint64_t omitted = 0;
    Binding binding;
    for (uint64_t place = 0; Work_NextBinding(work, place, &binding);) {
        omitted += Work_WriteBinding(work, &binding);
        place = ShaderBinding_Place(binding.first) + 1;
        if (place == 0) {
            break;
        }
    }
    Report_End(work->report);
    Report_Omitted(work->report, omitted);
}
