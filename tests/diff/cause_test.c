// The diff names the command and the input that changed the picture, and not what merely differs.
#include "tests/diff/toy.h"

#include <inttypes.h>

static const Cause *Compared_Cause(const Compared *compared) {
    cr_assert(compared->report.different, "%s", compared->text);
    return Cause_Root(compared->report.divergences.items->cause);
}

static void Compared_ExpectDraw(const Compared *compared, uint64_t frame, Quad quad) {
    const Cause *cause = Compared_Cause(compared);
    cr_assert_eq(cause->sites[SIDE_A].command, Toy_FindDraw("a.reprise", frame, quad), "%s",
                 compared->text);
    cr_assert_eq(cause->sites[SIDE_B].command, Toy_FindDraw("b.reprise", frame, quad), "%s",
                 compared->text);
}

Test(cause, push_constant_reaches_the_output_through_a_texture) {
    const Compared compared = TOY_COMPARE(.from_frame = 2, .red[QUAD_IN_INSET] = 0.25F);
    const uint64_t draw = Toy_FindDraw("a.reprise", 2, QUAD_IN_INSET);
    cr_assert_str_eq(
        compared.headline,
        Test_Format(
            "different: frame 2, command %" PRIu64 " (Draw in \"inset pass\"): push constant "
            "quad.color (0.5, 0.5, 0, 1) -> (0.75, 0.5, 0, 1); 64 pixels of \"inset\" differ, "
            "then the presented image",
            draw));
    ASSERT_CONTAINS(compared.text,
                    Test_Format("set by command %" PRIu64 " (PushConstants)", draw - 1));
}

Test(cause, a_draw_that_is_painted_over_is_not_blamed) {
    cr_assert_not(TOY_COMPARE(.red[QUAD_HIDDEN] = 0.25F).report.different);
    const Compared compared = TOY_COMPARE(.red[QUAD_HIDDEN] = 0.25F, .red[QUAD_RIGHT] = 0.25F);
    Compared_ExpectDraw(&compared, 1, QUAD_RIGHT);
    cr_assert_eq(compared.report.divergences.count, 1);
}

Test(cause, a_draw_that_paints_over_a_harmless_one_is) {
    const Compared compared = TOY_COMPARE(.red[QUAD_HIDDEN] = 0.25F, .red[QUAD_WALL] = 0.25F);
    Compared_ExpectDraw(&compared, 1, QUAD_WALL);
}

Test(cause, two_causes_are_both_told_in_order) {
    const Compared compared = TOY_COMPARE(.red[QUAD_LEFT] = 0.25F, .shortened = QUAD_INSET);
    Compared_ExpectDraw(&compared, 1, QUAD_LEFT);
    cr_assert_eq(compared.report.divergences.count, 2, "%s", compared.text);
    ASSERT_CONTAINS(compared.text, "): vertex_count 6 -> 3; ");
}

Test(cause, a_tolerated_difference_is_not_blamed) {
    const Compared compared =
        Toys_Compare((Toy){0}, (Toy){.red[QUAD_WALL] = 0.01F, .red[QUAD_RIGHT] = 0.5F},
                     (DiffOptions){.tolerance = 4});
    Compared_ExpectDraw(&compared, 1, QUAD_RIGHT);
}

Test(cause, uniform_is_named_with_its_upload) {
    const Compared compared = TOY_COMPARE(.gain = -0.5F);
    ASSERT_CONTAINS(
        compared.headline,
        "uniform look.gain 1 -> 0.5 in buffer \"look\", written by command 18 (WriteBuffer)");
}

Test(cause, an_unused_member_of_the_same_block_is_not) {
    const Compared compared = TOY_COMPARE(.spare = 3, .gain = -0.5F);
    ASSERT_CONTAINS(compared.headline, "look.gain");
    ASSERT_CONTAINS(compared.text, "without effect: uniform look.spare 0 -> 3");
}

Test(cause, texels_that_are_never_sampled_are_not_blamed) {
    const uint32_t on_the_right = 7;
    cr_assert_not(TOY_COMPARE(.bad_texel = on_the_right).report.different);
    const Compared compared = TOY_COMPARE(.bad_texel = on_the_right, .spare = 1, .from_frame = 3,
                                          .red[QUAD_LEFT] = 0.25F);
    Compared_ExpectDraw(&compared, 3, QUAD_LEFT);
    ASSERT_CONTAINS(compared.headline, "push constant quad.color");
}

Test(cause, a_cause_is_found_after_many_frames_of_harmless_ones) {
    const Toy toy = {
        .frames = 200, .bad_texel = 7, .spare = 1, .from_frame = 200, .red[QUAD_RIGHT] = 0.25F};
    const Compared compared = Toys_Compare((Toy){.frames = 200}, toy, (DiffOptions){0});
    Compared_ExpectDraw(&compared, 200, QUAD_RIGHT);
    ASSERT_CONTAINS(compared.headline, "push constant quad.color");
}

