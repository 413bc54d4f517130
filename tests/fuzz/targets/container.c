// The input is a capture file whose checksums are all zero.
#include "format/container/reader.h"
#include "format/schema/walk.h"
#include "tests/fuzz/support.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    checksums_are_blind = true;
    RpError error = {0};
    Reader *reader = Reader_Open(Fuzz_File(data, size), &fuzz_limits, &error);
    const RpCommand *command = NULL;
    bool read = reader != NULL;
    for (int left = 4096; left > 0 && read; left--) {
        read = Reader_Next(reader, &command, &error);
        if (!read || !command) {
            break;
        }
        // Reads every byte that the command points to.
        Command_Hash(command, NULL);
    }
    if (!read) {
        Fuzz_CheckError(&error);
    }
    Reader_Close(reader);
    return 0;
}
