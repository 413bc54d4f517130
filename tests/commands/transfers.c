// Copies, clears, blits and resolves.
#include "tests/api/rig/canvas.h"

static RpTexture Texture_Bytes(RpTextureDesc desc, RpBytes contents) {
    desc.format = RP_FORMAT_R8_UNORM;
    return Texture_With(desc, contents);
}

static RpBuffer Buffer_Counting(void) {
    uint8_t bytes[64];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)i;
    }
    return Buffer_With(RP_BYTES(bytes));
}

DEVICE_TEST(buffers, copy_regions) {
    const RpBuffer to = Buffer_Zeroed(8);
    RUN(CopyBuffer, .src = Buffer_Counting(), .dst = to,
        .regions = RP_ARRAY(RpBufferCopy, {10, 0, 3}, {63, 7, 1}));
    ASSERT_BUFFER(to, BYTES(10, 11, 12, 0, 0, 0, 0, 63));
}

DEVICE_TEST(buffers, copy_overlaps_both_ways) {
    const RpBuffer buffer = Buffer_Counting();
    RUN(CopyBuffer, .src = buffer, .dst = buffer, .regions = RP_ARRAY(RpBufferCopy, {0, 1, 4}));
    ASSERT_BUFFER(buffer, BYTES(0, 0, 1, 2, 3, 5));
    RUN(CopyBuffer, .src = buffer, .dst = buffer, .regions = RP_ARRAY(RpBufferCopy, {2, 0, 4}));
    ASSERT_BUFFER(buffer, BYTES(1, 2, 3, 5, 3, 5));
}

DEVICE_TEST(buffers, update_keeps_the_bytes_as_recorded) {
    const RpBuffer buffer = Buffer_Zeroed(16);
    uint32_t words[] = {7, 8};
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, UpdateBuffer, .buffer = buffer, .offset = 4, .data = RP_BYTES(words));
    words[0] = 99;
    Rig_Run(recorder);
    ASSERT_BUFFER(buffer, WORDS(0, 7, 8, 0));
}

DEVICE_TEST(buffers, fill_a_range_and_the_rest) {
    const RpBuffer buffer = Buffer_Zeroed(18);
    RUN(FillBuffer, .range = {buffer, 8}, .value = 0x04030201);
    RUN(FillBuffer, .range = {buffer, 4, 8}, .value = 9);
    ASSERT_BUFFER(buffer, BYTES(0, 0, 0, 0, 9, 0, 0, 0, 9, 0, 0, 0, 1, 2, 3, 4, 0, 0));
}

DEVICE_TEST(buffer_to_texture, row_pitch_into_a_box) {
    const RpTexture texture = Texture_Bytes((RpTextureDesc){.width = 4, .height = 3}, EMPTY);
    RUN(CopyBufferToTexture, .src = Buffer_Counting(), .dst = texture,
        .regions = RP_ARRAY(RpBufferTextureCopy, {4, 10, .region = {.x = 1, .y = 1, .width = 2}}));
    ASSERT_TEXELS(texture, BYTES(0, 0, 0, 0, 0, 4, 5, 0, 0, 14, 15, 0), 0);
}

DEVICE_TEST(buffer_to_texture, slice_pitch_into_a_volume) {
    const RpTexture texture = Texture_Bytes(
        (RpTextureDesc){.type = RP_TEXTURE_3D, .width = 2, .height = 2, .depth = 3}, EMPTY);
    RUN(CopyBufferToTexture, .src = Buffer_Counting(), .dst = texture,
        .regions = RP_ARRAY(RpBufferTextureCopy, {1, 4, 20, .region = {.z = 1}}));
    ASSERT_TEXELS(texture, BYTES(0, 0, 0, 0, 1, 2, 5, 6, 21, 22, 25, 26), 0);
}

