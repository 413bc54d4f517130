// Choosing a cube's face, by the table in Vulkan's "Cube Map Face Selection".
#include "replay/texture/kernels/sampling.h"

typedef struct FaceChoice {
    VecI is_y;
    VecI is_z;
    VecU sign; // that of the major axis
} FaceChoice;

// A vector along a face's s and t, and outwards from it.
typedef struct FaceVector {
    VecF s;
    VecF t;
    VecF out;
} FaceVector;

// Ties go to z, then to y.
ALWAYS_INLINE FaceChoice Face_Choose(VecF x, VecF y, VecF z) {
    FaceChoice face;
    face.is_z = (VecF_Abs(z) >= VecF_Abs(x)) & (VecF_Abs(z) >= VecF_Abs(y));
    face.is_y = ~face.is_z & (VecF_Abs(y) >= VecF_Abs(x));
    const VecF major = VecF_Select(face.is_z, z, VecF_Select(face.is_y, y, x));
    face.sign = (VecU)(major < 0.0F) & FLOAT_SIGN_BIT;
    return face;
}

ALWAYS_INLINE FaceVector Face_Turn(FaceChoice face, VecF x, VecF y, VecF z) {
    const VecF signed_x = (VecF)((VecU)x ^ face.sign);
    const VecF signed_y = (VecF)((VecU)y ^ face.sign);
    const VecF signed_z = (VecF)((VecU)z ^ face.sign);
    return (FaceVector){
        .s = VecF_Select(face.is_z, signed_x, VecF_Select(face.is_y, x, -signed_z)),
        .t = VecF_Select(face.is_y, signed_z, -y),
        .out = VecF_Select(face.is_z, signed_z, VecF_Select(face.is_y, signed_y, signed_x)),
    };
}

void ISA_NAME(Cube_Project)(const Lanes *const direction[3], Lanes place[2], Lanes *face) {
    EACH_VECTOR(lane) {
        const VecF x = LANES_F(direction[0], lane);
        const VecF y = LANES_F(direction[1], lane);
        const VecF z = LANES_F(direction[2], lane);
        const FaceChoice choice = Face_Choose(x, y, z);
        const FaceVector turned = Face_Turn(choice, x, y, z);
        const VecF scale = 0.5F / turned.out;
        LANES_F(&place[0], lane) = VecF_Saturate(turned.s * scale + 0.5F);
        LANES_F(&place[1], lane) = VecF_Saturate(turned.t * scale + 0.5F);
        LANES_I(face, lane) = (choice.is_z & 4) | (choice.is_y & 2) | (VecI)(choice.sign >> 31);
    }
}

void ISA_NAME(Cube_Gradient)(const Lanes *const direction[3], Lanes gradient[3]) {
    EACH_VECTOR(lane) {
        const VecF x = LANES_F(direction[0], lane);
        const VecF y = LANES_F(direction[1], lane);
        const VecF z = LANES_F(direction[2], lane);
        const FaceChoice choice = Face_Choose(x, y, z);
        const FaceVector at = Face_Turn(choice, x, y, z);
        const FaceVector change =
            Face_Turn(choice, LANES_F(&gradient[0], lane), LANES_F(&gradient[1], lane),
                      LANES_F(&gradient[2], lane));
        const VecF inverse = 1.0F / at.out;
        const VecF growth = change.out * inverse;
        LANES_F(&gradient[0], lane) = (change.s - at.s * growth) * (0.5F * inverse);
        LANES_F(&gradient[1], lane) = (change.t - at.t * growth) * (0.5F * inverse);
    }
}
