// A pipeline's shaders. Nothing is replayed, so a shader that cannot run can still be read.
#include "format/base/hash.h"
#include "format/schema/walk.h"
#include "inspect/question/kinds.h"
#include "inspect/question/lookup.h"
#include "inspect/similarity/signer.h"
#include "inspect/views/views.h"
#include "inspect/wording/describe.h"
#include "inspect/wording/shader_text.h"

#include <string.h>

// `bound` has the last pipeline of each queue and bind point.
static void Walk_FollowPipelines(Walk *walk, Map *bound) {
    const RpCommand *command = walk->step->command;
    const RpBindings *carried = Command_CarriedBindings(command);
    const RpObject handle = {command->opcode == RP_OP_BIND_PIPELINE
                                 ? COMMAND_AS(BindPipeline, command)->pipeline.id
                             : carried ? carried->pipeline.id
                                       : 0};
    const Known *known = Walk_Find(walk, handle);
    if (known) {
        MapEntry *entry = Map_Insert(bound, 2ULL * walk->step->queue.id + known->is_compute);
        if (Walk_CheckMemory(walk, entry != NULL)) {
            entry->number = handle.id;
        }
    }
}

// The pipeline that a command creates, binds or runs.
static bool Pipeline_FindAt(Inspection *inspection, uint64_t at, RpObject *pipeline,
                            RpError *error) {
    Map bound = {0};
    Walk walk;
    Walk_Begin(&walk, inspection, WALK_STEPS, error);
    for (walk.last_frame = FRAME_LAST; walk.number < at && Walk_Next(&walk);) {
        Walk_FollowPipelines(&walk, &bound);
    }
    if (Walk_Seek(&walk, at)) {
        const RpCommand *command = walk.step->command;
        const MapEntry *entry =
            Map_Find(&bound, 2ULL * walk.step->queue.id + (Command_Kind(command) == KIND_DISPATCH));
        pipeline->id = command->opcode == RP_OP_CREATE_PIPELINE ? Command_Created(command).id
                       : command->opcode == RP_OP_BIND_PIPELINE
                           ? COMMAND_AS(BindPipeline, command)->pipeline.id
                       : entry && Command_RunsShaders(command) ? (uint32_t)entry->number
                                                               : 0;
    }
    Map_Free(&bound);
    return Walk_End(&walk);
}

static bool Pipeline_Find(Inspection *inspection, RpObject *pipeline, RpError *error) {
    const Question *question = &inspection->question;
    if (question->subject) {
        return Lookup_Object(inspection, question->subject, 1U << OBJECT_PIPELINE, pipeline, error);
    }
    uint64_t at = question->at;
    if ((at == 0 && !Lookup_Work(inspection, true, &at, error)) ||
        !Pipeline_FindAt(inspection, at, pipeline, error)) {
        return false;
    }
    return pipeline->id != 0 ||
           (Lookup_Work(inspection, true, &at, error) &&
            Error_Set(error, RP_ERROR_INVALID, "command %s has no pipeline bound",
                      Text_Count(at).text));
}

// What GLSL cannot express is still worth reading, unless GLSL is what was asked for.
static bool Shader_AppendSource(const RpShaderDesc *shader, const Inspection *inspection,
                                Form *form, Bytes *source, RpError *error) {
    const Limits *limits = &inspection->executor.limits;
    if (*form != FORM_ASM && Shader_AppendGlsl(shader, limits, source, error)) {
        *form = FORM_GLSL;
        return true;
    }
    if (*form == FORM_GLSL) {
        Error_AddLine(error, "--as asm shows its disassembly");
        return false;
    }
    if (*form != FORM_ASM) {
        Bytes_Format(source, "; %s\n", error->message);
    }
    *form = FORM_ASM;
    return Shader_AppendDisassembly(shader, limits, source, error);
}

