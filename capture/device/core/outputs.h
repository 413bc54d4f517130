// Where the worker leaves what is read back and presented. The device's lock guards both kinds.
#ifndef CAPTURE_DEVICE_CORE_OUTPUTS_H
#define CAPTURE_DEVICE_CORE_OUTPUTS_H

#include "format/base/bytes.h"

#include <reprise/surface.h>

struct RpReadback {
    RpDevice *device;
    uint32_t owners;   // the program and the job
    RpFencePoint done; // none for a blocking read
    RpResult result;   // RP_ERROR_CANCELLED until it has run
    RpImage image;
    Bytes texels;
};

typedef struct Surface {
    RpSurfaceDesc desc; // with its own copy of the name
    RpTexture images[RP_SURFACE_IMAGES];
    RpFencePoint shown[RP_SURFACE_IMAGES]; // reached once each image's latest present is done
    uint64_t acquired;                     // counts, which also give the images' turns
    uint64_t presented;
    uint64_t shown_count; // the worker's alone
    Bytes last_shown;
} Surface;

// Gives up one owner's share.
void Readback_Drop(RpReadback *readback);

bool Surface_ReleaseImages(Surface *surface, RpDevice *device, RpError *error);
void Surface_Free(Surface *surface);

#endif
