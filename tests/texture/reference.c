// See reference.h.
#include "tests/texture/reference.h"

#include "format/texel/number.h"
#include "tests/texture/fixture.h"

typedef struct Lookup {
    const TextureRequest *request;
    const RpSamplerDesc *sampler;
    uint32_t lane;
    uint32_t axes;
    bool is_cube;
    double place[3];
    int offset[3];
    uint32_t layer; // the first of six in a cube
    uint32_t face;
    Expected expected;
} Lookup;

double Reference_Number(const FormatInfo *format, uint32_t bits) {
    if (!Format_IsInteger(format)) {
        return Float_FromBits(bits);
    }
    return format->numeric == NUMERIC_SINT ? (double)(int32_t)bits : (double)bits;
}

static uint32_t Direction_ToFace(double x, double y, double z, double place[2]) {
    const double rows[CUBE_FACES][3] = {{-z, -y, x}, {z, -y, x}, {x, z, y},
                                        {x, -z, y},  {x, -y, z}, {-x, -y, z}};
    const uint32_t face = fabs(z) >= fmax(fabs(x), fabs(y)) ? 4U + (z < 0)
                          : fabs(y) >= fabs(x)              ? 2U + (y < 0)
                                                            : (x < 0);
    place[0] = 0.5 * rows[face][0] / fabs(rows[face][2]) + 0.5;
    place[1] = 0.5 * rows[face][1] / fabs(rows[face][2]) + 0.5;
    return face;
}

static Lookup Lookup_Make(const TextureRequest *request, uint32_t lane) {
    static const uint32_t axes[] = {0, 1, 2, 3, 2, 1, 2, 2};
    Lookup lookup = {request, &request->sampler->desc, lane, axes[request->type],
                     request->type == RP_VIEW_CUBE || request->type == RP_VIEW_CUBE_ARRAY};
    for (uint32_t i = 0; i < 3; i++) {
        lookup.place[i] = request->coordinates[i]->f32[lane];
        lookup.offset[i] =
            request->offset[i] + (request->offsets[i] ? request->offsets[i]->i32[lane] : 0);
    }
    if (lookup.is_cube) {
        lookup.face =
            Direction_ToFace(lookup.place[0], lookup.place[1], lookup.place[2], lookup.place);
    }
    if (request->type >= RP_VIEW_1D_ARRAY) {
        const uint32_t group = lookup.is_cube ? CUBE_FACES : 1;
        const uint32_t last = request->view->range.layer_count / group - 1;
        const double layer = rint(request->coordinates[lookup.axes + lookup.is_cube]->f32[lane]);
        lookup.layer = (uint32_t)fmin(fmax(layer, 0), last) * group;
    }
    return lookup;
}

static int Mirror(int n) {
    return n >= 0 ? n : -(1 + n);
}

// -1 for the border.
static int Wrap(RpAddressMode mode, int i, int size) {
    switch (mode) {
    case RP_ADDRESS_REPEAT:
        return (i % size + size) % size;
    case RP_ADDRESS_MIRROR:
        return size - 1 - Mirror(Wrap(RP_ADDRESS_REPEAT, i, 2 * size) - size);
    case RP_ADDRESS_CLAMP:
        return MAX(MIN(i, size - 1), 0);
    case RP_ADDRESS_MIRROR_ONCE:
        return MIN(Mirror(i), size - 1);
    default:
        return i < 0 || i >= size ? -1 : i;
    }
}

static int Lookup_Size(const Lookup *lookup, uint32_t level, uint32_t axis) {
    const TextureView *view = lookup->request->view;
    const RpTextureDesc *desc = &view->texture->desc;
    const uint32_t sizes[3] = {desc->width, desc->height, desc->depth};
    return (int)Mip_Extent(sizes[axis], view->range.mip + level);
}

static bool Compare(RpCompare compare, double a, double b) {
    const bool results[] = {false, a<b, a == b, a <= b, a> b, a != b, a >= b, true};
    return results[compare];
}

