#include "tests/inspect/captures.h"

static Builder *builder;
static const char *capture_name;

void Capture_Open(const char *name) {
    static const char *const hidden[] = {"VK_EXT_mesh_shader", "sparseBinding"};
    const Manifest manifest = {CAPTURE_API_VULKAN, "stage", .device = "paper",
                               .hidden = {hidden, 2}};
    RpError error;
    capture_name = name;
    builder = Builder_Open(Path_InScratch(name), &manifest, &error);
    cr_assert_not_null(builder, "%s", error.message);
}

void Capture_Put(const RpCommand *command) {
    RpError error;
    cr_assert(Builder_Append(builder, command, &error), "%s", error.message);
}

void Capture_Close(void) {
    RpError error;
    cr_assert(Builder_Finish(builder, &error), "%s", error.message);
}

void Capture_PutCompute(uint32_t id, const char *source) {
    const RpShaderDesc shader = {NULL, RP_SHADER_COMPUTE, Glsl_Compile(RP_SHADER_COMPUTE, source)};
    PUT(CreatePipeline, {id}, {.shaders = &shader, 1});
}

static void Stage_PutPipeline(void) {
    const char *vertex = GLSL(
        layout(location = 0) in vec3 place;
        layout(location = 1) flat out int corner;
        void main() {
            corner = -gl_VertexIndex;
            gl_Position = vec4(2 * place, 2);
        });
    const char *fragment = GLSL(
        struct Light { float intensity; ivec2 cell; };
        layout(binding = 0) uniform Scene { mat2 turn; Light light; } scene;
        layout(binding = 1) uniform sampler2D albedo;
        layout(push_constant) uniform Object { vec4 tint; } object;
        layout(location = 0) out vec4 color;
        void main() {
            color = object.tint * vec4(vec3(scene.light.intensity), 1) * textureLod(albedo, vec2(0), 0);
        });
    const RpShaderDesc shaders[] = {
        {NULL, RP_SHADER_VERTEX, Glsl_Compile(RP_SHADER_VERTEX, vertex)},
        {NULL, RP_SHADER_FRAGMENT, Glsl_Compile(RP_SHADER_FRAGMENT, fragment)}};
    PUT(CreatePipeline, {LIT},
        {"lit", shaders, 2,
         .vertex = {RP_ARRAY(RpVertexBinding, {0, 12}),
                    RP_ARRAY(RpVertexAttribute, {0, 0, RP_FORMAT_RGB32_FLOAT})},
         .raster = {.cull = RP_CULL_BACK, .front_face = RP_FRONT_CLOCKWISE},
         .depth = {true, true, RP_COMPARE_LESS}});
}

static void Stage_PutLists(void) {
    const float red[] = {1, 0, 0, 1};
    const float green[] = {0, 1, 0, 1};
    Capture_Put(CREATE_LIST(
        SCENE_LIST, RP_CMD(BeginLabel, "scene"),
        RP_CMD(BeginRenderPass, "main pass",
               RP_ARRAY(RpAttachment, {{{COLOR}}, RP_LOAD_CLEAR, .clear = {{0, 0, 1, 1}}}),
               .depth = {{{DEPTH}}, RP_LOAD_CLEAR, .clear = {{1}}}),
        RP_CMD(BindPipeline, {LIT}), RP_CMD(BindDescriptors, .view = {VIEW}),
        RP_CMD(BindVertexBuffers, 0, RP_ARRAY(RpVertexBuffer, {{{VERTICES}}})),
        RP_CMD(PushConstants, 0, RP_BYTES(red)), RP_CMD(Draw, 3, 1, 0),
        RP_CMD(PushConstants, 0, RP_BYTES(green)), RP_CMD(Draw, 3, 1, 3), RP_CMD(Draw, 3, 1, 6),
        RP_CMD(EndRenderPass), RP_CMD(EndLabel)));
    Capture_Put(CREATE_LIST(SHADOW_LIST,
                            RP_CMD(BeginRenderPass, "shadow pass",
                                   .depth = {{{SHADOW_MAP}}, RP_LOAD_CLEAR, .clear = {{0.5F}}}),
                            RP_CMD(EndRenderPass)));
}

