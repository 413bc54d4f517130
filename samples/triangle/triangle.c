// Draws a triangle and saves it.
//
//     triangle [FILE.png]
//     REPRISE_CAPTURE=triangle.reprise triangle
#include <reprise/reprise.h>

#include <inttypes.h>
#include <stdio.h>

#include "triangle.frag.h"
#include "triangle.vert.h"

typedef struct Vertex {
    float position[2];
    float color[3];
} Vertex;

static const Vertex corners[] = {
    {{0.0F, -0.75F}, {1, 0, 0}},
    {{-0.75F, 0.75F}, {0, 1, 0}},
    {{0.75F, 0.75F}, {0, 0, 1}},
};

static RpPipeline Triangle_CreatePipeline(RpDevice *device) {
    const RpShaderDesc shaders[] = {
        {.stage = RP_SHADER_VERTEX, .code = RP_BYTES(triangle_vert)},
        {.stage = RP_SHADER_FRAGMENT, .code = RP_BYTES(triangle_frag)},
    };
    const RpVertexBinding binding = {.stride = sizeof(Vertex)};
    const RpVertexAttribute attributes[] = {
        {.location = 0, .format = RP_FORMAT_RG32_FLOAT, .offset = offsetof(Vertex, position)},
        {.location = 1, .format = RP_FORMAT_RGB32_FLOAT, .offset = offsetof(Vertex, color)},
    };
    return RpDevice_CreatePipeline(device,
                                   &(RpPipelineDesc){.name = "gradient",
                                                     .shaders = shaders,
                                                     .shader_count = 2,
                                                     .vertex = {&binding, 1, attributes, 2}});
}

int main(int argc, char **argv) {
    RpDevice *device = RpDevice_Create(NULL, NULL);
    if (!device) {
        return 1;
    }
    const RpPipeline pipeline = Triangle_CreatePipeline(device);
    const RpTexture target = RpDevice_CreateTexture(
        device, &(RpTextureDesc){
                    .name = "target", .width = 320, .height = 240, .format = RP_FORMAT_RGBA8_SRGB});
    const RpBuffer vertices =
        RpDevice_CreateBuffer(device, &(RpBufferDesc){.name = "corners", .size = sizeof corners});
    RpDevice_WriteBuffer(device, vertices, 0, RP_BYTES(corners));

    const RpAttachment color = {
        .view = {target}, .load = RP_LOAD_CLEAR, .clear = {{0.01F, 0.01F, 0.02F, 1}}};
    RpRecorder *recorder = RpDevice_Record(device, "triangle");
    RpRecorder_Transition(recorder, target, RP_STATE_RENDER_TARGET);
    RP_RECORD(recorder, BeginRenderPass, .name = "main pass", .colors = &color, .color_count = 1);
    RP_RECORD(recorder, BindVertexBuffers, .buffers = RP_ARRAY(RpVertexBuffer, {{vertices}}));
    RP_RECORD(recorder, Draw, .vertex_count = 3, .instance_count = 1, .bind = {pipeline});
    RP_RECORD(recorder, EndRenderPass);
    RpRecorder_Submit(recorder, RpDevice_Queue(device, RP_QUEUE_GRAPHICS));

    RpDevice_SaveTexture(device, target, argc > 1 ? argv[1] : "triangle.png");
    printf("digest %016" PRIx64 "\n", RpDevice_Digest(device));

    // Each error has been printed by now, and this returns the first.
    return RpDevice_Destroy(device) == RP_OK ? 0 : 1;
}
