// Follows each step: submissions, fences, events, passes and the ends of objects.
#include "format/schema/calls.h"
#include "replay/hazards/tracker.h"

Hazards *Hazards_Create(const HazardOptions *options, RpError *error) {
    Hazards *hazards = calloc(1, sizeof *hazards);
    if (!hazards) {
        Error_OutOfMemory(error);
        return NULL;
    }
    hazards->options = *options;
    return hazards;
}

void Hazards_Destroy(Hazards *hazards) {
    if (!hazards) {
        return;
    }
    Order_Free(&hazards->order);
    Memory_Clear(&hazards->memory);
    Findings_Free(&hazards->findings);
    ARRAY_FREE(&hazards->repairs);
    ARRAY_FREE(&hazards->barrier_sites);
    Map_Free(&hazards->barrier_places);
    Arena_Free(&hazards->barrier_names);
    ARRAY_FREE(&hazards->spans);
    ARRAY_FREE(&hazards->runs);
    ARRAY_FREE(&hazards->barriers);
    ARRAY_FREE(&hazards->accesses);
    free(hazards);
}

Findings *Hazards_Findings(Hazards *hazards) {
    return &hazards->findings;
}

Repairs *Hazards_Repairs(Hazards *hazards) {
    return &hazards->repairs;
}

void Hazards_Forget(Hazards *hazards, uint64_t command) {
    Memory_Clear(&hazards->memory);
    hazards->memory.known_since = command;
}

// ---- Fences and events

// What the queue has been given in these stages so far, or on the host what the host has seen.
static const Clock *Hazards_Gather(Hazards *hazards, uint32_t lane, RpStageFlags stages) {
    Clock *clock = &hazards->clock;
    clock->count = 0;
    Clock_Join(clock, &hazards->order.host);
    if (lane != 0) {
        Order_Gather(&hazards->order, (Moment){hazards->tick, lane, stages}, clock);
    }
    return clock;
}

static void Hazards_Signal(Hazards *hazards, const RpFencePoint *points, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        const Clock *clock = Hazards_Gather(hazards, hazards->lane, points[i].stages);
        Hazards_Allocated(hazards, Order_Signal(&hazards->order, points[i], clock));
    }
}

void Hazards_Wait(Hazards *hazards, const RpFencePoint *points, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (hazards->lane == 0) {
            Order_See(&hazards->order, points[i]);
        } else {
            hazards->clock.count = 0;
            Order_AwaitFence(&hazards->order, points[i], &hazards->clock);
            Order_Follow(&hazards->order, hazards->lane, points[i].stages, &hazards->clock);
        }
    }
}

static void Hazards_WaitIdle(Hazards *hazards, RpQueue queue) {
    Order *order = &hazards->order;
    for (uint32_t lane = LANE_DISPLAY + 1; lane < MOST_LANES && order->lanes[lane]; lane++) {
        if (queue.id == 0 || order->lanes[lane]->queue.id == queue.id) {
            Clock_Join(&order->host, Hazards_Gather(hazards, lane, 0));
            Clock_Join(&order->host, &order->lanes[lane]->presented);
            Clock_Cover(&order->host, lane, hazards->tick);
        }
    }
}

// ---- Surfaces

static void Hazards_Present(Hazards *hazards, const RpCmdPresent *present) {
    Clock *follows = &hazards->order.lanes[hazards->lane]->presented;
    const bool in_order = hazards->options.api == CAPTURE_API_REPRISE;
    Clock_Join(follows, Hazards_Gather(hazards, in_order ? hazards->lane : 0, 0));
    for (uint32_t i = 0; i < present->wait_count; i++) {
        Order_AwaitFence(&hazards->order, present->waits[i], follows);
    }
}

