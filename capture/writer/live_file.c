#include "capture/writer/live_file.h"

#include "capture/writer/naming.h"
#include "format/files/draft.h"
#include "format/files/files.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BACKLOG_BYTES = 32 << 20 };

static Slot *LiveFile_Slot(LiveFile *file, uint32_t age) {
    return &file->slots[(file->oldest + age) % LIVE_SLOTS];
}

static bool LiveFile_Write(LiveFile *file, struct iovec *parts, int count, uint64_t offset,
                           RpError *error) {
    uint64_t end = offset;
    for (int i = 0; i < count; i++) {
        end += parts[i].iov_len;
    }
    errno = EFBIG;
    return (end <= file->size_limit && File_WriteAt(file->descriptor, parts, count, offset)) ||
           Error_System(error, "write", file->path);
}

// A blank header after the chunks tells a reader that the writer got no further, where it would
// otherwise find an old journal's bytes and take them for damage.
static bool LiveFile_WriteFramed(LiveFile *file, bool more_follows, RpError *error) {
    const Framer *framer = &file->framer;
    ChunkHeader blank = {0};
    struct iovec parts[] = {{framer->out.data, framer->out.size}, {&blank, sizeof blank}};
    file->end = framer->offset + framer->out.size;
    return LiveFile_Write(file, parts, more_follows ? 2 : 1, framer->offset, error);
}

static int LiveFile_OpenDescriptor(LiveFile *file, RpError *error) {
    struct stat status;
    const bool exists = stat(file->path, &status) == 0;
    if (!exists || S_ISREG(status.st_mode)) {
        return Draft_Open(file->path, error);
    }
    if (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)) {
        Error_Write(error, RP_ERROR_IO, "cannot write %s: a capture needs a file, not a pipe",
                    file->path);
        return -1;
    }
    file->is_device = file->published = true;
    const int descriptor = open(file->path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
    if (descriptor < 0) {
        Error_System(error, "write", file->path);
    }
    return descriptor;
}

