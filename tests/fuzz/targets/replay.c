// The input is host commands, serialised one after another: what lies behind a file's checksums.
#include "format/schema/codec.h"
#include "tests/fuzz/stage.h"
#include "tests/fuzz/support.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    FuzzStage stage = FuzzStage_Open(size);
    Arena arena = {0};
    RpBytes input = {data, size};
    const RpCommand *command;
    while (Command_Decode(&input, &arena, NULL, &command, NULL) &&
           (!command || FuzzStage_Run(&stage, command))) {
        Arena_Reset(&arena);
    }
    FuzzStage_Close(&stage);
    Arena_Free(&arena);
    return 0;
}
