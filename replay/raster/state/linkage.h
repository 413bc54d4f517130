// How the shaders of a pipeline pass values on: the layout of each stage's vertices, and where the
// fragment shader's inputs come from and its outputs go.
#ifndef REPLAY_RASTER_STATE_LINKAGE_H
#define REPLAY_RASTER_STATE_LINKAGE_H

#include "replay/raster/raster.h"
#include "replay/shader/shader.h"

// A vertex is a record of groups of four words.
enum {
    VERTEX_POSITION, // in clip space
    VERTEX_SCREEN,   // x and y in subpixels, as integers; 1 / w; depth. Valid within the guard band
    VERTEX_VARYINGS, // the fragment shader's smooth groups, then its flat ones, then other outputs
};

enum { NO_PLACE = -1 };

typedef struct VertexLayout {
    uint32_t group_count;
    int32_t *registers;                  // by place; without a register the word is zero
    int16_t places[SHADER_RECORD_WORDS]; // by ShaderWord: its index in the record, or NO_PLACE
} VertexLayout;

// Where in its pixel a value is evaluated.
typedef enum Site { SITE_CENTER, SITE_CENTROID, SITE_SAMPLE, SITE_COUNT } Site;

// One word of a smooth or flat group.
typedef struct Varying {
    const ShaderVarying *input; // NULL pads a group
    int32_t reg;
    uint8_t site;
    bool is_linear; // in screen space
} Varying;

// What a linkage depends on.
typedef struct LinkageKey {
    const ShaderInterface *stages[RASTER_STAGE_COUNT];
    bool is_multisampled;
    bool keeps_outputs; // the last stage's vertices hold all its outputs
} LinkageKey;

typedef struct Linkage {
    LinkageKey key;
    RpShaderStage last_stage;                  // before rasterisation
    VertexLayout *layouts[RP_SHADER_FRAGMENT]; // none for the control stage
    const VertexLayout *last_layout;
    uint32_t smooth_groups;
    uint32_t flat_groups;
    Varying *varyings;
    uint32_t sites;                  // a bit for each Site that a varying uses
    uint32_t linear_sites;           // the same for linear ones
    const ShaderVarying **built_ins; // the fragment shader's other inputs
    uint32_t built_in_count;
    int32_t second_color[4]; // registers
} Linkage;

// NULL when the arena has no memory.
const Linkage *Linkage_Create(Arena *arena, const LinkageKey *key);
bool LinkageKey_Equals(const LinkageKey *a, const LinkageKey *b);

// Zero for a word that the record lacks.
static inline uint32_t Vertex_Word(const VertexLayout *layout, const void *vertex, uint32_t word) {
    const int32_t place = layout->places[word];
    return place == NO_PLACE ? 0 : ((const uint32_t *)vertex)[place];
}

#endif
