// Which resources the layer takes a shader to write.
#include "capture/vulkan/objects/shader_effects.h"

#include "tests/support/glsl.h"

#include <criterion/criterion.h>

static ShaderEffects Effects_Of(const char *source) {
    ShaderEffects effects = {0};
    cr_assert(ShaderEffects_Add(&effects, Glsl_Compile(RP_SHADER_COMPUTE, source)));
    return effects;
}

Test(shader_effects, stores_and_atomics_count_and_loads_do_not) {
    const ShaderEffects effects = Effects_Of(GLSL(
        layout(binding = 0) buffer Loaded { uint loaded[]; };
        layout(binding = 1) buffer Stored { uint words[]; } stored[2];
        layout(binding = 2) buffer Counted { uint counted; };
        layout(binding = 3, r32ui) uniform uimage2D looked_at;
        layout(set = 1, binding = 2000, r32ui) uniform uimage2D painted;
        layout(set = 2, binding = 5, r32ui) uniform uimageBuffer tallied;
        void Paint(uint value) { imageStore(painted, ivec2(0), uvec4(value)); }
        void main() {
            stored[1].words[loaded[0]] = atomicAdd(counted, 1);
            Paint(imageLoad(looked_at, ivec2(0)).x);
            imageAtomicMax(tallied, 0, min(loaded[1], loaded[2]));
        }));
    cr_assert_eq(effects.written[0], BindingMask_Of(1) | BindingMask_Of(2));
    cr_assert_eq(effects.written[1], BindingMask_Of(2000));
    cr_assert_eq(effects.written[2], BindingMask_Of(5));
    cr_assert(effects.writes_bindings && !effects.reads_addresses && !effects.writes_addresses);
}

#define WITH_POINTER                                                                               \
    "#version 460\n#extension GL_EXT_buffer_reference : require\n"                                 \
    "layout(buffer_reference) buffer Word { uint value; };"                                        \
    "layout(push_constant) uniform Constants { Word word; }; shared uint kept;"

Test(shader_effects, addresses_are_written_only_by_a_store_through_one) {
    ShaderEffects effects = Effects_Of(WITH_POINTER "void Get(out uint to) { to = word.value; }"
                                                    "void main() { Get(kept); }");
    cr_assert(effects.reads_addresses && !effects.writes_addresses);
    effects = Effects_Of(WITH_POINTER "void Set(Word to) { to.value = kept; }"
                                      "void main() { Set(word); }");
    cr_assert(effects.writes_addresses && !effects.writes_bindings);
}
