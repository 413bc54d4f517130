// The image instructions that read no texel.
#include "replay/texture/kernels/load.h"
#include "replay/texture/kernels/shape.h"

void Texture_QuerySize(const TextureRequest *request) {
    const TextureView *view = request->view;
    const uint32_t axes = ViewType_Axes(request->type);
    for (LaneMask left = request->mask; left != 0; left &= left - 1) {
        const int lane = __builtin_ctzll(left);
        const uint32_t level = request->lod ? request->lod->u32[lane] : 0;
        uint32_t size[4] = {0};
        if (view && level < view->range.mip_count) {
            size[0] = view->levels.width[level];
            size[1] = view->levels.height[level];
            size[MIN(axes, 2)] =
                view->levels.depth[level] / (ViewType_IsCube(request->type) ? CUBE_FACES : 1);
        }
        for (uint32_t i = 0; i < 4; i++) {
            if (request->results[i]) {
                request->results[i]->u32[lane] = size[i];
            }
        }
    }
}

void Texture_Locate(const TextureRequest *request, uint32_t bytes, uint8_t *texels[LANE_COUNT]) {
    const TextureView *view = request->view;
    Lanes offsets = {0};
    const LaneMask inside =
        view && view->format->bytes == bytes ? Texture_Offsets_scalar(request, &offsets) : 0;
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
        texels[lane] = (inside >> lane & 1) ? view->data + offsets.u32[lane] : NULL;
    }
}
