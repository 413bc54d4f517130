// The work of a pass, in order, and its sharing out among threads.
//
// Draws wait as jobs of a few hundred primitives. A wave of jobs is shaded, set up and binned side
// by side; once enough is binned, the bins are painted side by side. Where waves and paintings fall
// depends on the draws alone, never on the threads.
#ifndef REPLAY_RASTER_QUEUE_H
#define REPLAY_RASTER_QUEUE_H

#include "replay/raster/geometry/geometry.h"
#include "replay/raster/pixels/painter.h"

#include <pthread.h>

// Part of a draw, or one rectangle of a clear in one layer.
typedef struct Job {
    const Draw *draw;
    Cursor cursor;
    uint32_t count;
    uint32_t layer;
    Box box;
    RunList result;
} Job;

// The failure of the earliest task, so that it is the same however tasks are shared out.
typedef struct Failure {
    pthread_mutex_t lock;
    _Atomic uint32_t task; // UINT32_MAX: none
    uint64_t command;
    RpError error;
} Failure;

typedef struct Queue {
    const Runtime *runtime;
    const Pass *pass;
    struct Worker *workers[POOL_MAX_THREADS]; // each is made on first use
    uint32_t pass_serial;
    uint32_t wave_size; // in primitives
    Failure failure;
    Slab slab;

    ARRAY(Job) jobs;
    uint64_t job_primitives;
    ARRAY(Run) runs; // in order
    size_t binned_bytes;
    bool is_ordered; // the caller's thread paints the bins one after the other

    ARRAY(Run) sorted_runs;    // by bin
    ARRAY(uint32_t) next_runs; // by bin, while sorting
    ARRAY(bool) is_loaded;     // by bin: its load operations are done
    ARRAY(BinWork) work;
} Queue;

typedef enum PaintScope {
    PAINT_DRAWN, // the bins that anything is drawn in
    PAINT_ALL,   // and the load operations of the others
    PAINT_FINAL, // and resolves
} PaintScope;

void Queue_Init(Queue *queue, const Runtime *runtime);
void Queue_Free(Queue *queue);

// Keeps the pointer.
bool Queue_Begin(Queue *queue, const Pass *pass, RpError *error);

// These keep the draw until the next Queue_Finish. One that is `in_order` has been through all
// stages before rasterisation, on the caller's thread, when the call returns.
bool Queue_AddDraw(Queue *queue, const Draw *draw, bool in_order, RpError *error);
bool Queue_AddClear(Queue *queue, const Draw *clear, Box box, uint32_t layer, RpError *error);

// Runs all that waits.
bool Queue_Finish(Queue *queue, PaintScope scope, RpError *error);

// Forgets all that waits.
void Queue_Drop(Queue *queue);

#endif
