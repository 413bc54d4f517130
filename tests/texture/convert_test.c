// Blits and resolves.
#include "tests/texture/fixture.h"

#include <math.h>

static Texture Texture_WithData(RpTextureDesc desc, const void *data) {
    const Texture texture = Fixture_Texture(desc);
    memcpy(texture.data, data, texture.size);
    return texture;
}

// Runs on every instruction set, each time from a destination of zeros.
static void Blit_Expect(const Texture *src, RpTextureDesc desc, RpTextureBlit blit, RpFilter filter,
                        const void *expected) {
    EACH_ISA(isa) {
        Texture dst = Fixture_Texture(desc);
        RpError error = {0};
        cr_assert(Transfer_Blit(&(Runtime){.isa = isa}, src, &dst, &blit, filter, &error), "%s",
                  error.message);
        cr_assert_arr_eq(dst.data, expected, dst.size, "%s on %s", dst.format->name, Isa_Name(isa));
        Fixture_Free(&dst);
    }
}

Test(blit, scales_flips_and_clamps_to_the_image) {
    const RpTextureDesc row = {.format = RP_FORMAT_R32_FLOAT, .width = 4};
    Texture src = Texture_WithData(row, (const float[]){0, 4, 8, 16});
    Blit_Expect(&src, row, (RpTextureBlit){.src.x = 2}, RP_FILTER_LINEAR,
                (const float[]){7, 10, 14, 16});
    Blit_Expect(&src, row, (RpTextureBlit){.src.x = 2, .flip_x = true}, RP_FILTER_NEAREST,
                (const float[]){16, 16, 8, 8});
    Blit_Expect(&src, row, (RpTextureBlit){.dst = {.x = 1, .width = 2}}, RP_FILTER_LINEAR,
                (const float[]){0, 2, 12, 0});
    Fixture_Free(&src);
}

Test(blit, converts_formats_and_filters_srgb_in_linear_light) {
    RpTextureDesc desc = {.format = RP_FORMAT_RGBA8_SRGB, .width = 1, .height = 2};
    Texture src = Texture_WithData(desc, (const uint32_t[]){0xFF0000FF, 0x01BC0000});
    desc.format = RP_FORMAT_BGRA8_UNORM;
    Blit_Expect(&src, desc, (RpTextureBlit){.flip_y = true}, RP_FILTER_LINEAR,
                (const uint32_t[]){0x01000080, 0xFFFF0000});
    desc = (RpTextureDesc){.format = RP_FORMAT_R8_SRGB, .width = 1};
    Blit_Expect(&src, desc, (RpTextureBlit){0}, RP_FILTER_LINEAR, "\xBC");
    Fixture_Free(&src);
}

Test(blit, filters_depth_slices_but_not_layers) {
    const float values[] = {1, 3, 5, 7};
    RpTextureDesc desc = {
        .type = RP_TEXTURE_3D, .format = RP_FORMAT_R32_FLOAT, .width = 1, .depth = 4};
    Texture volume = Texture_WithData(desc, values);
    desc.depth = 2;
    Blit_Expect(&volume, desc, (RpTextureBlit){.flip_z = true}, RP_FILTER_LINEAR,
                (const float[]){6, 2});
    desc = (RpTextureDesc){.format = RP_FORMAT_R32_FLOAT, .width = 1, .layers = 4};
    Texture layers = Texture_WithData(desc, values);
    desc.width = desc.layers = 2;
    Blit_Expect(&layers, desc, (RpTextureBlit){.src.layer = 2}, RP_FILTER_LINEAR,
                (const float[]){5, 5, 7, 7});
    Fixture_Free(&volume);
    Fixture_Free(&layers);
}

Test(blit, moves_depth_and_stencil_exactly) {
    const RpTextureDesc desc = {.format = RP_FORMAT_D24_UNORM_S8_UINT, .width = 2};
    Texture src = Texture_WithData(desc, "\xFD\xFF\xFF\0\1\0\0\0\5\6");
    Blit_Expect(&src, desc, (RpTextureBlit){.flip_x = true}, RP_FILTER_NEAREST,
                "\1\0\0\0\xFD\xFF\xFF\0\6\5");
    Fixture_Free(&src);
}

Test(blit, reads_all_of_an_overlapping_source_first) {
    Texture texture = Texture_WithData(
        (RpTextureDesc){.format = RP_FORMAT_R8_UINT, .width = 1, .height = 4}, "\1\2\3\4");
    cr_assert(Transfer_Blit(&(Runtime){.isa = ISA_SCALAR}, &texture, &texture,
                            &(RpTextureBlit){.flip_y = true}, RP_FILTER_NEAREST, NULL));
    cr_assert_arr_eq(texture.data, "\4\3\2\1", 4);
    Fixture_Free(&texture);
}

Test(blit, makes_mips_by_averaging_four_texels) {
    Texture texture = Fixture_Texture(
        (RpTextureDesc){.format = RP_FORMAT_RGBA8_UNORM, .width = 600, .height = 500, .mips = 2});
    Fixture_Paint(&(Random){15}, &texture);
    Runtime runtime = {.pool = Pool_Create(3, NULL)};
    cr_assert(Isa_Resolve(&runtime.isa, NULL));
    cr_assert(Transfer_Blit(&runtime, &texture, &texture, &(RpTextureBlit){.dst.mip = 1},
                            RP_FILTER_LINEAR, NULL));
    double worst = 0;
    for (uint32_t i = 0; i < 300 * 250 * 4; i++) {
        const uint32_t x = i / 4 % 300;
        const uint32_t y = i / 4 / 300;
        const uint8_t *top = Fixture_Texel(&texture, 0, 0, 2 * x, 2 * y) + i % 4;
        const uint8_t *bottom = top + 600 * 4;
        const double mean = (top[0] + top[4] + bottom[0] + bottom[4]) / 4.0;
        worst = fmax(worst, fabs(Fixture_Texel(&texture, 1, 0, x, y)[i % 4] - mean));
    }
    cr_assert_leq(worst, 1);
    Pool_Destroy(runtime.pool);
    Fixture_Free(&texture);
}

