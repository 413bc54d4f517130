// Compressed blocks whose texels are worked out by hand from the specification.
#include "format/texel/format.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

typedef struct Block {
    uint64_t words[2];
    uint32_t used;
} Block;

// Appends a field `times` times.
static void Block_Put(Block *block, uint32_t value, uint32_t bits, uint32_t times) {
    for (uint32_t i = 0; i < bits * times; i++, block->used++) {
        block->words[block->used / 64] |= (uint64_t)(value >> i % bits & 1) << block->used % 64;
    }
}

static uint32_t Block_Rgba(RpFormat format, Block block, uint32_t texel) {
    uint32_t texels[BLOCK_TEXELS];
    Block_Expand(Format_Info(format), block.words, texels);
    return texels[texel];
}

static RpColor Block_Color(RpFormat format, Block block, uint32_t texel) {
    RpColor texels[BLOCK_TEXELS];
    Block_Decode(Format_Info(format), block.words, texels);
    return texels[texel];
}

// Red and blue as endpoints, and indices 0, 1, 2, 3 in the first row.
#define RED_THEN_BLUE 0xE4001FF800U
#define BLUE_THEN_RED 0xE4F800001FU

Test(block, bc1_has_four_colours_or_three_and_black) {
    const Block four = {{RED_THEN_BLUE}};
    const Block three = {{BLUE_THEN_RED}};
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC1_RGBA_UNORM, four, 0), 0xFF0000FF);
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC1_RGBA_UNORM, four, 1), 0xFFFF0000);
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC1_RGBA_UNORM, four, 2), 0xFF5500AA);
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC1_RGBA_UNORM, four, 3), 0xFFAA0055);
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC1_RGBA_UNORM, three, 2), 0xFF800080);
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC1_RGBA_UNORM, three, 3), 0);
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC1_RGB_UNORM, three, 3), 0xFF000000);
    cr_assert_float_eq(Block_Color(RP_FORMAT_BC1_RGB_SRGB, three, 2).f32[0], 0.21586, 1e-5);
}

Test(block, bc2_and_bc3_add_alpha_to_four_colours) {
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC2_UNORM, (Block){{0x5000, BLUE_THEN_RED}}, 3), 0x555500AA);
    const Block ramp = {{2U << 25 | 0 << 8 | 70, BLUE_THEN_RED}};
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC3_UNORM, ramp, 3), 60U << 24 | 0x5500AA);
}

Test(block, bc4_and_bc5_have_eight_values_or_six_and_the_limits) {
    const uint64_t indices = 2 << 16 | 6 << 19 | 7 << 22;
    const Block block = {{indices | 10 << 8 | 200, indices | 100 << 8 | 0x80}};
    cr_assert_float_eq(Block_Color(RP_FORMAT_BC4_UNORM, block, 0).f32[0], 1210.0 / 7 / 255, 1e-5);
    cr_assert_float_eq(Block_Color(RP_FORMAT_BC4_UNORM, block, 2).f32[0], 260.0 / 7 / 255, 1e-5);
    cr_assert_eq(Block_Color(RP_FORMAT_BC4_UNORM, block, 0).f32[1], 0.0F);
    cr_assert_float_eq(Block_Color(RP_FORMAT_BC5_SNORM, block, 0).f32[1], -408.0 / 5 / 127, 2e-5);
    cr_assert_eq(Block_Color(RP_FORMAT_BC5_SNORM, block, 1).f32[1], -1.0F);
    cr_assert_eq(Block_Color(RP_FORMAT_BC5_SNORM, block, 2).f32[1], 1.0F);
}

Test(block, bc6h_spans_the_finite_halves) {
    Block block = {0};
    Block_Put(&block, 3, 5, 1);
    Block_Put(&block, 0, 10, 3);
    Block_Put(&block, 1023, 10, 1);
    Block_Put(&block, 512, 10, 2);
    Block_Put(&block, 0, 3, 1);
    Block_Put(&block, 15, 4, 15);
    cr_assert_eq(Block_Color(RP_FORMAT_BC6H_UFLOAT, block, 0).f32[0], 0.0F);
    cr_assert_eq(Block_Color(RP_FORMAT_BC6H_UFLOAT, block, 1).f32[0], 65504.0F);
    cr_assert_eq(Block_Color(RP_FORMAT_BC6H_UFLOAT, block, 1).f32[1], 1 + 527.0F / 1024);
    cr_assert_eq(Block_Color(RP_FORMAT_BC6H_FLOAT, block, 1).f32[1], -65504.0F);
    const RpColor reserved = Block_Color(RP_FORMAT_BC6H_UFLOAT, (Block){{0xFFF3, UINT64_MAX}}, 5);
    cr_assert(reserved.f32[0] == 0.0F && reserved.f32[3] == 1.0F);
}

Test(block, bc7_blends_endpoints_with_their_low_bits) {
    Block block = {0};
    Block_Put(&block, 1 << 6, 7, 1);
    Block_Put(&block, 127 << 7 | 0, 14, 3);
    Block_Put(&block, 64, 7, 2);
    Block_Put(&block, 2, 2, 1);
    Block_Put(&block, 0, 3, 1);
    Block_Put(&block, 5, 4, 15);
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC7_UNORM, block, 0), 0x80000000);
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC7_UNORM, block, 9), 0x80545454);
    cr_assert_eq(Block_Rgba(RP_FORMAT_BC7_UNORM, (Block){{0xFF00, UINT64_MAX}}, 0), 0);
}

// Covers every mode and partition. Mesa 22.3 decodes the same blocks to the same texels.
Test(block, random_bptc_blocks_keep_their_texels) {
    static const struct {
        RpFormat format;
        uint64_t digest;
    } cases[] = {
        {RP_FORMAT_BC6H_UFLOAT, 0xE3A9C0D68E7313EE},
        {RP_FORMAT_BC6H_FLOAT, 0xD47CC0CA7787FA72},
        {RP_FORMAT_BC7_UNORM, 0xC4C95DDBB95F4425},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Random random = {4};
        uint64_t digest = 0;
        for (uint32_t count = 0; count < 16384; count++) {
            uint64_t block[2];
            uint64_t texels[BLOCK_TEXELS] = {0};
            block[0] = Random_Next(&random);
            block[1] = Random_Next(&random);
            block[0] <<= cases[i].format == RP_FORMAT_BC7_UNORM ? count % 8 : 0;
            Block_Expand(Format_Info(cases[i].format), block, texels);
            for (uint32_t t = 0; t < BLOCK_TEXELS; t++) {
                digest = Random_Next(&(Random){digest ^ texels[t]});
            }
        }
        cr_expect_eq(digest, cases[i].digest, "%s: 0x%016jX", Format_Name(cases[i].format),
                     (uintmax_t)digest);
    }
}
