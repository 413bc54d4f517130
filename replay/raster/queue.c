// Runs waves of geometry jobs, and paints what they have binned.
#include "replay/raster/queue.h"

#include "replay/runtime/spread.h"

enum {
    JOB_CORNERS = 3 * SETUP_MAX_PRIMITIVES,

    // A wave has at most so many primitives, and so many entries if each were in every bin.
    WAVE_PRIMITIVES = 1 << 15,
    WAVE_ENTRIES = 1 << 25,

    // Binned primitives are painted while they are still in the caches.
    BINNED_BYTES = 3 << 20,

    // A stippled line can fall into thousands of dashes.
    STIPPLE_SLICE = 4,
};

typedef struct Worker {
    Painter painter;
    Geometry geometry;
    size_t tile_capacity;
    uint32_t pass_serial; // of the pass that it is ready for
    RpError error;
} Worker;

// ---- Workers

static void Worker_Destroy(Worker *worker) {
    if (worker) {
        ShaderMachine_Destroy(worker->painter.machine);
        Geometry_Free(&worker->geometry);
        free(worker->painter.tile.memory);
        free(worker);
    }
}

static Worker *Worker_Create(const Runtime *runtime) {
    Worker *worker = aligned_alloc(_Alignof(Worker), sizeof *worker);
    if (!worker) {
        return NULL;
    }
    memset(worker, 0, sizeof *worker);
    worker->painter.runtime = worker->geometry.runtime = runtime;
    worker->painter.error = worker->geometry.error = &worker->error;
    worker->painter.machine = worker->geometry.machine = ShaderMachine_Create(runtime);
    if (!worker->painter.machine) {
        Worker_Destroy(worker);
        return NULL;
    }
    return worker;
}

static bool Worker_Prepare(Worker *worker, const Pass *pass, Slab *slab) {
    Tile *tile = &worker->painter.tile;
    tile->pass = pass;
    if (worker->tile_capacity < pass->tile_bytes) {
        free(tile->memory);
        tile->memory = aligned_alloc(CACHE_LINE, pass->tile_bytes);
        worker->tile_capacity = tile->memory ? pass->tile_bytes : 0;
        if (!tile->memory) {
            return false;
        }
        memset(tile->memory, 0, pass->tile_bytes);
    }
    return Binner_Prepare(&worker->geometry.binner, pass, slab);
}

static void Queue_Fail(Queue *queue, uint32_t task, const Draw *draw, const RpError *error) {
    Failure *failure = &queue->failure;
    pthread_mutex_lock(&failure->lock);
    if (task < failure->task) {
        failure->task = task;
        failure->command = draw ? draw->command : 0;
        failure->error = *error;
    }
    pthread_mutex_unlock(&failure->lock);
}

// NULL if this task or an earlier one has failed.
static Worker *Queue_Worker(Queue *queue, uint32_t task, uint32_t thread) {
    if (task > queue->failure.task) {
        return NULL;
    }
    Worker *worker = queue->workers[thread];
    if (worker && worker->pass_serial == queue->pass_serial) {
        return worker;
    }
    worker = queue->workers[thread] = worker ? worker : Worker_Create(queue->runtime);
    if (!worker || !Worker_Prepare(worker, queue->pass, &queue->slab)) {
        RpError error;
        (void)Error_OutOfMemory(&error);
        Queue_Fail(queue, task, NULL, &error);
        return NULL;
    }
    worker->pass_serial = queue->pass_serial;
    return worker;
}

static bool Queue_Check(const Queue *queue, RpError *error) {
    if (queue->failure.task != UINT32_MAX && error) {
        *error = queue->failure.error;
    }
    return queue->failure.task == UINT32_MAX;
}

static void Queue_ResetBinners(Queue *queue) {
    for (uint32_t thread = 0; thread < Pool_ThreadCount(queue->runtime->pool); thread++) {
        if (queue->workers[thread]) {
            Binner_Reset(&queue->workers[thread]->geometry.binner);
        }
    }
    queue->slab.used = 0;
    queue->runs.count = 0;
    queue->binned_bytes = 0;
}

// ---- Painting

static void Queue_PaintTask(void *context, uint32_t index, uint32_t thread) {
    Queue *queue = context;
    Worker *worker = Queue_Worker(queue, index, thread);
    if (worker && !Painter_Paint(&worker->painter, &queue->work.items[index])) {
        Queue_Fail(queue, index, worker->painter.draw, &worker->error);
    }
}

