// Instructions with integer coordinates: fetch, write, locate and size.
#include "format/texel/number.h"
#include "tests/texture/fixture.h"

#include <stdlib.h>

typedef struct Access {
    Texture texture;
    TextureView view;
    TextureRequest request;
    Lanes coordinates[3];
    Lanes lod;
    Lanes sample;
    Lanes values[4];
} Access;

static bool Format_IsNarrow(const FormatInfo *format) {
    return format->aspects == RP_ASPECT_COLOR && format->channels[0].bits != 64;
}

// Coordinates run along rows or are scattered, and some are out of range.
static void Access_Init(Access *access, Random *random) {
    const FormatInfo *format = Fixture_Format(random, Format_IsNarrow);
    const bool is_3d = Random_Below(random, 3) == 0;
    const bool has_samples = !is_3d && !Format_IsCompressed(format) && Random_Below(random, 3) == 0;
    *access = (Access){0};
    access->texture = Fixture_Texture((RpTextureDesc){
        .type = is_3d ? RP_TEXTURE_3D : RP_TEXTURE_2D,
        .format = format->format,
        .width = 37,
        .height = 21,
        .depth = is_3d ? 4 : 1,
        .layers = is_3d ? 1 : 3,
        .mips = has_samples ? 1 : 3,
        .samples = has_samples ? 4 : 1,
    });
    Fixture_Paint(random, &access->texture);
    access->view = Fixture_View(&access->texture, (RpTextureView){0});
    access->request = (TextureRequest){
        .view = &access->view,
        .type = access->view.type,
        .mask = Random_Below(random, 2) ? UINT64_MAX : Random_Next(random),
        .coordinates = {&access->coordinates[0], &access->coordinates[1], &access->coordinates[2]},
        .lod = &access->lod,
        .sample = &access->sample,
        .offset = {(int32_t)Random_Below(random, 3) - 1},
    };
    const uint32_t row_length = 8U << Random_Below(random, 4);
    const uint32_t level = Random_Below(random, 2);
    const bool is_scattered = row_length == LANE_COUNT;
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
        access->coordinates[0].u32[lane] =
            is_scattered ? Random_Below(random, 42) - 2 : lane % row_length;
        access->coordinates[1].u32[lane] =
            is_scattered ? Random_Below(random, 24) - 1 : lane / row_length;
        access->coordinates[2].u32[lane] = is_scattered ? Random_Below(random, 5) : 1;
        access->lod.u32[lane] = is_scattered ? Random_Below(random, 8) % 5 : level;
        access->sample.u32[lane] = is_scattered ? Random_Below(random, 5) : 2;
        for (uint32_t c = 0; c < 4; c++) {
            access->values[c].f32[lane] = Random_Unit(random);
        }
    }
}

// Gives the mip, slice, column and row of a lane that is in range.
static bool Access_Place(const Access *access, uint32_t lane, uint32_t place[4]) {
    const RpTextureDesc *desc = &access->texture.desc;
    const uint32_t mip = access->lod.u32[lane];
    const uint32_t sample = desc->samples > 1 ? access->sample.u32[lane] : 0;
    const uint32_t z = access->coordinates[2].u32[lane];
    place[0] = mip;
    place[1] = z * desc->samples + sample;
    place[2] = access->coordinates[0].u32[lane] + (uint32_t)access->request.offset[0];
    place[3] = access->coordinates[1].u32[lane];
    return (access->request.mask >> lane & 1) && mip < desc->mips && sample < desc->samples &&
           place[2] < Mip_Extent(desc->width, mip) && place[3] < Mip_Extent(desc->height, mip) &&
           z < Mip_Extent(desc->depth, mip) * desc->layers;
}

