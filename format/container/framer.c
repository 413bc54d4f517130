#include "format/container/framer.h"

#include "format/base/text.h"

#include <string.h>
#include <zstd.h>

enum { COMPRESSION_LEVEL = 3 };

// Returns the compressed size, or 0 if that would not be less than `room`.
static size_t Framer_Compress(Framer *framer, RpBytes payloads, RpBytes records, void *out,
                              size_t room) {
    ZSTD_CCtx *compressor = framer->compressor;
    ZSTD_CCtx_reset(compressor, ZSTD_reset_session_only);
    ZSTD_CCtx_setParameter(compressor, ZSTD_c_compressionLevel, COMPRESSION_LEVEL);
    ZSTD_CCtx_setPledgedSrcSize(compressor, payloads.size + records.size);

    // The sections differ in kind, so each gets blocks of its own.
    ZSTD_outBuffer output = {out, room, 0};
    ZSTD_inBuffer first = {payloads.data, payloads.size, 0};
    ZSTD_inBuffer second = {records.data, records.size, 0};
    const bool fitted =
        (first.size == 0 || ZSTD_compressStream2(compressor, &output, &first, ZSTD_e_flush) == 0) &&
        ZSTD_compressStream2(compressor, &output, &second, ZSTD_e_end) == 0;
    return fitted && output.pos < room ? output.pos : 0;
}

static bool Framer_Put(Framer *framer, ChunkKind kind, RpBytes payloads, RpBytes records,
                       RpError *error) {
    Bytes *out = &framer->out;
    ChunkHeader header = {.kind = (uint16_t)kind,
                          .sequence = framer->sequence++,
                          .raw_size = payloads.size + records.size,
                          .payload_size = payloads.size};
    framer->compressor = framer->compressor ? framer->compressor : ZSTD_createCCtx();
    if (!framer->compressor || !Bytes_Reserve(out, sizeof header + header.raw_size)) {
        return Error_OutOfMemory(error);
    }
    const size_t start = out->size;
    uint8_t *body = Bytes_Extend(out, sizeof header) + sizeof header;
    const size_t compressed =
        kind == CHUNK_END ? 0 : Framer_Compress(framer, payloads, records, body, header.raw_size);
    if (compressed > 0) {
        header.compression = COMPRESSION_ZSTD;
        out->size += compressed;
    } else {
        Bytes_Append(out, payloads.data, payloads.size);
        Bytes_Append(out, records.data, records.size);
    }
    header.stored_size = out->size - start - sizeof header;
    header.body_checksum = Hash_Bytes(body, header.stored_size, 0);
    ChunkHeader_Seal(&header, framer->offset + start);
    memcpy(out->data + start, &header, sizeof header);
    return true;
}

// Finishes the JSON, and frees it.
static bool Framer_PutJson(Framer *framer, ChunkKind kind, JsonWriter *json, RpError *error) {
    const bool done = Json_Finish(json, error) &&
                      (json->bytes->size <= LARGEST_JSON_BYTES ||
                       Error_Set(error, RP_ERROR_LIMIT, "the manifest is larger than %s",
                                 Text_Size(LARGEST_JSON_BYTES).text)) &&
                      Framer_Put(framer, kind, (RpBytes){0}, Bytes_View(json->bytes), error);
    Bytes_Free(json->bytes);
    return done;
}

static void Framer_MoveOn(Framer *framer) {
    framer->offset += framer->out.size;
    ChunkBuffer_Clear(&framer->out);
}

bool Framer_Start(Framer *framer, const Manifest *manifest, uint64_t run, RpError *error) {
    const FileHeader header = FileHeader_Make(run, 0);
    Bytes_Append(&framer->out, &header, sizeof header);
    JsonWriter json = {.bytes = &(Bytes){0}};
    Manifest_WriteJson(manifest, &json, NULL);
    return Framer_PutJson(framer, CHUNK_MANIFEST, &json, error) &&
           (!framer->out.failed || Error_OutOfMemory(error));
}

bool Framer_Add(Framer *framer, const Batch *batch, RpError *error) {
    Framer_MoveOn(framer);
    if (!ARRAY_PUSH(&framer->index, (IndexEntry){framer->offset, framer->payload_bytes})) {
        return Error_OutOfMemory(error);
    }
    framer->payload_bytes += batch->payloads.size;
    return Framer_Put(framer, CHUNK_COMMANDS, Bytes_View(&batch->payloads),
                      Bytes_View(&batch->records), error);
}

bool Framer_End(Framer *framer, const Summary *summary, RpError *error) {
    Framer_MoveOn(framer);
    const RpBytes index = {framer->index.items, framer->index.count * sizeof(IndexEntry)};
    if (!Framer_Put(framer, CHUNK_INDEX, (RpBytes){0}, index, error)) {
        return false;
    }
    JsonWriter json = {.bytes = &(Bytes){0}};
    Summary_WriteJson(summary, &json, NULL);
    return Framer_PutJson(framer, CHUNK_SUMMARY, &json, error) &&
           Framer_Put(framer, CHUNK_END, (RpBytes){0},
                      (RpBytes){&framer->offset, sizeof framer->offset}, error);
}

void Framer_Free(Framer *framer) {
    Bytes_Free(&framer->out);
    ARRAY_FREE(&framer->index);
    ZSTD_freeCCtx(framer->compressor);
    framer->compressor = NULL;
}
