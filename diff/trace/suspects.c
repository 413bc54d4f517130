// The list of suspects, and the naming of a block's members.
#include "diff/trace/suspects.h"

#include "format/base/hash.h"

#include <math.h>
#include <string.h>

enum {
    MOST_REFLECTIONS = 64,
    MOST_NAMED_WORDS = 2048, // of one block; the rest go with the last member that is named
};

static void Suspects_ForgetReflections(Suspects *suspects) {
    for (MapEntry *slot = NULL; (slot = Map_Next(&suspects->reflections, slot));) {
        if (slot->pointer) {
            Reflection_Destroy(slot->pointer);
        }
    }
    Map_Free(&suspects->reflections);
}

void Suspects_Clear(Suspects *suspects) {
    while (suspects->count > 0) {
        Cause_Release(suspects->items[--suspects->count].source);
    }
    suspects->swaps.count = 0;
    Arena_Reset(&suspects->strings.arena);
    if (suspects->reflections.count > MOST_REFLECTIONS) {
        Suspects_ForgetReflections(suspects);
    }
}

void Suspects_Free(Suspects *suspects) {
    Suspects_Clear(suspects);
    Suspects_ForgetReflections(suspects);
    ARRAY_FREE(&suspects->swaps);
    ARRAY_FREE(&suspects->regions[SIDE_A]);
    ARRAY_FREE(&suspects->regions[SIDE_B]);
    Arena_Free(&suspects->strings.arena);
}

Suspect *Suspects_Claim(Suspects *suspects, uint64_t key, bool *is_new) {
    *is_new = false;
    for (uint32_t i = 0; i < suspects->count; i++) {
        if (suspects->items[i].key == key) {
            return &suspects->items[i];
        }
    }
    if (suspects->count == MOST_SUSPECTS) {
        return NULL;
    }
    *is_new = true;
    suspects->items[suspects->count] = (Suspect){.key = key, .kin = key};
    return &suspects->items[suspects->count++];
}

void Suspects_AddSwap(Suspects *suspects, const Suspect *suspect, Swap swap) {
    swap.suspect = (uint32_t)(suspect - suspects->items);
    suspects->strings.failed |= swap.kind != SWAP_NONE && !ARRAY_PUSH(&suspects->swaps, swap);
}

Suspect *Suspects_AddField(Suspects *suspects, InputKind kind, const char *owner,
                           const FieldDifference *difference) {
    bool is_new;
    Suspect *suspect =
        Suspects_Claim(suspects, Hash_String(difference->path, Hash_String(owner, kind)), &is_new);
    if (!is_new) {
        return NULL;
    }
    suspect->input.kind = kind;
    suspect->input.name = Strings_Format(&suspects->strings, "%s%s", owner, difference->path);
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        Bytes value = {0};
        Pairing_PrintValue(&suspects->duet->pairing, difference, side, &value);
        suspect->input.values[side] = Strings_Take(&suspects->strings, &value);
    }
    return suspect;
}

const Reflection *Suspects_Reflection(Suspects *suspects, RpShaderStage stage) {
    const Side side = Duet_Speaker(suspects->duet);
    const PipelineObject *pipeline =
        Executor_Pipeline(suspects->duet->players[side].executor, NULL);
    const uint64_t key =
        ((uint64_t)pipeline->object.handle.id * SHADER_STAGE_COUNT + stage) * SIDE_COUNT + side;
    MapEntry *slot = Map_Find(&suspects->reflections, key);
    if (!slot && (slot = Map_Insert(&suspects->reflections, key))) {
        for (uint32_t i = 0; i < pipeline->desc->shader_count && !slot->pointer; i++) {
            RpError ignored; // without reflection, values go by their offsets
            if (pipeline->desc->shaders[i].stage == stage) {
                slot->pointer = Reflection_Create(&pipeline->desc->shaders[i], &ignored);
            }
        }
    }
    return slot ? slot->pointer : NULL;
}

Site Suspects_Site(const Suspects *suspects, Side side, uint64_t command) {
    return command != 0 ? Frame_FindSite(&suspects->duet->players[side].frames[0], command)
                        : (Site){0};
}

const BindPointState *Player_Bound(const Player *player) {
    const RpBindPoint point = Executor_Pipeline(player->executor, NULL)->point;
    return &Executor_Context(player->executor)->list.points[point];
}

// ---- Members

// A translation layer may pack floats into an array of integers. NULL unless both look like one.
static const char *Block_DescribeAsFloats(const Block *block, uint64_t word, Strings *strings) {
    float values[SIDE_COUNT];
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        memcpy(&values[side], block->data[side] + word, sizeof *values);
        const float size = fabsf(values[side]);
        if (size != 0 && !(size > 0x1p-24F && size < 0x1p24F)) {
            return NULL;
        }
    }
    return Strings_Format(strings, "(as floats %s -> %s)", Text_Float(values[SIDE_A]).text,
                          Text_Float(values[SIDE_B]).text);
}

