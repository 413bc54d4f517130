#include "inspect/report/report.h"

#include "format/json/command_json.h"
#include "format/schema/walk.h"
#include "inspect/report/grid.h"
#include "inspect/wording/brief.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

enum {
    DEEPEST = 12, // views nest by their code, never by their input
    INDENT = 2,
    HELD_ROWS = 1024,
    HELD_BYTES = 1 << 16,
    JSON_LINE_DEPTH = 2,
    LINE_WIDTH = 72, // of a value that wraps
};

typedef enum LevelKind {
    LEVEL_SECTION,
    LEVEL_LIST,
    LEVEL_TABLE,
    LEVEL_ROW,
    LEVEL_DATA,
} LevelKind;

typedef struct Level {
    LevelKind kind;
    Bytes heading; // printed before the first thing that the level holds
    bool announced;
} Level;

struct Report {
    ReportOptions options;
    Palette palette;
    HandleNames names;
    Bytes out;     // what is not yet written
    Bytes scratch; // one value's text
    int write_error;
    JsonWriter json;

    Level levels[DEEPEST];
    size_t depth;
    size_t muted; // how many open levels are for the JSON alone
    Grid grid;
    size_t indent;
    bool follows_text; // the last line is neither a heading nor blank
    bool gap_owed;     // a block at the top level has ended
};

// ---- Output

static const char *Names_None(void *context, RpObject handle) {
    (void)context;
    (void)handle;
    return NULL;
}

void Report_SetNames(Report *report, const HandleNames *names) {
    report->names = names ? *names : (HandleNames){.name = Names_None};
}