Test(fetch, reads_texels_in_range_and_zero_elsewhere) {
    Random random = {8};
    for (uint32_t round = 0; round < 600; round++) {
        Access access;
        Access_Init(&access, &random);
        const FormatInfo *format = access.view.format;
        for (uint32_t c = 0; c < 4; c++) {
            access.request.results[c] = &access.values[c];
        }
        EACH_ISA(isa) {
            ISA_SELECT(isa, Texture_Fetch)(&access.request);
            bool holds = true;
            for (LaneMask left = access.request.mask; left != 0; left &= left - 1) {
                const uint32_t lane = (uint32_t)__builtin_ctzll(left);
                const uint32_t one = Format_IsInteger(format) ? 1 : Float_Bits(1.0F);
                RpColor expected = {.u32[3] = format->channel_count < 4 ? one : 0};
                uint32_t at[4];
                if (Access_Place(&access, lane, at)) {
                    expected = Fixture_Color(&access.texture, at[0], at[1], at[2], at[3]);
                }
                for (uint32_t c = 0; c < 4; c++) {
                    holds &= access.values[c].u32[lane] == expected.u32[c];
                }
            }
            cr_assert(holds, "round %u, %s on %s", round, format->name, Isa_Name(isa));
        }
        Fixture_Free(&access.texture);
    }
}

// Fetches a row of four blocks, and holds every instruction set to the scalar one's texels.
static bool Access_FetchesAlike(Access *access, uint32_t column, uint32_t row) {
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
        access->coordinates[0].u32[lane] = column * BLOCK_SIDE + lane / BLOCK_SIDE;
        access->coordinates[1].u32[lane] = row * BLOCK_SIDE + lane % BLOCK_SIDE;
    }
    Lanes expected[4];
    bool alike = true;
    EACH_ISA(isa) {
        for (uint32_t c = 0; c < 4; c++) {
            access->request.results[c] = isa == ISA_SCALAR ? &expected[c] : &access->values[c];
        }
        ISA_SELECT(isa, Texture_Fetch)(&access->request);
        for (uint32_t c = 0; c < 4; c++) {
            alike &= memcmp(access->request.results[c]->u32, expected[c].u32, sizeof(Lanes)) == 0;
        }
    }
    return alike;
}

Test(fetch, decodes_blocks_alike_whatever_their_first_two_bytes) {
    static const RpFormat formats[] = {RP_FORMAT_BC1_RGB_UNORM, RP_FORMAT_BC1_RGBA_UNORM,
                                       RP_FORMAT_BC2_UNORM,     RP_FORMAT_BC3_UNORM,
                                       RP_FORMAT_BC4_UNORM,     RP_FORMAT_BC5_UNORM};
    Random random = {10};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        Access access = {.texture = Fixture_Texture(
                             (RpTextureDesc){.format = formats[i], .width = 1024, .height = 1024})};
        Fixture_Paint(&random, &access.texture);
        for (size_t block = 0; block <= UINT16_MAX; block++) {
            memcpy(access.texture.data + block * access.texture.format->bytes, &block,
                   sizeof(uint16_t));
        }
        access.view = Fixture_View(&access.texture, (RpTextureView){0});
        access.request =
            (TextureRequest){.view = &access.view,
                             .type = access.view.type,
                             .mask = UINT64_MAX,
                             .coordinates = {&access.coordinates[0], &access.coordinates[1]}};
        bool alike = true;
        for (uint32_t block = 0; block <= UINT16_MAX; block += 4) {
            alike &= Access_FetchesAlike(&access, block % 256, block / 256);
        }
        cr_assert(alike, "%s", access.texture.format->name);
        Fixture_Free(&access.texture);
    }
}

// Also checks that Texture_Locate finds the same texels.
static void Access_WriteByHand(const Access *access, const Texture *copy) {
    uint8_t *located[LANE_COUNT];
    Texture_Locate(&access->request, copy->format->bytes, located);
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
        uint32_t at[4];
        const uint8_t *expected = NULL;
        if (Access_Place(access, lane, at) && !Format_IsCompressed(copy->format)) {
            const RpColor color = {.u32 = {access->values[0].u32[lane], access->values[1].u32[lane],
                                           access->values[2].u32[lane],
                                           access->values[3].u32[lane]}};
            Texel_Encode(copy->format, color, Fixture_Texel(copy, at[0], at[1], at[2], at[3]));
            expected = Fixture_Texel(&access->texture, at[0], at[1], at[2], at[3]);
        }
        if (located[lane] != expected) {
            cr_assert_fail("%s: lane %u is located wrongly", copy->format->name, lane);
        }
    }
}