DEVICE_TEST(buffer_to_texture, one_mip_of_some_layers) {
    const RpTexture texture =
        Texture_Bytes((RpTextureDesc){.width = 5, .height = 3, .mips = 2, .layers = 3}, EMPTY);
    RUN(CopyBufferToTexture, .src = Buffer_Counting(), .dst = texture,
        .regions = RP_ARRAY(RpBufferTextureCopy, {1, 0, 8, .region = {.mip = 1, .layer = 1}}));
    ASSERT_TEXELS(texture, BYTES(0, 0, 1, 2, 9, 10), .mip = 1);
    ASSERT_TEXELS(texture, BYTES(0, 0, 0), .width = 1, .height = 1);
}

DEVICE_TEST(buffer_to_texture, blocks_with_a_pitch_and_a_ragged_edge) {
    const RpTexture texture = Texture_With(
        (RpTextureDesc){.format = RP_FORMAT_BC1_RGB_UNORM, .width = 6, .height = 6}, EMPTY);
    RUN(CopyBufferToTexture, .src = Buffer_Counting(), .dst = texture,
        .regions = RP_ARRAY(RpBufferTextureCopy, {8, 32, .region = {.x = 4}}));
    ASSERT_TEXELS(texture, BYTES(0, 0, 0, 0, 0, 0, 0, 0, 40, 41, 42, 43, 44, 45, 46, 47), .y = 4);
}

DEVICE_TEST(texture_to_buffer, pitches_leave_the_gaps) {
    const RpTexture texture = Texture_Bytes((RpTextureDesc){.width = 2, .height = 2, .layers = 2},
                                            BYTES(1, 2, 3, 4, 5, 6, 7, 8));
    const RpBuffer buffer = Buffer_With(WORDS(~0U, ~0U, ~0U, ~0U));
    RUN(CopyTextureToBuffer, .src = texture, .dst = buffer,
        .regions = RP_ARRAY(RpBufferTextureCopy, {1, 3, 9}));
    ASSERT_BUFFER(buffer, BYTES(255, 1, 2, 255, 3, 4, 255, 255, 255, 255, 5, 6, 255, 7, 8, 255));
}

DEVICE_TEST(texture_to_buffer, a_box_of_a_volumes_mip) {
    const RpTexture texture = Texture_Bytes(
        (RpTextureDesc){.type = RP_TEXTURE_3D, .width = 4, .height = 4, .depth = 4, .mips = 2},
        EMPTY);
    ASSERT_OK(RpDevice_WriteTexture(device, texture, &(RpTextureRegion){.mip = 1},
                                    BYTES(1, 2, 3, 4, 5, 6, 7, 8)));
    const RpBuffer buffer = Buffer_Zeroed(4);
    RUN(CopyTextureToBuffer, .src = texture, .dst = buffer,
        .regions = RP_ARRAY(RpBufferTextureCopy, {.region = {.mip = 1, .x = 1}}));
    ASSERT_BUFFER(buffer, BYTES(2, 4, 6, 8));
}

DEVICE_TEST(texture_to_buffer, depth_and_stencil_go_apart) {
    const RpTexture texture =
        Texture_With((RpTextureDesc){.format = RP_FORMAT_D24_UNORM_S8_UINT, .width = 2}, EMPTY);
    const RpBuffer buffer = Buffer_Zeroed(12);
    RUN(ClearDepthStencil, .texture = texture, .depth = 1, .stencil = 0x42);
    RUN(CopyTextureToBuffer, .src = texture, .dst = buffer,
        .regions = RP_ARRAY(RpBufferTextureCopy, {.region = {RP_ASPECT_DEPTH}},
                            {8, .region = {RP_ASPECT_STENCIL}}));
    ASSERT_BUFFER(buffer, WORDS(0xFFFFFF, 0xFFFFFF, 0x4242));
}

DEVICE_TEST(texture_to_texture, between_mips_and_layers) {
    const RpTexture from = Texture_Bytes((RpTextureDesc){.width = 2, .height = 2, .layers = 2},
                                         BYTES(1, 2, 3, 4, 5, 6, 7, 8));
    const RpTexture to =
        Texture_Bytes((RpTextureDesc){.width = 4, .height = 4, .mips = 2, .layers = 2}, EMPTY);
    RUN(CopyTexture, .src = from, .dst = to,
        .regions = RP_ARRAY(RpTextureCopy, {{.layer = 1, .y = 1}, {.mip = 1}},
                            {{.layer_count = 1, .width = 1}, {.mip = 1, .layer = 1, .x = 1}}));
    ASSERT_TEXELS(to, BYTES(7, 8, 0, 0, 0, 1, 0, 3), .mip = 1);
}

