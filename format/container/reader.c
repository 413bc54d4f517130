#include "format/container/reader.h"

#include "format/base/text.h"
#include "format/container/payload_cache.h"
#include "format/container/tally.h"
#include "format/files/draft.h"
#include "format/json/json_parser.h"
#include "format/schema/codec.h"

#include <stdio.h>
#include <time.h>

enum { FOLLOW_SLEEP_NANOSECONDS = 50 * 1000 * 1000 };

// Where the reading stands. All zero is the start.
typedef struct Cursor {
    size_t chunk;
    uint64_t position;   // among that chunk's records
    const uint8_t *body; // of that chunk, once it is loaded
    uint64_t records;
    uint64_t payload_end; // how far into the payloads the commands have reached
    uint64_t bytes;       // of records
    bool broken;          // a record is malformed, and nothing follows
} Cursor;

struct Reader {
    Limits limits;
    ChunkFile file;
    Arena strings;
    Manifest manifest;
    const JsonValue *opcode_names; // of commands that are newer than version 1
    Summary summary;
    Tally tally; // holds the strings of a summary that comes from a scan

    Cursor cursor;
    Bytes buffer;
    Arena decoded;
    PayloadCache cache;

    bool following;
    ReaderWaiting *waiting;
    void *waiting_context;
};

static bool Reader_Resolve(void *context, uint64_t reference, RpBytes *payload, RpError *error) {
    Reader *reader = context;
    Cursor *cursor = &reader->cursor;
    const Chunk *chunk = &reader->file.chunks.items[cursor->chunk];
    if (reference != 0 && reference <= chunk->payload_start) {
        return PayloadCache_Fetch(&reader->cache, &reader->file, cursor->chunk, reference, payload,
                                  error);
    }
    if (!Chunk_FindPayload(chunk, cursor->body, reference, payload, error)) {
        return false;
    }
    const uint64_t end = reference - 1 + sizeof(PayloadSize) + payload->size;
    cursor->payload_end = MAX(cursor->payload_end, end);
    return true;
}

// Fails if a record is a required one that this version lacks and the manifest has a name for.
static bool Reader_CheckKnown(const Reader *reader, RpBytes records, RpError *error) {
    RpBytes record;
    uint32_t opcode;
    while (records.size > 0 && Record_Split(&records, &opcode, &record, NULL)) {
        const bool required = *(const uint8_t *)record.data % 2 == 0;
        char key[16];
        snprintf(key, sizeof key, "%u", opcode);
        const JsonValue *name = JsonValue_Find(reader->opcode_names, key);
        if (name && required && !Schema_Find(opcode)) {
            return Error_Set(error, RP_ERROR_UNSUPPORTED,
                             "this version does not know the command %s (opcode %u)",
                             Text_Quoted(name->text).text, opcode);
        }
    }
    return true;
}

// Decodes the record at the cursor. One that is optional and unknown gives no command.
static bool Reader_Decode(Reader *reader, const RpCommand **command, RpError *error) {
    Cursor *cursor = &reader->cursor;
    const Chunk *chunk = &reader->file.chunks.items[cursor->chunk];
    if (!cursor->body &&
        !ChunkFile_Load(&reader->file, cursor->chunk, &reader->buffer, &cursor->body, error)) {
        return false;
    }
    Arena_Reset(&reader->decoded);
    PayloadCache_Trim(&reader->cache);
    const uint64_t start = chunk->payload_size + cursor->position;
    const RpBytes all = {cursor->body + start, chunk->raw_size - start};
    RpBytes rest = all;
    const PayloadStore store = {.context = reader, .resolve = Reader_Resolve};
    if (!Command_Decode(&rest, &reader->decoded, &store, command, error)) {
        uint32_t opcode;
        RpBytes record;
        if (Record_Split(&rest, &opcode, &record, NULL)) {
            Reader_CheckKnown(reader, record, error);
        }
        return false;
    }
    cursor->position += all.size - rest.size;
    cursor->bytes += all.size - rest.size;
    const CommandSchema *schema = *command ? Schema_Find((*command)->opcode) : NULL;
    if (schema && !(schema->places & (PLACE_HOST | PLACE_NOTE))) {
        return Error_Set(error, RP_ERROR_DAMAGED, "%s stands outside a command list",
                         schema->type.name);
    }
    return !reader->opcode_names || !schema || schema->opcode != RP_OP_CREATE_COMMAND_LIST ||
           Reader_CheckKnown(reader, COMMAND_AS(CreateCommandList, *command)->commands, error);
}

// Moves past the chunks that are used up. The last one is not left, since a journal's can grow.
static bool Reader_HasRecord(Reader *reader) {
    Cursor *cursor = &reader->cursor;
    while (!cursor->broken && cursor->chunk < reader->file.chunks.count) {
        const Chunk *chunk = &reader->file.chunks.items[cursor->chunk];
        if (cursor->position < chunk->raw_size - chunk->payload_size) {
            return true;
        }
        if (cursor->chunk + 1 == reader->file.chunks.count) {
            break;
        }
        cursor->chunk++;
        cursor->position = 0;
        cursor->body = NULL;
    }
    return false;
}