// The presentation engine reads the image until the acquire's signals; with none, it is done.
static void Hazards_Acquire(Hazards *hazards, const RpCmdAcquire *acquire) {
    const Resource *image =
        Objects_FindResource(hazards->options.objects, (RpObject){acquire->texture.id});
    Tracked *tracked = image ? Memory_Track(&hazards->memory, image) : NULL;
    if (!image || !Hazards_Allocated(hazards, tracked != NULL)) {
        return;
    }
    const Use shown = {
        .moment = {hazards->tick, LANE_DISPLAY, acquire->signal_count > 0 ? RP_STAGE_BOTTOM : 0},
        .party = {hazards->site, "is still read by the presentation engine"},
        .box = TEXEL_BOX_ALL,
        .resource = image->object.handle,
        .role = ROLE_DISPLAY};
    const Part whole = Tracked_Whole(tracked);
    Hazards_Record(hazards, &whole, &shown);

    Clock *ready = &hazards->clock;
    ready->count = 0;
    Clock_Cover(ready, LANE_DISPLAY, hazards->tick);
    if (tracked->shown) {
        Clock_Join(ready, tracked->shown);
        Clock_Join(&hazards->order.reacquired, tracked->shown);
    }
    for (uint32_t i = 0; i < acquire->signal_count; i++) {
        Hazards_Allocated(hazards, Order_Signal(&hazards->order, acquire->signals[i], ready));
    }
}

// ---- Objects

static void Hazards_DestroyObject(Hazards *hazards, RpObject object) {
    Tracked *tracked = Map_Get(&hazards->memory.resources, object.id);
    if (tracked && hazards->options.api == CAPTURE_API_VULKAN) {
        const Probe probe = {Tracked_Whole(tracked),
                             {.moment = {hazards->tick},
                              .party = {hazards->site, "is destroyed"},
                              .box = TEXEL_BOX_ALL,
                              .resource = object,
                              .role = ROLE_DESTRUCTION,
                              .writes = true},
                             .clock = &hazards->order.reacquired};
        Hazards_CheckHost(hazards, &probe, FINDING_USE_AFTER_DESTROY);
    }
    Memory_Drop(&hazards->memory, object);
    Order_Drop(&hazards->order, object);
}

// ---- Passes

static bool Attachment_Rests(const RpAttachment *attachment, bool at_end) {
    return attachment->view.texture.id == 0 ||
           (at_end ? attachment->store == RP_STORE_NONE : attachment->load == RP_LOAD_NONE);
}

static bool Pass_Rests(const RpCmdBeginRenderPass *pass, bool at_end) {
    bool rests = pass->header.call == RP_CALL_vkCmdBeginRendering &&
                 Attachment_Rests(&pass->depth, at_end) && Attachment_Rests(&pass->stencil, at_end);
    for (uint32_t i = 0; i < pass->color_count; i++) {
        rests &= Attachment_Rests(&pass->colors[i], at_end);
    }
    return rests;
}

// Two kinds of pass go on from the last: one that is resumed, and a multiview subpass after the
// empty passes that load its views.
static void Hazards_BeginPass(Hazards *hazards, const RpCmdBeginRenderPass *pass) {
    LaneState *lane = &hazards->lanes[hazards->lane];
    const bool resumes = lane->suspended && Pass_Rests(pass, false);
    const bool follows_loads = lane->ended_at + 1 == lane->place && pass->view_mask != 0 &&
                               lane->begun_at + 1 == lane->ended_at && pass->header.call != 0;
    if (!resumes && !follows_loads) {
        lane->pass_gap = hazards->gap;
    }
    lane->begun_at = lane->place;
    lane->suspended = Pass_Rests(pass, true);
    lane->views = pass->view_mask;
    lane->in_pass = true;
}

// ---- Steps

