#include "inspect/inspection.h"

uint64_t Summary_LastFrame(const Summary *summary) {
    return summary->first_frame + MAX(summary->frames, 1) - 1;
}

bool Summary_ResolveFrames(const Summary *summary, FrameSet *frames, RpError *error) {
    const uint64_t last = Summary_LastFrame(summary);
    const uint64_t unfinished = summary->first_frame + summary->frames;
    uint64_t highest = last;
    for (size_t i = 0; i < frames->ranges.count; i++) {
        FrameRange *range = &frames->ranges.items[i];
        range->first = range->first == FRAME_LAST ? last : range->first;
        range->last = range->last == FRAME_LAST ? MAX(last, range->first) : range->last;
        highest = range->first == unfinished || range->last == unfinished ? unfinished : highest;
    }
    return FrameSet_Resolve(frames, summary->first_frame, highest, error);
}

void Report_Omitted(Report *report, uint64_t omitted) {
    if (omitted > 0) {
        const Palette *palette = Report_Palette(report);
        Report_Line(report, "%s... and %s more, which --rows all shows%s", palette->dim,
                    Text_Count(omitted).text, palette->plain);
        Report_BeginData(report);
        Report_Count(report, "omitted", omitted);
        Report_End(report);
    }
}
