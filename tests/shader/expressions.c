// The value of each instruction, once with operands that vary among lanes and once with shared
// ones.
#include "tests/shader/harness.h"

#include "tests/support/paths.h"

#include <math.h>

// The expression sees the operands as `a`, `b` and `c`; `i` and `j` are the first two as integers.
typedef struct IntegerCase {
    const char *expression;
    uint32_t expected;
    uint32_t operands[3];
} IntegerCase;

// The expression sees the operands as `x`, `y` and `z`, and all three as `v`.
typedef struct FloatCase {
    const char *expression;
    float expected;
    float operands[3];
    float tolerance;
} FloatCase;

enum { MOST_CASES = 128 };

static const uint32_t *RunCases(const char *body, const void *operands, size_t count) {
    const char *source =
        Test_Format("void run(uint at, uint to) { %s }\nlayout(local_size_x = 2) in;\n"
                    "void main() { run(id >> 20, 0u); run(0u, %zuu); }",
                    body, count);
    return Job_Run(&(Job){Compute(source), .input = operands, count * 12, count * 8});
}

static void CheckIntegers(const IntegerCase *cases, size_t count) {
    uint32_t operands[MOST_CASES][3];
    const char *body = "uint a, b, c; int i, j;";
    for (size_t n = 0; n < count; n++) {
        memcpy(operands[n], cases[n].operands, sizeof operands[n]);
        body = Test_Format(
            "%s a = words[at++]; b = words[at++]; c = words[at++]; i = int(a); j = int(b);"
            "results[to++] = uint(%s);\n",
            body, cases[n].expression);
    }
    const uint32_t *results = RunCases(body, operands, count);
    for (size_t n = 0; n < 2 * count; n++) {
        const IntegerCase *test = &cases[n % count];
        cr_expect_eq(results[n], test->expected, "%s is %#x, not %#x", test->expression, results[n],
                     test->expected);
    }
}

static void CheckFloats(const FloatCase *cases, size_t count) {
    float operands[MOST_CASES][3];
    const char *body = "float x, y, z, w; vec3 v; int e;";
    for (size_t n = 0; n < count; n++) {
        memcpy(operands[n], cases[n].operands, sizeof operands[n]);
        body = Test_Format(
            "%s x = floats[at++]; y = floats[at++]; z = floats[at++]; v = vec3(x, y, z);"
            "float_results[to++] = float(%s);\n",
            body, cases[n].expression);
    }
    const float *results = (const float *)RunCases(body, operands, count);
    for (size_t n = 0; n < 2 * count; n++) {
        const FloatCase *test = &cases[n % count];
        cr_expect(Bits(results[n]) == Bits(test->expected) ||
                      fabsf(results[n] - test->expected) < test->tolerance,
                  "%s is %.9g (%#x), not %.9g", test->expression, results[n], Bits(results[n]),
                  test->expected);
    }
}

#define MINUS(n) (0U - (n))

