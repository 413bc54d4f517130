// A pipeline's reflection, which the device keeps from the first time that it is asked for.
#ifndef CAPTURE_DEVICE_REFLECTION_H
#define CAPTURE_DEVICE_REFLECTION_H

typedef struct PipelineInfo PipelineInfo;

void PipelineInfo_Free(PipelineInfo *info);

#endif