Report *Report_Create(const ReportOptions *options, RpError *error) {
    Report *report = calloc(1, sizeof *report);
    if (!report) {
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    report->options = *options;
    report->palette = options->palette ? *options->palette : (Palette){"", "", "", ""};
    Report_SetNames(report, NULL);
    if (options->json) {
        report->json = (JsonWriter){.bytes = &report->out, .line_depth = JSON_LINE_DEPTH};
        Json_BeginObject(&report->json, NULL);
    }
    return report;
}

static void Report_Write(Report *report) {
    const ReportOptions *options = &report->options;
    if (report->out.size > 0 && options->bytes) {
        Bytes_Append(options->bytes, report->out.data, report->out.size);
        report->out.failed |= options->bytes->failed;
    } else if (report->out.size > 0 && options->stream && report->write_error == 0) {
        if (options->before_write) {
            options->before_write();
        }
        if (fwrite(report->out.data, report->out.size, 1, options->stream) != 1 ||
            fflush(options->stream) != 0) {
            report->write_error = OR_DEFAULT(errno, EIO);
        }
    }
    report->out.size = 0;
}

static void Report_WriteIfFull(Report *report) {
    if (report->out.size >= HELD_BYTES) {
        Report_Write(report);
    }
}

static bool Report_InTable(const Report *report) {
    for (size_t i = 0; i < report->depth; i++) {
        if (report->levels[i].kind == LEVEL_TABLE) {
            return true;
        }
    }
    return false;
}

static void Report_PrintRows(Report *report) {
    if (report->grid.rows > 0) {
        const GridStyle style = {report->indent, Report_InTable(report), report->palette.dim,
                                 report->palette.plain};
        Grid_Print(&report->grid, &style, &report->out);
    }
}

void Report_Flush(Report *report) {
    Report_PrintRows(report);
    Report_Write(report);
}

bool Report_HasFailed(const Report *report) {
    return report->write_error != 0 || report->out.failed || report->scratch.failed;
}

bool Report_Finish(Report *report, RpError *error) {
    Report_EndAll(report);
    bool ok = true;
    if (report->options.json) {
        Json_EndObject(&report->json);
        ok = Json_Finish(&report->json, error);
        Bytes_AppendString(&report->out, "\n");
    }
    Report_Flush(report);
    if (report->write_error != 0) {
        errno = report->write_error;
        ok = Error_System(error, "write", "the output");
    } else if (Report_HasFailed(report)) {
        ok = Error_OutOfMemory(error);
    }
    for (size_t i = 0; i < DEEPEST; i++) {
        Bytes_Free(&report->levels[i].heading);
    }
    Grid_Free(&report->grid);
    Bytes_Free(&report->out);
    Bytes_Free(&report->scratch);
    free(report);
    return ok;
}

bool Report_IsJson(const Report *report) {
    return report->options.json;
}

const Palette *Report_Palette(const Report *report) {
    return &report->palette;
}

// ---- Structure

static bool Report_ShowsText(const Report *report) {
    return !report->options.json && report->muted == 0;
}

static bool Level_IsBlock(const Level *level) {
    return level->kind == LEVEL_SECTION || level->kind == LEVEL_TABLE;
}

static Level *Report_Open(Report *report, LevelKind kind, const char *key) {
    Level *level = &report->levels[report->depth];
    level->kind = kind;
    level->heading.size = 0;
    level->announced = false;
    if (report->options.json && (kind == LEVEL_LIST || kind == LEVEL_TABLE)) {
        Json_BeginArray(&report->json, key);
    } else if (report->options.json && kind != LEVEL_DATA) {
        Json_BeginObject(&report->json, key);
    } else if (Report_ShowsText(report) && Level_IsBlock(level)) {
        Report_PrintRows(report);
        Grid_Reset(&report->grid);
    } else if (Report_ShowsText(report) && kind == LEVEL_ROW) {
        Grid_BeginRow(&report->grid);
    }
    report->muted += kind == LEVEL_DATA;
    report->depth++;
    return level;
}

void Report_End(Report *report) {
    const Level *level = &report->levels[report->depth - 1];
    if (report->options.json && (level->kind == LEVEL_LIST || level->kind == LEVEL_TABLE)) {
        Json_EndArray(&report->json);
    } else if (report->options.json && level->kind != LEVEL_DATA) {
        Json_EndObject(&report->json);
    } else if (Report_ShowsText(report) && level->announced && Level_IsBlock(level)) {
        Report_PrintRows(report);
        Grid_Reset(&report->grid);
        report->indent -= level->heading.size > 0 ? INDENT : 0;
        report->gap_owed = report->indent == 0;
    } else if (report->grid.rows >= HELD_ROWS && Report_ShowsText(report)) {
        Report_PrintRows(report);
    }
    report->muted -= level->kind == LEVEL_DATA;
    report->depth--;
    Report_WriteIfFull(report);
}

void Report_EndAll(Report *report) {
    while (report->depth > 0) {
        Report_End(report);
    }
}

void Report_BeginSection(Report *report, const char *key) {
    Key_Print(key, &Report_Open(report, LEVEL_SECTION, key)->heading);
}

void Report_BeginList(Report *report, const char *key) {
    Report_Open(report, LEVEL_LIST, key);
}

void Report_BeginTable(Report *report, const char *key) {
    Key_Print(key, &Report_Open(report, LEVEL_TABLE, key)->heading);
}

void Report_BeginBareTable(Report *report, const char *key) {
    Report_Open(report, LEVEL_TABLE, key);
}

void Report_BeginRow(Report *report) {
    Report_Open(report, LEVEL_ROW, NULL);
}

void Report_BeginData(Report *report) {
    Report_Open(report, LEVEL_DATA, NULL);
}

// Prints the headings that have waited for something to stand under them.
static void Report_Announce(Report *report) {
    for (size_t i = 0; i < report->depth; i++) {
        Level *level = &report->levels[i];
        if (level->announced || !Level_IsBlock(level)) {
            continue;
        }
        level->announced = true;
        Bytes_AppendString(&report->out, report->follows_text ? "\n" : "");
        report->follows_text = report->gap_owed = false;
        if (level->heading.size > 0) {
            Bytes_Format(&report->out, "%*s%s%s%s\n", (int)report->indent, "", report->palette.bold,
                         Bytes_String(&level->heading), report->palette.plain);
            report->indent += INDENT;
        }
    }
    Bytes_AppendString(&report->out, report->gap_owed ? "\n" : "");
    report->gap_owed = false;
    report->follows_text = true;
}

// ---- Values

static bool Report_InRow(const Report *report) {
    return report->depth > 0 && report->levels[report->depth - 1].kind == LEVEL_ROW;
}

// Where a value's text goes: to its column in a row, or else after its key on a line of its own.
static Bytes *Report_Cell(Report *report, const char *key, Align align) {
    if (report->muted > 0) {
        report->scratch.size = 0;
        return &report->scratch;
    }
    Report_Announce(report);
    if (Report_InRow(report)) {
        return Grid_Cell(&report->grid, key, 0, align);
    }
    Grid_BeginRow(&report->grid);
    Bytes *label = Grid_Cell(&report->grid, "key", 0, ALIGN_LEFT);
    Bytes_AppendString(label, report->palette.dim);
    Key_Print(key, label);
    Bytes_AppendString(label, report->palette.plain);
    return Grid_Cell(&report->grid, "value", 0, ALIGN_LEFT);
}

// Formats the arguments that follow `format` into the report's scratch text.
#define FORMAT_SCRATCH(report, format)                                                             \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        (report)->scratch.size = 0;                                                                \
        Bytes_FormatList(&(report)->scratch, format, arguments);                                   \
        va_end(arguments);                                                                         \
    } while (0)

