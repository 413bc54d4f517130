// What the capture file costs: a commit, and reading host commands and the commands of lists.
#include "capture/writer/writer.h"
#include "format/container/builder.h"
#include "format/files/files.h"
#include "format/schema/codec.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { FRAMES = 100000, LISTS = 2000, DRAWS_PER_LIST = 1000 };

static double Clock_Seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

// Frames as a spinning cube makes them: a matrix, a submission and a present.
static bool Frames_Write(const char *path, RpError *error) {
    Writer *writer = Writer_Open(path, NULL, OBSERVE_NONE, error);
    const double start = Clock_Seconds();
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        const float matrix[16] = {(float)frame * 0.01F, 1, 0, 0, (float)frame * -0.03F};
        Writer_Append(writer, RP_CMD(WriteBuffer, .buffer = {2}, .data = {matrix, sizeof matrix}));
        Writer_Append(writer, RP_CMD(Submit, .lists = &(RpCommandList){3}, .list_count = 1));
        Writer_Append(writer, RP_CMD(Present, .queue = {1}, .texture = {4 + frame % 3}));
        Writer_Commit(writer);
    }
    if (!writer || !Writer_Close(writer, error)) {
        return false;
    }
    printf("three commands and a commit: %.2f microseconds\n",
           (Clock_Seconds() - start) / FRAMES * 1e6);
    return true;
}

static bool Lists_Write(const char *path, RpError *error) {
    Builder *builder = Builder_Open(path, NULL, error);
    Bytes list = {0};
    bool going = builder != NULL;
    for (uint32_t id = 1; going && id <= LISTS; id++) {
        list.size = 0;
        for (uint32_t i = 0; going && i < DRAWS_PER_LIST; i++) {
            const RpCommand *draw =
                RP_CMD(Draw, .vertex_count = 3 * id, .instance_count = 1, .first_vertex = i * 36);
            going = Command_Encode(draw, &list, NULL, error);
        }
        const RpCommand *create =
            RP_CMD(CreateCommandList, .id = {id}, .commands = Bytes_View(&list));
        going = going && Builder_Append(builder, create, error);
    }
    Bytes_Free(&list);
    if (!going) {
        Builder_Discard(builder);
    }
    return going && Builder_Finish(builder, error);
}

// Decodes every command, from opening the file to closing it.
static bool Capture_Read(const char *path, const char *name, RpError *error) {
    const double start = Clock_Seconds();
    Reader *reader = Reader_Open(path, NULL, error);
    Arena arena = {0};
    uint64_t count = 0;
    const RpCommand *command;
    bool going = reader != NULL;
    for (; going && (going = Reader_Next(reader, &command, error)) && command; count++) {
        RpBytes list = command->opcode == RP_OP_CREATE_COMMAND_LIST
                           ? COMMAND_AS(CreateCommandList, command)->commands
                           : (RpBytes){0};
        for (; going && list.size > 0; count++) {
            Arena_Reset(&arena);
            going = Command_Decode(&list, &arena, NULL, &command, error);
        }
    }
    Arena_Free(&arena);
    Reader_Close(reader);
    if (going) {
        printf("reading %s: %.1f million a second (at least 10)\n", name,
               (double)count / (Clock_Seconds() - start) / 1e6);
    }
    return going;
}

int main(void) {
    const char *folder = getenv("TMPDIR");
    char *path = Path_Format("%s/reprise-bench-%d", folder ? folder : "/tmp", getpid());
    RpError error;
    const bool done = Frames_Write(path, &error) && Capture_Read(path, "host commands", &error) &&
                      unlink(path) == 0 && Lists_Write(path, &error) &&
                      Capture_Read(path, "commands of lists", &error);
    unlink(path);
    free(path);
    if (!done) {
        fprintf(stderr, "error: %s\n", error.message);
    }
    return !done;
}
