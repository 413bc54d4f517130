// Captures that stop early, cannot be replayed to their end, or are still being written.
#include "capture/writer/writer.h"
#include "format/container/reader.h"
#include "tests/inspect/captures.h"

#include <stdio.h>

// Copies a capture's records to a live writer, up to and with the given present.
static void Writer_CopyFrames(Writer *writer, Reader *reader, uint32_t presents) {
    const RpCommand *command;
    RpError error;
    while (presents > 0 && Reader_Next(reader, &command, &error) && command) {
        Writer_Append(writer, command);
        presents -= command->opcode == RP_OP_PRESENT;
    }
    Writer_Commit(writer);
}

static Writer *Stage_OpenLive(Reader **reader) {
    RpError error;
    Stage_Write();
    *reader = Reader_Open(Path_InScratch("stage.reprise"), NULL, &error);
    Writer *writer =
        Writer_Open(Path_InScratch("live.reprise"), Reader_Manifest(*reader), OBSERVE_NONE, &error);
    cr_assert_not_null(writer, "%s", error.message);
    return writer;
}

Test(unfinished, a_crashed_capture_is_shown_as_far_as_it_goes) {
    Reader *reader;
    Writer *writer = Stage_OpenLive(&reader);
    Writer_CopyFrames(writer, reader, 2);
    Writer_Append(writer, SUBMIT_LIST(QUEUE, SCENE_LIST));
    Writer_Commit(writer);
    Shell_Expect(0, "cp live.reprise crashed.reprise");
    Writer_Close(writer, NULL);
    Reader_Close(reader);

    ASSERT_CONTAINS(Shell_Expect(3, "reprise inspect crashed.reprise").out, "no, cut short");
    const ShellResult state =
        Shell_Expect(3, "reprise inspect crashed.reprise state --json >answer");
    ASSERT_CONTAINS(state.err, "is cut short");
    cr_assert_str_eq(Shell_Run("jq -cj '[.frame, .at, .frames, .complete]' answer").out,
                     "[3,60,2,false]");
    ASSERT_CONTAINS(
        Shell_Expect(3, "reprise trim crashed.reprise --frames last -o small.reprise").err,
        "--frames 2-3");
    Shell_Expect(3, "reprise trim crashed.reprise --frames 3 -o small.reprise");
    Shell_Expect(0, "reprise inspect small.reprise image --frames 3 -o small.png");
    Shell_Expect(3, "reprise inspect crashed.reprise image --frames 3 -o whole.png");
    Shell_Expect(0, "cmp small.png whole.png");
}

Test(unfinished, the_moments_before_an_unsupported_command_can_be_seen) {
    Capture_Open("unsupported.reprise");
    Stage_PutObjects();
    Stage_PutFrame(1);
    PUT(Unsupported, "mesh shaders");
    Stage_PutFrame(2);
    Stage_PutFrame(4);
    Capture_Close();
    ASSERT_JSON("", ".unsupported", "[\"mesh shaders\"]");
    ASSERT_JSON("commands", ".items | length", "65");
    ASSERT_JSON("state", ".at", "31");
    ASSERT_JSON("pixel 2,2", ".rgb8", "[32,0,0]");
    ASSERT_JSON("image color --at 35 --before", ".channels[1].max * 255 | round", "32");
    ASSERT_CONTAINS(Inspect("image color"), "mesh shaders");
    ASSERT_CONTAINS(Inspect_Refusal("image color --frames 3"), "mesh shaders");
    ASSERT_JSON("shader --at 44", ".pipeline.name", "lit");
    const char *refusal = Inspect_Refusal("state --at 44");
    ASSERT_CONTAINS(refusal, "mesh shaders");
    ASSERT_CONTAINS(refusal, "--at 34");
    Inspect_Refusal("resources --json >answer");
    cr_assert_str_eq(Shell_Run("jq -cj '[(.items | length), has(\"error\")]' answer").out,
                     "[15,true]");
    Shell_Expect(0, "reprise trim unsupported.reprise --frames 2 -o small.reprise");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay small.reprise").err, "mesh shaders");
}

Test(unfinished, the_target_of_a_draw_that_cannot_even_start_can_be_seen) {
    Capture_Open("unbound.reprise");
    Stage_PutObjects();
    Capture_Put(
        CREATE_LIST(STAGE_OBJECTS,
                    RP_CMD(BeginRenderPass, NULL,
                           RP_ARRAY(RpAttachment, {{{COLOR}}, RP_LOAD_CLEAR, .clear = {{1}}})),
                    RP_CMD(Draw, 3, 1), RP_CMD(EndRenderPass)));
    Capture_Put(SUBMIT_LIST(QUEUE, STAGE_OBJECTS));
    Capture_Close();
    ASSERT_CONTAINS(Inspect_Refusal("state"), "command 23 (Draw)");
    ASSERT_CONTAINS(Inspect_Refusal("state"), "--at 22");
    ASSERT_JSON("image color --at 23 --before", "[.at, .channels[0].min]", "[23,1]");
    ASSERT_JSON("image", ".at", "22");
    Inspect_Refusal("--html page.html");
    ASSERT_CONTAINS((const char *)Test_ReadFile(Path_InScratch("page.html")).data,
                    "command 23 (Draw)");
}

// Each line is read before the frame after it is written, so the tool cannot have waited for the
// end.
Test(unfinished, follow_prints_each_frame_as_it_is_written, .timeout = 60) {
    Reader *reader;
    Writer *writer = Stage_OpenLive(&reader);
    Writer_CopyFrames(writer, reader, 1);
    FILE *follower = popen(Test_Format("'%s' inspect '%s' --follow", Path_InBuild("reprise"),
                                       Path_InScratch("live.reprise")),
                           "r");
    char line[256];
    cr_assert_not_null(fgets(line, sizeof line, follower));
    ASSERT_CONTAINS(line, "frame  first  last");
    for (uint32_t frame = 1; frame <= STAGE_FRAMES; frame++) {
        cr_assert_not_null(fgets(line, sizeof line, follower));
        cr_assert_eq(strtoul(line, NULL, 10), frame, "%s", line);
        Writer_CopyFrames(writer, reader, 1);
    }
    cr_assert(Writer_Close(writer, NULL));
    cr_assert_null(fgets(line, sizeof line, follower));
    cr_assert_eq(pclose(follower), 0);
    Reader_Close(reader);
}
