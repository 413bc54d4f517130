#include "tests/check/verdicts.h"

#include "format/files/output.h"
#include "tests/support/command_log.h"
#include "tests/support/paths.h"

Check Verdict_Of(const char *name) {
    Check check = {Reader_OpenScratch(name), {.threads = 1}, true};
    RpError error;
    cr_assert(Check_Run(&check, &error), "%s: %s", name, error.message);
    return check;
}

void Verdict_Free(Check *check) {
    Check_Free(check);
    Reader_Close(check->reader);
}

const char *Findings_Kinds(const Findings *findings) {
    const char *kinds = "";
    for (size_t i = 0; i < findings->list.count; i++) {
        kinds = Test_Format("%s%s%s", kinds, i > 0 ? " " : "",
                            FindingKind_Name(findings->list.items[i].kind));
    }
    return kinds;
}

const char *Findings_Text(const Findings *findings) {
    Bytes text = {0};
    for (size_t i = 0; i < findings->list.count; i++) {
        Finding_AppendReport(&findings->list.items[i], &text);
    }
    const char *kept = Test_Format("%s", Bytes_String(&text));
    Bytes_Free(&text);
    return kept;
}

const char *Verdict_Expect(const char *name, const char *kinds, const char *unfixed) {
    Check check = Verdict_Of(name);
    const char *text = Findings_Text(&check.findings);
    cr_assert(!kinds || strcmp(Findings_Kinds(&check.findings), kinds) == 0, "%s: not \"%s\":\n%s",
              name, kinds, text);
    RpError error;
    cr_assert(Check_WriteFixed(&check, Path_InScratch("fixed.reprise"), &error), "%s",
              error.message);
    Check fixed = Verdict_Of("fixed.reprise");
    cr_assert_str_eq(Findings_Kinds(&fixed.findings), unfixed, "%s: after the fix:\n%s", name,
                     Findings_Text(&fixed.findings));
    cr_assert_eq(fixed.digest, check.digest, "%s", name);
    Verdict_Free(&fixed);
    Verdict_Free(&check);
    Output_AllowReplacing(Path_InScratch("fixed.reprise"));
    Output_AllowReplacing(Path_InScratch(name));
    return text;
}
