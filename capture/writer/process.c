#include "capture/writer/process.h"

#include "format/base/hash.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    READ_STEP = 4096,
    // Fields of /proc/<id>/stat, counted from the one after the program's name.
    STAT_PARENT = 2,
    STAT_START_TIME = 20,
};

static void Process_Read(pid_t id, const char *entry, size_t most, Bytes *out) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/%s", id, entry);
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return;
    }
    for (size_t total = 0; total < most && Bytes_Reserve(out, READ_STEP);) {
        const ssize_t count = read(descriptor, out->data + out->size, MIN(READ_STEP, most - total));
        if (count <= 0) {
            break;
        }
        out->size += (size_t)count;
        total += (size_t)count;
    }
    close(descriptor);
}

void Process_ReadStrings(pid_t id, const char *entry, size_t most, Bytes *strings) {
    const size_t start = strings->size;
    Process_Read(id, entry, most, strings);
    if (strings->size > start) {
        strings->data[strings->size - 1] = '\0';
    }
}

Process Process_Describe(pid_t id) {
    Process process = {.id = id};
    Bytes stat = {0};
    Process_Read(id, "stat", READ_STEP, &stat);
    uint64_t start_time = 0;
    // The name may hold spaces and brackets of its own.
    const char *field = strrchr(Bytes_String(&stat), ')');
    for (int number = 1; field && (field = strchr(field + 1, ' ')); number++) {
        if (number == STAT_PARENT) {
            process.parent = (pid_t)strtol(field, NULL, 10);
        } else if (number == STAT_START_TIME) {
            start_time = strtoull(field, NULL, 10);
        }
    }
    Bytes_Free(&stat);
    process.identity = Hash_Combine(start_time, (uint64_t)id) | 1;
    return process;
}
