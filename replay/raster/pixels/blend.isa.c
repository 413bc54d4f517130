// Blending, logic operations and write masks. Formats of UNORM channels within one word are
// converted right here; all others go through the texel kernels.
#include "replay/raster/pixels/painter.h"
#include "replay/raster/quads.h"
#include "replay/texture/pack.h"

enum { ALPHA = 3, MAX_TEXEL_BYTES = 16 };

#define EACH_CHANNEL(channel)                                                                      \
    _Pragma("GCC unroll 4") for (size_t channel = 0; channel < 4; channel++)

// ---- The blend equation

typedef struct Operands {
    VecF source[4];
    VecF second[4];
    VecF target[4];
} Operands;

// A factor of zero drops its term, even an infinite one.
static VecF Blend_Term(VecF value, RpBlendFactor factor, const Operands *operands,
                       const float constants[4], size_t channel) {
    switch (factor) {
    case RP_FACTOR_ONE:
        return value;
    case RP_FACTOR_SRC_COLOR:
        return value * operands->source[channel];
    case RP_FACTOR_ONE_MINUS_SRC_COLOR:
        return value * (1.0F - operands->source[channel]);
    case RP_FACTOR_DST_COLOR:
        return value * operands->target[channel];
    case RP_FACTOR_ONE_MINUS_DST_COLOR:
        return value * (1.0F - operands->target[channel]);
    case RP_FACTOR_SRC_ALPHA:
        return value * operands->source[ALPHA];
    case RP_FACTOR_ONE_MINUS_SRC_ALPHA:
        return value * (1.0F - operands->source[ALPHA]);
    case RP_FACTOR_DST_ALPHA:
        return value * operands->target[ALPHA];
    case RP_FACTOR_ONE_MINUS_DST_ALPHA:
        return value * (1.0F - operands->target[ALPHA]);
    case RP_FACTOR_CONSTANT_COLOR:
        return value * constants[channel];
    case RP_FACTOR_ONE_MINUS_CONSTANT_COLOR:
        return value * (1.0F - constants[channel]);
    case RP_FACTOR_CONSTANT_ALPHA:
        return value * constants[ALPHA];
    case RP_FACTOR_ONE_MINUS_CONSTANT_ALPHA:
        return value * (1.0F - constants[ALPHA]);
    case RP_FACTOR_SRC_ALPHA_SATURATE:
        return channel == ALPHA
                   ? value
                   : value * VecF_Min(operands->source[ALPHA], 1.0F - operands->target[ALPHA]);
    case RP_FACTOR_SRC1_COLOR:
        return value * operands->second[channel];
    case RP_FACTOR_ONE_MINUS_SRC1_COLOR:
        return value * (1.0F - operands->second[channel]);
    case RP_FACTOR_SRC1_ALPHA:
        return value * operands->second[ALPHA];
    case RP_FACTOR_ONE_MINUS_SRC1_ALPHA:
        return value * (1.0F - operands->second[ALPHA]);
    default:
        return VecF_Splat(0.0F);
    }
}

static VecF Blend_Channel(const ColorOutput *output, const Operands *operands, size_t channel) {
    const RpTargetBlend *blend = &output->blend;
    const bool is_alpha = channel == ALPHA;
    const RpBlendOp op = is_alpha ? blend->alpha_op : blend->color_op;
    const VecF source = operands->source[channel];
    const VecF target = operands->target[channel];
    if (op == RP_BLEND_MIN || op == RP_BLEND_MAX) {
        return op == RP_BLEND_MIN ? VecF_Min(source, target) : VecF_Max(source, target);
    }
    const VecF from_source = Blend_Term(source, is_alpha ? blend->src_alpha : blend->src_color,
                                        operands, output->constants, channel);
    const VecF from_target = Blend_Term(target, is_alpha ? blend->dst_alpha : blend->dst_color,
                                        operands, output->constants, channel);
    return op == RP_BLEND_SUBTRACT           ? from_source - from_target
           : op == RP_BLEND_REVERSE_SUBTRACT ? from_target - from_source
                                             : from_source + from_target;
}

// A NaN becomes zero.
ALWAYS_INLINE VecF Blend_Source(const ColorOutput *output, const Lanes *lanes, uint32_t lane,
                                bool is_unorm) {
    const VecF value = LANES_F(lanes, lane);
    if (is_unorm) {
        return VecF_Saturate(value);
    }
    const VecF number = (VecF)((VecI)value & ~VecF_IsNan(value));
    return output->is_clamped ? VecF_Clamp(number, VecF_Splat(output->low), VecF_Splat(1.0F))
                              : value;
}

