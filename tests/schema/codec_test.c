// The binary form of commands.
#include "format/schema/codec.h"
#include "format/schema/walk.h"
#include "tests/support/random_command.h"
#include "tests/support/shell.h"

static _Alignas(16) uint8_t storage[1 << 16];
static uint8_t wire[1 << 16];

static const RpCommand *Deserialize(const void *data, size_t size, RpError *error) {
    return Command_Deserialize(&(RpBytes){data, size}, storage, sizeof storage, error);
}

static void ForEachRandomCommand(uint32_t rounds, void (*check)(const RpCommand *, Random *)) {
    for (uint32_t opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
        Random random = {opcode};
        for (uint32_t round = 0; round < rounds && Schema_Find(opcode); round++) {
            Arena arena = {0};
            check(Random_Command(&random, opcode, &arena), &random);
            Arena_Free(&arena);
        }
    }
}

static void CheckRoundTrip(const RpCommand *command, Random *random) {
    (void)random;
    const Type *type = &Schema_Find(command->opcode)->type;
    const size_t size = Command_Serialize(command, wire, sizeof wire);
    RpBytes input = {wire, size};
    RpError error;
    const RpCommand *back = Command_Deserialize(&input, storage, sizeof storage, &error);
    cr_assert_not_null(back, "%s: %s", type->name, error.message);
    cr_assert(input.size == 0 && memcmp(back, command, sizeof *command) == 0);
    cr_assert_eq(Value_Compare(type, command, back, &(Comparison){.incidental = true}), 0);
    cr_assert_eq(Command_Hash(command, NULL), Command_Hash(back, NULL));

    Bytes again = {0};
    cr_assert(Command_Encode(back, &again, NULL, &error));
    cr_assert(again.size == size && memcmp(again.data, wire, size) == 0);
    // An exact fit is enough, and less tells the size.
    memset(again.data, 0xEE, size);
    cr_assert(Command_Serialize(command, again.data, size) == size &&
              memcmp(again.data, wire, size) == 0);
    cr_assert_eq(Command_Serialize(command, NULL, 0), size);
    Bytes_Free(&again);
}

Test(codec, every_command_survives_a_round_trip) {
    ForEachRandomCommand(100, CheckRoundTrip);
}

static void CheckDamage(const RpCommand *command, Random *random) {
    const size_t size = Command_Serialize(command, wire, sizeof wire);
    RpError error;
    cr_assert_null(Deserialize(wire, Random_Below(random, (uint32_t)size), &error));
    cr_assert_eq(error.code, RP_ERROR_TRUNCATED);

    // Whatever a changed byte decodes as must itself be a valid command.
    wire[Random_Below(random, (uint32_t)size)] ^= (uint8_t)(1 + Random_Below(random, 255));
    const RpCommand *changed = Deserialize(wire, size, &error);
    cr_assert(changed ? Command_Serialize(changed, NULL, 0) > 0 : error.message[0] != '\0');
}

Test(codec, cut_or_changed_bytes_are_refused_or_valid) {
    ForEachRandomCommand(100, CheckDamage);
}

Test(codec, a_draw_has_the_documented_bytes) {
    static const uint8_t expected[] = {RP_OP_DRAW * 2, 5, 0, 2, 0xAC, 0x02, 1};
    const RpCommand *draw = RP_CMD(Draw, .vertex_count = 300, .instance_count = 1);
    cr_assert_eq(Command_Serialize(draw, wire, sizeof wire), sizeof expected);
    cr_assert_arr_eq(wire, expected, sizeof expected);
}

Test(codec, an_unknown_record_is_skipped_only_when_optional) {
    RpError error;
    static const uint8_t optional[] = {0xF1, 0x07, 2, 9, 9, RP_OP_DRAW * 2, 3, 0, 1, 7};
    cr_assert_eq(COMMAND_AS(Draw, Deserialize(optional, sizeof optional, &error))->vertex_count, 7);

    static const uint8_t required[] = {0xF0, 0x07, 2, 9, 9};
    cr_assert_null(Deserialize(required, sizeof required, &error));
    cr_assert_eq(error.code, RP_ERROR_UNSUPPORTED);
    ASSERT_CONTAINS(error.message, "opcode 504");
}

Test(codec, a_field_from_a_later_version_is_refused) {
    RpError error;
    static const uint8_t grown[] = {RP_OP_BIND_PIPELINE * 2, 4, 0, 2, 5, 1};
    cr_assert_null(Deserialize(grown, sizeof grown, &error));
    cr_assert_eq(error.code, RP_ERROR_UNSUPPORTED);
    ASSERT_CONTAINS(error.message, "BindPipeline has 2 fields");
}

Test(codec, a_shorter_struct_from_an_older_header_reads_as_zero_beyond_its_size) {
    RpCmdDraw draw = {RP_HEADER(Draw), .vertex_count = 3, .first_instance = 9};
    draw.header.size = offsetof(RpCmdDraw, first_vertex);
    const size_t size = Command_Serialize(&draw.header, wire, sizeof wire);
    const RpCmdDraw *back = COMMAND_AS(Draw, Deserialize(wire, size, NULL));
    cr_assert(back->vertex_count == 3 && back->first_instance == 0);
}

Test(codec, invalid_commands_are_named) {
    Bytes out = {0};
    RpError error;
    cr_assert_not(Command_Encode(RP_CMD(CopyBuffer, .region_count = 1), &out, NULL, &error));
    cr_assert_str_eq(error.message, "CopyBuffer: regions has a size but is NULL");
    cr_assert_not(Command_Encode(RP_CMD(BindIndexBuffer, .type = 9), &out, NULL, &error));
    ASSERT_CONTAINS(error.message, "type has a value");
    cr_assert_eq(out.size, 0);
    Bytes_Free(&out);
}

Test(codec, too_little_storage_is_a_limit_and_consumes_nothing) {
    RpBytes input = {wire, Command_Serialize(RP_CMD(Draw, .vertex_count = 3), wire, sizeof wire)};
    RpError error;
    cr_assert_null(Command_Deserialize(&input, storage, 16, &error));
    cr_assert(error.code == RP_ERROR_LIMIT && input.data == wire);
}
