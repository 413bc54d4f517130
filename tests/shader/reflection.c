// Names and layouts from a module.
#include "tests/shader/harness.h"

#include "replay/shader/reflect.h"
#include "tests/support/shell.h"

static RpBytes Sample(void) {
    return Glsl_Compile(RP_SHADER_FRAGMENT, GLSL(
        struct Light { vec3 place; float bias; };
        layout(set = 1, binding = 2) buffer Scene { layout(row_major) mat2x3 turn; ivec2 size; Light lights[]; } scene;
        layout(set = 0, binding = 7) uniform sampler2D shadows[3];
        layout(push_constant) uniform Pushed { uint flags[2][3]; };
        layout(location = 3, component = 1) in vec2 coordinates;
        layout(location = 0) out vec4 color;
        void main() { color = texture(shadows[flags[1][1]], coordinates) * scene.lights[0].bias; }));
}

static bool ListLeaf(void *context, const ReflectLeaf *leaf) {
    Bytes_Format(context, "%s %s@%u; ", leaf->type->name, leaf->path, (uint32_t)leaf->offset);
    return true;
}

Test(reflection, describes_bindings_blocks_and_varyings) {
    Reflection *reflection =
        Reflection_Create(&(RpShaderDesc){.stage = RP_SHADER_FRAGMENT, Sample()}, NULL);
    cr_assert(reflection && reflection->binding_count == 2);
    cr_assert_str_eq(reflection->bindings[0].name, "shadows");
    cr_assert(reflection->bindings[0].count == 3 &&
              reflection->bindings[0].type == RP_DESCRIPTOR_TEXTURE);
    cr_assert_str_eq(reflection->push_constant_name, "Pushed");
    cr_assert_str_eq(reflection->push_constants->members[0].type->name, "uint[2][3]");
    cr_assert(reflection->input_count == 1 && reflection->inputs[0].word == 13);
    cr_assert_str_eq(reflection->inputs[0].name, "coordinates");

    const ReflectType *block = Reflection_FindBinding(reflection, 1, 2)->block;
    Bytes text = {0};
    ReflectType_Walk(block, 60, ListLeaf, &text);
    cr_assert_str_eq(Bytes_String(&text), "mat2x3 turn@0; ivec2 size@24; vec3 lights[0].place@32; "
                                          "float lights[0].bias@44; vec3 lights[1].place@48; ");
    ReflectLeaf leaf;
    cr_assert(ReflectType_FindLeaf(block, 32 + 16 * 9 + 13, &leaf) &&
              leaf.offset == 32 + 16 * 9 + 12);
    cr_assert_str_eq(leaf.path, "lights[9].bias");
    cr_assert(!ReflectType_FindLeaf(reflection->push_constants, 24, &leaf));

    text.size = 0;
    ReflectType_FormatValue(block->members[0].type, (const uint8_t *)(float[]){1, 2, 3, 4, 5, 6.5F},
                            &text);
    ReflectType_FormatValue(block->members[1].type, (const uint8_t *)(int32_t[]){-1, 2}, &text);
    cr_assert_str_eq(Bytes_String(&text), "((1, 3, 5), (2, 4, 6.5))(-1, 2)");
    Bytes_Free(&text);
    Reflection_Destroy(reflection);
}

Test(reflection, disassembles_with_names) {
    Bytes text = {0};
    cr_assert(Spirv_Validate(Sample(), NULL) && Spirv_Disassemble(Sample(), &text, NULL));
    ASSERT_CONTAINS(Bytes_String(&text), "OpStore %color");
    RpError error;
    cr_assert(!Spirv_Disassemble((RpBytes){Sample().data, 30}, &text, &error) &&
              error.code == RP_ERROR_SHADER);
    Bytes_Free(&text);
}
