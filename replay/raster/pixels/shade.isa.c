// Takes a batch through the fragment shader, the masks and tests after it, and the colour outputs.
#include "replay/raster/pixels/painter.h"
#include "replay/raster/quads.h"

enum { ALPHA = 3 };

static const Lanes *Painter_Output(const Painter *painter, uint32_t word) {
    const int32_t reg = painter->shader->output_registers[word];
    return reg == SHADER_NO_REGISTER ? NULL : &painter->registers[reg];
}

static LaneMask LaneMask_WholeQuads(LaneMask lanes) {
    lanes |= lanes >> 2;
    return ((lanes | lanes >> 1) & 0x1111111111111111U) * 0xF;
}

// The lanes that the shader's sample mask and alpha to coverage leave to a sample.
static LaneMask Painter_MaskSample(const Painter *painter, uint32_t sample) {
    const Draw *draw = painter->draw;
    const Lanes *masks = Painter_Output(painter, WORD_SAMPLE_MASK);
    const Lanes *alphas = draw->alpha_to_coverage ? Painter_Output(painter, ALPHA) : NULL;
    if (!masks && !alphas) {
        return UINT64_MAX;
    }
    const float threshold = draw->samples == 1 ? 0.5F : (float)sample / (float)draw->samples;
    LaneMask kept = 0;
    EACH_VECTOR(lane) {
        VecI keeps = masks ? (LANES_U(masks, lane) >> sample & 1) != 0 : VecI_Splat(-1);
        if (alphas) {
            keeps &= LANES_F(alphas, lane) > threshold;
        }
        kept |= (LaneMask)Mask_ToBits(keeps) << lane;
    }
    return kept;
}

static void Painter_TestLate(Painter *painter, LaneMask *coverage) {
    const Lanes *shader_depths = Painter_Output(painter, WORD_FRAG_DEPTH);
    Lanes depths;
    TestInput input = {
        .primitives = painter->batch.primitives,
        .places = painter->batch.places,
        .depths = shader_depths ? shader_depths : &depths,
        .references = Painter_Output(painter, WORD_STENCIL_REFERENCE),
    };
    for (; input.sample < painter->draw->samples; input.sample++) {
        if (coverage[input.sample] == 0) {
            continue;
        }
        if (!shader_depths) {
            ISA_NAME(Painter_FindDepths)(painter, input.sample, &depths);
        }
        coverage[input.sample] = ISA_NAME(Painter_Test)(painter, &input, coverage[input.sample]);
    }
}

// Alpha to one, and the coverage of a smooth line. `alpha` is where a changed alpha is kept.
static void Colors_AdjustAlpha(Colors *colors, Painter *painter, Lanes *alpha) {
    if (painter->draw->alpha_to_one) {
        EACH_VECTOR(lane) {
            LANES_F(alpha, lane) = VecF_Splat(1.0F);
        }
        colors->first[ALPHA] = alpha;
    }
    if (painter->draw->has_smooth_lines) {
        ISA_NAME(Painter_FadeLines)(painter, colors->first[ALPHA], alpha);
        colors->first[ALPHA] = alpha;
    }
}

static void Painter_Finish(Painter *painter, LaneMask *coverage) {
    const Draw *draw = painter->draw;
    if (draw->tests.are_late) {
        Painter_TestLate(painter, coverage);
    }
    if (draw->counters && !draw->counts_early) {
        for (uint32_t sample = 0; sample < draw->samples; sample++) {
            painter->samples_passed += (uint32_t)__builtin_popcountll(coverage[sample]);
        }
    }
    for (uint32_t i = 0; i < draw->output_count; i++) {
        const ColorOutput *output = &draw->outputs[i];
        const int32_t *numbers = &painter->shader->output_registers[4 * output->target];
        Colors colors;
#pragma GCC unroll 4
        for (size_t channel = 0; channel < 4; channel++) {
            colors.first[channel] = Registers_At(painter->registers, numbers[channel]);
        }
        for (size_t channel = 0; output->kind == BLEND_GENERAL && channel < 4; channel++) {
            colors.second[channel] =
                Registers_At(painter->registers, draw->linkage->second_color[channel]);
        }
        Lanes alpha;
        if (UNLIKELY(draw->alpha_to_one || draw->has_smooth_lines) &&
            !Format_IsInteger(painter->tile.pass->targets[output->target].grid.format)) {
            Colors_AdjustAlpha(&colors, painter, &alpha);
        }
        ISA_NAME(Painter_Write)(painter, output, &colors, coverage);
    }
}

