#include "format/json/import.h"

#include "format/container/builder.h"
#include "format/container/layout.h"
#include "format/files/draft.h"
#include "format/files/files.h"
#include "format/json/command_parser.h"
#include "format/json/spelling.h"
#include "format/schema/codec.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct Importer {
    JsonParser parser;
    CommandSource source;
    const char *path;
    ProgressHook *progress;
    RpError *error;

    Arena document; // what lasts to the end
    Arena host;     // the host command in hand
    Arena listed;   // the list's command in hand
    Bytes list;

    // A file starts with its manifest. Commands that come before that wait in the spool, each as
    // its size and its record.
    Builder *builder;
    FILE *spool;
    Bytes record;
} Importer;

static bool Importer_Refuse(Importer *importer, const JsonValue *value, const char *problem) {
    return Error_Set(importer->error, RP_ERROR_INVALID, "line %" PRIu64 ": %s", value->line,
                     problem);
}

static const RpCommand *Importer_Build(Importer *importer, const JsonValue *object, Arena *arena,
                                       uint32_t places) {
    const RpCommand *command = Command_FromJson(object, &importer->source, arena, importer->error);
    const CommandSchema *schema = command ? Schema_Find(command->opcode) : NULL;
    if (schema && !(schema->places & places)) {
        Error_Write(importer->error, RP_ERROR_INVALID, "line %" PRIu64 ": %s belongs %s",
                    object->line, schema->type.name,
                    places & PLACE_HOST ? "in the \"commands\" of a CreateCommandList"
                                        : "outside any command list");
        return NULL;
    }
    return command;
}

// Encodes a list's commands one by one, so that a long list is never a tree.
static bool Importer_ReadList(Importer *importer, JsonValue *array) {
    RpError *error = importer->error;
    Arena *arena = &importer->listed;
    for (JsonValue *object; JsonParser_Next(&importer->parser, array, arena, &object, error);) {
        if (!object) {
            return true;
        }
        const RpCommand *command =
            JsonParser_Finish(&importer->parser, object, arena, error)
                ? Importer_Build(importer, object, arena, PLACE_LIST | PLACE_PASS | PLACE_NOTE)
                : NULL;
        if (!command || !Command_Encode(command, &importer->list, NULL, error) ||
            !Limits_Check(importer->source.limits, LIMIT_CHUNK_BYTES, importer->list.size,
                          "the size of a command list", error)) {
            break;
        }
        Arena_Reset(arena);
    }
    return false;
}

static bool Importer_ReadMembers(Importer *importer, JsonValue *object) {
    JsonParser *parser = &importer->parser;
    for (JsonValue **link = &object->first;; link = &(*link)->next) {
        if (!JsonParser_Next(parser, object, &importer->host, link, importer->error)) {
            return false;
        }
        if (!*link) {
            return true;
        }
        const bool is_list = (*link)->kind == JSON_ARRAY && strcmp((*link)->key, "commands") == 0;
        if (is_list ? !Importer_ReadList(importer, *link)
                    : !JsonParser_Finish(parser, *link, &importer->host, importer->error)) {
            return false;
        }
    }
}

static bool Importer_Spool(Importer *importer, const RpCommand *command) {
    if (!importer->spool) {
        const int descriptor = Draft_OpenScratch(importer->error);
        importer->spool = descriptor >= 0 ? fdopen(descriptor, "w+") : NULL;
        if (!importer->spool) {
            return descriptor >= 0 && (close(descriptor), Error_OutOfMemory(importer->error));
        }
    }
    Bytes *record = &importer->record;
    ChunkBuffer_Clear(record);
    return Command_Encode(command, record, NULL, importer->error) &&
           ((fwrite(&record->size, sizeof record->size, 1, importer->spool) == 1 &&
             fwrite(record->data, record->size, 1, importer->spool) == 1) ||
            Error_System(importer->error, "write", "a temporary file"));
}

static bool Importer_Unspool(Importer *importer) {
    FILE *spool = importer->spool;
    RpError *error = importer->error;
    if (fflush(spool) != 0 || fseek(spool, 0, SEEK_SET) != 0) {
        return Error_System(error, "write", "a temporary file");
    }
    for (size_t size; fread(&size, sizeof size, 1, spool) == 1;) {
        ChunkBuffer_Clear(&importer->record);
        uint8_t *room = Bytes_Extend(&importer->record, size);
        if (!room || fread(room, size, 1, spool) != 1) {
            return Error_System(error, "read", "a temporary file");
        }
        const RpCommand *command;
        Arena_Reset(&importer->host);
        if (!Command_Decode(&(RpBytes){room, size}, &importer->host, NULL, &command, error) ||
            !Builder_Append(importer->builder, command, error)) {
            return false;
        }
    }
    return !ferror(spool) || Error_System(error, "read", "a temporary file");
}

static bool Importer_ReadCommand(Importer *importer, JsonValue *object) {
    importer->list.size = 0;
    if (object->kind == JSON_OBJECT && !Importer_ReadMembers(importer, object)) {
        return false;
    }
    importer->source.list = Bytes_View(&importer->list);
    const RpCommand *command =
        Importer_Build(importer, object, &importer->host, PLACE_HOST | PLACE_NOTE);
    return command &&
           (importer->builder ? Builder_Append(importer->builder, command, importer->error)
                              : Importer_Spool(importer, command));
}

