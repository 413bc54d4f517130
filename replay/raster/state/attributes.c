// Matches the vertex shader's inputs with the pipeline's attributes and the bound buffers.
#include "replay/raster/state/draw.h"

#include "format/texel/number.h"

#include <inttypes.h>
#include <string.h>

enum { LOCATION_BYTES = 16 };

static const RpVertexBinding *VertexLayout_Binding(const RpVertexLayout *layout, uint32_t number) {
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        if (layout->bindings[i].binding == number && number < RP_MAX_VERTEX_BUFFERS) {
            return &layout->bindings[i];
        }
    }
    return NULL;
}

// `part` is 1 for the second location of a 64-bit format with three or four channels.
static void Attribute_Connect(Attribute *attribute, const RpVertexAttribute *desc, uint32_t part,
                              const RpVertexBinding *binding, RpBytes buffer) {
    const FormatInfo *format = Format_Info(desc->format);
    if (Range_Fits(desc->offset, format->bytes, buffer.size) && buffer.data) {
        attribute->data = (const uint8_t *)buffer.data + desc->offset + part * LOCATION_BYTES;
        attribute->span = buffer.size - desc->offset - format->bytes + 1;
    }
    attribute->stride = binding->stride;
    attribute->divisor = binding->per_instance ? OR_DEFAULT(binding->divisor, 1) : 0;
    const uint32_t bits = format->channels[0].bits;
    attribute->format = bits < 32 ? format : NULL;
    attribute->word_count = MIN(format->bytes / 4U - 4 * part, 4);
    attribute->one = bits > 32 ? 0 : Format_IsInteger(format) ? 1 : Float_Bits(1.0F);
}

bool Draw_InitAttributes(Draw *draw, Arena *arena, const RasterDraw *desc, RpError *error) {
    const ShaderInterface *shader = Draw_Stage(draw, RP_SHADER_VERTEX);
    uint64_t locations = 0;
    for (uint32_t i = 0; i < shader->input_count; i++) {
        const uint32_t word = shader->inputs[i].word;
        locations |= word < WORD_POSITION ? (uint64_t)1 << word / 4 : 0;
    }
    Attribute *attributes = ARENA_NEW(arena, Attribute, (size_t)__builtin_popcountll(locations));
    if (!attributes) {
        return Error_OutOfMemory(error);
    }
    // A location that no attribute feeds reads as zero.
    Attribute *by_location[SHADER_MAX_LOCATIONS];
    EACH_BIT(location, locations) {
        by_location[location] = &attributes[draw->attribute_count++];
        memcpy(by_location[location]->registers, &shader->input_registers[4 * location],
               sizeof attributes->registers);
    }
    draw->attributes = attributes;

    const RpVertexLayout *layout = &desc->pipeline->vertex;
    for (uint32_t i = 0; i < layout->attribute_count; i++) {
        const RpVertexAttribute *attribute = &layout->attributes[i];
        const RpVertexBinding *binding = VertexLayout_Binding(layout, attribute->binding);
        const FormatInfo *format = Format_Info(attribute->format);
        if (!binding) {
            return Error_Set(error, RP_ERROR_INVALID,
                             "vertex attribute %" PRIu32 " reads binding %" PRIu32
                             ", which the vertex layout lacks",
                             attribute->location, attribute->binding);
        }
        if (!format || format->aspects != RP_ASPECT_COLOR || Format_IsCompressed(format)) {
            return Error_Set(error, RP_ERROR_INVALID,
                             "vertex attribute %" PRIu32 " cannot have the format %s",
                             attribute->location, Format_Name(attribute->format));
        }
        const RpBytes buffer =
            desc->vertex_buffers ? desc->vertex_buffers[binding->binding] : (RpBytes){0};
        for (uint32_t part = 0; part * LOCATION_BYTES < format->bytes; part++) {
            const uint64_t location = (uint64_t)attribute->location + part;
            if (location < SHADER_MAX_LOCATIONS && (locations >> location & 1)) {
                Attribute_Connect(by_location[location], attribute, part, binding, buffer);
            }
        }
    }
    return true;
}
