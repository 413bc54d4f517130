// What an operation needs beside its operands, and the order of the operands of those with many.
#ifndef REPLAY_SHADER_IR_DETAIL_H
#define REPLAY_SHADER_IR_DETAIL_H

#include "replay/shader/ir/ops.h"

typedef enum MemorySpace {
    MEMORY_BUFFER,
    MEMORY_PUSH_CONSTANTS,
    MEMORY_SHARED,
    MEMORY_PHYSICAL,
    MEMORY_INPUT_PATCHES,
    MEMORY_OUTPUT_PATCHES,
} MemorySpace;

// Through a pointer, MEMORY_OFFSET and MEMORY_HIGH are the halves of the address.
typedef enum MemoryOperand {
    MEMORY_MASK,
    MEMORY_ELEMENT,
    MEMORY_OFFSET,
    MEMORY_HIGH,
    MEMORY_VALUE, // up to four words; an atomic has two of value, then two of comparator
} MemoryOperand;

// Sampling has the long list; reads, writes and atomics have the short one.
typedef enum ImageOperand {
    IMAGE_MASK,
    IMAGE_ELEMENT,
    QUERY_LOD,

    SAMPLE_SAMPLER = IMAGE_ELEMENT + 1,
    SAMPLE_COORDINATES,
    SAMPLE_LOD = SAMPLE_COORDINATES + 4,
    SAMPLE_MIN_LOD,
    SAMPLE_REFERENCE,
    SAMPLE_DX,
    SAMPLE_DY = SAMPLE_DX + 3,
    SAMPLE_OFFSETS = SAMPLE_DY + 3,

    TEXEL_COORDINATES = IMAGE_ELEMENT + 1,
    TEXEL_LOD = TEXEL_COORDINATES + 4,
    TEXEL_SAMPLE,
    TEXEL_VALUE,
} ImageOperand;

typedef enum ImageAction {
    IMAGE_FILTER,
    IMAGE_GATHER,
    IMAGE_LOD,
    IMAGE_SIZE,
    IMAGE_LEVELS,
    IMAGE_SAMPLES,
} ImageAction;

// An atomic applies a simple operation to the old value and its own, or is one of these.
enum { ATOMIC_LOAD = OP_NONE, ATOMIC_EXCHANGE = OP_COPY, ATOMIC_COMPARE_EXCHANGE = OP_SELECT };

// The conversions of OP_WIDE, which otherwise takes an Op that WIDENS.
typedef enum WideConversion {
    WIDE_FLOAT_TO_DOUBLE = OP_COUNT,
    WIDE_DOUBLE_TO_FLOAT,
    WIDE_DOUBLE_TO_INT,
    WIDE_DOUBLE_TO_UINT,
    WIDE_INT_TO_DOUBLE,
    WIDE_UINT_TO_DOUBLE,
    WIDE_INT_TO_FLOAT,
    WIDE_UINT_TO_FLOAT,
} WideConversion;

typedef enum Derivative {
    DERIVATIVE_X_FINE,
    DERIVATIVE_Y_FINE,
    DERIVATIVE_X_COARSE,
    DERIVATIVE_Y_COARSE,
} Derivative;

// The values of OP_SYSTEM, which a dispatch sets for each batch.
typedef enum SystemValue {
    SYSTEM_GROUP,
    SYSTEM_GROUP_COUNT = SYSTEM_GROUP + 3,
    SYSTEM_FIRST_INVOCATION = SYSTEM_GROUP_COUNT + 3,
    SYSTEM_VALUE_COUNT,
} SystemValue;

// No member has padding or is shorter than another, so details compare as bytes.
typedef union Detail {
    struct {
        uint32_t number; // a constant's bits, or an index or enum that the operation defines
        uint32_t second;
        uint64_t unused;
    };
    struct {
        uint32_t first; // word of the table, or row of the scratch memory
        uint32_t count;
        uint64_t unused;
    } range;
    struct {
        uint32_t slot;
        uint32_t offset; // added to the operand
        uint16_t space;
        uint16_t size; // 1 or 2 bytes, or up to four words
        uint32_t atomic;
    } memory;
    struct {
        uint32_t slot;
        uint32_t sampler_slot;
        uint8_t action; // an ImageAction, or an atomic's operation
        uint8_t view_type;
        uint8_t lod_source;
        uint8_t component; // that a gather reads; for an atomic, the bytes of a texel
        int8_t offset[3];
        bool is_float;
    } image;
} Detail;

_Static_assert(sizeof(Detail) == 16, "a detail has no padding");
_Static_assert(SAMPLE_OFFSETS + 3 == ARITY_IMAGE_SAMPLE, "the signature has each operand");

#endif
