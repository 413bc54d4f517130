// Pictures, their files, and the comparison of images.
#include "format/image/compare.h"
#include "format/image/png.h"
#include "format/image/ppm.h"
#include "tests/support/paths.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

#define IMAGE(format, width, height, array) ((Image){format, width, height, {array, sizeof(array)}})

static uint32_t First_Pixel(RpFormat format, uint64_t texel) {
    Picture picture;
    cr_assert(Picture_FromImage(&picture, &(Image){format, 1, 1, {&texel, sizeof texel}}, NULL));
    const uint32_t rgb = (uint32_t)(picture.rgb[0] << 16 | picture.rgb[1] << 8 | picture.rgb[2]);
    Picture_Free(&picture);
    return rgb;
}

Test(picture, shows_what_a_person_saw) {
    cr_assert_eq(First_Pixel(RP_FORMAT_RGBA8_UNORM, 0x00332211), 0x112233);
    cr_assert_eq(First_Pixel(RP_FORMAT_BGRA8_SRGB, 0x00112233), 0x112233);
    cr_assert_eq(First_Pixel(RP_FORMAT_A2R10G10B10_UNORM, 1023 << 20 | 512 << 10 | 4), 0xFF8001);
    cr_assert_eq(First_Pixel(RP_FORMAT_RGBA16_UNORM, 0xFFFF80800101), 0x0180FF);
    cr_assert_eq(First_Pixel(RP_FORMAT_RGBA16_FLOAT, 0x7E0040003800), 0x80FF00);
    cr_assert_eq(First_Pixel(RP_FORMAT_R5G6B5_UNORM, 0xF81F), 0xFF00FF);
    cr_assert_eq(First_Pixel(RP_FORMAT_RG8_SRGB, 0x8040), 0x408000);
    cr_assert_eq(First_Pixel(RP_FORMAT_R8_UNORM, 0x40), 0x404040);
    cr_assert_eq(First_Pixel(RP_FORMAT_X8_D24_UNORM, 0xFF404040), 0x404040);
    cr_assert_eq(First_Pixel(RP_FORMAT_RG16_SINT, 0xFFFF0300), 0xFF0000);
    cr_assert_eq(First_Pixel(RP_FORMAT_BC1_RGB_SRGB, 0x8410), 0x848284);
}

