#include "replay/runtime/isa.h"

const char *Isa_Name(Isa isa) {
    static const char *const names[] = {"auto", "scalar", "sse2", "avx2", "avx512", "neon"};
    return names[isa];
}

bool Isa_IsAvailable(Isa isa) {
    switch (isa) {
    case ISA_AUTO:
    case ISA_SCALAR:
#if defined(__x86_64__)
    case ISA_SSE2:
        return true;
    case ISA_AVX2:
        // Every CPU with these two also has BMI, F16C and POPCNT.
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
    case ISA_AVX512:
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#elif defined(__aarch64__)
    case ISA_NEON:
        return true;
#else
        return true;
#endif
    default:
        return false;
    }
}

bool Isa_Resolve(Isa *isa, RpError *error) {
    if (*isa == ISA_AUTO) {
        *isa = ISA_COUNT - 1;
        while (!Isa_IsAvailable(*isa)) {
            (*isa)--;
        }
    }
    return Isa_IsAvailable(*isa) ||
           Error_Set(error, RP_ERROR_UNSUPPORTED, "this CPU does not have %s", Isa_Name(*isa));
}
