#include "capture/vulkan/commands/reach.h"

#include "capture/vulkan/objects/descriptor_sets.h"

#include <string.h>

// A command buffer tends to come back to the same few ranges.
enum { RECENT_ENTRIES = 4 };

static void Reach_Check(Reach *reach, bool allocated) {
    reach->traits |= allocated ? 0 : REACH_FAILED;
}

static bool Span_Join(Span *span, const Span *other) {
    if (span->resource != other->resource || span->range.start > other->range.end ||
        other->range.start > span->range.end) {
        return false;
    }
    span->range =
        (Range){MIN(span->range.start, other->range.start), MAX(span->range.end, other->range.end)};
    return true;
}

static void Reach_ReadSpan(Reach *reach, Span span) {
    const size_t count = reach->reads.count;
    for (size_t back = 1; back <= MIN(count, RECENT_ENTRIES); back++) {
        if (Span_Join(&reach->reads.items[count - back], &span)) {
            return;
        }
    }
    Reach_Check(reach, ARRAY_PUSH(&reach->reads, span));
}

void Reach_Read(Reach *reach, RpBufferRange range) {
    if (range.buffer.id != 0) {
        Reach_ReadSpan(reach, (Span){range.buffer.id, {range.offset, range.offset + range.size}});
    }
}

static bool DeviceWrite_Repeats(const DeviceWrite *write, const DeviceWrite *earlier) {
    const RpReadbackRegion *a = &write->region;
    const RpReadbackRegion *b = &earlier->region;
    return write->kind == WRITE_LOOSE && earlier->kind == WRITE_LOOSE &&
           a->texture.id == b->texture.id && a->range.buffer.id == b->range.buffer.id &&
           a->range.offset == b->range.offset && a->range.size == b->range.size &&
           a->format == b->format;
}

// The host's earlier writes to the range must be recorded before it is lent, so it is read too.
void Reach_Write(Reach *reach, const DeviceWrite *write) {
    if (write->region.range.buffer.id == 0 && write->region.texture.id == 0) {
        return;
    }
    const size_t count = reach->writes.count;
    for (size_t back = 1; back <= MIN(count, RECENT_ENTRIES); back++) {
        if (DeviceWrite_Repeats(write, &reach->writes.items[count - back])) {
            return;
        }
    }
    Reach_Read(reach, write->region.range);
    Reach_Check(reach, ARRAY_PUSH(&reach->writes, *write));
}

void Reach_WriteRange(Reach *reach, WriteKind kind, RpBufferRange range) {
    Reach_Write(reach, &(DeviceWrite){.kind = kind, .region.range = range});
}

void Reach_UseImage(Reach *reach, RpTexture image, bool written) {
    Reach_ReadSpan(reach, (Span){image.id, {0, UINT64_MAX}});
    if (written) {
        Reach_Write(reach, &(DeviceWrite){.kind = WRITE_LOOSE, .region.texture = image});
    }
}

void Reach_UseDescriptor(Reach *reach, const RpDescriptor *descriptor, bool written) {
    const RpDescriptorType type = descriptor->type;
    if (descriptor->view.texture.id != 0) {
        Reach_UseImage(reach, descriptor->view.texture,
                       written && type == RP_DESCRIPTOR_STORAGE_TEXTURE);
    } else if (written && (type == RP_DESCRIPTOR_STORAGE_BUFFER ||
                           type == RP_DESCRIPTOR_STORAGE_TEXEL_BUFFER)) {
        Reach_WriteRange(reach, WRITE_LOOSE, descriptor->range);
    } else {
        Reach_Read(reach, descriptor->range);
    }
}

void Reach_UseSet(Reach *reach, uint32_t set, BindingMask written) {
    MapEntry *entry = Map_Insert(&reach->sets, set);
    Reach_Check(reach, entry != NULL);
    if (entry) {
        entry->number |= written;
    }
}

void Reach_Add(Reach *reach, const Reach *other) {
    reach->traits |= other->traits;
    for (size_t index = 0; index < other->reads.count; index++) {
        Reach_Check(reach, ARRAY_PUSH(&reach->reads, other->reads.items[index]));
    }
    for (size_t index = 0; index < other->writes.count; index++) {
        Reach_Check(reach, ARRAY_PUSH(&reach->writes, other->writes.items[index]));
    }
    for (const MapEntry *set = NULL; (set = Map_Next(&other->sets, set));) {
        Reach_UseSet(reach, (uint32_t)set->key, set->number);
    }
}

static int Span_Compare(const void *left, const void *right) {
    const Span *a = left;
    const Span *b = right;
    if (a->resource != b->resource) {
        return a->resource < b->resource ? -1 : 1;
    }
    return (a->range.start > b->range.start) - (a->range.start < b->range.start);
}

void Reach_Compact(Reach *reach) {
    if (reach->reads.count < 2) {
        return;
    }
    Span *spans = reach->reads.items;
    qsort(spans, reach->reads.count, sizeof *spans, Span_Compare);
    size_t last = 0;
    for (size_t index = 1; index < reach->reads.count; index++) {
        if (!Span_Join(&spans[last], &spans[index])) {
            spans[++last] = spans[index];
        }
    }
    reach->reads.count = last + 1;
}

// Dynamic descriptors were noted with their offsets when the set was bound.
static void Reach_ResolveSet(Reach *reach, const Device *device, const DescriptorSet *set,
                             BindingMask written) {
    for (size_t index = 0; index < set->entries.count; index++) {
        const SetEntry *entry = &set->entries.items[index];
        const RpDescriptor *descriptor = &entry->descriptor;
        const Resource *resource =
            Object_WithId(device, descriptor->range.buffer.id | descriptor->view.texture.id);
        const bool writes = written & BindingMask_Of(descriptor->binding);
        if (resource && !entry->dynamic && (resource->host_reaches || writes)) {
            Reach_UseDescriptor(reach, descriptor, writes);
        }
    }
}

static void Reach_ResolveAddresses(Reach *reach, const Device *device) {
    for (const MapEntry *entry = NULL; (entry = Map_Next(&device->addressed, entry));) {
        const Buffer *buffer = entry->pointer;
        const RpBufferRange whole = {{(uint32_t)entry->key}, 0, buffer->desc.size};
        if (reach->traits & REACH_WRITES_ADDRESSES) {
            Reach_WriteRange(reach, WRITE_LOOSE, whole);
        } else {
            Reach_Read(reach, whole);
        }
    }
}

// Shaders' writes go first. When in the work they happen is not known, and a copy that follows
// them is the likelier order.
void Reach_Resolve(Reach *reach, const Device *device) {
    Reach resolved = {.traits = reach->traits};
    for (const MapEntry *entry = NULL; (entry = Map_Next(&reach->sets, entry));) {
        const DescriptorSet *set = Object_WithId(device, (uint32_t)entry->key);
        if (set) {
            Reach_ResolveSet(&resolved, device, set, entry->number);
        }
    }
    if (reach->traits & REACH_READS_ADDRESSES) {
        Reach_ResolveAddresses(&resolved, device);
    }
    Map_Clear(&reach->sets);
    Reach_Add(&resolved, reach);
    Reach_Compact(&resolved);
    Reach_Free(reach);
    *reach = resolved;
}

void Reach_Clear(Reach *reach) {
    reach->reads.count = 0;
    reach->writes.count = 0;
    reach->traits = 0;
    Map_Clear(&reach->sets);
}

void Reach_Free(Reach *reach) {
    ARRAY_FREE(&reach->reads);
    ARRAY_FREE(&reach->writes);
    Map_Free(&reach->sets);
}
