// Turns exported JSON, which a person or a tool may have edited, back into a capture.
#ifndef FORMAT_JSON_IMPORT_H
#define FORMAT_JSON_IMPORT_H

#include "format/container/reader.h"

// `json_path` is as for TextInput_Open, and `path` as for Output_Open. The JSON is untrusted, and
// can name only files within its own folder. `limits` and `progress` may be NULL.
bool Capture_Import(const char *json_path, const char *path, const Limits *limits,
                    ProgressHook *progress, RpError *error);

#endif
