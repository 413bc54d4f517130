// Renders scenes through the rasteriser's own interface.
#include "tests/raster/scene.h"

#include "format/base/array.h"
#include "replay/shader/shader.h"

#include <string.h>

enum { KEPT_BYTE = 0x20, MAX_BINDINGS = 4 };

static const char *const standard_shaders[RASTER_STAGE_COUNT] = {
    [RP_SHADER_VERTEX] = VERTEX_SHADER(void main() {
        gl_Position = Clip(position);
        shade = color;
    }),
    [RP_SHADER_FRAGMENT] =
        FRAGMENT_SHADER(layout(location = 0) in vec4 shade; void main() { result = shade; }),
};

static const RpVertexBinding standard_binding = {.stride = sizeof(Vertex)};
static const RpVertexAttribute standard_attributes[] = {
    {0, 0, RP_FORMAT_RGBA32_FLOAT, offsetof(Vertex, x)},
    {1, 0, RP_FORMAT_RGBA32_FLOAT, offsetof(Vertex, color)},
};

// Holds all pictures until the test's process ends.
static Arena picture_arena;

typedef struct Program {
    const char *source;
    ShaderProgram *program;
    BoundArray slots[MAX_BINDINGS];
} Program;

// One rendering.
typedef struct Rendering {
    const Scene *scene;
    Picture *picture;
    Runtime runtime;
    Arena arena;
    bool is_probed;
    TextureView views[SCENE_COLORS + 3];
    Sampler sampler;
    BoundResource storage;
    BoundResource attachment;
    RasterStream streams[RP_MAX_STREAMS];
    float constants[RP_MAX_CONSTANT_BYTES / 4];
    ARRAY(Program *) programs;
} Rendering;

static void Rendering_InitTexture(const Rendering *rendering, Texture *texture, RpFormat format,
                                  uint32_t samples) {
    const Scene *scene = rendering->scene;
    const RpTextureDesc desc = {.format = format,
                                .width = scene->width,
                                .height = scene->height,
                                .layers = scene->layers,
                                .samples = samples};
    RpError error;
    cr_assert(Texture_Init(texture, &desc, 0, &error), "%s", error.message);
    texture->data = Arena_Alloc(&picture_arena, texture->size + TEXTURE_SLACK_BYTES);
    memset(texture->data, scene->keeps ? KEPT_BYTE : 0, texture->size);
}

static RasterAttachment Attachment_Make(const Scene *scene, TextureView *view,
                                        const Texture *texture, RpAspectFlags aspect,
                                        RpColor clear) {
    if (!texture->data || !Texture_Plane(texture, aspect)) {
        return (RasterAttachment){0};
    }
    cr_assert(TextureView_Init(view, texture, &(RpTextureView){.range.aspects = aspect}, NULL));
    return (RasterAttachment){view, scene->keeps ? RP_LOAD_KEEP : RP_LOAD_CLEAR, clear};
}

static RasterPass Rendering_Pass(Rendering *rendering) {
    const Scene *scene = rendering->scene;
    Picture *picture = rendering->picture;
    TextureView *views = rendering->views;
    RasterPass pass = {.area = scene->area, .layers = scene->layers, .view_mask = scene->view_mask};
    for (size_t i = 0; i < SCENE_COLORS && (scene->formats[i] || (i == 0 && !scene->has_no_color));
         i++) {
        Rendering_InitTexture(rendering, &picture->colors[i],
                              OR_DEFAULT(scene->formats[i], RP_FORMAT_RGBA32_FLOAT),
                              scene->samples);
        pass.colors[i] =
            Attachment_Make(scene, &views[i], &picture->colors[i], RP_ASPECT_COLOR, scene->clear);
    }
    views += SCENE_COLORS;
    if (scene->depth_format) {
        Rendering_InitTexture(rendering, &picture->depth, scene->depth_format, scene->samples);
    }
    pass.depth = Attachment_Make(scene, &views[0], &picture->depth, RP_ASPECT_DEPTH,
                                 (RpColor){.f32 = {scene->clear_depth}});
    pass.stencil = Attachment_Make(scene, &views[1], &picture->depth, RP_ASPECT_STENCIL,
                                   (RpColor){.u32 = {scene->clear_stencil}});
    if (scene->resolves) {
        Rendering_InitTexture(rendering, &picture->resolved, picture->colors[0].desc.format, 1);
        pass.colors[0].resolve =
            Attachment_Make(scene, &views[2], &picture->resolved, RP_ASPECT_COLOR, scene->clear)
                .view;
    }
    return pass;
}

