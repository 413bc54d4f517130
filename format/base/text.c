#include "format/base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t Text_DecodeUtf8(const char *text, size_t size, uint32_t *code_point) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    if (size == 0) {
        return 0;
    }
    if (bytes[0] < 0x80) {
        *code_point = bytes[0];
        return 1;
    }
    const size_t length = (size_t)__builtin_clz(~((uint32_t)bytes[0] << 24));
    if (length < 2 || length > 4 || length > size) {
        return 0;
    }
    uint32_t value = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        value = value << 6 | (bytes[i] & 0x3FU);
    }
    *code_point = value;
    const bool surrogate = value >= 0xD800 && value <= 0xDFFF;
    return value < smallest[length] || value > 0x10FFFF || surrogate ? 0 : length;
}

static bool CodePoint_SteersTerminal(uint32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

// Escapes characters until `out` has grown by `room`, and returns whether all of them fitted.
static bool Text_Escape(Bytes *out, const char *text, bool quoted, size_t room) {
    const size_t start = out->size;
    size_t left = text ? strlen(text) : 0;
    while (left > 0 && out->size - start < room) {
        uint32_t code = 0;
        size_t length = Text_DecodeUtf8(text, left, &code);
        if (length == 0 || CodePoint_SteersTerminal(code)) {
            Bytes_Format(out, "\\x%02x", (uint8_t)text[0]);
            length = 1;
        } else {
            Bytes_AppendString(out, quoted && (code == '"' || code == '\\') ? "\\" : "");
            Bytes_Append(out, text, length);
        }
        text += length;
        left -= length;
    }
    return left == 0;
}

void Text_AppendEscaped(Bytes *out, const char *text) {
    Text_Escape(out, text, false, SIZE_MAX);
}

void Text_AppendQuoted(Bytes *out, const char *text) {
    Bytes_AppendString(out, "\"");
    Text_Escape(out, text, true, SIZE_MAX);
    Bytes_AppendString(out, "\"");
}

ShortText Text_Quoted(const char *text) {
    ShortText result;
    Bytes escaped = {0};
    const bool whole = Text_Escape(&escaped, text, true, 96);
    snprintf(result.text, sizeof result.text, "\"%s%s\"", Bytes_String(&escaped),
             whole ? "" : "...");
    Bytes_Free(&escaped);
    return result;
}

ShortText Text_Named(const char *noun, const char *name, uint32_t id) {
    ShortText result;
    if (name && name[0]) {
        snprintf(result.text, sizeof result.text, "%s %s", noun, Text_Quoted(name).text);
    } else {
        snprintf(result.text, sizeof result.text, "%s #%u", noun, id);
    }
    return result;
}

ShortText Text_Count(uint64_t count) {
    char digits[24];
    const int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    ShortText result = {{0}};
    char *out = result.text;
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0) {
            *out++ = ',';
        }
        *out++ = digits[i];
    }
    return result;
}

static locale_t plain_locale;

static void PlainLocale_Create(void) {
    plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

// Gives this thread the C locale, and returns the one to put back.
static locale_t PlainLocale_Enter(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, PlainLocale_Create);
    return uselocale(plain_locale);
}

ShortText Text_Fixed(double value, int decimals) {
    ShortText result;
    const locale_t previous = PlainLocale_Enter();
    snprintf(result.text, sizeof result.text, "%.*f", decimals, value);
    uselocale(previous);
    return result;
}

ShortText Text_Size(uint64_t bytes) {
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    double value = (double)bytes;
    size_t unit = 0;
    for (; value >= 1024; unit++) {
        value /= 1024;
    }
    ShortText result;
    snprintf(result.text, sizeof result.text, "%.16s %s", Text_Fixed(value, unit > 0).text,
             units[unit]);
    return result;
}

static ShortText Text_Shortest(double value, bool single) {
    ShortText result = {"nan"};
    const locale_t previous = PlainLocale_Enter();
    // %g drops trailing zeros, so starting at the digits that always survive loses no brevity.
    for (int digits = single ? 6 : 15; digits <= 17 && !isnan(value); digits++) {
        snprintf(result.text, sizeof result.text, "%.*g", digits, value);
        if ((single ? (double)strtof(result.text, NULL) : strtod(result.text, NULL)) == value) {
            break;
        }
    }
    uselocale(previous);
    return result;
}

ShortText Text_Float(float value) {
    return Text_Shortest((double)value, true);
}

ShortText Text_Double(double value) {
    return Text_Shortest(value, false);
}

bool Text_ParseUnsigned(const char *text, uint64_t *value) {
    char *end;
    errno = 0;
    *value = strtoull(text, &end, 10);
    return text[0] >= '0' && text[0] <= '9' && *end == '\0' && errno == 0;
}

bool Text_ParseDouble(const char *text, double *value) {
    char *end;
    const locale_t previous = PlainLocale_Enter();
    *value = strtod(text, &end);
    uselocale(previous);
    return text[0] > ' ' && *end == '\0';
}

bool Text_ParseFloat(const char *text, float *value) {
    char *end;
    const locale_t previous = PlainLocale_Enter();
    *value = strtof(text, &end);
    uselocale(previous);
    return text[0] > ' ' && *end == '\0';
}

enum { NEAREST_LONGEST = 63 };

static bool Letter_Same(char a, char b) {
    return (a | 0x20) == (b | 0x20);
}

// Edits that turn one word into the other, where swapping two neighbours is one. Case is free.
static size_t Word_Distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    uint8_t cost[NEAREST_LONGEST + 1][NEAREST_LONGEST + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            int best = (int)(i + j);
            if (i > 0 && j > 0) {
                best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
                best = MIN(best, cost[i - 1][j - 1] + !Letter_Same(a[i - 1], b[j - 1]));
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                best = MIN(best, cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[a_length][b_length];
}

void Nearest_Offer(Nearest *nearest, const char *candidate) {
    const size_t length = strnlen(nearest->word, NEAREST_LONGEST);
    const size_t candidate_length = strnlen(candidate, NEAREST_LONGEST);
    const size_t distance = Word_Distance(nearest->word, length, candidate, candidate_length);
    const bool close = distance <= MAX(length, candidate_length) / 2 ||
                       (length >= 3 && strstr(candidate, nearest->word));
    if (close && (!nearest->best || distance < nearest->distance)) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}
