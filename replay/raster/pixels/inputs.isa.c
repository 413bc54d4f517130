// Interpolation: the inputs of the fragment shader for a batch of quads. Where all of them are of
// one primitive its values are simply broadcast; the arithmetic is the same either way.
#include "format/texel/number.h"
#include "replay/raster/pixels/depth.h"
#include "replay/raster/pixels/painter.h"
#include "replay/raster/quads.h"

#define EACH_BATCH_VECTOR(lane, batch)                                                             \
    for (uint32_t lane = 0, lane##_end = 4 * (batch)->count; lane < lane##_end; lane += VEC_WIDTH)

// A Float4 member of the primitive of each quad of a vector.
#define BATCH_LOAD(batch, lane, member) GROUPS_LOAD(&(batch)->primitives[(lane) / 4 + quad]->member)

// ---- Sites

static void Weights_Locate(Weights *weights, const Painter *painter, SamplePosition position) {
    const float x = (float)painter->tile.x + (float)position.x / SUBPIXELS;
    const float y = (float)painter->tile.y + (float)position.y / SUBPIXELS;
    EACH_BATCH_VECTOR(lane, &painter->batch) {
        const VecI places = Quads_Places(painter->batch.places, lane);
        LANES_F(&weights->x, lane) = VecF_FromInt(PLACE_X(places)) + x;
        LANES_F(&weights->y, lane) = VecF_FromInt(PLACE_Y(places)) + y;
    }
}

static void Weights_LocateCenter(Weights *weights, const Painter *painter) {
    Weights_Locate(weights, painter, (SamplePosition){SUBPIXELS / 2, SUBPIXELS / 2});
}

static void Weights_MoveToSample(Weights *weights, const Draw *draw, size_t lane, size_t sample) {
    weights->x.f32[lane] += (float)draw->sample_positions[sample].x / SUBPIXELS - 0.5F;
    weights->y.f32[lane] += (float)draw->sample_positions[sample].y / SUBPIXELS - 0.5F;
}

// The centre of a pixel that is wholly covered; else its first covered sample.
static void Weights_LocateCentroid(Weights *weights, const Painter *painter) {
    const Draw *draw = painter->draw;
    Weights_LocateCenter(weights, painter);
    LaneMask settled = UINT64_MAX;
    for (size_t sample = 0; sample < draw->samples; sample++) {
        settled &= painter->batch.coverage[sample];
    }
    for (size_t sample = 0; sample < draw->samples; sample++) {
        EACH_BIT(lane, painter->batch.coverage[sample] & ~settled) {
            Weights_MoveToSample(weights, draw, lane, sample);
        }
        settled |= painter->batch.coverage[sample];
    }
}

static void Weights_LocateSite(Weights *weights, const Painter *painter, Site site) {
    const Draw *draw = painter->draw;
    if (site != SITE_CENTER && draw->is_shaded_per_sample) {
        Weights_Locate(weights, painter, draw->sample_positions[painter->sample]);
    } else if (site == SITE_CENTROID) {
        Weights_LocateCentroid(weights, painter);
    } else {
        Weights_LocateCenter(weights, painter);
    }
}

// ---- Planes

typedef struct PlaneGroups {
    Groups origin;
    Groups at_origin;
    Groups along_x;
    Groups along_y;
} PlaneGroups;

ALWAYS_INLINE PlaneGroups PlaneGroups_Load(const Batch *batch, uint32_t lane) {
    return (PlaneGroups){
        BATCH_LOAD(batch, lane, planes.origin),
        BATCH_LOAD(batch, lane, planes.at_origin),
        BATCH_LOAD(batch, lane, planes.along_x),
        BATCH_LOAD(batch, lane, planes.along_y),
    };
}

#define PLANE_AT(planes, which, weights, lane)                                                     \
    Plane_At(GROUPS_SPLAT((planes).at_origin, which), GROUPS_SPLAT((planes).along_x, which),       \
             GROUPS_SPLAT((planes).along_y, which),                                                \
             LANES_F(&(weights)->x, lane) - GROUPS_SPLAT((planes).origin, 0),                      \
             LANES_F(&(weights)->y, lane) - GROUPS_SPLAT((planes).origin, 1))

ALWAYS_INLINE void Weights_FindVector(Weights *weights, PlaneGroups planes, uint32_t lane,
                                      bool wants_linear) {
    const VecF first = PLANE_AT(planes, PLANE_WEIGHT_1, weights, lane);
    const VecF second = PLANE_AT(planes, PLANE_WEIGHT_2, weights, lane);
    const VecF w = 1.0F / PLANE_AT(planes, PLANE_INVERSE_W, weights, lane);
    LANES_F(&weights->perspective[0], lane) = first * w;
    LANES_F(&weights->perspective[1], lane) = second * w;
    if (wants_linear) {
        LANES_F(&weights->linear[0], lane) = first * GROUPS_SPLAT(planes.origin, 2);
        LANES_F(&weights->linear[1], lane) = second * GROUPS_SPLAT(planes.origin, 3);
    }
}

static void Weights_Find(Weights *weights, const Batch *batch, bool wants_linear) {
    if (Batch_IsOnePrimitive(batch)) {
        const Planes *one = &batch->primitives[0]->planes;
        const PlaneGroups planes = {Groups_Repeat(&one->origin), Groups_Repeat(&one->at_origin),
                                    Groups_Repeat(&one->along_x), Groups_Repeat(&one->along_y)};
        EACH_BATCH_VECTOR(lane, batch) {
            Weights_FindVector(weights, planes, lane, wants_linear);
        }
        return;
    }
    EACH_BATCH_VECTOR(lane, batch) {
        Weights_FindVector(weights, PlaneGroups_Load(batch, lane), lane, wants_linear);
    }
}

void ISA_NAME(Painter_FindDepths)(Painter *painter, uint32_t sample, Lanes *depths) {
    Weights *weights = &painter->weights[SITE_SAMPLE];
    Weights_Locate(weights, painter, painter->draw->sample_positions[sample]);
    EACH_BATCH_VECTOR(lane, &painter->batch) {
        const PlaneGroups planes = PlaneGroups_Load(&painter->batch, lane);
        LANES_F(depths, lane) = PLANE_AT(planes, PLANE_DEPTH, weights, lane);
    }
}

void ISA_NAME(Painter_FadeLines)(Painter *painter, const Lanes *alpha, Lanes *faded) {
    const Batch *batch = &painter->batch;
    const uint32_t group = Primitive_ShapeGroup(painter->draw->linkage);
    Weights *weights = &painter->weights[SITE_CENTER];
    Weights_LocateCenter(weights, painter);
    EACH_BATCH_VECTOR(lane, batch) {
        const Groups origin = BATCH_LOAD(batch, lane, planes.origin);
        const Groups shape = BATCH_LOAD(batch, lane, groups[group]);
        const VecF dx = LANES_F(&weights->x, lane) - GROUPS_SPLAT(origin, 0);
        const VecF dy = LANES_F(&weights->y, lane) - GROUPS_SPLAT(origin, 1);
        const VecF along = dx * GROUPS_SPLAT(shape, 0) + dy * GROUPS_SPLAT(shape, 1);
        const VecF across = VecF_Abs(dx * GROUPS_SPLAT(shape, 1) - dy * GROUPS_SPLAT(shape, 0));
        const VecF from_end = VecF_Min(along, GROUPS_SPLAT(shape, 2) - along);
        LANES_F(faded, lane) = LANES_F(alpha, lane) * VecF_Saturate(from_end + 0.5F) *
                               VecF_Saturate(GROUPS_SPLAT(shape, 3) - across + 0.5F);
    }
}

// ---- Varyings

ALWAYS_INLINE VecF Varying_At(VecF first, VecF to_second, VecF to_third, const Lanes *weights,
                              uint32_t lane) {
    return first + to_second * LANES_F(&weights[0], lane) + to_third * LANES_F(&weights[1], lane);
}

static const Lanes *Varying_Weights(const Varying *varying, const Weights *weights) {
    return varying->is_linear ? weights->linear : weights->perspective;
}

static void Varyings_FillFromOne(Painter *painter) {
    const Linkage *linkage = painter->draw->linkage;
    const Float4 *groups = painter->batch.primitives[0]->groups;
    for (uint32_t word = 0; word < 4 * linkage->smooth_groups; word++) {
        const Varying *varying = &linkage->varyings[word];
        if (varying->reg == SHADER_NO_REGISTER) {
            continue;
        }
        const float *values = (const float *)&groups[word / 4 * 3] + word % 4;
        const VecF first = VecF_Splat(values[0]);
        const VecF to_second = VecF_Splat(values[4]);
        const VecF to_third = VecF_Splat(values[8]);
        const Lanes *weights = Varying_Weights(varying, &painter->weights[varying->site]);
        Lanes *result = &painter->registers[varying->reg];
#pragma GCC unroll 4
        EACH_VECTOR(lane) {
            LANES_F(result, lane) = Varying_At(first, to_second, to_third, weights, lane);
        }
    }
}

// Word k of the group goes to `results[k]`, by `weights[k]`.
ALWAYS_INLINE void Varyings_FillGroup(const Batch *batch, size_t group,
                                      const Lanes *const weights[4], Lanes *const results[4]) {
    EACH_BATCH_VECTOR(lane, batch) {
        const Groups first = BATCH_LOAD(batch, lane, groups[3 * group]);
        const Groups to_second = BATCH_LOAD(batch, lane, groups[3 * group + 1]);
        const Groups to_third = BATCH_LOAD(batch, lane, groups[3 * group + 2]);
#define FILL_WORD(word)                                                                            \
    if (results[word]) {                                                                           \
        LANES_F(results[word], lane) =                                                             \
            Varying_At(GROUPS_SPLAT(first, word), GROUPS_SPLAT(to_second, word),                   \
                       GROUPS_SPLAT(to_third, word), weights[word], lane);                         \
    }
        FILL_WORD(0)
        FILL_WORD(1)
        FILL_WORD(2)
        FILL_WORD(3)
#undef FILL_WORD
    }
}

static Lanes *Painter_Register(const Painter *painter, int32_t reg) {
    return reg == SHADER_NO_REGISTER ? NULL : &painter->registers[reg];
}

static void Varyings_FillFromMany(Painter *painter) {
    const Linkage *linkage = painter->draw->linkage;
    for (size_t group = 0; group < linkage->smooth_groups; group++) {
        const Lanes *weights[4];
        Lanes *results[4];
#pragma GCC unroll 4
        for (size_t word = 0; word < 4; word++) {
            const Varying *varying = &linkage->varyings[4 * group + word];
            weights[word] = Varying_Weights(varying, &painter->weights[varying->site]);
            results[word] = Painter_Register(painter, varying->reg);
        }
        Varyings_FillGroup(&painter->batch, group, weights, results);
    }
}

static void Varyings_FillFlat(Painter *painter) {
    const Linkage *linkage = painter->draw->linkage;
    for (size_t group = 0; group < linkage->flat_groups; group++) {
        const Varying *varyings = &linkage->varyings[4 * (linkage->smooth_groups + group)];
        EACH_BATCH_VECTOR(lane, &painter->batch) {
            const Groups values =
                BATCH_LOAD(&painter->batch, lane, groups[3 * linkage->smooth_groups + group]);
            const VecF words[4] = {GROUPS_SPLAT(values, 0), GROUPS_SPLAT(values, 1),
                                   GROUPS_SPLAT(values, 2), GROUPS_SPLAT(values, 3)};
#pragma GCC unroll 4
            for (size_t word = 0; word < 4; word++) {
                if (varyings[word].reg != SHADER_NO_REGISTER) {
                    LANES_F(&painter->registers[varyings[word].reg], lane) = words[word];
                }
            }
        }
    }
}

void ISA_NAME(Painter_Interpolate)(void *context, uint32_t input, ShaderInterpolateAt at,
                                   const Lanes *x, const Lanes *y, Lanes *result) {
    Painter *painter = context;
    const Draw *draw = painter->draw;
    const Linkage *linkage = draw->linkage;
    uint32_t word = 0;
    while (word < 4 * linkage->smooth_groups &&
           linkage->varyings[word].input != &painter->shader->inputs[input]) {
        word++;
    }
    if (word == 4 * linkage->smooth_groups) {
        *result = (Lanes){0};
        return;
    }
    Weights site;
    Weights_LocateSite(&site, painter, at == SHADER_AT_CENTROID ? SITE_CENTROID : SITE_CENTER);
    for (size_t lane = 0; lane < 4 * painter->batch.count; lane++) {
        if (at == SHADER_AT_SAMPLE) {
            Weights_MoveToSample(&site, draw, lane, x->u32[lane] % draw->samples);
        } else if (at == SHADER_AT_OFFSET) {
            site.x.f32[lane] += x->f32[lane];
            site.y.f32[lane] += y->f32[lane];
        }
    }
    Weights_Find(&site, &painter->batch, true);
    const Lanes *weights = Varying_Weights(&linkage->varyings[word], &site);
    Lanes *results[4] = {0};
    results[word % 4] = result;
    Varyings_FillGroup(&painter->batch, word / 4,
                       (const Lanes *[]){weights, weights, weights, weights}, results);
}

// ---- Built-ins

// The fragment's coordinates and its place in a point.
static void BuiltIn_FillPosition(const Painter *painter, const Weights *site, uint32_t word,
                                 Lanes *result) {
    if (word == WORD_FRAG_COORD || word == WORD_FRAG_COORD + 1) {
        *result = word == WORD_FRAG_COORD ? site->x : site->y;
        return;
    }
    EACH_BATCH_VECTOR(lane, &painter->batch) {
        const PlaneGroups planes = PlaneGroups_Load(&painter->batch, lane);
        VecF value;
        if (word == WORD_FRAG_COORD + 2) {
            value = PLANE_AT(planes, PLANE_DEPTH, site, lane);
        } else if (word == WORD_FRAG_COORD + 3) {
            value = PLANE_AT(planes, PLANE_INVERSE_W, site, lane);
        } else {
            const VecF offset = word == WORD_POINT_COORD
                                    ? LANES_F(&site->x, lane) - GROUPS_SPLAT(planes.origin, 0)
                                    : LANES_F(&site->y, lane) - GROUPS_SPLAT(planes.origin, 1);
            value = offset * GROUPS_SPLAT(planes.origin, 2) + 0.5F;
        }
        LANES_F(result, lane) = value;
    }
}

static uint32_t BuiltIn_SampleMask(const Painter *painter, uint32_t lane) {
    const Draw *draw = painter->draw;
    uint32_t samples = 0;
    if (draw->samples == 1 || painter->shader->modes.post_depth_coverage) {
        for (uint32_t sample = 0; sample < draw->samples; sample++) {
            samples |= (uint32_t)(painter->batch.coverage[sample] >> lane & 1) << sample;
        }
    } else {
        const int32_t place = (int32_t)(painter->batch.places[lane / 4] + lane % 4);
        samples = draw->sample_mask & Primitive_Coverage(painter->batch.primitives[lane / 4], draw,
                                                         painter->tile.x + PLACE_X(place),
                                                         painter->tile.y + PLACE_Y(place));
    }
    return draw->is_shaded_per_sample ? samples & 1U << painter->sample : samples;
}

// One that is the same for a whole quad.
static uint32_t BuiltIn_OfQuad(const Painter *painter, uint32_t word, const PrimitiveFacts *facts) {
    const Draw *draw = painter->draw;
    const SamplePosition position = draw->sample_positions[painter->sample];
    switch (word) {
    case WORD_FRONT_FACING:
        return facts->is_front ? UINT32_MAX : 0;
    case WORD_PRIMITIVE_ID:
        return facts->id;
    case WORD_LAYER:
        return facts->layer;
    case WORD_VIEWPORT_INDEX:
        return facts->viewport;
    case WORD_VIEW_INDEX:
        return draw->view;
    case WORD_SAMPLE_ID:
        return painter->sample;
    case WORD_SAMPLE_POSITION:
        return Float_Bits((float)position.x / SUBPIXELS);
    case WORD_SAMPLE_POSITION + 1:
        return Float_Bits((float)position.y / SUBPIXELS);
    default:
        return 0;
    }
}

static void BuiltIns_Fill(Painter *painter) {
    const Linkage *linkage = painter->draw->linkage;
    const Batch *batch = &painter->batch;
    const uint32_t quad_count = batch->count;
    const Site site = painter->draw->is_shaded_per_sample ? SITE_SAMPLE : SITE_CENTER;
    if (!(linkage->sites >> site & 1)) {
        Weights_LocateSite(&painter->weights[site], painter, site);
    }
    for (uint32_t i = 0; i < linkage->built_in_count; i++) {
        const uint32_t word = linkage->built_ins[i]->word;
        Lanes *result = &painter->registers[linkage->built_ins[i]->reg];
        if (word >= WORD_FRAG_COORD && word < WORD_FRONT_FACING) {
            BuiltIn_FillPosition(painter, &painter->weights[site], word, result);
        } else if (word == WORD_SAMPLE_MASK) {
            for (uint32_t lane = 0; lane < 4 * quad_count; lane++) {
                result->u32[lane] = BuiltIn_SampleMask(painter, lane);
            }
        } else {
            for (uint32_t quad = 0; quad < quad_count; quad++) {
                const uint32_t value =
                    BuiltIn_OfQuad(painter, word, &batch->primitives[quad]->facts);
                *(Int4 *)&result->u32[4 * quad] = (Int4){0} + (int32_t)value;
            }
        }
    }
}

void ISA_NAME(Painter_FillInputs)(Painter *painter) {
    const Linkage *linkage = painter->draw->linkage;
    EACH_BIT(site, linkage->sites) {
        Weights_LocateSite(&painter->weights[site], painter, (Site)site);
        Weights_Find(&painter->weights[site], &painter->batch, linkage->linear_sites >> site & 1);
    }
    if (Batch_IsOnePrimitive(&painter->batch)) {
        Varyings_FillFromOne(painter);
    } else {
        Varyings_FillFromMany(painter);
    }
    Varyings_FillFlat(painter);
    if (linkage->built_in_count > 0) {
        BuiltIns_Fill(painter);
    }
}
