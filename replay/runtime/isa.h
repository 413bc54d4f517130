// Instruction sets, and how code that is compiled once for each of them is named and found.
//
// A file named *.isa.c is compiled for every set, with KERNEL_ISA and one of KERNEL_SCALAR,
// KERNEL_SSE2, KERNEL_AVX2, KERNEL_AVX512 and KERNEL_NEON defined. All of them give the same bits.
//
//     ISA_DECLARE(const Kernels, kernels);             in a header
//     const Kernels ISA_NAME(kernels) = {...};         in the *.isa.c file
//     const Kernels *k = ISA_SELECT(isa, &kernels);    anywhere
#ifndef REPLAY_RUNTIME_ISA_H
#define REPLAY_RUNTIME_ISA_H

#include "format/base/error.h"

typedef enum Isa { ISA_AUTO, ISA_SCALAR, ISA_SSE2, ISA_AVX2, ISA_AVX512, ISA_NEON, ISA_COUNT } Isa;

const char *Isa_Name(Isa isa);
bool Isa_IsAvailable(Isa isa);

// Turns ISA_AUTO into the widest set that this CPU has, and refuses one that it lacks.
bool Isa_Resolve(Isa *isa, RpError *error);

#define ISA_JOIN(name, isa) name##_##isa
#define ISA_EXPAND(name, isa) ISA_JOIN(name, isa)
#define ISA_NAME(name) ISA_EXPAND(name, KERNEL_ISA)

// `Type` may be a function type.
#define ISA_DECLARE(Type, name)                                                                    \
    extern Type name##_scalar, name##_sse2, name##_avx2, name##_avx512, name##_neon

#if defined(__x86_64__)
#define ISA_SELECT(isa, name)                                                                      \
    ((isa) == ISA_AVX512 ? name##_avx512                                                           \
     : (isa) == ISA_AVX2 ? name##_avx2                                                             \
     : (isa) == ISA_SSE2 ? name##_sse2                                                             \
                         : name##_scalar)
#elif defined(__aarch64__)
#define ISA_SELECT(isa, name) ((isa) == ISA_NEON ? name##_neon : name##_scalar)
#else
#define ISA_SELECT(isa, name) ((void)(isa), name##_scalar)
#endif

#endif
