// Reads a capture whole, and writes it again with edits.
#include "tests/diff/mutation/specimen.h"

#include "format/base/hash.h"
#include "format/container/builder.h"
#include "format/files/output.h"
#include "format/image/picture.h"
#include "format/schema/codec.h"
#include "format/schema/walk.h"
#include "replay/replayer/replayer.h"

static bool Specimen_AddList(Specimen *specimen, RpBytes encoded, uint32_t record, uint32_t *passes,
                             RpError *error) {
    Placed placed = {.position.record = record};
    for (; encoded.size > 0; placed.position.index++) {
        if (!Command_Decode(&encoded, &specimen->arena, NULL, &placed.command, error) ||
            !placed.command) {
            return false;
        }
        placed.pass = placed.command->opcode == RP_OP_END_RENDER_PASS ? 0 : placed.pass;
        if (!ARRAY_PUSH(&specimen->commands, placed)) {
            return Error_OutOfMemory(error);
        }
        placed.pass = placed.command->opcode == RP_OP_BEGIN_RENDER_PASS ? ++*passes : placed.pass;
    }
    return true;
}

bool Specimen_Load(Specimen *specimen, const char *path, uint64_t frames, RpError *error) {
    *specimen = (Specimen){Reader_Open(path, NULL, error)};
    bool ok = specimen->reader != NULL;
    const RpOpcode ends_frame =
        ok && Reader_Summary(specimen->reader)->has_present ? RP_OP_PRESENT : RP_OP_READBACK;
    uint32_t record = 0;
    uint32_t passes = 0;
    for (const RpCommand *command;
         ok && frames > 0 && (ok = Reader_Next(specimen->reader, &command, error)) && command;) {
        if (Schema_Find(command->opcode)->places == PLACE_NOTE) {
            continue;
        }
        const Placed placed = {Command_Clone(command, &specimen->arena), {record++, ON_HOST}};
        ok =
            (placed.command && ARRAY_PUSH(&specimen->commands, placed)) || Error_OutOfMemory(error);
        if (ok && command->opcode == RP_OP_CREATE_COMMAND_LIST) {
            ok = Specimen_AddList(specimen, COMMAND_AS(CreateCommandList, placed.command)->commands,
                                  record - 1, &passes, error);
        }
        frames -= command->opcode == ends_frame;
    }
    return ok;
}

void Specimen_Free(Specimen *specimen) {
    Reader_Close(specimen->reader);
    Arena_Free(&specimen->arena);
    ARRAY_FREE(&specimen->commands);
}

typedef struct Copy {
    Builder *builder;
    bool renumber;
    Arena arena;
    RpCmdCreateCommandList *list; // whose commands are being gathered
    Bytes encoded;
    Position next;
    RpError *error;
} Copy;

static void Handle_Renumber(void *context, const Field *field, RpObject *handle) {
    const Copy *copy = context;
    (void)field;
    if (handle->id > ADDED_OBJECT(ADDED_OBJECTS)) {
        handle->id = ADDED_OBJECT(handle->id) + 1;
    } else {
        handle->id = ADDED_OBJECTS + handle->id * (copy->renumber ? 3 : 1);
    }
}

static bool Copy_EndList(Copy *copy) {
    RpCmdCreateCommandList *list = copy->list;
    if (!list) {
        return true;
    }
    copy->list = NULL;
    copy->next.record++;
    list->commands = Bytes_View(&copy->encoded);
    return Builder_Append(copy->builder, &list->header, copy->error);
}

static bool Copy_Add(Copy *copy, const RpCommand *command, bool in_list, Position *written) {
    if (!in_list && !Copy_EndList(copy)) {
        return false;
    }
    RpCommand *clone = Command_Clone(command, &copy->arena);
    if (!clone) {
        return Error_OutOfMemory(copy->error);
    }
    Command_VisitHandles(clone, Handle_Renumber, copy);
    *written = (Position){copy->next.record, in_list ? copy->next.index++ : ON_HOST};
    if (in_list) {
        return Command_Encode(clone, &copy->encoded, NULL, copy->error);
    }
    if (clone->opcode == RP_OP_CREATE_COMMAND_LIST) {
        copy->list = (RpCmdCreateCommandList *)(void *)clone;
        copy->encoded.size = copy->next.index = 0;
        return true;
    }
    copy->next.record++;
    return Builder_Append(copy->builder, clone, copy->error);
}

