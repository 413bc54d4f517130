// Texels of any uncompressed format to and from four Lanes, with the bits that Texel_Decode and
// Texel_Encode give. A format with 64-bit channels gives and takes its first four words instead.
// Reads may touch TEXTURE_SLACK_BYTES after the last texel; writes touch their texels alone.
#ifndef REPLAY_TEXTURE_PACK_H
#define REPLAY_TEXTURE_PACK_H

#include "format/texel/format.h"
#include "replay/runtime/isa.h"
#include "replay/runtime/lanes.h"

// Lane i reads `base + offsets->u32[i]`. A lane outside `mask` reads nothing and gives a texel of
// zero bits, so missing channels are still 0, 0, 0, 1. A NULL channel is not wanted.
typedef void TexelsUnpack(const FormatInfo *format, const uint8_t *base, const Lanes *offsets,
                          LaneMask mask, Lanes *const channels[4]);

// Writes the lanes of `mask` in rising order. A NULL channel keeps the bits that it has in memory.
typedef void TexelsPack(const FormatInfo *format, uint8_t *base, const Lanes *offsets,
                        LaneMask mask, const Lanes *const channels[4]);

// The same for up to LANE_COUNT texels that lie side by side. Later lanes get any value.
typedef void TexelsUnpackRow(const FormatInfo *format, const uint8_t *row, uint32_t count,
                             Lanes *const channels[4]);
typedef void TexelsPackRow(const FormatInfo *format, uint8_t *row, uint32_t count,
                           const Lanes *const channels[4]);

ISA_DECLARE(TexelsUnpack, Texels_Unpack);
ISA_DECLARE(TexelsPack, Texels_Pack);
ISA_DECLARE(TexelsUnpackRow, Texels_UnpackRow);
ISA_DECLARE(TexelsPackRow, Texels_PackRow);

#endif
