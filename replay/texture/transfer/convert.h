// The kernels of the transfers that compute each texel: blits and resolves.
#ifndef REPLAY_TEXTURE_TRANSFER_CONVERT_H
#define REPLAY_TEXTURE_TRANSFER_CONVERT_H

#include "replay/texture/transfer/rows.h"

#include <reprise/list_commands.h>

enum { CONVERT_EFFORT = 8 }; // for Rows_Run

// The centre of destination texel i maps to origin + (i + 0.5) * scale, in source texels.
typedef struct BlitAxis {
    float origin;
    float scale;
} BlitAxis;

typedef struct BlitJob {
    TextureView view; // the source's mip, from its first layer on
    Sampler sampler;
    BlitAxis axes[3]; // layers are the third axis of a view that is not 3D
    Rows dst;
    const FormatInfo *dst_format;
} BlitJob;

typedef struct ResolveJob {
    Rows src; // has `samples` slices for each one of `dst`
    Rows dst;
    const FormatInfo *src_format;
    const FormatInfo *dst_format;
    uint32_t samples;
    RpResolveMode mode;
} ResolveJob;

ISA_DECLARE(RowsTask, BlitJob_Run);
ISA_DECLARE(RowsTask, ResolveJob_Run);

#endif
