#include "replay/hazards/memory.h"

typedef struct TrackedHeap {
    RpHeap handle;
    Past bytes;
    ARRAY(Tracked *) buffers;
    ARRAY(Tracked *) textures;
} TrackedHeap;

const Texture *Tracked_Texture(const Tracked *tracked) {
    const Resource *resource = tracked->resource;
    return resource->object.kind == OBJECT_TEXTURE ? &((const TextureObject *)resource)->texture
                                                   : NULL;
}

Part Tracked_Whole(Tracked *tracked) {
    const Texture *texture = Tracked_Texture(tracked);
    if (!texture) {
        return (Part){tracked, 0, tracked->resource->size};
    }
    return (Part){tracked, .subresources = {texture->format->aspects, 0, texture->desc.mips, 0,
                                            texture->desc.layers}};
}

static uint64_t Texture_Number(const Texture *texture, RpAspectFlags aspect, uint32_t mip,
                               uint32_t layer) {
    const uint64_t plane = texture->plane_count > 1 && aspect == RP_ASPECT_STENCIL;
    return (plane * texture->desc.mips + mip) * texture->desc.layers + layer;
}

// ---- Heaps

#define ARRAY_REMOVE(array, item)                                                                  \
    for (size_t at = 0; at < (array)->count; at++) {                                               \
        if ((array)->items[at] == (item)) {                                                        \
            (array)->items[at] = (array)->items[--(array)->count];                                 \
            break;                                                                                 \
        }                                                                                          \
    }

// A capture does not say how a driver lays a texture out, so this is the least that any needs.
static uint64_t Texture_LeastBytes(const Texture *texture) {
    const RpTextureDesc *desc = &texture->desc;
    const uint64_t slice = texture->format->aspects == RP_ASPECT_COLOR
                               ? Format_ImageBytes(texture->format, desc->width, desc->height)
                               : (uint64_t)desc->width * desc->height;
    return Size_Multiply(slice, (uint64_t)desc->depth * desc->layers);
}

static bool Tracked_Meet(Tracked *tracked, Tracked *const *others, size_t count) {
    for (size_t i = 0; i < count; i++) {
        Tracked *other = others[i];
        if (other->heap_begin < tracked->heap_end && tracked->heap_begin < other->heap_end &&
            !(ARRAY_PUSH(&tracked->aliases, other) && ARRAY_PUSH(&other->aliases, tracked))) {
            return false;
        }
    }
    return true;
}

static bool Memory_Place(Memory *memory, Tracked *tracked, RpHeap handle, uint64_t offset) {
    TrackedHeap *heap = Map_Get(&memory->heaps, handle.id);
    if (!heap) {
        heap = calloc(1, sizeof *heap);
        if (!heap || !Map_Put(&memory->heaps, handle.id, heap)) {
            free(heap);
            return false;
        }
        heap->handle = handle;
    }
    tracked->heap = heap;
    // A capture leaves out the host's writes of zeros to fresh memory, so a heap counts as written.
    if (heap->bytes.segments.count == 0 && !Past_Init(&heap->bytes, true)) {
        return false;
    }
    const Texture *texture = Tracked_Texture(tracked);
    tracked->heap_begin = offset;
    tracked->heap_end =
        Size_Add(offset, texture ? Texture_LeastBytes(texture) : tracked->resource->size);
    if (!Tracked_Meet(tracked, heap->textures.items, heap->textures.count)) {
        return false;
    }
    if (texture) {
        return Tracked_Meet(tracked, heap->buffers.items, heap->buffers.count) &&
               ARRAY_PUSH(&heap->textures, tracked);
    }
    tracked->past = &heap->bytes;
    return ARRAY_PUSH(&heap->buffers, tracked);
}

static void Memory_Unplace(Memory *memory, const Tracked *tracked) {
    for (size_t i = 0; i < tracked->aliases.count; i++) {
        ARRAY_REMOVE(&tracked->aliases.items[i]->aliases, tracked)
    }
    TrackedHeap *heap = tracked->heap;
    ARRAY_REMOVE(&heap->buffers, tracked)
    ARRAY_REMOVE(&heap->textures, tracked)
    if (heap->buffers.count + heap->textures.count == 0) {
        Map_Remove(&memory->heaps, heap->handle.id);
        Past_Free(&heap->bytes);
        ARRAY_FREE(&heap->buffers);
        ARRAY_FREE(&heap->textures);
        free(heap);
    }
}

