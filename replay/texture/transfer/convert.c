// Blits and resolves: their checks, and the jobs that they give to the kernels.
#include "replay/texture/transfer/convert.h"

#include "replay/texture/transfer.h"

#include <stdlib.h>
#include <string.h>

static bool Conversion_Check(const FormatInfo *src, const FormatInfo *dst, RpError *error) {
    if (Format_IsCompressed(dst)) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "only a copy can write to the compressed format %s", dst->name);
    }
    if (src->aspects != dst->aspects ||
        ((Format_IsInteger(src) || Format_IsInteger(dst)) && src->numeric != dst->numeric)) {
        return Error_Set(error, RP_ERROR_INVALID, "format %s does not convert to %s", src->name,
                         dst->name);
    }
    if (src->channels[0].bits == 64 || dst->channels[0].bits == 64) {
        return Error_Set(error, RP_ERROR_UNSUPPORTED,
                         "blits and resolves of formats with 64-bit channels are not supported");
    }
    return true;
}

// One plane of a blit or a resolve.
typedef struct Conversion {
    const Runtime *runtime;
    Texture src; // on a copy of its memory, if the destination overlaps it
    const TexturePlane *src_plane;
    const FormatInfo *dst_format;
    Rows dst;
    const RpTextureRegion *from;
    const RpTextureRegion *to;
    const RpTextureBlit *blit; // NULL for a resolve
    RpFilter filter;
} Conversion;

static BlitAxis BlitAxis_Make(uint32_t first, uint32_t count, uint32_t dst_count, bool flip) {
    const float scale = (float)count / (float)dst_count;
    return flip ? (BlitAxis){(float)(first + count), -scale} : (BlitAxis){(float)first, scale};
}

static bool Conversion_Blit(const Conversion *conversion, RpError *error) {
    const RpTextureRegion *from = conversion->from;
    const RpTextureRegion *to = conversion->to;
    const RpTextureBlit *blit = conversion->blit;
    const bool is_3d = conversion->src.desc.type == RP_TEXTURE_3D;
    const Rows src = Rows_OfRegion(&conversion->src, conversion->src_plane, from);
    const bool is_scaled = from->width != to->width || from->height != to->height ||
                           src.slices != conversion->dst.slices;
    if (!is_scaled && !blit->flip_x && !blit->flip_y && !blit->flip_z &&
        conversion->src_plane->format == conversion->dst_format) {
        return Rows_Copy(conversion->runtime, &src, &conversion->dst, NULL, error);
    }
    BlitJob job = {
        .axes = {BlitAxis_Make(from->x, from->width, to->width, blit->flip_x),
                 BlitAxis_Make(from->y, from->height, to->height, blit->flip_y),
                 BlitAxis_Make(from->z, src.slices, conversion->dst.slices, is_3d && blit->flip_z)},
        .dst = conversion->dst,
        .dst_format = conversion->dst_format,
    };
    const RpFilter filter = is_scaled ? conversion->filter : RP_FILTER_NEAREST;
    const RpSamplerDesc sampler = {.mag_filter = filter,
                                   .min_filter = filter,
                                   .address_u = RP_ADDRESS_CLAMP,
                                   .address_v = RP_ADDRESS_CLAMP,
                                   .address_w = RP_ADDRESS_CLAMP,
                                   .unnormalized = true};
    const RpTextureView view = {
        .range = {conversion->src_plane->aspect, from->mip, 1, from->layer, from->layer_count}};
    return Sampler_Init(&job.sampler, &sampler, error) &&
           TextureView_Init(&job.view, &conversion->src, &view, error) &&
           Rows_Run(conversion->runtime, &job.dst, CONVERT_EFFORT,
                    ISA_SELECT(conversion->runtime->isa, BlitJob_Run), &job, error);
}

static bool Conversion_Resolve(const Conversion *conversion, RpError *error) {
    const ResolveJob job = {
        .src = Rows_OfRegion(&conversion->src, conversion->src_plane, conversion->from),
        .dst = conversion->dst,
        .src_format = conversion->src_plane->format,
        .dst_format = conversion->dst_format,
        .samples = conversion->src.desc.samples,
        .mode = RP_RESOLVE_AVERAGE,
    };
    return Rows_Run(conversion->runtime, &job.dst, CONVERT_EFFORT,
                    ISA_SELECT(conversion->runtime->isa, ResolveJob_Run), &job, error);
}

