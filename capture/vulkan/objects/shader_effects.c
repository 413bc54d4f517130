#include "capture/vulkan/objects/shader_effects.h"

#include <spirv/unified1/spirv.h>
#include <stdlib.h>

enum { HEADER_WORDS = 5, BOUND_WORD = 3 };

// What is known of one id.
typedef struct Value {
    uint32_t root; // for a pointer or an image, the variable or parameter that it comes from
    uint32_t set;
    uint32_t binding;
    bool has_binding;
    bool non_writable;
    bool written;
    bool holds_images;    // a variable whose loaded value still stands for it
    bool is_address_type; // a pointer type for buffer device addresses
} Value;

typedef struct Module {
    Value *values;
    uint32_t bound;
    bool has_addresses;
    bool writes_unknown; // through a pointer that has no root
} Module;

// Id 0 is unused, and stands in for those out of range.
static Value *Module_Value(const Module *module, uint32_t id) {
    return &module->values[id < module->bound ? id : 0];
}

static void Module_Write(Module *module, uint32_t pointer) {
    const uint32_t root = Module_Value(module, pointer)->root;
    Module_Value(module, root)->written = true;
    module->writes_unknown |= root == 0;
}

// A pointer that is passed on, chosen or stored is not followed further.
static void Module_Escape(Module *module, const uint32_t *ids, uint32_t count, uint32_t stride) {
    for (uint32_t index = 0; index < count; index += stride) {
        Module_Value(module, Module_Value(module, ids[index])->root)->written = true;
    }
}

static void Module_Decorate(Module *module, const uint32_t *operands, uint32_t count) {
    Value *value = Module_Value(module, operands[0]);
    value->non_writable |= operands[1] == SpvDecorationNonWritable;
    if (count > 2 && operands[1] == SpvDecorationDescriptorSet) {
        value->set = operands[2];
    } else if (count > 2 && operands[1] == SpvDecorationBinding) {
        value->binding = operands[2];
        value->has_binding = true;
    }
}

static void Module_DecorateFromGroup(Module *module, const uint32_t *operands, uint32_t count) {
    const Value group = *Module_Value(module, operands[0]);
    for (uint32_t index = 1; index < count; index++) {
        Value *value = Module_Value(module, operands[index]);
        value->set |= group.set;
        value->binding |= group.binding;
        value->has_binding |= group.has_binding;
    }
}

static bool Opcode_IsAtomicUpdate(SpvOp opcode) {
    return (opcode >= SpvOpAtomicExchange && opcode <= SpvOpAtomicXor) ||
           opcode == SpvOpAtomicFAddEXT || opcode == SpvOpAtomicFMinEXT ||
           opcode == SpvOpAtomicFMaxEXT;
}

// For instructions with a result type, a result and at least one operand more.
static void Module_FollowResult(Module *module, SpvOp opcode, const uint32_t *operands,
                                uint32_t count) {
    Value *result = Module_Value(module, operands[1]);
    const uint32_t source = Module_Value(module, operands[2])->root;
    switch (opcode) {
    case SpvOpVariable:
        result->root = operands[1];
        result->holds_images = operands[2] == SpvStorageClassUniformConstant;
        break;
    case SpvOpAccessChain:
    case SpvOpInBoundsAccessChain:
    case SpvOpPtrAccessChain:
    case SpvOpInBoundsPtrAccessChain:
    case SpvOpImageTexelPointer:
    case SpvOpCopyObject:
        result->root = source;
        break;
    case SpvOpLoad:
        result->root = Module_Value(module, source)->holds_images ? source : 0;
        break;
    case SpvOpFunctionCall:
    case SpvOpSelect:
        Module_Escape(module, operands + 2, count - 2, 1);
        break;
    case SpvOpPhi:
        Module_Escape(module, operands + 2, count - 2, 2);
        break;
    case SpvOpExtInst: // Modf and Frexp store through their second operand
        Module_Escape(module, operands + count - 1, count > 5, 1);
        break;
    default:
        if (Opcode_IsAtomicUpdate(opcode)) {
            Module_Write(module, operands[2]);
        }
        break;
    }
}

// `count` is at least 2.
static void Module_Follow(Module *module, SpvOp opcode, const uint32_t *operands, uint32_t count) {
    switch (opcode) {
    case SpvOpDecorate:
        Module_Decorate(module, operands, count);
        break;
    case SpvOpGroupDecorate:
        Module_DecorateFromGroup(module, operands, count);
        break;
    case SpvOpTypePointer:
        if (operands[1] == SpvStorageClassPhysicalStorageBuffer) {
            Module_Value(module, operands[0])->is_address_type = true;
            module->has_addresses = true;
        }
        break;
    case SpvOpFunctionParameter:
        if (!Module_Value(module, operands[0])->is_address_type) {
            Module_Value(module, operands[1])->root = operands[1];
        }
        break;
    case SpvOpStore:
        Module_Write(module, operands[0]);
        Module_Escape(module, operands + 1, 1, 1);
        break;
    case SpvOpCopyMemory:
    case SpvOpAtomicStore:
        Module_Write(module, operands[0]);
        break;
    case SpvOpImageWrite:
        Module_Escape(module, operands, 1, 1);
        break;
    default:
        if (count > 2) {
            Module_FollowResult(module, opcode, operands, count);
        }
        break;
    }
}

bool ShaderEffects_Add(ShaderEffects *effects, RpBytes code) {
    const uint32_t *words = code.data;
    const size_t word_count = code.size / sizeof *words;
    if (word_count < HEADER_WORDS) {
        return true;
    }
    Module module = {.bound = words[BOUND_WORD]};
    module.values = calloc((size_t)module.bound + 1, sizeof(Value));
    if (!module.values) {
        return false;
    }
    for (size_t at = HEADER_WORDS, length; at < word_count; at += length) {
        length = words[at] >> SpvWordCountShift;
        if (length == 0 || length > word_count - at) {
            break;
        }
        if (length > 2) {
            Module_Follow(&module, (SpvOp)(words[at] & SpvOpCodeMask), words + at + 1,
                          (uint32_t)length - 1);
        }
    }
    for (uint32_t id = 1; id < module.bound; id++) {
        const Value *value = &module.values[id];
        if (value->has_binding && value->written && !value->non_writable &&
            value->set < RP_MAX_SETS) {
            effects->written[value->set] |= BindingMask_Of(value->binding);
            effects->writes_bindings = true;
        }
    }
    effects->reads_addresses |= module.has_addresses;
    effects->writes_addresses |= module.has_addresses && module.writes_unknown;
    free(module.values);
    return true;
}
