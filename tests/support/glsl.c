#include "tests/support/glsl.h"

#include "format/base/hash.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

static RpBytes Shader_Build(const char *tool, const char *source) {
    const char *folder = Path_InBuild("shader-cache");
    const char *path =
        Test_Format("%s/%016" PRIx64 ".spv", folder, Hash_String(source, Hash_String(tool, 0)));
    if (access(path, R_OK) != 0) {
        mkdir(folder, 0777);
        Test_WriteFile(Path_InScratch(".shader"), source, strlen(source));
        // Renamed into place, because tests run side by side.
        Shell_Expect(0, "%s -o '%s'.$$ .shader && mv '%s'.$$ '%s'", tool, path, path, path);
    }
    return Test_ReadFile(path);
}

RpBytes Glsl_Compile(RpShaderStage stage, const char *source) {
    static const char *const stages[] = {"vert", "tesc", "tese", "geom", "frag", "comp"};
    return Shader_Build(Test_Format("glslangValidator --target-env vulkan1.3 -S %s", stages[stage]),
                        strstr(source, "#version") ? source
                                                   : Test_Format("#version 460\n%s\n", source));
}

RpBytes Spirv_Assemble(const char *source) {
    return Shader_Build("spirv-as --target-env vulkan1.3", source);
}
