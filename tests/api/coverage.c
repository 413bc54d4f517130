// The captures that every_command writes.
#include "format/schema/schema.h"
#include "tests/api/rig/rig.h"

#include <inttypes.h>

Test(every_command, is_in_a_capture_that_replays) {
    const char *const names[] = {"api_compute.reprise", "api_graphics.reprise",
                                 "api_resumed.reprise"};
    const char *printed = Shell_Expect(0, "'%s' .", Path_InBuild("tests/every_command")).out;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Shell_Expect(0, "reprise replay %s --verify", names[i]);
        uint64_t digest;
        RpError error;
        cr_assert(Capture_Replay(Path_InScratch(names[i]), &digest, &error), "%s", error.message);
        if (!strstr(names[i], "resumed")) {
            ASSERT_CONTAINS(printed, Test_Format("%s %016" PRIx64, names[i], digest));
        }
    }
    for (RpOpcode opcode = 0; opcode < (RpOpcode)SCHEMA_OPCODE_END; opcode++) {
        // Only the Vulkan layer has a use for the first two, and no replay gets past the third.
        bool found = !Schema_Find(opcode) || opcode == RP_OP_CREATE_HEAP ||
                     opcode == RP_OP_OBSERVED_QUERIES || opcode == RP_OP_UNSUPPORTED;
        for (size_t i = 0; !found && i < COUNT_OF(names); i++) {
            found = Capture_Lines(Path_InScratch(names[i]), opcode)[0] != '\0';
        }
        cr_expect(found, "no capture holds %s", RpOpcode_Name(opcode));
    }
}
