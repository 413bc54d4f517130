#include "replay/replayer/verifier.h"

#include "format/image/compare.h"
#include "format/texel/number.h"

#include <math.h>
#include <string.h>

typedef struct Awaited {
    Verdict verdict;
    FrameOutput output;
    RpBufferRange range; // of a readback from a buffer
    bool is_frame_image;
    uint8_t data[];
} Awaited;

static uint64_t Pair_Key(uint32_t high, uint32_t low) {
    return (uint64_t)high << 32 | low;
}

static bool Verifier_Await(Verifier *verifier, const Executor *executor, const Step *step,
                           uint32_t key, RpError *error) {
    size_t count;
    const FrameOutput *outputs = Executor_Outputs(executor, &count);
    for (size_t i = 0; i < count && key != 0; i++) {
        const FrameOutput *output = &outputs[i];
        if (output->timestamps || output->data.size == 0) {
            continue;
        }
        free(Map_Remove(&verifier->awaited, Pair_Key(key, output->region)));
        Awaited *awaited = malloc(sizeof *awaited + output->data.size);
        if (!awaited || !Map_Put(&verifier->awaited, Pair_Key(key, output->region), awaited)) {
            free(awaited);
            return Error_OutOfMemory(error);
        }
        awaited->verdict = (Verdict){output->format ? VERDICT_IMAGE : VERDICT_BYTES, step->frame,
                                     step->number, Object_Describe(&output->resource->object)};
        awaited->is_frame_image = step->ends_frame && output == Executor_FrameImage(executor);
        awaited->range = output->presented
                             ? (RpBufferRange){0}
                             : COMMAND_AS(Readback, step->command)->regions[output->region].range;
        awaited->output = *output;
        awaited->output.data.data = memcpy(awaited->data, output->data.data, output->data.size);
    }
    return true;
}

// Nothing says which words are floats. Integers below 2^29 have the bits of floats far too small
// to occur, so those must be equal.
static bool Word_IsNear(uint32_t a, uint32_t b) {
    const float x = Float_FromBits(a);
    const float y = Float_FromBits(b);
    const float least = 0x1p-62F;
    if ((x != 0 && fabsf(x) < least) || (y != 0 && fabsf(y) < least) || !isfinite(x - y)) {
        return false;
    }
    return fabsf(x - y) <= VERIFY_ABSOLUTE_ERROR + VERIFY_RELATIVE_ERROR * MAX(fabsf(x), fabsf(y));
}

static void Verifier_CompareBytes(Verifier *verifier, const Awaited *awaited, RpBytes observed,
                                  Verdict *verdict) {
    for (size_t at = 0; at < observed.size; at += sizeof(uint32_t)) {
        const size_t length = MIN(observed.size - at, sizeof(uint32_t));
        uint32_t ours = 0;
        uint32_t theirs = 0;
        memcpy(&ours, awaited->data + at, length);
        memcpy(&theirs, (const uint8_t *)observed.data + at, length);
        const QueryRule rule = QueryRules_TakeWord(&verifier->queries, awaited->range.buffer,
                                                   awaited->range.offset + at);
        verdict->total++;
        verdict->differing += !QueryRule_Accepts(rule, ours, theirs) && !Word_IsNear(ours, theirs);
    }
    verdict->passed = verdict->differing == 0;
}

static bool Verdict_CompareImage(Verdict *verdict, const FrameOutput *output, RpBytes observed,
                                 RpError *error) {
    const Image ours = FrameOutput_Image(output);
    Image theirs = ours;
    theirs.texels = observed;
    const CompareOptions options = {.tolerance = VERIFY_LEVELS, .ignore_alpha = output->presented};
    ImageDifference difference;
    if (!Image_Compare(&ours, &theirs, &options, &difference, error)) {
        return false;
    }
    verdict->total = difference.pixels;
    verdict->differing = difference.differing;
    verdict->max_error = difference.max_error;
    verdict->passed =
        (double)(verdict->total - verdict->differing) >= VERIFY_SHARE * (double)verdict->total;
    return true;
}

