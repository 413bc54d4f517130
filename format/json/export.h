// A whole capture as JSON that people can edit, in the form that docs/json.md describes.
#ifndef FORMAT_JSON_EXPORT_H
#define FORMAT_JSON_EXPORT_H

#include "format/container/reader.h"

// Writes all that the reader has left to give. Large payloads of "a.json" go to the folder
// "a.data", or stay in the text when `path` is no file. A failure takes back the files that were
// added. `progress` may be NULL.
bool Capture_Export(Reader *reader, const char *path, ProgressHook *progress, RpError *error);

#endif
