// What counts as a difference, at each level and within each tolerance.
#include "format/container/builder.h"
#include "tests/diff/toy.h"
#include "tests/support/command_log.h"
#include "tests/support/lists.h"

static bool Toy_Differs(Toy toy, DiffOptions options) {
    return Toys_Compare((Toy){0}, toy, options).report.different;
}

Test(verdict, equal_streams_need_no_replay) {
    const Compared compared = TOY_COMPARE(0);
    cr_assert(compared.report.same_streams);
    cr_assert_str_eq(compared.text, "same: 3 frames; the command streams are equal\n");
}

Test(verdict, ids_order_of_creation_and_heap_offsets_are_no_difference) {
    const Compared compared =
        Toys_Compare((Toy){0}, (Toy){.rearranged = true}, (DiffOptions){FAIL_ON_COMMANDS});
    cr_assert_str_eq(compared.text, "same: 3 frames; outputs, resources and commands are equal\n");
}

Test(verdict, each_level_includes_those_before_it) {
    const struct {
        Toy toy;
        FailOn first;
    } cases[] = {
        {{.red[QUAD_LEFT] = 0.5F}, FAIL_ON_OUTPUTS},
        {{.bad_texel = 7}, FAIL_ON_RESOURCES},
        {{.alpha = 0.25F}, FAIL_ON_RESOURCES}, // a presented image is opaque
        {{.pattern_is_read_only = true}, FAIL_ON_RESOURCES},
        {{.staged = true}, FAIL_ON_COMMANDS},
        {{.labelled = true}, FAIL_ON_COMMANDS},
        {{.red[QUAD_HIDDEN] = 0.5F}, FAIL_ON_COMMANDS},
        {{.name = "renamed"}, FAIL_ON_COMMANDS},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (FailOn level = 0; level < FAIL_ON_COUNT; level++) {
            const Compared compared = Toys_Compare((Toy){0}, cases[i].toy, (DiffOptions){level});
            cr_assert_eq(compared.report.different, level >= cases[i].first,
                         "case %zu, level %d:\n%s", i, level, compared.text);
            cr_assert_eq(compared.report.divergences.count > 0, compared.report.different);
            cr_assert_gt(compared.report.levels[cases[i].first].total, 0);
        }
    }
}

Test(verdict, states_are_named) {
    ASSERT_CONTAINS(TOY_COMPARE(.pattern_is_read_only = true).text,
                    "texture \"pattern\": state general -> shader_resource");
}

Test(verdict, an_added_pass_shifts_nothing_and_folds_over_frames) {
    const Compared compared = TOY_COMPARE(.side_pass = true);
    const Differences *commands = &compared.report.levels[FAIL_ON_COMMANDS];
    cr_assert_eq(commands->list.count, 1, "%s", compared.text);
    cr_assert_eq(commands->list.items->change, CHANGE_ADDED);
    ASSERT_CONTAINS(compared.text, "BeginRenderPass in \"side pass\"");
    ASSERT_CONTAINS(compared.text, "[frames 1-3]");
}

Test(verdict, a_split_submission_is_one_added_command) {
    const Compared compared = TOY_COMPARE(.splits_submission = true);
    cr_assert_eq(compared.report.levels[FAIL_ON_COMMANDS].total, TOY_FRAMES, "%s", compared.text);
    ASSERT_CONTAINS(compared.text, "Submit");
}

Test(verdict, without_outputs_resources_decide) {
    const Toy plain = {.no_outputs = true};
    cr_assert_not(Toys_Compare(plain, (Toy){.no_outputs = true, .staged = true}, (DiffOptions){0})
                      .report.different);
    const Compared compared =
        Toys_Compare(plain, (Toy){.no_outputs = true, .red[QUAD_RIGHT] = 0.5F}, (DiffOptions){0});
    cr_assert_eq(compared.report.fail_on, FAIL_ON_RESOURCES);
    ASSERT_CONTAINS(compared.headline, "push constant quad.color (0, 0.5, 1, 1) -> (0.5, 0.5, 1, "
                                       "1); 128 pixels of \"target\" differ");
}

