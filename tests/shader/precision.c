// Transcendental functions against the bounds of Vulkan's table of precision.
#include "tests/shader/harness.h"

#include "tests/support/paths.h"
#include "tests/support/random.h"

#include <math.h>

enum { SAMPLES = 1 << 15 };

// The error may be `absolute`, or `ulps` and a further `ulps_per_unit` for each unit of |x|.
typedef struct Bound {
    const char *expression;
    double (*reference)(double);
    float low;
    float high;
    double ulps;
    double ulps_per_unit;
    double absolute;
} Bound;

static double InverseRoot(double x) {
    return 1 / sqrt(x);
}

static double AngleBehind(double y) {
    return atan2(y, -0.75);
}

static double Gamma(double x) {
    return pow(x, 2.25);
}

static const Bound bounds[] = {
    {"exp2(x)", exp2, -125, 127, 3, 0},
    {"exp(x)", exp, -87, 88, 3, 2},
    {"log2(x)", log2, 1e-37F, 1e38F, 3},
    {"log2(x)", log2, 0.25F, 4, 3},
    {"log(x)", log, 1e-37F, 1e38F, 3},
    {"inversesqrt(x)", InverseRoot, 1e-37F, 1e38F, 2},
    {"pow(x, 2.25)", Gamma, 0.01F, 4, 16},
    {"sin(x)", sin, -1000, 1000, .absolute = 0x1p-22},
    {"cos(x)", cos, -1000, 1000, .absolute = 0x1p-22},
    {"atan(x)", atan, -100, 100, 4},
    {"atan(x, -0.75)", AngleBehind, -100, 100, 4},
    {"asin(x)", asin, -1, 1, 6},
    {"acos(x)", acos, -1, 1, 6},
};

// Positive ranges are drawn evenly over exponents, and others evenly over values.
static float Draw(Random *random, const Bound *bound) {
    const double part = Random_Unit(random);
    return (float)(bound->low > 0 ? bound->low * pow((double)bound->high / bound->low, part)
                                  : bound->low + (bound->high - bound->low) * part);
}

Test(precision, is_within_the_bounds_of_vulkan) {
    static float inputs[COUNT_OF(bounds)][SAMPLES];
    Random random = {1};
    const char *body = "float x;";
    for (size_t row = 0; row < COUNT_OF(bounds); row++) {
        for (size_t i = 0; i < SAMPLES; i++) {
            inputs[row][i] = Draw(&random, &bounds[row]);
        }
        body = Test_Format("%s x = floats[id + %zu]; float_results[id + %zu] = %s;", body,
                           row * SAMPLES, row * SAMPLES, bounds[row].expression);
    }
    const float *results =
        Job_Run(&(Job){Kernel(body), {SAMPLES / 64}, inputs, sizeof inputs, sizeof inputs});
    for (size_t i = 0; i < COUNT_OF(bounds) * SAMPLES; i++) {
        const Bound *bound = &bounds[i / SAMPLES];
        const double x = inputs[i / SAMPLES][i % SAMPLES];
        const double exact = bound->reference(x);
        const double ulp = exact == 0 ? 0 : ldexp(1, ilogb(exact) - 23);
        const double allowed =
            bound->absolute + (bound->ulps + bound->ulps_per_unit * fabs(x)) * ulp;
        if (!(fabs(results[i] - exact) <= allowed)) {
            cr_assert_fail("%s at %.9g is %.9g, not %.9g", bound->expression, x, results[i], exact);
        }
    }
}

// The harness compares the instruction sets.
Test(precision, every_bit_pattern_gives_the_same_bits_everywhere) {
    static const char *const expressions[] = {
        "exp2(x)",
        "log2(x)",
        "pow(x, y)",
        "sin(x)",
        "cos(x)",
        "atan(x, y)",
        "inversesqrt(x)",
        "x / y",
        "x * y + x",
        "min(x, y)",
        "max(x, y)",
        "floor(x)",
        "ceil(x)",
        "trunc(x)",
        "roundEven(x)",
        "fract(x)",
        "-x",
        "abs(x)",
        "ldexp(x, floatBitsToInt(y) >> 22)",
        "intBitsToFloat(int(x))",
        "uintBitsToFloat(uint(x))",
        "float(floatBitsToUint(x))",
        "float(float16_t(x))",
        "unpackHalf2x16(floatBitsToUint(x)).y",
        "uintBitsToFloat(floatBitsToUint(x) / floatBitsToUint(y))"};
    static const uint32_t edges[] = {0,          0x80000000, 1,          0x007FFFFF,
                                     0x3F000000, 0xBF800000, 0x4B000000, 0x4F000000,
                                     0xCF000000, 0x4F800000, 0x477FF000, 0x7F7FFFFF,
                                     0x7F800000, 0xFF800000, 0x7F800001, 0xFFC00001};
    enum { COUNT = 4096, EDGES = COUNT_OF(edges) };
    static uint32_t inputs[COUNT][2];
    Random random = {2};
    for (size_t i = 0; i < COUNT; i++) {
        inputs[i][0] = i < EDGES * EDGES ? edges[i / EDGES] : (uint32_t)Random_Next(&random);
        inputs[i][1] = i < EDGES * EDGES ? edges[i % EDGES] : (uint32_t)Random_Next(&random);
    }
    const char *body = "float x = floats[2 * id], y = floats[2 * id + 1];";
    for (size_t i = 0; i < COUNT_OF(expressions); i++) {
        body = Test_Format("%s float_results[id + %zu] = %s;", body, i * COUNT, expressions[i]);
    }
    const size_t count = COUNT * COUNT_OF(expressions);
    const float *results =
        Job_Run(&(Job){Kernel(body), {COUNT / 64}, inputs, sizeof inputs, count * 4});
    for (size_t i = 0; i < count; i++) {
        if (!strstr(expressions[i / COUNT], "BitsToFloat") && isnan(results[i]) &&
            Bits(results[i]) != 0x7FC00000) {
            cr_assert_fail("%s gives the NaN %#x", expressions[i / COUNT], Bits(results[i]));
        }
    }
}
