// Which earlier uses a new one races with, and the recording of it.
#include "replay/hazards/tracker.h"

#include <string.h>

bool Dependency_Flushes(const Dependency *dependency, const Use *write) {
    return (write->moment.stages & dependency->src_stages) &&
           (write->party.access & dependency->src_access & ACCESS_WRITES) &&
           Clock_HasDone(&dependency->first, write->moment);
}

static bool Use_IsAvailable(const Use *write, const Clock *clock) {
    return Clock_HasDone(clock, write->flushed) ||
           (write->role == ROLE_TRANSITION ? Clock_HasPublished(clock, write->moment)
                                           : Clock_HasFlushed(clock, write->moment));
}

// Whether a write is visible to any of the usages that these masks give.
static bool Hazards_IsVisible(const Hazards *hazards, const Use *write, RpStageFlags stages,
                              Usages usages) {
    const Lane *lane = hazards->order.lanes[hazards->lane];
    if (write->moment.lane == hazards->lane && (write->visible & usages)) {
        return true;
    }
    EACH_BIT(stage, stages) {
        if (Clock_HasPublished(&lane->before[stage], write->moment)) {
            return true;
        }
    }
    EACH_BIT(usage, usages) {
        if (Use_IsAvailable(write, &lane->visible[usage])) {
            return true;
        }
    }
    return false;
}

static bool Hazards_Follows(const Hazards *hazards, const Use *use, RpStageFlags stages) {
    EACH_BIT(stage, stages) {
        if (Clock_HasDone(&hazards->order.lanes[hazards->lane]->before[stage], use->moment)) {
            return true;
        }
    }
    return false;
}

bool Hazards_IsShielded(const Hazards *hazards, const Use *use, const RpBarrier *barrier) {
    bool shielded = true;
    EACH_BIT(stage, Stages_Named(barrier->dst_stages)) {
        const bool may_write = Usages_Of(1U << stage, barrier->dst_access & ACCESS_WRITES) != 0;
        if (use->writes || may_write || barrier->dst_access == 0) {
            shielded &= Hazards_Follows(hazards, use, 1U << stage) ||
                        (use->role == ROLE_TRANSITION && (use->moment.stages >> stage & 1));
        }
        EACH_BIT(usage, use->writes ? Usages_Of(1U << stage, barrier->dst_access) : 0) {
            shielded &= Hazards_IsVisible(hazards, use, 1U << stage, (Usages)1 << usage);
        }
    }
    return shielded;
}

// Within a pass, loads come first, stores and resolves last, and the attachment accesses of draws
// in rasterisation order between them. Stream output appends.
static bool Uses_NeedNoBarrier(const Use *old, const Use *use) {
    if (old->pass != 0 && old->pass == use->pass) {
        const bool old_attaches = Role_IsAttachment(old->role);
        if ((old_attaches && Role_IsAttachment(use->role)) ||
            use->party.site.opcode == RP_OP_END_RENDER_PASS ||
            (old->party.site.opcode == RP_OP_BEGIN_RENDER_PASS &&
             use->role == ROLE_INPUT_ATTACHMENT)) {
            return true;
        }
    }
    // Two writers that each leave gaps most likely fill each other's.
    return old->has_gaps && use->has_gaps && old->writes && use->writes && old->role == use->role;
}

static bool Hazards_AccessIsSafe(const Hazards *hazards, const Use *old, const Use *use) {
    const RpStageFlags stages = use->party.stages;
    if (!old->writes) {
        return Hazards_Follows(hazards, old, stages);
    }
    const RpAccessFlags reads = use->party.access & ~(RpAccessFlags)ACCESS_WRITES;
    const RpAccessFlags writes = use->party.access & ACCESS_WRITES;
    return (reads == 0 || Hazards_IsVisible(hazards, old, stages, Usages_Of(stages, reads))) &&
           (writes == 0 || old->seen ||
            Hazards_IsVisible(hazards, old, stages, Usages_Of(stages, writes)));
}

static bool Hazards_IsSafe(const Hazards *hazards, const Use *old, const Probe *probe,
                           bool aliased) {
    const Use *use = &probe->use;
    if (!(old->writes || use->writes) || old->moment.tick >= use->moment.tick ||
        Clock_HasDone(&hazards->order.host, old->moment) ||
        !(aliased || TexelBox_Overlaps(&old->box, &use->box))) {
        return true;
    }
    if (probe->clock) {
        // Only the program's own signals tell of the presentation engine.
        return Clock_HasDone(probe->clock, old->moment) || old->role == ROLE_DISPLAY ||
               (use->role == ROLE_HOST_WRITE && old->has_gaps) ||
               (use->role == ROLE_DESTRUCTION && old->resource.id != use->resource.id);
    }
    if (probe->dependency) {
        const Clock *first = &probe->dependency->first;
        return !old->writes ? Clock_HasDone(first, old->moment)
                            : old->seen || Dependency_Flushes(probe->dependency, old) ||
                                  Use_IsAvailable(old, first);
    }
    return Uses_NeedNoBarrier(old, use) || Hazards_AccessIsSafe(hazards, old, use);
}

