// What a capture says about its own making.
#ifndef FORMAT_CONTAINER_MANIFEST_H
#define FORMAT_CONTAINER_MANIFEST_H

#include "format/base/arena.h"
#include "format/json/json_writer.h"

typedef enum CaptureApi {
    CAPTURE_API_REPRISE,
    CAPTURE_API_VULKAN,
} CaptureApi;

typedef struct StringList {
    const char *const *items;
    size_t count;
} StringList;

// A writer takes NULL for "". From a reader no string is NULL, and all are untrusted.
typedef struct Manifest {
    CaptureApi api;
    const char *program;
    StringList arguments; // those after the program
    const char *device;
    const char *driver;
    const char *tool_version; // of the Reprise that made the capture; NULL: this one
    StringList options;       // such as "observe=sparse"
    StringList hidden;        // features and extensions that were kept from the program
} Manifest;

// "reprise" or "vulkan".
const char *CaptureApi_Name(CaptureApi api);

void StringList_WriteJson(StringList list, JsonWriter *json, const char *key);

// Reads the member `key` of an object, into `arena`. Without that member the list is empty.
struct JsonValue;
bool StringList_FromJson(const struct JsonValue *object, const char *key, Arena *arena,
                         StringList *list, RpError *error);

// Writes the manifest as an object.
void Manifest_WriteJson(const Manifest *manifest, JsonWriter *json, const char *key);

// The strings go to `arena`. Unknown keys are passed over.
bool Manifest_FromJson(const struct JsonValue *value, Arena *arena, Manifest *manifest,
                       RpError *error);

#endif
