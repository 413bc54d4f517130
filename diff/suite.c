// Finds the pairs of captures, and runs them on all cores.
#include "diff/suite.h"

#include "format/base/text.h"
#include "format/files/files.h"
#include "replay/runtime/pool.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#define CAPTURE_SUFFIX ".reprise"

typedef ARRAY(const char *) Names;

// Reads a number with blanks around it.
static bool Text_ParsePart(const char *text, size_t length, uint64_t *value) {
    char digits[24] = "";
    const size_t start = strspn(text, " \t");
    while (length > start && strchr(" \t\r\n", text[length - 1])) {
        length--;
    }
    if (length <= start || length - start >= sizeof digits) {
        return false;
    }
    memcpy(digits, text + start, length - start);
    return Text_ParseUnsigned(digits, value);
}

bool Shard_Parse(const char *text, Shard *shard, RpError *error) {
    const char *slash = strchr(text, '/');
    if (!slash || !Text_ParsePart(text, (size_t)(slash - text), &shard->index) ||
        !Text_ParsePart(slash + 1, strlen(slash + 1), &shard->count) || shard->index < 1 ||
        shard->index > shard->count) {
        return Error_Set(error, RP_ERROR_INVALID, "%s is not I/N, where I runs from 1 to N",
                         Text_Quoted(text).text);
    }
    return true;
}

static bool Name_IsCapture(const char *name) {
    const size_t length = strlen(name);
    return length > strlen(CAPTURE_SUFFIX) &&
           strcasecmp(name + length - strlen(CAPTURE_SUFFIX), CAPTURE_SUFFIX) == 0;
}

// `within` is "" or ends in a slash. A link to a folder is not followed, so no search goes round.
static bool Folder_ListCaptures(const char *root, const char *within, Names *names,
                                Strings *strings, RpError *error) {
    const char *path = Strings_Format(strings, "%s/%s", root, within);
    DIR *folder = opendir(path);
    if (!folder) {
        return Error_System(error, "read", path);
    }
    bool ok = true;
    for (const struct dirent *entry; ok && (errno = 0, entry = readdir(folder));) {
        struct stat status;
        if (entry->d_name[0] == '.') {
            continue;
        }
        if (fstatat(dirfd(folder), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISDIR(status.st_mode)) {
            const char *below = Strings_Format(strings, "%s%s/", within, entry->d_name);
            ok = strings->failed ? Error_OutOfMemory(error)
                                 : Folder_ListCaptures(root, below, names, strings, error);
        } else if (Name_IsCapture(entry->d_name)) {
            ok = ARRAY_PUSH(names, Strings_Format(strings, "%s%s", within, entry->d_name)) ||
                 Error_OutOfMemory(error);
        }
    }
    ok = ok && (errno == 0 || Error_System(error, "read", path));
    closedir(folder);
    return ok;
}

static int Name_Compare(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

// Deals the names of both folders, in order, out to the shards.
static bool Suite_MergeNames(Suite *suite, const Names names[], Shard shard) {
    size_t next[SIDE_COUNT] = {0};
    for (uint64_t number = 0;
         next[SIDE_A] < names[SIDE_A].count || next[SIDE_B] < names[SIDE_B].count; number++) {
        const int order =
            next[SIDE_A] == names[SIDE_A].count ? 1
            : next[SIDE_B] == names[SIDE_B].count
                ? -1
                : strcmp(names[SIDE_A].items[next[SIDE_A]], names[SIDE_B].items[next[SIDE_B]]);
        Case each = {0};
        for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
            if (side == SIDE_A ? order <= 0 : order >= 0) {
                const char *root = suite->roots[side];
                each.name = names[side].items[next[side]++];
                each.paths[side] =
                    Strings_Format(&suite->strings, "%s%s%s", root,
                                   root[strlen(root) - 1] == '/' ? "" : "/", each.name);
            }
        }
        if ((shard.count == 0 || number % shard.count == shard.index - 1) &&
            !ARRAY_PUSH(&suite->cases, each)) {
            return false;
        }
    }
    return !suite->strings.failed;
}

static bool Suite_PlanFolders(Suite *suite, Shard shard, RpError *error) {
    Names names[SIDE_COUNT] = {0};
    bool ok = true;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        ok =
            ok && Folder_ListCaptures(suite->roots[side], "", &names[side], &suite->strings, error);
        if (names[side].count > 0) {
            qsort(names[side].items, names[side].count, sizeof *names->items, Name_Compare);
        }
    }
    if (ok && names[SIDE_A].count + names[SIDE_B].count == 0) {
        ok = Error_Set(
            error, RP_ERROR_INVALID, "neither %s nor %s holds a file named *" CAPTURE_SUFFIX,
            Text_Quoted(suite->roots[SIDE_A]).text, Text_Quoted(suite->roots[SIDE_B]).text);
    }
    ok = ok && (Suite_MergeNames(suite, names, shard) || Error_OutOfMemory(error));
    ARRAY_FREE(&names[SIDE_A]);
    ARRAY_FREE(&names[SIDE_B]);
    return ok;
}

