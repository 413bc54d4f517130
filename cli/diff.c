// reprise diff: compares two captures, or two folders of them.
#include "cli/subcommands.h"
#include "cli/support/captures.h"
#include "cli/support/terminal.h"
#include "diff/suite.h"
#include "format/files/output.h"

static void Diff_ShowProgress(uint64_t frame, uint64_t last_frame) {
    Progress_Update("comparing", frame, last_frame);
}

static bool Arguments_ReadDiffOptions(const Arguments *arguments, DiffOptions *options,
                                      FrameSet *frames, Shard *shard, RpError *error) {
    *options = (DiffOptions){
        .fail_on = (FailOn)Arguments_Choice(arguments, "--fail-on", FAIL_ON_OUTPUTS),
        .frames = frames,
        .for_page = Arguments_Text(arguments, "--html") != NULL,
        .threads = arguments->threads,
        .isa = arguments->isa,
        .limits = arguments->limits,
        .progress = Diff_ShowProgress,
    };
    const char *shard_text = Arguments_Text(arguments, "--shard");
    return Arguments_Real(arguments, "--tolerance", 0, UINT32_MAX, &options->tolerance, error) &&
           Arguments_Real(arguments, "--max-pixels", 0, 100, &options->max_pixels, error) &&
           Arguments_Frames(arguments, "--frames", frames, error) &&
           (!shard_text || Shard_Parse(shard_text, shard, error) || Error_Prefix(error, "--shard"));
}

typedef bool SuitePrinter(const Suite *suite, Bytes *out, RpError *error);

// `path` may be NULL.
static bool Suite_Save(const Suite *suite, const char *path, SuitePrinter *print, RpError *error) {
    Bytes contents = {0};
    const bool ok = !path || (print(suite, &contents, error) &&
                              Output_Save(path, Bytes_View(&contents), error));
    Bytes_Free(&contents);
    return ok;
}

static bool Suite_Print(const Suite *suite, bool as_json, RpError *error) {
    if (as_json) {
        JsonWriter json = {.stream = stdout, .line_depth = suite->folders ? 4 : 2};
        Suite_WriteJson(suite, &json);
        return Json_Finish(&json, error);
    }
    const Palette palette = {
        Terminal_Style(stdout, STYLE_PLAIN), Terminal_Style(stdout, STYLE_BOLD),
        Terminal_Style(stdout, STYLE_DIM),   Terminal_Style(stdout, STYLE_RED),
        Terminal_Style(stdout, STYLE_GREEN), Terminal_Style(stdout, STYLE_YELLOW),
    };
    Bytes text = {0};
    Suite_AppendText(suite, &palette, &text);
    fputs(Bytes_String(&text), stdout);
    const bool ok = !text.failed || Error_OutOfMemory(error);
    Bytes_Free(&text);
    return ok;
}

static void Suite_WarnOfTrouble(const Suite *suite) {
    for (size_t i = 0; i < suite->cases.count; i++) {
        const Case *each = &suite->cases.items[i];
        if (each->verdict == VERDICT_FAILED) {
            Terminal_Fail(&each->error);
        }
        for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
            const ReportedCapture *capture = &each->report.captures[side];
            if (capture->status.state != CAPTURE_WHOLE) {
                CaptureStatus_Warn(&capture->status, capture->path);
            }
        }
    }
}

// The report files are written even when a capture cannot be read, so that CI shows why.
static int Suite_Tell(const Suite *suite, const Arguments *arguments) {
    static const ExitStatus statuses[VERDICT_COUNT] = {
        [VERDICT_SAME] = EXIT_SAME,         [VERDICT_INCOMPLETE] = EXIT_INCOMPLETE,
        [VERDICT_MISSING] = EXIT_DIFFERENT, [VERDICT_DIFFERENT] = EXIT_DIFFERENT,
        [VERDICT_FAILED] = EXIT_UNABLE,
    };
    const Verdict verdict = Suite_Verdict(suite);
    RpError error;
    Progress_Clear();
    Suite_WarnOfTrouble(suite);
    if (((suite->folders || verdict != VERDICT_FAILED) &&
         !Suite_Print(suite, arguments->json, &error)) ||
        !Suite_Save(suite, Arguments_Text(arguments, "--junit"), Suite_AppendJunit, &error) ||
        !Suite_Save(suite, Arguments_Text(arguments, "--html"), Suite_AppendHtml, &error)) {
        return Terminal_Fail(&error);
    }
    return (int)statuses[verdict];
}

static int Diff_Main(const Arguments *arguments) {
    RpError error;
    DiffOptions options;
    FrameSet frames = {0};
    Shard shard = {0};
    Suite suite = {0};
    const bool ran = Arguments_ReadDiffOptions(arguments, &options, &frames, &shard, &error) &&
                     Suite_Plan(&suite, arguments->operands.items[0], arguments->operands.items[1],
                                shard, &error) &&
                     Suite_Run(&suite, &options, &error);
    const int status = ran ? Suite_Tell(&suite, arguments) : Terminal_Fail(&error);
    Suite_Free(&suite);
    FrameSet_Free(&frames);
    return status;
}

const Subcommand subcommand_diff = {
    .name = "diff",
    .operands = "A B",
    .summary = "compare two captures, and name the command at which they part",
    .description =
        "Replays both captures in step. Reports the outputs, resources and commands that differ, "
        "and "
        "traces the first output that does back to a command and its input. A and B may be "
        "folders, "
        "whose *.reprise files are paired by name.\n\n"
        "Exits with 0 if they are the same, 1 if they differ, 2 if one cannot be read or replayed, "
        "and 3 if they agree as far as one that is cut short goes.",
    .options =
        (const Option[]){
            {"--fail-on", "outputs|resources|commands",
             "what must be equal; each includes those before it (default: outputs)"},
            {"--tolerance", "LEVELS", "let each channel of a pixel be off by this many 255ths"},
            {"--max-pixels", "PERCENT", "let this share of each image be past the tolerance"},
            {"--frames", "SET", "compare only these frames, such as 1,5,10-20 or last"},
            {"--html", "FILE", "write a self-contained report with the images"},
            {"--junit", "FILE", "write a JUnit XML report"},
            {"--shard", "I/N", "of two folders, compare only part I of N, counted from 1"},
            {0},
        },
    .shared = SHARED_JSON | SHARED_LIMIT | SHARED_EXECUTOR,
    .min_operands = 2,
    .max_operands = 2,
    .run = Diff_Main,
};
