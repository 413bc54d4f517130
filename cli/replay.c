// reprise replay
#include "cli/subcommands.h"
#include "cli/support/captures.h"
#include "cli/support/terminal.h"
#include "format/events/events.h"
#include "format/files/files.h"
#include "format/image/picture.h"
#include "format/json/json_writer.h"
#include "replay/replayer/screenshots.h"
#include "replay/replayer/verifier.h"

#include <inttypes.h>

enum { MOST_LISTED_FAILURES = 20 };

typedef struct Run {
    const Arguments *arguments;
    Replayer *replayer;
    const Summary *summary;
    FrameSet chosen;
    uint64_t frames;

    const char *folder;
    Screenshots *screenshots;
    uint64_t saved;

    EventReader *events;
    const FrameEvent *event; // that the current frame runs for

    bool verifies;
    Verifier verifier;
    uint64_t verified;
    uint64_t failed;
    uint64_t device_pictures; // of the frames that failed
    double worst_share;       // of pixels within the tolerance
    ARRAY(Verdict) failures;
} Run;

static uint64_t Run_LastFrame(const Run *run) {
    return run->summary->first_frame + run->summary->frames - 1;
}

static bool Run_Open(Run *run, RpError *error) {
    const Arguments *arguments = run->arguments;
    const ReplayerOptions options = Arguments_ReplayerOptions(arguments);
    if (!Arguments_Frames(arguments, "--frames", &run->chosen, error) ||
        !(run->replayer = Replayer_Open(arguments->operands.items[0], &options, error))) {
        return false;
    }
    run->summary = Reader_Summary(Replayer_Reader(run->replayer));
    run->verifies = Arguments_Text(arguments, "--verify") != NULL;
    run->folder = Arguments_Text(arguments, "--screenshots");
    const char *events = Arguments_Text(arguments, "--events");
    const Pool *pool = Executor_Runtime(Replayer_Executor(run->replayer))->pool;
    return FrameSet_Resolve(&run->chosen, run->summary->first_frame, Run_LastFrame(run), error) &&
           (!events || (run->events = EventReader_Open(events, stderr, error))) &&
           (!run->folder ||
            (Folder_Make(run->folder, error) &&
             (run->screenshots = Screenshots_Create(Pool_ThreadCount(pool), error))));
}

static bool Run_SaveScreenshot(Run *run, const Image *image, uint64_t frame, const char *suffix,
                               RpError *error) {
    char *path = Path_Format("%s/frame_%06" PRIu64 "%s.png", run->folder, frame, suffix);
    const bool saved =
        path ? Screenshots_Save(run->screenshots, image, path, error) : Error_OutOfMemory(error);
    free(path);
    return saved;
}

// The picture is whole before the next line is read, so the other end of a pipe can rely on it.
static bool Run_SaveForEvent(const Run *run, const Image *image, uint64_t frame, RpError *error) {
    if (image->format == RP_FORMAT_NONE) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "line %" PRIu64 ": frame %" PRIu64 " has no image to save as %s",
                         run->event->line, frame, run->event->save);
    }
    Picture picture = {0};
    const bool saved = Picture_FromImage(&picture, image, error) &&
                       Picture_Save(&picture, run->event->save, error);
    Picture_Free(&picture);
    return saved;
}

static bool Run_EndFrame(Run *run, uint64_t frame, RpError *error) {
    const FrameOutput *output = Executor_FrameImage(Replayer_Executor(run->replayer));
    const Image image = output ? FrameOutput_Image(output) : (Image){0};
    run->frames++;
    Progress_Update("replaying", run->frames, run->summary->frames);
    const bool saves = output && run->folder && FrameSet_Contains(&run->chosen, frame);
    run->saved += saves;
    return (!saves || Run_SaveScreenshot(run, &image, frame, "", error)) &&
           (!run->event || !run->event->save || Run_SaveForEvent(run, &image, frame, error)) &&
           (!run->events || EventReader_Next(run->events, &run->event, error));
}

