// The `image` and `buffer` views: a resource before or after a command.
#include "inspect/contents/contents.h"
#include "format/image/png.h"
#include "format/image/ppm.h"
#include "inspect/views/views.h"
#include "inspect/wording/describe.h"

#include <inttypes.h>
#include <string.h>

enum { SHOWN_DIGITS = 6 };

// The chosen region of the contents.
typedef struct Extract {
    const Inspection *inspection;
    Contents contents;
    RpRect region;
    Image image;
    const FormatInfo *format;
    Statistics statistics;
} Extract;

static void Extract_WriteSubject(const Extract *extract, const Target *target) {
    Report *report = extract->inspection->report;
    const Contents *contents = &extract->contents;
    const Resource *resource = contents->resource;
    const bool is_texture = resource->object.kind == OBJECT_TEXTURE;
    const RpTextureDesc *desc = &((const TextureObject *)resource)->texture.desc;
    Report_Object(report, is_texture ? "texture" : "buffer", resource->object.handle);
    Report_String(report, "description", Creation_Describe(resource->object.creation).text);
    if (resource->written_by != 0) {
        Report_Summary(report, "written_by", "%" PRIu64 " (%s)", resource->written_by,
                       RpOpcode_Name(resource->writer));
    }
    Bytes part = {0};
    if (is_texture &&
        (desc->mips > 1 || desc->layers > 1 || desc->depth > 1 || desc->samples > 1)) {
        Bytes_Format(&part, "mip %u, layer %u, sample %u: ", target->mip, target->layer,
                     extract->inspection->question.sample);
    } else if (!is_texture) {
        Bytes_Format(&part, "%s at %" PRIu64 ", as ", Text_Size(contents->bytes.size).text,
                     contents->offset);
    }
    if (contents->is_picture) {
        Bytes_Format(&part, "%ux%u ", extract->image.width, extract->image.height);
    }
    Bytes_AppendString(&part, extract->format->name);
    if (extract->region.x != 0 || extract->region.y != 0) {
        Bytes_Format(&part, " from %d,%d", extract->region.x, extract->region.y);
    }
    Report_Summary(report, "showing", "%s", Bytes_String(&part));
    Bytes_Free(&part);

    Report_BeginData(report);
    Report_Ordinal(report, "written_by", resource->written_by);
    Report_Index(report, is_texture ? "mip" : "offset",
                 is_texture ? target->mip : contents->offset);
    Report_Index(report, is_texture ? "layer" : "size",
                 is_texture ? target->layer : contents->bytes.size);
    Report_String(report, "format", extract->format->name);
    Report_Index(report, "width", extract->image.width);
    Report_Index(report, "height", extract->image.height);
    Report_End(report);
}

