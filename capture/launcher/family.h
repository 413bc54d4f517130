// The processes that descend from the launched program. The program shares the launcher's process
// group, which keeps the terminal working, so they are found by their parents.
#ifndef CAPTURE_LAUNCHER_FAMILY_H
#define CAPTURE_LAUNCHER_FAMILY_H

#include "capture/writer/process.h"
#include "format/base/map.h"

typedef struct Family {
    Map strangers; // by identity: processes that were there before the launch
} Family;

// Call before the launch. From then on, orphans become this process's children.
void Family_Found(Family *family);

// Signals each member, and returns how many there are. Signal 0 only counts.
size_t Family_Signal(const Family *family, int signal_number);

void Family_Free(Family *family);

#endif
