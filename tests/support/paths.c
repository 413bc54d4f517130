#include "tests/support/paths.h"

#include "format/base/arena.h"

#include <criterion/criterion.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static Arena kept;
static char scratch[256];
static pid_t scratch_owner;

const char *Test_Format(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    cr_assert_geq(length, 0);
    const char *copy = Arena_CopyString(&kept, text);
    free(text);
    return copy;
}

const char *Path_InSource(const char *relative) {
    return Test_Format("%s/%s", SOURCE_FOLDER, relative);
}

const char *Path_InBuild(const char *relative) {
    return Test_Format("%s/%s", BUILD_FOLDER, relative);
}

static int Scratch_RemoveEntry(const char *path, const struct stat *status, int kind,
                               struct FTW *position) {
    (void)status, (void)kind, (void)position;
    return remove(path);
}

static void Scratch_Remove(void) {
    if (getpid() == scratch_owner && !getenv("REPRISE_KEEP_SCRATCH")) {
        nftw(scratch, Scratch_RemoveEntry, 16, FTW_DEPTH | FTW_PHYS);
    }
}

const char *Path_InScratch(const char *relative) {
    if (!scratch[0]) {
        const char *temporary = getenv("TMPDIR");
        snprintf(scratch, sizeof scratch, "%s/reprise-test-XXXXXX", temporary ? temporary : "/tmp");
        cr_assert_not_null(mkdtemp(scratch));
        scratch_owner = getpid();
        atexit(Scratch_Remove);
    }
    return Test_Format("%s/%s", scratch, relative);
}

RpBytes Test_ReadFile(const char *path) {
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "cannot open %s", path);
    fseek(file, 0, SEEK_END);
    const size_t size = (size_t)ftell(file);
    rewind(file);
    void *data = Arena_Alloc(&kept, size + 1);
    cr_assert_eq(fread(data, 1, size, file), size);
    fclose(file);
    return (RpBytes){data, size};
}

void Test_WriteFile(const char *path, const void *data, size_t size) {
    FILE *file = fopen(path, "wb");
    cr_assert_not_null(file, "cannot create %s", path);
    cr_assert(size == 0 || fwrite(data, 1, size, file) == size);
    cr_assert_eq(fclose(file), 0);
}
