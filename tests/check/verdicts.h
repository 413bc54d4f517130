// Checks and fixes captures in the scratch folder, within the test's process.
#ifndef TESTS_CHECK_VERDICTS_H
#define TESTS_CHECK_VERDICTS_H

#include "inspect/barriers/check.h"
#include "tests/support/shell.h"

// The caller frees it with Verdict_Free.
Check Verdict_Of(const char *name);
void Verdict_Free(Check *check);

// The kinds of the findings, such as "read_after_write wrong_state", and their full text.
const char *Findings_Kinds(const Findings *findings);
const char *Findings_Text(const Findings *findings);

// Asserts the kinds that a capture has, and those that are left in fixed.reprise, which must have
// the same digest. `kinds` may be NULL for any. Returns the text of the first findings.
const char *Verdict_Expect(const char *name, const char *kinds, const char *unfixed);

#endif
