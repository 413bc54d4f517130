// Bitmaps of what each thread of a dispatch reads and writes.
#include "replay/shader/run/overlap.h"

#include "replay/texture/texture.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_REGIONS = 32,
    MAX_DESCRIPTORS = 4096,
    WORD_BITS = 64,
    CACHE_LINE_WORDS = 8,
    RUN_LANES = 16
};

// The memory of one descriptor. Its accesses are multiples of `unit` and aligned to `alignment`.
typedef struct Extent {
    uint8_t *begin;
    uint64_t size;
    uint32_t unit;
    uint32_t alignment; // 0: its accesses cannot be marked
} Extent;

// Memory that the dispatch can write. A bit stands for 1 << shift bytes.
typedef struct Region {
    uint8_t *begin;
    uint64_t size;
    uint32_t shift;
    size_t word_count;
    size_t written_at; // where its bitmaps are among a thread's
    size_t read_at;
    bool is_read;
    uint8_t *before; // a copy, if any region is read
} Region;

struct Footprint {
    const OverlapWatch *watch;
    uint64_t *bits;
};

struct OverlapWatch {
    Region regions[MAX_REGIONS];
    uint32_t region_count;
    uint32_t thread_count;
    uint64_t slots; // as in a machine
    uint64_t *bits;
    Footprint footprints[];
};

static Extent FindExtent(const ShaderProgram *program, const ShaderBinding *binding,
                         const BoundResource *bound) {
    if (binding->type == RP_DESCRIPTOR_STORAGE_BUFFER ||
        binding->type == RP_DESCRIPTOR_CONSTANT_BUFFER) {
        return (Extent){bound->data, bound->data ? bound->size : 0,
                        program->has_narrow_access ? 1 : 4,
                        binding->type == RP_DESCRIPTOR_STORAGE_BUFFER ? 4 : 0};
    }
    const TextureView *view = bound->view;
    if (!view || !view->data || binding->type == RP_DESCRIPTOR_SAMPLER) {
        return (Extent){0};
    }
    const ViewLevels *levels = &view->levels;
    const uint32_t last = MAX(view->range.mip_count, 1) - 1;
    const uint32_t bytes = view->format->bytes;
    const uint64_t last_size = view->texture
                                   ? (uint64_t)levels->layer_pitch[last] * levels->depth[last]
                                   : (uint64_t)levels->width[0] * bytes;
    const bool is_storage = binding->type == RP_DESCRIPTOR_STORAGE_TEXTURE ||
                            binding->type == RP_DESCRIPTOR_STORAGE_TEXEL_BUFFER;
    const bool is_markable = is_storage && last == 0 && view->samples <= 1 && bytes <= 32 &&
                             (bytes & (bytes - 1)) == 0 && levels->row_pitch[0] % bytes == 0;
    return (Extent){view->data + levels->offset[0],
                    levels->offset[last] - levels->offset[0] + last_size, bytes,
                    is_markable ? bytes : 0};
}

static bool Overlaps(const Region *region, const uint8_t *begin, uint64_t size) {
    return size != 0 && (uintptr_t)begin < (uintptr_t)region->begin + region->size &&
           (uintptr_t)region->begin < (uintptr_t)begin + size;
}

// Adds a region that swallows those that it overlaps.
static bool AddRegion(OverlapWatch *watch, Extent extent) {
    Region added = {.begin = extent.begin, .size = extent.size, .shift = 5};
    for (uint32_t i = watch->region_count; i-- > 0;) {
        const Region *old = &watch->regions[i];
        if (Overlaps(old, added.begin, added.size)) {
            const uint8_t *end = MAX(old->begin + old->size, added.begin + added.size);
            added.begin = MIN(old->begin, added.begin);
            added.size = (uint64_t)(end - added.begin);
            watch->regions[i] = watch->regions[--watch->region_count];
        }
    }
    if (watch->region_count == MAX_REGIONS) {
        return false;
    }
    watch->regions[watch->region_count++] = added;
    return true;
}

