// Compares and describes the fields of paired commands.
#include "diff/align/pairing.h"

#include "format/base/hash.h"

#include <string.h>

enum { SHOWN_FIELDS = 4, WORD_BYTES = 4 };

// Partners share a number, and what the catalog leaves out is all the same.
static uint64_t Catalog_Identity(const Catalog *catalog, RpObject handle, Side side) {
    const Entry *entry = Catalog_Find(catalog, handle.id);
    return !entry ? 1 : entry->pair != 0 ? entry->pair + 1 : (uint64_t)(side + 1) << 62 | handle.id;
}

static uint64_t Handle_IdentityInA(void *context, RpObject handle) {
    return Catalog_Identity(context, handle, SIDE_A);
}

static uint64_t Handle_IdentityInB(void *context, RpObject handle) {
    return Catalog_Identity(context, handle, SIDE_B);
}

static bool Type_IsData(const Type *type) {
    return type->kind == TYPE_BYTES || type->kind == TYPE_PAYLOAD;
}

// The offset of the first word that differs other than as a device address, or the common size.
static size_t Pairing_FirstDifference(Pairing *pairing, RpBytes a, RpBytes b) {
    const uint8_t *bytes_a = a.data;
    const uint8_t *bytes_b = b.data;
    const size_t size = MIN(a.size, b.size);
    for (size_t at = 0; at < size; at++) {
        if (bytes_a[at] != bytes_b[at] &&
            !Pairing_IsSameAddress(pairing, bytes_a, bytes_b, at, size)) {
            return at - at % WORD_BYTES;
        }
    }
    return size;
}

typedef struct Filter {
    Pairing *pairing;
    FieldVisitor *visit;
    void *context;
    size_t count;
} Filter;

static void Filter_Pass(void *context, const FieldDifference *difference) {
    Filter *filter = context;
    if (Type_IsData(difference->field->type) && difference->a && difference->b &&
        filter->pairing->catalogs[SIDE_A]->addressed.count > 0) {
        const RpBytes a = *(const RpBytes *)difference->a;
        const RpBytes b = *(const RpBytes *)difference->b;
        if (a.size == b.size && Pairing_FirstDifference(filter->pairing, a, b) == a.size) {
            return;
        }
    }
    filter->count++;
    if (filter->visit) {
        filter->visit(filter->context, difference);
    }
}

size_t Pairing_Compare(Pairing *pairing, const Type *type, const void *const values[SIDE_COUNT],
                       FieldVisitor *visit, void *context) {
    Filter filter = {pairing, visit, context};
    Value_Compare(type, values[SIDE_A], values[SIDE_B],
                  &(Comparison){
                      .keys_a = &(HandleKeys){pairing->catalogs[SIDE_A], Handle_IdentityInA},
                      .keys_b = &(HandleKeys){pairing->catalogs[SIDE_B], Handle_IdentityInB},
                      .report = Filter_Pass,
                      .context = &filter,
                  });
    return filter.count;
}

bool FieldDifference_IsIn(const FieldDifference *difference, const char *start) {
    return strncmp(difference->path, start, strlen(start)) == 0;
}

const char *Entries_Locate(const Entry *const entries[SIDE_COUNT], Strings *strings) {
    const ShortText a = Entry_Describe(entries[SIDE_A]);
    return entries[SIDE_A]->partner == entries[SIDE_B]
               ? Strings_Format(strings, "in %s", a.text)
               : Strings_Format(strings, "in %s -> %s", a.text,
                                Entry_Describe(entries[SIDE_B]).text);
}

void Pairing_PrintValue(Pairing *pairing, const FieldDifference *difference, Side side,
                        Bytes *out) {
    const void *value = side == SIDE_A ? difference->a : difference->b;
    const HandleNames names = Catalog_Names(pairing->catalogs[side]);
    if (value) {
        Value_Print(difference->field->type, value, &names, out);
    } else {
        Bytes_AppendString(out, "none");
    }
}

