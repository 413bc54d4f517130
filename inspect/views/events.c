// What the host does, in order: creations, destructions, submissions, waits and outputs.
#include "format/schema/walk.h"
#include "inspect/describe.h"
#include "inspect/kinds.h"
#include "inspect/views/views.h"

#include <inttypes.h>

// The object that the event is about.
static RpObject Event_Subject(const RpCommand *header) {
    const AnyCommand *command = (const AnyCommand *)header;
    switch (header->opcode) {
    case RP_OP_DESTROY:
        return command->Destroy.object;
    case RP_OP_SET_NAME:
        return command->SetName.object;
    case RP_OP_WRITE_BUFFER:
        return (RpObject){command->WriteBuffer.buffer.id};
    case RP_OP_WRITE_TEXTURE:
        return (RpObject){command->WriteTexture.texture.id};
    case RP_OP_WRITE_SHADER_VIEW:
        return (RpObject){command->WriteShaderView.view.id};
    case RP_OP_SIGNAL:
        return (RpObject){command->Signal.fence.id};
    case RP_OP_WAIT:
        return (RpObject){command->Wait.fence.id};
    case RP_OP_ACQUIRE:
        return (RpObject){command->Acquire.texture.id};
    case RP_OP_PRESENT:
        return (RpObject){command->Present.texture.id};
    default:
        return Command_Created(header);
    }
}

static void Points_Describe(const char *verb, const RpFencePoint *points, uint32_t count,
                            const Walk *walk, Bytes *out) {
    for (uint32_t i = 0; i < count; i++) {
        Bytes_Format(out, "%s%s", out->size > 0 ? ", " : "", i == 0 ? verb : "");
        Value_Print(&type_RpFence, &points[i].fence, &walk->names, out);
        Bytes_Format(out, "=%" PRIu64, points[i].value);
    }
}

static void Submit_Describe(const RpCmdSubmit *submit, const Walk *walk, Bytes *out) {
    for (uint32_t i = 0; i < submit->list_count; i++) {
        Bytes_AppendString(out, i == 0 ? "runs " : " ");
        Value_Print(&type_RpCommandList, &submit->lists[i], &walk->names, out);
    }
    Points_Describe("waits for ", submit->waits, submit->wait_count, walk, out);
    Points_Describe("signals ", submit->signals, submit->signal_count, walk, out);
}

static void Readback_Describe(const RpCmdReadback *readback, const Walk *walk, Bytes *out) {
    for (uint32_t i = 0; i < readback->region_count; i++) {
        const RpReadbackRegion *region = &readback->regions[i];
        const RpObject source = {OR_DEFAULT(region->texture.id, region->range.buffer.id)};
        Bytes_AppendString(out, i > 0 ? ", " : "");
        Value_Print(&type_RpObject, &source, &walk->names, out);
        if (region->format != RP_FORMAT_NONE) {
            Bytes_Format(out, " as %ux%u %s", region->width, region->height,
                         Format_Name(region->format));
        }
    }
}

static void Event_Describe(const Walk *walk, Bytes *out) {
    const AnyCommand *command = (const AnyCommand *)walk->step->command;
    const Known *subject = Walk_Find(walk, Event_Subject(&command->header));
    switch (command->header.opcode) {
    case RP_OP_DESTROY:
    case RP_OP_SET_NAME:
        Bytes_AppendString(out, subject ? ObjectKind_Name(subject->kind) : "");
        break;
    case RP_OP_SUBMIT:
        Submit_Describe(&command->Submit, walk, out);
        break;
    case RP_OP_SIGNAL:
        Bytes_Format(out, "value %" PRIu64, command->Signal.value);
        break;
    case RP_OP_WAIT:
        Bytes_Format(out, "value %" PRIu64, command->Wait.value);
        break;
    case RP_OP_ACQUIRE:
        Points_Describe("signals ", command->Acquire.signals, command->Acquire.signal_count, walk,
                        out);
        break;
    case RP_OP_PRESENT:
        Points_Describe("waits for ", command->Present.waits, command->Present.wait_count, walk,
                        out);
        break;
    case RP_OP_READBACK:
        Readback_Describe(&command->Readback, walk, out);
        break;
    case RP_OP_WRITE_BUFFER:
        Bytes_Format(out, "%s at %" PRIu64, Text_Size(command->WriteBuffer.data.size).text,
                     command->WriteBuffer.offset);
        break;
    case RP_OP_WRITE_TEXTURE:
        Bytes_AppendString(out, Text_Size(command->WriteTexture.data.size).text);
        break;
    case RP_OP_UNSUPPORTED:
        Text_AppendEscaped(out, command->Unsupported.feature);
        break;
    default:
        Bytes_AppendString(out, Creation_Describe(&command->header).text);
        break;
    }
}

// Host writes are so many that they would hide the rest, so they appear only when asked for.
static bool Event_IsShown(const Filter *filter, Walk *walk) {
    const Step *step = walk->step;
    const bool asked = walk->inspection->question.kinds || filter->resource.id != 0;
    return Walk_IsChosen(walk) &&
           (step->depth == 0 || step->command->opcode == RP_OP_UNSUPPORTED) &&
           (asked || Command_Kind(step->command) != KIND_WRITE) &&
           Filter_MatchesName(filter, walk) && Filter_MatchesUse(filter, walk);
}

bool View_Events(Inspection *inspection, RpError *error) {
    Report *report = inspection->report;
    Filter filter;
    if (!Filter_Init(&filter, inspection, error)) {
        return false;
    }
    Bytes detail = {0};
    Report_BeginBareTable(report, "items");
    Walk walk;
    for (Walk_Begin(&walk, inspection, Filter_Depth(&filter), error); Walk_Next(&walk);) {
        if (!Event_IsShown(&filter, &walk)) {
            continue;
        }
        const Step *step = walk.step;
        detail.size = 0;
        Event_Describe(&walk, &detail);
        Report_BeginRow(report);
        Report_Index(report, "frame", step->frame);
        Report_Index(report, "number", step->number);
        Report_String(report, "name", RpOpcode_Name(step->command->opcode));
        Report_Object(report, "queue", (RpObject){step->queue.id});
        Report_Object(report, "object", Event_Subject(step->command));
        Report_Summary(report, "detail", "%s", Bytes_String(&detail));
        Report_BeginData(report);
        Report_Command(report, "command", step->command);
        Report_End(report);
        Report_End(report);
    }
    Report_End(report);
    Bytes_Free(&detail);
    return Walk_End(&walk);
}
