// Commands to bytes.
#include "format/schema/codec.h"
#include "format/schema/wire.h"

#include <string.h>

// Bytes past the capacity are counted and dropped, so a caller learns the size that it needs.
typedef struct Encoder {
    uint8_t *data;
    size_t size;
    size_t capacity;
    Bytes *growable; // owns `data`, or NULL when the capacity is fixed
    const PayloadStore *store;
    const Field *invalid; // the first field that cannot be encoded
} Encoder;

static bool Encoder_Grow(Encoder *encoder, size_t extra) {
    Bytes *bytes = encoder->growable;
    if (!bytes || encoder->size > encoder->capacity) {
        return false;
    }
    bytes->size = encoder->size;
    if (!Bytes_Reserve(bytes, extra)) {
        encoder->growable = NULL;
        return false;
    }
    encoder->data = bytes->data;
    encoder->capacity = bytes->capacity;
    return true;
}

static void Encoder_Put(Encoder *encoder, const void *data, size_t size) {
    if (size > 0 &&
        (Range_Fits(encoder->size, size, encoder->capacity) || Encoder_Grow(encoder, size))) {
        memcpy(encoder->data + encoder->size, data, size);
    }
    encoder->size += size;
}

static size_t Varint_Write(uint8_t *out, uint64_t value) {
    size_t length = 0;
    for (; value >= 0x80; value >>= 7) {
        out[length++] = (uint8_t)(value | 0x80);
    }
    out[length] = (uint8_t)value;
    return length + 1;
}

static void Encoder_PutLongVarint(Encoder *encoder, uint64_t value) {
    uint8_t bytes[VARINT_MAX_BYTES];
    Encoder_Put(encoder, bytes, Varint_Write(bytes, value));
}

// Like the functions below, returns whether the value is other than zero.
ALWAYS_INLINE bool Encoder_PutVarint(Encoder *encoder, uint64_t value) {
    const size_t size = encoder->size;
    if (LIKELY(size + VARINT_MAX_BYTES <= encoder->capacity)) {
        encoder->size = size + Varint_Write(encoder->data + size, value);
    } else {
        Encoder_PutLongVarint(encoder, value);
    }
    return value != 0;
}

// Ends a struct or a fixed array after its last member that is not zero. Counts are below 128.
static bool Encoder_EndRun(Encoder *encoder, size_t count_at, uint32_t count, size_t end) {
    if (count_at < encoder->capacity) {
        encoder->data[count_at] = (uint8_t)count;
    }
    encoder->size = end;
    return count != 0;
}

static bool Encoder_PutBytes(Encoder *encoder, const Field *field, RpBytes bytes) {
    if (bytes.size > 0 && !bytes.data) {
        encoder->invalid = field;
        return false;
    }
    if (field->type->kind == TYPE_PAYLOAD || field->type->kind == TYPE_COMMANDS) {
        const PayloadStore *store = bytes.size > 0 ? encoder->store : NULL;
        const uint64_t reference = store ? store->refer(store->context, bytes) : 0;
        if (reference != 0) {
            return Encoder_PutVarint(encoder, reference * 2 + 1);
        }
        Encoder_PutVarint(encoder, bytes.size * 2);
    } else {
        Encoder_PutVarint(encoder, bytes.size);
    }
    Encoder_Put(encoder, bytes.data, bytes.size);
    return bytes.size > 0;
}

static bool Encoder_PutString(Encoder *encoder, const Field *field, const char *string) {
    return Encoder_PutBytes(encoder, field,
                            (RpBytes){string, string && string[0] ? strlen(string) + 1 : 0});
}

static bool Encoder_PutStruct(Encoder *encoder, const Type *type, const uint8_t *base);
static bool Encoder_PutFixed(Encoder *encoder, const Field *field, const uint8_t *elements);

ALWAYS_INLINE bool Encoder_PutValue(Encoder *encoder, const Field *field, const void *value) {
    static const Field color_words = {.type = &type_float, .length = COLOR_WORDS};
    const uint32_t *word = value;
    switch (field->type->kind) {
    case TYPE_BOOL:
        return Encoder_PutVarint(encoder, *(const bool *)value);
    case TYPE_U32:
    case TYPE_HANDLE:
        return Encoder_PutVarint(encoder, *word);
    case TYPE_I32:
        return Encoder_PutVarint(encoder, *word << 1 ^ -(*word >> 31));
    case TYPE_U64:
        return Encoder_PutVarint(encoder, *(const uint64_t *)value);
    case TYPE_F32:
        return Encoder_PutVarint(encoder, Wire_ReverseFloat(*word));
    case TYPE_ENUM:
    case TYPE_FLAGS:
        if (UNLIKELY(!Type_Allows(field->type, *word))) {
            encoder->invalid = field;
        }
        return Encoder_PutVarint(encoder, *word);
    case TYPE_COLOR:
        return Encoder_PutFixed(encoder, &color_words, value);
    case TYPE_STRING:
        return Encoder_PutString(encoder, field, *(const char *const *)value);
    case TYPE_STRUCT:
        return Encoder_PutStruct(encoder, field->type, value);
    default:
        return Encoder_PutBytes(encoder, field, *(const RpBytes *)value);
    }
}

