// A report for a terminal or a log: the verdict and the cause, then what differs.
#include "diff/report/wording.h"

#include "format/base/text.h"

#include <inttypes.h>
#include <string.h>

enum { SHOWN_DIFFERENCES = 16, SHOWN_SHADER_LINES = 30, LONGEST_DETAIL = 200 };

// Appends at most LONGEST_DETAIL of the `length` bytes of `text`, in whole UTF-8 sequences.
static void Text_AppendClipped(Bytes *out, const char *text, size_t length) {
    size_t shown = MIN(length, (size_t)LONGEST_DETAIL);
    while (shown > 0 && (text[shown] & 0xC0) == 0x80) {
        shown--;
    }
    Bytes_Format(out, "%.*s%s", (int)shown, text, shown < length ? "..." : "");
}

// How much of a long line to leave out, so that where it parts from its neighbour is in view.
static size_t Line_Skippable(const char *line, const char *other) {
    enum { LEAD_IN = 60 };
    size_t same = 0;
    while (other && *other && *other != *line && *other != ' ' &&
           line[same + 1] == other[same + 1] && (uint8_t)line[same + 1] >= ' ' &&
           (uint8_t)line[same + 1] < 0x80) {
        same++;
    }
    return same > LONGEST_DETAIL - LEAD_IN ? same - LEAD_IN : 0;
}

static void ShaderDiff_Append(const char *diff, const Palette *palette, Bytes *out) {
    const char *previous = NULL;
    for (size_t lines = 0; *diff; lines++) {
        if (lines == SHOWN_SHADER_LINES) {
            Bytes_Format(out, "    %s... --html and --json show the rest%s\n", palette->dim,
                         palette->plain);
            return;
        }
        const size_t length = strcspn(diff, "\n");
        const char *next = diff + length + (diff[length] != '\0');
        const size_t skipped = Line_Skippable(diff, *diff == '-'   ? next
                                                    : *diff == '+' ? previous
                                                                   : NULL);
        const char *color = *diff == '-'   ? palette->red
                            : *diff == '+' ? palette->green
                                           : palette->dim;
        Bytes_Format(out, "    %s%c%s", color, *diff, skipped > 0 ? "..." : "");
        Text_AppendClipped(out, diff + 1 + skipped, length - 1 - skipped);
        Bytes_Format(out, "%s\n", palette->plain);
        previous = diff;
        diff = next;
    }
}

// What the headline leaves out.
static void Cause_AppendDetails(const Cause *cause, const Palette *palette, Bytes *out) {
    Bytes origin = {0};
    for (size_t i = 0; i < cause->inputs.count; i++) {
        const Input *input = &cause->inputs.items[i];
        origin.size = 0;
        Input_AppendOrigin(input, Cause_Frame(cause), &origin);
        if (i > 0) {
            Bytes_Format(out, "  %s%s ", input->harmless ? palette->dim : "",
                         input->harmless ? "without effect:" : "also");
            Input_AppendChange(input, out);
            Bytes_Format(out, "%s%s%s\n", origin.size > 0 && !input->harmless ? ", " : "",
                         input->harmless ? "" : Bytes_String(&origin),
                         input->harmless ? palette->plain : "");
        } else if (origin.size > 0 && !Input_IsUploaded(input) &&
                   input->set_by[SIDE_A].command != cause->sites[SIDE_A].command) {
            Bytes_Format(out, "  %s\n", Bytes_String(&origin));
        }
        if (input->shader_diff) {
            ShaderDiff_Append(input->shader_diff, palette, out);
        }
    }
    out->failed |= origin.failed;
    Bytes_Free(&origin);
}

static void Difference_Append(const Difference *difference, FailOn level, const Palette *palette,
                              Bytes *out) {
    const Change change = difference->change;
    const char *color = difference->tolerated      ? palette->dim
                        : change == CHANGE_REMOVED ? palette->red
                        : change == CHANGE_ADDED   ? palette->green
                                                   : palette->yellow;
    Bytes_Format(out, "  %s%-9s%s ", color,
                 difference->tolerated ? "tolerated" : Change_Name(change), palette->plain);
    const uint64_t a = difference->sites[SIDE_A].command;
    const uint64_t b = difference->sites[SIDE_B].command;
    if (level == FAIL_ON_COMMANDS) {
        Bytes_Format(out, "%s%" PRIu64, palette->dim, OR_DEFAULT(a, b));
        if (a != 0 && b != 0 && a != b) {
            Bytes_Format(out, "/%" PRIu64, b);
        }
        Bytes_Format(out, "%s ", palette->plain);
    }
    Bytes_Format(out, "%s%s", difference->subject, *difference->detail ? ": " : "");
    Text_AppendClipped(out, difference->detail, strlen(difference->detail));
    Bytes_Format(out, " %s[", palette->dim);
    Difference_AppendFrames(difference, out);
    if (difference->most_pixels > difference->figures.difference.differing) {
        Bytes_Format(out, ", up to %s pixels", Text_Count(difference->most_pixels).text);
    }
    Bytes_Format(out, "]%s\n", palette->plain);
}

// Where not all fit, those that only order and label the work give way.
static bool Difference_IsMinor(const Difference *difference) {
    return Difference_Weight(difference) == WEIGHT_ORDER;
}

static void Differences_Append(const Differences *differences, FailOn level, const Palette *palette,
                               Bytes *out) {
    size_t major = 0;
    for (size_t i = 0; i < differences->list.count; i++) {
        major += !Difference_IsMinor(&differences->list.items[i]);
    }
    size_t room[] = {SHOWN_DIFFERENCES,
                     SHOWN_DIFFERENCES - MIN(major, (size_t)SHOWN_DIFFERENCES)}; // major, minor
    uint64_t hidden = differences->unlisted;
    Bytes_Format(out, "%s%s%s\n", palette->bold, FailOn_Name(level), palette->plain);
    for (size_t i = 0; i < differences->list.count; i++) {
        const Difference *difference = &differences->list.items[i];
        size_t *left = &room[Difference_IsMinor(difference)];
        if (*left > 0) {
            --*left;
            Difference_Append(difference, level, palette, out);
        } else {
            hidden += difference->count;
        }
    }
    if (hidden > 0) {
        Bytes_Format(out, "  %sand %s more%s\n", palette->dim, Text_Count(hidden).text,
                     palette->plain);
    }
}

void DiffReport_AppendText(const DiffReport *report, const Palette *palette, Bytes *out) {
    palette = palette ? palette : &palette_plain;
    if (!report->different) {
        const bool complete = DiffReport_IsComplete(report);
        Bytes_Format(out, "%s%s%s: ", complete ? palette->green : palette->yellow,
                     complete ? "same" : "same as far as it goes", palette->plain);
        DiffReport_AppendAgreement(report, out);
        Bytes_AppendString(out, "\n");
    }
    for (size_t i = 0; i < report->divergences.count; i++) {
        const Divergence *divergence = &report->divergences.items[i];
        Bytes_Format(out, "%s%s%s: ", palette->red, i == 0 ? "different" : "and", palette->plain);
        Divergence_AppendHeadline(divergence, out);
        Bytes_AppendString(out, "\n");
        Cause_AppendDetails(Cause_Root(divergence->cause), palette, out);
    }
    for (FailOn level = 0; level < FAIL_ON_COUNT; level++) {
        if (report->levels[level].list.count > 0) {
            Differences_Append(&report->levels[level], level, palette, out);
        }
    }
}

const Palette palette_plain = {"", "", "", "", "", ""};
