// `reprise inspect`
#include "cli/inspect_question.h"
#include "cli/subcommands.h"
#include "cli/support/captures.h"
#include "cli/support/terminal.h"
#include "inspect/viewer/viewer.h"

#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

typedef struct Session {
    const Arguments *arguments;
    const char *path;
    const ViewEntry *view;
    Inspection inspection;
    Output *file; // of -o, for the report or for what the view makes
    Palette palette;
} Session;

static bool Session_Wait(void *context) {
    Report *report = ((Session *)context)->inspection.report;
    if (report) {
        Report_Flush(report);
    }
    return !report || !Report_HasFailed(report);
}

// A capture that is still being written has no last frame, and cannot be read twice.
static bool Session_OpenCapture(Session *session, RpError *error) {
    Inspection *inspection = &session->inspection;
    Question *question = &inspection->question;
    const Limits *limits = &session->arguments->limits;
    if (!Arguments_Text(session->arguments, "--follow")) {
        inspection->progress = Progress_Update;
        inspection->reader = Reader_Open(session->path, limits, error);
        return inspection->reader &&
               Summary_ResolveFrames(Reader_Summary(inspection->reader), &question->frames, error);
    }
    bool wants_last = false;
    for (size_t i = 0; i < question->frames.ranges.count; i++) {
        wants_last |= question->frames.ranges.items[i].first == FRAME_LAST;
    }
    if (wants_last || question->resource) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "%s needs the whole capture, so it cannot --follow",
                         wants_last ? "--frames last" : "--resource");
    }
    inspection->reader = Reader_Follow(session->path, limits, Session_Wait, session, error);
    return inspection->reader != NULL;
}

