// Decides which draws and dispatches to watch, and what to blame for their results.
#include "diff/trace/tracer.h"

#include "diff/trace/contents.h"
#include "diff/trace/trial.h"
#include "format/base/hash.h"

enum {
    FRESH_WATCHES = 2, // of one command with one set of suspects, before it counts as a repeat
    FRESH_BUDGET = 128,
    REPEAT_BUDGET = 8,
    TRIAL_BUDGET = 6,
    WORK_PER_WATCH = 16, // draws and dispatches that add one to each budget
    MOST_TRIALS = 64,
    SAME_HITS_IN_PASS = 4, // draws that show what one set of suspects does; more tell nothing new
    MOST_HITS_IN_PASS = 48,
    MOST_WATCHED_BYTES = 256 << 20,
    MOST_MEMORIES = 1 << 12, // entries of each map, beyond which it starts afresh
    MOST_TOLD_INPUTS = 8,
};

typedef enum Reputation {
    REPUTATION_UNKNOWN,
    REPUTATION_GUILTY,
    REPUTATION_IDLE,
} Reputation;

void Tracer_Start(Tracer *tracer, Duet *duet) {
    static const RpOpcode work[] = {
        RP_OP_DRAW,     RP_OP_DRAW_INDEXED,      RP_OP_DRAW_INDIRECT,
        RP_OP_DISPATCH, RP_OP_DISPATCH_INDIRECT, RP_OP_DRAW_STREAM_OUTPUT};
    uint64_t count = 0;
    for (size_t i = 0; i < COUNT_OF(work); i++) {
        count = Size_Add(count, Player_Summary(&duet->players[SIDE_A])->opcodes[work[i]].count);
    }
    // Watching costs by the size of the targets, which very many small draws do not pay for.
    const uint32_t earned = (uint32_t)MIN(count / WORK_PER_WATCH, (uint64_t)FRESH_BUDGET);
    *tracer = (Tracer){
        .duet = duet,
        .suspects.duet = duet,
        .fresh_budget = FRESH_BUDGET + earned,
        .repeat_budget = REPEAT_BUDGET + earned,
        .trial_budget = MIN(TRIAL_BUDGET + earned, (uint32_t)MOST_TRIALS),
    };
}

void Tracer_Free(Tracer *tracer) {
    Suspects_Free(&tracer->suspects);
    Targets_Free(&tracer->targets);
    ARRAY_FREE(&tracer->regions[0]);
    ARRAY_FREE(&tracer->regions[1]);
    Map_Free(&tracer->watched);
    Map_Free(&tracer->reputation);
    Map_Free(&tracer->pass_hits);
}

static uint64_t Memory_Recall(const Map *map, uint64_t key) {
    const MapEntry *entry = Map_Find(map, key);
    return entry ? entry->number : 0;
}

// Forgetting, when memory runs out too, only costs precision.
static void Memory_Keep(Map *map, uint64_t key, uint64_t number) {
    if (map->count >= MOST_MEMORIES) {
        Map_Clear(map);
    }
    MapEntry *entry = Map_Insert(map, key);
    if (entry) {
        entry->number = number;
    }
}

// ---- Blame

typedef enum Rank {
    RANK_PROVEN,
    RANK_GUILTY_ELSEWHERE,
    RANK_OPEN,
    RANK_IDLE_ELSEWHERE,
    RANK_HARMLESS
} Rank;

// A trial starts with what earlier commands have passed on, as the first cause is the one to name.
static Rank Tracer_Rank(const Tracer *tracer, const Suspect *suspect, bool for_trial) {
    if (suspect->guilty || suspect->input.harmless) {
        return suspect->guilty ? RANK_PROVEN : RANK_HARMLESS;
    }
    const Reputation reputation = (Reputation)Memory_Recall(&tracer->reputation, suspect->kin);
    const bool idle =
        reputation == REPUTATION_IDLE || (suspect->source && Cause_Root(suspect->source)->excused);
    const bool earlier = for_trial && suspect->source && !suspect->doubtful && !idle;
    return reputation == REPUTATION_GUILTY || earlier ? RANK_GUILTY_ELSEWHERE
           : idle                                     ? RANK_IDLE_ELSEWHERE
                                                      : RANK_OPEN;
}

// Of two that are as likely, a difference that began earlier is the first.
static bool Tracer_Prefers(const Tracer *tracer, const Suspect *suspect, const Suspect *other,
                           bool for_trial) {
    const Rank rank = Tracer_Rank(tracer, suspect, for_trial);
    if (rank != Tracer_Rank(tracer, other, for_trial)) {
        return rank < Tracer_Rank(tracer, other, for_trial);
    }
    if (suspect->doubtful != other->doubtful) {
        return other->doubtful;
    }
    return suspect->source &&
           (!other->source || Cause_Root(suspect->source)->tick < Cause_Root(other->source)->tick);
}

