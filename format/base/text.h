// Text for people, and numbers from them. Nothing here follows the locale.
#ifndef FORMAT_BASE_TEXT_H
#define FORMAT_BASE_TEXT_H

#include "format/base/bytes.h"

// Appends untrusted text so that a terminal shows it and does not obey it: control characters,
// direction overrides and bytes that are not UTF-8 become escapes such as \x1b.
void Text_AppendEscaped(Bytes *out, const char *text);

// The same, in double quotes.
void Text_AppendQuoted(Bytes *out, const char *text);

// A short string by value, for use as a printf argument: `Text_Count(n).text`.
typedef struct ShortText {
    char text[128];
} ShortText;

ShortText Text_Quoted(const char *text); // escaped, in quotes, cut short if long
ShortText Text_Count(uint64_t count);    // 1,204
ShortText Text_Size(uint64_t bytes);     // 1.5 MiB
ShortText Text_Float(float value);       // the fewest digits that read back as the same float
ShortText Text_Double(double value);
ShortText Text_Fixed(double value, int decimals);

// `texture "depth"`, or without a name `texture #7`.
ShortText Text_Named(const char *noun, const char *name, uint32_t id);

// Each reads all of `text` or fails.
bool Text_ParseUnsigned(const char *text, uint64_t *value);
bool Text_ParseDouble(const char *text, double *value);
bool Text_ParseFloat(const char *text, float *value);

// The length of the valid UTF-8 sequence that starts `text`, whose code point it stores, or 0.
size_t Text_DecodeUtf8(const char *text, size_t size, uint32_t *code_point);

// Finds the likeliest meaning of a mistyped word. Start with `{.word = ...}`, offer each candidate,
// then read `best`, which is NULL when none is close.
typedef struct Nearest {
    const char *word;
    const char *best;
    size_t distance;
} Nearest;
void Nearest_Offer(Nearest *nearest, const char *candidate);

#endif
