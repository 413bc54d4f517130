// Traces the commands that run no shader: uploads, copies, clears and the two ends of a pass.
// What they write follows from their fields, so they need no watching.
#include "diff/trace/tracer.h"

#include "diff/trace/contents.h"
#include "replay/texture/transfer.h"

#include <stdio.h>

static bool Regions_Cut(Regions *regions, const Access *access, RegionCut cut, History *history) {
    regions->count = 0;
    history->failed |= !Regions_Add(regions, access, cut);
    return regions->count > 0;
}

// ---- Copies carry their source's marks along, on each side by itself.

static bool Command_IsCopy(const RpCommand *command) {
    return command->opcode == RP_OP_COPY_BUFFER || command->opcode == RP_OP_COPY_TEXTURE ||
           command->opcode == RP_OP_COPY_BUFFER_TO_TEXTURE ||
           command->opcode == RP_OP_COPY_TEXTURE_TO_BUFFER;
}

// Lists the rows in a buffer that match each slice of a texture.
static bool Regions_CutLike(Regions *rows, const Regions *slices, const Access *buffer,
                            const Access *texture, const RpCommand *command) {
    RpBufferTextureCopy copy =
        command->opcode == RP_OP_COPY_BUFFER_TO_TEXTURE
            ? COMMAND_AS(CopyBufferToTexture, command)->regions[texture->slot]
            : COMMAND_AS(CopyTextureToBuffer, command)->regions[texture->slot];
    uint64_t span;
    bool ok = Transfer_ResolveBufferCopy(&((const TextureObject *)texture->resource)->texture,
                                         &copy, &span, NULL);
    rows->count = 0;
    for (size_t i = 0; ok && i < slices->count; i++) {
        Region region = slices->items[i];
        region.resource = buffer->resource;
        region.offset = copy.offset + i * copy.slice_pitch;
        region.pitch = copy.row_pitch;
        ok = ARRAY_PUSH(rows, region);
    }
    return ok;
}

static void Tracer_FollowCopy(Tracer *tracer, const Player *player, const Access *from,
                              const Access *to) {
    History *history = &tracer->duet->history;
    Regions *sources = &tracer->regions[0];
    Regions *targets = &tracer->regions[1];
    const RpCommand *command = player->step->command;
    if (!Regions_Cut(sources, from, CUT_SLICES, history) ||
        !Regions_Cut(targets, to, CUT_SLICES, history) ||
        (command->opcode == RP_OP_COPY_BUFFER_TO_TEXTURE &&
         !Regions_CutLike(sources, targets, from, to, command)) ||
        (command->opcode == RP_OP_COPY_TEXTURE_TO_BUFFER &&
         !Regions_CutLike(targets, sources, to, from, command))) {
        return;
    }
    for (size_t i = 0; i < MIN(sources->count, targets->count); i++) {
        if (Region_HasShapeOf(&targets->items[i], &sources->items[i])) {
            History_Copy(history, &targets->items[i], &sources->items[i], Site_Of(player->step));
        }
    }
}

static void Tracer_FollowCopies(Tracer *tracer, const Player *player) {
    for (size_t i = 1; i < player->accesses.count; i++) {
        const Access *from = &player->accesses.items[i - 1];
        const Access *to = &player->accesses.items[i];
        if (from->role == ROLE_COPY_SOURCE && to->role == ROLE_COPY_DEST) {
            Tracer_FollowCopy(tracer, player, from, to);
        }
    }
}

// ---- Other commands put a mark of their own on what they write.

// What the command may or may not write is only a doubt.
static void Tracer_Mark(Tracer *tracer, const Access *access, Mark fields) {
    History *history = &tracer->duet->history;
    fields.tick = history->tick;
    Mark *mark = Mark_Create(fields);
    history->failed |= !mark;
    if (mark && Regions_Cut(&tracer->regions[0], access, CUT_BOXED, history)) {
        for (size_t i = 0; i < tracer->regions[0].count; i++) {
            (access->writes ? History_Replace : History_Doubt)(history,
                                                               &tracer->regions[0].items[i], mark);
        }
    }
    Mark_Release(mark);
}