DEVICE_TEST(texture_to_texture, overlapping_itself) {
    const RpTexture texture =
        Texture_Bytes((RpTextureDesc){.width = 3, .height = 3}, BYTES(1, 2, 3, 4, 5, 6, 7, 8, 9));
    RUN(CopyTexture, .src = texture, .dst = texture,
        .regions = RP_ARRAY(RpTextureCopy, {{.width = 2, .height = 2}, {.x = 1, .y = 1}}));
    ASSERT_TEXELS(texture, BYTES(1, 2, 3, 4, 1, 2, 7, 4, 5), 0);
}

DEVICE_TEST(texture_to_texture, layers_become_slices) {
    const RpTexture from =
        Texture_Bytes((RpTextureDesc){.width = 2, .layers = 2}, BYTES(1, 2, 3, 4));
    const RpTexture to =
        Texture_Bytes((RpTextureDesc){.type = RP_TEXTURE_3D, .width = 2, .depth = 3}, EMPTY);
    RUN(CopyTexture, .src = from, .dst = to, .regions = RP_ARRAY(RpTextureCopy, {.dst = {.z = 1}}));
    ASSERT_TEXELS(to, BYTES(0, 0, 1, 2, 3, 4), 0);
}

DEVICE_TEST(texture_to_texture, a_block_is_a_texel_of_its_size) {
    const RpTexture texels =
        Texture_With((RpTextureDesc){.format = RP_FORMAT_RG32_UINT, .width = 2}, WORDS(1, 2, 3, 4));
    const RpTexture blocks = Texture_With(
        (RpTextureDesc){.format = RP_FORMAT_BC4_UNORM, .width = 12, .height = 4}, EMPTY);
    RUN(CopyTexture, .src = texels, .dst = blocks,
        .regions = RP_ARRAY(RpTextureCopy, {.dst = {.x = 4}}));
    ASSERT_TEXELS(blocks, WORDS(0, 0, 1, 2, 3, 4), 0);
    RUN(CopyTexture, .src = blocks, .dst = texels,
        .regions = RP_ARRAY(RpTextureCopy, {.src = {.width = 8}}));
    ASSERT_TEXELS(texels, WORDS(0, 0, 1, 2), 0);
}

DEVICE_TEST(clears, color_of_some_subresources) {
    const RpTexture texture =
        Texture_Bytes((RpTextureDesc){.width = 2, .mips = 2, .layers = 3}, EMPTY);
    RUN(ClearColor, .texture = texture, .color = {{0.2F}},
        .subresources = {.mip = 1, .layer = 1, .layer_count = 1});
    ASSERT_TEXELS(texture, BYTES(0, 51, 0), .mip = 1);
    ASSERT_TEXELS(texture, BYTES(0, 0, 0, 0, 0, 0), 0);
}

DEVICE_TEST(clears, depth_alone_and_stencil_alone) {
    const RpTexture texture =
        Texture_With((RpTextureDesc){.format = RP_FORMAT_D32_FLOAT_S8_UINT, .width = 1}, EMPTY);
    RUN(ClearDepthStencil, .texture = texture, .depth = 0.25F, .stencil = 3);
    RUN(ClearDepthStencil, .texture = texture, .depth = 0.5F, .stencil = 9,
        .subresources = {RP_ASPECT_DEPTH});
    ASSERT_TEXELS(texture, BYTES(3), RP_ASPECT_STENCIL);
    RUN(ClearDepthStencil, .texture = texture, .stencil = 7, .subresources = {RP_ASPECT_STENCIL});
    ASSERT_TEXELS(texture, FLOATS(0.5F), RP_ASPECT_DEPTH);
    ASSERT_TEXELS(texture, BYTES(7), RP_ASPECT_STENCIL);
}

