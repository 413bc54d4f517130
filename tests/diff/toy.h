// A small program to compare with itself, written straight to a capture.
//
// Each frame has two passes. "inset pass" draws a quad into the texture "inset". "main pass" draws,
// with a depth test and in this order: QUAD_HIDDEN, QUAD_WALL over all of it, QUAD_LEFT, QUAD_RIGHT
// across a part of that, and QUAD_INSET, which shows the inset. All but the last sample the left
// half of the texture "pattern", which is uploaded once.
#ifndef TESTS_DIFF_TOY_H
#define TESTS_DIFF_TOY_H

#include "diff/diff.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

enum { TOY_SIDE = 32, TOY_FRAMES = 3, PATTERN_SIDE = 8 };

typedef enum Quad {
    QUAD_NONE,
    QUAD_HIDDEN,
    QUAD_WALL,
    QUAD_LEFT,
    QUAD_RIGHT,
    QUAD_INSET,
    QUAD_IN_INSET,
    QUAD_COUNT
} Quad;

// All zero is the toy as it should be.
typedef struct Toy {
    uint32_t frames;
    uint32_t width;
    uint32_t from_frame;   // the first in which the quads below differ
    float red[QUAD_COUNT]; // added to the quad's colour
    float alpha;           // to the wall's
    Quad dropped;
    Quad shortened; // to one triangle
    bool extra_quad;
    bool swaps_quads;  // QUAD_RIGHT comes before QUAD_LEFT
    bool swaps_passes; // "side pass", which is added too, comes before "inset pass"
    bool side_pass;
    bool wall_keeps_depth; // it does not write it, so QUAD_HIDDEN's stays
    float gain;            // added to a uniform that the shader uses
    float spare;           // and to one that it does not
    uint32_t bad_texel;    // its index in the pattern, plus one
    float corner;          // added to a vertex
    float clear;           // to the red of the inset's clear colour
    bool inverts;          // the fragment shader does
    bool nearest;          // the sampler is
    bool staged;           // the pattern comes through a buffer
    bool rearranged;       // other ids, order of creation, heap offsets and packing of lists
    bool labelled;
    bool splits_submission;
    uint32_t blank_frame; // an extra one comes before the frame with this number
    bool no_outputs;
    bool pattern_is_read_only; // it ends in another state
    const char *name;          // of the main pass and the pipeline
    const RpCommand *last;     // a host command at the end
} Toy;

// Returns the path of the file, which is in the scratch folder.
const char *Toy_Save(const char *name, Toy toy);

// Compares the toy as it should be with this one, or two toys. The text is the report's.
typedef struct Compared {
    DiffReport report;
    const char *text;
    const char *headline;
} Compared;
Compared Files_Compare(const char *a, const char *b, DiffOptions options);
Compared Toys_Compare(Toy a, Toy b, DiffOptions options);
#define TOY_COMPARE(...) Toys_Compare((Toy){0}, (Toy){__VA_ARGS__}, (DiffOptions){0})

// The number of the toy's draw of a quad in a frame.
uint64_t Toy_FindDraw(const char *path, uint64_t frame, Quad quad);

#define ASSERT_LACKS(text, part) cr_assert_null(strstr(text, part), "\"%s\" in:\n%s", part, text)

#endif
