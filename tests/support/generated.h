// Checked-in files that are made from the schema.
#ifndef TESTS_SUPPORT_GENERATED_H
#define TESTS_SUPPORT_GENERATED_H

#include "format/schema/schema.h"

// Fails the test unless the file, by its path in the tree, holds `text`. With REPRISE_UPDATE=1 it
// writes the file instead.
void Generated_Expect(const char *relative, const char *text);

// Every type that a command uses, sorted by name and followed by NULL.
const Type *const *Schema_ListTypes(void);

#endif
