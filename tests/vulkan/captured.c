#include "tests/vulkan/captured.h"

#include "tests/vulkan/cases/cases.h"

#include <stdlib.h>

void Vulkan_Prepare(void) {
    const ShellResult drivers = Shell_Expect(0, "ls /usr/share/vulkan/icd.d/lvp_icd.*json");
    setenv("VK_ICD_FILENAMES", Test_Format("%.*s", (int)strcspn(drivers.out, "\n"), drivers.out),
           1);
    setenv("PATH", Test_Format("%s:%s", Path_InBuild("tests"), getenv("PATH")), 1);
    setenv("XDG_RUNTIME_DIR", Path_InScratch(""), 1);
    setenv("NODEVICE_SELECT", "1", 1);
    setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
    setenv("XDG_CACHE_HOME", Path_InScratch(""), 1);
    unsetenv("DISPLAY");
    // The driver and the loader keep memory to the end, and are unloaded before it is counted.
    setenv("ASAN_OPTIONS", "detect_leaks=0:handle_segv=0", 1);
}

CommandLog Capture_Load(const char *name) {
    CommandLog log = {0};
    Reader *reader = Reader_OpenScratch(name);
    RpError error;
    for (const RpCommand *command; Reader_Next(reader, &command, &error) && command;) {
        CommandLog_Add(&log, command);
    }
    Reader_Close(reader);
    return log;
}

CommandLog Capture_Verify(const char *name, uint32_t frames) {
    const ShellResult replay = Shell_Expect(0, "reprise replay --verify %s", name);
    cr_assert_eq(strtoul(replay.out, NULL, 10), frames, "%s", replay.out);
    const CommandLog log = Capture_Load(name);
    size_t outputs = CommandLog_Count(&log, RP_OP_PRESENT);
    for (size_t index = 0; index < CommandLog_Count(&log, RP_OP_READBACK); index++) {
        outputs += NTH(&log, Readback, index)->region_count;
    }
    cr_assert_eq(CommandLog_Count(&log, RP_OP_OBSERVATION), outputs);
    return log;
}

CommandLog Case_Capture(const char *arguments, uint32_t frames) {
    const ShellResult run = Shell_Expect(0,
                                         "VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation "
                                         "reprise capture --observe all -o c.reprise -- "
                                         "vulkan_cases %s",
                                         arguments);
    cr_assert_str_empty(run.out, "%s", run.out);
    return Capture_Verify("c.reprise", frames);
}

size_t CommandLog_Count(const CommandLog *log, RpOpcode opcode) {
    size_t count = 0;
    for (size_t index = 0; index < log->commands.count; index++) {
        count += log->commands.items[index]->opcode == opcode;
    }
    return count;
}

const RpCommand *CommandLog_Nth(const CommandLog *log, RpOpcode opcode, size_t index) {
    cr_assert_lt(index, CommandLog_Count(log, opcode));
    const RpCommand *const *command = log->commands.items;
    while ((*command)->opcode != opcode || index-- > 0) {
        command++;
    }
    return *command;
}

const char *CommandLog_WrittenWords(const CommandLog *log) {
    const char *text = "";
    for (size_t index = 0; index < CommandLog_Count(log, RP_OP_WRITE_BUFFER); index++) {
        const RpBytes data = NTH(log, WriteBuffer, index)->data;
        uint32_t word = 0;
        memcpy(&word, data.data, MIN(data.size, sizeof word));
        text = Test_Format("%s%s%u", text, index > 0 ? " " : "", word);
    }
    return text;
}

uint64_t CommandLog_HostBytes(const CommandLog *log) {
    uint64_t total = 0;
    for (size_t index = 0; index < CommandLog_Count(log, RP_OP_WRITE_BUFFER); index++) {
        const RpCmdWriteBuffer *write = NTH(log, WriteBuffer, index);
        cr_assert_null(memchr(write->data.data, DEVICE_BYTE, write->data.size),
                       "host write %zu holds the device's bytes", index);
        total += write->data.size;
    }
    return total;
}
