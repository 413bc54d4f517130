// The graphics stages, run as the rasteriser runs them.
#include "tests/shader/harness.h"

#include "tests/support/paths.h"

typedef struct Stage {
    Runtime runtime;
    Arena arena;
    ShaderProgram *program;
    ShaderMachine *machine;
    const ShaderInterface *interface;
    Lanes *registers;
} Stage;

static void Stage_Open(Stage *stage, RpShaderStage kind, const char *source, Isa isa,
                       const ShaderHooks *hooks) {
    static const float push_constants[RP_MAX_CONSTANT_BYTES / 4] = {2, 3, 4, 5};
    *stage =
        (Stage){.runtime.isa = isa, .program = Translate(kind, Glsl_Compile(kind, source), isa)};
    stage->interface = ShaderProgram_Interface(stage->program);
    stage->machine = ShaderMachine_Create(&stage->runtime);
    const ShaderBindings bindings = {.push_constants = (const uint8_t *)push_constants};
    stage->registers = ShaderMachine_Bind(
        stage->machine, ShaderInstance_Create(&stage->arena, stage->program, &bindings), hooks);
}

static void Stage_Close(Stage *stage) {
    ShaderMachine_Destroy(stage->machine);
    ShaderProgram_Destroy(stage->program);
    Arena_Free(&stage->arena);
}

static Lanes *Input(const Stage *stage, uint32_t word) {
    cr_assert_geq(stage->interface->input_registers[word], 0, "word %u is no input", word);
    return &stage->registers[stage->interface->input_registers[word]];
}

static const Lanes *Output(const Stage *stage, uint32_t word) {
    cr_assert_geq(stage->interface->output_registers[word], 0, "word %u is no output", word);
    return &stage->registers[stage->interface->output_registers[word]];
}

static LaneMask Stage_Run(Stage *stage, LaneMask live, LaneMask helpers) {
    RpError error;
    cr_assert(ShaderMachine_Run(stage->machine, &live, helpers, &error), "%s", error.message);
    return live;
}

Test(stages, a_vertex_shader_lists_only_what_it_reads_and_writes) {
    Stage stage;
    Stage_Open(&stage, RP_SHADER_VERTEX, GLSL(
        layout(push_constant) uniform P { float unused; vec2 scale; };
        layout(location = 1) in vec4 place;
        layout(location = 2, component = 2, xfb_buffer = 1, xfb_offset = 8, xfb_stride = 32) out double wide;
        void main() { gl_Position.xy = place.yw * scale; gl_ClipDistance[2] = 1.0; wide = gl_VertexIndex; }), ISA_AUTO, NULL);
    const ShaderInterface *interface = stage.interface;
    cr_assert(interface->input_count == 3 && interface->output_count == 5 &&
              interface->clip_distance_count == 3);
    cr_assert(interface->push_constant_offset == 8 && interface->push_constant_size == 8);
    const ShaderVarying *high = &interface->outputs[4];
    cr_assert(high->word == 11 && high->is_64_bit && high->is_captured && high->xfb_buffer == 1);
    cr_assert(high->xfb_offset == 12 && high->xfb_stride == 32 &&
              !interface->outputs[0].is_captured);

    Input(&stage, 5)->f32[9] = 10;
    Input(&stage, 7)->f32[9] = 100;
    Input(&stage, WORD_VERTEX_INDEX)->u32[9] = 2;
    Stage_Run(&stage, 1 << 9, 0);
    cr_assert(Output(&stage, WORD_POSITION)->f32[9] == 40 &&
              Output(&stage, WORD_POSITION + 1)->f32[9] == 500);
    cr_assert(Output(&stage, WORD_CLIP_DISTANCE + 2)->f32[9] == 1 &&
              Output(&stage, 11)->u32[9] == 0x40000000);
    Stage_Close(&stage);
}