static bool Run_Verify(Run *run, const Step *step, RpError *error) {
    Verdict verdict;
    if (!Verifier_Watch(&run->verifier, Replayer_Executor(run->replayer), step,
                        FrameSet_Contains(&run->chosen, step->frame), &verdict, error)) {
        return false;
    }
    if (verdict.total == 0) {
        return true;
    }
    run->verified++;
    run->failed += !verdict.passed;
    if (verdict.kind == VERDICT_IMAGE) {
        const double share = 1 - (double)verdict.differing / (double)verdict.total;
        run->worst_share = MIN(run->worst_share, share);
    }
    if (!verdict.passed && verdict.observed.format != RP_FORMAT_NONE) {
        run->device_pictures++;
        if (run->folder &&
            !Run_SaveScreenshot(run, &verdict.observed, verdict.frame, ".device", error)) {
            return false;
        }
    }
    return verdict.passed || run->failures.count == MOST_LISTED_FAILURES ||
           ARRAY_PUSH(&run->failures, verdict) || Error_OutOfMemory(error);
}

// Once the last frame has run, so does the rest, which makes the digest that of the whole capture.
static bool Run_WantsMore(const Run *run) {
    const uint64_t next_frame = run->summary->first_frame + run->frames;
    return next_frame > Run_LastFrame(run) || run->verifier.awaited.count > 0 ||
           (next_frame <= FrameSet_Highest(&run->chosen) && (!run->events || run->event));
}

static bool Run_Play(Run *run, RpError *error) {
    if (run->events && !EventReader_Next(run->events, &run->event, error)) {
        return false;
    }
    const Step *step = NULL;
    while ((step && step->submission != 0) || Run_WantsMore(run)) {
        if (!Replayer_Next(run->replayer, &step, error)) {
            return false;
        }
        if (!step) {
            break;
        }
        if (!Replayer_Run(run->replayer, error) ||
            (run->verifies && !Run_Verify(run, step, error)) ||
            (step->ends_frame && !Run_EndFrame(run, step->frame, error))) {
            return false;
        }
    }
    return true;
}

// Fails where the replay could not do what the options ask.
static bool Run_CheckServed(Run *run, RpError *error) {
    if (run->folder && run->saved == 0) {
        Terminal_Warn("no screenshot was saved: no chosen frame presents or reads back an image");
    }
    if (run->event) {
        Terminal_Warn("line %" PRIu64 " and those after it have no frame: the replay ends after %s",
                      run->event->line, Text_Count(run->frames).text);
    }
    while (run->event && !run->event->save) {
        if (!EventReader_Next(run->events, &run->event, error)) {
            return false;
        }
    }
    if (run->event) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "line %" PRIu64 ": there is no frame to save as %s", run->event->line,
                         run->event->save);
    }
    if (run->verifies && run->verified == 0) {
        Error_Write(error, RP_ERROR_INVALID, "there is nothing to verify: %s no observation",
                    run->chosen.ranges.count > 0 ? "the chosen frames have" : "the capture has");
        Error_AddLine(error, "fix: capture a program that presents or reads back, with --observe "
                             "sparse or all");
        return false;
    }
    return true;
}

static const char *const verdict_units[] = {
    [VERDICT_IMAGE] = "pixels", [VERDICT_BYTES] = "words", [VERDICT_QUERIES] = "results"};

static const char *Plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static void Run_PrintText(const Run *run, uint64_t digest) {
    printf("%s frame%s", Text_Count(run->frames).text, Plural(run->frames));
    if (run->frames < run->summary->frames) {
        printf(" of %s", Text_Count(run->summary->frames).text);
    }
    printf(", digest %016" PRIx64 "\n", digest);
    if (run->saved > 0) {
        printf("%s screenshot%s in %s\n", Text_Count(run->saved).text, Plural(run->saved),
               run->folder);
    }
    for (size_t i = 0; i < run->failures.count; i++) {
        const Verdict *failure = &run->failures.items[i];
        printf("frame %" PRIu64 ", command %" PRIu64 ": %s of %s %s of %s differ from the device's",
               failure->frame, failure->command, Text_Count(failure->differing).text,
               Text_Count(failure->total).text, verdict_units[failure->kind],
               failure->subject.text);
        if (failure->kind == VERDICT_IMAGE) {
            printf(", by up to %s/255", Text_Fixed(failure->max_error, 0).text);
        }
        putchar('\n');
    }
    if (run->device_pictures > 0 && run->folder) {
        printf("the device's pictures of those frames are %s/frame_*.device.png\n", run->folder);
    } else if (run->device_pictures > 0) {
        puts("--screenshots DIR saves the device's pictures of those frames beside the replay's");
    }
    if (run->verifies) {
        printf("%sverify %s%s: %s of %s observation%s match",
               Terminal_Style(stdout, run->failed ? STYLE_RED : STYLE_GREEN),
               run->failed ? "failed" : "passed", Terminal_Style(stdout, STYLE_PLAIN),
               Text_Count(run->verified - run->failed).text, Text_Count(run->verified).text,
               Plural(run->verified));
        if (run->worst_share < 1) {
            printf("; the worst image has %s%% of its pixels within %d/255",
                   Text_Fixed(run->worst_share * 100, 3).text, VERIFY_LEVELS);
        }
        putchar('\n');
    }
}

