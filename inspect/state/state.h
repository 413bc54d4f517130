// All that bears on one command, as it is just before the command runs.
#ifndef INSPECT_STATE_STATE_H
#define INSPECT_STATE_STATE_H

#include "inspect/walk.h"
#include "replay/shader/reflect.h"

// Writes the current step of a walk with contents. The report takes its names from the walk.
void State_Write(Walk *walk, Report *report);

// ---- The parts of it

// What a draw or a dispatch runs with.
typedef struct Work {
    Walk *walk;
    Report *report;
    const Objects *objects;
    const CommandContext *context;
    const PipelineObject *pipeline;
    const RpPipelineDesc *desc; // with the dynamic state merged in
    Reflection *reflections[SHADER_STAGE_COUNT];
} Work;

void Work_WritePipeline(const Work *work);
void Work_WriteGeometry(const Work *work);
void Work_WriteBindings(const Work *work);

// The bytes of a range that lie within its buffer; none for a buffer that is not live.
RpBytes Objects_Bytes(const Objects *objects, RpBufferRange range);

// The name of the input or output that holds a location, or NULL.
const ReflectVarying *Varyings_Find(const ReflectVarying *varyings, uint32_t count,
                                    uint32_t location);

#endif
