#include "capture/device/core/worker.h"

#include "capture/device/core/device.h"
#include "capture/device/core/outputs.h"
#include "capture/device/core/recording.h"

#include <signal.h>

bool Executor_RunHostCommand(Executor *executor, const RpCommand *command, RpError *error) {
    const Step step = {.kind = STEP_COMMAND, .command = command};
    return Executor_Prepare(executor, &step, error) && Executor_Run(executor, error);
}

static void Worker_Fail(Worker *worker, const RpError *error) {
    RpDevice *device = worker->device;
    Device_Report(device, error);
    pthread_mutex_lock(&device->lock);
    // Unless the program has taken the error in between.
    if (device->work_failure == RP_OK && device->first_error.code != RP_OK) {
        device->work_failure = error->code;
    }
    pthread_mutex_unlock(&device->lock);
}

// ---- Outputs

static bool Worker_Keep(Worker *worker, const Job *job, const RpImage *image, RpError *error) {
    Bytes copy = {0};
    Bytes_Append(&copy, image->data.data, image->data.size);
    if (copy.failed) {
        return Error_OutOfMemory(error);
    }
    pthread_mutex_lock(&worker->device->lock);
    Bytes *kept = job->surface ? &job->surface->last_shown : &job->readback->texels;
    Bytes_Free(kept);
    *kept = copy;
    if (job->readback) {
        job->readback->image = *image;
        job->readback->image.data = Bytes_View(kept);
        job->readback->result = RP_OK;
    }
    pthread_mutex_unlock(&worker->device->lock);
    return true;
}

static bool Worker_Deliver(Worker *worker, const Job *job, RpError *error) {
    size_t count;
    const FrameOutput *output = Executor_Outputs(worker->executor, &count);
    const RpImage image = {output->format, output->width, output->height, output->data};
    if (job->observation) {
        Writer_Append(job->writer,
                      RP_CMD(Observation, .key = job->observation, .data = output->data));
        Writer_Commit(job->writer);
    }
    Surface *surface = job->surface;
    if (surface && surface->desc.on_present) {
        surface->desc.on_present(surface->desc.user, ++surface->shown_count, &image);
    }
    return Worker_Keep(worker, job, &image, error);
}

// ---- Validation

void Worker_ForgetAccesses(Worker *worker) {
    if (worker->hazards) {
        Hazards_Forget(worker->hazards, worker->commands);
    }
}

// A wrong state fails its command, which the executor reports.
static void Worker_ReportFindings(Worker *worker) {
    const Findings *findings = Hazards_Findings(worker->hazards);
    for (; worker->findings < findings->list.count; worker->findings++) {
        const Finding *finding = &findings->list.items[worker->findings];
        if (finding->kind != FINDING_WRONG_STATE && finding->kind != FINDING_PRESENT_STATE) {
            Bytes text = {0};
            RpError error;
            Finding_AppendText(finding, &text);
            Error_Write(&error, RP_ERROR_HAZARD, "%s", Bytes_String(&text));
            Bytes_Free(&text);
            Worker_Fail(worker, &error);
        }
    }
}

static bool Worker_RunPrepared(Worker *worker, const Step *step, RpError *error) {
    if (!worker->hazards) {
        return Executor_Run(worker->executor, error);
    }
    const bool ran = Hazards_Before(worker->hazards, step, error) &&
                     Executor_Run(worker->executor, error) &&
                     Hazards_After(worker->hazards, worker->executor, error);
    Worker_ReportFindings(worker);
    return ran;
}

// ---- Steps

static bool Worker_ForceState(void *context, const RpCmdTransition *change) {
    const Worker *worker = context;
    RpError ignored; // of a submission that has failed already
    Executor_RunHostCommand(worker->executor, &change->header, &ignored);
    return true;
}

// The mirror has made the transitions of a failed submission, so the executor must make them too.
static void Worker_DropStep(Worker *worker, const Step *step) {
    if (step->kind == STEP_COMMAND) {
        Command_VisitStateChanges(step->command, Worker_ForceState, worker);
    }
    Worker_ForgetAccesses(worker);
}

static bool Worker_RunStep(Worker *worker, const Job *job, const Step *given, RpError *error) {
    // A replay knows beforehand whether presents or readbacks end its frames; this is the best
    // guess.
    Step step = *given;
    const RpOpcode opcode = step.command->opcode;
    worker->has_surface |= opcode == RP_OP_CREATE_SURFACE;
    if (!worker->has_surface) {
        step.frame = worker->readbacks + 1;
        worker->readbacks += opcode == RP_OP_READBACK;
    }
    if (!Executor_Prepare(worker->executor, &step, error) ||
        !Worker_RunPrepared(worker, &step, error)) {
        return false;
    }
    // An output is sent only when it can run, so it runs within its own job.
    const bool output = opcode == RP_OP_PRESENT || opcode == RP_OP_READBACK;
    return !output || Worker_Deliver(worker, job, error);
}

static void Worker_FailStep(Worker *worker, const Job *job, const Step *step,
                            const RpError *error) {
    if (step->submission) {
        Executor_Abandon(worker->executor);
        worker->failed_submission = step->submission;
        Worker_DropStep(worker, step);
    }
    Worker_Fail(worker, error);
    if (job->readback) {
        pthread_mutex_lock(&worker->device->lock);
        job->readback->result = error->code;
        pthread_mutex_unlock(&worker->device->lock);
    }
}