// A bin that holds anything is never blank, so that a stray value shows.
static ShortText Histogram_Draw(const ChannelStatistics *channel) {
    static const char *const bars[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    const size_t highest = COUNT_OF(bars) - 1;
    uint64_t fullest = 0;
    for (size_t bin = 0; bin < HISTOGRAM_BINS; bin++) {
        fullest = MAX(fullest, channel->histogram[bin]);
    }
    ShortText text = {""};
    char *end = text.text;
    for (size_t bin = 0; bin < HISTOGRAM_BINS && channel->least < channel->most; bin++) {
        const uint64_t count = channel->histogram[bin];
        end = stpcpy(end, count == 0 ? "·" : bars[count * highest / fullest]);
    }
    return text;
}

static void Extract_WriteStatistics(const Extract *extract) {
    static const char *const names[] = {"r", "g", "b", "a"};
    Report *report = extract->inspection->report;
    const RpAspectFlags aspect = extract->contents.aspect;
    const NumberKind kind = Format_IsInteger(extract->format) ? NUMBER_DOUBLE : NUMBER_FLOAT;
    const int digits = Format_IsInteger(extract->format) ? DIGITS_EXACT : SHOWN_DIGITS;
    Report_BeginBareTable(report, "channels");
    for (uint32_t i = 0; i < extract->statistics.channel_count; i++) {
        const ChannelStatistics *channel = &extract->statistics.channels[i];
        Report_BeginRow(report);
        Report_String(report, "channel",
                      aspect == RP_ASPECT_DEPTH     ? "depth"
                      : aspect == RP_ASPECT_STENCIL ? "stencil"
                                                    : names[i]);
        if (channel->finite > 0) {
            Report_Numbers(report, "min", &(Numbers){kind, 1, {{channel->least}}}, digits);
            Report_Numbers(report, "max", &(Numbers){kind, 1, {{channel->most}}}, digits);
            Report_Numbers(report, "mean", &(Numbers){NUMBER_DOUBLE, 1, {{channel->mean}}},
                           SHOWN_DIGITS);
        }
        if (Format_IsFloat(extract->format) || Report_IsJson(report)) {
            Report_Count(report, "nan", channel->nans);
            Report_Count(report, "inf", channel->infinities);
        }
        Report_Counts(report, "histogram", channel->histogram, HISTOGRAM_BINS,
                      Histogram_Draw(channel).text);
        Report_End(report);
    }
    Report_End(report);
}

static void Extract_WriteTexels(const Extract *extract) {
    const Inspection *inspection = extract->inspection;
    const Image *image = &extract->image;
    Report *report = inspection->report;
    const uint64_t total = (uint64_t)image->width * image->height;
    uint64_t shown = 0;
    Report_BeginBareTable(report, "values");
    for (; shown < total && Question_HasRoom(&inspection->question, shown) &&
           !Report_HasFailed(report);
         shown++) {
        const uint32_t x = (uint32_t)(shown % image->width);
        const uint32_t y = (uint32_t)(shown / image->width);
        RpColor color;
        Image_ReadRow(image, x, y, 1, &color);
        const Numbers texel = Numbers_FromTexel(extract->format, color);
        Report_BeginRow(report);
        if (extract->contents.is_picture) {
            Report_Index(report, "x", x + (uint32_t)extract->region.x);
            Report_Index(report, "y", y + (uint32_t)extract->region.y);
        } else {
            Report_Index(report, "index", shown);
            Report_Index(report, "offset",
                         extract->contents.offset + y * image->row_pitch +
                             Format_RowBytes(extract->format, x));
        }
        Report_Numbers(report, "value", &texel, SHOWN_DIGITS);
        Report_End(report);
    }
    Report_End(report);
    Report_Omitted(report, total - shown);
}

// Bytes of no known type: four words a row, in hexadecimal and as floats.
static void Extract_WriteWords(const Extract *extract) {
    const Inspection *inspection = extract->inspection;
    const RpBytes bytes = extract->contents.bytes;
    Report *report = inspection->report;
    const uint64_t total = Size_DivideUp(bytes.size, sizeof(RpColor));
    uint64_t shown = 0;
    Report_BeginBareTable(report, "values");
    for (; shown < total && Question_HasRoom(&inspection->question, shown) &&
           !Report_HasFailed(report);
         shown++) {
        const uint64_t offset = shown * sizeof(RpColor);
        const size_t size = MIN(bytes.size - offset, sizeof(RpColor));
        const uint32_t count = (uint32_t)Size_DivideUp(size, sizeof(uint32_t));
        RpColor words = {{0}};
        memcpy(&words, (const uint8_t *)bytes.data + offset, size);
        const Numbers floats = Numbers_FromColor(NUMBER_FLOAT, words, count);
        Report_BeginRow(report);
        Report_Index(report, "offset", extract->contents.offset + offset);
        ShortText hex;
        snprintf(hex.text, sizeof hex.text, "%08x %08x %08x %08x", words.u32[0], words.u32[1],
                 words.u32[2], words.u32[3]);
        Report_Format(report, "words", "%.*s", (int)(count * sizeof "01234567" - 1), hex.text);
        Report_Numbers(report, "value", &floats, SHOWN_DIGITS);
        Report_End(report);
    }
    Report_End(report);
    Report_Omitted(report, total - shown);
}

static bool Extract_SaveRaw(const Extract *extract, Output *output, RpError *error) {
    const Image *image = &extract->image;
    const Question *question = &extract->inspection->question;
    if (!extract->contents.is_picture && question->stride == 0) {
        return Output_Write(output, extract->contents.bytes.data, extract->contents.bytes.size,
                            error);
    }
    bool ok = true;
    for (uint32_t row = 0; ok && row < Format_Blocks(extract->format, image->height); row++) {
        ok = Output_Write(output, (const uint8_t *)image->texels.data + row * image->row_pitch,
                          Format_RowBytes(extract->format, image->width), error);
    }
    return ok;
}

// Colour is shown as in a screenshot. Depth and stencil would be flat that way, so they stretch.
static bool Extract_Paint(const Extract *extract, Picture *picture, RpError *error) {
    const Question *question = &extract->inspection->question;
    Levels levels = question->levels;
    if (question->channel >> extract->format->channel_count != 0) {
        return Error_Set(error, RP_ERROR_INVALID, "%s has no such channel", extract->format->name);
    }
    if (levels.choice == LEVELS_FITTED ||
        (levels.choice == LEVELS_USUAL && extract->contents.aspect != RP_ASPECT_COLOR)) {
        levels = Statistics_FitLevels(&extract->statistics, question->channel);
    } else if (levels.choice == LEVELS_USUAL && question->channel == 0) {
        return Picture_FromImage(picture, &extract->image, error);
    } else if (levels.choice == LEVELS_USUAL) {
        levels.white = Format_IsInteger(extract->format) ? UINT8_MAX : 1;
    }
    Report_Numbers(extract->inspection->report, "black_and_white",
                   &(Numbers){NUMBER_DOUBLE, 2, {{levels.black, levels.white}}}, SHOWN_DIGITS);
    return Picture_FromLevels(picture, &extract->image, &levels, question->channel, error);
}

static bool Extract_Save(const Extract *extract, Output *output, RpError *error) {
    const Form form = extract->inspection->question.form;
    if (form == FORM_RAW) {
        return Extract_SaveRaw(extract, output, error);
    }
    if (!extract->contents.is_picture) {
        return Error_Set(
            error, RP_ERROR_INVALID,
            "a buffer needs a layout to be a picture, as in --format rgba8_unorm --width 640");
    }
    Picture picture = {0};
    Bytes file = {0};
    const bool ok = Extract_Paint(extract, &picture, error) &&
                    (form == FORM_PPM ? Ppm_Encode : Png_Encode)(&picture, &file, error) &&
                    Output_Write(output, file.data, file.size, error);
    Bytes_Free(&file);
    Picture_Free(&picture);
    return ok;
}

static bool Extract_Write(Extract *extract, const Target *target, RpError *error) {
    const Inspection *inspection = extract->inspection;
    const Question *question = &inspection->question;
    extract->region = question->region;
    if (!Image_Crop(&extract->contents.image, &extract->region, &extract->image, error)) {
        return false;
    }
    extract->format = Format_Info(extract->image.format);
    extract->statistics = Image_Measure(&extract->image);
    Extract_WriteSubject(extract, target);
    if (inspection->output && !Extract_Save(extract, inspection->output, error)) {
        return false;
    }
    Extract_WriteStatistics(extract);
    const bool lists = question->form == FORM_VALUES || question->region.width != 0 ||
                       !extract->contents.is_picture;
    if (lists && !inspection->output) {
        const bool plain =
            !extract->contents.is_typed && question->stride == 0 && question->width == 0;
        (plain ? Extract_WriteWords : Extract_WriteTexels)(extract);
    }
    return true;
}

// What is there before a command can be shown even if the command's own state is at fault.
static void Walk_ReachTarget(Walk *walk, const Target *target) {
    Report *report = walk->inspection->report;
    const bool before = walk->inspection->question.before;
    if (Walk_Seek(walk, target->at)) {
        Report_Moment(report, walk->step, before ? "before" : "after");
    } else if (before && walk->unprepared == target->at) {
        walk->ok = true;
        Report_Index(report, "at", target->at);
    }
    if (before || Walk_Run(walk)) {
        Walk_Flush(walk);
    }
}

static bool Contents_View(Inspection *inspection, ObjectKind wanted, RpError *error) {
    Target target;
    if (!Target_Find(&target, inspection, wanted, error)) {
        return false;
    }
    Walk walk;
    Walk_Begin(&walk, inspection, WALK_FULL, error);
    Walk_ReachTarget(&walk, &target);
    const Resource *resource = Target_Resource(&target, &walk);
    Extract extract = {inspection};
    if (resource) {
        Walk_Check(&walk, Contents_Open(&extract.contents, resource, &target, &inspection->question,
                                        error) &&
                              Extract_Write(&extract, &target, error));
    }
    return Walk_End(&walk);
}

bool View_Image(Inspection *inspection, RpError *error) {
    return Contents_View(inspection, OBJECT_TEXTURE, error);
}

bool View_Buffer(Inspection *inspection, RpError *error) {
    return Contents_View(inspection, OBJECT_BUFFER, error);
}
