#include "capture/launcher/launcher.h"

#include "capture/launcher/family.h"
#include "capture/writer/environment.h"
#include "capture/writer/naming.h"
#include "format/container/builder.h"
#include "format/files/draft.h"
#include "format/files/files.h"
#include "format/files/output.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    POLL_MILLISECONDS = 20,
    GRACE_MILLISECONDS = 3000, // from being asked to end, to being killed
    SIGNAL_STATUS = 128,
};

typedef struct Launcher {
    const LaunchOptions *options;
    const char *path; // from which the files are numbered
    uint64_t run;
    Family family;
    sigset_t watched;
    bool ignores_interrupt; // as a background job does, and so does its program
    Map examined;           // by name's hash: finished files that lack the last frame

    pid_t program; // 0 once it has ended
    int wait_status;
    bool interrupted;
    bool stopped; // no more frames are waited for
    bool has_last_frame;
    bool asked_to_end; // by a signal of ours
    uint64_t deadline; // in milliseconds; 0: none
} Launcher;

static uint64_t Clock_Milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

static void PathList_Free(PathList *paths) {
    for (size_t i = 0; i < paths->count; i++) {
        free(paths->items[i]);
    }
    ARRAY_FREE(paths);
}

// Writers take the numbered names in order, so the first that is missing ends the search.
static PathList Launcher_ListFiles(const Launcher *launcher) {
    PathList files = {0};
    for (uint32_t number = 1;; number++) {
        char *name = Naming_Numbered(launcher->path, number);
        const NamedFile file = name ? Naming_Examine(name) : (NamedFile){0};
        if (file.run != launcher->run || !ARRAY_PUSH(&files, name)) {
            free(name);
        }
        if (!file.exists) {
            return files;
        }
    }
}

// A capture that has failed will never have its last frame, so it too ends the wait.
static void Launcher_LookForLastFrame(Launcher *launcher) {
    PathList files = Launcher_ListFiles(launcher);
    for (size_t i = 0; i < files.count && !launcher->stopped; i++) {
        const uint64_t key = Hash_String(files.items[i], 0);
        const NamedFile file = Naming_Examine(files.items[i]);
        if (!file.in_use && !Map_Find(&launcher->examined, key)) {
            Reader *reader = Reader_Open(files.items[i], NULL, NULL);
            launcher->has_last_frame =
                reader && Reader_Status(reader)->state == CAPTURE_WHOLE &&
                Reader_Summary(reader)->frames >= launcher->options->stop_after;
            launcher->stopped = launcher->has_last_frame || file.abandoned;
            Reader_Close(reader);
            Map_Insert(&launcher->examined, key);
        }
    }
    PathList_Free(&files);
}

static bool Launcher_HasWriter(const Launcher *launcher) {
    PathList files = Launcher_ListFiles(launcher);
    bool found = false;
    for (size_t i = 0; i < files.count && !found; i++) {
        found = Naming_Examine(files.items[i]).in_use;
    }
    PathList_Free(&files);
    return found;
}

static void Launcher_Signal(const Launcher *launcher, int signal_number) {
    // Without /proc there is only the program itself to find.
    if (Family_Signal(&launcher->family, signal_number) == 0 && launcher->program != 0) {
        kill(launcher->program, signal_number);
    }
}

static void Launcher_AskToEnd(Launcher *launcher, int signal_number) {
    Launcher_Signal(launcher, signal_number);
    if (!launcher->asked_to_end) {
        launcher->asked_to_end = true;
        launcher->deadline = Clock_Milliseconds() + GRACE_MILLISECONDS;
    }
}

static void Launcher_Reap(Launcher *launcher) {
    int status;
    for (pid_t id; (id = waitpid(-1, &status, WNOHANG)) > 0;) {
        if (id == launcher->program) {
            launcher->program = 0;
            launcher->wait_status = status;
        }
    }
}

