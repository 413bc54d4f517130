#include "capture/device/core/job.h"

#include "capture/device/core/outputs.h"
#include "format/schema/codec.h"

#include <stdlib.h>

static bool Job_Fill(Job *job, const RpCommand *command, RpError *error) {
    if (!Command_Encode(command, &job->encoded, NULL, error)) {
        return false;
    }
    RpBytes input = Bytes_View(&job->encoded);
    const RpCommand *copy;
    if (!Command_Decode(&input, &job->arena, NULL, &copy, error)) {
        return false;
    }
    job->command = (RpCommand *)copy;
    return true;
}

Job *Job_Create(const RpCommand *command, RpError *error) {
    Job *job = calloc(1, sizeof *job);
    if (job ? Job_Fill(job, command, error) : Error_OutOfMemory(error)) {
        return job;
    }
    Job_Free(job);
    return NULL;
}

void Job_Free(Job *job) {
    if (!job) {
        return;
    }
    if (job->readback) {
        Readback_Drop(job->readback);
    }
    if (job->surface && job->command->opcode == RP_OP_DESTROY) {
        Surface_Free(job->surface);
    }
    Bytes_Free(&job->encoded);
    Arena_Free(&job->arena);
    free(job);
}
