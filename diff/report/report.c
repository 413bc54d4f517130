// Gathers differences into a report.
#include "diff/report/report.h"

enum { LONGEST_LIST = 200 };

void DiffReport_Free(DiffReport *report) {
    for (size_t i = 0; i < report->divergences.count; i++) {
        Cause_Release(report->divergences.items[i].cause);
    }
    for (size_t level = 0; level < FAIL_ON_COUNT; level++) {
        ARRAY_FREE(&report->levels[level].list);
        Map_Free(&report->levels[level].by_key);
    }
    ARRAY_FREE(&report->divergences);
    ARRAY_FREE(&report->images);
    ARRAY_FREE(&report->rows);
    Arena_Free(&report->strings.arena);
    *report = (DiffReport){0};
}

bool DiffReport_IsComplete(const DiffReport *report) {
    return report->captures[SIDE_A].status.state == CAPTURE_WHOLE &&
           report->captures[SIDE_B].status.state == CAPTURE_WHOLE;
}

Difference *DiffReport_Count(DiffReport *report, FailOn level, uint64_t key, uint64_t frame,
                             bool tolerated) {
    Differences *differences = &report->levels[level];
    differences->total += !tolerated;
    key += tolerated;
    MapEntry *entry = Map_Find(&differences->by_key, key);
    if (!entry && differences->list.count == LONGEST_LIST) {
        differences->unlisted++;
        return NULL;
    }
    if (!entry) {
        if (!ARRAY_RESERVE(&differences->list, differences->list.count + 1) ||
            !(entry = Map_Insert(&differences->by_key, key))) {
            report->strings.failed = true;
            return NULL;
        }
        entry->number = differences->list.count++;
        differences->list.items[entry->number] =
            (Difference){.subject = "", .detail = "", .tolerated = tolerated, .first_frame = frame};
    }
    Difference *difference = &differences->list.items[entry->number];
    difference->frames += difference->count == 0 || frame > difference->last_frame;
    difference->last_frame = MAX(difference->last_frame, frame);
    difference->count++;
    return difference;
}

Weight Difference_Weight(const Difference *difference) {
    switch (OR_DEFAULT(difference->sites[SIDE_A].opcode, difference->sites[SIDE_B].opcode)) {
    case RP_OP_BARRIER:
    case RP_OP_TRANSITION:
    case RP_OP_SUBMIT:
    case RP_OP_SIGNAL:
    case RP_OP_WAIT:
    case RP_OP_WAIT_IDLE:
    case RP_OP_ACQUIRE:
    case RP_OP_BEGIN_LABEL:
    case RP_OP_END_LABEL:
    case RP_OP_INSERT_LABEL:
    case RP_OP_CREATE_FENCE:
        return WEIGHT_ORDER;
    case RP_OP_COPY_BUFFER:
    case RP_OP_FILL_BUFFER:
    case RP_OP_COPY_BUFFER_TO_TEXTURE:
    case RP_OP_COPY_TEXTURE_TO_BUFFER:
    case RP_OP_COPY_TEXTURE:
    case RP_OP_BLIT_TEXTURE:
    case RP_OP_RESOLVE_TEXTURE:
    case RP_OP_CLEAR_COLOR:
    case RP_OP_CLEAR_DEPTH_STENCIL:
    case RP_OP_BEGIN_RENDER_PASS:
    case RP_OP_CLEAR_ATTACHMENTS:
    case RP_OP_DRAW:
    case RP_OP_DRAW_INDEXED:
    case RP_OP_DRAW_INDIRECT:
    case RP_OP_DRAW_STREAM_OUTPUT:
    case RP_OP_DISPATCH:
    case RP_OP_DISPATCH_INDIRECT:
        return WEIGHT_WORK;
    default:
        return WEIGHT_SETTING;
    }
}

const char *FailOn_Name(FailOn level) {
    static const char *const names[] = {"outputs", "resources", "commands"};
    return names[level];
}
