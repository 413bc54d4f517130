// The host's blocking waits. They give up the device's lock while they block.
#ifndef CAPTURE_DEVICE_CORE_WAIT_H
#define CAPTURE_DEVICE_CORE_WAIT_H

#include "capture/device/core/device.h"

#include <reprise/queue.h>

// Each fails on a deadlock or a cancel, and otherwise notes in the capture what the host has seen.
bool Device_AwaitFence(RpDevice *device, RpFencePoint point, uint32_t timeout_ms, RpError *error);
bool Device_AwaitIdle(RpDevice *device, RpError *error);

// Waits for the jobs sent so far. It cannot deadlock, and leaves no trace in the capture.
void Device_AwaitSent(RpDevice *device);

#endif
