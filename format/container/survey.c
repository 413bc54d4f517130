// Walks a file's chunks, reads the journal of one that was not finished, and says what is wrong.
#include "format/base/text.h"
#include "format/container/chunk_file.h"
#include "format/files/draft.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { SEARCH_STEP = 1 << 18 };

typedef struct Found {
    uint64_t offset;
    ChunkHeader header;
} Found;

// What lies beyond the place at which the walk stopped.
typedef struct Remains {
    ARRAY(Found) parts; // of the journal, for chunks that are not written
    size_t parts_read;
    bool next_is_torn; // the part that should follow those is there, but not all of it
    bool has_later_chunk;
} Remains;

static uint32_t Survey_NextSequence(const ChunkFile *file) {
    return (uint32_t)file->chunks.count + 1;
}

static bool Survey_AddChunk(ChunkFile *file, Chunk chunk, RpError *error) {
    if (file->chunks.count > 0) {
        const Chunk *last = &file->chunks.items[file->chunks.count - 1];
        chunk.payload_start = last->payload_start + last->payload_size;
    }
    return ARRAY_PUSH(&file->chunks, chunk) || Error_OutOfMemory(error);
}

static bool Survey_Blame(const char *name, uint64_t offset, RpError *error) {
    if (Error_IsDamage(error)) {
        Error_Write(error, error->code, "%s at byte %s %s", name, Text_Count(offset).text,
                    error->message);
    }
    return false;
}

// Succeeds on reaching the index.
static bool Survey_WalkCommands(ChunkFile *file, RpError *error) {
    for (;;) {
        char name[32];
        snprintf(name, sizeof name, "chunk %u", Survey_NextSequence(file));
        ChunkHeader header = {0};
        const bool has_header = ChunkFile_ReadHeader(file, file->end, &header, error);
        if (header.kind == CHUNK_INDEX && ChunkHeader_IsSealed(&header, file->end)) {
            return true;
        }
        if (!has_header ||
            ((header.kind != CHUNK_COMMANDS || header.sequence != Survey_NextSequence(file)) &&
             !Error_Set(error, RP_ERROR_DAMAGED, "is out of order")) ||
            !ChunkFile_ReadBody(file, file->end, &header, NULL, error)) {
            return Survey_Blame(name, file->end, error);
        }
        const Chunk chunk = {
            .offset = file->end, .payload_size = header.payload_size, .raw_size = header.raw_size};
        if (!Survey_AddChunk(file, chunk, error)) {
            return false;
        }
        file->end += sizeof header + header.stored_size;
    }
}

// Reads one of the three chunks that close a file, and moves `offset` past it.
static bool Survey_ReadClosing(ChunkFile *file, ChunkKind kind, uint64_t *offset, Bytes *raw,
                               RpError *error) {
    static const char *const names[] = {
        [CHUNK_INDEX] = "the index", [CHUNK_SUMMARY] = "the summary", [CHUNK_END] = "the end mark"};
    const uint64_t most =
        kind == CHUNK_INDEX ? file->chunks.count * sizeof(IndexEntry) : LARGEST_JSON_BYTES;
    ChunkHeader header;
    if (!ChunkFile_ReadHeader(file, *offset, &header, error) ||
        ((header.kind != kind || header.raw_size > most ||
          header.sequence != Survey_NextSequence(file) + (kind - CHUNK_INDEX)) &&
         !Error_Set(error, RP_ERROR_DAMAGED, "does not fit the chunks before it")) ||
        !ChunkFile_ReadBody(file, *offset, &header, raw, error)) {
        raw->size = 0;
        return Survey_Blame(names[kind], *offset, error);
    }
    *offset += sizeof header + header.stored_size;
    return true;
}

static bool Survey_CheckIndex(const ChunkFile *file, const Bytes *index, RpError *error) {
    bool same = index->size == file->chunks.count * sizeof(IndexEntry);
    for (size_t i = 0; same && i < file->chunks.count; i++) {
        const IndexEntry entry = {file->chunks.items[i].offset,
                                  file->chunks.items[i].payload_start};
        same = memcmp(index->data + i * sizeof entry, &entry, sizeof entry) == 0;
    }
    return same || Error_Set(error, RP_ERROR_DAMAGED, "the index does not match the chunks");
}

static bool Survey_WalkEnding(ChunkFile *file, RpError *error) {
    uint64_t offset = file->end;
    Bytes raw = {0};
    const bool whole =
        Survey_ReadClosing(file, CHUNK_INDEX, &offset, &raw, error) &&
        Survey_CheckIndex(file, &raw, error) &&
        Survey_ReadClosing(file, CHUNK_SUMMARY, &offset, &file->summary, error) &&
        Survey_ReadClosing(file, CHUNK_END, &offset, &raw, error) &&
        ((raw.size == sizeof file->end && memcmp(raw.data, &file->end, raw.size) == 0) ||
         Error_Set(error, RP_ERROR_DAMAGED, "the end mark does not point at the index")) &&
        (offset == file->size || Error_Set(error, RP_ERROR_DAMAGED, "%s follow the end mark",
                                           Text_Size(file->size - offset).text));
    Bytes_Free(&raw);
    return whole;
}

