// Random views, samplers and coordinates: against the reference, and between instruction sets.
#include "format/texel/number.h"
#include "tests/texture/fixture.h"
#include "tests/texture/reference.h"

// A request with all that it points to.
typedef struct Trial {
    Random random;
    Texture texture;
    TextureView view;
    Sampler sampler;
    TextureRequest request;
    bool is_gather;
    int32_t gather_offsets[4][2];
    Lanes coordinates[4];
    Lanes gradients[2][3];
    Lanes offsets[3];
    Lanes lod;
    Lanes reference;
} Trial;

static uint32_t Trial_Pick(Trial *trial, uint32_t count) {
    return Random_Below(&trial->random, count);
}

// A multiple of `step` from -limit to limit.
static float Trial_Number(Trial *trial, float limit, float step) {
    return (float)Trial_Pick(trial, (uint32_t)(2 * limit / step) + 1) * step - limit;
}

static bool Format_CanBeSampled(const FormatInfo *format) {
    return format->packing != PACKING_PLANES && format->channels[0].bits != 64;
}

static void Trial_MakeView(Trial *trial) {
    static const RpFormat common[] = {
        RP_FORMAT_RGBA8_UNORM,  RP_FORMAT_BGRA8_UNORM,  RP_FORMAT_R8_UNORM,  RP_FORMAT_RG8_UNORM,
        RP_FORMAT_RGBA16_FLOAT, RP_FORMAT_RGBA32_FLOAT, RP_FORMAT_D16_UNORM, RP_FORMAT_D32_FLOAT};
    const RpViewType type = Trial_Pick(trial, 3) == 0 ? RP_VIEW_2D : 1 + Trial_Pick(trial, 7);
    const bool is_cube = type == RP_VIEW_CUBE || type == RP_VIEW_CUBE_ARRAY;
    const bool is_1d = type == RP_VIEW_1D || type == RP_VIEW_1D_ARRAY;
    const uint32_t layers = (is_cube ? 6U : 1U) * (type >= RP_VIEW_1D_ARRAY ? 2U : 1U);
    RpTextureDesc desc = {
        .type = is_1d                ? RP_TEXTURE_1D
                : type == RP_VIEW_3D ? RP_TEXTURE_3D
                                     : RP_TEXTURE_2D,
        .format = Trial_Pick(trial, 2)
                      ? common[Trial_Pick(trial, COUNT_OF(common))]
                      : Fixture_Format(&trial->random, Format_CanBeSampled)->format,
        .width = 1 + Trial_Pick(trial, is_cube ? 12 : 48),
        .depth = type == RP_VIEW_3D ? 1 + Trial_Pick(trial, 5) : 1,
        .layers = type == RP_VIEW_3D ? 1 : layers + Trial_Pick(trial, 2),
    };
    desc.height = is_1d ? 1 : is_cube ? desc.width : 1 + Trial_Pick(trial, 32);
    desc.mips = 1 + Trial_Pick(trial, 32 - (uint32_t)__builtin_clz(desc.width));
    trial->texture = Fixture_Texture(desc);
    Fixture_Paint(&trial->random, &trial->texture);
    RpTextureView view = {.type = type, .range.layer = desc.layers - layers};
    view.range.mip = desc.mips > 1 && Trial_Pick(trial, 4) == 0;
    for (uint32_t i = 0, swizzled = Trial_Pick(trial, 4) == 0; swizzled && i < 4; i++) {
        view.swizzle[i] = Trial_Pick(trial, RP_SWIZZLE_A + 1);
    }
    trial->view = Fixture_View(&trial->texture, view);
    trial->request.view = &trial->view;
    trial->request.type = type;
}

static void Trial_MakeSampler(Trial *trial) {
    const bool is_plain = Trial_Pick(trial, 2);
    RpSamplerDesc desc = {0};
    desc.mag_filter = Trial_Pick(trial, 4) > 0;
    desc.min_filter = Trial_Pick(trial, 4) > 0;
    desc.mip_filter = Trial_Pick(trial, 2);
    desc.address_u = Trial_Pick(trial, 5);
    desc.address_v = Trial_Pick(trial, 5);
    desc.address_w = Trial_Pick(trial, 5);
    desc.compare = Trial_Pick(trial, 8);
    if (!is_plain) {
        desc.lod_bias = Trial_Number(trial, 1, 0.25F);
        desc.min_lod = Trial_Number(trial, 1, 0.25F);
        desc.max_lod = desc.min_lod + 1 + Trial_Number(trial, 1, 0.25F);
        desc.limit_lod = Trial_Pick(trial, 2);
        desc.reduction = Trial_Pick(trial, 2) ? RP_REDUCTION_AVERAGE : Trial_Pick(trial, 3);
        desc.cube_seams = Trial_Pick(trial, 2);
        desc.unnormalized = trial->view.type <= RP_VIEW_2D && Trial_Pick(trial, 6) == 0;
    }
    for (uint32_t c = 0; c < 4; c++) {
        desc.border.u32[c] = Format_IsInteger(trial->view.format)
                                 ? Trial_Pick(trial, 4)
                                 : Float_Bits(Trial_Number(trial, 2, 0.125F));
    }
    trial->sampler = Fixture_Sampler(desc);
    trial->request.sampler = &trial->sampler;
}

