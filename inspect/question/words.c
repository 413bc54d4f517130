#include "inspect/question/words.h"

#include "format/base/text.h"

#include <stdio.h>
#include <string.h>

bool Word_Find(const char *word, const char *const *choices, size_t count, const char *what,
               uint32_t *place, RpError *error) {
    Nearest nearest = {.word = word};
    for (uint32_t i = 0; i < count; i++) {
        if (choices[i] && strcasecmp(word, choices[i]) == 0) {
            *place = i;
            return true;
        }
        if (choices[i]) {
            Nearest_Offer(&nearest, choices[i]);
        }
    }
    Error_Write(error, RP_ERROR_INVALID, "there is no %s %s", what, Text_Quoted(word).text);
    if (nearest.best) {
        Error_AddLine(error, "did you mean %s?", nearest.best);
    }
    return false;
}

bool Words_Choose(const char *list, const char *const *choices, size_t count, bool *chosen,
                  const char *what, RpError *error) {
    static const char separators[] = ", \t\r\n";
    for (const char *at = list + strspn(list, separators); *at; at += strspn(at, separators)) {
        char word[64];
        const size_t length = strcspn(at, separators);
        snprintf(word, sizeof word, "%.*s", (int)MIN(length, sizeof word - 1), at);
        uint32_t place;
        if (!Word_Find(word, choices, count, what, &place, error)) {
            return false;
        }
        chosen[place] = true;
        at += length;
    }
    return true;
}
