// The interface of a program, read off the steps that are left.
#include "replay/shader/compile/compiler.h"
#include "replay/texture/sample.h"

#include <string.h>

// What the steps show beside the program's own fields.
typedef struct Usage {
    bool *is_slot_used;
    bool is_patch_word_read[2][SHADER_RECORD_WORDS]; // of the patch, of its vertices
    uint64_t push_begin;
    uint64_t push_end;
} Usage;

static bool IsConstant(const Compiler *compiler, Ref ref) {
    uint32_t bits;
    return ref == REF_NONE || Ir_IsConstant(compiler->ir, ref, &bits);
}

static void UseSlot(Compiler *compiler, Usage *usage, uint32_t slot, Ref element, bool reads,
                    bool writes) {
    ShaderBinding *binding = &compiler->translator->bindings.items[slot];
    usage->is_slot_used[slot] = true;
    binding->reads |= reads;
    binding->writes |= writes;
    binding->is_indexed_dynamically |= !IsConstant(compiler, element);
    compiler->program->interface.has_side_effects |= writes;
}

static void NoteMemory(Compiler *compiler, Usage *usage, const Step *step) {
    ShaderProgram *program = compiler->program;
    const uint32_t offset = step->detail.memory.offset;
    const MemorySpace space = step->detail.memory.space;
    const bool is_atomic = step->op == OP_ATOMIC;
    const bool writes =
        step->op == OP_STORE || (is_atomic && step->detail.memory.atomic != ATOMIC_LOAD);
    if (space == MEMORY_BUFFER) {
        UseSlot(compiler, usage, step->detail.memory.slot, step->operands[MEMORY_ELEMENT],
                step->op != OP_STORE, writes);
        program->has_narrow_access |= step->detail.memory.size < 4;
    } else if (space == MEMORY_PHYSICAL) {
        program->interface.uses_pointers = true;
        program->interface.writes_through_pointers |= writes;
        program->interface.has_side_effects |= writes;
    } else if (space == MEMORY_PUSH_CONSTANTS) {
        const bool is_fixed = step->operands[MEMORY_OFFSET] == REF_ZERO;
        usage->push_begin = MIN(usage->push_begin, offset);
        usage->push_end =
            MAX(usage->push_end, is_fixed ? (uint64_t)offset + step->detail.memory.size
                                          : compiler->translator->push_constant_size);
    } else if (space == MEMORY_INPUT_PATCHES) {
        usage->is_patch_word_read[offset / 4 / SHADER_RECORD_WORDS]
                                 [offset / 4 % SHADER_RECORD_WORDS] = true;
    }
    program->has_ordered_access |= is_atomic && space != MEMORY_SHARED;
}

static void NoteImage(Compiler *compiler, Usage *usage, const Step *step) {
    const Op op = step->op;
    const bool writes =
        op == OP_IMAGE_WRITE || (op == OP_IMAGE_ATOMIC && step->detail.image.action != ATOMIC_LOAD);
    UseSlot(compiler, usage, step->detail.image.slot, step->operands[IMAGE_ELEMENT],
            op != OP_IMAGE_WRITE && op != OP_IMAGE_QUERY, writes);
    if (op == OP_IMAGE_SAMPLE) {
        UseSlot(compiler, usage, step->detail.image.sampler_slot, step->operands[SAMPLE_SAMPLER],
                true, false);
        compiler->program->interface.needs_quads |= step->detail.image.lod_source == LOD_IMPLICIT;
    }
    compiler->program->has_ordered_access |= op == OP_IMAGE_ATOMIC;
}

static void NoteStep(Compiler *compiler, Usage *usage, const Step *step) {
    ShaderProgram *program = compiler->program;
    const Op op = step->op;
    if (op == OP_BUFFER_SIZE) {
        UseSlot(compiler, usage, step->detail.memory.slot, step->operands[0], false, false);
    } else if (op >= OP_LOAD_CONSTANT && op <= OP_ATOMIC) {
        NoteMemory(compiler, usage, step);
    } else if (op >= OP_IMAGE_QUERY && op <= OP_IMAGE_ATOMIC) {
        NoteImage(compiler, usage, step);
    }
    program->interface.needs_quads |= op == OP_DERIVATIVE || op == OP_BALLOT || op == OP_SHUFFLE;
    program->interface.discards |= op == OP_DISCARD;
    program->has_barriers |= op == OP_BARRIER;
}

static int CompareBindings(const void *left, const void *right) {
    const ShaderBinding *a = *(const ShaderBinding *const *)left;
    const ShaderBinding *b = *(const ShaderBinding *const *)right;
    const uint64_t a_key = (uint64_t)a->set << 32 | a->binding;
    const uint64_t b_key = (uint64_t)b->set << 32 | b->binding;
    return a_key != b_key ? (a_key > b_key) - (a_key < b_key) : (a > b) - (a < b);
}

