// Reprise's C API: a headless graphics device that renders on the CPU and captures what it is
// given.
//
// Rules that hold throughout:
// - In a description, zero means the default. Descriptions, and all that they point to, are copied
//   before a call returns.
// - Any thread may call any function on a device at any time. A recorder or a readback belongs to
//   one thread at a time.
// - A call that fails has no effect, and returns an error code, a zero handle or NULL.
//   <reprise/device.h> says where the message goes.
#ifndef REPRISE_REPRISE_H
#define REPRISE_REPRISE_H

#include <reprise/device.h>
#include <reprise/golden.h>
#include <reprise/harness.h>
#include <reprise/objects.h>
#include <reprise/queue.h>
#include <reprise/readback.h>
#include <reprise/recorder.h>
#include <reprise/reflection.h>
#include <reprise/schedule.h>
#include <reprise/surface.h>

#endif