// Blends one vector into `values`, which come as the attachment's. `kind` is not BLEND_NONE.
ALWAYS_INLINE void Blend_Vector(const ColorOutput *output, BlendKind kind, const Colors *colors,
                                uint32_t lane, bool is_unorm, VecF values[4]) {
    if (kind == BLEND_BY_ALPHA) {
        const VecF alpha = Blend_Source(output, colors->first[ALPHA], lane, is_unorm);
        EACH_CHANNEL(channel) {
            const float(*factors)[2] = &output->alpha_factors[channel == ALPHA ? 2 : 0];
            const VecF source = Blend_Source(output, colors->first[channel], lane, is_unorm);
            values[channel] = source * (factors[0][0] + factors[0][1] * alpha) +
                              values[channel] * (factors[1][0] + factors[1][1] * alpha);
        }
        return;
    }
    Operands operands;
    EACH_CHANNEL(channel) {
        operands.source[channel] = Blend_Source(output, colors->first[channel], lane, is_unorm);
        operands.second[channel] = Blend_Source(output, colors->second[channel], lane, is_unorm);
        operands.target[channel] = values[channel];
    }
    EACH_CHANNEL(channel) {
        values[channel] = Blend_Channel(output, &operands, channel);
    }
}

// A logic operation's number is its truth table.
ALWAYS_INLINE VecU Bits_Combine(RpLogicOp op, VecU source, VecU target, VecU kept) {
    const uint32_t table = op;
    const VecU result = (source & target & -(table & 1)) | (source & ~target & -(table >> 1 & 1)) |
                        (~source & target & -(table >> 2 & 1)) |
                        (~source & ~target & -(table >> 3 & 1));
    return VecU_Select((VecI)kept, target, result);
}

// ---- UNORM words

// A channel that the format lacks has a `most` of zero.
typedef struct WordLayout {
    uint32_t shifts[4];
    int32_t most[4];
} WordLayout;

ALWAYS_INLINE VecU Word_Pack(const WordLayout *layout, const VecF values[4]) {
    VecU word = {0};
    EACH_CHANNEL(channel) {
        const VecF scaled = VecF_Saturate(values[channel]) * (float)layout->most[channel];
        word |= (VecU)VecF_RoundToIntInRange(scaled) << layout->shifts[channel];
    }
    return word;
}

ALWAYS_INLINE void Word_Unpack(const WordLayout *layout, VecU word, VecF values[4]) {
    EACH_CHANNEL(channel) {
        const int32_t most = layout->most[channel];
        values[channel] = most == 0 ? VecF_Splat(channel == ALPHA ? 1.0F : 0.0F)
                                    : VecF_FromInt((VecI)(word >> layout->shifts[channel]) & most) *
                                          (1.0F / (float)most);
    }
}

// `kind` and `combines_bits` are the output's own, as constants where that pays.
ALWAYS_INLINE void Words_Write(const ColorOutput *output, const WordLayout *layout,
                               const Colors *colors, uint32_t *plane, const uint32_t *places,
                               LaneMask lanes, BlendKind kind, bool combines_bits) {
    for (uint32_t lane = 0; lane < LANE_COUNT && lanes >> lane != 0; lane += VEC_WIDTH) {
        VecU stored = {0};
        if (kind != BLEND_NONE || combines_bits) {
            stored = Quads_Load(plane, places, lane);
        }
        VecF values[4];
        if (kind == BLEND_NONE) {
            EACH_CHANNEL(channel) {
                values[channel] = LANES_F(colors->first[channel], lane);
            }
        } else {
            Word_Unpack(layout, stored, values);
            Blend_Vector(output, kind, colors, lane, true, values);
        }
        VecU word = Word_Pack(layout, values);
        if (combines_bits) {
            word = Bits_Combine(output->logic_op, word, stored, VecU_Splat(output->kept_bits[0]));
        }
        Quads_Store(plane, places, lane, word, (uint32_t)(lanes >> lane));
    }
}

static void Painter_WriteWords(const Painter *painter, const ColorOutput *output,
                               const Colors *given, uint32_t *plane, LaneMask lanes) {
    const FormatInfo *format = painter->tile.pass->targets[output->target].grid.format;
    const uint32_t *places = painter->batch.places;
    const Colors colors = {{given->first[0], given->first[1], given->first[2], given->first[3]}};
    if (format->bytes == 4 && format->channels[ALPHA].bits == 8 && !output->combines_bits &&
        output->kind != BLEND_GENERAL) {
        // Red and blue are the only channels whose places differ among these formats.
        const uint32_t red = format->channels[0].shift;
        const WordLayout bytes = {{red, 8, 16 - red, 24}, {255, 255, 255, 255}};
        if (output->kind == BLEND_NONE) {
            Words_Write(output, &bytes, &colors, plane, places, lanes, BLEND_NONE, false);
        } else {
            Words_Write(output, &bytes, &colors, plane, places, lanes, BLEND_BY_ALPHA, false);
        }
        return;
    }
    WordLayout layout;
    for (size_t channel = 0; channel < 4; channel++) {
        layout.shifts[channel] = format->channels[channel].shift;
        layout.most[channel] = (1 << format->channels[channel].bits) - 1;
    }
    Words_Write(output, &layout, given, plane, places, lanes, output->kind, output->combines_bits);
}

