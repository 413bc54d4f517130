// Commands in the few words that a listing has room for. Those whose fields would fill many lines,
// or hide a value by its being zero, have a form of their own; the rest are as Command_Print has
// it.
#ifndef INSPECT_WORDING_BRIEF_H
#define INSPECT_WORDING_BRIEF_H

#include "format/schema/print.h"

// Appends `Barrier "depth" depth_write > shader_resource`.
void Command_PrintBrief(const RpCommand *command, const HandleNames *names, Bytes *out);

#endif
