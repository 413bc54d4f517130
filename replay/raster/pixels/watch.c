// Follows one primitive through one pixel, for a probe.
#include "replay/raster/pixels/painter.h"

const char *ProbeOutcome_Name(ProbeOutcome outcome) {
    static const char *const names[] = {
        [PROBE_PASSED] = "passed",
        [PROBE_CULLED] = "culled",
        [PROBE_CLIPPED] = "clipped",
        [PROBE_SCISSORED] = "scissored",
        [PROBE_SAMPLE_MASK] = "sample_mask",
        [PROBE_DISCARDED] = "discarded",
        [PROBE_DEPTH_BOUNDS] = "depth_bounds",
        [PROBE_STENCIL_TEST] = "stencil_test",
        [PROBE_DEPTH_TEST] = "depth_test",
    };
    return (size_t)outcome < COUNT_OF(names) ? names[outcome] : "unknown";
}

static ProbeValues Tile_Read(const Tile *tile, uint32_t place, uint32_t sample) {
    ProbeValues values = {0};
    EACH_BIT(index, tile->pass->used) {
        const Target *target = &tile->pass->targets[index];
        const uint8_t *plane = Tile_Plane(tile, index, sample);
        const RpColor color =
            Texel_Decode(target->grid.format, plane + place * target->texel_bytes);
        if (index == TARGET_DEPTH) {
            values.depth = color.f32[0];
        } else if (index == TARGET_STENCIL) {
            values.stencil = color.u32[0];
        } else {
            values.colors[index] = color;
        }
    }
    return values;
}

static float Primitive_Depth(const Primitive *primitive, const Draw *draw, uint32_t sample) {
    const Planes *planes = &primitive->planes;
    const SamplePosition position = draw->sample_positions[sample];
    const float dx = (float)draw->probe->x + (float)position.x / SUBPIXELS - planes->origin[0];
    const float dy = (float)draw->probe->y + (float)position.y / SUBPIXELS - planes->origin[1];
    const Float4 values = planes->at_origin + planes->along_x * dx + planes->along_y * dy;
    return values[PLANE_DEPTH];
}

void Watch_Begin(Painter *painter, const Primitive *primitive, uint32_t samples) {
    const Draw *draw = painter->draw;
    Tile *tile = &painter->tile;
    Watch *watch = &painter->watch;
    TileRequire *require = ISA_SELECT(painter->runtime->isa, &Tile_Require);
    require(tile, tile->pass->used);
    watch->is_on = true;
    watch->place = Tile_Place((int32_t)draw->probe->x - tile->x, (int32_t)draw->probe->y - tile->y);
    watch->samples = samples;
    const PrimitiveFacts *facts = &primitive->facts;
    EACH_BIT(sample, samples) {
        const bool is_masked = !(draw->sample_mask >> sample & 1);
        watch->fragments[sample] = (ProbeFragment){
            .command = draw->command,
            .instance = facts->instance,
            .primitive = facts->id,
            .sample = (uint32_t)sample,
            .front_facing = facts->is_front,
            .outcome = OR_DEFAULT(facts->outcome, is_masked ? PROBE_SAMPLE_MASK : PROBE_PASSED),
            .output.depth = Primitive_Depth(primitive, draw, (uint32_t)sample),
            .output.stencil = draw->tests.faces[facts->is_front].reference & UINT8_MAX,
            .before = Tile_Read(tile, watch->place, (uint32_t)sample),
        };
    }
}

void Watch_End(Painter *painter) {
    Watch *watch = &painter->watch;
    const RasterProbe *probe = painter->draw->probe;
    watch->is_on = false;
    EACH_BIT(sample, painter->has_failed ? 0 : watch->samples) {
        watch->fragments[sample].after = Tile_Read(&painter->tile, watch->place, (uint32_t)sample);
        probe->fragment(probe->context, &watch->fragments[sample]);
    }
}

int32_t Watch_Lane(const Watch *watch, const uint32_t *places, LaneMask lanes) {
    EACH_BIT(lane, lanes) {
        if (places[lane / 4] + lane % 4 == watch->place) {
            return (int32_t)lane;
        }
    }
    return -1;
}

void Watch_Reject(Watch *watch, const uint32_t *places, LaneMask lanes, uint32_t sample,
                  ProbeOutcome outcome) {
    if (Watch_Lane(watch, places, lanes) >= 0) {
        watch->fragments[sample].outcome = outcome;
    }
}

static void Painter_ReadOutput(const Painter *painter, uint32_t word, int32_t lane, void *value) {
    const int32_t reg = painter->shader->output_registers[word];
    if (reg != SHADER_NO_REGISTER) {
        memcpy(value, &painter->registers[reg].u32[lane], sizeof(uint32_t));
    }
}

void Watch_Outputs(Painter *painter, LaneMask lanes, uint32_t samples) {
    const int32_t lane = Watch_Lane(&painter->watch, painter->batch.places, lanes);
    EACH_BIT(sample, lane >= 0 ? samples : 0) {
        ProbeFragment *fragment = &painter->watch.fragments[sample];
        if (!(painter->batch.coverage[sample] >> lane & 1)) {
            continue;
        }
        fragment->shaded = true;
        for (uint32_t word = 0; word < 4 * RP_MAX_COLOR_TARGETS; word++) {
            Painter_ReadOutput(painter, word, lane,
                               &fragment->output.colors[word / 4].u32[word % 4]);
        }
        Painter_ReadOutput(painter, WORD_FRAG_DEPTH, lane, &fragment->output.depth);
        Painter_ReadOutput(painter, WORD_STENCIL_REFERENCE, lane, &fragment->output.stencil);
    }
}
