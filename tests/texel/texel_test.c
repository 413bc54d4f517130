// The table of formats, and single texels against the specification's formulas.
#include "format/texel/format.h"
#include "format/texel/number.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

static uint64_t Encode(RpFormat format, RpColor color) {
    uint64_t bits = 0;
    Texel_Encode(Format_Info(format), color, &bits);
    return bits;
}

static RpColor Decode(RpFormat format, uint64_t bits) {
    return Texel_Decode(Format_Info(format), &bits);
}

#define FLOATS(...) ((RpColor){.f32 = {__VA_ARGS__}})

Test(format, the_table_has_every_format_and_no_other) {
    for (uint32_t number = 0; number < FORMAT_COUNT + 10; number++) {
        const FormatInfo *info = Format_Info(number);
        const bool exists = (number >= 1 && number <= RP_FORMAT_BC7_SRGB) ||
                            number == RP_FORMAT_A4R4G4B4_UNORM ||
                            number == RP_FORMAT_A4B4G4R4_UNORM;
        cr_assert_eq(info != NULL, exists, "%u", number);
        cr_assert(!info || info->format == number);
    }
    cr_assert_str_eq(Format_Name(RP_FORMAT_BGRA8_SRGB), "bgra8_srgb");
    cr_assert_str_eq(Format_Name((RpFormat)-1), "unknown");
}

Test(format, channels_tile_their_texel) {
    for (uint32_t number = 0; number < FORMAT_COUNT; number++) {
        const FormatInfo *info = Format_Info(number);
        if (!info || info->packing != PACKING_PLAIN || number == RP_FORMAT_X8_D24_UNORM) {
            continue;
        }
        uint8_t uses[8 * FORMAT_MAX_BYTES] = {0};
        for (uint32_t c = 0; c < 4; c++) {
            cr_assert_eq(info->channels[c].bits > 0, c < info->channel_count, "%s", info->name);
            for (uint32_t bit = 0; bit < info->channels[c].bits; bit++) {
                uses[info->channels[c].shift + bit]++;
            }
        }
        for (uint32_t bit = 0; bit < sizeof uses; bit++) {
            cr_assert_eq(uses[bit], bit < 8U * info->bytes, "%s, bit %u", info->name, bit);
        }
    }
}

Test(format, names_aspects_and_twins) {
    cr_assert_eq(Format_OfAspect(RP_FORMAT_D24_UNORM_S8_UINT, RP_ASPECT_DEPTH),
                 RP_FORMAT_X8_D24_UNORM);
    cr_assert_eq(Format_OfAspect(RP_FORMAT_D32_FLOAT_S8_UINT, RP_ASPECT_STENCIL),
                 RP_FORMAT_S8_UINT);
    cr_assert_eq(Format_OfAspect(RP_FORMAT_D32_FLOAT_S8_UINT, 0), RP_FORMAT_NONE);
    cr_assert_eq(Format_OfAspect(RP_FORMAT_D16_UNORM, 0), RP_FORMAT_D16_UNORM);
    cr_assert_eq(Format_OfAspect(RP_FORMAT_R8_UNORM, RP_ASPECT_DEPTH), RP_FORMAT_NONE);
    cr_assert_eq(Format_WithoutSrgb(Format_Info(RP_FORMAT_BGRA8_SRGB))->format,
                 RP_FORMAT_BGRA8_UNORM);
    cr_assert_eq(Format_WithoutSrgb(Format_Info(RP_FORMAT_BC7_SRGB))->format, RP_FORMAT_BC7_UNORM);
    cr_assert_eq(Format_ImageBytes(Format_Info(RP_FORMAT_BC1_RGB_UNORM), 5, 9), 2 * 3 * 8);
}

