// Picks a command, and a field of it through the schema.
#include "tests/diff/mutation/mutations.h"

#include "format/schema/walk.h"
#include "inspect/similarity/signer.h"

#include <math.h>
#include <spirv/unified1/spirv.h>
#include <string.h>

const char *MutationKind_Name(MutationKind kind) {
    static const char *const names[] = {"constant",     "texel",      "state",          "shader",
                                        "dropped draw", "added draw", "reordered draws"};
    return names[kind];
}

typedef struct Chooser {
    const Specimen *specimen;
    Random *random;
    Arena *arena;
    Mutation *mutation;
    uint32_t pass; // the one that a second draw must be in
} Chooser;

typedef bool Eligible(const Chooser *chooser, const Placed *placed);

// Each opcode that has an eligible command is as likely as the others. NULL if none has.
static const Placed *Chooser_Pick(const Chooser *chooser, Eligible *eligible) {
    const Placed *picks[SUMMARY_OPCODES] = {0};
    uint32_t seen[SUMMARY_OPCODES] = {0};
    for (size_t i = 0; i < chooser->specimen->commands.count; i++) {
        const Placed *placed = &chooser->specimen->commands.items[i];
        if (eligible(chooser, placed) &&
            Random_Below(chooser->random, ++seen[placed->command->opcode]) == 0) {
            picks[placed->command->opcode] = placed;
        }
    }
    const Placed *pick = NULL;
    for (uint32_t opcode = 0, kinds = 0; opcode < SUMMARY_OPCODES; opcode++) {
        pick = picks[opcode] && Random_Below(chooser->random, ++kinds) == 0 ? picks[opcode] : pick;
    }
    return pick;
}

// Returns the edit's own copy of `command`, which may be NULL.
static AnyCommand *Chooser_Edit(const Chooser *chooser, EditKind kind, const Placed *at,
                                const RpCommand *command) {
    RpCommand *clone = command ? Command_Clone(command, chooser->arena) : NULL;
    chooser->mutation->edits[chooser->mutation->count++] =
        (Edit){kind, (size_t)(at - chooser->specimen->commands.items), clone};
    return (AnyCommand *)(void *)clone;
}

// ---- Fields

typedef struct Leaf {
    const Field *field;
    void *value;
    uint32_t seen;
} Leaf;

// Picks one of the fields with these names, anywhere in the struct. Of a fixed array of structs,
// such as the blend targets, only the first counts.
static void Struct_PickLeaf(const Type *type, void *base, const char *names, Random *random,
                            Leaf *leaf) {
    for (const Field *field = type->fields; field < type->fields + type->count; field++) {
        uint32_t count;
        uint8_t *elements = (uint8_t *)Field_Elements(field, base, &count);
        const char *match = strstr(names, field->name);
        while (match && (match[-1] != ' ' || match[strlen(field->name)] != ' ')) {
            match = strstr(match + 1, field->name);
        }
        const bool is_struct = field->type->kind == TYPE_STRUCT;
        for (uint32_t i = 0; i < (is_struct && field->shape == FIELD_FIXED ? 1 : count); i++) {
            void *value = elements + (size_t)i * field->type->size;
            if (is_struct) {
                Struct_PickLeaf(field->type, value, names, random, leaf);
            } else if (match &&
                       (field->type->kind < TYPE_STRING ||
                        ((RpBytes *)value)->size >= sizeof(uint32_t)) &&
                       Random_Below(random, ++leaf->seen) == 0) {
                leaf->field = field;
                leaf->value = value;
            }
        }
    }
}

// A word that looks like a float stays a plausible one.
static void Word_Change(void *word, Random *random) {
    float value;
    uint32_t bits;
    memcpy(&value, word, sizeof value);
    memcpy(&bits, word, sizeof bits);
    if (value == 0 || (fabsf(value) > 1e-6F && fabsf(value) < 1e6F)) {
        value = value * (0.2F + 0.6F * Random_Unit(random)) + 0.1F + 0.2F * Random_Unit(random);
        memcpy(word, &value, sizeof value);
    } else {
        bits ^= 1U << Random_Below(random, 3);
        memcpy(word, &bits, sizeof bits);
    }
}

