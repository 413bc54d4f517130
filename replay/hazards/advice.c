// Finds barrier commands that change nothing, in any of their runs.
#include "format/base/hash.h"
#include "format/schema/calls.h"
#include "format/schema/walk.h"
#include "replay/hazards/tracker.h"

enum { MOST_BARRIER_SITES = 4096 };

static bool Hazards_PartIsShielded(Hazards *hazards, const RpBarrier *barrier, const Part *part) {
    Hazards_Allocated(hazards, Part_Spans(part, &hazards->spans));
    for (UseWalk walk = {&hazards->spans}; UseWalk_Next(&walk);) {
        if (!Clock_HasDone(&hazards->order.host, walk.use->moment) &&
            !Hazards_IsShielded(hazards, walk.use, barrier)) {
            return false;
        }
    }
    return true;
}

// A global barrier is judged by the last read and the last write of each stage of each queue.
static bool Hazards_AllIsShielded(const Hazards *hazards, const RpBarrier *barrier) {
    const RpStageFlags first = Stages_AndEarlier(barrier->src_stages);
    bool shielded = true;
    for (uint32_t lane = 0; lane < MOST_LANES; lane++) {
        const LaneState *state = &hazards->lanes[lane];
        // Work on another queue, and a write that is flushed already, may chain in at any stage.
        for (uint32_t stage = 0; shielded && stage < STAGE_COUNT; stage++) {
            const Use read = {.moment = {state->last_use[stage], lane, 1U << stage}};
            const Use write = {{state->last_write[stage], lane, 1U << stage}, .writes = true};
            const bool reaches = lane != hazards->lane || (first >> stage & 1);
            const Use *uses[] = {reaches ? &read : NULL,
                                 reaches || barrier->src_access == 0 ? &write : NULL};
            for (size_t i = 0; i < COUNT_OF(uses); i++) {
                shielded &= !uses[i] || uses[i]->moment.tick == 0 ||
                            Clock_HasDone(&hazards->order.host, uses[i]->moment) ||
                            Hazards_IsShielded(hazards, uses[i], barrier);
            }
        }
    }
    return shielded;
}

// What the host does around a barrier is not in a capture, so one that names the host stands.
bool Hazards_IsRedundant(Hazards *hazards, const RpBarrier *barrier, const Part *part) {
    if ((barrier->src_stages | barrier->dst_stages) & RP_STAGE_HOST) {
        return false;
    }
    return part ? Hazards_PartIsShielded(hazards, barrier, part)
                : Hazards_AllIsShielded(hazards, barrier);
}

void Hazards_NoteBarrierSite(Hazards *hazards, const RpBarrier *first, const Tracked *tracked,
                             bool needed) {
    const Step *step = hazards->step;
    const RpCall call = step->command->call;
    if (call != 0 && call != RP_CALL_vkCmdPipelineBarrier &&
        call != RP_CALL_vkCmdPipelineBarrier2) {
        return;
    }
    const uint64_t key = Hash_Combine(Command_Hash(step->command, NULL), step->index);
    const MapEntry *known = Map_Find(&hazards->barrier_places, key);
    if (known) {
        BarrierSite *site = &hazards->barrier_sites.items[known->number];
        site->needed |= needed;
        site->advice.count++;
        site->advice.last_frame = step->frame;
        return;
    }
    BarrierSite site = {{FINDING_REDUNDANT_BARRIER, .later = {hazards->site},
                         .problem = "has nothing left to order",
                         .advice = "remove it, unless it guards other resources", .barrier = *first,
                         .count = 1, .last_frame = step->frame},
                        needed};
    if (hazards->barrier_sites.count == MOST_BARRIER_SITES) {
        return;
    }
    if (tracked && !needed) {
        const Object *object = &tracked->resource->object;
        site.advice.resource = object->handle;
        site.advice.resource_kind = object->kind;
        site.advice.name = Arena_CopyString(&hazards->barrier_names, object->name);
    }
    MapEntry *place = ARRAY_PUSH(&hazards->barrier_sites, site)
                          ? Map_Insert(&hazards->barrier_places, key)
                          : NULL;
    if (Hazards_Allocated(hazards, place != NULL)) {
        place->number = hazards->barrier_sites.count - 1;
    }
}

bool Hazards_Advise(const Hazards *hazards, Findings *advice, RpError *error) {
    for (size_t i = 0; i < hazards->barrier_sites.count; i++) {
        const BarrierSite *site = &hazards->barrier_sites.items[i];
        if (!site->needed && !Findings_Add(advice, site->advice, NULL)) {
            return Error_OutOfMemory(error);
        }
    }
    return true;
}
