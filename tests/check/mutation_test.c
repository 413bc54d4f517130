// Seeded faults: in the sample scene's barriers, and in random streams of transfers.
#include "format/files/output.h"
#include "format/schema/codec.h"
#include "format/schema/walk.h"
#include "tests/check/verdicts.h"
#include "tests/replay/script.h"
#include "tests/vulkan/captured.h"

TestSuite(mutation, .timeout = 300);

typedef enum Damage { DAMAGE_DELETE, DAMAGE_SOURCE, DAMAGE_DESTINATION, DAMAGE_COUNT } Damage;

typedef struct Mutation {
    Damage damage;
    uint32_t target; // counts the barriers that this damage breaks
    uint32_t seen;
} Mutation;

static bool Command_AsBarrier(const RpCommand *command, RpBarrier *barrier) {
    if (command->opcode == RP_OP_BARRIER) {
        *barrier = COMMAND_AS(Barrier, command)->barriers[0];
    } else if (command->opcode == RP_OP_TRANSITION) {
        const RpCmdTransition *given = COMMAND_AS(Transition, command);
        *barrier = (RpBarrier){.texture = given->texture,
                               .subresources = given->subresources,
                               .before = given->before,
                               .after = given->after,
                               .range.buffer = given->buffer};
        State_Scope(given->before, &barrier->src_stages, &barrier->src_access);
        State_Scope(given->after, &barrier->dst_stages, &barrier->dst_access);
    }
    return command->opcode == RP_OP_BARRIER || command->opcode == RP_OP_TRANSITION;
}

// Known from how the scene is written: a frame reads what it has rendered or computed, and a
// texture is used in each state that it is moved to.
static bool Damage_Breaks(Damage damage, const RpBarrier *barrier) {
    const bool follows_write = barrier->before == RP_STATE_RENDER_TARGET ||
                               barrier->before == RP_STATE_DEPTH_WRITE ||
                               barrier->src_access == RP_ACCESS_STORAGE_WRITE;
    const bool moves = barrier->before != barrier->after;
    switch (damage) {
    case DAMAGE_DELETE:
        return follows_write || moves;
    case DAMAGE_SOURCE:
        return follows_write;
    default:
        return follows_write && barrier->after != RP_STATE_PRESENT;
    }
}

static void Mutation_Encode(Mutation *mutation, const RpCommand *command, Bytes *out) {
    RpBarrier barrier;
    const RpCmdBarrier weakened = {RP_HEADER(Barrier), &barrier, 1};
    if (Command_AsBarrier(command, &barrier) && Damage_Breaks(mutation->damage, &barrier) &&
        mutation->seen++ == mutation->target) {
        *(mutation->damage == DAMAGE_SOURCE ? &barrier.src_access : &barrier.dst_access) = 0;
        command = mutation->damage == DAMAGE_DELETE ? NULL : &weakened.header;
    }
    RpError error;
    cr_assert(!command || Command_Encode(command, out, NULL, &error));
}

static void Mutation_Save(Mutation *mutation, const CommandLog *log, const char *name) {
    CommandLog changed = {0};
    for (size_t i = 0; i < log->commands.count; i++) {
        const RpCommand *command = log->commands.items[i];
        if (command->opcode != RP_OP_CREATE_COMMAND_LIST) {
            CommandLog_Add(&changed, command);
            continue;
        }
        RpCmdCreateCommandList create = *COMMAND_AS(CreateCommandList, command);
        Bytes encoded = {0};
        for (RpBytes input = create.commands; input.size > 0;) {
            RpError error;
            cr_assert(Command_Decode(&input, &changed.arena, NULL, &command, &error));
            Mutation_Encode(mutation, command, &encoded);
        }
        create.commands = Bytes_View(&encoded);
        CommandLog_Add(&changed, &create.header);
        Bytes_Free(&encoded);
    }
    CommandLog_Save(&changed, name, NULL);
    CommandLog_Free(&changed);
}

Test(mutation, a_broken_barrier_of_the_scene_is_found_and_fixed) {
    enum { SEED = 7, ROUNDS = 6 };
    Shell_Expect(0, "printf 'AVAILABLE 0.1\\nAVAILABLE 0.1\\n' | "
                    "scene --drawing-size 32 18 --capture scene.reprise");
    Check sound = Verdict_Of("scene.reprise");
    cr_assert_str_empty(Findings_Text(&sound.findings));
    CommandLog log = Capture_Load("scene.reprise");
    Random random = {SEED};
    for (Damage damage = 0; damage < DAMAGE_COUNT; damage++) {
        Mutation census = {damage, UINT32_MAX};
        Mutation_Save(&census, &log, "census.reprise");
        cr_assert_geq(census.seen, ROUNDS);
        for (int round = 0; round < ROUNDS; round++) {
            Mutation mutation = {damage, Random_Below(&random, census.seen)};
            const char *name = Test_Format("damage%d-%u.reprise", damage, mutation.target);
            Mutation_Save(&mutation, &log, name);
            cr_assert_str_not_empty(Verdict_Expect(name, NULL, ""), "%s is missed", name);
            Check fixed = Verdict_Of("fixed.reprise");
            cr_assert_eq(fixed.digest, sound.digest, "%s", name);
            Verdict_Free(&fixed);
            Output_AllowReplacing(Path_InScratch("fixed.reprise"));
        }
    }
    Verdict_Free(&sound);
    CommandLog_Free(&log);
}

