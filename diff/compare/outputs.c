// Pairs and compares the presented images and the readbacks of a frame.
#include "diff/compare/judge.h"

#include "diff/compare/measure.h"
#include "format/base/hash.h"
#include "format/image/picture.h"

#include <stdio.h>
#include <string.h>

// How far ahead an output looks for its like, which keeps the search linear.
enum { SEARCH_WINDOW = 64 };

typedef const HeldOutput *OutputPair[SIDE_COUNT];

static ShortText HeldOutput_Name(const HeldOutput *held) {
    ShortText name = {"presented image"};
    if (!held->output.presented) {
        snprintf(name.text, sizeof name.text, "readback of %s", held->target.text);
    }
    return name;
}

static ShortText Output_Shape(const FrameOutput *output) {
    ShortText shape;
    if (output->format == RP_FORMAT_NONE) {
        snprintf(shape.text, sizeof shape.text, "%s bytes", Text_Count(output->data.size).text);
    } else {
        snprintf(shape.text, sizeof shape.text, "%ux%u %s", output->width, output->height,
                 Format_Name(output->format));
    }
    return shape;
}

static bool Outputs_HaveOneShape(const FrameOutput *a, const FrameOutput *b) {
    return a->format == b->format && a->width == b->width && a->height == b->height &&
           a->data.size == b->data.size;
}

static Image Output_AsImage(const FrameOutput *output) {
    return output->format != RP_FORMAT_NONE ? FrameOutput_Image(output) : (Image){0};
}

// Counts a case. Returns its entry if that is new, with the detail left to fill in.
static Difference *Judge_CountOutput(Judge *judge, const OutputPair pair, const char *kind,
                                     bool tolerated, uint64_t pixels) {
    const HeldOutput *any = pair[SIDE_A] ? pair[SIDE_A] : pair[SIDE_B];
    DiffReport *report = judge->duet->report;
    const uint64_t key = Hash_String(kind, any->output.presented ? 0 : any->index + 1U);
    Difference *difference =
        DiffReport_Count(report, FAIL_ON_OUTPUTS, key, judge->duet->frame, tolerated);
    if (pair[SIDE_A] && !tolerated) {
        pair[SIDE_A]->entry->told = true;
    }
    if (difference) {
        difference->most_pixels = MAX(difference->most_pixels, pixels);
    }
    if (!difference || difference->count > 1) {
        return NULL;
    }
    difference->change = !pair[SIDE_A]   ? CHANGE_ADDED
                         : !pair[SIDE_B] ? CHANGE_REMOVED
                                         : CHANGE_MODIFIED;
    difference->subject = Strings_Copy(&report->strings, HeldOutput_Name(any).text);
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        difference->sites[side] = pair[side] ? pair[side]->site : (Site){0};
    }
    return difference;
}

// Where no trace is to be had, the output itself is the first divergence.
static void Judge_StateOutput(Judge *judge, const OutputPair pair, const char *statement) {
    if (Judge_HasDiverged(judge, FAIL_ON_OUTPUTS)) {
        return;
    }
    Bytes summary = {0};
    Bytes_Format(&summary, "the %s %s",
                 HeldOutput_Name(pair[SIDE_A] ? pair[SIDE_A] : pair[SIDE_B]).text, statement);
    const Site sites[] = {pair[SIDE_A] ? pair[SIDE_A]->site : (Site){0},
                          pair[SIDE_B] ? pair[SIDE_B]->site : (Site){0}};
    Judge_AddStatement(judge, FAIL_ON_OUTPUTS, sites, Bytes_String(&summary));
    Bytes_Free(&summary);
}

static void Judge_ExplainOutput(Judge *judge, const OutputPair pair, const ErrorMap *only) {
    const Region regions[] = {pair[SIDE_A]->region, pair[SIDE_B]->region};
    if (!Judge_HasDiverged(judge, FAIL_ON_OUTPUTS) && regions[SIDE_A].resource &&
        regions[SIDE_B].resource && Region_HasShapeOf(&regions[SIDE_A], &regions[SIDE_B])) {
        Judge_Explain(judge, FAIL_ON_OUTPUTS, regions, only,
                      pair[SIDE_A]->output.presented ? "the presented image" : "the readback");
    }
    Judge_StateOutput(judge, pair, "differs");
}

