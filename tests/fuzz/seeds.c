// Turns captures into first inputs for the fuzzers: fuzz_seeds FOLDER CAPTURE...
#include "format/base/hash.h"
#include "format/container/builder.h"
#include "format/container/reader.h"
#include "format/files/files.h"
#include "format/files/output.h"
#include "format/schema/codec.h"
#include "tests/fuzz/support.h"

#include <inttypes.h>

// Fuzzers work best on small inputs, so a seed is only the start of its capture.
enum { MOST_SEED_BYTES = 24 << 10, MOST_PAYLOAD_BYTES = 1024 };

static bool Seed_Save(const char *folder, const char *target, RpBytes seed, RpError *error) {
    char *path =
        Path_Format("%s/%s/%016" PRIx64, folder, target, Hash_Bytes(seed.data, seed.size, 0));
    const bool saved = path && Output_Save(path, seed, error);
    free(path);
    return saved;
}

static bool Seeds_SaveShaders(const char *folder, const RpPipelineDesc *desc, RpError *error) {
    bool saved = true;
    for (uint32_t i = 0; i < desc->shader_count && saved; i++) {
        Bytes seed = {0};
        Bytes_Append(&seed, &(uint8_t){(uint8_t)desc->shaders[i].stage}, 1);
        Bytes_Append(&seed, desc->shaders[i].code.data, desc->shaders[i].code.size);
        saved = seed.size > MOST_SEED_BYTES || Seed_Save(folder, "spirv", Bytes_View(&seed), error);
        Bytes_Free(&seed);
    }
    return saved;
}

static bool Command_IsBulky(const RpCommand *command) {
    const AnyCommand *any = (const AnyCommand *)command;
    return (command->opcode == RP_OP_OBSERVATION &&
            any->Observation.data.size > MOST_PAYLOAD_BYTES) ||
           (command->opcode == RP_OP_WRITE_BUFFER &&
            any->WriteBuffer.data.size > MOST_PAYLOAD_BYTES) ||
           (command->opcode == RP_OP_WRITE_TEXTURE &&
            any->WriteTexture.data.size > MOST_PAYLOAD_BYTES);
}

static bool Seeds_SaveContainer(const char *folder, RpBytes records, const Manifest *manifest,
                                RpError *error) {
    char *path =
        Path_Format("%s/container/%016" PRIx64, folder, Hash_Bytes(records.data, records.size, 0));
    checksums_are_blind = true;
    Builder *builder = path ? Builder_Open(path, manifest, error) : NULL;
    Arena arena = {0};
    bool saved = builder != NULL;
    while (saved && records.size > 0) {
        const RpCommand *command;
        saved = Command_Decode(&records, &arena, NULL, &command, error) &&
                Builder_Append(builder, command, error);
    }
    if (saved) {
        saved = Builder_Finish(builder, error);
    } else {
        Builder_Discard(builder);
    }
    checksums_are_blind = false;
    Arena_Free(&arena);
    free(path);
    return saved;
}

static bool Seeds_SaveAll(const char *folder, const char *capture, RpError *error) {
    Reader *reader = Reader_Open(capture, NULL, error);
    Bytes records = {0};
    const RpCommand *command;
    bool saved = reader != NULL;
    while (saved && (saved = Reader_Next(reader, &command, error)) && command) {
        if (command->opcode == RP_OP_CREATE_PIPELINE) {
            saved = Seeds_SaveShaders(folder, &COMMAND_AS(CreatePipeline, command)->desc, error);
        }
        if (saved && records.size < MOST_SEED_BYTES && !Command_IsBulky(command)) {
            saved = Command_Encode(command, &records, NULL, error);
        }
    }
    saved = saved && Seed_Save(folder, "replay", Bytes_View(&records), error) &&
            Seeds_SaveContainer(folder, Bytes_View(&records), Reader_Manifest(reader), error);
    Bytes_Free(&records);
    Reader_Close(reader);
    return saved;
}

int main(int argc, char **argv) {
    for (int i = 2; i < argc; i++) {
        RpError error = {RP_ERROR_OUT_OF_MEMORY, "out of memory"};
        if (!Seeds_SaveAll(argv[1], argv[i], &error)) {
            fprintf(stderr, "warning: %s: %s\n", argv[i], error.message);
        }
    }
    return 0;
}
