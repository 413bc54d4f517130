// See fixture.h.
#include "tests/texture/fixture.h"

#include <sys/mman.h>
#include <unistd.h>

static size_t Page_Size(void) {
    return (size_t)sysconf(_SC_PAGESIZE);
}

// The whole pages that a texture and its slack take.
static size_t Texture_MappedSize(const Texture *texture) {
    return Size_Align(texture->size + TEXTURE_SLACK_BYTES, Page_Size());
}

Texture Fixture_Texture(RpTextureDesc desc) {
    Texture texture;
    RpError error = {0};
    cr_assert(Texture_Init(&texture, &desc, 0, &error), "%s", error.message);
    const size_t size = Texture_MappedSize(&texture);
    uint8_t *pages = mmap(NULL, size + Page_Size(), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    cr_assert(pages != MAP_FAILED && mprotect(pages, size, PROT_READ | PROT_WRITE) == 0);
    texture.data = pages + size - TEXTURE_SLACK_BYTES - texture.size;
    return texture;
}

void Fixture_Free(Texture *texture) {
    const size_t size = Texture_MappedSize(texture);
    munmap(texture->data + texture->size + TEXTURE_SLACK_BYTES - size, size + Page_Size());
}

TextureView Fixture_View(const Texture *texture, RpTextureView desc) {
    TextureView view;
    RpError error = {0};
    cr_assert(TextureView_Init(&view, texture, &desc, &error), "%s", error.message);
    return view;
}

Sampler Fixture_Sampler(RpSamplerDesc desc) {
    Sampler sampler;
    RpError error = {0};
    cr_assert(Sampler_Init(&sampler, &desc, &error), "%s", error.message);
    return sampler;
}

const FormatInfo *Fixture_Format(Random *random, bool (*accepts)(const FormatInfo *format)) {
    for (;;) {
        const FormatInfo *format = Format_Info(Random_Below(random, FORMAT_COUNT));
        if (format && accepts(format)) {
            return format;
        }
    }
}

void Fixture_RandomBytes(Random *random, void *data, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)data)[i] = (uint8_t)Random_Next(random);
    }
}

void Fixture_Paint(Random *random, const Texture *texture) {
    const FormatInfo *format = texture->format;
    if (!Format_IsFloat(format) || Format_IsCompressed(format)) {
        Fixture_RandomBytes(random, texture->data, texture->size);
        return;
    }
    for (size_t at = 0; at < texture->size; at += format->bytes) {
        RpColor color;
        for (uint32_t c = 0; c < 4; c++) {
            color.f32[c] = 2 * Random_Unit(random) - 1;
        }
        Texel_Encode(format, color, texture->data + at);
    }
}

uint8_t *Fixture_Texel(const Texture *texture, uint32_t mip, uint32_t slice, uint32_t x,
                       uint32_t y) {
    const RpTextureDesc *desc = &texture->desc;
    const FormatInfo *format = texture->planes[0].format;
    size_t block = 0;
    for (uint32_t level = 0;; level++) {
        const size_t columns = Format_Blocks(format, Mip_Extent(desc->width, level));
        const size_t rows = Format_Blocks(format, Mip_Extent(desc->height, level));
        if (level == mip) {
            block += (slice * rows + y / format->block_side) * columns + x / format->block_side;
            return texture->data + block * format->bytes;
        }
        block += columns * rows * Mip_Extent(desc->depth, level) * desc->layers * desc->samples;
    }
}

RpColor Fixture_Color(const Texture *texture, uint32_t mip, uint32_t slice, uint32_t x,
                      uint32_t y) {
    const FormatInfo *format = texture->planes[0].format;
    const uint8_t *texel = Fixture_Texel(texture, mip, slice, x, y);
    if (!Format_IsCompressed(format)) {
        return Texel_Decode(format, texel);
    }
    RpColor block[BLOCK_TEXELS];
    Block_Decode(format, texel, block);
    return block[y % BLOCK_SIDE * BLOCK_SIDE + x % BLOCK_SIDE];
}
