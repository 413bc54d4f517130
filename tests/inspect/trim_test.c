#include "inspect/trim/ranges.h"
#include "tests/inspect/captures.h"
#include "tests/support/random.h"

// Trims whole.reprise to small.reprise, and checks the promises that every trim makes.
static void Trim_Check(const char *frames) {
    Shell_Expect(0, "reprise trim whole.reprise --frames %s -o small.reprise", frames);
    Shell_Expect(0,
                 "reprise trim small.reprise --frames %s -o again.reprise && cmp small.reprise "
                 "again.reprise",
                 frames);
    Shell_Expect(
        0,
        "rm -rf whole small && reprise replay whole.reprise --frames %s --screenshots whole && "
        "reprise replay small.reprise --screenshots small && ls small/*.png && diff -r whole small",
        frames);
}

static const char *Small_Query(const char *arguments, const char *filter) {
    return Shell_Expect(0, "reprise inspect small.reprise %s --json | jq -cj '%s'", arguments,
                        filter)
        .out;
}

#define ASSERT_SMALL(arguments, filter, expected)                                                  \
    cr_assert_str_eq(Small_Query(arguments, filter), expected, "%s", Small_Query(arguments, filter))

// A frame that shows 16 bytes of a buffer as a picture.
static void Frame_PutReadback(uint32_t queue, uint32_t buffer, uint64_t offset) {
    PUT(Readback, {queue},
        RP_ARRAY(RpReadbackRegion, {{{buffer}, offset, 16}, RP_FORMAT_RGBA8_UNORM, 4, 1}));
}

static RpBytes Noise(size_t size, uint64_t seed) {
    static uint8_t bytes[1 << 21];
    Random random = {seed};
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)Random_Next(&random);
    }
    return (RpBytes){bytes, size};
}

Test(trim, frames_keep_their_numbers_and_only_what_they_need) {
    Stage_Write();
    Shell_Expect(0, "mv stage.reprise whole.reprise");
    Trim_Check("1-2");
    Trim_Check("3-6");
    Trim_Check("4-5");
    ASSERT_SMALL("", "[.first_frame, .frames]", "[4,2]");
    ASSERT_SMALL("resources", "[.items[].id]", "[1,2,3,4,5,6,7,8,9,10,12]");
    // The targets are cleared, and the uniforms written, before anything reads them.
    ASSERT_SMALL("events --kind WriteBuffer,WriteTexture --frames 4", "[.items[].object.name]",
                 "[\"albedo\",\"albedo\",\"vertices\",\"uniforms\"]");
    Shell_Expect(
        0,
        "reprise trim small.reprise --frames 5 -o twice.reprise && "
        "reprise trim whole.reprise --frames 5 -o once.reprise && cmp once.reprise twice.reprise");
}

