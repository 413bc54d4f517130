// Compares two files, or the captures of two folders by name, and tells the result in each form.
#ifndef DIFF_SUITE_H
#define DIFF_SUITE_H

#include "diff/diff.h"

// From the best to the worst, which is the suite's own.
typedef enum Verdict {
    VERDICT_SAME,
    VERDICT_INCOMPLETE, // the same as far as it goes
    VERDICT_MISSING,    // one folder lacks the file
    VERDICT_DIFFERENT,
    VERDICT_FAILED, // a capture cannot be read or replayed
    VERDICT_COUNT,
} Verdict;

typedef struct Case {
    const char *name;              // the path within the folders, or B's file name
    const char *paths[SIDE_COUNT]; // NULL where a folder lacks it
    Verdict verdict;
    DiffReport report; // of all but a missing or a failed case
    RpError error;     // of those
} Case;

// All zero is empty.
typedef struct Suite {
    const char *roots[SIDE_COUNT];
    bool folders;
    ARRAY(Case) cases; // by name
    Strings strings;
} Suite;

// Part `index`, from 1, of `count`. All zero is the whole.
typedef struct Shard {
    uint64_t index;
    uint64_t count;
} Shard;

// Reads "2/4".
bool Shard_Parse(const char *text, Shard *shard, RpError *error);

// Lists the cases. Folders are searched, with those below them, for files named *.reprise.
bool Suite_Plan(Suite *suite, const char *a, const char *b, Shard shard, RpError *error);

// Runs several cases at once where there are cores for it. A case that fails is no failure here.
bool Suite_Run(Suite *suite, const DiffOptions *options, RpError *error);
void Suite_Free(Suite *suite);

Verdict Suite_Verdict(const Suite *suite);

static inline bool Case_HasReport(const Case *each) {
    return each->verdict != VERDICT_MISSING && each->verdict != VERDICT_FAILED;
}

// "same", "incomplete", "missing", "different" or "failed".
const char *Verdict_Name(Verdict verdict);

// One line, without its end, that says why the case has its verdict. Safe for a terminal.
void Case_AppendReason(const Case *each, Bytes *out);

// Writes the members of an object that is open.
void Case_WriteJson(const Case *each, JsonWriter *json);

void Suite_AppendText(const Suite *suite, const Palette *palette, Bytes *out);
void Suite_WriteJson(const Suite *suite, JsonWriter *json);
bool Suite_AppendJunit(const Suite *suite, Bytes *out, RpError *error);

// Needs the cases to have run with `for_page`.
bool Suite_AppendHtml(const Suite *suite, Bytes *out, RpError *error);

#endif
