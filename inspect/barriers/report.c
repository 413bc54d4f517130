// Findings as text, as JSON and as JUnit XML.
#include "format/json/command_json.h"
#include "format/schema/print.h"
#include "inspect/barriers/check.h"
#include "inspect/page/page.h"

enum { CODE_INDENT = 4 };

void Finding_AppendReport(const Finding *finding, Bytes *out) {
    Finding_AppendText(finding, out);
    Bytes_AppendString(out, "\n");
    if (Finding_HasBarrier(finding)) {
        Barrier_AppendVulkan(&finding->barrier, finding->name, CODE_INDENT, out);
    }
}

// ---- JSON

static void Party_WriteJson(const Party *party, JsonWriter *json, const char *key) {
    const Site *site = &party->site;
    if (site->number == 0) {
        Json_Null(json, key);
        return;
    }
    Json_BeginObject(json, key);
    Json_Unsigned(json, "frame", site->frame);
    Json_Unsigned(json, "command", site->number);
    Json_String(json, "name", RpOpcode_Name(site->opcode));
    Json_String(json, "call", Command_CallName(&(RpCommand){site->opcode, site->call}));
    Json_String(json, "scope", site->scope[0] ? site->scope : NULL);
    Json_Value(json, "stages", &type_RpStageFlags, &party->stages, NULL);
    Json_Value(json, "access", &type_RpAccessFlags, &party->access, NULL);
    Json_EndObject(json);
}

// Writes `text` and clears it.
static void Json_TakeText(JsonWriter *json, const char *key, Bytes *text) {
    Json_String(json, key, Bytes_String(text));
    text->size = 0;
}

static void Finding_WriteFix(const Finding *finding, JsonWriter *json, Bytes *text) {
    static const char *const remedies[] = {
        [REMEDY_NONE] = "none",
        [REMEDY_BARRIER] = "add_barrier",
        [REMEDY_BARRIER_IN_PASS] = "add_barrier_in_pass",
        [REMEDY_REPLACE] = "change_barrier",
        [REMEDY_SEMAPHORE] = "add_semaphore",
        [REMEDY_HOST_WAIT] = "add_host_wait",
    };
    Json_BeginObject(json, "fix");
    Json_String(json, "action", remedies[finding->remedy]);
    Finding_AppendFix(finding, text);
    Json_TakeText(json, "text", text);
    if (Finding_HasBarrier(finding)) {
        Json_Unsigned(json, "command", finding->before);
        Json_Value(json, "barrier", &type_RpBarrier, &finding->barrier, NULL);
        Barrier_AppendVulkan(&finding->barrier, finding->name, 0, text);
        Json_TakeText(json, "vulkan", text);
    }
    Json_EndObject(json);
}

static void Finding_WriteJson(const Finding *finding, JsonWriter *json, Bytes *text) {
    Json_BeginObject(json, NULL);
    Json_String(json, "kind", FindingKind_Name(finding->kind));
    Finding_AppendHeadline(finding, text);
    Json_TakeText(json, "message", text);
    if (finding->resource.id != 0) {
        Json_BeginObject(json, "resource");
        Json_Unsigned(json, "id", finding->resource.id);
        Json_String(json, "kind", ObjectKind_Name(finding->resource_kind));
        Json_String(json, "name", finding->name);
        Json_EndObject(json);
    } else {
        Json_Null(json, "resource");
    }
    Party_WriteJson(&finding->earlier, json, "earlier");
    Party_WriteJson(&finding->later, json, "later");
    Json_Unsigned(json, "count", finding->count);
    Json_Unsigned(json, "last_frame", finding->last_frame);
    Finding_WriteFix(finding, json, text);
    Json_EndObject(json);
}

void Findings_WriteJson(const Findings *findings, JsonWriter *json, const char *key) {
    Bytes text = {0};
    Json_BeginArray(json, key);
    for (size_t i = 0; i < findings->list.count; i++) {
        Finding_WriteJson(&findings->list.items[i], json, &text);
    }
    Json_EndArray(json);
    Bytes_Free(&text);
}

// ---- JUnit

static void Markup_TakeText(Bytes *out, Bytes *text) {
    Markup_AppendText(out, Bytes_String(text));
    text->size = 0;
}

static void Junit_BeginCase(const char *path, Bytes *out) {
    Bytes_AppendString(out, "    <testcase classname=\"reprise.check\" name=\"");
    Markup_AppendText(out, path);
}

static void Finding_AppendJunit(const Finding *finding, Bytes *text, Bytes *out) {
    Bytes_Format(out, "      <failure type=\"%s\" message=\"", FindingKind_Name(finding->kind));
    Finding_AppendHeadline(finding, text);
    Markup_TakeText(out, text);
    Bytes_AppendString(out, "\">");
    Finding_AppendReport(finding, text);
    Markup_TakeText(out, text);
    Bytes_AppendString(out, "</failure>\n");
}

bool Check_AppendJunit(const Check *check, Bytes *out, RpError *error) {
    const char *path = Reader_Path(check->reader);
    const CaptureStatus *status = Reader_Status(check->reader);
    const size_t count = check->findings.list.count;
    const bool incomplete = count == 0 && status->state != CAPTURE_WHOLE;
    Bytes_AppendString(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    for (int depth = 0; depth < 2; depth++) {
        Bytes_Format(out,
                     "%s name=\"reprise check\" tests=\"%zu\" failures=\"%zu\" errors=\"%d\">\n",
                     depth == 0 ? "<testsuites" : "  <testsuite", MAX(count, 1), count, incomplete);
    }
    Bytes text = {0};
    for (size_t i = 0; i < count; i++) {
        const Finding *finding = &check->findings.list.items[i];
        Junit_BeginCase(path, out);
        Bytes_Format(out, ": %s %zu\">\n", FindingKind_Name(finding->kind), i + 1);
        Finding_AppendJunit(finding, &text, out);
        Bytes_AppendString(out, "    </testcase>\n");
    }
    if (count == 0) {
        Junit_BeginCase(path, out);
        Bytes_AppendString(out, "\">\n");
        if (incomplete) {
            Bytes_Format(out, "      <error type=\"incomplete\" message=\"the capture is %s\"/>\n",
                         CaptureState_Name(status->state));
        }
        Bytes_AppendString(out, "    </testcase>\n");
    }
    Bytes_AppendString(out, "  </testsuite>\n</testsuites>\n");
    const bool written = !out->failed && !text.failed;
    Bytes_Free(&text);
    return written || Error_OutOfMemory(error);
}
