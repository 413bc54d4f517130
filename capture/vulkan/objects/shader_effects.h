// Finds out from SPIR-V which resources a shader may write, so that the rest are not taken for
// results. It errs towards "may".
#ifndef CAPTURE_VULKAN_OBJECTS_SHADER_EFFECTS_H
#define CAPTURE_VULKAN_OBJECTS_SHADER_EFFECTS_H

#include "format/base/macros.h"

#include <reprise/pipeline.h>

// A bit for each binding of a set. Bindings with high numbers share bits.
typedef uint64_t BindingMask;

static inline BindingMask BindingMask_Of(uint32_t binding) {
    enum { PRIME_WIDTH = 61 }; // so that register shifts by round numbers fall apart
    return (BindingMask)1 << binding % PRIME_WIDTH;
}

typedef struct ShaderEffects {
    BindingMask written[RP_MAX_SETS];
    bool writes_bindings; // any of those bits is set
    bool reads_addresses; // it follows buffer device addresses
    bool writes_addresses;
} ShaderEffects;

// Adds a module's effects. False when memory runs out.
bool ShaderEffects_Add(ShaderEffects *effects, RpBytes code);

#endif