static void Hazards_Command(Hazards *hazards, const AnyCommand *command) {
    switch (command->header.opcode) {
    case RP_OP_SUBMIT:
        hazards->lanes[hazards->lane].place = 0;
        hazards->lanes[hazards->lane].in_pass = hazards->lanes[hazards->lane].suspended = false;
        Order_Follow(&hazards->order, hazards->lane, 0, &hazards->order.host);
        Hazards_Wait(hazards, command->Submit.waits, command->Submit.wait_count);
        break;
    case RP_OP_SIGNAL:
        Hazards_Signal(hazards, &(RpFencePoint){command->Signal.fence, command->Signal.value}, 1);
        break;
    case RP_OP_WAIT:
        Hazards_Wait(hazards, &(RpFencePoint){command->Wait.fence, command->Wait.value}, 1);
        break;
    case RP_OP_WAIT_IDLE:
        Hazards_WaitIdle(hazards, command->WaitIdle.queue);
        break;
    case RP_OP_SET_EVENT:
        Hazards_Allocated(hazards, Order_SetEvent(&hazards->order, command->SetEvent.event,
                                                  Hazards_Gather(hazards, hazards->lane,
                                                                 command->SetEvent.stages)));
        break;
    case RP_OP_RESET_EVENT:
        Order_Drop(&hazards->order, (RpObject){command->ResetEvent.event.id});
        break;
    case RP_OP_BARRIER:
    case RP_OP_TRANSITION:
    case RP_OP_WAIT_EVENTS:
        Hazards_BarrierCommand(hazards, command);
        break;
    case RP_OP_BEGIN_RENDER_PASS:
        Hazards_BeginPass(hazards, &command->BeginRenderPass);
        break;
    case RP_OP_PRESENT:
        Hazards_Present(hazards, &command->Present);
        break;
    case RP_OP_ACQUIRE:
        Hazards_Acquire(hazards, &command->Acquire);
        break;
    case RP_OP_DESTROY:
        Hazards_DestroyObject(hazards, command->Destroy.object);
        break;
    case RP_OP_RESUME:
        Hazards_Forget(hazards, hazards->step->number);
        break;
    default:
        break;
    }
}

static bool Hazards_EndCall(Hazards *hazards, RpError *error) {
    return !hazards->out_of_memory || Error_OutOfMemory(error);
}

bool Hazards_Before(Hazards *hazards, const Step *step, RpError *error) {
    hazards->step = step;
    hazards->site = Step_Site(step);
    hazards->tick += 2;
    hazards->lane = 0;
    if (step->queue.id != 0 && !Order_Lane(&hazards->order, step->queue, &hazards->lane, error)) {
        return false;
    }
    LaneState *lane = &hazards->lanes[hazards->lane];
    lane->place += step->depth > 0;
    lane->in_pass = step->in_pass;
    hazards->gap = (Gap){hazards->tick - 1, step->depth > 0 ? lane->place : 0, step->number};
    if (step->kind == STEP_SUBMISSION_END) {
        const RpCmdSubmit *submit = COMMAND_AS(Submit, step->command);
        Hazards_Signal(hazards, submit->signals, submit->signal_count);
    } else if (step->kind == STEP_COMMAND) {
        lane->ended_at =
            step->command->opcode == RP_OP_END_RENDER_PASS ? lane->place : lane->ended_at;
        Hazards_Command(hazards, (const AnyCommand *)step->command);
    }
    return Hazards_EndCall(hazards, error);
}

bool Hazards_Access(Hazards *hazards, Accesses accesses, RpError *error) {
    if (accesses.count > 0) {
        Hazards_FollowAccesses(hazards, accesses);
    }
    return Hazards_EndCall(hazards, error);
}

// The executor gives an attachment's layers up to the last view; a mask with gaps reaches fewer.
static Accesses Hazards_SplitViews(Hazards *hazards, Accesses accesses, uint32_t views) {
    hazards->accesses.count = 0;
    for (size_t i = 0; i < accesses.count; i++) {
        const Access *whole = &accesses.items[i];
        const bool splits = Role_IsAttachment(whole->role) && whole->subresources.layer_count > 1;
        EACH_BIT(view, splits ? views : 1) {
            Access part = *whole;
            part.subresources.layer += (uint32_t)view;
            part.subresources.layer_count = splits ? 1 : part.subresources.layer_count;
            if (!splits || view < whole->subresources.layer_count) {
                Hazards_Allocated(hazards, ARRAY_PUSH(&hazards->accesses, part));
            }
        }
    }
    return (Accesses){hazards->accesses.items, hazards->accesses.count};
}

bool Hazards_After(Hazards *hazards, Executor *executor, RpError *error) {
    Accesses accesses;
    if (!Executor_Accesses(executor, &accesses, error)) {
        return false;
    }
    const LaneState *lane = &hazards->lanes[hazards->lane];
    if (lane->in_pass && (lane->views & (lane->views + 1)) != 0) {
        accesses = Hazards_SplitViews(hazards, accesses, lane->views);
    }
    return Hazards_Access(hazards, accesses, error);
}
