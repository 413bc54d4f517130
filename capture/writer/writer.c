// The threads, the frame limit, forks and the exit around a live file.
#include "capture/writer/writer.h"

#include "capture/writer/environment.h"
#include "capture/writer/live_file.h"
#include "capture/writer/settings.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

// How long the last frame's observations, or at exit a writer's lock, are waited for.
enum { PATIENCE_SECONDS = 2 };

typedef enum WriterState {
    WRITER_RECORDING,
    WRITER_AWAITING, // the last frame has ended, and only its observations are still taken
    WRITER_FINISHING,
    WRITER_FINISHED,
    WRITER_FAILED,
    WRITER_FORKED, // this is a child's copy, whose lock and memory may be in any state
} WriterState;

struct Writer {
    Writer *next; // in the list of open writers
    Settings settings;
    _Atomic WriterState state; // changed under the lock

    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t compressor;
    bool has_compressor;
    LiveFile file;
    RpError failure;

    bool has_work;
    bool has_acquired;
    uint64_t outputs[2]; // readbacks and presents that were offered for observation
    uint32_t last_key;
    uint32_t announced_key; // the highest that a command in the file has
    uint64_t awaited;       // observations that commands have announced, and that have not come
    struct timespec deadline;
};

static pthread_mutex_t open_lock = PTHREAD_MUTEX_INITIALIZER;
static Writer *open_writers;

static struct timespec Deadline_FromNow(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    now.tv_sec += PATIENCE_SECONDS;
    return now;
}

bool Writer_IsActive(const Writer *writer) {
    return writer && writer->state <= WRITER_AWAITING;
}

// Takes the lock if the writer is active.
static bool Writer_Enter(Writer *writer) {
    if (!Writer_IsActive(writer)) {
        return false;
    }
    pthread_mutex_lock(&writer->lock);
    if (!Writer_IsActive(writer)) {
        pthread_mutex_unlock(&writer->lock);
        return false;
    }
    return true;
}

static void Writer_End(Writer *writer, WriterState state) {
    LiveFile_Release(&writer->file);
    writer->state = state;
    pthread_cond_broadcast(&writer->changed);
}

static void Writer_Abandon(Writer *writer, const RpError *error) {
    if (writer->state < WRITER_FINISHED) {
        writer->failure = *error;
        fprintf(stderr, "reprise: the capture ends here, and the program goes on: %s\n",
                error->message);
        LiveFile_MarkAbandoned(&writer->file);
        Writer_End(writer, WRITER_FAILED);
    }
}

static bool Writer_Publish(Writer *writer, RpError *error) {
    LiveFile *file = &writer->file;
    if (file->published || !writer->has_work) {
        return true;
    }
    const size_t length = strlen(file->path);
    if (!LiveFile_Publish(file, error)) {
        return false;
    }
    // The launcher lists the files itself.
    if (strlen(file->path) != length && !getenv(VARIABLE_RUN)) {
        fprintf(stderr, "reprise: capturing to %s, since the given name is taken\n", file->path);
    }
    return true;
}

static void Writer_Finish(Writer *writer) {
    if (!Writer_IsActive(writer)) {
        return;
    }
    writer->state = WRITER_FINISHING;
    pthread_cond_broadcast(&writer->changed);
    while (writer->file.sealed > 0 && writer->state == WRITER_FINISHING) {
        pthread_cond_wait(&writer->changed, &writer->lock);
    }
    if (writer->state != WRITER_FINISHING) {
        return;
    }
    RpError error;
    const bool wanted = writer->has_work || writer->file.published;
    if (!wanted || (LiveFile_Finish(&writer->file, &error) && Writer_Publish(writer, &error))) {
        Writer_End(writer, WRITER_FINISHED);
    } else {
        Writer_Abandon(writer, &error);
    }
}

static void Writer_CompressOldest(Writer *writer) {
    RpError error;
    pthread_mutex_unlock(&writer->lock);
    const bool compressed = LiveFile_Compress(&writer->file, &error);
    pthread_mutex_lock(&writer->lock);
    if (writer->state < WRITER_FINISHED &&
        !(compressed && LiveFile_WriteCompressed(&writer->file, &error))) {
        Writer_Abandon(writer, &error);
    }
    pthread_cond_broadcast(&writer->changed);
}

static void *Writer_RunCompressor(void *context) {
    Writer *writer = context;
    pthread_mutex_lock(&writer->lock);
    for (bool overdue = false; writer->state < WRITER_FINISHED;) {
        if (writer->file.sealed > 0) {
            Writer_CompressOldest(writer);
        } else if (writer->state != WRITER_AWAITING) {
            pthread_cond_wait(&writer->changed, &writer->lock);
        } else if (overdue) {
            Writer_Finish(writer);
        } else {
            overdue = pthread_cond_timedwait(&writer->changed, &writer->lock, &writer->deadline) ==
                      ETIMEDOUT;
        }
    }
    pthread_mutex_unlock(&writer->lock);
    return NULL;
}

