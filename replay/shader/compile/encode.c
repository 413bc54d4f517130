// Writing steps out as instructions.
#include "replay/shader/compile/compiler.h"

#include <string.h>

static size_t StepSize(const Step *step) {
    const uint32_t arity = op_infos[step->op].arity;
    return Op_IsSimple(step->op) ? INSTRUCTION_SIZE(arity)
           : Op_IsCall(step->op) ? CALL_SIZE(arity)
                                 : sizeof(Jump);
}

static Operand PlaceOf(const Compiler *compiler, Ref ref) {
    return compiler->facts[compiler->facts[ref].storage].place;
}

static Detail FinalDetail(const Compiler *compiler, const Step *step) {
    Detail detail = step->detail;
    if (step->op >= OP_BUFFER_SIZE && step->op <= OP_ATOMIC &&
        detail.memory.space == MEMORY_BUFFER) {
        detail.memory.slot = compiler->slots[detail.memory.slot];
    } else if (step->op >= OP_IMAGE_QUERY && step->op <= OP_IMAGE_ATOMIC) {
        detail.image.slot = compiler->slots[detail.image.slot];
        detail.image.sampler_slot = compiler->slots[detail.image.sampler_slot];
    } else if (step->op == OP_INTERPOLATE) {
        detail.number = compiler->input_numbers[detail.number];
    }
    return detail;
}

static bool IsPlainSample(const Compiler *compiler, const Step *step) {
    const Detail *detail = &step->detail;
    bool is_plain = step->op == OP_IMAGE_SAMPLE && detail->image.action == IMAGE_FILTER &&
                    detail->image.view_type == RP_VIEW_2D &&
                    (detail->image.offset[0] | detail->image.offset[1]) == 0 &&
                    !compiler->facts[step->operands[IMAGE_ELEMENT]].is_varying &&
                    !compiler->facts[step->operands[SAMPLE_SAMPLER]].is_varying;
    for (uint32_t i = SAMPLE_LOD; i < ARITY_IMAGE_SAMPLE && is_plain; i++) {
        is_plain = step->operands[i] == REF_NONE;
    }
    return is_plain;
}

static int32_t FormOf(const Compiler *compiler, const Step *step) {
    bool is_varying = false;
    for (uint32_t i = 0; i < OP_MAX_RESULTS; i++) {
        is_varying |= compiler->facts[step->results[i]].is_varying;
    }
    return IsPlainSample(compiler, step) ? FORM_PLAIN_SAMPLE
           : !is_varying                 ? FORM_SCALAR
           : Op_IsSimple(step->op)       ? Compiler_Form(compiler, step->op, step->operands)
                                         : 0;
}

static uint32_t StepCost(const Step *step) {
    return step->op == OP_SCRATCH_CLEAR ? step->detail.range.count : op_infos[step->op].cost;
}

static void EncodeJump(const Compiler *compiler, const Step *step, Jump *jump) {
    const Step *target = &compiler->steps.items[step->target];
    jump->distance = (int32_t)((int64_t)target->offset - (int64_t)step->offset);
    if (step->op == OP_SKIP_IF_NONE) {
        jump->mask = PlaceOf(compiler, step->operands[0]);
    } else if (step->op == OP_REPEAT) {
        uint64_t steps = 0;
        for (; target <= step; target++) {
            steps += target->loop == step->loop ? StepCost(target) : 0;
        }
        jump->steps = (uint32_t)MIN(steps, UINT32_MAX);
    }
}

static void EncodeStep(const Compiler *compiler, const Step *step, Instruction *instruction) {
    Operand *operands = instruction->operands;
    instruction->run = Code_FindHandler(compiler->isa, step->op, FormOf(compiler, step));
    if (Op_IsSimple(step->op)) {
        instruction->result = PlaceOf(compiler, step->results[0]);
    } else if (Op_IsCall(step->op)) {
        Call *call = (Call *)instruction;
        call->detail = FinalDetail(compiler, step);
        for (uint32_t i = 0; i < OP_MAX_RESULTS; i++) {
            call->results[i] = PlaceOf(compiler, step->results[i]);
        }
        operands = call->operands;
    } else {
        EncodeJump(compiler, step, (Jump *)instruction);
        return;
    }
    for (uint32_t i = 0; i < op_infos[step->op].arity; i++) {
        operands[i] = PlaceOf(compiler, step->operands[i]);
    }
}

void Compiler_Encode(Compiler *compiler) {
    ShaderProgram *program = compiler->program;
    Step *steps = compiler->steps.items;
    size_t size = 0;
    for (size_t i = 0; i < compiler->steps.count; i++) {
        steps[i].offset = size;
        size += StepSize(&steps[i]);
    }
    if (size > INT32_MAX) {
        Translator_Unsupported(compiler->translator, "size of shader");
    }
    uint8_t *code = Compiler_Keep(compiler, size);
    for (size_t i = 0; i < compiler->steps.count; i++) {
        EncodeStep(compiler, &steps[i], (Instruction *)(code + steps[i].offset));
    }
    program->prologue = (const Instruction *)code;
    program->body = (const Instruction *)(code + steps[compiler->body_start].offset);

    const size_t table_size = compiler->ir->table.count * sizeof(uint32_t);
    if (table_size > 0) {
        program->table =
            memcpy(Compiler_Keep(compiler, table_size), compiler->ir->table.items, table_size);
    }
}