static void Shader_WriteHeading(const RpShaderDesc *shader, const Walk *walk, Form form) {
    Report *report = walk->inspection->report;
    const Palette *palette = Report_Palette(report);
    const RpCmdCreatePipeline *pipeline = COMMAND_AS(CreatePipeline, walk->step->command);
    const char *entry = shader->entry && shader->entry[0] ? shader->entry : "main";
    Report_Line(report, "%s%s %s shader of %s, entry point %s, %s%s", palette->bold,
                form == FORM_ASM ? ";" : "//", ENUM_NAME(RpShaderStage, shader->stage),
                Text_Named("pipeline", pipeline->desc.name, pipeline->id.id).text,
                Text_Quoted(entry).text, Text_Size(shader->code.size).text, palette->plain);
    Report_BeginData(report);
    Report_Value(report, "stage", &type_RpShaderStage, &shader->stage);
    Report_String(report, "name", shader->name);
    Report_String(report, "entry", entry);
    Report_Size(report, "size", shader->code.size);
    Report_String(report, "form", form == FORM_SPIRV ? "spirv" : form == FORM_ASM ? "asm" : "glsl");
    Report_End(report);
}

static bool Shader_Write(const RpShaderDesc *shader, const Walk *walk, RpError *error) {
    const Inspection *inspection = walk->inspection;
    Report *report = inspection->report;
    Form form = inspection->question.form;
    Bytes source = {0};
    bool ok = form == FORM_SPIRV || Shader_AppendSource(shader, inspection, &form, &source, error);
    if (ok) {
        Report_BeginItem(report, "%s", "");
        Shader_WriteHeading(shader, walk, form);
        if (inspection->output) {
            const RpBytes bytes = form == FORM_SPIRV ? shader->code : Bytes_View(&source);
            ok = Output_Write(inspection->output, bytes.data, bytes.size, error);
        } else if (Report_IsJson(report)) {
            Report_String(report, "source", Bytes_String(&source));
        } else {
            Report_Line(report, "%.*s", (int)(MAX(source.size, 1) - 1), Bytes_String(&source));
        }
        Report_End(report);
    }
    Bytes_Free(&source);
    return ok;
}

static bool Pipeline_WriteShaders(const Walk *walk, const RpPipelineDesc *desc, RpError *error) {
    const Question *question = &walk->inspection->question;
    Bytes stages = {0};
    uint32_t chosen = 0;
    for (uint32_t i = 0; i < desc->shader_count; i++) {
        const char *stage = ENUM_NAME(RpShaderStage, desc->shaders[i].stage);
        Bytes_Format(&stages, "%s%s", i > 0 ? ", " : "", stage);
        chosen += !question->stage || strcmp(question->stage, stage) == 0;
    }
    bool ok = chosen == 1 || (chosen > 1 && question->form != FORM_SPIRV) ||
              Error_Set(error, RP_ERROR_INVALID, "%s; --stage chooses among the pipeline's: %s",
                        chosen == 0 ? "there is no such shader" : "a SPIR-V file holds one shader",
                        Bytes_String(&stages));
    Bytes_Free(&stages);
    Report_BeginList(walk->inspection->report, "shaders");
    for (uint32_t i = 0; ok && i < desc->shader_count; i++) {
        const RpShaderDesc *shader = &desc->shaders[i];
        if (!question->stage ||
            strcmp(question->stage, ENUM_NAME(RpShaderStage, shader->stage)) == 0) {
            ok = Shader_Write(shader, walk, error);
        }
    }
    Report_End(walk->inspection->report);
    return ok;
}

bool View_Shader(Inspection *inspection, RpError *error) {
    RpObject pipeline = {0};
    if (!Pipeline_Find(inspection, &pipeline, error)) {
        return false;
    }
    Walk walk;
    Walk_Begin(&walk, inspection, WALK_STEPS, error);
    for (walk.last_frame = FRAME_LAST; Walk_Next(&walk);) {
        const RpCommand *command = walk.step->command;
        if (command->opcode == RP_OP_CREATE_PIPELINE &&
            Command_Created(command).id == pipeline.id) {
            Report_BeginData(inspection->report);
            Report_Object(inspection->report, "pipeline", pipeline);
            Report_End(inspection->report);
            Walk_Check(&walk, Pipeline_WriteShaders(
                                  &walk, &COMMAND_AS(CreatePipeline, command)->desc, error));
            return Walk_End(&walk);
        }
    }
    return Walk_End(&walk) &&
           Error_Set(error, RP_ERROR_STALE_HANDLE, "pipeline #%u is never created", pipeline.id);
}
