// Copies a capture, with its repairs made.
#include "format/container/builder.h"
#include "inspect/barriers/check.h"

typedef struct Fixer {
    Builder *builder;
    uint32_t last_id;
} Fixer;

static bool Fixer_Emit(void *fixer, const RpCommand *command, RpError *error) {
    return Builder_Append(((Fixer *)fixer)->builder, command, error);
}

// New objects get the ids after all of the capture's own, which keep theirs.
static bool Fixer_IssueId(void *context, uint32_t *id, RpError *error) {
    Fixer *fixer = context;
    *id = ++fixer->last_id;
    return *id != 0 || Error_Set(error, RP_ERROR_LIMIT, "no object id is left for a repair");
}

static bool Check_CopyRecords(const Check *check, Patcher *patcher, RpError *error) {
    const Repairs *repairs = &check->repairs;
    Reader_Rewind(check->reader);
    size_t next = 0;
    for (uint64_t record = 1;; record++) {
        const RpCommand *command;
        const bool read = Reader_Next(check->reader, &command, error);
        if (!read || !command) {
            return read;
        }
        const size_t first = next;
        while (next < repairs->count && repairs->items[next].record == record) {
            next++;
        }
        if ((next < repairs->count && !Patcher_Note(patcher, command, error)) ||
            !Patcher_Apply(patcher, command, next > first ? &repairs->items[first] : NULL,
                           next - first, error)) {
            return false;
        }
    }
}

bool Check_WriteFixed(const Check *check, const char *path, RpError *error) {
    if (check->stopped) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "the capture cannot be fixed, as it does not run to its end");
    }
    Fixer fixer = {Builder_Open(path, Reader_Manifest(check->reader), error), check->last_id};
    Patcher patcher = {&fixer, Fixer_Emit, Fixer_IssueId};
    const bool copied = fixer.builder && Check_CopyRecords(check, &patcher, error);
    Patcher_Free(&patcher);
    if (!copied) {
        Builder_Discard(fixer.builder);
    }
    return copied && Builder_Finish(fixer.builder, error);
}

RepairCounts Check_CountRepairs(const Check *check) {
    RepairCounts counts = {0};
    for (size_t i = 0; i < check->repairs.count; i++) {
        const Repair *repair = &check->repairs.items[i];
        const bool repeats = i > 0 && repair[-1].record == repair->record &&
                             repair[-1].place == repair->place && repair[-1].kind == repair->kind;
        counts.added += repair->kind == REPAIR_INSERT;
        counts.changed += repair->kind == REPAIR_REPLACE && !repeats;
        counts.waits += repair->kind == REPAIR_WAIT && !repeats;
    }
    return counts;
}
