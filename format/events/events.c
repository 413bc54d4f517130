#include "format/events/events.h"

#include "format/base/text.h"
#include "format/files/text_input.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct EventReader {
    TextInput *input;
    FILE *warnings;
    FrameEvent event;
};

// The length of the space that starts `text`, or 0. Editors and web pages slip in no-break spaces,
// and joining files leaves a byte order mark at the start of a line.
static size_t Text_SpaceLength(const char *text) {
    static const char *const spaces[] = {" ", "\t", "\v", "\f", "\xC2\xA0", "\xEF\xBB\xBF"};
    for (size_t i = 0; i < COUNT_OF(spaces); i++) {
        if (strncmp(text, spaces[i], strlen(spaces[i])) == 0) {
            return strlen(spaces[i]);
        }
    }
    return 0;
}

// Cuts the next word off `*text`: "" at the end, NULL for a quote that is not closed.
static char *Text_TakeWord(char **text) {
    char *word = *text;
    for (size_t length; (length = Text_SpaceLength(word));) {
        word += length;
    }
    char *end = word;
    size_t gap = 0;
    if (*word == '"') {
        if (!(end = strchr(++word, '"'))) {
            return NULL;
        }
        gap = 1;
    } else {
        while (*end && !(gap = Text_SpaceLength(end))) {
            end++;
        }
    }
    *text = end + gap;
    *end = '\0';
    return word;
}

// Unlike strcasecmp, this ignores the locale. `lower` has no capital.
static bool Text_Matches(const char *text, const char *lower) {
    for (; *lower; text++, lower++) {
        if ((*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text) != *lower) {
            return false;
        }
    }
    return *text == '\0';
}

static bool Path_IsImage(const char *path) {
    const char *extension = strrchr(path, '.');
    return extension && (Text_Matches(extension, ".ppm") || Text_Matches(extension, ".png"));
}

static bool FrameEvent_ParseTime(const char *word, double *dt, RpError *error) {
    if (!*word) {
        return Error_Set(error, RP_ERROR_INVALID, "dt is missing: write AVAILABLE 0.016");
    }
    if (!Text_ParseDouble(word, dt) || !isfinite(*dt)) {
        return Error_Set(error, RP_ERROR_INVALID, "dt is %s, not a number of seconds such as 0.016",
                         Text_Quoted(word).text);
    }
    if (*dt < 0) {
        return Error_Set(error, RP_ERROR_INVALID, "dt is %s, but cannot be negative",
                         Text_Quoted(word).text);
    }
    return true;
}

bool FrameEvent_Parse(char *text, FrameEvent *event, bool *blank, RpError *error) {
    enum { NAME, TIME, PATH, JUNK, WORD_COUNT };
    const char *words[WORD_COUNT];
    *blank = !strchr(text, '"');
    for (size_t i = 0; i < WORD_COUNT; i++) {
        if (!(words[i] = Text_TakeWord(&text))) {
            return Error_Set(error, RP_ERROR_INVALID, "a quote is not closed");
        }
    }
    *blank = *blank && !*words[NAME];
    if (*blank) {
        return true;
    }
    if (!Text_Matches(words[NAME], "available")) {
        return Error_Set(error, RP_ERROR_INVALID, "unknown event %s: expected AVAILABLE",
                         Text_Quoted(words[NAME]).text);
    }
    if (!FrameEvent_ParseTime(words[TIME], &event->dt, error)) {
        return false;
    }
    event->save = *words[PATH] ? words[PATH] : NULL;
    if (event->save && !Path_IsImage(event->save)) {
        return Error_Set(error, RP_ERROR_INVALID, "%s does not end in .ppm or .png%s",
                         Text_Quoted(event->save).text,
                         *words[JUNK] ? ": put a name with spaces in double quotes" : "");
    }
    if (*words[JUNK] || *text) {
        return Error_Set(error, RP_ERROR_INVALID, "%s follows the file name",
                         Text_Quoted(*words[JUNK] ? words[JUNK] : text).text);
    }
    return true;
}

EventReader *EventReader_Open(const char *path, FILE *warnings, RpError *error) {
    EventReader *reader = calloc(1, sizeof *reader);
    if (!(reader || Error_OutOfMemory(error)) ||
        !(reader->input = TextInput_Open(path ? path : "-", error))) {
        free(reader);
        return NULL;
    }
    reader->warnings = warnings;
    return reader;
}

void EventReader_Close(EventReader *reader) {
    if (reader) {
        TextInput_Close(reader->input);
        free(reader);
    }
}

static bool EventReader_Parse(EventReader *reader, const TextLine *line, bool *blank,
                              RpError *problem) {
    if (line->too_long) {
        return Error_Set(problem, RP_ERROR_LIMIT, "the line is over %d bytes", TEXT_LINE_LONGEST);
    }
    if (strlen(line->text) != line->size) {
        return Error_Set(problem, RP_ERROR_INVALID, "the line holds a NUL byte");
    }
    reader->event.line = line->number;
    return FrameEvent_Parse(line->text, &reader->event, blank, problem);
}

bool EventReader_Next(EventReader *reader, const FrameEvent **event, RpError *error) {
    *event = NULL;
    TextLine line;
    while (TextInput_ReadLine(reader->input, &line, error)) {
        if (!line.text) {
            return true;
        }
        bool blank;
        RpError problem;
        if (!EventReader_Parse(reader, &line, &blank, &problem)) {
            fprintf(reader->warnings, "warning: %s, line %" PRIu64 " is skipped: %s\n",
                    TextInput_Name(reader->input), line.number, problem.message);
        } else if (!blank) {
            *event = &reader->event;
            return true;
        }
    }
    return false;
}