static bool Conversion_RunPlane(Conversion conversion, RpError *error) {
    const Rows src = Rows_OfRegion(&conversion.src, conversion.src_plane, conversion.from);
    if (!src.data || !conversion.dst.data) {
        return true;
    }
    // A filter reaches past its region, though not past the region's mip and layers.
    RpTextureRegion reach = {.mip = conversion.from->mip,
                             .layer = conversion.from->layer,
                             .layer_count = conversion.from->layer_count};
    Texture_ResolveBox(&conversion.src, &reach, NULL);
    const Rows reachable = Rows_OfRegion(&conversion.src, conversion.src_plane, &reach);
    uint8_t *copy = NULL;
    if (Rows_Overlap(&reachable, &conversion.dst)) {
        copy = calloc(conversion.src.size + TEXTURE_SLACK_BYTES, 1);
        if (!copy) {
            return Error_OutOfMemory(error);
        }
        memcpy(copy + (reachable.data - conversion.src.data), reachable.data,
               Rows_Span(&reachable));
        conversion.src.data = copy;
    }
    const bool done = (conversion.blit ? Conversion_Blit : Conversion_Resolve)(&conversion, error);
    free(copy);
    return done;
}

// Takes a conversion with its runtime, source, regions and filter.
static bool Conversion_Run(Conversion *conversion, const Texture *dst, RpError *error) {
    if (dst->desc.samples > 1) {
        return Error_Set(error, RP_ERROR_INVALID, "the destination has %u samples, and needs one",
                         dst->desc.samples);
    }
    if (conversion->from->aspects != conversion->to->aspects) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "the source and the destination have different aspects");
    }
    for (uint32_t i = 0; i < conversion->src.plane_count; i++) {
        conversion->src_plane = &conversion->src.planes[i];
        const TexturePlane *plane =
            Texture_Plane(dst, conversion->src_plane->aspect & conversion->to->aspects);
        if (!plane) {
            continue;
        }
        conversion->dst_format = plane->format;
        conversion->dst = Rows_OfRegion(dst, plane, conversion->to);
        if (!Conversion_Check(conversion->src_plane->format, plane->format, error) ||
            !Conversion_RunPlane(*conversion, error)) {
            return false;
        }
    }
    return true;
}

bool Transfer_Blit(const Runtime *runtime, const Texture *src, const Texture *dst,
                   const RpTextureBlit *blit, RpFilter filter, RpError *error) {
    RpTextureRegion from = blit->src;
    RpTextureRegion to = blit->dst;
    if (!Texture_ResolveBox(src, &from, error)) {
        return Error_Prefix(error, "source");
    }
    if (!Texture_ResolveBox(dst, &to, error)) {
        return Error_Prefix(error, "destination");
    }
    if (src->desc.samples > 1) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "a blit cannot read %u samples; resolve the source first",
                         src->desc.samples);
    }
    if (from.layer_count != to.layer_count) {
        return Error_Set(error, RP_ERROR_INVALID, "a blit cannot turn %u layers into %u",
                         from.layer_count, to.layer_count);
    }
    if ((uint32_t)filter > RP_FILTER_LINEAR) {
        return Error_Set(error, RP_ERROR_INVALID, "%u is not a filter", filter);
    }
    Conversion conversion = {runtime,   *src,         .from = &from,
                             .to = &to, .blit = blit, .filter = filter};
    return Conversion_Run(&conversion, dst, error);
}

bool Transfer_Resolve(const Runtime *runtime, const Texture *src, const Texture *dst,
                      const RpTextureCopy *copy, RpError *error) {
    RpTextureCopy boxes = *copy;
    if (Format_IsCompressed(src->format)) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "the compressed format %s has no samples to resolve", src->format->name);
    }
    Conversion conversion = {runtime, *src, .from = &boxes.src, .to = &boxes.dst};
    return Transfer_ResolveCopy(src, dst, &boxes, error) && Conversion_Run(&conversion, dst, error);
}

void TexelGrid_Resolve(Isa isa, const TexelGrid *src, const TexelGrid *dst, RpRect rect,
                       uint32_t layer, RpResolveMode mode) {
    if (!TexelGrid_Clip(src, layer, &rect) || !TexelGrid_Clip(dst, layer, &rect)) {
        return;
    }
    const ResolveJob job = {Rows_OfGrid(src, rect, layer),
                            Rows_OfGrid(dst, rect, layer),
                            src->format,
                            dst->format,
                            src->samples,
                            mode};
    ISA_SELECT(isa, ResolveJob_Run)(&job, 0, 0, rect.height);
}
