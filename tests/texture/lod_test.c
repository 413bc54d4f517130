// Levels of detail, seen through textures in which each mip holds its own number.
#include "tests/texture/fixture.h"

#include <math.h>

enum { SIDE = 64, MIPS = 7 };

#define LOD_TOLERANCE 0.048

typedef struct Probe {
    Texture texture;
    TextureView view;
    Sampler sampler;
    TextureRequest request;
    Lanes coordinates[3];
    Lanes operands[4];
    Lanes results[2];
} Probe;

static void Probe_Init(Probe *probe, RpViewType type, RpSamplerDesc sampler) {
    *probe = (Probe){.sampler = Fixture_Sampler(sampler)};
    probe->texture = Fixture_Texture((RpTextureDesc){
        .type = type == RP_VIEW_3D ? RP_TEXTURE_3D : RP_TEXTURE_2D,
        .format = RP_FORMAT_R32_FLOAT,
        .width = SIDE,
        .height = SIDE,
        .depth = type == RP_VIEW_3D ? SIDE / 2 : 1,
        .layers = type == RP_VIEW_CUBE ? CUBE_FACES : 1,
        .mips = MIPS,
    });
    for (uint32_t mip = 0; mip < MIPS; mip++) {
        cr_assert(Transfer_ClearColor(NULL, &probe->texture, &(RpSubresources){.mip = mip},
                                      (RpColor){.f32 = {(float)mip}}, NULL));
    }
    probe->view = Fixture_View(&probe->texture, (RpTextureView){.type = type});
    probe->request = (TextureRequest){
        .view = &probe->view,
        .sampler = &probe->sampler,
        .type = type,
        .mask = 1, // the rest of the quad counts all the same
        .coordinates = {&probe->coordinates[0], &probe->coordinates[1], &probe->coordinates[2]},
        .lod_source = LOD_IMPLICIT,
        .results = {&probe->results[0], &probe->results[1]},
    };
}

// The steps are in 64ths.
static void Probe_SetAxis(Probe *probe, uint32_t axis, float origin, float across, float down) {
    for (uint32_t lane = 0; lane < 4; lane++) {
        probe->coordinates[axis].f32[lane] =
            origin + ((float)(lane & 1) * across + (float)(lane >> 1) * down) / SIDE;
    }
}

static void Probe_Expect(Probe *probe, double expected, double tolerance) {
    EACH_ISA(isa) {
        ISA_SELECT(isa, Texture_Sample)(&probe->request);
        cr_assert_float_eq(probe->results[0].f32[0], expected, tolerance + 1e-6, "%s: %g, not %g",
                           Isa_Name(isa), probe->results[0].f32[0], expected);
    }
}

static const RpSamplerDesc trilinear = {NULL, RP_FILTER_LINEAR, RP_FILTER_LINEAR, RP_FILTER_LINEAR};

Test(lod, follows_the_longer_gradient) {
    Probe probe;
    Random random = {7};
    Probe_Init(&probe, RP_VIEW_2D, trilinear);
    for (uint32_t round = 0; round < 500; round++) {
        float steps[4];
        for (uint32_t i = 0; i < 4; i++) {
            steps[i] = (Random_Unit(&random) - 0.5F) * (float)(1 << round % 9);
        }
        Probe_SetAxis(&probe, 0, 0.25F, steps[0], steps[1]);
        Probe_SetAxis(&probe, 1, 0.5F, steps[2], steps[3]);
        const double lod = log2(fmax(hypot(steps[0], steps[2]), hypot(steps[1], steps[3])));
        Probe_Expect(&probe, fmin(fmax(lod, 0), MIPS - 1), LOD_TOLERANCE);
    }
    Fixture_Free(&probe.texture);
}

