// Strings that last as long as what they describe.
#ifndef DIFF_REPORT_STRINGS_H
#define DIFF_REPORT_STRINGS_H

#include "format/base/arena.h"
#include "format/base/bytes.h"

// All zero is empty. When memory runs out it hands out "" and remembers, so callers check once.
typedef struct Strings {
    Arena arena;
    bool failed;
} Strings;

// NULL stays NULL.
const char *Strings_Copy(Strings *strings, const char *text);
const char *Strings_Format(Strings *strings, const char *format, ...) PRINTF_LIKE(2, 3);

// Copies `text`, and frees it.
const char *Strings_Take(Strings *strings, Bytes *text);

// "s" unless `count` is 1.
static inline const char *Plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

#endif
