// Captures the programs of cases/ on lavapipe, and looks into their files.
#ifndef TESTS_VULKAN_CAPTURED_H
#define TESTS_VULKAN_CAPTURED_H

#include "tests/support/command_log.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

// Sets the environment for lavapipe, with `vulkan_cases` on the PATH. A suite's `.init`.
void Vulkan_Prepare(void);

// Captures `vulkan_cases <arguments>` to c.reprise, with Khronos validation below the layer.
// Asserts that it succeeds, that validation says nothing, and that every one of `frames` verifies.
CommandLog Case_Capture(const char *arguments, uint32_t frames);

// The commands of a capture in the scratch folder, which must replay to what the driver produced.
CommandLog Capture_Verify(const char *name, uint32_t frames);
CommandLog Capture_Load(const char *name);

size_t CommandLog_Count(const CommandLog *log, RpOpcode opcode);

// The command that is number `index`, from 0, of its kind.
const RpCommand *CommandLog_Nth(const CommandLog *log, RpOpcode opcode, size_t index);
#define NTH(log, name, index)                                                                      \
    COMMAND_AS(name, CommandLog_Nth(log, (RpOpcode)RP_OPCODE_OF_##name, index))

// The first word of each WriteBuffer, such as "1 3".
const char *CommandLog_WrittenWords(const CommandLog *log);

// The bytes of all host writes. Asserts that none of them is the device's.
uint64_t CommandLog_HostBytes(const CommandLog *log);

#endif