static bool Survey_Consider(ChunkFile *file, Remains *remains, const Found *found, RpError *error) {
    const ChunkHeader *header = &found->header;
    if (!ChunkHeader_IsSealed(header, found->offset) || !ChunkHeader_IsConsistent(header) ||
        header->sequence < Survey_NextSequence(file)) {
        return true;
    }
    if (header->kind == CHUNK_JOURNAL || header->kind == CHUNK_JOURNAL_LAST) {
        return ARRAY_PUSH(&remains->parts, *found) || Error_OutOfMemory(error);
    }
    remains->has_later_chunk |= found->offset > file->end;

    // The summary of a damaged file tells how much is lost.
    if (header->kind == CHUNK_SUMMARY && header->raw_size <= LARGEST_JSON_BYTES &&
        !ChunkFile_ReadBody(file, found->offset, header, &file->summary, &(RpError){0})) {
        file->summary.size = 0;
    }
    return true;
}

// Looks for chunk headers by their marker, in all of the file that the walk did not reach.
static bool Survey_Search(ChunkFile *file, Remains *remains, RpError *error) {
    uint8_t *block = malloc(SEARCH_STEP + sizeof(ChunkHeader));
    bool going = block || Error_OutOfMemory(error);
    for (uint64_t start = file->end; going && start < file->size; start += SEARCH_STEP) {
        const size_t size = MIN(SEARCH_STEP + sizeof(ChunkHeader) - 1, file->size - start);
        going = ChunkFile_ReadBytes(file, block, size, start, error);
        for (size_t at = 0; going; at++) {
            const uint8_t *marker = memmem(block + at, size - at, CHUNK_MARKER, CHUNK_MARKER_BYTES);
            at = marker ? (size_t)(marker - block) : size;
            if (!Range_Fits(at, sizeof(ChunkHeader), size)) {
                break;
            }
            Found found = {.offset = start + at};
            memcpy(&found.header, marker, sizeof found.header);
            going = Survey_Consider(file, remains, &found, error);
        }
    }
    free(block);
    // A writer that finishes during the search shortens the file.
    return going || error->code == RP_ERROR_TRUNCATED;
}

static int Found_Compare(const void *first, const void *second) {
    const ChunkHeader *a = &((const Found *)first)->header;
    const ChunkHeader *b = &((const Found *)second)->header;
    const uint64_t order_a = (uint64_t)a->sequence << 32 | a->part;
    const uint64_t order_b = (uint64_t)b->sequence << 32 | b->part;
    return (order_a > order_b) - (order_a < order_b);
}

static bool Survey_ReadPart(ChunkFile *file, const Found *found, Bytes *payloads, Bytes *records,
                            RpError *error) {
    ChunkHeader header;
    if (!ChunkFile_ReadHeader(file, found->offset, &header, error) ||
        (header.checksum != found->header.checksum &&
         !Error_Set(error, RP_ERROR_DAMAGED, "was overwritten")) ||
        !Limits_Check(file->limits, LIMIT_CHUNK_BYTES,
                      payloads->size + records->size + header.raw_size, "the size of a chunk",
                      error)) {
        return false;
    }
    const size_t record_size = header.raw_size - header.payload_size;
    if (!Bytes_Reserve(payloads, header.payload_size) || !Bytes_Reserve(records, record_size)) {
        return Error_OutOfMemory(error);
    }
    uint8_t *payload_room = payloads->data + payloads->size;
    uint8_t *record_room = records->data + records->size;
    const uint64_t body = found->offset + sizeof header;
    if (!ChunkFile_ReadBytes(file, payload_room, header.payload_size, body, error) ||
        !ChunkFile_ReadBytes(file, record_room, record_size, body + header.payload_size, error)) {
        return false;
    }
    if (Journal_Checksum((RpBytes){payload_room, header.payload_size},
                         (RpBytes){record_room, record_size}) != header.body_checksum) {
        return Error_Set(error, RP_ERROR_DAMAGED, "fails its checksum");
    }
    payloads->size += header.payload_size;
    records->size += record_size;
    return true;
}