// Sorts the runs by bin, and lists the bins that have anything to do.
static void Queue_ListWork(Queue *queue, PaintScope scope) {
    const Pass *pass = queue->pass;
    uint32_t *next_runs = queue->next_runs.items;
    memset(next_runs, 0, pass->bin_count * sizeof *next_runs);
    for (size_t i = 0; i < queue->runs.count; i++) {
        next_runs[queue->runs.items[i].bin]++;
    }
    const bool resolves = scope == PAINT_FINAL && pass->resolved != 0;
    queue->work.count = 0;
    uint32_t start = 0;
    for (uint32_t bin = 0; bin < pass->bin_count; bin++) {
        const uint32_t count = next_runs[bin];
        const bool loads = pass->cleared != 0 && !queue->is_loaded.items[bin];
        if (count > 0 || resolves || (loads && scope != PAINT_DRAWN)) {
            queue->work.items[queue->work.count++] =
                (BinWork){bin, &queue->sorted_runs.items[start], count, loads, resolves};
            queue->is_loaded.items[bin] = true;
        }
        next_runs[bin] = start;
        start += count;
    }
    for (size_t i = 0; i < queue->runs.count; i++) {
        queue->sorted_runs.items[next_runs[queue->runs.items[i].bin]++] = queue->runs.items[i];
    }
}

static bool Queue_Paint(Queue *queue, PaintScope scope, RpError *error) {
    if (!ARRAY_RESERVE(&queue->sorted_runs, queue->runs.count + 1)) {
        return Error_OutOfMemory(error);
    }
    Queue_ListWork(queue, scope);
    const uint32_t count = (uint32_t)queue->work.count;
    if (queue->is_ordered || queue->pass->is_aliased) {
        for (uint32_t index = 0; index < count; index++) {
            Queue_PaintTask(queue, index, 0);
        }
    } else {
        Pool_Spread(queue->runtime->pool, count, Queue_PaintTask, queue);
    }
    Queue_ResetBinners(queue);
    return Queue_Check(queue, error);
}

static bool Queue_AddRuns(Queue *queue, const RunList *list, RpError *error) {
    if (!ARRAY_RESERVE(&queue->runs, queue->runs.count + list->count + 1)) {
        return Error_OutOfMemory(error);
    }
    memcpy(&queue->runs.items[queue->runs.count], list->runs, list->count * sizeof(Run));
    queue->runs.count += list->count;
    queue->binned_bytes += list->bytes;
    return true;
}

static bool Queue_PaintIfFull(Queue *queue, RpError *error) {
    return queue->binned_bytes < BINNED_BYTES || Queue_Paint(queue, PAINT_DRAWN, error);
}

// ---- Jobs

static bool Job_Run(Job *job, Geometry *geometry) {
    if (!job->draw->clears) {
        Geometry_Start(geometry, job->draw, SETUP_MAX_PRIMITIVES, NULL, NULL);
        uint32_t count;
        return Geometry_Run(geometry, &job->cursor, job->count, &count);
    }
    Primitive *primitive = Binner_Allocate(&geometry->binner, 0);
    if (primitive) {
        *primitive = (Primitive){
            .bounds = __builtin_convertvector(job->box, PackedBox),
            .facts = {.layer = (uint16_t)job->layer, .shape = SHAPE_RECTANGLE},
        };
        Binner_Add(&geometry->binner, primitive, job->box, job->layer);
    }
    return true;
}

static void Queue_JobTask(void *context, uint32_t index, uint32_t thread) {
    Queue *queue = context;
    Job *job = &queue->jobs.items[index];
    Worker *worker = Queue_Worker(queue, index, thread);
    if (worker &&
        !(Job_Run(job, &worker->geometry) &&
          Binner_Seal(&worker->geometry.binner, job->draw, &job->result, &worker->error))) {
        Queue_Fail(queue, index, job->draw, &worker->error);
    }
}

static bool Queue_RunWave(Queue *queue, RpError *error) {
    Pool_Run(queue->runtime->pool, (uint32_t)queue->jobs.count, Queue_JobTask, queue);
    bool is_done = Queue_Check(queue, error);
    for (size_t i = 0; is_done && i < queue->jobs.count; i++) {
        is_done = Queue_AddRuns(queue, &queue->jobs.items[i].result, error);
    }
    queue->jobs.count = 0;
    queue->job_primitives = 0;
    return is_done;
}

static bool Queue_AddJob(Queue *queue, const Job *job, RpError *error) {
    if (!ARRAY_PUSH(&queue->jobs, *job)) {
        return Error_OutOfMemory(error);
    }
    queue->job_primitives += job->count;
    return queue->job_primitives < queue->wave_size ||
           (Queue_RunWave(queue, error) && Queue_PaintIfFull(queue, error));
}

