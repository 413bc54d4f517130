// Finds suspects in the pipelines of two draws or dispatches: their effective state and shaders.
#include "diff/trace/suspects.h"

#include "format/base/hash.h"

#include <stdio.h>
#include <string.h>

static bool TargetBlend_UsesConstants(const RpTargetBlend *target) {
    const RpBlendFactor factors[] = {target->src_color, target->dst_color, target->src_alpha,
                                     target->dst_alpha};
    bool uses = false;
    for (size_t i = 0; i < COUNT_OF(factors); i++) {
        uses |= factors[i] >= RP_FACTOR_CONSTANT_COLOR &&
                factors[i] <= RP_FACTOR_ONE_MINUS_CONSTANT_ALPHA;
    }
    return uses && target->enable;
}

static void BlendStates_DropUnused(RpBlendState *a, const RpBlendState *b, uint32_t color_count) {
    bool uses_constants = false;
    for (uint32_t i = 0; i < RP_MAX_COLOR_TARGETS; i++) {
        const RpTargetBlend own = a->targets[i];
        uses_constants |=
            TargetBlend_UsesConstants(&own) && TargetBlend_UsesConstants(&b->targets[i]);
        if (i >= color_count || !own.enable || !b->targets[i].enable) {
            a->targets[i] = b->targets[i];
        }
        if (i < color_count) {
            a->targets[i].enable = own.enable;
            a->targets[i].write_disable = own.write_disable;
        }
    }
    if (!uses_constants) {
        memcpy(a->constants, b->constants, sizeof a->constants);
    }
    if (!a->logic_enable || !b->logic_enable) {
        a->logic_op = b->logic_op;
    }
}

// Gives `a` what `b` has wherever a switch that is off, on either side, leaves state unused. The
// switch is then the one difference.
static void States_DropUnused(RpPipelineDesc *a, const RpPipelineDesc *b, uint32_t color_count) {
    a->name = b->name;
    a->shaders = b->shaders;
    a->shader_count = b->shader_count;
    a->dynamic = b->dynamic;
    BlendStates_DropUnused(&a->blend, &b->blend, color_count);
    if (!a->raster.depth_bias_enable || !b->raster.depth_bias_enable) {
        a->depth_bias = b->depth_bias;
    }
    if (!a->depth.test || !b->depth.test) {
        a->depth.write = b->depth.write;
        a->depth.compare = b->depth.compare;
    }
    if (!a->depth.bounds_test || !b->depth.bounds_test) {
        a->depth.min_bound = b->depth.min_bound;
        a->depth.max_bound = b->depth.max_bound;
    }
    if (!a->stencil.test || !b->stencil.test) {
        a->stencil.front = b->stencil.front;
        a->stencil.back = b->stencil.back;
    }
}

// The parts of the dynamic state that a field belongs to, or 0.
static RpDynamicFlags StateField_Parts(const FieldDifference *difference) {
    static const struct {
        const char *path; // how it starts
        const char *name; // of the field, or NULL for any
        RpDynamicFlags parts;
    } fields[] = {
        {"viewports", NULL, RP_DYNAMIC_VIEWPORTS},
        {"scissors", NULL, RP_DYNAMIC_SCISSORS},
        {"blend.constants", NULL, RP_DYNAMIC_BLEND_CONSTANTS},
        {"blend.logic_op", NULL, RP_DYNAMIC_LOGIC_OP},
        {"blend.", "write_disable", RP_DYNAMIC_COLOR_WRITES},
        {"depth_bias", NULL, RP_DYNAMIC_DEPTH_BIAS},
        {"vertex.", "stride", RP_DYNAMIC_VERTEX_LAYOUT | RP_DYNAMIC_VERTEX_STRIDES},
        {"vertex.", NULL, RP_DYNAMIC_VERTEX_LAYOUT},
        {"raster.topology", NULL, RP_DYNAMIC_TOPOLOGY},
        {"raster.cull", NULL, RP_DYNAMIC_CULL},
        {"raster.front_face", NULL, RP_DYNAMIC_FRONT_FACE},
        {"raster.primitive_restart", NULL, RP_DYNAMIC_PRIMITIVE_RESTART},
        {"raster.discard", NULL, RP_DYNAMIC_DISCARD},
        {"raster.depth_bias_enable", NULL, RP_DYNAMIC_DEPTH_BIAS_ENABLE},
        {"raster.line_width", NULL, RP_DYNAMIC_LINE_WIDTH},
        {"raster.stipple_factor", NULL, RP_DYNAMIC_STIPPLE},
        {"raster.stipple_pattern", NULL, RP_DYNAMIC_STIPPLE},
        {"raster.patch_points", NULL, RP_DYNAMIC_PATCH_POINTS},
        {"depth.test", NULL, RP_DYNAMIC_DEPTH_TEST},
        {"depth.write", NULL, RP_DYNAMIC_DEPTH_WRITE},
        {"depth.compare", NULL, RP_DYNAMIC_DEPTH_COMPARE},
        {"depth.bounds_test", NULL, RP_DYNAMIC_DEPTH_BOUNDS_TEST},
        {"depth.", NULL, RP_DYNAMIC_DEPTH_BOUNDS},
        {"stencil.test", NULL, RP_DYNAMIC_STENCIL_TEST},
        {"stencil.", "compare_mask", RP_DYNAMIC_STENCIL_COMPARE_MASK},
        {"stencil.", "write_mask", RP_DYNAMIC_STENCIL_WRITE_MASK},
        {"stencil.", "reference", RP_DYNAMIC_STENCIL_REFERENCE},
        {"stencil.", NULL, RP_DYNAMIC_STENCIL_OPS},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (FieldDifference_IsIn(difference, fields[i].path) &&
            (!fields[i].name || strcmp(difference->field->name, fields[i].name) == 0)) {
            return fields[i].parts;
        }
    }
    return 0;
}