// A negative index is in the border.
static double Lookup_Read(Lookup *lookup, uint32_t level, int slice, int x, int y, uint32_t c) {
    const TextureView *view = lookup->request->view;
    const FormatInfo *format = view->format;
    const bool is_unsigned = format->numeric == NUMERIC_UNORM || format->numeric == NUMERIC_SRGB;
    double value = Reference_Number(format, lookup->sampler->border.u32[c]);
    if (slice >= 0 && x >= 0 && y >= 0) {
        const RpColor color =
            Fixture_Color(view->texture, view->range.mip + level,
                          view->range.layer + (uint32_t)slice, (uint32_t)x, (uint32_t)y);
        value = Reference_Number(format, color.u32[c]);
    } else if (is_unsigned || format->numeric == NUMERIC_SNORM) {
        value = fmin(fmax(value, is_unsigned ? 0 : -1), 1);
    }
    if (lookup->request->reference) {
        const double reference = lookup->request->reference->f32[lookup->lane];
        value = Compare(lookup->sampler->compare,
                        is_unsigned ? fmin(fmax(reference, 0), 1) : reference, value);
    }
    lookup->expected.largest = fmax(lookup->expected.largest, fabs(value));
    return value;
}

// A texel past an edge is the one that the ray through its centre hits.
static double Lookup_CubeTexel(Lookup *lookup, uint32_t level, int i, int j, uint32_t c) {
    const int size = Lookup_Size(lookup, level, 0);
    const int inner_i = Wrap(RP_ADDRESS_CLAMP, i, size);
    const int inner_j = Wrap(RP_ADDRESS_CLAMP, j, size);
    if (i != inner_i && j != inner_j) {
        return (Lookup_CubeTexel(lookup, level, inner_i, j, c) +
                Lookup_CubeTexel(lookup, level, i, inner_j, c) +
                Lookup_CubeTexel(lookup, level, inner_i, inner_j, c)) /
               3;
    }
    const double s = (2 * i + 1.0) / size - 1;
    const double t = (2 * j + 1.0) / size - 1;
    const double rays[CUBE_FACES][3] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t},
                                        {s, -1, -t}, {s, -t, 1},  {-s, -t, -1}};
    const double *ray = rays[lookup->face];
    double hit[2];
    const uint32_t face = Direction_ToFace(ray[0], ray[1], ray[2], hit);
    return Lookup_Read(lookup, level, (int)(lookup->layer + face), (int)(hit[0] * size),
                       (int)(hit[1] * size), c);
}

static double Lookup_Texel(Lookup *lookup, uint32_t level, const int index[3], uint32_t c) {
    const RpSamplerDesc *sampler = lookup->sampler;
    if (lookup->is_cube && !sampler->cube_seams) {
        return Lookup_CubeTexel(lookup, level, index[0], index[1], c);
    }
    const RpAddressMode modes[3] = {sampler->address_u, sampler->address_v, sampler->address_w};
    int wrapped[3] = {0, 0, (int)(lookup->layer + lookup->face)};
    for (uint32_t axis = 0; axis < lookup->axes; axis++) {
        wrapped[axis] = Wrap(modes[axis], index[axis], Lookup_Size(lookup, level, axis));
    }
    return Lookup_Read(lookup, level, wrapped[2], wrapped[0], wrapped[1], c);
}

// `is_step` says that the result jumps where the index changes.
static void Lookup_Locate(Lookup *lookup, uint32_t level, bool is_linear, bool is_step,
                          int index[3], double weight[3]) {
    for (uint32_t axis = 0; axis < lookup->axes; axis++) {
        const int scale = lookup->sampler->unnormalized ? 1 : Lookup_Size(lookup, level, axis);
        const double u = lookup->place[axis] * scale + lookup->offset[axis] - (is_linear ? 0.5 : 0);
        index[axis] = (int)floor(u);
        weight[axis] = is_linear ? u - floor(u) : 0;
        lookup->expected.is_tie |= lookup->is_cube && is_step && fabs(u - rint(u)) < 1e-4;
    }
}

