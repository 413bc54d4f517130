// Feeds each side's executor, and keeps the history and the catalogs abreast of it.
#include "diff/compare/duet.h"

#include <string.h>

bool Duet_Blame(const Duet *duet, Side side) {
    Bytes path = {0};
    Text_AppendEscaped(&path, duet->players[side].path);
    Error_WritePrefix(duet->error, "%s", Bytes_String(&path));
    Bytes_Free(&path);
    return false;
}

bool Duet_Open(Duet *duet, const char *const paths[SIDE_COUNT]) {
    const ReplayerOptions options = {.executor.limits = duet->options->limits, .steps_only = true};
    duet->pairing.report = duet->report;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        Player *player = &duet->players[side];
        player->path = paths[side];
        player->signer =
            (Signer){Catalog_Keys(&player->catalog), Catalog_Families(&player->catalog)};
        duet->pairing.catalogs[side] = &player->catalog;
        player->source = Replayer_Open(paths[side], &options, duet->error);
        if (!player->source) {
            return false;
        }
    }
    return true;
}

bool Duet_Start(Duet *duet, bool dry) {
    duet->pool = duet->history.pool = Pool_Create(dry ? 1 : duet->options->threads, duet->error);
    if (!duet->pool) {
        return false;
    }
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        Player *player = &duet->players[side];
        const CaptureApi api = Reader_Manifest(Replayer_Reader(player->source))->api;
        const ExecutorOptions options = {
            .pool = duet->pool,
            .isa = duet->options->isa,
            .limits = duet->options->limits,
            .dry = dry,
            .skip_digest = true,
            .states = api == CAPTURE_API_VULKAN ? STATES_IGNORED : STATES_STRICT,
        };
        player->executor = Executor_Create(&options, duet->error);
        if (!player->executor) {
            return false;
        }
    }
    return true;
}

static void Player_FreeRetired(Player *player) {
    while (player->retired.count > 0) {
        Arena_Free(&player->retired.items[--player->retired.count]);
    }
}

void Duet_Close(Duet *duet) {
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        Player *player = &duet->players[side];
        Executor_Destroy(player->executor);
        Replayer_Close(player->source);
        Catalog_Free(&player->catalog);
        for (size_t i = 0; i < COUNT_OF(player->frames); i++) {
            Frame_Free(&player->frames[i]);
        }
        Player_FreeRetired(player);
        ARRAY_FREE(&player->retired);
        ARRAY_FREE(&player->accesses);
        ARRAY_FREE(&player->attachments);
        ARRAY_FREE(&player->touched);
        ARRAY_FREE(&player->destroyed);
    }
    Pool_Destroy(duet->pool);
    Pairing_Free(&duet->pairing);
    History_Free(&duet->history);
    ARRAY_FREE(&duet->regions);
}

bool Duet_ReadAhead(Duet *duet, Side side, uint32_t count) {
    Player *player = &duet->players[side];
    while (player->frame_count < count &&
           (player->frame_count == 0 || !player->frames[player->frame_count - 1].is_tail)) {
        if (!Frame_Read(&player->frames[player->frame_count++], player->source, &player->catalog,
                        &duet->options->limits, duet->error)) {
            return Duet_Blame(duet, side);
        }
    }
    return true;
}

static void Duet_RemoveDestroyed(Duet *duet, Side side) {
    Player *player = &duet->players[side];
    size_t kept = 0;
    for (size_t i = 0; i < player->touched.count; i++) {
        if (!player->touched.items[i]->destroyed) {
            player->touched.items[kept++] = player->touched.items[i];
        }
    }
    player->touched.count = kept;
    for (size_t i = 0; i < player->destroyed.count; i++) {
        Catalog_Remove(&player->catalog, player->destroyed.items[i]);
    }
    player->destroyed.count = 0;
}

bool Duet_DropFrame(Duet *duet, Side side) {
    Player *player = &duet->players[side];
    if (player->destroyed.count > 0) {
        Duet_RemoveDestroyed(duet, side);
    }
    if (player->open_submissions == 0) {
        Player_FreeRetired(player);
    } else if (ARRAY_PUSH(&player->retired, player->frames[0].arena)) {
        player->frames[0].arena = (Arena){0};
    } else {
        return Error_OutOfMemory(duet->error);
    }
    Frame used = player->frames[0];
    Frame_Clear(&used);
    memmove(player->frames, player->frames + 1, --player->frame_count * sizeof used);
    player->frames[player->frame_count] = used;
    player->next_step = 0;
    return true;
}

bool Duet_Prepare(Duet *duet, Side side) {
    Player *player = &duet->players[side];
    player->step = &player->frames[0].steps.items[player->next_step++];
    duet->history.tick++;
    Accesses accesses;
    if (!Executor_Prepare(player->executor, player->step, duet->error) ||
        !Executor_Accesses(player->executor, &accesses, duet->error)) {
        return Duet_Blame(duet, side);
    }
    if (!ARRAY_RESERVE(&player->accesses, accesses.count)) {
        return Error_OutOfMemory(duet->error);
    }
    for (size_t i = 0; i < accesses.count; i++) {
        player->accesses.items[player->accesses.count++] = accesses.items[i];
    }
    return true;
}

