// A capture file that survives the death of its writer at any instant.
//
// Committed commands go uncompressed to a journal that lies beyond the chunks, further out than the
// chunks that are still to be written can reach. Once a chunk is written, the room of its journal
// is used again. Finishing cuts the journal off.
//
// The caller's lock guards every call but LiveFile_Compress.
#ifndef CAPTURE_WRITER_LIVE_FILE_H
#define CAPTURE_WRITER_LIVE_FILE_H

#include "format/container/framer.h"

enum { LIVE_SLOTS = 8 };

// A chunk on its way to the file.
typedef struct Slot {
    Batch batch;
    uint64_t journal_start;
    uint64_t journal_end;
    uint32_t parts; // in its journal
    size_t journaled_payloads;
    size_t journaled_records;
} Slot;

typedef struct LiveFile {
    int descriptor;
    char *path;
    uint64_t run;
    bool published;
    bool is_device;      // such as /dev/null: written in place, and never cut
    uint64_t size_limit; // a write past it would raise SIGXFSZ in the program

    Packer packer;
    Slot slots[LIVE_SLOTS]; // a ring: the sealed ones, oldest first, and then the open one
    uint32_t oldest;
    uint32_t sealed;
    uint32_t chunks; // that are written
    uint64_t end;    // of those
    Framer framer;   // LiveFile_Compress has it while any slot is sealed
} LiveFile;

// `file` starts as zero, and needs LiveFile_Free after a failure too. It has no name yet.
bool LiveFile_Open(LiveFile *file, const char *path, uint64_t run, const Manifest *manifest,
                   RpError *error);

// Gives the file its name, as Naming_Claim does, and keeps that in `path`.
bool LiveFile_Publish(LiveFile *file, RpError *error);

// While this holds, LiveFile_Append must wait.
bool LiveFile_IsBehind(const LiveFile *file);

// Seals the open slot first if the command does not fit it.
bool LiveFile_Append(LiveFile *file, const RpCommand *command, RpError *error);
bool LiveFile_Commit(LiveFile *file, RpError *error);

// The two halves of turning the oldest sealed slot into a chunk. One thread at a time does so.
bool LiveFile_Compress(LiveFile *file, RpError *error);
bool LiveFile_WriteCompressed(LiveFile *file, RpError *error);

// Writes the rest, once no slot is sealed.
bool LiveFile_Finish(LiveFile *file, RpError *error);

// Notes in the file that it stops short of what the program did. That needs no new room on the
// disk.
void LiveFile_MarkAbandoned(LiveFile *file);

// Lets go of the file, so that readers see that its writer is done.
void LiveFile_Release(LiveFile *file);
void LiveFile_Free(LiveFile *file);

#endif