Test(verdict, tolerance_and_share_of_pixels) {
    // 0.02 is 5.1 levels on the pattern's brightest texel, and the quad covers 12.5% of the image.
    const Toy toy = {.red[QUAD_RIGHT] = 0.02F};
    cr_assert(Toy_Differs(toy, (DiffOptions){.tolerance = 4}));
    cr_assert_not(Toy_Differs(toy, (DiffOptions){.tolerance = 5}));
    cr_assert(Toy_Differs(toy, (DiffOptions){.max_pixels = 12.4}));
    cr_assert_not(Toy_Differs(toy, (DiffOptions){.max_pixels = 12.5}));
    cr_assert_not(Toy_Differs(toy, (DiffOptions){FAIL_ON_RESOURCES, .tolerance = 5}));
    ASSERT_CONTAINS(Toys_Compare((Toy){0}, toy, (DiffOptions){.tolerance = 5}).text,
                    "outputs are within the tolerance");
}

Test(verdict, figures_of_an_image) {
    const Compared compared = Toys_Compare(
        (Toy){.nearest = true}, (Toy){.nearest = true, .red[QUAD_RIGHT] = 1}, (DiffOptions){0});
    const Figures *figures = &compared.report.levels[FAIL_ON_OUTPUTS].list.items->figures;
    const ImageDifference *image = &figures->difference;
    cr_assert(image->differing == 128 && image->x == 8 && image->y == 8 && image->width == 16 &&
              image->height == 8);
    cr_assert_eq(image->max_error, 255);
    // Half of the quad's columns are off by 255 in red, and half by 200.
    cr_assert_float_eq(figures->psnr, 14.73, 0.15, "%g", figures->psnr);
    cr_assert(figures->ssim > 0.85 && figures->ssim < 1, "%g", figures->ssim);
}

Test(verdict, frame_count_and_size) {
    ASSERT_CONTAINS(TOY_COMPARE(.frames = 2).headline,
                    "this frame is only in A: 3 frames in A, 2 in B");
    ASSERT_CONTAINS(TOY_COMPARE(.width = 40).headline,
                    "the presented image is 32x32 rgba8_unorm in A and 40x32 rgba8_unorm in B");
}

Test(verdict, an_added_frame_shifts_nothing) {
    const Compared compared =
        Toys_Compare((Toy){.frames = 6}, (Toy){.frames = 6, .blank_frame = 3}, (DiffOptions){0});
    ASSERT_CONTAINS(compared.headline, "different: frame 3, ");
    cr_assert_eq(compared.report.levels[FAIL_ON_OUTPUTS].total, 1, "%s", compared.text);
    cr_assert_eq(compared.report.levels[FAIL_ON_COMMANDS].total, 0, "%s", compared.text);
}

Test(verdict, only_chosen_frames_count) {
    FrameSet frames = {0};
    cr_assert(FrameSet_Parse("1-2", &frames, NULL));
    cr_assert_not(Toy_Differs((Toy){.frames = 4, .from_frame = 3, .dropped = QUAD_LEFT},
                              (DiffOptions){FAIL_ON_COMMANDS, .frames = &frames}));
    cr_assert(Toy_Differs((Toy){.from_frame = 2, .dropped = QUAD_LEFT},
                          (DiffOptions){.frames = &frames}));
    FrameSet_Free(&frames);
}

// ---- Readbacks

typedef struct Results {
    uint64_t address;    // of the buffer "data", which is stored in the buffer "results"
    uint64_t pointer;    // added to that
    uint32_t timestamps; // written before the one that is read
    bool creates_late;   // "data" is made in the second frame
    bool swaps_regions;
    uint32_t value;
} Results;

