// Inserts the barriers that a device's work needs, as it is sent.
//
// What a list needs depends on all that ran before it, so this cannot be done while recording. Each
// host command first runs here without contents, under the tracker. The writer and the worker then
// get it with its repairs made, as ordinary commands. Every function needs the device's lock.
#ifndef CAPTURE_DEVICE_BARRIERS_INSERTER_H
#define CAPTURE_DEVICE_BARRIERS_INSERTER_H

#include "capture/device/core/job.h"

#include <reprise/device.h>

typedef struct Inserter Inserter;

Inserter *Inserter_Create(RpDevice *device, RpError *error);
void Inserter_Destroy(Inserter *inserter); // takes NULL

// Takes over a job, and passes it or what takes its place to Device_Forward.
void Inserter_Send(Inserter *inserter, Job *job);

// After a cancel: drops unfinished work, and starts again from the mirror's states.
bool Inserter_Restart(Inserter *inserter, RpError *error);

#endif
