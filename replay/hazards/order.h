// What happens before what, as vector clocks.
//
// Every step has a tick. A clock says, for each stage of each queue, below which tick all work is
// known to be finished. A barrier, a fence or an event only joins clocks, so its cost does not grow
// with the number of resources, and chains of dependencies need no search.
#ifndef REPLAY_HAZARDS_ORDER_H
#define REPLAY_HAZARDS_ORDER_H

#include "format/base/array.h"
#include "format/base/error.h"
#include "format/base/map.h"
#include "replay/hazards/stages.h"

enum {
    MOST_LANES = 16,
    LANE_DISPLAY = 0, // the presentation engine; each queue that has work gets one of the others
};

// Ticks, by stage.
typedef struct Progress {
    uint64_t done[STAGE_COUNT];
    uint64_t available[STAGE_COUNT]; // and its writes are flushed
    uint64_t published[STAGE_COUNT]; // and they are visible to every access, as after a fence
} Progress;

// Lanes from `count` on have made no progress, whatever their memory holds.
typedef struct Clock {
    uint32_t count;
    Progress lanes[MOST_LANES];
} Clock;

// An operation on a lane. It has finished once any of its stages has passed its tick.
typedef struct Moment {
    uint64_t tick;
    uint32_t lane;
    RpStageFlags stages;
} Moment;

typedef struct Lane {
    RpQueue queue;
    Clock before[STAGE_COUNT];  // what precedes the queue's next work in each stage
    Clock visible[USAGE_COUNT]; // what preceded the global barriers that lead to each usage
    Clock presented;            // what precedes its next present

    // The barriers of one command do not chain with each other, so they read this copy of `before`.
    Clock frozen[STAGE_COUNT];
    uint64_t frozen_at;
} Lane;

// All zero is a start.
typedef struct Order {
    Lane *lanes[MOST_LANES];
    Clock host; // what the host has seen finish

    // What preceded the presents of the images that the host has acquired again. Vulkan promises
    // only that this will finish, but programs that keep resources for each image rely on it.
    Clock reacquired;

    Map fences;
    Map events; // the clock of each one that is set
} Order;

// One barrier, from the moment that its first scope is known.
typedef struct Dependency {
    Moment moment; // with the second scope's stages
    Clock first;   // the first scope, and all that chains into it
    RpStageFlags src_stages;
    RpAccessFlags src_access;
    Usages dst_usages;
    bool global;
} Dependency;

void Clock_Join(Clock *clock, const Clock *other);

// Takes in all that a lane has done up to and including a tick, as a fence would.
void Clock_Cover(Clock *clock, uint32_t lane, uint64_t tick);

bool Clock_HasDone(const Clock *clock, Moment moment);
bool Clock_HasFlushed(const Clock *clock, Moment moment);
bool Clock_HasPublished(const Clock *clock, Moment moment);

void Order_Free(Order *order);

// Finds or adds a queue's lane.
bool Order_Lane(Order *order, RpQueue queue, uint32_t *lane, RpError *error);

// Joins into `clock` the work that a lane has been given in these stages, where 0 means all.
void Order_Gather(const Order *order, Moment now, Clock *clock);

// Makes the lane's later work in these stages, where 0 means all, follow `clock`.
void Order_Follow(Order *order, uint32_t lane, RpStageFlags stages, const Clock *clock);

// For each stage, what a barrier with this tick can chain from.
const Clock *Lane_Freeze(Lane *lane, uint64_t tick);

// `events`, unless NULL, is the first scope in place of the lane's earlier work.
void Order_Open(Order *order, uint32_t lane, uint64_t tick, const RpBarrier *barrier,
                const Clock *events, Dependency *dependency);
void Order_Close(Order *order, const Dependency *dependency);

// These two are false when memory runs out.
bool Order_Signal(Order *order, RpFencePoint point, const Clock *clock);
bool Order_SetEvent(Order *order, RpEvent event, const Clock *clock);

// Each joins into `clock` what a wait is sure to follow.
void Order_AwaitFence(const Order *order, RpFencePoint point, Clock *clock);
void Order_AwaitEvent(const Order *order, RpEvent event, Clock *clock);

// The host has seen a fence reach a value.
void Order_See(Order *order, RpFencePoint point);

// Forgets the signals of a fence or an event.
void Order_Drop(Order *order, RpObject object);

#endif