Test(expressions, integers) {
    static const IntegerCase cases[] = {
        {"a * b + c", 0x00020006, {0x10001, 0x10001, 5}},
        {"a / b", 0x55555555, {UINT32_MAX, 3}},
        {"a / b", 0, {0xFFFFFFFE, UINT32_MAX}},
        {"a / b + a % b", 0, {7, 0}},
        {"a % b", 5, {UINT32_MAX, 10}},
        {"i / j", MINUS(3), {MINUS(7), 2}},
        {"i / j", 0x80000000, {0x80000000, MINUS(1)}},
        {"i % j", 2, {MINUS(7), 3}},
        {"i % j", MINUS(2), {7, MINUS(3)}},
        {"a << b", 2, {1, 33}},
        {"i >> j", MINUS(2), {MINUS(7), 2}},
        {"a >> b", 0x3FFFFFFE, {MINUS(7), 2}},
        {"~a ^ (b & c | 1u)", 0xFFFFFF03, {0xF5, 0xC, 0xA}},
        {"min(i, j) + int(min(a, b))", 1, {MINUS(1), 2}},
        {"clamp(i, j, 9) + sign(i) + abs(i)", 1, {MINUS(5), MINUS(3)}},
        {"int(i < j) + 2 * int(a < b) + 4 * int(i >= j) + 8 * int(a >= b)", 9, {MINUS(1), 1}},
        {"bitCount(a)", 13, {0x12345678}},
        {"findMSB(a)", 31, {UINT32_MAX}},
        {"findMSB(a)", 24, {0x01FFFFFF}},
        {"findMSB(i) + findLSB(b)", MINUS(2), {UINT32_MAX, 0}},
        {"findMSB(i) * 32 + findLSB(b)", 2 * 32 + 4, {MINUS(5), 0x30}},
        {"bitfieldReverse(a)", 0x1E6A2C48, {0x12345678}},
        {"bitfieldExtract(a, j, int(c))", 0x56, {0x12345678, 8, 8}},
        {"bitfieldExtract(i, j, int(c))", MINUS(8), {0x12345678, 0, 4}},
        {"bitfieldExtract(i, j, int(c))", 0x87654321, {0x87654321, 0, 32}},
        {"bitfieldExtract(i, j, int(c))", 0, {0x87654321, 4, 0}},
        {"bitfieldInsert(a, b, 8, int(c))", 0x1234CD78, {0x12345678, 0xABCD, 8}},
        {"(uaddCarry(a, b, c), c)", 1, {UINT32_MAX, 1}},
        {"(usubBorrow(a, b, c), c)", 1, {1, 2}},
        {"(umulExtended(a, b, c, a), c)", 0xFFFFFFFE, {UINT32_MAX, UINT32_MAX}},
        {"(imulExtended(i, j, i, j), i)", MINUS(2), {0x80000000, 3}},
        {"uvec3(a, b, 9u)[c]", 6, {5, 6, 1}},
        {"int(any(bvec2(a, b))) + 2 * int(all(bvec2(a, b)))", 1, {0, 3}},
        {"packUnorm4x8(unpackUnorm4x8(a).wzyx)", 0x78563412, {0x12345678}},
        {"packSnorm4x8(unpackSnorm4x8(a))", 0x81817F01, {0x80817F01}},
        {"packSnorm2x16(unpackSnorm2x16(a).yx)", 0x56789234, {0x92345678}},
        {"packHalf2x16(unpackHalf2x16(a) * 2.0)", 0x7C000002, {0x7BFF0001}},
        {"floatBitsToUint(c == 0u ? uintBitsToFloat(a) : uintBitsToFloat(b) + 1.0)",
         UINT32_MAX,
         {UINT32_MAX}},
        {"floatBitsToUint(uintBitsToFloat(a) + uintBitsToFloat(b))",
         0x7FC00000,
         {0xFFC12345, 0x7F812345}},
        {"int(uintBitsToFloat(a))", 0, {0xFFC12345}},
        {"int(uintBitsToFloat(a))", INT32_MAX, {0x60000000}},
        {"int(uintBitsToFloat(a))", 0x80000000, {0xE0000000}},
        {"uint(uintBitsToFloat(a)) - uint(uintBitsToFloat(b))",
         UINT32_MAX,
         {0x60000000, 0xBF800000}},
        {"uint(float(a))", 0xC0000100, {0xC00000FF}},
    };
    CheckIntegers(cases, COUNT_OF(cases));
}

Test(expressions, other_widths) {
    static const IntegerCase cases[] = {
        {"uint8_t(a) + uint8_t(b)", 44, {200, 100}},
        {"int(int8_t(a) / int8_t(b))", MINUS(28), {200, 2}},
        {"int(int16_t(a) >> int16_t(b))", MINUS(4096), {0x8000, 3}},
        {"int(int16_t(a) < int16_t(b)) + 2 * int(uint16_t(a) < uint16_t(b))", 1, {0x8000, 3}},
        {"int(max(int8_t(a), int8_t(b))) + int(abs(int8_t(a)))", 8, {0xFB, 3}},
        {"pack32(unpack8(a).wzyx)", 0x78563412, {0x12345678}},
        {"(pack64(uvec2(a, b)) + uint64_t(c)) >> 32", 8, {UINT32_MAX, 7, 1}},
        {"(pack64(uvec2(a, b)) * pack64(uvec2(c, 2))) >> 32",
         0xFFFFFFFE + 15 + 2,
         {UINT32_MAX, 5, 3}},
        {"pack64(uvec2(a, b)) / uint64_t(c)", 0x55555555, {0, 1, 3}},
        {"(int64_t(i) / int64_t(j)) >> 40", UINT32_MAX, {MINUS(9), 2}},
        {"int(int64_t(i) < int64_t(j)) + 2 * int(uint64_t(a) - uint64_t(b) > 1ul)",
         3,
         {MINUS(9), 2}},
        {"unpack16(pack64(uvec2(a, b))).z", 0x5678, {0, 0x12345678}},
        {"float16BitsToUint16(float16_t(a) + float16_t(b))", 0x6800, {2048, 1}},
        {"float16BitsToUint16(float16_t(a) / float16_t(b))", 0x3555, {1, 3}},
        {"unpackDouble2x32(double(a) / double(b)).x", 0x55555555, {1, 3}},
        {"unpackDouble2x32(double(a) / double(b)).y", 0x7FF80000, {0, 0}},
        {"unpackDouble2x32(sqrt(double(a))).x", 0x667F3BCD, {2}},
        {"int(floor(double(i) / 2.0lf)) + int(roundEven(double(b) / 2.0lf))",
         MINUS(2),
         {MINUS(7), 5}},
        {"int64_t(double(a) * double(b)) >> 32", 0x3FFFFFFF, {0x7FFFFFFF, 0x80000000}},
        {"(frexp(ldexp(double(a), j), i), i)", MINUS(1057), {5, MINUS(1060)}},
        {"dot(normalize(dvec2(a, b)), dvec2(100)) + 0.5", 140, {3, 4}},
    };
    CheckIntegers(cases, COUNT_OF(cases));
}

