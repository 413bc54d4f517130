#include "capture/launcher/family.h"

#include "format/base/array.h"
#include "format/base/text.h"

#include <dirent.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

typedef ARRAY(Process) Processes;

static Processes Processes_List(void) {
    Processes all = {0};
    DIR *folder = opendir("/proc");
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        uint64_t id;
        if (Text_ParseUnsigned(entry->d_name, &id) &&
            !ARRAY_PUSH(&all, Process_Describe((pid_t)id))) {
            break;
        }
    }
    if (folder) {
        closedir(folder);
    }
    return all;
}

void Family_Found(Family *family) {
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    siginfo_t unused;
    const bool has_children = waitid(P_ALL, 0, &unused, WEXITED | WNOHANG | WNOWAIT) == 0;
    Processes all = has_children ? Processes_List() : (Processes){0};
    for (size_t i = 0; i < all.count; i++) {
        Map_Insert(&family->strangers, all.items[i].identity);
    }
    ARRAY_FREE(&all);
}

size_t Family_Signal(const Family *family, int signal_number) {
    Processes all = Processes_List();
    // Members move to the front, and each in turn brings its children there.
    size_t members = 0;
    for (size_t next = 0; next <= members; next++) {
        const pid_t parent = next == 0 ? getpid() : all.items[next - 1].id;
        for (size_t i = members; i < all.count; i++) {
            const Process process = all.items[i];
            if (process.parent == parent && !Map_Find(&family->strangers, process.identity)) {
                all.items[i] = all.items[members];
                all.items[members++] = process;
                kill(process.id, signal_number);
            }
        }
    }
    ARRAY_FREE(&all);
    return members;
}

void Family_Free(Family *family) {
    Map_Free(&family->strangers);
}
