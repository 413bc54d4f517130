// Reads a frame's steps into memory, and finds its items and their sections.
#include "diff/align/frame.h"

#include <string.h>

// Roughly what one step takes here, with its command, item and signature.
enum { STEP_BYTES = 256 };

static uint64_t Command_UploadSize(const RpCommand *command) {
    return command->opcode == RP_OP_WRITE_BUFFER    ? COMMAND_AS(WriteBuffer, command)->data.size
           : command->opcode == RP_OP_WRITE_TEXTURE ? COMMAND_AS(WriteTexture, command)->data.size
           : command->opcode == RP_OP_UPDATE_BUFFER ? COMMAND_AS(UpdateBuffer, command)->data.size
                                                    : 0;
}

static bool Frame_Keep(Frame *frame, const Step *step) {
    Step copy = *step;
    const char *last_scope =
        frame->steps.count > 0 ? frame->steps.items[frame->steps.count - 1].scope : NULL;
    if (step->scope) {
        copy.scope = last_scope && strcmp(last_scope, step->scope) == 0
                         ? last_scope
                         : Arena_CopyString(&frame->arena, step->scope);
    }
    copy.command = Command_Clone(step->command, &frame->arena);
    return copy.command && (copy.scope || !step->scope) && ARRAY_PUSH(&frame->steps, copy);
}

bool Frame_Read(Frame *frame, Replayer *source, Catalog *catalog, const Limits *limits,
                RpError *error) {
    const uint64_t most_bytes =
        MIN(Limits_Get(limits, LIMIT_MEMORY_BYTES), (uint64_t)INT32_MAX * STEP_BYTES);
    for (uint64_t bytes = 0;;) {
        const Step *step;
        if (!Replayer_Next(source, &step, error)) {
            return false;
        }
        if (!step) {
            frame->is_tail = true;
            return true;
        }
        if (step->kind == STEP_NOTE) {
            continue;
        }
        bytes += STEP_BYTES + Command_UploadSize(step->command);
        if (bytes > most_bytes) {
            return Limits_Check(limits, LIMIT_MEMORY_BYTES, bytes, "the size of one frame",
                                error) &&
                   Error_OutOfMemory(error);
        }
        if (!Frame_Keep(frame, step)) {
            return Error_OutOfMemory(error);
        }
        if (step->kind == STEP_COMMAND && !Catalog_Read(catalog, step, error)) {
            return false;
        }
        frame->number = step->frame;
        if (step->ends_frame) {
            return true;
        }
    }
}

void Frame_Clear(Frame *frame) {
    Arena_Reset(&frame->arena);
    frame->steps.count = frame->items.count = frame->signatures.count = 0;
    frame->is_tail = frame->sketched = false;
    frame->number = 0;
}

void Frame_Free(Frame *frame) {
    Arena_Free(&frame->arena);
    ARRAY_FREE(&frame->steps);
    ARRAY_FREE(&frame->items);
    ARRAY_FREE(&frame->signatures);
}

static bool Step_IsItem(const Step *step) {
    switch (step->command->opcode) {
    case RP_OP_DESTROY:
    case RP_OP_SET_NAME:
    case RP_OP_SET_BUFFER_ADDRESS:
    case RP_OP_RESUME:
        return false;
    default:
        return step->kind == STEP_COMMAND &&
               (step->depth > 0 || Command_Created(step->command).id == 0);
    }
}

const Signature *Frame_Sketch(Frame *frame, Catalog *catalog) {
    if (!frame->sketched) {
        Signer signer = {Catalog_Looks(catalog), Catalog_Families(catalog)};
        frame->sketched = true;
        frame->sketch = (Signature){.kind = frame->is_tail, .weight = 1};
        for (size_t i = 0; i < frame->steps.count; i++) {
            if (Step_IsItem(&frame->steps.items[i])) {
                const Signature member = Signer_Sign(&signer, &frame->steps.items[i]);
                Section_Add(&frame->sketch, &member);
            }
        }
    }
    return &frame->sketch;
}

// Another queue's commands end a submission and a pass here: what follows them stands alone.
static void Frame_FindSections(Frame *frame) {
    Item *items = frame->items.items;
    uint32_t submission = NO_PARTNER;
    uint32_t pass = NO_PARTNER;
    uint32_t label = NO_PARTNER; // while a label is open, its `partner` is the one around it
    for (uint32_t i = 0; i < frame->items.count; i++) {
        const Step *step = Frame_Step(frame, i);
        if (submission != NO_PARTNER &&
            step->submission != Frame_Step(frame, submission)->submission) {
            submission = pass = NO_PARTNER;
        }
        const RpOpcode opcode = step->command->opcode;
        submission = opcode == RP_OP_SUBMIT ? i : submission;
        pass = opcode == RP_OP_BEGIN_RENDER_PASS ? i : pass;
        if (submission != NO_PARTNER) {
            items[submission].end = i + 1;
        }
        if (pass != NO_PARTNER) {
            items[pass].end = i + 1;
        }
        if (opcode == RP_OP_END_RENDER_PASS) {
            pass = NO_PARTNER;
        } else if (opcode == RP_OP_BEGIN_LABEL) {
            items[i].partner = label;
            label = i;
        } else if (opcode == RP_OP_END_LABEL && label != NO_PARTNER) {
            items[label].end = i + 1;
            label = items[label].partner;
        }
    }
    for (uint32_t i = 0; i < frame->items.count; i++) {
        items[i].partner = NO_PARTNER;
    }
}

bool Frame_Sign(Frame *frame, Catalog *catalog, Signer *signer, RpError *error) {
    if (!ARRAY_RESERVE(&frame->items, frame->steps.count) ||
        !ARRAY_RESERVE(&frame->signatures, frame->steps.count)) {
        return Error_OutOfMemory(error);
    }
    for (uint32_t i = 0; i < frame->steps.count; i++) {
        const Step *step = &frame->steps.items[i];
        catalog->met_unpaired = false;
        if (!Catalog_WriteViews(catalog, step->command, error)) {
            return false;
        }
        if (Step_IsItem(step)) {
            frame->signatures.items[frame->signatures.count++] = Signer_Sign(signer, step);
            frame->items.items[frame->items.count++] = (Item){
                .step = i,
                .end = (uint32_t)frame->signatures.count,
                .has_unpaired = catalog->met_unpaired,
            };
        }
    }
    Frame_FindSections(frame);
    return true;
}

Site Frame_FindSite(const Frame *frame, uint64_t command) {
    size_t low = 0;
    for (size_t high = frame->steps.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (frame->steps.items[middle].number < command) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < frame->steps.count && frame->steps.items[low].number == command
               ? Site_Of(&frame->steps.items[low])
               : (Site){.command = command};
}
