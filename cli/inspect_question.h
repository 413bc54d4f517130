// Turns the words of `reprise inspect` into a view and a question.
#ifndef CLI_INSPECT_QUESTION_H
#define CLI_INSPECT_QUESTION_H

#include "cli/support/arguments.h"
#include "inspect/views/views.h"

typedef struct ViewEntry {
    const char *name;
    View *write;
    bool takes_subject;
    const char *options; // those that it takes besides the common ones, with a blank after each
    uint32_t forms;      // a bit for each Form that --as may choose
} ViewEntry;

// The view that the arguments name or imply, once its options and operands are checked.
const ViewEntry *Arguments_View(const Arguments *arguments, RpError *error);

// The question borrows from the arguments. Its frames are unresolved, and the caller's to free.
bool Arguments_Question(const Arguments *arguments, const ViewEntry *view, Question *question,
                        RpError *error);

// Whether the form is a file of its own, rather than a part of the report.
bool Form_IsFile(Form form);

#endif
