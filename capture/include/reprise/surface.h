// A surface: a swapchain with no window. Its three images are acquired and presented in turn, and
// each present is an output of the capture and ends a frame. Every function is thread-safe.
#ifndef REPRISE_SURFACE_H
#define REPRISE_SURFACE_H

#include <reprise/readback.h>

enum { RP_SURFACE_IMAGES = 3 };

typedef struct RpSurfaceDesc {
    const char *name;
    uint32_t width;
    uint32_t height;
    RpFormat format; // 0: RP_FORMAT_RGBA8_SRGB

    // Sees each image as it is shown, with the present's number from 1. It runs on the device's
    // thread and must not call the device. The image lasts until it returns. May be NULL.
    void (*on_present)(void *user, uint64_t number, const RpImage *image);
    void *user;
} RpSurfaceDesc;

// The surface owns its images, which start in RP_STATE_PRESENT and go when it is destroyed.
RP_API RpSurface RpDevice_CreateSurface(RpDevice *device, const RpSurfaceDesc *desc);

// Takes the next image, and blocks until its previous present, and the graphics queue's work before
// that, is done. Fails if all three are acquired.
RP_API RpTexture RpDevice_Acquire(RpDevice *device, RpSurface surface);

// Shows the image that was acquired earliest, after the work that the graphics queue has been given
// so far, which must leave it in RP_STATE_PRESENT. Does not block.
RP_API RpResult RpDevice_Present(RpDevice *device, RpSurface surface, RpTexture image);

// Replaces the images, so the old handles go stale. Presents already given keep the old size.
// Fails while an image is acquired.
RP_API RpResult RpDevice_ResizeSurface(RpDevice *device, RpSurface surface, uint32_t width,
                                       uint32_t height);

// Blocks until the latest present is done and copies what it showed, which must come to `size`
// bytes. Fails if nothing has been presented.
RP_API RpResult RpDevice_ReadPresented(RpDevice *device, RpSurface surface, void *out, size_t size);

#endif
