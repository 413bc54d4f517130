// Finds suspects in the memory that commands read, and traces each to the command that wrote it.
#include "diff/trace/contents.h"

#include "diff/trace/suspects.h"
#include "format/base/hash.h"

#include <string.h>

static bool Access_PlaysPartOf(const Access *access, const Access *other) {
    if (access->role != other->role || !access->descriptor != !other->descriptor ||
        access->resource->object.kind != other->resource->object.kind) {
        return false;
    }
    if (!access->descriptor) {
        return access->slot == other->slot;
    }
    return access->shader == other->shader && access->set == other->set &&
           access->descriptor->binding == other->descriptor->binding &&
           access->descriptor->element == other->descriptor->element;
}

const Access *Accesses_FindPart(const AccessList *accesses, const Access *access, size_t hint) {
    enum { FARTHEST = 64 };
    for (size_t distance = 0; distance < MIN(accesses->count + hint, (size_t)FARTHEST);
         distance++) {
        const size_t places[] = {hint + distance, hint - distance};
        for (size_t i = 0; i < COUNT_OF(places); i++) {
            if (places[i] < accesses->count &&
                Access_PlaysPartOf(access, &accesses->items[places[i]])) {
                return &accesses->items[places[i]];
            }
        }
    }
    return NULL;
}

// ---- Words

static const Entry *Pair_Entry(const Region pair[], const Duet *duet, Side side) {
    return Catalog_Find(&duet->players[side].catalog, pair[side].resource->object.handle.id);
}

static const char *Pair_Locate(const Region pair[], const Duet *duet, Strings *strings) {
    return Entries_Locate(
        (const Entry *[]){Pair_Entry(pair, duet, SIDE_A), Pair_Entry(pair, duet, SIDE_B)}, strings);
}

static void Input_SetValues(Input *input, const Region pair[], const FormatInfo *format,
                            uint64_t row, uint64_t byte, Strings *strings) {
    const uint64_t size = MIN(format ? format->bytes : BUFFER_UNIT, pair->row_bytes - byte);
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        Bytes value = {0};
        Element_Print(format, Region_Row(&pair[side], row) + byte, size, &value);
        input->values[side] = Strings_Take(strings, &value);
    }
}

Input Stain_Describe(const Stain *stain, const Duet *duet, const Region pair[SIDE_COUNT],
                     Strings *strings) {
    Input input = {.kind = pair->format ? INPUT_TEXEL : INPUT_BUFFER,
                   .note = Pair_Locate(pair, duet, strings),
                   .more = stain->count - 1};
    input.name =
        pair->format
            ? Strings_Copy(strings,
                           Region_DescribePlace(pair, stain->box.row, stain->first_byte).text)
            : Strings_Format(strings, "byte %s", Text_Count(pair->offset + stain->first_byte).text);
    Input_SetValues(&input, pair, pair->format, stain->box.row, stain->first_byte, strings);
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        input.set_by[side] = stain->marks[side] ? stain->marks[side]->writer : (Site){0};
        input.copied_by[side] = stain->marks[side] ? stain->marks[side]->copier : (Site){0};
    }
    return input;
}

Cause *Stain_Source(const Stain *stain, const char *target, const Region pair[SIDE_COUNT]) {
    Cause *root = Cause_Root(stain->cause);
    if (root->differing == 0 && root->target && strcmp(root->target, target) == 0) {
        root->differing = stain->count;
        root->unit = pair->format ? "pixel" : "word";
    }
    return stain->cause;
}

// ---- Suspects

// One input that both commands read.
typedef struct Reading {
    Suspects *suspects;
    const Access *accesses[SIDE_COUNT];
    Region pair[SIDE_COUNT];
    uint64_t skipped; // bytes of a vertex buffer from where it is bound to where the regions start
} Reading;

static const ListState *Reading_List(const Reading *reading, Side side) {
    const Duet *duet = reading->suspects->duet;
    return &Executor_Context(duet->players[duet->players[side].step ? side : !side].executor)->list;
}

// Tells the input from the command's others.
static uint64_t Reading_Key(const Reading *reading) {
    const Access *access = reading->accesses[SIDE_B];
    const uint64_t place = access->descriptor
                               ? (uint64_t)access->set << 32 | access->descriptor->binding
                               : access->slot;
    return Hash_Combine(
        Pair_Entry(reading->pair, reading->suspects->duet, SIDE_B)->look + access->role, place);
}