static bool Reader_Scan(Reader *reader, const Summary *stated, RpError *error);

// Takes the failure of a record: damage ends the reading, and anything else is the caller's error.
static bool Reader_Break(Reader *reader, const RpError *failure, RpError *error) {
    const ShortText record = Text_Count(reader->cursor.records + 1);
    if (!Error_IsDamage(failure)) {
        Error_Write(error, failure->code, "%s: record %s: %s", reader->file.path, record.text,
                    failure->message);
        if (failure->code == RP_ERROR_UNSUPPORTED) {
            Error_AddLine(error, "fix: use the version of Reprise that made the capture, %s",
                          Text_Quoted(reader->manifest.tool_version).text);
        }
        return false;
    }
    CaptureStatus *status = &reader->file.status;
    const bool seemed_whole = status->state == CAPTURE_WHOLE;
    reader->cursor.broken = true;
    status->writer_died = false;
    status->state = CAPTURE_DAMAGED;
    snprintf(status->cause, sizeof status->cause, "record %s: %s", record.text, failure->message);
    if (!seemed_whole) {
        return true;
    }
    // The file's own summary no longer tells what is readable.
    const Summary stated = reader->summary;
    reader->following = false;
    return Reader_Scan(reader, &stated, error);
}

// Waits a moment, and looks at the file again.
static bool Reader_Wait(Reader *reader, RpError *error) {
    if (reader->waiting && !reader->waiting(reader->waiting_context)) {
        reader->following = false;
        return true;
    }
    nanosleep(&(struct timespec){.tv_nsec = FOLLOW_SLEEP_NANOSECONDS}, NULL);
    // Asked first, so that the last look comes after the writer's last word.
    reader->following = Draft_IsInUse(reader->file.descriptor);
    reader->cursor.body = NULL;
    RpError failure;
    if (!ChunkFile_Survey(&reader->file, &failure)) {
        return Error_Set(error, failure.code, "%s: %s", reader->file.path, failure.message);
    }
    CaptureStatus *status = &reader->file.status;
    if (status->state != CAPTURE_WHOLE) {
        snprintf(status->loss, sizeof status->loss, "what was written until then is readable");
    }
    return true;
}

bool Reader_Next(Reader *reader, const RpCommand **command, RpError *error) {
    *command = NULL;
    while (!*command) {
        RpError failure;
        if (Reader_HasRecord(reader)) {
            if (!Reader_Decode(reader, command, &failure)) {
                *command = NULL;
                return Reader_Break(reader, &failure, error);
            }
        } else if (!reader->following || reader->cursor.broken) {
            return true;
        } else if (!Reader_Wait(reader, error)) {
            return false;
        }
    }
    reader->cursor.records++;
    return true;
}

bool Reader_ReportProgress(const Reader *reader, ProgressHook *progress, RpError *error) {
    return !progress || progress(reader->cursor.records, reader->summary.records) ||
           Error_Set(error, RP_ERROR_CANCELLED, "interrupted");
}

void Reader_Rewind(Reader *reader) {
    reader->cursor = (Cursor){0};
}

// `stated` is the file's own summary, or NULL if that is lost too.
static void Reader_StateLoss(Reader *reader, const Summary *stated) {
    const Summary *found = &reader->summary;
    const ShortText readable = Summary_Describe(found);
    char *loss = reader->file.status.loss;
    const size_t size = sizeof reader->file.status.loss;
    if (reader->file.has_all_commands && !reader->cursor.broken) {
        snprintf(loss, size, "%s are readable, which is all of them", readable.text);
    } else if (stated && stated->commands > found->commands) {
        const Summary lost = {.frames = stated->frames - MIN(stated->frames, found->frames),
                              .commands = stated->commands - found->commands};
        snprintf(loss, size, "%s are readable; %s after them are lost", readable.text,
                 Summary_Describe(&lost).text);
    } else if (reader->file.status.writer_died) {
        snprintf(loss, size,
                 "%s are readable, with every submission; only what followed the last is lost",
                 readable.text);
    } else {
        snprintf(loss, size, "%s are readable; whatever followed them is lost", readable.text);
    }
}

static void Reader_SetSummary(Reader *reader, Summary summary) {
    const ChunkFile *file = &reader->file;
    summary.chunks = file->chunks.count;
    summary.file_bytes = file->size;
    summary.raw_bytes = 0;
    for (size_t i = 0; i < file->chunks.count; i++) {
        summary.raw_bytes += file->chunks.items[i].raw_size;
    }
    reader->summary = summary;
}