Test(picture, keeps_the_pixels_of_a_row_apart) {
    const uint8_t texels[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
    Picture picture;
    cr_assert(Picture_FromImage(&picture, &IMAGE(RP_FORMAT_BGRA8_UNORM, 3, 1, texels), NULL));
    cr_assert_arr_eq(picture.rgb, ((uint8_t[]){3, 2, 1, 7, 6, 5, 11, 10, 9}), 9);
    Picture_Free(&picture);
    cr_assert(Picture_FromImage(&picture, &IMAGE(RP_FORMAT_RGBA8_SRGB, 3, 1, texels), NULL));
    cr_assert_arr_eq(picture.rgb, ((uint8_t[]){1, 2, 3, 5, 6, 7, 9, 10, 11}), 9);
    Picture_Free(&picture);
}

Test(picture, follows_the_row_pitch_and_refuses_short_data) {
    const uint8_t texels[] = {1, 2, 99, 3, 4};
    Image image = {RP_FORMAT_R8_UNORM, 2, 2, {texels, sizeof texels}, 3};
    Picture picture;
    RpError error;
    cr_assert(Picture_FromImage(&picture, &image, &error));
    cr_assert_eq(picture.rgb[2 * PICTURE_CHANNELS], 3);
    Picture_Free(&picture);
    image.row_pitch = UINT64_MAX;
    cr_assert(!Picture_FromImage(&picture, &image, &error) && error.code == RP_ERROR_OUT_OF_BOUNDS);
    image = IMAGE(RP_FORMAT_D24_UNORM_S8_UINT, 1, 1, texels);
    cr_assert(!Picture_FromImage(&picture, &image, &error) && error.code == RP_ERROR_INVALID);
}

// Flat areas, gradients and noise.
static Picture Picture_Random(Random *random, uint32_t width, uint32_t height) {
    Picture picture;
    cr_assert(Picture_Create(&picture, width, height, NULL));
    const size_t size = Picture_AsImage(&picture).texels.size;
    for (size_t at = 0; at < size;) {
        const uint32_t kind = Random_Below(random, 3);
        for (uint32_t run = Random_Below(random, 2000); run > 0 && at < size; run--, at++) {
            picture.rgb[at] = (uint8_t)(kind == 0 ? 7 : kind == 1 ? at / 9 : Random_Next(random));
        }
    }
    return picture;
}

Test(picture, survives_its_files) {
    static const char *const names[][2] = {
        {"a.png", "\x89PNG"}, {"b.PPM", "P6\n"}, {"c", "\x89PNG"}};
    Random random = {5};
    for (uint32_t round = 0; round < 30; round++) {
        const uint32_t width = round < 3 ? 1 : 1 + Random_Below(&random, 400);
        Picture picture = Picture_Random(&random, width, 1 + round * round);
        const char *path = Path_InScratch(Test_Format("%u%s", round, names[round % 3][0]));
        Picture loaded;
        RpError error = {0};
        cr_assert(Picture_Save(&picture, path, &error), "%s", error.message);
        cr_assert_arr_eq(Test_ReadFile(path).data, names[round % 3][1], 3);
        cr_assert(Picture_Load(&loaded, path, &error), "%s", error.message);
        cr_assert(loaded.width == picture.width && loaded.height == picture.height);
        cr_assert_arr_eq(loaded.rgb, picture.rgb, Picture_AsImage(&picture).texels.size);
        Picture_Free(&picture);
        Picture_Free(&loaded);
    }
}

Test(picture, files_cut_short_are_refused) {
    Picture picture = Picture_Random(&(Random){6}, 9, 7);
    Bytes png = {0};
    Bytes ppm = {0};
    cr_assert(Png_Encode(&picture, &png, NULL) && Ppm_Encode(&picture, &ppm, NULL));
    Picture_Free(&picture);
    const size_t png_trailer = 12;
    for (size_t size = 0; size < png.size - png_trailer; size++) {
        cr_assert(!Png_Decode(&picture, (RpBytes){png.data, size}, NULL), "%zu", size);
    }
    for (size_t size = 0; size < ppm.size; size++) {
        cr_assert(!Ppm_Decode(&picture, (RpBytes){ppm.data, size}, NULL), "%zu", size);
    }
    Bytes_Free(&png);
    Bytes_Free(&ppm);
}

Test(picture, a_ppm_header_may_have_comments) {
    static const char file[] = "P6 # made by hand\r\n 1\t1\n#\n255\n\n #";
    Picture picture;
    cr_assert(Ppm_Decode(&picture, (RpBytes){file, sizeof file - 1}, NULL));
    cr_assert_arr_eq(picture.rgb, "\n #", 3);
    Picture_Free(&picture);
}

static ImageDifference Compare(Image a, Image b, CompareOptions options) {
    ImageDifference difference;
    cr_assert(Image_Compare(&a, &b, &options, &difference, NULL));
    return difference;
}

Test(compare, counts_and_boxes_the_pixels_past_the_tolerance) {
    static uint32_t a[10][100];
    static uint32_t b[10][100];
    static float errors[10][100];
    b[1][1] = 4;
    b[2][90] = 5 << 8;
    b[6][20] = 9 << 16;
    b[9][99] = 200U << 24;
    const Image first = IMAGE(RP_FORMAT_BGRA8_SRGB, 100, 10, a);
    const Image second = IMAGE(RP_FORMAT_BGRA8_SRGB, 100, 10, b);
    const ImageDifference found = Compare(first, second, (CompareOptions){4, true, errors[0]});
    cr_assert(found.pixels == 1000 && found.differing == 2 && found.max_error == 9);
    cr_assert(found.x == 20 && found.y == 2 && found.width == 71 && found.height == 5);
    cr_assert_float_eq(found.mean_squared_error, (16 + 25 + 81) / 3000.0, 1e-12);
    cr_assert(errors[1][1] == 4 && errors[9][99] == 0);
    cr_assert_eq(Compare(first, second, (CompareOptions){0}).differing, 4);
    cr_assert_eq(Compare(first, first, (CompareOptions){0}).width, 0);
    const Image turned = IMAGE(RP_FORMAT_BGRA8_SRGB, 10, 100, b);
    cr_assert(!Image_Compare(&first, &turned, &(CompareOptions){0}, &(ImageDifference){0}, NULL));
}

static double Texel_Error(RpFormat format, uint64_t a, uint64_t b) {
    return Compare((Image){format, 1, 1, {&a, sizeof a}}, (Image){format, 1, 1, {&b, sizeof b}},
                   (CompareOptions){0})
        .max_error;
}

Test(compare, measures_every_format_in_levels) {
    cr_assert_eq(Texel_Error(RP_FORMAT_R16_UNORM, 1000, 1000 + 4 * 257), 4);
    cr_assert_eq(Texel_Error(RP_FORMAT_X8_D24_UNORM, 0xAB000005, 5), 0);
    cr_assert_eq(Texel_Error(RP_FORMAT_X8_D24_UNORM, 0xFFFFFE, 0xFFFFFF), 255.0 / 0xFFFFFF);
    cr_assert_eq(Texel_Error(RP_FORMAT_R32_SINT, 0xFFFFFFFF, 2), 3);
    cr_assert_eq(Texel_Error(RP_FORMAT_R64_UINT, 1ULL << 40, 0), 0x1p40);
    cr_assert_eq(Texel_Error(RP_FORMAT_R16_FLOAT, 0x3400, 0x3800), 255.0 / 4);
    cr_assert_eq(Texel_Error(RP_FORMAT_R16_FLOAT, 0x5800, 0x57F0), 255.0 / 128);
    cr_assert_eq(Texel_Error(RP_FORMAT_R32_FLOAT, 0x7FC00000, 0xFFC00001), 0);
    cr_assert_eq(Texel_Error(RP_FORMAT_R32_FLOAT, 0x7FC00000, 0), COMPARE_WORST_ERROR);
    cr_assert_eq(Texel_Error(RP_FORMAT_BC1_RGB_UNORM, 0x001F, 0x001E), 8);
}
