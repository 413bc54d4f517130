#include "format/container/layout.h"

#include "format/base/hash.h"

#include <string.h>

// As in PNG, the high byte and the line ends show up a transfer in text mode.
static const uint8_t file_magic[8] = {0x89, 'R', 'P', 'R', '\r', '\n', 0x1A, '\n'};

static uint64_t FileHeader_Checksum(FileHeader header) {
    memcpy(header.magic, file_magic, sizeof file_magic);
    return Hash_Bytes(&header, offsetof(FileHeader, checksum), 0);
}

FileHeader FileHeader_Make(uint64_t run, uint32_t flags) {
    FileHeader header = {.version = FORMAT_VERSION, .flags = flags, .run = run};
    memcpy(header.magic, file_magic, sizeof file_magic);
    header.checksum = FileHeader_Checksum(header);
    return header;
}

// Says what a foreign file is, where people are likely to mistake it for a capture.
static const char *FileHeader_Guess(const FileHeader *header) {
    static const struct {
        const char *start;
        const char *remark;
    } kinds[] = {
        {"{", ": it looks like JSON, which `reprise import` turns into one"},
        {"\x89RPR", ": its line ends were changed, as by a transfer in text mode"},
        {"\x89PNG", ": it is a PNG image"},
        {"GFXR", ": it is a capture by GFXReconstruct"},
        {"RDOC", ": it is a capture by RenderDoc"},
        {"\x1F\x8B", ": it is a gzip file, so unpack it first"},
        {"PK\x03\x04", ": it is a zip archive, so unpack it first"},
        {"version https://git-lfs", ": it is a Git LFS pointer, so run `git lfs pull`"},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (memcmp(header, kinds[i].start, strlen(kinds[i].start)) == 0) {
            return kinds[i].remark;
        }
    }
    return "";
}

bool FileHeader_Check(const FileHeader *header, uint64_t size, RpError *error) {
    const bool has_magic = memcmp(header->magic, file_magic, MIN(size, sizeof file_magic)) == 0;
    const bool has_checksum = header->checksum == FileHeader_Checksum(*header);
    if (size == 0) {
        return Error_Set(error, RP_ERROR_NOT_A_CAPTURE, "is empty");
    }
    if (!has_magic && !has_checksum) {
        return Error_Set(error, RP_ERROR_NOT_A_CAPTURE, "is not a Reprise capture%s",
                         FileHeader_Guess(header));
    }
    if (size < sizeof *header) {
        return Error_Set(error, RP_ERROR_TRUNCATED, "is cut short: the file ends in its header");
    }
    if (!has_magic || !has_checksum) {
        return Error_Set(error, RP_ERROR_DAMAGED, "is damaged: its header fails its checksum");
    }
    if (header->version != FORMAT_VERSION) {
        Error_Write(error, RP_ERROR_UNSUPPORTED,
                    "has format version %u, and Reprise " RP_VERSION " reads version %d",
                    header->version, FORMAT_VERSION);
        Error_AddLine(error, "fix: use a newer Reprise");
        return false;
    }
    return true;
}

void ChunkHeader_Seal(ChunkHeader *header, uint64_t offset) {
    memcpy(header->marker, CHUNK_MARKER, sizeof header->marker);
    header->checksum = Hash_Bytes(header, offsetof(ChunkHeader, checksum), offset);
}

bool ChunkHeader_IsSealed(const ChunkHeader *header, uint64_t offset) {
    return memcmp(header->marker, CHUNK_MARKER, sizeof header->marker) == 0 &&
           header->checksum == Hash_Bytes(header, offsetof(ChunkHeader, checksum), offset);
}

bool ChunkHeader_IsConsistent(const ChunkHeader *header) {
    const bool sizes_agree = header->compression == COMPRESSION_NONE
                                 ? header->stored_size == header->raw_size
                                 : header->compression == COMPRESSION_ZSTD &&
                                       header->kind < CHUNK_END &&
                                       header->stored_size <= header->raw_size;
    return sizes_agree && header->payload_size <= header->raw_size;
}

uint64_t Journal_Checksum(RpBytes payloads, RpBytes records) {
    return Hash_Bytes(records.data, records.size, Hash_Bytes(payloads.data, payloads.size, 0));
}
