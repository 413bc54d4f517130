// Small helpers that every folder uses.
#ifndef FORMAT_BASE_MACROS_H
#define FORMAT_BASE_MACROS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define OR_DEFAULT(value, fallback) ((value) != 0 ? (value) : (fallback))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define PRINTF_LIKE(format_at, arguments_at)                                                       \
    __attribute__((format(printf, format_at, arguments_at)))

// Whether [offset, offset + size) lies in [0, total). Cannot overflow.
static inline bool Range_Fits(uint64_t offset, uint64_t size, uint64_t total) {
    return offset <= total && size <= total - offset;
}

// `alignment` is a power of two.
static inline uint64_t Size_Align(uint64_t size, uint64_t alignment) {
    return (size + alignment - 1) & ~(alignment - 1);
}

static inline uint64_t Size_DivideUp(uint64_t size, uint64_t divisor) {
    return size / divisor + (size % divisor != 0);
}

// Saturates, so that an overflow fails the bounds check that follows.
static inline uint64_t Size_Multiply(uint64_t a, uint64_t b) {
    uint64_t product;
    return __builtin_mul_overflow(a, b, &product) ? UINT64_MAX : product;
}

static inline uint64_t Size_Add(uint64_t a, uint64_t b) {
    return a > UINT64_MAX - b ? UINT64_MAX : a + b;
}

#endif
