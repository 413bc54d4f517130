// The history of one pixel: each command that touches it, and each fragment that falls on it.
#include "inspect/contents/contents.h"
#include "inspect/contents/origin.h"
#include "inspect/question/kinds.h"
#include "inspect/views/views.h"
#include "inspect/wording/describe.h"
#include "replay/raster/probe.h"

#include <inttypes.h>
#include <string.h>

enum { COLOR_DIGITS = 4, DEPTH_DIGITS = 7 };

// How the open pass draws to the pixel, itself or by way of samples that it resolves there.
typedef struct Route {
    const RpAttachment *attachment; // NULL: it does not
    RpAspectFlags aspect;
    uint32_t slot;
    uint32_t layer;
    bool resolves;
    bool has_depth;
    bool multisampled;
} Route;

typedef struct Pixel {
    Walk walk;
    Report *report;
    const Question *question;
    Target target;
    Contents contents; // while the resource is live
    Image texel;       // the pixel or its block
    RpRect corner;     // of that
    Route route;
    uint64_t fragments; // of the current command
    uint64_t rows;
    uint64_t omitted;
    Bytes sequel; // if the last row is a copy, the view that shows its source
} Pixel;

static bool Pixel_Locate(Pixel *pixel, const Resource *resource) {
    RpError *error = pixel->walk.error;
    pixel->corner = (RpRect){pixel->question->region.x, pixel->question->region.y, 1, 1};
    return Walk_Check(
        &pixel->walk,
        Contents_Open(&pixel->contents, resource, &pixel->target, pixel->question, error) &&
            (pixel->contents.is_picture ||
             Error_Set(error, RP_ERROR_INVALID, "%s holds no image; give its --format and --width",
                       Object_Describe(&resource->object).text)) &&
            Image_Crop(&pixel->contents.image, &pixel->corner, &pixel->texel, error));
}

// The pixel is the last texel of what is cropped out for it.
static RpColor Pixel_Read(Pixel *pixel) {
    RpColor color = {{0}};
    if (Walk_Flush(&pixel->walk)) {
        Image_ReadRow(&pixel->texel, pixel->texel.width - 1, pixel->texel.height - 1, 1, &color);
    }
    return color;
}

static void Pixel_WriteValue(const Pixel *pixel, const char *key, RpColor color) {
    const Numbers numbers = Numbers_FromTexel(Format_Info(pixel->texel.format), color);
    Report_Numbers(pixel->report, key, &numbers,
                   pixel->contents.aspect == RP_ASPECT_DEPTH ? DEPTH_DIGITS : COLOR_DIGITS);
}

static bool Pixel_BeginRow(Pixel *pixel) {
    const Step *step = pixel->walk.step;
    pixel->sequel.size = 0;
    if (!Question_HasRoom(pixel->question, pixel->rows)) {
        pixel->omitted++;
        return false;
    }
    pixel->rows++;
    Report_BeginRow(pixel->report);
    if (Report_IsJson(pixel->report) || step->frame != pixel->target.frame) {
        Report_Index(pixel->report, "frame", step->frame);
    }
    Report_Index(pixel->report, "number", step->number);
    Report_String(pixel->report, "command", RpOpcode_Name(step->command->opcode));
    Report_String(pixel->report, "scope", step->scope);
    Report_String(pixel->report, "marker", pixel->walk.marker);
    return true;
}

// ---- Fragments

// The probe gives values as a shader reads them, and the history shows them as they are stored.
static RpColor Pixel_Stored(const Pixel *pixel, const ProbeValues *values) {
    const Route *route = &pixel->route;
    if (route->aspect != RP_ASPECT_COLOR) {
        return route->aspect == RP_ASPECT_DEPTH ? (RpColor){.f32 = {values->depth}}
                                                : (RpColor){.u32 = {values->stencil}};
    }
    const RpFormat format = OR_DEFAULT(route->attachment->view.format, pixel->texel.format);
    uint8_t bytes[FORMAT_MAX_BYTES] = {0};
    Texel_Encode(Format_Info(format), values->colors[route->slot], bytes);
    RpColor stored;
    Image_ReadRow(&(Image){pixel->texel.format, 1, 1, {bytes, sizeof bytes}}, 0, 0, 1, &stored);
    return stored;
}

