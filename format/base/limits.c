#include "format/base/limits.h"

#include <inttypes.h>

static const struct {
    const char *word;
    uint64_t fallback;
    const char *description;
} limit_table[] = {
#define LIMIT_ROW(name, word, value, what) {word, value, what},
    EACH_LIMIT(LIMIT_ROW)
#undef LIMIT_ROW
};

uint64_t Limits_Get(const Limits *limits, Limit limit) {
    return limits && limits->values[limit] ? limits->values[limit] : limit_table[limit].fallback;
}

const char *Limit_Word(Limit limit) {
    return limit_table[limit].word;
}

const char *Limit_Description(Limit limit) {
    return limit_table[limit].description;
}

bool Limits_Check(const Limits *limits, Limit limit, uint64_t value, const char *what,
                  RpError *error) {
    const uint64_t most = Limits_Get(limits, limit);
    if (LIKELY(value <= most)) {
        return true;
    }
    Error_Write(error, RP_ERROR_LIMIT, "%s is %" PRIu64 ", past the limit %s of %" PRIu64, what,
                value, Limit_Word(limit), most);
    Error_AddLine(error, "fix: if you trust the capture, raise it with --limit %s=N",
                  Limit_Word(limit));
    return false;
}
