// Follows barriers, and checks the changes of state that they make.
#include "replay/hazards/tracker.h"

// One barrier as it is followed. `part.tracked` is NULL for a global one.
typedef struct Passage {
    RpBarrier *barrier;
    Part part;
    uint64_t tick;
    const Clock *events; // NULL unless it belongs to a wait for events
    bool inserted;       // by a repair, so its faults are no findings
    bool changed;
} Passage;

// The acquiring half of a handover finds the work done by the releasing half.
static bool Barrier_Moves(const RpBarrier *barrier) {
    return barrier->after != RP_STATE_UNDEFINED && barrier->after != barrier->before &&
           barrier->handover != RP_HANDOVER_ACQUIRE;
}

// False for a barrier that the executor will refuse, and when memory runs out.
static bool Hazards_FindPart(Hazards *hazards, const RpBarrier *barrier, Part *part) {
    const Objects *objects = hazards->options.objects;
    const Resource *resource = NULL;
    *part = (Part){.subresources = barrier->subresources};
    RpError ignored;
    if (barrier->texture.id != 0) {
        const TextureObject *texture =
            Objects_Expect(objects, barrier->texture.id, OBJECT_TEXTURE, &ignored);
        if (!texture ||
            !Texture_ResolveSubresources(&texture->texture, &part->subresources, &ignored)) {
            return false;
        }
        resource = &texture->resource;
    } else if (barrier->range.buffer.id != 0) {
        const BufferObject *buffer =
            Objects_Expect(objects, barrier->range.buffer.id, OBJECT_BUFFER, &ignored);
        if (!buffer) {
            return false;
        }
        resource = &buffer->resource;
        part->offset = MIN(barrier->range.offset, resource->size);
        part->size =
            MIN(OR_DEFAULT(barrier->range.size, UINT64_MAX), resource->size - part->offset);
    }
    return !resource ||
           Hazards_Allocated(hazards, (part->tracked = Memory_Track(&hazards->memory, resource)));
}

static Use Hazards_TransitionUse(const Hazards *hazards, const Passage *passage) {
    const RpBarrier *barrier = passage->barrier;
    const Dependency *dependency = &hazards->dependency;
    Use use = {
        .moment = dependency->moment,
        .party = {hazards->site, "changes state", barrier->dst_stages, barrier->dst_access, true},
        .box = TEXEL_BOX_ALL,
        .resource = passage->part.tracked->resource->object.handle,
        .role = ROLE_TRANSITION,
        .writes = true,
        .visible = dependency->dst_usages};
    // The second scope of a release has no meaning: any signal after it covers it.
    if (barrier->handover == RP_HANDOVER_RELEASE) {
        use.moment.stages = Stages_Named(RP_STAGE_ALL_COMMANDS);
    }
    use.flushed = use.moment;
    return use;
}

static void Hazards_Open(Hazards *hazards, const Passage *passage) {
    Order_Open(&hazards->order, hazards->lane, passage->tick, passage->barrier, passage->events,
               &hazards->dependency);
}

// Widens the first scope of a transition until it covers every earlier use.
static void Hazards_SecureTransition(Hazards *hazards, Passage *passage) {
    RpBarrier *barrier = passage->barrier;
    const Probe probe = {passage->part, Hazards_TransitionUse(hazards, passage),
                         &hazards->dependency};
    Conflict conflict;
    for (int i = 0; i < MOST_REPAIRS && Hazards_FindConflict(hazards, &probe, &conflict); i++) {
        Finding finding = Conflict_Finding(&conflict, &probe);
        const bool joined = conflict.use.moment.lane != hazards->lane &&
                            Hazards_JoinQueues(hazards, passage->tick, &conflict, &finding);
        if (!joined) {
            barrier->src_stages &= ~(RpStageFlags)RP_STAGE_TOP;
            barrier->src_stages |= conflict.src_stages;
            barrier->src_access |= conflict.src_access;
            finding.remedy = REMEDY_REPLACE;
            finding.barrier = *barrier;
            finding.barrier.subresources = passage->part.subresources;
            finding.before = hazards->site.number;
        }
        passage->changed |= !joined || passage->events;
        passage->events = NULL;
        if (!passage->inserted || joined) {
            Hazards_Report(hazards, finding, passage->part.tracked);
        }
        Hazards_Open(hazards, passage);
    }
}

static void Use_PassBarrier(Use *write, const Dependency *dependency) {
    const Moment now = dependency->moment;
    // Inserted barriers at one place become one, so a transition there leads wherever they do.
    if (write->role == ROLE_TRANSITION && write->moment.tick == now.tick && now.tick % 2 == 1) {
        write->flushed.stages = write->moment.stages |= now.stages;
        write->visible |= dependency->dst_usages;
        return;
    }
    const bool flushes = Dependency_Flushes(dependency, write);
    if (flushes || Clock_HasDone(&dependency->first, write->flushed) ||
        (write->role != ROLE_TRANSITION && Clock_HasFlushed(&dependency->first, write->moment))) {
        write->visible |= dependency->dst_usages;
    }
    if (flushes) {
        const Moment known = write->flushed;
        write->flushed = known.stages == 0 ? now : known;
        write->flushed.stages |= now.stages;
    }
}