// The terminal sends Ctrl-C to the program too, which may mean to live on, as a debugger does.
static void Launcher_TakeSignal(Launcher *launcher, const siginfo_t *info) {
    const bool is_interrupt = info->si_signo == SIGINT;
    if (is_interrupt && info->si_code == SI_KERNEL) {
        launcher->interrupted |= !launcher->ignores_interrupt;
    } else if (info->si_signo != SIGCHLD) {
        launcher->interrupted = true;
        Launcher_AskToEnd(launcher,
                          is_interrupt && launcher->ignores_interrupt ? SIGTERM : info->si_signo);
    }
}

// A wrapper script can end before the process that it started has.
static bool Launcher_IsOver(Launcher *launcher) {
    if (launcher->program != 0) {
        return false;
    }
    if (launcher->deadline == 0) {
        launcher->deadline = Clock_Milliseconds() + GRACE_MILLISECONDS;
    }
    if (launcher->asked_to_end) {
        return Family_Signal(&launcher->family, 0) == 0 ||
               Clock_Milliseconds() > launcher->deadline + GRACE_MILLISECONDS;
    }
    return !launcher->interrupted || !Launcher_HasWriter(launcher) ||
           Clock_Milliseconds() > launcher->deadline;
}

static void Launcher_Supervise(Launcher *launcher) {
    while (!Launcher_IsOver(launcher)) {
        const bool polls = launcher->options->stop_after != 0 || launcher->deadline != 0;
        const struct timespec pause = {.tv_nsec = POLL_MILLISECONDS * 1000000L};
        siginfo_t info;
        if (sigtimedwait(&launcher->watched, &info, polls ? &pause : NULL) > 0) {
            Launcher_TakeSignal(launcher, &info);
        }
        Launcher_Reap(launcher);
        if (launcher->asked_to_end && Clock_Milliseconds() > launcher->deadline) {
            Launcher_Signal(launcher, SIGKILL);
        } else if (!launcher->asked_to_end && launcher->program != 0 &&
                   launcher->options->stop_after != 0) {
            Launcher_LookForLastFrame(launcher);
            if (launcher->stopped) {
                Launcher_AskToEnd(launcher, SIGTERM);
            }
        }
    }
}

static bool Signal_IsIgnored(int signal_number) {
    struct sigaction action;
    return sigaction(signal_number, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

// Returns the mask that the program should start with.
static sigset_t Launcher_WatchSignals(Launcher *launcher) {
    sigemptyset(&launcher->watched);
    sigaddset(&launcher->watched, SIGCHLD);
    sigaddset(&launcher->watched, SIGINT);
    sigaddset(&launcher->watched, SIGTERM);
    if (!Signal_IsIgnored(SIGHUP)) {
        sigaddset(&launcher->watched, SIGHUP);
    }
    launcher->ignores_interrupt = Signal_IsIgnored(SIGINT);
    signal(SIGCHLD, SIG_DFL); // ignoring it would discard the program's status
    sigset_t previous;
    sigprocmask(SIG_BLOCK, &launcher->watched, &previous);
    return previous;
}

// A signal that came while the files were being finished has had its effect.
static void Launcher_ReleaseSignals(const Launcher *launcher, const sigset_t *previous) {
    while (sigtimedwait(&launcher->watched, NULL, &(struct timespec){0}) > 0) {
    }
    sigprocmask(SIG_SETMASK, previous, NULL);
}

static bool Launcher_Spawn(Launcher *launcher, const sigset_t *mask, RpError *error) {
    char *const *command = launcher->options->command;
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, mask);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    const int failure =
        posix_spawnp(&launcher->program, command[0], NULL, &attributes, command, environ);
    posix_spawnattr_destroy(&attributes);
    if (failure == 0) {
        return true;
    }
    errno = failure;
    Error_System(error, "run", command[0]);
    if (strchr(command[0], '=')) {
        Error_AddLine(error, "fix: put `env` before the variables that the program should get");
    }
    return false;
}

// Says now what the program's writer would say only after the program has started.
static bool Launcher_CheckPath(const LaunchOptions *options, RpError *error) {
    const char *path = options->path;
    struct stat output;
    const bool exists = stat(path, &output) == 0;
    if (*Path_Name(path) == '\0' || strcmp(path, "-") == 0 ||
        (exists && !S_ISREG(output.st_mode) && !S_ISCHR(output.st_mode))) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "cannot capture to \"%s\": that takes a file, not a folder or a pipe",
                         path);
    }
    for (char *const *word = options->command; exists && *word; word++) {
        struct stat input;
        if (S_ISREG(output.st_mode) && stat(*word, &input) == 0 && input.st_dev == output.st_dev &&
            input.st_ino == output.st_ino) {
            return Error_Set(error, RP_ERROR_INVALID,
                             "cannot write %s: the program's command line names it too", path);
        }
    }
    if (exists && S_ISCHR(output.st_mode)) {
        return true;
    }
    const int draft = Draft_Open(path, error);
    return draft >= 0 && close(draft) == 0;
}