// Says that the input comes with each side's pipeline.
static void Input_BlamePipelines(Input *input, Suspects *suspects) {
    const Player *players = suspects->duet->players;
    const Entry *entries[SIDE_COUNT];
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        entries[side] =
            Catalog_Find(&players[side].catalog, Player_Bound(&players[side])->pipeline.id);
        input->set_by[side] = entries[side]->created;
    }
    input->note = Entries_Locate(entries, &suspects->strings);
    for (Side side = SIDE_A; side < SIDE_COUNT && entries[SIDE_A]->partner != entries[SIDE_B];
         side++) {
        input->bound_by[side] =
            Suspects_Site(suspects, side, Player_Bound(&players[side])->pipeline_bound_by);
    }
}

// The bytes of the description that hold a field, or else the array that it is in.
static Box StateField_Box(const FieldDifference *difference, const RpPipelineDesc *desc) {
    const uintptr_t offset = (uintptr_t)difference->b - (uintptr_t)desc;
    if (offset < sizeof *desc) {
        return (Box){0, 1, offset, offset + difference->field->type->size};
    }
    if (FieldDifference_IsIn(difference, "vertex.")) {
        return (Box){0, 1, offsetof(RpPipelineDesc, vertex), offsetof(RpPipelineDesc, raster)};
    }
    return FieldDifference_IsIn(difference, "viewports")
               ? (Box){0, 1, offsetof(RpPipelineDesc, viewports),
                       offsetof(RpPipelineDesc, scissors)}
               : (Box){0, 1, offsetof(RpPipelineDesc, scissors), sizeof *desc};
}

typedef struct PipelineSearch {
    Suspects *suspects;
    const RpPipelineDesc *descs[SIDE_COUNT];
    const ListState *lists[SIDE_COUNT];
    RpShaderStage stage; // the one that is being compared, and its shaders
    const RpShaderDesc *shaders[SIDE_COUNT];
} PipelineSearch;

static void PipelineSearch_AddState(void *context, const FieldDifference *difference) {
    const PipelineSearch *search = context;
    Suspects *suspects = search->suspects;
    Suspect *suspect = Suspects_AddField(suspects, INPUT_STATE, "", difference);
    if (!suspect) {
        return;
    }
    const RpDynamicFlags parts = StateField_Parts(difference);
    if (!(parts & search->descs[SIDE_A]->dynamic & search->descs[SIDE_B]->dynamic)) {
        Input_BlamePipelines(&suspect->input, suspects);
    }
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const RpDynamicFlags dynamic = parts & search->descs[side]->dynamic;
        if (dynamic != 0) {
            suspect->input.set_by[side] = Suspects_Site(
                suspects, side, search->lists[side]->dynamic.set_by[__builtin_ctz(dynamic)]);
        }
    }
    // A stub's values reach the result through the shaders that it expands to.
    if (!FieldDifference_IsIn(difference, "stub.")) {
        Suspects_AddSwap(
            suspects, suspect,
            (Swap){SWAP_STATE, .box = StateField_Box(difference, search->descs[SIDE_B])});
    }
}

