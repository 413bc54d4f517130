// A capture held in memory, from which edited copies are written.
#ifndef TESTS_DIFF_MUTATION_SPECIMEN_H
#define TESTS_DIFF_MUTATION_SPECIMEN_H

#include "format/base/array.h"
#include "format/container/reader.h"

#define ON_HOST UINT32_MAX

// A host command or, with an index, a command of the list that it creates.
typedef struct Position {
    uint32_t record; // from 0
    uint32_t index;  // or ON_HOST
} Position;

typedef struct Placed {
    const RpCommand *command;
    Position position;
    uint32_t pass; // from 1, or 0 outside any
} Placed;

typedef struct Specimen {
    Reader *reader; // for its manifest
    Arena arena;
    ARRAY(Placed) commands; // each list's follow its CreateCommandList
} Specimen;

// Keeps the first `frames` frames, without observations.
bool Specimen_Load(Specimen *specimen, const char *path, uint64_t frames, RpError *error);
void Specimen_Free(Specimen *specimen);

typedef enum EditKind { EDIT_REPLACE, EDIT_DROP, EDIT_INSERT_BEFORE } EditKind;

typedef struct Edit {
    EditKind kind;
    size_t at; // among the specimen's commands
    const RpCommand *command;
    Position written; // where Specimen_Write has put it
} Edit;

// Ids from 1 to this are free for objects that edits add, which they name by ADDED_OBJECT.
enum { ADDED_OBJECTS = 4 };
#define ADDED_OBJECT(number) (UINT32_MAX - (number))

// With `renumber`, every object gets another id.
bool Specimen_Write(const Specimen *specimen, Edit *edits, size_t count, bool renumber,
                    const char *path, RpError *error);

// Hashes what a person would see of every output.
bool Capture_HashOutputs(const char *path, uint64_t *hash, RpError *error);

// Whether the command with this number is the one at `position`.
bool Capture_HasCommandAt(const char *path, uint64_t number, Position position);

#endif