Test(cause, texel_is_traced_to_an_upload_of_an_earlier_frame) {
    FrameSet last = {0};
    cr_assert(FrameSet_Parse("last", &last, NULL));
    const Compared compared = Toys_Compare((Toy){0}, (Toy){.bad_texel = 2 * PATTERN_SIDE + 2},
                                           (DiffOptions){.frames = &last});
    ASSERT_CONTAINS(compared.headline, "different: frame 3, ");
    ASSERT_CONTAINS(compared.headline,
                    "texel (1, 2) (200, 200, 200, 255) -> (0, 0, 0, 255) in texture \"pattern\", "
                    "written by command 19 (WriteTexture) of frame 1");
    FrameSet_Free(&last);
}

Test(cause, texel_is_traced_through_a_staging_buffer) {
    const Compared compared = TOY_COMPARE(.bad_texel = 2, .staged = true);
    ASSERT_CONTAINS(compared.headline,
                    "written by command 19 (WriteTexture) in A and command 20 (WriteBuffer) in B, "
                    "copied by command 23 (CopyBufferToTexture) in B only");
}

Test(cause, vertex_is_named_by_number_and_attribute) {
    ASSERT_CONTAINS(
        TOY_COMPARE(.corner = -0.5F).headline,
        "vertex 5: corner (1, 1) -> (0.5, 1) in buffer \"corners\", written by command 17");
}

Test(cause, shader_is_shown_as_glsl) {
    const Compared compared = TOY_COMPARE(.inverts = true);
    ASSERT_CONTAINS(compared.headline, "fragment shader differs in pipeline");
    ASSERT_CONTAINS(compared.text, "\n    -    color = lit;\n    +    color = vec4(1.0) - lit;\n");
}

Test(cause, sampler_field) {
    ASSERT_CONTAINS(TOY_COMPARE(.nearest = true).headline,
                    "image: sampler.mag_filter linear -> nearest");
}

Test(cause, clear_colour) {
    ASSERT_CONTAINS(
        TOY_COMPARE(.clear = 0.5F).headline,
        "(BeginRenderPass in \"inset pass\"): colors[0].clear (0 0 0.5 1) -> (0.5 0 0.5 1)");
}

Test(cause, state_that_changes_only_depth_shows_in_a_later_draw) {
    const Compared compared = TOY_COMPARE(.wall_keeps_depth = true, .red[QUAD_HIDDEN] = 0.25F);
    Compared_ExpectDraw(&compared, 1, QUAD_WALL);
    ASSERT_CONTAINS(compared.headline, "state depth.write true -> false in pipeline \"wall\"");
}

Test(cause, dropped_draw) {
    const Compared compared = TOY_COMPARE(.dropped = QUAD_LEFT, .labelled = true);
    const Cause *cause = Compared_Cause(&compared);
    cr_assert_eq(cause->change, CHANGE_REMOVED);
    cr_assert_eq(cause->sites[SIDE_A].command, Toy_FindDraw("a.reprise", 1, QUAD_LEFT));
    cr_assert_eq(cause->sites[SIDE_B].command, 0);
}

Test(cause, added_draw) {
    const Compared compared = TOY_COMPARE(.extra_quad = true, .rearranged = true);
    const Cause *cause = Compared_Cause(&compared);
    cr_assert_eq(cause->change, CHANGE_ADDED);
    cr_assert_eq(cause->sites[SIDE_B].command, Toy_FindDraw("b.reprise", 1, QUAD_NONE));
    ASSERT_CONTAINS(compared.headline, "added in B; 32 pixels of the presented image differ");
}

Test(cause, reordered_draws) {
    const Compared compared = TOY_COMPARE(.swaps_quads = true);
    cr_assert_eq(Compared_Cause(&compared)->change, CHANGE_MOVED, "%s", compared.text);
    ASSERT_LACKS(compared.text, "added");
    ASSERT_LACKS(compared.text, "removed");
}

Test(cause, survives_other_structure) {
    const Compared compared =
        TOY_COMPARE(.red[QUAD_IN_INSET] = 0.25F, .rearranged = true, .labelled = true,
                    .splits_submission = true, .side_pass = true, .staged = true);
    Compared_ExpectDraw(&compared, 1, QUAD_IN_INSET);
}

Test(cause, is_found_in_a_pass_that_has_moved) {
    const Compared compared =
        Toys_Compare((Toy){.side_pass = true},
                     (Toy){.swaps_passes = true, .red[QUAD_IN_INSET] = 0.25F}, (DiffOptions){0});
    Compared_ExpectDraw(&compared, 1, QUAD_IN_INSET);
    ASSERT_CONTAINS(compared.headline, "push constant quad.color");
}

Test(cause, is_found_in_what_a_pass_that_has_moved_reads) {
    const Toy other = {.swaps_passes = true, .gain = -0.5F};
    ASSERT_CONTAINS(Toys_Compare((Toy){.side_pass = true}, other, (DiffOptions){0}).headline,
                    "uniform look.gain 1 -> 0.5");
}
