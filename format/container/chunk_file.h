// A capture file as a row of checked chunks: what the reader stands on. The file is untrusted.
#ifndef FORMAT_CONTAINER_CHUNK_FILE_H
#define FORMAT_CONTAINER_CHUNK_FILE_H

#include "format/base/array.h"
#include "format/container/layout.h"
#include "format/container/reader.h"

// A commands chunk whose checksums hold.
typedef struct Chunk {
    uint64_t offset; // of its header; 0 for one that is put together from the journal
    uint64_t payload_start;
    uint64_t payload_size;
    uint64_t raw_size;
    uint8_t *body; // of one from the journal
} Chunk;

typedef struct ChunkFile {
    int descriptor;
    const char *path;
    const Limits *limits;
    uint64_t size;

    ARRAY(Chunk) chunks; // the readable ones; chunk i has the sequence number i + 1
    uint64_t end;        // what follows the last of them that is written whole
    CaptureStatus status;
    bool has_all_commands; // whatever is wrong lies after them
    Bytes summary;         // its JSON, if it is intact

    Bytes stored;
    struct ZSTD_DCtx_s *decompressor;
} ChunkFile;

// Opens the file at `path`, which must last, and reads its manifest. Close it after a failure too.
bool ChunkFile_Open(ChunkFile *file, const char *path, const Limits *limits, Bytes *manifest,
                    RpError *error);
void ChunkFile_Close(ChunkFile *file);

// Finds the chunks, the state and its cause. Another call finds what a writer has added since; it
// keeps the written chunks and reads the journal anew. Damage is a state and no failure.
bool ChunkFile_Survey(ChunkFile *file, RpError *error);

// Gives the uncompressed body of a chunk, for which it may use `buffer`.
bool ChunkFile_Load(ChunkFile *file, size_t index, Bytes *buffer, const uint8_t **body,
                    RpError *error);

// The rest is for the survey. Damage and an early end fail with RP_ERROR_DAMAGED and
// RP_ERROR_TRUNCATED, and a message that follows the name of the chunk.
bool ChunkFile_ReadBytes(const ChunkFile *file, void *data, size_t size, uint64_t offset,
                         RpError *error);
bool ChunkFile_ReadHeader(const ChunkFile *file, uint64_t offset, ChunkHeader *header,
                          RpError *error);

// Checks the body, and decompresses it unless `raw` is NULL.
bool ChunkFile_ReadBody(ChunkFile *file, uint64_t offset, const ChunkHeader *header, Bytes *raw,
                        RpError *error);

// Whether an error is the file's fault, rather than the system's or a limit's.
static inline bool Error_IsDamage(const RpError *error) {
    return error->code == RP_ERROR_DAMAGED || error->code == RP_ERROR_TRUNCATED;
}

#endif
