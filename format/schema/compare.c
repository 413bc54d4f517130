// Hashing and comparing commands, field by field.
#include "format/base/hash.h"
#include "format/schema/walk.h"

#include <stdio.h>
#include <string.h>

static uint64_t Handle_Key(const HandleKeys *keys, const void *value) {
    const RpObject handle = *(const RpObject *)value;
    return handle.id != 0 && keys && keys->key ? keys->key(keys->context, handle) : handle.id;
}

// Commands are mostly small numbers, which this folds in far faster than a call to XXH3.
static uint64_t Hash_Number(uint64_t hash, uint64_t number) {
    hash = (hash ^ number) * 0x9E3779B97F4A7C15U + 1;
    hash = (hash ^ hash >> 32) * 0xD6E8FEB86659FD93U;
    return hash ^ hash >> 29;
}

static uint64_t Struct_Hash(const Type *type, const void *base, const HandleKeys *keys,
                            uint64_t hash) {
    for (uint32_t f = 0; f < type->count; f++) {
        const Field *field = &type->fields[f];
        if (field->incidental) {
            continue;
        }
        uint32_t count;
        const uint8_t *elements = Field_Elements(field, base, &count);
        hash = field->shape == FIELD_ARRAY ? Hash_Number(hash, count) : hash;
        for (uint32_t i = 0; i < count; i++) {
            hash = Value_Hash(field->type, elements + (size_t)i * field->type->size, keys, hash);
        }
    }
    return hash;
}

uint64_t Value_Hash(const Type *type, const void *value, const HandleKeys *keys, uint64_t seed) {
    switch (type->kind) {
    case TYPE_BOOL:
        return Hash_Number(seed, *(const bool *)value);
    case TYPE_U32:
    case TYPE_I32:
    case TYPE_F32:
    case TYPE_ENUM:
    case TYPE_FLAGS:
        return Hash_Number(seed, *(const uint32_t *)value);
    case TYPE_HANDLE:
        return Hash_Number(seed, Handle_Key(keys, value));
    case TYPE_STRUCT:
        return Struct_Hash(type, value, keys, seed);
    default: {
        const RpBytes bytes = Value_Bytes(type, value);
        return Hash_Number(seed, bytes.size > 0 ? Hash_Bytes(bytes.data, bytes.size, 0) : 0);
    }
    }
}

uint64_t Command_Hash(const RpCommand *command, const HandleKeys *keys) {
    return Struct_Hash(&Schema_Find(command->opcode)->type, command, keys,
                       Hash_Number(0, command->opcode));
}

// The way from the top down to a value. It becomes text only for a field that differs.
typedef struct PathLink {
    const struct PathLink *parent;
    const Field *field;
    uint32_t index;
} PathLink;

enum { PATH_CAPACITY = 256 };

static void PathLink_Write(const PathLink *link, char path[PATH_CAPACITY]) {
    if (link->parent) {
        PathLink_Write(link->parent, path);
    }
    size_t used = strlen(path);
    snprintf(path + used, PATH_CAPACITY - used, "%s%s", link->parent ? "." : "", link->field->name);
    if (link->field->shape != FIELD_SINGLE) {
        used = strlen(path);
        snprintf(path + used, PATH_CAPACITY - used, "[%u]", link->index);
    }
}

static bool Leaf_Equal(const Type *type, const void *a, const void *b,
                       const Comparison *comparison) {
    if (type->kind == TYPE_HANDLE) {
        return Handle_Key(comparison->keys_a, a) == Handle_Key(comparison->keys_b, b);
    }
    const RpBytes bytes_a = Value_Bytes(type, a);
    const RpBytes bytes_b = Value_Bytes(type, b);
    return bytes_a.size == bytes_b.size &&
           (bytes_a.size == 0 || memcmp(bytes_a.data, bytes_b.data, bytes_a.size) == 0);
}

static size_t Struct_Compare(const Type *type, const void *a, const void *b,
                             const Comparison *comparison, const PathLink *parent);

static size_t Element_Compare(const PathLink *link, const void *a, const void *b,
                              const Comparison *comparison) {
    const Type *type = link->field->type;
    if (a && b && type->kind == TYPE_STRUCT) {
        return Struct_Compare(type, a, b, comparison, link);
    }
    if (a && b && Leaf_Equal(type, a, b, comparison)) {
        return 0;
    }
    if (comparison->report) {
        char path[PATH_CAPACITY] = "";
        PathLink_Write(link, path);
        comparison->report(comparison->context, &(FieldDifference){path, link->field, a, b});
    }
    return 1;
}

static size_t Struct_Compare(const Type *type, const void *a, const void *b,
                             const Comparison *comparison, const PathLink *parent) {
    size_t differences = 0;
    for (uint32_t f = 0; f < type->count; f++) {
        const Field *field = &type->fields[f];
        if (field->incidental && !comparison->incidental) {
            continue;
        }
        uint32_t count_a;
        uint32_t count_b;
        const uint8_t *elements_a = Field_Elements(field, a, &count_a);
        const uint8_t *elements_b = Field_Elements(field, b, &count_b);
        for (uint32_t i = 0; i < MAX(count_a, count_b); i++) {
            const size_t at = (size_t)i * field->type->size;
            differences +=
                Element_Compare(&(PathLink){parent, field, i}, i < count_a ? elements_a + at : NULL,
                                i < count_b ? elements_b + at : NULL, comparison);
        }
    }
    return differences;
}

size_t Value_Compare(const Type *type, const void *a, const void *b, const Comparison *comparison) {
    return Struct_Compare(type, a, b, comparison, NULL);
}