// `total` starts as NaN.
static double Reduce(RpReduction reduction, double total, double value, double weight) {
    if (reduction == RP_REDUCTION_AVERAGE) {
        return (isnan(total) ? 0 : total) + value * weight;
    }
    return reduction == RP_REDUCTION_MIN ? fmin(total, value) : fmax(total, value);
}

static double Lookup_Filter(Lookup *lookup, uint32_t level, bool is_linear, uint32_t c) {
    const RpReduction reduction = lookup->sampler->reduction;
    int first[3] = {0};
    double weights[3] = {0};
    Lookup_Locate(lookup, level, is_linear, !is_linear || reduction != RP_REDUCTION_AVERAGE, first,
                  weights);
    double total = NAN;
    for (int corner = 0; corner < 8; corner++) {
        int index[3];
        double weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            index[axis] = first[axis] + (corner >> axis & 1);
            weight *= (corner >> axis & 1) ? weights[axis] : 1 - weights[axis];
        }
        if (weight > 0) {
            total = Reduce(reduction, total, Lookup_Texel(lookup, level, index, c), weight);
        }
    }
    return total;
}

// Gives the constant that a result shows, or false and its channel.
static bool Swizzle_IsConstant(const TextureView *view, uint32_t result, double *constant,
                               uint32_t *channel) {
    const RpSwizzle swizzle = view->swizzle[result];
    *channel = (uint32_t)swizzle - RP_SWIZZLE_R;
    *constant = swizzle == RP_SWIZZLE_ONE || swizzle == RP_SWIZZLE_A;
    return *channel >= view->format->channel_count;
}

Expected Reference_Sample(const TextureRequest *request, uint32_t lane) {
    Lookup lookup = Lookup_Make(request, lane);
    const RpSamplerDesc *sampler = lookup.sampler;
    const bool filters = !Format_IsInteger(request->view->format);
    const double lod =
        fmin(fmax(request->lod->f32[lane] + sampler->lod_bias, sampler->min_lod), sampler->max_lod);
    const bool is_linear =
        filters && (lod <= 0 ? sampler->mag_filter : sampler->min_filter) == RP_FILTER_LINEAR;
    double mip = fmin(fmax(lod, 0), request->view->range.mip_count - 1);
    if (!filters || sampler->mip_filter == RP_FILTER_NEAREST) {
        lookup.expected.is_tie = mip - floor(mip) == 0.5;
        mip = ceil(mip + 0.5) - 1;
    }
    const uint32_t level = (uint32_t)mip;
    for (uint32_t i = 0; i < 4; i++) {
        double *value = &lookup.expected.values[i];
        uint32_t c;
        if (Swizzle_IsConstant(request->view, i, value, &c)) {
            continue;
        }
        *value = Reduce(sampler->reduction, NAN, Lookup_Filter(&lookup, level, is_linear, c),
                        1 - (mip - level));
        if (mip > level) {
            *value = Reduce(sampler->reduction, *value,
                            Lookup_Filter(&lookup, level + 1, is_linear, c), mip - level);
        }
    }
    return lookup.expected;
}

Expected Reference_Gather(const TextureRequest *request, uint32_t lane) {
    static const int32_t steps[4][2] = {{0, 1}, {1, 1}, {1, 0}, {0, 0}};
    Lookup lookup = Lookup_Make(request, lane);
    int first[3] = {0};
    double weights[3];
    Lookup_Locate(&lookup, 0, true, true, first, weights);
    for (uint32_t i = 0; i < 4; i++) {
        const int32_t *step = request->gather_offsets ? request->gather_offsets[i] : steps[i];
        const int index[3] = {first[0] + step[0], first[1] + step[1]};
        double *value = &lookup.expected.values[i];
        uint32_t c;
        if (!Swizzle_IsConstant(request->view, request->reference ? 0 : request->component, value,
                                &c)) {
            *value = Lookup_Texel(&lookup, 0, index, c);
        }
    }
    return lookup.expected;
}