// ---- Resources

static bool Memory_StartTexture(Memory *memory, Tracked *tracked, bool written) {
    const TextureObject *object = (const TextureObject *)tracked->resource;
    const RpCmdCreateTexture *creation =
        COMMAND_AS(CreateTexture, object->resource.object.creation);
    const bool shares_texels = object->resource.storage->references > 1;
    if (!Past_Init(&tracked->own,
                   written || shares_texels || creation->desc.state == RP_STATE_HOST)) {
        return false;
    }
    const Texture *texture = &object->texture;
    const size_t count = (size_t)texture->plane_count * texture->desc.mips * texture->desc.layers;
    Segment last = tracked->own.segments.items[0];
    last.state = tracked->own.segments.items[0].state = object->states[0];
    for (size_t i = 1; i < count; i++) {
        if (object->states[i] != last.state) {
            last = (Segment){.begin = i, .state = object->states[i], .written = last.written};
            if (!ARRAY_PUSH(&tracked->own.segments, last)) {
                return false;
            }
        }
    }
    return creation->heap.id == 0 ||
           Memory_Place(memory, tracked, creation->heap, creation->heap_offset);
}

static bool Memory_StartBuffer(Memory *memory, Tracked *tracked, bool written) {
    const BufferObject *object = (const BufferObject *)tracked->resource;
    const RpCmdCreateBuffer *creation = COMMAND_AS(CreateBuffer, object->resource.object.creation);
    tracked->state = object->state;
    return creation->heap.id != 0
               ? Memory_Place(memory, tracked, creation->heap, creation->heap_offset)
               : Past_Init(&tracked->own, written);
}

Tracked *Memory_Track(Memory *memory, const Resource *resource) {
    const RpObject handle = resource->object.handle;
    Tracked *tracked = Map_Get(&memory->resources, handle.id);
    if (tracked) {
        return tracked;
    }
    tracked = calloc(1, sizeof *tracked);
    if (!tracked || !Map_Put(&memory->resources, handle.id, tracked)) {
        free(tracked);
        return NULL;
    }
    tracked->resource = resource;
    tracked->past = &tracked->own;
    const bool written = resource->object.created_by <= memory->known_since;
    if (!(Tracked_Texture(tracked) ? Memory_StartTexture(memory, tracked, written)
                                   : Memory_StartBuffer(memory, tracked, written))) {
        Memory_Drop(memory, handle);
        return NULL;
    }
    return tracked;
}

static void Memory_Release(Memory *memory, Tracked *tracked) {
    if (tracked->heap) {
        Memory_Unplace(memory, tracked);
    }
    Past_Free(&tracked->own);
    ARRAY_FREE(&tracked->aliases);
    free(tracked->shown);
    free(tracked);
}

void Memory_Drop(Memory *memory, RpObject resource) {
    Tracked *tracked = Map_Remove(&memory->resources, resource.id);
    if (tracked) {
        Memory_Release(memory, tracked);
    }
}

void Memory_Clear(Memory *memory) {
    for (const MapEntry *entry = NULL; (entry = Map_Next(&memory->resources, entry));) {
        Memory_Release(memory, entry->pointer);
    }
    Map_Free(&memory->resources);
    Map_Free(&memory->heaps);
}

// ---- Parts

static bool Spans_Add(Spans *spans, Span span) {
    Span *last = spans->count > 0 ? &spans->items[spans->count - 1] : NULL;
    if (last && !span.aliased && last->end == span.begin) {
        last->end = span.end;
        return true;
    }
    return span.begin >= span.end || ARRAY_PUSH(spans, span);
}

// `begin` and `end` are the bytes of the heap that the part may take up.
static bool Spans_AddAliases(Spans *spans, const Tracked *tracked, uint64_t begin, uint64_t end) {
    for (size_t i = 0; i < tracked->aliases.count; i++) {
        const Tracked *alias = tracked->aliases.items[i];
        const Span shared = {alias->past, MAX(begin, alias->heap_begin), MIN(end, alias->heap_end),
                             true};
        const Span whole = {alias->past, 0, UINT64_MAX, true};
        if (shared.begin < shared.end &&
            !Spans_Add(spans, Tracked_Texture(alias) ? whole : shared)) {
            return false;
        }
    }
    return true;
}

