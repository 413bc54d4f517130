// From a conflict to its finding and its repairs.
#include "replay/hazards/tracker.h"

#include <string.h>

Finding Conflict_Finding(const Conflict *conflict, const Probe *probe) {
    const Use *use = &probe->use;
    const bool reads = !use->writes || (use->role != ROLE_TRANSITION &&
                                        (use->party.access & ~(RpAccessFlags)ACCESS_WRITES));
    return (Finding){.kind = !conflict->use.writes ? FINDING_WRITE_AFTER_READ
                             : reads               ? FINDING_READ_AFTER_WRITE
                                                   : FINDING_WRITE_AFTER_WRITE,
                     .later = use->party,
                     .earlier = conflict->use.party,
                     .aliased = conflict->use.resource.id != use->resource.id};
}

void Hazards_Report(Hazards *hazards, Finding finding, const Tracked *tracked) {
    Hazards_Allocated(hazards, Findings_Add(&hazards->findings, finding, tracked->resource));
}

Gap Hazards_OuterGap(const Hazards *hazards) {
    const LaneState *lane = &hazards->lanes[hazards->lane];
    return lane->in_pass ? lane->pass_gap : hazards->gap;
}

// A barrier on a buffer covers all of it, so that one serves all the draws that read parts of it.
RpBarrier Part_Barrier(const Part *part) {
    const uint32_t id = part->tracked->resource->object.handle.id;
    return Tracked_Texture(part->tracked)
               ? (RpBarrier){.texture = {id}, .subresources = part->subresources}
               : (RpBarrier){.range.buffer = {id}};
}

// The barriers of one command do not chain, so a transition itself must lead to all that follows.
static bool Barrier_Absorb(RpBarrier *known, const RpBarrier *added) {
    if (known->texture.id != added->texture.id ||
        known->range.buffer.id != added->range.buffer.id) {
        return false;
    }
    RpSubresources range = added->subresources;
    const bool alike = known->before == added->before && known->after == added->after;
    range.aspects = alike ? known->subresources.aspects : range.aspects;
    const bool absorbs = (alike || added->after == RP_STATE_UNDEFINED) &&
                         memcmp(&range, &known->subresources, sizeof range) == 0;
    if (absorbs || (known->after != RP_STATE_UNDEFINED && Barriers_Overlap(known, added))) {
        known->dst_stages |= added->dst_stages;
        known->dst_access |= added->dst_access;
    }
    if (absorbs) {
        known->src_stages |= added->src_stages;
        known->src_access |= added->src_access;
        known->subresources.aspects |= added->subresources.aspects;
    }
    return absorbs;
}

static void Hazards_Push(Hazards *hazards, Repair repair) {
    repair.sequence = hazards->repairs.count;
    Hazards_Allocated(hazards, ARRAY_PUSH(&hazards->repairs, repair));
}

void Hazards_KeepRepair(Hazards *hazards, Repair repair) {
    if (!hazards->options.keeps_repairs) {
        return;
    }
    repair.record = hazards->site.record;
    for (size_t i = hazards->repairs.count; repair.kind == REPAIR_INSERT && i-- > 0;) {
        Repair *known = &hazards->repairs.items[i];
        if (known->kind != REPAIR_INSERT) {
            continue;
        }
        if (known->record != repair.record || known->place < repair.place) {
            break;
        }
        if (known->place == repair.place && Barrier_Absorb(&known->barrier, &repair.barrier)) {
            return;
        }
    }
    Hazards_Push(hazards, repair);
}

// A queue's submissions have rising record numbers, which serve as the values of its fence.
bool Hazards_KeepWait(Hazards *hazards, const Use *earlier) {
    if (earlier->moment.lane == LANE_DISPLAY) {
        return false;
    }
    const Site *site = &earlier->party.site;
    if (hazards->options.keeps_repairs && !hazards->options.barriers_only) {
        Hazards_Push(hazards, (Repair){site->record, 0, REPAIR_SIGNAL, .queue = site->queue,
                                       .value = site->record});
        Hazards_KeepRepair(
            hazards, (Repair){.kind = REPAIR_WAIT, .queue = site->queue, .value = site->record});
    }
    return true;
}

bool Hazards_JoinQueues(Hazards *hazards, uint64_t tick, Conflict *conflict, Finding *finding) {
    const Clock *before = Lane_Freeze(hazards->order.lanes[hazards->lane], tick);
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++) {
        if (Clock_HasDone(&before[stage], conflict->use.moment)) {
            conflict->src_stages = 1U << stage;
            conflict->src_access = 0;
            finding->advice = "or make the semaphore's wait cover this command's stage";
            return false;
        }
    }
    if (Hazards_KeepWait(hazards, &conflict->use)) {
        finding->remedy = REMEDY_SEMAPHORE;
    } else {
        finding->advice = "wait for the semaphore or the fence that the acquire signals";
    }
    hazards->clock.count = 0;
    Clock_Cover(&hazards->clock, conflict->use.moment.lane, conflict->use.moment.tick);
    Order_Follow(&hazards->order, hazards->lane, 0, &hazards->clock);
    return true;
}