static void Reading_NoteBinding(const Reading *reading, Input *input) {
    const Duet *duet = reading->suspects->duet;
    const Access *const *accesses = reading->accesses;
    if (!Duet_IsPaired(duet)) {
        return;
    }
    if (Pair_Entry(reading->pair, duet, SIDE_A)->partner ==
            Pair_Entry(reading->pair, duet, SIDE_B) &&
        reading->pair[SIDE_A].offset == reading->pair[SIDE_B].offset &&
        memcmp(&accesses[SIDE_A]->subresources, &accesses[SIDE_B]->subresources,
               sizeof(RpSubresources)) == 0) {
        return;
    }
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Access *access = accesses[side];
        const uint64_t command =
            access->descriptor ? Player_Bound(&duet->players[side])->sets[access->set].bound_by
            : access->role == ROLE_VERTEX
                ? Reading_List(reading, side)->vertex_bound_by[access->slot]
            : access->role == ROLE_INDEX ? Reading_List(reading, side)->index_bound_by
                                         : 0;
        input->bound_by[side] = Suspects_Site(reading->suspects, side, command);
    }
}

static Swap Reading_Swap(const Reading *reading, Box box) {
    return (Swap){SWAP_MEMORY, 0, box, {reading->pair[SIDE_A], reading->pair[SIDE_B]}};
}

static bool Reading_AddMembers(const Reading *reading, const Stain *stain, const Input *plain) {
    const Access *access = reading->accesses[SIDE_B];
    const Reflection *reflection = Suspects_Reflection(reading->suspects, access->shader);
    const ReflectBinding *binding =
        reflection ? Reflection_FindBinding(reflection, access->set, access->descriptor->binding)
                   : NULL;
    if (!binding || !binding->block) {
        return false;
    }
    Input model = *plain;
    model.kind = access->role == ROLE_CONSTANTS ? INPUT_UNIFORM : INPUT_BUFFER;
    model.more = 0;
    const Region *pair = reading->pair;
    const Block block = {binding->block,
                         binding->name,
                         {Region_Row(&pair[SIDE_A], 0), Region_Row(&pair[SIDE_B], 0)},
                         pair->row_bytes,
                         stain->box.byte,
                         stain->box.byte_end};
    Suspects_AddMembers(reading->suspects, &block, &model, Reading_Swap(reading, (Box){0}));
    return true;
}

static const char *Reading_NameAttribute(const Reading *reading, uint32_t location) {
    Suspects *suspects = reading->suspects;
    const Reflection *reflection = Suspects_Reflection(suspects, RP_SHADER_VERTEX);
    Bytes name = {0};
    for (uint32_t i = 0; reflection && name.size == 0 && i < reflection->input_count; i++) {
        if (reflection->inputs[i].word / 4 == location) {
            Text_AppendEscaped(&name, reflection->inputs[i].name);
        }
    }
    if (name.size == 0) {
        Bytes_Format(&name, "location %u", location);
    }
    return Strings_Take(&suspects->strings, &name);
}

// Names the first attribute of the stain that the draw fetches. False if there is none.
static bool Reading_DescribeVertex(const Reading *reading, const Stain *stain, Input *input) {
    const RpPipelineDesc *desc;
    const Duet *duet = reading->suspects->duet;
    Executor_Pipeline(duet->players[Duet_Speaker(duet)].executor, &desc);
    const uint32_t slot = reading->accesses[SIDE_B]->slot;
    uint64_t stride = 0;
    for (uint32_t i = 0; i < desc->vertex.binding_count; i++) {
        stride =
            desc->vertex.bindings[i].binding == slot ? desc->vertex.bindings[i].stride : stride;
    }
    const Region *pair = reading->pair;
    const uint8_t *a = Region_Row(&pair[SIDE_A], 0);
    const uint8_t *b = Region_Row(&pair[SIDE_B], 0);
    const uint64_t end = stain->box.byte_end;
    for (uint64_t at = stain->box.byte; (at = Bytes_Mismatch(a, b, at, end)) < end; at++) {
        for (uint32_t i = 0; i < desc->vertex.attribute_count; i++) {
            const RpVertexAttribute *attribute = &desc->vertex.attributes[i];
            const FormatInfo *format = Format_Info(attribute->format);
            const uint64_t from_first = reading->skipped + at - attribute->offset;
            const uint64_t within = stride > 0 ? from_first % stride : from_first;
            if (attribute->binding != slot || !format ||
                reading->skipped + at < attribute->offset || within >= format->bytes ||
                within > at) {
                continue;
            }
            Strings *strings = &reading->suspects->strings;
            input->kind = INPUT_VERTEX;
            input->name = Strings_Format(strings, "%s: %s",
                                         Text_Count(stride > 0 ? from_first / stride : 0).text,
                                         Reading_NameAttribute(reading, attribute->location));
            Input_SetValues(input, pair, format, 0, at - within, strings);
            return true;
        }
    }
    return false;
}