Test(texel, channels_lie_where_their_names_say) {
    const RpColor color = FLOATS(1.0F, 0.2F, 0.0F, 0.6F);
    cr_assert_eq(Encode(RP_FORMAT_RGBA8_UNORM, color), 0x990033FF);
    cr_assert_eq(Encode(RP_FORMAT_A8B8G8R8_UNORM, color), 0x990033FF);
    cr_assert_eq(Encode(RP_FORMAT_BGRA8_UNORM, color), 0x99FF3300);
    cr_assert_eq(Encode(RP_FORMAT_R4G4_UNORM, color), 0xF3);
    cr_assert_eq(Encode(RP_FORMAT_R4G4B4A4_UNORM, color), 0xF309);
    cr_assert_eq(Encode(RP_FORMAT_B4G4R4A4_UNORM, color), 0x03F9);
    cr_assert_eq(Encode(RP_FORMAT_A4R4G4B4_UNORM, color), 0x9F30);
    cr_assert_eq(Encode(RP_FORMAT_A4B4G4R4_UNORM, color), 0x903F);
    cr_assert_eq(Encode(RP_FORMAT_R5G6B5_UNORM, color), 31 << 11 | 13 << 5);
    cr_assert_eq(Encode(RP_FORMAT_B5G5R5A1_UNORM, color), 6 << 6 | 31 << 1 | 1);
    cr_assert_eq(Encode(RP_FORMAT_A1R5G5B5_UNORM, color), 1 << 15 | 31 << 10 | 6 << 5);
    cr_assert_eq(Encode(RP_FORMAT_A2R10G10B10_UNORM, color), 2U << 30 | 1023 << 20 | 205 << 10);
    cr_assert_eq(Encode(RP_FORMAT_A2B10G10R10_UNORM, color), 2U << 30 | 205 << 10 | 1023);
    cr_assert_eq(Decode(RP_FORMAT_RG8_UNORM, 0).f32[3], 1.0F);
    cr_assert_eq(Decode(RP_FORMAT_RG8_UINT, 0).u32[3], 1);
}

Test(texel, encoding_clamps) {
    cr_assert_eq(Encode(RP_FORMAT_RGBA8_UNORM, FLOATS(-1.0F, 2.0F, NAN, INFINITY)), 0xFF00FF00);
    cr_assert_eq(Encode(RP_FORMAT_RGBA8_SNORM, FLOATS(-2.0F, 2.0F, NAN, 0.5F)), 0x40007F81);
    cr_assert_eq(Encode(RP_FORMAT_RGBA8_SINT, (RpColor){.i32 = {-500, 500, -1, 5}}), 0x05FF7F80);
    cr_assert_eq(Encode(RP_FORMAT_RG8_UINT, (RpColor){.u32 = {256, 7}}), 0x07FF);
    cr_assert_eq(Encode(RP_FORMAT_RG8_SSCALED, FLOATS(-300.0F, 2.5F)), 0x0280);
    cr_assert_eq(Encode(RP_FORMAT_X8_D24_UNORM, FLOATS(1.0F)), 0xFFFFFF);
    cr_assert_eq(Decode(RP_FORMAT_R8_SNORM, 0x80).f32[0], -1.0F);
    cr_assert_eq(Decode(RP_FORMAT_A2B10G10R10_SNORM, 2U << 30).f32[3], -1.0F);
}

Test(texel, normalised_values_are_close_and_survive_a_round_trip) {
    static const uint32_t widths[] = {1, 2, 4, 5, 6, 8, 10, 16, 24};
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        const uint32_t bits = widths[i];
        const uint32_t max = Bits_Max(bits);
        bool holds = Unorm_ToFloat(max, bits) == 1.0F;
        for (uint32_t value = 0; value <= max; value++) {
            const float real = Unorm_ToFloat(value, bits);
            holds &=
                Unorm_FromFloat(real, bits) == value && fabs(real - (double)value / max) < 0x1p-23;
        }
        for (int32_t value = -(int32_t)(max / 2);
             bits > 1 && bits <= 16 && value <= (int32_t)(max / 2); value++) {
            holds &= Snorm_FromFloat(Snorm_ToFloat(value, bits), bits) == value &&
                     Snorm_ToFloat((int32_t)(max / 2), bits) == 1.0F;
        }
        cr_assert(holds, "%u bits", bits);
    }
}

