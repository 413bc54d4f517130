// The limits on size and work that keep an untrusted capture from exhausting the machine.
#ifndef FORMAT_BASE_LIMITS_H
#define FORMAT_BASE_LIMITS_H

#include "format/base/error.h"

// Name, flag word, default, and what it bounds.
#define EACH_LIMIT(X)                                                                              \
    X(CHUNK_BYTES, "chunk-bytes", 1ULL << 30, "one chunk or command once decompressed")            \
    X(RESOURCE_BYTES, "resource-bytes", 4ULL << 30, "one buffer, texture or heap")                 \
    X(MEMORY_BYTES, "memory-bytes", 32ULL << 30, "all live objects together")                      \
    X(JSON_DEPTH, "json-depth", 64, "nesting in JSON")                                             \
    X(SHADER_BYTES, "shader-bytes", 16ULL << 20, "one shader, as SPIR-V or once translated")       \
    X(SHADER_STEPS, "shader-steps", 1ULL << 28, "instructions that one invocation runs")           \
    X(INVOCATIONS, "invocations", 1ULL << 30, "vertices of a draw, invocations of a dispatch")     \
    X(DESCRIPTORS, "descriptors", 1ULL << 22, "elements of one binding")                           \
    X(BUNDLE_DEPTH, "bundle-depth", 16, "bundles that run one another")                            \
    X(LIST_COMMANDS, "list-commands", 1ULL << 28, "commands that one list runs, with its bundles")

typedef enum Limit {
#define LIMIT_ENUM(name, word, value, what) LIMIT_##name,
    EACH_LIMIT(LIMIT_ENUM)
#undef LIMIT_ENUM
        LIMIT_COUNT
} Limit;

// A zero takes the default, and so does every limit of a NULL Limits.
typedef struct Limits {
    uint64_t values[LIMIT_COUNT];
} Limits;

uint64_t Limits_Get(const Limits *limits, Limit limit);
const char *Limit_Word(Limit limit);
const char *Limit_Description(Limit limit);

// Fails with RP_ERROR_LIMIT, naming the limit and its flag, when `value` is past it.
// `what` completes "<what> is <value>", as in "the size of buffer \"vertices\"".
bool Limits_Check(const Limits *limits, Limit limit, uint64_t value, const char *what,
                  RpError *error);

#endif
