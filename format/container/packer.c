#include "format/container/packer.h"

#include "format/container/layout.h"
#include "format/schema/codec.h"

enum {
    // Compression finds the repeats of a smaller payload, and a reader that fetches one back has to
    // decompress the whole chunk that holds it.
    SMALLEST_SHARED_PAYLOAD = 4096,
    // A payload that two generations have not used is forgotten, which bounds the writer's memory.
    GENERATION_PAYLOADS = 1 << 15,
};

typedef struct KnownPayload {
    uint64_t hash_high;
    uint64_t reference;
} KnownPayload;

void Batch_Clear(Batch *batch) {
    ChunkBuffer_Clear(&batch->payloads);
    ChunkBuffer_Clear(&batch->records);
}

void Batch_Free(Batch *batch) {
    Bytes_Free(&batch->payloads);
    Bytes_Free(&batch->records);
}

static uint64_t PayloadGeneration_Find(const PayloadGeneration *generation, Hash128 hash) {
    const MapEntry *place = Map_Find(&generation->places, hash.low);
    const KnownPayload *known = place ? &generation->known.items[place->number] : NULL;
    return known && known->hash_high == hash.high ? known->reference : 0;
}

static void PayloadGeneration_Free(PayloadGeneration *generation) {
    Map_Free(&generation->places);
    ARRAY_FREE(&generation->known);
}

static bool Packer_Remember(Packer *packer, Hash128 hash, uint64_t reference) {
    PayloadGeneration *recent = &packer->recent;
    if (recent->known.count == GENERATION_PAYLOADS) {
        PayloadGeneration_Free(&packer->older);
        packer->older = *recent;
        *recent = (PayloadGeneration){0};
    }
    MapEntry *place = ARRAY_PUSH(&recent->known, (KnownPayload){hash.high, reference})
                          ? Map_Insert(&recent->places, hash.low)
                          : NULL;
    if (place) {
        place->number = recent->known.count - 1;
    }
    return place != NULL;
}

static void Packer_Fold(Packer *packer, Hash128 hash) {
    Hash128 *stream = &packer->tally.summary.stream_hash;
    const Hash128 pair[] = {*stream, hash};
    *stream = Hash_Bytes128(pair, sizeof pair);
}

static uint64_t Packer_Refer(void *context, RpBytes payload) {
    Packer *packer = context;
    if (payload.size < SMALLEST_SHARED_PAYLOAD) {
        return 0;
    }
    const Hash128 hash = Hash_Bytes128(payload.data, payload.size);
    uint64_t reference = PayloadGeneration_Find(&packer->recent, hash);
    if (reference != 0) {
        return reference;
    }
    reference = PayloadGeneration_Find(&packer->older, hash);
    if (reference == 0) {
        reference = packer->payload_bytes + packer->staged_size + 1;
        packer->staged_size += sizeof(PayloadSize) + payload.size;
        packer->out_of_memory |= !ARRAY_PUSH(&packer->new_payloads, payload);
        Packer_Fold(packer, hash);
    }
    packer->out_of_memory |= !Packer_Remember(packer, hash, reference);
    return reference;
}

// Folds the staged command into the stream's hash, without its link to an observation.
static bool Packer_FoldRecord(Packer *packer, RpError *error) {
    const RpCommand *command = packer->staged;
    Bytes *record = &packer->record;
    const size_t size = record->size;
    bool encoded = true;
    if (command->opcode == RP_OP_PRESENT) {
        RpCmdPresent present = *COMMAND_AS(Present, command);
        present.observation = 0;
        encoded = Command_Encode(&present.header, record, NULL, error);
    } else if (command->opcode == RP_OP_READBACK) {
        RpCmdReadback readback = *COMMAND_AS(Readback, command);
        readback.observation = 0;
        encoded = Command_Encode(&readback.header, record, NULL, error);
    }
    const size_t start = record->size > size ? size : 0;
    Packer_Fold(packer, Hash_Bytes128(record->data + start, record->size - start));
    record->size = size;
    return encoded;
}

bool Packer_Stage(Packer *packer, const RpCommand *command, RpError *error) {
    const CommandSchema *schema = Schema_Find(command->opcode);
    if (schema && !(schema->places & (PLACE_HOST | PLACE_NOTE))) {
        return Error_Set(error, RP_ERROR_INVALID, "%s belongs in a command list",
                         schema->type.name);
    }
    packer->staged = command;
    packer->staged_size = 0;
    packer->new_payloads.count = 0;

    // A note keeps its bytes in place, so that observing moves no reference and changes no hash.
    const bool is_note = schema && schema->places == PLACE_NOTE;
    const PayloadStore store = {.context = packer, .refer = Packer_Refer};
    if (!Command_Encode(command, &packer->record, is_note ? NULL : &store, error) ||
        (!is_note && !Packer_FoldRecord(packer, error))) {
        return false;
    }
    packer->staged_size += packer->record.size;
    return !packer->out_of_memory || Error_OutOfMemory(error);
}

bool Packer_Store(Packer *packer, Batch *batch, RpError *error) {
    const size_t payload_size = packer->staged_size - packer->record.size;
    if (!Bytes_Reserve(&batch->payloads, payload_size) ||
        !Bytes_Reserve(&batch->records, packer->record.size) ||
        !Tally_Add(&packer->tally, packer->staged, packer->staged_size)) {
        return Error_OutOfMemory(error);
    }
    for (size_t i = 0; i < packer->new_payloads.count; i++) {
        const RpBytes payload = packer->new_payloads.items[i];
        Bytes_Append(&batch->payloads, &(PayloadSize){payload.size}, sizeof(PayloadSize));
        Bytes_Append(&batch->payloads, payload.data, payload.size);
    }
    Bytes_Append(&batch->records, packer->record.data, packer->record.size);
    ChunkBuffer_Clear(&packer->record);
    packer->payload_bytes += payload_size;
    return true;
}

void Packer_Free(Packer *packer) {
    Tally_Free(&packer->tally);
    PayloadGeneration_Free(&packer->recent);
    PayloadGeneration_Free(&packer->older);
    Bytes_Free(&packer->record);
    ARRAY_FREE(&packer->new_payloads);
}