// A descriptor that meets a region must lie within it, in a way that can be marked.
static bool JoinRegions(OverlapWatch *watch, Extent extent, uint32_t slot, bool is_read) {
    for (uint32_t i = 0; i < watch->region_count; i++) {
        Region *region = &watch->regions[i];
        if (!Overlaps(region, extent.begin, extent.size)) {
            continue;
        }
        const uint64_t offset = (uintptr_t)extent.begin - (uintptr_t)region->begin;
        if (extent.alignment == 0 || !Range_Fits(offset, extent.size, region->size) ||
            offset % extent.alignment != 0) {
            return false;
        }
        region->shift = MIN(region->shift, (uint32_t)__builtin_ctz(extent.unit));
        region->is_read |= is_read;
        watch->slots |= 1ULL << slot % 64;
    }
    return true;
}

// The first pass makes the regions, and the second fits every descriptor to them.
static bool VisitDescriptors(OverlapWatch *watch, const ShaderProgram *program,
                             const ShaderBindings *bindings, bool is_first_pass) {
    const ShaderInterface *interface = &program->interface;
    for (uint32_t slot = 0; slot < interface->binding_count; slot++) {
        const ShaderBinding *binding = &interface->bindings[slot];
        const BoundArray *array = &bindings->slots[slot];
        if (!binding->writes && (is_first_pass || !binding->reads)) {
            continue;
        }
        if (array->count > MAX_DESCRIPTORS) {
            return false;
        }
        for (uint32_t i = 0; i < array->count; i++) {
            const Extent extent = FindExtent(program, binding, &array->elements[i]);
            if (extent.size != 0 &&
                !(is_first_pass ? AddRegion(watch, extent)
                                : JoinRegions(watch, extent, slot, binding->reads))) {
                return false;
            }
        }
    }
    return true;
}

static bool FindRegions(OverlapWatch *watch, const ShaderProgram *program,
                        const ShaderBindings *bindings) {
    if (!VisitDescriptors(watch, program, bindings, true) ||
        !VisitDescriptors(watch, program, bindings, false)) {
        return false;
    }
    for (uint32_t i = 0; program->interface.uses_pointers && i < bindings->address_count; i++) {
        const AddressRange *range = &bindings->addresses[i];
        if (!JoinRegions(watch, (Extent){range->data, range->size, 1, 0}, 0, true)) {
            return false;
        }
    }
    return true;
}

static bool AllocateMarks(OverlapWatch *watch, uint64_t budget) {
    size_t words = 0;
    uint64_t total_size = 0;
    bool is_any_read = false;
    for (uint32_t i = 0; i < watch->region_count; i++) {
        Region *region = &watch->regions[i];
        region->word_count = (region->size >> region->shift) / WORD_BITS + 2;
        region->written_at = words;
        region->read_at = words + region->word_count;
        words += region->word_count * (region->is_read ? 2 : 1);
        total_size += region->size;
        is_any_read |= region->is_read;
    }
    words = Size_Align(words + CACHE_LINE_WORDS, CACHE_LINE_WORDS);
    if ((is_any_read ? total_size : 0) + words * watch->thread_count * sizeof(uint64_t) > budget) {
        return false;
    }
    watch->bits = calloc(words * watch->thread_count, sizeof(uint64_t));
    for (uint32_t i = 0; watch->bits && i < watch->thread_count; i++) {
        watch->footprints[i] = (Footprint){watch, watch->bits + i * words};
    }
    for (uint32_t i = 0; is_any_read && i < watch->region_count; i++) {
        Region *region = &watch->regions[i];
        region->before = malloc(region->size);
        if (!region->before) {
            return false;
        }
        memcpy(region->before, region->begin, region->size);
    }
    return watch->bits != NULL;
}

OverlapWatch *OverlapWatch_Create(const ShaderProgram *program, const ShaderBindings *bindings,
                                  uint32_t threads, uint64_t budget) {
    if (program->has_ordered_access || program->interface.writes_through_pointers) {
        return NULL;
    }
    OverlapWatch *watch = calloc(1, sizeof *watch + threads * sizeof(Footprint));
    if (!watch) {
        return NULL;
    }
    watch->thread_count = threads;
    if (!FindRegions(watch, program, bindings) || !AllocateMarks(watch, budget)) {
        OverlapWatch_Destroy(watch);
        return NULL;
    }
    return watch;
}

void OverlapWatch_Destroy(OverlapWatch *watch) {
    if (watch) {
        for (uint32_t i = 0; i < watch->region_count; i++) {
            free(watch->regions[i].before);
        }
        free(watch->bits);
        free(watch);
    }
}

