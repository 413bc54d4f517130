// `reprise check`
#include "inspect/barriers/check.h"
#include "cli/subcommands.h"
#include "cli/support/captures.h"
#include "cli/support/terminal.h"
#include "format/files/output.h"

#include <inttypes.h>
#include <sys/stat.h>

// Advice must not push findings off the screen; --json has all of it.
enum { MOST_ADVICE_SHOWN = 5 };

typedef struct Checking {
    const Arguments *arguments;
    const char *fixed_path; // NULL without --fix
    FILE *stream;           // for the report
    Check check;
    Check recheck; // of the fixed capture; without a reader if that cannot be read back
} Checking;

static const char *Plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static void Findings_Print(const Findings *findings, const char *label, Style style, size_t most,
                           FILE *stream) {
    Bytes text = {0};
    for (size_t i = 0; i < MIN(findings->list.count, most); i++) {
        text.size = 0;
        Finding_AppendReport(&findings->list.items[i], &text);
        fprintf(stream, "%s%s:%s %s\n", Terminal_Style(stream, style), label,
                Terminal_Style(stream, STYLE_PLAIN), Bytes_String(&text));
    }
    Bytes_Free(&text);
}

static void Checking_PrintFix(const Checking *checking) {
    const RepairCounts counts = Check_CountRepairs(&checking->check);
    FILE *stream = checking->stream;
    fprintf(stream, "wrote %s: %s barrier%s added, %s changed, %s wait%s added\n",
            checking->fixed_path, Text_Count(counts.added).text, Plural(counts.added),
            Text_Count(counts.changed).text, Text_Count(counts.waits).text, Plural(counts.waits));
    const Check *recheck = &checking->recheck;
    if (!recheck->reader) {
        return;
    }
    const size_t left = recheck->findings.list.count;
    fprintf(stream, "it replays to the same digest, %016" PRIx64 ", and ", recheck->digest);
    if (left == 0) {
        fputs("is clean\n", stream);
    } else {
        fprintf(stream, "keeps %zu finding%s that no barrier or wait fixes:\n\n", left,
                Plural(left));
        Findings_Print(&recheck->findings, "unfixed", STYLE_RED, SIZE_MAX, stream);
    }
}

static void Checking_Print(const Checking *checking) {
    const Check *check = &checking->check;
    const size_t findings = check->findings.list.count;
    const size_t advice = check->advice.list.count;
    FILE *stream = checking->stream;
    Findings_Print(&check->advice, "advice", STYLE_YELLOW, MOST_ADVICE_SHOWN, stream);
    Findings_Print(&check->findings, "hazard", STYLE_RED, SIZE_MAX, stream);
    fprintf(stream, "%s%s finding%s%s in %s frame%s and %s commands",
            Terminal_Style(stream, findings > 0 ? STYLE_RED : STYLE_GREEN),
            findings > 0 ? Text_Count(findings).text : "no", Plural(findings),
            Terminal_Style(stream, STYLE_PLAIN), Text_Count(check->frames).text,
            Plural(check->frames), Text_Count(check->commands).text);
    if (check->findings.left_out > 0) {
        fprintf(stream, ", and %s more that are not listed",
                Text_Count(check->findings.left_out).text);
    }
    if (advice > 0) {
        fprintf(stream, "; %s redundant barrier%s%s", Text_Count(advice).text, Plural(advice),
                advice > MOST_ADVICE_SHOWN ? ", which --json lists" : "");
    }
    fputs(check->stopped ? "; what follows cannot run and is not checked\n" : "\n", stream);
    if (checking->fixed_path) {
        Checking_PrintFix(checking);
    }
}

static bool Checking_WriteJson(const Checking *checking, RpError *error) {
    const Check *check = &checking->check;
    JsonWriter json = {.stream = checking->stream, .line_depth = 3};
    Json_BeginObject(&json, NULL);
    Json_Unsigned(&json, "frames", check->frames);
    Json_Unsigned(&json, "commands", check->commands);
    Json_Bool(&json, "complete",
              Reader_Status(check->reader)->state == CAPTURE_WHOLE && !check->stopped);
    Findings_WriteJson(&check->findings, &json, "findings");
    Json_Unsigned(&json, "findings_left_out", check->findings.left_out);
    Findings_WriteJson(&check->advice, &json, "advice");
    if (checking->fixed_path) {
        const RepairCounts counts = Check_CountRepairs(check);
        Json_BeginObject(&json, "fixed");
        Json_String(&json, "path", checking->fixed_path);
        Json_Unsigned(&json, "barriers_added", counts.added);
        Json_Unsigned(&json, "barriers_changed", counts.changed);
        Json_Unsigned(&json, "waits_added", counts.waits);
        if (checking->recheck.reader) {
            Json_Format(&json, "digest", "%016" PRIx64, checking->recheck.digest);
            Findings_WriteJson(&checking->recheck.findings, &json, "findings");
        }
        Json_EndObject(&json);
    }
    Json_EndObject(&json);
    return Json_Finish(&json, error);
}