static const Program *Rendering_Program(Rendering *rendering, RpShaderStage stage,
                                        const char *source) {
    for (size_t i = 0; i < rendering->programs.count; i++) {
        if (rendering->programs.items[i]->source == source) {
            return rendering->programs.items[i];
        }
    }
    RpError error;
    Program *program = ARENA_NEW(&rendering->arena, Program, 1);
    program->source = source;
    program->program =
        ShaderProgram_Create(&(RpShaderDesc){.stage = stage, .code = Glsl_Compile(stage, source)},
                             &rendering->runtime.limits, rendering->runtime.isa, &error);
    cr_assert(program->program, "%s", error.message);
    const ShaderInterface *interface = ShaderProgram_Interface(program->program);
    cr_assert(interface->binding_count <= MAX_BINDINGS);
    for (size_t i = 0; i < interface->binding_count; i++) {
        const bool is_buffer = interface->bindings[i].type == RP_DESCRIPTOR_STORAGE_BUFFER;
        program->slots[i] =
            (BoundArray){is_buffer ? &rendering->storage : &rendering->attachment, 1};
    }
    cr_assert(ARRAY_PUSH(&rendering->programs, program));
    return program;
}

static bool Rendering_Draw(Rendering *rendering, Raster *raster, const SceneDraw *given,
                           uint64_t command) {
    RpPipelineDesc pipeline = given->pipeline;
    if (pipeline.vertex.binding_count == 0) {
        pipeline.vertex = (RpVertexLayout){&standard_binding, 1, standard_attributes, 2};
    }
    const size_t size = OR_DEFAULT(given->vertex_bytes, given->vertex_count * sizeof(Vertex));
    void *vertices = Arena_Alloc(&rendering->arena, size + TEXTURE_SLACK_BYTES);
    const RpBytes buffer = {size > 0 ? memcpy(vertices, given->vertices, size) : NULL, size};
    RasterDraw draw = {
        .command = command,
        .pipeline = &pipeline,
        .vertex_buffers = (RpBytes[RP_MAX_VERTEX_BUFFERS]){buffer, buffer},
        .indexed = given->indices != NULL,
        .indices = {given->indices, given->index_count * sizeof(uint16_t)},
        .count = OR_DEFAULT(given->count, OR_DEFAULT(given->index_count, given->vertex_count)),
        .first = given->first,
        .vertex_offset = given->vertex_offset,
        .instance_count = OR_DEFAULT(given->instance_count, 1),
        .first_instance = given->first_instance,
        .streams = rendering->scene->stream_sizes[0] != 0 ? rendering->streams : NULL,
        .counters = &rendering->picture->counters,
        .probe = rendering->is_probed ? given->probe : NULL,
    };
    for (RpShaderStage stage = 0; stage <= RP_SHADER_FRAGMENT; stage++) {
        const char *source = OR_DEFAULT(given->shaders[stage], standard_shaders[stage]);
        if (source && !(stage == RP_SHADER_FRAGMENT && given->has_no_fragment_shader)) {
            const Program *program = Rendering_Program(rendering, stage, source);
            draw.stages[stage] = (RasterStage){
                program->program, {program->slots, (const uint8_t *)rendering->constants}};
        }
    }
    return Raster_Draw(raster, &draw, &rendering->picture->error);
}

static void Rendering_Run(Rendering *rendering) {
    const Scene *scene = rendering->scene;
    Picture *picture = rendering->picture;
    RpError *error = &picture->error;
    const RasterPass pass = Rendering_Pass(rendering);
    cr_assert(Sampler_Init(&rendering->sampler, &(RpSamplerDesc){0}, NULL));
    rendering->storage = (BoundResource){(uint8_t *)picture->storage, sizeof picture->storage};
    rendering->attachment =
        (BoundResource){.view = rendering->views, .sampler = &rendering->sampler};
    rendering->constants[0] = (float)scene->width;
    rendering->constants[1] = (float)scene->height;
    for (size_t i = 0; i < RP_MAX_STREAMS; i++) {
        rendering->streams[i] =
            (RasterStream){(uint8_t *)picture->streams[i], scene->stream_sizes[i]};
    }

    Raster *raster = Raster_Create(&rendering->runtime, NULL);
    bool is_fine = Raster_BeginPass(raster, &pass, error);
    for (size_t i = 0; is_fine && i < scene->draw_count; i++) {
        const SceneDraw *draw = &scene->draws[i];
        is_fine = draw->clear ? Raster_Clear(raster, draw->clear, error)
                              : Rendering_Draw(rendering, raster, draw, i + 1);
    }
    if (!is_fine || !Raster_EndPass(raster, error)) {
        picture->failed_command = Raster_FailedCommand(raster);
        Raster_Abandon(raster);
    }
    Raster_Destroy(raster);
    for (size_t i = 0; i < RP_MAX_STREAMS; i++) {
        picture->stream_offsets[i] = rendering->streams[i].offset;
    }
}

