#include "format/json/export.h"

#include "format/base/map.h"
#include "format/base/text.h"
#include "format/files/draft.h"
#include "format/files/files.h"
#include "format/files/output.h"
#include "format/json/command_json.h"
#include "format/json/spelling.h"
#include "format/schema/codec.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LARGEST_INLINE_BYTES = 1024, COMMAND_DEPTH = 2 };

#define SPIRV_MAGIC "\x03\x02\x23\x07"

typedef struct Exporter {
    JsonWriter json;
    JsonStyle style;
    Arena decoded;
    char *folder; // of payloads; NULL keeps them in the text
    bool has_folder;
    bool made_folder;
    Map files; // by hash: the path of a file that this export added, or NULL for one it replaced
    bool failed;
    RpError *error;
} Exporter;

static bool Exporter_MakeFolder(Exporter *exporter) {
    struct stat status;
    if (exporter->has_folder) {
        return true;
    }
    exporter->made_folder = mkdir(exporter->folder, 0777) == 0;
    if (!exporter->made_folder && errno != EEXIST) {
        return Error_System(exporter->error, "make the folder", exporter->folder);
    }
    exporter->has_folder = lstat(exporter->folder, &status) == 0 && S_ISDIR(status.st_mode);
    return exporter->has_folder ||
           Error_Set(exporter->error, RP_ERROR_IO,
                     "cannot put payloads in %s: it is a file or a symbolic link",
                     exporter->folder);
}

// Unlike an Output, this replaces a symbolic link and never writes through it.
static bool Payload_Save(const char *path, RpBytes bytes, RpError *error) {
    const int draft = Draft_Open(path, error);
    if (draft < 0) {
        return false;
    }
    struct iovec part = {(void *)bytes.data, bytes.size};
    const bool saved = (File_WriteAt(draft, &part, 1, 0) || Error_System(error, "write", path)) &&
                       Draft_Publish(draft, path, error);
    close(draft);
    return saved;
}

static bool Exporter_AddFile(Exporter *exporter, const char *name, uint64_t key, RpBytes bytes) {
    char *path = Path_Format("%s/%s", exporter->folder, name);
    MapEntry *entry = path ? Map_Insert(&exporter->files, key) : NULL;
    const bool is_new = entry && access(path, F_OK) != 0;
    const bool saved = (entry || Error_OutOfMemory(exporter->error)) &&
                       Exporter_MakeFolder(exporter) && Payload_Save(path, bytes, exporter->error);
    if (saved && is_new) {
        entry->pointer = path;
    } else {
        free(path);
    }
    return saved;
}

static bool Exporter_WriteFile(Exporter *exporter, const char *key, RpBytes bytes, bool is_shader) {
    const Hash128 hash = Hash_Bytes128(bytes.data, bytes.size);
    char name[48];
    snprintf(name, sizeof name, "%016" PRIx64 "%016" PRIx64 ".%s", hash.high, hash.low,
             is_shader ? "spv" : "bin");
    Json_BeginObject(&exporter->json, key);
    Json_Format(&exporter->json, "file", "%s/%s", Path_Name(exporter->folder), name);
    Json_EndObject(&exporter->json);
    return Map_Find(&exporter->files, hash.low) ||
           Exporter_AddFile(exporter, name, hash.low, bytes);
}

static bool Exporter_WriteList(Exporter *exporter, const char *key, RpBytes records) {
    JsonWriter *json = &exporter->json;
    Json_BeginArray(json, key);
    json->line_depth = json->depth;
    for (uint64_t index = 0; records.size > 0 && !exporter->failed; index++) {
        const RpCommand *command;
        Arena_Reset(&exporter->decoded);
        if (!Command_Decode(&records, &exporter->decoded, NULL, &command, exporter->error)) {
            return Error_Prefix(exporter->error, "command %" PRIu64 " of a list", index + 1);
        }
        if (command && Schema_Find(command->opcode)->places == PLACE_HOST) {
            return Error_Set(exporter->error, RP_ERROR_DAMAGED, "a command list holds %s",
                             RpOpcode_Name(command->opcode));
        }
        if (command) {
            Json_Command(json, NULL, command, &exporter->style);
        }
    }
    Json_EndArray(json);
    json->line_depth = COMMAND_DEPTH;
    return true;
}