// Coordinates are multiples of 1/1024, so that floats compute texel positions exactly. They are
// scattered, or follow a row or a block of quads at about a texel a lane.
static void Trial_MakeCoordinates(Trial *trial) {
    const uint32_t pattern = Trial_Pick(trial, 3);
    const float unit = trial->sampler.desc.unnormalized ? 16 : 1;
    for (uint32_t axis = 0; axis < 4; axis++) {
        const float origin =
            0.5F + Trial_Number(trial, Trial_Pick(trial, 2) ? 0.5F : 2.5F, 0x1p-10F);
        const float across = Trial_Number(trial, axis == 0 ? 0x1p-5F : 0x1p-9F, 0x1p-10F);
        const float down = Trial_Number(trial, axis == 1 ? 0x1p-4F : 0x1p-9F, 0x1p-10F);
        for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
            const uint32_t x = pattern == 0 ? lane : (lane & 1) | (lane >> 1 & 2) | (lane >> 2 & 4);
            const uint32_t y =
                pattern == 0 ? 0 : (lane >> 1 & 1) | (lane >> 2 & 2) | (lane >> 3 & 4);
            trial->coordinates[axis].f32[lane] =
                unit * (pattern == 2 ? Trial_Number(trial, 2.5F, 0x1p-10F)
                                     : origin + (float)x * across + (float)y * down);
        }
        trial->request.coordinates[axis] = &trial->coordinates[axis];
    }
}

static void Trial_MakeOperands(Trial *trial) {
    TextureRequest *request = &trial->request;
    const bool is_cube = request->type == RP_VIEW_CUBE || request->type == RP_VIEW_CUBE_ARRAY;
    const uint32_t offset_kind = is_cube ? 0 : Trial_Pick(trial, 8);
    const float lod = 1 + Trial_Number(trial, 2, 0.125F);
    const float lod_spread = Trial_Pick(trial, 2) ? 0.0F : 2.0F;
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
        trial->lod.f32[lane] = lod + Trial_Number(trial, lod_spread, 0.125F);
        trial->reference.f32[lane] = Trial_Number(trial, 1.25F, 0.125F);
        for (uint32_t axis = 0; axis < 3; axis++) {
            trial->offsets[axis].i32[lane] = (int32_t)Trial_Number(trial, 32, 1);
        }
    }
    for (uint32_t axis = 0; axis < 3; axis++) {
        request->offset[axis] = offset_kind == 1 ? (int32_t)Trial_Number(trial, 8, 1) : 0;
        request->offsets[axis] = offset_kind == 2 ? &trial->offsets[axis] : NULL;
    }
    for (uint32_t i = 0; i < 8; i++) {
        trial->gather_offsets[i / 2][i % 2] = (int32_t)Trial_Number(trial, 8, 1);
    }
    trial->is_gather = request->type != RP_VIEW_3D && trial->texture.desc.type != RP_TEXTURE_1D &&
                       !(is_cube && Format_IsInteger(trial->view.format)) &&
                       Trial_Pick(trial, 5) == 0;
    request->gather_offsets = offset_kind == 3 ? (const int32_t(*)[2])trial->gather_offsets : NULL;
    request->component = Trial_Pick(trial, 4);
    request->lod = &trial->lod;
    const bool compares = trial->view.format->aspects == RP_ASPECT_DEPTH && Trial_Pick(trial, 2);
    request->reference = compares ? &trial->reference : NULL;
    request->mask = Trial_Pick(trial, 2) ? UINT64_MAX : Random_Next(&trial->random);
    request->mask >>= Trial_Pick(trial, 4) == 0 ? Trial_Pick(trial, LANE_COUNT) : 0;
}

static void Trial_Init(Trial *trial, uint64_t seed) {
    *trial = (Trial){.random = {seed}};
    Trial_MakeView(trial);
    Trial_MakeSampler(trial);
    Trial_MakeCoordinates(trial);
    Trial_MakeOperands(trial);
}

// The results overwrite the coordinates, as they may.
static void Trial_Run(const Trial *trial, Isa isa, LaneMask mask, Lanes results[4]) {
    TextureRequest request = trial->request;
    request.mask = mask;
    for (uint32_t i = 0; i < 4; i++) {
        results[i] = trial->coordinates[i];
        request.coordinates[i] = request.results[i] = &results[i];
    }
    (trial->is_gather ? ISA_SELECT(isa, Texture_Gather)
                      : ISA_SELECT(isa, Texture_Sample))(&request);
}

