// The vertices of one draw as they enter the vertex shader and as they leave each stage.
#include "inspect/question/lookup.h"
#include "inspect/state/state.h"
#include "inspect/views/views.h"
#include "replay/raster/probe.h"

#include <inttypes.h>
#include <string.h>

#define PROBE_STAGE_COUNT (PROBE_GEOMETRY_OUTPUT + 1U)

enum { SHOWN_DIGITS = 5, KEY_LENGTH = 48 };

static const struct {
    const char *name;
    const char *heading;
    RpShaderStage shader;
} stages[PROBE_STAGE_COUNT] = {
    [PROBE_VERTEX_INPUT] = {"input", "vertex shader input", RP_SHADER_VERTEX},
    [PROBE_VERTEX_OUTPUT] = {"vertex", "vertex shader output", RP_SHADER_VERTEX},
    [PROBE_CONTROL_OUTPUT] = {"tess_control", "control shader output", RP_SHADER_TESS_CONTROL},
    [PROBE_EVALUATION_OUTPUT] = {"tess_evaluation", "evaluation shader output",
                                 RP_SHADER_TESS_EVALUATION},
    [PROBE_GEOMETRY_OUTPUT] = {"geometry", "geometry shader output", RP_SHADER_GEOMETRY},
};

// The stages take turns as the draw runs, so each waits in a file of its own to be listed.
typedef struct Spool {
    FILE *file; // NULL for a stage that is not wanted
    uint64_t count;
    uint64_t kept;
    bool has_instances;
    bool has_views;
    bool has_streams;
} Spool;

typedef struct Recording {
    const Inspection *inspection;
    Spool spools[PROBE_STAGE_COUNT];
    ProbeStage mesh_stage;
    uint64_t mesh_vertices;
} Recording;

// The values of the locations in use follow this much of a vertex.
#define VERTEX_HEAD offsetof(ProbeVertex, values)

static void Recording_Spool(void *context, const ProbeVertex *vertex) {
    Recording *recording = context;
    Spool *spool = &recording->spools[vertex->stage];
    spool->count++;
    if (!spool->file || !Question_HasRoom(&recording->inspection->question, spool->kept)) {
        return;
    }
    spool->kept++;
    spool->has_instances |= vertex->instance != 0;
    spool->has_views |= vertex->view != 0;
    spool->has_streams |= vertex->stream != 0;
    fwrite(vertex, VERTEX_HEAD, 1, spool->file);
    for (size_t location = 0; location < PROBE_MAX_LOCATIONS; location++) {
        fwrite(&vertex->values[location], sizeof(RpColor), vertex->components[location] != 0,
               spool->file);
    }
}

static bool Spool_Read(const Spool *spool, ProbeVertex *vertex) {
    bool ok = fread(vertex, VERTEX_HEAD, 1, spool->file) == 1;
    for (size_t location = 0; ok && location < PROBE_MAX_LOCATIONS; location++) {
        ok = vertex->components[location] == 0 ||
             fread(&vertex->values[location], sizeof(RpColor), 1, spool->file) == 1;
    }
    return ok;
}

// ---- Tables

typedef struct Column {
    char key[KEY_LENGTH];
    NumberKind kind;
} Column;

// A heading is the location and, of its name, what is plainly a name: "1:uv".
static void Columns_Name(Column *columns, const ReflectVarying *varyings, uint32_t count) {
    for (uint32_t location = 0; location < PROBE_MAX_LOCATIONS; location++) {
        const ReflectVarying *varying = Varyings_Find(varyings, count, location);
        const ReflectType *type = varying ? varying->type : NULL;
        while (type && type->kind == REFLECT_ARRAY) {
            type = type->element;
        }
        Column *column = &columns[location];
        column->kind =
            type && type->kind == REFLECT_INT ? NUMBER_SIGNED
            : type && (type->kind == REFLECT_UINT || type->component_size == sizeof(double))
                ? NUMBER_UNSIGNED
                : NUMBER_FLOAT;
        const char *name = varying ? varying->name : "";
        const size_t length =
            strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.");
        snprintf(column->key, sizeof column->key, "%u%s%.*s", location, length > 0 ? ":" : "",
                 (int)MIN(length, KEY_LENGTH), name);
    }
}

