// The depth bounds, stencil and depth tests in full, on quads anywhere in a tile.
#include "replay/raster/pixels/depth.h"
#include "replay/raster/pixels/painter.h"
#include "replay/raster/quads.h"

// Values are from 0 to 255.
static VecI Stencil_Apply(RpStencilOp op, VecI stored, VecI reference) {
    switch (op) {
    case RP_STENCIL_ZERO:
        return VecI_Splat(0);
    case RP_STENCIL_REPLACE:
        return reference;
    case RP_STENCIL_INCREMENT_CLAMP:
        return stored - (stored < UINT8_MAX);
    case RP_STENCIL_DECREMENT_CLAMP:
        return stored + (stored > 0);
    case RP_STENCIL_INVERT:
        return stored ^ UINT8_MAX;
    case RP_STENCIL_INCREMENT_WRAP:
        return (stored + 1) & UINT8_MAX;
    case RP_STENCIL_DECREMENT_WRAP:
        return (stored - 1) & UINT8_MAX;
    default:
        return stored;
    }
}

static uint32_t Quads_FrontLanes(const Primitive *const *primitives, uint32_t lane) {
    uint32_t front = 0;
    for (uint32_t quad = 0; quad < VECTOR_QUADS; quad++) {
        front |= (primitives[lane / 4 + quad]->facts.is_front ? 0xFU : 0) << 4 * quad;
    }
    return front;
}

// Returns the mask of lanes that pass. `tested` are those that reach it.
static VecI Painter_TestStencil(Painter *painter, const TestInput *input, uint32_t lane,
                                uint32_t tested, VecI depth_passes) {
    const Tests *tests = &painter->draw->tests;
    uint32_t *plane = Tile_Plane(&painter->tile, TARGET_STENCIL, input->sample);
    const VecI stored = (VecI)Quads_Load(plane, input->places, lane);
    const uint32_t front = Quads_FrontLanes(input->primitives, lane);
    VecI all_passes = {0};
    for (size_t side = 0; side < 2; side++) {
        const uint32_t facing = tested & (side == 1 ? front : ~front);
        if (facing == 0) {
            continue;
        }
        const RpStencilFace *face = &tests->faces[side];
        const VecI reference = (input->references ? LANES_I(input->references, lane)
                                                  : VecI_Splat((int32_t)face->reference)) &
                               UINT8_MAX;
        const VecI passes = Comparison_Passes(tests->stencil_comparisons[side],
                                              (VecU)reference & face->compare_mask,
                                              (VecU)stored & face->compare_mask);
        all_passes |= passes & Mask_FromBits(facing);
        if (tests->writes_stencil) {
            const VecI if_passed =
                VecI_Select(depth_passes, Stencil_Apply(face->pass, stored, reference),
                            Stencil_Apply(face->depth_fail, stored, reference));
            const VecI value =
                VecI_Select(passes, if_passed, Stencil_Apply(face->fail, stored, reference));
            const VecI written = VecI_Select(VecI_Splat((int32_t)face->write_mask), value, stored);
            Quads_Store(plane, input->places, lane, (VecU)written, facing);
        }
    }
    return all_passes;
}

static uint32_t Painter_TestVector(Painter *painter, const TestInput *input, uint32_t lane,
                                   uint32_t tested) {
    const Draw *draw = painter->draw;
    const Tests *tests = &draw->tests;
    uint32_t *plane = NULL;
    VecU depths = {0};
    VecI depth_passes = VecI_Splat(-1);
    uint32_t in_bounds = tested;
    if (tests->has_depth || tests->has_bounds) {
        plane = Tile_Plane(&painter->tile, TARGET_DEPTH, input->sample);
        const VecU stored = Quads_Load(plane, input->places, lane);
        const Primitive *const *primitives = &input->primitives[lane / 4];
        const Groups range =
            GROUPS_LOAD(&draw->viewports[primitives[quad]->facts.viewport].depth_range);
        depths =
            Depth_Encode(LANES_F(input->depths, lane), GROUPS_SPLAT(range, 0),
                         GROUPS_SPLAT(range, 1), tests->depth_scale, tests->depth_scale != 0.0F);
        if (tests->has_depth) {
            depth_passes = Comparison_Passes(tests->depth_comparison, depths, stored);
        }
        if (tests->has_bounds && !input->is_pretest) {
            in_bounds &= Mask_ToBits(((VecI)stored >= tests->min_bound) &
                                     ((VecI)stored <= tests->max_bound));
        }
    }
    const uint32_t in_stencil =
        tests->has_stencil
            ? Mask_ToBits(Painter_TestStencil(painter, input, lane, in_bounds, depth_passes))
            : in_bounds;
    const uint32_t passed = in_stencil & Mask_ToBits(depth_passes);
    if (plane && tests->writes_depth && !input->is_pretest) {
        Quads_Store(plane, input->places, lane, depths, passed);
    }
    if (UNLIKELY(painter->watch.is_on)) {
        const uint32_t reached[] = {tested, in_bounds, in_stencil, passed};
        for (uint32_t test = 0; test < 3; test++) {
            Watch_Reject(&painter->watch, input->places,
                         (LaneMask)(reached[test] & ~reached[test + 1]) << lane, input->sample,
                         PROBE_DEPTH_BOUNDS + test);
        }
    }
    return passed;
}

LaneMask ISA_NAME(Painter_Test)(Painter *painter, const TestInput *input, LaneMask lanes) {
    LaneMask passed = 0;
    for (uint32_t lane = 0; lane < LANE_COUNT && lanes >> lane != 0; lane += VEC_WIDTH) {
        const uint32_t tested = (uint32_t)(lanes >> lane) & VEC_ALL_BITS;
        if (tested != 0) {
            passed |= (LaneMask)Painter_TestVector(painter, input, lane, tested) << lane;
        }
    }
    return passed;
}
