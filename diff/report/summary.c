// A whole suite as text, as JSON and as JUnit XML.
#include "diff/suite.h"

#include "diff/report/wording.h"
#include "format/base/text.h"
#include "inspect/page/page.h"

#include <string.h>

void Case_AppendReason(const Case *each, Bytes *out) {
    const DiffReport *report = &each->report;
    if (!Case_HasReport(each)) {
        Bytes_Append(out, each->error.message, strcspn(each->error.message, "\n"));
    } else if (report->divergences.count > 0) {
        Divergence_AppendHeadline(report->divergences.items, out);
    } else if (each->verdict == VERDICT_INCOMPLETE) {
        const ReportedCapture *capture =
            &report->captures[report->captures[SIDE_A].status.state != CAPTURE_WHOLE ? SIDE_A
                                                                                     : SIDE_B];
        Text_AppendEscaped(out, capture->path);
        Bytes_Format(out, " is %s: %s", CaptureState_Name(capture->status.state),
                     capture->status.cause);
    } else {
        DiffReport_AppendAgreement(report, out);
    }
}

static void Suite_CountVerdicts(const Suite *suite, size_t counts[VERDICT_COUNT]) {
    memset(counts, 0, VERDICT_COUNT * sizeof *counts);
    for (size_t i = 0; i < suite->cases.count; i++) {
        counts[suite->cases.items[i].verdict]++;
    }
}

// A line for each case that does not pass or has more to say, and one for all.
void Suite_AppendText(const Suite *suite, const Palette *palette, Bytes *out) {
    if (!suite->folders) {
        DiffReport_AppendText(&suite->cases.items->report, palette, out);
        return;
    }
    palette = palette ? palette : &palette_plain;
    for (size_t i = 0; i < suite->cases.count; i++) {
        const Case *each = &suite->cases.items[i];
        const Differences *levels = each->report.levels;
        if (each->verdict == VERDICT_SAME &&
            levels[FAIL_ON_RESOURCES].total + levels[FAIL_ON_COMMANDS].total == 0) {
            continue;
        }
        Bytes_Format(out, "%s%-10s%s ",
                     each->verdict == VERDICT_SAME ? palette->green : palette->red,
                     Verdict_Name(each->verdict), palette->plain);
        Text_AppendEscaped(out, each->name);
        Bytes_AppendString(out, ": ");
        Case_AppendReason(each, out);
        if (each->verdict == VERDICT_SAME) {
            Bytes_Format(out, "; differences in resources: %s, in commands: %s",
                         Text_Count(levels[FAIL_ON_RESOURCES].total).text,
                         Text_Count(levels[FAIL_ON_COMMANDS].total).text);
        }
        Bytes_AppendString(out, "\n");
    }
    size_t counts[VERDICT_COUNT];
    Suite_CountVerdicts(suite, counts);
    Bytes_Format(out, "%s%s capture%s%s: %s same", palette->bold,
                 Text_Count(suite->cases.count).text, Plural(suite->cases.count), palette->plain,
                 Text_Count(counts[VERDICT_SAME]).text);
    for (Verdict verdict = VERDICT_SAME + 1; verdict < VERDICT_COUNT; verdict++) {
        if (counts[verdict] > 0) {
            Bytes_Format(out, ", %s %s", Text_Count(counts[verdict]).text, Verdict_Name(verdict));
        }
    }
    Bytes_AppendString(out, "\n");
}

void Case_WriteJson(const Case *each, JsonWriter *json) {
    Json_String(json, "name", each->name);
    Json_String(json, "result", Verdict_Name(each->verdict));
    if (Case_HasReport(each)) {
        DiffReport_WriteJson(&each->report, json);
    } else {
        Json_String(json, "verdict", "different");
        Json_Null(json, "first_divergence");
        Json_String(json, "error", each->error.message);
    }
}

void Suite_WriteJson(const Suite *suite, JsonWriter *json) {
    Json_BeginObject(json, NULL);
    if (!suite->folders) {
        DiffReport_WriteJson(&suite->cases.items->report, json);
        Json_EndObject(json);
        return;
    }
    const DiffReport *first = NULL;
    bool complete = true;
    for (size_t i = suite->cases.count; i-- > 0;) {
        const Case *each = &suite->cases.items[i];
        first = each->verdict == VERDICT_DIFFERENT ? &each->report : first;
        complete &= DiffReport_IsComplete(&each->report);
    }
    Json_String(json, "verdict", Suite_Verdict(suite) >= VERDICT_MISSING ? "different" : "same");
    DiffReport_WriteDivergence(first, json, "first_divergence");
    Json_Bool(json, "complete", complete);
    Json_BeginArray(json, "files");
    for (size_t i = 0; i < suite->cases.count; i++) {
        Json_BeginObject(json, NULL);
        Case_WriteJson(&suite->cases.items[i], json);
        Json_EndObject(json);
    }
    Json_EndArray(json);
    Json_EndObject(json);
}

static void Case_AppendJunit(const Case *each, Bytes *text, Bytes *out) {
    const char *element = each->verdict == VERDICT_SAME ? "system-out"
                          : each->verdict == VERDICT_FAILED || each->verdict == VERDICT_INCOMPLETE
                              ? "error"
                              : "failure";
    Bytes_AppendString(out, "    <testcase classname=\"reprise.diff\" name=\"");
    Markup_AppendText(out, each->name);
    Bytes_Format(out, "\">\n      <%s", element);
    if (each->verdict != VERDICT_SAME) {
        text->size = 0;
        Case_AppendReason(each, text);
        Bytes_Format(out, " type=\"%s\" message=\"", Verdict_Name(each->verdict));
        Markup_AppendText(out, Bytes_String(text));
        Bytes_AppendString(out, "\"");
    }
    Bytes_AppendString(out, ">");
    text->size = 0;
    if (Case_HasReport(each)) {
        DiffReport_AppendText(&each->report, NULL, text);
    }
    Markup_AppendText(out, Case_HasReport(each) ? Bytes_String(text) : each->error.message);
    Bytes_Format(out, "</%s>\n    </testcase>\n", element);
}

bool Suite_AppendJunit(const Suite *suite, Bytes *out, RpError *error) {
    size_t counts[VERDICT_COUNT];
    Suite_CountVerdicts(suite, counts);
    Bytes_AppendString(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    for (int depth = 0; depth < 2; depth++) {
        Bytes_Format(out,
                     "%s name=\"reprise diff\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\">\n",
                     depth == 0 ? "<testsuites" : "  <testsuite", suite->cases.count,
                     counts[VERDICT_DIFFERENT] + counts[VERDICT_MISSING],
                     counts[VERDICT_FAILED] + counts[VERDICT_INCOMPLETE]);
    }
    Bytes text = {0};
    for (size_t i = 0; i < suite->cases.count; i++) {
        Case_AppendJunit(&suite->cases.items[i], &text, out);
    }
    Bytes_AppendString(out, "  </testsuite>\n</testsuites>\n");
    const bool ok = !out->failed && !text.failed;
    Bytes_Free(&text);
    return ok || Error_OutOfMemory(error);
}