static void PipelineSearch_CompareIndexTypes(const PipelineSearch *search) {
    const RpCmdBindIndexBuffer *a = search->lists[SIDE_A]->index;
    const RpCmdBindIndexBuffer *b = search->lists[SIDE_B]->index;
    if (!a || !b || a->type == b->type) {
        return;
    }
    const FieldDifference difference = {"index type", &(Field){"type", &type_RpIndexType}, &a->type,
                                        &b->type};
    Suspect *suspect = Suspects_AddField(search->suspects, INPUT_STATE, "", &difference);
    for (Side side = SIDE_A; suspect && side < SIDE_COUNT; side++) {
        suspect->input.set_by[side] =
            Suspects_Site(search->suspects, side, search->lists[side]->index_bound_by);
    }
}

// Without a `difference`, it is the code that differs.
static void PipelineSearch_AddShader(const PipelineSearch *search,
                                     const FieldDifference *difference) {
    Suspects *suspects = search->suspects;
    ShortText owner;
    snprintf(owner.text, sizeof owner.text, "%s%s",
             Type_ValueName(&type_RpShaderStage, search->stage), difference ? " " : "");
    bool is_new = false;
    Suspect *suspect =
        difference
            ? Suspects_AddField(suspects, INPUT_SHADER, owner.text, difference)
            : Suspects_Claim(suspects,
                             Value_Hash(&type_RpShaderDesc,
                                        search->shaders[search->shaders[SIDE_B] ? SIDE_B : SIDE_A],
                                        NULL, 0),
                             &is_new);
    if (!suspect) {
        return;
    }
    if (is_new) {
        suspect->input = (Input){.kind = INPUT_SHADER,
                                 .name = Strings_Copy(&suspects->strings, owner.text),
                                 .shaders = {search->shaders[SIDE_A], search->shaders[SIDE_B]}};
    }
    Input_BlamePipelines(&suspect->input, suspects);
    if (search->shaders[SIDE_A] && search->shaders[SIDE_B]) {
        Suspects_AddSwap(suspects, suspect, (Swap){SWAP_SHADER, .box.byte = search->stage});
    }
}

static void PipelineSearch_VisitShader(void *context, const FieldDifference *difference) {
    if (strcmp(difference->path, "name") != 0) {
        PipelineSearch_AddShader(context,
                                 strcmp(difference->path, "code") == 0 ? NULL : difference);
    }
}

static void PipelineSearch_CompareStage(PipelineSearch *search) {
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        search->shaders[side] = NULL;
        for (uint32_t i = 0; i < search->descs[side]->shader_count; i++) {
            if (search->descs[side]->shaders[i].stage == search->stage) {
                search->shaders[side] = &search->descs[side]->shaders[i];
            }
        }
    }
    if (search->shaders[SIDE_A] && search->shaders[SIDE_B]) {
        Pairing_Compare(&search->suspects->duet->pairing, &type_RpShaderDesc,
                        (const void *[]){search->shaders[SIDE_A], search->shaders[SIDE_B]},
                        PipelineSearch_VisitShader, search);
    } else if (search->shaders[SIDE_A] || search->shaders[SIDE_B]) {
        PipelineSearch_AddShader(search, NULL);
    }
}

void Suspects_FindPipeline(Suspects *suspects) {
    const Player *players = suspects->duet->players;
    PipelineSearch search = {suspects};
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        Executor_Pipeline(players[side].executor, &search.descs[side]);
        search.lists[side] = &Executor_Context(players[side].executor)->list;
    }
    const RpCmdBeginRenderPass *pass = Executor_Context(players[SIDE_B].executor)->pass;
    if (pass) {
        RpPipelineDesc a = *search.descs[SIDE_A];
        States_DropUnused(&a, search.descs[SIDE_B], pass->color_count);
        Pairing_Compare(&suspects->duet->pairing, &type_RpPipelineDesc,
                        (const void *[]){&a, search.descs[SIDE_B]}, PipelineSearch_AddState,
                        &search);
    }
    if (pass && players[SIDE_B].step->command->opcode != RP_OP_DRAW) {
        PipelineSearch_CompareIndexTypes(&search);
    }
    for (search.stage = 0; search.stage <= RP_SHADER_COMPUTE; search.stage++) {
        PipelineSearch_CompareStage(&search);
    }
}