static void Stage_PutTexture(uint32_t id, const char *name, RpFormat format, uint32_t side,
                             uint32_t mips) {
    PUT(CreateTexture, {id},
        {name, RP_TEXTURE_2D, format, side, side, 1, mips, .state = RP_STATE_GENERAL});
}

void Stage_PutObjects(void) {
    const float vertices[][3] = {{-1, -1, 0.25F}, {0.5F, -1, 0.25F}, {-1, 0.5F, 0.25F},
                                 {-1, -1, 0.5F},  {3, -1, 0.5F},     {-1, 3, 0.5F},
                                 {-1, -1, 0.1F},  {-1, 3, 0.1F},     {3, -1, 0.1F}};
    const uint32_t white[] = {~0U, ~0U, ~0U, ~0U};
    const uint32_t grey = 0xFF333333;
    PUT(CreateQueue, {QUEUE}, "main");
    PUT(CreateSurface, {SURFACE});
    Stage_PutTexture(COLOR, "color", RP_FORMAT_BGRA8_UNORM, 16, 1);
    Stage_PutTexture(DEPTH, "depth", RP_FORMAT_D32_FLOAT, 16, 1);
    PUT(CreateBuffer, {VERTICES}, {"vertices", sizeof vertices, RP_USAGE_VERTEX});
    PUT(CreateBuffer, {UNIFORMS}, {"uniforms", 48});
    Stage_PutTexture(ALBEDO, "albedo", RP_FORMAT_RGBA8_UNORM, 2, 2);
    PUT(CreateSampler, {SAMPLER});
    PUT(CreateShaderView, {VIEW}, NULL,
        RP_ARRAY(RpDescriptor, {0, 0, RP_DESCRIPTOR_CONSTANT_BUFFER, {{UNIFORMS}}},
                 {1, 0, RP_DESCRIPTOR_TEXTURE, .sampler = {SAMPLER}, .view = {{ALBEDO}}}));
    Stage_PutPipeline();
    Stage_PutTexture(SHADOW_MAP, "shadow map", RP_FORMAT_D32_FLOAT, 8, 1);
    Stage_PutLists();
    PUT(CreateBuffer, {FIRST_TWIN}, {"twin", 4});
    PUT(CreateBuffer, {SECOND_TWIN}, {"twin", 8});
    PUT(WriteBuffer, {VERTICES}, 0, RP_BYTES(vertices));
    PUT(WriteTexture, {ALBEDO}, {0}, RP_BYTES(white));
    PUT(WriteTexture, {ALBEDO}, {.mip = 1}, RP_BYTES(grey));
    PUT(Destroy, {FIRST_TWIN});
}

void Stage_PutFrame(uint32_t frame) {
    const struct {
        float turn[2][4];
        float intensity;
        float padding;
        int32_t cell[2];
    } uniforms = {{{1, 2}, {3, 4}}, (float)frame / 8, 0, {-5, 6}};
    PUT(WriteBuffer, {UNIFORMS}, 0, RP_BYTES(uniforms));
    if (frame % 3 == 0) {
        Capture_Put(SUBMIT_LIST(QUEUE, SHADOW_LIST));
    }
    Capture_Put(SUBMIT_LIST(QUEUE, SCENE_LIST));
    PUT(Present, {QUEUE}, {SURFACE}, {COLOR});
}

void Stage_Write(void) {
    Capture_Open("stage.reprise");
    Stage_PutObjects();
    for (uint32_t frame = 1; frame <= STAGE_FRAMES; frame++) {
        Stage_PutFrame(frame);
    }
    Capture_Close();
}

const char *Inspect(const char *arguments) {
    return Shell_Expect(0, "reprise inspect %s %s", capture_name, arguments).out;
}

const char *Inspect_Query(const char *arguments, const char *filter) {
    return Shell_Expect(0, "reprise inspect %s %s --json >answer && jq -cj '%s' answer",
                        capture_name, arguments, filter)
        .out;
}

const char *Inspect_Refusal(const char *arguments) {
    return Shell_Expect(2, "reprise inspect %s %s", capture_name, arguments).err;
}