typedef struct FieldList {
    Pairing *pairing;
    const RpCommand *const *commands;
    bool equal;
    Bytes *out;
    uint64_t hash;
    size_t count;
} FieldList;

// One extra submission raises all later values of its fence. Only a change in that lead is news.
static bool FieldList_FollowsFence(const FieldList *list, const FieldDifference *difference) {
    const AnyCommand *command = (const AnyCommand *)(const void *)list->commands[SIDE_A];
    if (difference->field->type->kind != TYPE_U64 || !difference->a || !difference->b) {
        return false;
    }
    RpFence fence;
    switch (command->header.opcode) {
    case RP_OP_SIGNAL:
        fence = command->Signal.fence;
        break;
    case RP_OP_WAIT:
        fence = command->Wait.fence;
        break;
    case RP_OP_SUBMIT:
    case RP_OP_ACQUIRE:
    case RP_OP_PRESENT:
        memcpy(&fence, (const uint8_t *)difference->a - offsetof(RpFencePoint, value),
               sizeof fence);
        break;
    default:
        return false;
    }
    Entry *entry = Catalog_Find(list->pairing->catalogs[SIDE_A], fence.id);
    const uint64_t lead = *(const uint64_t *)difference->b - *(const uint64_t *)difference->a;
    const bool known = entry && entry->fence_lead == lead;
    if (entry && list->out) {
        entry->fence_lead = lead;
    }
    return known;
}

// Shows the first word that differs, where the data alone would show as two hashes.
static bool FieldList_AppendWord(const FieldList *list, const FieldDifference *difference) {
    if (!Type_IsData(difference->field->type) || !difference->a || !difference->b) {
        return false;
    }
    const RpBytes data[] = {*(const RpBytes *)difference->a, *(const RpBytes *)difference->b};
    const size_t at = Pairing_FirstDifference(list->pairing, data[SIDE_A], data[SIDE_B]);
    if (data[SIDE_A].size != data[SIDE_B].size || at + WORD_BYTES > data[SIDE_A].size) {
        return false;
    }
    uint32_t words[SIDE_COUNT];
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        memcpy(&words[side], (const uint8_t *)data[side].data + at, WORD_BYTES);
    }
    Bytes_Format(list->out, "at byte %s: 0x%08x -> 0x%08x", Text_Count(at).text, words[SIDE_A],
                 words[SIDE_B]);
    return true;
}

static void FieldList_Add(void *context, const FieldDifference *difference) {
    FieldList *list = context;
    if ((list->equal && difference->field->type == &type_RpShaderView) ||
        FieldList_FollowsFence(list, difference)) {
        return;
    }
    list->hash = Hash_String(difference->field->name, list->hash) | 1;
    if (list->count++ >= SHOWN_FIELDS || !list->out) {
        return;
    }
    static const char prefix[] = "desc.";
    const char *path =
        difference->path + (FieldDifference_IsIn(difference, prefix) ? strlen(prefix) : 0);
    Bytes_Format(list->out, "%s%s ", list->out->size > 0 ? ", " : "", path);
    if (strcmp(difference->field->name, "code") == 0) {
        Bytes_AppendString(list->out, "differs");
    } else if (!FieldList_AppendWord(list, difference)) {
        Pairing_PrintValue(list->pairing, difference, SIDE_A, list->out);
        Bytes_AppendString(list->out, " -> ");
        Pairing_PrintValue(list->pairing, difference, SIDE_B, list->out);
    }
}

uint64_t Pairing_DescribeFields(Pairing *pairing, const RpCommand *const commands[SIDE_COUNT],
                                bool equal, Bytes *out) {
    FieldList list = {pairing, commands, equal, out};
    Pairing_Compare(pairing, &Schema_Find(commands[SIDE_A]->opcode)->type,
                    (const void *[]){commands[SIDE_A], commands[SIDE_B]}, FieldList_Add, &list);
    if (out && list.count > SHOWN_FIELDS) {
        Bytes_Format(out, " and %s more", Text_Count(list.count - SHOWN_FIELDS).text);
    }
    return list.hash;
}
