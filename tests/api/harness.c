// The frame harness and its event lines.
#include "format/events/events.h"
#include "tests/api/rig/rig.h"

#include <unistd.h>

typedef struct Application {
    double time;
    uint64_t fail_at;
    RpFrame last;
} Application;

static void Application_Update(void *user, double dt) {
    ((Application *)user)->time += dt;
}

// Red counts the time, and green the frames.
static RpResult Application_Render(void *user, const RpFrame *frame) {
    Application *application = user;
    application->last = *frame;
    if (frame->number == application->fail_at) {
        return RP_ERROR_UNSUPPORTED;
    }
    RpRecorder *recorder = Rig_Record();
    RpRecorder_Transition(recorder, frame->target, RP_STATE_COPY_DEST);
    RP_RECORD(recorder, ClearColor, .texture = frame->target,
              .color = {{(float)application->time / 255, (float)frame->number / 255}});
    RpRecorder_Transition(recorder, frame->target, RP_STATE_PRESENT);
    return RpRecorder_Submit(recorder, (RpQueue){0});
}

static RpResult Application_Run(Application *application, const char *lines) {
    cr_assert_eq(chdir(Path_InScratch("")), 0);
    Test_WriteFile("events.txt", lines, strlen(lines));
    return RpHarness_Run(device,
                         &(RpHarnessDesc){"events.txt", 2, 1, RP_FORMAT_BGRA8_UNORM,
                                          Application_Update, Application_Render, application});
}

static void File_AssertFrame(const char *path, uint8_t time, uint8_t number) {
    const char expected[] = {'P',          '6', '\n',       '2',          ' ',  '1',
                             '\n',         '2', '5',        '5',          '\n', (char)time,
                             (char)number, 0,   (char)time, (char)number, 0};
    const RpBytes file = Test_ReadFile(path);
    cr_assert_eq(file.size, sizeof expected);
    cr_assert_arr_eq(file.data, expected, sizeof expected, "%s", path);
}

DEVICE_TEST(harness, five_lines_give_five_files) {
    Application application = {0};
    ASSERT_OK(Application_Run(&application, "AVAILABLE 1 1.ppm\nAVAILABLE 2 2.ppm\n"
                                            "AVAILABLE 3 3.ppm\nAVAILABLE 4 4.ppm\n"
                                            "AVAILABLE 5 5.ppm"));
    for (uint8_t frame = 1; frame <= 5; frame++) {
        File_AssertFrame(Test_Format("%d.ppm", frame), (uint8_t)(frame * (frame + 1) / 2), frame);
    }
    cr_assert(application.last.number == 5 && application.last.slot == 1);
}

DEVICE_TEST(harness, takes_what_editors_write) {
    Application application = {0};
    ASSERT_OK(Application_Run(&application, "\xEF\xBB\xBF"
                                            "available 0.5\r\n\r\n \t\r\n"
                                            "\tAvailable\t1.5e0  \"two é.PPM\" \r\n"
                                            "AVAILABLE\xC2\xA0"
                                            "0 three.Png\r\n"));
    File_AssertFrame("two é.PPM", 2, 2);
    cr_assert_arr_eq(Test_ReadFile("three.Png").data, "\x89PNG", 4);
}

DEVICE_TEST(harness, a_failing_frame_ends_the_run_after_those_in_flight) {
    Application application = {.fail_at = 2};
    cr_assert_eq(Application_Run(&application, "AVAILABLE 1 1.ppm\nAVAILABLE 1 2.ppm\nAVAILABLE 1"),
                 RP_ERROR_UNSUPPORTED);
    File_AssertFrame("1.ppm", 1, 1);
    cr_assert_neq(access("2.ppm", F_OK), 0);
    cr_assert_eq(application.last.number, 2);
}

DEVICE_TEST(harness, a_file_that_cannot_be_read_or_saved_is_an_error) {
    Application application = {0};
    cr_assert_eq(Application_Run(&application, "AVAILABLE 1 nowhere/1.ppm"), RP_ERROR_IO);
    ASSERT_ERROR(RP_ERROR_IO, "nowhere/1.ppm");
    cr_assert_eq(
        RpHarness_Run(device, &(RpHarnessDesc){"absent.txt", .render = Application_Render}),
        RP_ERROR_IO);
    ASSERT_ERROR(RP_ERROR_IO, "absent.txt");
}

Test(events, bad_lines_warn_with_their_numbers_and_are_skipped) {
    static const struct {
        const char *line;
        const char *warning;
    } cases[] = {
        {"READY 1", "unknown event \"READY\""},
        {"AVAILABLE", "dt is missing"},
        {"AVAILABLE -0.5", "cannot be negative"},
        {"AVAILABLE 0,5", "not a number"},
        {"AVAILABLE nan", "not a number"},
        {"AVAILABLE 1e999", "not a number"},
        {"AVAILABLE 1s", "not a number"},
        {"AVAILABLE a.ppm", "not a number"},
        {"AVAILABLE 1 a.jpg", "does not end in .ppm or .png"},
        {"AVAILABLE 1 my frame.png", "in double quotes"},
        {"AVAILABLE 1 a.ppm b.ppm", "\"b.ppm\" follows the file name"},
        {"AVAILABLE 1 \"a.ppm", "a quote is not closed"},
        {"\"\" 1", "unknown event"},
        {"\x1b[2J 1", "\"\\x1b[2J\""},
    };
    const char *lines = "";
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        lines = Test_Format("%s%s\n", lines, cases[i].line);
    }
    lines = Test_Format("%sAVAILABLE .25 a.ppm\n", lines);
    Test_WriteFile(Path_InScratch("events"), lines, strlen(lines));

    FILE *warnings = fopen(Path_InScratch("warnings"), "w+");
    RpError error;
    EventReader *reader = EventReader_Open(Path_InScratch("events"), warnings, &error);
    const FrameEvent *event;
    cr_assert(EventReader_Next(reader, &event, &error) && event);
    cr_assert(event->dt == 0.25 && event->line == COUNT_OF(cases) + 1);
    cr_assert_str_eq(event->save, "a.ppm");
    cr_assert(EventReader_Next(reader, &event, &error) && !event);
    EventReader_Close(reader);

    rewind(warnings);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char warning[512];
        cr_assert_not_null(fgets(warning, sizeof warning, warnings));
        ASSERT_CONTAINS(warning, Test_Format("line %zu is skipped", i + 1));
        ASSERT_CONTAINS(warning, cases[i].warning);
    }
    fclose(warnings);
}
