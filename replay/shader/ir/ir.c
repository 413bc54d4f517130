// Building nodes and scopes.
#include "replay/shader/ir/ir.h"

#include "format/base/hash.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define OP_ROW(name, signature, cost, flags) {#name, signature, sizeof(signature) - 2, cost, flags},
const OpInfo op_infos[OP_COUNT] = {EACH_SHAPE_OP(OP_ROW) EACH_JUMP_OP(OP_ROW) EACH_CALL_OP(OP_ROW)
                                       EACH_SIMPLE_OP(OP_ROW)};

// Translation takes this many bytes of work for each byte of a program that it may produce.
enum { WORK_PER_BYTE = 16, FIRST_KNOWN_CAPACITY = 1024 };

void Ir_Fail(Ir *ir, RpResult code, const char *format, ...) {
    char message[sizeof ir->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    Error_Write(ir->error, code, "%s", message);
    longjmp(ir->on_failure, 1);
}

void Ir_Charge(Ir *ir, uint64_t bytes) {
    ir->work = Size_Add(ir->work, bytes);
    if (!Limits_Check(ir->limits, LIMIT_SHADER_BYTES, ir->work / WORK_PER_BYTE,
                      "the size of the shader once translated", ir->error)) {
        longjmp(ir->on_failure, 1);
    }
}

void Ir_ChargeKept(Ir *ir, uint64_t bytes) {
    Ir_Charge(ir, Size_Multiply(bytes, WORK_PER_BYTE));
}

void *Ir_Allocate(Ir *ir, uint64_t size) {
    Ir_Charge(ir, size);
    void *memory = Arena_Alloc(&ir->arena, MAX(size, 1));
    if (!memory) {
        Ir_Fail(ir, RP_ERROR_OUT_OF_MEMORY, "out of memory");
    }
    return memory;
}

static Ref Append(Ir *ir, Node node) {
    const size_t size = op_infos[node.op].arity * sizeof(Ref);
    if (size > 0) {
        node.operands = memcpy(Ir_Allocate(ir, size), node.operands, size);
    }
    Ir_Charge(ir, 8 * sizeof node); // with what compiling it takes
    IR_PUSH(ir, &ir->nodes, node);
    return (Ref)ir->nodes.count - 1;
}

void Ir_Start(Ir *ir) {
    IR_PUSH(ir, &ir->scopes, (Scope){.lanes = REF_ENTRY_LANES});
    Append(ir, (Node){.op = OP_NONE, .is_hoisted = true});
    Append(ir, (Node){.op = OP_MASK_CONSTANT, .is_mask = true, .is_hoisted = true});
    Append(ir, (Node){OP_MASK_CONSTANT, true, true, .detail.number = UINT32_MAX});
    Append(ir, (Node){.op = OP_CONSTANT, .is_hoisted = true});
    Append(ir, (Node){.op = OP_RUNNING_LANES, .is_mask = true});
    ir->known_capacity = FIRST_KNOWN_CAPACITY;
    ir->known = IR_NEW(ir, Ref, ir->known_capacity);
}

void Ir_Free(Ir *ir) {
    ARRAY_FREE(&ir->nodes);
    ARRAY_FREE(&ir->scopes);
    ARRAY_FREE(&ir->table);
    Arena_Free(&ir->arena);
}

// ---- Using nodes again

static uint32_t HashNode(const Node *node) {
    uint64_t hash = node->op ^ (uint64_t)node->detail.number << 8 ^
                    (uint64_t)node->detail.second << 32 ^ node->detail.unused * 31;
    for (uint32_t i = 0; i < op_infos[node->op].arity; i++) {
        hash = hash * 0x9E3779B97F4A7C15U + node->operands[i];
    }
    return (uint32_t)Hash_Combine(0, hash);
}

static bool IsSame(const Node *a, const Node *b) {
    const size_t size = op_infos[a->op].arity * sizeof(Ref);
    return a->op == b->op && a->detail.number == b->detail.number &&
           a->detail.second == b->detail.second && a->detail.unused == b->detail.unused &&
           (size == 0 || memcmp(a->operands, b->operands, size) == 0);
}

// The entry that holds a node like this one, or an empty one. Rewinding leaves stale entries.
static Ref *FindKnown(Ir *ir, const Node *node) {
    for (uint32_t at = HashNode(node);; at++) {
        Ref *entry = &ir->known[at & (ir->known_capacity - 1)];
        if (*entry == REF_NONE || (*entry < ir->nodes.count && IsSame(Ir_Node(ir, *entry), node))) {
            return entry;
        }
        Ir_Charge(ir, 1);
    }
}

static void GrowKnown(Ir *ir) {
    const Ref *old = ir->known;
    const uint32_t old_capacity = ir->known_capacity;
    ir->known_capacity *= 4;
    ir->known = IR_NEW(ir, Ref, ir->known_capacity);
    for (uint32_t i = 0; i < old_capacity; i++) {
        if (old[i] != REF_NONE && old[i] < ir->nodes.count) {
            *FindKnown(ir, Ir_Node(ir, old[i])) = old[i];
        }
    }
}

// A node of a closed scope may not have run. An exit always has.
static Ref Intern(Ir *ir, Node node) {
    if (ir->known_count >= ir->known_capacity / 2) {
        GrowKnown(ir);
    }
    Ref *entry = FindKnown(ir, &node);
    if (*entry == REF_NONE) {
        ir->known_count++;
    } else if (node.op == OP_EXIT || node.op == OP_PART ||
               ir->scopes.items[Ir_Node(ir, *entry)->scope].end == REF_NONE) {
        return *entry;
    }
    return *entry = Append(ir, node);
}

// ---- Nodes

Ref Ir_Constant(Ir *ir, uint32_t bits) {
    if (bits == 0) {
        return REF_ZERO;
    }
    return Intern(ir, (Node){.op = OP_CONSTANT, .is_hoisted = true, .detail.number = bits});
}

Ref Ir_Float(Ir *ir, float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return Ir_Constant(ir, bits);
}

bool Ir_IsConstant(const Ir *ir, Ref ref, uint32_t *bits) {
    if (ref >= ir->nodes.count || Ir_Node(ir, ref)->op != OP_CONSTANT) {
        return false;
    }
    *bits = Ir_Node(ir, ref)->detail.number;
    return true;
}

Ref Ir_Reach(Ir *ir, Ref ref) {
    if (ref >= ir->nodes.count) {
        Ir_Fail(ir, RP_ERROR_SHADER, "a value is used where its definition does not reach");
    }
    for (;;) {
        const Node *node = Ir_Node(ir, ref);
        const uint32_t index = ir->scopes.items[node->scope].loop;
        const Scope *loop = &ir->scopes.items[index];
        if (loop->end == REF_NONE) {
            return ref;
        }
        Ref inner = ref;
        ref = Intern(ir, (Node){OP_EXIT, node->is_mask, false, loop->parent, &inner, {{index}}});
    }
}

static void CheckClass(Ir *ir, Ref ref, bool wants_mask, bool may_be_absent) {
    const Node *node = Ir_Node(ir, ref);
    const char result = op_infos[node->op].signature[0];
    if (ref == REF_NONE ? !may_be_absent
                        : node->is_mask != wants_mask || result == '-' || result == '*') {
        Ir_Fail(ir, RP_ERROR_SHADER, "an operand has the wrong type");
    }
}

Ref Ir_Emit(Ir *ir, Op op, const Ref *operands, Detail detail) {
    const OpInfo *info = &op_infos[op];
    const bool is_repeatable = !(info->flags & (VOLATILE | EFFECT));
    Ref reached[OP_MAX_OPERANDS] = {0};
    bool is_hoisted = is_repeatable && !(info->flags & VARIES);
    for (uint32_t i = 0; i < info->arity; i++) {
        reached[i] = Ir_Reach(ir, operands[i]);
        CheckClass(ir, reached[i], info->signature[i + 1] == 'm', Op_IsCall(op));
        is_hoisted &= Ir_Node(ir, reached[i])->is_hoisted || (i == 0 && (info->flags & MASKED));
    }
    const Ref simpler = Ir_Simplify(ir, op, reached, detail);
    if (simpler != REF_NONE) {
        return simpler;
    }
    if (is_hoisted && (info->flags & MASKED)) {
        reached[0] = REF_TRUE;
    }
    const uint32_t scope = is_hoisted || op == OP_INPUT ? 0 : ir->scope;
    const Node node = {(uint8_t)op, info->signature[0] == 'm', is_hoisted, scope, reached, detail};
    return is_repeatable ? Intern(ir, node) : Append(ir, node);
}

Ref Ir_Unary(Ir *ir, Op op, Ref a) {
    return Ir_Emit(ir, op, (Ref[OP_MAX_OPERANDS]){a}, (Detail){0});
}

Ref Ir_Binary(Ir *ir, Op op, Ref a, Ref b) {
    return Ir_Emit(ir, op, (Ref[OP_MAX_OPERANDS]){a, b}, (Detail){0});
}

Ref Ir_BinaryWith(Ir *ir, Op op, Ref a, uint32_t constant) {
    return Ir_Binary(ir, op, a, Ir_Constant(ir, constant));
}

Ref Ir_Select(Ir *ir, Ref condition, Ref yes, Ref no) {
    yes = Ir_Reach(ir, yes);
    const Op op = Ir_Node(ir, yes)->is_mask ? OP_MASK_SELECT : OP_SELECT;
    return Ir_Emit(ir, op, (Ref[]){condition, yes, no}, (Detail){0});
}

Ref Ir_Part(Ir *ir, Ref call, uint32_t index) {
    const Node whole = *Ir_Node(ir, call);
    const Detail detail = {.number = index};
    const Ref folded = Ir_Simplify(ir, OP_PART, &call, detail);
    if (folded != REF_NONE) {
        return folded;
    }
    return Intern(ir, (Node){OP_PART, false, whole.is_hoisted, whole.scope, &call, detail});
}

Ref Ir_MaskToWord(Ir *ir, Ref mask) {
    return Ir_Select(ir, mask, Ir_Constant(ir, 1), REF_ZERO);
}

Ref Ir_WordToMask(Ir *ir, Ref word) {
    return Ir_Unary(ir, OP_MASK_NOT, Ir_Binary(ir, OP_EQUAL, word, REF_ZERO));
}

// ---- Scopes

Ref Ir_Lanes(const Ir *ir) {
    return ir->scopes.items[ir->scope].lanes;
}

static void BeginScope(Ir *ir, Op op, Ref lanes) {
    const uint32_t index = (uint32_t)ir->scopes.count;
    const Scope scope = {
        .parent = ir->scope,
        .loop = op == OP_LOOP_BEGIN ? index : ir->scopes.items[ir->scope].loop,
        .begin = Append(ir, (Node){.op = (uint8_t)op, .scope = index, .operands = &lanes}),
        .lanes = lanes,
    };
    IR_PUSH(ir, &ir->scopes, scope);
    ir->scope = index;
}

static void EndScope(Ir *ir, Op op, Ref *operands) {
    const Ref end = Append(ir, (Node){.op = (uint8_t)op, .scope = ir->scope, .operands = operands});
    ir->scopes.items[ir->scope].end = end;
    ir->scope = ir->scopes.items[ir->scope].parent;
}

void Ir_BeginBranch(Ir *ir, Ref condition) {
    condition = Ir_Reach(ir, condition);
    BeginScope(ir, OP_BRANCH_BEGIN, Ir_Binary(ir, OP_MASK_AND, Ir_Lanes(ir), condition));
    ir->scopes.items[ir->scope].condition = condition;
}

void Ir_EndBranch(Ir *ir) {
    EndScope(ir, OP_BRANCH_END, NULL);
}

void Ir_BeginLoop(Ir *ir) {
    const Ref outer = Ir_Lanes(ir);
    BeginScope(ir, OP_LOOP_BEGIN, outer);
    const Ref lanes = Ir_Phi(ir, outer);
    ir->scopes.items[ir->scope].lanes = lanes;
}

// `initial` has been reached before the loop began.
Ref Ir_Phi(Ir *ir, Ref initial) {
    const bool is_mask = Ir_Node(ir, initial)->is_mask;
    return Append(ir, (Node){OP_PHI, is_mask, false, ir->scope, (Ref[]){initial, initial}});
}

void Ir_ClosePhi(Ir *ir, Ref phi, Ref next) {
    next = Ir_Reach(ir, next);
    CheckClass(ir, next, Ir_Node(ir, phi)->is_mask, false);
    Ir_Node(ir, phi)->operands[1] = next;
}

void Ir_EndLoop(Ir *ir, Ref repeat, Ref allowed) {
    repeat = Ir_Reach(ir, repeat);
    const Ref lanes = Ir_Lanes(ir);
    Ref next = Ir_Binary(ir, OP_MASK_AND, Ir_Binary(ir, OP_MASK_AND, lanes, repeat), allowed);
    Ir_ClosePhi(ir, lanes, next);
    ir->scopes.items[ir->scope].condition = repeat;
    EndScope(ir, OP_LOOP_END, &next);
}

IrMark Ir_Mark(const Ir *ir) {
    return (IrMark){ir->nodes.count, ir->scopes.count, ir->scope};
}

void Ir_Rewind(Ir *ir, IrMark mark) {
    ir->nodes.count = mark.node_count;
    ir->scopes.count = mark.scope_count;
    ir->scope = mark.scope;
}
