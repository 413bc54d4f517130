// The two ends of a batch of vertices: attributes into registers, and registers into records.
#include "replay/raster/geometry/mesh.h"
#include "replay/raster/quads.h"
#include "replay/texture/pack.h"

enum { ELEMENT_READ_BYTES = 16 };

static void Attribute_Unpack(const Attribute *attribute, const uint8_t *const *sources,
                             uint32_t count, Lanes *registers) {
    _Alignas(64) uint8_t row[LANE_COUNT * ELEMENT_READ_BYTES + TEXTURE_SLACK_BYTES];
    const size_t bytes = attribute->format->bytes;
    for (size_t lane = 0; lane < count; lane++) {
        memcpy(row + lane * bytes, sources[lane], ELEMENT_READ_BYTES);
    }
    Lanes *channels[4];
    for (size_t i = 0; i < 4; i++) {
        channels[i] = attribute->registers[i] >= 0 ? &registers[attribute->registers[i]] : NULL;
    }
    ISA_NAME(Texels_UnpackRow)(attribute->format, row, count, channels);
}

void ISA_NAME(Vertices_Fetch)(const Attribute *attribute, const uint32_t *elements, uint32_t count,
                              Lanes *registers) {
    const uint8_t *sources[LANE_COUNT];
    const uint32_t padded = (uint32_t)Size_Align(count, VEC_WIDTH);
    const Attribute copy = *attribute;
    for (size_t lane = 0; lane < padded; lane++) {
        const uint64_t offset = (uint64_t)elements[lane] * copy.stride;
        sources[lane] = offset < copy.span ? copy.data + offset : (const uint8_t *)&zero_lanes;
    }
    if (copy.format) {
        Attribute_Unpack(attribute, sources, count, registers);
        return;
    }
    for (uint32_t lane = 0; lane < padded; lane += VEC_WIDTH) {
        VecF words[4];
        Records_Load(&sources[lane], words);
#pragma GCC unroll 4
        for (uint32_t i = 0; i < 4; i++) {
            if (copy.registers[i] >= 0) {
                LANES_F(&registers[copy.registers[i]], lane) =
                    i < copy.word_count ? words[i] : (VecF)VecU_Splat(i == 3 ? copy.one : 0);
            }
        }
    }
}

static void Distances_Classify(const Lanes *registers, const int32_t *numbers, uint32_t distances,
                               int32_t first_bit, uint32_t count, uint32_t *outside) {
    for (uint32_t i = 0; i < distances; i++) {
        const Lanes *distance = Registers_At(registers, numbers[i]);
        for (uint32_t lane = 0; lane < count; lane += VEC_WIDTH) {
            const VecI bit = ~(LANES_F(distance, lane) >= 0.0F) & (first_bit << i);
            VecI_Store(&outside[lane], VecI_Load(&outside[lane]) | bit);
        }
    }
}

// The same arithmetic as Viewport_Project, so that clipped and unclipped neighbours meet exactly.
static void Vertices_Project(Mesh *mesh, const Draw *draw, const Lanes *registers, uint32_t count) {
    const ShaderInterface *shader = Draw_Stage(draw, draw->linkage->last_stage);
    const int32_t *numbers = shader->output_registers;
    const Lanes *xs = Registers_At(registers, numbers[WORD_POSITION]);
    const Lanes *ys = Registers_At(registers, numbers[WORD_POSITION + 1]);
    const Lanes *zs = Registers_At(registers, numbers[WORD_POSITION + 2]);
    const Lanes *ws = Registers_At(registers, numbers[WORD_POSITION + 3]);
    const Viewport viewport = draw->viewports[0];
    const float near = draw->raster.depth_from_minus_one ? -1.0F : 0.0F;
    const int32_t tested = draw->raster.depth_clip_disable ? ~(OUTSIDE_NEAR | OUTSIDE_FAR) : ~0;
    const size_t stride = mesh->layout->group_count;
    Float4 *records = Mesh_Vertex(mesh, mesh->vertex_count) + VERTEX_SCREEN;
    uint32_t *outside = &mesh->outside.items[mesh->vertex_count];

    for (uint32_t lane = 0; lane < count; lane += VEC_WIDTH) {
        const VecF x = LANES_F(xs, lane);
        const VecF y = LANES_F(ys, lane);
        const VecF z = LANES_F(zs, lane);
        const VecF w = LANES_F(ws, lane);
        const VecF inverse_w = 1.0F / w;
        const VecF screen_x = x * inverse_w * viewport.scale[0] + viewport.offset[0];
        const VecF screen_y = y * inverse_w * viewport.scale[1] + viewport.offset[1];
        const VecF depth = z * inverse_w * viewport.scale[2] + viewport.offset[2];
        const float reach = RASTER_MAX_SIZE / 2.0F + GUARD_BAND_SAFE;
        const VecI is_guarded = (VecF_Abs(screen_x - RASTER_MAX_SIZE / 2.0F) < reach) &
                                (VecF_Abs(screen_y - RASTER_MAX_SIZE / 2.0F) < reach) & (w > 0.0F) &
                                (VecF_Abs(z) + w < __builtin_inff());
        const VecI bits = ((x < -w) & OUTSIDE_LEFT) | ((x > w) & OUTSIDE_RIGHT) |
                          ((y < -w) & OUTSIDE_TOP) | ((y > w) & OUTSIDE_BOTTOM) |
                          ((z < w * near) & OUTSIDE_NEAR) | ((z > w) & OUTSIDE_FAR) |
                          (~is_guarded & OUTSIDE_GUARD_BAND);
        VecI_Store(&outside[lane], bits & tested);
        const VecI fixed_x =
            VecF_RoundToIntInRange((VecF)((VecI)screen_x & is_guarded) * SUBPIXELS);
        const VecI fixed_y =
            VecF_RoundToIntInRange((VecF)((VecI)screen_y & is_guarded) * SUBPIXELS);
        Records_Store(records + lane * stride, stride, (VecF)fixed_x, (VecF)fixed_y, inverse_w,
                      depth);
    }
    Distances_Classify(registers, &numbers[WORD_CLIP_DISTANCE], shader->clip_distance_count,
                       OUTSIDE_CLIP_DISTANCE, count, outside);
    Distances_Classify(registers, &numbers[WORD_CULL_DISTANCE], shader->cull_distance_count,
                       OUTSIDE_CULL_DISTANCE, count, outside);
}

void ISA_NAME(Vertices_Store)(Mesh *mesh, const Draw *draw, const Lanes *registers,
                              uint32_t count) {
    const size_t stride = mesh->layout->group_count;
    Float4 *records = Mesh_Vertex(mesh, mesh->vertex_count);
    for (size_t group = 0; group < stride; group++) {
        if (group == VERTEX_SCREEN) {
            continue;
        }
        const int32_t *numbers = &mesh->layout->registers[4 * group];
        const Lanes *a = Registers_At(registers, numbers[0]);
        const Lanes *b = Registers_At(registers, numbers[1]);
        const Lanes *c = Registers_At(registers, numbers[2]);
        const Lanes *d = Registers_At(registers, numbers[3]);
        for (uint32_t lane = 0; lane < count; lane += VEC_WIDTH) {
            Records_Store(records + lane * stride + group, stride, LANES_F(a, lane),
                          LANES_F(b, lane), LANES_F(c, lane), LANES_F(d, lane));
        }
    }
    if (mesh->layout == draw->linkage->last_layout) {
        Vertices_Project(mesh, draw, registers, count);
    }
}