Test(blit, refuses_what_has_no_meaning) {
    static const RpTextureDesc refused[] = {
        {.format = RP_FORMAT_R8_UINT, .width = 4},
        {.format = RP_FORMAT_D16_UNORM, .width = 4},
        {.format = RP_FORMAT_BC4_UNORM, .width = 4},
        {.format = RP_FORMAT_R64_FLOAT, .width = 4},
        {.format = RP_FORMAT_R8_UNORM, .width = 4, .samples = 4},
        {.format = RP_FORMAT_R8_UNORM, .width = 4, .layers = 2},
    };
    Texture src = Fixture_Texture((RpTextureDesc){.format = RP_FORMAT_R8_UNORM, .width = 4});
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        Texture dst = Fixture_Texture(refused[i]);
        cr_assert_not(Transfer_Blit(&(Runtime){.isa = ISA_SCALAR}, &src, &dst, &(RpTextureBlit){0},
                                    RP_FILTER_NEAREST, NULL),
                      "%zu", i);
        Fixture_Free(&dst);
    }
    Fixture_Free(&src);
}

// Resolves one texel of four samples.
static void Resolve_Expect(RpFormat format, const void *samples, RpResolveMode mode,
                           const void *expected) {
    Texture src =
        Texture_WithData((RpTextureDesc){.format = format, .width = 1, .samples = 4}, samples);
    EACH_ISA(isa) {
        Texture dst = Fixture_Texture((RpTextureDesc){.format = format, .width = 1});
        const TextureView src_view = Fixture_View(&src, (RpTextureView){0});
        const TextureView dst_view = Fixture_View(&dst, (RpTextureView){0});
        const TexelGrid from = TextureView_Grid(&src_view, src.format->aspects);
        const TexelGrid to = TextureView_Grid(&dst_view, src.format->aspects);
        TexelGrid_Resolve(isa, &from, &to, (RpRect){0, 0, 9, 9}, 0, mode);
        cr_assert_arr_eq(dst.data, expected, dst.size, "%s, mode %u", src.format->name, mode);
        Fixture_Free(&dst);
    }
    Fixture_Free(&src);
}

Test(resolve, has_every_mode) {
    const float depths[] = {0.5F, 0.25F, 1, 0.75F};
    Resolve_Expect(RP_FORMAT_D32_FLOAT, depths, RP_RESOLVE_AVERAGE, &(float){0.625F});
    Resolve_Expect(RP_FORMAT_D32_FLOAT, depths, RP_RESOLVE_SAMPLE_ZERO, &depths[0]);
    Resolve_Expect(RP_FORMAT_D32_FLOAT, depths, RP_RESOLVE_MIN, &depths[1]);
    Resolve_Expect(RP_FORMAT_D32_FLOAT, depths, RP_RESOLVE_MAX, &depths[2]);
    Resolve_Expect(RP_FORMAT_S8_UINT, "\5\xF0\1\2", RP_RESOLVE_AVERAGE, "\5");
    Resolve_Expect(RP_FORMAT_S8_UINT, "\5\xF0\1\2", RP_RESOLVE_MAX, "\xF0");
    Resolve_Expect(RP_FORMAT_R8_SINT, "\5\xF0\1\2", RP_RESOLVE_MIN, "\xF0");
    Resolve_Expect(RP_FORMAT_R8_UNORM, "\0\0\0\x50", RP_RESOLVE_AVERAGE, "\x14");
    Resolve_Expect(RP_FORMAT_R8_SRGB, "\0\xFF\0\xFF", RP_RESOLVE_AVERAGE, "\xBC");
    Resolve_Expect(RP_FORMAT_R8_SRGB, "\x33\x33\x33\x33", RP_RESOLVE_AVERAGE, "\x33");
}

Test(resolve, takes_regions_and_layers) {
    RpTextureDesc desc = {.format = RP_FORMAT_R8_UNORM, .width = 100, .height = 3, .layers = 3};
    Texture dst = Fixture_Texture(desc);
    desc.samples = 4;
    Texture src = Fixture_Texture(desc);
    Fixture_Paint(&(Random){16}, &src);
    const RpTextureCopy copy = {.src = {.layer = 1, .x = 10, .height = 2}, .dst = {.x = 5, .y = 1}};
    cr_assert(Transfer_Resolve(&(Runtime){.isa = ISA_SCALAR}, &src, &dst, &copy, NULL));
    for (uint32_t i = 0; i < dst.size; i++) {
        const uint32_t x = i % 100;
        const uint32_t y = i / 100 % 3;
        const uint32_t layer = i / 300;
        double mean = 0;
        for (uint32_t s = 0; x >= 5 && x < 95 && y >= 1 && layer < 2 && s < 4; s++) {
            mean += *Fixture_Texel(&src, 0, 4 * (layer + 1) + s, x + 5, y - 1) / 4.0;
        }
        cr_assert_leq(fabs(dst.data[i] - mean), 0.5, "texel %u", i);
    }
    Fixture_Free(&src);
    Fixture_Free(&dst);
}
