// Compares the contents and the states of resources that are partners.
#include "diff/compare/judge.h"

#include "diff/compare/measure.h"
#include "format/base/hash.h"

#include <stdio.h>

// Two partners, both live.
typedef struct Partners {
    Entry *entries[SIDE_COUNT];
    const Resource *resources[SIDE_COUNT];
} Partners;

static bool Partners_Find(Partners *partners, const Duet *duet, Side side, Entry *entry) {
    partners->entries[side] = entry;
    partners->entries[!side] = entry->partner;
    for (Side each = SIDE_A; each < SIDE_COUNT; each++) {
        partners->resources[each] = Player_Resource(&duet->players[each], partners->entries[each]);
    }
    return partners->resources[SIDE_A] && partners->resources[SIDE_B];
}

// Counts a case. Returns its entry if that is new, with the detail left to fill in. Resources that
// are made anew for each frame fold by their look.
static Difference *Judge_CountResource(Judge *judge, const Entry *entry, const char *kind,
                                       bool tolerated) {
    DiffReport *report = judge->duet->report;
    Difference *difference = DiffReport_Count(
        report, FAIL_ON_RESOURCES, Hash_String(kind, entry->look), judge->duet->frame, tolerated);
    if (!difference || difference->count > 1) {
        return NULL;
    }
    difference->change = CHANGE_MODIFIED;
    difference->subject = Strings_Copy(&report->strings, Entry_Describe(entry).text);
    return difference;
}

static void Judge_StateResource(Judge *judge, const Entry *entry, const Site sites[],
                                const char *kind, const char *detail) {
    Difference *difference = Judge_CountResource(judge, entry, kind, false);
    if (difference) {
        difference->detail = Strings_Copy(&judge->duet->report->strings, detail);
    }
    if (!Judge_HasDiverged(judge, FAIL_ON_RESOURCES)) {
        Bytes summary = {0};
        Bytes_Format(&summary, "%s: %s", Entry_Describe(entry).text, detail);
        Judge_AddStatement(judge, FAIL_ON_RESOURCES, sites, Bytes_String(&summary));
        Bytes_Free(&summary);
    }
}

// Whether a difference in resources can be what fails the comparison.
static bool Judge_WeighsResources(const Judge *judge) {
    return judge->duet->options->fail_on >= FAIL_ON_RESOURCES || judge->outputs == 0;
}

static ShortText Region_DescribePart(const Region *region) {
    ShortText part = {""};
    const Texture *texture = &((const TextureObject *)region->resource)->texture;
    const char *aspect = texture->plane_count == 1           ? ""
                         : region->aspect == RP_ASPECT_DEPTH ? "depth: "
                                                             : "stencil: ";
    if (texture->desc.mips > 1) {
        snprintf(part.text, sizeof part.text, "mip %u: %s", region->mip, aspect);
    } else {
        snprintf(part.text, sizeof part.text, "%s", aspect);
    }
    return part;
}

static bool Judge_DescribeTexels(Judge *judge, Difference *difference, const Region pair[]) {
    Duet *duet = judge->duet;
    const Image images[] = {Region_Image(&pair[SIDE_A]), Region_Image(&pair[SIDE_B])};
    const CompareOptions options = {
        difference->tolerated || Judge_WeighsResources(judge) ? duet->options->tolerance : 0};
    if (!Images_Measure(images, &options, &difference->figures, duet->error)) {
        return false;
    }
    Bytes detail = {0};
    Bytes_AppendString(&detail, Region_DescribePart(pair).text);
    Figures_Print(&difference->figures, &detail);
    difference->detail = Strings_Take(&duet->report->strings, &detail);
    // Most of the page's room is kept for the frame in which the outputs part.
    if (duet->report->images.count < 2 || Judge_HasDiverged(judge, FAIL_ON_OUTPUTS)) {
        DiffReport_KeepImages(duet->report, duet->options,
                              (ImagePair){difference->subject,
                                          duet->frame,
                                          false,
                                          {images[SIDE_A], images[SIDE_B]},
                                          difference->figures});
    }
    return true;
}

static void Judge_DescribeBytes(Judge *judge, Difference *difference, const Region pair[]) {
    Duet *duet = judge->duet;
    Stains stains;
    Stains_Find(&stains, &duet->history, &duet->pairing, pair, NULL);
    difference->detail = Strings_Format(
        &duet->report->strings, "%s of %s words, the first at byte %s",
        Text_Count(stains.total).text, Text_Count(Size_DivideUp(pair->row_bytes, BUFFER_UNIT)).text,
        Text_Count(stains.items[0].first_byte).text);
}