static void Reading_DescribeIndex(const Reading *reading, const Stain *stain, Input *input) {
    const RpCmdBindIndexBuffer *bind = Reading_List(reading, SIDE_B)->index;
    const FormatInfo *format = Format_Info(bind->type == RP_INDEX_U32   ? RP_FORMAT_R32_UINT
                                           : bind->type == RP_INDEX_U16 ? RP_FORMAT_R16_UINT
                                                                        : RP_FORMAT_R8_UINT);
    const Region *pair = reading->pair;
    uint64_t at = Bytes_Mismatch(Region_Row(&pair[SIDE_A], 0), Region_Row(&pair[SIDE_B], 0),
                                 stain->first_byte, pair->row_bytes);
    at -= at % format->bytes;
    Strings *strings = &reading->suspects->strings;
    input->kind = INPUT_INDEX;
    input->name = Strings_Copy(
        strings, Text_Count((pair[SIDE_B].offset - bind->range.offset + at) / format->bytes).text);
    Input_SetValues(input, pair, format, 0, at, strings);
}

static void Reading_AddStain(const Reading *reading, const Stain *stain) {
    Suspects *suspects = reading->suspects;
    const Access *access = reading->accesses[SIDE_B];
    Input input = Stain_Describe(stain, suspects->duet, reading->pair, &suspects->strings);
    Reading_NoteBinding(reading, &input);
    if (!stain->cause && access->descriptor && !reading->pair->format &&
        Reading_AddMembers(reading, stain, &input)) {
        return;
    }
    if (access->role == ROLE_VERTEX && !Reading_DescribeVertex(reading, stain, &input)) {
        return;
    }
    if (access->role == ROLE_INDEX) {
        Reading_DescribeIndex(reading, stain, &input);
    }
    // A mip that is made from another has its writer, and so is the same suspect.
    const Cause *root = stain->cause ? Cause_Root(stain->cause) : NULL;
    const uint64_t writers = input.set_by[SIDE_A].command << 32 ^ input.set_by[SIDE_B].command;
    bool is_new;
    Suspect *suspect = Suspects_Claim(
        suspects, root ? (uintptr_t)root : Hash_Combine(Reading_Key(reading), writers), &is_new);
    if (is_new) {
        suspect->input = input;
        suspect->kin = Hash_Combine(Reading_Key(reading), root ? root->key : 0);
        suspect->doubtful = stain->doubtful || Access_IsTest(access);
        if (root) {
            const ShortText target =
                Duet_NameResource(suspects->duet, SIDE_A, reading->pair[SIDE_A].resource);
            suspect->source = Cause_Retain(Stain_Source(stain, target.text, reading->pair));
        }
    }
    if (suspect) {
        Suspects_AddSwap(suspects, suspect, Reading_Swap(reading, stain->box));
    }
}

// Many draws read one texture, and it is searched once for them all.
static const Stains *Reading_FindStains(const Reading *reading) {
    Duet *duet = reading->suspects->duet;
    uint64_t key =
        Hash_Combine(reading->pair->rows + reading->pair->unit, reading->pair->row_bytes);
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Region *region = &reading->pair[side];
        key = Hash_Combine(Hash_Combine(key, History_Record(&duet->history, region)->version),
                           Region_Address(region, 0));
    }
    KnownStains *known = &reading->suspects->known[key % COUNT_OF(reading->suspects->known)];
    if (known->key != key) {
        known->key = key;
        Stains_Find(&known->stains, &duet->history, &duet->pairing, reading->pair, NULL);
    }
    return &known->stains;
}

static void Reading_AddShape(const Reading *reading) {
    Suspects *suspects = reading->suspects;
    bool is_new;
    Suspect *suspect = Suspects_Claim(suspects, Reading_Key(reading), &is_new);
    if (!is_new) {
        return;
    }
    Input *input = &suspect->input;
    *input = (Input){INPUT_DESCRIPTOR, "texture",
                     .note = Pair_Locate(reading->pair, suspects->duet, &suspects->strings)};
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Region *region = &reading->pair[side];
        const RpSubresources *range = &reading->accesses[side]->subresources;
        input->values[side] = Strings_Format(
            &suspects->strings, "%ux%u %s with %u mip%s and %u layer%s", region->width,
            region->slice_rows * region->format->block_side, region->format->name, range->mip_count,
            Plural(range->mip_count), range->layer_count, Plural(range->layer_count));
        input->set_by[side] = Pair_Entry(reading->pair, suspects->duet, side)->created;
    }
    Reading_NoteBinding(reading, input);
}

