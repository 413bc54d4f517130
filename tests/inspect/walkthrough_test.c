// Runs the commands of docs/walkthrough.md, and checks that they print what it shows.
#include "tests/support/paths.h"
#include "tests/support/shell.h"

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

Test(walkthrough, its_commands_print_what_it_shows) {
    char *page = (char *)Test_ReadFile(Path_InSource("docs/walkthrough.md")).data;
    const char *command = NULL;
    const char *output = NULL;
    size_t commands = 0;
    for (const char *line; (line = strsep(&page, "\n"));) {
        if (strncmp(line, "$ ", 2) == 0) {
            command = line + 2;
            output = Shell_Expect(0, "%s", command).out;
            commands++;
        } else if (strncmp(line, "```", 3) == 0) {
            command = NULL;
        } else if (command) {
            output = Output_Find(output, line, command);
        }
    }
    cr_assert_geq(commands, 10);
}
