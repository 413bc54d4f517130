// Finds the object that a user names, and the draw that a user means.
#ifndef INSPECT_QUESTION_LOOKUP_H
#define INSPECT_QUESTION_LOOKUP_H

#include "inspect/walk.h"

// Sets of kinds, with a bit for each ObjectKind.
enum {
    ANY_OBJECT = (1U << OBJECT_KIND_COUNT) - 1,
    ANY_RESOURCE = 1U << OBJECT_BUFFER | 1U << OBJECT_TEXTURE,
};

// `text` is a name that the object has at any time, or its id as 7 or #7. Among several with one
// name, those that are live at the question's command or in its frames come first, and then
// textures and buffers.
bool Lookup_Object(Inspection *inspection, const char *text, uint32_t kinds, RpObject *handle,
                   RpError *error);

// The question's command, which is checked to be a draw or, if `dispatches`, a dispatch. Without
// one, the last such command in the question's frames, up to any Unsupported.
bool Lookup_Work(Inspection *inspection, bool dispatches, uint64_t *number, RpError *error);

#endif