// Applies the open dependency to a part's writes, and gives it a state unless that is undefined.
static void Hazards_PassBarrier(Hazards *hazards, const Part *part, RpState state) {
    Hazards_Allocated(hazards, Part_Spans(part, &hazards->spans));
    for (size_t i = 0; i < hazards->spans.count; i++) {
        const Span *span = &hazards->spans.items[i];
        SegmentRange range;
        if (!Hazards_Allocated(hazards, Past_Isolate(span->past, span->begin, span->end, &range))) {
            return;
        }
        for (size_t at = range.first; at < range.end; at++) {
            Segment *segment = &span->past->segments.items[at];
            for (size_t k = 0; k < segment->uses.count; k++) {
                if (segment->uses.items[k].writes) {
                    Use_PassBarrier(&segment->uses.items[k], &hazards->dependency);
                }
            }
            if (state != RP_STATE_UNDEFINED && !span->aliased && Tracked_Texture(part->tracked)) {
                segment->state = state;
            }
        }
        Past_Tidy(span->past, range, &hazards->order.host);
    }
    part->tracked->state = OR_DEFAULT(state, part->tracked->state);
}

static void Hazards_Pass(Hazards *hazards, Passage *passage) {
    const RpBarrier *barrier = passage->barrier;
    const Part *part = &passage->part;
    const bool moves = part->tracked && Barrier_Moves(barrier);
    const bool rewrites = moves && Tracked_Texture(part->tracked);
    Hazards_Open(hazards, passage);
    if (rewrites || (moves && passage->inserted)) {
        Hazards_SecureTransition(hazards, passage);
    }
    if (part->tracked) {
        Hazards_PassBarrier(hazards, part, barrier->after);
    }
    if (rewrites) {
        const Use use = Hazards_TransitionUse(hazards, passage);
        Hazards_Record(hazards, part, &use);
    }
    Order_Close(&hazards->order, &hazards->dependency);
}

static void Part_SetObjectState(const Part *part, RpState state) {
    // The executor's objects are lent to be read; only this option says otherwise.
    Resource *resource = (Resource *)part->tracked->resource;
    if (!Tracked_Texture(part->tracked)) {
        ((BufferObject *)resource)->state = state;
        return;
    }
    for (Subresource each = {0}; Subresource_Next(&each, &part->subresources);) {
        *TextureObject_StateSlot((TextureObject *)resource, each.aspect, each.mip, each.layer) =
            (uint8_t)state;
    }
}

void Hazards_InsertBarrier(Hazards *hazards, RpBarrier *barrier, Gap gap) {
    Passage passage = {barrier, .tick = gap.tick, .inserted = true};
    if (Hazards_FindPart(hazards, barrier, &passage.part)) {
        Hazards_Pass(hazards, &passage);
        if (hazards->options.changes_states && barrier->after != RP_STATE_UNDEFINED) {
            Part_SetObjectState(&passage.part, barrier->after);
        }
    }
}

// ---- The program's own

static void Hazards_ReportBefore(Hazards *hazards, const Part *part, const RpBarrier *stated,
                                 const RpBarrier *right) {
    Bytes problem = {0};
    Bytes_Format(&problem, "is in state %s but the barrier expects %s",
                 Type_ValueName(&type_RpState, right->before),
                 Type_ValueName(&type_RpState, stated->before));
    Hazards_Report(hazards,
                   (Finding){FINDING_WRONG_STATE, .later = {hazards->site, "changes state"},
                             .earlier = part->tracked->moved_by, .problem = Bytes_String(&problem),
                             .remedy = REMEDY_REPLACE, .barrier = *right,
                             .before = hazards->site.number},
                   part->tracked);
    Bytes_Free(&problem);
}

// Adds a barrier to `hazards->barriers`, in pieces that start from the states that there really
// are. Says whether any differs from what is stated. A Transition takes its scope from its states.
static bool Hazards_Restate(Hazards *hazards, const RpBarrier *stated, const Part *part) {
    const bool is_transition = hazards->site.opcode == RP_OP_TRANSITION;
    const bool checked = part->tracked && stated->after != RP_STATE_UNDEFINED &&
                         (stated->before != RP_STATE_UNDEFINED ||
                          (is_transition && hazards->options.changes_states));
    bool differs = false;
    hazards->runs.count = 0;
    Hazards_Allocated(hazards, !checked || Part_States(part, &hazards->runs));
    for (size_t i = 0; i < hazards->runs.count; i++) {
        const RpState state = hazards->runs.items[i].state;
        differs |= state != stated->before &&
                   !(stated->handover == RP_HANDOVER_ACQUIRE && state == stated->after);
    }
    for (size_t i = 0; differs && i < hazards->runs.count; i++) {
        const StateRun *run = &hazards->runs.items[i];
        RpBarrier right = *stated;
        right.subresources = run->subresources;
        right.before = run->state;
        if (is_transition) {
            State_Scope(run->state, &right.src_stages, &right.src_access);
        }
        Hazards_Allocated(hazards, ARRAY_PUSH(&hazards->barriers, right));
        // A state that only a repair has given is no fault of this barrier.
        if (run->state != stated->before &&
            Tracked_StatedState(part->tracked, run) != stated->before) {
            Hazards_ReportBefore(hazards, part, stated, &right);
        }
    }
    Hazards_Allocated(hazards, differs || ARRAY_PUSH(&hazards->barriers, *stated));
    return differs;
}

