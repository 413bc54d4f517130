#include "format/container/chunk_file.h"

#include "format/base/text.h"
#include "format/files/draft.h"
#include "format/files/files.h"
#include "format/files/output.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd.h>

enum { SPOOL_STEP = 1 << 16 };

bool ChunkFile_ReadBytes(const ChunkFile *file, void *data, size_t size, uint64_t offset,
                         RpError *error) {
    errno = 0;
    if (Range_Fits(offset, size, file->size) && File_ReadAt(file->descriptor, data, size, offset)) {
        return true;
    }
    return errno == 0 ? Error_Set(error, RP_ERROR_TRUNCATED, "is cut off by the end of the file")
                      : Error_System(error, "read", "the file");
}

bool ChunkFile_ReadHeader(const ChunkFile *file, uint64_t offset, ChunkHeader *header,
                          RpError *error) {
    if (!ChunkFile_ReadBytes(file, header, sizeof *header, offset, error)) {
        return false;
    }
    if (!ChunkHeader_IsSealed(header, offset)) {
        return Error_Set(error, RP_ERROR_DAMAGED, "has a header that fails its checksum");
    }
    if (!ChunkHeader_IsConsistent(header)) {
        return Error_Set(error, RP_ERROR_DAMAGED, "has a header that contradicts itself");
    }
    if (!Range_Fits(offset + sizeof *header, header->stored_size, file->size)) {
        return Error_Set(error, RP_ERROR_TRUNCATED, "is cut off by the end of the file");
    }
    return Limits_Check(file->limits, LIMIT_CHUNK_BYTES, header->raw_size, "the size of a chunk",
                        error);
}

static bool ChunkFile_Decompress(ChunkFile *file, uint64_t raw_size, Bytes *raw, RpError *error) {
    file->decompressor = file->decompressor ? file->decompressor : ZSTD_createDCtx();
    ChunkBuffer_Clear(raw);
    if (!file->decompressor || !Bytes_Extend(raw, raw_size)) {
        return Error_OutOfMemory(error);
    }
    const size_t size = ZSTD_decompressDCtx(file->decompressor, raw->data, raw->size,
                                            file->stored.data, file->stored.size);
    return size == raw_size ||
           Error_Set(error, RP_ERROR_DAMAGED, "does not decompress to its stated size");
}

bool ChunkFile_ReadBody(ChunkFile *file, uint64_t offset, const ChunkHeader *header, Bytes *raw,
                        RpError *error) {
    const bool in_place = raw && header->compression == COMPRESSION_NONE;
    Bytes *stored = in_place ? raw : &file->stored;
    ChunkBuffer_Clear(stored);
    if (!Bytes_Extend(stored, header->stored_size)) {
        return Error_OutOfMemory(error);
    }
    const bool done =
        ChunkFile_ReadBytes(file, stored->data, stored->size, offset + sizeof *header, error) &&
        (Hash_Bytes(stored->data, stored->size, 0) == header->body_checksum ||
         Error_Set(error, RP_ERROR_DAMAGED, "fails its checksum")) &&
        (!raw || in_place || ChunkFile_Decompress(file, header->raw_size, raw, error));
    ChunkBuffer_Clear(&file->stored);
    return done;
}

bool ChunkFile_Load(ChunkFile *file, size_t index, Bytes *buffer, const uint8_t **body,
                    RpError *error) {
    const Chunk *chunk = &file->chunks.items[index];
    if (chunk->offset == 0) {
        *body = chunk->body;
        return true;
    }
    ChunkHeader header;
    if (ChunkFile_ReadHeader(file, chunk->offset, &header, error) &&
        (header.raw_size == chunk->raw_size ||
         Error_Set(error, RP_ERROR_DAMAGED, "has changed since the file was opened")) &&
        ChunkFile_ReadBody(file, chunk->offset, &header, buffer, error)) {
        *body = buffer->data;
        return true;
    }
    if (Error_IsDamage(error)) {
        Error_Write(error, RP_ERROR_DAMAGED, "chunk %zu at byte %s %s", index + 1,
                    Text_Count(chunk->offset).text, error->message);
    }
    return false;
}

