// Copies and clears, against loops over single texels.
#include "tests/texture/fixture.h"

static Runtime runtime;

static void Runtime_Start(void) {
    runtime = (Runtime){.pool = Pool_Create(3, NULL), .isa = ISA_SCALAR};
}

static void Runtime_Stop(void) {
    Pool_Destroy(runtime.pool);
}

TestSuite(copy, .init = Runtime_Start, .fini = Runtime_Stop);
TestSuite(clear, .init = Runtime_Start, .fini = Runtime_Stop);

static bool Format_IsColor(const FormatInfo *format) {
    return format->aspects == RP_ASPECT_COLOR;
}

// Three slices or layers in mip 1, which is 12 by 8 blocks.
static Texture Texture_Random(Random *random, const FormatInfo *format) {
    const bool is_3d = Random_Below(random, 2);
    const Texture texture = Fixture_Texture((RpTextureDesc){
        .type = is_3d ? RP_TEXTURE_3D : RP_TEXTURE_2D,
        .format = format->format,
        .width = 24U * format->block_side,
        .height = 16U * format->block_side,
        .depth = is_3d ? 6 : 1,
        .layers = is_3d ? 1 : 3,
        .mips = 2,
    });
    Fixture_RandomBytes(random, texture.data, texture.size);
    return texture;
}

static Texture Texture_Clone(const Texture *texture) {
    const Texture clone = Fixture_Texture(texture->desc);
    memcpy(clone.data, texture->data, texture->size);
    return clone;
}

// Two slices of 7 by 5 blocks, anywhere in mip 1.
static RpTextureRegion Region_Random(Random *random, const Texture *texture) {
    const uint32_t side = texture->format->block_side;
    const bool is_3d = texture->desc.type == RP_TEXTURE_3D;
    RpTextureRegion region = {.mip = 1, .width = 7 * side, .height = 5 * side};
    region.x = Random_Below(random, 6) * side;
    region.y = Random_Below(random, 4) * side;
    *(is_3d ? &region.z : &region.layer) = Random_Below(random, 2);
    *(is_3d ? &region.depth : &region.layer_count) = 2;
    return region;
}

// Row `index` of the ten in such a region.
static uint8_t *Region_Row(const Texture *texture, const RpTextureRegion *region, uint32_t index) {
    return Fixture_Texel(texture, region->mip, region->layer + region->z + index / 5, region->x,
                         region->y + index % 5 * texture->format->block_side);
}

Test(copy, between_buffers_and_textures_follows_the_pitches) {
    Random random = {10};
    for (uint32_t round = 0; round < 200; round++) {
        Texture texture = Texture_Random(&random, Fixture_Format(&random, Format_IsColor));
        Texture expected = Texture_Clone(&texture);
        const size_t row_bytes = 7U * texture.format->bytes;
        const size_t row_pitch = row_bytes + round % 2 * 9;
        const size_t slice_pitch = row_pitch * (5 + round / 2 % 2);
        const RpBufferTextureCopy copy = {3, round % 2 ? row_pitch : 0,
                                          round / 2 % 2 ? slice_pitch : 0,
                                          Region_Random(&random, &texture)};
        const size_t size = 3 + slice_pitch + 4 * row_pitch + row_bytes;
        uint8_t buffer[3][4096] = {0};
        Fixture_RandomBytes(&random, buffer[0], size);
        for (uint32_t row = 0; row < 10; row++) {
            const size_t at = 3 + row / 5 * slice_pitch + row % 5 * row_pitch;
            memcpy(Region_Row(&expected, &copy.region, row), buffer[0] + at, row_bytes);
            memcpy(buffer[1] + at, buffer[0] + at, row_bytes);
        }
        cr_assert_not(
            Transfer_BufferToTexture(&runtime, buffer[0], size - 1, &texture, &copy, NULL));
        cr_assert(Transfer_BufferToTexture(&runtime, buffer[0], size, &texture, &copy, NULL));
        cr_assert_arr_eq(texture.data, expected.data, texture.size);
        cr_assert(Transfer_TextureToBuffer(&runtime, &texture, buffer[2], size, &copy, NULL));
        cr_assert_arr_eq(buffer[2], buffer[1], sizeof buffer[1]);
        Fixture_Free(&texture);
        Fixture_Free(&expected);
    }
}