// The thread starts with its first job, so a small capture never has one. It takes none of the
// program's signals.
static bool Writer_WakeCompressor(Writer *writer, RpError *error) {
    if (writer->has_compressor) {
        pthread_cond_broadcast(&writer->changed);
        return true;
    }
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &previous);
    errno = pthread_create(&writer->compressor, NULL, Writer_RunCompressor, writer);
    writer->has_compressor = errno == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    if (!writer->has_compressor) {
        return Error_System(error, "start", "the thread that compresses");
    }
    pthread_setname_np(writer->compressor, "reprise-writer");
    return true;
}

static void Writer_NoticeOutput(Writer *writer, uint32_t key, uint32_t observations) {
    writer->has_work = true;
    writer->announced_key = MAX(writer->announced_key, key);
    writer->awaited += key != 0 ? observations : 0;
}

static void Writer_Notice(Writer *writer, const RpCommand *command) {
    switch (command->opcode) {
    case RP_OP_SUBMIT:
        writer->has_work |= COMMAND_AS(Submit, command)->list_count > 0;
        break;
    case RP_OP_ACQUIRE:
        writer->has_acquired = true;
        break;
    case RP_OP_PRESENT:
        Writer_NoticeOutput(writer, COMMAND_AS(Present, command)->observation, 1);
        break;
    case RP_OP_READBACK: {
        const RpCmdReadback *readback = COMMAND_AS(Readback, command);
        Writer_NoticeOutput(writer, readback->observation, readback->region_count);
        break;
    }
    case RP_OP_OBSERVATION:
        writer->awaited -= writer->awaited > 0;
        break;
    default:
        break;
    }
}

// Readbacks end frames only without a present, and a program that has acquired an image is about to
// make one.
static bool Writer_HasAllFrames(const Writer *writer) {
    const Tally *tally = &writer->file.packer.tally;
    const bool presents = tally->summary.has_present || writer->has_acquired;
    return writer->settings.stop_after != 0 &&
           (presents ? tally->presents : tally->readbacks) >= writer->settings.stop_after;
}

static bool Writer_Take(Writer *writer, const RpCommand *command, RpError *error) {
    const uint32_t sealed = writer->file.sealed;
    if (!LiveFile_Append(&writer->file, command, error)) {
        return false;
    }
    Writer_Notice(writer, command);
    const bool is_last = writer->state == WRITER_RECORDING && Writer_HasAllFrames(writer);
    if (is_last) {
        writer->state = WRITER_AWAITING;
        writer->deadline = Deadline_FromNow();
    }
    const bool has_job = writer->file.sealed > sealed || (is_last && writer->awaited > 0);
    if (has_job && !Writer_WakeCompressor(writer, error)) {
        return false;
    }
    if (writer->state == WRITER_AWAITING && writer->awaited == 0) {
        Writer_Finish(writer);
    }
    return true;
}

void Writer_Append(Writer *writer, const RpCommand *command) {
    if (!Writer_Enter(writer)) {
        return;
    }
    while (Writer_IsActive(writer) && LiveFile_IsBehind(&writer->file)) {
        pthread_cond_wait(&writer->changed, &writer->lock);
    }
    RpError error;
    const bool wanted = writer->state == WRITER_RECORDING ||
                        (writer->state == WRITER_AWAITING && command->opcode == RP_OP_OBSERVATION &&
                         COMMAND_AS(Observation, command)->key <= writer->announced_key);
    if (wanted && !Writer_Take(writer, command, &error)) {
        Writer_Abandon(writer, &error);
    }
    pthread_mutex_unlock(&writer->lock);
}

void Writer_Commit(Writer *writer) {
    if (!Writer_Enter(writer)) {
        return;
    }
    RpError error;
    if (!LiveFile_Commit(&writer->file, &error) || !Writer_Publish(writer, &error)) {
        Writer_Abandon(writer, &error);
    }
    pthread_mutex_unlock(&writer->lock);
}

Observe Writer_Observe(const Writer *writer) {
    return writer ? writer->settings.observe : OBSERVE_NONE;
}

uint32_t Writer_NextObservation(Writer *writer, RpOpcode opcode) {
    if (Writer_Observe(writer) == OBSERVE_NONE || !Writer_Enter(writer)) {
        return 0;
    }
    const uint64_t number = ++writer->outputs[opcode == RP_OP_PRESENT];
    const bool chosen = writer->settings.observe == OBSERVE_ALL || (number & (number - 1)) == 0;
    const uint32_t key = chosen && writer->state == WRITER_RECORDING ? ++writer->last_key : 0;
    pthread_mutex_unlock(&writer->lock);
    return key;
}