Test(expressions, floats) {
    static const FloatCase cases[] = {
        {"x * y + z", 0, {1 + 0x1p-12F, 1 + 0x1p-12F, -1 - 0x1p-11F}},
        {"z - x * y", 4, {2, 3, 10}},
        {"(x - y) * z", -10, {2, 3, 10}},
        {"x * y", 0x1p-140F, {0x1p-100F, 0x1p-40F}},
        {"x / y", NAN, {0, 0}},
        {"-x / y", -INFINITY, {1, 0}},
        {"sqrt(x)", NAN, {-1}},
        {"min(x, y) + max(y, x)", 4, {NAN, 2}},
        {"min(x, y) + max(y, x)", 4, {2, NAN}},
        {"clamp(x, 0.0, 1.0) + clamp(y, 0.0, 1.0)", 1, {NAN, 3}},
        {"mod(x, y)", 2, {-7, 3}},
        {"floor(x) + 10.0 * ceil(x) + 100.0 * trunc(x)", -223, {-2.5F}},
        {"roundEven(x) + 10.0 * roundEven(y)", 42, {2.5F, 3.5F}},
        {"ceil(x)", -0.0F, {-0.25F}},
        {"fract(x)", 0.75F, {-1.25F}},
        {"sign(x) + 10.0 * sign(y) + abs(z)", 2, {-3, 0, -3}},
        {"mix(x, y, z)", 2.5F, {2, 4, 0.25F}},
        {"step(x, y) + 2.0 * step(y, z)", 1, {1, 1, 0}},
        {"smoothstep(x, y, z)", 0.15625F, {2, 6, 3}},
        {"modf(x, w) * 10.0 + w", -7, {-2.5F}},
        {"frexp(x, e) + float(e)", -139.25F, {0x1.8p-141F}},
        {"ldexp(x, int(y))", 0x1p110F, {0x1p-140F, 250}},
        {"int(isnan(x)) + 2 * int(isinf(y)) + 4 * int(x != x) + 8 * int(x >= y)",
         7,
         {NAN, -INFINITY}},
        {"pow(x, 2.0) + pow(y, z)", 9, {-3, 0, 2}},
        {"pow(x, y)", 1, {0, 0}},
        {"exp2(x) + log2(y)", 11, {3, 8}},
        {"exp2(x)", INFINITY, {128}},
        {"log2(x)", -INFINITY, {0}},
        {"tan(x) + tanh(y)", 1.5463025F, {0.5F, 200}, 1e-6F},
        {"asin(x) + 2.0 * acos(y)", 4.712389F, {0.5F, -0.5F}, 2e-6F},
        {"atan(x, y) + atan(z)", -1.5707964F, {-1, -1, 1}, 1e-6F},
        {"sinh(x) + cosh(x)", 2.7182817F, {1}, 1e-6F},
        {"asinh(x) + acosh(y) + atanh(z)", 0.42262857F, {-2, 2, 0.5F}, 1e-6F},
        {"degrees(radians(x))", 90, {90}, 2e-5F},
        {"dot(v, v.yzx) + dot(vec4(v, 1), vec4(2, 3, 4, 5))", 36, {1, 2, 3}},
        {"length(v) + distance(x, y)", 8, {2, 3, 6}},
        {"normalize(v).z", 6.0F / 7, {2, 3, 6}, 2e-7F},
        {"dot(cross(v, vec3(4, 5, 6)), vec3(1, 10, 100))", -243, {1, 2, 3}},
        {"reflect(v, vec3(0, 1, 0)).y + faceforward(x, y, z)", -3, {1, 2, 3}},
        {"refract(v, vec3(0, 1, 0), 0.5).y", -0.9539392F, {0.6F, -0.8F, 0}, 1e-6F},
        {"refract(v, vec3(0, 1, 0), 2.0).x", 0, {0.6F, -0.8F, 0}},
        {"(mat2x3(v, v.zxy) * vec2(10, 1)).y + (v * mat2x3(v, v.zxy)).y", 32, {1, 2, 3}},
        {"(mat2x3(v, v.zxy) * transpose(mat2x3(v, v.yzx)))[2][1]", 7, {1, 2, 3}},
        {"outerProduct(v, v.xy + 4.0)[1][2]", 18, {1, 2, 3}},
        {"determinant(mat3(v, v.zxy, v.yzx))", 18, {1, 2, 3}},
        {"inverse(mat4(v, 0, 0, v, z, 0, x, y, 0, 0, 0, 4))[0][1]", -0.5F, {1, 2, 3}, 1e-6F},
    };
    CheckFloats(cases, COUNT_OF(cases));
}

