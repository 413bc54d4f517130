// What the coordinates of each type of view mean.
#ifndef REPLAY_TEXTURE_KERNELS_SHAPE_H
#define REPLAY_TEXTURE_KERNELS_SHAPE_H

#include "replay/texture/sample.h"

static inline bool ViewType_IsCube(RpViewType type) {
    return type == RP_VIEW_CUBE || type == RP_VIEW_CUBE_ARRAY;
}

static inline bool ViewType_IsArray(RpViewType type) {
    return type == RP_VIEW_1D_ARRAY || type == RP_VIEW_2D_ARRAY || type == RP_VIEW_CUBE_ARRAY;
}

// The axes of one layer or face.
static inline uint32_t ViewType_Axes(RpViewType type) {
    return type == RP_VIEW_3D ? 3 : type == RP_VIEW_1D || type == RP_VIEW_1D_ARRAY ? 1 : 2;
}

// The integer coordinate that picks a layer, face or depth slice, or NULL.
static inline const Lanes *Request_Slice(const TextureRequest *request) {
    const bool has_none = request->type == RP_VIEW_1D || request->type == RP_VIEW_2D;
    return has_none ? NULL : request->coordinates[request->type == RP_VIEW_1D_ARRAY ? 1 : 2];
}

static inline const Lanes *Request_Row(const TextureRequest *request) {
    return ViewType_Axes(request->type) > 1 ? request->coordinates[1] : NULL;
}

#endif
