// A seeded generator (SplitMix64) that gives the same numbers on every machine.
#ifndef TESTS_SUPPORT_RANDOM_H
#define TESTS_SUPPORT_RANDOM_H

#include <stdint.h>

typedef struct Random {
    uint64_t state; // the seed
} Random;

static inline uint64_t Random_Next(Random *random) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

// From 0 up to, and without, `bound`.
static inline uint32_t Random_Below(Random *random, uint32_t bound) {
    return (uint32_t)((Random_Next(random) >> 32) * bound >> 32);
}

// From 0 up to, and without, 1.
static inline float Random_Unit(Random *random) {
    return (float)(Random_Next(random) >> 40) * 0x1p-24F;
}

#endif
