// Lays out vertices so that they carry only what a later stage reads.
#include "replay/raster/state/linkage.h"

#include <string.h>

static bool Word_IsVarying(uint32_t word) {
    return word < WORD_POSITION || (word >= WORD_CLIP_DISTANCE && word < WORD_TESS_LEVEL_OUTER);
}

static bool Input_IsFlat(const ShaderVarying *input) {
    return input->is_flat || input->is_integer || input->is_64_bit;
}

// Appends the fragment shader's inputs of one kind, and returns the number of groups they fill.
static uint32_t Linkage_AddVaryings(Linkage *linkage, Varying *varyings, bool flat) {
    const ShaderInterface *fragment = linkage->key.stages[RP_SHADER_FRAGMENT];
    uint32_t count = 0;
    for (uint32_t i = 0; i < fragment->input_count; i++) {
        const ShaderVarying *input = &fragment->inputs[i];
        if (!Word_IsVarying(input->word) || Input_IsFlat(input) != flat) {
            continue;
        }
        const Site site = !linkage->key.is_multisampled ? SITE_CENTER
                          : input->is_per_sample        ? SITE_SAMPLE
                          : input->is_centroid          ? SITE_CENTROID
                                                        : SITE_CENTER;
        varyings[count++] = (Varying){input, input->reg, (uint8_t)site, input->is_noperspective};
        linkage->sites |= (uint32_t)!flat << site;
        linkage->linear_sites |= (uint32_t)(!flat && input->is_noperspective) << site;
    }
    while (count % 4 != 0) {
        varyings[count++] = (Varying){.reg = SHADER_NO_REGISTER};
    }
    return count / 4;
}

static bool Linkage_LinkFragment(Linkage *linkage, Arena *arena) {
    const ShaderInterface *fragment = linkage->key.stages[RP_SHADER_FRAGMENT];
    linkage->varyings = ARENA_NEW(arena, Varying, fragment->input_count + 8);
    linkage->built_ins = ARENA_NEW(arena, const ShaderVarying *, fragment->input_count);
    if (!linkage->varyings || !linkage->built_ins) {
        return false;
    }
    for (uint32_t i = 0; i < fragment->input_count; i++) {
        const ShaderVarying *input = &fragment->inputs[i];
        if (!Word_IsVarying(input->word) && input->reg != SHADER_NO_REGISTER) {
            linkage->built_ins[linkage->built_in_count++] = input;
        }
    }
    linkage->smooth_groups = Linkage_AddVaryings(linkage, linkage->varyings, false);
    linkage->flat_groups =
        Linkage_AddVaryings(linkage, &linkage->varyings[4 * linkage->smooth_groups], true);
    for (uint32_t i = 0; i < fragment->output_count; i++) {
        const ShaderVarying *output = &fragment->outputs[i];
        if (output->blend_source != 0 && output->word < 4) {
            linkage->second_color[output->word] = output->reg;
        }
    }
    return true;
}

static void VertexLayout_Put(VertexLayout *layout, uint32_t place, const ShaderInterface *stage,
                             uint32_t word) {
    layout->registers[place] = stage->output_registers[word];
    if (stage->output_registers[word] != SHADER_NO_REGISTER) {
        layout->places[word] = (int16_t)place;
    }
}

static VertexLayout *VertexLayout_Create(Arena *arena, const Linkage *linkage,
                                         RpShaderStage stage) {
    const ShaderInterface *shader = linkage->key.stages[stage];
    const bool is_last = stage == linkage->last_stage;
    const uint32_t varying_count =
        is_last ? 4 * (linkage->smooth_groups + linkage->flat_groups) : 0;
    uint32_t count = 4 * VERTEX_VARYINGS + varying_count;
    const size_t bytes = (count + shader->output_count + 4) * sizeof(int32_t);
    VertexLayout *layout = Arena_AllocAligned(arena, sizeof *layout, _Alignof(VertexLayout));
    int32_t *registers = Arena_AllocAligned(arena, bytes, sizeof(int32_t));
    if (!layout || !registers) {
        return NULL;
    }
    // SHADER_NO_REGISTER and NO_PLACE have every bit set.
    layout->registers = memset(registers, UINT8_MAX, bytes);
    memset(layout->places, UINT8_MAX, sizeof layout->places);

    for (uint32_t i = 0; i < 4; i++) {
        VertexLayout_Put(layout, 4 * VERTEX_POSITION + i, shader, WORD_POSITION + i);
    }
    for (uint32_t i = 0; i < varying_count; i++) {
        const ShaderVarying *input = linkage->varyings[i].input;
        if (input) {
            VertexLayout_Put(layout, 4 * VERTEX_VARYINGS + i, shader, input->word);
        }
    }
    const uint32_t first_kept = is_last && !linkage->key.keeps_outputs ? WORD_POSITION : 0;
    for (uint32_t i = 0; i < shader->output_count; i++) {
        const uint32_t word = shader->outputs[i].word;
        if (word >= first_kept && word < SHADER_RECORD_WORDS && layout->places[word] == NO_PLACE) {
            VertexLayout_Put(layout, count++, shader, word);
        }
    }
    layout->group_count = (count + 3) / 4;
    return layout;
}

const Linkage *Linkage_Create(Arena *arena, const LinkageKey *key) {
    Linkage *linkage = ARENA_NEW(arena, Linkage, 1);
    if (!linkage) {
        return NULL;
    }
    linkage->key = *key;
    linkage->last_stage = key->stages[RP_SHADER_GEOMETRY]          ? RP_SHADER_GEOMETRY
                          : key->stages[RP_SHADER_TESS_EVALUATION] ? RP_SHADER_TESS_EVALUATION
                                                                   : RP_SHADER_VERTEX;
    for (size_t i = 0; i < 4; i++) {
        linkage->second_color[i] = SHADER_NO_REGISTER;
    }
    if (key->stages[RP_SHADER_FRAGMENT] && !Linkage_LinkFragment(linkage, arena)) {
        return NULL;
    }
    for (RpShaderStage stage = 0; stage <= linkage->last_stage; stage++) {
        if (key->stages[stage] && stage != RP_SHADER_TESS_CONTROL) {
            linkage->layouts[stage] = VertexLayout_Create(arena, linkage, stage);
            if (!linkage->layouts[stage]) {
                return NULL;
            }
        }
    }
    linkage->last_layout = linkage->layouts[linkage->last_stage];
    return linkage;
}

bool LinkageKey_Equals(const LinkageKey *a, const LinkageKey *b) {
    return memcmp(a->stages, b->stages, sizeof a->stages) == 0 &&
           a->is_multisampled == b->is_multisampled && a->keeps_outputs == b->keeps_outputs;
}
