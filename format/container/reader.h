// Reads a capture file as a stream of host commands. Memory does not grow with the file's length.
// The file is untrusted. A reader belongs to one thread at a time.
#ifndef FORMAT_CONTAINER_READER_H
#define FORMAT_CONTAINER_READER_H

#include "format/base/limits.h"
#include "format/container/summary.h"
#include "format/schema/schema.h"

typedef struct Reader Reader;

typedef enum CaptureState {
    CAPTURE_WHOLE,
    CAPTURE_CUT_SHORT,
    CAPTURE_DAMAGED,
} CaptureState;

typedef struct CaptureStatus {
    CaptureState state;
    // Both are "" for a whole capture. They follow "<path> is cut short: " or "<path> is damaged:
    // ".
    char cause[256]; // "chunk 3 at byte 9,120 fails its checksum"
    char loss[256];  // "120 frames are readable; 180 frames and 5,400 commands after them are lost"
    bool writer_died; // and left a sound journal, so that no submission is missing
} CaptureStatus;

// Checks every checksum, so the status and the summary are known at once. A file that is cut short
// or damaged opens if its manifest is intact, and is scanned for its summary. `limits` may be NULL,
// and is copied. Errors name the path.
Reader *Reader_Open(const char *path, const Limits *limits, RpError *error);

// Opens a capture that a program may still be writing. Reader_Next then waits for each command
// until the writer finishes or dies, and the summary covers only what was there at the opening.
// `waiting`, which may be NULL, is called before each short sleep; false ends the reading.
typedef bool ReaderWaiting(void *context);
Reader *Reader_Follow(const char *path, const Limits *limits, ReaderWaiting *waiting, void *context,
                      RpError *error);

void Reader_Close(Reader *reader); // takes NULL

// These last as long as the reader. The summary covers the readable part.
const char *Reader_Path(const Reader *reader);
const Manifest *Reader_Manifest(const Reader *reader);
const Summary *Reader_Summary(const Reader *reader);

// Ask again once reading is over: a record may prove malformed behind a good checksum.
const CaptureStatus *Reader_Status(const Reader *reader);

// Gives the next host command or note, valid until the next call, or NULL at the end of the
// readable part. Damage is such an end and no failure. Fails on an unknown required command, a
// limit, or a refusal by the system.
bool Reader_Next(Reader *reader, const RpCommand **command, RpError *error);

// Hears how far long work has come, and stops it by returning false.
typedef bool ProgressHook(uint64_t done, uint64_t total);

// Tells `progress`, which may be NULL, how many records are read. Fails if it says to stop.
bool Reader_ReportProgress(const Reader *reader, ProgressHook *progress, RpError *error);

// Goes back to the first command.
void Reader_Rewind(Reader *reader);

// True when both captures are whole and known to hold the same commands apart from observations, so
// that they replay alike. It costs nothing. False proves no difference.
bool Reader_SameCommands(const Reader *a, const Reader *b);

// "whole", "cut short" or "damaged".
const char *CaptureState_Name(CaptureState state);

#endif
