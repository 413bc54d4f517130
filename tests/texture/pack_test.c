// The vector conversions give the bits of the scalar ones, in every format.
#include "format/texel/number.h"
#include "replay/texture/pack.h"
#include "tests/texture/fixture.h"

enum { SLOTS = 2 * LANE_COUNT, MEMORY_BYTES = SLOTS * 16 + TEXTURE_SLACK_BYTES, ROUNDS = 24 };

#define EACH_PLAIN_FORMAT(format)                                                                  \
    for (uint32_t number = 0; number < FORMAT_COUNT; number++)                                     \
        for (const FormatInfo *format = Format_Info(number);                                       \
             format && format->packing <= PACKING_SHARED_EXPONENT &&                               \
             format->channels[0].bits < 64;                                                        \
             format = NULL)

// One row, rows of 16, or anywhere, where lanes may share a texel.
static LaneMask Offsets_Make(Random *random, const FormatInfo *format, uint32_t round,
                             Lanes *offsets) {
    const LaneMask mask = round % 2 == 0 ? UINT64_MAX : Random_Next(random) | 0xFFFF0000;
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
        const uint32_t slots[] = {lane + 1, lane + lane / 16 * 5, Random_Below(random, SLOTS)};
        offsets->u32[lane] = (mask >> lane & 1) ? slots[round % 3] * format->bytes : 0xDEADBEEF;
    }
    return mask;
}

static uint32_t Value_Make(Random *random) {
    static const float edges[] = {0.0F,     -0.0F,    1.0F,     -1.0F,     0.5F,     65504.0F,
                                  65520.0F, 0x1p-14F, 0x1p-25F, -INFINITY, INFINITY, NAN};
    switch (Random_Below(random, 5)) {
    case 0:
        return Float_Bits(edges[Random_Below(random, COUNT_OF(edges))]);
    case 1:
        return (uint32_t)Random_Next(random);
    case 2:
        return Random_Below(random, 600) - 300;
    case 3:
        return Float_Bits(Random_Unit(random) *
                          Float_PowerOfTwo((int32_t)Random_Below(random, 44) - 26));
    default:
        return Float_Bits(Random_Unit(random) * 2.5F - 1.25F);
    }
}

Test(pack, unpacks_as_texels_decode) {
    Random random = {1};
    EACH_PLAIN_FORMAT(format) {
        for (uint32_t round = 0; round < ROUNDS; round++) {
            uint8_t memory[MEMORY_BYTES];
            Lanes offsets;
            Lanes expected[4];
            Fixture_RandomBytes(&random, memory, sizeof memory);
            const LaneMask mask = Offsets_Make(&random, format, round, &offsets);
            for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
                static const uint8_t zeros[FORMAT_MAX_BYTES];
                const RpColor color =
                    Texel_Decode(format, (mask >> lane & 1) ? memory + offsets.u32[lane] : zeros);
                for (uint32_t c = 0; c < 4; c++) {
                    expected[c].u32[lane] = color.u32[c];
                }
            }
            EACH_ISA(isa) {
                Lanes got[4];
                Lanes *const channels[4] = {&got[0], &got[1], &got[2], &got[3]};
                ISA_SELECT(isa, Texels_Unpack)(format, memory, &offsets, mask, channels);
                cr_assert_arr_eq(got, expected, sizeof got, "%s on %s", format->name,
                                 Isa_Name(isa));
            }
        }
    }
}

// Encodes the given channels, and leaves the bits of the others.
static void Texel_Update(const FormatInfo *format, const Lanes *const channels[4], uint32_t lane,
                         uint8_t *texel) {
    RpColor color = Texel_Decode(format, texel);
    uint8_t encoded[FORMAT_MAX_BYTES];
    for (uint32_t c = 0; c < 4; c++) {
        color.u32[c] = channels[c] ? channels[c]->u32[lane] : color.u32[c];
    }
    Texel_Encode(format, color, encoded);
    for (uint32_t c = 0; format->packing == PACKING_PLAIN && c < 4; c++) {
        const FormatChannel field = format->channels[c];
        for (uint32_t bit = field.shift; !channels[c] && bit < field.shift + field.bits; bit++) {
            encoded[bit / 8] ^= (encoded[bit / 8] ^ texel[bit / 8]) & (uint8_t)(1U << bit % 8);
        }
    }
    memcpy(texel, encoded, format->bytes);
}

Test(pack, packs_as_texels_encode) {
    Random random = {2};
    EACH_PLAIN_FORMAT(format) {
        for (uint32_t round = 0; round < ROUNDS; round++) {
            uint8_t before[MEMORY_BYTES];
            uint8_t expected[MEMORY_BYTES];
            Lanes offsets;
            Lanes values[4];
            const Lanes *channels[4];
            Fixture_RandomBytes(&random, before, sizeof before);
            memcpy(expected, before, sizeof before);
            const LaneMask mask = Offsets_Make(&random, format, round, &offsets);
            for (uint32_t c = 0; c < 4; c++) {
                channels[c] =
                    round < ROUNDS * 3 / 4 || Random_Below(&random, 2) ? &values[c] : NULL;
                for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
                    values[c].u32[lane] = Value_Make(&random);
                }
            }
            for (LaneMask left = mask; left != 0; left &= left - 1) {
                const uint32_t lane = (uint32_t)__builtin_ctzll(left);
                Texel_Update(format, channels, lane, expected + offsets.u32[lane]);
            }
            EACH_ISA(isa) {
                uint8_t got[MEMORY_BYTES];
                memcpy(got, before, sizeof got);
                ISA_SELECT(isa, Texels_Pack)(format, got, &offsets, mask, channels);
                cr_assert_arr_eq(got, expected, sizeof got, "%s on %s", format->name,
                                 Isa_Name(isa));
            }
        }
    }
}

Test(pack, wide_channels_are_pairs_of_words) {
    const uint32_t row[2 * 4 + TEXTURE_SLACK_BYTES / 4] = {1, 2, 3, 4, 5, 6, 7, 8};
    EACH_ISA(isa) {
        Lanes words[4];
        Lanes *const channels[4] = {&words[0], &words[1], &words[2], &words[3]};
        const FormatInfo *format = Format_Info(RP_FORMAT_RG64_FLOAT);
        ISA_SELECT(isa, Texels_UnpackRow)(format, (const uint8_t *)row, 2, channels);
        cr_assert(words[0].u32[0] == 1 && words[3].u32[0] == 4 && words[1].u32[1] == 6);
        uint32_t back[COUNT_OF(row)] = {0};
        ISA_SELECT(isa, Texels_PackRow)(format, (uint8_t *)back, 2, (const Lanes *const *)channels);
        cr_assert_arr_eq(back, row, sizeof row);
    }
}