static void Judge_KeepOutputs(Judge *judge, const OutputPair pair, const Figures *figures) {
    const HeldOutput *any = pair[SIDE_A] ? pair[SIDE_A] : pair[SIDE_B];
    const ShortText title = HeldOutput_Name(any);
    ImagePair images = {title.text, judge->duet->frame, any->output.presented};
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        images.images[side] = pair[side] ? Output_AsImage(&pair[side]->output) : (Image){0};
    }
    images.figures = figures ? *figures : (Figures){0};
    if (any->output.format != RP_FORMAT_NONE) {
        DiffReport_KeepImages(judge->duet->report, judge->duet->options, images);
    }
}

static bool Judge_CompareImages(Judge *judge, const OutputPair pair, const Image images[]) {
    Duet *duet = judge->duet;
    CompareOptions options = {duet->options->tolerance, pair[SIDE_A]->output.presented};
    const uint64_t pixels = (uint64_t)images->width * images->height;
    uint64_t differing;
    if (!Images_CountDiffering(images, &options, duet->pool, &differing, duet->error)) {
        return false;
    }
    if (differing == 0 && options.tolerance == 0) {
        return true;
    }
    const bool tolerated = DiffOptions_Tolerate(duet->options, differing, pixels);
    Difference *difference = Judge_CountOutput(judge, pair, "pixels", tolerated, differing);
    if (!difference && (tolerated || Judge_HasDiverged(judge, FAIL_ON_OUTPUTS))) {
        return true;
    }
    Figures figures;
    options.errors = malloc(pixels * sizeof *options.errors);
    const bool ok = (options.errors || Error_OutOfMemory(duet->error)) &&
                    Images_Measure(images, &options, &figures, duet->error);
    if (ok && difference) {
        Bytes detail = {0};
        Figures_Print(&figures, &detail);
        difference->figures = figures;
        difference->detail = Strings_Take(&duet->report->strings, &detail);
        Judge_KeepOutputs(judge, pair, &figures);
    }
    if (ok && !tolerated) {
        const Region *region = &pair[SIDE_A]->region;
        const bool maps = region->resource && Region_Size(region) == pixels * region->unit;
        Judge_ExplainOutput(judge, pair,
                            maps ? &(ErrorMap){options.errors, options.tolerance} : NULL);
    }
    free(options.errors);
    return ok;
}

// Two surfaces may store one picture in different formats.
static bool Judge_CompareAsSeen(Judge *judge, const OutputPair pair) {
    Picture pictures[SIDE_COUNT] = {0};
    Image images[SIDE_COUNT];
    bool ok = true;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Image stored = FrameOutput_Image(&pair[side]->output);
        ok = ok && Picture_FromImage(&pictures[side], &stored, judge->duet->error);
        images[side] = Picture_AsImage(&pictures[side]);
    }
    ok = ok && (memcmp(pictures[SIDE_A].rgb, pictures[SIDE_B].rgb, images->texels.size) == 0 ||
                Judge_CompareImages(judge, pair, images));
    Picture_Free(&pictures[SIDE_A]);
    Picture_Free(&pictures[SIDE_B]);
    return ok;
}

static void Judge_CompareBytes(Judge *judge, const OutputPair pair) {
    Duet *duet = judge->duet;
    const Region regions[] = {pair[SIDE_A]->region, pair[SIDE_B]->region};
    if (regions[SIDE_A].resource && regions[SIDE_B].resource &&
        !Stains_Exist(&duet->history, &duet->pairing, regions)) {
        return;
    }
    Difference *difference = Judge_CountOutput(judge, pair, "bytes", false, 0);
    if (difference) {
        const uint8_t *a = pair[SIDE_A]->output.data.data;
        const uint8_t *b = pair[SIDE_B]->output.data.data;
        const uint64_t size = pair[SIDE_A]->output.data.size;
        uint64_t count = 0;
        for (uint64_t i = 0; i < size; i++) {
            count += a[i] != b[i];
        }
        difference->detail = Strings_Format(
            &duet->report->strings, "%s of %s bytes, the first at %s", Text_Count(count).text,
            Text_Count(size).text, Text_Count(Bytes_Mismatch(a, b, 0, size)).text);
    }
    Judge_ExplainOutput(judge, pair, NULL);
}