void Writer_Fail(Writer *writer, const char *reason) {
    if (!Writer_Enter(writer)) {
        return;
    }
    RpError error;
    Error_Write(&error, RP_ERROR_CANCELLED, "%s", reason);
    Writer_Abandon(writer, &error);
    pthread_mutex_unlock(&writer->lock);
}

static void Writers_Lock(void) {
    pthread_mutex_lock(&open_lock);
}

static void Writers_Unlock(void) {
    pthread_mutex_unlock(&open_lock);
}

// The child's copy of a descriptor would keep the file locked after the parent is gone.
static void Writers_Disown(void) {
    for (Writer *writer = open_writers; writer; writer = writer->next) {
        if (writer->state < WRITER_FINISHED && writer->file.descriptor >= 0) {
            close(writer->file.descriptor);
        }
        writer->state = WRITER_FORKED;
    }
    Writers_Unlock();
}

static void Writers_WatchForks(void) {
    pthread_atfork(Writers_Lock, Writers_Unlock, Writers_Disown);
}

// Needs the lock. Another thread may be finishing already.
static void Writer_FinishAndWait(Writer *writer) {
    Writer_Finish(writer);
    while (writer->state == WRITER_FINISHING) {
        pthread_cond_wait(&writer->changed, &writer->lock);
    }
}

// A destructor runs after the program's own exit handlers, which may still draw, and this priority
// puts it after the other destructors of the library. A signal handler may call exit while its
// thread holds a lock: that file then stays as its journal has it.
__attribute__((destructor(101))) static void Writers_FinishAtExit(void) {
    struct timespec deadline = Deadline_FromNow();
    if (pthread_mutex_timedlock(&open_lock, &deadline) != 0) {
        return;
    }
    for (Writer *writer = open_writers; writer; writer = writer->next) {
        deadline = Deadline_FromNow();
        if (writer->state < WRITER_FINISHED &&
            pthread_mutex_timedlock(&writer->lock, &deadline) == 0) {
            Writer_FinishAndWait(writer);
            pthread_mutex_unlock(&writer->lock);
        }
    }
    Writers_Unlock();
}

static bool Writer_OpenFile(Writer *writer, const Manifest *given, RpError *error) {
    const Settings *settings = &writer->settings;
    Manifest manifest = given ? *given : (Manifest){0};
    Arena arena = {0};
    writer->file.descriptor = -1;
    const bool opened =
        (Settings_CompleteManifest(settings, &manifest, &arena) || Error_OutOfMemory(error)) &&
        LiveFile_Open(&writer->file, settings->path, settings->run, &manifest, error) &&
        (settings->run != 0 || LiveFile_Publish(&writer->file, error));
    Arena_Free(&arena);
    return opened;
}

static Writer *Writer_Start(Settings settings, const Manifest *manifest, RpError *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, Writers_WatchForks);
    Writer *writer = malloc(sizeof *writer);
    if (!writer) {
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    *writer = (Writer){.settings = settings,
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .changed = PTHREAD_COND_INITIALIZER};
    if (!Writer_OpenFile(writer, manifest, error)) {
        LiveFile_Free(&writer->file);
        free(writer);
        return NULL;
    }
    Writers_Lock();
    writer->next = open_writers;
    open_writers = writer;
    Writers_Unlock();
    return writer;
}

Writer *Writer_Open(const char *path, const Manifest *manifest, Observe observe, RpError *error) {
    return Writer_Start((Settings){.path = path, .observe = observe}, manifest, error);
}

Writer *Writer_OpenRequested(const Manifest *manifest) {
    if (!Writer_IsRequested()) {
        return NULL;
    }
    RpError error;
    Writer *writer = Writer_Start(Settings_FromEnvironment(), manifest, &error);
    if (!writer) {
        fprintf(stderr, "reprise: the program runs without a capture: %s\n", error.message);
    }
    return writer;
}

bool Writer_Close(Writer *writer, RpError *error) {
    if (!writer || writer->state == WRITER_FORKED) {
        return true;
    }
    pthread_mutex_lock(&writer->lock);
    Writer_FinishAndWait(writer);
    pthread_mutex_unlock(&writer->lock);
    if (writer->has_compressor) {
        pthread_join(writer->compressor, NULL);
    }

    Writers_Lock();
    Writer **link = &open_writers;
    while (*link != writer) {
        link = &(*link)->next;
    }
    *link = writer->next;
    Writers_Unlock();

    const bool finished = writer->state == WRITER_FINISHED ||
                          Error_Set(error, writer->failure.code, "%s", writer->failure.message);
    LiveFile_Free(&writer->file);
    pthread_cond_destroy(&writer->changed);
    pthread_mutex_destroy(&writer->lock);
    free(writer);
    return finished;
}
