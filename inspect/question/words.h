// Words that a user chooses from a list, in any letter case. A NULL choice never matches. An error
// suggests the nearest, and calls one choice `what`.
#ifndef INSPECT_QUESTION_WORDS_H
#define INSPECT_QUESTION_WORDS_H

#include "format/base/error.h"

bool Word_Find(const char *word, const char *const *choices, size_t count, const char *what,
               uint32_t *place, RpError *error);

// Sets `chosen` for each word of a list with commas.
bool Words_Choose(const char *list, const char *const *choices, size_t count, bool *chosen,
                  const char *what, RpError *error);

#endif
