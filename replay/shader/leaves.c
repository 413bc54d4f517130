// Walking the leaves of a reflected block, and printing their values.
#include "format/base/text.h"
#include "replay/shader/reflect.h"
#include "replay/simd/vector.h"

#include <inttypes.h>
#include <stdio.h>

// A hostile module can lay any number of leaves over the same bytes.
enum { MOST_VISITS_PER_BYTE = 8, LEAST_VISITS = 1 << 16 };

typedef struct Walk {
    ReflectLeaf leaf;
    uint64_t size;
    uint64_t visits_left;
    ReflectVisitor *visit;
    void *context;
} Walk;

// These replace the path from `length` on, and return its new length.
static size_t AppendMember(ReflectLeaf *leaf, size_t length, const char *name) {
    snprintf(leaf->path + length, sizeof leaf->path - length, "%s%s", length ? "." : "", name);
    return strlen(leaf->path);
}

static size_t AppendIndex(ReflectLeaf *leaf, size_t length, uint64_t index) {
    snprintf(leaf->path + length, sizeof leaf->path - length, "[%" PRIu64 "]", index);
    return strlen(leaf->path);
}

static uint64_t ElementCount(const ReflectType *array) {
    return array->stride == 0 ? 1 : OR_DEFAULT((uint64_t)array->count, UINT64_MAX);
}

static bool WalkType(Walk *walk, const ReflectType *type, uint64_t offset, size_t length) {
    bool goes_on = walk->visits_left-- > 0;
    if (type->kind == REFLECT_STRUCT) {
        for (uint32_t i = 0; i < type->count && goes_on; i++) {
            const ReflectMember *member = &type->members[i];
            goes_on = WalkType(walk, member->type, Size_Add(offset, member->offset),
                               AppendMember(&walk->leaf, length, member->name));
        }
    } else if (type->kind == REFLECT_ARRAY) {
        for (uint64_t i = 0; i < ElementCount(type) && offset < walk->size && goes_on; i++) {
            goes_on = WalkType(walk, type->element, offset, AppendIndex(&walk->leaf, length, i));
            offset = Size_Add(offset, type->stride);
        }
    } else if (goes_on && type->kind != REFLECT_OPAQUE &&
               Range_Fits(offset, type->size, walk->size)) {
        walk->leaf.type = type;
        walk->leaf.offset = offset;
        goes_on = walk->visit(walk->context, &walk->leaf);
    }
    return goes_on;
}

void ReflectType_Walk(const ReflectType *block, uint64_t size, ReflectVisitor *visit,
                      void *context) {
    Walk walk = {.size = size,
                 .visits_left = Size_Add(Size_Multiply(size, MOST_VISITS_PER_BYTE), LEAST_VISITS),
                 .visit = visit,
                 .context = context};
    WalkType(&walk, block, 0, 0);
}

// `inside` is the distance from the start of the type.
static bool FindIn(const ReflectType *type, uint64_t offset, uint64_t inside, ReflectLeaf *leaf,
                   size_t length) {
    if (type->kind == REFLECT_STRUCT) {
        for (uint32_t i = 0; i < type->count; i++) {
            const ReflectMember *member = &type->members[i];
            if (inside >= member->offset &&
                FindIn(member->type, offset, inside - member->offset, leaf,
                       AppendMember(leaf, length, member->name))) {
                return true;
            }
        }
        return false;
    }
    if (type->kind == REFLECT_ARRAY) {
        const uint64_t index = type->stride == 0 ? 0 : inside / type->stride;
        return index < ElementCount(type) &&
               FindIn(type->element, offset, inside - index * type->stride, leaf,
                      AppendIndex(leaf, length, index));
    }
    leaf->type = type;
    leaf->offset = offset - inside;
    return inside < type->size;
}

bool ReflectType_FindLeaf(const ReflectType *block, uint64_t offset, ReflectLeaf *leaf) {
    leaf->path[0] = '\0';
    return FindIn(block, offset, offset, leaf, 0);
}

static void FormatFloat(uint64_t bits, uint32_t size, Bytes *out) {
    double wide;
    memcpy(&wide, &bits, sizeof wide);
    const VecU word = VecU_Splat((uint32_t)bits);
    const VecF single = size == 2 ? VecF_FromHalf(word) : (VecF)word;
    Bytes_AppendString(out, size == 8 ? Text_Double(wide).text : Text_Float(single[0]).text);
}

static void FormatComponent(const ReflectType *type, const uint8_t *data, Bytes *out) {
    uint64_t bits = 0;
    for (uint32_t i = type->component_size; i-- > 0;) {
        bits = bits << 8 | data[i];
    }
    const uint32_t unused = 64 - 8 * type->component_size;
    switch (type->kind) {
    case REFLECT_BOOL:
        Bytes_AppendString(out, bits ? "true" : "false");
        break;
    case REFLECT_INT:
        Bytes_Format(out, "%" PRId64, (int64_t)(bits << unused) >> unused);
        break;
    case REFLECT_FLOAT:
        FormatFloat(bits, type->component_size, out);
        break;
    case REFLECT_POINTER:
        Bytes_Format(out, "0x%" PRIx64, bits);
        break;
    default:
        Bytes_Format(out, "%" PRIu64, bits);
    }
}

void ReflectType_FormatValue(const ReflectType *type, const uint8_t *data, Bytes *out) {
    for (size_t column = 0; column < type->columns; column++) {
        Bytes_AppendString(out, column > 0 ? ", " : type->columns > 1 ? "(" : "");
        for (size_t row = 0; row < type->rows; row++) {
            Bytes_AppendString(out, row > 0 ? ", " : type->rows > 1 ? "(" : "");
            FormatComponent(type, data + row * type->row_stride + column * type->column_stride,
                            out);
        }
        Bytes_AppendString(out, type->rows > 1 ? ")" : "");
    }
    Bytes_AppendString(out, type->columns > 1 ? ")" : "");
}
