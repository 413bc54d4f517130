#include "cli/inspect_question.h"

#include "inspect/question/words.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum {
    TEXT_ROWS = 64,
    CONTENT_FORMS = 1U << FORM_VALUES | 1U << FORM_PNG | 1U << FORM_PPM | 1U << FORM_RAW,
    SHADER_FORMS = 1U << FORM_GLSL | 1U << FORM_ASM | 1U << FORM_SPIRV,
};

#define FILTERS "--kind --name --resource "
#define TEXEL "--mip --layer --sample --aspect "
#define LAYOUT "--format --width --stride --offset --size "
#define PICTURE "--at --before --rows --as --region --range --channel "

static const ViewEntry views[] = {
    {"info", View_Info, false, "--html --follow "},
    {"frames", View_Frames, false, "--follow "},
    {"commands", View_Commands, false, FILTERS "--follow "},
    {"events", View_Events, false, FILTERS "--follow "},
    {"resources", View_Resources, true, "--kind --name --resource "},
    {"groups", View_Groups, false, "--at "},
    {"state", View_State, false, "--at --rows "},
    {"image", View_Image, true, PICTURE TEXEL LAYOUT "--resource ", CONTENT_FORMS},
    {"buffer", View_Buffer, true, PICTURE LAYOUT "--resource ", CONTENT_FORMS},
    {"vertices", View_Vertices, false, "--at --rows --as --stage ",
     1U << FORM_VALUES | 1U << FORM_OBJ},
    {"pixel", View_Pixel, true, "--at --rows --resource " TEXEL LAYOUT},
    {"shader", View_Shader, true, "--at --as --stage ", SHADER_FORMS},
};

static const char *const form_words[] = {
    [FORM_VALUES] = "values", [FORM_PNG] = "png",   [FORM_PPM] = "ppm", [FORM_RAW] = "raw",
    [FORM_OBJ] = "obj",       [FORM_GLSL] = "glsl", [FORM_ASM] = "asm", [FORM_SPIRV] = "spirv",
};

bool Form_IsFile(Form form) {
    return form == FORM_PNG || form == FORM_PPM || form == FORM_RAW || form == FORM_OBJ ||
           form == FORM_SPIRV;
}

static bool Options_Hold(const char *options, const char *name) {
    char word[32];
    snprintf(word, sizeof word, "%s ", name);
    return strstr(options, word) != NULL;
}

static bool View_CheckOptions(const ViewEntry *view, const Arguments *arguments, RpError *error) {
    const bool html = Arguments_Text(arguments, "--html") != NULL;
    for (const Option *option = arguments->subcommand->options; option->name; option++) {
        if (!Arguments_Text(arguments, option->name) || Options_Hold(view->options, option->name) ||
            Options_Hold(html ? "--frames -o --at " : "--frames -o ", option->name)) {
            continue;
        }
        Bytes takers = {0};
        for (size_t i = 0; i < COUNT_OF(views); i++) {
            if (Options_Hold(views[i].options, option->name)) {
                Bytes_Format(&takers, "%s%s", takers.size > 0 ? ", " : "", views[i].name);
            }
        }
        Error_Write(error, RP_ERROR_INVALID, "the view %s has no use for %s", view->name,
                    option->name);
        Error_AddLine(error, "it belongs to: %s", Bytes_String(&takers));
        Bytes_Free(&takers);
        return false;
    }
    return true;
}

const ViewEntry *Arguments_View(const Arguments *arguments, RpError *error) {
    const bool only_at = Arguments_Text(arguments, "--at") && !Arguments_Text(arguments, "--html");
    const char *name = arguments->operands.count > 1 ? arguments->operands.items[1]
                       : only_at                     ? "state"
                                                     : "info";
    if (Arguments_Text(arguments, "--follow") && strcasecmp(name, "info") == 0) {
        name = "frames";
    }
    const char *names[COUNT_OF(views)];
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        names[i] = views[i].name;
    }
    uint32_t place;
    if (!Word_Find(name, names, COUNT_OF(names), "view", &place, error)) {
        Error_AddLine(error, "`reprise inspect --help` lists them");
        return NULL;
    }
    const ViewEntry *view = &views[place];
    const size_t most = 2U + view->takes_subject + (view->write == View_Pixel);
    if (arguments->operands.count > most) {
        Error_Write(error, RP_ERROR_INVALID, "%s is one word too many for the view %s",
                    Text_Quoted(arguments->operands.items[most]).text, view->name);
        return NULL;
    }
    return View_CheckOptions(view, arguments, error) ? view : NULL;
}