static void Leaf_Change(const Leaf *leaf, Random *random) {
    const Type *type = leaf->field->type;
    uint32_t *word = leaf->value;
    const RpBytes *bytes = leaf->value;
    switch (type->kind) {
    case TYPE_BOOL:
        *(bool *)leaf->value ^= true;
        break;
    case TYPE_ENUM:
        *word = (*word + 1 + Random_Below(random, MIN(type->count, 8U) - 1)) % MIN(type->count, 8U);
        break;
    case TYPE_FLAGS:
        *word ^= 1U << Random_Below(random, 3);
        break;
    case TYPE_U32:
    case TYPE_I32:
        *word = *word > 1 ? *word - 1 - Random_Below(random, *word / 2) : *word + 3;
        break;
    case TYPE_F32:
    case TYPE_COLOR:
        Word_Change(word + (type->kind == TYPE_COLOR ? Random_Below(random, 3) : 0), random);
        break;
    default:
        Word_Change((uint32_t *)bytes->data +
                        Random_Below(random, (uint32_t)(bytes->size / sizeof *word)),
                    random);
        break;
    }
}

// `names` has a space before and after each.
static bool Chooser_ChangeField(const Chooser *chooser, Eligible *eligible, const char *names) {
    const Placed *placed = Chooser_Pick(chooser, eligible);
    AnyCommand *command =
        placed ? Chooser_Edit(chooser, EDIT_REPLACE, placed, placed->command) : NULL;
    Leaf leaf = {0};
    if (command) {
        Struct_PickLeaf(&Schema_Find(command->header.opcode)->type, command, names, chooser->random,
                        &leaf);
    }
    if (leaf.field) {
        Leaf_Change(&leaf, chooser->random);
        chooser->mutation->field = leaf.field->type->kind < TYPE_STRING ? leaf.field->name : NULL;
    }
    return leaf.field != NULL;
}

static bool Placed_IsTexels(const Chooser *chooser, const Placed *placed) {
    const RpCommand *command = placed->command;
    const Placed *end = chooser->specimen->commands.items + chooser->specimen->commands.count;
    for (const Placed *later = placed; command->opcode == RP_OP_WRITE_BUFFER && later < end;
         later++) {
        if (later->command->opcode == RP_OP_COPY_BUFFER_TO_TEXTURE &&
            COMMAND_AS(CopyBufferToTexture, later->command)->src.id ==
                COMMAND_AS(WriteBuffer, command)->buffer.id) {
            return true;
        }
    }
    return command->opcode == RP_OP_WRITE_TEXTURE;
}

static bool Placed_HasConstants(const Chooser *chooser, const Placed *placed) {
    const RpOpcode opcode = placed->command->opcode;
    return opcode == RP_OP_PUSH_CONSTANTS || opcode == RP_OP_UPDATE_BUFFER ||
           opcode == RP_OP_BEGIN_RENDER_PASS || opcode == RP_OP_CLEAR_ATTACHMENTS ||
           opcode == RP_OP_CLEAR_COLOR || Command_CarriedBindings(placed->command) ||
           (opcode == RP_OP_WRITE_BUFFER && !Placed_IsTexels(chooser, placed));
}

static bool Placed_HasState(const Chooser *chooser, const Placed *placed) {
    const RpOpcode opcode = placed->command->opcode;
    (void)chooser;
    return opcode == RP_OP_CREATE_PIPELINE || opcode == RP_OP_CREATE_SAMPLER ||
           opcode == RP_OP_SET_VIEWPORTS || opcode == RP_OP_SET_SCISSORS ||
           opcode == RP_OP_SET_RASTER_STATE || opcode == RP_OP_SET_DEPTH_STATE;
}