Test(expressions, specialisation_constants_size_arrays_and_groups) {
    const RpBytes code = Compute(GLSL(
        layout(local_size_x_id = 0) in;
        layout(constant_id = 1) const int count = 1;
        layout(constant_id = 2) const bool doubles = false;
        layout(constant_id = 3) const double scale = 1.0;
        void main() {
            int values[count * 2 + 1];
            results[id] = uint(values.length() * (doubles ? 2 : 1) * scale) + gl_WorkGroupSize.x;
        }));
    const RpSpecialization constants[] = {{0, 3}, {1, 4}, {2, 1}, {3, 0x4024000000000000}};
    const uint32_t *results =
        Job_Run(&(Job){code, .output_size = 16, constants, COUNT_OF(constants)});
    cr_assert_arr_eq(results, ((uint32_t[]){183, 183, 183, 0}), 16);
}

// GLSL has no words for these, nor phis that swap.
Test(expressions, instructions_that_only_assembly_reaches) {
    const RpBytes code = Spirv_Assemble(
        "OpCapability Shader\nOpCapability DotProduct\nOpCapability DotProductInput4x8BitPacked\n"
        "OpMemoryModel Logical GLSL450\nOpEntryPoint GLCompute %main \"main\" %out %index\n"
        "OpExecutionMode %main LocalSize 4 1 1\nOpDecorate %index BuiltIn LocalInvocationIndex\n"
        "OpDecorate %array ArrayStride 4\nOpDecorate %block Block\nOpMemberDecorate %block 0 "
        "Offset 0\n"
        "OpDecorate %out DescriptorSet 0\nOpDecorate %out Binding 1\n"
        "%void = OpTypeVoid\n%function = OpTypeFunction %void\n%bool = OpTypeBool\n%int = "
        "OpTypeInt 32 1\n"
        "%float = OpTypeFloat 32\n%array = OpTypeRuntimeArray %int\n%block = OpTypeStruct %array\n"
        "%to_block = OpTypePointer StorageBuffer %block\n%to_int = OpTypePointer StorageBuffer "
        "%int\n"
        "%to_input = OpTypePointer Input %int\n%out = OpVariable %to_block StorageBuffer\n"
        "%index = OpVariable %to_input Input\n"
        "%c0 = OpConstant %int 0\n%c1 = OpConstant %int 1\n%c4 = OpConstant %int 4\n%c5 = "
        "OpConstant %int 5\n"
        "%c6 = OpConstant %int 6\n%c7 = OpConstant %int 7\n%bytes = OpConstant %int 0x7F0302FF\n"
        "%low = OpConstant %int -2147483600\n%all = OpConstant %int -1\n%third = OpConstant %float "
        "0.333333\n"
        "%main = OpFunction %void None %function\n%entry = OpLabel\n%id = OpLoad %int "
        "%index\nOpBranch %loop\n"
        "%loop = OpLabel\n%a = OpPhi %int %c5 %entry %b %loop\n%b = OpPhi %int %c6 %entry %a "
        "%loop\n"
        "%i = OpPhi %int %c0 %entry %next %loop\n%next = OpIAdd %int %i %c1\n"
        "%again = OpSLessThan %bool %i %id\nOpLoopMerge %done %loop None\n"
        "OpBranchConditional %again %loop %done\n%done = OpLabel\n"
        "%p = OpAccessChain %to_int %out %c0 %id\nOpStore %p %a\n"
        "%dot = OpSDot %int %bytes %all PackedVectorFormat4x8Bit\n"
        "%p4 = OpAccessChain %to_int %out %c0 %c4\nOpStore %p4 %dot\n"
        "%saturated = OpSDotAccSat %int %bytes %all %low PackedVectorFormat4x8Bit\n"
        "%p5 = OpAccessChain %to_int %out %c0 %c5\nOpStore %p5 %saturated\n"
        "%remainder = OpSRem %int %dot %c7\n%p6 = OpAccessChain %to_int %out %c0 %c6\nOpStore %p6 "
        "%remainder\n"
        "%half = OpQuantizeToF16 %float %third\n%bits = OpBitcast %int %half\n"
        "%p7 = OpAccessChain %to_int %out %c0 %c7\nOpStore %p7 %bits\nOpReturn\nOpFunctionEnd\n");
    const int32_t expected[] = {5, 6, 5, 6, -131, INT32_MIN, -5, 0x3EAAA000};
    cr_assert_arr_eq(Job_Run(&(Job){code, .output_size = sizeof expected}), expected,
                     sizeof expected);
}
