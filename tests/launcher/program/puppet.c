// Stands in for a program under capture. It does what its arguments say, one after another.
#include "capture/writer/writer.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static Writer *devices[2];
static Writer **device = devices;
static uint32_t pending_key;

static void Puppet_Observe(void) {
    if (pending_key != 0) {
        Writer_Append(*device, RP_CMD(Observation, .key = pending_key, .data = {"rgba", 4}));
        pending_key = 0;
    }
}

// As with a real device, a frame's observation comes some way into the next.
static void Puppet_Frames(long count) {
    for (long i = 0; i < count; i++) {
        Writer_Append(*device, RP_CMD(Submit, .lists = &(RpCommandList){1}, .list_count = 1));
        Writer_Commit(*device);
        Puppet_Observe();
        pending_key = Writer_NextObservation(*device, RP_OP_PRESENT);
        Writer_Append(*device, RP_CMD(Present, .observation = pending_key));
        Writer_Commit(*device);
    }
}

static bool Word_Is(const char *word, const char *verb) {
    return strcmp(word, verb) == 0;
}

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i];
        if (Word_Is(word, "open")) {
            *device = Writer_OpenRequested(&(Manifest){.device = "puppet"});
            Writer_Append(*device, RP_CMD(CreateCommandList, .id = {1}));
            Writer_Commit(*device);
        } else if (Word_Is(word, "close")) {
            Writer_Close(*device, NULL);
            *device = NULL;
        } else if (Word_Is(word, "switch")) {
            device = device == devices ? devices + 1 : devices;
        } else if (Word_Is(word, "fail")) {
            Writer_Fail(*device, "out of memory");
        } else if (Word_Is(word, "fork")) {
            // The child goes on from here; the parent waits, and goes on after "exit".
            if (fork() != 0) {
                wait(NULL);
                while (i < argc && !Word_Is(argv[i], "exit")) {
                    i++;
                }
            }
        } else if (Word_Is(word, "exit")) {
            exit(0);
        } else if (Word_Is(word, "run")) {
            i += system(argv[i + 1]) == 0 ? 1 : argc;
        } else if (Word_Is(word, "ask")) {
            setenv("REPRISE_CAPTURE", argv[++i], 1);
        } else if (Word_Is(word, "raise")) {
            raise((int)strtol(argv[++i], NULL, 10));
        } else if (Word_Is(word, "deaf")) {
            signal(SIGTERM, SIG_IGN);
        } else if (Word_Is(word, "hang")) {
            fclose(fopen("hanging", "w"));
            sleep(60);
        } else {
            Puppet_Frames(strtol(word, NULL, 10));
        }
    }
    return 0;
}
