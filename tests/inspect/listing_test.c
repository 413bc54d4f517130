// The views that need no contents.
#include "tests/inspect/captures.h"

TestSuite(listing, .init = Stage_Write);

Test(listing, info_gives_the_manifest_and_the_counts) {
    ASSERT_JSON("", "[.frames, .commands, .complete, .program, .device, .hidden]",
                "[6,115,true,\"stage\",\"paper\",[\"VK_EXT_mesh_shader\",\"sparseBinding\"]]");
    ASSERT_JSON("info", ".totals[] | select(.command == \"Draw\") | .count", "18");
    ASSERT_CONTAINS(Inspect(""), "hidden        VK_EXT_mesh_shader, sparseBinding\n");
    ASSERT_CONTAINS(Inspect(""), "complete      yes\n");
}

Test(listing, every_view_has_the_promised_keys) {
    static const char *const views[] = {"frames",         "commands",        "events", "resources",
                                        "resources 3",    "groups",          "state",  "image",
                                        "buffer",         "vertices",        "shader", "pixel 1,1",
                                        "groups --at 28", "--html page.html"};
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        ASSERT_JSON(views[i], "[.frames, .commands, .complete]", "[6,115,true]");
    }
}

Test(listing, frames_count_their_work) {
    ASSERT_JSON("frames --frames 2-3", "[.items[] | [.frame, .first, .last, .submissions, .draws]]",
                "[[2,35,49,1,3],[3,50,67,2,3]]");
}

Test(listing, commands_nest) {
    ASSERT_JSON("commands", "[.items[].number] == [range(1; 116)]", "true");
    ASSERT_JSON("commands --frames 2", "[.items[] | .parent]",
                "[null,null,36,37,38,38,38,38,38,38,38,38,37,36,null]");
}

Test(listing, a_filtered_command_shows_what_it_stands_in) {
    const char *text = Inspect("commands --frames 1 --kind draw");
    cr_assert_str_eq(text, "frame 1\n"
                           "  21  Submit to \"main\", runs #12\n"
                           "  22    BeginLabel \"scene\"\n"
                           "  23      BeginRenderPass \"main pass\", color \"color\" (clear), "
                           "depth \"depth\" (clear)\n"
                           "  28        Draw vertex_count=3 instance_count=1\n"
                           "  30        Draw vertex_count=3 instance_count=1 first_vertex=3\n"
                           "  31        Draw vertex_count=3 instance_count=1 first_vertex=6\n");
}

Test(listing, dynamic_state_that_is_set_to_zero_is_shown) {
    Capture_Open("dynamic.reprise");
    PUT(CreateQueue, {1});
    Capture_Put(CREATE_LIST(2, RP_CMD(SetDepthState, RP_DYNAMIC_DEPTH_TEST),
                            RP_CMD(SetStencilState, RP_DYNAMIC_STENCIL_REFERENCE, RP_FACES_BACK)));
    Capture_Put(SUBMIT_LIST(1, 2));
    Capture_Close();
    ASSERT_CONTAINS(Inspect("commands"), "SetDepthState test=false\n");
    ASSERT_CONTAINS(Inspect("commands"), "SetStencilState faces=back reference=0\n");
}

Test(listing, a_row_of_writes_is_folded) {
    Capture_Open("streamed.reprise");
    PUT(CreateBuffer, {1}, {.size = 64});
    for (uint32_t word = 0; word < 10; word++) {
        PUT(WriteBuffer, {1}, word * sizeof word, {&word, sizeof word});
    }
    Capture_Close();
    const char *text = Inspect("commands");
    ASSERT_CONTAINS(text, "   5  WriteBuffer buffer=#1 offset=12 data=<03000000>\n"
                          "      and 6 more, up to command 11; --kind write lists them\n");
    ASSERT_CONTAINS(Inspect("commands --kind write"), "  11  WriteBuffer");
    ASSERT_JSON("commands", ".items | length", "11");
}

Test(listing, commands_filter_by_kind_name_and_resource) {
    ASSERT_JSON("commands --kind PRESENT,destroy --frames 1,last", "[.items[].number]",
                "[19,34,115]");
    ASSERT_JSON("commands --name SHADOW --frames 3", "[.items[].number]", "[52,53]");
    ASSERT_JSON("commands --resource albedo --frames 1", "[.items[].number]",
                "[7,9,17,18,28,30,31]");
    ASSERT_CONTAINS(Inspect_Refusal("commands --kind barier"), "did you mean barrier?");
}

Test(listing, events_are_the_hosts_commands) {
    ASSERT_JSON("events --frames 3", "[.items[].event]", "[\"Submit\",\"Submit\",\"Present\"]");
    ASSERT_JSON("events --kind destroy", ".items[] | [.number, .object]",
                "[19,{\"id\":14,\"name\":\"twin\"}]");
}

