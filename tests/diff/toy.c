// Writes the toy's commands.
#include "tests/diff/toy.h"

#include "format/container/builder.h"
#include "format/files/output.h"
#include "format/schema/codec.h"
#include "format/schema/walk.h"
#include "replay/replayer/replayer.h"
#include "tests/support/glsl.h"

enum {
    QUEUE = 1,
    HEAP,
    SURFACE,
    TARGET,
    DEPTH,
    INSET,
    SIDE_TARGET,
    PATTERN,
    CORNERS,
    LOOK,
    STAGING,
    SAMPLER,
    PATTERN_VIEW,
    INSET_VIEW,
    PIPELINE,
    WALL_PIPELINE,
    FLAT_PIPELINE,
    FIRST_LIST,
};

typedef struct QuadConstants {
    float rect[4]; // left, top, width and height, from 0 to 1
    float color[4];
    float depth;
    uint32_t quad;
} QuadConstants;

static const QuadConstants quads[QUAD_COUNT] = {
    [QUAD_NONE] = {{0.75F, 0, 0.25F, 0.125F}, {1, 1, 1, 1}, 0.1F},
    [QUAD_HIDDEN] = {{0, 0, 1, 0.5F}, {0.5F, 0, 0.5F, 1}, 0.9F},
    [QUAD_WALL] = {{0, 0, 1, 1}, {0.2F, 0.2F, 0.2F, 0.5F}, 0.8F},
    [QUAD_LEFT] = {{0, 0.25F, 0.5F, 0.25F}, {0.5F, 1, 0, 1}, 0.5F},
    [QUAD_RIGHT] = {{0.25F, 0.25F, 0.5F, 0.25F}, {0, 0.5F, 1, 1}, 0.5F},
    [QUAD_INSET] = {{0.5F, 0.5F, 0.5F, 0.5F}, {1, 1, 1, 1}, 0.4F},
    [QUAD_IN_INSET] = {{0, 0, 0.25F, 1}, {0.5F, 0.5F, 0, 1}, 0.5F},
};

typedef struct Script {
    const Toy *toy;
    Builder *builder;
    Arena arena;
    Bytes list;
    uint32_t next_list;
    uint32_t frame;
} Script;

static void Handle_Rearrange(void *context, const Field *field, RpObject *handle) {
    (void)context;
    (void)field;
    handle->id =
        handle->id < FIRST_LIST ? 2 * FIRST_LIST - handle->id : handle->id + 2 * FIRST_LIST;
}

static const RpCommand *Script_Adapt(Script *script, const RpCommand *command) {
    RpCommand *clone = Command_Clone(command, &script->arena);
    if (script->toy->rearranged) {
        Command_VisitHandles(clone, Handle_Rearrange, NULL);
    }
    return clone;
}

static void Script_Host(Script *script, const RpCommand *command) {
    RpError error;
    cr_assert(Builder_Append(script->builder, Script_Adapt(script, command), &error), "%s",
              error.message);
}

static void Script_Record(Script *script, const RpCommand *command) {
    cr_assert(Command_Encode(Script_Adapt(script, command), &script->list, NULL, NULL));
}

static void Script_Submit(Script *script) {
    const RpCommandList list = {script->next_list++};
    Script_Host(script,
                RP_CMD(CreateCommandList, .id = list, .commands = Bytes_View(&script->list)));
    Script_Host(script, RP_CMD(Submit, .queue = {QUEUE}, .lists = &list, .list_count = 1));
    Script_Host(script, RP_CMD(Destroy, .object = {list.id}));
    script->list.size = 0;
}