static size_t Terminal_Width(void) {
    struct winsize size;
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

// -o takes what the view makes, with the report on standard output, or else the report itself.
static bool Session_OpenOutputs(Session *session, RpError *error) {
    const Arguments *arguments = session->arguments;
    Inspection *inspection = &session->inspection;
    const char *path = Arguments_Text(arguments, "-o");
    const bool makes_file = Form_IsFile(inspection->question.form) ||
                            (path && session->view->write == View_Shader && !arguments->json);
    if (makes_file && !path && inspection->question.form != FORM_OBJ && isatty(STDOUT_FILENO)) {
        return Error_Set(error, RP_ERROR_INVALID, "that is not for a terminal; give -o FILE");
    }
    path = makes_file && !path ? "-" : path;
    if (path && !(session->file = Output_Open(path, error))) {
        return false;
    }
    inspection->output = makes_file ? session->file : NULL;
    FILE *stream = !path         ? stdout
                   : !makes_file ? Output_Stream(session->file)
                   : strcmp(path, "-") != 0 && strcmp(path, "/dev/stdout") != 0 ? stdout
                                                                                : NULL;
    if (stream == stdout) {
        inspection->question.line_width = Terminal_Width();
        session->palette =
            (Palette){Terminal_Style(stdout, STYLE_PLAIN), Terminal_Style(stdout, STYLE_BOLD),
                      Terminal_Style(stdout, STYLE_DIM), Terminal_Style(stdout, STYLE_RED)};
    }
    const ReportOptions options = {
        .stream = stream,
        .json = arguments->json,
        .palette = stream == stdout && !arguments->json ? &session->palette : NULL,
        .before_write = Progress_Clear};
    inspection->report = Report_Create(&options, error);
    return inspection->report != NULL;
}

// The members that every view's JSON ends with. `failure` is NULL if there was none.
static void Session_WriteTotals(Session *session, const RpError *failure) {
    Report *report = session->inspection.report;
    const Summary *summary = Reader_Summary(session->inspection.reader);
    const CaptureState state = Reader_Status(session->inspection.reader)->state;
    Report_EndAll(report);
    Report_BeginData(report);
    Report_Count(report, "frames", summary->frames);
    Report_Count(report, "commands", summary->commands);
    Report_Bool(report, "complete", state == CAPTURE_WHOLE);
    Report_String(report, "status", CaptureState_Name(state));
    if (failure) {
        Report_String(report, "error", failure->message);
    }
    Report_End(report);
}

// The summary of a capture that has been followed covers only its start.
static void Session_Reopen(Session *session) {
    Reader *reader = Reader_Open(session->path, &session->arguments->limits, &(RpError){0});
    if (reader) {
        Reader_Close(session->inspection.reader);
        session->inspection.reader = reader;
    }
}

static bool Session_Answer(Session *session, RpError *error) {
    Inspection *inspection = &session->inspection;
    const char *page = Arguments_Text(session->arguments, "--html");
    Report_BeginData(inspection->report);
    Report_String(inspection->report, "view", session->view->name);
    Report_End(inspection->report);
    const bool answered =
        page ? Viewer_Write(inspection, page, error) : session->view->write(inspection, error);
    if (Arguments_Text(session->arguments, "--follow")) {
        Session_Reopen(session);
    }
    Session_WriteTotals(session, answered ? NULL : error);
    RpError later;
    const bool written = Report_Finish(inspection->report, answered ? error : &later);
    if (!answered || !written || !session->file) {
        return answered && written;
    }
    Output *file = session->file;
    session->file = NULL;
    return Output_Commit(file, error);
}

static int Inspect_Run(const Arguments *arguments) {
    RpError error;
    Session session = {arguments, arguments->operands.items[0], Arguments_View(arguments, &error),
                       .inspection.executor = Arguments_ReplayerOptions(arguments).executor};
    Inspection *inspection = &session.inspection;
    const bool ok = session.view &&
                    Arguments_Question(arguments, session.view, &inspection->question, &error) &&
                    Session_OpenCapture(&session, &error) &&
                    Session_OpenOutputs(&session, &error) && Session_Answer(&session, &error);
    int status = ok ? EXIT_SAME : Terminal_Fail(&error);
    if (inspection->reader) {
        status = Capture_FinalStatus(inspection->reader, session.path, status);
    }
    Output_Discard(session.file);
    Reader_Close(inspection->reader);
    FrameSet_Free(&inspection->question.frames);
    return status;
}

static const Option options[] = {
    {"--at", "COMMAND", "the command to look at (default: the last that suits the view)"},
    {"--frames", "SET", "look only at these frames, such as 1,5,10-20 or last"},
    {"-o", "FILE", "write here; .png, .ppm, .obj, .spv and .spvasm choose the form"},
    {"--html", "FILE", "write a viewer for the frames (default: the last)"},
    {"--follow", NULL, "keep printing as a running program writes the capture"},
    {"--kind", "KINDS", "list only these kinds, such as draw,barrier or texture"},
    {"--name", "TEXT", "list only what has this in its name, or stands in what has"},
    {"--resource", "OBJECT", "list only the commands that use this object"},
    {"--rows", "N", "cut each listing after N rows, or `all` (default: 64 in text)"},
    {"--as", "values|png|ppm|raw|obj|glsl|asm|spirv", "the form to give"},
    {"--before", NULL, "show contents before the command rather than after it"},
    {"--mip", "N", "the texture's mip"},
    {"--layer", "N", "its layer, cube face or depth slice"},
    {"--sample", "N", "its sample"},
    {"--aspect", "color|depth|stencil", "its aspect"},
    {"--region", "X,Y,WxH", "only these texels, with their values"},
    {"--range", "BLACK,WHITE", "the values that a picture spans, or `auto`"},
    {"--channel", "r|g|b|a", "picture one channel, in grey"},
    {"--format", "FORMAT", "read a buffer as this, such as r32_uint or rgb32_float"},
    {"--offset", "BYTES", "from here"},
    {"--size", "BYTES", "only this much"},
    {"--stride", "BYTES", "from one element, or one row, to the next"},
    {"--width", "N", "as rows of N texels"},
    {"--stage", "input|vertex|tess_control|tess_evaluation|geometry|fragment|compute",
     "only this stage's shader or vertices"},
    {0},
};

const Subcommand subcommand_inspect = {
    .name = "inspect",
    .operands = "FILE [VIEW [X,Y] [OBJECT]]",
    .summary = "look at any moment of a capture",
    .description = "The views, where an OBJECT is a name or an id:\n"
                   "\n"
                   "  info                the program, the device, counts and sizes (the default)\n"
                   "  frames              the work in each frame\n"
                   "  commands            the tree of submissions, labels, passes and commands\n"
                   "  events              creations, destructions, submissions and presents\n"
                   "  resources [OBJECT]  every object, or the history of one\n"
                   "  groups              submissions of like structure; with --at, one command\n"
                   "                      through the frames\n"
                   "  state               all that a command runs with, with uniforms decoded\n"
                   "  image [OBJECT]      a texture's range and histogram, picture or texels\n"
                   "  buffer [OBJECT]     the same for a buffer\n"
                   "  vertices            a draw's vertices, into and out of each stage\n"
                   "  pixel X,Y [OBJECT]  each command and fragment that touches a pixel\n"
                   "  shader [OBJECT]     a pipeline's shaders as GLSL, disassembly or SPIR-V",
    .options = options,
    .shared = SHARED_JSON | SHARED_EXECUTOR | SHARED_LIMIT,
    .min_operands = 1,
    .max_operands = 4,
    .words =
        "info|frames|commands|events|resources|groups|state|image|buffer|vertices|pixel|shader",
    .run = Inspect_Run,
};
