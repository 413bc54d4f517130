#include "tests/support/lists.h"

#include "format/schema/codec.h"

#include <criterion/criterion.h>

RpEncodedCommands Commands_Encode(const RpCommand *const *commands) {
    static Arena kept;
    Bytes encoded = {0};
    for (; *commands; commands++) {
        RpError error;
        cr_assert(Command_Encode(*commands, &encoded, NULL, &error), "%s", error.message);
    }
    const RpEncodedCommands copy = {Arena_Copy(&kept, encoded.data, encoded.size), encoded.size};
    Bytes_Free(&encoded);
    return copy;
}
