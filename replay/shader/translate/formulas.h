// The functions of GLSL.std.450 that take and give single numbers.
#ifndef REPLAY_SHADER_TRANSLATE_FORMULAS_H
#define REPLAY_SHADER_TRANSLATE_FORMULAS_H

#include "replay/shader/ir/number.h"

#include <spirv/unified1/GLSL.std.450.h>

// The result has no bits if the function is not of that kind. `x` has three operands.
Number Formula_Apply(Ir *ir, enum GLSLstd450 function, const Number *x);

// Returns the significand.
Number Formula_Frexp(Ir *ir, Number x, Number *exponent);

#endif
