#include "tests/fuzz/support.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

const Limits fuzz_limits = {{
    [LIMIT_CHUNK_BYTES] = 4 << 20,
    [LIMIT_RESOURCE_BYTES] = 4 << 20,
    [LIMIT_MEMORY_BYTES] = 32 << 20,
    [LIMIT_SHADER_BYTES] = 256 << 10,
    [LIMIT_SHADER_STEPS] = 4096,
    [LIMIT_INVOCATIONS] = 4096,
    [LIMIT_DESCRIPTORS] = 256,
    [LIMIT_LIST_COMMANDS] = 1024,
}};

const char *Fuzz_File(const uint8_t *data, size_t size) {
    static int descriptor = -1;
    static char path[32];
    if (descriptor < 0) {
        descriptor = memfd_create("input", 0);
        snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    }
    if (ftruncate(descriptor, 0) != 0 || pwrite(descriptor, data, size, 0) != (ssize_t)size) {
        abort();
    }
    return path;
}