static bool Player_ResolvesTimestamps(const Player *player) {
    const RpCommand *command = player->step->command;
    const Entry *pool =
        command->opcode == RP_OP_RESOLVE_QUERIES
            ? Catalog_Find(&player->catalog, COMMAND_AS(ResolveQueries, command)->pool.id)
            : NULL;
    return pool && pool->kind == OBJECT_QUERY_POOL &&
           COMMAND_AS(CreateQueryPool, pool->creation)->desc.type == RP_QUERY_TIMESTAMP;
}

// `cause` may be NULL. So may `upload`, which is what a blit or a resolve has read.
static void Tracer_MarkWrites(Tracer *tracer, Side side, Cause *cause, const Input *upload) {
    const Player *player = &tracer->duet->players[side];
    Mark fields = {.writer = Site_Of(player->step),
                   .cause = cause,
                   .timestamps = Player_ResolvesTimestamps(player)};
    tracer->duet->history.has_timestamps |= fields.timestamps;
    if (upload) {
        fields.copier =
            upload->copied_by[side].command != 0 ? upload->copied_by[side] : fields.writer;
        fields.writer = upload->set_by[side];
    }
    for (size_t i = 0; i < player->accesses.count; i++) {
        if (player->accesses.items[i].writes) {
            Tracer_Mark(tracer, &player->accesses.items[i], fields);
        }
    }
}

static Cause *Tracer_ConcludeFor(Tracer *tracer, const Beat *beat, Side side,
                                 const Access *access) {
    Cause *cause =
        Tracer_Conclude(tracer, beat, Duet_NameResource(tracer->duet, side, access->resource).text);
    tracer->duet->history.failed |= !cause;
    return cause;
}

static const Access *Player_FirstWrite(const Player *player) {
    for (size_t i = 0; i < player->accesses.count; i++) {
        if (player->accesses.items[i].writes) {
            return &player->accesses.items[i];
        }
    }
    return NULL;
}

// Whether what the command writes is to be put down to a cause. Uploads, and copies out of buffers,
// are judged by the bytes that arrive, whichever way each capture brings them.
static bool Tracer_SuspectsTransfer(Tracer *tracer, const Beat *beat) {
    const Step *step = Duet_Step(tracer->duet);
    Suspects *suspects = &tracer->suspects;
    if (!tracer->active || Site_IsUpload(Site_Of(step)) ||
        step->command->opcode == RP_OP_COPY_BUFFER) {
        return false;
    }
    if (!Duet_IsPaired(tracer->duet)) {
        return step->command->opcode != RP_OP_COPY_BUFFER_TO_TEXTURE;
    }
    if (beat->change == CHANGE_MODIFIED) {
        Suspects_FindFields(suspects, NULL);
    }
    if (suspects->count == 0 && !Command_IsCopy(step->command)) {
        Suspects_FindContents(suspects);
    }
    bool suspected = false;
    for (uint32_t i = 0; i < suspects->count; i++) {
        suspected |= suspects->items[i].source || suspects->items[i].input.kind != INPUT_TEXEL;
    }
    return suspected;
}

static void Tracer_NoteTransfer(Tracer *tracer, const Beat *beat) {
    const Player *players = tracer->duet->players;
    const Side writer = Player_FirstWrite(&players[SIDE_A]) ? SIDE_A : SIDE_B;
    const Access *written = Player_FirstWrite(&players[writer]);
    if (!written) {
        return;
    }
    Cause *cause = Tracer_SuspectsTransfer(tracer, beat)
                       ? Tracer_ConcludeFor(tracer, beat, writer, written)
                       : NULL;
    const Input *upload =
        !cause && tracer->suspects.count > 0 ? &tracer->suspects.items[0].input : NULL;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        if (players[side].step && !cause && Command_IsCopy(players[side].step->command)) {
            Tracer_FollowCopies(tracer, &players[side]);
        } else if (players[side].step) {
            Tracer_MarkWrites(tracer, side, cause, upload);
        }
    }
    Cause_Release(cause);
}

// ---- Passes