static bool Judge_AreEqual(Judge *judge, const OutputPair pair) {
    const Region regions[] = {pair[SIDE_A]->region, pair[SIDE_B]->region};
    const RpBytes a = pair[SIDE_A]->output.data;
    // The history then knows that the resources are equal too.
    if (regions[SIDE_A].resource && regions[SIDE_B].resource &&
        Region_HasShapeOf(&regions[SIDE_A], &regions[SIDE_B])) {
        return History_AreEqual(&judge->duet->history, regions);
    }
    return a.size == 0 || memcmp(a.data, pair[SIDE_B]->output.data.data, a.size) == 0;
}

static bool Judge_ComparePair(Judge *judge, const OutputPair pair) {
    const FrameOutput *a = &pair[SIDE_A]->output;
    const FrameOutput *b = &pair[SIDE_B]->output;
    if (Outputs_HaveOneShape(a, b)) {
        if (Judge_AreEqual(judge, pair)) {
            return true;
        }
        if (a->format != RP_FORMAT_NONE) {
            return Judge_CompareImages(judge, pair,
                                       (Image[]){FrameOutput_Image(a), FrameOutput_Image(b)});
        }
        Judge_CompareBytes(judge, pair);
        return true;
    }
    if (a->presented && a->width == b->width && a->height == b->height) {
        return Judge_CompareAsSeen(judge, pair);
    }
    char statement[2 * sizeof(ShortText) + 32];
    snprintf(statement, sizeof statement, "is %s in A and %s in B", Output_Shape(a).text,
             Output_Shape(b).text);
    Difference *difference = Judge_CountOutput(judge, pair, "shape", false, 0);
    if (difference) {
        difference->detail = Strings_Format(&judge->duet->report->strings, "%s -> %s",
                                            Output_Shape(a).text, Output_Shape(b).text);
        Judge_KeepOutputs(judge, pair, NULL);
    }
    Judge_StateOutput(judge, pair, statement);
    return true;
}

typedef enum Fit { FIT_PARTNERS, FIT_SHAPE, FIT_KIND } Fit;

static bool Outputs_Fit(const HeldOutput *a, const HeldOutput *b, Fit fit) {
    return !b->matched && a->output.presented == b->output.presented &&
           (fit == FIT_KIND || Outputs_HaveOneShape(&a->output, &b->output)) &&
           (fit != FIT_PARTNERS || a->entry->partner == b->entry);
}

// Compares each output from `first` on with the first of the other side that fits it best.
static bool Judge_MatchOutputs(Judge *judge, const size_t first[], Fit loosest) {
    const HeldOutputs *held = judge->held;
    for (Fit fit = 0; fit <= loosest; fit++) {
        size_t start = first[SIDE_B];
        for (size_t i = first[SIDE_A]; i < held[SIDE_A].count; i++) {
            HeldOutput *a = &held[SIDE_A].items[i];
            while (start < held[SIDE_B].count && held[SIDE_B].items[start].matched) {
                start++;
            }
            const size_t end = MIN(start + SEARCH_WINDOW, held[SIDE_B].count);
            for (size_t j = start; !a->matched && j < end; j++) {
                HeldOutput *b = &held[SIDE_B].items[j];
                if (Outputs_Fit(a, b, fit)) {
                    a->matched = b->matched = true;
                    if (!Judge_ComparePair(judge, (OutputPair){a, b})) {
                        return false;
                    }
                }
            }
        }
    }
    return true;
}