static void Run_WriteVerdicts(const Run *run, JsonWriter *json) {
    Json_BeginObject(json, "verify");
    Json_Bool(json, "passed", run->failed == 0);
    Json_Unsigned(json, "compared", run->verified);
    Json_Unsigned(json, "failed", run->failed);
    Json_Double(json, "worst_share", run->worst_share);
    Json_BeginArray(json, "failures");
    for (size_t i = 0; i < run->failures.count; i++) {
        const Verdict *failure = &run->failures.items[i];
        Json_BeginObject(json, NULL);
        Json_Unsigned(json, "frame", failure->frame);
        Json_Unsigned(json, "command", failure->command);
        Json_String(json, "subject", failure->subject.text);
        Json_String(json, "unit", verdict_units[failure->kind]);
        Json_Unsigned(json, "differing", failure->differing);
        Json_Unsigned(json, "total", failure->total);
        Json_Double(json, "max_error", failure->max_error);
        Json_EndObject(json);
    }
    Json_EndArray(json);
    Json_EndObject(json);
}

static bool Run_Report(const Run *run, RpError *error) {
    const uint64_t digest = Executor_Digest(Replayer_Executor(run->replayer));
    Progress_Clear();
    if (!run->arguments->json) {
        Run_PrintText(run, digest);
        return true;
    }
    JsonWriter json = {.stream = stdout, .line_depth = 3};
    Json_BeginObject(&json, NULL);
    Json_Unsigned(&json, "frames", run->frames);
    Json_Format(&json, "digest", "%016" PRIx64, digest);
    Json_Bool(&json, "complete",
              Reader_Status(Replayer_Reader(run->replayer))->state == CAPTURE_WHOLE);
    Json_Unsigned(&json, "screenshots", run->saved);
    if (run->verifies) {
        Run_WriteVerdicts(run, &json);
    }
    Json_EndObject(&json);
    return Json_Finish(&json, error);
}

static int Replay_Main(const Arguments *arguments) {
    Run run = {.arguments = arguments, .worst_share = 1};
    RpError error;
    bool done = Run_Open(&run, &error) && Run_Play(&run, &error);
    done &= Screenshots_Finish(run.screenshots, done ? &error : NULL);
    done = done && Run_CheckServed(&run, &error) && Run_Report(&run, &error);
    int status = !done ? Terminal_Fail(&error) : run.failed > 0 ? EXIT_DIFFERENT : EXIT_SAME;
    if (run.replayer) {
        status = Capture_FinalStatus(Replayer_Reader(run.replayer), arguments->operands.items[0],
                                     status);
    }
    if (run.events) {
        EventReader_Close(run.events);
    }
    ARRAY_FREE(&run.failures);
    Verifier_Free(&run.verifier);
    FrameSet_Free(&run.chosen);
    Replayer_Close(run.replayer);
    return status;
}

const Subcommand subcommand_replay = {
    .name = "replay",
    .operands = "FILE",
    .summary = "run a capture on the CPU: digest, screenshots, verification",
    .description =
        "Runs a capture with no GPU, driver or display, and prints its digest: one number that\n"
        "covers every output and the final contents of every resource, and that is the same on\n"
        "every machine.",
    .options =
        (const Option[]){
            {"--frames", "SET", "save and verify these, as in 1,5,10-20 or last, then stop"},
            {"--screenshots", "DIR", "save each frame's image as DIR/frame_000001.png and so on"},
            {"--verify", NULL, "compare with what the real device produced; exit 1 if it differs"},
            {"--events", "FILE|-", "run one frame for each line `AVAILABLE dt [save.ppm]`"},
            {0},
        },
    .shared = SHARED_JSON | SHARED_EXECUTOR | SHARED_LIMIT,
    .min_operands = 1,
    .max_operands = 1,
    .run = Replay_Main,
};
