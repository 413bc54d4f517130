// Workgroups, subgroups, and the promise that threads give the result of running in order.
#include "tests/shader/harness.h"

#include "replay/texture/texture.h"
#include "tests/support/paths.h"

Test(workgroups, every_invocation_runs_once_with_its_own_ids) {
    static const uint32_t sizes[][3] = {{1, 1, 1}, {3, 2, 1}, {1, 32, 1}, {5, 3, 7}};
    for (size_t n = 0; n < COUNT_OF(sizes); n++) {
        const uint32_t *size = sizes[n];
        const RpBytes code = Compute(GLSL(
            layout(local_size_x_id = 0, local_size_y_id = 1, local_size_z_id = 2) in;
            void main() {
                uvec3 all = gl_NumWorkGroups * gl_WorkGroupSize, at = gl_GlobalInvocationID, group = gl_WorkGroupID;
                results[(at.z * all.y + at.y) * all.x + at.x] += 1 + gl_LocalInvocationIndex + 1000 * (group.x + 100 * group.y + 1000 * group.z);
            }));
        const uint32_t width = 13 * size[0];
        const uint32_t height = 3 * size[1];
        const uint32_t count = width * height * 2 * size[2];
        const uint32_t *results =
            Job_Run(&(Job){code,
                           {13, 3, 2},
                           .output_size = count * 4,
                           (RpSpecialization[]){{0, size[0]}, {1, size[1]}, {2, size[2]}},
                           3});
        for (uint32_t i = 0; i < count; i++) {
            const uint32_t x = i % width;
            const uint32_t y = i / width % height;
            const uint32_t z = i / width / height;
            const uint32_t index = (z % size[2] * size[1] + y % size[1]) * size[0] + x % size[0];
            cr_assert_eq(results[i],
                         1 + index +
                             1000 * (x / size[0] + 100 * (y / size[1]) + 1000 * (z / size[2])));
        }
    }
}

Test(workgroups, barriers_order_shared_memory_that_starts_as_zero) {
    for (uint32_t size = 8; size <= 512; size *= 8) {
        const RpBytes code = Compute(GLSL(
            layout(local_size_x_id = 0) in;
            shared uint sums[gl_WorkGroupSize.x];
            void main() {
                uint own = gl_LocalInvocationIndex;
                sums[own] += id;
                for (uint step = words[0]; step > 0; step /= 2) {
                    barrier();
                    if (own < step) { sums[own] += sums[own + step]; }
                }
                barrier();
                if (own == gl_WorkGroupSize.x - 1) { results[gl_WorkGroupID.x] = sums[0]; }
            }));
        const uint32_t *results = Job_Run(
            &(Job){code, {50}, &(uint32_t){size / 2}, 4, 200, &(RpSpecialization){0, size}, 1});
        for (uint32_t group = 0; group < 50; group++) {
            cr_assert_eq(results[group], group * size * size + size * (size - 1) / 2);
        }
    }
}

Test(workgroups, cannot_reach_the_shared_memory_of_a_neighbour) {
    const RpBytes code = Compute(GLSL(
        layout(local_size_x = 8) in;
        shared uint cells[8];
        void main() {
            uint own = gl_LocalInvocationIndex;
            cells[own] = id;
            cells[own + 8] = 1000;
            cells[own - 8] = 2000;
            barrier();
            results[id] = cells[own] + cells[own + 8] + cells[own - 8];
        }));
    const uint32_t *results = Job_Run(&(Job){code, {20}, &(uint32_t){0}, 4, 160 * 4});
    for (uint32_t id = 0; id < 160; id++) {
        cr_assert_eq(results[id], id);
    }
}

Test(workgroups, atomics_happen_in_order) {
    const RpBytes code = Compute(GLSL(
        layout(binding = 1) buffer S { uint64_t wide; int lowest; float sum; uint owner; uint next; uint order[]; };
        layout(local_size_x = 96) in;
        shared uint count;
        void main() {
            order[atomicAdd(next, 1)] = id * 1000 + atomicAdd(count, 1);
            atomicAdd(wide, 0x80000000ul);
            atomicMin(lowest, 7 - int(id));
            atomicAdd(sum, 0.5);
            atomicCompSwap(owner, 0, id);
        }));
    enum { COUNT = 96 * 100 };
    const uint32_t *results = Job_Run(&(Job){code, {100}, .output_size = 24 + COUNT * 4});
    cr_assert_arr_eq(results,
                     ((uint32_t[]){0, COUNT / 2, 8U - COUNT, Bits(COUNT * 0.5F), 1, COUNT}), 24);
    for (uint32_t i = 0; i < COUNT; i++) {
        cr_assert_eq(results[6 + i], i * 1000 + i % 96);
    }
}

enum { MANY_GROUPS = 4000 };

Test(workgroups, the_last_writer_wins_a_race) {
    const uint32_t *results =
        Job_Run(&(Job){Kernel("results[id % 100] = id;"), {MANY_GROUPS}, .output_size = 400});
    for (uint32_t i = 0; i < 100; i++) {
        cr_assert_eq(results[i], MANY_GROUPS * 64 - 100 + i);
    }
}

Test(workgroups, a_reader_sees_the_workgroups_before_it) {
    const RpBytes code = Kernel("results[id + 64] = results[id] + 1;");
    const uint32_t *results =
        Job_Run(&(Job){code, {MANY_GROUPS}, .output_size = (MANY_GROUPS + 1) * 256});
    for (uint32_t i = 0; i <= MANY_GROUPS; i++) {
        cr_assert_eq(results[i * 64 + i % 64], i);
    }
}