Test(trim, a_large_buffer_keeps_the_ranges_that_are_read) {
    Capture_Open("whole.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateBuffer, {2}, {.size = 1 << 20});
    PUT(WriteBuffer, {2}, 0, Noise(1 << 20, 1));
    Frame_PutReadback(1, 2, 0);
    PUT(WriteBuffer, {2}, 104, Noise(4, 2));
    Frame_PutReadback(1, 2, 100);
    Frame_PutReadback(1, 2, 900000);
    Capture_Close();
    Trim_Check("2-3");
    ASSERT_SMALL("events --kind write", "[.items[].command.offset]", "[100,108,900000,104]");
}

Test(trim, heap_bytes_survive_whichever_buffer_wrote_them) {
    Capture_Open("whole.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateHeap, {2}, .size = 4096);
    PUT(CreateBuffer, {3}, {.size = 4096}, {2});
    PUT(CreateBuffer, {4}, {.size = 64}, {2}, 256);
    PUT(WriteBuffer, {3}, 0, Noise(4096, 3));
    PUT(Destroy, {3});
    Frame_PutReadback(1, 4, 0);
    Frame_PutReadback(1, 4, 16);
    PUT(CreateBuffer, {5}, {.size = 64}, {2}, 2048);
    Frame_PutReadback(1, 5, 0);
    PUT(Destroy, {2});
    Frame_PutReadback(1, 5, 32);
    Frame_PutReadback(1, 4, 32);
    Capture_Close();
    Trim_Check("2-3");
    Trim_Check("5");
}

Test(trim, a_new_texture_finds_the_texels_of_its_alias) {
    const RpTextureDesc desc = {.format = RP_FORMAT_RGBA8_UNORM, 2, 2, .state = RP_STATE_GENERAL};
    Capture_Open("whole.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateSurface, {2});
    PUT(CreateHeap, {3}, .size = 4096);
    PUT(CreateTexture, {4}, desc, {3});
    PUT(WriteTexture, {4}, {0}, Noise(16, 4));
    PUT(Present, {1}, {2}, {4});
    PUT(CreateTexture, {5}, desc, {3});
    PUT(Destroy, {4});
    PUT(Present, {1}, {2}, {5});
    Capture_Close();
    Trim_Check("2");
}

Test(trim, work_that_waits_at_the_cut_runs_after_it) {
    Capture_Open("whole.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateQueue, {2});
    PUT(CreateFence, {3});
    PUT(CreateBuffer, {4}, {.size = 16});
    PUT(CreateBuffer, {5}, {.size = 16});
    PUT(WriteBuffer, {5}, 0, Noise(16, 5));
    PUT(Signal, .fence = {3}, 1);
    PUT(BeginLabel, "long job", {2});
    Capture_Put(CREATE_LIST(6, RP_CMD(CopyBuffer, {5}, {4}, RP_ARRAY(RpBufferCopy, {0, 0, 16}))));
    Capture_Put(SUBMIT_LIST(2, 6, RP_ARRAY(RpFencePoint, {{3}, 2})));
    PUT(Destroy, {6});
    Frame_PutReadback(1, 4, 0);
    PUT(Wait, {1}, {3}, 1);
    PUT(Signal, {1}, {3}, 2);
    PUT(Wait, {2}, {3}, 3);
    Frame_PutReadback(1, 4, 0);
    PUT(Signal, {1}, {3}, 3);
    Frame_PutReadback(1, 4, 0);
    Capture_Close();
    Trim_Check("1");
    Trim_Check("2");
    ASSERT_SMALL("commands --kind copy", ".items[].scope", "long job");
}

Test(trim, a_submission_that_straddles_an_end_is_kept_whole) {
    Capture_Open("whole.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateQueue, {2});
    PUT(CreateEvent, {3});
    PUT(CreateBuffer, {4}, {.size = 16});
    Frame_PutReadback(1, 4, 0);
    Capture_Put(CREATE_LIST(5, RP_CMD(FillBuffer, {{4}}, 0x112233),
                            RP_CMD(WaitEvents, RP_ARRAY(RpEvent, {3})),
                            RP_CMD(FillBuffer, {{4}, 8}, 0x445566)));
    Capture_Put(SUBMIT_LIST(2, 5));
    Frame_PutReadback(1, 4, 0);
    Frame_PutReadback(1, 4, 0);
    PUT(SetEvent, {3});
    Frame_PutReadback(1, 4, 0);
    Capture_Close();
    Trim_Check("2");
    Trim_Check("3");
    Trim_Check("4");
    ASSERT_SMALL("", "[.first_frame, .frames]", "[4,1]");
}

Test(trim, queries_and_timestamps_carry_over) {
    Capture_Open("whole.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateQueryPool, {2}, {NULL, RP_QUERY_TIMESTAMP, 2});
    PUT(CreateBuffer, {3}, {.size = 16});
    Capture_Put(CREATE_LIST(4, RP_CMD(WriteTimestamp, {2}, 0)));
    Capture_Put(
        CREATE_LIST(5, RP_CMD(WriteTimestamp, {2}, 1), RP_CMD(ResolveQueries, {2}, 0, 2, {3})));
    Capture_Put(SUBMIT_LIST(1, 4));
    Frame_PutReadback(1, 3, 0);
    Capture_Put(SUBMIT_LIST(1, 5));
    Frame_PutReadback(1, 3, 0);
    Capture_Close();
    Trim_Check("2");
}

Test(trim, a_pointer_keeps_only_the_bytes_that_it_reads) {
    Capture_Open("whole.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateBuffer, {2}, {.size = 1 << 21});
    PUT(CreateBuffer, {3}, {.size = 16});
    PUT(SetBufferAddress, {2}, 0x10000000);
    PUT(SetBufferAddress, {3}, 0x20000000);
    PUT(WriteBuffer, {2}, 0, Noise(1 << 21, 6));
    Capture_PutCompute(4, "#version 460\n#extension GL_EXT_buffer_reference : require\n" GLSL(
        layout(buffer_reference) buffer Cell { uvec4 value; };
        layout(push_constant) uniform Links { Cell from; Cell to; };
        void main() { to.value = from.value; }));
    const uint64_t links[] = {0x10080000, 0x20000000};
    Capture_Put(CREATE_LIST(
        5, RP_CMD(Dispatch, {1, 1, 1}, .bind = {{4}, .root_constants = RP_BYTES(links)})));
    Frame_PutReadback(1, 3, 0);
    Capture_Put(SUBMIT_LIST(1, 5));
    Frame_PutReadback(1, 3, 0);
    Capture_Close();
    Trim_Check("2");
    ASSERT_SMALL("", ".file_bytes < 4096", "true");
}

Test(trim, observations_stay_with_their_frames_however_late_they_come) {
    Capture_Open("whole.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateBuffer, {2}, {.size = 16});
    for (uint32_t frame = 1; frame <= 3; frame++) {
        PUT(WriteBuffer, {2}, 0, Noise(16, frame));
        PUT(Readback, {1}, RP_ARRAY(RpReadbackRegion, {{{2}}, RP_FORMAT_RGBA8_UNORM, 4, 1}), frame);
    }
    for (uint32_t frame = 1; frame <= 3; frame++) {
        PUT(Observation, frame, 0, Noise(16, frame == 3 ? 0 : frame));
    }
    Capture_Close();
    Trim_Check("2");
    Shell_Expect(0, "reprise replay small.reprise --verify");
    Trim_Check("3");
    Shell_Expect(1, "reprise replay small.reprise --verify");
}

Test(trim, refusals_leave_no_file) {
    Stage_Write();
    ASSERT_CONTAINS(Shell_Expect(2, "reprise trim stage.reprise --frames 1,3 -o out").err,
                    "one range");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise trim stage.reprise --frames 9 -o out").err,
                    "no frame 9");
    Shell_Expect(2, "reprise trim stage.reprise --frames 2 -o stage.reprise");
    Shell_Expect(0, "test ! -e out");
}

Test(trim, ranges_agree_with_a_bitmap) {
    Random random = {7};
    for (uint32_t round = 0; round < 200; round++) {
        Ranges sets[2] = {{0}};
        uint64_t bits[2] = {0};
        for (uint32_t i = 0; i < 12; i++) {
            const uint64_t begin = Random_Below(&random, 54);
            const Range range = {begin, begin + 1 + Random_Below(&random, 9)};
            const uint64_t mask = (1ULL << range.end) - (1ULL << range.begin);
            cr_assert_eq(Ranges_Overlap(&sets[1], range), (bits[1] & mask) != 0);
            cr_assert(i % 2 ? Ranges_AddExcept(&sets[1], range, &sets[0])
                            : Ranges_Add(&sets[0], range));
            bits[i % 2] |= i % 2 ? mask & ~bits[0] : mask;
        }
        uint64_t found = 0;
        for (size_t i = 0; i < sets[1].count; i++) {
            cr_assert(i == 0 || sets[1].items[i - 1].end < sets[1].items[i].begin);
            found |= (1ULL << sets[1].items[i].end) - (1ULL << sets[1].items[i].begin);
        }
        cr_assert_eq(found, bits[1]);
        ARRAY_FREE(&sets[0]);
        ARRAY_FREE(&sets[1]);
    }
}
