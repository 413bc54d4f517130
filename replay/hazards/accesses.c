// Checks what a command reads and writes against what came before.
#include "replay/hazards/tracker.h"

static const char *const split_the_pass =
    "no barrier can stand between them: end the render pass there, and put one before the next";

static TexelBox Access_Box(const Access *access) {
    const RpTextureRegion *box = &access->box;
    if (box->width == 0) {
        return TEXEL_BOX_ALL;
    }
    return (TexelBox){{box->x, box->y, box->z},
                      {box->x + box->width, box->y + box->height, box->z + box->depth}};
}

// Whether the range is only a bound on what is touched.
static bool Access_HasGaps(const Access *access, RpOpcode opcode) {
    switch (access->role) {
    case ROLE_VERTEX:
    case ROLE_INDEX:
        return opcode == RP_OP_DRAW_INDIRECT || opcode == RP_OP_DRAW_STREAM_OUTPUT;
    case ROLE_COPY_DEST:
        return !access->replaces && access->resource->object.kind == OBJECT_BUFFER;
    case ROLE_SAMPLED:
        return access->resource->object.kind == OBJECT_BUFFER;
    default:
        return access->role == ROLE_STREAM_OUTPUT;
    }
}

static const char *Access_Verb(const Access *access, RpOpcode opcode) {
    if (opcode == RP_OP_BEGIN_RENDER_PASS) {
        return access->reads ? "is loaded" : access->writes ? "is cleared" : "is discarded";
    }
    if (opcode == RP_OP_END_RENDER_PASS && access->role != ROLE_RESOLVE_TARGET) {
        return access->reads ? "is resolved" : access->discards ? "is discarded" : "is stored";
    }
    if (access->role == ROLE_STORAGE) {
        return access->writes ? "is written as storage" : "is read as storage";
    }
    return AccessRole_Verb(access->role);
}

// False when memory runs out.
static bool Hazards_Probe(Hazards *hazards, const Access *access, Probe *probe) {
    Tracked *tracked = Memory_Track(&hazards->memory, access->resource);
    const LaneState *lane = &hazards->lanes[hazards->lane];
    const RpOpcode opcode = hazards->site.opcode;
    // A test that may be early or late is over only when the late ones are.
    const RpStageFlags stages =
        access->stages == STAGES_TESTS ? RP_STAGE_LATE_TESTS : access->stages;
    *probe = (Probe){
        {tracked, access->offset, access->size, access->subresources},
        {.moment = {hazards->tick, hazards->lane, stages},
         .party = {hazards->site, Access_Verb(access, opcode), access->stages, access->access},
         .box = Access_Box(access),
         .pass = lane->in_pass ? lane->pass_gap.tick : 0,
         .resource = access->resource->object.handle,
         .role = (uint8_t)access->role,
         .writes = (access->access & ACCESS_WRITES) != 0,
         .fills = access->writes,
         .has_gaps = Access_HasGaps(access, opcode)}};
    return Hazards_Allocated(hazards, tracked != NULL);
}

// A barrier that leads to an attachment leads to all that the pass does with it.
static void Barrier_LeadTo(RpBarrier *barrier, const Use *use) {
    const RpAccessFlags color = RP_ACCESS_COLOR_READ | RP_ACCESS_COLOR_WRITE;
    const RpAccessFlags depth = RP_ACCESS_DEPTH_STENCIL_READ | RP_ACCESS_DEPTH_STENCIL_WRITE;
    const RpAccessFlags access = use->party.access;
    barrier->dst_stages = use->party.stages | (access & depth ? STAGES_TESTS : 0);
    barrier->dst_access = access | (access & color ? color : 0);
    if (access & depth) {
        barrier->dst_access |=
            barrier->after == RP_STATE_DEPTH_READ ? RP_ACCESS_DEPTH_STENCIL_READ : depth;
    }
}

// ---- States

// Whether the open pass has used the part in a way that another state would not allow.
static bool Hazards_PassHolds(Hazards *hazards, const Probe *probe, Party *holder) {
    Hazards_Allocated(hazards, Part_Spans(&probe->part, &hazards->spans));
    for (UseWalk walk = {&hazards->spans}; probe->use.pass != 0 && UseWalk_Next(&walk);) {
        if (!walk.span->aliased && walk.use->pass == probe->use.pass &&
            walk.use->role != probe->use.role) {
            *holder = walk.use->party;
            return true;
        }
    }
    return false;
}

