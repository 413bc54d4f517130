#include "format/files/text_input.h"

#include "format/files/output.h"
#include "format/files/unicode.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { RAW_BYTES = 1 << 15 };

typedef enum Encoding {
    ENCODING_UNKNOWN,
    ENCODING_UTF8,
    ENCODING_UTF16_LITTLE,
    ENCODING_UTF16_BIG,
} Encoding;

struct TextInput {
    int descriptor;
    char *name;
    Encoding encoding;
    bool ended;
    bool after_return; // the last character was a CR, so an LF now belongs to the same line end
    uint64_t position;
    uint64_t size;
    uint64_t line_count;
    size_t raw_size;
    size_t text_next;
    size_t text_size;
    uint8_t raw[RAW_BYTES];
    uint8_t text[2 * RAW_BYTES]; // two bytes of UTF-16 become at most three of UTF-8
    char line[TEXT_LINE_LONGEST + 1];
};

TextInput *TextInput_Open(const char *path, RpError *error) {
    const bool standard = strcmp(path, "-") == 0;
    TextInput *input = calloc(1, sizeof *input);
    if (!input) {
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    input->name = strdup(standard ? "standard input" : path);
    input->descriptor =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (!input->name || input->descriptor < 0) {
        Error_System(error, "open", input->name ? input->name : path);
        TextInput_Close(input);
        return NULL;
    }
    Output_ProtectInput(input->descriptor);
    struct stat status;
    if (fstat(input->descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
        input->size = (uint64_t)status.st_size;
    }
    return input;
}

void TextInput_Close(TextInput *input) {
    if (!input) {
        return;
    }
    if (input->descriptor >= 0) {
        close(input->descriptor);
    }
    free(input->name);
    free(input);
}

const char *TextInput_Name(const TextInput *input) {
    return input->name;
}

uint64_t TextInput_Position(const TextInput *input, uint64_t *size) {
    *size = input->size;
    return input->position;
}

static void TextInput_DropRaw(TextInput *input, size_t size) {
    input->raw_size -= size;
    memmove(input->raw, input->raw + size, input->raw_size);
}

static bool TextInput_SkipMark(TextInput *input, const char *mark) {
    const size_t size = strlen(mark);
    const bool found = input->raw_size >= size && memcmp(input->raw, mark, size) == 0;
    if (found) {
        TextInput_DropRaw(input, size);
    }
    return found;
}

// Leaves the encoding unknown while too few bytes have come to tell.
static bool TextInput_Detect(TextInput *input, RpError *error) {
    const uint8_t *raw = input->raw;
    const size_t needed = raw[0] > 0 && raw[0] < 0x80 && raw[1] != 0 ? 2 : 4;
    if (input->raw_size < needed && !input->ended) {
        return true;
    }
    if (input->raw_size >= 4 &&
        (memcmp(raw, "\xFF\xFE\0\0", 4) == 0 || memcmp(raw, "\0\0\xFE\xFF", 4) == 0)) {
        return Error_Set(error, RP_ERROR_UNSUPPORTED, "%s is UTF-32; save it as UTF-8",
                         input->name);
    }
    // Without a mark, UTF-16 shows in the zero half of its first character.
    const bool has_pair = input->raw_size >= 2;
    if (TextInput_SkipMark(input, "\xFF\xFE") || (has_pair && raw[0] != 0 && raw[1] == 0)) {
        input->encoding = ENCODING_UTF16_LITTLE;
    } else if (TextInput_SkipMark(input, "\xFE\xFF") || (has_pair && raw[0] == 0 && raw[1] != 0)) {
        input->encoding = ENCODING_UTF16_BIG;
    } else {
        TextInput_SkipMark(input, "\xEF\xBB\xBF");
        input->encoding = ENCODING_UTF8;
    }
    return true;
}

static uint32_t TextInput_Unit(const TextInput *input, size_t at) {
    const size_t high = input->encoding == ENCODING_UTF16_LITTLE;
    return (uint32_t)input->raw[at + high] << 8 | input->raw[at + 1 - high];
}

// Keeps back an unfinished character for the next read to complete.
static void TextInput_DecodeUtf16(TextInput *input) {
    size_t at = 0;
    for (; at + 2 <= input->raw_size; at += 2) {
        uint32_t code_point = TextInput_Unit(input, at);
        const bool has_next = at + 4 <= input->raw_size;
        if (Utf16_IsHigh(code_point) && !has_next && !input->ended) {
            break;
        }
        if (Utf16_IsHigh(code_point) && has_next && Utf16_IsLow(TextInput_Unit(input, at + 2))) {
            at += 2;
            code_point = Utf16_Join(code_point, TextInput_Unit(input, at));
        }
        input->text_size += Utf8_Encode(code_point, input->text + input->text_size);
    }
    if (input->ended && at < input->raw_size) {
        input->text_size += Utf8_Encode(UNICODE_REPLACEMENT, input->text + input->text_size);
        at = input->raw_size;
    }
    TextInput_DropRaw(input, at);
}

static void TextInput_UnifyLineEnds(TextInput *input) {
    if (!input->after_return && !memchr(input->text, '\r', input->text_size)) {
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < input->text_size; i++) {
        const uint8_t byte = input->text[i];
        if (byte != '\n' || !input->after_return) {
            input->text[kept++] = byte == '\r' ? '\n' : byte;
        }
        input->after_return = byte == '\r';
    }
    input->text_size = kept;
}

// Leaves some text to hand out, unless the input has ended.
static bool TextInput_Fill(TextInput *input, RpError *error) {
    while (input->text_next == input->text_size && !input->ended) {
        input->text_next = input->text_size = 0;
        const ssize_t count =
            read(input->descriptor, input->raw + input->raw_size, RAW_BYTES - input->raw_size);
        if (count < 0 && errno != EINTR) {
            return Error_System(error, "read", input->name);
        }
        input->ended = count == 0;
        input->position += (size_t)MAX(count, 0);
        input->raw_size += (size_t)MAX(count, 0);
        if (input->encoding == ENCODING_UNKNOWN && !TextInput_Detect(input, error)) {
            return false;
        }
        if (input->encoding == ENCODING_UTF8) {
            memcpy(input->text, input->raw, input->raw_size);
            input->text_size = input->raw_size;
            input->raw_size = 0;
        } else if (input->encoding != ENCODING_UNKNOWN) {
            TextInput_DecodeUtf16(input);
        }
        TextInput_UnifyLineEnds(input);
    }
    return true;
}

bool TextInput_Read(TextInput *input, RpBytes *text, RpError *error) {
    if (!TextInput_Fill(input, error)) {
        return false;
    }
    *text = (RpBytes){input->text + input->text_next, input->text_size - input->text_next};
    input->text_next = input->text_size;
    return true;
}

bool TextInput_ReadLine(TextInput *input, TextLine *line, RpError *error) {
    *line = (TextLine){.number = input->line_count + 1};
    for (const uint8_t *end = NULL; !end;) {
        if (!TextInput_Fill(input, error)) {
            return false;
        }
        const uint8_t *start = input->text + input->text_next;
        const size_t available = input->text_size - input->text_next;
        if (available == 0) {
            break;
        }
        end = memchr(start, '\n', available);
        const size_t size = end ? (size_t)(end - start) : available;
        const size_t kept = MIN(size, TEXT_LINE_LONGEST - line->size);
        memcpy(input->line + line->size, start, kept);
        line->text = input->line;
        line->size += kept;
        line->too_long |= kept < size;
        input->text_next += size + (end != NULL);
    }
    input->line[line->size] = '\0';
    input->line_count += line->text != NULL;
    return true;
}