const Resource *Player_Resource(const Player *player, const Entry *entry) {
    return entry ? Objects_FindResource(Executor_Objects(player->executor), entry->handle) : NULL;
}

bool Player_Touch(Player *player, Entry *entry) {
    if (!entry || entry->touched || !Entry_IsResource(entry)) {
        return true;
    }
    entry->touched = true;
    return ARRAY_PUSH(&player->touched, entry);
}

typedef struct Toucher {
    Player *player;
    bool failed;
} Toucher;

static void Toucher_Visit(void *context, const Field *field, RpObject *handle) {
    Toucher *toucher = context;
    (void)field;
    toucher->failed |=
        !Player_Touch(toucher->player, Catalog_Find(&toucher->player->catalog, handle->id));
}

static bool Duet_NoteWrites(Duet *duet, Player *player) {
    for (size_t i = 0; i < player->accesses.count; i++) {
        const Access *access = &player->accesses.items[i];
        if (!access->writes) {
            continue;
        }
        Entry *entry = Catalog_Find(&player->catalog, access->resource->object.handle.id);
        duet->regions.count = 0;
        if (!Regions_Add(&duet->regions, access, CUT_WHOLE) || !Player_Touch(player, entry)) {
            return false;
        }
        entry->computed |= access->role != ROLE_HOST_WRITE;
        for (size_t r = 0; r < duet->regions.count; r++) {
            History_NoteWrite(&duet->history, &duet->regions.items[r]);
        }
    }
    return true;
}

// What the step does to the books, before the executor runs it. False when memory runs out.
static bool Duet_NoteBefore(Duet *duet, Player *player) {
    const RpCommand *command = player->step->command;
    switch (command->opcode) {
    case RP_OP_SUBMIT:
        player->open_submissions += player->step->kind == STEP_COMMAND ? 1 : -1U;
        return true;
    case RP_OP_BEGIN_RENDER_PASS:
        History_BeginPass(&duet->history);
        player->attachments.count = 0;
        for (size_t i = 0; i < player->accesses.count; i++) {
            if (!ARRAY_PUSH(&player->attachments, player->accesses.items[i])) {
                return false;
            }
        }
        return Duet_NoteWrites(duet, player);
    case RP_OP_END_RENDER_PASS:
        History_EndPass(&duet->history);
        return Duet_NoteWrites(duet, player);
    case RP_OP_TRANSITION:
    case RP_OP_BARRIER:
    case RP_OP_WAIT_EVENTS: {
        Toucher toucher = {player};
        Command_VisitHandles(command, Toucher_Visit, &toucher);
        return !toucher.failed;
    }
    case RP_OP_DESTROY: {
        Entry *entry = Catalog_Find(&player->catalog, COMMAND_AS(Destroy, command)->object.id);
        const Resource *resource = Player_Resource(player, entry);
        if (resource) {
            History_Remove(&duet->history, resource);
        }
        if (!entry || entry->destroyed) {
            return true;
        }
        entry->destroyed = true;
        return ARRAY_PUSH(&player->destroyed, entry);
    }
    default:
        return Duet_NoteWrites(duet, player);
    }
}

static bool Duet_NoteAfter(Duet *duet, const Player *player) {
    const RpCommand *command = player->step->command;
    if (command->opcode != RP_OP_CREATE_BUFFER && command->opcode != RP_OP_CREATE_TEXTURE) {
        return true;
    }
    return History_Add(&duet->history, Objects_FindResource(Executor_Objects(player->executor),
                                                            Command_Created(command)));
}

bool Duet_Run(Duet *duet) {
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        Player *player = &duet->players[side];
        if (!player->step) {
            continue;
        }
        if (!Duet_NoteBefore(duet, player)) {
            return Error_OutOfMemory(duet->error);
        }
        if (!Executor_Run(player->executor, duet->error)) {
            return Duet_Blame(duet, side);
        }
        player->last_command = player->step->number;
        if (!Duet_NoteAfter(duet, player)) {
            return Error_OutOfMemory(duet->error);
        }
    }
    return true;
}

void Duet_Finish(Duet *duet) {
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        duet->players[side].step = NULL;
        duet->players[side].accesses.count = 0;
    }
}

bool Duet_Flush(Duet *duet) {
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Player *player = &duet->players[side];
        if (player->step && !Executor_Flush(player->executor, duet->error)) {
            Step_Blame(player->step, duet->error);
            return Duet_Blame(duet, side);
        }
    }
    return true;
}

ShortText Duet_NameResource(const Duet *duet, Side side, const Resource *resource) {
    const Entry *entry = Catalog_Find(&duet->players[side].catalog, resource->object.handle.id);
    entry = side == SIDE_B && entry->partner ? entry->partner : entry;
    return entry->name ? Text_Quoted(entry->name) : Entry_Describe(entry);
}
