#include "inspect/viewer/film.h"

#include "format/base/hash.h"
#include "inspect/contents/contents.h"
#include "inspect/page/page.h"
#include "inspect/wording/describe.h"

#include <string.h>

enum {
    MOST_SHOTS = 12,             // of one command
    MOST_SIDE = 8192,            // what every browser's canvas holds
    EXACT_PAGE_BYTES = 48 << 20, // past this, pixel values are only those of the pictures
};

// One subresource, as the page last had it.
typedef struct Reel {
    uint64_t index;
    uint64_t written_by;
    uint8_t *texels; // tightly packed
} Reel;

// The rectangle in which `image` differs from the reel's texels, which then become its.
static RpRect Reel_Update(Reel *reel, const Image *image) {
    const FormatInfo *format = Format_Info(image->format);
    const size_t row_bytes = Format_RowBytes(format, image->width);
    size_t left = row_bytes;
    size_t right = 0;
    uint32_t top = UINT32_MAX;
    uint32_t bottom = 0;
    for (uint32_t row = 0; row < Format_Blocks(format, image->height); row++) {
        const uint8_t *now = (const uint8_t *)image->texels.data + row * image->row_pitch;
        uint8_t *then = reel->texels + row * row_bytes;
        if (memcmp(now, then, row_bytes) == 0) {
            continue;
        }
        size_t first = 0;
        size_t end = row_bytes;
        while (first < left && now[first] == then[first]) {
            first++;
        }
        while (end > right && now[end - 1] == then[end - 1]) {
            end--;
        }
        left = first;
        right = end;
        top = MIN(top, row);
        bottom = row + 1;
        memcpy(then, now, row_bytes);
    }
    if (bottom == 0) {
        return (RpRect){0};
    }
    const uint32_t side = format->block_side;
    const uint32_t x = (uint32_t)(left / format->bytes) * side;
    return (RpRect){(int32_t)x, (int32_t)(top * side),
                    (uint32_t)Size_DivideUp(right, format->bytes) * side - x,
                    (bottom - top) * side};
}

static Reel *Film_Load(Film *film, uint64_t key, const Image *image) {
    Reel *reel = calloc(1, sizeof *reel);
    uint8_t *texels =
        calloc(1, Format_ImageBytes(Format_Info(image->format), image->width, image->height));
    if (!reel || !texels || !Map_Put(&film->reels, key, reel)) {
        free(reel);
        free(texels);
        return NULL;
    }
    *reel = (Reel){.index = film->reels.count - 1, .texels = texels};
    return reel;
}

static bool Image_WritePatch(const Image *image, RpRect rect, JsonWriter *json, RpError *error) {
    const FormatInfo *format = Format_Info(image->format);
    const bool fits_picture = format->aspects == RP_ASPECT_COLOR && format->channel_count < 4 &&
                              format->numeric == NUMERIC_UNORM && format->channels[0].bits == 8;
    Image part;
    if (!Image_Crop(image, &rect, &part, error)) {
        return false;
    }
    Json_Signed(json, "x", rect.x);
    Json_Signed(json, "y", rect.y);
    return Page_WriteImage(json, "patch", &part,
                           !fits_picture && json->bytes->size < EXACT_PAGE_BYTES, error);
}

static void Target_WriteLabel(const Target *target, const Contents *contents, JsonWriter *json) {
    const Object *object = &contents->resource->object;
    Json_Unsigned(json, "id", object->handle.id);
    Json_String(json, "name", object->name);
    Json_Unsigned(json, "mip", target->mip);
    Json_Unsigned(json, "layer", target->layer);
    Json_String(json, "aspect",
                ENUM_NAME(RpAspectFlags, (uint32_t)__builtin_ctz(contents->aspect)));
    Json_String(json, "format", Format_Name(contents->image.format));
    Json_Unsigned(json, "width", contents->image.width);
    Json_Unsigned(json, "height", contents->image.height);
}

// `shown` has the keys of the reels that this command has written so far.
static void Film_ShootAccess(Film *film, Walk *walk, const Access *access, Map *shown,
                             JsonWriter *json) {
    Target target;
    Target_TakeAccess(&target, access, walk->step);
    Contents contents;
    if (!Contents_Open(&contents, access->resource, &target, &(Question){0}, &(RpError){0}) ||
        !contents.is_picture || MAX(contents.image.width, contents.image.height) > MOST_SIDE) {
        return;
    }
    const Image *image = &contents.image;
    const uint64_t place[] = {target.resource.id, target.mip,    target.layer, contents.aspect,
                              contents.offset,    image->format, image->width, image->height};
    const uint64_t key = Hash_Bytes(place, sizeof place, 0);
    if (Map_Find(shown, key)) {
        return;
    }
    Reel *known = Map_Get(&film->reels, key);
    Reel *reel = known ? known : Film_Load(film, key, image);
    if (!Walk_CheckMemory(walk, reel && Map_Insert(shown, key))) {
        return;
    }
    const bool shared = access->resource->storage->references > 1;
    const bool may_differ =
        !known || shared || access->writes || reel->written_by != access->resource->written_by;
    RpRect changed = may_differ ? Reel_Update(reel, image) : (RpRect){0};
    reel->written_by = access->resource->written_by;

    Json_BeginObject(json, NULL);
    Json_Unsigned(json, "reel", reel->index);
    Json_String(json, "role", AccessRole_Name(access->role));
    if (!known) {
        Target_WriteLabel(&target, &contents, json);
        changed = (RpRect){0, 0, image->width, image->height};
    }
    if (changed.width != 0) {
        Walk_Check(walk, Image_WritePatch(image, changed, json, walk->error));
    }
    Json_EndObject(json);
}

// Outputs come before inputs, so that the first picture is what the command draws.
void Film_Shoot(Film *film, Walk *walk, Accesses accesses, JsonWriter *json, const char *key) {
    Map shown = {0};
    Json_BeginArray(json, key);
    for (Rank rank = RANK_OUTPUT; rank > RANK_NONE; rank--) {
        for (size_t i = 0; i < accesses.count && shown.count < MOST_SHOTS && walk->ok; i++) {
            if (Access_Rank(&accesses.items[i], walk->step, OBJECT_TEXTURE) == rank) {
                Film_ShootAccess(film, walk, &accesses.items[i], &shown, json);
            }
        }
    }
    Json_EndArray(json);
    Map_Free(&shown);
}

void Film_Free(Film *film) {
    for (const MapEntry *entry = NULL; (entry = Map_Next(&film->reels, entry));) {
        free(((Reel *)entry->pointer)->texels);
        free(entry->pointer);
    }
    Map_Free(&film->reels);
}