static bool Launcher_SetVariables(const Launcher *launcher, const char *path, RpError *error) {
    char run[24];
    char frames[24];
    snprintf(run, sizeof run, "%" PRIu64, launcher->run);
    snprintf(frames, sizeof frames, "%" PRIu64, launcher->options->stop_after);
    return (setenv(VARIABLE_CAPTURE, path, 1) == 0 && setenv(VARIABLE_RUN, run, 1) == 0 &&
            setenv(VARIABLE_OBSERVE, launcher->options->observe, 1) == 0 &&
            setenv(VARIABLE_STOP_AFTER, frames, 1) == 0) ||
           Error_OutOfMemory(error);
}

// The program was ended on purpose, so all that it submitted is the whole of its capture.
static void Launch_FinishFile(Launch *launch, const char *path) {
    Reader *reader = Naming_Examine(path).in_use ? NULL : Reader_Open(path, NULL, NULL);
    RpError error;
    if (reader && Reader_Status(reader)->writer_died) {
        Output_AllowReplacing(path);
        if (!Builder_Copy(reader, path, NULL, &error)) {
            launch->warning = error;
        }
    }
    Reader_Close(reader);
}

static void Launcher_Conclude(const Launcher *launcher, Launch *launch) {
    const int status = launcher->wait_status;
    const int signal_number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    const bool on_purpose = (launcher->interrupted || launcher->stopped) &&
                            (signal_number == 0 || signal_number == SIGKILL ||
                             sigismember(&launcher->watched, signal_number));
    launch->status = launcher->has_last_frame ? 0
                     : signal_number != 0     ? SIGNAL_STATUS + signal_number
                                              : WEXITSTATUS(status);
    launch->signal_number = on_purpose || launcher->stopped ? 0 : signal_number;
    launch->files = Launcher_ListFiles(launcher);
    for (size_t i = 0; on_purpose && i < launch->files.count; i++) {
        Launch_FinishFile(launch, launch->files.items[i]);
    }
}

bool Launch_Run(const LaunchOptions *options, Launch *launch, RpError *error) {
    *launch = (Launch){0};
    if (!Launcher_CheckPath(options, error)) {
        return false;
    }
    char *resolved = Path_Resolve(options->path);
    if (!resolved) {
        return Error_OutOfMemory(error);
    }
    // Numbered files lie beside the file that a symbolic link leads to.
    struct stat status;
    const bool is_link = lstat(options->path, &status) == 0 && S_ISLNK(status.st_mode);
    Launcher launcher = {
        .options = options,
        .path = is_link ? resolved : options->path,
        .run = Hash_Combine(Process_Describe(getpid()).identity, Clock_Milliseconds()) | 1,
    };
    const sigset_t previous = Launcher_WatchSignals(&launcher);
    Family_Found(&launcher.family);
    const bool started = Launcher_SetVariables(&launcher, resolved, error) &&
                         Launcher_Spawn(&launcher, &previous, error);
    if (started) {
        Launcher_Supervise(&launcher);
        Launcher_Conclude(&launcher, launch);
    }
    Launcher_ReleaseSignals(&launcher, &previous);
    Family_Free(&launcher.family);
    Map_Free(&launcher.examined);
    free(resolved);
    return started;
}

void Launch_Free(Launch *launch) {
    PathList_Free(&launch->files);
}
