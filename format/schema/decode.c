// Bytes to commands. The bytes are untrusted.
#include "format/schema/codec.h"
#include "format/schema/wire.h"

#include <inttypes.h>
#include <string.h>

// An element takes as little as one byte on file and far more once decoded.
enum { LARGEST_ARRAY_BYTES = 1 << 29 };

typedef struct Decoder {
    const uint8_t *at;
    const uint8_t *end;
    Arena *arena;
    const PayloadStore *store;
    RpError *error;
} Decoder;

static bool Varint_ReadLong(const uint8_t **at, const uint8_t *end, uint64_t *value) {
    *value = 0;
    for (uint32_t shift = 0; *at < end && shift < 64; shift += 7) {
        const uint8_t byte = *(*at)++;
        *value |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80) {
            return shift < 63 || byte <= 1;
        }
    }
    return false;
}

ALWAYS_INLINE bool Varint_Read(const uint8_t **at, const uint8_t *end, uint64_t *value) {
    if (LIKELY(*at < end && **at < 0x80)) {
        *value = *(*at)++;
        return true;
    }
    return Varint_ReadLong(at, end, value);
}

static bool Decoder_Fail(const Decoder *decoder, const char *name, const char *problem) {
    return Error_Set(decoder->error, RP_ERROR_DAMAGED, "%s %s", name, problem);
}

static void *Decoder_Alloc(const Decoder *decoder, size_t size) {
    void *memory = Arena_Alloc(decoder->arena, size);
    if (!memory && decoder->arena->fixed) {
        Error_Write(decoder->error, RP_ERROR_LIMIT, "the storage is too small for the command");
    } else if (!memory) {
        Error_OutOfMemory(decoder->error);
    }
    return memory;
}

static bool Decoder_TakeBytes(Decoder *decoder, const Field *field, uint64_t size, RpBytes *bytes) {
    if (size > (size_t)(decoder->end - decoder->at)) {
        return Decoder_Fail(decoder, field->name, "runs past the end of the command");
    }
    *bytes = (RpBytes){decoder->at, size};
    decoder->at += size;
    return true;
}

static bool Decoder_TakePayload(Decoder *decoder, const Field *field, uint64_t lead,
                                RpBytes *bytes) {
    if (lead % 2 == 0) {
        return Decoder_TakeBytes(decoder, field, lead / 2, bytes);
    }
    if (!decoder->store) {
        return Decoder_Fail(decoder, field->name, "refers to bytes that are stored elsewhere");
    }
    return decoder->store->resolve(decoder->store->context, lead / 2, bytes, decoder->error);
}

static bool Decoder_TakeString(Decoder *decoder, const Field *field, uint64_t size,
                               const char **string) {
    RpBytes bytes;
    if (!Decoder_TakeBytes(decoder, field, size, &bytes)) {
        return false;
    }
    *string = bytes.data;
    return strnlen(*string, size) == size - 1 ||
           Decoder_Fail(decoder, field->name, "is not one NUL-terminated string");
}

static bool Decoder_TakeStruct(Decoder *decoder, const Type *type, uint64_t count, uint8_t *base);
static bool Decoder_TakeElements(Decoder *decoder, const Field *field, uint64_t count,
                                 uint8_t *elements);

// Every value starts with a varint, `lead`, which is not zero here. `value` starts as zero.
ALWAYS_INLINE bool Decoder_TakeValue(Decoder *decoder, const Field *field, uint64_t lead,
                                     void *value) {
    static const Field color_words = {
        .name = "a colour", .type = &type_float, .length = COLOR_WORDS};
    uint32_t word = (uint32_t)lead;
    switch (field->type->kind) {
    case TYPE_BOOL:
        *(bool *)value = true;
        return lead == 1 || Decoder_Fail(decoder, field->name, "is neither true nor false");
    case TYPE_U32:
    case TYPE_HANDLE:
        break;
    case TYPE_I32:
        word = word >> 1 ^ -(word & 1);
        break;
    case TYPE_F32:
        word = Wire_ReverseFloat(word);
        break;
    case TYPE_ENUM:
    case TYPE_FLAGS:
        if (UNLIKELY(!Type_Allows(field->type, word))) {
            return Error_Set(decoder->error, RP_ERROR_UNSUPPORTED,
                             "%s is %u, which this version does not know as %s", field->name, word,
                             field->type->name);
        }
        break;
    case TYPE_U64:
        *(uint64_t *)value = lead;
        return true;
    case TYPE_COLOR:
        return Decoder_TakeElements(decoder, &color_words, lead, value);
    case TYPE_STRING:
        return Decoder_TakeString(decoder, field, lead, value);
    case TYPE_BYTES:
        return Decoder_TakeBytes(decoder, field, lead, value);
    case TYPE_STRUCT:
        return Decoder_TakeStruct(decoder, field->type, lead, value);
    default:
        return Decoder_TakePayload(decoder, field, lead, value);
    }
    *(uint32_t *)value = word;
    return lead <= UINT32_MAX || Decoder_Fail(decoder, field->name, "has more than 32 bits");
}

ALWAYS_INLINE bool Decoder_TakeLead(Decoder *decoder, const char *name, uint64_t *lead) {
    return Varint_Read(&decoder->at, decoder->end, lead) ||
           Decoder_Fail(decoder, name, "is not a whole number within the command");
}

