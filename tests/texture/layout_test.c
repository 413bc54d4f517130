// The layout of textures, and what descriptions of textures, views and samplers are refused.
#include "tests/texture/fixture.h"

#define RGBA RP_FORMAT_RGBA8_UNORM

Test(layout, is_tight) {
    Texture texture;
    RpTextureDesc desc = {.format = RGBA, .width = 5, .height = 3, .mips = 3, .layers = 2};
    cr_assert(Texture_Init(&texture, &desc, 0, NULL));
    cr_assert_eq(texture.size, (15 + 2 + 1) * 2 * 4);
    cr_assert_eq(texture.planes[0].levels[1].offset, 15 * 2 * 4);
    desc.format = RP_FORMAT_BC7_UNORM;
    cr_assert(Texture_Init(&texture, &desc, 0, NULL) && texture.size == (2 + 1 + 1) * 2 * 16);
    desc = (RpTextureDesc){.format = RP_FORMAT_D24_UNORM_S8_UINT, .width = 3, .samples = 4};
    cr_assert(Texture_Init(&texture, &desc, 0, NULL) && texture.size == 3 * 4 * 5);
    cr_assert_eq(Texture_Plane(&texture, RP_ASPECT_STENCIL)->levels[0].offset, 3 * 4 * 4);
    desc = (RpTextureDesc){.format = RGBA, .width = 5, .height = 3};
    cr_assert(Texture_Init(&texture, &desc, 64, NULL) && texture.size == 3 * 64);
}

Test(layout, refuses_impossible_textures) {
    static const struct {
        RpTextureDesc desc;
        RpResult code;
        uint64_t row_pitch;
    } cases[] = {
        {{.width = 1}, RP_ERROR_INVALID},
        {{.format = 150, .width = 1}, RP_ERROR_UNSUPPORTED},
        {{.format = RGBA}, RP_ERROR_INVALID},
        {{.type = 3, .format = RGBA, .width = 1}, RP_ERROR_INVALID},
        {{.type = RP_TEXTURE_1D, .format = RGBA, .width = 1, .height = 2}, RP_ERROR_INVALID},
        {{.type = RP_TEXTURE_3D, .format = RGBA, .width = 1, .layers = 2}, RP_ERROR_INVALID},
        {{.format = RGBA, .width = 1, .depth = 2}, RP_ERROR_INVALID},
        {{.format = RGBA, .width = 7, .mips = 4}, RP_ERROR_INVALID},
        {{.format = RGBA, .width = 2, .samples = 3}, RP_ERROR_INVALID},
        {{.format = RGBA, .width = 2, .samples = 4, .mips = 2}, RP_ERROR_INVALID},
        {{.format = RGBA, .width = TEXTURE_MAX_SIDE + 1}, RP_ERROR_LIMIT},
        {{.format = RGBA, .width = 1, .layers = UINT32_MAX}, RP_ERROR_LIMIT},
        {{.format = RGBA, .width = TEXTURE_MAX_SIDE, .height = TEXTURE_MAX_SIDE}, RP_ERROR_LIMIT},
        {{.format = RGBA, .width = 4}, RP_ERROR_INVALID, 15},
        {{.format = RGBA, .width = 4, .mips = 2}, RP_ERROR_INVALID, 16},
        {{.format = RGBA, .width = 4, .height = 2}, RP_ERROR_LIMIT, 1ULL << 63},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Texture texture;
        RpError error = {0};
        cr_assert_not(Texture_Init(&texture, &cases[i].desc, cases[i].row_pitch, &error), "%zu", i);
        cr_assert_eq(error.code, cases[i].code, "case %zu: %s", i, error.message);
    }
}