bool Suite_Plan(Suite *suite, const char *a, const char *b, Shard shard, RpError *error) {
    *suite = (Suite){.roots = {a, b}};
    bool is_folder[SIDE_COUNT];
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        struct stat status;
        if (stat(suite->roots[side], &status) != 0) {
            return Error_System(error, "open", suite->roots[side]);
        }
        is_folder[side] = S_ISDIR(status.st_mode);
    }
    if (is_folder[SIDE_A] != is_folder[SIDE_B]) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "%s is a folder and %s is not: give two captures or two folders",
                         Text_Quoted(is_folder[SIDE_A] ? a : b).text,
                         Text_Quoted(is_folder[SIDE_A] ? b : a).text);
    }
    suite->folders = is_folder[SIDE_A];
    if (suite->folders) {
        return Suite_PlanFolders(suite, shard, error);
    }
    if (shard.count > 1) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "a shard is a share of the files of two folders, and these are files");
    }
    return ARRAY_PUSH(&suite->cases, (Case){Path_Name(b), {a, b}}) || Error_OutOfMemory(error);
}

typedef struct SuiteRun {
    Suite *suite;
    DiffOptions options;
} SuiteRun;

static void SuiteRun_RunCase(void *context, uint32_t index, uint32_t thread) {
    const SuiteRun *run = context;
    Case *each = &run->suite->cases.items[index];
    (void)thread;
    if (!each->paths[SIDE_A] || !each->paths[SIDE_B]) {
        each->verdict = VERDICT_MISSING;
        Error_Write(&each->error, RP_ERROR_DIFFERENT, "it is missing from %s",
                    Text_Quoted(run->suite->roots[each->paths[SIDE_A] ? SIDE_B : SIDE_A]).text);
    } else if (!Diff_Run(each->paths[SIDE_A], each->paths[SIDE_B], &run->options, &each->report,
                         &each->error)) {
        each->verdict = VERDICT_FAILED;
        DiffReport_Free(&each->report);
    } else {
        each->verdict = each->report.different                 ? VERDICT_DIFFERENT
                        : DiffReport_IsComplete(&each->report) ? VERDICT_SAME
                                                               : VERDICT_INCOMPLETE;
    }
}

bool Suite_Run(Suite *suite, const DiffOptions *options, RpError *error) {
    SuiteRun run = {suite, *options};
    if (suite->cases.count == 1) {
        SuiteRun_RunCase(&run, 0, 0);
        return true;
    }
    Pool *pool = Pool_Create(options->threads, error);
    if (!pool) {
        return false;
    }
    run.options.threads =
        (uint32_t)Size_DivideUp(Pool_ThreadCount(pool), MAX(suite->cases.count, 1U));
    run.options.progress = NULL;
    Pool_Run(pool, (uint32_t)suite->cases.count, SuiteRun_RunCase, &run);
    Pool_Destroy(pool);
    return true;
}

void Suite_Free(Suite *suite) {
    for (size_t i = 0; i < suite->cases.count; i++) {
        DiffReport_Free(&suite->cases.items[i].report);
    }
    ARRAY_FREE(&suite->cases);
    Arena_Free(&suite->strings.arena);
}

Verdict Suite_Verdict(const Suite *suite) {
    Verdict worst = VERDICT_SAME;
    for (size_t i = 0; i < suite->cases.count; i++) {
        worst = MAX(worst, suite->cases.items[i].verdict);
    }
    return worst;
}

const char *Verdict_Name(Verdict verdict) {
    static const char *const names[] = {"same", "incomplete", "missing", "different", "failed"};
    return names[verdict];
}
