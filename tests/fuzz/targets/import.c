// The input is exported JSON.
#include "format/json/import.h"
#include "tests/fuzz/support.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    RpError error = {0};
    if (!Capture_Import(Fuzz_File(data, size), "/dev/null", &fuzz_limits, NULL, &error)) {
        Fuzz_CheckError(&error);
    }
    return 0;
}
