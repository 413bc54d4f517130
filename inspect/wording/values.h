// Bytes decoded by a shader's own types into named values.
#ifndef INSPECT_WORDING_VALUES_H
#define INSPECT_WORDING_VALUES_H

#include "inspect/report/report.h"
#include "replay/objects/objects.h"
#include "replay/shader/reflect.h"

typedef struct Block {
    const ReflectType *type;
    RpBytes bytes;
    const Objects *objects; // whose buffers give device addresses their meaning
    const uint64_t *set_by; // for each word, the command that set it; may be NULL
    uint64_t most_rows;     // 0: all
} Block;

// Writes a table with a row for each number, vector, matrix column and pointer.
void Block_Write(const Block *block, Report *report, const char *key);

#endif
