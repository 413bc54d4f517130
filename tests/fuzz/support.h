// What the fuzz targets share.
#ifndef TESTS_FUZZ_SUPPORT_H
#define TESTS_FUZZ_SUPPORT_H

#include "format/base/limits.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// Small enough that every input ends quickly.
extern const Limits fuzz_limits;

// Puts the bytes in a file in memory, and returns its path. The next call replaces them.
const char *Fuzz_File(const uint8_t *data, size_t size);

// A refusal must have a code and a message.
static inline void Fuzz_CheckError(const RpError *error) {
    if (error->code == RP_OK || error->message[0] == '\0') {
        abort();
    }
}

// While set, every checksum of the container is zero, so that a changed byte reaches the parser.
extern bool checksums_are_blind;

#endif
