// Gathers the data that viewer.js shows. A command's state is the text of the `state` view, whose
// paragraphs mostly recur from one draw to the next and are stored once.
#include "inspect/viewer/viewer.h"

#include "format/base/hash.h"
#include "format/files/files.h"
#include "inspect/page/page.h"
#include "inspect/question/kinds.h"
#include "inspect/state/state.h"
#include "inspect/tree.h"
#include "inspect/viewer/film.h"
#include "inspect/wording/brief.h"
#include "inspect/wording/describe.h"
#include "inspect/wording/shader_text.h"

#include "viewer.css.h"
#include "viewer.js.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_PAGE_BYTES = 384 << 20 }; // a browser holds no string much longer

typedef struct Viewer {
    Walk walk;
    Bytes page;
    JsonWriter json;
    Tree tree;
    Film film;
    Map paragraphs; // places among those written, by hash
    Map pipelines;  // the ids of those whose shaders are written
    Bytes text;
    ARRAY(Access) accesses;
    uint64_t commands;
} Viewer;

// Writes the text the first time, and its place among all such texts from then on.
static void Viewer_WriteParagraph(Viewer *viewer, const char *text, size_t size) {
    const size_t known = viewer->paragraphs.count;
    MapEntry *entry = Map_Insert(&viewer->paragraphs, Hash_Bytes(text, size, 0));
    if (!Walk_CheckMemory(&viewer->walk, entry != NULL)) {
        return;
    }
    if (viewer->paragraphs.count > known) {
        entry->number = known;
        Json_Text(&viewer->json, NULL, text, size);
    } else {
        Json_Unsigned(&viewer->json, NULL, entry->number);
    }
}

static void Viewer_WriteState(Viewer *viewer) {
    Walk *walk = &viewer->walk;
    viewer->text.size = 0;
    Report *report = Report_Create(&(ReportOptions){.bytes = &viewer->text}, walk->error);
    if (!Walk_Check(walk, report != NULL)) {
        return;
    }
    Report_SetNames(report, &walk->names);
    State_Write(walk, report);
    Walk_Check(walk, Report_Finish(report, walk->error));
    Json_BeginArray(&viewer->json, "state");
    // A paragraph runs up to a blank line that an unindented one follows.
    const char *start = Bytes_String(&viewer->text);
    for (const char *gap = start; *start != '\0';) {
        gap = strstr(gap, "\n\n");
        const char *end = gap ? gap : start + strlen(start) - 1;
        if (!gap || gap[2] != ' ') {
            Viewer_WriteParagraph(viewer, start, (size_t)(end - start));
            start = end + (gap ? 2 : 1);
        }
        gap = end + 1;
    }
    Json_EndArray(&viewer->json);
}

static void Viewer_WriteShaders(Viewer *viewer, const PipelineObject *pipeline) {
    const Limits *limits = &viewer->walk.inspection->executor.limits;
    const uint32_t id = pipeline->object.handle.id;
    Json_Unsigned(&viewer->json, "pipeline", id);
    if (Map_Find(&viewer->pipelines, id) ||
        !Walk_CheckMemory(&viewer->walk, Map_Insert(&viewer->pipelines, id) != NULL)) {
        return;
    }
    Json_BeginArray(&viewer->json, "shaders");
    for (uint32_t i = 0; i < pipeline->desc->shader_count; i++) {
        const RpShaderDesc *shader = &pipeline->desc->shaders[i];
        RpError reason;
        viewer->text.size = 0;
        if (!Shader_AppendGlsl(shader, limits, &viewer->text, &reason)) {
            Bytes_Format(&viewer->text, "; %s\n", reason.message);
            Shader_AppendDisassembly(shader, limits, &viewer->text, &reason);
        }
        Json_BeginObject(&viewer->json, NULL);
        Json_String(&viewer->json, "stage", ENUM_NAME(RpShaderStage, shader->stage));
        Json_String(&viewer->json, "source", Bytes_String(&viewer->text));
        Json_EndObject(&viewer->json);
    }
    Json_EndArray(&viewer->json);
}

// The executor's list of accesses does not outlast the run.
static void Viewer_RunAndShoot(Viewer *viewer) {
    Walk *walk = &viewer->walk;
    const Accesses accesses = Walk_Accesses(walk);
    if (accesses.count == 0 ||
        !Walk_CheckMemory(walk, ARRAY_RESERVE(&viewer->accesses, accesses.count))) {
        return;
    }
    memcpy(viewer->accesses.items, accesses.items, accesses.count * sizeof(Access));
    if (Walk_Run(walk) && Walk_Flush(walk)) {
        Film_Shoot(&viewer->film, walk, (Accesses){viewer->accesses.items, accesses.count},
                   &viewer->json, "shots");
    }
}

