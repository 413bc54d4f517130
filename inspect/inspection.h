// One question about one capture. The views in inspect/views answer it into a report.
#ifndef INSPECT_INSPECTION_H
#define INSPECT_INSPECTION_H

#include "format/base/frame_set.h"
#include "format/files/output.h"
#include "inspect/report/report.h"
#include "replay/replayer/replayer.h"

// What a view makes of its subject besides the report.
typedef enum Form {
    FORM_DEFAULT,
    FORM_VALUES,
    FORM_PNG,
    FORM_PPM,
    FORM_RAW,
    FORM_OBJ,
    FORM_GLSL,
    FORM_ASM,
    FORM_SPIRV,
} Form;

// The values that a picture shows as black and as white.
typedef struct Levels {
    enum { LEVELS_USUAL, LEVELS_FITTED, LEVELS_GIVEN } choice;
    double black;
    double white;
} Levels;

#define UNCHOSEN UINT32_MAX

// Zero asks for the default, unless a comment says otherwise. docs/inspect.md says what each view
// makes of these.
typedef struct Question {
    const char *subject; // an object's name or id
    FrameSet frames;
    uint64_t at;
    bool before;

    const char *kinds; // filters
    const char *name;
    const char *resource;

    uint32_t mip;   // or UNCHOSEN
    uint32_t layer; // or UNCHOSEN
    uint32_t sample;
    RpAspectFlags aspect;
    RpRect region; // for a pixel, its corner alone

    uint64_t offset; // how to read a buffer
    uint64_t size;
    uint64_t stride;
    uint32_t width;
    RpFormat format;

    Form form;
    Levels levels;
    RpChannelFlags channel;
    const char *stage;
    uint64_t rows;     // the most of one listing; 0: all
    size_t line_width; // where long commands are cut; 0: nowhere
} Question;

typedef struct Inspection {
    Reader *reader;
    ExecutorOptions executor;
    Question question;
    Report *report;
    Output *output; // takes the picture, bytes or source that the form asks for; may be NULL
    void (*progress)(const char *activity, uint64_t done, uint64_t total); // may be NULL
} Inspection;

// The last frame that ends or, where none does, the one that has begun.
uint64_t Summary_LastFrame(const Summary *summary);

// Gives "last" its number and checks the rest. What follows the end of the last frame, such as the
// work that crashed, counts as one more frame for those who ask for it by number.
bool Summary_ResolveFrames(const Summary *summary, FrameSet *frames, RpError *error);

// Whether a listing that has `shown` rows has room for another.
static inline bool Question_HasRoom(const Question *question, uint64_t shown) {
    return question->rows == 0 || shown < question->rows;
}

// Says that a listing stops short, if it does.
void Report_Omitted(Report *report, uint64_t omitted);

#endif