Test(copy, between_textures_of_any_kind_or_within_one) {
    Random random = {11};
    for (uint32_t round = 0; round < 300; round++) {
        const FormatInfo *format = Fixture_Format(&random, Format_IsColor);
        const FormatInfo *other;
        do {
            other = Fixture_Format(&random, Format_IsColor);
        } while (other->bytes != format->bytes);
        Texture textures[2] = {Texture_Random(&random, format), Texture_Random(&random, other)};
        const Texture *dst = &textures[round % 3 > 0];
        Texture expected = Texture_Clone(dst);
        RpTextureCopy copy;
        copy.src = Region_Random(&random, &textures[0]);
        copy.dst = Region_Random(&random, dst);
        for (uint32_t row = 0; row < 10; row++) {
            memcpy(Region_Row(&expected, &copy.dst, row), Region_Row(&textures[0], &copy.src, row),
                   7U * format->bytes);
        }
        cr_assert(Transfer_Copy(&runtime, &textures[0], dst, &copy, NULL));
        cr_assert_arr_eq(dst->data, expected.data, dst->size, "round %u", round);
        Fixture_Free(&textures[0]);
        Fixture_Free(&textures[1]);
        Fixture_Free(&expected);
    }
}

Test(copy, a_texel_fills_a_block_that_overhangs_its_mip) {
    Texture src = Fixture_Texture((RpTextureDesc){.format = RP_FORMAT_RG32_UINT, .width = 2});
    Texture dst =
        Fixture_Texture((RpTextureDesc){.format = RP_FORMAT_BC4_UNORM, .width = 6, .height = 2});
    Fixture_RandomBytes(&(Random){12}, src.data, src.size);
    cr_assert(Transfer_Copy(&runtime, &src, &dst, &(RpTextureCopy){0}, NULL));
    cr_assert_arr_eq(dst.data, src.data, 16);
    cr_assert_not(Transfer_Copy(&runtime, &src, &dst, &(RpTextureCopy){.dst.x = 4}, NULL));
    Fixture_Free(&src);
    Fixture_Free(&dst);
}

Test(copy, keeps_depth_and_stencil_apart) {
    const RpTextureDesc desc = {.format = RP_FORMAT_D24_UNORM_S8_UINT, .width = 2, .samples = 2};
    Texture a = Fixture_Texture(desc);
    Texture b = Fixture_Texture(desc);
    const RpTextureRegion depth = {.aspects = RP_ASPECT_DEPTH};
    const RpTextureRegion stencil = {.aspects = RP_ASPECT_STENCIL, .x = 1};
    uint32_t depths[4] = {0xAA000001, 2, 3, 0xFFFFFFFF};
    uint8_t stencils[2] = {7, 8};
    cr_assert_not(Transfer_Write(&a, &(RpTextureRegion){0}, depths, sizeof depths, NULL));
    cr_assert_not(Transfer_Write(&a, &depth, depths, sizeof depths - 1, NULL));
    cr_assert(Transfer_Write(&a, &depth, depths, sizeof depths, NULL));
    cr_assert(Transfer_Write(&a, &stencil, stencils, sizeof stencils, NULL));
    cr_assert(Transfer_Copy(&runtime, &a, &b, &(RpTextureCopy){0}, NULL));
    cr_assert(Transfer_Read(&b, &depth, depths, sizeof depths, NULL));
    cr_assert(depths[0] == 1 && depths[3] == 0xFFFFFF);
    cr_assert_arr_eq(Transfer_PackedInPlace(&b, &(RpTextureRegion){RP_ASPECT_STENCIL}), "\0\7\0\10",
                     4);
    cr_assert_null(Transfer_PackedInPlace(&b, &stencil));
    cr_assert_eq(Transfer_PackedSize(&b, &stencil), 2);
    Fixture_Free(&a);
    Fixture_Free(&b);
}