// Each attachment answers only to its own fields.
static void Tracer_NoteLoads(Tracer *tracer, const Beat *beat, Side side) {
    const Player *player = &tracer->duet->players[side];
    for (size_t i = 0; i < player->accesses.count; i++) {
        const Access *access = &player->accesses.items[i];
        if (tracer->active && beat->change == CHANGE_MODIFIED) {
            char prefix[32];
            snprintf(prefix, sizeof prefix, "colors[%u]", access->slot);
            Suspects_FindFields(&tracer->suspects, access->role == ROLE_COLOR_TARGET ? prefix
                                                   : access->role == ROLE_DEPTH_TARGET
                                                       ? "depth."
                                                       : "stencil.");
        }
        const bool suspected = tracer->suspects.count > 0 ||
                               (tracer->active && !Duet_IsPaired(tracer->duet) && access->writes);
        Cause *cause = suspected ? Tracer_ConcludeFor(tracer, beat, side, access) : NULL;
        if (access->writes || cause) {
            Tracer_Mark(tracer, access, (Mark){.writer = Site_Of(player->step), .cause = cause});
        }
        Cause_Release(cause);
        Suspects_Clear(&tracer->suspects);
    }
}

// Lays the causes in a ledger of a depth or stencil target over the same pixels of a colour target.
static void History_SpreadCauses(History *history, const Ledger *ledger, const Region *tested,
                                 const Region *color) {
    const uint64_t start = Region_Address(tested, 0);
    const uint64_t end = start + Region_Size(tested);
    const uint64_t base = Region_Address(color, 0);
    history->scratch.count = 0;
    for (uint64_t at = start, until; at < end; at = until) {
        const Stretch found = Ledger_At(ledger, at);
        until = MIN(found.end, end);
        if (found.mark && found.mark->cause) {
            history->failed |= !Stretches_Add(
                &history->scratch,
                (Stretch){base + (at - start) / tested->unit * color->unit,
                          base + (until - start) / tested->unit * color->unit, found.mark});
        }
    }
    if (history->scratch.count > 0) {
        History_PaintDoubts(history, color);
    }
}

// Draws with equal inputs are not watched, yet a depth or stencil that differs makes them differ.
static void Tracer_NoteTests(Tracer *tracer, const Player *player) {
    History *history = &tracer->duet->history;
    const Access *attachments = player->attachments.items;
    for (size_t t = 0; t < player->attachments.count; t++) {
        for (size_t c = 0;
             c < player->attachments.count && attachments[t].role != ROLE_COLOR_TARGET; c++) {
            if (attachments[c].role != ROLE_COLOR_TARGET ||
                !Regions_Cut(&tracer->regions[0], &attachments[t], CUT_WHOLE, history) ||
                !Regions_Cut(&tracer->regions[1], &attachments[c], CUT_WHOLE, history)) {
                continue;
            }
            Region tested = tracer->regions[0].items[0];
            const Region *color = tracer->regions[1].items;
            tested.rows = MIN(tested.rows, color->rows);
            const Record *record = History_Record(history, &tested);
            if (tested.width == color->width && Region_IsTight(&tested) && Region_IsTight(color)) {
                History_SpreadCauses(history, &record->doubts, &tested, color);
                History_SpreadCauses(history, &record->writers, &tested, color);
            }
        }
    }
}

bool Tracer_RunTransfer(Tracer *tracer, const Beat *beat) {
    Duet *duet = tracer->duet;
    const RpOpcode opcode = Duet_Step(duet)->command->opcode;
    // A resolve's source is whole only once its pass has ended.
    if (opcode == RP_OP_END_RENDER_PASS && !Duet_Run(duet)) {
        return false;
    }
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        if (duet->players[side].step && opcode == RP_OP_BEGIN_RENDER_PASS) {
            Tracer_NoteLoads(tracer, beat, side);
        } else if (duet->players[side].step && opcode == RP_OP_END_RENDER_PASS && tracer->active) {
            Tracer_NoteTests(tracer, &duet->players[side]);
        }
    }
    if (opcode != RP_OP_BEGIN_RENDER_PASS) {
        Tracer_NoteTransfer(tracer, beat);
    }
    return opcode == RP_OP_END_RENDER_PASS || Duet_Run(duet);
}