static bool Importer_ReadCommands(Importer *importer, JsonValue *array) {
    if (array->kind != JSON_ARRAY) {
        return Importer_Refuse(importer, array, "commands: expected an array");
    }
    for (JsonValue *object;
         JsonParser_Next(&importer->parser, array, &importer->host, &object, importer->error);) {
        if (!object) {
            return true;
        }
        if (!Importer_ReadCommand(importer, object)) {
            break;
        }
        Arena_Reset(&importer->host);
        uint64_t size;
        const uint64_t done = TextInput_Position(importer->parser.input, &size);
        if (importer->progress && !importer->progress(done, size)) {
            return Error_Set(importer->error, RP_ERROR_CANCELLED, "interrupted");
        }
    }
    return false;
}

static bool Importer_Start(Importer *importer, const Manifest *manifest) {
    importer->builder = Builder_Open(importer->path, manifest, importer->error);
    return importer->builder && (!importer->spool || Importer_Unspool(importer));
}

static bool Importer_ReadManifest(Importer *importer, const JsonValue *object) {
    static const char *const keys[] = {"api",          "program", "arguments", "device", "driver",
                                       "tool_version", "options", "hidden",    NULL};
    Manifest manifest;
    if (!Manifest_FromJson(object, &importer->document, &manifest, importer->error)) {
        return false;
    }
    for (const JsonValue *member = object->first; member; member = member->next) {
        if (!JsonValue_CheckKey(member, keys, importer->error)) {
            return false;
        }
    }
    return Importer_Start(importer, &manifest);
}

static bool Importer_ReadSection(Importer *importer, const JsonValue *root, JsonValue *section) {
    static const char *const keys[] = {"version", "manifest", "commands", "$schema", NULL};
    if (!JsonValue_CheckKey(section, keys, importer->error)) {
        return false;
    }
    if (JsonValue_Find(root, section->key) != section) {
        return Error_Set(importer->error, RP_ERROR_INVALID, "line %" PRIu64 ": %s is given twice",
                         section->line, section->key);
    }
    if (strcmp(section->key, "commands") == 0) {
        return Importer_ReadCommands(importer, section);
    }
    if (!JsonParser_Finish(&importer->parser, section, &importer->document, importer->error)) {
        return false;
    }
    if (strcmp(section->key, "manifest") == 0) {
        return Importer_ReadManifest(importer, section);
    }
    uint64_t version;
    return strcmp(section->key, "version") != 0 ||
           (JsonValue_ToUnsigned(section, &version) && version == JSON_VERSION) ||
           Error_Set(importer->error, RP_ERROR_UNSUPPORTED,
                     "line %" PRIu64 ": version: Reprise " RP_VERSION " reads only version %d",
                     section->line, JSON_VERSION);
}

static bool Importer_ReadDocument(Importer *importer) {
    JsonParser *parser = &importer->parser;
    JsonValue *root = JsonParser_Start(parser, &importer->document, importer->error);
    if (!root || root->kind != JSON_OBJECT) {
        if (root) {
            Importer_Refuse(importer, root, "expected an object");
        }
        if (importer->error->code == RP_ERROR_INVALID) {
            Error_AddLine(importer->error, "import reads the JSON that `reprise export` writes");
        }
        return false;
    }
    for (JsonValue **link = &root->first;; link = &(*link)->next) {
        if (!JsonParser_Next(parser, root, &importer->document, link, importer->error) ||
            (*link && !Importer_ReadSection(importer, root, *link))) {
            return false;
        }
        if (!*link) {
            break;
        }
    }
    return JsonParser_End(parser, importer->error) &&
           (JsonValue_Find(root, "commands") ||
            Importer_Refuse(importer, root, "the key \"commands\" is missing")) &&
           (importer->builder || Importer_Start(importer, NULL));
}

static void Importer_Free(Importer *importer) {
    Builder_Discard(importer->builder);
    if (importer->spool) {
        fclose(importer->spool);
    }
    TextInput_Close(importer->parser.input);
    JsonParser_Free(&importer->parser);
    Arena_Free(&importer->document);
    Arena_Free(&importer->host);
    Arena_Free(&importer->listed);
    Bytes_Free(&importer->list);
    Bytes_Free(&importer->record);
}

bool Capture_Import(const char *json_path, const char *path, const Limits *limits,
                    ProgressHook *progress, RpError *error) {
    TextInput *input = TextInput_Open(json_path, error);
    if (!input) {
        return false;
    }
    // Text from a pipe has no folder of its own, and takes the current one.
    uint64_t size;
    TextInput_Position(input, &size);
    char *folder = Path_Folder(size > 0 && strcmp(json_path, "/dev/stdin") != 0 ? json_path : "");
    Importer importer = {
        .parser = {.input = input, .limits = limits},
        .source = {.folder = folder, .limits = limits},
        .path = path,
        .progress = progress,
        .error = error,
    };
    bool done = folder ? Importer_ReadDocument(&importer) : Error_OutOfMemory(error);
    if (done) {
        done = Builder_Finish(importer.builder, error);
        importer.builder = NULL;
    } else if (strncmp(error->message, "line ", strlen("line ")) == 0) {
        Error_WritePrefix(error, "%s", TextInput_Name(input));
    }
    Importer_Free(&importer);
    free(folder);
    return done;
}