static void Hazards_MendState(Hazards *hazards, const Access *access, Probe probe, StateRun run) {
    const Tracked *tracked = probe.part.tracked;
    // A state that only a repair has given is no fault of this command.
    const RpState stated = Tracked_StatedState(tracked, &run);
    const bool is_fault = !Access_AllowsState(access, stated);
    const RpState wanted = Access_UsualState(access);
    const Gap gap = Hazards_OuterGap(hazards);
    Finding finding = {access->role == ROLE_PRESENT ? FINDING_PRESENT_STATE : FINDING_WRONG_STATE,
                       .later = probe.use.party, .earlier = tracked->moved_by,
                       .before = gap.number};
    probe.part.subresources = run.subresources;
    if (!Access_AllowsState(access, wanted)) {
        finding.advice = "declare a state that allows this use, and transition it to that";
    } else if (Hazards_PassHolds(hazards, &probe, &finding.earlier)) {
        finding.advice = "one pass needs it in two states: use general, or split the pass";
    } else {
        finding.remedy = REMEDY_BARRIER;
        finding.barrier = Part_Barrier(&probe.part);
        finding.barrier.before = run.state;
        finding.barrier.after = wanted;
        Barrier_LeadTo(&finding.barrier, &probe.use);
        Hazards_InsertBarrier(hazards, &finding.barrier, gap);
        Hazards_KeepRepair(hazards, (Repair){.place = gap.place, .barrier = finding.barrier});
    }
    if (is_fault) {
        Bytes problem = {0};
        Bytes_Format(&problem, "is in state %s but %s, which needs %s",
                     Type_ValueName(&type_RpState, stated), probe.use.party.verb,
                     Type_ValueName(&type_RpState, wanted));
        finding.problem = Bytes_String(&problem);
        Hazards_Report(hazards, finding, tracked);
        Bytes_Free(&problem);
    }
}

static void Hazards_CheckState(Hazards *hazards, const Access *access, const Probe *probe) {
    Hazards_Allocated(hazards, Part_States(&probe->part, &hazards->runs));
    for (size_t i = 0; i < hazards->runs.count; i++) {
        if (!Access_AllowsState(access, hazards->runs.items[i].state)) {
            Hazards_MendState(hazards, access, *probe, hazards->runs.items[i]);
        }
    }
}

// ---- Contents

// A range may hold padding, and a view mips that are never reached, so any written piece will do.
static void Hazards_CheckWritten(Hazards *hazards, const Probe *probe) {
    const Tracked *tracked = probe->part.tracked;
    Hazards_Allocated(hazards, Part_Spans(&probe->part, &hazards->spans));
    bool written = tracked->aliases.count > 0 || hazards->spans.count == 0;
    for (size_t i = 0; !written && i < hazards->spans.count; i++) {
        const Span *span = &hazards->spans.items[i];
        const SegmentRange range = Past_Find(span->past, span->begin, span->end);
        for (size_t at = range.first; !written && at < range.end; at++) {
            written = span->past->segments.items[at].written;
        }
    }
    if (!written) {
        const char *advice = hazards->site.opcode != RP_OP_BEGIN_RENDER_PASS
                                 ? "write or clear it first"
                             : probe->use.role == ROLE_STENCIL_TARGET
                                 ? "clear its stencil, or load that as don't-care"
                                 : "clear it, or load it as don't-care";
        Hazards_Report(hazards,
                       (Finding){FINDING_NEVER_WRITTEN, .later = probe->use.party,
                                 .earlier = {tracked->discarded_by, "loses its contents"},
                                 .advice = advice},
                       tracked);
        Hazards_SetWritten(hazards, &probe->part, true);
    }
}

// ---- Races

// Vulkan allows a barrier inside a pass only among the framebuffer's stages, or for stream output.
static bool Barrier_FitsInPass(const RpBarrier *barrier) {
    return ((barrier->src_stages | barrier->dst_stages) & ~(RpStageFlags)STAGES_FRAMEBUFFER) == 0 ||
           barrier->src_stages == RP_STAGE_STREAM_OUTPUT;
}

static void Hazards_MendRace(Hazards *hazards, const Probe *probe, Conflict *conflict) {
    Finding finding = Conflict_Finding(conflict, probe);
    if (conflict->use.moment.lane == hazards->lane ||
        !Hazards_JoinQueues(hazards, Hazards_OuterGap(hazards).tick, conflict, &finding)) {
        const bool in_pass = probe->use.pass != 0 && conflict->use.pass == probe->use.pass;
        const Gap gap = in_pass ? hazards->gap : Hazards_OuterGap(hazards);
        RpBarrier barrier = conflict->aliased ? (RpBarrier){0} : Part_Barrier(&probe->part);
        barrier.src_stages = conflict->src_stages;
        barrier.src_access = conflict->src_access;
        Barrier_LeadTo(&barrier, &probe->use);
        barrier.dst_access = conflict->has_write ? barrier.dst_access : 0;
        Hazards_InsertBarrier(hazards, &barrier, gap);
        if (in_pass && !Barrier_FitsInPass(&barrier)) {
            finding.advice = split_the_pass;
        } else {
            finding.remedy = in_pass ? REMEDY_BARRIER_IN_PASS : REMEDY_BARRIER;
            finding.barrier = barrier;
            finding.before = gap.number;
            Hazards_KeepRepair(hazards, (Repair){.place = gap.place, .barrier = barrier});
        }
    }
    Hazards_Report(hazards, finding, probe->part.tracked);
}

