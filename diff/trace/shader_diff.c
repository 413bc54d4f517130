// A unified diff of two shaders' text.
#include "diff/trace/shader_diff.h"

#include "format/base/hash.h"
#include "inspect/similarity/align.h"
#include "inspect/wording/shader_text.h"

#include <ctype.h>
#include <string.h>

enum { CONTEXT_LINES = 2, MOST_LINES = 400 };

typedef struct Listing {
    Bytes text;
    ARRAY(const char *) lines;
    ARRAY(Signature) signatures;
} Listing;

// Temporaries are named by their ids, as in `_137`, and one more instruction renumbers them all.
static uint64_t Line_Hash(const char *line, bool by_id) {
    uint64_t hash = 0;
    for (size_t i = 0; line[i]; i++) {
        hash = Hash_Combine(hash, (uint8_t)line[i]);
        if (!by_id && (line[i] == '_' || line[i] == '%') &&
            (i == 0 || !isalnum((uint8_t)line[i - 1]))) {
            i += strspn(line + i + 1, "0123456789");
        }
    }
    return hash;
}

static bool Listing_Split(Listing *listing) {
    for (char *line = (char *)Bytes_String(&listing->text); *line;) {
        const size_t length = strcspn(line, "\n");
        const bool last = line[length] == '\0';
        line[length] = '\0';
        if (!ARRAY_PUSH(&listing->lines, line)) {
            return false;
        }
        line += length + !last;
    }
    return ARRAY_RESERVE(&listing->signatures, listing->lines.count);
}

static Sequence Listing_Sign(Listing *listing, bool by_id) {
    for (size_t i = 0; i < listing->lines.count; i++) {
        listing->signatures.items[i] =
            (Signature){.exact = Line_Hash(listing->lines.items[i], by_id), .weight = 1};
    }
    return (Sequence){listing->signatures.items, (uint32_t)listing->lines.count};
}

typedef struct DiffLine {
    char sign;
    const char *text;
} DiffLine;

typedef ARRAY(DiffLine) DiffLines;

// False if no line differs, or memory runs out.
static bool Listings_Merge(Listing *a, Listing *b, bool by_id, DiffLines *merged) {
    uint32_t *partners = calloc(a->lines.count + 1, sizeof *partners);
    const bool ok =
        partners && ARRAY_RESERVE(merged, a->lines.count + b->lines.count) &&
        Sequence_Align(Listing_Sign(a, by_id), Listing_Sign(b, by_id), ALIGN_EXACT, partners, NULL);
    size_t equal = merged->count = 0;
    for (size_t i = 0, j = 0; ok && (i < a->lines.count || j < b->lines.count);) {
        if (i < a->lines.count && partners[i] == NO_PARTNER) {
            merged->items[merged->count++] = (DiffLine){'-', a->lines.items[i++]};
        } else if (i == a->lines.count || j < partners[i]) {
            merged->items[merged->count++] = (DiffLine){'+', b->lines.items[j++]};
        } else {
            merged->items[merged->count++] = (DiffLine){' ', b->lines.items[j++]};
            equal++;
            i++;
        }
    }
    free(partners);
    return merged->count > equal;
}

static void DiffLines_Print(const DiffLines *lines, Bytes *out) {
    size_t printed = 0;
    size_t number = 0; // in B
    bool skipping = true;
    for (size_t i = 0; i < lines->count && printed < MOST_LINES; i++) {
        bool shown = false;
        for (size_t k = i - MIN(i, (size_t)CONTEXT_LINES);
             k < MIN(i + CONTEXT_LINES + 1, lines->count); k++) {
            shown |= lines->items[k].sign != ' ';
        }
        if (shown && skipping) {
            Bytes_Format(out, "@@ line %zu\n", number + 1);
        }
        if (shown) {
            Bytes_Format(out, "%c%s\n", lines->items[i].sign, lines->items[i].text);
            Bytes_AppendString(out, ++printed == MOST_LINES ? "@@ the rest is left out\n" : "");
        }
        number += lines->items[i].sign != '-';
        skipping = !shown;
    }
}

typedef bool ShaderPrinter(const RpShaderDesc *shader, const Limits *limits, Bytes *out,
                           RpError *error);

// Appends nothing if a shader cannot be printed this way, or if the two read the same.
static void Shaders_Diff(const RpShaderDesc *const shaders[], ShaderPrinter *print,
                         const Limits *limits, Bytes *out) {
    Listing listings[SIDE_COUNT] = {0};
    DiffLines merged = {0};
    bool ok = true;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        RpError ignored;
        ok = ok &&
             (!shaders[side] || (print(shaders[side], limits, &listings[side].text, &ignored) &&
                                 Listing_Split(&listings[side])));
    }
    if (ok && (Listings_Merge(&listings[SIDE_A], &listings[SIDE_B], false, &merged) ||
               Listings_Merge(&listings[SIDE_A], &listings[SIDE_B], true, &merged))) {
        DiffLines_Print(&merged, out);
    }
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        Bytes_Free(&listings[side].text);
        ARRAY_FREE(&listings[side].lines);
        ARRAY_FREE(&listings[side].signatures);
    }
    ARRAY_FREE(&merged);
}

void Cause_ExplainShaders(Cause *cause, const Limits *limits) {
    for (size_t i = 0; i < cause->inputs.count; i++) {
        Input *input = &cause->inputs.items[i];
        if (!input->shader_diff && !input->harmless &&
            (input->shaders[SIDE_A] || input->shaders[SIDE_B])) {
            Bytes text = {0};
            Shaders_Diff(input->shaders, Shader_AppendGlsl, limits, &text);
            if (text.size == 0) {
                Shaders_Diff(input->shaders, Shader_AppendDisassembly, limits, &text);
            }
            input->shader_diff = Strings_Take(&cause->strings, &text);
        }
    }
}
