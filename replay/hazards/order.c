#include "replay/hazards/order.h"

#include <string.h>

// A fence forgets older signals than these, and a wait for one then counts as a wait for the next.
enum { MOST_SIGNALS = 64 };

typedef struct Signal {
    uint64_t value;
    Clock *clock;
} Signal;

typedef struct FenceSignals {
    uint64_t seen;         // the host's clock covers the signals up to this value
    ARRAY(Signal) signals; // the later ones, by rising value
} FenceSignals;

// ---- Clocks

static void Clock_Widen(Clock *clock, uint32_t count) {
    for (; clock->count < count; clock->count++) {
        clock->lanes[clock->count] = (Progress){0};
    }
}

static void Ticks_Join(uint64_t *ticks, const uint64_t *other) {
    for (size_t stage = 0; stage < STAGE_COUNT; stage++) {
        ticks[stage] = MAX(ticks[stage], other[stage]);
    }
}

void Clock_Join(Clock *clock, const Clock *other) {
    Clock_Widen(clock, other->count);
    for (uint32_t lane = 0; lane < other->count; lane++) {
        Ticks_Join(clock->lanes[lane].done, other->lanes[lane].done);
        Ticks_Join(clock->lanes[lane].available, other->lanes[lane].available);
        Ticks_Join(clock->lanes[lane].published, other->lanes[lane].published);
    }
}

static void Clock_Publish(Clock *clock) {
    for (uint32_t lane = 0; lane < clock->count; lane++) {
        Ticks_Join(clock->lanes[lane].available, clock->lanes[lane].done);
        Ticks_Join(clock->lanes[lane].published, clock->lanes[lane].done);
    }
}

static void Clock_Advance(Clock *clock, Moment moment) {
    Clock_Widen(clock, moment.lane + 1);
    uint64_t *done = clock->lanes[moment.lane].done;
    EACH_BIT(stage, moment.stages) {
        done[stage] = MAX(done[stage], moment.tick);
    }
}

void Clock_Cover(Clock *clock, uint32_t lane, uint64_t tick) {
    Clock_Advance(clock, (Moment){tick + 1, lane, (1U << STAGE_COUNT) - 1});
    Clock_Publish(clock);
}

static bool Ticks_Pass(const uint64_t *ticks, Moment moment) {
    EACH_BIT(stage, moment.stages) {
        if (ticks[stage] > moment.tick) {
            return true;
        }
    }
    return false;
}

bool Clock_HasDone(const Clock *clock, Moment moment) {
    return moment.lane < clock->count && Ticks_Pass(clock->lanes[moment.lane].done, moment);
}

bool Clock_HasFlushed(const Clock *clock, Moment moment) {
    return moment.lane < clock->count && Ticks_Pass(clock->lanes[moment.lane].available, moment);
}

bool Clock_HasPublished(const Clock *clock, Moment moment) {
    return moment.lane < clock->count && Ticks_Pass(clock->lanes[moment.lane].published, moment);
}

static Clock *Clock_Copy(const Clock *clock) {
    Clock *copy = malloc(sizeof *copy);
    if (copy) {
        copy->count = 0;
        Clock_Join(copy, clock);
    }
    return copy;
}

// ---- Lanes

bool Order_Lane(Order *order, RpQueue queue, uint32_t *lane, RpError *error) {
    for (*lane = LANE_DISPLAY + 1; *lane < MOST_LANES; ++*lane) {
        Lane **slot = &order->lanes[*lane];
        if (!*slot) {
            if (!(*slot = calloc(1, sizeof **slot))) {
                return Error_OutOfMemory(error);
            }
            (*slot)->queue = queue;
        }
        if ((*slot)->queue.id == queue.id) {
            return true;
        }
    }
    return Error_Set(error, RP_ERROR_UNSUPPORTED,
                     "barriers cannot be checked across more than %d queues", MOST_LANES - 1);
}

static void Clock_Gather(Clock *clock, const Clock *before, Moment now) {
    now.stages = Stages_AndEarlier(now.stages);
    EACH_BIT(stage, now.stages) {
        Clock_Join(clock, &before[stage]);
    }
    Clock_Advance(clock, now);
}

void Order_Gather(const Order *order, Moment now, Clock *clock) {
    now.stages = OR_DEFAULT(now.stages, RP_STAGE_ALL_COMMANDS);
    Clock_Gather(clock, order->lanes[now.lane]->before, now);
}

void Order_Follow(Order *order, uint32_t lane, RpStageFlags stages, const Clock *clock) {
    Lane *follower = order->lanes[lane];
    EACH_BIT(stage, Stages_AndLater(OR_DEFAULT(stages, RP_STAGE_ALL_COMMANDS))) {
        Clock_Join(&follower->before[stage], clock);
        Clock_Join(&follower->frozen[stage], clock);
    }
}

const Clock *Lane_Freeze(Lane *lane, uint64_t tick) {
    for (size_t stage = 0; lane->frozen_at != tick && stage < STAGE_COUNT; stage++) {
        const Clock *before = &lane->before[stage];
        lane->frozen[stage].count = before->count;
        memcpy(lane->frozen[stage].lanes, before->lanes, before->count * sizeof(Progress));
    }
    lane->frozen_at = tick;
    return lane->frozen;
}

