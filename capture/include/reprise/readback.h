// Reading results on the host. What is read is an output of the capture, which `reprise diff`
// compares. A read needs no transition and no barrier.
#ifndef REPRISE_READBACK_H
#define REPRISE_READBACK_H

#include <reprise/device.h>

// Borrowed texels, tightly packed, with slices and layers one below another. Without a format it is
// plain bytes.
typedef struct RpImage {
    RpFormat format;
    uint32_t width;
    uint32_t height;
    RpBytes data;
} RpImage;

// Writes the image as a person would see it, as a PNG or a binary PPM by the path's extension.
// The file appears whole or not at all. `error` may be NULL. Safe on any thread.
RP_API RpResult RpImage_Save(const RpImage *image, const char *path, RpError *error);

// These three wait as RpDevice_WaitIdle does, then read. They are thread-safe.
RP_API RpResult RpDevice_ReadBuffer(RpDevice *device, RpBuffer buffer, uint64_t offset, void *out,
                                    size_t size);

// Reads one aspect of a region, tightly packed, which must come to `size` bytes. A NULL region is
// all of mip 0.
RP_API RpResult RpDevice_ReadTexture(RpDevice *device, RpTexture texture,
                                     const RpTextureRegion *region, void *out, size_t size);

// Reads mip 0 and saves it as RpImage_Save does.
RP_API RpResult RpDevice_SaveTexture(RpDevice *device, RpTexture texture, const char *path);

// A read that does not block. It belongs to one thread at a time.
typedef struct RpReadback RpReadback;

// Reads the region after the work that the queue has been given so far. The caller destroys the
// readback. Thread-safe.
RP_API RpReadback *RpDevice_StartReadback(RpDevice *device, RpQueue queue,
                                          const RpReadbackRegion *region);

// Blocks as RpDevice_Wait does; a timeout of 0 polls. `image` is valid until the readback is
// destroyed. A NULL readback fails with RP_ERROR_INVALID.
RP_API RpResult RpReadback_Wait(RpReadback *readback, uint32_t timeout_ms, RpImage *image);

// May be called before the read has happened. Accepts NULL.
RP_API void RpReadback_Destroy(RpReadback *readback);

#endif
