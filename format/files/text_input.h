// Text that a person wrote, read as a stream. The one place that decodes it.
//
// The input is UTF-8 or UTF-16 in either byte order, with or without a byte order mark, and its
// lines end in LF, CRLF or CR. What comes out is UTF-8 with LF. Bytes that are not UTF-8 pass as
// they are. A read waits for no more input than it needs, so a pipe can drive a program by lines.
#ifndef FORMAT_FILES_TEXT_INPUT_H
#define FORMAT_FILES_TEXT_INPUT_H

#include "format/base/error.h"

typedef struct TextInput TextInput;

// "-" is standard input.
TextInput *TextInput_Open(const char *path, RpError *error);
void TextInput_Close(TextInput *input); // takes NULL

// The path, or "standard input".
const char *TextInput_Name(const TextInput *input);

// How many of the input's bytes are read, for showing progress. `size` is 0 for a pipe.
uint64_t TextInput_Position(const TextInput *input, uint64_t *size);

// Gives the next piece of text, valid until the next call. It is empty only at the end.
bool TextInput_Read(TextInput *input, RpBytes *text, RpError *error);

enum { TEXT_LINE_LONGEST = 1 << 16 };

typedef struct TextLine {
    char *text;      // NULL at the end; else without its LF, NUL-terminated, the caller's to change
    size_t size;     // more than strlen(text) if the line holds a NUL
    uint64_t number; // from 1
    bool too_long;   // all past TEXT_LINE_LONGEST bytes is left out
} TextLine;

// Gives the next line, valid until the next call. The last line needs no line end.
bool TextInput_ReadLine(TextInput *input, TextLine *line, RpError *error);

#endif
