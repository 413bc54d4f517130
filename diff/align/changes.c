// Turns an alignment into the report's list of commands and its aligned rows.
#include "diff/align/changes.h"

#include "format/base/hash.h"

#include <string.h>

enum {
    MOST_ROWS = 4000,
    CONTEXT_ROWS = 3, // around each change, in a frame that has too many rows to show
    DEEPEST_ROW = 12,
    LONGEST_TEXT = 400,
};

bool Zip_Next(Zip *zip, uint32_t items[SIDE_COUNT]) {
    items[SIDE_A] = items[SIDE_B] = NO_PARTNER;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Frame *frame = zip->frames[side];
        const Item *item =
            zip->next[side] < frame->items.count ? &frame->items.items[zip->next[side]] : NULL;
        if (item && (item->partner == NO_PARTNER || item->moved)) {
            items[side] = zip->next[side]++;
            return true;
        }
    }
    if (zip->next[SIDE_A] == zip->frames[SIDE_A]->items.count) {
        return false;
    }
    items[SIDE_A] = zip->next[SIDE_A]++;
    items[SIDE_B] = zip->next[SIDE_B]++;
    return true;
}

// One command, or two that are partners.
typedef struct Match {
    Side side; // one that has it
    const Step *steps[SIDE_COUNT];
    Item *items[SIDE_COUNT];
    const Signature *signature;
    bool equal;
} Match;

static Match Match_Of(Frame *const frames[], const uint32_t zipped[]) {
    Match match = {.side = zipped[SIDE_A] != NO_PARTNER ? SIDE_A : SIDE_B};
    uint32_t items[SIDE_COUNT];
    items[match.side] = zipped[match.side];
    items[!match.side] = frames[match.side]->items.items[zipped[match.side]].partner;
    match.signature = &frames[match.side]->signatures.items[items[match.side]];
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        if (items[side] != NO_PARTNER) {
            match.items[side] = &frames[side]->items.items[items[side]];
            match.steps[side] = Frame_Step(frames[side], items[side]);
        }
    }
    match.equal =
        items[!match.side] != NO_PARTNER &&
        frames[!match.side]->signatures.items[items[!match.side]].exact == match.signature->exact;
    return match;
}

static Change Match_Change(const Match *match) {
    return !match->items[SIDE_B]           ? CHANGE_REMOVED
           : !match->items[SIDE_A]         ? CHANGE_ADDED
           : match->items[SIDE_A]->moved   ? CHANGE_MOVED
           : match->items[SIDE_A]->changed ? CHANGE_MODIFIED
                                           : CHANGE_NONE;
}

static uint64_t Match_DescribeFields(const Match *match, Pairing *pairing, Bytes *out) {
    const RpCommand *commands[] = {match->steps[SIDE_A]->command, match->steps[SIDE_B]->command};
    return Pairing_DescribeFields(pairing, commands, match->equal, out);
}

static void Match_Print(const Match *match, Pairing *pairing, Bytes *out) {
    const HandleNames names = Catalog_Names(pairing->catalogs[match->side]);
    Command_Print(match->steps[match->side]->command, &names, out);
    if (out->size > LONGEST_TEXT) {
        out->size = LONGEST_TEXT;
        while ((out->data[out->size] & 0xC0) == 0x80) { // within a UTF-8 sequence
            out->size--;
        }
        Bytes_AppendString(out, "...");
    }
}

// ---- The list of differences

static void Handle_KeepFirst(void *context, const Field *field, RpObject *handle) {
    RpObject *first = context;
    (void)field;
    first->id = OR_DEFAULT(first->id, handle->id);
}

static const char *Match_Subject(const Match *match, Pairing *pairing) {
    const Step *step = match->steps[match->side];
    Bytes text = {0};
    Bytes_AppendString(&text, RpOpcode_Name(step->command->opcode));
    const bool upload =
        step->command->opcode == RP_OP_WRITE_BUFFER || step->command->opcode == RP_OP_WRITE_TEXTURE;
    RpObject target = {0};
    Command_VisitHandles(step->command, Handle_KeepFirst, &target);
    const Entry *entry = Catalog_Find(pairing->catalogs[match->side], target.id);
    if (upload && entry && match->items[!match->side]) {
        Bytes_Format(&text, " to %s", Entry_Describe(entry).text);
    } else if (step->scope) {
        Bytes_Format(&text, " in %s", Text_Quoted(step->scope).text);
    }
    return Strings_Take(&pairing->report->strings, &text);
}

// `members` is how many commands of its pass go with it.
static void Match_Report(const Match *match, Pairing *pairing, uint64_t fields, Bytes *detail,
                         uint32_t members) {
    const Step *step = match->steps[match->side];
    const Change change = Match_Change(match);
    // An upload holds only the bytes that changed, so which of its fields differ varies by frame.
    fields = step->command->opcode == RP_OP_WRITE_BUFFER ? 0 : fields;
    const uint64_t key =
        Hash_String(step->scope, Hash_Combine(Signature_Family(match->signature) + change, fields));
    DiffReport *report = pairing->report;
    Difference *difference = DiffReport_Count(report, FAIL_ON_COMMANDS, key, step->frame, false);
    if (!difference || difference->count > 1) {
        return;
    }
    difference->change = change;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        difference->sites[side] = Site_Of(match->steps[side]);
    }
    difference->subject = Match_Subject(match, pairing);
    Bytes text = {0};
    if (detail->size > 0) {
        Bytes_Append(&text, detail->data, detail->size);
    } else {
        Bytes whole = {0};
        Match_Print(match, pairing, &whole);
        const char *after_name = strchr(Bytes_String(&whole), ' ');
        Bytes_AppendString(&text, after_name ? after_name + 1 : "");
        Bytes_Free(&whole);
    }
    if (members > 0) {
        Bytes_Format(&text, ", with its %s command%s", Text_Count(members).text, Plural(members));
    }
    difference->detail = Strings_Take(&report->strings, &text);
}