static bool Uses_ShareRemedy(const Use *a, const Use *b, uint64_t pass) {
    return a->moment.lane == b->moment.lane &&
           (pass != 0 && a->pass == pass) == (pass != 0 && b->pass == pass);
}

static void Conflict_Add(Conflict *conflict, const Use *old, const Probe *probe, bool aliased) {
    const bool is_first = conflict->use.moment.tick == 0;
    if (!is_first && !Uses_ShareRemedy(&conflict->use, old, probe->use.pass)) {
        return;
    }
    if (is_first || old->moment.tick > conflict->use.moment.tick) {
        conflict->use = *old;
    }
    // A barrier chains from a transition through the stages that it leads to.
    const bool is_transition = old->role == ROLE_TRANSITION;
    const RpStageFlags stages = old->party.stages & ~(RpStageFlags)RP_STAGE_HOST;
    conflict->src_stages |= stages & (RP_STAGE_TOP | RP_STAGE_BOTTOM) || stages == 0
                                ? RP_STAGE_ALL_COMMANDS
                                : stages | (stages & STAGES_TESTS ? STAGES_TESTS : 0);
    conflict->src_access |= is_transition ? 0 : old->party.access & ACCESS_WRITES;
    conflict->has_write |= old->writes;
    conflict->aliased |= aliased || old->resource.id != probe->use.resource.id;
}

bool Hazards_FindConflict(Hazards *hazards, const Probe *probe, Conflict *conflict) {
    memset(conflict, 0, sizeof *conflict);
    Hazards_Allocated(hazards, Part_Spans(&probe->part, &hazards->spans));
    for (UseWalk walk = {&hazards->spans}; UseWalk_Next(&walk);) {
        if (!Hazards_IsSafe(hazards, walk.use, probe, walk.span->aliased)) {
            Conflict_Add(conflict, walk.use, probe, walk.span->aliased);
        }
    }
    return conflict->use.moment.tick != 0;
}

static void Segment_MarkSeen(Segment *segment, const Use *read) {
    for (size_t i = 0; i < segment->uses.count; i++) {
        Use *old = &segment->uses.items[i];
        old->seen |= old->writes && old->moment.tick < read->moment.tick &&
                     TexelBox_Overlaps(&old->box, &read->box);
    }
}

// A write takes the memory over, so what other resources did there is of no more interest.
static void Segment_ForgetBefore(Segment *segment, uint64_t tick) {
    size_t kept = 0;
    for (size_t i = 0; i < segment->uses.count; i++) {
        if (segment->uses.items[i].moment.tick >= tick) {
            segment->uses.items[kept++] = segment->uses.items[i];
        }
    }
    segment->uses.count = kept;
}

void Hazards_Record(Hazards *hazards, const Part *part, const Use *use) {
    const Clock *host = &hazards->order.host;
    Hazards_Allocated(hazards, Part_Spans(part, &hazards->spans));
    for (size_t i = 0; i < hazards->spans.count; i++) {
        const Span *span = &hazards->spans.items[i];
        SegmentRange range;
        if ((span->aliased && !use->writes) ||
            !Hazards_Allocated(hazards, Past_Isolate(span->past, span->begin, span->end, &range))) {
            continue;
        }
        for (size_t at = range.first; at < range.end; at++) {
            Segment *segment = &span->past->segments.items[at];
            if (span->aliased || use->role == ROLE_DISPLAY) {
                Segment_ForgetBefore(segment, use->moment.tick);
            }
            if (!use->writes) {
                Segment_MarkSeen(segment, use);
            }
            segment->written |= use->fills;
            // What the host does is over before any later submission.
            if (!span->aliased && use->role != ROLE_HOST_WRITE && use->moment.stages != 0) {
                Hazards_Allocated(hazards, Segment_Add(segment, use, host));
            }
        }
        Past_Tidy(span->past, range, host);
    }
    LaneState *lane = &hazards->lanes[use->moment.lane];
    EACH_BIT(stage, use->role == ROLE_HOST_WRITE ? 0 : use->moment.stages) {
        lane->last_use[stage] = hazards->tick;
        lane->last_write[stage] = use->writes ? hazards->tick : lane->last_write[stage];
    }
}

void Hazards_SetWritten(Hazards *hazards, const Part *part, bool written) {
    Hazards_Allocated(hazards, Part_Spans(part, &hazards->spans));
    for (size_t i = 0; i < hazards->spans.count && !hazards->spans.items[i].aliased; i++) {
        const Span *span = &hazards->spans.items[i];
        SegmentRange range = {0};
        if (Hazards_Allocated(hazards, Past_Isolate(span->past, span->begin, span->end, &range))) {
            for (size_t at = range.first; at < range.end; at++) {
                span->past->segments.items[at].written = written;
            }
        }
    }
    if (!written) {
        part->tracked->discarded_by = hazards->site;
    }
}
