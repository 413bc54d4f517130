// A line for each frame, with the work that it holds.
#include "inspect/question/kinds.h"
#include "inspect/views/views.h"

typedef struct FrameTotals {
    uint64_t frame;
    uint64_t first;
    uint64_t last;
    uint64_t submissions;
    uint64_t passes;
    uint64_t kinds[KIND_COUNT];
    uint64_t uploaded;
} FrameTotals;

static void FrameTotals_Add(FrameTotals *totals, const Step *step) {
    const AnyCommand *command = (const AnyCommand *)step->command;
    const RpOpcode opcode = step->command->opcode;
    totals->frame = step->frame;
    totals->first = OR_DEFAULT(totals->first, step->number);
    totals->last = step->number;
    totals->submissions += opcode == RP_OP_SUBMIT;
    totals->passes += opcode == RP_OP_BEGIN_RENDER_PASS;
    totals->kinds[Command_Kind(step->command)]++;
    totals->uploaded += opcode == RP_OP_WRITE_BUFFER    ? command->WriteBuffer.data.size
                        : opcode == RP_OP_WRITE_TEXTURE ? command->WriteTexture.data.size
                                                        : 0;
}

static void FrameTotals_Write(const FrameTotals *totals, bool ended, Report *report) {
    Report_BeginRow(report);
    Report_Index(report, "frame", totals->frame);
    Report_Index(report, "first", totals->first);
    Report_Index(report, "last", totals->last);
    Report_Count(report, "submissions", totals->submissions);
    Report_Count(report, "passes", totals->passes);
    Report_Count(report, "draws", totals->kinds[KIND_DRAW]);
    Report_Count(report, "dispatches", totals->kinds[KIND_DISPATCH]);
    Report_Count(report, "copies", totals->kinds[KIND_COPY]);
    Report_Count(report, "barriers", totals->kinds[KIND_BARRIER]);
    Report_Size(report, "uploaded", totals->uploaded);
    Report_Summary(report, "note", "%s", ended ? "" : "after the last frame");
    Report_BeginData(report);
    Report_Bool(report, "ended", ended);
    Report_End(report);
    Report_End(report);
}

bool View_Frames(Inspection *inspection, RpError *error) {
    Report *report = inspection->report;
    FrameTotals totals = {0};
    Report_BeginBareTable(report, "items");
    Walk walk;
    for (Walk_Begin(&walk, inspection, WALK_STEPS, error); Walk_Next(&walk);) {
        if (Walk_IsChosen(&walk)) {
            FrameTotals_Add(&totals, walk.step);
        }
        if (totals.first != 0 && walk.step->ends_frame) {
            FrameTotals_Write(&totals, true, report);
            totals = (FrameTotals){0};
        }
    }
    if (totals.first != 0) {
        FrameTotals_Write(&totals, false, report);
    }
    Report_End(report);
    return Walk_End(&walk);
}