static void Vertex_Write(const ProbeVertex *vertex, const Spool *spool, const Column *columns,
                         Report *report) {
    const bool json = Report_IsJson(report);
    Report_BeginRow(report);
    if (json || spool->has_instances) {
        Report_Index(report, "instance", vertex->instance);
    }
    if (spool->has_views) {
        Report_Index(report, "view", vertex->view);
    }
    if (spool->has_streams) {
        Report_Index(report, "stream", vertex->stream);
    }
    if (json || vertex->corner == 0) {
        Report_Index(report, "primitive", vertex->primitive);
    }
    if (vertex->stage <= PROBE_VERTEX_OUTPUT) {
        Report_Index(report, "index", vertex->index);
    }
    if (json || vertex->stage > PROBE_VERTEX_OUTPUT) {
        Report_Index(report, "corner", vertex->corner);
    }
    if (vertex->stage != PROBE_VERTEX_INPUT) {
        RpColor position;
        memcpy(position.f32, vertex->position, sizeof position.f32);
        const Numbers numbers = Numbers_FromColor(NUMBER_FLOAT, position, NUMBERS_MOST);
        Report_Numbers(report, "position", &numbers, SHOWN_DIGITS);
    }
    if (vertex->stage != PROBE_VERTEX_INPUT && vertex->corner_count == 1) {
        Report_Numbers(report, "point_size", &(Numbers){NUMBER_FLOAT, 1, {{vertex->point_size}}},
                       SHOWN_DIGITS);
    }
    for (size_t location = 0; location < PROBE_MAX_LOCATIONS; location++) {
        const uint32_t components = vertex->components[location];
        if (components != 0) {
            const Numbers numbers =
                Numbers_FromColor(columns[location].kind, vertex->values[location],
                                  (uint32_t)(32 - __builtin_clz(components)));
            Report_Numbers(report, columns[location].key, &numbers, SHOWN_DIGITS);
        }
    }
    Report_End(report);
}

static bool Spool_Write(const Spool *spool, ProbeStage stage, const RpShaderDesc *shader,
                        Report *report, RpError *error) {
    Reflection *reflection = Reflection_Create(shader, error);
    if (!reflection) {
        return false;
    }
    Column columns[PROBE_MAX_LOCATIONS];
    const bool inputs = stage == PROBE_VERTEX_INPUT;
    Columns_Name(columns, inputs ? reflection->inputs : reflection->outputs,
                 inputs ? reflection->input_count : reflection->output_count);
    Reflection_Destroy(reflection);

    Report_BeginItem(report, "%s: %s vertices", stages[stage].heading,
                     Text_Count(spool->count).text);
    Report_BeginData(report);
    Report_String(report, "stage", stages[stage].name);
    Report_Count(report, "count", spool->count);
    Report_End(report);
    Report_BeginBareTable(report, "vertices");
    bool ok = !ferror(spool->file) && fseek(spool->file, 0, SEEK_SET) == 0;
    for (uint64_t i = 0; ok && i < spool->kept && !Report_HasFailed(report); i++) {
        ProbeVertex vertex;
        ok = Spool_Read(spool, &vertex);
        if (ok) {
            Vertex_Write(&vertex, spool, columns, report);
        }
    }
    Report_End(report);
    Report_Omitted(report, spool->count - spool->kept);
    if (spool->count == 0) {
        Report_Line(report, "none");
    }
    Report_End(report);
    return ok || Error_System(error, "use", "a temporary file");
}

// ---- OBJ