DEVICE_TEST(blits, nearest_enlarges_and_flips) {
    const RpTexture from =
        Texture_Bytes((RpTextureDesc){.width = 2, .height = 2}, BYTES(1, 2, 3, 4));
    const RpTexture to = Texture_Bytes((RpTextureDesc){.width = 4, .height = 2}, EMPTY);
    RUN(BlitTexture, .src = from, .dst = to, .regions = RP_ARRAY(RpTextureBlit, {.flip_y = true}));
    ASSERT_TEXELS(to, BYTES(3, 3, 4, 4, 1, 1, 2, 2), 0);
    RUN(BlitTexture, .src = from, .dst = to,
        .regions = RP_ARRAY(RpTextureBlit, {.dst = {.x = 2}, .flip_x = true}));
    ASSERT_TEXELS(to, BYTES(3, 3, 2, 1, 1, 1, 4, 3), 0);
}

DEVICE_TEST(blits, linear_makes_a_mip) {
    const RpTexture texture = Texture_Bytes((RpTextureDesc){.width = 4, .height = 2, .mips = 2},
                                            BYTES(0, 40, 100, 100, 80, 120, 200, 200));
    RUN(BlitTexture, .src = texture, .dst = texture, .filter = RP_FILTER_LINEAR,
        .regions = RP_ARRAY(RpTextureBlit, {.dst = {.mip = 1}}));
    ASSERT_TEXELS(texture, BYTES(60, 150), .mip = 1);
}

DEVICE_TEST(blits, converts_formats) {
    const RpTexture from = Texture_With(
        (RpTextureDesc){.format = RP_FORMAT_RGBA32_FLOAT, .width = 1}, FLOATS(0.5F, 2, 0, 0.2F));
    const RpTexture to =
        Texture_With((RpTextureDesc){.format = RP_FORMAT_BGRA8_SRGB, .width = 1}, EMPTY);
    RUN(BlitTexture, .src = from, .dst = to, .regions = RP_ARRAY(RpTextureBlit, {{0}}));
    ASSERT_TEXELS(to, BYTES(0, 255, 188, 51), 0);
}

DEVICE_TEST(resolves, averages_samples_into_a_region) {
    const RpTexture from = Texture_Bytes((RpTextureDesc){.width = 2, .samples = 4},
                                         BYTES(0, 200, 40, 200, 80, 200, 120, 200));
    const RpTexture to = Texture_Bytes((RpTextureDesc){.width = 3}, EMPTY);
    RUN(ResolveTexture, .src = from, .dst = to,
        .regions = RP_ARRAY(RpTextureCopy, {.dst = {.x = 1}}));
    ASSERT_TEXELS(to, BYTES(0, 60, 200), 0);
}

DEVICE_TEST(resolves, integers_take_sample_zero) {
    const RpTexture from = Texture_With(
        (RpTextureDesc){.format = RP_FORMAT_R8_UINT, .width = 1, .samples = 4}, BYTES(9, 1, 2, 3));
    const RpTexture to =
        Texture_With((RpTextureDesc){.format = RP_FORMAT_R8_UINT, .width = 1}, EMPTY);
    RUN(ResolveTexture, .src = from, .dst = to, .regions = RP_ARRAY(RpTextureCopy, {{0}}));
    ASSERT_TEXELS(to, BYTES(9), 0);
}

LIVE_TEST(buffers, a_copy_out_of_bounds_is_refused) {
    const RpBuffer to = Buffer_Zeroed(8);
    RUN(CopyBuffer, .src = Buffer_Counting(), .dst = to,
        .regions = RP_ARRAY(RpBufferCopy, {0, 4, 5}));
    cr_assert_eq(RpDevice_WaitIdle(device), RP_ERROR_OUT_OF_BOUNDS);
    ASSERT_ERROR(RP_ERROR_OUT_OF_BOUNDS, "CopyBuffer");
    ASSERT_BUFFER(to, WORDS(0, 0));
}
