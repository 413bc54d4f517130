// What the roles of a schedule's passes stand for.
#ifndef CAPTURE_DEVICE_BARRIERS_ROLES_H
#define CAPTURE_DEVICE_BARRIERS_ROLES_H

#include "capture/device/core/device.h"

#include <reprise/schedule.h>

typedef ARRAY(Access) AccessList;

// Replaces `accesses` with those of a pass, one for each use and stage. Needs the device's lock.
bool Pass_Accesses(const RpPassDesc *pass, const RpDevice *device, AccessList *accesses,
                   RpError *error);

#endif
