#include "matrix.h"

#include <math.h>

static float Vector_Dot(Vector a, Vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static Vector Vector_Cross(Vector a, Vector b) {
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

Vector Vector_Normalize(Vector vector) {
    const float length = sqrtf(Vector_Dot(vector, vector));
    return (Vector){vector.x / length, vector.y / length, vector.z / length};
}

Matrix Matrix_Multiply(Matrix a, Matrix b) {
    Matrix product = {0};
    for (int column = 0; column < 4; column++) {
        for (int row = 0; row < 4; row++) {
            for (int i = 0; i < 4; i++) {
                product.columns[column][row] += a.columns[i][row] * b.columns[column][i];
            }
        }
    }
    return product;
}

Matrix Matrix_Place(Vector position, Vector scale, float tilt, float turn) {
    const Matrix tilted = {{{scale.x, 0, 0, 0},
                            {0, scale.y * cosf(tilt), scale.y * sinf(tilt), 0},
                            {0, -scale.z * sinf(tilt), scale.z * cosf(tilt), 0},
                            {0, 0, 0, 1}}};
    const Matrix turned = {{{cosf(turn), 0, -sinf(turn), 0},
                            {0, 1, 0, 0},
                            {sinf(turn), 0, cosf(turn), 0},
                            {position.x, position.y, position.z, 1}}};
    return Matrix_Multiply(turned, tilted);
}

Matrix Matrix_LookAt(Vector eye, Vector target) {
    const Vector back =
        Vector_Normalize((Vector){eye.x - target.x, eye.y - target.y, eye.z - target.z});
    const Vector right = Vector_Normalize(Vector_Cross((Vector){0, 1, 0}, back));
    const Vector up = Vector_Cross(back, right);
    return (Matrix){{{right.x, up.x, back.x, 0},
                     {right.y, up.y, back.y, 0},
                     {right.z, up.z, back.z, 0},
                     {-Vector_Dot(right, eye), -Vector_Dot(up, eye), -Vector_Dot(back, eye), 1}}};
}

Matrix Matrix_Perspective(float zoom, float aspect, float near, float far) {
    return (Matrix){{{zoom / aspect, 0, 0, 0},
                     {0, -zoom, 0, 0},
                     {0, 0, far / (near - far), -1},
                     {0, 0, near * far / (near - far), 0}}};
}

Matrix Matrix_Orthographic(float half_size, float depth) {
    return (Matrix){
        {{1 / half_size, 0, 0, 0}, {0, -1 / half_size, 0, 0}, {0, 0, -1 / depth, 0}, {0, 0, 0, 1}}};
}
