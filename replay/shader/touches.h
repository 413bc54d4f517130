// What a shader really reads and writes in one draw or dispatch. Constant-buffer reads that are the
// same for a whole draw count even where no invocation takes the branch that holds them.
#ifndef REPLAY_SHADER_TOUCHES_H
#define REPLAY_SHADER_TOUCHES_H

#include "format/base/macros.h"

// The slot of accesses through pointers. Their element indexes ShaderBindings.addresses.
#define TOUCH_SLOT_POINTER UINT32_MAX

// Bytes from the start of the bound range. Empty when `end` is zero; 0 to 1 for textures, texel
// buffers and samplers.
typedef struct TouchedRange {
    uint64_t begin;
    uint64_t end;
} TouchedRange;

typedef struct ShaderTouch {
    uint32_t slot;
    uint32_t element;
    TouchedRange read;
    TouchedRange written;
} ShaderTouch;

typedef struct ShaderTouches ShaderTouches;

// NULL when memory runs out.
ShaderTouches *ShaderTouches_Create(void);
void ShaderTouches_Destroy(ShaderTouches *touches);
void ShaderTouches_Clear(ShaderTouches *touches);

// Thread-safe.
void ShaderTouches_Add(ShaderTouches *touches, uint32_t slot, uint32_t element, TouchedRange range,
                       bool is_write);

// Once no shader runs: the list by rising slot and element, valid until the next change. False if
// memory ran out, so that the list is not whole.
bool ShaderTouches_List(ShaderTouches *touches, const ShaderTouch **list, size_t *count);

#endif