static const char *Results_Save(const char *name, Results results) {
    enum { QUEUE = 1, POOL, RESULTS, OTHER, DATA, LIST };
    const uint64_t pointer = results.address + results.pointer;
    const RpCommand *data = RP_CMD(CreateBuffer, .id = {DATA}, .desc = {"data", 64});
    const RpReadbackRegion regions[] = {{{{RESULTS}}}, {{{OTHER}}}, {{{RESULTS}}}};
    const RpCommand *readback =
        RP_CMD(Readback, .regions = regions + results.swaps_regions, .region_count = 2);
    const RpCommand *timestamp = RP_CMD(WriteTimestamp, .pool = {POOL});
    const RpCommand *reset = RP_CMD(ResetQueries, .pool = {POOL}, .count = 1);
    const RpCommand *const commands[] = {
        RP_CMD(CreateQueue, .id = {QUEUE}),
        RP_CMD(CreateQueryPool, .id = {POOL}, .desc = {.type = RP_QUERY_TIMESTAMP, .count = 1}),
        RP_CMD(CreateBuffer, .id = {RESULTS}, .desc = {"results", 32}),
        RP_CMD(CreateBuffer, .id = {OTHER}, .desc = {"other", 32}),
        results.creates_late ? readback : data,
        results.creates_late ? data : readback,
        RP_CMD(SetBufferAddress, .buffer = {DATA}, .address = results.address),
        RP_CMD(WriteBuffer, .buffer = {RESULTS}, .data = {&pointer, sizeof pointer}),
        CREATE_LIST(
            LIST, results.timestamps ? timestamp : reset, reset, timestamp,
            RP_CMD(ResolveQueries, .pool = {POOL}, .count = 1, .buffer = {RESULTS}, .offset = 8),
            RP_CMD(FillBuffer, .range = {{OTHER}, 8, 8}, .value = 1 + results.value)),
        SUBMIT_LIST(QUEUE, LIST),
        readback,
    };
    CommandLog log = {0};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        CommandLog_Add(&log, commands[i]);
    }
    CommandLog_Save(&log, name, NULL);
    CommandLog_Free(&log);
    return Path_InScratch(name);
}

static Compared Results_Compare(Results other, FailOn level) {
    other.address = OR_DEFAULT(other.address, 0x7F0000001000);
    return Files_Compare(Results_Save("a.reprise", (Results){0x7F0000001000}),
                         Results_Save("b.reprise", other), (DiffOptions){level});
}

Test(readback, addresses_of_the_same_place_and_a_later_creation_are_no_difference) {
    const Compared compared = Results_Compare(
        (Results){.address = 0x550000009000, .creates_late = true}, FAIL_ON_COMMANDS);
    cr_assert_not(compared.report.different, "%s", compared.text);
}

Test(readback, an_address_of_another_place_is) {
    ASSERT_CONTAINS(
        Results_Compare((Results){.address = 0x550000009000, .pointer = 16}, FAIL_ON_OUTPUTS)
            .headline,
        "(WriteBuffer): buffer byte 0 ");
}

Test(readback, timestamps_are_no_difference) {
    const Compared compared = Results_Compare((Results){.timestamps = 1}, FAIL_ON_RESOURCES);
    cr_assert_not(compared.report.different, "%s", compared.text);
}

Test(readback, regions_pair_in_any_order) {
    const Compared compared = Results_Compare((Results){.swaps_regions = true}, FAIL_ON_OUTPUTS);
    cr_assert_not(compared.report.different, "%s", compared.text);
}

Test(readback, bytes_are_traced_to_their_command) {
    const Compared compared = Results_Compare((Results){.value = 1}, FAIL_ON_OUTPUTS);
    ASSERT_CONTAINS(compared.headline,
                    "(FillBuffer): value 1 -> 2; 2 words of the readback differ");
    ASSERT_CONTAINS(compared.text, "readback of \"other\": 2 of 32 bytes, the first at 8");
}