// Lists the suspects, the likeliest first.
static void Tracer_Order(Tracer *tracer, bool for_trial, Suspect *ranked[MOST_SUSPECTS]) {
    Suspects *suspects = &tracer->suspects;
    for (uint32_t i = 0; i < suspects->count; i++) {
        uint32_t at = i;
        for (; at > 0 && Tracer_Prefers(tracer, &suspects->items[i], ranked[at - 1], for_trial);
             at--) {
            ranked[at] = ranked[at - 1];
        }
        ranked[at] = &suspects->items[i];
    }
}

Cause *Tracer_Conclude(Tracer *tracer, const Beat *beat, const char *target) {
    const Suspects *suspects = &tracer->suspects;
    Suspect *ranked[MOST_SUSPECTS];
    Tracer_Order(tracer, false, ranked);
    if (suspects->count > 0 && ranked[0]->source) {
        return Cause_Derive(ranked[0]->source, target);
    }
    const Player *players = tracer->duet->players;
    Cause *cause = Cause_Create((const Step *[]){players[SIDE_A].step, players[SIDE_B].step},
                                suspects->count > 0 ? CHANGE_MODIFIED : beat->change);
    if (!cause) {
        return NULL;
    }
    if (beat->change == CHANGE_MOVED) {
        cause->sites[players[SIDE_A].step ? SIDE_B : SIDE_A] = beat->elsewhere;
    }
    cause->tick = tracer->duet->history.tick;
    cause->key = suspects->count > 0 ? ranked[0]->kin : Signature_Identity(beat->signature);
    cause->target = Strings_Copy(&cause->strings, target);
    for (uint32_t i = 0; i < MIN(suspects->count, (uint32_t)MOST_TOLD_INPUTS); i++) {
        if (i == 0 || (!ranked[i]->doubtful &&
                       Tracer_Rank(tracer, ranked[i], false) != RANK_IDLE_ELSEWHERE)) {
            Cause_AddInput(cause, &ranked[i]->input);
        }
    }
    return cause;
}

// ---- Draws and dispatches

static Mark *Tracer_MarkWork(Tracer *tracer, const Beat *beat, const Target *target, bool excused) {
    Duet *duet = tracer->duet;
    const Side side = Target_Side(target);
    Cause *cause = Tracer_Conclude(
        tracer, beat, Duet_NameResource(duet, side, target->regions[side].resource).text);
    if (cause && !cause->root && cause->tick == duet->history.tick) {
        cause->differing = target->owned;
        cause->unit = target->regions[side].format ? "pixel" : "word";
        cause->excused = excused;
    }
    Mark *mark =
        cause ? Mark_Create((Mark){
                    .tick = duet->history.tick, .writer = Site_Of(Duet_Step(duet)), .cause = cause})
              : NULL;
    Cause_Release(cause);
    duet->history.failed |= !mark;
    return mark;
}

static uint64_t Suspects_Key(const Suspects *suspects) {
    uint64_t key = 0;
    for (uint32_t i = 0; i < suspects->count; i++) {
        key = Hash_Combine(key, suspects->items[i].kin);
    }
    return key;
}

static void Tracer_LearnReputations(Tracer *tracer, bool differs) {
    const Suspects *suspects = &tracer->suspects;
    for (uint32_t i = 0; i < suspects->count; i++) {
        const Suspect *suspect = &suspects->items[i];
        if (differs && (suspect->guilty || suspects->count == 1)) {
            Memory_Keep(&tracer->reputation, suspect->kin, REPUTATION_GUILTY);
        } else if ((!differs || suspect->input.harmless) &&
                   Memory_Recall(&tracer->reputation, suspect->kin) == REPUTATION_UNKNOWN) {
            Memory_Keep(&tracer->reputation, suspect->kin, REPUTATION_IDLE);
        }
    }
}

static bool Tracer_Watch(Tracer *tracer, const Beat *beat, uint64_t key) {
    Duet *duet = tracer->duet;
    Targets *targets = &tracer->targets;
    if (!Duet_Flush(duet)) {
        return false;
    }
    // Once a draw has shown which of these suspects matter, the next need not.
    const uint64_t hits = Memory_Recall(&tracer->pass_hits, key);
    const bool may_try = tracer->trial_budget > 0 && hits == 0 && Duet_IsPaired(duet);
    if (may_try) {
        Suspects_FindTests(&tracer->suspects);
    }
    const bool for_trial = may_try && tracer->suspects.count > 1;
    Targets_Remember(targets, duet, for_trial);
    if (!Duet_Run(duet) || !Duet_Flush(duet)) {
        return false;
    }
    const Target *shown = Targets_Examine(targets, duet);
    Mark *mark = NULL;
    if (shown) {
        if (for_trial) {
            Suspect *ranked[MOST_SUSPECTS];
            Tracer_Order(tracer, true, ranked);
            Suspects_Try(&tracer->suspects, ranked, targets, &tracer->trial_budget);
        }
        mark = Tracer_MarkWork(tracer, beat, shown, false);
        Memory_Keep(&tracer->pass_hits, key, hits + 1);
        tracer->hits++;
    }
    Tracer_LearnReputations(tracer, shown != NULL);
    Targets_Paint(targets, &duet->history, mark);
    Mark_Release(mark);
    return true;
}

