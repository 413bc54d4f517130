// All that a comparison of two captures found, and the forms in which it is told.
// Its size does not grow with the captures' length: what recurs over frames is folded.
#ifndef DIFF_REPORT_REPORT_H
#define DIFF_REPORT_REPORT_H

#include "diff/report/cause.h"
#include "format/base/map.h"
#include "format/container/reader.h"
#include "format/image/compare.h"
#include "format/json/json_writer.h"

// Each level includes those before it.
typedef enum FailOn {
    FAIL_ON_OUTPUTS,
    FAIL_ON_RESOURCES,
    FAIL_ON_COMMANDS,
    FAIL_ON_COUNT,
} FailOn;

// How far apart two images are. `difference.pixels` is 0 for what is no image.
typedef struct Figures {
    ImageDifference difference;
    double psnr; // in decibels
    double ssim;
} Figures;

// The first case of a difference, and how often it recurs. The strings are safe for a terminal.
typedef struct Difference {
    Change change;
    Site sites[SIDE_COUNT];
    const char *subject; // "presented image", `texture "depth"`, `Draw in "shadow pass"`
    const char *detail;
    bool tolerated; // within --tolerance and --max-pixels, so it does not count

    Figures figures;
    uint64_t most_pixels; // that differ in any one frame

    uint64_t count;
    uint64_t frames; // in which it occurs, from `first_frame` to `last_frame`
    uint64_t first_frame;
    uint64_t last_frame;
} Difference;

// How much a command can do to the results.
typedef enum Weight {
    WEIGHT_ORDER,   // it orders or labels the work
    WEIGHT_SETTING, // it makes, fills or binds something
    WEIGHT_WORK,    // it draws, computes, copies or clears
} Weight;

Weight Difference_Weight(const Difference *difference);

typedef struct Differences {
    ARRAY(Difference) list;
    Map by_key;
    uint64_t total;    // of all cases but tolerated ones
    uint64_t unlisted; // cases that found the list full
} Differences;

// What makes a comparison fail, and where that first shows.
typedef struct Divergence {
    Cause *cause;
    const char *symptom; // "the presented image"; NULL where the cause is its own symptom
    const char *target;  // the resource that shows it
    uint64_t frame;      // in which it shows
} Divergence;

// Two images for the HTML report. A side without texels lacks the image.
typedef struct ImagePair {
    const char *title;
    uint64_t frame;
    bool presented;
    Image images[SIDE_COUNT];
    Figures figures;
} ImagePair;

// One line of a frame's aligned commands, for the HTML report.
typedef struct AlignedRow {
    Change change;
    uint32_t depth;
    uint64_t commands[SIDE_COUNT];
    const char *text;
    const char *detail; // the fields that differ, or NULL
    uint64_t skipped;   // if set, the row stands for this many commands that are left out
} AlignedRow;

typedef struct ReportedCapture {
    const char *path; // as given, so not yet safe for a terminal
    uint64_t frames;
    uint64_t commands;
    CaptureStatus status;
} ReportedCapture;

typedef struct DiffReport {
    ReportedCapture captures[SIDE_COUNT];
    bool different;
    FailOn fail_on; // the level that decides: resources, not outputs, when there are no outputs
    double tolerance;
    double max_pixels;
    bool same_streams; // the commands are equal, so nothing was replayed
    uint64_t frames;   // that were compared

    ARRAY(Divergence) divergences;     // empty unless different; the first is the headline
    Differences levels[FAIL_ON_COUNT]; // by FailOn

    ARRAY(ImagePair) images;
    ARRAY(AlignedRow) rows;
    uint64_t rows_frame;
    Strings strings;
} DiffReport;

void DiffReport_Free(DiffReport *report);

// False if a capture is cut short or damaged. That is never a pass, whatever `different` says.
bool DiffReport_IsComplete(const DiffReport *report);

// Counts one case in `frame`. Returns its entry, or NULL if the list is full. An entry whose
// `count` is 1 is new, and the caller describes it.
Difference *DiffReport_Count(DiffReport *report, FailOn level, uint64_t key, uint64_t frame,
                             bool tolerated);

// "outputs", "resources" or "commands".
const char *FailOn_Name(FailOn level);

// Terminal escapes. NULL stands for none.
typedef struct Palette {
    const char *plain;
    const char *bold;
    const char *dim;
    const char *red;
    const char *green;
    const char *yellow;
} Palette;

extern const Palette palette_plain;

// Appends lines that start with the verdict and the cause.
void DiffReport_AppendText(const DiffReport *report, const Palette *palette, Bytes *out);

// Writes the members of an object that is open.
void DiffReport_WriteJson(const DiffReport *report, JsonWriter *json);

// Writes nothing for what is no image.
void Figures_WriteJson(const Figures *figures, JsonWriter *json, const char *key);

// Writes the first divergence, or null. `report` may be NULL.
void DiffReport_WriteDivergence(const DiffReport *report, JsonWriter *json, const char *key);

#endif
