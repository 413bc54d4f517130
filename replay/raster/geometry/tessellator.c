// Subdivides triangles, quads and isolines. Where Vulkan leaves a choice, points and diagonals lie
// where those of Direct3D 11 hardware do.
#include "replay/raster/geometry/tessellator.h"

#include "format/base/macros.h"

#include <math.h>

enum { DOMAIN_HALF = DOMAIN_ONE / 2 };

// ---- Dividing an edge

typedef struct Partition {
    int32_t segments;
    int32_t places[TESSELLATOR_MAX_LEVEL + 1]; // symmetric about the middle
} Partition;

// In fixed point.
static int32_t Level_Clamp(float level, ShaderSpacing spacing) {
    const float low = spacing == SHADER_SPACING_FRACTIONAL_EVEN ? 2.0F : 1.0F;
    const float high =
        TESSELLATOR_MAX_LEVEL - (spacing == SHADER_SPACING_FRACTIONAL_ODD ? 1.0F : 0);
    level = level > low ? MIN(level, high) : low;
    const bool is_fractional =
        spacing == SHADER_SPACING_FRACTIONAL_EVEN || spacing == SHADER_SPACING_FRACTIONAL_ODD;
    return (int32_t)ceilf((is_fractional ? level : ceilf(level)) * DOMAIN_ONE);
}

static int32_t Integer_WithoutTopBit(int32_t value) {
    return value == 0 ? 0 : value & ~(1 << (31 - __builtin_clz((uint32_t)value)));
}

// A fractional level blends the even divisions below and above it. The two segments that the finer
// one adds open at a place that moves from level to level, so that detail spreads over the edge.
static Partition Partition_Make(int32_t level, ShaderSpacing spacing) {
    const int32_t odd = spacing == SHADER_SPACING_FRACTIONAL_ODD ||
                        (spacing != SHADER_SPACING_FRACTIONAL_EVEN && level / DOMAIN_ONE % 2 != 0);
    const int32_t half = (level + 1) / 2 + odd * DOMAIN_HALF;
    const int32_t whole = half / DOMAIN_ONE;
    const int64_t fraction = half % DOMAIN_ONE;
    const int32_t coarse = 2 * whole - odd;
    const int32_t fine = fraction != 0 ? coarse + 2 : coarse;
    const int32_t opening = fraction == 0 ? fine
                            : coarse == 1 ? 0
                                          : 2 * Integer_WithoutTopBit(whole - odd) + 1;
    Partition partition = {.segments = fine};
    for (int32_t i = 0; 2 * i <= fine; i++) {
        const int32_t on_coarse = (i - (i > opening)) * ((DOMAIN_ONE + coarse / 2) / coarse);
        const int32_t on_fine = i * ((DOMAIN_ONE + fine / 2) / fine);
        const int64_t blend = on_coarse * (DOMAIN_ONE - fraction) + on_fine * fraction;
        partition.places[i] =
            2 * i == fine ? DOMAIN_HALF : (int32_t)((blend + DOMAIN_HALF) / DOMAIN_ONE);
        partition.places[fine - i] = DOMAIN_ONE - partition.places[i];
    }
    return partition;
}

static Partition Partition_Outer(float level, ShaderSpacing spacing) {
    return Partition_Make(Level_Clamp(level, spacing), spacing);
}

// Beside a divided edge, an inner level of one counts as just above one.
static Partition Partition_Inner(float level, ShaderSpacing spacing) {
    return Partition_Outer(level > 1.0F ? level : 1.0F + 1.0F / DOMAIN_ONE, spacing);
}

// ---- Joining points

// Points along one side of a ring.
typedef struct Row {
    int32_t segments;
    uint16_t points[TESSELLATOR_MAX_LEVEL + 1];
} Row;

static uint16_t Tessellator_AddPoint(Tessellator *tessellator, int32_t u, int32_t v) {
    tessellator->points[tessellator->point_count] = (DomainPoint){u, v};
    return (uint16_t)tessellator->point_count++;
}

static void Tessellator_AddTriangle(Tessellator *tessellator, uint16_t a, uint16_t b, uint16_t c) {
    uint16_t *corners = &tessellator->corners[tessellator->corner_count];
    corners[0] = a;
    corners[1] = b;
    corners[2] = c;
    tessellator->corner_count += 3;
}

// The strip between two rows, filled from their first points on. The inner row is one segment
// short at each end of the edge that it divides.
typedef struct Seam {
    Tessellator *tessellator;
    const uint16_t *outer;
    const uint16_t *inner;
} Seam;

static void Seam_TakeOuter(Seam *seam, bool takes) {
    if (takes) {
        Tessellator_AddTriangle(seam->tessellator, seam->outer[0], seam->outer[1], seam->inner[0]);
        seam->outer++;
    }
}

static void Seam_TakeInner(Seam *seam, bool takes) {
    if (takes) {
        Tessellator_AddTriangle(seam->tessellator, seam->inner[0], seam->outer[0], seam->inner[1]);
        seam->inner++;
    }
}

