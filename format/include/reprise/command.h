// What all commands share: the header and the binary form.
//
// The structs in <reprise/list_commands.h> and <reprise/host_commands.h> are the schema. The build
// reads them and derives the opcodes, the binary and JSON forms, printing and comparison. A command
// grows only by fields appended to its struct, where zero keeps the earlier meaning.
#ifndef REPRISE_COMMAND_H
#define REPRISE_COMMAND_H

#include <reprise/base.h>
#include <reprise/opcodes.h>

// The first member of every command.
typedef struct RpCommand {
    uint16_t opcode; // an RpOpcode
    uint16_t call;   // the Vulkan call that this was lowered from, for display; 0: none
    uint32_t size;   // of the whole struct, so the next command in a buffer is this far on
} __attribute__((aligned(8))) RpCommand;

// Opens a command's struct with its opcode and the places where it may stand: HOST (between
// submissions), LIST (in a command list, outside a pass) and PASS (inside a render pass). A NOTE
// has no effect and no number, and a reader that does not know it skips it.
#define RP_COMMAND(opcode, places) RpCommand header

// A pointer to a new command, valid to the end of the enclosing block. For C only:
//     RP_CMD(Draw, .vertex_count = 3, .instance_count = 1)
#define RP_CMD(name, ...) (&(RpCmd##name){.header = RP_HEADER(name), __VA_ARGS__}.header)

// The initialiser of a command's header.
#define RP_HEADER(name)                                                                            \
    { RP_OPCODE_OF_##name, 0, sizeof(RpCmd##name) }

// Writes the binary form of `command` to `out` and returns its size. When that is more than
// `capacity`, `out` holds nothing of use: call again with more room. Returns 0 for a command with
// an unknown opcode or enum value, or a count without elements. Safe on any thread.
RP_API size_t Command_Serialize(const RpCommand *command, void *out, size_t capacity);

// Reads one command from the front of `*input`, which may be untrusted, and advances past it.
// The command is built in `storage`, which must be aligned as by malloc; its strings and bytes
// point into the input. Returns NULL and fills `error` on failure, with RP_ERROR_LIMIT when
// `capacity` is too small. Safe on any thread.
RP_API const RpCommand *Command_Deserialize(RpBytes *input, void *storage, size_t capacity,
                                            RpError *error);

// The command's name, such as "Draw", or NULL for an unknown opcode. The string is static.
RP_API const char *RpOpcode_Name(RpOpcode opcode);

#endif
