#include "capture/writer/settings.h"

#include "capture/writer/environment.h"
#include "capture/writer/naming.h"
#include "capture/writer/process.h"
#include "format/base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { LONGEST_COMMAND_LINE = 1 << 16, MOST_OPTIONS = 2 };

static const char *const observe_names[] = {
    [OBSERVE_NONE] = "none", [OBSERVE_SPARSE] = "sparse", [OBSERVE_ALL] = "all"};

static const char *Variable_Get(const char *name) {
    const char *value = secure_getenv(name);
    return value && value[0] != '\0' ? value : NULL;
}

bool Writer_IsRequested(void) {
    return Variable_Get(VARIABLE_CAPTURE) != NULL;
}

static Observe Observe_FromEnvironment(void) {
    const char *word = Variable_Get(VARIABLE_OBSERVE);
    for (size_t i = 0; word && i < COUNT_OF(observe_names); i++) {
        if (strcasecmp(word, observe_names[i]) == 0) {
            return (Observe)i;
        }
    }
    if (word) {
        fprintf(stderr,
                "reprise: " VARIABLE_OBSERVE " is %s, not none, sparse or all; taking sparse\n",
                Text_Quoted(word).text);
    }
    return OBSERVE_SPARSE;
}

Settings Settings_FromEnvironment(void) {
    Settings settings = {.path = Variable_Get(VARIABLE_CAPTURE),
                         .observe = Observe_FromEnvironment(),
                         .run = Run_Current()};
    const char *frames = Variable_Get(VARIABLE_STOP_AFTER);
    if (frames && !Text_ParseUnsigned(frames, &settings.stop_after)) {
        fprintf(stderr,
                "reprise: " VARIABLE_STOP_AFTER " is %s, not a number; capturing all frames\n",
                Text_Quoted(frames).text);
        settings.stop_after = 0;
    }
    return settings;
}

static bool Manifest_AddCommandLine(Manifest *manifest, Arena *arena) {
    Bytes line = {0};
    Process_ReadStrings(getpid(), "cmdline", LONGEST_COMMAND_LINE, &line);
    const size_t size = line.size;
    const char *text = Arena_Copy(arena, line.data, size);
    Bytes_Free(&line);
    size_t count = 0;
    for (size_t at = 0; text && at < size; at++) {
        count += text[at] == '\0';
    }
    const char **words = ARENA_NEW(arena, const char *, count);
    if (!text || !words) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        words[i] = text;
        text += strlen(text) + 1;
    }
    manifest->program = count > 0 ? words[0] : program_invocation_name;
    manifest->arguments = count > 0 ? (StringList){words + 1, count - 1} : (StringList){0};
    return true;
}

static bool Manifest_AddOptions(Manifest *manifest, const Settings *settings, Arena *arena) {
    const char **items = ARENA_NEW(arena, const char *, MOST_OPTIONS);
    ShortText *texts = ARENA_NEW(arena, ShortText, MOST_OPTIONS);
    if (!items || !texts) {
        return false;
    }
    items[0] = texts[0].text;
    items[1] = texts[1].text;
    snprintf(texts[0].text, sizeof texts->text, "observe=%s", observe_names[settings->observe]);
    snprintf(texts[1].text, sizeof texts->text, "stop-after=%" PRIu64, settings->stop_after);
    manifest->options = (StringList){items, settings->stop_after != 0 ? 2 : 1};
    return true;
}

bool Settings_CompleteManifest(const Settings *settings, Manifest *manifest, Arena *arena) {
    return (manifest->program || Manifest_AddCommandLine(manifest, arena)) &&
           (manifest->options.count > 0 || Manifest_AddOptions(manifest, settings, arena));
}
