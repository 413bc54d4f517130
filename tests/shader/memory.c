// Layouts, bounds, pointers, descriptor arrays and what a shader touches.
#include "tests/shader/harness.h"

#include "replay/shader/touches.h"
#include "replay/texture/texture.h"

static const uint32_t *Counting(void) {
    static uint32_t numbers[256];
    for (uint32_t i = 0; i < COUNT_OF(numbers); i++) {
        numbers[i] = i;
    }
    return numbers;
}

Test(memory, blocks_follow_their_offsets_and_strides) {
    const RpBytes code = Compute(GLSL(
        struct Light { uvec3 place; uint flags[2]; };
        layout(binding = 0, std140) uniform U { uint first; Light lights[2]; layout(row_major) mat2x3 rows; mat2x3 columns; } u;
        layout(binding = 0, scalar) buffer S { uint8_t bytes[6]; uint16_t pair; uint64_t wide; uvec3 rest[]; } s;
        layout(local_size_x = 2) in;
        void main() {
            Light light = u.lights[id];
            results[id] = light.place.z * 100 + light.flags[1];
            results[2 + id] = floatBitsToUint(u.rows[id][2]) * 100 + floatBitsToUint(u.columns[id].z);
            results[4 + id] = uint(s.bytes[4 * id]) + uint(s.pair) + uint(s.wide >> 32) + s.rest[id].y * 100;
            results[6] = s.rest.length();
        }));
    const uint32_t expected[] = {612, 1824, 3642, 3746, 503, 804, 20};
    cr_assert_arr_eq(Job_Run(&(Job){code, .input = Counting(), 256, sizeof expected}), expected,
                     sizeof expected);
}

Test(memory, narrow_stores_leave_their_neighbours) {
    const RpBytes code = Compute(GLSL(
        layout(binding = 1) buffer S { uint8_t bytes[4]; float16_t halves[2]; } s;
        layout(local_size_x = 1) in;
        void main() { s.bytes[id * 2] = uint8_t(0x1FE + id); s.halves[id] = float16_t(id + 1); }));
    cr_assert_arr_eq(Job_Run(&(Job){code, {2}, .output_size = 8}),
                     ((uint32_t[]){0x00FF00FE, 0x40003C00}), 8);
}

Test(memory, out_of_bounds_reads_zero_and_writes_nothing) {
    const RpBytes code = Kernel(GLSL(
        uint small[4] = uint[](1, 2, 3, 4);
        uint large[100];
        large[id * 3] = 1;
        results[id] = words[id] + words[id + 0x40000000u] + words[int(id) - 100] + 1000 * small[id] + 10000 * large[id * 3];
        results[id + 0x40000000u] = 7;));
    const uint32_t *results = Job_Run(&(Job){code, .input = Counting(), 42, 200});
    for (uint32_t i = 0; i < 50; i++) {
        cr_assert_eq(results[i],
                     (i < 10 ? i : 0) + (i < 4 ? 1000 * (i + 1) : 0) + (i < 34 ? 10000 : 0));
    }
}

Test(memory, pointers_follow_links_and_cross_four_gigabytes) {
    const RpBytes code = Compute(GLSL(
        layout(buffer_reference) buffer Link;
        layout(buffer_reference, buffer_reference_align = 8) buffer Link { Link next; uint value; };
        layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint at[]; };
        layout(push_constant) uniform P { Link head; Words sink; };
        layout(local_size_x = 64) in;
        void main() {
            uint sum = 0;
 Words far = Words(uint64_t(head) + 400), wild = Words(8ul);
            for (Link link = head; uint64_t(link) != 0; link = link.next) { sum += link.value; }
            sink.at[id] = sum + far.at[int(id) - 40] + wild.at[id];
        }));
    uint32_t input[256];
    memcpy(input, Counting(), sizeof input);
    memcpy(input, (uint64_t[]){INPUT_ADDRESS + 16, OUTPUT_ADDRESS, INPUT_ADDRESS + 32, 100, 0, 200},
           48);
    const uint32_t *results = Job_Run(&(Job){code, .input = input, sizeof input, 256});
    for (uint32_t i = 0; i < 64; i++) {
        cr_assert_eq(results[i], 300 + 64 + i);
    }
}

Test(memory, lanes_pick_their_own_descriptors) {
    const RpBytes code = Compute(GLSL(
        layout(binding = 2) buffer S { uint value; } buffers[];
        layout(binding = 3) uniform usamplerBuffer texels[3];
        layout(local_size_x = 5) in;
        void main() {
            results[id] = buffers[nonuniformEXT(id)].value + 100 * texelFetch(texels[nonuniformEXT(id % 2)], 1).x +
                          1000 * textureSize(texels[nonuniformEXT(id % 2)]);
        }));
    uint8_t *numbers = (uint8_t *)Counting();
    TextureView views[2];
    cr_assert(TextureView_InitBuffer(&views[0], numbers, 8, RP_FORMAT_R32_UINT, NULL));
    cr_assert(TextureView_InitBuffer(&views[1], numbers + 16, 12, RP_FORMAT_R32_UINT, NULL));
    const BoundResource buffers[] = {{numbers + 28, 4}, {0}, {numbers + 36, 4}};
    const BoundResource texels[] = {{.view = &views[0]}, {.view = &views[1]}};
    const uint32_t expected[] = {2107, 3500, 2109, 3500, 2100};
    const Job job = {code, .output_size = sizeof expected,
                     .others = (BoundArray[]){{buffers, 3}, {texels, 2}}};
    cr_assert_arr_eq(Job_Run(&job), expected, sizeof expected);
}

Test(memory, touches_hold_only_what_lanes_reach) {
    ShaderProgram *program = Translate(RP_SHADER_COMPUTE, Compute(GLSL(
        layout(binding = 2) buffer S { uint at[]; } buffers[4];
        layout(local_size_x = 64) in;
        void main() { if (id >= 3 && id < 6) { buffers[nonuniformEXT(id / 4 * 2)].at[id] = buffers[0].at[id + 10]; } })), ISA_AUTO);
    const ShaderBinding *binding = ShaderProgram_Interface(program)->bindings;
    cr_assert(ShaderProgram_Interface(program)->binding_count == 1 && binding->binding == 2);
    cr_assert(binding->count == 4 && binding->reads && binding->writes &&
              binding->is_indexed_dynamically);

    uint8_t data[4][256] = {0};
    const BoundResource buffers[] = {
        {data[0], 256}, {data[1], 256}, {data[2], 256}, {data[3], 256}};
    ShaderTouches *touches = ShaderTouches_Create();
    const ShaderBindings bindings = {&(BoundArray){buffers, 4}, .touches = touches};
    cr_assert(Shader_Dispatch(&(Runtime){.isa = ISA_SCALAR}, program, &bindings, (uint32_t[3]){0},
                              (uint32_t[]){1, 1, 1}, NULL));
    const ShaderTouch expected[] = {{0, 0, {52, 64}, {12, 16}}, {0, 2, {0, 0}, {16, 24}}};
    const ShaderTouch *list;
    size_t count;
    cr_assert(ShaderTouches_List(touches, &list, &count) && count == 2);
    cr_assert_arr_eq(list, expected, sizeof expected);
    ShaderTouches_Destroy(touches);
    ShaderProgram_Destroy(program);
}
