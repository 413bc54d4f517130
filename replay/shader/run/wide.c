// Doubles, 64-bit integers and atomics, one lane at a time.
#include "replay/shader/run/machine.h"

#include <string.h>

#define DOUBLE_NAN_BITS 0x7FF8000000000000U
#define SIGN_BIT 0x8000000000000000U

static double AsDouble(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint64_t DoubleBits(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return __builtin_isnan(value) ? DOUBLE_NAN_BITS : bits;
}

static float AsFloat(uint64_t bits) {
    const uint32_t low = (uint32_t)bits;
    float value;
    memcpy(&value, &low, sizeof value);
    return value;
}

static uint64_t FloatBits(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return __builtin_isnan(value) ? 0x7FC00000U : bits;
}

static double Round(double x) {
    const double size = __builtin_fabs(x);
    return size < 0x1p52 ? __builtin_copysign(size + 0x1p52 - 0x1p52, x) : x;
}

static double Floor(double x) {
    const double nearest = Round(x);
    return nearest > x ? nearest - 1 : nearest;
}

static double ScaleByPowerOfTwo(double x, int32_t exponent) {
    int32_t steps[3];
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        steps[i] = MAX(MIN(exponent, 1023), -1022);
        exponent -= steps[i];
    }
    for (size_t i = COUNT_OF(steps); i-- > 0;) {
        x *= AsDouble((uint64_t)(steps[i] + 1023) << 52);
    }
    return x;
}

static double Calculate(uint32_t operation, double a, double b) {
    switch (operation) {
    case OP_FADD:
        return a + b;
    case OP_FSUB:
        return a - b;
    case OP_FMUL:
        return a * b;
    case OP_FDIV:
        return a / b;
    case OP_FMIN:
        return a < b || __builtin_isnan(b) ? a : b;
    case OP_FMAX:
        return a > b || __builtin_isnan(b) ? a : b;
    case OP_FNEG:
        return -a;
    case OP_FABS:
        return __builtin_fabs(a);
    case OP_FLOOR:
        return Floor(a);
    case OP_CEIL:
        return -Floor(-a);
    case OP_TRUNCATE:
        return __builtin_copysign(Floor(__builtin_fabs(a)), a);
    case OP_ROUND:
        return Round(a);
    case OP_FRACT:
        return a - Floor(a);
    case OP_SQRT:
        return __builtin_sqrt(a);
    default:
        return 1 / __builtin_sqrt(a);
    }
}

static uint64_t HighProduct(uint64_t a, uint64_t b) {
    const uint64_t middle = (a >> 32) * (uint32_t)b + ((uint64_t)(uint32_t)a * (uint32_t)b >> 32);
    const uint64_t other = (uint32_t)a * (b >> 32) + (uint32_t)middle;
    return (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32);
}

static uint64_t ReverseBits(uint64_t bits) {
    uint64_t reversed = 0;
    for (uint32_t i = 0; i < 64; i++) {
        reversed = reversed << 1 | (bits >> i & 1);
    }
    return reversed;
}

// Conversions to integers saturate, and a NaN gives zero.
static uint64_t Convert(WideConversion conversion, uint64_t bits) {
    const double x = AsDouble(bits);
    switch (conversion) {
    case WIDE_FLOAT_TO_DOUBLE:
        return DoubleBits(AsFloat(bits));
    case WIDE_DOUBLE_TO_FLOAT:
        return FloatBits((float)x);
    case WIDE_DOUBLE_TO_INT:
        return x >= 0x1p63          ? SIGN_BIT - 1
               : x <= -0x1p63       ? SIGN_BIT
               : __builtin_isnan(x) ? 0
                                    : (uint64_t)(int64_t)x;
    case WIDE_DOUBLE_TO_UINT:
        return x >= 0x1p64 ? UINT64_MAX : x > 0 ? (uint64_t)x : 0;
    case WIDE_INT_TO_DOUBLE:
        return DoubleBits((double)(int64_t)bits);
    case WIDE_UINT_TO_DOUBLE:
        return DoubleBits((double)bits);
    case WIDE_INT_TO_FLOAT:
        return FloatBits((float)(int64_t)bits);
    default:
        return FloatBits((float)bits);
    }
}