// Narrows a matrix down to the component that holds `at`.
static ReflectType Leaf_ShownType(const ReflectLeaf *leaf, uint64_t at, uint64_t *offset,
                                  Bytes *name) {
    ReflectType type = *leaf->type;
    *offset = leaf->offset;
    for (uint32_t i = 0; type.columns > 1 && i < type.rows * type.columns; i++) {
        const uint64_t place = leaf->offset + (uint64_t)(i / type.rows) * type.column_stride +
                               (uint64_t)(i % type.rows) * type.row_stride;
        if (at - place < type.component_size) {
            Bytes_Format(name, "[%u][%u]", i / type.rows, i % type.rows);
            *offset = place;
            type.rows = type.columns = 1;
            type.size = type.component_size;
        }
    }
    return type;
}

// `leaf` is NULL for a word of a block whose layout is not known.
static void Input_DescribeMember(Input *input, Strings *strings, const Block *block,
                                 const ReflectLeaf *leaf, uint64_t at) {
    const uint64_t word = at - at % BUFFER_UNIT;
    const uint64_t word_size = MIN(block->size - word, (uint64_t)BUFFER_UNIT);
    Bytes text = {0};
    // A block without a variable's name has its members at the top level.
    const bool bare = leaf && block->name && strcmp(block->name, block->type->name) == 0;
    Text_AppendEscaped(&text, bare ? "" : block->name);
    uint64_t offset = word;
    ReflectType type = {.kind = REFLECT_UINT};
    if (leaf) {
        Bytes_AppendString(&text, text.size > 0 && leaf->path[0] != '[' ? "." : "");
        Text_AppendEscaped(&text, leaf->path);
        type = Leaf_ShownType(leaf, at, &offset, &text);
    } else {
        Bytes_Format(&text, "%sat byte %s", text.size > 0 ? " " : "", Text_Count(word).text);
    }
    input->name = Strings_Take(strings, &text);
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        if (leaf) {
            ReflectType_FormatValue(&type, block->data[side] + offset, &text);
        } else {
            Element_Print(NULL, block->data[side] + word, word_size, &text);
        }
        input->values[side] = Strings_Take(strings, &text);
    }
    const char *floats = type.kind == REFLECT_UINT && word_size == sizeof(float)
                             ? Block_DescribeAsFloats(block, word, strings)
                             : NULL;
    if (floats) {
        input->note = input->note ? Strings_Format(strings, "%s %s", floats, input->note) : floats;
    }
}

// All elements of an array of numbers are one suspect.
static uint64_t Leaf_Key(const ReflectLeaf *leaf, uint64_t seed) {
    const size_t length = strlen(leaf->path);
    const char *index =
        length > 0 && leaf->path[length - 1] == ']' ? strrchr(leaf->path, '[') : NULL;
    return Hash_Bytes(leaf->path, index ? (size_t)(index - leaf->path) : length, seed);
}

void Suspects_AddMembers(Suspects *suspects, const Block *block, const Input *model, Swap swap) {
    const uint8_t *a = block->data[SIDE_A];
    const uint8_t *b = block->data[SIDE_B];
    const uint64_t seed = Hash_String(block->name, model->kind);
    const Suspect *last = NULL;
    uint64_t shown_end = 0; // of the value that the last suspect shows
    uint32_t named = 0;
    for (uint64_t at = block->begin, end;
         at < block->end && (at = Bytes_Mismatch(a, b, at, block->end)) < block->end; at = end) {
        end = MIN(at - at % BUFFER_UNIT + BUFFER_UNIT, block->size);
        ReflectLeaf leaf;
        const bool known = block->type && ReflectType_FindLeaf(block->type, at, &leaf);
        if ((block->type && !known) ||
            Pairing_IsSameAddress(&suspects->duet->pairing, a, b, at, block->size)) {
            continue;
        }
        const bool whole = known && Range_Fits(leaf.offset, leaf.type->size, block->size);
        bool is_new;
        Suspect *suspect = Suspects_Claim(suspects, known ? Leaf_Key(&leaf, seed) : seed, &is_new);
        if (!suspect) {
            return;
        }
        if (is_new) {
            suspect->input = *model;
            Input_DescribeMember(&suspect->input, &suspects->strings, block, whole ? &leaf : NULL,
                                 at);
            shown_end = whole && leaf.type->columns == 1 ? leaf.offset + leaf.type->size : end;
        } else if (suspect != last) {
            shown_end = UINT64_MAX; // another stage has counted these
        }
        suspect->input.more += at >= shown_end;
        end = ++named == MOST_NAMED_WORDS ? block->end : end;
        if (suspect == last && swap.kind != SWAP_NONE && suspects->swaps.count > 0) {
            suspects->swaps.items[suspects->swaps.count - 1].box.byte_end = end;
        } else {
            swap.box = (Box){0, 1, at, end};
            Suspects_AddSwap(suspects, suspect, swap);
        }
        last = suspect;
    }
}