void OverlapWatch_Attach(OverlapWatch *watch, uint32_t thread, ShaderMachine *machine) {
    machine->footprint = &watch->footprints[thread];
    machine->watched_slots = watch->slots;
}

static bool HasOverlap(const OverlapWatch *watch, const Region *region) {
    uint64_t clashes = 0;
    for (size_t word = 0; word < region->word_count; word++) {
        uint64_t written_before = 0;
        uint64_t touched_before = 0;
        for (uint32_t thread = 0; thread < watch->thread_count; thread++) {
            const uint64_t *bits = watch->footprints[thread].bits;
            const uint64_t written = bits[region->written_at + word];
            const uint64_t touched = written | (region->is_read ? bits[region->read_at + word] : 0);
            clashes |= (written & touched_before) | (touched & written_before);
            written_before |= written;
            touched_before |= touched;
        }
    }
    return clashes != 0;
}

// If the dispatch reads nothing that it writes, there are no copies: the second run writes the same
// places as the first.
bool OverlapWatch_UndoIfOverlapped(OverlapWatch *watch) {
    bool has_overlap = false;
    for (uint32_t i = 0; i < watch->region_count && !has_overlap; i++) {
        has_overlap = HasOverlap(watch, &watch->regions[i]);
    }
    for (uint32_t i = 0; i < watch->region_count && has_overlap; i++) {
        const Region *region = &watch->regions[i];
        if (region->before) {
            memcpy(region->begin, region->before, region->size);
        }
    }
    return has_overlap;
}

// ---- Marking

static const Region *FindRegion(const OverlapWatch *watch, const uint8_t *data) {
    for (uint32_t i = 0; i < watch->region_count; i++) {
        const Region *region = &watch->regions[i];
        if ((uintptr_t)data - (uintptr_t)region->begin < region->size) {
            return region;
        }
    }
    return NULL;
}

static void MarkRun(uint64_t *bits, uint64_t first, uint64_t count) {
    while (count > 0) {
        const uint32_t here = (uint32_t)MIN(count, WORD_BITS - first % WORD_BITS);
        bits[first / WORD_BITS] |= LaneMask_First(here) << first % WORD_BITS;
        first += here;
        count -= here;
    }
}

static bool AreConsecutive(const uint32_t *offsets, uint32_t size) {
    uint32_t strays = 0;
    for (uint32_t i = 0; i < RUN_LANES; i++) {
        strays |= offsets[i] - offsets[0] - i * size;
    }
    return strays == 0 && offsets[0] < offsets[RUN_LANES - 1];
}

void Footprint_Mark(Footprint *footprint, const uint8_t *data, const Lanes *offsets, LaneMask lanes,
                    uint32_t size, bool is_write) {
    const Region *region = FindRegion(footprint->watch, data);
    if (!region) {
        return;
    }
    uint64_t *bits = footprint->bits + (is_write ? region->written_at : region->read_at);
    const uint64_t base = (uint64_t)(data - region->begin);
    const uint32_t shift = region->shift;
    for (uint32_t first = 0; first < LANE_COUNT; first += RUN_LANES) {
        const LaneMask run = LaneMask_First(RUN_LANES) << first;
        if ((lanes & run) == run && AreConsecutive(&offsets->u32[first], size)) {
            MarkRun(bits, (base + offsets->u32[first]) >> shift, RUN_LANES * size >> shift);
            lanes &= ~run;
        }
    }
    const uint32_t count = size >> shift;
    const uint64_t ones = LaneMask_First(count);
    EACH_LANE(lane, lanes) {
        const uint64_t bit = (base + offsets->u32[lane]) >> shift;
        if (LIKELY(bit % WORD_BITS + count <= WORD_BITS)) {
            bits[bit / WORD_BITS] |= ones << bit % WORD_BITS;
        } else {
            MarkRun(bits, bit, count);
        }
    }
}

void Footprint_MarkOne(Footprint *footprint, const uint8_t *at, uint32_t size) {
    const Region *region = FindRegion(footprint->watch, at);
    if (region) {
        MarkRun(footprint->bits + region->read_at, (uint64_t)(at - region->begin) >> region->shift,
                size >> region->shift);
    }
}