bool Changes_Report(Pairing *pairing, Frame *const frames[SIDE_COUNT], bool counts) {
    bool any = false;
    uint32_t told_until[SIDE_COUNT] = {0}; // the end of a pass that is reported as a whole
    Bytes detail = {0};
    uint32_t zipped[SIDE_COUNT];
    for (Zip zip = {frames}; Zip_Next(&zip, zipped);) {
        const Match match = Match_Of(frames, zipped);
        const Item *item = match.items[match.side];
        const bool paired = match.items[!match.side] != NULL;
        if (item->moved && match.side == SIDE_B) {
            continue;
        }
        uint64_t fields = 0;
        detail.size = 0;
        if (paired && (!match.equal || item->has_unpaired)) {
            fields = Match_DescribeFields(&match, pairing, &detail);
            match.items[SIDE_A]->changed = match.items[SIDE_B]->changed = fields != 0;
        }
        const bool told = zipped[match.side] < told_until[match.side] && fields == 0;
        if (Match_Change(&match) == CHANGE_NONE || told || !counts) {
            continue;
        }
        uint32_t members = 0;
        if (match.signature->kind == RP_OP_BEGIN_RENDER_PASS && (!paired || item->moved)) {
            told_until[match.side] = item->end;
            members = item->end - zipped[match.side] - 1;
        }
        Match_Report(&match, pairing, fields, &detail, members);
        any = true;
    }
    pairing->failed |= detail.failed;
    Bytes_Free(&detail);
    return any;
}

// ---- Aligned rows

typedef struct RowPlan {
    uint32_t zipped[SIDE_COUNT];
    uint32_t depth;
    bool notable;
} RowPlan;

typedef ARRAY(RowPlan) RowPlans;

static bool Match_IsAt(const Match *match, const Site sites[SIDE_COUNT]) {
    return match->steps[match->side]->number == sites[match->side].command;
}

static bool RowPlans_Make(RowPlans *plans, Frame *const frames[], const Cause *cause) {
    uint32_t ends[SIDE_COUNT][DEEPEST_ROW]; // of the sections that are open
    uint32_t depths[SIDE_COUNT] = {0};
    RowPlan plan;
    for (Zip zip = {frames}; Zip_Next(&zip, plan.zipped);) {
        plan.depth = 0;
        for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
            const uint32_t item = plan.zipped[side];
            if (item == NO_PARTNER) {
                continue;
            }
            while (depths[side] > 0 && ends[side][depths[side] - 1] <= item) {
                depths[side]--;
            }
            plan.depth = MAX(plan.depth, depths[side]);
            const uint32_t end = frames[side]->items.items[item].end;
            if (end > item + 1 && depths[side] < DEEPEST_ROW) {
                ends[side][depths[side]++] = end;
            }
        }
        const Match match = Match_Of(frames, plan.zipped);
        plan.notable =
            Match_Change(&match) != CHANGE_NONE || (cause && Match_IsAt(&match, cause->sites));
        if (!ARRAY_PUSH(plans, plan)) {
            return false;
        }
    }
    return true;
}

static bool RowPlans_Shows(const RowPlans *plans, size_t row) {
    const size_t end = MIN(row + CONTEXT_ROWS + 1, plans->count);
    bool shown = plans->count <= MOST_ROWS;
    for (size_t i = row - MIN(row, (size_t)CONTEXT_ROWS); !shown && i < end; i++) {
        shown = plans->items[i].notable;
    }
    return shown;
}

static AlignedRow AlignedRow_Make(const RowPlan *plan, const Match *match, Pairing *pairing) {
    Strings *strings = &pairing->report->strings;
    AlignedRow row = {Match_Change(match), plan->depth};
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        row.commands[side] = plan->zipped[side] != NO_PARTNER ? match->steps[side]->number : 0;
    }
    Bytes text = {0};
    Match_Print(match, pairing, &text);
    row.text = Strings_Take(strings, &text);
    if (match->items[match->side]->changed) {
        Match_DescribeFields(match, pairing, &text);
        row.detail = Strings_Take(strings, &text);
    }
    return row;
}

void Changes_KeepRows(Pairing *pairing, Frame *const frames[SIDE_COUNT], const Cause *cause) {
    DiffReport *report = pairing->report;
    report->rows.count = 0;
    report->rows_frame = OR_DEFAULT(frames[SIDE_A]->number, frames[SIDE_B]->number);
    RowPlans plans = {0};
    bool ok = RowPlans_Make(&plans, frames, cause);
    for (size_t i = 0; ok && i < plans.count; i++) {
        const RowPlan *plan = &plans.items[i];
        const Match match = Match_Of(frames, plan->zipped);
        const size_t count = report->rows.count;
        if ((count < MOST_ROWS && RowPlans_Shows(&plans, i)) ||
            (cause && Match_IsAt(&match, cause->sites))) {
            ok = ARRAY_PUSH(&report->rows, AlignedRow_Make(plan, &match, pairing));
        } else if (count > 0 && report->rows.items[count - 1].skipped > 0) {
            report->rows.items[count - 1].skipped++;
        } else {
            ok = ARRAY_PUSH(&report->rows, (AlignedRow){.depth = plan->depth, .skipped = 1});
        }
    }
    pairing->failed |= !ok;
    ARRAY_FREE(&plans);
}