uint64_t Wide_Evaluate(uint32_t operation, uint64_t a, uint64_t b) {
    const int64_t signed_a = (int64_t)a;
    const int64_t signed_b = (int64_t)b;
    switch (operation) {
    case OP_LDEXP:
        return DoubleBits(ScaleByPowerOfTwo(AsDouble(a), (int32_t)b));
    case OP_FEQUAL:
        return AsDouble(a) == AsDouble(b);
    case OP_FLESS:
        return AsDouble(a) < AsDouble(b);
    case OP_FLESS_EQUAL:
        return AsDouble(a) <= AsDouble(b);
    case OP_EQUAL:
        return a == b;
    case OP_SLESS:
        return signed_a < signed_b;
    case OP_ULESS:
        return a < b;
    case OP_ADD:
        return a + b;
    case OP_SUB:
        return a - b;
    case OP_MUL:
        return a * b;
    case OP_UMUL_HIGH:
        return HighProduct(a, b);
    case OP_UDIV:
        return b == 0 ? 0 : a / b;
    case OP_SDIV:
        return b == 0 ? 0 : signed_b == -1 ? 0 - a : (uint64_t)(signed_a / signed_b);
    case OP_UREM:
        return b == 0 ? 0 : a % b;
    case OP_SREM:
        return b == 0 || signed_b == -1 ? 0 : (uint64_t)(signed_a % signed_b);
    case OP_AND:
        return a & b;
    case OP_OR:
        return a | b;
    case OP_XOR:
        return a ^ b;
    case OP_SHIFT_LEFT:
        return a << (b & 63);
    case OP_SHIFT_RIGHT:
        return a >> (b & 63);
    case OP_SHIFT_SIGNED:
        return (uint64_t)(signed_a >> (b & 63));
    case OP_UMIN:
        return MIN(a, b);
    case OP_UMAX:
        return MAX(a, b);
    case OP_SMIN:
        return (uint64_t)MIN(signed_a, signed_b);
    case OP_SMAX:
        return (uint64_t)MAX(signed_a, signed_b);
    case OP_BIT_COUNT:
        return (uint64_t)__builtin_popcountll(a);
    case OP_HIGHEST_BIT:
        return a == 0 ? UINT64_MAX : (uint64_t)(63 - __builtin_clzll(a));
    case OP_BIT_REVERSE:
        return ReverseBits(a);
    default:
        return operation >= OP_COUNT ? Convert((WideConversion)operation, a)
                                     : DoubleBits(Calculate(operation, AsDouble(a), AsDouble(b)));
    }
}

// A double's sum, rounded again to a float, is the float's sum.
static uint64_t CombineWords(uint32_t operation, uint64_t old, uint64_t value) {
    if (op_infos[operation].signature[0] == 'f') {
        return FloatBits((float)Calculate(operation, AsFloat(old), AsFloat(value)));
    }
    if (op_infos[operation].flags & SIGNED) {
        return Wide_Evaluate(operation, (uint64_t)(int32_t)old, (uint64_t)(int32_t)value);
    }
    return Wide_Evaluate(operation, old, value);
}

// Shaders with atomics run in order, so no other thread is at this memory.
uint64_t Atomic_Apply(uint32_t operation, uint8_t *at, uint32_t size, uint64_t value,
                      uint64_t comparator) {
    uint32_t narrow;
    uint64_t old;
    if (size == sizeof old) {
        memcpy(&old, at, sizeof old);
    } else {
        memcpy(&narrow, at, sizeof narrow);
        old = narrow;
    }
    if (operation == ATOMIC_LOAD || (operation == ATOMIC_COMPARE_EXCHANGE && old != comparator)) {
        return old;
    }
    if (operation != ATOMIC_EXCHANGE && operation != ATOMIC_COMPARE_EXCHANGE) {
        value = size == sizeof old ? Wide_Evaluate(operation, old, value)
                                   : CombineWords(operation, old, value);
    }
    if (size == sizeof old) {
        memcpy(at, &value, sizeof value);
    } else {
        narrow = (uint32_t)value;
        memcpy(at, &narrow, sizeof narrow);
    }
    return old;
}
