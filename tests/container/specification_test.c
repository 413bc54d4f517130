// docs/format.md stays true: its tables follow the schema, and its example is what a writer writes.
#include "tests/support/command_log.h"
#include "tests/support/generated.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

#define TABLES_START                                                                               \
    "<!-- The tables below are made from the schema by REPRISE_UPDATE=1 test_container. -->\n"

static const char *Type_Word(const Type *type) {
    static const char *const words[TYPE_STRUCT + 1] = {
        [TYPE_BOOL] = "bool",     [TYPE_U32] = "u32",         [TYPE_I32] = "i32",
        [TYPE_U64] = "u64",       [TYPE_F32] = "f32",         [TYPE_COLOR] = "color",
        [TYPE_BYTES] = "bytes",   [TYPE_PAYLOAD] = "payload", [TYPE_COMMANDS] = "commands",
        [TYPE_STRING] = "string",
    };
    return words[type->kind] ? words[type->kind] : type->name;
}

static void Table_AddFields(Bytes *out, const Type *type) {
    for (uint32_t i = 0; i < type->count; i++) {
        const Field *field = &type->fields[i];
        Bytes_Format(out, "%s `%s` %s%s", i > 0 ? "," : "", field->name, Type_Word(field->type),
                     field->shape == FIELD_ARRAY   ? "[]"
                     : field->shape == FIELD_FIXED ? Test_Format("[%u]", field->length)
                                                   : "");
    }
    Bytes_AppendString(out, " |\n");
}

static void Table_AddCommands(Bytes *out) {
    static const char *const places[] = {"host", "list", "pass", "note"};
    Bytes_AppendString(out, "\n### Commands\n\n| Opcode | Command | Places | Fields |\n"
                            "|---|---|---|---|\n");
    for (uint32_t opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
        const CommandSchema *schema = Schema_Find(opcode);
        if (!schema) {
            continue;
        }
        Bytes_Format(out, "| %u | %s |", opcode, schema->type.name);
        for (uint32_t bit = 0; bit < COUNT_OF(places); bit++) {
            Bytes_AppendString(out,
                               schema->places >> bit & 1 ? Test_Format(" %s", places[bit]) : "");
        }
        Bytes_AppendString(out, " |");
        Table_AddFields(out, &schema->type);
    }
}

static void Table_AddTypes(Bytes *out, TypeKind kind, const char *heading) {
    Bytes_Format(out, "\n%s\n|---|---|\n", heading);
    for (const Type *const *each = Schema_ListTypes(); *each; each++) {
        const Type *type = *each;
        if (type->kind != kind) {
            continue;
        }
        Bytes_Format(out, "| %s |", type->name);
        if (kind == TYPE_STRUCT) {
            Table_AddFields(out, type);
            continue;
        }
        const char *separator = "";
        for (uint32_t i = 0; i < type->count; i++) {
            if (type->names[i]) {
                Bytes_Format(out, "%s %u `%s`", separator, i, type->names[i]);
                separator = ",";
            }
        }
        Bytes_AppendString(out, " |\n");
    }
}

Test(specification, the_tables_follow_the_schema) {
    const char *page = Test_ReadFile(Path_InSource("docs/format.md")).data;
    const char *tables = strstr(page, TABLES_START);
    cr_assert_not_null(tables);
    Bytes out = {0};
    Bytes_Append(&out, page, (size_t)(tables - page) + strlen(TABLES_START));
    Table_AddCommands(&out);
    Table_AddTypes(&out, TYPE_STRUCT, "### Structs\n\n| Struct | Fields |");
    Table_AddTypes(&out, TYPE_ENUM, "### Enums\n\n| Enum | Values |");
    Table_AddTypes(&out, TYPE_FLAGS, "### Flags\n\n| Flags | Bits |");
    Generated_Expect("docs/format.md", Bytes_String(&out));
    Bytes_Free(&out);
}

static const char *Hex_Spaced(const uint8_t *bytes, size_t size) {
    const char *text = "";
    for (size_t i = 0; i < size; i++) {
        text = Test_Format("%s%s%02x", text, i > 0 ? " " : "", bytes[i]);
    }
    return text;
}

Test(specification, the_examples_are_what_is_written) {
    const char *page = Test_ReadFile(Path_InSource("docs/format.md")).data;
    uint8_t record[64];
    const size_t size = Command_Serialize(RP_CMD(Draw, .vertex_count = 300, .instance_count = 1),
                                          record, sizeof record);
    ASSERT_CONTAINS(page, Hex_Spaced(record, size));

    CommandLog_Save(&(CommandLog){0}, "a.reprise", NULL);
    const uint8_t *file = Test_ReadFile(Path_InScratch("a.reprise")).data;
    ASSERT_CONTAINS(page, Hex_Spaced(file, 16));
    ASSERT_CONTAINS(page, Hex_Spaced(file + 16, 16));
}