static void Script_CreatePipelines(Script *script) {
    const Toy *toy = script->toy;
    const char *constants = GLSL(layout(push_constant) uniform Quad { vec4 rect; vec4 color; float depth; } quad;);
    const char *vertex = GLSL(
        layout(location = 0) in vec2 corner;
        layout(location = 0) out vec2 uv;
        void main() {
            uv = corner * vec2(0.4, 1.0) + vec2(0.0625, 0.0) * (1.0 - corner.x);
            gl_Position = vec4((quad.rect.xy + corner * quad.rect.zw) * 2.0 - 1.0, quad.depth, 1.0);
        });
    const char *fragment = GLSL(
        layout(binding = 0) uniform Look {
        float spare;
        float gain; } look;
        layout(binding = 1) uniform sampler2D image;
        layout(location = 0) in vec2 uv;
        layout(location = 0) out vec4 color;
        void main() {
        vec4 lit = quad.color * texture(image, uv) * look.gain;
        );
        const RpShaderDesc shaders[] = {
            {.stage = RP_SHADER_VERTEX,
             .code = Glsl_Compile(RP_SHADER_VERTEX, Test_Format("%s%s", constants, vertex))},
            {.stage = RP_SHADER_FRAGMENT,
             .code = Glsl_Compile(RP_SHADER_FRAGMENT,
                                  Test_Format("%s%s color = %s; }", constants, fragment,
                                              toy->inverts ? "1.0 - lit" : "lit"))},
        };
        RpPipelineDesc desc = {
            "flat",
            shaders,
            COUNT_OF(shaders),
            .vertex = {&(RpVertexBinding){.stride = 8}, 1,
                       &(RpVertexAttribute){.format = RP_FORMAT_RG32_FLOAT}, 1},
        };
        Script_Host(script, RP_CMD(CreatePipeline, .id = {FLAT_PIPELINE}, .desc = desc));
        desc.name = toy->name ? toy->name : "solid";
        desc.depth = (RpDepthState){.test = true, .write = true, .compare = RP_COMPARE_LESS_EQUAL};
        Script_Host(script, RP_CMD(CreatePipeline, .id = {PIPELINE}, .desc = desc));
        desc.name = "wall";
        desc.depth.write = !toy->wall_keeps_depth;
        Script_Host(script, RP_CMD(CreatePipeline, .id = {WALL_PIPELINE}, .desc = desc));
}

static void Script_CreateResources(Script *script) {
        const Toy *toy = script->toy;
        const uint32_t width = OR_DEFAULT(toy->width, TOY_SIDE);
        const uint64_t base = toy->rearranged ? 1024 : 0;
        const RpFilter filter = toy->nearest ? RP_FILTER_NEAREST : RP_FILTER_LINEAR;
#define TEXTURE(handle, ...)                                                                       \
    RP_CMD(CreateTexture, .id = {handle}, .desc = {__VA_ARGS__, .state = RP_STATE_GENERAL})
        const RpCommand *const creations[] = {
            RP_CMD(CreateSurface, .id = {SURFACE}),
            TEXTURE(TARGET, "target", .format = RP_FORMAT_RGBA8_UNORM, width, TOY_SIDE),
            TEXTURE(DEPTH, "depth", .format = RP_FORMAT_D32_FLOAT, width, TOY_SIDE),
            TEXTURE(INSET, "inset", .format = RP_FORMAT_RGBA8_UNORM, 16, 16),
            TEXTURE(SIDE_TARGET, .format = RP_FORMAT_RGBA8_UNORM, 4, 4),
            TEXTURE(PATTERN, "pattern", .format = RP_FORMAT_RGBA8_UNORM, PATTERN_SIDE,
                    PATTERN_SIDE),
            RP_CMD(CreateBuffer, .id = {CORNERS}, .desc = {"corners", 256}, .heap = {HEAP},
                   .heap_offset = base),
            RP_CMD(CreateBuffer, .id = {LOOK}, .desc = {"look", 256}, .heap = {HEAP},
                   .heap_offset = 256),
            RP_CMD(CreateSampler, .id = {SAMPLER}, .desc = {.mag_filter = filter}),
        };
#undef TEXTURE
        Script_Host(script, RP_CMD(CreateQueue, .id = {QUEUE}));
        Script_Host(script, RP_CMD(CreateHeap, .id = {HEAP}, .size = 512 + base));
        for (size_t i = 0; i < COUNT_OF(creations); i++) {
            Script_Host(script, creations[toy->rearranged ? COUNT_OF(creations) - 1 - i : i]);
        }
        for (uint32_t view = PATTERN_VIEW; view <= INSET_VIEW; view++) {
            const RpDescriptor descriptors[] = {
                {0, .type = RP_DESCRIPTOR_CONSTANT_BUFFER, .range = {{LOOK}}},
                {1, .type = RP_DESCRIPTOR_TEXTURE, .sampler = {SAMPLER},
                 .view = {{view == INSET_VIEW ? INSET : PATTERN}}},
            };
            Script_Host(script, RP_CMD(CreateShaderView, .id = {view}, .descriptors = descriptors,
                                       .descriptor_count = 2));
        }
}

static void Script_Upload(Script *script) {
        const Toy *toy = script->toy;
        const float corners[] = {0, 0, 1, 0, 0, 1, 0, 1, 1, 0, 1 + toy->corner, 1};
        const float look[] = {toy->spare, 1 + toy->gain};
        uint32_t texels[PATTERN_SIDE * PATTERN_SIDE];
        for (uint32_t i = 0; i < COUNT_OF(texels); i++) {
            texels[i] = i + 1 == toy->bad_texel ? 0xFF000000 : i % 2 ? 0xFFC8C8C8 : 0xFFFFFFFF;
        }
        Script_Host(script,
                    RP_CMD(WriteBuffer, .buffer = {CORNERS}, .data = {corners, sizeof corners}));
        Script_Host(script, RP_CMD(WriteBuffer, .buffer = {LOOK}, .data = {look, sizeof look}));
        if (toy->staged) {
            Script_Host(script,
                        RP_CMD(CreateBuffer, .id = {STAGING}, .desc = {"staging", sizeof texels}));
            Script_Host(script,
                        RP_CMD(WriteBuffer, .buffer = {STAGING}, .data = {texels, sizeof texels}));
            Script_Record(script, RP_CMD(CopyBufferToTexture, .src = {STAGING}, .dst = {PATTERN},
                                         .regions = &(RpBufferTextureCopy){0}, .region_count = 1));
            Script_Submit(script);
            Script_Host(script, RP_CMD(Destroy, .object = {STAGING}));
        } else {
            Script_Host(script, RP_CMD(WriteTexture, .texture = {PATTERN},
                                       .data = {texels, sizeof texels}));
        }
}

static void Script_Draw(Script *script, Quad quad, uint32_t pipeline) {
        const Toy *toy = script->frame >= script->toy->from_frame ? script->toy : &(Toy){0};
        QuadConstants constants = quads[quad];
        constants.quad = quad;
        constants.color[0] += toy->red[quad];
        constants.color[1] += quad == QUAD_LEFT ? -0.1F * (float)(script->frame % 8) : 0;
        constants.color[3] += quad == QUAD_WALL ? toy->alpha : 0;
        if (quad == QUAD_NONE || quad != toy->dropped) {
            Script_Record(script, RP_CMD(BindPipeline, .pipeline = {pipeline}));
            Script_Record(script, RP_CMD(BindDescriptors,
                                         .view = {quad == QUAD_INSET ? INSET_VIEW : PATTERN_VIEW}));
            Script_Record(script, RP_CMD(PushConstants, .data = {&constants, sizeof constants}));
            Script_Record(
                script,
                RP_CMD(Draw, .vertex_count = quad != QUAD_NONE && quad == toy->shortened ? 3 : 6,
                       .instance_count = 1));
        }
}

static void Script_BeginPass(Script *script, const char *name, uint32_t texture, float red) {
        const RpAttachment color = {{{texture}}, RP_LOAD_CLEAR, .clear = {{red, 0, 0.5F, 1}}};
        const RpAttachment depth = {
            {{texture == TARGET ? DEPTH : 0}}, RP_LOAD_CLEAR, .clear = {{1}}};
        Script_Record(script, RP_CMD(BeginRenderPass, .name = name, .colors = &color,
                                     .color_count = 1, .depth = depth));
        Script_Record(script, RP_CMD(BindVertexBuffers, .buffers = &(RpVertexBuffer){{{CORNERS}}},
                                     .buffer_count = 1));
}

static void Script_SidePass(Script *script) {
        Script_BeginPass(script, "side pass", SIDE_TARGET, 1);
        Script_Draw(script, QUAD_NONE, FLAT_PIPELINE);
        Script_Draw(script, QUAD_NONE, FLAT_PIPELINE);
        Script_Record(script, RP_CMD(EndRenderPass));
}

static void Script_MainPass(Script *script) {
        const Toy *toy = script->toy;
        Script_BeginPass(script, toy->name ? toy->name : "main pass", TARGET, 0);
        Script_Draw(script, QUAD_HIDDEN, PIPELINE);
        Script_Draw(script, QUAD_WALL, WALL_PIPELINE);
        Script_Draw(script, toy->swaps_quads ? QUAD_RIGHT : QUAD_LEFT, PIPELINE);
        if (toy->extra_quad) {
            Script_Draw(script, QUAD_NONE, PIPELINE);
        }
        Script_Draw(script, toy->swaps_quads ? QUAD_LEFT : QUAD_RIGHT, PIPELINE);
        Script_Draw(script, QUAD_INSET, PIPELINE);
        // It lies behind the wall, and shows only where that has left the depth alone.
        const QuadConstants behind = {{0, 0.75F, 0.25F, 0.25F}, {1, 0, 0, 1}, 0.85F, QUAD_COUNT};
        Script_Record(script, RP_CMD(BindDescriptors, .view = {PATTERN_VIEW}));
        Script_Record(script, RP_CMD(PushConstants, .data = {&behind, sizeof behind}));
        Script_Record(script, RP_CMD(Draw, .vertex_count = 6, .instance_count = 1));
        Script_Record(script, RP_CMD(EndRenderPass));
}

static void Script_Present(Script *script) {
        Script_Submit(script);
        if (!script->toy->no_outputs) {
            Script_Host(script, RP_CMD(Present, .queue = {QUEUE}, .surface = {SURFACE},
                                       .texture = {TARGET}));
        }
}

static void Script_Frame(Script *script) {
        const Toy *toy = script->toy;
        if (toy->blank_frame == script->frame) {
            Script_Record(script, RP_CMD(ClearColor, .texture = {TARGET}));
            Script_Present(script);
        }
        if (toy->labelled) {
            Script_Record(script, RP_CMD(BeginLabel, .name = "scene"));
        }
        if (toy->swaps_passes) {
            Script_SidePass(script);
        }
        Script_BeginPass(script, "inset pass", INSET, toy->clear);
        Script_Draw(script, QUAD_IN_INSET, FLAT_PIPELINE);
        Script_Record(script, RP_CMD(EndRenderPass));
        if (toy->side_pass) {
            Script_SidePass(script);
        }
        if (toy->splits_submission) {
            Script_Submit(script);
        }
        Script_MainPass(script);
        if (toy->labelled) {
            Script_Record(script, RP_CMD(EndLabel));
        }
        Script_Present(script);
}

const char *Toy_Save(const char *name, Toy toy) {
        RpError error;
        const char *path = Path_InScratch(name);
        Output_AllowReplacing(path);
        Script script = {&toy, Builder_Open(path, NULL, &error), .next_list = FIRST_LIST};
        cr_assert_not_null(script.builder, "%s", error.message);
        Script_CreateResources(&script);
        Script_CreatePipelines(&script);
        Script_Upload(&script);
        for (script.frame = 1; script.frame <= OR_DEFAULT(toy.frames, TOY_FRAMES); script.frame++) {
            Script_Frame(&script);
            Arena_Reset(&script.arena);
        }
        if (toy.pattern_is_read_only) {
            Script_Host(&script, RP_CMD(Transition, .texture = {PATTERN},
                                        .after = RP_STATE_SHADER_RESOURCE));
        }
        if (toy.last) {
            Script_Host(&script, toy.last);
        }
        cr_assert(Builder_Finish(script.builder, &error), "%s", error.message);
        Arena_Free(&script.arena);
        Bytes_Free(&script.list);
        return path;
}

// The reports last until the test's process ends.
Compared Files_Compare(const char *a, const char *b, DiffOptions options) {
        static ARRAY(DiffReport) reports;
        Compared compared;
        RpError error;
        options.threads = 1;
        cr_assert(Diff_Run(a, b, &options, &compared.report, &error), "%s", error.message);
        cr_assert(ARRAY_PUSH(&reports, compared.report));
        Bytes text = {0};
        DiffReport_AppendText(&compared.report, NULL, &text);
        compared.text = Test_Format("%s", Bytes_String(&text));
        compared.headline = Test_Format("%.*s", (int)strcspn(compared.text, "\n"), compared.text);
        Bytes_Free(&text);
        return compared;
}

Compared Toys_Compare(Toy a, Toy b, DiffOptions options) {
        return Files_Compare(Toy_Save("a.reprise", a), Toy_Save("b.reprise", b), options);
}

uint64_t Toy_FindDraw(const char *path, uint64_t frame, Quad quad) {
        RpError error;
        Replayer *replayer =
            Replayer_Open(Path_InScratch(path), &(ReplayerOptions){.steps_only = true}, &error);
        uint64_t found = 0;
        for (const Step *step; !found && Replayer_Next(replayer, &step, &error) && step;) {
            if (step->frame == frame && step->command->opcode == RP_OP_PUSH_CONSTANTS) {
                QuadConstants constants;
                memcpy(&constants, COMMAND_AS(PushConstants, step->command)->data.data,
                       sizeof constants);
                found = constants.quad == quad ? step->number + 1 : 0;
            }
        }
        Replayer_Close(replayer);
        cr_assert_neq(found, 0);
        return found;
}
