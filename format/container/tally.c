#include "format/container/tally.h"

#include "format/base/array.h"
#include "format/schema/codec.h"

#include <string.h>

// Bounds the recursion. A replay refuses far shallower bundles.
enum { DEEPEST_BUNDLE = 256, LONGEST_FEATURE = 256 };

typedef struct OpcodeCount {
    uint32_t opcode;
    uint64_t count;
} OpcodeCount;

typedef struct ListTally {
    ARRAY(OpcodeCount) counts;
    ARRAY(uint32_t) bundles; // whose commands are not yet in the counts
} ListTally;

static void ListTally_Free(ListTally *list) {
    if (list) {
        ARRAY_FREE(&list->counts);
        ARRAY_FREE(&list->bundles);
        free(list);
    }
}

static bool ListTally_Add(ListTally *list, OpcodeCount added) {
    for (size_t i = 0; i < list->counts.count; i++) {
        OpcodeCount *known = &list->counts.items[i];
        if (known->opcode == added.opcode) {
            known->count = Size_Add(known->count, added.count);
            return true;
        }
    }
    return ARRAY_PUSH(&list->counts, added);
}

static bool Tally_AddFeature(Tally *tally, const char *feature) {
    StringList *known = &tally->summary.unsupported;
    char name[LONGEST_FEATURE] = {0};
    strncpy(name, feature ? feature : "", sizeof name - 1);
    for (size_t i = 0; i < known->count; i++) {
        if (strcmp(known->items[i], name) == 0) {
            return true;
        }
    }
    if (known->count == TALLY_FEATURES) {
        return true;
    }
    known->items = tally->features;
    tally->features[known->count] = Arena_CopyString(&tally->names, name);
    return tally->features[known->count] && ++known->count;
}

// For the two kinds of list command whose fields matter here.
static bool Tally_LookInside(Tally *tally, ListTally *list, RpBytes record) {
    const RpCommand *command;
    Arena_Reset(&tally->scratch);
    if (!Command_Decode(&record, &tally->scratch, NULL, &command, NULL) || !command) {
        return true;
    }
    return command->opcode == RP_OP_UNSUPPORTED
               ? Tally_AddFeature(tally, COMMAND_AS(Unsupported, command)->feature)
               : ARRAY_PUSH(&list->bundles, COMMAND_AS(ExecuteBundle, command)->bundle.id);
}

static bool Tally_AddList(Tally *tally, const RpCmdCreateCommandList *create) {
    MapEntry *entry = Map_Insert(&tally->lists, create->id.id);
    ListTally *list = entry ? calloc(1, sizeof *list) : NULL;
    if (!list) {
        return false;
    }
    ListTally_Free(entry->pointer);
    entry->pointer = list;

    uint64_t counts[SCHEMA_OPCODE_END] = {0};
    RpBytes rest = create->commands;
    RpBytes record;
    uint32_t opcode;
    while (rest.size > 0 && Record_Split(&rest, &opcode, &record, NULL)) {
        counts[opcode < SCHEMA_OPCODE_END ? opcode : 0]++;
        if ((opcode == RP_OP_EXECUTE_BUNDLE || opcode == RP_OP_UNSUPPORTED) &&
            !Tally_LookInside(tally, list, record)) {
            return false;
        }
    }
    for (opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
        const CommandSchema *schema = counts[opcode] > 0 ? Schema_Find(opcode) : NULL;
        if (schema && schema->places != PLACE_NOTE &&
            !ARRAY_PUSH(&list->counts, (OpcodeCount){opcode, counts[opcode]})) {
            return false;
        }
    }
    return true;
}

// Folds a list's bundles into its counts, once, since lists never change. Emptying the bundles
// first ends a cycle.
static bool Tally_Expand(Tally *tally, ListTally *list, uint32_t depth) {
    const size_t count = depth < DEEPEST_BUNDLE ? list->bundles.count : 0;
    list->bundles.count = 0;
    for (size_t i = 0; i < count; i++) {
        ListTally *bundle = Map_Get(&tally->lists, list->bundles.items[i]);
        if (bundle && !Tally_Expand(tally, bundle, depth + 1)) {
            return false;
        }
        for (size_t j = 0; bundle && j < bundle->counts.count; j++) {
            if (!ListTally_Add(list, bundle->counts.items[j])) {
                return false;
            }
        }
    }
    return true;
}

static bool Tally_AddSubmit(Tally *tally, const RpCmdSubmit *submit) {
    Summary *summary = &tally->summary;
    for (uint32_t i = 0; i < submit->list_count; i++) {
        ListTally *list = Map_Get(&tally->lists, submit->lists[i].id);
        if (list && !Tally_Expand(tally, list, 0)) {
            return false;
        }
        for (size_t j = 0; list && j < list->counts.count; j++) {
            const OpcodeCount run = list->counts.items[j];
            OpcodeTotal *total = &summary->opcodes[run.opcode];
            total->count = Size_Add(total->count, run.count);
            summary->commands = Size_Add(summary->commands, run.count);
        }
    }
    return true;
}

bool Tally_Add(Tally *tally, const RpCommand *command, uint64_t bytes) {
    Summary *summary = &tally->summary;
    OpcodeTotal *total = &summary->opcodes[command->opcode];
    summary->records++;
    summary->commands =
        Size_Add(summary->commands, Schema_Find(command->opcode)->places != PLACE_NOTE);
    *total = (OpcodeTotal){Size_Add(total->count, 1), total->bytes + bytes};
    switch (command->opcode) {
    case RP_OP_CREATE_COMMAND_LIST:
        return Tally_AddList(tally, COMMAND_AS(CreateCommandList, command));
    case RP_OP_SUBMIT:
        return Tally_AddSubmit(tally, COMMAND_AS(Submit, command));
    case RP_OP_UNSUPPORTED:
        return Tally_AddFeature(tally, COMMAND_AS(Unsupported, command)->feature);
    case RP_OP_DESTROY:
        ListTally_Free(Map_Remove(&tally->lists, COMMAND_AS(Destroy, command)->object.id));
        break;
    case RP_OP_PRESENT:
        summary->has_present = true;
        tally->presents++;
        break;
    case RP_OP_READBACK:
        tally->readbacks++;
        break;
    case RP_OP_RESUME:
        summary->first_frame = COMMAND_AS(Resume, command)->frame;
        tally->presents = tally->readbacks = 0;
        break;
    default:
        break;
    }
    return true;
}

Summary Tally_Summary(const Tally *tally) {
    Summary summary = tally->summary;
    summary.first_frame = MAX(summary.first_frame, 1);
    summary.frames = summary.has_present ? tally->presents : tally->readbacks;
    return summary;
}

void Tally_Free(Tally *tally) {
    for (MapEntry *entry = NULL; (entry = Map_Next(&tally->lists, entry));) {
        ListTally_Free(entry->pointer);
    }
    Map_Free(&tally->lists);
    Arena_Free(&tally->scratch);
    Arena_Free(&tally->names);
}