static bool Chooser_ChangeTexels(const Chooser *chooser) {
    enum { RUN_BYTES = 16 };
    const Placed *placed = Chooser_Pick(chooser, Placed_IsTexels);
    AnyCommand *command =
        placed ? Chooser_Edit(chooser, EDIT_REPLACE, placed, placed->command) : NULL;
    if (!command) {
        return false;
    }
    const RpBytes data = command->header.opcode == RP_OP_WRITE_BUFFER ? command->WriteBuffer.data
                                                                      : command->WriteTexture.data;
    const size_t start = Random_Below(chooser->random, (uint32_t)data.size);
    for (size_t i = start; i < MIN(start + RUN_BYTES, data.size); i++) {
        ((uint8_t *)data.data)[i] ^= 0x30;
    }
    return true;
}

// ---- Shaders

static bool Placed_IsPipeline(const Chooser *chooser, const Placed *placed) {
    (void)chooser;
    return placed->command->opcode == RP_OP_CREATE_PIPELINE;
}

// Changes a float constant, or one float operation into another.
static bool Chooser_ChangeShader(const Chooser *chooser) {
    enum { HEADER_WORDS = 5 };
    const Placed *placed = Chooser_Pick(chooser, Placed_IsPipeline);
    AnyCommand *command =
        placed ? Chooser_Edit(chooser, EDIT_REPLACE, placed, placed->command) : NULL;
    if (!command) {
        return false;
    }
    const RpPipelineDesc *desc = &command->CreatePipeline.desc;
    const RpBytes code = desc->shaders[Random_Below(chooser->random, desc->shader_count)].code;
    uint32_t *words = (uint32_t *)code.data;
    uint32_t *pick = NULL;
    uint32_t float_type = 0;
    uint32_t seen = 0;
    for (size_t at = HEADER_WORDS; at < code.size / sizeof *words;
         at += MAX(words[at] >> SpvWordCountShift, 1U)) {
        const uint32_t op = words[at] & SpvOpCodeMask;
        float_type = op == SpvOpTypeFloat && words[at + 2] == 32 ? words[at + 1] : float_type;
        const bool fits = op == SpvOpFAdd || op == SpvOpFSub || op == SpvOpFMul ||
                          (op == SpvOpConstant && words[at + 1] == float_type);
        pick = fits && Random_Below(chooser->random, ++seen) == 0 ? &words[at] : pick;
    }
    if (pick && (*pick & SpvOpCodeMask) == SpvOpConstant) {
        Word_Change(pick + 3, chooser->random);
    } else if (pick) {
        *pick = (*pick & ~SpvOpCodeMask) |
                ((*pick & SpvOpCodeMask) == SpvOpFAdd ? SpvOpFSub : SpvOpFAdd);
    }
    return pick != NULL;
}

// ---- Draws

static bool Placed_IsWork(const Chooser *chooser, const Placed *placed) {
    return Command_CarriedBindings(placed->command) &&
           (chooser->pass == 0 || placed->pass == chooser->pass);
}

static bool Chooser_ChangeDraws(Chooser *chooser, MutationKind kind) {
    const Placed *first = Chooser_Pick(chooser, Placed_IsWork);
    if (!first || kind == MUTATE_DROP) {
        return first && !Chooser_Edit(chooser, EDIT_DROP, first, NULL);
    }
    chooser->pass = first->pass;
    const Placed *second = first->pass != 0 ? Chooser_Pick(chooser, Placed_IsWork) : first;
    if (kind == MUTATE_REORDER) {
        return first != second && Chooser_Edit(chooser, EDIT_REPLACE, first, second->command) &&
               Chooser_Edit(chooser, EDIT_REPLACE, second, first->command);
    }
    AnyCommand *added = Chooser_Edit(chooser, EDIT_INSERT_BEFORE, second, first->command);
    Leaf leaf = {0};
    if (added) {
        Struct_PickLeaf(&Schema_Find(added->header.opcode)->type, added,
                        " root_constants first_vertex vertex_offset ", chooser->random, &leaf);
    }
    if (leaf.field) {
        Leaf_Change(&leaf, chooser->random);
    }
    return leaf.field != NULL;
}

