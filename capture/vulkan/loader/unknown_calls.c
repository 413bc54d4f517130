// Catches the use of device functions that Reprise does not know, of whatever extension.
#include "capture/vulkan/commands/command_buffer.h"

#include <stdio.h>
#include <string.h>

// Starts of the names of functions that a capture can do without.
static const char *const harmless[] = {
    "vkGet",
    "vkDestroy",
    "vkCmdSetDeviceMask",
    "vkCreatePipelineCache",
    "vkCreatePrivateDataSlot",
    "vkCreateValidationCache",
    "vkDebugMarkerSetObjectTag",
    "vkFlushMappedMemoryRanges",
    "vkInvalidateMappedMemoryRanges",
    "vkMergePipelineCaches",
    "vkMergeValidationCaches",
    "vkResetCommand",
    "vkSetDebugUtilsObjectTag",
    "vkSetHdrMetadata",
    "vkSetPrivateData",
    "vkTrimCommandPool",
    "vkWaitForPresent",
};

// On these targets the first eight floats of a call travel in registers of their own, and all else
// in registers and then 64-bit stack slots. So one signature passes on any Vulkan call.
#if defined(__x86_64__) || defined(__aarch64__)

#define ANY_PARAMETERS                                                                             \
    void *handle, uint64_t a, uint64_t b, uint64_t c, uint64_t d, uint64_t e, uint64_t f,          \
        uint64_t g, uint64_t h, uint64_t i, uint64_t j, uint64_t k, uint64_t l, uint64_t m,        \
        uint64_t n, double s, double t, double u, double v, double w, double x, double y, double z
#define ANY_ARGUMENTS handle, a, b, c, d, e, f, g, h, i, j, k, l, m, n, s, t, u, v, w, x, y, z
typedef uint64_t AnyFunction(ANY_PARAMETERS);

// clang-format off
#define EACH_OF_8(X, n) X(n##0) X(n##1) X(n##2) X(n##3) X(n##4) X(n##5) X(n##6) X(n##7)
#define EACH_OF_64(X, n)                                                                           \
    EACH_OF_8(X, n##0) EACH_OF_8(X, n##1) EACH_OF_8(X, n##2) EACH_OF_8(X, n##3)                    \
    EACH_OF_8(X, n##4) EACH_OF_8(X, n##5) EACH_OF_8(X, n##6) EACH_OF_8(X, n##7)
#define EACH_SLOT(X) EACH_OF_64(X, 00) EACH_OF_64(X, 01) EACH_OF_64(X, 02) EACH_OF_64(X, 03)
// clang-format on

enum { SLOT_COUNT = 256 }; // numbered in octal by EACH_SLOT

static char slot_names[SLOT_COUNT][VK_MAX_EXTENSION_NAME_SIZE / 2];
static pthread_mutex_t slot_lock = PTHREAD_MUTEX_INITIALIZER;

// Records the use and returns the driver's function.
__attribute__((noinline)) static AnyFunction *UnknownCall_Note(size_t slot, void *handle) {
    const char *name = slot_names[slot];
    Device *device = Device_Of(handle);
    if (strncmp(name, "vkCmd", strlen("vkCmd")) == 0) {
        RECORD(CommandBuffer_Enter(handle, NO_CALL), Unsupported, .feature = name);
    } else {
        Device_Unsupported(device, "%s", name);
    }
    return (AnyFunction *)device->driver.GetDeviceProcAddr(device->handle, name);
}

#define STAND_IN(slot)                                                                             \
    static uint64_t StandIn_##slot(ANY_PARAMETERS) {                                               \
        return UnknownCall_Note(slot, handle)(ANY_ARGUMENTS);                                      \
    }
EACH_SLOT(STAND_IN)

static PFN_vkVoidFunction UnknownCall_StandIn(const char *name) {
#define STAND_IN_ADDRESS(slot) (PFN_vkVoidFunction) StandIn_##slot,
    static const PFN_vkVoidFunction stand_ins[SLOT_COUNT] = {EACH_SLOT(STAND_IN_ADDRESS)};
    pthread_mutex_lock(&slot_lock);
    size_t slot = 0;
    while (slot < SLOT_COUNT && slot_names[slot][0] && strcmp(slot_names[slot], name) != 0) {
        slot++;
    }
    if (slot < SLOT_COUNT && !slot_names[slot][0]) {
        snprintf(slot_names[slot], sizeof slot_names[slot], "%s", name);
    }
    pthread_mutex_unlock(&slot_lock);
    return slot < SLOT_COUNT ? stand_ins[slot] : NULL;
}

#else

static PFN_vkVoidFunction UnknownCall_StandIn(const char *name) {
    (void)name;
    return NULL;
}

#endif

PFN_vkVoidFunction UnknownCall_Wrap(const char *name, PFN_vkVoidFunction driver_function) {
    for (size_t index = 0; index < COUNT_OF(harmless); index++) {
        if (strncmp(name, harmless[index], strlen(harmless[index])) == 0) {
            return driver_function;
        }
    }
    const PFN_vkVoidFunction stand_in = UnknownCall_StandIn(name);
    return stand_in ? stand_in : driver_function;
}