// Puts the next chunk together from as many of its parts as are there in a row. `ended` tells
// whether that was all of them. `budget` keeps parts that overlap from outgrowing the file.
static bool Survey_JoinParts(ChunkFile *file, Remains *remains, uint64_t *budget, bool *ended,
                             RpError *error) {
    Bytes payloads = {0};
    Bytes records = {0};
    bool done = true;
    *ended = false;
    for (uint32_t part = 0; !*ended && remains->parts_read < remains->parts.count; part++) {
        const Found *found = &remains->parts.items[remains->parts_read];
        if (found->header.sequence != Survey_NextSequence(file) || found->header.part != part ||
            found->header.raw_size > *budget) {
            break;
        }
        if (!Survey_ReadPart(file, found, &payloads, &records, error)) {
            done = remains->next_is_torn = Error_IsDamage(error);
            break;
        }
        *budget -= found->header.raw_size;
        *ended = found->header.kind == CHUNK_JOURNAL_LAST;
        remains->parts_read++;
    }
    Chunk chunk = {.payload_size = payloads.size, .raw_size = payloads.size + records.size};
    Bytes_Append(&payloads, records.data, records.size);
    Bytes_Free(&records);
    chunk.body = payloads.data;
    if (done && chunk.raw_size > 0) {
        done = payloads.failed ? Error_OutOfMemory(error) : Survey_AddChunk(file, chunk, error);
        if (done) {
            return true;
        }
    }
    *ended = false;
    Bytes_Free(&payloads);
    return done;
}

static bool Survey_ReadJournal(ChunkFile *file, Remains *remains, RpError *error) {
    if (remains->parts.count > 0) {
        qsort(remains->parts.items, remains->parts.count, sizeof(Found), Found_Compare);
    }
    uint64_t budget = file->size - MIN(file->end, file->size);
    for (bool ended = true; ended;) {
        if (!Survey_JoinParts(file, remains, &budget, &ended, error)) {
            return false;
        }
    }
    return true;
}

// A live writer leaves zeros where its next chunk will go.
static bool Survey_EndsInBlank(const ChunkFile *file) {
    static const ChunkHeader blank;
    ChunkHeader header;
    return ChunkFile_ReadBytes(file, &header, sizeof header, file->end, NULL) &&
           memcmp(&header, &blank, sizeof blank) == 0;
}

static void Survey_Conclude(ChunkFile *file, CaptureState state, const char *cause) {
    file->status.state = state;
    snprintf(file->status.cause, sizeof file->status.cause, "%s", cause);
}

static void Survey_ConcludeUnfinished(ChunkFile *file) {
    FileHeader header;
    const bool abandoned = ChunkFile_ReadBytes(file, &header, sizeof header, 0, NULL) &&
                           (header.flags & FILE_ABANDONED);
    file->status.writer_died = !abandoned;
    Survey_Conclude(file, CAPTURE_CUT_SHORT,
                    abandoned ? "the capture failed, and its program went on"
                              : "its program died before closing it");
}

// `stop` is what ended the walk. A death can tear the chunk that is being written, whose commands
// are then in the journal, and the journal's last part; anything else is damage.
static void Survey_Judge(ChunkFile *file, const Remains *remains, const RpError *stop) {
    if (Draft_IsInUse(file->descriptor)) {
        Survey_Conclude(file, CAPTURE_CUT_SHORT, "its program is still writing it");
    } else if (remains->has_later_chunk) {
        Survey_Conclude(file, CAPTURE_DAMAGED, stop->message);
    } else if (remains->parts.count > remains->parts_read + remains->next_is_torn) {
        Survey_Conclude(file, CAPTURE_DAMAGED, "a part of its journal is missing or corrupt");
    } else if (remains->parts_read > 0 || Survey_EndsInBlank(file)) {
        Survey_ConcludeUnfinished(file);
    } else if (file->end == file->size) {
        Survey_Conclude(file, CAPTURE_CUT_SHORT, "the file ends without its index");
    } else {
        Survey_Conclude(file, stop->code == RP_ERROR_DAMAGED ? CAPTURE_DAMAGED : CAPTURE_CUT_SHORT,
                        stop->message);
    }
}

bool ChunkFile_Survey(ChunkFile *file, RpError *error) {
    while (file->chunks.count > 0 && file->chunks.items[file->chunks.count - 1].offset == 0) {
        free(file->chunks.items[--file->chunks.count].body);
    }
    file->size = (uint64_t)lseek(file->descriptor, 0, SEEK_END);
    file->status = (CaptureStatus){.state = CAPTURE_WHOLE};
    file->summary.size = 0;

    RpError stop;
    file->has_all_commands = Survey_WalkCommands(file, &stop);
    if (file->has_all_commands && Survey_WalkEnding(file, &stop)) {
        return true;
    }
    if (!Error_IsDamage(&stop)) {
        *error = stop;
        return false;
    }
    Remains remains = {0};
    const bool done = file->has_all_commands || (Survey_Search(file, &remains, error) &&
                                                 Survey_ReadJournal(file, &remains, error));
    Survey_Judge(file, &remains, &stop);
    ARRAY_FREE(&remains.parts);
    return done;
}
