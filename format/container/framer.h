// The second half of writing a capture: contents become compressed chunks. Each call leaves in
// `out` the next bytes of the file, which belong at `offset`. Not thread-safe.
#ifndef FORMAT_CONTAINER_FRAMER_H
#define FORMAT_CONTAINER_FRAMER_H

#include "format/container/layout.h"
#include "format/container/packer.h"

// All zero is the start of a file.
typedef struct Framer {
    Bytes out;
    uint64_t offset;

    uint32_t sequence; // of the next chunk
    uint64_t payload_bytes;
    ARRAY(IndexEntry) index;
    struct ZSTD_CCtx_s *compressor;
} Framer;

// The file's header and its manifest.
bool Framer_Start(Framer *framer, const Manifest *manifest, uint64_t run, RpError *error);

// One chunk, which is never larger than the batch and a header.
bool Framer_Add(Framer *framer, const Batch *batch, RpError *error);

// The index, the summary and the end.
bool Framer_End(Framer *framer, const Summary *summary, RpError *error);

void Framer_Free(Framer *framer);

#endif
