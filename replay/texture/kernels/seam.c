// Stepping over the edge of a cube's face.
#include "replay/texture/kernels/sampling.h"

// The axes of space along which a face's s and t run, and their directions.
typedef struct FaceAxes {
    uint8_t s_axis;
    int8_t s_sign;
    uint8_t t_axis;
    int8_t t_sign;
} FaceAxes;

static const FaceAxes faces[CUBE_FACES] = {
    {2, -1, 1, -1}, {2, 1, 1, -1}, {0, 1, 2, 1}, {0, 1, 2, -1}, {0, 1, 1, -1}, {0, -1, 1, -1},
};

// In half texels from the cube's centre, a face's own texels are less than `size` from its middle.
// The texel over an edge is in the outermost row of the next face, `size - 1` from the middle.
TexelPlace Cube_CrossEdge(TexelPlace place, uint32_t size) {
    const int32_t last = (int32_t)size - 1;
    const uint32_t face = place.slice % CUBE_FACES;
    const FaceAxes *from = &faces[face];
    int32_t point[3];
    point[face / 2] = face % 2 == 0 ? last : -last;
    point[from->s_axis] = from->s_sign * (2 * (int32_t)place.x - last);
    point[from->t_axis] = from->t_sign * (2 * (int32_t)place.y - last);

    const uint32_t axis = place.x >= size ? from->s_axis : from->t_axis;
    const uint32_t next = 2 * axis + (point[axis] < 0);
    const FaceAxes *to = &faces[next];
    place.slice += next - face;
    place.x = (uint32_t)(to->s_sign * point[to->s_axis] + last) / 2;
    place.y = (uint32_t)(to->t_sign * point[to->t_axis] + last) / 2;
    return place;
}
