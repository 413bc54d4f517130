// Finds the objects that the kept commands use, and the bytes that they read before replacing them.
//
// A dry run tells what commands may read. Where that is vague and large, as with pointers, arrays
// of descriptors and the vertices behind indices, a real run tells what they do read.
#include "format/schema/walk.h"
#include "inspect/question/kinds.h"
#include "inspect/trim/plan.h"
#include "inspect/wording/elements.h"

#include <string.h>

enum { VAGUE_BYTES_WORTH_A_RUN = 1 << 20 };

typedef struct Survey {
    Plan *plan;
    Executor *executor;
    bool exact;
    Map places; // of memories, from 1, by the address of their storage
    Map vague;  // the ids of resources that a dry run cannot narrow down
    uint64_t vague_bytes;
    bool stopped; // by a command that cannot be replayed
    bool out_of_memory;
} Survey;

const Storage *Object_Storage(const Object *object) {
    if (object->kind == OBJECT_HEAP) {
        return ((const HeapObject *)object)->storage;
    }
    const bool is_resource = object->kind == OBJECT_BUFFER || object->kind == OBJECT_TEXTURE;
    return is_resource ? ((const Resource *)object)->storage : NULL;
}

Range Subresource_Bytes(const TextureObject *texture, Subresource subresource) {
    const TexturePlane *plane = Texture_Plane(&texture->texture, subresource.aspect);
    const TextureLevel *level = &plane->levels[subresource.mip];
    const uint64_t begin = level->offset + (uint64_t)subresource.layer * level->layer_pitch;
    const uint64_t end = MIN(begin + level->layer_pitch, texture->resource.size);
    return (Range){texture->resource.storage_offset + begin,
                   texture->resource.storage_offset + end};
}

static Memory *Survey_Memory(const Survey *survey, const Storage *storage) {
    const MapEntry *place = Map_Find(&survey->places, (uintptr_t)storage);
    return place ? &survey->plan->memories.items[place->number - 1] : NULL;
}

static bool Survey_ListMemories(Survey *survey) {
    Plan *plan = survey->plan;
    size_t count;
    Object **objects = Objects_List(Executor_Objects(survey->executor), &count);
    bool ok = objects != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        const Storage *storage = Object_Storage(objects[i]);
        MapEntry *place = storage ? Map_Insert(&survey->places, (uintptr_t)storage) : NULL;
        if (place && place->number == 0 && ARRAY_PUSH(&plan->memories, (Memory){0})) {
            place->number = plan->memories.count;
        }
        ok = !storage ||
             (place && place->number != 0 &&
              ARRAY_PUSH(&plan->memories.items[place->number - 1].holders, objects[i]->handle));
    }
    free(objects);
    return ok;
}

// ---- Objects

static void Survey_Need(Survey *survey, uint32_t id) {
    survey->out_of_memory |= id != 0 && !Map_Insert(&survey->plan->objects, id);
}

static void Survey_NeedHandle(void *context, const Field *field, RpObject *handle) {
    if (!field->creates) {
        Survey_Need(context, handle->id);
    }
}

static void Survey_NeedDescriptors(Survey *survey, const PipelineObject *pipeline,
                                   const ShaderInterface *interface) {
    for (uint32_t i = 0; i < interface->binding_count; i++) {
        const ShaderBinding *binding = &interface->bindings[i];
        const uint32_t count = Binding_CountElements(survey->executor, pipeline->point, binding);
        for (uint32_t element = 0; element < count; element++) {
            RpDescriptor descriptor;
            if (Executor_FindDescriptor(survey->executor, pipeline->point, binding->set,
                                        binding->binding, element, &descriptor)) {
                Survey_Need(survey, descriptor.range.buffer.id);
                Survey_Need(survey, descriptor.view.texture.id);
                Survey_Need(survey, descriptor.sampler.id);
            }
        }
    }
}

// To destroy or rename an object is not to need it, and a silenced output keeps only its waits.
static void Survey_NeedObjects(Survey *survey, const Step *step, bool silenced) {
    const RpOpcode opcode = step->command->opcode;
    if (silenced && opcode == RP_OP_PRESENT) {
        const RpCmdPresent *present = COMMAND_AS(Present, step->command);
        for (uint32_t i = 0; i < present->wait_count; i++) {
            Survey_Need(survey, present->queue.id);
            Survey_Need(survey, present->waits[i].fence.id);
        }
    } else if (!silenced && opcode != RP_OP_DESTROY && opcode != RP_OP_SET_NAME &&
               opcode != RP_OP_OBSERVATION) {
        Command_VisitHandles(step->command, Survey_NeedHandle, survey);
    }
    const RpPipelineDesc *effective;
    const PipelineObject *pipeline = Executor_Pipeline(survey->executor, &effective);
    for (size_t stage = 0; pipeline && stage < SHADER_STAGE_COUNT; stage++) {
        if (pipeline->programs[stage]) {
            Survey_NeedDescriptors(survey, pipeline,
                                   ShaderProgram_Interface(pipeline->programs[stage]));
        }
    }
}

// A new texture shares the texels of older ones only while one of those is live.
static void Survey_NeedAliases(Survey *survey, RpObject created) {
    const Resource *resource = Objects_FindResource(Executor_Objects(survey->executor), created);
    const Memory *memory = resource && resource->storage->alias_key != 0
                               ? Survey_Memory(survey, resource->storage)
                               : NULL;
    for (size_t i = 0; memory && i < memory->holders.count; i++) {
        Survey_Need(survey, memory->holders.items[i].id);
    }
}

// ---- Contents

static void Survey_UseBytes(Survey *survey, Memory *memory, Range range, bool replaces) {
    survey->out_of_memory |= replaces
                                 ? !Ranges_Add(&memory->replaced, range)
                                 : !Ranges_AddExcept(&memory->needed, range, &memory->replaced);
}

