// Runs the commands that the manual shows after a "$ ", and checks that they print what it shows.
#include "tests/support/paths.h"
#include "tests/support/shell.h"

#include <glob.h>

// Finds the pieces between each "..." in order from `output` on, and returns what follows them.
static const char *Output_Find(const char *output, const char *shown, const char *command) {
    while (*shown != '\0') {
        const char *gap = strstr(shown, "...");
        const int length = (int)(gap ? (size_t)(gap - shown) : strlen(shown));
        const char *piece = Test_Format("%.*s%s", length, shown, gap ? "" : "\n");
        const char *found = strstr(output, piece);
        cr_assert_not_null(found, "`%s` does not print \"%s\" in:\n%s", command, piece, output);
        output = found + strlen(piece);
        shown += length + (gap ? 3 : 0);
    }
    return output;
}

// A difference or a finding exits 1, and the page then has to show it.
static const char *Command_Run(const char *command, bool shows_output) {
    Test_WriteFile(Path_InScratch(".command"), command, strlen(command));
    const ShellResult result =
        strstr(command, "vkcube")
            ? Shell_Run("DISPLAY= bash -ec 'source \"$0\"; workload_prepare; sh .command' '%s'",
                        Path_InSource("tests/workloads/workloads.sh"))
            : Shell_Run("sh .command");
    cr_assert(result.status == 0 || (result.status == 1 && shows_output), "`%s` exits %d:\n%s%s",
              command, result.status, result.out, result.err);
    return result.out;
}

// Returns how many commands the page has.
static size_t Page_Run(const char *path) {
    char *page = (char *)Test_ReadFile(path).data;
    const char *command = NULL;
    const char *output = NULL;
    size_t commands = 0;
    for (const char *line; (line = strsep(&page, "\n"));) {
        if (strncmp(line, "$ ", 2) == 0) {
            command = line + 2;
            output = Command_Run(command, page[0] != '$' && page[0] != '`');
            commands++;
        } else if (strncmp(line, "```", 3) == 0) {
            command = NULL;
        } else if (command) {
            output = Output_Find(output, line, command);
        }
    }
    return commands;
}

Test(transcripts, the_readme) {
    cr_assert_geq(Page_Run(Path_InSource("README.md")), 10);
}

Test(transcripts, every_page) {
    glob_t pages;
    cr_assert_eq(glob(Path_InSource("docs/*.md"), 0, NULL, &pages), 0);
    size_t commands = 0;
    for (size_t i = 0; i < pages.gl_pathc; i++) {
        commands += Page_Run(pages.gl_pathv[i]);
    }
    globfree(&pages);
    cr_assert_geq(commands, 25);
}

Test(links, lead_to_files) {
    const ShellResult broken = Shell_Run(
        "cd '%s' && for page in README.md docs/*.md; do grep -o ']([^):#]\\+' $page | cut -c 3- |"
        " while read -r link; do test -e $(dirname $page)/$link || echo $page $link; done; done",
        Path_InSource(""));
    cr_assert_str_empty(broken.out, "%s", broken.out);
}
