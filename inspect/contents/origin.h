// Where a copy, a blit or a resolve takes one texel from.
#ifndef INSPECT_CONTENTS_ORIGIN_H
#define INSPECT_CONTENTS_ORIGIN_H

#include "replay/executor/access.h"

// A texel of a texture, or with `offset` a byte of a buffer.
typedef struct TexelPlace {
    uint32_t x;
    uint32_t y;
    uint32_t mip;
    uint32_t layer;
    uint64_t offset;
} TexelPlace;

// `from` and `to` are the accesses of one region of the command, and `place` lies within `to`.
// Of a blit's several texels it gives the nearest. False unless the source is one flat texture.
bool Copy_FindOrigin(const RpCommand *command, const Access *from, const Access *to,
                     TexelPlace place, TexelPlace *origin);

#endif
