// Checks that a pass's attachments fit each other, and lays out its tiles.
#include "replay/raster/state/pass.h"

#include <inttypes.h>

static const char *const target_names[TARGET_COUNT] = {
    "colour attachment 0", "colour attachment 1", "colour attachment 2", "colour attachment 3",
    "colour attachment 4", "colour attachment 5", "colour attachment 6", "colour attachment 7",
    "depth attachment",    "stencil attachment",
};

ClearValue Target_ClearValue(const Target *target, RpColor color) {
    const RpAspectFlags aspect = target->grid.format->aspects;
    if (aspect == RP_ASPECT_DEPTH) {
        color.f32[0] = Depth_Clamp(color.f32[0]);
    } else if (aspect == RP_ASPECT_STENCIL) {
        color.u32[0] &= UINT8_MAX;
    }
    ClearValue value = {.color = color};
    Texel_Encode(target->grid.format, color, value.texel);
    return value;
}

static bool Grid_FromView(TexelGrid *grid, const TextureView *view, RpAspectFlags aspect,
                          RpError *error) {
    *grid = TextureView_Grid(view, aspect);
    const FormatInfo *format = grid->format;
    if (!format || format->channels[0].bits > 32) {
        return Error_Set(error, RP_ERROR_INVALID, "a view of %s cannot serve as this attachment",
                         view->format->name);
    }
    return true;
}

static bool Target_InitResolve(Target *target, const RasterAttachment *attachment,
                               RpAspectFlags aspect, RpError *error) {
    if (!Grid_FromView(&target->resolve, attachment->resolve, aspect, error)) {
        return Error_Prefix(error, "its resolve attachment");
    }
    if (target->resolve.samples != 1) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "its resolve attachment has %" PRIu32 " samples, and must have 1",
                         target->resolve.samples);
    }
    if (target->resolve.format != target->grid.format) {
        return Error_Set(error, RP_ERROR_INVALID, "it is %s but its resolve attachment is %s",
                         target->grid.format->name, target->resolve.format->name);
    }
    target->resolve_mode = attachment->resolve_mode;
    return true;
}

static bool Pass_AddTarget(Pass *pass, uint32_t index, const RasterAttachment *attachment,
                           RpError *error) {
    const RpAspectFlags aspect = index == TARGET_DEPTH     ? RP_ASPECT_DEPTH
                                 : index == TARGET_STENCIL ? RP_ASPECT_STENCIL
                                                           : RP_ASPECT_COLOR;
    Target *target = &pass->targets[index];
    if (!Grid_FromView(&target->grid, attachment->view, aspect, error) ||
        (attachment->resolve && !Target_InitResolve(target, attachment, aspect, error))) {
        return false;
    }
    if (pass->used != 0 && target->grid.samples != pass->samples) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "it has %" PRIu32 " samples but the attachments before it have %" PRIu32,
                         target->grid.samples, pass->samples);
    }
    const FormatInfo *format = target->grid.format;
    const bool is_color = aspect == RP_ASPECT_COLOR;
    target->is_unorm_word =
        is_color && format->numeric == NUMERIC_UNORM && (format->bytes <= 2 || format->bytes == 4);
    target->texel_bytes = target->is_unorm_word || !is_color ? 4 : format->bytes;
    target->tile_offset = pass->tile_bytes;
    pass->samples = target->grid.samples;
    pass->tile_bytes +=
        Size_Align(pass->samples * TILE_PLANE_TEXELS * target->texel_bytes, CACHE_LINE);
    pass->used |= 1U << index;
    pass->resolved |= attachment->resolve ? 1U << index : 0;
    if (attachment->load == RP_LOAD_CLEAR) {
        target->clear = Target_ClearValue(target, attachment->clear);
        pass->cleared |= 1U << index;
    }
    return true;
}

static bool Grid_CheckSize(const TexelGrid *grid, const Pass *pass, RpError *error) {
    if ((uint32_t)pass->area[RIGHT] > grid->width || (uint32_t)pass->area[BOTTOM] > grid->height) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "the pass's area reaches %" PRId32 "x%" PRId32 " but the view is %" PRIu32
                         "x%" PRIu32,
                         pass->area[RIGHT], pass->area[BOTTOM], grid->width, grid->height);
    }
    if (pass->layers > grid->layers) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "the pass has %" PRIu32 " layers but the view has %" PRIu32, pass->layers,
                         grid->layers);
    }
    return true;
}