// ---- Random streams

enum { OTHER_QUEUE = FREE_ID, FENCE, TEXTURE, FIRST_LIST, MIPS = 3, LAYERS = 2, PIECE = 256 };

static const RpCommand *Random_Command(Random *random, Arena *arena) {
    static const RpState states[] = {RP_STATE_GENERAL, RP_STATE_COPY_SOURCE, RP_STATE_COPY_DEST};
    const uint64_t offset = (uint64_t)PIECE / 2 * Random_Below(random, 4);
    const RpSubresources some = {0, Random_Below(random, MIPS), Random_Below(random, 2),
                                 Random_Below(random, LAYERS), Random_Below(random, 2)};
    const RpBufferTextureCopy copy = {offset, .region = {.mip = some.mip, .layer = some.layer}};
    RpBarrier barrier = {1U << Random_Below(random, 23), 1U << (12 + Random_Below(random, 2)),
                         (RpStageFlags)RP_STAGE_COPY << Random_Below(random, 4),
                         RP_ACCESS_ANY_READ};
    const RpBarrier moving = {barrier.src_stages,
                              barrier.src_access,
                              barrier.dst_stages,
                              barrier.dst_access,
                              {TEXTURE},
                              some,
                              states[Random_Below(random, 3)],
                              states[Random_Below(random, 3)]};
    barrier.range.buffer.id = Random_Below(random, 2) * BUFFER;
    const RpCommand *const commands[] = {
        RP_CMD(FillBuffer, {{BUFFER}, offset, PIECE}, (uint32_t)Random_Next(random)),
        RP_CMD(ClearColor, {TEXTURE}, {{Random_Unit(random)}}, some),
        RP_CMD(CopyBufferToTexture, {BUFFER}, {TEXTURE}, &copy, 1),
        RP_CMD(CopyTextureToBuffer, {TEXTURE}, {BUFFER}, &copy, 1),
        RP_CMD(Barrier, &barrier, 1),
        RP_CMD(Barrier, &moving, 1),
    };
    return Command_Clone(commands[Random_Below(random, COUNT_OF(commands))], arena);
}

static void Random_WriteStream(Random *random, const char *name) {
    enum { LISTS = 3, LENGTH = 5, SUBMISSIONS = 8 };
    static const uint8_t zeros[BUFFER_BYTES];
    Arena arena = {0};
    Script_Begin(name, CAPTURE_API_VULKAN);
    Script_Add(RP_CMD(CreateQueue, {OTHER_QUEUE}));
    Script_Add(RP_CMD(CreateFence, {FENCE}));
    Script_Add(
        RP_CMD(CreateTexture, {TEXTURE},
               {.format = RP_FORMAT_RGBA8_UNORM, 4, 4, 1, MIPS, LAYERS, .state = RP_STATE_HOST}));
    Script_Add(RP_CMD(WriteBuffer, {BUFFER}, 0, {zeros, sizeof zeros}));
    for (uint32_t list = FIRST_LIST; list < FIRST_LIST + LISTS; list++) {
        const RpCommand *commands[LENGTH + 1] = {0};
        const RpCmdExecuteBundle bundle = {RP_HEADER(ExecuteBundle), {list - 1}};
        for (size_t i = 0; i < LENGTH; i++) {
            const bool nests = list > FIRST_LIST && Random_Below(random, 8) == 0;
            commands[i] = nests ? &bundle.header : Random_Command(random, &arena);
        }
        Script_Add(RP_CMD(CreateCommandList, {list}, .commands = Commands_Encode(commands)));
    }
    for (uint32_t i = 1; i <= SUBMISSIONS; i++) {
        const RpFencePoint wait = {
            {FENCE}, Random_Below(random, i), 1U << Random_Below(random, 23)};
        Script_Add(SUBMIT_LIST(Random_Below(random, 3) == 0 ? OTHER_QUEUE : QUEUE,
                               FIRST_LIST + Random_Below(random, LISTS), &wait, 1,
                               &(RpFencePoint){{FENCE}, i}, 1));
        if (Random_Below(random, 4) == 0) {
            Script_Add(RP_CMD(WriteBuffer, {BUFFER}, PIECE, {zeros, PIECE}));
        }
    }
    Script_End();
    Arena_Free(&arena);
}

Test(mutation, one_fix_cleans_any_stream_of_transfers) {
    for (uint64_t seed = 1; seed <= 300; seed++) {
        const char *name = Test_Format("seed%u.reprise", (unsigned)seed);
        Random_WriteStream(&(Random){seed}, name);
        cr_assert_str_not_empty(Verdict_Expect(name, NULL, ""));
    }
}
