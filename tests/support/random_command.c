#include "tests/support/random_command.h"

#include "format/schema/codec.h"

#include <string.h>

static uint64_t Random_Number(Random *random) {
    switch (Random_Below(random, 5)) {
    case 0:
        return Random_Below(random, 4);
    case 1:
        return Random_Below(random, 300);
    case 2:
        return UINT64_MAX - Random_Below(random, 2);
    case 3:
        return (uint64_t)1 << Random_Below(random, 64);
    default:
        return Random_Next(random);
    }
}

static RpBytes Random_Bytes(Random *random, Arena *arena) {
    const size_t size = Random_Below(random, Random_Below(random, 4) == 0 ? 400 : 24);
    uint8_t *data = Arena_Alloc(arena, size);
    for (size_t i = 0; i < size; i++) {
        data[i] = (uint8_t)Random_Next(random);
    }
    return (RpBytes){data, size};
}

static RpBytes Random_List(Random *random, Arena *arena) {
    Bytes encoded = {0};
    for (uint32_t left = Random_Below(random, 6); left > 0;) {
        const CommandSchema *schema = Schema_Find(Random_Below(random, SCHEMA_OPCODE_END));
        if (schema && schema->places & (PLACE_LIST | PLACE_PASS)) {
            Command_Encode(Random_Command(random, schema->opcode, arena), &encoded, NULL, NULL);
            left--;
        }
    }
    const RpBytes list = {Arena_Copy(arena, encoded.data, encoded.size), encoded.size};
    Bytes_Free(&encoded);
    return list;
}

static void Random_Struct(Random *random, const Type *type, uint8_t *base, Arena *arena);

static void Random_Value(Random *random, const Type *type, void *value, Arena *arena) {
    static const char *const strings[] = {"", "depth", "sch\xC3\xA4tten \"pass\"", "\x1B[2J\\\n"};
    uint32_t *word = value;
    switch (type->kind) {
    case TYPE_BOOL:
        *(bool *)value = true;
        break;
    case TYPE_ENUM:
        do {
            *word = Random_Below(random, type->count);
        } while (!type->names[*word]);
        break;
    case TYPE_FLAGS:
        *word = (uint32_t)(Random_Next(random) >> (64 - type->count));
        break;
    case TYPE_COLOR:
        for (size_t i = 0; i < sizeof(RpColor) / sizeof *word; i++) {
            word[i] = (uint32_t)Random_Number(random);
        }
        break;
    case TYPE_STRING:
        *(const char **)value = strings[Random_Below(random, COUNT_OF(strings))];
        break;
    case TYPE_BYTES:
    case TYPE_PAYLOAD:
        *(RpBytes *)value = Random_Bytes(random, arena);
        break;
    case TYPE_COMMANDS:
        *(RpBytes *)value = Random_List(random, arena);
        break;
    case TYPE_STRUCT:
        Random_Struct(random, type, value, arena);
        break;
    default:
        memcpy(value, &(uint64_t){Random_Number(random)}, type->size);
        break;
    }
}

static void Random_Struct(Random *random, const Type *type, uint8_t *base, Arena *arena) {
    for (uint32_t f = 0; f < type->count; f++) {
        const Field *field = &type->fields[f];
        uint8_t *elements = base + field->offset;
        uint32_t count = field->length;
        if (field->shape == FIELD_ARRAY) {
            count = Random_Below(random, 4);
            elements = Arena_Alloc(arena, (size_t)count * field->type->size);
            memcpy(base + field->offset, &elements, sizeof elements);
            memcpy(base + field->count_offset, &count, sizeof count);
        }
        for (uint32_t i = 0; i < count; i++) {
            if (Random_Below(random, 4) != 0) {
                Random_Value(random, field->type, elements + (size_t)i * field->type->size, arena);
            }
        }
    }
}

RpCommand *Random_Command(Random *random, RpOpcode opcode, Arena *arena) {
    const Type *type = &Schema_Find(opcode)->type;
    RpCommand *command = Arena_Alloc(arena, type->size);
    *command = (RpCommand){(uint16_t)opcode, (uint16_t)Random_Below(random, 3), type->size};
    Random_Struct(random, type, (uint8_t *)command, arena);
    return command;
}