static void Report_ScratchCell(Report *report, const char *key, const char *style) {
    if (Report_ShowsText(report) && report->scratch.size > 0) {
        Bytes_Format(Report_Cell(report, key, ALIGN_LEFT), "%s%s%s", style,
                     Bytes_String(&report->scratch), style[0] ? report->palette.plain : "");
    }
}

void Report_BeginItem(Report *report, const char *heading, ...) {
    FORMAT_SCRATCH(report, heading);
    Level *level = Report_Open(report, LEVEL_SECTION, NULL);
    Bytes_AppendString(&level->heading, Bytes_String(&report->scratch));
}

void Report_Format(Report *report, const char *key, const char *format, ...) {
    FORMAT_SCRATCH(report, format);
    Report_ScratchCell(report, key, "");
    if (report->options.json) {
        Json_String(&report->json, key, Bytes_String(&report->scratch));
    }
}

void Report_Alert(Report *report, const char *key, const char *format, ...) {
    FORMAT_SCRATCH(report, format);
    Report_ScratchCell(report, key, report->palette.alert);
    if (report->options.json) {
        Json_String(&report->json, key, Bytes_String(&report->scratch));
    }
}

void Report_Summary(Report *report, const char *key, const char *format, ...) {
    if (Report_ShowsText(report)) {
        FORMAT_SCRATCH(report, format);
        Report_ScratchCell(report, key, "");
    }
}

void Report_Line(Report *report, const char *format, ...) {
    if (Report_ShowsText(report)) {
        FORMAT_SCRATCH(report, format);
        Report_PrintRows(report);
        Report_Announce(report);
        Bytes_Format(&report->out, "%*s%s\n", report->scratch.size > 0 ? (int)report->indent : 0,
                     "", Bytes_String(&report->scratch));
        Report_WriteIfFull(report);
    }
}

void Report_Bool(Report *report, const char *key, bool value) {
    if (report->options.json) {
        Json_Bool(&report->json, key, value);
    } else {
        Bytes_AppendString(Report_Cell(report, key, ALIGN_LEFT), value ? "yes" : "no");
    }
}

void Report_Count(Report *report, const char *key, uint64_t count) {
    if (report->options.json) {
        Json_Unsigned(&report->json, key, count);
    } else {
        Bytes_AppendString(Report_Cell(report, key, ALIGN_RIGHT), Text_Count(count).text);
    }
}

void Report_Index(Report *report, const char *key, uint64_t index) {
    if (report->options.json) {
        Json_Unsigned(&report->json, key, index);
    } else {
        Bytes_Format(Report_Cell(report, key, ALIGN_RIGHT), "%" PRIu64, index);
    }
}

void Report_Size(Report *report, const char *key, uint64_t bytes) {
    if (report->options.json) {
        Json_Unsigned(&report->json, key, bytes);
    } else {
        Bytes_AppendString(Report_Cell(report, key, ALIGN_RIGHT), Text_Size(bytes).text);
    }
}

static void Report_Absent(Report *report, const char *key) {
    if (report->options.json) {
        Json_Null(&report->json, key);
    } else if (Report_ShowsText(report) && Report_InRow(report)) {
        Grid_Skip(&report->grid, key);
    }
}

void Report_Ordinal(Report *report, const char *key, uint64_t number) {
    if (number == 0) {
        Report_Absent(report, key);
    } else {
        Report_Index(report, key, number);
    }
}

void Report_String(Report *report, const char *key, const char *text) {
    if (!text || text[0] == '\0') {
        Report_Absent(report, key);
    } else if (report->options.json) {
        Json_String(&report->json, key, text);
    } else {
        Text_AppendEscaped(Report_Cell(report, key, ALIGN_LEFT), text);
    }
}

void Report_Strings(Report *report, const char *key, const char *const *texts, size_t count) {
    if (report->options.json) {
        Json_BeginArray(&report->json, key);
        for (size_t i = 0; i < count; i++) {
            Json_String(&report->json, NULL, texts[i]);
        }
        Json_EndArray(&report->json);
        return;
    }
    Bytes *cell = NULL;
    size_t start = 0;
    for (size_t i = 0; i < count; i++) {
        if (!cell ||
            (!Report_InRow(report) && cell->size - start + strlen(texts[i]) > LINE_WIDTH)) {
            cell = Report_Cell(report, cell ? "" : key, ALIGN_LEFT);
            start = cell->size;
        } else {
            Bytes_AppendString(cell, " ");
        }
        Text_AppendEscaped(cell, texts[i]);
        Bytes_AppendString(cell, i + 1 < count ? "," : "");
    }
}

