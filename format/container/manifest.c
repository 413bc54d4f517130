#include "format/container/manifest.h"

#include "format/json/json_parser.h"

#include <inttypes.h>
#include <string.h>

const char *CaptureApi_Name(CaptureApi api) {
    return api == CAPTURE_API_VULKAN ? "vulkan" : "reprise";
}

void StringList_WriteJson(StringList list, JsonWriter *json, const char *key) {
    Json_BeginArray(json, key);
    for (size_t i = 0; i < list.count; i++) {
        Json_String(json, NULL, list.items[i] ? list.items[i] : "");
    }
    Json_EndArray(json);
}

void Manifest_WriteJson(const Manifest *manifest, JsonWriter *json, const char *key) {
    Json_BeginObject(json, key);
    Json_String(json, "api", CaptureApi_Name(manifest->api));
    Json_String(json, "program", manifest->program ? manifest->program : "");
    StringList_WriteJson(manifest->arguments, json, "arguments");
    Json_String(json, "device", manifest->device ? manifest->device : "");
    Json_String(json, "driver", manifest->driver ? manifest->driver : "");
    Json_String(json, "tool_version", manifest->tool_version ? manifest->tool_version : RP_VERSION);
    StringList_WriteJson(manifest->options, json, "options");
    StringList_WriteJson(manifest->hidden, json, "hidden");
    Json_EndObject(json);
}

static bool Member_IsKind(const JsonValue *value, const char *key, JsonKind kind, RpError *error) {
    return !value || value->kind == kind ||
           Error_Set(error, RP_ERROR_INVALID, "line %" PRIu64 ": %s: expected %s, not %s",
                     value->line, key, JsonKind_Name(kind), JsonKind_Name(value->kind));
}

static bool String_FromValue(const JsonValue *value, const char *key, Arena *arena,
                             const char **string, RpError *error) {
    *string = value ? Arena_CopyString(arena, value->text) : "";
    return Member_IsKind(value, key, JSON_STRING, error) && (*string || Error_OutOfMemory(error));
}

static bool String_FromJson(const JsonValue *object, const char *key, Arena *arena,
                            const char **string, RpError *error) {
    return String_FromValue(JsonValue_Find(object, key), key, arena, string, error);
}

bool StringList_FromJson(const JsonValue *object, const char *key, Arena *arena, StringList *list,
                         RpError *error) {
    const JsonValue *array = JsonValue_Find(object, key);
    if (!Member_IsKind(array, key, JSON_ARRAY, error)) {
        return false;
    }
    const char **items = ARENA_NEW(arena, const char *, array ? array->size : 0);
    if (!items) {
        return Error_OutOfMemory(error);
    }
    *list = (StringList){items, 0};
    for (const JsonValue *item = array ? array->first : NULL; item; item = item->next) {
        if (!String_FromValue(item, key, arena, &items[list->count++], error)) {
            return false;
        }
    }
    return true;
}

static bool CaptureApi_FromJson(const JsonValue *value, CaptureApi *api, RpError *error) {
    const bool vulkan = value && strcmp(value->text, CaptureApi_Name(CAPTURE_API_VULKAN)) == 0;
    *api = vulkan ? CAPTURE_API_VULKAN : CAPTURE_API_REPRISE;
    return !value || strcmp(value->text, CaptureApi_Name(*api)) == 0 ||
           Error_Set(error, RP_ERROR_INVALID,
                     "line %" PRIu64 ": api: expected \"vulkan\" or \"reprise\"", value->line);
}

bool Manifest_FromJson(const JsonValue *value, Arena *arena, Manifest *manifest, RpError *error) {
    return Member_IsKind(value, "manifest", JSON_OBJECT, error) &&
           CaptureApi_FromJson(JsonValue_Find(value, "api"), &manifest->api, error) &&
           String_FromJson(value, "program", arena, &manifest->program, error) &&
           StringList_FromJson(value, "arguments", arena, &manifest->arguments, error) &&
           String_FromJson(value, "device", arena, &manifest->device, error) &&
           String_FromJson(value, "driver", arena, &manifest->driver, error) &&
           String_FromJson(value, "tool_version", arena, &manifest->tool_version, error) &&
           StringList_FromJson(value, "options", arena, &manifest->options, error) &&
           StringList_FromJson(value, "hidden", arena, &manifest->hidden, error);
}