static void ListBindings(Compiler *compiler, const Usage *usage) {
    const Translator *translator = compiler->translator;
    const ShaderBinding **used =
        IR_NEW(compiler->ir, const ShaderBinding *, translator->bindings.count);
    uint32_t count = 0;
    for (size_t slot = 0; slot < translator->bindings.count; slot++) {
        if (usage->is_slot_used[slot]) {
            used[count++] = &translator->bindings.items[slot];
        }
    }
    qsort(used, count, sizeof *used, CompareBindings);
    ShaderBinding *bindings = Compiler_Keep(compiler, count * sizeof *bindings);
    compiler->slots = IR_NEW(compiler->ir, uint32_t, translator->bindings.count);
    for (uint32_t i = 0; i < count; i++) {
        const size_t size = strlen(used[i]->name) + 1;
        bindings[i] = *used[i];
        bindings[i].name = memcpy(Compiler_Keep(compiler, size), used[i]->name, size);
        compiler->slots[used[i] - translator->bindings.items] = i;
    }
    compiler->program->interface.bindings = bindings;
    compiler->program->interface.binding_count = count;
}

static int32_t RegisterOf(const Compiler *compiler, Ref ref) {
    const Operand place = compiler->facts[compiler->facts[ref].storage].place;
    return ref == REF_NONE ? SHADER_NO_REGISTER : place / (int32_t)sizeof(Lanes);
}

// The translator also asks for inputs that the module does not declare.
static ShaderVarying DescribeInput(const Translator *translator, uint32_t word) {
    const bool is_integer = word < WORD_FRAG_COORD || word >= WORD_POINT_COORD;
    return translator->vertex_inputs[word].word == word
               ? translator->vertex_inputs[word]
               : (ShaderVarying){word, .is_integer = is_integer, .is_flat = is_integer};
}

static void ListInputs(Compiler *compiler, const Usage *usage) {
    const Translator *translator = compiler->translator;
    ShaderInterface *interface = &compiler->program->interface;
    ShaderVarying *inputs =
        IR_NEW(compiler->ir, ShaderVarying, SHADER_WORD_COUNT + 2 * SHADER_RECORD_WORDS);
    uint32_t count = 0;
    for (uint32_t word = 0; word < SHADER_WORD_COUNT; word++) {
        interface->input_registers[word] = RegisterOf(compiler, compiler->inputs[word]);
        if (compiler->inputs[word] != REF_NONE) {
            compiler->input_numbers[word] = count;
            inputs[count] = DescribeInput(translator, word);
            inputs[count++].reg = interface->input_registers[word];
        }
    }
    for (uint32_t word = 0; word < SHADER_RECORD_WORDS; word++) {
        if (usage->is_patch_word_read[0][word]) {
            inputs[count++] = translator->patch_inputs[word];
        }
        if (usage->is_patch_word_read[1][word]) {
            inputs[count] = translator->vertex_inputs[word];
            inputs[count++].reg = SHADER_NO_REGISTER;
        }
    }
    interface->inputs =
        memcpy(Compiler_Keep(compiler, count * sizeof *inputs), inputs, count * sizeof *inputs);
    interface->input_count = count;
}

static void CountDistance(uint32_t *count, uint32_t word, ShaderWord first) {
    if (word - first < SHADER_MAX_DISTANCES) {
        *count = MAX(*count, word - first + 1);
    }
}

static void ListOutputs(Compiler *compiler) {
    const Translator *translator = compiler->translator;
    ShaderInterface *interface = &compiler->program->interface;
    ShaderVarying *outputs = Compiler_Keep(compiler, translator->outputs.count * sizeof *outputs);
    for (uint32_t word = 0; word < SHADER_WORD_COUNT; word++) {
        interface->output_registers[word] = SHADER_NO_REGISTER;
    }
    for (size_t i = 0; i < translator->outputs.count; i++) {
        const Output *output = &translator->outputs.items[i];
        if (!output->is_written ||
            (output->varying.reg != SHADER_NO_REGISTER && compiler->outputs[i] == REF_NONE)) {
            continue;
        }
        ShaderVarying *varying = &outputs[interface->output_count++];
        *varying = output->varying;
        varying->reg = RegisterOf(compiler, compiler->outputs[i]);
        if (varying->blend_source == 0) {
            interface->output_registers[varying->word] = varying->reg;
        }
        CountDistance(&interface->clip_distance_count, varying->word, WORD_CLIP_DISTANCE);
        CountDistance(&interface->cull_distance_count, varying->word, WORD_CULL_DISTANCE);
    }
    interface->outputs = outputs;
    interface->writes_depth = interface->output_registers[WORD_FRAG_DEPTH] != SHADER_NO_REGISTER;
}

void Compiler_Describe(Compiler *compiler) {
    const Translator *translator = compiler->translator;
    ShaderProgram *program = compiler->program;
    ShaderInterface *interface = &program->interface;
    Usage usage = {IR_NEW(compiler->ir, bool, translator->bindings.count),
                   .push_begin = UINT64_MAX};
    for (size_t i = 0; i < compiler->steps.count; i++) {
        NoteStep(compiler, &usage, &compiler->steps.items[i]);
    }
    ListBindings(compiler, &usage);
    ListInputs(compiler, &usage);
    ListOutputs(compiler);
    usage.push_end = MIN(usage.push_end, RP_MAX_CONSTANT_BYTES);
    if (usage.push_begin < usage.push_end) {
        interface->push_constant_offset = (uint32_t)usage.push_begin;
        interface->push_constant_size = (uint32_t)(usage.push_end - usage.push_begin);
    }
    interface->stage = translator->desc->stage;
    interface->modes = translator->modes;
    interface->runs_per_sample = translator->runs_per_sample;
    program->layout = translator->layout;
    program->scratch_count = translator->scratch_count;
}
