// Transform feedback: appends whole primitives to the stream buffers while they all have room.
#include "replay/raster/geometry/geometry.h"

// By buffer. A stride of zero: nothing is captured there.
typedef struct Captures {
    uint32_t strides[RP_MAX_STREAMS];
    uint32_t streams[RP_MAX_STREAMS];
} Captures;

static bool Output_IsCaptured(const ShaderVarying *output, const RasterStream *buffers) {
    return output->is_captured && output->word < SHADER_RECORD_WORDS &&
           output->xfb_buffer < RP_MAX_STREAMS && buffers[output->xfb_buffer].data;
}

static Captures Captures_Find(const ShaderInterface *shader, const RasterStream *buffers) {
    Captures captures = {0};
    for (uint32_t i = 0; i < shader->output_count; i++) {
        const ShaderVarying *output = &shader->outputs[i];
        if (Output_IsCaptured(output, buffers)) {
            captures.strides[output->xfb_buffer] = output->xfb_stride;
            captures.streams[output->xfb_buffer] = output->stream;
        }
    }
    return captures;
}

// The buffers that take a primitive of this stream: none unless all of them have room.
static uint32_t Captures_Buffers(const Captures *captures, const RasterStream *buffers,
                                 uint32_t stream, uint32_t corner_count) {
    uint32_t chosen = 0;
    for (uint32_t i = 0; i < RP_MAX_STREAMS; i++) {
        if (captures->strides[i] == 0 || captures->streams[i] != stream) {
            continue;
        }
        if (!Range_Fits(buffers[i].offset, (uint64_t)corner_count * captures->strides[i],
                        buffers[i].size)) {
            return 0;
        }
        chosen |= 1U << i;
    }
    return chosen;
}

void StreamOutput_Write(const Draw *draw, const Mesh *mesh) {
    const ShaderInterface *shader = Draw_Stage(draw, draw->linkage->last_stage);
    RasterStream *buffers = draw->streams;
    const Captures captures = Captures_Find(shader, buffers);
    for (size_t primitive = 0; primitive < mesh->tags.count; primitive++) {
        const uint32_t stream = mesh->tags.items[primitive].stream;
        const uint32_t chosen = Captures_Buffers(&captures, buffers, stream, mesh->corner_count);
        if (draw->counters) {
            Counter_Add(&draw->counters->primitives_needed[stream], 1);
            Counter_Add(&draw->counters->primitives_written[stream], chosen != 0);
        }
        for (uint32_t corner = 0; chosen != 0 && corner < mesh->corner_count; corner++) {
            const Float4 *vertex = Mesh_Corner(mesh, primitive, corner);
            for (uint32_t i = 0; i < shader->output_count; i++) {
                const ShaderVarying *output = &shader->outputs[i];
                if (Output_IsCaptured(output, buffers) && (chosen >> output->xfb_buffer & 1) &&
                    Range_Fits(output->xfb_offset, sizeof(uint32_t),
                               captures.strides[output->xfb_buffer])) {
                    const RasterStream *buffer = &buffers[output->xfb_buffer];
                    const uint32_t word = Vertex_Word(mesh->layout, vertex, output->word);
                    memcpy(buffer->data + buffer->offset + output->xfb_offset, &word, sizeof word);
                }
            }
            EACH_BIT(i, chosen) {
                buffers[i].offset += captures.strides[i];
            }
        }
    }
}
