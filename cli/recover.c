// reprise recover: writes the readable part of a capture as a whole one.
#include "cli/subcommands.h"
#include "cli/support/terminal.h"
#include "format/container/builder.h"
#include "format/files/output.h"

static bool Recover_Progress(uint64_t done, uint64_t total) {
    Progress_Update("recovering", done, total);
    return true;
}

static bool Recover_PrintJson(const Reader *reader, FILE *stream, RpError *error) {
    const CaptureStatus *status = Reader_Status(reader);
    const bool whole = status->state == CAPTURE_WHOLE;
    JsonWriter json = {.stream = stream, .line_depth = 1};
    Json_BeginObject(&json, NULL);
    Json_Unsigned(&json, "frames", Reader_Summary(reader)->frames);
    Json_Unsigned(&json, "commands", Reader_Summary(reader)->commands);
    Json_Bool(&json, "complete", whole);
    Json_String(&json, "state", CaptureState_Name(status->state));
    Json_String(&json, "cause", whole ? NULL : status->cause);
    Json_String(&json, "loss", whole ? NULL : status->loss);
    Json_EndObject(&json);
    return Json_Finish(&json, error);
}

static void Recover_Print(const Reader *reader, const char *output, FILE *stream) {
    const CaptureStatus *status = Reader_Status(reader);
    Bytes text = {0};
    Text_AppendEscaped(&text, Reader_Path(reader));
    Bytes_Format(&text, " is %s: ", CaptureState_Name(status->state));
    if (status->state == CAPTURE_WHOLE) {
        Bytes_AppendString(&text, "nothing is lost");
    } else {
        Text_AppendEscaped(&text, status->cause);
        Bytes_Format(&text, "\n  %s", status->loss);
    }
    Bytes_Format(&text, "\nwrote %s to ", Summary_Describe(Reader_Summary(reader)).text);
    Text_AppendEscaped(&text, output);
    fprintf(stream, "%s\n", Bytes_String(&text));
    Bytes_Free(&text);
}

static int Recover_Run(const Arguments *arguments) {
    const char *output = Arguments_Text(arguments, "-o");
    FILE *stream = Path_IsStandardOutput(output) ? stderr : stdout;
    RpError error;
    Reader *reader = Reader_Open(arguments->operands.items[0], &arguments->limits, &error);
    bool done = reader && Builder_Copy(reader, output, Recover_Progress, &error);
    Progress_Clear();
    if (done && arguments->json) {
        done = Recover_PrintJson(reader, stream, &error);
    } else if (done) {
        Recover_Print(reader, output, stream);
    }
    Reader_Close(reader);
    return done ? EXIT_SAME : Terminal_Fail(&error);
}

const Subcommand subcommand_recover = {
    .name = "recover",
    .operands = "FILE",
    .summary = "make a whole capture from one that is cut short or damaged",
    .description = "Keeps every command up to the cut or the first damage, and says what is lost. "
                   "The other subcommands read such a capture as it is, but exit with 3; with the "
                   "recovered one they do not.",
    .options = (const Option[]){{"-o", "FILE", "where the capture goes", .required = true}, {0}},
    .shared = SHARED_JSON | SHARED_LIMIT,
    .min_operands = 1,
    .max_operands = 1,
    .run = Recover_Run,
};