Test(stages, stream_output_offsets_count_from_each_struct_and_blocks_take_a_buffer_each) {
    ShaderProgram *program = Translate(
        RP_SHADER_VERTEX,
        Spirv_Assemble(
            "OpCapability Shader OpCapability TransformFeedback OpMemoryModel Logical GLSL450 "
            "OpEntryPoint Vertex %main \"main\" %structs %blocks OpExecutionMode %main Xfb "
            "OpMemberDecorate %Struct 1 Offset 4 OpMemberDecorate %Block 0 Offset 8 OpDecorate "
            "%Block Block "
            "OpDecorate %structs Location 0 OpDecorate %structs Offset 16 OpDecorate %structs "
            "XfbBuffer 0 "
            "OpDecorate %blocks Location 4 OpDecorate %blocks XfbBuffer 1 "
            "%void = OpTypeVoid %fn = OpTypeFunction %void %float = OpTypeFloat 32 "
            "%uint = OpTypeInt 32 0 %two = OpConstant %uint 2 "
            "%Struct = OpTypeStruct %float %float %Structs = OpTypeArray %Struct %two "
            "%Block = OpTypeStruct %float %Blocks = OpTypeArray %Block %two "
            "%ps = OpTypePointer Output %Structs %structs = OpVariable %ps Output "
            "%pb = OpTypePointer Output %Blocks %blocks = OpVariable %pb Output "
            "%s = OpConstantNull %Structs %b = OpConstantNull %Blocks "
            "%main = OpFunction %void None %fn %entry = OpLabel "
            "OpStore %structs %s OpStore %blocks %b OpReturn OpFunctionEnd"),
        ISA_AUTO);
    static const uint32_t places[][2] = {{0, 16}, {0, 20}, {0, 24}, {0, 28}, {1, 8}, {2, 8}};
    const ShaderInterface *interface = ShaderProgram_Interface(program);
    cr_assert_eq(interface->output_count, COUNT_OF(places));
    for (uint32_t i = 0; i < COUNT_OF(places); i++) {
        const ShaderVarying *output = &interface->outputs[i];
        cr_assert(output->is_captured && output->xfb_buffer == places[output->word / 4][0] &&
                      output->xfb_offset == places[output->word / 4][1],
                  "location %u", output->word / 4);
    }
    ShaderProgram_Destroy(program);
}

Test(stages, discarded_lanes_still_give_derivatives) {
    EACH_ISA(isa) {
        Stage stage;
        Stage_Open(&stage, RP_SHADER_FRAGMENT, "#extension GL_EXT_demote_to_helper_invocation : require\n" GLSL(
            layout(location = 0) in float x;
            layout(location = 0) out vec4 color;
            void main() {
                if (x == 1.0) { demote; }
                while (x == 25.0) { if (x > 0.0) { discard; } }
                color = vec4(dFdxFine(x), dFdyFine(x), fwidthCoarse(x), dFdxFine(float(helperInvocationEXT())));
            }), isa, NULL);
        cr_assert(stage.interface->discards && stage.interface->needs_quads);
        for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
            Input(&stage, 0)->f32[lane] = (float)(lane * lane);
        }
        cr_assert_eq(Stage_Run(&stage, 0xFB, 0x04), 0xD9);
        static const float expected[4][4] = {
            {1, 1, 5, 5}, {4, 8, 4, 8}, {5, 5, 5, 5}, {1, 1, -1, -1}};
        for (uint32_t word = 0; word < 4; word++) {
            cr_assert_arr_eq(Output(&stage, word)->f32, expected[word], sizeof expected[word]);
        }
        Stage_Close(&stage);
    }
}

// No lane that takes the outer branch takes the inner, but its neighbour would.
Test(stages, a_derivative_in_divergent_code_never_sees_an_earlier_batch) {
    Stage stage;
    Stage_Open(&stage, RP_SHADER_FRAGMENT, GLSL(
        layout(location = 0) in float x;
        layout(location = 0) out float color;
        void main() {
            if (x < 2.0) {
                float y = x;
                if (x > 3.0) { y = exp2(x); }
                color = dFdx(y);
            }
        }), ISA_AUTO, NULL);
    memcpy(Input(&stage, 0), (float[]){1, 4, 1, 4}, 16);
    Stage_Run(&stage, 0xF, 0);
    cr_assert_eq(Output(&stage, 0)->f32[0], 15);
    Stage_Close(&stage);
}

static void Interpolate(void *context, uint32_t input, ShaderInterpolateAt at, const Lanes *x,
                        const Lanes *y, Lanes *result) {
    const Stage *stage = context;
    const float place = at == SHADER_AT_OFFSET   ? x->f32[0] + y->f32[0]
                        : at == SHADER_AT_SAMPLE ? (float)x->u32[0]
                                                 : 0;
    result->f32[0] = (float)stage->interface->inputs[input].word * 100 + place;
}

