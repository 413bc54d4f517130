// Compares the memory behind each descriptor with that of the attachments.
#include "replay/raster/state/feedback.h"

#include "replay/shader/shader.h"

enum { LONG_ARRAY = 8 };

static TargetMask View_Overlap(const TextureView *view, const Pass *pass) {
    if (!view->texture) {
        return Pass_Overlap(pass, view->data, Format_RowBytes(view->format, view->levels.width[0]));
    }
    if (Pass_Overlap(pass, view->data, view->texture->size) == 0) {
        return 0;
    }
    const ViewLevels *levels = &view->levels;
    TargetMask overlap = 0;
    for (uint32_t mip = 0; mip < view->range.mip_count; mip++) {
        overlap |= Pass_Overlap(pass, view->data + levels->offset[mip],
                                (uint64_t)levels->depth[mip] * levels->layer_pitch[mip]);
    }
    return overlap;
}

typedef TargetMask ArrayOverlap(const void *array, uint32_t count, const Pass *pass);

static TargetMask Resources_Overlap(const void *array, uint32_t count, const Pass *pass) {
    const BoundResource *resources = array;
    TargetMask overlap = 0;
    for (uint32_t i = 0; i < count; i++) {
        overlap |= resources[i].view ? View_Overlap(resources[i].view, pass)
                                     : Pass_Overlap(pass, resources[i].data, resources[i].size);
    }
    return overlap;
}

static TargetMask Addresses_Overlap(const void *array, uint32_t count, const Pass *pass) {
    const AddressRange *ranges = array;
    TargetMask overlap = 0;
    for (uint32_t i = 0; i < count; i++) {
        overlap |= Pass_Overlap(pass, ranges[i].data, ranges[i].size);
    }
    return overlap;
}

static TargetMask FeedbackCache_Overlap(FeedbackCache *cache, ArrayOverlap *overlap,
                                        const void *array, uint32_t count, const Pass *pass) {
    if (count < LONG_ARRAY) {
        return overlap(array, count, pass);
    }
    for (size_t i = 0; i < FEEDBACK_CACHE_SIZE; i++) {
        if (cache->entries[i].array == array && cache->entries[i].count == count) {
            return cache->entries[i].targets;
        }
    }
    const uint32_t slot = cache->next++ % FEEDBACK_CACHE_SIZE;
    cache->entries[slot].array = array;
    cache->entries[slot].count = count;
    return cache->entries[slot].targets = overlap(array, count, pass);
}

// Whether each fragment finds its own sample of one attachment in this binding, and nothing else.
static bool Binding_IsOwnPixel(const ShaderBinding *binding, const BoundArray *array,
                               TargetMask overlap, const Pass *pass) {
    if (binding->type != RP_DESCRIPTOR_INPUT_ATTACHMENT || array->count != 1 || pass->layers != 1 ||
        !array->elements[0].view || (overlap & RESOLVE_TARGETS)) {
        return false;
    }
    const TextureView *view = array->elements[0].view;
    const TexelGrid *grid = &pass->targets[__builtin_ctz(overlap)].grid;
    return view->data + view->levels.offset[0] == grid->data &&
           view->levels.row_pitch[0] == grid->row_pitch &&
           view->format->bytes == grid->format->bytes;
}

Feedback Feedback_Find(FeedbackCache *cache, const Pass *pass, const RasterDraw *draw) {
    Feedback feedback = {0};
    for (size_t stage = 0; stage < RASTER_STAGE_COUNT; stage++) {
        if (!draw->stages[stage].program) {
            continue;
        }
        const ShaderInterface *shader = ShaderProgram_Interface(draw->stages[stage].program);
        const ShaderBindings *bindings = &draw->stages[stage].bindings;
        for (uint32_t slot = 0; slot < shader->binding_count; slot++) {
            const BoundArray *array = &bindings->slots[slot];
            const TargetMask overlap = FeedbackCache_Overlap(cache, Resources_Overlap,
                                                             array->elements, array->count, pass);
            feedback.targets |= overlap;
            if (overlap != 0 &&
                !Binding_IsOwnPixel(&shader->bindings[slot], array, overlap, pass)) {
                feedback.far_targets |= overlap;
            }
        }
        if (shader->uses_pointers) {
            feedback.far_targets |= FeedbackCache_Overlap(
                cache, Addresses_Overlap, bindings->addresses, bindings->address_count, pass);
        }
    }
    feedback.targets |= feedback.far_targets;
    return feedback;
}