// Makes the summary of the readable part, and leaves the cursor at its end.
static bool Reader_Scan(Reader *reader, const Summary *stated, RpError *error) {
    Reader_Rewind(reader);
    Tally_Free(&reader->tally);
    reader->tally = (Tally){0};
    for (uint64_t counted = 0;;) {
        const RpCommand *command;
        if (!Reader_Next(reader, &command, error)) {
            return false;
        }
        if (!command) {
            break;
        }
        const uint64_t bytes = reader->cursor.bytes + reader->cursor.payload_end;
        if (!Tally_Add(&reader->tally, command, bytes - counted)) {
            return Error_OutOfMemory(error);
        }
        counted = bytes;
    }
    Reader_SetSummary(reader, Tally_Summary(&reader->tally));
    Reader_StateLoss(reader, stated);
    return true;
}

static bool Reader_Summarize(Reader *reader, RpError *error) {
    ChunkFile *file = &reader->file;
    Summary stated;
    const JsonValue *json = Json_Parse(Bytes_View(&file->summary), NULL, &reader->decoded, NULL);
    const bool has_summary =
        json && Summary_FromJson(json, &reader->strings, &stated, NULL) && stated.first_frame > 0;
    if (file->status.state == CAPTURE_WHOLE && has_summary) {
        Reader_SetSummary(reader, stated);
        return true;
    }
    if (file->status.state == CAPTURE_WHOLE) {
        file->status = (CaptureStatus){CAPTURE_DAMAGED, "the summary is malformed"};
    }
    const bool scanned = Reader_Scan(reader, has_summary ? &stated : NULL, error);
    Reader_Rewind(reader);
    return scanned;
}

static bool Reader_ParseManifest(Reader *reader, RpBytes text, RpError *error) {
    const JsonValue *json = Json_Parse(text, &reader->limits, &reader->strings, error);
    if (json && Manifest_FromJson(json, &reader->strings, &reader->manifest, error)) {
        reader->opcode_names = JsonValue_Find(json, "opcodes");
        return true;
    }
    error->code = error->code == RP_ERROR_INVALID ? RP_ERROR_DAMAGED : error->code;
    return Error_Prefix(error, "%s has a malformed manifest", reader->file.path);
}

static bool Reader_Start(Reader *reader, const char *path, RpError *error) {
    path = Arena_CopyString(&reader->strings, path);
    if (!path) {
        return Error_OutOfMemory(error);
    }
    return ChunkFile_Open(&reader->file, path, &reader->limits, &reader->buffer, error) &&
           Reader_ParseManifest(reader, Bytes_View(&reader->buffer), error) &&
           (ChunkFile_Survey(&reader->file, error) || Error_Prefix(error, "%s", path)) &&
           Reader_Summarize(reader, error);
}

Reader *Reader_Open(const char *path, const Limits *limits, RpError *error) {
    Reader *reader = calloc(1, sizeof *reader);
    if (!reader) {
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    reader->limits = limits ? *limits : (Limits){0};
    if (!Reader_Start(reader, path, error ? error : &(RpError){0})) {
        Reader_Close(reader);
        return NULL;
    }
    return reader;
}

Reader *Reader_Follow(const char *path, const Limits *limits, ReaderWaiting *waiting, void *context,
                      RpError *error) {
    Reader *reader = Reader_Open(path, limits, error);
    if (reader) {
        reader->following = reader->file.status.state != CAPTURE_WHOLE;
        reader->waiting = waiting;
        reader->waiting_context = context;
    }
    return reader;
}

void Reader_Close(Reader *reader) {
    if (!reader) {
        return;
    }
    ChunkFile_Close(&reader->file);
    Arena_Free(&reader->strings);
    Tally_Free(&reader->tally);
    Bytes_Free(&reader->buffer);
    Arena_Free(&reader->decoded);
    PayloadCache_Free(&reader->cache);
    free(reader);
}

const char *Reader_Path(const Reader *reader) {
    return reader->file.path;
}

const Manifest *Reader_Manifest(const Reader *reader) {
    return &reader->manifest;
}

const Summary *Reader_Summary(const Reader *reader) {
    return &reader->summary;
}

const CaptureStatus *Reader_Status(const Reader *reader) {
    return &reader->file.status;
}

bool Reader_SameCommands(const Reader *a, const Reader *b) {
    const Hash128 hash_a = a->summary.stream_hash;
    const Hash128 hash_b = b->summary.stream_hash;
    return a->file.status.state == CAPTURE_WHOLE && b->file.status.state == CAPTURE_WHOLE &&
           a->manifest.api == b->manifest.api && (hash_a.low | hash_a.high) != 0 &&
           hash_a.low == hash_b.low && hash_a.high == hash_b.high;
}

const char *CaptureState_Name(CaptureState state) {
    static const char *const names[] = {"whole", "cut short", "damaged"};
    return names[state];
}
