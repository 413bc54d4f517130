// reprise diff as scripts and reviewers meet it.
#include "tests/diff/toy.h"
#include "tests/support/browser.h"

#include <inttypes.h>

#define HOSTILE_NAME "</script><img src=x onerror=alert(1)>\x1b[31m&\"\xff"

static void Toys_SaveDifferent(void) {
    Toy_Save("a.reprise", (Toy){.name = HOSTILE_NAME, .nearest = true});
    Toy_Save("b.reprise", (Toy){.name = HOSTILE_NAME,
                                .nearest = true,
                                .from_frame = 2,
                                .red[QUAD_RIGHT] = 1,
                                .labelled = true});
}

Test(command_line, json_has_the_promised_keys) {
    Toys_SaveDifferent();
    Shell_Expect(1, "reprise diff a.reprise b.reprise --json >out.json");
    cr_assert_str_eq(Shell_Expect(0, "jq -c '[.verdict, (.first_divergence | .frame, .command_a, "
                                     ".command_b, (.cause | type), .inputs[0].name)]' out.json")
                         .out,
                     Test_Format("[\"different\",2,%" PRIu64 ",%" PRIu64
                                 ",\"string\",\"quad.color\"]\n",
                                 Toy_FindDraw("a.reprise", 2, QUAD_RIGHT),
                                 Toy_FindDraw("b.reprise", 2, QUAD_RIGHT)));
    cr_assert_str_eq(
        Shell_Expect(
            0, "reprise diff a.reprise a.reprise --json | jq -c '[.verdict, .first_divergence]'")
            .out,
        "[\"same\",null]\n");
}

Test(command_line, names_stay_text) {
    Toys_SaveDifferent();
    const char *text =
        Shell_Expect(1, "reprise diff a.reprise b.reprise --junit out.xml --html out.html").out;
    const char *xml = Test_ReadFile(Path_InScratch("out.xml")).data;
    const char *json = Shell_Expect(1, "reprise diff a.reprise b.reprise --json").out;
    const char *html = Test_ReadFile(Path_InScratch("out.html")).data;
    ASSERT_CONTAINS(text, "\\x1b[31m");
    ASSERT_CONTAINS(xml, "&lt;/script&gt;&lt;img");
    const char *const reports[] = {text, xml, json, html};
    for (size_t i = 0; i < COUNT_OF(reports); i++) {
        cr_assert_null(strpbrk(reports[i], "\x1b\xff"), "report %zu", i);
    }
    cr_assert_null(strstr(html, "<img"));
}

Test(command_line, a_cut_short_capture_never_gives_0) {
    Toy_Save("a.reprise", (Toy){0});
    Toy_Save("other.reprise", (Toy){.red[QUAD_LEFT] = 0.5F});
    Shell_Expect(0, "head -c -20 a.reprise >cut.reprise");
    ASSERT_CONTAINS(Shell_Expect(3, "reprise diff a.reprise cut.reprise").err,
                    "cut.reprise is cut short");
    Shell_Expect(3, "reprise diff cut.reprise cut.reprise");
    Shell_Expect(1, "reprise diff other.reprise cut.reprise");
    cr_assert_str_eq(
        Shell_Expect(0, "reprise diff cut.reprise a.reprise --json | jq .complete").out, "false\n");
}

Test(command_line, no_flipped_byte_passes_as_the_same) {
    const RpBytes whole = Test_ReadFile(Toy_Save("a.reprise", (Toy){0}));
    for (size_t at = 0; at < whole.size; at += 7) {
        ((uint8_t *)whole.data)[at] ^= 0x10;
        Test_WriteFile(Path_InScratch("b.reprise"), whole.data, whole.size);
        ((uint8_t *)whole.data)[at] ^= 0x10;
        DiffReport report;
        RpError error;
        const bool ran = Diff_Run(Path_InScratch("a.reprise"), Path_InScratch("b.reprise"),
                                  &(DiffOptions){.threads = 1}, &report, &error);
        cr_assert(!ran || !DiffReport_IsComplete(&report), "byte %zu", at);
        DiffReport_Free(&report);
    }
}

Test(command_line, what_cannot_be_replayed_gives_2_by_name) {
    Toy_Save("a.reprise", (Toy){0});
    Toy_Save("rays.reprise", (Toy){.last = RP_CMD(Unsupported, .feature = "ray tracing")});
    Toy_Save("stale.reprise",
             (Toy){.last = RP_CMD(WriteBuffer, .buffer = {999}, .data = {"x", 1})});
    ASSERT_CONTAINS(Shell_Expect(2, "reprise diff a.reprise rays.reprise").err,
                    "rays.reprise: frame 4, command ");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise diff rays.reprise rays.reprise").err, "ray tracing");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise diff stale.reprise stale.reprise --junit out.xml").err,
                    "999");
    ASSERT_CONTAINS((const char *)Test_ReadFile(Path_InScratch("out.xml")).data,
                    "<error type=\"failed\"");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise diff a.reprise nowhere.reprise").err,
                    "nowhere.reprise");
}

