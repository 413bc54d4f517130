// The lifetime of causes.
#include "diff/report/cause.h"

#include "format/schema/walk.h"

#include <string.h>

Site Site_Of(const Step *step) {
    return step ? (Site){step->frame, step->number, step->command->opcode} : (Site){0};
}

Cause *Cause_Create(const Step *const steps[SIDE_COUNT], Change change) {
    Cause *cause = malloc(sizeof *cause);
    if (!cause) {
        return NULL;
    }
    *cause = (Cause){.references = 1, .change = change};
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        cause->sites[side] = Site_Of(steps[side]);
        if (steps[side] && !cause->scope) {
            cause->scope = Strings_Copy(&cause->strings, steps[side]->scope);
        }
    }
    return cause;
}

Cause *Cause_Derive(Cause *source, const char *target) {
    const Cause *root = Cause_Root(source);
    bool known = root->target && strcmp(root->target, target) == 0;
    for (uint32_t i = 0; i < source->trail_length; i++) {
        known |= strcmp(source->trail[i], target) == 0;
    }
    if (known || source->trail_length == CAUSE_LONGEST_TRAIL) {
        return Cause_Retain(source);
    }
    Cause *cause = malloc(sizeof *cause);
    if (!cause) {
        return NULL;
    }
    *cause = (Cause){.references = 1, .root = Cause_Retain(Cause_Root(source))};
    for (uint32_t i = 0; i < source->trail_length; i++) {
        cause->trail[cause->trail_length++] = Strings_Copy(&cause->strings, source->trail[i]);
    }
    cause->trail[cause->trail_length++] = Strings_Copy(&cause->strings, target);
    return cause;
}

Cause *Cause_Retain(Cause *cause) {
    if (cause) {
        cause->references++;
    }
    return cause;
}

void Cause_Release(Cause *cause) {
    if (cause && --cause->references == 0) {
        Cause_Release(cause->root);
        ARRAY_FREE(&cause->inputs);
        Arena_Free(&cause->strings.arena);
        free(cause);
    }
}

void Cause_AddInput(Cause *cause, const Input *input) {
    Strings *strings = &cause->strings;
    Input copy = *input;
    copy.name = Strings_Copy(strings, input->name);
    copy.note = Strings_Copy(strings, input->note);
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        copy.values[side] = Strings_Copy(strings, input->values[side]);
        if (input->shaders[side]) {
            RpShaderDesc *shader =
                Arena_Copy(&strings->arena, input->shaders[side], sizeof *shader);
            const bool owned = shader && Value_Own(&type_RpShaderDesc, shader, &strings->arena);
            copy.shaders[side] = owned ? shader : NULL;
            strings->failed |= !owned;
        }
    }
    strings->failed |= !ARRAY_PUSH(&cause->inputs, copy);
}

const char *Change_Name(Change change) {
    static const char *const names[] = {"none", "changed", "removed", "added", "moved"};
    return names[change];
}

const char *InputKind_Name(InputKind kind) {
    static const char *const names[] = {"field",         "state",   "shader", "descriptor",
                                        "push constant", "uniform", "buffer", "vertex",
                                        "index",         "texel"};
    return names[kind];
}