void Hazards_CheckHost(Hazards *hazards, const Probe *probe, FindingKind kind) {
    Conflict conflict;
    for (int i = 0; i < MOST_REPAIRS && Hazards_FindConflict(hazards, probe, &conflict); i++) {
        Finding finding = Conflict_Finding(&conflict, probe);
        finding.kind = kind;
        finding.remedy = REMEDY_HOST_WAIT;
        Hazards_KeepWait(hazards, &conflict.use);
        Hazards_Report(hazards, finding, probe->part.tracked);
        Clock_Cover(&hazards->order.host, conflict.use.moment.lane, conflict.use.moment.tick);
    }
}

// The lane's `presented` clock has the present's waits already.
static void Hazards_CheckPresent(Hazards *hazards, const Access *access, Probe *probe) {
    Clock *follows = &hazards->order.lanes[hazards->lane]->presented;
    Hazards_Allocated(hazards, Part_States(&probe->part, &hazards->runs));
    if (hazards->runs.count > 0 && !Access_AllowsState(access, hazards->runs.items[0].state)) {
        // The transition gets a submission of its own, which waits as the present does.
        if (hazards->site.opcode == RP_OP_PRESENT) {
            const RpCmdPresent *present = COMMAND_AS(Present, hazards->step->command);
            Hazards_Wait(hazards, present->waits, present->wait_count);
        }
        Hazards_MendState(hazards, access, *probe, hazards->runs.items[0]);
        Order_Gather(&hazards->order, (Moment){hazards->tick, hazards->lane}, follows);
        if (hazards->options.api == CAPTURE_API_VULKAN) {
            Hazards_KeepWait(hazards, &probe->use);
        }
    }
    probe->clock = follows;
    Conflict conflict;
    for (int i = 0; i < MOST_REPAIRS && Hazards_FindConflict(hazards, probe, &conflict); i++) {
        Finding finding = Conflict_Finding(&conflict, probe);
        finding.remedy = REMEDY_SEMAPHORE;
        Hazards_KeepWait(hazards, &conflict.use);
        Hazards_Report(hazards, finding, probe->part.tracked);
        Clock_Cover(follows, conflict.use.moment.lane, conflict.use.moment.tick);
    }
    Tracked *tracked = probe->part.tracked;
    if (Hazards_Allocated(hazards, tracked->shown || (tracked->shown = calloc(1, sizeof(Clock))))) {
        Clock_Join(tracked->shown, follows);
    }
}

static void Hazards_Check(Hazards *hazards, const Access *access, Probe *probe) {
    if (access->role == ROLE_HOST_WRITE) {
        probe->clock = &hazards->order.reacquired;
        Hazards_CheckHost(hazards, probe, FINDING_HOST_WRITE_IN_USE);
        return;
    }
    if (access->role == ROLE_PRESENT) {
        Hazards_CheckPresent(hazards, access, probe);
    } else {
        Hazards_CheckState(hazards, access, probe);
        Conflict conflict;
        for (int i = 0; i < MOST_REPAIRS && Hazards_FindConflict(hazards, probe, &conflict); i++) {
            Hazards_MendRace(hazards, probe, &conflict);
        }
    }
    // A shader may read what it has just written, and a blend may not depend on what was there.
    if (access->reads && !(access->writes && access->role != ROLE_DEPTH_TARGET)) {
        Hazards_CheckWritten(hazards, probe);
    }
}

// A readback says where results are, and not when the host reads them.
static bool Access_Counts(const Access *access) {
    return access->role != ROLE_READBACK && (access->access != 0 || access->role == ROLE_PRESENT);
}

// All are checked before any is recorded, as those of one command do not race with each other.
void Hazards_FollowAccesses(Hazards *hazards, Accesses accesses) {
    Probe probe;
    for (const Access *access = accesses.items; access < accesses.items + accesses.count;
         access++) {
        if (Access_Counts(access) && Hazards_Probe(hazards, access, &probe)) {
            Hazards_Check(hazards, access, &probe);
        }
    }
    for (const Access *access = accesses.items; access < accesses.items + accesses.count;
         access++) {
        if (Access_Counts(access) && Hazards_Probe(hazards, access, &probe)) {
            Hazards_Record(hazards, &probe.part, &probe.use);
            if (access->discards && access->box.width == 0) {
                Hazards_SetWritten(hazards, &probe.part, false);
            }
        }
    }
}
