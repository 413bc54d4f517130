// The input is a SPIR-V module. If it translates, it runs in a draw or a dispatch, with something
// bound at each of its bindings.
#include "format/schema/codec.h"
#include "replay/shader/reflect.h"
#include "tests/fuzz/stage.h"
#include "tests/fuzz/support.h"

#include "partner.frag.h"
#include "partner.tesc.h"
#include "partner.tese.h"
#include "partner.vert.h"

enum { QUEUE = 1, BUFFER, TEXTURE, TARGET, SAMPLER, PIPELINE, LIST, SIDE = 8, MOST_BINDINGS = 32 };

static RpDescriptor Binding_Fill(const ShaderBinding *binding, size_t variety) {
    static const RpViewType types[] = {RP_VIEW_2D_ARRAY, RP_VIEW_CUBE, RP_VIEW_2D};
    RpDescriptor descriptor = {.binding = binding->binding, .type = binding->type};
    if (binding->type >= RP_DESCRIPTOR_CONSTANT_BUFFER) {
        descriptor.range.buffer.id = BUFFER;
        descriptor.format = RP_FORMAT_R32_UINT;
    } else {
        const RpViewType type = types[variety % COUNT_OF(types)];
        descriptor.sampler.id = SAMPLER;
        descriptor.view = (RpTextureView){{TEXTURE}, type, .range.layer_count = type == RP_VIEW_2D};
    }
    return descriptor;
}

static void List_Add(Bytes *list, const RpCommand *command) {
    Command_Encode(command, list, NULL, NULL);
}

static void List_Record(Bytes *list, const ShaderInterface *interface, size_t variety) {
    const RpBindPoint point =
        interface->stage == RP_SHADER_COMPUTE ? RP_BIND_COMPUTE : RP_BIND_GRAPHICS;
    for (uint32_t set = 0; set < 8; set++) {
        RpDescriptor descriptors[MOST_BINDINGS];
        uint32_t count = 0;
        for (uint32_t i = 0; i < MIN(interface->binding_count, MOST_BINDINGS); i++) {
            if (interface->bindings[i].set == set) {
                descriptors[count++] = Binding_Fill(&interface->bindings[i], variety + i);
            }
        }
        List_Add(list, RP_CMD(BindDescriptors, .point = point, .set = set,
                              .descriptors = descriptors, .descriptor_count = count));
    }
    const RpBindings bind = {{PIPELINE}, .root_constants = {partner_vert, RP_MAX_CONSTANT_BYTES}};
    if (point == RP_BIND_COMPUTE) {
        List_Add(list, RP_CMD(Dispatch, .groups = {2, 1, 1}, .bind = bind));
        return;
    }
    List_Add(list,
             RP_CMD(BindStreamBuffers, .ranges = &(RpBufferRange){{BUFFER}}, .range_count = 1));
    List_Add(list, RP_CMD(BeginRenderPass, .colors = &(RpAttachment){.view.texture = {TARGET}},
                          .color_count = 1));
    List_Add(list, RP_CMD(BeginStreamOutput, .counters = {{{0}}}));
    List_Add(list, RP_CMD(Draw, .vertex_count = 3, .instance_count = 1, .bind = bind));
    List_Add(list, &(RpCommand)RP_HEADER(EndRenderPass));
}

static void Stage_CreateResources(FuzzStage *stage) {
    RpTextureDesc desc = {
        .format = RP_FORMAT_RGBA8_UNORM, .width = SIDE, .height = SIDE, .state = RP_STATE_GENERAL};
    FuzzStage_Run(stage, RP_CMD(CreateQueue, .id = {QUEUE}));
    FuzzStage_Run(stage, RP_CMD(CreateBuffer, .id = {BUFFER}, .desc.size = sizeof partner_tesc));
    FuzzStage_Run(stage, RP_CMD(WriteBuffer, .buffer = {BUFFER},
                                .data = {partner_tesc, sizeof partner_tesc}));
    FuzzStage_Run(stage, RP_CMD(SetBufferAddress, .buffer = {BUFFER}, .address = 1));
    FuzzStage_Run(stage, RP_CMD(CreateTexture, .id = {TARGET}, .desc = desc));
    desc.layers = 6;
    desc.mips = 2;
    FuzzStage_Run(stage, RP_CMD(CreateTexture, .id = {TEXTURE}, .desc = desc));
    FuzzStage_Run(stage,
                  RP_CMD(CreateSampler, .id = {SAMPLER},
                         .desc = {NULL, RP_FILTER_LINEAR, RP_FILTER_LINEAR, RP_FILTER_LINEAR}));
}

static void Shader_Exercise(const RpShaderDesc *shader, const ShaderInterface *interface) {
    RpShaderDesc shaders[] = {
        {.stage = RP_SHADER_VERTEX, .code = {partner_vert, sizeof partner_vert}},
        {.stage = RP_SHADER_FRAGMENT, .code = {partner_frag, sizeof partner_frag}},
        {.stage = RP_SHADER_TESS_CONTROL, .code = {partner_tesc, sizeof partner_tesc}},
        {.stage = RP_SHADER_TESS_EVALUATION, .code = {partner_tese, sizeof partner_tese}},
    };
    static const struct {
        uint32_t place;
        uint32_t count;
    } layouts[] = {[RP_SHADER_VERTEX] = {0, 2},       [RP_SHADER_FRAGMENT] = {1, 2},
                   [RP_SHADER_GEOMETRY] = {2, 3},     [RP_SHADER_COMPUTE] = {0, 1},
                   [RP_SHADER_TESS_CONTROL] = {2, 4}, [RP_SHADER_TESS_EVALUATION] = {3, 4}};
    shaders[layouts[shader->stage].place] = *shader;
    const uint32_t count = layouts[shader->stage].count;
    const RpPipelineDesc desc = {
        .shaders = shaders,
        .shader_count = count,
        .raster = {count == 4 ? RP_TOPOLOGY_PATCH_LIST : RP_TOPOLOGY_TRIANGLE_LIST,
                   .patch_points = 3}};

    const size_t variety = shader->code.size / sizeof(uint32_t);
    FuzzStage stage = FuzzStage_Open(variety);
    Bytes list = {0};
    List_Record(&list, interface, variety);
    Stage_CreateResources(&stage);
    FuzzStage_Run(&stage, RP_CMD(CreatePipeline, .id = {PIPELINE}, .desc = desc));
    FuzzStage_Run(&stage, RP_CMD(CreateCommandList, .id = {LIST}, .commands = Bytes_View(&list)));
    FuzzStage_Run(
        &stage, RP_CMD(Submit, .queue = {QUEUE}, .lists = &(RpCommandList){LIST}, .list_count = 1));
    FuzzStage_Close(&stage);
    Bytes_Free(&list);
}

// The first byte picks the stage.
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) {
        return 0;
    }
    const RpShaderDesc shader = {.stage = data[0] % SHADER_STAGE_COUNT,
                                 .code = {data + 1, size - 1}};
    RpError error = {0};
    ShaderProgram *program = ShaderProgram_Create(&shader, &fuzz_limits, ISA_AUTO, &error);
    if (program) {
        Shader_Exercise(&shader, ShaderProgram_Interface(program));
        ShaderProgram_Destroy(program);
    } else {
        Fuzz_CheckError(&error);
    }
    Reflection *reflection = Reflection_Create(&shader, &error);
    if (reflection) {
        Reflection_Destroy(reflection);
    }
    return 0;
}
