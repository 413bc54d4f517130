#include "format/container/builder.h"

#include "format/container/framer.h"
#include "format/files/output.h"

#include <unistd.h>

struct Builder {
    Output *output;
    Packer packer;
    Batch batch;
    Framer framer;
};

static bool Builder_WriteFramed(Builder *builder, RpError *error) {
    return Output_Write(builder->output, builder->framer.out.data, builder->framer.out.size, error);
}

static bool Builder_EndChunk(Builder *builder, RpError *error) {
    const bool written =
        Batch_Size(&builder->batch) == 0 || (Framer_Add(&builder->framer, &builder->batch, error) &&
                                             Builder_WriteFramed(builder, error));
    Batch_Clear(&builder->batch);
    return written;
}

Builder *Builder_Open(const char *path, const Manifest *manifest, RpError *error) {
    Builder *builder = calloc(1, sizeof *builder);
    if (!builder) {
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    builder->output = Output_Open(path, error);
    if (!builder->output ||
        (isatty(fileno(Output_Stream(builder->output))) &&
         !Error_Set(error, RP_ERROR_INVALID, "a capture is binary, and %s is a terminal", path)) ||
        !Framer_Start(&builder->framer, manifest ? manifest : &(Manifest){0}, 0, error) ||
        !Builder_WriteFramed(builder, error)) {
        Builder_Discard(builder);
        return NULL;
    }
    return builder;
}

bool Builder_Append(Builder *builder, const RpCommand *command, RpError *error) {
    return Packer_Stage(&builder->packer, command, error) &&
           (Batch_Size(&builder->batch) + builder->packer.staged_size <= CHUNK_TARGET_BYTES ||
            Builder_EndChunk(builder, error)) &&
           Packer_Store(&builder->packer, &builder->batch, error);
}

bool Builder_Finish(Builder *builder, RpError *error) {
    const Summary summary = Tally_Summary(&builder->packer.tally);
    bool done = Builder_EndChunk(builder, error) && Framer_End(&builder->framer, &summary, error) &&
                Builder_WriteFramed(builder, error);
    if (done) {
        done = Output_Commit(builder->output, error);
        builder->output = NULL;
    }
    Builder_Discard(builder);
    return done;
}

void Builder_Discard(Builder *builder) {
    if (!builder) {
        return;
    }
    Output_Discard(builder->output);
    Packer_Free(&builder->packer);
    Batch_Free(&builder->batch);
    Framer_Free(&builder->framer);
    free(builder);
}

bool Builder_Copy(Reader *reader, const char *path, ProgressHook *progress, RpError *error) {
    Builder *builder = Builder_Open(path, Reader_Manifest(reader), error);
    const RpCommand *command;
    while (builder && Reader_Next(reader, &command, error)) {
        if (!command) {
            return Builder_Finish(builder, error);
        }
        if (!Builder_Append(builder, command, error) ||
            !Reader_ReportProgress(reader, progress, error)) {
            break;
        }
    }
    Builder_Discard(builder);
    return false;
}
