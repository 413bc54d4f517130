// The captures in this folder were written by a release, and are never made anew. Every later
// release must open them whole and replay them to the digests in digests.txt.
#include "replay/replayer/replayer.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

#include <glob.h>

// Each line of the file is a capture's name, then what its replay prints.
Test(released, captures_replay_to_their_digests_on_every_instruction_set) {
    char *lines = (char *)Test_ReadFile(Path_InSource("tests/captures/digests.txt")).data;
    static const unsigned threads[] = {1, 2, 7};
    size_t count = 0;
    for (char *expected; (expected = strsep(&lines, "\n")) && expected[0]; count++) {
        const char *name = strsep(&expected, " ");
        for (Isa isa = ISA_SCALAR; isa < ISA_COUNT; isa++) {
            if (!Isa_IsAvailable(isa)) {
                continue;
            }
            const ShellResult result = Shell_Expect(
                strncmp(expected, "error", 5) == 0 ? 2 : 0,
                "reprise replay --isa %s --threads %u '%s/%s' 2>&1", Isa_Name(isa),
                threads[(isa + count) % COUNT_OF(threads)], Path_InSource("tests/captures"), name);
            cr_assert_str_eq(result.out, Test_Format("%s\n", expected), "%s on %s: %s", name,
                             Isa_Name(isa), result.out);
        }
    }
    cr_assert_eq(
        count,
        strtoul(Shell_Expect(0, "ls '%s'/*.reprise | wc -l", Path_InSource("tests/captures")).out,
                NULL, 10));
}

Test(released, captures_hold_every_command_between_them) {
    glob_t paths;
    cr_assert_eq(glob(Path_InSource("tests/captures/*.reprise"), 0, NULL, &paths), 0);
    bool seen[SCHEMA_OPCODE_END] = {false};
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        RpError error;
        Replayer *replayer =
            Replayer_Open(paths.gl_pathv[i], &(ReplayerOptions){.steps_only = true}, &error);
        cr_assert_not_null(replayer, "%s", error.message);
        for (const Step *step; Replayer_Next(replayer, &step, &error) && step;) {
            seen[step->command->opcode] = true;
        }
        cr_assert_eq(Reader_Status(Replayer_Reader(replayer))->state, CAPTURE_WHOLE);
        Replayer_Close(replayer);
    }
    globfree(&paths);
    for (uint32_t opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
        cr_expect(seen[opcode] || !Schema_Find(opcode), "no capture has %s", RpOpcode_Name(opcode));
    }
}