// Half an edge has up to this many segments, each in a slot of its own.
enum { SLOT_COUNT = TESSELLATOR_MAX_LEVEL / 2 };

// Whether the row has a segment in a slot after the first. Slots fill as the marks of a ruler are
// ranked, the longest first.
static bool Slot_IsFilled(int32_t slot, int32_t segments) {
    const int32_t length = __builtin_ctz((uint32_t)slot) + 1;
    return (SLOT_COUNT + slot) >> length < segments / 2;
}

// Joins rows of any two levels, so that a change of level adds triangles and moves none.
static void Tessellator_StitchRim(Tessellator *tessellator, const Row *outer, const Row *inner) {
    Seam seam = {tessellator, outer->points, inner->points};
    Seam_TakeOuter(&seam, outer->segments > 1);
    for (int32_t slot = 1; slot < SLOT_COUNT; slot++) {
        Seam_TakeInner(&seam, Slot_IsFilled(slot, inner->segments + 2));
        Seam_TakeOuter(&seam, Slot_IsFilled(slot, outer->segments));
    }
    Seam_TakeInner(&seam, inner->segments % 2 != 0);
    Seam_TakeOuter(&seam, outer->segments % 2 != 0);
    for (int32_t slot = SLOT_COUNT - 1; slot > 0; slot--) {
        Seam_TakeOuter(&seam, Slot_IsFilled(slot, outer->segments));
        Seam_TakeInner(&seam, Slot_IsFilled(slot, inner->segments + 2));
    }
    Seam_TakeOuter(&seam, outer->segments > 1);
}

// Joins rows of one level, with diagonals that point at the middle.
static void Tessellator_StitchInside(Tessellator *tessellator, const Row *outer, const Row *inner) {
    Seam seam = {tessellator, outer->points, inner->points};
    Seam_TakeOuter(&seam, true);
    for (int32_t i = 0; i < inner->segments; i++) {
        Seam_TakeInner(&seam, 2 * i < inner->segments);
        Seam_TakeOuter(&seam, true);
        Seam_TakeInner(&seam, 2 * i >= inner->segments);
    }
    Seam_TakeOuter(&seam, true);
}

// Each side ends at the first point of the next.
static void Ring_Close(Row *rows, size_t side_count) {
    for (size_t side = 0; side < side_count; side++) {
        rows[side].points[rows[side].segments] = rows[(side + 1) % side_count].points[0];
    }
}

// ---- Triangles

// The sides are u = 0, v = 0 and w = 0, moved `depth` places towards the middle.
static void Tessellator_AddTriangleRing(Tessellator *tessellator, const Partition *const sides[3],
                                        int32_t depth, Row rows[3]) {
    for (size_t side = 0; side < 3; side++) {
        const Partition *partition = sides[side];
        const int32_t inset = (2 * partition->places[depth] + 1) / 3;
        rows[side].segments = partition->segments - 2 * depth;
        for (int32_t i = 0; i < rows[side].segments; i++) {
            const int32_t place = side == 1 ? depth + i : partition->segments - depth - i;
            const int32_t along = partition->places[place] - (inset + 1) / 2;
            const int32_t v = side == 0 ? along : side == 1 ? inset : DOMAIN_ONE - along - inset;
            rows[side].points[i] = Tessellator_AddPoint(tessellator, side == 0 ? inset : along, v);
        }
    }
    if (rows[0].segments == 0) {
        const uint16_t middle = Tessellator_AddPoint(tessellator, DOMAIN_ONE / 3, DOMAIN_ONE / 3);
        rows[0].points[0] = rows[1].points[0] = rows[2].points[0] = middle;
    }
    Ring_Close(rows, 3);
}

static void Tessellator_Triangle(Tessellator *tessellator, const Partition outer[3],
                                 const Partition *inner) {
    Row rows[3];
    Tessellator_AddTriangleRing(tessellator, (const Partition *[]){&outer[0], &outer[1], &outer[2]},
                                0, rows);
    for (int32_t depth = 1; inner && 2 * depth <= inner->segments; depth++) {
        Row next[3];
        Tessellator_AddTriangleRing(tessellator, (const Partition *[]){inner, inner, inner}, depth,
                                    next);
        for (size_t side = 0; side < 3; side++) {
            if (depth == 1) {
                Tessellator_StitchRim(tessellator, &rows[side], &next[side]);
            } else {
                Tessellator_StitchInside(tessellator, &rows[side], &next[side]);
            }
            rows[side] = next[side];
        }
    }
    if (rows[0].segments == 1) {
        Tessellator_AddTriangle(tessellator, rows[0].points[0], rows[1].points[0],
                                rows[2].points[0]);
    }
}

// ---- Quads

