#include "tests/support/generated.h"

#include "tests/support/paths.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TYPES = 512 };

void Generated_Expect(const char *relative, const char *text) {
    const char *path = Path_InSource(relative);
    const char *update = getenv("REPRISE_UPDATE");
    if (update && strcmp(update, "1") == 0) {
        Test_WriteFile(path, text, strlen(text));
    }
    cr_assert(strcmp(Test_ReadFile(path).data, text) == 0,
              "%s is behind the schema: run this test with REPRISE_UPDATE=1", relative);
}

static void Types_Add(const Type **types, size_t *count, const Type *type) {
    for (size_t i = 0; i < *count; i++) {
        if (types[i] == type) {
            return;
        }
    }
    cr_assert_lt(*count, MOST_TYPES);
    types[(*count)++] = type;
    for (uint32_t i = 0; type->kind == TYPE_STRUCT && i < type->count; i++) {
        Types_Add(types, count, type->fields[i].type);
    }
}

static int Type_CompareNames(const void *a, const void *b) {
    return strcmp((*(const Type *const *)a)->name, (*(const Type *const *)b)->name);
}

const Type *const *Schema_ListTypes(void) {
    static const Type *types[MOST_TYPES + 1];
    size_t count = 0;
    Types_Add(types, &count, &type_RpCall);
    for (uint32_t opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
        const CommandSchema *schema = Schema_Find(opcode);
        for (uint32_t i = 0; schema && i < schema->type.count; i++) {
            Types_Add(types, &count, schema->type.fields[i].type);
        }
    }
    qsort(types, count, sizeof types[0], Type_CompareNames);
    return types;
}