static bool Pass_SetArea(Pass *pass, RpRect area, RpError *error) {
    if (area.width == 0 && area.height == 0 && pass->used != 0) {
        area = (RpRect){.width = UINT32_MAX, .height = UINT32_MAX};
        EACH_BIT(index, pass->used) {
            area.width = MIN(area.width, pass->targets[index].grid.width);
            area.height = MIN(area.height, pass->targets[index].grid.height);
        }
    }
    pass->area = Box_FromRect(area);
    if (area.x < 0 || area.y < 0) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "the pass's area starts at %" PRId32 ",%" PRId32 ", before the origin",
                         area.x, area.y);
    }
    if (MAX(pass->area[RIGHT], pass->area[BOTTOM]) > RASTER_MAX_SIZE ||
        pass->layers > RASTER_MAX_LAYERS) {
        return Error_Set(error, RP_ERROR_LIMIT,
                         "the pass reaches %" PRId32 "x%" PRId32 " pixels in %" PRIu32
                         " layers, past the limit of %dx%d in %d",
                         pass->area[RIGHT], pass->area[BOTTOM], pass->layers, RASTER_MAX_SIZE,
                         RASTER_MAX_SIZE, RASTER_MAX_LAYERS);
    }
    EACH_BIT(index, pass->used) {
        const Target *target = &pass->targets[index];
        if (!Grid_CheckSize(&target->grid, pass, error)) {
            return Error_Prefix(error, "%s", target_names[index]);
        }
        if (target->resolve.format && !Grid_CheckSize(&target->resolve, pass, error)) {
            return Error_Prefix(error, "the resolve attachment of %s", target_names[index]);
        }
    }
    return true;
}

// From its first byte to the last that the pass can touch.
static uint64_t Grid_Span(const TexelGrid *grid, uint32_t layers) {
    return (layers - 1) * grid->layer_pitch + (grid->samples - 1) * grid->sample_pitch +
           (grid->height - 1) * grid->row_pitch + Format_RowBytes(grid->format, grid->width);
}

static bool Grid_Overlaps(const TexelGrid *grid, uint32_t layers, const uint8_t *data,
                          uint64_t size) {
    const uintptr_t start = (uintptr_t)grid->data;
    return grid->format && start < (uintptr_t)data + size &&
           (uintptr_t)data < start + Grid_Span(grid, layers);
}

TargetMask Pass_Overlap(const Pass *pass, const uint8_t *data, uint64_t size) {
    TargetMask overlap = 0;
    EACH_BIT(index, pass->used) {
        const Target *target = &pass->targets[index];
        overlap |= Grid_Overlaps(&target->grid, pass->layers, data, size) ? 1U << index : 0;
        overlap |= Grid_Overlaps(&target->resolve, pass->layers, data, size) ? RESOLVE_TARGETS : 0;
    }
    return overlap;
}

static bool Pass_IsAliased(const Pass *pass) {
    const TexelGrid *grids[2 * TARGET_COUNT];
    size_t count = 0;
    EACH_BIT(index, pass->used) {
        grids[count++] = &pass->targets[index].grid;
    }
    EACH_BIT(index, pass->resolved) {
        grids[count++] = &pass->targets[index].resolve;
    }
    for (size_t a = 0; a < count; a++) {
        const uint64_t span = Grid_Span(grids[a], pass->layers);
        for (size_t b = 0; b < a; b++) {
            if (Grid_Overlaps(grids[b], pass->layers, grids[a]->data, span)) {
                return true;
            }
        }
    }
    return false;
}

static void Pass_LayOutTiles(Pass *pass) {
    if (Box_IsEmpty(pass->area)) {
        return;
    }
    pass->first_column = pass->area[LEFT] >> TILE_WIDTH_BITS;
    pass->first_row = pass->area[TOP] >> TILE_HEIGHT_BITS;
    pass->columns = (uint32_t)((pass->area[RIGHT] - 1) / TILE_WIDTH - pass->first_column + 1);
    pass->rows = (uint32_t)((pass->area[BOTTOM] - 1) / TILE_HEIGHT - pass->first_row + 1);
    pass->layer_bins = pass->used != 0 ? pass->columns * pass->rows : 0;
    pass->bin_count = pass->columns * pass->rows + pass->layer_bins * (pass->layers - 1);
}

bool Pass_Init(Pass *pass, const RasterPass *desc, RpError *error) {
    *pass = (Pass){
        .layers = desc->view_mask != 0 ? 32 - (uint32_t)__builtin_clz(desc->view_mask)
                                       : OR_DEFAULT(desc->layers, 1),
        .view_mask = desc->view_mask,
    };
    for (uint32_t index = 0; index < TARGET_COUNT; index++) {
        const RasterAttachment *attachment = index == TARGET_DEPTH     ? &desc->depth
                                             : index == TARGET_STENCIL ? &desc->stencil
                                                                       : &desc->colors[index];
        if (attachment->view && !Pass_AddTarget(pass, index, attachment, error)) {
            return Error_Prefix(error, "%s", target_names[index]);
        }
    }
    if (!Pass_SetArea(pass, desc->area, error)) {
        return false;
    }
    pass->is_aliased = Pass_IsAliased(pass);
    Pass_LayOutTiles(pass);
    return true;
}
