// Copying, comparing and printing through the schema.
#include "format/schema/print.h"
#include "format/schema/walk.h"
#include "tests/support/random_command.h"

#include <criterion/criterion.h>

Test(walk, a_clone_outlives_its_original) {
    for (uint32_t opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
        if (!Schema_Find(opcode)) {
            continue;
        }
        Arena first = {0};
        Arena second = {0};
        const RpCommand *original = Random_Command(&(Random){opcode}, opcode, &first);
        const uint64_t hash = Command_Hash(original, NULL);
        const RpCommand *clone = Command_Clone(original, &second);
        Arena_Reset(&first);
        Random_Command(&(Random){99}, opcode, &first);
        Arena_Free(&first);
        cr_assert_eq(Command_Hash(clone, NULL), hash, "%s", RpOpcode_Name(opcode));
        Arena_Free(&second);
    }
}

static void NotePath(void *context, const FieldDifference *difference) {
    Bytes_Format(context, "%s;", difference->path);
}

Test(walk, differences_have_paths_and_pass_over_incidental_fields) {
    const RpViewport viewport = {.width = 4};
    const RpCmdCreatePipeline a = {RP_HEADER(CreatePipeline), .desc.name = ""};
    const RpCmdCreatePipeline b = {
        RP_HEADER(CreatePipeline),
        .desc = {.blend.targets[1].enable = true, .viewports = &viewport, .viewport_count = 1}};
    Bytes paths = {0};
    const Comparison comparison = {.report = NotePath, .context = &paths};
    cr_assert_eq(Value_Compare(&Schema_Find(a.header.opcode)->type, &a, &b, &comparison), 2);
    cr_assert_str_eq(Bytes_String(&paths), "desc.blend.targets[1].enable;desc.viewports[0];");
    Bytes_Free(&paths);

    cr_assert_eq(Command_Hash(RP_CMD(CreateBuffer, .heap_offset = 64), NULL),
                 Command_Hash(RP_CMD(CreateBuffer, .heap_offset = 0), NULL));
    cr_assert_neq(Command_Hash(RP_CMD(CreateBuffer, .desc.size = 64), NULL),
                  Command_Hash(RP_CMD(CreateBuffer, .desc.size = 0), NULL));
}

static void NoteHandle(void *context, const Field *field, RpObject *handle) {
    Bytes_Format(context, "%s%u ", field->creates ? "+" : "", handle->id);
}

Test(walk, handles_and_names_are_found_at_any_depth) {
    const RpDescriptor descriptor = {.sampler = {4}, .view.texture = {5}};
    const RpCommand *command =
        RP_CMD(CreateShaderView, .id = {9}, .descriptors = &descriptor, .descriptor_count = 1);
    Bytes found = {0};
    Command_VisitHandles(command, NoteHandle, &found);
    cr_assert_str_eq(Bytes_String(&found), "+9 4 5 ");
    cr_assert_eq(Command_Created(command).id, 9);
    cr_assert_str_eq(Command_GivenName(command), "");
    cr_assert_str_eq(Command_GivenName(RP_CMD(CreateTexture, .desc.name = "depth")), "depth");
    Bytes_Free(&found);
}

Test(print, shows_the_fields_that_are_set) {
    Bytes line = {0};
    Command_Print(RP_CMD(CreateTexture, .id = {3},
                         .desc = {.name = "a\x1b[0m",
                                  .format = RP_FORMAT_RGBA8_SRGB,
                                  .usage = RP_USAGE_SAMPLED | RP_USAGE_STORAGE}),
                  NULL, &line);
    cr_assert_str_eq(Bytes_String(&line), "CreateTexture id=#3 desc={name=\"a\\x1b[0m\" "
                                          "format=rgba8_srgb usage=sampled|storage}");
    line.size = 0;
    Command_Print(RP_CMD(ClearColor, .color.f32 = {0.1F, 0, 1, 1}), NULL, &line);
    cr_assert_str_eq(Bytes_String(&line), "ClearColor color=(0.1 0 1 1)");
    Bytes_Free(&line);
}
