// The tree of commands. The text indents it, and shows what a filtered command stands in; the JSON
// is a flat list in which each command names its parent.
#include "format/base/text.h"
#include "inspect/question/kinds.h"
#include "inspect/tree.h"
#include "inspect/views/views.h"
#include "inspect/wording/brief.h"

#include <inttypes.h>
#include <string.h>

enum { DEEPEST_INDENT = 16, INDENT = 2, GAP = 2, WRITES_SHOWN = 4 };

// Host writes to one resource in a row. A streamed upload makes hundreds, since only the bytes that
// changed are recorded.
typedef struct WriteRun {
    uint32_t resource;
    uint64_t count;
    uint64_t last; // the number of the last
} WriteRun;

typedef struct Listing {
    Report *report;
    Filter filter;
    Tree tree;
    Bytes text;
    int number_width;
    size_t line_width;
    uint64_t frame;      // of the last line
    uint64_t submission; // the same
    bool folds_writes;
    WriteRun writes;
} Listing;

static void Listing_WriteLine(Listing *listing, uint64_t number, size_t depth, const char *style,
                              const char *text) {
    const Palette *palette = Report_Palette(listing->report);
    const size_t indent = GAP + INDENT * MIN(depth, DEEPEST_INDENT);
    const size_t margin = (size_t)listing->number_width + indent + strlen("...");
    size_t length = strlen(text);
    const bool cut = listing->line_width > margin && length > listing->line_width - margin;
    length = cut ? listing->line_width - margin : length;
    while ((text[length] & 0xC0) == 0x80) {
        length--;
    }
    const size_t name = MIN(strcspn(text, " "), length);
    Report_Line(listing->report, "%s%*" PRIu64 "%s%*s%s%.*s%s%.*s%s%s", palette->dim,
                listing->number_width, number, palette->plain, (int)indent, "", style, (int)name,
                text, style == palette->dim ? "" : palette->plain, (int)(length - name),
                text + name, cut ? "..." : "", palette->plain);
}

static const char *Listing_Describe(Listing *listing, const Walk *walk) {
    listing->text.size = 0;
    Command_PrintBrief(walk->step->command, &walk->names, &listing->text);
    return Bytes_String(&listing->text);
}

// A branch keeps its text for as long as it has not been shown.
static void Listing_WriteAncestors(Listing *listing, const TreePlace *place) {
    size_t depth = place->depth;
    while (depth > 0 && place->ancestors[depth - 1].text) {
        depth--;
    }
    for (; depth < place->depth; depth++) {
        Branch *branch = &place->ancestors[depth];
        Listing_WriteLine(listing, branch->number, depth, Report_Palette(listing->report)->dim,
                          branch->text);
        free(branch->text);
        branch->text = NULL;
    }
}

static void Listing_EndWrites(Listing *listing) {
    const WriteRun *run = &listing->writes;
    const Palette *palette = Report_Palette(listing->report);
    if (run->count > WRITES_SHOWN) {
        Report_Line(listing->report,
                    "%*s%sand %s more, up to command %" PRIu64 "; --kind write lists them%s",
                    listing->number_width + GAP, "", palette->dim,
                    Text_Count(run->count - WRITES_SHOWN).text, run->last, palette->plain);
    }
    listing->writes = (WriteRun){0};
}

// Returns whether the step only lengthens a run of writes.
static bool Listing_FoldWrite(Listing *listing, const Step *step) {
    const RpCommand *command = step->command;
    const uint32_t resource =
        command->opcode == RP_OP_WRITE_BUFFER    ? COMMAND_AS(WriteBuffer, command)->buffer.id
        : command->opcode == RP_OP_WRITE_TEXTURE ? COMMAND_AS(WriteTexture, command)->texture.id
                                                 : 0;
    if (resource == 0 || resource != listing->writes.resource || step->frame != listing->frame) {
        Listing_EndWrites(listing);
    }
    listing->writes = (WriteRun){resource, listing->writes.count + 1, step->number};
    return listing->writes.count > WRITES_SHOWN;
}

