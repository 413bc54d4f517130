// Commands and their fields as one line of text for people.
#ifndef FORMAT_SCHEMA_PRINT_H
#define FORMAT_SCHEMA_PRINT_H

#include "format/base/bytes.h"
#include "format/schema/schema.h"

// Finds an object's name, or returns NULL. Without one, a handle prints as "#7".
typedef struct HandleNames {
    void *context;
    const char *(*name)(void *context, RpObject handle);
} HandleNames;

// Appends `Draw vertex_count=36 instance_count=1`. Zero fields are left out, long arrays are cut
// short, and names are escaped for a terminal. `names` may be NULL.
void Command_Print(const RpCommand *command, const HandleNames *names, Bytes *out);
void Value_Print(const Type *type, const void *value, const HandleNames *names, Bytes *out);

// The Vulkan call that the command was lowered from, or NULL.
const char *Command_CallName(const RpCommand *command);

#endif