// Reads up to `most` numbers with a comma or an x between them. Returns how many, or 0.
static size_t Reals_Parse(const char *text, double *values, size_t most) {
    for (size_t count = 0; count < most; count++) {
        char word[64];
        text += strspn(text, " \t\r\n");
        const size_t length = strcspn(text, ",xX \t\r\n");
        snprintf(word, sizeof word, "%.*s", (int)MIN(length, sizeof word - 1), text);
        if (!Text_ParseDouble(word, &values[count])) {
            return 0;
        }
        text += length + strspn(text + length, " \t\r\n");
        if (*text == '\0') {
            return count + 1;
        }
        text += strchr(",xX", *text) != NULL;
    }
    return 0;
}

static bool Rect_Parse(const char *text, size_t count, RpRect *rect) {
    double values[4] = {0};
    bool valid = Reals_Parse(text, values, count) == count;
    for (size_t i = 0; valid && i < count; i++) {
        valid = values[i] >= (i < 2 ? 0 : 1) && values[i] <= INT32_MAX &&
                values[i] == (int32_t)values[i];
    }
    if (valid) {
        *rect = (RpRect){(int32_t)values[0], (int32_t)values[1], (uint32_t)values[2],
                         (uint32_t)values[3]};
    }
    return valid;
}

static bool Question_TakeSubject(Question *question, const Arguments *arguments,
                                 const ViewEntry *view, RpError *error) {
    size_t next = 2;
    if (view->write == View_Pixel) {
        const char *place =
            arguments->operands.count > next ? arguments->operands.items[next++] : NULL;
        if (!place || !Rect_Parse(place, 2, &question->region)) {
            return Error_Set(
                error, RP_ERROR_INVALID,
                "pixel needs a place from the top left corner, as in `pixel 320,180`%s%s",
                place ? ", not " : "", place ? Text_Quoted(place).text : "");
        }
    }
    const char *resource = Arguments_Text(arguments, "--resource");
    question->resource = view->takes_subject ? NULL : resource;
    question->subject = arguments->operands.count > next ? arguments->operands.items[next]
                        : view->takes_subject            ? resource
                                                         : NULL;
    return true;
}

static bool Arguments_Word(const Arguments *arguments, const char *name, uint64_t least,
                           uint32_t *value, RpError *error) {
    uint64_t wide = *value;
    const bool ok = Arguments_Unsigned(arguments, name, least, INT32_MAX, &wide, error);
    *value = (uint32_t)wide;
    return ok;
}

static bool Question_TakeLayout(Question *question, const Arguments *arguments, RpError *error) {
    const char *format = Arguments_Text(arguments, "--format");
    const char *region = Arguments_Text(arguments, "--region");
    uint32_t chosen = RP_FORMAT_NONE;
    const bool ok =
        Arguments_Word(arguments, "--mip", 0, &question->mip, error) &&
        Arguments_Word(arguments, "--layer", 0, &question->layer, error) &&
        Arguments_Word(arguments, "--sample", 0, &question->sample, error) &&
        Arguments_Word(arguments, "--width", 1, &question->width, error) &&
        Arguments_Unsigned(arguments, "--offset", 0, UINT64_MAX, &question->offset, error) &&
        Arguments_Unsigned(arguments, "--size", 1, UINT64_MAX, &question->size, error) &&
        Arguments_Unsigned(arguments, "--stride", 1, UINT64_MAX, &question->stride, error) &&
        (!format ||
         Word_Find(format, type_RpFormat.names, type_RpFormat.count, "format", &chosen, error)) &&
        (!region || Rect_Parse(region, 4, &question->region) ||
         Error_Set(error, RP_ERROR_INVALID,
                   "--region is a corner and a size, as in 100,50,8x8, not %s",
                   Text_Quoted(region).text));
    question->format = chosen;
    question->aspect = Arguments_Text(arguments, "--aspect")
                           ? 1U << Arguments_Choice(arguments, "--aspect", 0)
                           : 0;
    return ok;
}

