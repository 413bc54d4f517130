#include "capture/vulkan/queue/results.h"

#include <string.h>

enum {
    MOST_UNSEEN = 256,             // in one memory, before those of one buffer are joined
    LARGEST_OBSERVED = 256U << 20, // bytes of one region
};

static const RpUsageFlags input_usage = RP_USAGE_SAMPLED | RP_USAGE_CONSTANT | RP_USAGE_VERTEX |
                                        RP_USAGE_INDEX | RP_USAGE_INDIRECT | RP_USAGE_CONDITION;

static bool Result_IsPlain(const Result *result) {
    const RpReadbackRegion *region = &result->region;
    return region->format == RP_FORMAT_NONE && region->texture.id == 0 && !region->timestamps;
}

static bool Result_Covers(const Result *result, const Result *other) {
    return result->memory == other->memory && result->range.start <= other->range.start &&
           result->range.end >= other->range.end;
}

// For two plain results in one buffer.
static void Result_Widen(Result *result, const Result *other) {
    RpBufferRange *range = &result->region.range;
    result->range = (Range){MIN(result->range.start, other->range.start),
                            MAX(result->range.end, other->range.end)};
    range->offset = MIN(range->offset, other->region.range.offset);
    range->size = Range_Size(result->range);
}

// ---- Finding results

typedef struct Finder {
    Device *device;
    Submission *submission;
    ResultList *shaped; // in order
    ResultList plain;
} Finder;

static void ResultList_DropCovered(ResultList *list, const Result *newer) {
    size_t kept = 0;
    for (size_t index = 0; index < list->count; index++) {
        if (!Result_Covers(newer, &list->items[index])) {
            list->items[kept++] = list->items[index];
        }
    }
    list->count = kept;
}

static void Finder_Lend(const Finder *finder, Memory *memory, Range range, WriteKind kind) {
    const Loan loan = {memory->object.id, range, kind == WRITE_LOOSE};
    Device_Allocated(finder->device, ARRAY_PUSH(&finder->submission->loans, loan));
    ResultList_DropCovered(&memory->unseen, &(Result){.memory = loan.memory, .range = range});
}

static void Finder_Add(Finder *finder, Result result) {
    result.submission = finder->submission->serial;
    ResultList *list = Result_IsPlain(&result) ? &finder->plain : finder->shaped;
    if (list == finder->shaped) {
        ResultList_DropCovered(list, &result);
    }
    Device_Allocated(finder->device, ARRAY_PUSH(list, result));
}

static void Finder_WriteImage(Finder *finder, const Image *image) {
    Memory *memory = image->resource.memory;
    const FormatInfo *format = Format_Info(image->desc.format);
    Finder_Lend(finder, memory, image->resource.range, WRITE_LOOSE);
    for (uint32_t index = 0; index < Image_PartCount(image); index++) {
        const LinearPart part = Image_Part(image, index);
        Result slice = {.region = {.texture = {image->resource.object.id}, .region = part.region},
                        .memory = memory->object.id,
                        .range = part.range,
                        .row_size = Format_RowBytes(format, part.region.width),
                        .row_pitch = part.row_pitch};
        slice.region.region.depth = 1;
        slice.range.end -= (part.region.depth - 1) * part.slice_pitch;
        for (; slice.region.region.z < part.region.depth; slice.region.region.z++) {
            Finder_Add(finder, slice);
            slice.range.start += part.slice_pitch;
            slice.range.end += part.slice_pitch;
        }
    }
}

// Whether the bytes come from the device's work, not from the host. An image that passes through a
// buffer on its way to the host keeps its shape.
static bool DeviceWrite_Trace(DeviceWrite *write, const Device *device) {
    if (write->kind != WRITE_COPIED) {
        return write->kind >= WRITE_EXACT;
    }
    const Buffer *source = Object_WithId(device, write->source.buffer.id);
    if (!source) {
        return false;
    }
    const RpBufferRange written = source->last_write.range;
    const RpBufferRange target = write->region.range;
    if (written.offset == write->source.offset && written.size == target.size) {
        write->region = source->last_write;
        write->region.range = target;
    }
    return source->device_written;
}

