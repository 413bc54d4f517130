// The lines that step the frame harness and `reprise replay --events`: `AVAILABLE dt [save.ppm]`.
#ifndef FORMAT_EVENTS_EVENTS_H
#define FORMAT_EVENTS_EVENTS_H

#include "format/base/bytes.h"
#include "format/base/error.h"

#include <stdio.h>

typedef struct FrameEvent {
    double dt;        // seconds: finite, and not negative
    const char *save; // a path that ends in .ppm or .png, or NULL
    uint64_t line;    // from 1
} FrameEvent;

typedef struct EventReader EventReader;

// Reads `path`, or standard input for NULL or "-". Bad lines are reported to `warnings`.
EventReader *EventReader_Open(const char *path, FILE *warnings, RpError *error);
void EventReader_Close(EventReader *reader);

// Reads one line of text, which it may change and which `event->save` then points into. Fails with
// what is wrong with a bad line. `*blank` says that it holds no event.
bool FrameEvent_Parse(char *text, FrameEvent *event, bool *blank, RpError *error);

// Gives the next good line's event, valid until the next call, or NULL at the end of the input.
// It reads no further than that line, so a program at the other end of a pipe can step the frames.
bool EventReader_Next(EventReader *reader, const FrameEvent **event, RpError *error);

#endif
