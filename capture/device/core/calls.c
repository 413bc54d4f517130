// What every call does: take the lock, pass commands on, and report errors.
#include "capture/device/barriers/inserter.h"
#include "capture/device/core/device.h"

// A program that outruns the worker by this much waits for it, so that memory stays bounded.
enum { BACKLOG_BYTES = 256 << 20 };

void Device_Enter(RpDevice *device) {
    pthread_mutex_lock(&device->lock);
    while (device->pauses > 0 || device->worker.backlog > BACKLOG_BYTES) {
        pthread_cond_wait(&device->changed, &device->lock);
    }
}

RpResult Device_Leave(RpDevice *device, const char *call, bool passed, RpError *error) {
    pthread_mutex_unlock(&device->lock);
    if (passed) {
        return RP_OK;
    }
    Error_WritePrefix(error, "%s", call);
    return Device_Report(device, error);
}

RpResult Device_LeaveWait(RpDevice *device, const char *call, bool passed, RpError *error) {
    // The program asked for a timeout or a cancel, so neither is news to it.
    const bool answer =
        !passed && (error->code == RP_ERROR_TIMEOUT || error->code == RP_ERROR_CANCELLED);
    const RpResult failure = device->work_failure;
    const RpResult result = Device_Leave(device, call, passed || answer, error);
    return answer ? error->code : OR_DEFAULT(result, failure);
}

RpResult Device_Report(RpDevice *device, const RpError *error) {
    pthread_mutex_lock(&device->lock);
    if (device->first_error.code == RP_OK) {
        device->first_error = *error;
    }
    pthread_mutex_unlock(&device->lock);
    device->config.on_error(device->config.user, error);
    return error->code;
}

RpResult Device_Failure(RpDevice *device) {
    pthread_mutex_lock(&device->lock);
    const RpResult failure = device->work_failure;
    pthread_mutex_unlock(&device->lock);
    return failure;
}

void Device_Drain(RpDevice *device) {
    device->pauses++;
    while (device->worker.done < device->worker.sent) {
        pthread_cond_wait(&device->changed, &device->lock);
    }
    device->pauses--;
    pthread_cond_broadcast(&device->changed);
}

// Gives an output its observation key, and counts it.
static void Device_NoteOutput(RpDevice *device, Job *job) {
    const RpOpcode opcode = job->command->opcode;
    job->observation = Writer_NextObservation(device->writer, opcode);
    job->writer = device->writer;
    if (opcode == RP_OP_PRESENT) {
        ((RpCmdPresent *)job->command)->observation = job->observation;
        device->presents++;
    } else {
        ((RpCmdReadback *)job->command)->observation = job->observation;
        device->readbacks++;
    }
}

void Device_Forward(RpDevice *device, Job *job) {
    const RpOpcode opcode = job->command->opcode;
    const bool output = opcode == RP_OP_PRESENT || opcode == RP_OP_READBACK;
    if (output) {
        Device_NoteOutput(device, job);
    }
    Writer_Append(device->writer, job->command);
    if (output || opcode == RP_OP_SUBMIT || opcode == RP_OP_SET_EVENT) {
        Writer_Commit(device->writer);
    }
    Worker_Add(&device->worker, job);
}

void Device_Send(RpDevice *device, Job *job) {
    if (device->inserter) {
        Inserter_Send(device->inserter, job);
    } else {
        Device_Forward(device, job);
    }
}

bool Device_SendCommand(RpDevice *device, const RpCommand *command, RpError *error) {
    Job *job = Job_Create(command, error);
    if (job) {
        Device_Send(device, job);
    }
    return job != NULL;
}

bool Device_Apply(RpDevice *device, const RpCommand *command, RpError *error) {
    Job *job = Job_Create(command, error);
    if (!job || !Handles_CheckCommand(&device->handles, job->command, error) ||
        !Executor_RunHostCommand(device->mirror, job->command, error)) {
        Job_Free(job);
        return false;
    }
    Device_Send(device, job);
    return true;
}

bool Device_Create(RpDevice *device, const RpCommand *command, uint32_t *id, RpError *error) {
    if (!Handles_Issue(&device->handles, id, error) || !Device_Apply(device, command, error)) {
        *id = 0;
        return false;
    }
    Handles_Publish(&device->handles, *id, ObjectKind_CreatedBy(command->opcode));
    return true;
}

RpResult Device_CallApply(RpDevice *device, const char *call, const RpCommand *command) {
    RpError error;
    Device_Enter(device);
    return Device_Leave(device, call, Device_Apply(device, command, &error), &error);
}

void Device_CallCreate(RpDevice *device, const char *call, const RpCommand *command, uint32_t *id) {
    RpError error;
    Device_Enter(device);
    Device_Leave(device, call, Device_Create(device, command, id, &error), &error);
}
