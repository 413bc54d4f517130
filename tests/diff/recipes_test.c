// Runs the recipes of docs/ci.md as they stand there, in a repository whose program is the toy.
#include "tests/diff/toy.h"

// The first block of code under a heading.
static const char *Recipe(const char *heading) {
    const char *section =
        strstr(Test_ReadFile(Path_InSource("docs/ci.md")).data, Test_Format("\n## %s", heading));
    cr_assert_not_null(section, "%s", heading);
    const char *code = strchr(strstr(section, "```"), '\n') + 1;
    return Test_Format("%.*s", (int)(strstr(code, "```") - code), code);
}

// Of four commits, the third drops a draw and the last accepts that into the goldens.
static void Repository_Make(void) {
    Toy_Save("good.reprise", (Toy){0});
    Toy_Save("bad.reprise", (Toy){.dropped = QUAD_LEFT});
    Shell_Expect(0, "mkdir project && cd project && git init -q && git config user.name Test && "
                    "git config user.email test@example.com && git config commit.gpgsign false && "
                    "printf '#!/bin/sh\\nmkdir -p $1 && cp $(dirname $0)/program "
                    "$1/toy.reprise\\n' >capture.sh && "
                    "chmod +x capture.sh && echo 'all:' >Makefile && cp ../good.reprise program && "
                    "./capture.sh goldens && git add . && git commit -qm first && git tag good && "
                    "git commit -q --allow-empty -m second && cp ../bad.reprise program && "
                    "git commit -qam culprit && ./capture.sh goldens && git commit -qam accept");
}

#define CAUSE "(Draw in \"main pass\"): removed in B"
#define WITH_OLD_GOLDENS "cd project && git checkout -q good -- goldens && "

Test(recipes, git) {
    Repository_Make();
    ASSERT_CONTAINS(
        Shell_Expect(0, "cd project && export TMPDIR=$PWD/.. && %s", Recipe("git bisect run")).out,
        "\n    culprit\n");
    ASSERT_CONTAINS(Shell_Expect(0, "cd project && %s", Recipe("git difftool")).out, CAUSE);
    ASSERT_CONTAINS(
        Shell_Run("cd project && git difftool --tool reprise --dir-diff HEAD~ -- '*.reprise'").out,
        CAUSE);
}

Test(recipes, ctest) {
    Repository_Make();
    const char *lists =
        Test_Format("cmake_minimum_required(VERSION 3.20)\nproject(toy NONE)\n%s", Recipe("CTest"));
    Test_WriteFile(Path_InScratch("project/CMakeLists.txt"), lists, strlen(lists));
    Shell_Expect(0, "cmake -S project -B out && cd out && ctest -R pictures");
    const ShellResult failed =
        Shell_Run(WITH_OLD_GOLDENS "cd ../out && ctest -R pictures --output-on-failure");
    cr_assert_neq(failed.status, 0);
    ASSERT_CONTAINS(failed.out, CAUSE);
}

Test(recipes, shell_steps_of_the_hosted_services) {
    Repository_Make();
    const char *step = strstr(Recipe("GitHub Actions"), "status=0");
    Shell_Expect(1,
                 WITH_OLD_GOLDENS "./capture.sh captures && GITHUB_STEP_SUMMARY=summary && (%.*s)",
                 (int)(strstr(step, "- uses") - step), step);
    ASSERT_CONTAINS(Shell_Expect(0, "test -s project/report.html && cat project/summary").out,
                    CAUSE);

    step = strstr(Recipe("GitLab"), "reprise diff");
    Shell_Expect(1, "cd project && CI_NODE_INDEX=1 CI_NODE_TOTAL=3 && %.*s",
                 (int)strcspn(step, "\n"), step);
    ASSERT_CONTAINS(Shell_Expect(0, "cat project/report.xml").out,
                    "<failure type=\"different\" message=\"frame 1, command ");
    ASSERT_CONTAINS(Shell_Expect(123, "cd project && %s", Recipe("Shards")).out, CAUSE);
}
