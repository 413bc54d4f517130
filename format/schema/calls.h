// The Vulkan calls that a command can name as its origin. The numbers are part of the file format:
// a new call goes at the end.
#ifndef FORMAT_SCHEMA_CALLS_H
#define FORMAT_SCHEMA_CALLS_H

typedef enum RpCall {
    RP_CALL_vkCreateDevice = 1,
    RP_CALL_vkQueueSubmit = 2,
} RpCall;

#endif
