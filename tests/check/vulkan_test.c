// The programs of cases/, under `reprise check` and under Khronos synchronization validation.
#include "tests/check/verdicts.h"
#include "tests/vulkan/captured.h"

TestSuite(vulkan, .init = Vulkan_Prepare, .timeout = 300);

// Returns the program's lines, with those of validation below the case that they belong to.
static const char *Cases_Capture(const char *mode) {
    return Shell_Expect(0,
                        "VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation VK_LAYER_ENABLES="
                        "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT:"
                        "VALIDATION_CHECK_ENABLE_SYNCHRONIZATION_VALIDATION_QUEUE_SUBMIT "
                        "reprise capture --observe none -o %s.reprise -- barrier_cases %s",
                        mode, mode)
        .out;
}

static bool Validation_Objects(const char *output, const char *name) {
    const char *line = strstr(output, Test_Format("case %s: ", name));
    cr_assert_not_null(line);
    const char *next = strchr(line, '\n') + 1;
    return *next != '\0' && strncmp(next, "case ", strlen("case ")) != 0;
}

static const char *Case_Kind(const Findings *findings, const char *name) {
    const char *kind = NULL;
    for (size_t i = 0; i < findings->list.count; i++) {
        const Finding *finding = &findings->list.items[i];
        if (finding->name && strcmp(finding->name, name) == 0) {
            cr_assert_null(kind, "%s has two findings", name);
            kind = FindingKind_Name(finding->kind);
        }
    }
    cr_assert_not_null(kind, "the fault in %s is missed", name);
    return kind;
}

Test(vulkan, each_fault_is_one_finding_and_the_table_says_so) {
    const char *correct = Cases_Capture("correct");
    const char *faulty = Cases_Capture("faulty");
    Verdict_Expect("correct.reprise", "", "");
    Verdict_Expect("faulty.reprise", NULL, "never_written never_written");

    Check check = Verdict_Of("faulty.reprise");
    const char *table = "";
    size_t count = 0;
    for (const char *line = faulty; line; line = strstr(line + 1, "\ncase "), count++) {
        char name[64];
        char fault[128];
        cr_assert_eq(sscanf(line, " case %63[^:]: %127[^\n]", name, fault), 2, "%s", line);
        table = Test_Format("%s| %s | %s | `%s` | %s%s |\n", table, name, fault,
                            Case_Kind(&check.findings, name),
                            Validation_Objects(faulty, name) ? "found" : "missed",
                            Validation_Objects(correct, name) ? "; false alarm when correct" : "");
    }
    cr_assert_geq(count, 30);
    cr_assert_eq(check.findings.list.count, count);
    Verdict_Free(&check);
    if (!strstr(Test_ReadFile(Path_InSource("docs/barriers.md")).data, table)) {
        fputs(table, stderr);
        cr_assert_fail("docs/barriers.md lacks the table above");
    }
}
