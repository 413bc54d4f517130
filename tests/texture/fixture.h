// Textures with memory, and the other things that the texture tests start from.
#ifndef TESTS_TEXTURE_FIXTURE_H
#define TESTS_TEXTURE_FIXTURE_H

#include "replay/texture/sample.h"
#include "replay/texture/transfer.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

#define EACH_ISA(isa)                                                                              \
    for (Isa isa = ISA_SCALAR; isa < ISA_COUNT; isa++)                                             \
        if (Isa_IsAvailable(isa))

// Zeroed. Reading past the slack that textures are promised is a crash.
Texture Fixture_Texture(RpTextureDesc desc);
void Fixture_Free(Texture *texture);

TextureView Fixture_View(const Texture *texture, RpTextureView desc);
Sampler Fixture_Sampler(RpSamplerDesc desc);

// Any format that the test accepts.
const FormatInfo *Fixture_Format(Random *random, bool (*accepts)(const FormatInfo *format));

void Fixture_RandomBytes(Random *random, void *data, size_t size);

// Random texels, of which floats lie within -1..1.
void Fixture_Paint(Random *random, const Texture *texture);

// The place of a texel or block in the first plane, worked out without the code under test. Layers,
// samples and depth slices all count as slices.
uint8_t *Fixture_Texel(const Texture *texture, uint32_t mip, uint32_t slice, uint32_t x,
                       uint32_t y);

RpColor Fixture_Color(const Texture *texture, uint32_t mip, uint32_t slice, uint32_t x, uint32_t y);

#endif
