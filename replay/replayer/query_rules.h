// How closely a query's result must match the device's, whether the host asked for it or it was
// resolved into a buffer.
#ifndef REPLAY_REPLAYER_QUERY_RULES_H
#define REPLAY_REPLAYER_QUERY_RULES_H

#include "replay/executor/executor.h"

typedef enum QueryRule {
    QUERY_RULE_EQUAL,
    QUERY_RULE_NEAR,        // a count of samples gets an image's allowance
    QUERY_RULE_ZERO_OR_NOT, // all that an imprecise query promises
    QUERY_RULE_ANY,         // timestamps and statistics are the device's own
} QueryRule;

bool QueryRule_Accepts(QueryRule rule, uint64_t ours, uint64_t theirs);

// All zero is ready.
typedef struct QueryRules {
    Map imprecise; // by pool and query
    Map resolved;  // the rule of a word, by buffer and place
} QueryRules;

// Call these after the command has run.
bool QueryRules_Begin(QueryRules *rules, const RpCmdBeginQuery *begin, RpError *error);
bool QueryRules_Resolve(QueryRules *rules, const Executor *executor,
                        const RpCmdResolveQueries *resolve, RpError *error);

QueryRule QueryRules_OfQuery(const QueryRules *rules, const QueryPoolObject *pool, uint32_t query);

// The rule of a buffer's 32-bit word. It holds for one readback: the word may be reused.
QueryRule QueryRules_TakeWord(QueryRules *rules, RpBuffer buffer, uint64_t offset);

void QueryRules_Free(QueryRules *rules);

#endif
