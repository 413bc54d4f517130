// Changes serialised commands field by field, so that most inputs still decode and reach the
// executor. One change in eight is libFuzzer's own, to the bytes.
#include "format/base/array.h"
#include "format/schema/codec.h"
#include "tests/support/random.h"

#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity) __attribute__((weak));
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);

typedef struct Mutator {
    Random random;
    Arena arena;
} Mutator;

static uint64_t Mutator_Number(Mutator *mutator, uint64_t old) {
    Random *random = &mutator->random;
    switch (Random_Below(random, 6)) {
    case 0:
        return Random_Below(random, 9);
    case 1:
        return old + Random_Below(random, 9) - 4;
    case 2:
        return ((uint64_t)1 << Random_Below(random, 64)) - Random_Below(random, 2);
    case 3:
        return UINT64_MAX - Random_Below(random, 4);
    case 4:
        return old ^ (uint64_t)1 << Random_Below(random, 32);
    default:
        return Random_Below(random, 300);
    }
}

static void Mutator_ChangeCommands(Mutator *mutator, RpBytes *encoded);
static void Mutator_ChangeStruct(Mutator *mutator, const Type *type, uint8_t *base);

static void Mutator_ChangeBytes(Mutator *mutator, RpBytes *bytes) {
    uint8_t *copy = Arena_Copy(&mutator->arena, bytes->data, bytes->size);
    const size_t at = Random_Below(&mutator->random, (uint32_t)(bytes->size / 4)) * (size_t)4;
    if (bytes->size >= 4 && Random_Below(&mutator->random, 8) != 0) {
        uint32_t word;
        memcpy(&word, copy + at, sizeof word);
        word = (uint32_t)Mutator_Number(mutator, word);
        memcpy(copy + at, &word, sizeof word);
        bytes->data = copy;
    } else {
        bytes->size = at;
    }
}

static void Mutator_ChangeValue(Mutator *mutator, const Type *type, void *value) {
    static const uint32_t floats[] = {0,          0x80000000, 0x3F800000, 0xBF800000, 0x3F000000,
                                      0x7F800000, 0xFF800000, 0x7FC00000, 0x7F7FFFFF, 0x00000001,
                                      0x47000000, 0xCF000000, 0x42000000, 0x4F800000};
    uint32_t *word = value;
    switch (type->kind) {
    case TYPE_BOOL:
        *(bool *)value = !*(bool *)value;
        break;
    case TYPE_U64:
        *(uint64_t *)value = Mutator_Number(mutator, *(uint64_t *)value);
        break;
    case TYPE_F32:
    case TYPE_COLOR:
        *word = floats[Random_Below(&mutator->random, COUNT_OF(floats))];
        break;
    case TYPE_ENUM:
        do {
            *word = Random_Below(&mutator->random, type->count);
        } while (!type->names[*word]);
        break;
    case TYPE_FLAGS:
        *word ^= 1U << Random_Below(&mutator->random, type->count);
        break;
    case TYPE_HANDLE:
        *word = Random_Below(&mutator->random, MIN(*word, 1000) + 16);
        break;
    case TYPE_STRING:
        break;
    case TYPE_BYTES:
    case TYPE_PAYLOAD:
        Mutator_ChangeBytes(mutator, value);
        break;
    case TYPE_COMMANDS:
        Mutator_ChangeCommands(mutator, value);
        break;
    case TYPE_STRUCT:
        Mutator_ChangeStruct(mutator, type, value);
        break;
    default:
        *word = (uint32_t)Mutator_Number(mutator, *word);
        break;
    }
}

static void Mutator_ChangeStruct(Mutator *mutator, const Type *type, uint8_t *base) {
    if (type->count == 0) {
        return;
    }
    // Most of a command's substance is in its last fields, and little is gained by changing an id.
    const uint32_t first = Random_Below(&mutator->random, type->count);
    const Field *field = &type->fields[type->fields[first].creates ? type->count - 1 : first];
    const size_t size = field->type->size;
    uint32_t count;
    uint8_t *elements = (uint8_t *)Field_Elements(field, base, &count);
    if (field->shape == FIELD_ARRAY && (count == 0 || Random_Below(&mutator->random, 6) == 0)) {
        const uint32_t grown = Random_Below(&mutator->random, count * 2 + 2);
        uint8_t *more = Arena_Alloc(&mutator->arena, grown * size);
        for (uint32_t i = 0; i < grown && count > 0; i++) {
            memcpy(more + i * size, elements + i % count * size, size);
        }
        memcpy(base + field->offset, &more, sizeof more);
        memcpy(base + field->count_offset, &grown, sizeof grown);
        return;
    }
    Mutator_ChangeValue(mutator, field->type,
                        elements + Random_Below(&mutator->random, count) * size);
}

// Lists and pipelines hold many fields, so they are picked more often.
static size_t Mutator_Pick(Mutator *mutator, const RpCommand *const *commands, size_t count) {
    size_t pick = 0;
    for (int tries = 0; tries < 6; tries++) {
        pick = Random_Below(&mutator->random, (uint32_t)count);
        if (commands[pick]->opcode == RP_OP_CREATE_COMMAND_LIST ||
            commands[pick]->opcode == RP_OP_CREATE_PIPELINE) {
            break;
        }
    }
    return pick;
}

static void Mutator_ChangeCommands(Mutator *mutator, RpBytes *encoded) {
    ARRAY(const RpCommand *) commands = {0};
    const RpCommand *command;
    for (RpBytes rest = *encoded; Command_Decode(&rest, &mutator->arena, NULL, &command, NULL);) {
        if (command && !ARRAY_PUSH(&commands, command)) {
            abort();
        }
    }
    if (commands.count == 0) {
        return;
    }
    const size_t pick = Mutator_Pick(mutator, commands.items, commands.count);
    const size_t other = Random_Below(&mutator->random, (uint32_t)commands.count);
    const uint32_t action = Random_Below(&mutator->random, 16);
    enum { DROP, REPEAT };
    Bytes changed = {0};
    for (size_t i = 0; i < commands.count; i++) {
        command = commands.items[i];
        if (i == pick && action > REPEAT) {
            Mutator_ChangeStruct(mutator, &Schema_Find(command->opcode)->type, (uint8_t *)command);
        }
        if (i == pick && action == REPEAT) {
            Command_Encode(commands.items[other], &changed, NULL, NULL);
        }
        if (i != other || action != DROP) {
            Command_Encode(command, &changed, NULL, NULL);
        }
    }
    *encoded = (RpBytes){Arena_Copy(&mutator->arena, changed.data, changed.size), changed.size};
    Bytes_Free(&changed);
    ARRAY_FREE(&commands);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
    if (seed % 8 == 0) {
        return LLVMFuzzerMutate(data, size, capacity);
    }
    Mutator mutator = {.random = {seed}};
    RpBytes encoded = {data, size};
    Mutator_ChangeCommands(&mutator, &encoded);
    if (encoded.size > 0 && encoded.size <= capacity) {
        size = encoded.size;
        memmove(data, encoded.data, size);
    }
    Arena_Free(&mutator.arena);
    return size;
}
