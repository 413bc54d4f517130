// How much of a shader's binding there is to look at.
#ifndef INSPECT_WORDING_ELEMENTS_H
#define INSPECT_WORDING_ELEMENTS_H

#include "replay/executor/executor.h"

// The elements that the shader declares and the current draw's or dispatch's set reaches to.
uint32_t Binding_CountElements(const Executor *executor, RpBindPoint point,
                               const ShaderBinding *binding);

#endif
