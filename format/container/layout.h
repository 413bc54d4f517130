// The fixed structures of a capture file, which docs/format.md specifies. Each is its bytes on
// file.
#ifndef FORMAT_CONTAINER_LAYOUT_H
#define FORMAT_CONTAINER_LAYOUT_H

#include "format/base/bytes.h"
#include "format/base/error.h"

#define CHUNK_MARKER "RPCK"

enum {
    FORMAT_VERSION = 1,
    CHUNK_MARKER_BYTES = 4,
    CHUNK_TARGET_BYTES = 1 << 20, // only a chunk of one command holds more
    LARGEST_JSON_BYTES = 4 << 20, // of a manifest or a summary
};

typedef enum FileFlags {
    FILE_ABANDONED = 1U << 0, // its writer failed while the program went on
} FileFlags;

typedef struct FileHeader {
    uint8_t magic[8];
    uint32_t version;
    uint32_t flags; // FileFlags
    uint64_t run;   // equal in the captures of one run of a program; 0 in a tool's output
    uint64_t checksum;
} FileHeader;

typedef enum ChunkKind {
    CHUNK_MANIFEST = 1,
    CHUNK_COMMANDS = 2,
    CHUNK_INDEX = 3,
    CHUNK_SUMMARY = 4,
    CHUNK_END = 5,
    CHUNK_JOURNAL = 6,      // a part of a commands chunk that is yet to be written
    CHUNK_JOURNAL_LAST = 7, // the final such part
} ChunkKind;

typedef enum Compression {
    COMPRESSION_NONE = 0,
    COMPRESSION_ZSTD = 1,
} Compression;

typedef struct ChunkHeader {
    uint8_t marker[CHUNK_MARKER_BYTES];
    uint16_t kind;        // a ChunkKind
    uint16_t compression; // a Compression
    uint32_t sequence;
    uint32_t part; // of a journal's chunk, from 0
    uint64_t stored_size;
    uint64_t raw_size;
    uint64_t payload_size; // the raw body holds this many bytes of payloads, then records
    uint64_t body_checksum;
    uint64_t checksum;
} ChunkHeader;

// One for each commands chunk.
typedef struct IndexEntry {
    uint64_t offset;
    uint64_t payload_start; // the payload bytes in the chunks before
} IndexEntry;

typedef struct EndChunk {
    ChunkHeader header;
    uint64_t index_offset;
} EndChunk;

// What stands before each payload.
typedef uint64_t PayloadSize;

_Static_assert(sizeof(FileHeader) == 32 && sizeof(EndChunk) == 64, "a structure is padded");

FileHeader FileHeader_Make(uint64_t run, uint32_t flags);

// `size` is how many of the header's bytes the file has. The message follows the file's name.
bool FileHeader_Check(const FileHeader *header, uint64_t size, RpError *error);

// Sets the marker and the header's own checksum. That covers the chunk's place in the file, so a
// header that turns up inside a payload is not taken for a real one.
void ChunkHeader_Seal(ChunkHeader *header, uint64_t offset);
bool ChunkHeader_IsSealed(const ChunkHeader *header, uint64_t offset);

// Whether the sizes and the compression agree with each other and with the kind.
bool ChunkHeader_IsConsistent(const ChunkHeader *header);

// The checksum of a journal part's body, whose two sections are not together in memory.
uint64_t Journal_Checksum(RpBytes payloads, RpBytes records);

// Empties a buffer, and keeps its memory only if an ordinary chunk could need as much.
static inline void ChunkBuffer_Clear(Bytes *buffer) {
    if (buffer->capacity > 4 * CHUNK_TARGET_BYTES) {
        Bytes_Free(buffer);
    }
    buffer->size = 0;
}

#endif