// On some devices all memory is host-visible and stays mapped. An upload to a buffer that the
// device goes on to use is no result there, unless the program makes it visible to the host.
static void Finder_WriteBuffer(Finder *finder, Buffer *buffer, DeviceWrite write) {
    const bool computed = DeviceWrite_Trace(&write, finder->device);
    const RpReadbackRegion *region = &write.region;
    buffer->device_written |= computed;
    buffer->last_write = *region;
    Memory *memory = buffer->resource.memory;
    if (!memory) {
        return;
    }
    const uint64_t start = buffer->resource.range.start + region->range.offset;
    const Range range =
        Range_Intersect((Range){start, start + region->range.size}, buffer->resource.range);
    Finder_Lend(finder, memory, range, write.kind);
    const bool for_host = computed || !(buffer->desc.usage & input_usage) ||
                          (finder->submission->reach.traits & REACH_HOST_BARRIER);
    if (for_host && write.kind != WRITE_PRIVATE && Range_Size(range) == region->range.size) {
        const FormatInfo *format = region->row_pitch != 0 ? Format_Info(region->format) : NULL;
        Finder_Add(finder, (Result){.region = *region,
                                    .memory = memory->object.id,
                                    .range = range,
                                    .row_size = format ? Format_RowBytes(format, region->width) : 0,
                                    .row_pitch = region->row_pitch});
    }
}

static int Result_Compare(const void *left, const void *right) {
    const RpBufferRange *a = &((const Result *)left)->region.range;
    const RpBufferRange *b = &((const Result *)right)->region.range;
    if (a->buffer.id != b->buffer.id) {
        return a->buffer.id < b->buffer.id ? -1 : 1;
    }
    return (a->offset > b->offset) - (a->offset < b->offset);
}

// Plain ranges follow the images, sorted and joined. One that lies in an image adds nothing to it.
static void Finder_AppendPlain(Finder *finder) {
    ResultList *plain = &finder->plain;
    ResultList *results = finder->shaped;
    for (size_t index = 0; index < results->count; index++) {
        ResultList_DropCovered(plain, &results->items[index]);
    }
    if (plain->count > 1) {
        qsort(plain->items, plain->count, sizeof(Result), Result_Compare);
    }
    for (size_t index = 0; index < plain->count; index++) {
        const Result *next = &plain->items[index];
        Result *last = index > 0 ? &results->items[results->count - 1] : NULL;
        if (last && last->region.range.buffer.id == next->region.range.buffer.id &&
            last->range.end >= next->range.start) {
            Result_Widen(last, next);
        } else if (!Device_Allocated(finder->device, ARRAY_PUSH(results, *next))) {
            return;
        }
    }
}

void Results_Find(Device *device, Submission *submission, ResultList *results) {
    Finder finder = {device, submission, results, {0}};
    for (size_t index = 0; index < submission->reach.writes.count; index++) {
        const DeviceWrite *write = &submission->reach.writes.items[index];
        Buffer *buffer = Object_WithId(device, write->region.range.buffer.id);
        const Image *image = Object_WithId(device, write->region.texture.id);
        if (buffer) {
            Finder_WriteBuffer(&finder, buffer, *write);
        } else if (image && image->resource.host_reaches && image->resource.memory) {
            Finder_WriteImage(&finder, image);
        }
    }
    Finder_AppendPlain(&finder);
    ARRAY_FREE(&finder.plain);
}

// ---- Recording them

void Results_Observe(Device *device, const Awaited *awaited) {
    const Result *result = &awaited->result;
    const Memory *memory = Object_WithId(device, result->memory);
    const uint64_t size = Range_Size(result->range);
    if (!memory || awaited->key == 0 || size > LARGEST_OBSERVED) {
        return;
    }
    Memory_Invalidate(device, memory, result->range);
    RpBytes data = {memory->bytes + result->range.start, size};
    Bytes packed = {0};
    if (result->row_size != 0 && result->row_size < result->row_pitch) {
        for (uint64_t row = 0; row < size; row += result->row_pitch) {
            Bytes_Append(&packed, (const uint8_t *)data.data + row, result->row_size);
        }
        data = Bytes_View(&packed);
    }
    if (Device_Allocated(device, !packed.failed)) {
        EMIT(device, NO_CALL, Observation, .key = awaited->key, .region = awaited->region,
             .data = data);
    }
    Bytes_Free(&packed);
}

// The newest unfinished submission that may write the result, or NULL.
static Submission *Result_LastWriter(const Device *device, const Result *result) {
    for (size_t index = device->progress->submissions.count; index-- > 0;) {
        Submission *submission = device->progress->submissions.items[index];
        for (size_t at = 0; at < submission->loans.count; at++) {
            const Loan *loan = &submission->loans.items[at];
            if (loan->memory == result->memory && Range_Overlaps(loan->range, result->range)) {
                return submission;
            }
        }
    }
    return NULL;
}

