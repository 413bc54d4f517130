#include "replay/runtime/pool.h"

#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

// Jobs follow each other within microseconds, and waking a sleeping thread takes tens of them, so
// a thread polls this often before it sleeps.
enum { POOL_SPINS = 4000 };

typedef struct Worker {
    Pool *pool;
    pthread_t thread;
    uint32_t number;
} Worker;

struct Pool {
    // The job. It changes only while no index is out.
    PoolTask *task;
    void *context;

    // The job's count in the high half and the next index in the low half, so that one exchange
    // claims an index of whichever job is current. Nobody waits for a thread that claimed nothing.
    _Alignas(64) _Atomic uint64_t ticket;
    _Alignas(64) _Atomic uint32_t unfinished;
    _Atomic uint32_t sleepers;
    atomic_bool caller_sleeps;
    atomic_bool closing;

    pthread_mutex_t lock;
    pthread_cond_t job_posted;
    pthread_cond_t job_finished;
    uint32_t worker_count;
    Worker workers[POOL_MAX_THREADS - 1];
};

static void Cpu_Relax(void) {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

static bool Ticket_IsOpen(uint64_t ticket) {
    return (uint32_t)ticket < ticket >> 32;
}

static void Pool_Wake(Pool *pool, pthread_cond_t *condition) {
    pthread_mutex_lock(&pool->lock);
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(condition);
}

static void Pool_Work(Pool *pool, uint32_t thread) {
    uint64_t ticket = pool->ticket;
    while (Ticket_IsOpen(ticket)) {
        if (atomic_compare_exchange_weak(&pool->ticket, &ticket, ticket + 1)) {
            pool->task(pool->context, (uint32_t)ticket, thread);
            if (--pool->unfinished == 0 && pool->caller_sleeps) {
                Pool_Wake(pool, &pool->job_finished);
            }
            ticket = pool->ticket;
        }
    }
}

static void Pool_AwaitJob(Pool *pool) {
    for (uint32_t spin = 0; spin < POOL_SPINS; spin++) {
        if (Ticket_IsOpen(pool->ticket) || pool->closing) {
            return;
        }
        Cpu_Relax();
    }
    pthread_mutex_lock(&pool->lock);
    pool->sleepers++;
    while (!Ticket_IsOpen(pool->ticket) && !pool->closing) {
        pthread_cond_wait(&pool->job_posted, &pool->lock);
    }
    pool->sleepers--;
    pthread_mutex_unlock(&pool->lock);
}

static void Pool_AwaitFinish(Pool *pool) {
    for (uint32_t spin = 0; spin < POOL_SPINS; spin++) {
        if (pool->unfinished == 0) {
            return;
        }
        Cpu_Relax();
    }
    pthread_mutex_lock(&pool->lock);
    pool->caller_sleeps = true;
    while (pool->unfinished > 0) {
        pthread_cond_wait(&pool->job_finished, &pool->lock);
    }
    pool->caller_sleeps = false;
    pthread_mutex_unlock(&pool->lock);
}

static void *Worker_Main(void *argument) {
    const Worker *worker = argument;
    // A thread inherits its creator's rounding and flush-to-zero modes.
    fesetenv(FE_DFL_ENV);
    while (!worker->pool->closing) {
        Pool_Work(worker->pool, worker->number);
        Pool_AwaitJob(worker->pool);
    }
    return NULL;
}

static uint32_t Process_CoreCount(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (uint32_t)CPU_COUNT(&cores) : 1;
}

Pool *Pool_Create(uint32_t threads, RpError *error) {
    Pool *pool = aligned_alloc(_Alignof(Pool), sizeof *pool);
    if (!pool) {
        Error_OutOfMemory(error);
        return NULL;
    }
    *pool = (Pool){.lock = PTHREAD_MUTEX_INITIALIZER,
                   .job_posted = PTHREAD_COND_INITIALIZER,
                   .job_finished = PTHREAD_COND_INITIALIZER};
    threads = OR_DEFAULT(threads, Process_CoreCount());

    // Signals are for the program's own threads. No result depends on the number of workers, so
    // the pool makes do with as many as will start.
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    while (pool->worker_count + 1 < MIN(threads, POOL_MAX_THREADS)) {
        Worker *worker = &pool->workers[pool->worker_count];
        *worker = (Worker){.pool = pool, .number = pool->worker_count + 1};
        if (pthread_create(&worker->thread, NULL, Worker_Main, worker) != 0) {
            break;
        }
        pool->worker_count++;
    }
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return pool;
}

void Pool_Destroy(Pool *pool) {
    if (!pool) {
        return;
    }
    pool->closing = true;
    Pool_Wake(pool, &pool->job_posted);
    for (uint32_t i = 0; i < pool->worker_count; i++) {
        pthread_join(pool->workers[i].thread, NULL);
    }
    free(pool);
}

uint32_t Pool_ThreadCount(const Pool *pool) {
    return pool->worker_count + 1;
}

void Pool_Run(Pool *pool, uint32_t count, PoolTask *task, void *context) {
    if (count <= 1 || pool->worker_count == 0) {
        for (uint32_t index = 0; index < count; index++) {
            task(context, index, 0);
        }
        return;
    }
    pool->task = task;
    pool->context = context;
    pool->unfinished = count;
    pool->ticket = (uint64_t)count << 32;
    if (pool->sleepers > 0) {
        Pool_Wake(pool, &pool->job_posted);
    }
    Pool_Work(pool, 0);
    Pool_AwaitFinish(pool);
}