static void Viewer_WriteCommand(Viewer *viewer, const TreePlace *place) {
    Walk *walk = &viewer->walk;
    const Step *step = walk->step;
    JsonWriter *json = &viewer->json;
    viewer->commands++;
    viewer->text.size = 0;
    Command_PrintBrief(step->command, &walk->names, &viewer->text);
    Json_BeginObject(json, NULL);
    Json_Unsigned(json, "number", step->number);
    Json_Unsigned(json, "frame", step->frame);
    Json_Unsigned(json, "parent", place->depth > 0 ? place->ancestors[place->depth - 1].number : 0);
    Json_String(json, "kind", CommandKind_Name(Command_Kind(step->command)));
    Json_String(json, "text", Bytes_String(&viewer->text));
    if (walk->marker && Command_RunsShaders(step->command)) {
        Json_String(json, "marker", walk->marker);
    }
    Viewer_WriteState(viewer);
    const RpPipelineDesc *effective;
    const PipelineObject *pipeline = Executor_Pipeline(walk->executor, &effective);
    if (pipeline) {
        Viewer_WriteShaders(viewer, pipeline);
    }
    Viewer_RunAndShoot(viewer);
    Json_EndObject(json);
}

static bool Viewer_ChooseFrames(Inspection *inspection, RpError *error) {
    Question *question = &inspection->question;
    if (question->frames.ranges.count > 0) {
        return true;
    }
    const Summary *summary = Reader_Summary(inspection->reader);
    FrameRange range = {Summary_LastFrame(summary), Summary_LastFrame(summary)};
    range.last += Reader_Status(inspection->reader)->state != CAPTURE_WHOLE;
    if (question->at != 0) {
        Walk walk;
        Walk_Begin(&walk, inspection, WALK_STEPS, error);
        range.first = range.last = Walk_Seek(&walk, question->at) ? walk.step->frame : 0;
        if (!Walk_End(&walk)) {
            return false;
        }
    }
    return ARRAY_PUSH(&question->frames.ranges, range) || Error_OutOfMemory(error);
}

// A page of the commands before one that cannot be replayed is still worth having. The failure is
// left in the walk, and the page says it too.
static bool Viewer_Gather(Viewer *viewer, Inspection *inspection, RpError *error) {
    const Manifest *manifest = Reader_Manifest(inspection->reader);
    const CaptureStatus *status = Reader_Status(inspection->reader);
    const char *name = Path_Name(Reader_Path(inspection->reader));
    JsonWriter *json = &viewer->json;
    Walk *walk = &viewer->walk;
    Page_Begin(&viewer->page, name, json);
    Json_BeginObject(json, NULL);
    Json_String(json, "file", name);
    Json_String(json, "program", manifest->program);
    Json_String(json, "device", manifest->device);
    Json_Unsigned(json, "at", inspection->question.at);
    Json_BeginArray(json, "commands");
    for (Walk_Begin(walk, inspection, WALK_FULL, error);
         viewer->page.size < MOST_PAGE_BYTES && Walk_Next(walk);) {
        TreePlace place;
        if (Walk_CheckMemory(walk, Tree_Place(&viewer->tree, walk->step, &place)) &&
            Walk_IsChosen(walk)) {
            Viewer_WriteCommand(viewer, &place);
        }
    }
    Walk_Check(walk, !walk->ok || viewer->page.size < MOST_PAGE_BYTES ||
                         Error_Set(error, RP_ERROR_LIMIT,
                                   "the page is full at command %" PRIu64 "; choose fewer frames",
                                   walk->number));
    Json_EndArray(json);
    Json_String(json, "problem", !walk->ok ? error->message : status->cause);
    Json_EndObject(json);
    return Walk_End(walk);
}

bool Viewer_Write(Inspection *inspection, const char *path, RpError *error) {
    Output *output = Viewer_ChooseFrames(inspection, error) ? Output_Open(path, error) : NULL;
    if (!output) {
        return false;
    }
    Viewer viewer = {0};
    const bool gathered = Viewer_Gather(&viewer, inspection, error);
    const bool ready = Page_End(&viewer.json, viewer_css, viewer_js, error) &&
                       (gathered || viewer.commands > 0) &&
                       Output_Write(output, viewer.page.data, viewer.page.size, error);
    const bool saved = ready && Output_Commit(output, error);
    if (!ready) {
        Output_Discard(output);
    } else if (saved && strcmp(path, "-") != 0) {
        Report_String(inspection->report, "page", path);
        Report_Size(inspection->report, "size", viewer.page.size);
        Report_Count(inspection->report, "commands_shown", viewer.commands);
    }
    Bytes_Free(&viewer.page);
    Bytes_Free(&viewer.text);
    Tree_Free(&viewer.tree);
    Film_Free(&viewer.film);
    Map_Free(&viewer.paragraphs);
    Map_Free(&viewer.pipelines);
    ARRAY_FREE(&viewer.accesses);
    return gathered && saved;
}