static void Listing_WriteText(Listing *listing, const Walk *walk, const TreePlace *place) {
    const Step *step = walk->step;
    const Palette *palette = Report_Palette(listing->report);
    if (listing->folds_writes && Listing_FoldWrite(listing, step)) {
        return;
    }
    if (step->frame != listing->frame) {
        Report_Line(listing->report, "%s%sframe %" PRIu64 "%s", listing->frame ? "\n" : "",
                    palette->bold, step->frame, palette->plain);
    }
    if (step->depth > 0 && step->submission < listing->submission) {
        Report_Line(listing->report, "%*s%squeue #%u goes on%s", listing->number_width + GAP, "",
                    palette->dim, step->queue.id, palette->plain);
    }
    listing->frame = step->frame;
    listing->submission = OR_DEFAULT(step->submission, listing->submission);
    Listing_WriteAncestors(listing, place);
    const RpOpcode opcode = step->command->opcode;
    const bool stands_out = Command_RunsShaders(step->command) || step->ends_frame;
    const char *style = opcode == RP_OP_UNSUPPORTED ? palette->alert
                        : stands_out                ? palette->bold
                                                    : palette->plain;
    Listing_WriteLine(listing, step->number, place->depth, style, Listing_Describe(listing, walk));
}

static void Listing_WriteData(Report *report, const Step *step, const TreePlace *place) {
    Report_BeginRow(report);
    Report_Index(report, "number", step->number);
    Report_Index(report, "frame", step->frame);
    Report_Object(report, "queue", (RpObject){step->queue.id});
    Report_Ordinal(report, "submission", step->submission);
    Report_Ordinal(report, "parent", place->depth ? place->ancestors[place->depth - 1].number : 0);
    Report_Index(report, "depth", place->depth);
    Report_String(report, "scope", step->scope);
    Report_String(report, "kind", CommandKind_Name(Command_Kind(step->command)));
    Report_String(report, "name", RpOpcode_Name(step->command->opcode));
    Report_Command(report, "command", step->command);
    Report_End(report);
}

// A branch is marked when its name, or an ancestor's, passes the filter for all that it holds.
static void Listing_Take(Listing *listing, Walk *walk, const TreePlace *place) {
    const bool named = (place->depth > 0 && place->ancestors[place->depth - 1].marked) ||
                       Filter_MatchesName(&listing->filter, walk);
    const bool shown = named && Walk_IsChosen(walk) && Filter_MatchesUse(&listing->filter, walk);
    const bool json = Report_IsJson(listing->report);
    if (shown && json) {
        Listing_WriteData(listing->report, walk->step, place);
    } else if (shown) {
        Listing_WriteText(listing, walk, place);
    }
    if (place->opened) {
        place->opened->marked = named;
    }
    if (place->opened && !shown && !json) {
        place->opened->text = strdup(Listing_Describe(listing, walk));
        Walk_CheckMemory(walk, place->opened->text != NULL);
    }
}

bool View_Commands(Inspection *inspection, RpError *error) {
    enum { LEAST_NUMBER_WIDTH = 4 };
    const uint64_t total = Reader_Summary(inspection->reader)->commands;
    Listing listing = {.report = inspection->report,
                       .number_width =
                           MAX(snprintf(NULL, 0, "%" PRIu64, total), LEAST_NUMBER_WIDTH),
                       .line_width = inspection->question.line_width,
                       .folds_writes = !inspection->question.kinds};
    if (!Filter_Init(&listing.filter, inspection, error)) {
        return false;
    }
    Report_BeginList(listing.report, "items");
    Walk walk;
    for (Walk_Begin(&walk, inspection, Filter_Depth(&listing.filter), error); Walk_Next(&walk);) {
        TreePlace place;
        if (Walk_CheckMemory(&walk, Tree_Place(&listing.tree, walk.step, &place)) &&
            walk.step->kind == STEP_COMMAND) {
            Listing_Take(&listing, &walk, &place);
        }
    }
    Listing_EndWrites(&listing);
    if (listing.frame == 0 && walk.ok) {
        Report_Line(listing.report, "no command matches");
    }
    Report_End(listing.report);
    Tree_Free(&listing.tree);
    Bytes_Free(&listing.text);
    return Walk_End(&walk);
}
