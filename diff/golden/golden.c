// Golden checks: a capture of a test, diffed against the one that is checked in.
#include "diff/diff.h"
#include "format/files/files.h"
#include "format/files/output.h"

#include <reprise/golden.h>
#include <reprise/queue.h>
#include <string.h>
#include <unistd.h>

typedef struct Check {
    const RpGoldenDesc *desc;
    char *folder; // temporary
    char *actual; // the test's capture, in that folder
    Bytes explanation;
    RpError error;
} Check;

static void Error_KeepQuiet(void *user, const RpError *error) {
    (void)user;
    (void)error;
}

static bool Check_MakeFolder(Check *check) {
    const char *temporary = getenv("TMPDIR");
    temporary = temporary && temporary[0] ? temporary : "/tmp";
    if (!(check->folder = Path_Format("%s/reprise-XXXXXX", temporary))) {
        return Error_OutOfMemory(&check->error);
    }
    if (!mkdtemp(check->folder)) {
        return Error_System(&check->error, "make a folder in", temporary);
    }
    check->actual = Path_Format("%s/%s", check->folder, Path_Name(check->desc->path));
    return check->actual || Error_OutOfMemory(&check->error);
}

static bool Check_Capture(Check *check) {
    const RpDeviceConfig config = {
        .capture = check->actual, .observe = RP_OBSERVE_NONE, .on_error = Error_KeepQuiet};
    RpDevice *device = RpDevice_Create(&config, &check->error);
    if (!device) {
        return false;
    }
    check->desc->run(device, check->desc->user);
    RpDevice_WaitIdle(device);
    RpDevice_StopCapture(device);
    const bool passed = RpDevice_TakeError(device, &check->error) == RP_OK;
    RpDevice_Destroy(device);
    return passed;
}

static bool Check_Compare(Check *check, const DiffOptions *options) {
    const char *golden = check->desc->path;
    if (access(golden, F_OK) != 0) {
        Error_System(&check->error, "find", "the golden capture");
        Error_AddLine(&check->error, "fix: run the test with REPRISE_UPDATE=1 to write it");
        return false;
    }
    DiffReport report;
    bool passed = Diff_Run(golden, check->actual, options, &report, &check->error);
    if (passed && !DiffReport_IsComplete(&report)) {
        passed = Error_Set(&check->error, RP_ERROR_DAMAGED, "the capture is cut short or damaged");
        DiffReport_AppendText(&report, NULL, &check->explanation);
    } else if (passed && report.different) {
        passed = Error_Set(&check->error, RP_ERROR_DIFFERENT, "the test differs from its golden");
        Error_AddLine(&check->error, "fix: if the change is meant, run it with REPRISE_UPDATE=1");
        DiffReport_AppendText(&report, NULL, &check->explanation);
    }
    DiffReport_Free(&report);
    return passed;
}

// A golden that holds the same commands stays as it is, so an update touches no file in vain.
static bool Check_Update(Check *check) {
    const char *golden = check->desc->path;
    if (Check_Compare(check, &(DiffOptions){.fail_on = FAIL_ON_COMMANDS})) {
        return true;
    }
    check->explanation.size = 0;
    Output_AllowReplacing(golden);
    char *folder = Path_Folder(golden);
    Bytes contents = {0};
    const bool passed = (folder || Error_OutOfMemory(&check->error)) &&
                        Folder_Make(folder, &check->error) &&
                        File_Read(check->actual, UINT64_MAX, &contents, &check->error) &&
                        Output_Save(golden, Bytes_View(&contents), &check->error);
    if (passed) {
        fprintf(stderr, "reprise: updated %s\n", golden);
    }
    Bytes_Free(&contents);
    free(folder);
    return passed;
}

static bool Check_Run(Check *check) {
    const RpGoldenDesc *desc = check->desc;
    if (!desc->path || !desc->run) {
        return Error_Set(&check->error, RP_ERROR_INVALID, "a golden check needs `path` and `run`");
    }
    const char *update = getenv("REPRISE_UPDATE");
    const DiffOptions options = {.fail_on = desc->commands ? FAIL_ON_COMMANDS : FAIL_ON_OUTPUTS,
                                 .tolerance = desc->tolerance,
                                 .max_pixels = desc->max_pixels};
    if (Check_MakeFolder(check) && Check_Capture(check) &&
        (update && strcmp(update, "1") == 0 ? Check_Update(check)
                                            : Check_Compare(check, &options))) {
        Output_AllowReplacing(check->actual);
        unlink(check->actual);
        rmdir(check->folder);
        return true;
    }
    if (check->actual) {
        Error_AddLine(&check->error, "the test's capture is %s", check->actual);
    }
    return Error_Prefix(&check->error, "%s", desc->path);
}

RpResult RpGolden_Check(const RpGoldenDesc *desc, RpError *error) {
    Check check = {desc};
    const RpResult result = Check_Run(&check) ? RP_OK : check.error.code;
    const char *explanation = Bytes_String(&check.explanation);
    if (result != RP_OK && error) {
        Error_Write(error, result, "%s%s%s", check.error.message, explanation[0] ? "\n" : "",
                    explanation);
    } else if (result != RP_OK) {
        fprintf(stderr, "reprise: error: %s\n%s", check.error.message, explanation);
    }
    Bytes_Free(&check.explanation);
    free(check.actual);
    free(check.folder);
    return result;
}