bool Mutation_Choose(Mutation *mutation, const Specimen *specimen, MutationKind kind,
                     Random *random, Arena *arena) {
    *mutation = (Mutation){0};
    Chooser chooser = {specimen, random, arena, mutation};
    switch (kind) {
    case MUTATE_CONSTANT:
        return Chooser_ChangeField(
            &chooser, Placed_HasConstants,
            " data root_constants clear color vertex_count index_count groups ");
    case MUTATE_TEXEL:
        return Chooser_ChangeTexels(&chooser);
    case MUTATE_STATE:
        return Chooser_ChangeField(
            &chooser, Placed_HasState,
            " cull front_face topology test write compare enable src_color dst_color "
            "write_disable mag_filter min_filter address_u width ");
    case MUTATE_SHADER:
        return Chooser_ChangeShader(&chooser);
    default:
        return Chooser_ChangeDraws(&chooser, kind);
    }
}

// ---- Harmless changes

static bool Placed_IsPassOrCopy(const Chooser *chooser, const Placed *placed) {
    (void)chooser;
    return placed->command->opcode == RP_OP_BEGIN_RENDER_PASS ||
           placed->command->opcode == RP_OP_DISPATCH;
}

static bool Placed_IsNamed(const Chooser *chooser, const Placed *placed) {
    (void)chooser;
    return placed->command->opcode != RP_OP_CREATE_COMMAND_LIST &&
           Command_NameField(placed->command);
}

static bool Placed_IsDirectDraw(const Chooser *chooser, const Placed *placed) {
    (void)chooser;
    return placed->command->opcode == RP_OP_DRAW || placed->command->opcode == RP_OP_DRAW_INDEXED;
}

static bool Chooser_AddDebugPass(const Chooser *chooser) {
    const Placed *placed = Chooser_Pick(chooser, Placed_IsPassOrCopy);
    const RpTexture texture = {ADDED_OBJECT(0)};
    const RpTextureDesc desc = {"debug view", .format = RP_FORMAT_RGBA8_UNORM, .width = 16,
                                .height = 16, .state = RP_STATE_GENERAL};
    const RpAttachment color = {{texture}, RP_LOAD_CLEAR, .clear = {{1, 0, 1, 1}}};
    return placed &&
           Chooser_Edit(chooser, EDIT_INSERT_BEFORE, chooser->specimen->commands.items,
                        RP_CMD(CreateTexture, .id = texture, .desc = desc)) &&
           Chooser_Edit(
               chooser, EDIT_INSERT_BEFORE, placed,
               RP_CMD(BeginRenderPass, .name = "debug", .colors = &color, .color_count = 1)) &&
           Chooser_Edit(chooser, EDIT_INSERT_BEFORE, placed, RP_CMD(EndRenderPass));
}

bool Mutation_ChooseHarmless(Mutation *mutation, const Specimen *specimen, Random *random,
                             Arena *arena) {
    *mutation = (Mutation){0};
    const Chooser chooser = {specimen, random, arena, mutation};
    const Placed *placed;
    AnyCommand *command = NULL;
    switch (Random_Below(random, 4)) {
    case 0:
        return Chooser_AddDebugPass(&chooser);
    case 1:
        placed = Chooser_Pick(&chooser, Placed_IsWork);
        return placed &&
               Chooser_Edit(&chooser, EDIT_INSERT_BEFORE, placed,
                            RP_CMD(BeginLabel, .name = "new label")) &&
               Chooser_Edit(&chooser, EDIT_INSERT_BEFORE, placed, RP_CMD(EndLabel));
    case 2:
        placed = Chooser_Pick(&chooser, Placed_IsNamed);
        if (placed && (command = Chooser_Edit(&chooser, EDIT_REPLACE, placed, placed->command))) {
            *Command_NameField(&command->header) = "new name";
        }
        return command != NULL;
    default:
        placed = Chooser_Pick(&chooser, Placed_IsDirectDraw);
        if (placed &&
            (command = Chooser_Edit(&chooser, EDIT_INSERT_BEFORE, placed, placed->command))) {
            *(command->header.opcode == RP_OP_DRAW ? &command->Draw.instance_count
                                                   : &command->DrawIndexed.instance_count) = 0;
        }
        return command != NULL;
    }
}
