// A report as JSON, which docs/diff.md describes.
#include "diff/report/wording.h"

// Writes `text` and empties it.
static void Json_Sentence(JsonWriter *json, const char *key, Bytes *text) {
    Json_String(json, key, text->size > 0 ? Bytes_String(text) : NULL);
    Bytes_Free(text);
}

static void Json_NumberOrNull(JsonWriter *json, const char *key, uint64_t number) {
    if (number != 0) {
        Json_Unsigned(json, key, number);
    } else {
        Json_Null(json, key);
    }
}

static void Sites_WriteCommands(const Site sites[], JsonWriter *json) {
    Json_NumberOrNull(json, "command_a", sites[SIDE_A].command);
    Json_NumberOrNull(json, "command_b", sites[SIDE_B].command);
    Json_String(json, "command",
                RpOpcode_Name(OR_DEFAULT(sites[SIDE_A].opcode, sites[SIDE_B].opcode)));
}

static void Sites_WriteJson(const Site sites[], JsonWriter *json, const char *key) {
    if (sites[SIDE_A].command != 0 || sites[SIDE_B].command != 0) {
        Json_BeginObject(json, key);
        Json_NumberOrNull(json, "frame", OR_DEFAULT(sites[SIDE_A].frame, sites[SIDE_B].frame));
        Sites_WriteCommands(sites, json);
        Json_EndObject(json);
    }
}

static void Input_WriteJson(const Input *input, uint64_t frame, JsonWriter *json) {
    Bytes text = {0};
    Json_BeginObject(json, NULL);
    Json_String(json, "kind", InputKind_Name(input->kind));
    Json_String(json, "name", input->name);
    Json_String(json, "a", input->values[SIDE_A]);
    Json_String(json, "b", input->values[SIDE_B]);
    Json_Unsigned(json, "more", input->more);
    Json_String(json, "note", input->note);
    Json_Bool(json, "harmless", input->harmless);
    Sites_WriteJson(input->set_by, json, "set_by");
    Sites_WriteJson(input->copied_by, json, "copied_by");
    Sites_WriteJson(input->bound_by, json, "bound_by");
    Input_AppendOrigin(input, frame, &text);
    Json_Sentence(json, "origin", &text);
    if (input->shader_diff) {
        Json_String(json, "shader_diff", input->shader_diff);
    }
    Json_EndObject(json);
}

static void Divergence_WriteJson(const Divergence *divergence, JsonWriter *json, const char *key) {
    const Cause *root = Cause_Root(divergence->cause);
    const uint64_t frame = OR_DEFAULT(Cause_Frame(root), divergence->frame);
    Bytes text = {0};
    Json_BeginObject(json, key);
    Json_Unsigned(json, "frame", frame);
    Sites_WriteCommands(root->sites, json);
    Divergence_AppendHeadline(divergence, &text);
    Json_Sentence(json, "cause", &text);
    Json_String(json, "scope", root->scope);
    Json_String(json, "change", Change_Name(root->change));
    Cause_AppendStatement(root, &text);
    Json_Sentence(json, "statement", &text);
    Divergence_AppendEffect(divergence, &text);
    Json_Sentence(json, "effect", &text);
    Json_Unsigned(json, "seen_in_frame", divergence->frame);
    Json_BeginArray(json, "inputs");
    for (size_t i = 0; i < root->inputs.count; i++) {
        Input_WriteJson(&root->inputs.items[i], frame, json);
    }
    Json_EndArray(json);
    Json_EndObject(json);
}

void DiffReport_WriteDivergence(const DiffReport *report, JsonWriter *json, const char *key) {
    if (report && report->divergences.count > 0) {
        Divergence_WriteJson(report->divergences.items, json, key);
    } else {
        Json_Null(json, key);
    }
}

void Figures_WriteJson(const Figures *figures, JsonWriter *json, const char *key) {
    const ImageDifference *difference = &figures->difference;
    if (difference->pixels == 0) {
        return;
    }
    Json_BeginObject(json, key);
    Json_Unsigned(json, "pixels", difference->pixels);
    Json_Unsigned(json, "differing", difference->differing);
    Json_BeginObject(json, "box");
    Json_Unsigned(json, "x", difference->x);
    Json_Unsigned(json, "y", difference->y);
    Json_Unsigned(json, "width", difference->width);
    Json_Unsigned(json, "height", difference->height);
    Json_EndObject(json);
    Json_Double(json, "max_error", difference->max_error);
    Json_Double(json, "psnr", figures->psnr);
    Json_Double(json, "ssim", figures->ssim);
    Json_EndObject(json);
}

static void Differences_WriteJson(const Differences *differences, JsonWriter *json,
                                  const char *key) {
    Json_BeginArray(json, key);
    for (size_t i = 0; i < differences->list.count; i++) {
        const Difference *difference = &differences->list.items[i];
        Json_BeginObject(json, NULL);
        Json_String(json, "change", Change_Name(difference->change));
        Json_String(json, "subject", difference->subject);
        Json_String(json, "detail", difference->detail);
        Sites_WriteCommands(difference->sites, json);
        Json_Bool(json, "tolerated", difference->tolerated);
        Json_Unsigned(json, "count", difference->count);
        Json_Unsigned(json, "frames", difference->frames);
        Json_Unsigned(json, "first_frame", difference->first_frame);
        Json_Unsigned(json, "last_frame", difference->last_frame);
        Figures_WriteJson(&difference->figures, json, "image");
        Json_EndObject(json);
    }
    Json_EndArray(json);
}

static void ReportedCapture_WriteJson(const ReportedCapture *capture, JsonWriter *json,
                                      const char *key) {
    Json_BeginObject(json, key);
    Json_String(json, "path", capture->path);
    Json_Unsigned(json, "frames", capture->frames);
    Json_Unsigned(json, "commands", capture->commands);
    Json_String(json, "state", CaptureState_Name(capture->status.state));
    Json_EndObject(json);
}

void DiffReport_WriteJson(const DiffReport *report, JsonWriter *json) {
    Json_String(json, "verdict", report->different ? "different" : "same");
    DiffReport_WriteDivergence(report, json, "first_divergence");
    Json_BeginArray(json, "further_divergences");
    for (size_t i = 1; i < report->divergences.count; i++) {
        Divergence_WriteJson(&report->divergences.items[i], json, NULL);
    }
    Json_EndArray(json);
    Json_Bool(json, "complete", DiffReport_IsComplete(report));
    Json_Unsigned(json, "frames", report->frames);
    Json_String(json, "fail_on", FailOn_Name(report->fail_on));
    Json_Double(json, "tolerance", report->tolerance);
    Json_Double(json, "max_pixels", report->max_pixels);
    Json_Bool(json, "same_streams", report->same_streams);
    ReportedCapture_WriteJson(&report->captures[SIDE_A], json, "a");
    ReportedCapture_WriteJson(&report->captures[SIDE_B], json, "b");
    Json_BeginObject(json, "totals");
    for (FailOn level = 0; level < FAIL_ON_COUNT; level++) {
        Json_Unsigned(json, FailOn_Name(level), report->levels[level].total);
    }
    Json_EndObject(json);
    for (FailOn level = 0; level < FAIL_ON_COUNT; level++) {
        Differences_WriteJson(&report->levels[level], json, FailOn_Name(level));
    }
}