// A reader goes back for payloads, so what comes through a pipe is copied to a nameless file. The
// copying stops early for what is no capture, which may never end.
static bool ChunkFile_Spool(ChunkFile *file, RpError *error) {
    const int copy = Draft_OpenScratch(error);
    if (copy < 0) {
        return false;
    }
    bool going = Bytes_Reserve(&file->stored, SPOOL_STEP);
    for (uint64_t size = 0; going;) {
        const ssize_t count = read(file->descriptor, file->stored.data, SPOOL_STEP);
        struct iovec part = {file->stored.data, (size_t)MAX(count, 0)};
        size += part.iov_len;
        going = count >= 0 ? File_WriteAt(copy, &part, 1, size - (size_t)count) : errno == EINTR;
        FileHeader header;
        if (going && (count == 0 || (File_ReadAt(copy, &header, sizeof header, 0) &&
                                     !FileHeader_Check(&header, sizeof header, NULL)))) {
            break;
        }
    }
    going = (going && dup3(copy, file->descriptor, O_CLOEXEC) >= 0) ||
            Error_System(error, "make a temporary copy of", file->path);
    close(copy);
    return going;
}

static bool ChunkFile_OpenDescriptor(ChunkFile *file, RpError *error) {
    struct stat status;
    file->descriptor = open(file->path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0) {
        return Error_System(error, "open", file->path);
    }
    if (S_ISDIR(status.st_mode)) {
        return Error_Set(error, RP_ERROR_NOT_A_CAPTURE, "%s is a folder, not a capture",
                         file->path);
    }
    Output_ProtectInput(file->descriptor);
    if (!S_ISREG(status.st_mode) && !ChunkFile_Spool(file, error)) {
        return false;
    }
    file->size = (uint64_t)lseek(file->descriptor, 0, SEEK_END);
    return true;
}

static bool ChunkFile_ReadManifest(ChunkFile *file, Bytes *manifest, RpError *error) {
    ChunkHeader header;
    const uint64_t offset = sizeof(FileHeader);
    if (!ChunkFile_ReadHeader(file, offset, &header, error)) {
        return false;
    }
    if (header.kind != CHUNK_MANIFEST || header.sequence != 0 ||
        header.raw_size > LARGEST_JSON_BYTES) {
        return Error_Set(error, RP_ERROR_DAMAGED, "is missing or too large");
    }
    file->end = offset + sizeof header + header.stored_size;
    return ChunkFile_ReadBody(file, offset, &header, manifest, error);
}

bool ChunkFile_Open(ChunkFile *file, const char *path, const Limits *limits, Bytes *manifest,
                    RpError *error) {
    *file = (ChunkFile){.descriptor = -1, .path = path, .limits = limits};
    if (!ChunkFile_OpenDescriptor(file, error)) {
        return false;
    }
    FileHeader header = {0};
    if (!File_ReadAt(file->descriptor, &header, MIN(sizeof header, file->size), 0)) {
        return Error_System(error, "read", path);
    }
    if (!FileHeader_Check(&header, file->size, error)) {
        return Error_Set(error, error->code, "%s %s", path, error->message);
    }
    if (ChunkFile_ReadManifest(file, manifest, error)) {
        return true;
    }
    if (!Error_IsDamage(error)) {
        return Error_Prefix(error, "%s", path);
    }
    return Error_Set(error, error->code, "%s is %s: its manifest %s", path,
                     error->code == RP_ERROR_DAMAGED ? "damaged" : "cut short", error->message);
}

void ChunkFile_Close(ChunkFile *file) {
    if (file->path && file->descriptor >= 0) {
        close(file->descriptor);
    }
    for (size_t i = 0; i < file->chunks.count; i++) {
        free(file->chunks.items[i].body);
    }
    ARRAY_FREE(&file->chunks);
    Bytes_Free(&file->summary);
    Bytes_Free(&file->stored);
    ZSTD_freeDCtx(file->decompressor);
}
