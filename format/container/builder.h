// Writes a capture file on the calling thread, for tools and tests. The file appears whole or not
// at all, and the same manifest and commands give the same bytes.
#ifndef FORMAT_CONTAINER_BUILDER_H
#define FORMAT_CONTAINER_BUILDER_H

#include "format/container/reader.h"

typedef struct Builder Builder;

// `path` is as for Output_Open. A NULL manifest is an empty one.
Builder *Builder_Open(const char *path, const Manifest *manifest, RpError *error);

// Appends a host command or a note. After a failure, the builder can only be discarded.
bool Builder_Append(Builder *builder, const RpCommand *command, RpError *error);

// Each frees the builder. Discard takes NULL.
bool Builder_Finish(Builder *builder, RpError *error);
void Builder_Discard(Builder *builder);

// Writes all that the reader has left to give as a whole capture. `progress` may be NULL.
bool Builder_Copy(Reader *reader, const char *path, ProgressHook *progress, RpError *error);

#endif