void Order_Open(Order *order, uint32_t lane, uint64_t tick, const RpBarrier *barrier,
                const Clock *events, Dependency *dependency) {
    dependency->moment = (Moment){tick, lane, Stages_AndLater(barrier->dst_stages)};
    dependency->src_stages = Stages_Named(barrier->src_stages);
    dependency->src_access = Access_Named(barrier->src_access);
    dependency->dst_usages = Usages_Of(barrier->dst_stages, barrier->dst_access);
    dependency->global = barrier->texture.id == 0 && barrier->range.buffer.id == 0;
    Clock *first = &dependency->first;
    first->count = 0;
    if (events) {
        Clock_Join(first, events);
    } else {
        Clock_Gather(first, Lane_Freeze(order->lanes[lane], tick),
                     (Moment){tick, lane, barrier->src_stages});
    }
    if (!dependency->global || lane >= first->count) {
        return;
    }
    Progress *own = &first->lanes[lane];
    EACH_BIT(stage, dependency->src_stages) {
        if (Usages_Of(1U << stage, dependency->src_access & ACCESS_WRITES) != 0) {
            own->available[stage] = own->done[stage];
        }
    }
}

void Order_Close(Order *order, const Dependency *dependency) {
    Lane *lane = order->lanes[dependency->moment.lane];
    EACH_BIT(stage, dependency->moment.stages) {
        Clock_Join(&lane->before[stage], &dependency->first);
    }
    EACH_BIT(usage, dependency->global ? dependency->dst_usages : 0) {
        Clock_Join(&lane->visible[usage], &dependency->first);
    }
}

// ---- Fences and events

static void FenceSignals_Forget(FenceSignals *fence, size_t count) {
    if (count == 0) {
        return;
    }
    Signal *signals = fence->signals.items;
    for (size_t i = 0; i < count; i++) {
        free(signals[i].clock);
    }
    fence->signals.count -= count;
    memmove(signals, signals + count, fence->signals.count * sizeof *signals);
}

static void FenceSignals_Free(FenceSignals *fence) {
    if (fence) {
        FenceSignals_Forget(fence, fence->signals.count);
        ARRAY_FREE(&fence->signals);
        free(fence);
    }
}

bool Order_Signal(Order *order, RpFencePoint point, const Clock *clock) {
    MapEntry *entry = Map_Insert(&order->fences, point.fence.id);
    if (!entry || !(entry->pointer || (entry->pointer = calloc(1, sizeof(FenceSignals))))) {
        return false;
    }
    FenceSignals *fence = entry->pointer;
    const size_t count = fence->signals.count;
    if (point.value <= (count > 0 ? fence->signals.items[count - 1].value : fence->seen)) {
        return true;
    }
    FenceSignals_Forget(fence, count == MOST_SIGNALS);
    Clock *copy = Clock_Copy(clock);
    if (!copy || !ARRAY_PUSH(&fence->signals, (Signal){point.value, copy})) {
        free(copy);
        return false;
    }
    Clock_Publish(copy);
    return true;
}

// How many signals there are up to the first that meets the wait; 0 if it needs none.
static size_t FenceSignals_Needed(const FenceSignals *fence, uint64_t value) {
    for (size_t i = 0; fence && value > fence->seen && i < fence->signals.count; i++) {
        if (fence->signals.items[i].value >= value) {
            return i + 1;
        }
    }
    return 0;
}

void Order_AwaitFence(const Order *order, RpFencePoint point, Clock *clock) {
    const FenceSignals *fence = Map_Get(&order->fences, point.fence.id);
    const size_t needed = FenceSignals_Needed(fence, point.value);
    // A value is reached only after the lower ones, whichever queue gives them.
    for (size_t i = 0; i < needed; i++) {
        Clock_Join(clock, fence->signals.items[i].clock);
    }
}

void Order_See(Order *order, RpFencePoint point) {
    FenceSignals *fence = Map_Get(&order->fences, point.fence.id);
    const size_t needed = FenceSignals_Needed(fence, point.value);
    if (needed > 0) {
        Order_AwaitFence(order, point, &order->host);
        fence->seen = fence->signals.items[needed - 1].value;
        FenceSignals_Forget(fence, needed);
    }
}

// Setting an event that is set does nothing.
bool Order_SetEvent(Order *order, RpEvent event, const Clock *clock) {
    MapEntry *entry = Map_Insert(&order->events, event.id);
    return entry && (entry->pointer || (entry->pointer = Clock_Copy(clock)));
}

void Order_AwaitEvent(const Order *order, RpEvent event, Clock *clock) {
    const Clock *set = Map_Get(&order->events, event.id);
    if (set) {
        Clock_Join(clock, set);
    }
}

void Order_Drop(Order *order, RpObject object) {
    FenceSignals_Free(Map_Remove(&order->fences, object.id));
    free(Map_Remove(&order->events, object.id));
}

void Order_Free(Order *order) {
    for (const MapEntry *entry = NULL; (entry = Map_Next(&order->fences, entry));) {
        FenceSignals_Free(entry->pointer);
    }
    for (const MapEntry *entry = NULL; (entry = Map_Next(&order->events, entry));) {
        free(entry->pointer);
    }
    for (size_t lane = 0; lane < MOST_LANES; lane++) {
        free(order->lanes[lane]);
    }
    Map_Free(&order->fences);
    Map_Free(&order->events);
}