static void Results_Emit(Device *device, RpCall call, uint32_t queue, const Result *results,
                         size_t count) {
    RpReadbackRegion *regions = DEVICE_NEW(device, &device->scratch, RpReadbackRegion, count);
    if (!regions || count == 0) {
        return;
    }
    for (size_t index = 0; index < count; index++) {
        regions[index] = results[index].region;
    }
    const uint32_t key = Writer_NextObservation(device->writer, RP_OP_READBACK);
    EMIT(device, call, Readback, .queue = {queue}, .regions = regions,
         .region_count = (uint32_t)count, .observation = key);
    for (size_t index = 0; key != 0 && index < count; index++) {
        const Awaited awaited = {results[index], key, (uint32_t)index};
        Submission *writer = Result_LastWriter(device, &results[index]);
        if (!writer) {
            Results_Observe(device, &awaited);
        } else if (writer->released || writer->queue == queue) {
            Device_Allocated(device, ARRAY_PUSH(&writer->awaited, awaited));
        }
    }
}

static void Memory_KeepUnseen(Device *device, Memory *memory, const Result *result) {
    ResultList *unseen = &memory->unseen;
    for (size_t index = 0; unseen->count >= MOST_UNSEEN && index < unseen->count; index++) {
        Result *older = &unseen->items[index];
        if (Result_IsPlain(older) && Result_IsPlain(result) &&
            older->region.range.buffer.id == result->region.range.buffer.id) {
            Result_Widen(older, result);
            return;
        }
    }
    Device_Allocated(device, ARRAY_PUSH(unseen, *result));
}

// A buffer that the device can only copy to has no reader but the host, whenever that maps it.
void Results_Record(Device *device, const Submission *submission, ResultList *results) {
    size_t visible = 0;
    for (size_t index = 0; index < results->count; index++) {
        const Result result = results->items[index];
        Memory *memory = Object_WithId(device, result.memory);
        const Buffer *buffer = Object_WithId(device, result.region.range.buffer.id);
        if (!memory) {
            continue;
        }
        if (Range_Overlaps(memory->mapped, result.range) ||
            (buffer && buffer->desc.usage == RP_USAGE_COPY_DEST)) {
            results->items[visible++] = result;
        } else {
            Memory_KeepUnseen(device, memory, &result);
        }
    }
    Results_Emit(device, NO_CALL, submission->queue, results->items, visible);
}

// The queue on which the submission is still held, or 0.
static uint32_t Progress_HeldQueue(const Device *device, uint64_t serial) {
    for (size_t index = 0; index < device->progress->submissions.count; index++) {
        const Submission *submission = device->progress->submissions.items[index];
        if (submission->serial == serial && Progress_IsHeld(device, submission->queue, serial)) {
            return submission->queue;
        }
    }
    return 0;
}

void Results_Reveal(Device *device, Memory *memory) {
    ResultList *unseen = &memory->unseen;
    Result *shown = DEVICE_NEW(device, &device->scratch, Result, unseen->count);
    if (!shown) {
        return;
    }
    size_t count = 0;
    size_t kept = 0;
    for (size_t index = 0; index < unseen->count; index++) {
        const Result result = unseen->items[index];
        *(Range_Overlaps(memory->mapped, result.range) ? &shown[count++] : &unseen->items[kept++]) =
            result;
    }
    unseen->count = kept;
    for (size_t first = 0, end = 0; first < count; first = end) {
        const uint64_t serial = shown[first].submission;
        while (end < count && shown[end].submission == serial) {
            end++;
        }
        Results_Emit(device, RP_CALL_vkMapMemory, Progress_HeldQueue(device, serial), shown + first,
                     end - first);
    }
    if (count > 0) {
        Writer_Commit(device->writer);
    }
}

void Results_Forget(Memory *memory, uint32_t resource) {
    size_t kept = 0;
    for (size_t index = 0; index < memory->unseen.count; index++) {
        const RpReadbackRegion *region = &memory->unseen.items[index].region;
        if (region->range.buffer.id != resource && region->texture.id != resource) {
            memory->unseen.items[kept++] = memory->unseen.items[index];
        }
    }
    memory->unseen.count = kept;
}