// Follows one barrier of a command. Says whether it has had to change.
static bool Hazards_FollowStated(Hazards *hazards, const RpBarrier *stated, const Part *part,
                                 const Clock *events) {
    const size_t first = hazards->barriers.count;
    bool changed = Hazards_Restate(hazards, stated, part);
    for (size_t i = first; i < hazards->barriers.count; i++) {
        Passage passage = {&hazards->barriers.items[i], .tick = hazards->tick, .events = events};
        if (Hazards_FindPart(hazards, passage.barrier, &passage.part)) {
            Hazards_Pass(hazards, &passage);
            changed |= passage.changed;
        }
    }
    if (part->tracked && Barrier_Moves(stated)) {
        part->tracked->moved_by = (Party){hazards->site, "changes state"};
        if (stated->before == RP_STATE_UNDEFINED && Tracked_Texture(part->tracked) &&
            hazards->site.opcode != RP_OP_TRANSITION) {
            Hazards_SetWritten(hazards, part, false);
        }
    }
    return changed;
}

static void Hazards_JudgeBarriers(Hazards *hazards, const RpBarrier *barriers, uint32_t count) {
    bool needed = false;
    Part part = {0};
    for (uint32_t i = count; !needed && i-- > 0;) {
        needed = !Hazards_FindPart(hazards, &barriers[i], &part) || Barrier_Moves(&barriers[i]) ||
                 barriers[i].handover != RP_HANDOVER_NONE ||
                 !Hazards_IsRedundant(hazards, &barriers[i], part.tracked ? &part : NULL);
    }
    Hazards_NoteBarrierSite(hazards, barriers, part.tracked, needed);
}

static void Hazards_FollowBarriers(Hazards *hazards, const RpBarrier *barriers, uint32_t count,
                                   const Clock *events) {
    if (hazards->options.advises && !events && count > 0) {
        Hazards_JudgeBarriers(hazards, barriers, count);
    }
    bool changed = false;
    hazards->barriers.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        Part part;
        if (Hazards_FindPart(hazards, &barriers[i], &part)) {
            changed |= Hazards_FollowStated(hazards, &barriers[i], &part, events);
        } else {
            Hazards_Allocated(hazards, ARRAY_PUSH(&hazards->barriers, barriers[i]));
        }
    }
    for (size_t i = 0; changed && i < hazards->barriers.count; i++) {
        Hazards_KeepRepair(hazards, (Repair){.place = hazards->gap.place,
                                             .kind = REPAIR_REPLACE,
                                             .barrier = hazards->barriers.items[i]});
    }
}

static void Hazards_FollowTransition(Hazards *hazards, const RpCmdTransition *transition) {
    RpBarrier barrier = {.texture = transition->texture,
                         .subresources = transition->subresources,
                         .before = transition->before,
                         .after = transition->after,
                         .range.buffer = transition->buffer};
    State_Scope(barrier.before, &barrier.src_stages, &barrier.src_access);
    State_Scope(barrier.after, &barrier.dst_stages, &barrier.dst_access);
    if (hazards->step->depth > 0) {
        Hazards_FollowBarriers(hazards, &barrier, 1, NULL);
    } else {
        // A snapshot restores a state, which tracking anew picks up.
        Memory_Drop(&hazards->memory,
                    (RpObject){OR_DEFAULT(barrier.texture.id, transition->buffer.id)});
    }
}

void Hazards_BarrierCommand(Hazards *hazards, const AnyCommand *command) {
    if (command->header.opcode == RP_OP_TRANSITION) {
        Hazards_FollowTransition(hazards, &command->Transition);
    } else if (command->header.opcode == RP_OP_BARRIER) {
        Hazards_FollowBarriers(hazards, command->Barrier.barriers, command->Barrier.barrier_count,
                               NULL);
    } else {
        const RpCmdWaitEvents *wait = &command->WaitEvents;
        Clock events;
        events.count = 0;
        for (uint32_t i = 0; i < wait->event_count; i++) {
            Order_AwaitEvent(&hazards->order, wait->events[i], &events);
        }
        Hazards_FollowBarriers(hazards, wait->barriers, wait->barrier_count, &events);
    }
}