Test(layout, a_zero_in_a_region_means_the_rest) {
    Texture texture = Fixture_Texture((RpTextureDesc){
        .format = RP_FORMAT_BC1_RGB_UNORM, .width = 22, .height = 20, .mips = 2, .layers = 3});
    RpTextureRegion region = {.mip = 1, .layer = 1, .x = 4};
    RpError error;
    cr_assert(Texture_ResolveRegion(&texture, &region, NULL));
    cr_assert(region.width == 7 && region.height == 10 && region.layer_count == 2 &&
              region.aspects == RP_ASPECT_COLOR);
    cr_assert_not(Texture_ResolveRegion(&texture, &(RpTextureRegion){.width = 6}, &error));
    cr_assert_not(
        Texture_ResolveRegion(&texture, &(RpTextureRegion){.x = 4, .width = UINT32_MAX}, &error));
    cr_assert_eq(error.code, RP_ERROR_OUT_OF_BOUNDS);
    cr_assert_not(Texture_ResolveSubresources(&texture, &(RpSubresources){.mip = 2}, &error));
    cr_assert_str_eq(error.message, "there is no mip 2: the last is 1");
    Fixture_Free(&texture);
}

Test(view, sees_slices_of_a_volume_as_layers) {
    Texture texture = Fixture_Texture((RpTextureDesc){
        .type = RP_TEXTURE_3D, .format = RGBA, .width = 8, .height = 4, .depth = 10, .mips = 3});
    RpTextureView desc = {.type = RP_VIEW_2D_ARRAY, .range = {.mip = 1, .layer = 2}};
    TextureView view = Fixture_View(&texture, desc);
    const TexelGrid grid = TextureView_Grid(&view, RP_ASPECT_COLOR);
    cr_assert(grid.width == 4 && grid.height == 2 && grid.layers == 3);
    cr_assert_eq(grid.data + grid.layer_pitch + grid.row_pitch,
                 Fixture_Texel(&texture, 1, 3, 0, 1));
    cr_assert_null(TextureView_Grid(&view, RP_ASPECT_DEPTH).format);
    desc.range.layer_count = 4;
    cr_assert_not(TextureView_Init(&view, &texture, &desc, NULL));
    Fixture_Free(&texture);
}

Test(view, sees_blocks_as_texels) {
    Texture texture = Fixture_Texture(
        (RpTextureDesc){.format = RP_FORMAT_BC1_RGB_UNORM, .width = 20, .height = 9, .mips = 2});
    const TextureView view = Fixture_View(&texture, (RpTextureView){.format = RP_FORMAT_RG32_UINT});
    cr_assert(view.levels.width[0] == 5 && view.levels.width[1] == 3 && view.levels.height[0] == 3);
    Fixture_Free(&texture);
}

Test(view, must_fit_its_texture) {
    static const RpTextureView refused[] = {
        {.type = RP_VIEW_1D},
        {.type = RP_VIEW_3D},
        {.type = RP_VIEW_CUBE, .range.layer = 1},
        {.type = 8},
        {.format = RP_FORMAT_RGBA8_UNORM},
        {.format = RP_FORMAT_BC1_RGB_UNORM},
        {.format = 200},
        {.range.aspects = RP_ASPECT_DEPTH},
        {.range.layer_count = 7},
        {.swizzle[2] = 7},
    };
    Texture texture = Fixture_Texture(
        (RpTextureDesc){.format = RP_FORMAT_RG32_UINT, .width = 4, .height = 4, .layers = 6});
    TextureView view;
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        cr_assert_not(TextureView_Init(&view, &texture, &refused[i], NULL), "%zu", i);
    }
    cr_assert_not(TextureView_InitBuffer(&view, texture.data, 16, RP_FORMAT_BC7_UNORM, NULL));
    Fixture_Free(&texture);
}

Test(sampler, names_a_field_out_of_range) {
    Sampler sampler;
    RpError error;
    cr_assert_not(Sampler_Init(&sampler, &(RpSamplerDesc){.address_v = 5}, &error));
    cr_assert_str_eq(error.message, "a sampler's address_v cannot be 5");
}
