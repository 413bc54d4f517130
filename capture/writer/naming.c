#include "capture/writer/naming.h"

#include "capture/writer/environment.h"
#include "capture/writer/process.h"
#include "format/base/text.h"
#include "format/container/layout.h"
#include "format/files/draft.h"
#include "format/files/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

enum {
    LARGEST_ENVIRONMENT = 4 << 20,
    FOLDER_LOCK_TRIES = 5000,
    FOLDER_LOCK_SLEEP_NANOSECONDS = 1000 * 1000,
};

static bool Process_StartedWith(pid_t id, const char *variable, const char *value) {
    Bytes strings = {0};
    Process_ReadStrings(id, "environ", LARGEST_ENVIRONMENT, &strings);
    const size_t length = strlen(variable);
    bool found = false;
    for (size_t at = 0; !found && at < strings.size;) {
        const char *entry = (const char *)strings.data + at;
        found = strncmp(entry, variable, length) == 0 && entry[length] == '=' &&
                strcmp(entry + length + 1, value) == 0;
        at += strlen(entry) + 1;
    }
    Bytes_Free(&strings);
    return found;
}

uint64_t Run_Current(void) {
    const char *given = getenv(VARIABLE_RUN);
    uint64_t run;
    if (given && Text_ParseUnsigned(given, &run) && run != 0) {
        return run;
    }
    const char *path = getenv(VARIABLE_CAPTURE);
    Process root = Process_Describe(getpid());
    while (path && root.parent > 0 && Process_StartedWith(root.parent, VARIABLE_CAPTURE, path)) {
        root = Process_Describe(root.parent);
    }
    return root.identity;
}

// A parent that sets the variable in its own code is the root of its run, although its starting
// environment does not show it.
static bool Run_IsOfAncestor(uint64_t run) {
    for (pid_t id = getppid(); id > 0;) {
        const Process process = Process_Describe(id);
        if (process.identity == run) {
            return true;
        }
        id = process.parent;
    }
    return false;
}

char *Naming_Numbered(const char *path, uint32_t number) {
    const char *extension = Path_Extension(path);
    return number == 1 ? strdup(path)
                       : Path_Format("%.*s.%u%s", (int)(extension - path), path, number, extension);
}

NamedFile Naming_Examine(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (descriptor < 0) {
        return (NamedFile){.exists = access(path, F_OK) == 0};
    }
    FileHeader header;
    NamedFile file = {.exists = true, .in_use = Draft_IsInUse(descriptor)};
    file.is_capture = File_ReadAt(descriptor, &header, sizeof header, 0) &&
                      FileHeader_Check(&header, sizeof header, NULL);
    file.abandoned = file.is_capture && (header.flags & FILE_ABANDONED);
    file.run = file.is_capture ? header.run : 0;
    close(descriptor);
    return file;
}

// The user chose name 1. Any other is taken only from an earlier run's capture.
static bool Naming_IsFree(const char *name, uint32_t number, uint64_t run) {
    const NamedFile file = Naming_Examine(name);
    const bool of_this_run =
        run != 0 && file.run != 0 && (file.run == run || Run_IsOfAncestor(file.run));
    return !file.exists || (!file.in_use && !of_this_run && (number == 1 || file.is_capture));
}

// Makes looking at a name and taking it one step among all writers. Somebody else's lock on the
// folder must not hang the program, so the wait is bounded.
static int Folder_Lock(const char *path) {
    char *folder = Path_Folder(path);
    const int descriptor = folder ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    free(folder);
    for (int tries = 0; descriptor >= 0 && tries < FOLDER_LOCK_TRIES; tries++) {
        if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {
            break;
        }
        nanosleep(&(struct timespec){.tv_nsec = FOLDER_LOCK_SLEEP_NANOSECONDS}, NULL);
    }
    return descriptor;
}

static char *Naming_FirstFree(const char *path, uint64_t run, RpError *error) {
    for (uint32_t number = 1;; number++) {
        char *name = Naming_Numbered(path, number);
        if (!name) {
            (void)Error_OutOfMemory(error);
            return NULL;
        }
        if (Naming_IsFree(name, number, run)) {
            return name;
        }
        free(name);
        if (run == 0) {
            Error_Write(error, RP_ERROR_IO, "cannot write %s: another capture is writing it", path);
            return NULL;
        }
    }
}

char *Naming_Claim(int draft, const char *path, uint64_t run, RpError *error) {
    const int lock = Folder_Lock(path);
    char *name = Naming_FirstFree(path, run, error);
    if (name && !Draft_Publish(draft, name, error)) {
        free(name);
        name = NULL;
    }
    if (lock >= 0) {
        flock(lock, LOCK_UN); // a fork may have copied the descriptor
        close(lock);
    }
    return name;
}
