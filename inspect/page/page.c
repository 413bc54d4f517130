// Assembles a page, and packs images for it.
#include "inspect/page/page.h"

#include "format/base/text.h"
#include "format/image/png.h"

#include "image_view.js.h"
#include "page.css.h"
#include "page.js.h"
#include "tree.js.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *Markup_Entity(uint32_t code_point) {
    switch (code_point) {
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '&':
        return "&amp;";
    case '"':
        return "&quot;";
    case '\'':
        return "&#39;";
    case '\n':
        return "\n";
    case '\\':
        return "\\";
    case 0xFFFE: // XML has no way to hold these two
    case 0xFFFF:
        return "&#xFFFD;";
    default:
        return NULL;
    }
}

void Markup_AppendText(Bytes *out, const char *text) {
    for (size_t left = strlen(text); left > 0;) {
        uint32_t code_point = 0;
        const size_t valid = Text_DecodeUtf8(text, left, &code_point);
        const size_t length = MAX(valid, 1U);
        const char *entity = valid > 0 ? Markup_Entity(code_point) : NULL;
        if (entity) {
            Bytes_AppendString(out, entity);
        } else {
            char character[5] = "";
            memcpy(character, text, length);
            Text_AppendEscaped(out, character);
        }
        text += length;
        left -= length;
    }
}

void Page_Begin(Bytes *out, const char *title, JsonWriter *json) {
    Bytes_AppendString(out,
                       "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                       "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                       "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                       "img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
                       "<link rel=\"icon\" href=\"data:,\">\n<title>");
    Markup_AppendText(out, title);
    Bytes_AppendString(out, "</title>\n<script type=\"application/json\" id=\"data\">");
    *json = (JsonWriter){.bytes = out, .for_html = true};
}

bool Page_End(JsonWriter *json, const char *style, const char *script, RpError *error) {
    Bytes *out = json->bytes;
    if (!Json_Finish(json, error)) {
        return false;
    }
    Bytes_Format(out, "</script>\n<style>\n%s%s</style>\n</head>\n<body>\n", page_css, style);
    Bytes_AppendString(out, "<noscript>This page needs JavaScript. If a CI server forbids it, "
                            "download the file and open it.</noscript>\n");
    Bytes_Format(out, "<script>\n%s%s%s%s</script>\n</body>\n</html>\n", page_js, image_view_js,
                 tree_js, script);
    return !out->failed || Error_OutOfMemory(error);
}

static bool Page_WritePng(JsonWriter *json, const char *key, const Picture *picture,
                          RpError *error) {
    Bytes png = {0};
    const bool ok = Png_Encode(picture, &png, error);
    Json_Base64(json, key, Bytes_View(&png));
    Bytes_Free(&png);
    return ok;
}

// A browser decodes PNG but no other compression, and hands back opaque pixels unchanged. So the
// values travel as the bytes of a picture: one plane after another, for each byte of each channel.
static bool Page_WriteValues(JsonWriter *json, const Image *image, RpError *error) {
    const FormatInfo *format = Format_Info(image->format);
    const bool unit_bytes = Format_HasUnormBytes(format);
    const uint32_t channel_bytes = unit_bytes ? 1 : sizeof(uint32_t);
    const uint32_t planes = format->channel_count * channel_bytes;
    const size_t pixels = (size_t)image->width * image->height;
    const uint32_t rows =
        (uint32_t)Size_DivideUp((uint64_t)image->height * planes, PICTURE_CHANNELS);

    Picture packed = {0};
    RpColor *row = malloc(image->width * sizeof *row);
    bool ok =
        (row || Error_OutOfMemory(error)) && Picture_Create(&packed, image->width, rows, error);
    for (uint32_t y = 0; ok && y < image->height; y++) {
        Image_ReadRow(image, 0, y, image->width, row);
        for (uint32_t plane = 0; plane < planes; plane++) {
            uint8_t *out = packed.rgb + plane * pixels + (size_t)y * image->width;
            for (uint32_t x = 0; x < image->width; x++) {
                out[x] = unit_bytes ? (uint8_t)lrintf(row[x].f32[plane] * 255)
                                    : (uint8_t)(row[x].u32[plane / 4] >> plane % 4 * 8);
            }
        }
    }
    Json_Unsigned(json, "channels", format->channel_count);
    Json_String(json, "type",
                unit_bytes                        ? "u8"
                : format->numeric == NUMERIC_UINT ? "u32"
                : format->numeric == NUMERIC_SINT ? "i32"
                                                  : "f32");
    ok = ok && Page_WritePng(json, "values", &packed, error);
    Picture_Free(&packed);
    free(row);
    return ok;
}

bool Page_WriteImage(JsonWriter *json, const char *key, const Image *image, bool exact,
                     RpError *error) {
    enum { MOST_EXACT_PIXELS = 1 << 22, MOST_EXACT_ROWS = 1 << 12 }; // what a canvas surely holds
    Picture picture = {0};
    if (!Picture_FromImage(&picture, image, error)) {
        return false;
    }
    exact = exact && image->height <= MOST_EXACT_ROWS &&
            (uint64_t)image->width * image->height <= MOST_EXACT_PIXELS;
    Json_BeginObject(json, key);
    Json_Unsigned(json, "width", image->width);
    Json_Unsigned(json, "height", image->height);
    Json_String(json, "format", Format_Name(image->format));
    const bool ok = Page_WritePng(json, "png", &picture, error) &&
                    (!exact || Page_WriteValues(json, image, error));
    Json_EndObject(json);
    Picture_Free(&picture);
    return ok;
}