// Every instruction set gives these bits, for the whole batch and for a part of it.
static void Trial_ExpectOneResult(Trial *trial, uint64_t seed, const Lanes expected[4]) {
    const LaneMask part = 0xFULL << 4 * Trial_Pick(trial, LANE_COUNT / 4);
    EACH_ISA(isa) {
        for (uint32_t round = 0; round < 2; round++) {
            const LaneMask mask = trial->request.mask & (round == 0 ? UINT64_MAX : part);
            Lanes results[4];
            Trial_Run(trial, isa, mask, results);
            for (uint32_t i = 0; i < 4 * LANE_COUNT; i++) {
                const uint32_t got = results[i % 4].u32[i / 4];
                if ((mask >> i / 4 & 1) && got != expected[i % 4].u32[i / 4]) {
                    cr_assert_fail("seed %ju, %s, %s, lane %u: %08X, not %08X", (uintmax_t)seed,
                                   trial->view.format->name, Isa_Name(isa), i / 4, got,
                                   expected[i % 4].u32[i / 4]);
                }
            }
        }
    }
}

// Formats of bytes round their weights to 256ths, and each of two steps to a whole byte.
static double Trial_Tolerance(const Trial *trial, const Expected *expected) {
    const FormatInfo *format = trial->view.format;
    const FormatInfo *plain = Format_IsCompressed(format) ? Block_ExpandedFormat(format) : format;
    if (Format_IsInteger(format)) {
        return 0;
    }
    const bool has_bytes = plain->numeric == NUMERIC_UNORM && plain->channels[0].bits == 8;
    return has_bytes && !trial->is_gather ? 2.0 / 255 : 1e-5 * expected->largest;
}

Test(sample, agrees_with_the_specification) {
    static Trial trial;
    uint32_t checked = 0;
    for (uint64_t seed = 0; seed < 4000; seed++) {
        Lanes results[4];
        Trial_Init(&trial, seed);
        Trial_Run(&trial, ISA_SCALAR, trial.request.mask, results);
        for (LaneMask left = trial.request.mask; left != 0; left &= left - 1) {
            const uint32_t lane = (uint32_t)__builtin_ctzll(left);
            const Expected expected =
                (trial.is_gather ? Reference_Gather : Reference_Sample)(&trial.request, lane);
            for (uint32_t i = 0; !expected.is_tie && i < 4; i++, checked++) {
                const double got = Reference_Number(trial.view.format, results[i].u32[lane]);
                if (!(fabs(got - expected.values[i]) <= Trial_Tolerance(&trial, &expected))) {
                    cr_assert_fail("seed %ju, %s, view type %u, lane %u, result %u: %g, not %g",
                                   (uintmax_t)seed, trial.view.format->name, trial.view.type, lane,
                                   i, got, expected.values[i]);
                }
            }
        }
        Trial_ExpectOneResult(&trial, seed, results);
        Fixture_Free(&trial.texture);
    }
    cr_assert_gt(checked, 500000);
}

static void Trial_Spoil(Trial *trial, Lanes *lanes) {
    static const uint32_t odd[] = {0x7FC00000, 0xFFC00001, 0x7F800000, 0xFF800000, 0x7F7FFFFF,
                                   0x80000000, 0x00000001, 0x80000001, 0x4F000000, 0xCF000000};
    for (uint32_t left = Trial_Pick(trial, 2) * 12; left > 0; left--) {
        const uint32_t lane = Trial_Pick(trial, LANE_COUNT);
        lanes->u32[lane] = Trial_Pick(trial, 2) ? odd[Trial_Pick(trial, COUNT_OF(odd))]
                                                : (uint32_t)Random_Next(&trial->random);
    }
}

Test(sample, gives_one_result_for_any_operands) {
    static Trial trial;
    for (uint64_t seed = 1ULL << 32; seed < (1ULL << 32) + 4000; seed++) {
        Trial_Init(&trial, seed);
        TextureRequest *request = &trial.request;
        Fixture_RandomBytes(&trial.random, trial.texture.data, trial.texture.size);
        trial.sampler.desc.max_anisotropy = Trial_Pick(&trial, 3) == 0 ? 7.5F : 0.0F;
        request->lod_source = Trial_Pick(&trial, 3);
        request->min_lod = Trial_Pick(&trial, 4) == 0 ? &trial.reference : NULL;
        request->type = Trial_Pick(&trial, 8) == 0 ? 1 + Trial_Pick(&trial, 7) : request->type;
        for (uint32_t i = 0; i < 6; i++) {
            Lanes *gradient = &trial.gradients[i % 2][i / 2];
            for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
                gradient->f32[lane] = Trial_Number(&trial, 0.25F, 0x1p-10F);
            }
            (i % 2 ? request->dy : request->dx)[i / 2] = gradient;
            Trial_Spoil(&trial, gradient);
            Trial_Spoil(&trial, &trial.coordinates[i % 4]);
            Trial_Spoil(&trial, &trial.offsets[i % 3]);
        }
        Trial_Spoil(&trial, &trial.lod);
        Trial_Spoil(&trial, &trial.reference);
        Lanes results[4];
        Trial_Run(&trial, ISA_SCALAR, request->mask, results);
        Trial_ExpectOneResult(&trial, seed, results);
        Fixture_Free(&trial.texture);
    }
}