static uint32_t Queue_JobSize(const Queue *queue, const Draw *draw) {
    return MIN(MIN(JOB_CORNERS / draw->assembly.corner_count, SETUP_MAX_PRIMITIVES),
               queue->wave_size);
}

static bool Queue_AddJobs(Queue *queue, const Draw *draw, RpError *error) {
    const uint32_t size = Queue_JobSize(queue, draw);
    Cursor cursor = {0};
    for (;;) {
        Job job = {.draw = draw, .cursor = cursor};
        while (job.count < size && Assembly_Next(&draw->assembly, &cursor, size - job.count)) {
            job.count += cursor.last.count;
        }
        if (job.count > 0 && !Queue_AddJob(queue, &job, error)) {
            return false;
        }
        if (job.count < size) {
            return true;
        }
    }
}

bool Queue_AddClear(Queue *queue, const Draw *clear, Box box, uint32_t layer, RpError *error) {
    return Queue_AddJob(queue, &(Job){.draw = clear, .count = 1, .layer = layer, .box = box},
                        error);
}

// ---- Draws that run in order

static bool Queue_TakeSlice(void *context, RpError *error) {
    Queue *queue = context;
    Geometry *geometry = &queue->workers[0]->geometry;
    RunList list;
    return Binner_Seal(&geometry->binner, geometry->draw, &list, error) &&
           Queue_AddRuns(queue, &list, error) && Queue_PaintIfFull(queue, error);
}

static bool Queue_RunInOrder(Queue *queue, const Draw *draw, RpError *error) {
    if (!Queue_RunWave(queue, error)) {
        return false;
    }
    Worker *worker = Queue_Worker(queue, 0, 0);
    if (!worker) {
        return Queue_Check(queue, error);
    }
    const uint32_t size = Queue_JobSize(queue, draw);
    Geometry_Start(&worker->geometry, draw, draw->has_stipple ? MIN(size, STIPPLE_SLICE) : size,
                   Queue_TakeSlice, queue);
    Cursor cursor = {0};
    for (uint32_t count = size; count == size;) {
        if (!Geometry_Run(&worker->geometry, &cursor, size, &count)) {
            // A failure in painting is noted already, with its own draw.
            if (queue->failure.task == UINT32_MAX) {
                Queue_Fail(queue, 0, draw, &worker->error);
            }
            return Queue_Check(queue, error);
        }
    }
    return true;
}

// ---- The queue

bool Queue_AddDraw(Queue *queue, const Draw *draw, bool in_order, RpError *error) {
    return in_order ? Queue_RunInOrder(queue, draw, error) : Queue_AddJobs(queue, draw, error);
}

bool Queue_Finish(Queue *queue, PaintScope scope, RpError *error) {
    return Queue_RunWave(queue, error) && Queue_Paint(queue, scope, error);
}

void Queue_Drop(Queue *queue) {
    Queue_ResetBinners(queue);
    queue->jobs.count = 0;
    queue->job_primitives = 0;
    queue->is_ordered = false;
}

bool Queue_Begin(Queue *queue, const Pass *pass, RpError *error) {
    queue->pass = pass;
    queue->pass_serial++;
    queue->failure.task = UINT32_MAX;
    queue->failure.command = 0;
    const uint32_t layer_bins = MAX(pass->columns * pass->rows, 1);
    queue->wave_size = MIN(WAVE_PRIMITIVES, WAVE_ENTRIES / layer_bins);
    const size_t count = (size_t)pass->bin_count + 1;
    if (!ARRAY_RESERVE(&queue->next_runs, count) || !ARRAY_RESERVE(&queue->is_loaded, count) ||
        !ARRAY_RESERVE(&queue->work, count)) {
        return Error_OutOfMemory(error);
    }
    memset(queue->is_loaded.items, 0, count * sizeof(bool));
    return true;
}

void Queue_Init(Queue *queue, const Runtime *runtime) {
    *queue = (Queue){.runtime = runtime, .failure = {PTHREAD_MUTEX_INITIALIZER, UINT32_MAX}};
    Slab_Init(&queue->slab);
}

void Queue_Free(Queue *queue) {
    for (size_t thread = 0; thread < POOL_MAX_THREADS; thread++) {
        Worker_Destroy(queue->workers[thread]);
    }
    Slab_Free(&queue->slab);
    ARRAY_FREE(&queue->jobs);
    ARRAY_FREE(&queue->runs);
    ARRAY_FREE(&queue->sorted_runs);
    ARRAY_FREE(&queue->next_runs);
    ARRAY_FREE(&queue->is_loaded);
    ARRAY_FREE(&queue->work);
}