// The lanes of the quads, from the first of `lanes` on, before one that repeats a pixel.
static LaneMask Painter_DistinctLanes(Painter *painter, LaneMask lanes) {
    const uint32_t *places = painter->batch.places;
    const uint32_t first = (uint32_t)__builtin_ctzll(lanes) / 4;
    uint32_t end = first;
    for (; end < BATCH_QUADS; end++) {
        uint8_t *seen = &painter->overlaps[places[end] / 4];
        const uint8_t pixels = lanes >> 4 * end & 0xF;
        if (*seen & pixels) {
            break;
        }
        *seen |= pixels;
    }
    for (uint32_t quad = first; quad < end; quad++) {
        painter->overlaps[places[quad] / 4] = 0;
    }
    return lanes & LaneMask_First(4 * end);
}

// Fragments that share a pixel finish one after the other.
static void Painter_FinishInOrder(Painter *painter, const LaneMask *coverage, LaneMask lanes) {
    while (lanes != 0) {
        const LaneMask distinct = Painter_DistinctLanes(painter, lanes);
        LaneMask part[MAX_SAMPLES];
        for (uint32_t sample = 0; sample < painter->draw->samples; sample++) {
            part[sample] = coverage[sample] & distinct;
        }
        Painter_Finish(painter, part);
        lanes &= ~distinct;
    }
}

// One run of the shader on `lanes`, which stands for the samples in the mask `samples`.
static void Painter_ShadeSamples(Painter *painter, LaneMask lanes, uint32_t samples) {
    const Draw *draw = painter->draw;
    const Batch *batch = &painter->batch;
    ISA_NAME(Painter_FillInputs)(painter);
    const LaneMask helpers = painter->shader->needs_quads ? LaneMask_WholeQuads(lanes) & ~lanes : 0;
    LaneMask live = lanes;
    if (!ShaderMachine_Run(painter->machine, &live, helpers, painter->error)) {
        painter->has_failed = true;
        return;
    }
    painter->invocations += (uint32_t)__builtin_popcountll(lanes);
    if (UNLIKELY(painter->watch.is_on)) {
        Watch_Outputs(painter, lanes, samples);
    }
    LaneMask coverage[MAX_SAMPLES];
    for (uint32_t sample = 0; sample < draw->samples; sample++) {
        const LaneMask shaded = samples >> sample & 1 ? batch->coverage[sample] : 0;
        coverage[sample] = shaded & live & Painter_MaskSample(painter, sample);
        if (UNLIKELY(painter->watch.is_on)) {
            Watch *watch = &painter->watch;
            Watch_Reject(watch, batch->places, shaded & ~coverage[sample], sample,
                         PROBE_SAMPLE_MASK);
            Watch_Reject(watch, batch->places, shaded & ~live, sample, PROBE_DISCARDED);
        }
    }
    if (draw->needs_order && !Batch_IsOnePrimitive(batch)) {
        Painter_FinishInOrder(painter, coverage, live);
    } else {
        Painter_Finish(painter, coverage);
    }
}

static bool Painter_Bind(Painter *painter) {
    painter->hooks =
        (ShaderHooks){.context = painter, .interpolate = ISA_NAME(Painter_Interpolate)};
    painter->registers = ShaderMachine_Bind(
        painter->machine, painter->draw->instances[RP_SHADER_FRAGMENT], &painter->hooks);
    painter->has_failed = !painter->registers;
    return painter->registers || Error_OutOfMemory(painter->error);
}

void ISA_NAME(Painter_Shade)(Painter *painter) {
    if (painter->has_failed || (!painter->registers && !Painter_Bind(painter))) {
        return;
    }
    const Draw *draw = painter->draw;
    const Batch *batch = &painter->batch;
    LaneMask covered = 0;
    for (uint32_t sample = 0; sample < draw->samples; sample++) {
        covered |= batch->coverage[sample];
        if (draw->is_shaded_per_sample && batch->coverage[sample] != 0 && !painter->has_failed) {
            painter->sample = sample;
            Painter_ShadeSamples(painter, batch->coverage[sample], 1U << sample);
        }
    }
    if (!draw->is_shaded_per_sample) {
        painter->sample = 0;
        Painter_ShadeSamples(painter, covered, (1U << draw->samples) - 1);
    }
}
