// Vectors, and matrices by column as GLSL has them. Clip space is Vulkan's: y down, z from 0 to 1.
#ifndef SAMPLES_SCENE_MATRIX_H
#define SAMPLES_SCENE_MATRIX_H

#define PI 3.14159265F

typedef struct Vector {
    float x;
    float y;
    float z;
} Vector;

typedef struct Matrix {
    float columns[4][4];
} Matrix;

Vector Vector_Normalize(Vector vector);

Matrix Matrix_Multiply(Matrix a, Matrix b);

// Scales, tilts about x, turns about y, then moves.
Matrix Matrix_Place(Vector position, Vector scale, float tilt, float turn);

Matrix Matrix_LookAt(Vector eye, Vector target);

// `zoom` is the cotangent of half the vertical field of view.
Matrix Matrix_Perspective(float zoom, float aspect, float near, float far);
Matrix Matrix_Orthographic(float half_size, float depth);

#endif