static bool Tracer_TakeBudget(Tracer *tracer, uint64_t times_watched) {
    uint32_t *budget = times_watched < FRESH_WATCHES && tracer->fresh_budget > 0
                           ? &tracer->fresh_budget
                           : &tracer->repeat_budget;
    if (*budget == 0) {
        return false;
    }
    --*budget;
    return true;
}

static bool Player_ReadsAttachment(const Player *player) {
    bool reads = false;
    for (size_t i = 0; i < player->accesses.count; i++) {
        reads |= player->accesses.items[i].role == ROLE_INPUT_ATTACHMENT;
    }
    return reads;
}

// Equal signatures mean equal settings, as long as the signer has told which pipeline is bound.
static bool Tracer_FindSuspects(Tracer *tracer, const Beat *beat) {
    Duet *duet = tracer->duet;
    const Player *players = duet->players;
    const PipelineObject *a = Executor_Pipeline(players[SIDE_A].executor, NULL);
    const PipelineObject *b = Executor_Pipeline(players[SIDE_B].executor, NULL);
    if (beat->change == CHANGE_MODIFIED) {
        Suspects_FindFields(&tracer->suspects, NULL);
    }
    if (a &&
        (!beat->equal || Catalog_Find(&players[SIDE_A].catalog, a->object.handle.id)->shape !=
                             Catalog_Find(&players[SIDE_B].catalog, b->object.handle.id)->shape)) {
        Suspects_FindPipeline(&tracer->suspects);
        Suspects_FindBindings(&tracer->suspects);
    }
    if (Player_ReadsAttachment(&players[SIDE_A]) && !Duet_Flush(duet)) {
        return false;
    }
    Suspects_FindContents(&tracer->suspects);
    return true;
}

static bool Tracer_RunWork(Tracer *tracer, const Beat *beat) {
    Duet *duet = tracer->duet;
    const bool paired = Duet_IsPaired(duet);
    if (paired && !Tracer_FindSuspects(tracer, beat)) {
        return false;
    }
    // Among draws the order is suspect enough. Passes and dispatches often move without effect.
    if (beat->change == CHANGE_MOVED && (tracer->pass_has_moved || !Duet_Step(duet)->in_pass)) {
        Suspects_FindContents(&tracer->suspects);
    }
    const uint64_t size =
        paired && tracer->suspects.count == 0 ? 0 : Targets_List(&tracer->targets, duet);
    if (size == 0) {
        return Duet_Run(duet);
    }
    const uint64_t key =
        paired ? Suspects_Key(&tracer->suspects) : Signature_Identity(beat->signature);
    const uint64_t command = Hash_Combine(key, Signature_Identity(beat->signature));
    const uint64_t times_watched = Memory_Recall(&tracer->watched, command);
    // With other causes in the pass, only watching tells whose pixels are painted over.
    const uint64_t same_hits = Memory_Recall(&tracer->pass_hits, key);
    const bool told = tracer->hits >= MOST_HITS_IN_PASS ||
                      (same_hits >= SAME_HITS_IN_PASS && same_hits == tracer->hits);
    if (!told && size <= MOST_WATCHED_BYTES && Tracer_TakeBudget(tracer, times_watched)) {
        Memory_Keep(&tracer->watched, command, times_watched + 1);
        return Tracer_Watch(tracer, beat, key);
    }
    // It was watched in earlier frames, whose outputs passed.
    const bool excused = times_watched >= FRESH_WATCHES && !told;
    if (!Targets_HaveDoubts(&tracer->targets, &duet->history, excused)) {
        Mark *mark = Tracer_MarkWork(tracer, beat, &tracer->targets.list.items[0], excused);
        if (mark) {
            Targets_Doubt(&tracer->targets, &duet->history, mark);
        }
        Mark_Release(mark);
    }
    return Duet_Run(duet);
}

bool Tracer_Run(Tracer *tracer, const Beat *beat) {
    Duet *duet = tracer->duet;
    const Step *step = Duet_Step(duet);
    if (!step->in_pass && tracer->hits > 0) {
        Map_Clear(&tracer->pass_hits);
        tracer->hits = 0;
    }
    if (step->command->opcode == RP_OP_BEGIN_RENDER_PASS) {
        tracer->pass_has_moved = beat->change == CHANGE_MOVED;
    }
    bool ok;
    if (Command_CarriedBindings(step->command) ||
        step->command->opcode == RP_OP_CLEAR_ATTACHMENTS) {
        ok = tracer->active ? Tracer_RunWork(tracer, beat) : Duet_Run(duet);
    } else if (duet->players[SIDE_A].accesses.count + duet->players[SIDE_B].accesses.count > 0) {
        ok = Tracer_RunTransfer(tracer, beat);
    } else {
        return Duet_Run(duet);
    }
    Suspects_Clear(&tracer->suspects);
    duet->history.failed |= tracer->suspects.strings.failed || tracer->targets.failed;
    return ok;
}
