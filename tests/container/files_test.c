// Outputs appear whole or not at all, and people's text is decoded.
#include "format/files/draft.h"
#include "format/files/files.h"
#include "format/files/output.h"
#include "format/files/text_input.h"
#include "tests/support/command_log.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

#include <fcntl.h>
#include <unistd.h>

#define LISTING "ls -A | grep -v '^[.]\\(out\\|err\\)$'"

Test(files, an_output_has_no_name_until_it_is_committed) {
    Shell_Expect(0, "printf old > 'é b'; chmod 640 'é b'; ln -s 'é b' link");
    Output *output = Output_Open(Path_InScratch("link"), NULL);
    fputs("new", Output_Stream(output));
    fflush(Output_Stream(output));
    cr_assert_str_eq(Shell_Expect(0, LISTING "| sort; cat link").out, "link\né b\nold");
    cr_assert(Output_Commit(output, NULL));
    cr_assert_str_eq(Shell_Expect(0, LISTING "| sort; stat -c %%a 'é b'; cat 'é b'").out,
                     "link\né b\n640\nnew");
}

// As on a file system without O_TMPFILE.
Test(files, a_draft_that_cannot_be_linked_is_copied) {
    const char *path = Path_InScratch("a");
    const int draft = open(path, O_RDWR | O_CREAT, 0666);
    unlink(path);
    cr_assert_eq(pwrite(draft, "one ", 4, 0), 4);
    cr_assert(Draft_Publish(draft, path, NULL));
    cr_assert_eq(pwrite(draft, "two", 3, 4), 3);
    cr_assert_str_eq(Shell_Expect(0, LISTING "; cat a").out, "a\none two");
    cr_assert(Draft_IsInUse(open(path, O_RDONLY)));
}

Test(files, an_output_never_replaces_an_input) {
    CommandLog_Save(&(CommandLog){0}, "a", NULL);
    Shell_Expect(0, "cp a copy; ln a hard; ln -s a soft");
    static const char *const outputs[] = {"a", "./a", "hard", "soft", "- >> a"};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        ASSERT_CONTAINS(Shell_Expect(2, "reprise recover a -o %s", outputs[i]).err,
                        "it is also an input");
    }
    Shell_Expect(0, "cmp a copy");
}

Test(files, a_full_disk_or_a_closed_pipe_is_a_failure) {
    CommandLog log = {0};
    CommandLog_Add(&log, RP_CMD(WriteBuffer, .data = CommandLog_Noise(&log, 1, 2000)));
    CommandLog_Add(&log, RP_CMD(WriteBuffer, .data = CommandLog_Noise(&log, 2, 500000)));
    CommandLog_Save(&log, "a", NULL);
    static const char *const tools[] = {"recover", "export"};
    for (size_t i = 0; i < COUNT_OF(tools); i++) {
        ASSERT_CONTAINS(Shell_Expect(2, "reprise %s a -o /dev/full", tools[i]).err,
                        "cannot write /dev/full: No space left on device");
        ASSERT_CONTAINS(
            Shell_Expect(0, "trap '' PIPE; { reprise %s a -o -; echo $? >&2; } | true", tools[i])
                .err,
            "Broken pipe\n2\n");
        cr_assert_neq(Shell_Run("ulimit -f 100; reprise %s a -o b.json", tools[i]).status, 0);
        ASSERT_CONTAINS(Shell_Expect(2, "reprise %s a -o absent/b", tools[i]).err, "No such file");
        ASSERT_CONTAINS(Shell_Expect(2, "reprise %s a -o .", tools[i]).err, "Is a directory");
        cr_assert_str_eq(Shell_Expect(0, LISTING).out, "a\n");
    }
    Shell_Expect(0, "mkfifo pipe; reprise recover a -o pipe & cmp pipe a && test -p pipe");
    CommandLog_Free(&log);
}

Test(files, folders_are_made_with_those_above) {
    RpError error;
    cr_assert(Folder_Make(Path_InScratch("a//b/c/"), &error));
    cr_assert(Folder_Make(Path_InScratch("a/b"), &error));
    Shell_Expect(0, "test -d a/b/c && : > a/file");
    cr_assert_not(Folder_Make(Path_InScratch("a/file/d"), &error));
    ASSERT_CONTAINS(error.message, "a file has that name");
}

static const char *Text_ReadLines(const char *name) {
    TextInput *input = TextInput_Open(Path_InScratch(name), NULL);
    Bytes all = {0};
    for (TextLine line; TextInput_ReadLine(input, &line, NULL) && line.text;) {
        Bytes_Format(&all, "%u%s:%.20s|", (unsigned)line.number, line.too_long ? "+" : "",
                     line.text);
    }
    TextInput_Close(input);
    const char *result = Test_Format("%s", Bytes_String(&all));
    Bytes_Free(&all);
    return result;
}

Test(files, text_is_the_same_in_every_encoding) {
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    for (size_t i = 0; i < 18; i++) {
        const char *end = ends[i / 3 % 3];
        const char *text = Test_Format("%saé%s%s😀 b", i < 9 ? "" : "\xEF\xBB\xBF", end, end);
        Test_WriteFile(Path_InScratch("in"), text, strlen(text));
        Shell_Expect(0, "iconv -f UTF-8 -t %s in > text", encodings[i % 3]);
        cr_assert_str_eq(Text_ReadLines("text"), "1:aé|2:|3:😀 b|", "variant %zu", i);
    }
}

// Lines of an odd number of units put surrogate pairs and CRLFs across the reads.
Test(files, text_survives_the_seams_between_reads) {
    Shell_Expect(0, "yes 'a😀\r' | head -n 50000 | iconv -f UTF-8 -t UTF-16LE > text");
    TextInput *input = TextInput_Open(Path_InScratch("text"), NULL);
    uint32_t right = 0;
    TextLine line;
    while (TextInput_ReadLine(input, &line, NULL) && line.text) {
        right += strcmp(line.text, "a😀") == 0;
    }
    cr_assert_eq(right, 50000);
    cr_assert_eq(line.number, 50001);
    TextInput_Close(input);

    Shell_Expect(0, "{ yes x | head -n 70000 | tr -d '\\n'; printf '\\nend\\n'; } > long");
    cr_assert_str_eq(Text_ReadLines("long"), "1+:xxxxxxxxxxxxxxxxxxxx|2:end|");
}
