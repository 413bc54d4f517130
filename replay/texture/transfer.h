// Copies, blits, resolves and clears.
//
// Each takes regions as commands give them, defaults and all, and checks them before it writes. On
// a texture or buffer without memory it only checks. Large ones run on the runtime's pool, so only
// the TexelGrid functions may be called from a pool task. Source and destination may overlap.
#ifndef REPLAY_TEXTURE_TRANSFER_H
#define REPLAY_TEXTURE_TRANSFER_H

#include "replay/runtime/runtime.h"
#include "replay/texture/texture.h"

#include <reprise/list_commands.h>

// ---- Between textures and plain bytes

// Fills in the region and both pitches, and gives the number of buffer bytes from `copy->offset`
// to the end of the last row.
bool Transfer_ResolveBufferCopy(const Texture *texture, RpBufferTextureCopy *copy, uint64_t *span,
                                RpError *error);

bool Transfer_BufferToTexture(const Runtime *runtime, const uint8_t *buffer, uint64_t buffer_size,
                              const Texture *texture, const RpBufferTextureCopy *copy,
                              RpError *error);
bool Transfer_TextureToBuffer(const Runtime *runtime, const Texture *texture, uint8_t *buffer,
                              uint64_t buffer_size, const RpBufferTextureCopy *copy,
                              RpError *error);

// The size of a resolved region of one aspect, tightly packed: by layer, sample, slice and row.
uint64_t Transfer_PackedSize(const Texture *texture, const RpTextureRegion *region);

// Where those bytes are in the texture itself, or NULL unless they lie there in one run.
const uint8_t *Transfer_PackedInPlace(const Texture *texture, const RpTextureRegion *region);

// `size` is exactly the region's packed size. These run on the calling thread.
bool Transfer_Read(const Texture *texture, const RpTextureRegion *region, void *data, uint64_t size,
                   RpError *error);
bool Transfer_Write(const Texture *texture, const RpTextureRegion *region, const void *data,
                    uint64_t size, RpError *error);

// ---- Between textures

// Fills in both regions, the destination's size too.
bool Transfer_ResolveCopy(const Texture *src, const Texture *dst, RpTextureCopy *copy,
                          RpError *error);

bool Transfer_Copy(const Runtime *runtime, const Texture *src, const Texture *dst,
                   const RpTextureCopy *copy, RpError *error);
bool Transfer_Blit(const Runtime *runtime, const Texture *src, const Texture *dst,
                   const RpTextureBlit *blit, RpFilter filter, RpError *error);
bool Transfer_Resolve(const Runtime *runtime, const Texture *src, const Texture *dst,
                      const RpTextureCopy *copy, RpError *error);

// ---- Clears

bool Transfer_ClearColor(const Runtime *runtime, const Texture *texture,
                         const RpSubresources *range, RpColor color, RpError *error);
bool Transfer_ClearDepthStencil(const Runtime *runtime, const Texture *texture,
                                const RpSubresources *range, float depth, uint32_t stencil,
                                RpError *error);

// ---- Attachments. These run on the calling thread and touch nothing outside their grids, so a
// tile's task may call them. Grids are uncompressed; a rectangle's zero size is empty.

// Every sample of the rectangle in one layer. Depth is f32[0] and stencil is u32[0].
void TexelGrid_Clear(const TexelGrid *grid, RpRect rect, uint32_t layer, RpColor value);

void TexelGrid_Resolve(Isa isa, const TexelGrid *src, const TexelGrid *dst, RpRect rect,
                       uint32_t layer, RpResolveMode mode);

#endif