Test(fetch, writes_land_in_lane_order_and_only_in_range) {
    Random random = {9};
    for (uint32_t round = 0; round < 300; round++) {
        Access access;
        Access_Init(&access, &random);
        Texture expected = Fixture_Texture(access.texture.desc);
        Access_WriteByHand(&access, &expected);
        for (uint32_t c = 0; c < 4; c++) {
            access.request.texel[c] = &access.values[c];
        }
        EACH_ISA(isa) {
            memset(access.texture.data, 0, access.texture.size);
            ISA_SELECT(isa, Texture_Write)(&access.request);
            cr_assert_arr_eq(access.texture.data, expected.data,
                             expected.size + TEXTURE_SLACK_BYTES, "round %u, %s on %s", round,
                             expected.format->name, Isa_Name(isa));
        }
        Fixture_Free(&access.texture);
        Fixture_Free(&expected);
    }
}

Test(fetch, a_texel_buffer_may_be_longer_than_any_texture) {
    enum { COUNT = 100000 };
    uint16_t *data = calloc(COUNT + TEXTURE_SLACK_BYTES, sizeof *data);
    cr_assert(data);
    data[70000] = 7;
    data[COUNT] = 9;
    TextureView view;
    cr_assert(
        TextureView_InitBuffer(&view, (uint8_t *)data, 2 * COUNT + 1, RP_FORMAT_R16_UINT, NULL));
    EACH_ISA(isa) {
        Lanes lanes = {.i32 = {70000, COUNT, -1}};
        const TextureRequest request = {.view = &view,
                                        .type = RP_VIEW_1D,
                                        .mask = 7,
                                        .coordinates = {&lanes},
                                        .results = {&lanes}};
        ISA_SELECT(isa, Texture_Fetch)(&request);
        cr_assert(lanes.u32[0] == 7 && lanes.u32[1] == 0 && lanes.u32[2] == 0);
        Texture_QuerySize(&request);
        cr_assert_eq(lanes.u32[2], COUNT);
    }
    free(data);
}

Test(fetch, a_null_descriptor_reads_as_zero) {
    EACH_ISA(isa) {
        TextureOperation *const operations[] = {
            ISA_SELECT(isa, Texture_Sample), ISA_SELECT(isa, Texture_Gather),
            ISA_SELECT(isa, Texture_QueryLod), ISA_SELECT(isa, Texture_Fetch), Texture_QuerySize};
        for (size_t i = 0; i < COUNT_OF(operations); i++) {
            Lanes alpha = {.u32 = {5}};
            const TextureRequest request = {.type = RP_VIEW_2D, .mask = 1, .results[3] = &alpha};
            ISA_SELECT(isa, Texture_Write)(&request);
            operations[i](&request);
            cr_assert_eq(alpha.u32[0], 0);
        }
    }
}

Test(fetch, sizes_are_those_of_the_view) {
    Texture texture = Fixture_Texture((RpTextureDesc){
        .format = RP_FORMAT_R8_UNORM, .width = 20, .height = 20, .layers = 13, .mips = 4});
    const TextureView view = Fixture_View(
        &texture, (RpTextureView){.type = RP_VIEW_CUBE_ARRAY, .range = {.mip = 1, .layer = 1}});
    Lanes size[3] = {{.u32 = {0, 2, 3}}};
    Texture_QuerySize(&(TextureRequest){.view = &view,
                                        .type = RP_VIEW_CUBE_ARRAY,
                                        .mask = 7,
                                        .lod = &size[0],
                                        .results = {&size[0], &size[1], &size[2]}});
    cr_assert(size[0].u32[0] == 10 && size[1].u32[0] == 10 && size[2].u32[0] == 2);
    cr_assert(size[0].u32[1] == 2 && size[2].u32[1] == 2 && size[0].u32[2] == 0);
    cr_assert_eq(Texture_QueryLevels(&view), 3);
    Fixture_Free(&texture);
}
