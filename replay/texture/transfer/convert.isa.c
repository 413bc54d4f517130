// Blits and resolves, a batch of one row at a time.
#include "replay/texture/transfer/convert.h"

#include "format/texel/number.h"
#include "replay/texture/kernels/batch.h"
#include "replay/texture/pack.h"
#include "replay/texture/sample.h"

static float BlitAxis_Map(BlitAxis axis, uint32_t texel) {
    return axis.origin + ((float)texel + 0.5F) * axis.scale;
}

void ISA_NAME(BlitJob_Run)(const void *context, uint32_t slice, uint32_t first, uint32_t count) {
    const BlitJob *job = context;
    const bool is_3d = job->view.type == RP_VIEW_3D;
    const uint32_t width = (uint32_t)(job->dst.row_bytes / job->dst_format->bytes);
    Lanes place[3];
    Lanes color[4];
    TextureRequest request = {
        .view = &job->view,
        .sampler = &job->sampler,
        .type = is_3d                           ? RP_VIEW_3D
                : job->view.levels.depth[0] > 1 ? RP_VIEW_2D_ARRAY
                                                : RP_VIEW_2D,
        .coordinates = {&place[0], &place[1], &place[2]},
    };
    for (uint32_t c = 0; c < job->dst_format->channel_count; c++) {
        request.results[c] = &color[c];
    }
    Lanes_Splat(&place[2], Float_Bits(is_3d ? BlitAxis_Map(job->axes[2], slice) : (float)slice));
    for (uint32_t y = first; y < first + count; y++) {
        Lanes_Splat(&place[1], Float_Bits(BlitAxis_Map(job->axes[1], y)));
        for (uint32_t x = 0; x < width; x += LANE_COUNT) {
            EACH_VECTOR(lane) {
                const VecF centre = VecF_FromInt(VecI_Iota() + (int32_t)(x + lane)) + 0.5F;
                LANES_F(&place[0], lane) = job->axes[0].origin + centre * job->axes[0].scale;
            }
            const uint32_t run = MIN(width - x, LANE_COUNT);
            request.mask = LaneMask_First(run);
            ISA_NAME(Texture_Sample)(&request);
            uint8_t *row = Rows_At(&job->dst, slice, y) + (size_t)x * job->dst_format->bytes;
            ISA_NAME(Texels_PackRow)(job->dst_format, row, run, (const Lanes **)request.results);
        }
    }
}

static void Resolve_Combine(Lanes *total, const Lanes *sample, Numeric numeric,
                            RpResolveMode mode) {
    EACH_VECTOR(lane) {
        if (mode == RP_RESOLVE_AVERAGE) {
            LANES_F(total, lane) += LANES_F(sample, lane);
            continue;
        }
        const Lanes *low = mode == RP_RESOLVE_MIN ? sample : total;
        const Lanes *high = mode == RP_RESOLVE_MIN ? total : sample;
        const VecI wins = numeric == NUMERIC_UINT   ? LANES_U(low, lane) < LANES_U(high, lane)
                          : numeric == NUMERIC_SINT ? LANES_I(low, lane) < LANES_I(high, lane)
                                                    : LANES_F(low, lane) < LANES_F(high, lane);
        LANES_U(total, lane) = VecU_Select(wins, LANES_U(sample, lane), LANES_U(total, lane));
    }
}

// `from` is in the first sample.
static void Resolve_Batch(const ResolveJob *job, const uint8_t *from, uint8_t *to, uint32_t count) {
    const FormatInfo *format = job->src_format;
    const bool combines = job->mode == RP_RESOLVE_MIN || job->mode == RP_RESOLVE_MAX ||
                          (job->mode == RP_RESOLVE_AVERAGE && !Format_IsInteger(format));
    const size_t size = (size_t)count * format->bytes;

    // Away from the edges of triangles all samples are equal, and bytes survive averaging exactly.
    uint32_t samples =
        combines && !(Format_HasUnormBytes(format) && format == job->dst_format) ? job->samples : 1;
    for (uint32_t i = 1; combines && i < job->samples && samples == 1; i++) {
        samples = memcmp(from, from + i * job->src.slice_pitch, size) == 0 ? 1 : job->samples;
    }
    if (samples == 1 && format == job->dst_format) {
        memmove(to, from, size);
        return;
    }
    Lanes total[4];
    Lanes sample[4];
    Lanes *const totals[4] = {&total[0], &total[1], &total[2], &total[3]};
    ISA_NAME(Texels_UnpackRow)(format, from, count, totals);
    for (uint32_t i = 1; i < samples; i++) {
        Lanes *const channels[4] = {&sample[0], &sample[1], &sample[2], &sample[3]};
        ISA_NAME(Texels_UnpackRow)(format, from + i * job->src.slice_pitch, count, channels);
        for (uint32_t c = 0; c < format->channel_count; c++) {
            Resolve_Combine(&total[c], &sample[c], format->numeric, job->mode);
        }
    }
    const bool averages = samples > 1 && job->mode == RP_RESOLVE_AVERAGE;
    for (uint32_t c = 0; averages && c < format->channel_count; c++) {
        EACH_VECTOR(lane) {
            LANES_F(&total[c], lane) *= 1.0F / (float)samples;
        }
    }
    ISA_NAME(Texels_PackRow)(job->dst_format, to, count, (const Lanes *const *)totals);
}

void ISA_NAME(ResolveJob_Run)(const void *context, uint32_t slice, uint32_t first, uint32_t count) {
    const ResolveJob *job = context;
    const size_t width = job->dst.row_bytes / job->dst_format->bytes;
    for (uint32_t y = first; y < first + count; y++) {
        const uint8_t *from = Rows_At(&job->src, (size_t)slice * job->samples, y);
        uint8_t *to = Rows_At(&job->dst, slice, y);
        for (size_t x = 0; x < width; x += LANE_COUNT) {
            Resolve_Batch(job, from + x * job->src_format->bytes, to + x * job->dst_format->bytes,
                          (uint32_t)MIN(width - x, LANE_COUNT));
        }
    }
}
