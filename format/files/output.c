#include "format/files/output.h"

#include "format/base/hash.h"
#include "format/base/map.h"
#include "format/files/draft.h"
#include "format/files/files.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct Output {
    FILE *stream;
    char *name;   // for messages
    char *target; // where the draft is published; NULL when writing in place
};

static pthread_mutex_t inputs_lock = PTHREAD_MUTEX_INITIALIZER;
static Map inputs; // by File_Identity

// The time tells a file from an earlier one that had its inode.
static uint64_t File_Identity(const struct stat *status) {
    const uint64_t parts[] = {status->st_dev, status->st_ino, (uint64_t)status->st_mtim.tv_sec,
                              (uint64_t)status->st_mtim.tv_nsec};
    return Hash_Bytes(parts, sizeof parts, 0);
}

void Output_ProtectInput(int descriptor) {
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
        pthread_mutex_lock(&inputs_lock);
        Map_Insert(&inputs, File_Identity(&status));
        pthread_mutex_unlock(&inputs_lock);
    }
}

void Output_AllowReplacing(const char *path) {
    struct stat status;
    if (stat(path, &status) == 0) {
        pthread_mutex_lock(&inputs_lock);
        Map_Remove(&inputs, File_Identity(&status));
        pthread_mutex_unlock(&inputs_lock);
    }
}

static bool Output_CheckNotInput(const Output *output, const struct stat *status, RpError *error) {
    pthread_mutex_lock(&inputs_lock);
    const bool is_input = Map_Find(&inputs, File_Identity(status)) != NULL;
    pthread_mutex_unlock(&inputs_lock);
    if (is_input) {
        Error_Write(error, RP_ERROR_INVALID, "cannot write %s: it is also an input", output->name);
        Error_AddLine(error, "fix: give the output another name");
    }
    return !is_input;
}

bool Path_IsStandardOutput(const char *path) {
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

// A name for an open descriptor means that open file, even if it is a regular one.
static bool Path_IsDescriptor(const char *path) {
    return strcmp(path, "/dev/stderr") == 0 || strncmp(path, "/dev/fd/", 8) == 0 ||
           strncmp(path, "/proc/self/fd/", 14) == 0;
}

static int Output_OpenDescriptor(Output *output, const char *path, RpError *error) {
    struct stat status;
    const bool standard = Path_IsStandardOutput(path);
    const bool exists = (standard ? fstat(STDOUT_FILENO, &status) : stat(path, &status)) == 0;
    if (exists && !Output_CheckNotInput(output, &status, error)) {
        return -1;
    }
    int descriptor = -1;
    if (standard) {
        fflush(stdout);
        descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    } else if (exists && (!S_ISREG(status.st_mode) || Path_IsDescriptor(path))) {
        descriptor = open(path, O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC);
    } else if (exists ? access(path, W_OK) == 0 : errno == ENOENT && *Path_Name(path) != '\0') {
        output->target = exists ? Path_Resolve(path) : strdup(path);
        descriptor = output->target ? Draft_Open(output->target, NULL) : -1;
        if (descriptor >= 0 && exists) {
            fchmod(descriptor, status.st_mode & 0777);
        }
    }
    if (descriptor < 0) {
        Error_System(error, "write", output->name);
    }
    return descriptor;
}

Output *Output_Open(const char *path, RpError *error) {
    if (path[0] == '\0') {
        Error_Write(error, RP_ERROR_INVALID, "the output's name is empty");
        return NULL;
    }
    Output *output = calloc(1, sizeof *output);
    if (output) {
        output->name = strdup(Path_IsStandardOutput(path) ? "standard output" : path);
    }
    if (!output || !output->name) {
        free(output);
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    const int descriptor = Output_OpenDescriptor(output, path, error);
    output->stream = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
    if (!output->stream) {
        if (descriptor >= 0) {
            Error_System(error, "write", output->name);
            close(descriptor);
        }
        Output_Discard(output);
        return NULL;
    }
    return output;
}

bool Output_IsFile(const Output *output) {
    return output->target != NULL;
}

FILE *Output_Stream(Output *output) {
    return output->stream;
}

bool Output_Write(Output *output, const void *data, size_t size, RpError *error) {
    return size == 0 || fwrite(data, 1, size, output->stream) == size ||
           Error_System(error, "write", output->name);
}

bool Output_Check(Output *output, RpError *error) {
    if (!ferror(output->stream)) {
        return true;
    }
    // A stream keeps no reason for its failure, so one more write asks the system for it again.
    errno = EIO;
    fputc('\n', output->stream);
    fflush(output->stream);
    return Error_System(error, "write", output->name);
}

bool Output_Commit(Output *output, RpError *error) {
    bool done = Output_Check(output, error) &&
                (fflush(output->stream) == 0 || Error_System(error, "write", output->name));
    if (done && output->target) {
        struct stat old;
        done = (stat(output->target, &old) != 0 || Output_CheckNotInput(output, &old, error)) &&
               Draft_Publish(fileno(output->stream), output->target, error);
    }
    Output_Discard(output);
    return done;
}

void Output_Discard(Output *output) {
    if (!output) {
        return;
    }
    if (output->stream) {
        fclose(output->stream);
    }
    free(output->name);
    free(output->target);
    free(output);
}

bool Output_Save(const char *path, RpBytes contents, RpError *error) {
    Output *output = Output_Open(path, error);
    if (!output || !Output_Write(output, contents.data, contents.size, error)) {
        Output_Discard(output);
        return false;
    }
    return Output_Commit(output, error);
}
