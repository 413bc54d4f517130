#include "tests/api/rig/canvas.h"

// By their bits of red, green and blue.
static const char pixels[] = ".RGYBMCW";

const char *const patch_vertex = GLSL(
    layout(push_constant) uniform Patch { vec4 box; vec4 color; float depth; };
    void main() {
        vec2 corner = vec2(0x16 >> gl_VertexIndex & 1, 0x34 >> gl_VertexIndex & 1);
        gl_Position = vec4((box.xy + corner * box.zw) / 2 - 1, depth, 1);
    });

const char *const pixel_vertex = GLSL(
    layout(location = 0) in vec2 position;
    void main() {
        gl_Position = vec4((position + vec2(0, gl_InstanceIndex)) / 2 - 1, 0, 1);
        gl_PointSize = 1;
    });

const char *const patch_fragment = GLSL(
    layout(push_constant) uniform Patch { vec4 box; vec4 color; float depth; };
    layout(location = 0) out vec4 target;
    void main() { target = color; });

RpColor Pixel_Color(char pixel) {
    const long bits = strchr(pixels, pixel) - pixels;
    return (RpColor){{(float)(bits & 1), (float)(bits >> 1 & 1), (float)(bits >> 2), bits ? 1 : 0}};
}

RpTexture Canvas_Create(RpTextureDesc desc) {
    desc.format = OR_DEFAULT(desc.format, RP_FORMAT_RGBA8_UNORM);
    desc.width = desc.height = CANVAS_SIDE;
    return Texture_With(desc, (RpBytes){0});
}

RpTexture Canvas_Blank(void) {
    return Canvas_Create((RpTextureDesc){.name = "canvas"});
}

RpRecorder *Canvas_Begin(RpTexture canvas, RpTexture depth) {
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginRenderPass, .name = "paint",
              .colors = RP_ARRAY(RpAttachment, {{canvas}}),
              .depth = {{depth},
                        .load = depth.id ? RP_LOAD_CLEAR : RP_LOAD_KEEP,
                        .clear = {{depth.id ? 1 : 0}}});
    return recorder;
}

void Canvas_End(RpRecorder *recorder) {
    RP_RECORD(recorder, EndRenderPass);
    Rig_Run(recorder);
}

RpPipeline Pipeline_Patch(RpPipelineDesc desc) {
    return Pipeline_Graphics(desc, patch_vertex, patch_fragment);
}

RpPipeline Pipeline_Pixels(RpPipelineDesc desc) {
    desc.vertex = (RpVertexLayout){RP_ARRAY(RpVertexBinding, {.stride = sizeof(float[2])}),
                                   RP_ARRAY(RpVertexAttribute, {.format = RP_FORMAT_RG32_FLOAT})};
    return Pipeline_Graphics(desc, pixel_vertex, patch_fragment);
}

void Canvas_DrawPatch(RpRecorder *recorder, RpPipeline pipeline, Patch patch) {
    RP_RECORD(recorder, Draw, .vertex_count = 6, .instance_count = 1,
              .bind = {pipeline, .root_constants = RP_BYTES(patch)});
}

void Canvas_BindPixels(RpRecorder *recorder, RpPipeline pipeline, char pixel, RpBytes positions) {
    const Patch patch = FULL(pixel, 0);
    const RpVertexBuffer vertices = {{Buffer_With(positions)}};
    RP_RECORD(recorder, BindPipeline, .pipeline = pipeline);
    RP_RECORD(recorder, PushConstants, .data = RP_BYTES(patch));
    RP_RECORD(recorder, BindVertexBuffers, .buffers = &vertices, .buffer_count = 1);
}

static char Texel_Pixel(const uint8_t texel[4]) {
    for (const char *pixel = pixels; *pixel; pixel++) {
        const RpColor color = Pixel_Color(*pixel);
        bool same = true;
        for (int channel = 0; channel < 4; channel++) {
            same &= texel[channel] == (color.f32[channel] > 0 ? UINT8_MAX : 0);
        }
        if (same) {
            return *pixel;
        }
    }
    return '?';
}

const char *Canvas_Mismatch(RpTexture canvas, uint32_t layer, const char *expected) {
    uint8_t texels[CANVAS_SIDE][CANVAS_SIDE][4];
    const RpTextureRegion region = {.layer = layer, .layer_count = 1};
    if (RpDevice_ReadTexture(device, canvas, &region, texels, sizeof texels) != RP_OK) {
        return Rig_Message();
    }
    char found[CANVAS_SIDE * (CANVAS_SIDE + 1)];
    char *next = found;
    for (int y = 0; y < CANVAS_SIDE; y++) {
        for (int x = 0; x < CANVAS_SIDE; x++) {
            *next++ = Texel_Pixel(texels[y][x]);
        }
        *next++ = y + 1 < CANVAS_SIDE ? ' ' : '\0';
    }
    return strcmp(found, expected) == 0 ? NULL
                                        : Test_Format("found \"%s\", not \"%s\"", found, expected);
}
