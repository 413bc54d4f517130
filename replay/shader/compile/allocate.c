// Giving values registers by a linear scan. The register that was freed last is used first, which
// keeps a batch within the first-level cache.
#include "replay/shader/compile/compiler.h"

#include <string.h>

#define NEVER UINT32_MAX

typedef struct FreeList {
    Operand *places;
    uint32_t count;
} FreeList;

typedef struct Allocator {
    Compiler *compiler;
    FreeList free_lists[2]; // of scalars, of vectors
    uint32_t scalar_count;
    uint32_t vector_count;
} Allocator;

static bool IsVector(const Fact *fact) {
    return fact->is_varying && !fact->is_mask;
}

static Fact *StorageOf(const Compiler *compiler, Ref ref) {
    return &compiler->facts[compiler->facts[ref].storage];
}

static void Place(Allocator *allocator, Fact *fact) {
    FreeList *list = &allocator->free_lists[IsVector(fact)];
    if (fact->is_placed) {
        return;
    }
    fact->is_placed = true;
    if (list->count > 0) {
        fact->place = list->places[--list->count];
    } else if (IsVector(fact)) {
        Ir_ChargeKept(allocator->compiler->ir, sizeof(Lanes));
        fact->place = (Operand)(allocator->vector_count++ * sizeof(Lanes));
    } else {
        fact->place = -SCALAR_BYTES * (Operand)++allocator->scalar_count;
    }
}

// ---- What a draw computes once

static void PlaceHoisted(Allocator *allocator, uint32_t first_step, uint32_t end_step) {
    const Compiler *compiler = allocator->compiler;
    for (uint32_t index = first_step; index < end_step; index++) {
        const Step *step = &compiler->steps.items[index];
        const uint32_t arity = op_infos[step->op].arity;
        for (uint32_t i = 0; i < arity + OP_MAX_RESULTS; i++) {
            Fact *fact = &compiler->facts[i < arity ? step->operands[i] : step->results[i - arity]];
            if (fact->is_hoisted) {
                Place(allocator, fact);
            }
        }
    }
}

static void KeepConstants(Compiler *compiler) {
    ShaderProgram *program = compiler->program;
    uint8_t *constants = Compiler_Keep(compiler, program->prologue_bytes);
    uint8_t *registers = constants + program->prologue_bytes;
    for (Ref ref = 0; ref < compiler->ir->nodes.count; ref++) {
        const Node *node = Ir_Node(compiler->ir, ref);
        const Fact *fact = &compiler->facts[ref];
        if (fact->is_placed && node->op == OP_CONSTANT) {
            WORD_AT(fact->place) = node->detail.number;
        } else if (fact->is_placed && ref == REF_TRUE) {
            MASK_AT(fact->place) = UINT64_MAX;
        }
    }
    program->constants = constants;
}

// ---- The body

// A value from before a loop lasts for all its rounds.
static void Extend(Compiler *compiler, Ref ref, uint32_t index) {
    const Scope *scopes = compiler->ir->scopes.items;
    Fact *fact = StorageOf(compiler, ref);
    if (fact->is_hoisted) {
        return;
    }
    if (fact->last_step == 0) {
        fact->first_step = index;
    }
    uint32_t last = index;
    for (uint32_t loop = compiler->steps.items[index].loop;
         loop != 0 && fact->first_step < compiler->scopes[loop].first_step;
         loop = scopes[scopes[loop].parent].loop) {
        last = compiler->scopes[loop].last_step;
    }
    fact->last_step = MAX(fact->last_step, last);
}

static void FindLifetimes(Compiler *compiler) {
    for (uint32_t index = compiler->body_start; index < compiler->steps.count; index++) {
        const Step *step = &compiler->steps.items[index];
        const uint32_t arity = op_infos[step->op].arity;
        for (uint32_t i = 0; i < arity + OP_MAX_RESULTS; i++) {
            Extend(compiler, i < arity ? step->operands[i] : step->results[i - arity], index);
        }
    }
    for (size_t i = 0; i < compiler->translator->outputs.count; i++) {
        StorageOf(compiler, compiler->outputs[i])->last_step = NEVER;
    }
    for (Ref ref = 0; ref < compiler->value_count; ref++) {
        Fact *fact = &compiler->facts[ref];
        if (!fact->is_hoisted && fact->last_step != 0 && fact->last_step != NEVER) {
            Step *last = &compiler->steps.items[fact->last_step];
            fact->next_to_expire = last->first_to_expire;
            last->first_to_expire = ref;
        }
    }
}

// Frees the values that end at this step, if they have a place by now.
static void Expire(Allocator *allocator, const Step *step) {
    for (Ref ref = step->first_to_expire; ref != REF_NONE;) {
        Fact *fact = &allocator->compiler->facts[ref];
        if (fact->is_placed && fact->last_step != NEVER) {
            FreeList *list = &allocator->free_lists[IsVector(fact)];
            list->places[list->count++] = fact->place;
            fact->last_step = NEVER;
        }
        ref = fact->next_to_expire;
    }
}

static void PlaceBody(Allocator *allocator) {
    Compiler *compiler = allocator->compiler;
    for (uint32_t word = 0; word < SHADER_WORD_COUNT; word++) {
        if (compiler->inputs[word] != REF_NONE) {
            Place(allocator, &compiler->facts[compiler->inputs[word]]);
            compiler->facts[compiler->inputs[word]].last_step = compiler->body_start;
        }
    }
    if (compiler->translator->desc->stage == RP_SHADER_GEOMETRY) {
        for (size_t i = 0; i < compiler->translator->outputs.count; i++) {
            Place(allocator, &compiler->facts[compiler->outputs[i]]);
        }
    }
    FindLifetimes(compiler);
    for (uint32_t index = compiler->body_start; index < compiler->steps.count; index++) {
        const Step *step = &compiler->steps.items[index];
        if (Op_IsSimple(step->op)) {
            Expire(allocator, step);
        }
        for (uint32_t i = 0; i < OP_MAX_RESULTS; i++) {
            Place(allocator, StorageOf(compiler, step->results[i]));
        }
        Expire(allocator, step);
    }
}

void Compiler_Allocate(Compiler *compiler) {
    ShaderProgram *program = compiler->program;
    Allocator allocator = {compiler};
    for (size_t i = 0; i < COUNT_OF(allocator.free_lists); i++) {
        allocator.free_lists[i].places = IR_NEW(compiler->ir, Operand, compiler->value_count);
    }

    // The first scalar is OPERAND_ABSENT. The prologue's own scalars and the body's can overlap.
    Place(&allocator, &compiler->facts[REF_NONE]);
    PlaceHoisted(&allocator, compiler->body_start, (uint32_t)compiler->steps.count);
    program->handed_bytes = allocator.scalar_count * SCALAR_BYTES;
    PlaceHoisted(&allocator, 0, compiler->body_start);
    program->prologue_bytes = allocator.scalar_count * SCALAR_BYTES;
    KeepConstants(compiler);

    allocator.scalar_count = program->handed_bytes / SCALAR_BYTES;
    PlaceBody(&allocator);
    program->scalar_bytes = allocator.scalar_count * SCALAR_BYTES;
    program->vector_count = allocator.vector_count;
}