static bool Decoder_TakeElements(Decoder *decoder, const Field *field, uint64_t count,
                                 uint8_t *elements) {
    if (field->shape != FIELD_ARRAY && count > field->length) {
        return Decoder_Fail(decoder, field->name, "has too many elements");
    }
    for (uint64_t i = 0; i < count; i++) {
        uint64_t lead;
        if (!Decoder_TakeLead(decoder, field->name, &lead) ||
            (lead && !Decoder_TakeValue(decoder, field, lead, elements + i * field->type->size))) {
            return false;
        }
    }
    return true;
}

static bool Decoder_TakeArray(Decoder *decoder, const Field *field, uint64_t count, uint8_t *base) {
    if (count > (size_t)(decoder->end - decoder->at) ||
        count * field->type->size > LARGEST_ARRAY_BYTES) {
        return Decoder_Fail(decoder, field->name, "has too many elements");
    }
    uint8_t *elements = Decoder_Alloc(decoder, count * field->type->size);
    memcpy(base + field->offset, &elements, sizeof elements);
    memcpy(base + field->count_offset, &(uint32_t){(uint32_t)count}, sizeof(uint32_t));
    return elements && Decoder_TakeElements(decoder, field, count, elements);
}

static bool Decoder_TakeStruct(Decoder *decoder, const Type *type, uint64_t count, uint8_t *base) {
    if (UNLIKELY(count > type->count)) {
        return Error_Set(decoder->error, RP_ERROR_UNSUPPORTED,
                         "%s has %" PRIu64 " fields, and this version knows %u", type->name, count,
                         type->count);
    }
    const Field *field = type->fields;
    for (; count > 0; count--, field++) {
        uint64_t lead;
        if (!Decoder_TakeLead(decoder, field->name, &lead)) {
            return false;
        }
        uint8_t *value = base + field->offset;
        if (lead &&
            !(field->shape == FIELD_SINGLE  ? Decoder_TakeValue(decoder, field, lead, value)
              : field->shape == FIELD_FIXED ? Decoder_TakeElements(decoder, field, lead, value)
                                            : Decoder_TakeArray(decoder, field, lead, base))) {
            return false;
        }
    }
    return true;
}

static const RpCommand *Decoder_TakeCommand(Decoder *decoder, const CommandSchema *schema) {
    RpCommand *command = Decoder_Alloc(decoder, schema->type.size);
    uint64_t call;
    uint64_t count;
    if (!command || !Decoder_TakeLead(decoder, "the call", &call) ||
        !Decoder_TakeLead(decoder, "the number of fields", &count) ||
        !Decoder_TakeStruct(decoder, &schema->type, count, (uint8_t *)command)) {
        return NULL;
    }
    if (decoder->at != decoder->end || call > UINT16_MAX) {
        Decoder_Fail(decoder, "the record", "has bytes that belong to no field");
        return NULL;
    }
    *command = (RpCommand){(uint16_t)schema->opcode, (uint16_t)call, schema->type.size};
    return command;
}

// Finds the tag and the body of the record at the front of `input`.
ALWAYS_INLINE bool Record_Open(RpBytes input, uint32_t *tag, Decoder *body) {
    const uint8_t *at = input.data;
    const uint8_t *end = input.size > 0 ? at + input.size : at;
    uint64_t wide_tag;
    uint64_t size;
    const bool framed = Varint_Read(&at, end, &wide_tag) && Varint_Read(&at, end, &size);
    if (framed ? wide_tag > UINT32_MAX : at < end) {
        return Error_Set(body->error, RP_ERROR_DAMAGED, "a command's header is malformed");
    }
    if (!framed || size > (size_t)(end - at)) {
        return Error_Set(body->error, RP_ERROR_TRUNCATED, "the data ends inside a command");
    }
    *tag = (uint32_t)wide_tag;
    body->at = at;
    body->end = at + size;
    return true;
}

static void Input_AdvanceTo(RpBytes *input, const uint8_t *position) {
    *input = (RpBytes){position, input->size - (size_t)(position - (const uint8_t *)input->data)};
}

bool Record_Split(RpBytes *input, uint32_t *opcode, RpBytes *record, RpError *error) {
    Decoder body = {.error = error};
    uint32_t tag;
    if (!Record_Open(*input, &tag, &body)) {
        return false;
    }
    *opcode = tag / 2;
    *record = (RpBytes){input->data, (size_t)(body.end - (const uint8_t *)input->data)};
    Input_AdvanceTo(input, body.end);
    return true;
}

bool Command_Decode(RpBytes *input, Arena *arena, const PayloadStore *store,
                    const RpCommand **command, RpError *error) {
    RpError unread;
    Decoder decoder = {.arena = arena, .store = store, .error = error ? error : &unread};
    uint32_t tag;
    *command = NULL;
    if (!Record_Open(*input, &tag, &decoder)) {
        return false;
    }
    const bool optional = tag % 2 == 1;
    const CommandSchema *schema = Schema_Find(tag / 2);
    if (!schema && !optional) {
        return Error_Set(error, RP_ERROR_UNSUPPORTED,
                         "this version does not know the command with opcode %u", tag / 2);
    }
    if (schema) {
        *command = Decoder_TakeCommand(&decoder, schema);
        if (!*command && !(optional && decoder.error->code == RP_ERROR_UNSUPPORTED)) {
            return Error_Prefix(error, "%s", schema->type.name);
        }
    }
    Input_AdvanceTo(input, decoder.end);
    return true;
}

const RpCommand *Command_Deserialize(RpBytes *input, void *storage, size_t capacity,
                                     RpError *error) {
    const RpCommand *command = NULL;
    RpBytes rest = *input;
    while (!command) {
        Arena arena = Arena_Over(storage, capacity);
        if (!Command_Decode(&rest, &arena, NULL, &command, error)) {
            return NULL;
        }
    }
    *input = rest;
    return command;
}
