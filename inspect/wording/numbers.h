// A scalar or a short vector that knows its type: a texel, a vertex attribute, a uniform.
#ifndef INSPECT_WORDING_NUMBERS_H
#define INSPECT_WORDING_NUMBERS_H

#include "format/base/text.h"
#include "format/texel/format.h"

typedef enum NumberKind {
    NUMBER_FLOAT,
    NUMBER_DOUBLE,
    NUMBER_SIGNED,
    NUMBER_UNSIGNED,
    NUMBER_BOOL,
} NumberKind;

enum {
    NUMBERS_MOST = 4,
    DIGITS_EXACT = 0, // the fewest digits that read back as the same value
};

typedef struct Numbers {
    NumberKind kind;
    uint32_t count;
    union {
        double real[NUMBERS_MOST];
        int64_t integer[NUMBERS_MOST];
        uint64_t natural[NUMBERS_MOST];
    };
} Numbers;

// The first `count` words of a colour.
Numbers Numbers_FromColor(NumberKind kind, RpColor color, uint32_t count);

// The channels that a format has.
Numbers Numbers_FromTexel(const FormatInfo *format, RpColor color);

double Numbers_Real(const Numbers *numbers, uint32_t index);

// One component, with floats to `digits` significant digits.
ShortText Numbers_Text(const Numbers *numbers, uint32_t index, int digits);

// Appends `0.5` or `(1, 0, 0.25)`, exactly.
void Numbers_Print(const Numbers *numbers, Bytes *out);

#endif