// Reports a region that is known to differ. `*counts` says whether that is past the tolerance.
static bool Judge_ReportRegion(Judge *judge, const Entry *entry, const Region pair[],
                               bool *counts) {
    Duet *duet = judge->duet;
    const DiffOptions *options = duet->options;
    *counts = true;
    if (pair->format && (options->tolerance > 0 || options->max_pixels > 0) &&
        Judge_WeighsResources(judge)) {
        const Image images[] = {Region_Image(&pair[SIDE_A]), Region_Image(&pair[SIDE_B])};
        uint64_t differing;
        if (!Images_CountDiffering(images, &(CompareOptions){options->tolerance}, duet->pool,
                                   &differing, duet->error)) {
            return false;
        }
        *counts =
            !DiffOptions_Tolerate(options, differing, (uint64_t)images->width * images->height);
    }
    Difference *difference = Judge_CountResource(judge, entry, "contents", !*counts);
    if (difference && !pair->format) {
        Judge_DescribeBytes(judge, difference, pair);
    } else if (difference && !Judge_DescribeTexels(judge, difference, pair)) {
        return false;
    }
    if (*counts && Judge_WeighsResources(judge) && !Judge_HasDiverged(judge, FAIL_ON_RESOURCES)) {
        Judge_Explain(judge, FAIL_ON_RESOURCES, pair, NULL, NULL);
    }
    return true;
}

// Lists the regions of both. `*alike` says whether they can be compared.
static bool Judge_CutPartners(Judge *judge, const Partners *partners, bool *alike) {
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Access whole = Resource_WholeAccess(partners->resources[side]);
        judge->regions[side].count = 0;
        if (!Regions_Add(&judge->regions[side], &whole, CUT_WHOLE)) {
            return Error_OutOfMemory(judge->duet->error);
        }
    }
    *alike = judge->regions[SIDE_A].count == judge->regions[SIDE_B].count;
    for (size_t i = 0; *alike && i < judge->regions[SIDE_A].count; i++) {
        const Region *a = &judge->regions[SIDE_A].items[i];
        const Region *b = &judge->regions[SIDE_B].items[i];
        *alike = Region_HasShapeOf(a, b) && a->format == b->format && a->width == b->width;
    }
    return true;
}

static bool Judge_CompareContents(Judge *judge, const Partners *partners) {
    if (partners->entries[SIDE_A]->told) {
        partners->entries[SIDE_A]->told = false;
        return true;
    }
    bool alike;
    if (!Judge_CutPartners(judge, partners, &alike)) {
        return false;
    }
    Entry *const *entries = partners->entries;
    if (!alike && (entries[SIDE_A]->computed || entries[SIDE_B]->computed ||
                   entries[SIDE_A]->content != entries[SIDE_B]->content)) {
        Judge_StateResource(judge, entries[SIDE_A],
                            (Site[]){entries[SIDE_A]->created, entries[SIDE_B]->created}, "shape",
                            "size or format differs");
    }
    bool counts = false;
    for (size_t i = 0; alike && !counts && i < judge->regions[SIDE_A].count; i++) {
        const Region pair[] = {judge->regions[SIDE_A].items[i], judge->regions[SIDE_B].items[i]};
        if (Stains_Exist(&judge->duet->history, &judge->duet->pairing, pair) &&
            !Judge_ReportRegion(judge, entries[SIDE_A], pair, &counts)) {
            return false;
        }
    }
    return true;
}

// Finds the states of the first subresource in which two partners differ.
static bool Partners_DifferInState(const Partners *partners, RpState states[], ShortText *part) {
    *part = (ShortText){""};
    if (partners->entries[SIDE_A]->kind == OBJECT_BUFFER) {
        states[SIDE_A] = ((const BufferObject *)partners->resources[SIDE_A])->state;
        states[SIDE_B] = ((const BufferObject *)partners->resources[SIDE_B])->state;
        return states[SIDE_A] != states[SIDE_B];
    }
    const TextureObject *a = (const TextureObject *)partners->resources[SIDE_A];
    const TextureObject *b = (const TextureObject *)partners->resources[SIDE_B];
    const uint32_t mips = MIN(a->texture.desc.mips, b->texture.desc.mips);
    const uint32_t layers = MIN(a->texture.desc.layers, b->texture.desc.layers);
    for (uint32_t p = 0; p < MIN(a->texture.plane_count, b->texture.plane_count); p++) {
        for (uint32_t i = 0; i < mips * layers; i++) {
            states[SIDE_A] =
                TextureObject_State(a, a->texture.planes[p].aspect, i / layers, i % layers);
            states[SIDE_B] =
                TextureObject_State(b, b->texture.planes[p].aspect, i / layers, i % layers);
            if (states[SIDE_A] != states[SIDE_B]) {
                if (p > 0 || mips * layers > 1) {
                    snprintf(part->text, sizeof part->text, " in %smip %u, layer %u",
                             p > 0 ? "the stencil of " : "", i / layers, i % layers);
                }
                return true;
            }
        }
    }
    return false;
}