static bool Encoder_PutFixed(Encoder *encoder, const Field *field, const uint8_t *elements) {
    const size_t count_at = encoder->size;
    Encoder_PutVarint(encoder, 0);
    size_t end = encoder->size;
    uint32_t count = 0;
    for (uint32_t i = 0; i < field->length; i++) {
        if (Encoder_PutValue(encoder, field, elements + (size_t)i * field->type->size)) {
            count = i + 1;
            end = encoder->size;
        }
    }
    return Encoder_EndRun(encoder, count_at, count, end);
}

static bool Encoder_PutArray(Encoder *encoder, const Field *field, const void *base) {
    uint32_t count;
    const uint8_t *elements = Field_Elements(field, base, &count);
    if (count > 0 && !elements) {
        encoder->invalid = field;
        return false;
    }
    Encoder_PutVarint(encoder, count);
    for (uint32_t i = 0; i < count; i++) {
        Encoder_PutValue(encoder, field, elements + (size_t)i * field->type->size);
    }
    return count != 0;
}

static bool Encoder_PutStruct(Encoder *encoder, const Type *type, const uint8_t *base) {
    const size_t count_at = encoder->size;
    Encoder_PutVarint(encoder, 0);
    size_t end = encoder->size;
    uint32_t count = 0;
    const Field *field = type->fields;
    for (uint32_t i = 0, total = type->count; i < total; i++, field++) {
        const uint8_t *value = base + field->offset;
        if (field->shape == FIELD_SINGLE  ? Encoder_PutValue(encoder, field, value)
            : field->shape == FIELD_FIXED ? Encoder_PutFixed(encoder, field, value)
                                          : Encoder_PutArray(encoder, field, base)) {
            count = i + 1;
            end = encoder->size;
        }
    }
    return Encoder_EndRun(encoder, count_at, count, end);
}

// The size was given one byte before it was known. A long record moves up to make room for more.
static void Encoder_EndRecord(Encoder *encoder, size_t size_at) {
    const size_t body_size = encoder->size - size_at - 1;
    if (body_size < 0x80) {
        Encoder_EndRun(encoder, size_at, (uint32_t)body_size, encoder->size);
        return;
    }
    uint8_t size_bytes[VARINT_MAX_BYTES];
    const size_t length = Varint_Write(size_bytes, body_size);
    Encoder_Put(encoder, size_bytes, length - 1);
    if (encoder->size <= encoder->capacity) {
        memmove(encoder->data + size_at + length, encoder->data + size_at + 1, body_size);
        memcpy(encoder->data + size_at, size_bytes, length);
    }
}

static bool Encoder_PutCommand(Encoder *encoder, const RpCommand *command, RpError *error) {
    const CommandSchema *schema = Schema_Find(command->opcode);
    if (!schema || command->size < sizeof *command) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "a command has opcode %u and size %u: start it with RP_HEADER or RP_CMD",
                         command->opcode, command->size);
    }
    // A program built against an older header has a shorter struct.
    AnyCommand grown;
    if (UNLIKELY(command->size < schema->type.size)) {
        memset(&grown, 0, schema->type.size);
        command = memcpy(&grown, command, command->size);
    }
    Encoder_PutVarint(encoder, command->opcode * 2U + (schema->places == PLACE_NOTE));
    const size_t size_at = encoder->size;
    Encoder_PutVarint(encoder, 0);
    Encoder_PutVarint(encoder, command->call);
    Encoder_PutStruct(encoder, &schema->type, (const uint8_t *)command);
    Encoder_EndRecord(encoder, size_at);

    const Field *invalid = encoder->invalid;
    if (UNLIKELY(invalid)) {
        const bool named = invalid->type->names && invalid->shape != FIELD_ARRAY;
        return Error_Set(error, RP_ERROR_INVALID, "%s: %s %s", schema->type.name, invalid->name,
                         named ? "has a value that its type does not" : "has a size but is NULL");
    }
    return true;
}

bool Command_Encode(const RpCommand *command, Bytes *out, const PayloadStore *store,
                    RpError *error) {
    const size_t start = out->size;
    Encoder encoder = {out->data, start, out->capacity, out, store, NULL};
    const bool encoded = Encoder_PutCommand(&encoder, command, error) &&
                         (encoder.growable || Error_OutOfMemory(error));
    out->size = encoded ? encoder.size : start;
    return encoded;
}

size_t Command_Serialize(const RpCommand *command, void *out, size_t capacity) {
    Encoder encoder = {.data = out, .capacity = out ? capacity : 0};
    return command && Encoder_PutCommand(&encoder, command, NULL) ? encoder.size : 0;
}
