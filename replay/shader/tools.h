// What SPIRV-Tools adds to a failure. It never decides whether a shader runs, since real programs
// bring slightly invalid modules that drivers accept.
#ifndef REPLAY_SHADER_TOOLS_H
#define REPLAY_SHADER_TOOLS_H

#include "replay/shader/translate/translator.h"

// Adds the instruction at hand, and what the validator says, to the translator's error.
void Translator_ExplainFailure(const Translator *translator);

#endif