static bool Verifier_CompareOutput(Verifier *verifier, const RpCmdObservation *observation,
                                   Verdict *verdict, RpError *error) {
    Awaited *awaited =
        Map_Remove(&verifier->awaited, Pair_Key(observation->key, observation->region));
    if (!awaited) {
        return true;
    }
    *verdict = awaited->verdict;
    bool compared = true;
    if (observation->data.size != awaited->output.data.size) {
        compared =
            Error_Set(error, RP_ERROR_INVALID, "the observation has %zu bytes and %s has %zu",
                      observation->data.size, verdict->subject.text, awaited->output.data.size);
    } else if (verdict->kind == VERDICT_BYTES) {
        Verifier_CompareBytes(verifier, awaited, observation->data, verdict);
    } else {
        compared = Verdict_CompareImage(verdict, &awaited->output, observation->data, error);
    }
    if (compared && awaited->is_frame_image) {
        verdict->observed = FrameOutput_Image(&awaited->output);
        verdict->observed.texels = observation->data;
    }
    free(awaited);
    return compared;
}

static void Verifier_CompareQueries(const Verifier *verifier, const Executor *executor,
                                    const Step *step, Verdict *verdict) {
    const RpCmdObservedQueries *observed = COMMAND_AS(ObservedQueries, step->command);
    const QueryPoolObject *pool =
        Objects_Expect(Executor_Objects(executor), observed->pool.id, OBJECT_QUERY_POOL, NULL);
    if (!pool || QueryRules_OfQuery(&verifier->queries, pool, observed->first) == QUERY_RULE_ANY) {
        return;
    }
    *verdict =
        (Verdict){VERDICT_QUERIES, step->frame, step->number, Object_Describe(&pool->object)};
    for (uint32_t i = 0; i < observed->value_count; i++) {
        const uint64_t query = (uint64_t)observed->first + i / pool->width;
        if (query >= pool->desc->count || !pool->ended[query]) {
            continue;
        }
        const uint64_t ours = pool->values[query * pool->width + i % pool->width];
        const QueryRule rule = QueryRules_OfQuery(&verifier->queries, pool, (uint32_t)query);
        verdict->total++;
        verdict->differing += !QueryRule_Accepts(rule, ours, observed->values[i]);
    }
    verdict->passed = verdict->differing == 0;
}

bool Verifier_Watch(Verifier *verifier, const Executor *executor, const Step *step, bool chosen,
                    Verdict *verdict, RpError *error) {
    const AnyCommand *command = (const AnyCommand *)step->command;
    verdict->total = 0;
    switch (command->header.opcode) {
    case RP_OP_PRESENT:
        return !chosen ||
               Verifier_Await(verifier, executor, step, command->Present.observation, error);
    case RP_OP_READBACK:
        return !chosen ||
               Verifier_Await(verifier, executor, step, command->Readback.observation, error);
    case RP_OP_OBSERVATION:
        return Verifier_CompareOutput(verifier, &command->Observation, verdict, error) ||
               Step_Blame(step, error);
    case RP_OP_BEGIN_QUERY:
        return QueryRules_Begin(&verifier->queries, &command->BeginQuery, error);
    case RP_OP_RESOLVE_QUERIES:
        return QueryRules_Resolve(&verifier->queries, executor, &command->ResolveQueries, error);
    case RP_OP_OBSERVED_QUERIES:
        if (chosen) {
            Verifier_CompareQueries(verifier, executor, step, verdict);
        }
        return true;
    default:
        return true;
    }
}

void Verifier_Free(Verifier *verifier) {
    for (const MapEntry *entry = NULL; (entry = Map_Next(&verifier->awaited, entry));) {
        free(entry->pointer);
    }
    Map_Free(&verifier->awaited);
    QueryRules_Free(&verifier->queries);
}
