// What the surroundings can do to a tool or to the library: interrupt it, or change its locale.
#include "format/base/text.h"
#include "format/events/events.h"
#include "format/json/json_writer.h"
#include "tests/replay/script.h"

#include <locale.h>

Test(host, a_comma_decimal_locale_changes_no_number) {
    Shell_Expect(0, "localedef -i de_DE -f ISO-8859-1 ./comma");
    setenv("LOCPATH", Path_InScratch(""), 1);
    cr_assert_not_null(setlocale(LC_NUMERIC, "comma"));
    cr_assert_str_eq(Test_Format("%.1f", 0.5), "0,5");

    cr_assert_str_eq(Text_Float(0.5F).text, "0.5");
    cr_assert_str_eq(Text_Size(1536).text, "1.5 KiB");

    Bytes text = {0};
    JsonWriter json = {.bytes = &text};
    Json_Double(&json, NULL, 0.25);
    cr_assert(Json_Finish(&json, NULL));
    cr_assert_str_eq(Bytes_String(&text), "0.25");
    Bytes_Free(&text);

    Shell_Expect(0, "echo AVAILABLE 0.125 >events");
    RpError error;
    EventReader *reader = EventReader_Open(Path_InScratch("events"), stderr, &error);
    const FrameEvent *event;
    cr_assert(EventReader_Next(reader, &event, &error) && event && event->dt == 0.125);
    EventReader_Close(reader);
}

// Far more text than a pipe holds.
static void ManyFrames(void) {
    Script_Begin("a.reprise", CAPTURE_API_REPRISE);
    for (int frame = 0; frame < 5000; frame++) {
        Script_Frame((uint8_t)frame, 0);
    }
    Script_End();
}

// The writer's end stays open, so the import is still under way when the signal comes.
Test(host, ctrl_c_leaves_no_half_written_file, .init = ManyFrames) {
    const ShellResult result =
        Shell_Run("mkdir out && mkfifo pipe && exec 3<>pipe &&"
                  "{ env --default-signal=INT reprise import pipe -o out/b.reprise & } &&"
                  "reprise export a.reprise -o - | head -n 9000 >&3; kill -INT $!; wait $!; echo "
                  "$?; ls -A out");
    cr_assert_str_eq(result.out, "130\n", "%s%s", result.out, result.err);
}

Test(host, a_closed_pipe_is_a_failure, .init = ManyFrames) {
    static const char *const uses[] = {"export a.reprise -o -",
                                       "inspect a.reprise commands --json"};
    for (size_t i = 0; i < COUNT_OF(uses); i++) {
        for (int ignored = 0; ignored < 2; ignored++) {
            const ShellResult result = Shell_Run(
                "{ env --%s-signal=PIPE reprise %s; echo $? >status; } | true; cat status",
                ignored ? "ignore" : "default", uses[i]);
            cr_assert_str_eq(result.out, ignored ? "2\n" : "141\n", "%s: %s", uses[i], result.out);
        }
    }
}