Test(listing, resources_include_destroyed_ones) {
    ASSERT_JSON("resources", "[.items[].id] == [range(1; 16)]", "true");
    ASSERT_JSON("resources --name twin", "[.items[] | [.created, .destroyed]]",
                "[[14,19],[15,null]]");
    ASSERT_JSON("resources --kind buffer --frames 2", "[.items[].id]", "[5,6,15]");
    ASSERT_JSON("resources --name uniforms",
                ".items[0] | [.written_by.first, .read_by.count, .read_by.last]",
                "[[20,35,50,68,83,98],18,112]");
}

Test(listing, one_resource_has_its_whole_history) {
    Capture_Open("history.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateTexture, {2}, {.format = RP_FORMAT_R8_UNORM, .width = 4, .mips = 2});
    PUT(SetName, {2}, "late name");
    Capture_Put(CREATE_LIST(
        3, RP_CMD(Transition, {2}, .after = RP_STATE_COPY_DEST, .subresources = {.mip = 1}),
        RP_CMD(ClearColor, {2}, .subresources = {.mip = 1})));
    Capture_Put(SUBMIT_LIST(1, 3));
    PUT(Destroy, {2});
    Capture_Close();
    ASSERT_JSON("resources 'late name'", "[.history[] | [.number, .use, .after, .range]]",
                "[[2,\"create\",null,null],[3,\"mention\",null,null],[6,\"transition\",\"copy_"
                "dest\",\"mip 1\"],"
                "[7,\"write\",null,\"mip 1\"],[8,\"destroy\",null,null]]");
    ASSERT_JSON("resources --kind texture", ".items[0] | [.name, .states]",
                "[\"late name\",[{\"number\":6,\"state\":\"copy_dest\"}]]");
}

Test(listing, a_rare_submission_is_a_group_of_its_own) {
    ASSERT_JSON("groups", "[.items[] | [.count, .frames, .period, .draws]]",
                "[[6,[1,2,3,4,5,6],1,[3,3]],[2,[3,6],3,[0,0]]]");
    ASSERT_CONTAINS(Inspect("groups"), "pass \"shadow pass\"\n");
}

Test(listing, a_command_is_followed_through_the_frames) {
    ASSERT_JSON("groups --at 45", "[.items[].number]", "[30,45,63,78,93,111]");
    ASSERT_JSON("groups --at 52", "[.items[].number]", "[null,null,52,null,null,100]");
}

Test(listing, a_name_that_is_wrong_or_ambiguous_gets_help) {
    ASSERT_CONTAINS(Inspect_Refusal("image albdeo"), "did you mean \"albedo\"?");
    ASSERT_CONTAINS(Inspect_Refusal("buffer twin"), "2 objects are named \"twin\"");
    ASSERT_CONTAINS(Inspect_Refusal("image 10"), "pipeline #10 is no texture or buffer");
    ASSERT_CONTAINS(Inspect_Refusal("resorces"), "did you mean resources?");
    ASSERT_CONTAINS(Inspect_Refusal("state --mip 1"), "it belongs to: image, pixel");
    ASSERT_CONTAINS(Inspect_Refusal("commands --frames 9"), "frames 1 to 6");
    ASSERT_JSON("buffer twin --at 30", ".buffer.id", "15");
}

Test(listing, names_never_steer_the_terminal) {
    Capture_Open("hostile.reprise");
    PUT(CreateQueue, {1}, "\033[2J\a");
    PUT(CreateBuffer, {2}, {"\033]0;title\a\xff", 16});
    Capture_Put(CREATE_LIST(3, RP_CMD(BeginLabel, "\r\033[1m"), RP_CMD(FillBuffer, {{2}}),
                            RP_CMD(EndLabel)));
    Capture_Put(SUBMIT_LIST(1, 3));
    Capture_Close();
    static const char *const views[] = {"commands", "events", "resources", "resources 2",
                                        "groups",   "buffer", "--at 6"};
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        const char *text = Inspect(views[i]);
        ASSERT_CONTAINS(text, "\\x1b");
        cr_assert_null(strpbrk(text, "\033\a\r\xff"), "%s", views[i]);
    }
}

Test(listing, an_output_never_replaces_the_capture) {
    Inspect_Refusal("commands -o stage.reprise");
    Inspect_Refusal("--html stage.reprise");
    Inspect("commands --frames 1 -o listing.txt");
    cr_assert_str_eq(Test_ReadFile(Path_InScratch("listing.txt")).data,
                     Inspect("commands --frames 1"));
    Shell_Expect(2, "reprise inspect stage.reprise commands >/dev/full");
}