// A subresource counts whole: any read needs all of it, and only a write of all of it replaces it.
static void Survey_UseAccess(Survey *survey, const Access *access, bool replaces) {
    const Resource *resource = access->resource;
    Memory *memory = Survey_Memory(survey, resource->storage);
    if (memory && resource->object.kind == OBJECT_BUFFER) {
        const uint64_t begin = resource->storage_offset + access->offset;
        Survey_UseBytes(survey, memory, (Range){begin, begin + access->size}, replaces);
    } else if (memory) {
        const bool has_gaps = COMMAND_AS(CreateTexture, resource->object.creation)->row_pitch != 0;
        const bool counts = !replaces || (access->box.width == 0 && !has_gaps);
        for (Subresource each = {0}; counts && Subresource_Next(&each, &access->subresources);) {
            Survey_UseBytes(survey, memory,
                            Subresource_Bytes((const TextureObject *)resource, each), replaces);
        }
    }
}

static void Survey_NoteVagueness(Survey *survey, const Access *access) {
    const Resource *resource = access->resource;
    const bool vague = access->role == ROLE_POINTER || access->role == ROLE_VERTEX ||
                       (access->role == ROLE_STORAGE && resource->object.kind == OBJECT_BUFFER) ||
                       (access->descriptor && access->descriptor->element > 0);
    if (vague && Survey_Memory(survey, resource->storage) &&
        !Map_Find(&survey->vague, resource->object.handle.id)) {
        survey->out_of_memory |= !Map_Insert(&survey->vague, resource->object.handle.id);
        survey->vague_bytes += resource->size;
    }
}

static bool Survey_UseContents(Survey *survey, RpError *error) {
    Accesses accesses;
    if (!Executor_Accesses(survey->executor, &accesses, error)) {
        return false;
    }
    for (size_t i = 0; i < accesses.count; i++) {
        Survey_Need(survey, accesses.items[i].resource->object.handle.id);
        if (accesses.items[i].reads) {
            Survey_UseAccess(survey, &accesses.items[i], false);
            Survey_NoteVagueness(survey, &accesses.items[i]);
        }
    }
    for (size_t i = 0; i < accesses.count; i++) {
        if (accesses.items[i].replaces) {
            Survey_UseAccess(survey, &accesses.items[i], true);
        }
    }
    return true;
}

// The address of a storage that is freed may come back as another's.
static void Survey_ForgetIfLast(Survey *survey, RpObject destroyed) {
    const Object *object = Objects_Find(Executor_Objects(survey->executor), destroyed);
    const Storage *storage = object ? Object_Storage(object) : NULL;
    if (storage && storage->references == 1) {
        Map_Remove(&survey->places, (uintptr_t)storage);
    }
}

// What shaders have touched is known once they have run.
static bool Survey_RunStep(Survey *survey, Replayer *replayer, const Step *step, bool silenced,
                           RpError *error) {
    const RpCommand *command = step->command;
    const bool looks_after = survey->exact && Command_RunsShaders(command);
    if (command->opcode == RP_OP_DESTROY) {
        Survey_ForgetIfLast(survey, COMMAND_AS(Destroy, command)->object);
    }
    if (!(silenced || looks_after || Survey_UseContents(survey, error)) ||
        !Replayer_Run(replayer, error) || (looks_after && !Survey_UseContents(survey, error))) {
        return false;
    }
    if (command->opcode == RP_OP_CREATE_TEXTURE) {
        Survey_NeedAliases(survey, Command_Created(command));
    }
    return true;
}

// A command that cannot be replayed may be the very reason for the trim, so the survey goes on
// past it as well as it can.
static bool Survey_Run(Survey *survey, const Trim *trim, RpError *error) {
    const Plan *plan = survey->plan;
    const ReplayerOptions depth = {
        .executor = {.dry = !survey->exact, .track_touches = survey->exact}};
    Replayer *replayer = Plan_ReplayToCut(plan, trim, depth, error);
    if (!replayer) {
        return false;
    }
    survey->executor = Replayer_Executor(replayer);
    survey->out_of_memory = !Survey_ListMemories(survey);
    while (!survey->out_of_memory && !(survey->exact && survey->stopped)) {
        const Step *step;
        const bool prepared = Replayer_Next(replayer, &step, error);
        if (!step || step->number > plan->end) {
            break;
        }
        const bool silenced = Map_Find(&plan->silenced, step->record) != NULL;
        if (!survey->exact && Plan_KeepsRecord(plan, step->record)) {
            Survey_NeedObjects(survey, step, silenced);
        }
        survey->stopped |= !prepared || !Survey_RunStep(survey, replayer, step, silenced, error);
        Replayer_Skip(replayer);
    }
    Replayer_Close(replayer);
    Map_Free(&survey->places);
    Map_Free(&survey->vague);
    return !survey->out_of_memory || Error_OutOfMemory(error);
}

bool Plan_FindNeeds(Plan *plan, const Trim *trim, RpError *error) {
    Survey dry = {plan};
    if (!Survey_Run(&dry, trim, error)) {
        return false;
    }
    if (dry.stopped || dry.vague_bytes < VAGUE_BYTES_WORTH_A_RUN) {
        return true;
    }
    Plan narrow = *plan;
    narrow.objects = (Map){0};
    memset(&narrow.memories, 0, sizeof narrow.memories);
    Survey exact = {&narrow, .exact = true};
    const bool ok = Survey_Run(&exact, trim, error);
    Plan_FreeMemories(ok && !exact.stopped ? plan : &narrow);
    if (ok && !exact.stopped) {
        plan->memories = narrow.memories;
    }
    Map_Free(&narrow.objects);
    return ok;
}