void Report_Counts(Report *report, const char *key, const uint64_t *counts, size_t count,
                   const char *text) {
    Report_Summary(report, key, "%s", text);
    if (report->options.json) {
        Json_BeginArray(&report->json, key);
        for (size_t i = 0; i < count; i++) {
            Json_Unsigned(&report->json, NULL, counts[i]);
        }
        Json_EndArray(&report->json);
    }
}

static void Json_Number(JsonWriter *json, const char *key, const Numbers *numbers, uint32_t index) {
    switch (numbers->kind) {
    case NUMBER_FLOAT:
        Json_Float(json, key, (float)numbers->real[index]);
        break;
    case NUMBER_DOUBLE:
        Json_Double(json, key, numbers->real[index]);
        break;
    case NUMBER_SIGNED:
        Json_Signed(json, key, numbers->integer[index]);
        break;
    case NUMBER_UNSIGNED:
        Json_Unsigned(json, key, numbers->natural[index]);
        break;
    case NUMBER_BOOL:
        Json_Bool(json, key, numbers->natural[index] != 0);
        break;
    }
}

void Report_Numbers(Report *report, const char *key, const Numbers *numbers, int digits) {
    if (report->options.json && numbers->count == 1) {
        Json_Number(&report->json, key, numbers, 0);
    } else if (report->options.json) {
        Json_BeginArray(&report->json, key);
        for (uint32_t i = 0; i < numbers->count; i++) {
            Json_Number(&report->json, NULL, numbers, i);
        }
        Json_EndArray(&report->json);
    } else if (report->muted == 0) {
        Bytes *cell = Report_Cell(report, key, ALIGN_RIGHT);
        for (uint32_t i = 0; i < numbers->count; i++) {
            if (i > 0 && Report_InRow(report)) {
                cell = Grid_Cell(&report->grid, key, i, ALIGN_RIGHT);
            } else if (i > 0) {
                Bytes_AppendString(cell, " ");
            }
            Bytes_AppendString(cell, Numbers_Text(numbers, i, digits).text);
        }
    }
}

void Report_Object(Report *report, const char *key, RpObject handle) {
    const char *name = handle.id != 0 ? report->names.name(report->names.context, handle) : NULL;
    const bool named = name && name[0] != '\0';
    if (handle.id == 0) {
        Report_Absent(report, key);
    } else if (report->options.json) {
        Json_BeginObject(&report->json, key);
        Json_Unsigned(&report->json, "id", handle.id);
        Json_String(&report->json, "name", named ? name : NULL);
        Json_EndObject(&report->json);
    } else {
        Bytes_Format(Report_Cell(report, key, ALIGN_LEFT), "#%u%s%s", handle.id, named ? " " : "",
                     named ? Text_Quoted(name).text : "");
    }
}

void Report_Value(Report *report, const char *key, const Type *type, const void *value) {
    if (report->options.json) {
        Json_Value(&report->json, key, type, value, &(JsonStyle){.zero_fields = true});
    } else {
        Value_Print(type, value, &report->names, Report_Cell(report, key, ALIGN_LEFT));
    }
}

void Report_Fields(Report *report, const char *key, const Type *type, const void *value,
                   uint32_t always) {
    if (report->options.json) {
        Report_Value(report, key, type, value);
        return;
    }
    Bytes *cell = Report_Cell(report, key, ALIGN_LEFT);
    const char *separator = "";
    for (uint32_t i = 0; i < type->count; i++) {
        const Field *field = &type->fields[i];
        if (field->shape == FIELD_SINGLE && (i < always || !Field_IsZero(field, value))) {
            Bytes_Format(cell, "%s%s=", separator, field->name);
            Value_Print(field->type, (const uint8_t *)value + field->offset, &report->names, cell);
            separator = " ";
        }
    }
}

void Report_Command(Report *report, const char *key, const RpCommand *command) {
    if (report->options.json) {
        Json_Command(&report->json, key, command, NULL);
    } else {
        Command_Print(command, &report->names, Report_Cell(report, key, ALIGN_LEFT));
    }
}

void Report_Brief(Report *report, const RpCommand *command) {
    if (report->options.json) {
        Json_Command(&report->json, "command", command, NULL);
    } else {
        Command_PrintBrief(command, &report->names, Report_Cell(report, "command", ALIGN_LEFT));
    }
}
