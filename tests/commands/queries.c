// Queries, and their resolves.
#include "tests/api/rig/canvas.h"

static RpQueryPool Pool_OfQueries(RpQueryType type, uint32_t count, RpStatisticFlags statistics) {
    return RpDevice_CreateQueryPool(device, &(RpQueryPoolDesc){NULL, type, count, statistics});
}

DEVICE_TEST(queries, occlusion_counts_the_samples_that_pass) {
    const RpQueryPool pool = Pool_OfQueries(RP_QUERY_OCCLUSION, 2, 0);
    const RpPipeline pipeline = Pipeline_Patch(
        (RpPipelineDesc){.depth = {.test = true, .write = true, .compare = RP_COMPARE_LESS}});
    RpRecorder *recorder =
        Canvas_Begin(Canvas_Blank(), Canvas_Create((RpTextureDesc){.format = RP_FORMAT_D32_FLOAT}));
    RP_RECORD(recorder, BeginQuery, .pool = pool, .query = 0);
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 0, 3, 2, 'R', 0.25F));
    RP_RECORD(recorder, EndQuery, .pool = pool, .query = 0);
    Canvas_DrawPatch(recorder, pipeline, PATCH(3, 3, 1, 1, 'R', 0.25F));
    RP_RECORD(recorder, BeginQuery, .pool = pool, .query = 1);
    Canvas_DrawPatch(recorder, pipeline, FULL('G', 0.5F));
    RP_RECORD(recorder, EndQuery, .pool = pool, .query = 1);
    Canvas_End(recorder);
    const RpBuffer results = Buffer_Zeroed(16);
    RUN(ResolveQueries, .pool = pool, .count = 2, .buffer = results);
    ASSERT_BUFFER(results, WORDS(6, 0, 9, 0));
}

DEVICE_TEST(queries, timestamps_grow_in_the_order_of_execution) {
    const RpQueryPool pool = Pool_OfQueries(RP_QUERY_TIMESTAMP, 3, 0);
    const RpBuffer results = Buffer_Zeroed(24);
    RUN(WriteTimestamp, .pool = pool, .query = 2);
    RUN(WriteTimestamp, .pool = pool, .query = 0);
    RUN(WriteTimestamp, .pool = pool, .query = 1);
    RUN(ResolveQueries, .pool = pool, .count = 3, .buffer = results);
    uint64_t times[3];
    ASSERT_OK(RpDevice_ReadBuffer(device, results, 0, times, sizeof times));
    cr_assert(times[2] < times[0] && times[0] < times[1]);
}

DEVICE_TEST(queries, a_reset_makes_results_unavailable) {
    const RpQueryPool pool = Pool_OfQueries(RP_QUERY_OCCLUSION, 3, 0);
    RpRecorder *recorder = Canvas_Begin(Canvas_Blank(), (RpTexture){0});
    for (uint32_t query = 1; query < 3; query++) {
        RP_RECORD(recorder, BeginQuery, .pool = pool, .query = query);
        Canvas_DrawPatch(recorder, Pipeline_Patch((RpPipelineDesc){0}), FULL('R', 0));
        RP_RECORD(recorder, EndQuery, .pool = pool, .query = query);
    }
    Canvas_End(recorder);
    RUN(ResetQueries, .pool = pool, .first = 2, .count = 1);
    const RpBuffer results = Buffer_With(WORDS(7, 7, 7, 7, 7, 7, 7));
    RpCmdResolveQueries resolve = {
        RP_HEADER(ResolveQueries), pool, 1, 2, results, 4, 12, .narrow = true,
        .availability = true};
    Rig_RunCommand(&resolve.header);
    ASSERT_BUFFER(results, WORDS(7, 16, 1, 7, 7, 0, 7));
    resolve.partial = true;
    Rig_RunCommand(&resolve.header);
    ASSERT_BUFFER(results, WORDS(7, 16, 1, 7, 0, 0, 7));
}

DEVICE_TEST(queries, pipeline_statistics) {
    const RpQueryPool pool =
        Pool_OfQueries(RP_QUERY_STATISTICS, 1,
                       RP_STATISTIC_INPUT_VERTICES | RP_STATISTIC_INPUT_PRIMITIVES |
                           RP_STATISTIC_FRAGMENT_INVOCATIONS | RP_STATISTIC_COMPUTE_INVOCATIONS);
    const RpBuffer results = Buffer_Zeroed(16);
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginQuery, .pool = pool);
    RP_RECORD(recorder, Dispatch, .groups = {3, 1, 1},
              .bind = {Pipeline_Compute("layout(local_size_x = 5) in; void main() {}")});
    const RpAttachment color = {{Canvas_Blank()}};
    RP_RECORD(recorder, BeginRenderPass, .colors = &color, .color_count = 1);
    Canvas_DrawPatch(recorder, Pipeline_Patch((RpPipelineDesc){0}), PATCH(0, 0, 3, 3, 'R', 0));
    RP_RECORD(recorder, EndRenderPass);
    RP_RECORD(recorder, EndQuery, .pool = pool);
    RP_RECORD(recorder, ResolveQueries, .pool = pool, .count = 1, .buffer = results,
              .narrow = true);
    Rig_Run(recorder);
    ASSERT_BUFFER(results, WORDS(6, 2, 9, 15));
}