// Inputs keep their own space. Outputs are divided by w, with y turned up and z towards the viewer.
static void Recording_AddToMesh(void *context, const ProbeVertex *vertex) {
    Recording *recording = context;
    if (vertex->stage != recording->mesh_stage) {
        return;
    }
    const float *clip = vertex->position;
    const float w = clip[3] != 0 ? clip[3] : 1;
    const float projected[] = {clip[0] / w, 0 - clip[1] / w, 0 - clip[2] / w};
    const float *position = vertex->stage == PROBE_VERTEX_INPUT ? vertex->values[0].f32 : projected;
    FILE *file = Output_Stream(recording->inspection->output);
    fprintf(file, "v %s %s %s\n", Text_Float(position[0]).text, Text_Float(position[1]).text,
            Text_Float(position[2]).text);
    recording->mesh_vertices++;
    if (vertex->corner + 1 == vertex->corner_count) {
        fputs(vertex->corner_count == 1 ? "p" : vertex->corner_count == 2 ? "l" : "f", file);
        for (uint32_t back = vertex->corner_count; back-- > 0;) {
            fprintf(file, " %" PRIu64, recording->mesh_vertices - back);
        }
        fputs("\n", file);
    }
}

// ---- The draw

static const RpShaderDesc *Pipeline_Shader(const RpPipelineDesc *desc, ProbeStage stage) {
    for (uint32_t i = 0; i < desc->shader_count; i++) {
        if (desc->shaders[i].stage == stages[stage].shader) {
            return &desc->shaders[i];
        }
    }
    return NULL;
}

// A mesh is of the last stage that is wanted.
static bool Recording_Prepare(Recording *recording, const RpPipelineDesc *desc, RpError *error) {
    const Inspection *inspection = recording->inspection;
    const char *wanted = inspection->question.stage;
    bool found = false;
    for (ProbeStage stage = 0; stage < PROBE_STAGE_COUNT; stage++) {
        if (!Pipeline_Shader(desc, stage) || (wanted && strcmp(wanted, stages[stage].name) != 0)) {
            continue;
        }
        found = true;
        recording->mesh_stage = stage;
        recording->spools[stage].file = inspection->output ? NULL : tmpfile();
        if (!inspection->output && !recording->spools[stage].file) {
            return Error_System(error, "make", "a temporary file");
        }
    }
    return found || Error_Set(error, RP_ERROR_INVALID, "no vertices leave a %s stage in this draw",
                              wanted ? wanted : "vertex");
}

static void Recording_Run(Recording *recording, Walk *walk) {
    const Inspection *inspection = recording->inspection;
    const RpPipelineDesc *effective;
    const PipelineObject *pipeline = Executor_Pipeline(walk->executor, &effective);
    if (!pipeline) {
        Walk_Run(walk); // for the reason
        return;
    }
    const RasterProbe probe = {recording,
                               inspection->output ? Recording_AddToMesh : Recording_Spool};
    if (!Walk_Check(walk, Recording_Prepare(recording, pipeline->desc, walk->error))) {
        return;
    }
    Report_Moment(inspection->report, walk->step, "draw");
    Report_Value(inspection->report, "topology", &type_RpTopology, &effective->raster.topology);
    Executor_SetProbe(walk->executor, &probe);
    Walk_Run(walk);
    Executor_SetProbe(walk->executor, NULL);
    if (inspection->output) {
        Report_String(inspection->report, "stage", stages[recording->mesh_stage].name);
        Report_Count(inspection->report, "vertices", recording->mesh_vertices);
        return;
    }
    Report_BeginList(inspection->report, "stages");
    for (ProbeStage stage = 0; stage < PROBE_STAGE_COUNT && walk->ok; stage++) {
        if (recording->spools[stage].file) {
            Walk_Check(walk, Spool_Write(&recording->spools[stage], stage,
                                         Pipeline_Shader(pipeline->desc, stage), inspection->report,
                                         walk->error));
        }
    }
    Report_End(inspection->report);
}

bool View_Vertices(Inspection *inspection, RpError *error) {
    uint64_t at;
    if (!Lookup_Work(inspection, false, &at, error)) {
        return false;
    }
    Recording recording = {inspection};
    Walk walk;
    Walk_Begin(&walk, inspection, WALK_FULL, error);
    if (Walk_Seek(&walk, at)) {
        Recording_Run(&recording, &walk);
    }
    for (ProbeStage stage = 0; stage < PROBE_STAGE_COUNT; stage++) {
        if (recording.spools[stage].file) {
            fclose(recording.spools[stage].file);
        }
    }
    return Walk_End(&walk);
}
