// Builds commands from their JSON. An error gives the line, the field and the nearest valid name.
#ifndef FORMAT_JSON_COMMAND_PARSER_H
#define FORMAT_JSON_COMMAND_PARSER_H

#include "format/json/json_parser.h"
#include "format/schema/schema.h"

typedef struct CommandSource {
    const char *folder; // within which a payload's file must lie; NULL allows none
    const Limits *limits;
    RpBytes list; // stands for the member "commands", an array that the caller has encoded
} CommandSource;

// The command lives in `arena`, and points into `object` and the list. NULL on failure.
const RpCommand *Command_FromJson(const JsonValue *object, const CommandSource *source,
                                  Arena *arena, RpError *error);

// Fails unless the member's key is one of `keys`, which end with NULL.
bool JsonValue_CheckKey(const JsonValue *member, const char *const *keys, RpError *error);

#endif