Test(workgroups, racing_and_atomic_texels_end_as_in_order) {
    static const char *const bodies[] = {
        "imageStore(image, at, uvec4(id))",
        "imageAtomicExchange(image, at, id)",
    };
    static uint32_t texels[100 + TEXTURE_SLACK_BYTES];
    Texture texture;
    TextureView view;
    cr_assert(Texture_Init(
        &texture, &(RpTextureDesc){.width = 10, .height = 10, .format = RP_FORMAT_R32_UINT}, 0,
        NULL));
    texture.data = (uint8_t *)texels;
    cr_assert(TextureView_Init(&view, &texture, &(RpTextureView){0}, NULL));
    for (size_t n = 0; n < COUNT_OF(bodies); n++) {
        memset(texels, 0, sizeof texels);
        const RpBytes code = Compute(Test_Format(
            "layout(binding = 2, r32ui) uniform uimage2D image; layout(local_size_x = 64) in;"
            "void main() { ivec2 at = ivec2(id, id / 10) %% imageSize(image); %s; }",
            bodies[n]));
        Job_Run(&(Job){code,
                       {MANY_GROUPS},
                       .output_size = 4,
                       .others = &(BoundArray){&(BoundResource){.view = &view}, 1}});
        for (uint32_t i = 0; i < 100; i++) {
            cr_assert_eq(texels[i], MANY_GROUPS * 64 - 100 + i);
        }
    }
}

// Lanes 1, 2, 4, 5 and 7 of the second subgroup run, with values 10 times their number.
Test(subgroups, see_only_the_lanes_that_run) {
    static const struct {
        const char *expression;
        uint32_t expected[5];
    } cases[] = {
        {"subgroupElect()", {1, 0, 0, 0, 0}},
        {"subgroupBallot(v > 20).x", {0xB0, 0xB0, 0xB0, 0xB0, 0xB0}},
        {"uint(subgroupAll(v > 0)) + 2 * uint(subgroupAny(v == 30)) + 4 * uint(subgroupAllEqual(v "
         "/ 100))",
         {5, 5, 5, 5, 5}},
        {"subgroupBroadcastFirst(v) + subgroupBroadcast(v, 7)", {80, 80, 80, 80, 80}},
        {"subgroupAdd(v)", {190, 190, 190, 190, 190}},
        {"subgroupInclusiveAdd(float(v))", {10, 30, 70, 120, 190}},
        {"subgroupExclusiveMul(double(v))", {1, 10, 200, 8000, 400000}},
        {"subgroupMin(int16_t(v) - 30s) + 100", {80, 80, 80, 80, 80}},
        {"subgroupClusteredMax(v, 4)", {20, 20, 70, 70, 70}},
        {"subgroupInclusiveXor(v > 10)", {0, 1, 0, 1, 0}},
        {"subgroupShuffleXor(v, 3)", {20, 10, 70, 0, 40}},
        {"subgroupShuffleUp(v, 1) + subgroupShuffleDown(v, 2)", {0, 50, 0, 110, 0}},
        {"subgroupQuadSwapHorizontal(v) + subgroupQuadBroadcast(v, 1)", {10, 10, 100, 90, 50}},
        {"subgroupBallotExclusiveBitCount(subgroupBallot(true))", {0, 1, 2, 3, 4}},
        {"subgroupBallotFindMSB(gl_SubgroupLtMask) + 10 * subgroupBallotFindLSB(gl_SubgroupGeMask)",
         {10, 21, 43, 54, 76}},
        {"uint(subgroupInverseBallot(uvec4(0x24))) + gl_SubgroupID * 10 + gl_NumSubgroups * 100",
         {310, 311, 310, 311, 310}},
    };
    static const uint32_t lanes[] = {1, 2, 4, 5, 7};
    const char *body = "";
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        body = Test_Format("%s results[%zu + lane] = uint(%s);", body, 8 * n, cases[n].expression);
    }
    const RpBytes code =
        Compute(Test_Format("#extension GL_EXT_shader_subgroup_extended_types_int16 : require\n"
                            "layout(local_size_x = 20) in; void main() { uint lane = "
                            "gl_SubgroupInvocationID, v = lane * 10;"
                            "if (id / 8 == 1 && lane %% 3 != 0) { %s } }",
                            body));
    const uint32_t *results = Job_Run(&(Job){code, {3}, .output_size = COUNT_OF(cases) * 32});
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        for (size_t i = 0; i < COUNT_OF(lanes); i++) {
            cr_expect_eq(results[8 * n + lanes[i]], cases[n].expected[i], "%s is %u in lane %u",
                         cases[n].expression, results[8 * n + lanes[i]], lanes[i]);
        }
    }
}

Test(subgroups, have_the_size_that_the_pipeline_asks_for) {
    const RpBytes code = Kernel(
        "results[id] = subgroupAdd(1u) + 100 * subgroupBallotBitCount(subgroupBallot(true));");
    for (uint32_t size = 1; size <= 64; size *= 2) {
        const uint32_t *results = Job_Run(&(Job){code, .output_size = 256, .subgroup_size = size});
        cr_assert_eq(results[63], 101 * size);
    }
}