Test(stages, interpolation_asks_the_rasteriser) {
    Stage stage;
    Stage_Open(&stage, RP_SHADER_FRAGMENT, GLSL(
        layout(location = 1) in vec2 values[2];
        layout(location = 0) out vec3 color;
        void main() {
            color = vec3(interpolateAtCentroid(values[int(gl_FrontFacing)]).y, interpolateAtSample(values[0], 3).x,
                         interpolateAtOffset(values[1], vec2(0.25, 0.5)).x);
        }), ISA_AUTO, &(ShaderHooks){&stage, Interpolate});
    Input(&stage, WORD_FRONT_FACING)->u32[0] = 1;
    Stage_Run(&stage, 1, 0);
    cr_assert(Output(&stage, 0)->f32[0] == 900 && Output(&stage, 1)->f32[0] == 403 &&
              Output(&stage, 2)->f32[0] == 800.75F);
    Stage_Close(&stage);
}

typedef struct Emissions {
    Stage stage;
    const char *log;
} Emissions;

static void EmitVertex(void *context, uint32_t stream, LaneMask lanes) {
    Emissions *emissions = context;
    const uint32_t value = Output(&emissions->stage, 0)->u32[__builtin_ctzll(lanes)];
    emissions->log = Test_Format("%s%u:%x=%u ", emissions->log, stream, (uint32_t)lanes, value);
}

static void EndPrimitive(void *context, uint32_t stream, LaneMask lanes) {
    Emissions *emissions = context;
    emissions->log = Test_Format("%s%u:%x end", emissions->log, stream, (uint32_t)lanes);
}

Test(stages, a_geometry_shader_emits_for_the_lanes_that_get_there) {
    uint32_t patch[3][SHADER_RECORD_WORDS] = {[1][4] = 11, [2][4] = 22};
    Emissions emissions = {.log = ""};
    Stage *stage = &emissions.stage;
    Stage_Open(stage, RP_SHADER_GEOMETRY, GLSL(
        layout(lines, invocations = 2) in;
        layout(points, max_vertices = 2) out;
        layout(location = 1) in uint given[];
        layout(location = 0, stream = 1) out uint value;
        void main() {
            for (int i = 0; i <= gl_InvocationID; i++) { value = given[i]; EmitStreamVertex(1); }
            EndStreamPrimitive(1);
        }), ISA_AUTO, &(ShaderHooks){&emissions, NULL, EmitVertex, EndPrimitive, patch[0], sizeof patch / 4});
    const ShaderModes *modes = &stage->interface->modes;
    cr_assert(modes->invocations == 2 && modes->output_vertices == 2 &&
              modes->input_primitive == SHADER_PRIMITIVE_LINES);
    *Input(stage, WORD_INVOCATION_ID) = (Lanes){.u32 = {0, 1}};
    *Input(stage, WORD_INPUT_PATCH) = (Lanes){0};
    Stage_Run(stage, 3, 0);
    cr_assert_str_eq(emissions.log, "1:3=11 1:2=22 1:3 end");
    Stage_Close(stage);
}

Test(stages, control_invocations_share_their_patch) {
    uint32_t given[3][SHADER_RECORD_WORDS] = {[1][0] = 5, [2][0] = 7};
    uint32_t made[6][SHADER_RECORD_WORDS] = {0};
    Stage stage;
    Stage_Open(&stage, RP_SHADER_TESS_CONTROL, GLSL(
        layout(vertices = 2) out;
        layout(location = 0) in uint given[];
        layout(location = 0) out uint own[];
        layout(location = 1) patch out uint others[2];
        void main() {
            own[gl_InvocationID] = given[gl_InvocationID] * 2;
            barrier();
            others[gl_InvocationID] = own[1 - gl_InvocationID];
            gl_TessLevelInner[1] = 3.0;
        }), ISA_AUTO, &(ShaderHooks){.input_patches = given[0], sizeof given / 4, made[0], sizeof made / 4});
    *Input(&stage, WORD_INVOCATION_ID) = (Lanes){.u32 = {0, 1}};
    *Input(&stage, WORD_INPUT_PATCH) = (Lanes){0};
    *Input(&stage, WORD_OUTPUT_PATCH) =
        (Lanes){.u32 = {3 * SHADER_RECORD_WORDS, 3 * SHADER_RECORD_WORDS}};
    Stage_Run(&stage, 3, 0);
    cr_assert(made[4][0] == 10 && made[5][0] == 14 && made[3][4] == 14 && made[3][8] == 10);
    cr_assert_eq(made[3][WORD_TESS_LEVEL_INNER + 1], Bits(3));
    Stage_Close(&stage);
}
