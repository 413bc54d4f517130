// The answer to a question, described once and written as a stream of aligned text or of JSON.
//
//     Report_BeginTable(report, "fences");           fences              "fences": [
//     Report_BeginRow(report);                         name     value      {"name": "frame",
//     Report_String(report, "name", "frame");          frame    1,204       "value": 1204}
//     Report_Count(report, "value", 1204);                               ]
//     Report_End(report);
//     Report_End(report);
//
// Keys are string literals. In text, what is absent takes no room, nor does an empty section.
#ifndef INSPECT_REPORT_REPORT_H
#define INSPECT_REPORT_REPORT_H

#include "format/base/error.h"
#include "format/schema/print.h"
#include "inspect/wording/numbers.h"

#include <stdio.h>

typedef struct Report Report;

// The escapes that select each style, or "".
typedef struct Palette {
    const char *plain;
    const char *bold;
    const char *dim;
    const char *alert;
} Palette;

// With neither `stream` nor `bytes`, the report goes nowhere.
typedef struct ReportOptions {
    FILE *stream;
    Bytes *bytes;
    bool json;
    const Palette *palette;     // NULL: no colour
    void (*before_write)(void); // may be NULL; takes a progress bar off the terminal
} ReportOptions;

Report *Report_Create(const ReportOptions *options, RpError *error);

// Writes what remains and frees the report. Fails if anything was lost.
bool Report_Finish(Report *report, RpError *error);

// Writes what is held back for alignment.
void Report_Flush(Report *report);

// Whether memory ran out or the stream refused a write, so that more work is of no use.
bool Report_HasFailed(const Report *report);

bool Report_IsJson(const Report *report);
const Palette *Report_Palette(const Report *report);

// Where handles get their names from now on. `names` may be NULL.
void Report_SetNames(Report *report, const HandleNames *names);

// ---- Structure. Report_End closes each.

void Report_BeginSection(Report *report, const char *key); // an object, under a heading
void Report_BeginList(Report *report, const char *key);    // an array of items
void Report_BeginItem(Report *report, const char *heading, ...) PRINTF_LIKE(2, 3);
void Report_BeginTable(Report *report, const char *key);     // an array of rows, under a heading
void Report_BeginBareTable(Report *report, const char *key); // the same without the heading
void Report_BeginRow(Report *report);
void Report_BeginData(Report *report); // what follows is left out of the text
void Report_End(Report *report);

// Closes all that is open.
void Report_EndAll(Report *report);

// ---- Values

void Report_Bool(Report *report, const char *key, bool value);
void Report_Count(Report *report, const char *key, uint64_t count); // 1,204
void Report_Index(Report *report, const char *key, uint64_t index); // 1204: for typing back in
void Report_Size(Report *report, const char *key, uint64_t bytes);  // 1.2 KiB

// A command's number or a frame's, where 0 means none and is null.
void Report_Ordinal(Report *report, const char *key, uint64_t number);

// Untrusted text. NULL and "" are null.
void Report_String(Report *report, const char *key, const char *text);
void Report_Strings(Report *report, const char *key, const char *const *texts, size_t count);

// Text that is safe for a terminal already. An alert stands out.
void Report_Format(Report *report, const char *key, const char *format, ...) PRINTF_LIKE(3, 4);
void Report_Alert(Report *report, const char *key, const char *format, ...) PRINTF_LIKE(3, 4);

// A scalar or an array. In a table the components line up. `digits` applies to the text alone.
void Report_Numbers(Report *report, const char *key, const Numbers *numbers, int digits);

// `#7 "depth"`, or {"id": 7, "name": "depth"}; null for no object.
void Report_Object(Report *report, const char *key, RpObject handle);

// A value of the schema, on one line.
void Report_Value(Report *report, const char *key, const Type *type, const void *value);

// The same for a struct with no array, whose text has the first `always` fields even if zero.
void Report_Fields(Report *report, const char *key, const Type *type, const void *value,
                   uint32_t always);
void Report_Command(Report *report, const char *key, const RpCommand *command);

// As "command", with the text in brief.
void Report_Brief(Report *report, const RpCommand *command);

// An array that the text shows as `text`, unless that is "".
void Report_Counts(Report *report, const char *key, const uint64_t *counts, size_t count,
                   const char *text);

// ---- For the text alone

// A value that the JSON has in parts, between Report_BeginData and Report_End.
void Report_Summary(Report *report, const char *key, const char *format, ...) PRINTF_LIKE(3, 4);

// A line of its own, safe for a terminal already.
void Report_Line(Report *report, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