bool Specimen_Write(const Specimen *specimen, Edit *edits, size_t count, bool renumber,
                    const char *path, RpError *error) {
    Output_AllowReplacing(path); // an earlier copy has been read from there
    Copy copy = {Builder_Open(path, Reader_Manifest(specimen->reader), error), renumber,
                 .error = error};
    bool ok = copy.builder != NULL;
    for (size_t at = 0; ok && at < specimen->commands.count; at++) {
        const Placed *placed = &specimen->commands.items[at];
        const bool in_list = placed->position.index != ON_HOST;
        Edit own = {EDIT_REPLACE, at, placed->command};
        Edit *kept = &own;
        for (Edit *edit = edits; ok && edit < edits + count; edit++) {
            if (edit->at == at && edit->kind == EDIT_INSERT_BEFORE) {
                ok = Copy_Add(&copy, edit->command, in_list, &edit->written);
            } else if (edit->at == at && kept == &own) {
                kept = edit;
            }
        }
        ok = ok &&
             (kept->kind == EDIT_DROP || Copy_Add(&copy, kept->command, in_list, &kept->written));
    }
    if (ok && Copy_EndList(&copy)) {
        ok = Builder_Finish(copy.builder, error);
    } else {
        ok = false;
        Builder_Discard(copy.builder);
    }
    Arena_Free(&copy.arena);
    Bytes_Free(&copy.encoded);
    return ok;
}

static bool Output_Hash(const FrameOutput *output, uint64_t *hash, RpError *error) {
    Picture picture = {0};
    const Image image = FrameOutput_Image(output);
    if (output->presented && !Picture_FromImage(&picture, &image, error)) {
        return false;
    }
    const RpBytes seen = output->presented ? Picture_AsImage(&picture).texels : output->data;
    *hash = output->timestamps ? *hash : Hash_Bytes(seen.data, seen.size, *hash);
    Picture_Free(&picture);
    return true;
}

bool Capture_HashOutputs(const char *path, uint64_t *hash, RpError *error) {
    enum { MOST_STEPS = 1 << 16, MOST_INVOCATIONS = 1 << 24 }; // a mutation may make a loop endless
    ReplayerOptions options = {.executor = {.threads = 1, .skip_digest = true}};
    options.executor.limits.values[LIMIT_SHADER_STEPS] = MOST_STEPS;
    options.executor.limits.values[LIMIT_INVOCATIONS] = MOST_INVOCATIONS;
    Replayer *replayer = Replayer_Open(path, &options, error);
    bool ok = replayer != NULL;
    *hash = 0;
    for (const Step *step; ok && (ok = Replayer_Next(replayer, &step, error)) && step;) {
        size_t count = 0;
        ok = Replayer_Run(replayer, error);
        const FrameOutput *outputs = Executor_Outputs(Replayer_Executor(replayer), &count);
        for (size_t i = 0; ok && i < count; i++) {
            ok = Output_Hash(&outputs[i], hash, error);
        }
    }
    Replayer_Close(replayer);
    return ok;
}

bool Capture_HasCommandAt(const char *path, uint64_t number, Position position) {
    RpError error;
    Replayer *replayer = Replayer_Open(path, &(ReplayerOptions){.steps_only = true}, &error);
    uint32_t list = 0;
    bool found = false;
    for (const Step *step;
         replayer && Replayer_Next(replayer, &step, &error) && step && step->number <= number;) {
        const bool is_record = step->depth == 0 && step->record == position.record + 1ULL;
        list = is_record ? Command_Created(step->command).id : list;
        if (step->number == number && step->kind == STEP_COMMAND) {
            found = position.index == ON_HOST
                        ? is_record
                        : step->depth > 0 && step->list.id == list && step->index == position.index;
        }
    }
    Replayer_Close(replayer);
    return found;
}
