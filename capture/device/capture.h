// Starting a device's capture.
#ifndef CAPTURE_DEVICE_CAPTURE_H
#define CAPTURE_DEVICE_CAPTURE_H

#include "capture/device/core/device.h"

// Opens the device's writer on `path`, or without one on what the environment asks for, if
// anything.
bool Device_OpenCapture(RpDevice *device, const char *path, RpError *error);

#endif