// Two ranges are compared as far as both reach; two of a vertex buffer, from the same vertex on.
static void Reading_Overlap(Reading *reading) {
    uint64_t starts[SIDE_COUNT] = {0};
    for (Side side = SIDE_A; side < SIDE_COUNT && reading->accesses[side]->role == ROLE_VERTEX;
         side++) {
        starts[side] =
            reading->pair[side].offset -
            Reading_List(reading, side)->vertex_buffers[reading->accesses[side]->slot].range.offset;
    }
    reading->skipped = MAX(starts[SIDE_A], starts[SIDE_B]);
    const uint64_t end = MIN(starts[SIDE_A] + reading->pair[SIDE_A].row_bytes,
                             starts[SIDE_B] + reading->pair[SIDE_B].row_bytes);
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Region *region = &reading->pair[side];
        reading->pair[side] =
            end > reading->skipped
                ? Region_OfBytes(region->resource, region->offset + reading->skipped - starts[side],
                                 end - reading->skipped)
                : Region_OfBytes(region->resource, 0, 0);
    }
}

static void Suspects_CompareReading(Suspects *suspects, const Access *a, const Access *b) {
    Reading reading = {suspects, {a, b}};
    Regions *regions = suspects->regions;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        regions[side].count = 0;
        suspects->strings.failed |= !Regions_Add(&regions[side], reading.accesses[side],
                                                 Access_IsTest(a) ? CUT_WHOLE : CUT_BOXED);
    }
    for (size_t i = 0; i < MIN(regions[SIDE_A].count, regions[SIDE_B].count); i++) {
        Region *pair = reading.pair;
        pair[SIDE_A] = regions[SIDE_A].items[i];
        pair[SIDE_B] = regions[SIDE_B].items[i];
        if (!pair->format) {
            Reading_Overlap(&reading);
        }
        const bool alike = Region_HasShapeOf(&pair[SIDE_A], &pair[SIDE_B]);
        if (!alike || pair[SIDE_A].format != pair[SIDE_B].format ||
            regions[SIDE_A].count != regions[SIDE_B].count) {
            Reading_AddShape(&reading);
        }
        if (alike && !History_AreEqual(&suspects->duet->history, pair)) {
            const Stains *stains = Reading_FindStains(&reading);
            for (uint32_t s = 0; s < stains->count; s++) {
                Reading_AddStain(&reading, &stains->items[s]);
            }
        }
    }
}

static void Suspects_CompareReadings(Suspects *suspects, bool tests) {
    const Player *a = &suspects->duet->players[SIDE_A];
    const Player *b = &suspects->duet->players[SIDE_B];
    // The only attachments that a pass's end reads are those that it resolves.
    const bool resolves = a->step->command->opcode == RP_OP_END_RENDER_PASS;
    for (size_t i = 0; i < a->accesses.count; i++) {
        const Access *access = &a->accesses.items[i];
        const bool wanted =
            tests ? Access_IsTest(access) : resolves || !Access_IsAttachment(access);
        const Access *other =
            wanted && access->reads ? Accesses_FindPart(&b->accesses, access, i) : NULL;
        if (other && other->reads) {
            Suspects_CompareReading(suspects, access, other);
        }
    }
}

static void Suspects_CompareWithPartners(Suspects *suspects, Side side) {
    const Player *player = &suspects->duet->players[side];
    for (size_t i = 0; i < player->accesses.count; i++) {
        Access accesses[] = {player->accesses.items[i], player->accesses.items[i]};
        const Entry *entry = Catalog_Find(&player->catalog, accesses->resource->object.handle.id);
        const Resource *partner = Player_Resource(&suspects->duet->players[!side], entry->partner);
        if (accesses->reads && !accesses->writes && !Access_IsAttachment(accesses) && partner &&
            entry->shape == entry->partner->shape) {
            accesses[!side].resource = (Resource *)partner;
            Suspects_CompareReading(suspects, &accesses[SIDE_A], &accesses[SIDE_B]);
        }
    }
}

void Suspects_FindContents(Suspects *suspects) {
    if (Duet_IsPaired(suspects->duet)) {
        Suspects_CompareReadings(suspects, false);
    } else {
        Suspects_CompareWithPartners(suspects, Duet_Speaker(suspects->duet));
    }
}

void Suspects_FindTests(Suspects *suspects) {
    Suspects_CompareReadings(suspects, true);
}
