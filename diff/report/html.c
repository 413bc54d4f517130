// The data of the HTML report, which report.js lays out.
#include "diff/suite.h"

#include "inspect/page/page.h"

#include "report.css.h"
#include "report.js.h"

// Past this, further cases go without their images and rows, so that a browser still opens it.
enum { MOST_PAGE_BYTES = 48 << 20 };

static bool ImagePair_WriteJson(const ImagePair *pair, JsonWriter *json, RpError *error) {
    Json_BeginObject(json, NULL);
    Json_String(json, "title", pair->title);
    Json_Unsigned(json, "frame", pair->frame);
    Json_Bool(json, "presented", pair->presented);
    Figures_WriteJson(&pair->figures, json, "figures");
    bool ok = true;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Image *image = &pair->images[side];
        if (ok && image->texels.size > 0) {
            const bool exact =
                !pair->presented || !Format_HasUnormBytes(Format_Info(image->format));
            ok = Page_WriteImage(json, side == SIDE_A ? "a" : "b", image, exact, error);
        }
    }
    Json_EndObject(json);
    return ok;
}

static void AlignedRow_WriteJson(const AlignedRow *row, JsonWriter *json) {
    Json_BeginObject(json, NULL);
    Json_Unsigned(json, "depth", row->depth);
    if (row->skipped > 0) {
        Json_Unsigned(json, "skipped", row->skipped);
    } else {
        Json_String(json, "change", Change_Name(row->change));
        Json_Unsigned(json, "a", row->commands[SIDE_A]);
        Json_Unsigned(json, "b", row->commands[SIDE_B]);
        Json_String(json, "text", row->text);
        Json_String(json, "detail", row->detail);
    }
    Json_EndObject(json);
}

static bool Case_WritePage(const Case *each, bool in_full, JsonWriter *json, RpError *error) {
    const DiffReport *report = &each->report;
    Bytes reason = {0};
    Case_AppendReason(each, &reason);
    Json_BeginObject(json, NULL);
    Case_WriteJson(each, json);
    Json_String(json, "reason", Bytes_String(&reason));
    Bytes_Free(&reason);
    bool ok = true;
    Json_BeginArray(json, "images");
    for (size_t i = 0; ok && in_full && i < report->images.count; i++) {
        ok = ImagePair_WriteJson(&report->images.items[i], json, error);
    }
    Json_EndArray(json);
    Json_Unsigned(json, "rows_frame", report->rows_frame);
    Json_BeginArray(json, "rows");
    for (size_t i = 0; in_full && i < report->rows.count; i++) {
        AlignedRow_WriteJson(&report->rows.items[i], json);
    }
    Json_EndArray(json);
    Json_EndObject(json);
    return ok;
}

bool Suite_AppendHtml(const Suite *suite, Bytes *out, RpError *error) {
    Bytes title = {0};
    Bytes_Format(&title, "%s: %s", Verdict_Name(Suite_Verdict(suite)),
                 suite->folders ? suite->roots[SIDE_B] : suite->cases.items->name);
    JsonWriter json;
    Page_Begin(out, Bytes_String(&title), &json);
    Bytes_Free(&title);
    Json_BeginObject(&json, NULL);
    Json_Bool(&json, "folders", suite->folders);
    Json_String(&json, "a", suite->roots[SIDE_A]);
    Json_String(&json, "b", suite->roots[SIDE_B]);
    Json_BeginArray(&json, "cases");
    bool ok = true;
    for (size_t i = 0; ok && i < suite->cases.count; i++) {
        const Case *each = &suite->cases.items[i];
        ok = Case_WritePage(
            each, out->size < MOST_PAGE_BYTES && (!suite->folders || each->verdict != VERDICT_SAME),
            &json, error);
    }
    Json_EndArray(&json);
    Json_EndObject(&json);
    return Page_End(&json, report_css, report_js, ok ? error : NULL) && ok;
}