bool Part_Spans(const Part *part, Spans *spans) {
    const Tracked *tracked = part->tracked;
    const Texture *texture = Tracked_Texture(tracked);
    spans->count = 0;
    if (!texture) {
        const uint64_t begin = tracked->heap_begin + part->offset;
        return Spans_Add(spans, (Span){tracked->past, begin, begin + part->size}) &&
               Spans_AddAliases(spans, tracked, begin, begin + part->size);
    }
    const RpSubresources *range = &part->subresources;
    EACH_BIT(aspect, range->aspects) {
        for (uint32_t mip = range->mip; mip < range->mip + range->mip_count; mip++) {
            const uint64_t begin = Texture_Number(texture, 1U << aspect, mip, range->layer);
            if (!Spans_Add(spans, (Span){tracked->past, begin, begin + range->layer_count})) {
                return false;
            }
        }
    }
    return Spans_AddAliases(spans, tracked, tracked->heap_begin, tracked->heap_end);
}

bool UseWalk_Next(UseWalk *walk) {
    for (;;) {
        for (; walk->segments.first < walk->segments.end; walk->segments.first++) {
            const Segment *segment = &walk->span->past->segments.items[walk->segments.first];
            if (walk->next_use < segment->uses.count) {
                walk->use = &segment->uses.items[walk->next_use++];
                return true;
            }
            walk->next_use = 0;
        }
        if (walk->next_span == walk->spans->count) {
            return false;
        }
        walk->span = &walk->spans->items[walk->next_span++];
        walk->segments = Past_Find(walk->span->past, walk->span->begin, walk->span->end);
    }
}

static bool StateRuns_Add(StateRuns *runs, StateRun run) {
    StateRun *last = runs->count > 0 ? &runs->items[runs->count - 1] : NULL;
    RpSubresources *known = last && last->state == run.state ? &last->subresources : NULL;
    const RpSubresources *next = &run.subresources;
    if (!known || known->aspects != next->aspects) {
        return ARRAY_PUSH(runs, run);
    }
    if (known->mip == next->mip && known->layer + known->layer_count == next->layer) {
        known->layer_count += next->layer_count;
    } else if (known->mip + known->mip_count == next->mip && known->layer == next->layer &&
               known->layer_count == next->layer_count) {
        known->mip_count++;
    } else {
        return ARRAY_PUSH(runs, run);
    }
    return true;
}

// `row` is some layers of one aspect of one mip.
static bool StateRuns_AddRow(StateRuns *runs, const Tracked *tracked, RpSubresources row) {
    const Past *past = tracked->past;
    const uint64_t base = Texture_Number(Tracked_Texture(tracked), row.aspects, row.mip, 0);
    const uint64_t end = base + row.layer + row.layer_count;
    const SegmentRange range = Past_Find(past, base + row.layer, end);
    for (size_t i = range.first; i < range.end; i++) {
        const Segment *segment = &past->segments.items[i];
        row.layer_count =
            (uint32_t)((i + 1 < range.end ? segment[1].begin : end) - base) - row.layer;
        if (!StateRuns_Add(runs, (StateRun){row, segment->state})) {
            return false;
        }
        row.layer += row.layer_count;
    }
    return true;
}

bool Part_States(const Part *part, StateRuns *runs) {
    runs->count = 0;
    if (!Tracked_Texture(part->tracked)) {
        return ARRAY_PUSH(runs, (StateRun){.state = part->tracked->state});
    }
    const RpSubresources *range = &part->subresources;
    EACH_BIT(aspect, range->aspects) {
        for (uint32_t mip = range->mip; mip < range->mip + range->mip_count; mip++) {
            const RpSubresources row = {1U << aspect, mip, 1, range->layer, range->layer_count};
            if (!StateRuns_AddRow(runs, part->tracked, row)) {
                return false;
            }
        }
    }
    bool uniform = runs->count > 0;
    for (size_t i = 1; i < runs->count; i++) {
        uniform &= runs->items[i].state == runs->items[0].state;
    }
    if (uniform) {
        runs->items[0].subresources = *range;
        runs->count = 1;
    }
    return true;
}

RpState Tracked_StatedState(const Tracked *tracked, const StateRun *run) {
    if (!Tracked_Texture(tracked)) {
        return ((const BufferObject *)tracked->resource)->state;
    }
    const RpSubresources *range = &run->subresources;
    return TextureObject_State((const TextureObject *)tracked->resource,
                               range->aspects & -range->aspects, range->mip, range->layer);
}