static bool Judge_ComparePartners(Judge *judge, const Partners *partners) {
    partners->entries[SIDE_A]->compared = true;
    if (!Judge_CompareContents(judge, partners)) {
        return false;
    }
    RpState states[SIDE_COUNT];
    ShortText part;
    if (Partners_DifferInState(partners, states, &part)) {
        ShortText detail;
        snprintf(detail.text, sizeof detail.text, "state %s -> %s%s",
                 Type_ValueName(&type_RpState, states[SIDE_A]),
                 Type_ValueName(&type_RpState, states[SIDE_B]), part.text);
        Entry *const *entries = partners->entries;
        Judge_StateResource(judge, entries[SIDE_A],
                            (Site[]){entries[SIDE_A]->created, entries[SIDE_B]->created}, "state",
                            detail.text);
    }
    return true;
}

// For a resource whose partner went before this one had its last upload.
static void Judge_CompareSurvivor(Judge *judge, Side side, Entry *entry) {
    const Resource *resource = Player_Resource(&judge->duet->players[side], entry);
    if (entry->outlives && resource && Resource_Hash(resource) != entry->partner_contents) {
        Site sites[SIDE_COUNT] = {0};
        sites[side] = entry->created;
        Judge_StateResource(judge, entry, sites, "contents", "final contents differ");
    }
    entry->outlives = false;
}

// The two captures need not destroy a resource at the same moment.
bool Judge_SeeOff(Judge *judge, Side side) {
    Duet *duet = judge->duet;
    const Player *player = &duet->players[side];
    Entry *entry =
        Catalog_Find(&player->catalog, COMMAND_AS(Destroy, player->step->command)->object.id);
    if (!entry || !Entry_IsResource(entry) || !duet->selected) {
        return true;
    }
    Judge_CompareSurvivor(judge, side, entry);
    Partners partners;
    if (!Partners_Find(&partners, duet, side, entry) ||
        !(entry->touched || entry->partner->touched)) {
        return true;
    }
    // Only an upload can still be on its way: all other work runs in step.
    if (entry->partner->last_write <= duet->players[!side].last_command) {
        return Judge_CompareContents(judge, &partners);
    }
    entry->partner->outlives = true;
    entry->partner->partner_contents = Resource_Hash(partners.resources[side]);
    return true;
}

static bool Judge_CompareEntry(Judge *judge, Side side, Entry *entry) {
    Partners partners;
    return !Partners_Find(&partners, judge->duet, side, entry) ||
           Judge_ComparePartners(judge, &partners);
}

static bool Judge_CompareAll(Judge *judge, Side side) {
    Entry **entries = Catalog_List(&judge->duet->players[side].catalog);
    bool ok = entries || Error_OutOfMemory(judge->duet->error);
    for (Entry **entry = entries; ok && *entry; entry++) {
        if (Entry_IsResource(*entry)) {
            Judge_CompareSurvivor(judge, side, *entry);
            ok = side == SIDE_B || (*entry)->compared || Judge_CompareEntry(judge, side, *entry);
        }
    }
    free(entries);
    return ok;
}

bool Judge_CompareResources(Judge *judge, bool all) {
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        Player *player = &judge->duet->players[side];
        for (size_t i = 0; i < player->touched.count; i++) {
            Entry *entry = player->touched.items[i];
            // A pair that both sides touch is compared when B's turn comes.
            const bool later = side == SIDE_A && entry->partner && entry->partner->touched;
            entry->touched = false;
            if (!later && !Judge_CompareEntry(judge, side, entry)) {
                return false;
            }
        }
        player->touched.count = 0;
    }
    return !all || (Judge_CompareAll(judge, SIDE_A) && Judge_CompareAll(judge, SIDE_B));
}