Test(command_line, bad_usage) {
    Toy_Save("a.reprise", (Toy){0});
    const char *const lines[] = {"--tolerance -1",   "--max-pixels 101", "--frames 9",
                                 "--shard 0/2",      "--shard 3/2",      "--shard 1/2",
                                 "--fail-on pixels", "--html a.reprise"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        ASSERT_CONTAINS(Shell_Expect(2, "reprise diff a.reprise a.reprise %s", lines[i]).err,
                        "error: ");
    }
    ASSERT_CONTAINS(Shell_Expect(2, "reprise diff a.reprise .").err, "two captures or two folders");
    ASSERT_CONTAINS(Shell_Expect(2, "mkdir x y && reprise diff x y").err, "*.reprise");
}

static void Folders_Make(void) {
    Toy_Save("good.reprise", (Toy){0});
    Toy_Save("bad.reprise", (Toy){.dropped = QUAD_LEFT});
    Shell_Expect(0, "mkdir -p old/sub new/sub && for name in one 'sub/t wo' three four; do "
                    "cp good.reprise \"old/$name.reprise\"; cp good.reprise \"new/$name.reprise\"; "
                    "done && touch new/notes.txt");
}

Test(folders, pair_by_name_and_count_a_missing_file) {
    Folders_Make();
    cr_assert_str_eq(Shell_Expect(0, "reprise diff old new").out, "4 captures: 4 same\n");
    Shell_Expect(0, "mv new/one.reprise new/five.reprise");
    Shell_Expect(1, "reprise diff old new");
    const char *text =
        Shell_Expect(
            1, "cp bad.reprise 'new/sub/t wo.reprise' && reprise diff old new/ --junit out.xml")
            .out;
    ASSERT_CONTAINS(text, "missing    five.reprise: it is missing from \"old\"\n");
    ASSERT_CONTAINS(text, "different  sub/t wo.reprise: frame 1, command ");
    ASSERT_CONTAINS(text, "5 captures: 2 same, 2 missing, 1 different\n");
    ASSERT_CONTAINS((const char *)Test_ReadFile(Path_InScratch("out.xml")).data,
                    "tests=\"5\" failures=\"3\" errors=\"0\"");
    ASSERT_CONTAINS(Shell_Expect(2, "echo junk >new/four.reprise && reprise diff old new").out,
                    "1 failed");
}

Test(folders, shards_cover_each_file_once) {
    Folders_Make();
    cr_assert_str_eq(Shell_Expect(0, "rm old/one.reprise; for i in 1 2 3 4 5; do reprise diff old "
                                     "new --shard $i/5 --json; done | "
                                     "jq -sc '[.[].files[].name], [.[].verdict]'")
                         .out,
                     "[\"four.reprise\",\"one.reprise\",\"sub/t wo.reprise\",\"three.reprise\"]\n"
                     "[\"same\",\"different\",\"same\",\"same\",\"same\"]\n");
}

Test(page, shows_the_cause_the_images_and_the_commands) {
    Toys_SaveDifferent();
    Shell_Expect(1, "mkdir old new && cp a.reprise old/x.reprise && cp b.reprise new/x.reprise && "
                    "cp a.reprise old/y.reprise && reprise diff old new --html out.html");
    const char *seen = Browser_Run(
        Path_InScratch("out.html"),
        "const all = selector => [...document.querySelectorAll(selector)];"
        "const text = selector => all(selector).map(each => each.textContent).join('|');"
        "const press = label => all('button').find(each => "
        "each.textContent.startsWith(label)).click();"
        "await until(() => document.body.dataset.ready);"
        "const lines = [text('.cause .place b'), text('.cause .what'), 'images ' + "
        "all('img').length, 'panes ' + all('.panes canvas').length];"
        "press('Heat map'); press('Zoom to');"
        "const pane = all('.panes canvas')[0], box = pane.getBoundingClientRect();"
        "const middle = pane.getContext('2d').getImageData(pane.width / 2 + 5, pane.height / 2 + "
        "5, 1, 1).data;"
        "pane.dispatchEvent(new PointerEvent('pointermove', {clientX: box.x + box.width / 2 + 5, "
        "clientY: box.y + box.height / 2 + 5}));"
        "lines.push('glows ' + (middle[0] > 200), text('.readout b, .readout .value'));"
        "press('Wipe');"
        "lines.push(text('figcaption'), text('.line.blamed b'), text('.line.added b'));"
        "all('nav .line')[1].click();"
        "return [...lines, text('main')].join('\\n');");
    cr_assert_str_eq(seen, "Draw|“</script><img src=x onerror=alert(1)>\x1b[31m&\"\xef\xbf\xbd”\n"
                           "push constantquad.color(0, 0.5, 1, 1) → (1, 0.5, 1, 1)\n"
                           "images 0\n"
                           "panes 3\n"
                           "glows true\n"
                           "16, 12|A 0 100 200|B 200 100 200|error 200\n"
                           "A on the left, B on the right: drag the line\n"
                           "Draw\n"
                           "BeginLabel|EndLabel\n"
                           "missingit is missing from \"new\"");
}
