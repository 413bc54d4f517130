#include "format/files/draft.h"

#include "format/files/files.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { COPY_STEP = 1 << 30 };

// A hidden name beside `path` that no other thread or process makes.
static char *Draft_PassingName(const char *path) {
    static atomic_uint counter;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return Path_Format("%.*s.reprise-%d-%u-%ld", (int)(Path_Name(path) - path), path, getpid(),
                       atomic_fetch_add(&counter, 1), now.tv_nsec);
}

// Holds off Ctrl-C and its like while a passing name exists. Returns the mask to put back.
static sigset_t Signals_Hold(void) {
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &previous);
    return previous;
}

// For a file system without O_TMPFILE. Such a file cannot be linked again, and is copied instead.
static int Draft_OpenUnlinked(const char *path) {
    char *name = Draft_PassingName(path);
    const sigset_t previous = Signals_Hold();
    const int descriptor = name ? open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : -1;
    if (descriptor >= 0) {
        unlink(name);
    }
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    free(name);
    return descriptor;
}

int Draft_Open(const char *path, RpError *error) {
    char *folder = Path_Folder(path);
    int descriptor = folder ? open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666) : -1;
    free(folder);
    if (descriptor < 0) {
        descriptor = Draft_OpenUnlinked(path);
    }
    // In a process that has closed a standard stream, its own messages would go to the draft.
    if (descriptor >= 0 && descriptor <= STDERR_FILENO) {
        const int low = descriptor;
        descriptor = fcntl(low, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
        close(low);
    }
    if (descriptor < 0) {
        Error_System(error, "create", path);
        return -1;
    }
    flock(descriptor, LOCK_EX | LOCK_NB);
    return descriptor;
}

int Draft_OpenScratch(RpError *error) {
    const char *folder = getenv("TMPDIR");
    folder = folder && folder[0] != '\0' ? folder : "/tmp";
    char *path = Path_Format("%s/", folder);
    const int descriptor = path ? Draft_Open(path, NULL) : -1;
    if (descriptor < 0) {
        Error_System(error, "make a temporary file in", folder);
    } else {
        flock(descriptor, LOCK_UN);
    }
    free(path);
    return descriptor;
}

static bool Draft_Link(int descriptor, const char *name) {
    char self[64];
    snprintf(self, sizeof self, "/proc/self/fd/%d", descriptor);
    return linkat(AT_FDCWD, self, AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
}

static bool Draft_Copy(int descriptor, const char *name) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return false;
    }
    const int copy = open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, status.st_mode & 0777);
    if (copy < 0) {
        return false;
    }
    flock(copy, LOCK_EX | LOCK_NB);
    off_t offset = 0;
    ssize_t count;
    do {
        count = sendfile(copy, descriptor, &offset, COPY_STEP);
    } while (count > 0);
    const bool copied = count == 0 && dup3(copy, descriptor, O_CLOEXEC) >= 0;
    return close(copy) == 0 && copied;
}

bool Draft_Publish(int descriptor, const char *path, RpError *error) {
    if (Draft_Link(descriptor, path)) {
        return true;
    }
    char *name = Draft_PassingName(path);
    if (!name) {
        return Error_OutOfMemory(error);
    }
    const sigset_t previous = Signals_Hold();
    const bool published =
        (Draft_Link(descriptor, name) || Draft_Copy(descriptor, name)) && rename(name, path) == 0;
    if (!published) {
        Error_System(error, "write", path);
        unlink(name);
    }
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    free(name);
    return published;
}

bool Draft_IsInUse(int descriptor) {
    if (flock(descriptor, LOCK_SH | LOCK_NB) != 0) {
        return errno == EWOULDBLOCK;
    }
    flock(descriptor, LOCK_UN);
    return false;
}