static void Worker_Abandon(Worker *worker) {
    Timeline_Abandon(worker->timeline);
    Executor_Abandon(worker->executor);
}

// Fails only where the timeline does.
static bool Worker_RunCommand(Worker *worker, const Job *job, const RpCommand *command,
                              RpError *error) {
    const Step *step;
    bool passed = Timeline_Push(worker->timeline, command, error);
    while (passed && (passed = Timeline_Next(worker->timeline, &step, error)) && step) {
        worker->commands = step->number;
        bool cancelled = step->submission && atomic_load(&worker->cancel);
        if (step->submission && step->submission == worker->failed_submission) {
            Worker_DropStep(worker, step);
        } else if (!cancelled && !Worker_RunStep(worker, job, step, error)) {
            cancelled = error->code == RP_ERROR_CANCELLED;
            if (!cancelled) {
                Worker_FailStep(worker, job, step, error);
            }
        }
        if (cancelled) {
            worker->dropped_work = true;
            Worker_Abandon(worker);
            break;
        }
    }
    return passed;
}

// ---- Jobs

// Signals and waits go only once work has, so that to cancel an idle device changes nothing.
static bool Worker_CancelDrops(const Worker *worker, const RpCommand *command) {
    switch (command->opcode) {
    case RP_OP_SUBMIT:
    case RP_OP_PRESENT:
    case RP_OP_READBACK:
        return true;
    case RP_OP_SIGNAL:
    case RP_OP_WAIT:
    case RP_OP_WAIT_IDLE:
        return worker->dropped_work;
    default:
        return false;
    }
}

// The scheduler counts on a submission's signals, even if the timeline has refused it.
static void Worker_GiveSignals(Worker *worker, const Job *job) {
    const RpCmdSubmit *submit = COMMAND_AS(Submit, job->command);
    for (uint32_t i = 0; i < submit->signal_count; i++) {
        const RpFencePoint *point = &submit->signals[i];
        RpError ignored;
        Worker_RunCommand(worker, job, RP_CMD(Signal, .fence = point->fence, .value = point->value),
                          &ignored);
    }
}

static void Worker_RunJob(Worker *worker, const Job *job) {
    RpError error;
    if (atomic_load(&worker->cancel) && Worker_CancelDrops(worker, job->command)) {
        worker->dropped_work = true;
    } else if (!Worker_RunCommand(worker, job, job->command, &error)) {
        Worker_Fail(worker, &error);
        if (job->command->opcode == RP_OP_SUBMIT) {
            Worker_Abandon(worker);
            Worker_GiveSignals(worker, job);
        }
    }
}

static size_t Job_Weight(const Job *job) {
    enum { JOB_OVERHEAD = 1024 };
    return job->encoded.size + JOB_OVERHEAD;
}

static void *Worker_Main(void *context) {
    Worker *worker = context;
    RpDevice *device = worker->device;
    pthread_mutex_lock(&device->lock);
    while (worker->first || !worker->stopping) {
        Job *job = worker->first;
        if (!job) {
            pthread_cond_wait(&worker->wake, &device->lock);
            continue;
        }
        pthread_mutex_unlock(&device->lock);
        Worker_RunJob(worker, job);
        pthread_mutex_lock(&device->lock);
        worker->first = job->next;
        worker->backlog -= Job_Weight(job);
        worker->done++;
        Job_Free(job);
        pthread_cond_broadcast(&device->changed);
    }
    pthread_mutex_unlock(&device->lock);
    return NULL;
}

void Worker_Add(Worker *worker, Job *job) {
    *(worker->first ? &worker->last->next : &worker->first) = job;
    worker->last = job;
    worker->sent++;
    worker->backlog += Job_Weight(job);
    pthread_cond_signal(&worker->wake);
}

bool Worker_Start(Worker *worker, RpDevice *device, RpError *error) {
    worker->device = device;
    const ExecutorOptions options = {.threads = device->config.threads,
                                     .cancel = &worker->cancel,
                                     .track_touches = device->config.validate_barriers};
    if (!(worker->timeline = Timeline_Create(&(TimelineOptions){0}, error)) ||
        !(worker->executor = Executor_Create(&options, error))) {
        return false;
    }
    const HazardOptions validation = {Executor_Objects(worker->executor)};
    if (device->config.validate_barriers &&
        !(worker->hazards = Hazards_Create(&validation, error))) {
        return false;
    }
    // The program's signal handlers stay on its own threads.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    worker->started = pthread_create(&worker->thread, NULL, Worker_Main, worker) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return worker->started ||
           Error_Set(error, RP_ERROR_OUT_OF_MEMORY, "cannot start the device's thread");
}

void Worker_Stop(Worker *worker) {
    if (worker->started) {
        pthread_mutex_lock(&worker->device->lock);
        worker->stopping = true;
        pthread_cond_signal(&worker->wake);
        pthread_mutex_unlock(&worker->device->lock);
        pthread_join(worker->thread, NULL);
    }
    Hazards_Destroy(worker->hazards);
    if (worker->executor) {
        Executor_Destroy(worker->executor);
    }
    if (worker->timeline) {
        Timeline_Destroy(worker->timeline);
    }
}
