#include "replay/replayer/query_rules.h"

#include "replay/replayer/verifier.h"

// Bounds the memory that a capture can make this take. Further words must be equal.
enum { MOST_RESOLVED_WORDS = 1 << 20 };

static uint64_t Query_Key(uint32_t pool, uint32_t query) {
    return (uint64_t)pool << 32 | query;
}

static uint64_t Word_Key(RpBuffer buffer, uint64_t offset) {
    return (uint64_t)buffer.id << 32 ^ offset / sizeof(uint32_t);
}

bool QueryRule_Accepts(QueryRule rule, uint64_t ours, uint64_t theirs) {
    switch (rule) {
    case QUERY_RULE_NEAR:
        return (double)MIN(ours, theirs) >= VERIFY_SHARE * (double)MAX(ours, theirs);
    case QUERY_RULE_ZERO_OR_NOT:
        return (ours == 0) == (theirs == 0);
    case QUERY_RULE_ANY:
        return true;
    default:
        return ours == theirs;
    }
}

bool QueryRules_Begin(QueryRules *rules, const RpCmdBeginQuery *begin, RpError *error) {
    const uint64_t key = Query_Key(begin->pool.id, begin->query);
    Map_Remove(&rules->imprecise, key);
    return !begin->imprecise || Map_Insert(&rules->imprecise, key) || Error_OutOfMemory(error);
}

QueryRule QueryRules_OfQuery(const QueryRules *rules, const QueryPoolObject *pool, uint32_t query) {
    switch (pool->desc->type) {
    case RP_QUERY_TIMESTAMP:
    case RP_QUERY_STATISTICS:
        return QUERY_RULE_ANY;
    case RP_QUERY_OCCLUSION:
        return Map_Find(&rules->imprecise, Query_Key(pool->object.handle.id, query))
                   ? QUERY_RULE_ZERO_OR_NOT
                   : QUERY_RULE_NEAR;
    default:
        return QUERY_RULE_EQUAL;
    }
}

bool QueryRules_Resolve(QueryRules *rules, const Executor *executor,
                        const RpCmdResolveQueries *resolve, RpError *error) {
    uint64_t stride;
    uint64_t span;
    const QueryPoolObject *pool =
        Objects_Expect(Executor_Objects(executor), resolve->pool.id, OBJECT_QUERY_POOL, error);
    if (!pool || !ResolveQueries_Span(executor, resolve, &stride, &span, error)) {
        return false;
    }
    const uint64_t size = resolve->narrow ? sizeof(uint32_t) : sizeof(uint64_t);
    for (uint32_t i = 0; i < resolve->count && rules->resolved.count < MOST_RESOLVED_WORDS; i++) {
        const QueryRule rule = QueryRules_OfQuery(rules, pool, resolve->first + i);
        for (uint64_t at = 0; at < pool->width * size; at += sizeof(uint32_t)) {
            MapEntry *word = Map_Insert(
                &rules->resolved, Word_Key(resolve->buffer, resolve->offset + i * stride + at));
            if (!word) {
                return Error_OutOfMemory(error);
            }
            word->number = rule;
        }
    }
    return true;
}

QueryRule QueryRules_TakeWord(QueryRules *rules, RpBuffer buffer, uint64_t offset) {
    const MapEntry *word = Map_Find(&rules->resolved, Word_Key(buffer, offset));
    if (!word) {
        return QUERY_RULE_EQUAL;
    }
    const QueryRule rule = (QueryRule)word->number;
    Map_Remove(&rules->resolved, word->key);
    return rule;
}

void QueryRules_Free(QueryRules *rules) {
    Map_Free(&rules->imprecise);
    Map_Free(&rules->resolved);
}