Test(lod, takes_biases_limits_and_given_gradients) {
    Probe probe;
    Probe_Init(&probe, RP_VIEW_2D, trilinear);
    Probe_SetAxis(&probe, 1, 0, 0, 4);
    Probe_Expect(&probe, 2, 0);
    probe.sampler.desc.lod_bias = 0.5F;
    probe.operands[0].f32[0] = 1.25F;
    probe.request.lod = &probe.operands[0];
    Probe_Expect(&probe, 3.75, 0);
    probe.operands[1].f32[0] = 4.5F;
    probe.request.min_lod = &probe.operands[1];
    Probe_Expect(&probe, 4.5, 0);
    probe.operands[2].f32[0] = -0.5F;
    probe.request.dx[0] = &probe.operands[2];
    probe.request.lod_source = LOD_GRADIENTS;
    Probe_Expect(&probe, 5.5, 0);
    probe.sampler.desc.max_lod = 4.75F;
    Probe_Expect(&probe, 4.75, 0);
    probe.sampler.desc.mip_filter = RP_FILTER_NEAREST;
    Probe_Expect(&probe, 5, 0);
    Fixture_Free(&probe.texture);
}

Test(lod, counts_the_depth_of_a_volume) {
    Probe probe;
    Probe_Init(&probe, RP_VIEW_3D, trilinear);
    Probe_SetAxis(&probe, 2, 0, 16, 0);
    Probe_Expect(&probe, 3, 0);
    Fixture_Free(&probe.texture);
}

Test(lod, of_a_cube_is_measured_on_its_face) {
    Probe probe;
    Probe_Init(&probe, RP_VIEW_CUBE, trilinear);
    for (uint32_t face = 0; face < CUBE_FACES; face++) {
        const uint32_t major = face / 2;
        Probe_SetAxis(&probe, major, face % 2 ? -2.0F : 2.0F, 0, 0);
        Probe_SetAxis(&probe, (major + 1) % 3, 1, 0, 32);
        Probe_SetAxis(&probe, (major + 2) % 3, 0, 0, 0);
        Probe_Expect(&probe, 3, 0);
        // A longer vector in the same direction is no change at all.
        Probe_SetAxis(&probe, major, face % 2 ? -2.0F : 2.0F, 0, face % 2 ? -64.0F : 64.0F);
        Probe_Expect(&probe, 0, 0);
    }
    Fixture_Free(&probe.texture);
}

Test(lod, anisotropy_keeps_detail_and_averages_along_the_footprint) {
    Probe probe;
    RpSamplerDesc sampler = trilinear;
    sampler.max_anisotropy = 4;
    Probe_Init(&probe, RP_VIEW_2D, sampler);
    Probe_SetAxis(&probe, 0, 0.5F, 32, 0);
    Probe_SetAxis(&probe, 1, 0.5F, 0, 2);
    Probe_Expect(&probe, 3, 0);

    // Four samples, 0.8 of a texel apart, of which two are 0.4 from a column of ones.
    for (uint32_t y = 0; y < SIDE; y++) {
        *(float *)Fixture_Texel(&probe.texture, 0, 0, 8, y) = 1;
    }
    Probe_SetAxis(&probe, 0, 8.5F / SIDE, 4, 0);
    Probe_SetAxis(&probe, 1, 0.5F, 0, 1);
    Probe_Expect(&probe, 2 * 0.6 / 4, 1e-5);
    Fixture_Free(&probe.texture);
}

Test(lod, can_be_queried) {
    Probe probe;
    Probe_Init(&probe, RP_VIEW_2D, (RpSamplerDesc){.lod_bias = 0.25F, .min_lod = 1});
    EACH_ISA(isa) {
        Probe_SetAxis(&probe, 0, 0, 8, 0);
        ISA_SELECT(isa, Texture_QueryLod)(&probe.request);
        cr_assert(probe.results[0].f32[0] == 3 && probe.results[1].f32[0] == 3.25F);
        Probe_SetAxis(&probe, 0, 0, 0.25F, 0);
        ISA_SELECT(isa, Texture_QueryLod)(&probe.request);
        cr_assert(probe.results[0].f32[0] == 1 && probe.results[1].f32[0] == -1.75F);
    }
    Fixture_Free(&probe.texture);
}