Test(texel, srgb_follows_its_transfer_function) {
    for (uint32_t code = 0; code < 256; code++) {
        const double c = code / 255.0;
        const double linear = c <= 0.04045 ? c / 12.92 : pow((c + 0.055) / 1.055, 2.4);
        cr_assert_eq(srgb_to_linear[code], (float)linear, "%u", code);
        cr_assert_eq(Srgb_FromLinear(srgb_to_linear[code]), code);
    }
    double worst = 0;
    for (uint32_t step = 0; step <= 1 << 20; step++) {
        const double x = step * 0x1p-20;
        const double exact = 255 * (x <= 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055);
        worst = fmax(worst, fabs(Srgb_FromLinear((float)x) - exact));
    }
    cr_assert_lt(worst, 0.503);
    cr_assert_eq(Encode(RP_FORMAT_RGBA8_SRGB, FLOATS(0.5F, 0.0F, 1.0F, 0.5F)), 0x80FF00BC);
}

Test(texel, halves_are_exact_and_round_to_even) {
    for (uint32_t half = 0; half < HALF_INFINITY; half++) {
        const int exponent = (int)(half >> 10);
        const double exact =
            exponent == 0 ? ldexp(half, -24) : ldexp(1024 + (half & 1023), exponent - 25);
        const float next = half + 1 == HALF_INFINITY ? 65536.0F : Half_ToFloat(half + 1);
        const float middle = ((float)exact + next) / 2;
        cr_assert(Half_ToFloat(half) == exact && Half_ToFloat(half | HALF_SIGN) == -exact &&
                      Half_FromFloat((float)-exact) == (half | HALF_SIGN) &&
                      Half_FromFloat(middle) == half + half % 2 &&
                      Half_FromFloat(nextafterf(middle, 0)) == half &&
                      Half_FromFloat(nextafterf(middle, INFINITY)) == half + 1,
                  "%04X", half);
    }
    cr_assert_eq(Encode(RP_FORMAT_RGBA16_FLOAT, FLOATS(-NAN, -INFINITY, 1e30F, 1e-30F)),
                 0x7C00FC007E00);
}

Test(texel, unsigned_floats_round_towards_zero) {
    const RpFormat format = RP_FORMAT_B10G11R11_UFLOAT;
    cr_assert_eq(Encode(format, FLOATS(1.0F, 1.999F, 0.5F)), 0x3C0U | 0x3FFU << 11 | 0x1C0U << 22);
    cr_assert_eq(Encode(format, FLOATS(-1.0F, 1e20F, INFINITY)), 0x7BFU << 11 | 0x3E0U << 22);
    cr_assert_eq(Decode(format, 0x7BF).f32[0], 65024.0F);
    cr_assert_eq(Decode(format, 1U << 22).f32[2], 0x1p-19F);
    cr_assert(isnan(Decode(format, Encode(format, FLOATS(NAN))).f32[0]));
}

Test(texel, a_shared_exponent_follows_the_largest_channel) {
    const RpFormat format = RP_FORMAT_E5B9G9R9_UFLOAT;
    cr_assert_eq(Encode(format, FLOATS(1.0F, 0.5F, -3.0F)), 16U << 27 | 128 << 9 | 256);
    cr_assert_eq(Encode(format, FLOATS(0.9999F)), 16U << 27 | 256);
    cr_assert_eq(Encode(format, FLOATS(INFINITY, NAN)), 31U << 27 | 511);
    Random random = {3};
    for (uint32_t i = 0; i < 1000; i++) {
        const RpColor color = Decode(format, (uint32_t)Random_Next(&random));
        const RpColor again = Decode(format, Encode(format, color));
        cr_assert_arr_eq(&color, &again, sizeof color);
    }
}
