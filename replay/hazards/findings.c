#include "replay/hazards/findings.h"

#include "format/base/hash.h"

#include <string.h>

Site Step_Site(const Step *step) {
    Site site = {step->frame, step->number,          step->record,
                 step->queue, step->command->opcode, step->command->call};
    if (step->scope) {
        memcpy(site.scope, step->scope, strnlen(step->scope, sizeof site.scope - 1));
    }
    return site;
}

// Labels and names often hold the number of a frame or a slot, so digits do not count.
static uint64_t Hash_Letters(uint64_t hash, const char *text) {
    for (; text && *text; text++) {
        hash = *text >= '0' && *text <= '9' ? hash : hash * 131 + (uint8_t)*text;
    }
    return hash;
}

static uint64_t Party_Hash(const Party *party, uint64_t seed) {
    const uint32_t facts[] = {party->site.opcode, party->site.queue.id, party->stages,
                              party->access};
    return Hash_Letters(Hash_Bytes(facts, sizeof facts, seed), party->site.scope);
}

// A program may make a resource anew for each frame, or take turns among several.
static uint64_t Resource_HashShape(const Resource *resource, uint64_t seed) {
    const uint64_t facts[] = {resource->object.kind, resource->size};
    return Hash_Letters(Hash_Bytes(facts, sizeof facts, seed), resource->object.name);
}

// The same fault on a second resource of the same shape in one frame is a finding of its own.
static bool Findings_Key(Findings *findings, const Finding *finding, const Resource *resource,
                         uint64_t *key) {
    if (findings->frame != finding->later.site.frame) {
        findings->frame = finding->later.site.frame;
        Map_Clear(&findings->ordinals);
    }
    uint64_t shape = Party_Hash(&finding->later, Party_Hash(&finding->earlier, finding->kind));
    shape = resource ? Resource_HashShape(resource, shape) : Hash_Letters(shape, finding->problem);
    const uint64_t instance = Hash_Combine(shape, finding->resource.id);
    if (!Map_Find(&findings->ordinals, instance)) {
        MapEntry *counter = Map_Insert(&findings->ordinals, shape);
        const uint64_t ordinal = counter ? ++counter->number : 0;
        MapEntry *entry = counter ? Map_Insert(&findings->ordinals, instance) : NULL;
        if (!entry) {
            return false;
        }
        entry->number = ordinal;
    }
    *key = Hash_Combine(shape, Map_Find(&findings->ordinals, instance)->number);
    return true;
}

bool Findings_Add(Findings *findings, Finding finding, const Resource *resource) {
    if (resource) {
        finding.resource = resource->object.handle;
        finding.resource_kind = resource->object.kind;
        finding.name = resource->object.name;
    }
    finding.count = OR_DEFAULT(finding.count, 1);
    finding.last_frame = MAX(finding.last_frame, finding.later.site.frame);
    uint64_t key;
    if (!Findings_Key(findings, &finding, resource, &key)) {
        return false;
    }
    const MapEntry *known = Map_Find(&findings->places, key);
    if (known) {
        Finding *first = &findings->list.items[known->number - 1];
        first->count += finding.count;
        first->last_frame = MAX(first->last_frame, finding.last_frame);
        return true;
    }
    if (findings->list.count == MOST_FINDINGS) {
        findings->left_out++;
        return true;
    }
    finding.name = Arena_CopyString(&findings->strings, finding.name);
    finding.problem = Arena_CopyString(&findings->strings, finding.problem);
    MapEntry *place =
        ARRAY_PUSH(&findings->list, finding) ? Map_Insert(&findings->places, key) : NULL;
    if (place) {
        place->number = findings->list.count;
    }
    return place != NULL;
}

void Findings_Free(Findings *findings) {
    ARRAY_FREE(&findings->list);
    Map_Free(&findings->places);
    Map_Free(&findings->ordinals);
    Arena_Free(&findings->strings);
}