Test(copy, refuses_pitches_that_overlap_or_overflow) {
    Texture texture = Fixture_Texture(
        (RpTextureDesc){.format = RP_FORMAT_R8_UINT, .width = 4, .height = 3, .layers = 2});
    static const RpBufferTextureCopy refused[] = {
        {.row_pitch = 3}, {.slice_pitch = 11}, {.row_pitch = 1ULL << 63}, {.offset = UINT64_MAX}};
    uint8_t buffer[64];
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        cr_assert_not(
            Transfer_TextureToBuffer(&runtime, &texture, buffer, sizeof buffer, &refused[i], NULL));
    }
    Fixture_Free(&texture);
}

Test(copy, a_large_one_is_shared_out_and_can_be_cancelled) {
    const RpTextureDesc desc = {
        .format = RP_FORMAT_R32_UINT, .width = 701, .height = 333, .layers = 3};
    Texture src = Fixture_Texture(desc);
    Texture dst = Fixture_Texture(desc);
    Fixture_RandomBytes(&(Random){13}, src.data, src.size);
    cr_assert(Transfer_Copy(&runtime, &src, &dst, &(RpTextureCopy){0}, NULL));
    cr_assert_eq(memcmp(dst.data, src.data, src.size), 0);
    const atomic_bool cancel = true;
    RpError error;
    runtime.cancel = &cancel;
    cr_assert_not(Transfer_Copy(&runtime, &src, &dst, &(RpTextureCopy){0}, &error));
    cr_assert_eq(error.code, RP_ERROR_CANCELLED);
    Fixture_Free(&src);
    Fixture_Free(&dst);
}

static bool Format_CanBeCleared(const FormatInfo *format) {
    return Format_IsColor(format) && !Format_IsCompressed(format);
}

Test(clear, fills_the_chosen_subresources) {
    Random random = {14};
    for (uint32_t round = 0; round < 100; round++) {
        Texture texture = Texture_Random(&random, Fixture_Format(&random, Format_CanBeCleared));
        Texture expected = Texture_Clone(&texture);
        const RpColor color = {.f32 = {0.25F, round % 2 ? 0.25F : 0.5F, 0.25F, 0.25F}};
        const RpSubresources range = {.mip_count = 1, .layer = texture.desc.layers / 2};
        for (uint32_t i = range.layer * 24 * 16;
             i < texture.desc.depth * texture.desc.layers * 24 * 16; i++) {
            Texel_Encode(texture.format, color, expected.data + (size_t)i * texture.format->bytes);
        }
        cr_assert(Transfer_ClearColor(&runtime, &texture, &range, color, NULL));
        cr_assert_arr_eq(texture.data, expected.data, texture.size, "%s", texture.format->name);
        cr_assert_not(Transfer_ClearDepthStencil(&runtime, &texture, &range, 0, 0, NULL));
        Fixture_Free(&texture);
        Fixture_Free(&expected);
    }
}

Test(clear, takes_aspects_and_rectangles) {
    Texture texture = Fixture_Texture((RpTextureDesc){
        .format = RP_FORMAT_D16_UNORM_S8_UINT, .width = 2, .height = 2, .samples = 2});
    const TextureView view = Fixture_View(&texture, (RpTextureView){0});
    const TexelGrid stencil = TextureView_Grid(&view, RP_ASPECT_STENCIL);
    cr_assert(
        Transfer_ClearDepthStencil(&runtime, &texture, &(RpSubresources){0}, 0.25F, 0x101, NULL));
    cr_assert(Transfer_ClearDepthStencil(&runtime, &texture, &(RpSubresources){RP_ASPECT_DEPTH},
                                         0.5F, 9, NULL));
    TexelGrid_Clear(&stencil, (RpRect){-5, 1, 6, UINT32_MAX}, 0, (RpColor){.u32 = {0x102}});
    TexelGrid_Clear(&stencil, (RpRect){0, 0, 2, 2}, 1, (RpColor){.u32 = {3}});
    TexelGrid_Clear(&stencil, (RpRect){2, 0, 2, 2}, 0, (RpColor){.u32 = {4}});
    cr_assert_eq(((const uint16_t *)texture.data)[7], 0x8000);
    cr_assert_arr_eq(stencil.data, "\1\1\2\1\1\1\2\1", 9);
    Fixture_Free(&texture);
}
