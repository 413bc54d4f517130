// Runs a fuzz target on the files named, without libFuzzer.
#include "format/files/files.h"
#include "tests/fuzz/support.h"

#include <stdio.h>

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        Bytes contents = {0};
        RpError error;
        if (!File_Read(argv[i], UINT32_MAX, &contents, &error)) {
            fprintf(stderr, "error: %s\n", error.message);
            return 2;
        }
        fprintf(stderr, "%s\n", argv[i]);
        LLVMFuzzerTestOneInput(contents.data, contents.size);
        Bytes_Free(&contents);
    }
    return 0;
}
