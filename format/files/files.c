#include "format/files/files.h"

#include "format/base/text.h"
#include "format/files/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_STEP = 1 << 16 };

static bool File_ReadToEnd(int descriptor, const char *name, uint64_t most, Bytes *contents,
                           RpError *error) {
    Output_ProtectInput(descriptor);
    struct stat status;
    const uint64_t stated = fstat(descriptor, &status) == 0 ? (uint64_t)status.st_size : 0;
    for (uint64_t total = 0; MAX(total, stated) <= most;) {
        const size_t step = total < stated ? stated - total : READ_STEP;
        if (!Bytes_Reserve(contents, step)) {
            return Error_OutOfMemory(error);
        }
        const ssize_t count = read(descriptor, contents->data + contents->size, step);
        if (count == 0) {
            return true;
        }
        if (count < 0 && errno != EINTR) {
            return Error_System(error, "read", name);
        }
        contents->size += (size_t)MAX(count, 0);
        total += (size_t)MAX(count, 0);
    }
    return Error_Set(error, RP_ERROR_LIMIT, "%s is larger than the limit of %s", name,
                     Text_Size(most).text);
}

bool File_Read(const char *path, uint64_t most, Bytes *contents, RpError *error) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return Error_System(error, "open", path);
    }
    const bool done = File_ReadToEnd(descriptor, path, most, contents, error);
    close(descriptor);
    return done;
}

// Opens one part of a name in the folder open as `at`. Nothing but a folder or a regular file is
// ever opened, since opening a device can itself have an effect.
static int Folder_OpenPart(int at, const char *part, const char *shown, RpError *error) {
    struct stat status;
    if (fstatat(at, part, &status, AT_SYMLINK_NOFOLLOW) != 0) {
        Error_System(error, "open", shown);
        return -1;
    }
    if (strcmp(part, "..") == 0 || S_ISLNK(status.st_mode)) {
        Error_Write(error, RP_ERROR_INVALID, "%s could lead outside its folder, through %s", shown,
                    S_ISLNK(status.st_mode) ? "a symbolic link" : "\"..\"");
        return -1;
    }
    if (!S_ISDIR(status.st_mode) && !S_ISREG(status.st_mode)) {
        Error_Write(error, RP_ERROR_INVALID, "%s is not a regular file", shown);
        return -1;
    }
    const int descriptor = openat(at, part, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        Error_System(error, "open", shown);
    }
    return descriptor;
}

bool File_ReadWithin(const char *folder, const char *name, uint64_t most, Bytes *contents,
                     RpError *error) {
    const ShortText shown = Text_Quoted(name);
    if (name[0] == '/') {
        return Error_Set(error, RP_ERROR_INVALID,
                         "%s is an absolute path, which could lead outside its folder", shown.text);
    }
    char *parts = strdup(name);
    if (!parts) {
        return Error_OutOfMemory(error);
    }
    int at = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (at < 0) {
        Error_System(error, "open", folder);
    }
    char *rest = parts;
    for (const char *part; at >= 0 && (part = strtok_r(rest, "/", &rest));) {
        const int next = Folder_OpenPart(at, part, shown.text, error);
        close(at);
        at = next;
    }
    free(parts);
    if (at < 0) {
        return false;
    }
    const bool done = File_ReadToEnd(at, shown.text, most, contents, error);
    close(at);
    return done;
}

bool File_ReadAt(int descriptor, void *data, size_t size, uint64_t offset) {
    for (size_t done = 0; done < size;) {
        errno = 0;
        const ssize_t count =
            pread(descriptor, (uint8_t *)data + done, size - done, (off_t)(offset + done));
        if (count <= 0 && errno != EINTR) {
            return false;
        }
        done += (size_t)MAX(count, 0);
    }
    return true;
}

bool File_WriteAt(int descriptor, struct iovec *parts, int count, uint64_t offset) {
    while (count > 0) {
        const ssize_t written = pwritev(descriptor, parts, count, (off_t)offset);
        if (written < 0 && errno != EINTR) {
            return false;
        }
        size_t done = (size_t)MAX(written, 0);
        offset += done;
        for (; count > 0 && done >= parts->iov_len; parts++, count--) {
            done -= parts->iov_len;
        }
        if (count > 0 && done > 0) {
            parts->iov_base = (uint8_t *)parts->iov_base + done;
            parts->iov_len -= done;
        }
    }
    return true;
}

bool Folder_Make(const char *path, RpError *error) {
    char *partial = strdup(path);
    if (!partial) {
        return Error_OutOfMemory(error);
    }
    bool made = true;
    char *end = partial;
    do {
        end = strchrnul(end + (*end == '/'), '/');
        const char kept = *end;
        *end = '\0';
        struct stat status;
        if (stat(partial, &status) == 0 && !S_ISDIR(status.st_mode)) {
            made = Error_Set(error, RP_ERROR_IO, "cannot make the folder %s: a file has that name",
                             partial);
        } else if (access(partial, F_OK) != 0 && mkdir(partial, 0777) != 0 && errno != EEXIST) {
            made = Error_System(error, "make the folder", partial);
        }
        *end = kept;
    } while (made && *end != '\0');
    free(partial);
    return made;
}

const char *Path_Name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *Path_Extension(const char *path) {
    const char *name = Path_Name(path);
    const char *dot = strrchr(name, '.');
    return dot && dot != name ? dot : name + strlen(name);
}

char *Path_Folder(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? strndup(path, (size_t)MAX(slash - path, 1)) : strdup(".");
}

char *Path_Resolve(const char *path) {
    char *resolved = realpath(path, NULL);
    if (resolved || path[0] == '/') {
        return resolved ? resolved : strdup(path);
    }
    char *folder = getcwd(NULL, 0);
    resolved = folder ? Path_Format("%s/%s", folder, path) : strdup(path);
    free(folder);
    return resolved;
}

char *Path_Format(const char *format, ...) {
    char *path;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&path, format, arguments);
    va_end(arguments);
    return length < 0 ? NULL : path;
}