// The sides are u = 0, v = 0, u = 1 and v = 1.
static void Tessellator_AddQuadRing(Tessellator *tessellator, const Partition outer[4],
                                    Row rows[4]) {
    for (size_t side = 0; side < 4; side++) {
        rows[side].segments = outer[side].segments;
        for (int32_t i = 0; i < rows[side].segments; i++) {
            const int32_t along = outer[side].places[i];
            const int32_t us[4] = {0, along, DOMAIN_ONE, DOMAIN_ONE - along};
            const int32_t vs[4] = {DOMAIN_ONE - along, 0, along, DOMAIN_ONE};
            rows[side].points[i] = Tessellator_AddPoint(tessellator, us[side], vs[side]);
        }
    }
    Ring_Close(rows, 4);
}

// Whether the diagonal of a cell misses its corner of least u and v. Diagonals point at the middle;
// a middle row is turned, and the rest of a middle column is not.
static bool Cell_IsTurned(int32_t x, int32_t y, int32_t columns, int32_t rows) {
    return 2 * y + 1 == rows || (2 * x + 1 != columns && (2 * x < columns) != (2 * y < rows));
}

// `first` is the first of its points, which follow each other row by row.
static void Tessellator_FillGrid(Tessellator *tessellator, int32_t first, int32_t width,
                                 int32_t height) {
    for (int32_t y = 0; y + 1 < height; y++) {
        for (int32_t x = 0; x + 1 < width; x++) {
            const int32_t at = first + y * width + x;
            const uint16_t cell[4] = {(uint16_t)at, (uint16_t)(at + 1), (uint16_t)(at + width + 1),
                                      (uint16_t)(at + width)};
            const size_t turn = Cell_IsTurned(x, y, width - 1, height - 1);
            Tessellator_AddTriangle(tessellator, cell[turn], cell[turn + 1], cell[turn + 2]);
            Tessellator_AddTriangle(tessellator, cell[turn], cell[turn + 2], cell[(turn + 3) % 4]);
        }
    }
}

static void Tessellator_Quad(Tessellator *tessellator, const Partition outer[4],
                             const Partition *inner) {
    Row rows[4];
    Tessellator_AddQuadRing(tessellator, outer, rows);
    if (!inner) {
        Tessellator_AddTriangle(tessellator, 1, 2, 0);
        Tessellator_AddTriangle(tessellator, 2, 3, 0);
        return;
    }
    const int32_t width = inner[0].segments - 1;
    const int32_t height = inner[1].segments - 1;
    const int32_t first = (int32_t)tessellator->point_count;
    for (int32_t y = 1; y <= height; y++) {
        for (int32_t x = 1; x <= width; x++) {
            Tessellator_AddPoint(tessellator, inner[0].places[x], inner[1].places[y]);
        }
    }
    const int32_t starts[4] = {(height - 1) * width, 0, width - 1, height * width - 1};
    const int32_t steps[4] = {-width, 1, width, -1};
    for (size_t side = 0; side < 4; side++) {
        Row row = {.segments = (side % 2 == 0 ? height : width) - 1};
        for (int32_t i = 0; i <= row.segments; i++) {
            row.points[i] = (uint16_t)(first + starts[side] + i * steps[side]);
        }
        Tessellator_StitchRim(tessellator, &rows[side], &row);
    }
    Tessellator_FillGrid(tessellator, first, width, height);
}

// ---- Isolines

static void Tessellator_Isolines(Tessellator *tessellator, const Partition *across,
                                 const Partition *along) {
    for (int32_t line = 0; line < across->segments; line++) {
        for (int32_t i = 0; i <= along->segments; i++) {
            const uint16_t point =
                Tessellator_AddPoint(tessellator, along->places[i], across->places[line]);
            if (i > 0) {
                tessellator->corners[tessellator->corner_count++] = point - 1;
                tessellator->corners[tessellator->corner_count++] = point;
            }
        }
    }
}

void Tessellator_Run(Tessellator *tessellator, ShaderPrimitive domain, ShaderSpacing spacing,
                     const float outer[4], const float inner[2]) {
    tessellator->point_count = tessellator->corner_count = 0;
    const size_t side_count = domain == SHADER_PRIMITIVE_QUADS       ? 4
                              : domain == SHADER_PRIMITIVE_TRIANGLES ? 3
                                                                     : 2;
    Partition sides[4];
    bool is_divided = false;
    for (size_t side = 0; side < side_count; side++) {
        if (!(outer[side] > 0.0F)) {
            return;
        }
        const bool counts_lines = domain == SHADER_PRIMITIVE_ISOLINES && side == 0;
        sides[side] = Partition_Outer(outer[side], counts_lines ? SHADER_SPACING_EQUAL : spacing);
        is_divided |= sides[side].segments > 1;
    }
    Partition middle[2];
    for (size_t i = 0; i + 2 < side_count; i++) {
        middle[i] = Partition_Inner(inner[i], spacing);
        is_divided |= inner[i] > 1.0F;
    }
    if (side_count == 4) {
        Tessellator_Quad(tessellator, sides, is_divided ? middle : NULL);
    } else if (side_count == 3) {
        Tessellator_Triangle(tessellator, sides, is_divided ? middle : NULL);
    } else {
        Tessellator_Isolines(tessellator, &sides[0], &sides[1]);
    }
}