static void Exporter_WriteBytes(void *context, JsonWriter *json, const char *key, const Type *type,
                                RpBytes bytes) {
    Exporter *exporter = context;
    if (exporter->failed) {
        return;
    }
    // A shader gets a file at any size, since that is how people swap one.
    const bool is_shader = type->kind == TYPE_PAYLOAD && bytes.size >= strlen(SPIRV_MAGIC) &&
                           memcmp(bytes.data, SPIRV_MAGIC, strlen(SPIRV_MAGIC)) == 0;
    bool written = true;
    if (type->kind == TYPE_COMMANDS) {
        written = Exporter_WriteList(exporter, key, bytes);
    } else if (exporter->folder && (is_shader || bytes.size > LARGEST_INLINE_BYTES)) {
        written = Exporter_WriteFile(exporter, key, bytes, is_shader);
    } else {
        Json_Hex(json, key, bytes);
    }
    exporter->failed |= !written;
}

static bool Exporter_WriteAll(Exporter *exporter, Reader *reader, Output *output,
                              ProgressHook *progress) {
    JsonWriter *json = &exporter->json;
    RpError *error = exporter->error;
    Json_BeginObject(json, NULL);
    Json_Unsigned(json, "version", JSON_VERSION);
    Manifest_WriteJson(Reader_Manifest(reader), json, "manifest");
    Json_BeginArray(json, "commands");
    const RpCommand *command;
    while (Reader_Next(reader, &command, error)) {
        if (!command) {
            Json_EndArray(json);
            Json_EndObject(json);
            return true;
        }
        Json_Command(json, NULL, command, &exporter->style);
        if (exporter->failed || !Output_Check(output, error) ||
            !Reader_ReportProgress(reader, progress, error)) {
            break;
        }
    }
    return false;
}

// The folder's name stands in the JSON, where only UTF-8 survives.
static char *Folder_ForPayloads(const char *path) {
    const char *end = Path_Extension(path);
    end += strcmp(end, ".data") == 0 ? strlen(end) : 0;
    char *folder = Path_Format("%.*s.data", (int)(end - path), path);
    for (char *at = folder ? folder + (Path_Name(path) - path) : NULL; at && *at != '\0';) {
        uint32_t code_point;
        const size_t length = Text_DecodeUtf8(at, strlen(at), &code_point);
        if (length == 0) {
            *at = '_';
        }
        at += length;
    }
    return folder;
}

static void Exporter_Free(Exporter *exporter, bool take_back) {
    for (MapEntry *entry = NULL; (entry = Map_Next(&exporter->files, entry));) {
        if (take_back && entry->pointer) {
            unlink(entry->pointer);
        }
        free(entry->pointer);
    }
    if (take_back && exporter->made_folder) {
        rmdir(exporter->folder);
    }
    Map_Free(&exporter->files);
    Arena_Free(&exporter->decoded);
    free(exporter->folder);
}

bool Capture_Export(Reader *reader, const char *path, ProgressHook *progress, RpError *error) {
    Output *output = Output_Open(path, error);
    if (!output) {
        return false;
    }
    Exporter exporter = {
        .json = {.stream = Output_Stream(output), .line_depth = COMMAND_DEPTH},
        .style = {.exact = true, .context = &exporter, .write_bytes = Exporter_WriteBytes},
        .folder = Output_IsFile(output) ? Folder_ForPayloads(path) : NULL,
        .error = error,
    };
    bool done = (exporter.folder || !Output_IsFile(output) || Error_OutOfMemory(error)) &&
                Exporter_WriteAll(&exporter, reader, output, progress);
    // The output knows its own name, so a refused write is its to report.
    RpError refusal;
    if (!Json_Finish(&exporter.json, &refusal) && done && refusal.code != RP_ERROR_IO) {
        done = Error_OutOfMemory(error);
    }
    if (done) {
        done = Output_Commit(output, error);
    } else {
        Output_Discard(output);
    }
    Exporter_Free(&exporter, !done);
    return done;
}
