// One host command on its way to the worker, with its own copy of all that it points to.
#ifndef CAPTURE_DEVICE_CORE_JOB_H
#define CAPTURE_DEVICE_CORE_JOB_H

#include "capture/writer/writer.h"
#include "format/base/bytes.h"

typedef struct Job {
    struct Job *next;
    RpCommand *command;
    Bytes encoded; // holds the command's strings and payloads
    Arena arena;   // and its structs

    // Where the output of a Readback or a Present goes. A surface's Destroy owns the surface.
    struct RpReadback *readback;
    struct Surface *surface;
    Writer *writer;
    uint32_t observation; // the output's key in that writer's capture, or 0
} Job;

// Copies by way of the binary form, so it refuses whatever a reader of the capture would.
Job *Job_Create(const RpCommand *command, RpError *error);

// Ends the job's readback, run or not, and so needs the device's lock if it has one. Accepts NULL.
void Job_Free(Job *job);

#endif