// The fixed capture is checked in its turn, so that what is said of it is known.
static bool Checking_Fix(Checking *checking, bool is_file, RpError *error) {
    const Check *check = &checking->check;
    if (!Check_WriteFixed(check, checking->fixed_path, error)) {
        return false;
    }
    if (!is_file) {
        return true;
    }
    Check *recheck = &checking->recheck;
    *recheck = (Check){Reader_Open(checking->fixed_path, &checking->arguments->limits, error),
                       check->executor, true, check->progress};
    return recheck->reader && Check_Run(recheck, error) &&
           (recheck->digest == check->digest ||
            Error_Set(error, RP_ERROR_DIFFERENT,
                      "%s replays to another digest: the results hang on the order of work that "
                      "races, which the fix has settled",
                      checking->fixed_path));
}

static bool Checking_SaveJunit(const Checking *checking, const char *path, RpError *error) {
    Bytes xml = {0};
    const bool saved = Check_AppendJunit(&checking->check, &xml, error) &&
                       Output_Save(path, Bytes_View(&xml), error);
    Bytes_Free(&xml);
    return saved;
}

// Finds out before the long replay that an output cannot be written. `path` may be NULL.
static bool Checking_TryOutput(Checking *checking, const char *path, bool *is_file,
                               RpError *error) {
    if (path && Path_IsStandardOutput(path)) {
        checking->stream = stderr;
        return true;
    }
    struct stat status;
    if (!path || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode))) {
        return true;
    }
    Output *output = Output_Open(path, error);
    *is_file = output && Output_IsFile(output);
    Output_Discard(output);
    return output != NULL;
}

static bool Checking_Run(Checking *checking, RpError *error) {
    const Arguments *arguments = checking->arguments;
    const char *junit = Arguments_Text(arguments, "--junit");
    if (!Arguments_Text(arguments, "--fix") != !checking->fixed_path) {
        return Error_Set(error, RP_ERROR_INVALID, "--fix and -o FILE go together");
    }
    Check *check = &checking->check;
    *check = (Check){Reader_Open(arguments->operands.items[0], &arguments->limits, error),
                     Arguments_ReplayerOptions(arguments).executor, checking->fixed_path != NULL,
                     Progress_Update};
    bool is_file = false;
    if (!check->reader || !Checking_TryOutput(checking, junit, &(bool){false}, error) ||
        !Checking_TryOutput(checking, checking->fixed_path, &is_file, error) ||
        !Check_Run(check, error) || (junit && !Checking_SaveJunit(checking, junit, error)) ||
        (checking->fixed_path && !Checking_Fix(checking, is_file, error))) {
        return false;
    }
    Progress_Clear();
    if (arguments->json) {
        return Checking_WriteJson(checking, error);
    }
    Checking_Print(checking);
    return true;
}

static int Check_Main(const Arguments *arguments) {
    Checking checking = {arguments, Arguments_Text(arguments, "-o"), stdout};
    RpError error;
    const int status =
        !Checking_Run(&checking, &error)
            ? Terminal_Fail(&error)
            : Capture_FinalStatus(checking.check.reader, arguments->operands.items[0],
                                  checking.check.findings.list.count > 0 ? EXIT_DIFFERENT
                                                                         : EXIT_SAME);
    Check_Free(&checking.recheck);
    Check_Free(&checking.check);
    Reader_Close(checking.recheck.reader);
    Reader_Close(checking.check.reader);
    return status;
}

const Subcommand subcommand_check = {
    .name = "check",
    .operands = "FILE",
    .summary = "find missing barriers and wrong states, and fix them",
    .description =
        "Replays the capture and follows every access through barriers, subpass dependencies,\n"
        "events, semaphores and fences. Each finding names both commands, the resource and the\n"
        "barrier to add. Exits with 1 if FILE has findings, also when --fix has fixed them;\n"
        "redundant barriers are advice and do not count.",
    .options = (const Option[]){{"--fix", NULL, "write a copy with the needed barriers and waits"},
                                {"-o", "FILE", "where --fix writes it"},
                                {"--junit", "FILE", "also write the findings as JUnit XML"},
                                {0}},
    .shared = SHARED_JSON | SHARED_EXECUTOR | SHARED_LIMIT,
    .min_operands = 1,
    .max_operands = 1,
    .run = Check_Main,
};