static void Pixel_WriteTests(const Pixel *pixel, const ProbeFragment *fragment) {
    Report *report = pixel->report;
    const bool reached = fragment->outcome != PROBE_CULLED && fragment->outcome != PROBE_CLIPPED &&
                         fragment->outcome != PROBE_SCISSORED;
    if (reached && pixel->route.has_depth) {
        Report_Numbers(report, "depth", &(Numbers){NUMBER_FLOAT, 1, {{fragment->output.depth}}},
                       DEPTH_DIGITS);
    }
    if (fragment->outcome == PROBE_DEPTH_TEST || fragment->outcome == PROBE_DEPTH_BOUNDS) {
        Report_Numbers(report, "against", &(Numbers){NUMBER_FLOAT, 1, {{fragment->before.depth}}},
                       DEPTH_DIGITS);
    } else if (fragment->outcome == PROBE_STENCIL_TEST) {
        Report_Index(report, "against", fragment->before.stencil);
        Report_Index(report, "reference", fragment->output.stencil);
    }
}

static void Pixel_WriteFragment(void *context, const ProbeFragment *fragment) {
    Pixel *pixel = context;
    Report *report = pixel->report;
    const Route *route = &pixel->route;
    if (!route->resolves && fragment->sample != pixel->question->sample) {
        return;
    }
    pixel->fragments++;
    if (!Pixel_BeginRow(pixel)) {
        return;
    }
    const bool json = Report_IsJson(report);
    (fragment->outcome == PROBE_PASSED ? Report_Format : Report_Alert)(
        report, "outcome", "%s", ProbeOutcome_Name(fragment->outcome));
    if (json || fragment->instance != 0) {
        Report_Index(report, "instance", fragment->instance);
    }
    Report_Index(report, "primitive", fragment->primitive);
    Report_String(report, "face", fragment->front_facing ? "front" : "back");
    if (json || route->multisampled) {
        Report_Index(report, "sample", fragment->sample);
    }
    Pixel_WriteTests(pixel, fragment);
    if (fragment->shaded && route->aspect == RP_ASPECT_COLOR) {
        const RpFormat format = OR_DEFAULT(route->attachment->view.format, pixel->texel.format);
        const RpColor color = fragment->output.colors[route->slot];
        const Numbers output = Numbers_FromColor(Numbers_FromTexel(Format_Info(format), color).kind,
                                                 color, NUMBERS_MOST);
        Report_Numbers(report, "output", &output, COLOR_DIGITS);
    }
    if (json) {
        Pixel_WriteValue(pixel, "before", Pixel_Stored(pixel, &fragment->before));
    }
    if (json || fragment->outcome == PROBE_PASSED || route->aspect == RP_ASPECT_STENCIL) {
        Pixel_WriteValue(pixel, "after", Pixel_Stored(pixel, &fragment->after));
    }
    Report_End(report);
}

static bool Pixel_IsInView(const Pixel *pixel, const RpTextureView *view) {
    const Target *target = &pixel->target;
    return view->texture.id == target->resource.id && view->range.mip == target->mip &&
           target->layer >= view->range.layer &&
           target->layer - view->range.layer < OR_DEFAULT(view->range.layer_count, UINT32_MAX);
}

static Route Pixel_FindRoute(const Pixel *pixel, const RpCmdBeginRenderPass *pass) {
    const RpAspectFlags aspect = pixel->contents.aspect;
    const uint32_t count =
        aspect == RP_ASPECT_COLOR ? MIN(pass->color_count, RP_MAX_COLOR_TARGETS) : 1;
    for (uint32_t slot = 0; slot < count; slot++) {
        const RpAttachment *attachment = aspect == RP_ASPECT_COLOR   ? &pass->colors[slot]
                                         : aspect == RP_ASPECT_DEPTH ? &pass->depth
                                                                     : &pass->stencil;
        const bool resolves = Pixel_IsInView(pixel, &attachment->resolve);
        const RpTextureView *view = resolves ? &attachment->resolve : &attachment->view;
        if (Pixel_IsInView(pixel, view)) {
            const TextureObject *texture = (const TextureObject *)pixel->contents.resource;
            return (Route){attachment,
                           aspect,
                           slot,
                           pixel->target.layer - view->range.layer,
                           resolves,
                           pass->depth.view.texture.id != 0,
                           resolves || texture->texture.desc.samples > 1};
        }
    }
    return (Route){0};
}

// ---- Commands