// ---- Any format

// The texels of a batch, lane after lane.
typedef struct TexelRow {
    _Alignas(64) uint8_t bytes[LANE_COUNT * MAX_TEXEL_BYTES + TEXTURE_SLACK_BYTES];
} TexelRow;

static void TexelRow_Blend(TexelRow *row, const TexelRow *stored, const FormatInfo *format,
                           const ColorOutput *output, const Colors *colors, uint32_t count) {
    Lanes channels[4];
    Lanes *const pointers[4] = {&channels[0], &channels[1], &channels[2], &channels[3]};
    ISA_NAME(Texels_UnpackRow)(format, stored->bytes, count, pointers);
    for (uint32_t lane = 0; lane < count; lane += VEC_WIDTH) {
        VecF values[4];
        EACH_CHANNEL(channel) {
            values[channel] = LANES_F(&channels[channel], lane);
        }
        Blend_Vector(output, output->kind, colors, lane, false, values);
        EACH_CHANNEL(channel) {
            LANES_F(&channels[channel], lane) = values[channel];
        }
    }
    ISA_NAME(Texels_PackRow)(format, row->bytes, count, (const Lanes *const *)pointers);
}

static void TexelRow_Combine(TexelRow *row, const TexelRow *stored, size_t bytes,
                             const ColorOutput *output, uint32_t count) {
    TexelRow kept;
    for (size_t lane = 0; lane < count; lane++) {
        memcpy(&kept.bytes[lane * bytes], output->kept_bits, MAX_TEXEL_BYTES);
    }
    for (size_t at = 0; at < count * bytes; at += sizeof(VecU)) {
        VecU_Store(&row->bytes[at],
                   Bits_Combine(output->logic_op, VecU_Load(&row->bytes[at]),
                                VecU_Load(&stored->bytes[at]), VecU_Load(&kept.bytes[at])));
    }
}

ALWAYS_INLINE void Texels_Write(const ColorOutput *output, const FormatInfo *format,
                                const Colors *colors, uint8_t *plane, const uint32_t *places,
                                LaneMask lanes, size_t bytes) {
    const uint32_t count = (uint32_t)Size_Align(LANE_COUNT - (uint32_t)__builtin_clzll(lanes), 4);
    TexelRow row;
    TexelRow stored;
    if (output->kind != BLEND_NONE || output->combines_bits) {
        for (size_t lane = 0; lane < count; lane += 4) {
            memcpy(&stored.bytes[lane * bytes], plane + places[lane / 4] * bytes, 4 * bytes);
        }
    }
    if (output->kind == BLEND_NONE) {
        ISA_NAME(Texels_PackRow)(format, row.bytes, count, colors->first);
    } else {
        TexelRow_Blend(&row, &stored, format, output, colors, count);
    }
    if (output->combines_bits) {
        TexelRow_Combine(&row, &stored, bytes, output, count);
    }
    for (size_t lane = 0; lane < count; lane += 4) {
        uint8_t *quad = plane + places[lane / 4] * bytes;
        const uint32_t pixels = lanes >> lane & 0xF;
        if (pixels == 0xF) {
            memcpy(quad, &row.bytes[lane * bytes], 4 * bytes);
            continue;
        }
        EACH_BIT(pixel, pixels) {
            memcpy(quad + pixel * bytes, &row.bytes[(lane + pixel) * bytes], bytes);
        }
    }
}

static void Painter_WriteTexels(const Painter *painter, const ColorOutput *output,
                                const Colors *colors, uint8_t *plane, LaneMask lanes) {
    const FormatInfo *format = painter->tile.pass->targets[output->target].grid.format;
    const uint32_t *places = painter->batch.places;
    switch (format->bytes) {
    case 4:
        Texels_Write(output, format, colors, plane, places, lanes, 4);
        break;
    case 8:
        Texels_Write(output, format, colors, plane, places, lanes, 8);
        break;
    case 16:
        Texels_Write(output, format, colors, plane, places, lanes, 16);
        break;
    default:
        Texels_Write(output, format, colors, plane, places, lanes, format->bytes);
    }
}

void ISA_NAME(Painter_Write)(Painter *painter, const ColorOutput *output, const Colors *colors,
                             const LaneMask *coverage) {
    const bool is_unorm_word = painter->tile.pass->targets[output->target].is_unorm_word;
    for (uint32_t sample = 0; sample < painter->draw->samples; sample++) {
        void *plane = Tile_Plane(&painter->tile, output->target, sample);
        if (coverage[sample] == 0) {
            continue;
        }
        if (is_unorm_word) {
            Painter_WriteWords(painter, output, colors, plane, coverage[sample]);
        } else {
            Painter_WriteTexels(painter, output, colors, plane, coverage[sample]);
        }
    }
}