bool LiveFile_Open(LiveFile *file, const char *path, uint64_t run, const Manifest *manifest,
                   RpError *error) {
    struct rlimit limit;
    file->descriptor = -1;
    file->run = run;
    file->size_limit = getrlimit(RLIMIT_FSIZE, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
    file->path = Path_Resolve(path); // the program may change its folder
    if (!file->path) {
        return Error_OutOfMemory(error);
    }
    file->descriptor = LiveFile_OpenDescriptor(file, error);
    return file->descriptor >= 0 && Framer_Start(&file->framer, manifest, run, error) &&
           LiveFile_WriteFramed(file, true, error);
}

bool LiveFile_Publish(LiveFile *file, RpError *error) {
    if (file->published) {
        return true;
    }
    char *name = Naming_Claim(file->descriptor, file->path, file->run, error);
    if (name) {
        free(file->path);
        file->path = name;
        file->published = true;
    }
    return file->published;
}

// The most that the sealed slots can take as chunks.
static uint64_t LiveFile_Backlog(const LiveFile *file) {
    uint64_t bytes = 0;
    for (uint32_t age = 0; age < file->sealed; age++) {
        const Batch *batch = &file->slots[(file->oldest + age) % LIVE_SLOTS].batch;
        bytes += sizeof(ChunkHeader) + Batch_Size(batch);
    }
    return bytes;
}

bool LiveFile_IsBehind(const LiveFile *file) {
    return file->sealed == LIVE_SLOTS - 1 || LiveFile_Backlog(file) > BACKLOG_BYTES;
}

// Finds the lowest place for the open slot's journal that neither its own chunk, nor one before it,
// nor another journal can reach. `room` bounds both its chunk and its journal.
static uint64_t LiveFile_PlaceJournal(LiveFile *file, uint64_t room) {
    uint64_t start = file->end + LiveFile_Backlog(file) + room;
    for (uint32_t age = 0; age < file->sealed;) {
        const Slot *other = LiveFile_Slot(file, age++);
        if (start < other->journal_end && other->journal_start < start + room) {
            start = other->journal_end;
            age = 0;
        }
    }
    return start;
}

static bool LiveFile_Journal(LiveFile *file, ChunkKind kind, RpError *error) {
    Slot *slot = LiveFile_Slot(file, file->sealed);
    const Batch *batch = &slot->batch;
    uint8_t *payloads = batch->payloads.data + slot->journaled_payloads;
    uint8_t *records = batch->records.data + slot->journaled_records;
    const size_t payload_size = batch->payloads.size - slot->journaled_payloads;
    const size_t record_size = batch->records.size - slot->journaled_records;
    ChunkHeader header = {
        .kind = (uint16_t)kind,
        .sequence = file->chunks + file->sealed + 1,
        .part = slot->parts++,
        .stored_size = payload_size + record_size,
        .raw_size = payload_size + record_size,
        .payload_size = payload_size,
        .body_checksum =
            Journal_Checksum((RpBytes){payloads, payload_size}, (RpBytes){records, record_size}),
    };
    const uint64_t offset = slot->journal_end;
    ChunkHeader_Seal(&header, offset);
    slot->journal_end += sizeof header + header.stored_size;
    slot->journaled_payloads = batch->payloads.size;
    slot->journaled_records = batch->records.size;
    struct iovec parts[] = {
        {&header, sizeof header}, {payloads, payload_size}, {records, record_size}};
    return LiveFile_Write(file, parts, COUNT_OF(parts), offset, error);
}

bool LiveFile_Commit(LiveFile *file, RpError *error) {
    const Slot *slot = LiveFile_Slot(file, file->sealed);
    return slot->journaled_records == slot->batch.records.size ||
           LiveFile_Journal(file, CHUNK_JOURNAL, error);
}

bool LiveFile_Append(LiveFile *file, const RpCommand *command, RpError *error) {
    if (!Packer_Stage(&file->packer, command, error)) {
        return false;
    }
    const size_t incoming = file->packer.staged_size;
    Slot *slot = LiveFile_Slot(file, file->sealed);
    const size_t used = Batch_Size(&slot->batch) + slot->parts * sizeof(ChunkHeader);
    if (used > 0 && used + incoming > CHUNK_TARGET_BYTES) {
        if (!LiveFile_Journal(file, CHUNK_JOURNAL_LAST, error)) {
            return false;
        }
        slot = LiveFile_Slot(file, ++file->sealed);
    }
    if (Batch_Size(&slot->batch) == 0) {
        // After the last command come two more headers: a commit's and the last part's in the
        // journal, and the chunk's own and the blank in the chunks.
        const uint64_t room = MAX(incoming, CHUNK_TARGET_BYTES) + 2 * sizeof(ChunkHeader);
        slot->journal_start = slot->journal_end = LiveFile_PlaceJournal(file, room);
    }
    return Packer_Store(&file->packer, &slot->batch, error);
}

bool LiveFile_Compress(LiveFile *file, RpError *error) {
    return Framer_Add(&file->framer, &LiveFile_Slot(file, 0)->batch, error);
}

bool LiveFile_WriteCompressed(LiveFile *file, RpError *error) {
    if (!LiveFile_WriteFramed(file, true, error)) {
        return false;
    }
    Slot *slot = LiveFile_Slot(file, 0);
    Batch_Clear(&slot->batch);
    *slot = (Slot){.batch = slot->batch};
    file->oldest = (file->oldest + 1) % LIVE_SLOTS;
    file->sealed--;
    file->chunks++;

    // The memory goes to the slot that opens next, so a writer that keeps up uses that of only two.
    Slot *next = LiveFile_Slot(file, file->sealed + 1);
    const Batch spare = slot->batch;
    slot->batch = next->batch;
    next->batch = spare;
    return true;
}

bool LiveFile_Finish(LiveFile *file, RpError *error) {
    if (Batch_Size(&LiveFile_Slot(file, 0)->batch) > 0) {
        file->sealed++;
        if (!LiveFile_Compress(file, error) || !LiveFile_WriteCompressed(file, error)) {
            return false;
        }
    }
    if (!file->is_device && ftruncate(file->descriptor, (off_t)file->end) != 0) {
        return Error_System(error, "write", file->path);
    }
    const Summary summary = Tally_Summary(&file->packer.tally);
    return Framer_End(&file->framer, &summary, error) && LiveFile_WriteFramed(file, false, error);
}

void LiveFile_MarkAbandoned(LiveFile *file) {
    FileHeader header = FileHeader_Make(file->run, FILE_ABANDONED);
    LiveFile_Write(file, &(struct iovec){&header, sizeof header}, 1, 0, NULL);
}

void LiveFile_Release(LiveFile *file) {
    if (file->descriptor >= 0) {
        flock(file->descriptor, LOCK_UN);
        close(file->descriptor);
        file->descriptor = -1;
    }
}

void LiveFile_Free(LiveFile *file) {
    LiveFile_Release(file);
    for (size_t i = 0; i < LIVE_SLOTS; i++) {
        Batch_Free(&file->slots[i].batch);
    }
    Packer_Free(&file->packer);
    Framer_Free(&file->framer);
    free(file->path);
}