static TexelPlace Pixel_Place(const Pixel *pixel) {
    const uint8_t *texel = pixel->texel.texels.data;
    return (TexelPlace){(uint32_t)pixel->question->region.x, (uint32_t)pixel->question->region.y,
                        pixel->target.mip, pixel->target.layer,
                        (uint64_t)(texel - pixel->contents.resource->data)};
}

static bool Pixel_IsInAccess(const Pixel *pixel, const Access *access) {
    const Resource *resource = pixel->contents.resource;
    const TexelPlace place = Pixel_Place(pixel);
    if (access->resource != resource) {
        return false;
    }
    if (resource->object.kind == OBJECT_BUFFER) {
        return place.offset - access->offset < access->size;
    }
    const RpSubresources *range = &access->subresources;
    const RpTextureRegion *box = &access->box;
    const bool volume = ((const TextureObject *)resource)->texture.desc.type == RP_TEXTURE_3D;
    return range->aspects & pixel->contents.aspect && place.mip - range->mip < range->mip_count &&
           (volume ? box->depth == 0 || place.layer - box->z < box->depth
                   : place.layer - range->layer < range->layer_count) &&
           (box->width == 0 || (place.x - box->x < box->width && place.y - box->y < box->height));
}

// What a command that is no draw does to the pixel.
typedef struct Touch {
    bool possible; // it writes the resource or an alias
    const char *outcome;
    RpObject source;
    bool has_origin;
    TexelPlace origin;
} Touch;

static const char *Access_Outcome(const Access *access, const RpCommand *command) {
    switch (command->opcode) {
    case RP_OP_BEGIN_RENDER_PASS:
        return access->discards ? "undefined" : "cleared";
    case RP_OP_END_RENDER_PASS:
        return access->role == ROLE_RESOLVE_TARGET ? "resolved"
               : access->discards                  ? "undefined"
                                                   : NULL;
    default:
        break;
    }
    switch (Command_Kind(command)) {
    case KIND_CLEAR:
        return "cleared";
    case KIND_COPY:
        return "copied";
    case KIND_WRITE:
        return "uploaded";
    default:
        return NULL; // a shader's write shows only by what it changes
    }
}

static Touch Pixel_FindTouch(Pixel *pixel) {
    const Accesses accesses = Walk_Accesses(&pixel->walk);
    const RpCommand *command = pixel->walk.step->command;
    const Access *source = NULL; // each region's comes before its destination
    Touch touch = {0};
    for (size_t i = 0; i < accesses.count; i++) {
        const Access *access = &accesses.items[i];
        source = access->role == ROLE_COPY_SOURCE ? access : source;
        if ((access->writes || access->discards) &&
            Access_Reaches(access, pixel->contents.resource)) {
            touch.possible = true;
            if (!touch.outcome && Pixel_IsInAccess(pixel, access)) {
                touch.outcome = Access_Outcome(access, command);
                touch.source = source ? source->resource->object.handle : touch.source;
                touch.has_origin = source && Copy_FindOrigin(command, source, access,
                                                             Pixel_Place(pixel), &touch.origin);
            }
        }
    }
    return touch;
}

// The history goes on at the source, so this also keeps the words that ask for it.
static void Pixel_WriteOrigin(Pixel *pixel, const Touch *touch) {
    const TexelPlace *origin = &touch->origin;
    Report *report = pixel->report;
    Report_Numbers(report, "from_pixel",
                   &(Numbers){NUMBER_UNSIGNED, 2, .natural = {origin->x, origin->y}}, DIGITS_EXACT);
    Bytes_Format(&pixel->sequel, "pixel %u,%u %u --at %" PRIu64, origin->x, origin->y,
                 touch->source.id, pixel->walk.step->number);
    if (origin->mip != 0) {
        Bytes_Format(&pixel->sequel, " --mip %u", origin->mip);
    }
    if (origin->layer != 0) {
        Bytes_Format(&pixel->sequel, " --layer %u", origin->layer);
    }
}

