#include "inspect/wording/numbers.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

Numbers Numbers_FromColor(NumberKind kind, RpColor color, uint32_t count) {
    Numbers numbers = {.kind = kind, .count = MIN(count, NUMBERS_MOST)};
    for (uint32_t i = 0; i < numbers.count; i++) {
        if (kind == NUMBER_FLOAT) {
            numbers.real[i] = color.f32[i];
        } else if (kind == NUMBER_SIGNED) {
            numbers.integer[i] = color.i32[i];
        } else {
            numbers.natural[i] = color.u32[i];
        }
    }
    return numbers;
}

Numbers Numbers_FromTexel(const FormatInfo *format, RpColor color) {
    const NumberKind kind = format->numeric == NUMERIC_UINT   ? NUMBER_UNSIGNED
                            : format->numeric == NUMERIC_SINT ? NUMBER_SIGNED
                                                              : NUMBER_FLOAT;
    return Numbers_FromColor(kind, color, format->channel_count);
}

double Numbers_Real(const Numbers *numbers, uint32_t index) {
    switch (numbers->kind) {
    case NUMBER_FLOAT:
    case NUMBER_DOUBLE:
        return numbers->real[index];
    case NUMBER_SIGNED:
        return (double)numbers->integer[index];
    default:
        return (double)numbers->natural[index];
    }
}

ShortText Numbers_Text(const Numbers *numbers, uint32_t index, int digits) {
    ShortText result;
    const double real = numbers->real[index];
    if (numbers->kind == NUMBER_SIGNED) {
        snprintf(result.text, sizeof result.text, "%" PRId64, numbers->integer[index]);
    } else if (numbers->kind == NUMBER_UNSIGNED) {
        snprintf(result.text, sizeof result.text, "%" PRIu64, numbers->natural[index]);
    } else if (numbers->kind == NUMBER_BOOL) {
        snprintf(result.text, sizeof result.text, "%s", numbers->natural[index] ? "true" : "false");
    } else if (digits != DIGITS_EXACT && !isnan(real)) {
        snprintf(result.text, sizeof result.text, "%.*g", digits, real);
    } else {
        result = numbers->kind == NUMBER_FLOAT ? Text_Float((float)real) : Text_Double(real);
    }
    return result;
}

void Numbers_Print(const Numbers *numbers, Bytes *out) {
    Bytes_AppendString(out, numbers->count > 1 ? "(" : "");
    for (uint32_t i = 0; i < numbers->count; i++) {
        Bytes_Format(out, "%s%s", i > 0 ? ", " : "", Numbers_Text(numbers, i, DIGITS_EXACT).text);
    }
    Bytes_AppendString(out, numbers->count > 1 ? ")" : "");
}