static bool Question_TakeLevels(Question *question, const Arguments *arguments, RpError *error) {
    const char *range = Arguments_Text(arguments, "--range");
    question->channel = Arguments_Text(arguments, "--channel")
                            ? 1U << Arguments_Choice(arguments, "--channel", 0)
                            : 0;
    double ends[2];
    if (!range || strcasecmp(range, "auto") == 0) {
        question->levels.choice = range ? LEVELS_FITTED : LEVELS_USUAL;
    } else if (Reals_Parse(range, ends, 2) == 2 && isfinite(ends[1] - ends[0]) &&
               ends[0] != ends[1]) {
        question->levels = (Levels){LEVELS_GIVEN, ends[0], ends[1]};
    } else {
        return Error_Set(error, RP_ERROR_INVALID,
                         "--range is auto or the values of black and white, as in 0.9,1, not %s",
                         Text_Quoted(range).text);
    }
    return true;
}

// A report goes to a file for JSON or text; any other name for contents takes their bytes.
static Form Path_Form(const char *path, const ViewEntry *view) {
    static const struct {
        const char *extension;
        Form form;
    } forms[] = {{".png", FORM_PNG},    {".ppm", FORM_PPM},    {".obj", FORM_OBJ},
                 {".spv", FORM_SPIRV},  {".spvasm", FORM_ASM}, {".asm", FORM_ASM},
                 {".txt", FORM_VALUES}, {".json", FORM_VALUES}};
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < COUNT_OF(forms); i++) {
        if (strcasecmp(extension, forms[i].extension) == 0 && view->forms >> forms[i].form & 1) {
            return forms[i].form;
        }
    }
    return view->forms >> FORM_RAW & 1 ? FORM_RAW : FORM_DEFAULT;
}

static bool Question_TakeForm(Question *question, const Arguments *arguments, const ViewEntry *view,
                              RpError *error) {
    const char *path = Arguments_Text(arguments, "-o");
    const char *form = Arguments_Text(arguments, "--as");
    const char *rows = Arguments_Text(arguments, "--rows");
    question->form = form   ? (Form)(Arguments_Choice(arguments, "--as", 0) + FORM_VALUES)
                     : path ? Path_Form(path, view)
                            : FORM_DEFAULT;
    if (form && !(view->forms >> question->form & 1)) {
        Bytes choices = {0};
        for (uint32_t i = FORM_VALUES; i < COUNT_OF(form_words); i++) {
            Bytes_Format(&choices, view->forms >> i & 1 ? " %s" : "%.0s", form_words[i]);
        }
        Error_Write(error, RP_ERROR_INVALID, "for the view %s, --as is one of:%s", view->name,
                    Bytes_String(&choices));
        Bytes_Free(&choices);
        return false;
    }
    question->rows = rows || path || arguments->json ? 0 : TEXT_ROWS;
    return !rows || strcasecmp(rows, "all") == 0 ||
           Arguments_Unsigned(arguments, "--rows", 1, UINT64_MAX, &question->rows, error);
}

bool Arguments_Question(const Arguments *arguments, const ViewEntry *view, Question *question,
                        RpError *error) {
    *question = (Question){.before = Arguments_Text(arguments, "--before") != NULL,
                           .kinds = Arguments_Text(arguments, "--kind"),
                           .name = Arguments_Text(arguments, "--name"),
                           .stage = Arguments_Text(arguments, "--stage"),
                           .mip = UNCHOSEN,
                           .layer = UNCHOSEN};
    return Question_TakeSubject(question, arguments, view, error) &&
           Arguments_Unsigned(arguments, "--at", 1, UINT64_MAX, &question->at, error) &&
           Question_TakeLayout(question, arguments, error) &&
           Question_TakeLevels(question, arguments, error) &&
           Question_TakeForm(question, arguments, view, error) &&
           Arguments_Frames(arguments, "--frames", &question->frames, error);
}