static void Pixel_RunStep(Pixel *pixel) {
    Walk *walk = &pixel->walk;
    const bool draws = Command_Kind(walk->step->command) == KIND_DRAW;
    pixel->route =
        draws ? Pixel_FindRoute(pixel, Executor_Context(walk->executor)->pass) : (Route){0};
    const Touch touch = Pixel_FindTouch(pixel);
    if (!touch.possible && !pixel->route.attachment) {
        return;
    }
    const RasterProbe probe = {pixel,
                               NULL,
                               Pixel_WriteFragment,
                               (uint32_t)pixel->question->region.x,
                               (uint32_t)pixel->question->region.y,
                               pixel->route.layer};
    const RpColor before = Pixel_Read(pixel);
    pixel->fragments = 0;
    Executor_SetProbe(walk->executor, pixel->route.attachment ? &probe : NULL);
    Walk_Run(walk);
    const RpColor after = Pixel_Read(pixel);
    Executor_SetProbe(walk->executor, NULL);
    const bool changed = memcmp(before.u32, after.u32, sizeof after.u32) != 0;
    if (walk->ok && pixel->fragments == 0 && (touch.outcome || changed) && Pixel_BeginRow(pixel)) {
        Report_String(pixel->report, "outcome", touch.outcome ? touch.outcome : "written");
        Report_Object(pixel->report, "from", touch.source);
        if (touch.has_origin) {
            Pixel_WriteOrigin(pixel, &touch);
        }
        Report_BeginData(pixel->report);
        Pixel_WriteValue(pixel, "before", before);
        Report_End(pixel->report);
        Pixel_WriteValue(pixel, "after", after);
        Report_End(pixel->report);
    }
}

// The text leaves out each row's value before, which is the one above it.
static void Pixel_BeginHistory(Pixel *pixel) {
    Report *report = pixel->report;
    const Object *object = &pixel->contents.resource->object;
    const RpRect *place = &pixel->question->region;
    Report_Numbers(report, "pixel", &(Numbers){NUMBER_SIGNED, 2, .integer = {place->x, place->y}},
                   DIGITS_EXACT);
    Report_Object(report, "resource", object->handle);
    Report_String(report, "description", Creation_Describe(object->creation).text);
    Pixel_WriteValue(pixel, "initial", Pixel_Read(pixel));
    Report_BeginBareTable(report, "history");
}

static void Pixel_EndHistory(Pixel *pixel) {
    Report *report = pixel->report;
    Report_End(report);
    Report_Omitted(report, pixel->omitted);
    Report_Moment(report, pixel->walk.step, "after");
    Pixel_WriteValue(pixel, "value", Pixel_Read(pixel));
    Picture picture = {0};
    if (pixel->walk.ok &&
        Walk_Check(&pixel->walk, Picture_FromImage(&picture, &pixel->texel, pixel->walk.error))) {
        const uint8_t *rgb =
            picture.rgb + ((size_t)picture.width * picture.height - 1) * PICTURE_CHANNELS;
        Report_Numbers(
            report, "rgb8",
            &(Numbers){NUMBER_UNSIGNED, PICTURE_CHANNELS, .natural = {rgb[0], rgb[1], rgb[2]}},
            DIGITS_EXACT);
    }
    Picture_Free(&picture);
    Report_String(report, "see_next", Bytes_String(&pixel->sequel));
}

static bool Pixel_IsWatching(const Pixel *pixel) {
    const Step *step = pixel->walk.step;
    return pixel->question->frames.ranges.count > 0
               ? Walk_IsChosen(&pixel->walk)
               : step->kind == STEP_COMMAND && step->frame == pixel->target.frame;
}

bool View_Pixel(Inspection *inspection, RpError *error) {
    Pixel pixel = {.report = inspection->report, .question = &inspection->question};
    if (!Target_Find(&pixel.target, inspection, OBJECT_TEXTURE, error)) {
        return false;
    }
    Walk *walk = &pixel.walk;
    bool begun = false;
    Walk_Begin(walk, inspection, WALK_FULL, error);
    for (walk->last_frame = FRAME_LAST; walk->number < pixel.target.at && Walk_Next(walk);) {
        const Resource *resource =
            Objects_FindResource(Executor_Objects(walk->executor), pixel.target.resource);
        if (resource && Pixel_IsWatching(&pixel) && Pixel_Locate(&pixel, resource)) {
            if (!begun) {
                Pixel_BeginHistory(&pixel);
            }
            begun = true;
            Pixel_RunStep(&pixel);
        }
    }
    const bool arrived = Walk_Seek(walk, pixel.target.at) && Walk_Run(walk);
    const Resource *resource = arrived ? Target_Resource(&pixel.target, walk) : NULL;
    if (resource && Pixel_Locate(&pixel, resource)) {
        if (!begun) {
            Pixel_BeginHistory(&pixel);
        }
        Pixel_EndHistory(&pixel);
    }
    Bytes_Free(&pixel.sequel);
    return Walk_End(walk);
}
