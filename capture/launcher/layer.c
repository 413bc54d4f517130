#include "capture/launcher/layer.h"

#include "format/files/files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LAYER_NAME "VK_LAYER_REPRISE_capture"
#define LAYER_MANIFEST "VkLayer_reprise.json"

// From the program's folder.
#define BUILT_FOLDER "layer"
#define INSTALLED_FOLDER DATA_FROM_BIN "/vulkan/explicit_layer.d"

static char *Layer_FindIn(const char *home, const char *folder) {
    char *path = Path_Format("%s/%s/" LAYER_MANIFEST, home, folder);
    char *found = path ? realpath(path, NULL) : NULL;
    free(path);
    return found;
}

static char *Layer_Find(RpError *error) {
    char *program = Path_Resolve("/proc/self/exe");
    char *home = program ? Path_Folder(program) : NULL;
    char *manifest = home ? Layer_FindIn(home, BUILT_FOLDER) : NULL;
    if (home && !manifest) {
        manifest = Layer_FindIn(home, INSTALLED_FOLDER);
    }
    if (!manifest) {
        Error_Write(error, RP_ERROR_IO,
                    "the Vulkan layer's " LAYER_MANIFEST " is in neither %s/" BUILT_FOLDER
                    " nor %s/" INSTALLED_FOLDER,
                    home ? home : ".", home ? home : ".");
    }
    free(home);
    free(program);
    return manifest;
}

// Puts `item` first in a list that colons separate, and nowhere else in it.
static bool Variable_Prepend(const char *name, const char *item) {
    Bytes list = {0};
    Bytes_AppendString(&list, item);
    for (const char *rest = getenv(name); rest && *rest != '\0';) {
        const size_t length = strcspn(rest, ":");
        if (length > 0 && (length != strlen(item) || strncmp(rest, item, length) != 0)) {
            Bytes_Format(&list, ":%.*s", (int)length, rest);
        }
        rest += length + (rest[length] == ':');
    }
    const char *value = Bytes_String(&list);
    const bool done = !list.failed && setenv(name, value, 1) == 0;
    Bytes_Free(&list);
    return done;
}

bool Layer_Enable(RpError *error) {
    char *manifest = Layer_Find(error);
    if (!manifest) {
        return false;
    }
    // The loader ignores VK_ADD_LAYER_PATH where VK_LAYER_PATH is set. Some of its versions stack
    // layers in the order that they find them, so the file is named and not its folder.
    const char *search = getenv("VK_LAYER_PATH") ? "VK_LAYER_PATH" : "VK_ADD_LAYER_PATH";
    const bool enabled = (!strchr(manifest, ':') ||
                          Error_Set(error, RP_ERROR_INVALID,
                                    "the Vulkan loader cannot take the colon in %s", manifest)) &&
                         ((Variable_Prepend(search, manifest) &&
                           Variable_Prepend("VK_INSTANCE_LAYERS", LAYER_NAME)) ||
                          Error_OutOfMemory(error));
    free(manifest);
    return enabled;
}
