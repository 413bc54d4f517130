// What the host does, in order: creations, destructions, submissions, waits and outputs.
#include "format/schema/walk.h"
#include "inspect/question/kinds.h"
#include "inspect/views/views.h"
#include "inspect/wording/brief.h"

#include <string.h>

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

// The brief form of the command after its name, or for a destruction what it is that goes.
static const char *Event_Describe(const Walk *walk, Bytes *text) {
    const RpCommand *command = walk->step->command;
    const Known *destroyed = Walk_Find(walk, walk->doomed);
    text->size = 0;
    if (destroyed) {
        const char *description = destroyed->description.text;
        Bytes_Format(
            text, "%s%s%s",
            Text_Named(ObjectKind_Name(destroyed->kind), destroyed->name, walk->doomed.id).text,
            description[0] != '\0' ? ", " : "", description);
        return Bytes_String(text);
    }
    Command_PrintBrief(command, &walk->names, text);
    const char *blank = strchr(Bytes_String(text), ' ');
    return blank ? blank + 1 : "";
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
        Report_BeginRow(report);
        Report_Index(report, "frame", step->frame);
        Report_Index(report, "number", step->number);
        Report_String(report, "event", RpOpcode_Name(step->command->opcode));
        Report_Summary(report, "detail", "%s", Event_Describe(&walk, &detail));
        Report_BeginData(report);
        Report_Object(report, "queue", (RpObject){step->queue.id});
        Report_Object(report, "object", Event_Subject(step->command));
        Report_Command(report, "command", step->command);
        Report_End(report);
        Report_End(report);
    }
    Report_End(report);
    Bytes_Free(&detail);
    return Walk_End(&walk);
}
