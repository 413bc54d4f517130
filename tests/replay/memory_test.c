// Aliasing, the digest, and snapshots.
#include "format/container/builder.h"
#include "format/files/output.h"
#include "replay/replayer/replayer.h"
#include "replay/replayer/snapshot.h"
#include "tests/replay/script.h"

enum { HEAP = FREE_ID, FIRST, SECOND };

static RpError error;

static Replayer *PlayAll(const char *name) {
    Replayer *replayer = Replayer_Open(Path_InScratch(name), &(ReplayerOptions){0}, &error);
    cr_assert_not_null(replayer, "%s", error.message);
    const Step *step;
    do {
        cr_assert(Replayer_Next(replayer, &step, &error), "%s", error.message);
    } while (step);
    return replayer;
}

static uint64_t Digest(const char *name) {
    Replayer *replayer = PlayAll(name);
    const uint64_t digest = Executor_Digest(Replayer_Executor(replayer));
    Replayer_Close(replayer);
    return digest;
}

static const Resource *Find(const Replayer *replayer, uint32_t id) {
    return Objects_FindResource(Executor_Objects(Replayer_Executor(replayer)), (RpObject){id});
}

static void BufferAndLinearTexture(void) {
    Script_Begin("a.reprise", CAPTURE_API_VULKAN);
    Script_Add(RP_CMD(CreateHeap, .id = {HEAP}, .size = 256));
    Script_Add(RP_CMD(CreateBuffer, .id = {FIRST}, .desc.size = 64, .heap = {HEAP}));
    Script_Add(RP_CMD(CreateTexture, .id = {SECOND},
                      .desc = {.format = RP_FORMAT_R8_UNORM, .width = 2, .height = 2},
                      .heap = {HEAP}, .heap_offset = 16, .row_pitch = 8));
    Script_Add(RP_CMD(Destroy, .object = {HEAP}));
    Script_Add(RP_CMD(WriteTexture, .texture = {SECOND}, .data = {"abcd", 4}));
    Script_Add(RP_CMD(Transition, .texture = {SECOND}, .after = RP_STATE_COPY_SOURCE));
    Script_End();
}

Test(memory, resources_that_overlap_alias_and_outlive_their_heap) {
    BufferAndLinearTexture();
    Replayer *replayer = PlayAll("a.reprise");
    cr_assert_arr_eq(Find(replayer, FIRST)->data + 15, "\0ab\0\0\0\0\0\0cd\0", 12);
    Replayer_Close(replayer);
}

Test(memory, private_layouts_alias_only_when_alike) {
    Script_Begin("a.reprise", CAPTURE_API_VULKAN);
    Script_Add(RP_CMD(CreateHeap, .id = {HEAP}, .size = 256));
    static const RpFormat formats[] = {RP_FORMAT_RGBA8_UNORM, RP_FORMAT_R32_UINT,
                                       RP_FORMAT_R8_UINT};
    for (uint32_t i = 0; i < COUNT_OF(formats); i++) {
        Script_Add(RP_CMD(CreateTexture, .id = {FIRST + i},
                          .desc = {.format = formats[i], .width = 1}, .heap = {HEAP}));
    }
    Script_Add(RP_CMD(WriteTexture, .texture = {FIRST}, .data = {"abcd", 4}));
    Script_End();
    Replayer *replayer = PlayAll("a.reprise");
    cr_assert_arr_eq(Find(replayer, SECOND)->data, "abcd", 4);
    cr_assert_eq(Find(replayer, SECOND + 1)->data[0], 0);
    Replayer_Close(replayer);
}

static uint64_t DigestOf(uint8_t first_frame, const char *bytes, bool destroys) {
    Script_Begin("a.reprise", CAPTURE_API_REPRISE);
    Script_Frame(first_frame, 0);
    Script_Frame(7, 0);
    Script_Add(RP_CMD(WriteBuffer, .buffer = {BUFFER}, .offset = 99, .data = {bytes, 1}));
    if (destroys) {
        Script_Add(RP_CMD(Destroy, .object = {BUFFER}));
    }
    Script_End();
    const uint64_t digest = Digest("a.reprise");
    Output_AllowReplacing(Path_InScratch("a.reprise"));
    return digest;
}

Test(digest, covers_earlier_outputs_and_destroyed_resources) {
    const uint64_t digest = DigestOf(1, "a", true);
    cr_assert_eq(DigestOf(1, "a", false), digest);
    cr_assert_neq(DigestOf(2, "a", true), digest);
    cr_assert_neq(DigestOf(1, "b", true), digest);
}

static bool AppendTo(void *builder, const RpCommand *command, RpError *failure) {
    return Builder_Append(builder, command, failure);
}

Test(snapshot, rebuilds_contents_states_and_aliases) {
    BufferAndLinearTexture();
    Replayer *original = PlayAll("a.reprise");
    Builder *builder = Builder_Open(Path_InScratch("b.reprise"), NULL, &error);
    cr_assert(Snapshot_Emit(Replayer_Executor(original), Replayer_Timeline(original),
                            &(SnapshotOptions){builder, AppendTo, .next_frame = 9}, &error) &&
                  Builder_Finish(builder, &error),
              "%s", error.message);
    Replayer *copy = PlayAll("b.reprise");
    cr_assert_eq(Executor_Digest(Replayer_Executor(copy)),
                 Executor_Digest(Replayer_Executor(original)));
    cr_assert_eq(Find(copy, SECOND)->data, Find(copy, FIRST)->data + 16);
    cr_assert_eq(
        TextureObject_State((const TextureObject *)Find(copy, SECOND), RP_ASPECT_COLOR, 0, 0),
        RP_STATE_COPY_SOURCE);
    cr_assert_eq(Reader_Summary(Replayer_Reader(copy))->first_frame, 9);
    Replayer_Close(copy);
    Replayer_Close(original);
}
