#include "inspect/wording/values.h"

#include "inspect/inspection.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct Decoder {
    const Block *block;
    Report *report;
    uint64_t rows;
    uint64_t omitted;
    Object **objects; // listed when the first address asks for them
    size_t object_count;
} Decoder;

static double Float_FromBits(uint64_t bits, uint32_t size) {
    union {
        uint64_t bits;
        double wide;
        float single;
    } value = {bits};
    return size == sizeof(double)  ? value.wide
           : size == sizeof(float) ? value.single
                                   : Texel_Decode(Format_Info(RP_FORMAT_R16_FLOAT), &bits).f32[0];
}

static Numbers Column_Read(const ReflectType *type, const uint8_t *data) {
    const uint32_t size = MIN(type->component_size, sizeof(uint64_t));
    const uint32_t spare_bits = (uint32_t)(sizeof(uint64_t) - size) * 8 % 64;
    Numbers numbers = {.count = MIN(type->rows, NUMBERS_MOST)};
    for (uint32_t row = 0; row < numbers.count; row++) {
        uint64_t bits = 0;
        memcpy(&bits, data + (size_t)row * type->row_stride, size);
        if (type->kind == REFLECT_FLOAT) {
            numbers.kind = size == sizeof(double) ? NUMBER_DOUBLE : NUMBER_FLOAT;
            numbers.real[row] = Float_FromBits(bits, size);
        } else if (type->kind == REFLECT_INT) {
            numbers.kind = NUMBER_SIGNED;
            numbers.integer[row] = (int64_t)(bits << spare_bits) >> spare_bits;
        } else {
            numbers.kind = type->kind == REFLECT_BOOL ? NUMBER_BOOL : NUMBER_UNSIGNED;
            numbers.natural[row] = bits;
        }
    }
    return numbers;
}

static const BufferObject *Decoder_FindAddress(Decoder *decoder, uint64_t address) {
    if (!decoder->objects && address != 0) {
        decoder->objects = Objects_List(decoder->block->objects, &decoder->object_count);
    }
    for (size_t i = 0; decoder->objects && i < decoder->object_count; i++) {
        const BufferObject *buffer = (const BufferObject *)decoder->objects[i];
        if (decoder->objects[i]->kind == OBJECT_BUFFER && buffer->address != 0 &&
            address - buffer->address < buffer->resource.size) {
            return buffer;
        }
    }
    return NULL;
}

// A program may also pass an address as a 64-bit integer or as two 32-bit halves.
static bool Decoder_WriteAddress(Decoder *decoder, const ReflectType *type,
                                 const Numbers *numbers) {
    const bool whole = type->component_size == sizeof(uint64_t) && numbers->count == 1;
    const bool halves = type->component_size == sizeof(uint32_t) && numbers->count == 2;
    if (numbers->kind != NUMBER_UNSIGNED || !(whole || halves)) {
        return false;
    }
    const uint64_t address = numbers->natural[0] | (halves ? numbers->natural[1] << 32 : 0);
    const BufferObject *buffer = Decoder_FindAddress(decoder, address);
    Report *report = decoder->report;
    if (buffer) {
        const Object *object = &buffer->resource.object;
        Report_Summary(report, "meaning", "%s + %" PRIu64, Object_Describe(object).text,
                       address - buffer->address);
        Report_BeginData(report);
        Report_Object(report, "points_to", object->handle);
        Report_Index(report, "points_at", address - buffer->address);
        Report_End(report);
    } else if (type->kind == REFLECT_POINTER) {
        Report_Alert(report, "meaning", "%s", address == 0 ? "null" : "in no live buffer");
    }
    return buffer || type->kind == REFLECT_POINTER;
}

// Translators such as zink and vkd3d declare every uniform as an integer.
static void Decoder_WriteAsFloats(const Decoder *decoder, const ReflectType *type,
                                  const Numbers *numbers) {
    if (numbers->kind != NUMBER_UNSIGNED || type->component_size != sizeof(float)) {
        return;
    }
    Numbers floats = {NUMBER_FLOAT, numbers->count};
    bool likely = false;
    for (uint32_t i = 0; i < numbers->count; i++) {
        floats.real[i] = Float_FromBits(numbers->natural[i], sizeof(float));
        likely |= fabs(floats.real[i]) > 1e-9 && fabs(floats.real[i]) < 1e9;
    }
    if (likely) {
        Bytes text = {0};
        Numbers_Print(&floats, &text);
        Report_Summary(decoder->report, "meaning", "%s as float", Bytes_String(&text));
        Bytes_Free(&text);
    }
}

static void Decoder_WriteColumn(Decoder *decoder, const ReflectLeaf *leaf, uint32_t column) {
    const Block *block = decoder->block;
    const ReflectType *type = leaf->type;
    const uint64_t offset = leaf->offset + (uint64_t)column * type->column_stride;
    const Numbers numbers = Column_Read(type, (const uint8_t *)block->bytes.data + offset);
    Report *report = decoder->report;
    char name[sizeof leaf->path + 16];
    snprintf(name, sizeof name, type->columns > 1 ? "%s[%u]" : "%s", leaf->path, column);
    Report_BeginRow(report);
    Report_Index(report, "offset", offset);
    Report_String(report, "type", column == 0 || Report_IsJson(report) ? type->name : NULL);
    Report_String(report, "name", name);
    if (type->kind == REFLECT_POINTER) {
        Report_Format(report, "value", "0x%" PRIx64, numbers.natural[0]);
    } else {
        Report_Numbers(report, "value", &numbers, DIGITS_EXACT);
    }
    if (block->set_by && block->set_by[offset / sizeof(uint32_t)] != 0) {
        Report_Index(report, "set_by", block->set_by[offset / sizeof(uint32_t)]);
    }
    if (block->set_by && block->set_by[offset / sizeof(uint32_t)] == 0) {
        Report_Alert(report, "meaning", "never set");
    } else if (!Decoder_WriteAddress(decoder, type, &numbers)) {
        Decoder_WriteAsFloats(decoder, type, &numbers);
    }
    Report_End(report);
}

static bool Decoder_Visit(void *context, const ReflectLeaf *leaf) {
    enum { MOST_COUNTED = 1 << 20 };
    Decoder *decoder = context;
    for (uint32_t column = 0; column < leaf->type->columns; column++) {
        if (decoder->block->most_rows == 0 || decoder->rows < decoder->block->most_rows) {
            Decoder_WriteColumn(decoder, leaf, column);
            decoder->rows++;
        } else {
            decoder->omitted++;
        }
    }
    return decoder->omitted < MOST_COUNTED && !Report_HasFailed(decoder->report);
}

void Block_Write(const Block *block, Report *report, const char *key) {
    Decoder decoder = {block, report};
    Report_BeginBareTable(report, key);
    ReflectType_Walk(block->type, block->bytes.size, Decoder_Visit, &decoder);
    Report_End(report);
    Report_Omitted(report, decoder.omitted);
    free(decoder.objects);
}
