// What shader views and the descriptors in a command list have in common.
#ifndef CAPTURE_DEVICE_SHADER_VIEW_H
#define CAPTURE_DEVICE_SHADER_VIEW_H

#include <reprise/resources.h>

// Refuses a descriptor that names an object and has no type, as it would silently read as zero.
bool Descriptors_CheckTypes(const RpDescriptor *descriptors, uint32_t count, RpError *error);

#endif