// Where the output lies in its resource, if one region holds it.
static bool Output_FindRegion(const FrameOutput *output, const Player *player, Regions *scratch,
                              Region *region) {
    const RpCommand *command = player->step->command;
    if (output->resource->object.kind == OBJECT_BUFFER) {
        const RpReadbackRegion *source = &COMMAND_AS(Readback, command)->regions[output->region];
        *region = output->format == RP_FORMAT_NONE
                      ? Region_OfBytes(output->resource, source->range.offset, output->data.size)
                      : Region_OfImage(output->resource, source->range.offset,
                                       Format_Info(output->format), output->width, output->height,
                                       source->row_pitch);
        return true;
    }
    // A Readback has at most one access for each of its regions.
    const bool in_step = player->accesses.count ==
                         (output->presented ? 1 : COMMAND_AS(Readback, command)->region_count);
    scratch->count = 0;
    if (in_step && !Regions_Add(scratch, &player->accesses.items[output->region], CUT_BOXED)) {
        return false;
    }
    const bool fits = scratch->count == 1 && Region_Size(scratch->items) == output->data.size;
    *region = fits ? scratch->items[0] : (Region){0};
    return true;
}

static bool Judge_HoldOutputs(Judge *judge, Side side) {
    const Player *player = &judge->duet->players[side];
    size_t count = 0;
    const FrameOutput *outputs = player->step ? Executor_Outputs(player->executor, &count) : NULL;
    for (size_t i = 0; i < count; i++) {
        const FrameOutput *output = &outputs[i];
        if (output->timestamps) {
            continue;
        }
        HeldOutput held = {
            .output = *output,
            .site = Site_Of(player->step),
            .index = output->presented ? 0 : judge->readbacks[side]++,
            .entry = Catalog_Find(&player->catalog, output->resource->object.handle.id),
            .target = Duet_NameResource(judge->duet, side, output->resource),
        };
        judge->outputs++;
        if (!Output_FindRegion(output, player, &judge->regions[side], &held.region) ||
            !ARRAY_PUSH(&judge->held[side], held)) {
            return false;
        }
    }
    return true;
}

// Drops the outputs from `first` on that are matched, and copies the rest, as the replay moves on.
static bool Judge_CopyUnmatched(Judge *judge, HeldOutputs *held, size_t first) {
    size_t kept = first;
    for (size_t i = first; i < held->count; i++) {
        HeldOutput output = held->items[i];
        if (!output.matched) {
            RpBytes *data = &output.output.data;
            output.region = (Region){0};
            if (data->size > 0 &&
                !(data->data = Arena_Copy(&judge->held_data, data->data, data->size))) {
                return false;
            }
            held->items[kept++] = output;
        }
    }
    held->count = kept;
    return true;
}

bool Judge_TakeOutputs(Judge *judge) {
    const size_t first[] = {judge->held[SIDE_A].count, judge->held[SIDE_B].count};
    RpError *error = judge->duet->error;
    if (!Judge_HoldOutputs(judge, SIDE_A) || !Judge_HoldOutputs(judge, SIDE_B)) {
        return Error_OutOfMemory(error);
    }
    return Judge_MatchOutputs(judge, first, FIT_SHAPE) &&
           ((Judge_CopyUnmatched(judge, &judge->held[SIDE_A], first[SIDE_A]) &&
             Judge_CopyUnmatched(judge, &judge->held[SIDE_B], first[SIDE_B])) ||
            Error_OutOfMemory(error));
}

bool Judge_EndOutputs(Judge *judge) {
    if (!Judge_MatchOutputs(judge, (size_t[]){0, 0}, FIT_KIND)) {
        return false;
    }
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        for (size_t i = 0; i < judge->held[side].count; i++) {
            OutputPair pair = {NULL, NULL};
            pair[side] = &judge->held[side].items[i];
            if (pair[side]->matched) {
                continue;
            }
            const char *statement = side == SIDE_A ? "is only in A" : "is only in B";
            Difference *difference = Judge_CountOutput(judge, pair, statement, false, 0);
            if (difference) {
                difference->detail = Strings_Copy(&judge->duet->report->strings,
                                                  Output_Shape(&pair[side]->output).text);
                Judge_KeepOutputs(judge, pair, NULL);
            }
            Judge_StateOutput(judge, pair, statement);
        }
        judge->held[side].count = 0;
        judge->readbacks[side] = 0;
    }
    Arena_Reset(&judge->held_data);
    return true;
}