static const Picture *Scene_RenderOn(const Scene *scene, Isa isa, uint32_t threads,
                                     bool is_probed) {
    Rendering rendering = {
        .scene = scene,
        .picture = ARENA_NEW(&picture_arena, Picture, 1),
        .runtime = {Pool_Create(threads, NULL), isa, scene->limits, scene->cancel},
        .is_probed = is_probed,
    };
    Rendering_Run(&rendering);
    for (size_t i = 0; i < rendering.programs.count; i++) {
        ShaderProgram_Destroy(rendering.programs.items[i]->program);
    }
    ARRAY_FREE(&rendering.programs);
    Arena_Free(&rendering.arena);
    Pool_Destroy(rendering.runtime.pool);
    return rendering.picture;
}

static bool Textures_AreSame(const Texture *a, const Texture *b) {
    return !a->data || memcmp(a->data, b->data, a->size) == 0;
}

static void Pictures_ExpectSame(const Picture *a, const Picture *b, Isa isa) {
    cr_assert_str_eq(a->error.message, b->error.message);
    cr_assert_eq(a->failed_command, b->failed_command);
    if (a->error.code != RP_OK) {
        return;
    }
    cr_assert(Textures_AreSame(&a->colors[0], &b->colors[0]) &&
                  Textures_AreSame(&a->colors[1], &b->colors[1]) &&
                  Textures_AreSame(&a->depth, &b->depth) &&
                  Textures_AreSame(&a->resolved, &b->resolved),
              "the attachments differ with %s", Isa_Name(isa));
    const size_t first = offsetof(Picture, counters);
    cr_assert(memcmp((const char *)a + first, (const char *)b + first,
                     offsetof(Picture, error) - first) == 0,
              "the counters or buffers differ with %s", Isa_Name(isa));
}

const Picture *Scene_Fail(const Scene *scene, RpResult code) {
    const Picture *first = Scene_RenderOn(scene, ISA_SCALAR, 1, false);
    cr_assert_eq(first->error.code, code, "%s", first->error.message);
    Isa widest = ISA_SCALAR;
    for (Isa isa = ISA_SCALAR + 1; isa < ISA_COUNT; isa++) {
        if (Isa_IsAvailable(isa)) {
            Pictures_ExpectSame(first, Scene_RenderOn(scene, isa, isa % 3 + 1, false), isa);
            widest = isa;
        }
    }
    Pictures_ExpectSame(first, Scene_RenderOn(scene, widest, 7, true), widest);
    return first;
}

const Picture *Scene_Render(const Scene *scene) {
    return Scene_Fail(scene, RP_OK);
}

// ---- Reading pictures

RpColor Texture_At(const Texture *texture, RpAspectFlags aspect, Place place) {
    const TexturePlane *plane = Texture_Plane(texture, aspect);
    const TextureLevel *level = &plane->levels[0];
    return Texel_Decode(plane->format,
                        texture->data + level->offset + place.layer * level->layer_pitch +
                            place.sample * level->slice_pitch + place.y * level->row_pitch +
                            place.x * plane->format->bytes);
}

void Picture_Expect(const Picture *picture, const char *digits) {
    const RpTextureDesc *desc = &picture->colors[0].desc;
    char *found = Arena_Alloc(&picture_arena, (desc->width + 1) * desc->height + 1);
    bool is_same = strlen(digits) == desc->width * desc->height;
    for (uint32_t y = 0; y < desc->height; y++) {
        char *row = &found[y * (desc->width + 1)];
        for (uint32_t x = 0; x < desc->width; x++) {
            const float red = RED_AT(picture, x, y);
            const bool is_digit = red >= 0 && red <= 9 && red == (float)(int)red;
            row[x] = is_digit ? ".123456789"[(int)red] : '?';
            is_same = is_same && row[x] == digits[y * desc->width + x];
        }
        row[desc->width] = '\n';
    }
    cr_assert(is_same, "the picture is\n%s", found);
}

double Picture_Sum(const Picture *picture, uint32_t layer) {
    const RpTextureDesc *desc = &picture->colors[0].desc;
    double sum = 0;
    for (uint32_t i = 0; i < desc->width * desc->height * desc->samples; i++) {
        const uint32_t pixel = i / desc->samples;
        sum += RED_AT(picture, pixel % desc->width, pixel / desc->width, layer, i % desc->samples);
    }
    return sum;
}
