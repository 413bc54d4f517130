// Checks a capture's synchronisation by replaying it, and writes a copy with the repairs made.
#ifndef INSPECT_BARRIERS_CHECK_H
#define INSPECT_BARRIERS_CHECK_H

#include "format/json/json_writer.h"
#include "replay/hazards/hazards.h"
#include "replay/replayer/replayer.h"

// Set the first four and leave the rest zero.
typedef struct Check {
    Reader *reader; // borrowed
    ExecutorOptions executor;
    bool will_fix; // keeps the repairs and takes the digest
    void (*progress)(const char *activity, uint64_t done, uint64_t total); // may be NULL

    Findings findings;
    Findings advice;
    Repairs repairs; // sorted
    uint64_t frames;
    uint64_t commands;
    uint64_t digest;
    uint32_t last_id;
    bool stopped; // a finding has kept the rest of the capture from running
} Check;

// Findings are no failure.
bool Check_Run(Check *check, RpError *error);
void Check_Free(Check *check);

// Writes the capture with the repairs of a check that has run.
bool Check_WriteFixed(const Check *check, const char *path, RpError *error);

// How many barriers are added and changed, and how many waits are added.
typedef struct RepairCounts {
    uint64_t added;
    uint64_t changed;
    uint64_t waits;
} RepairCounts;
RepairCounts Check_CountRepairs(const Check *check);

// ---- report.c

// A finding's text and then its barrier as Vulkan code, with the last line ended.
void Finding_AppendReport(const Finding *finding, Bytes *out);

void Findings_WriteJson(const Findings *findings, JsonWriter *json, const char *key);

// One test case for each finding, or one that passes.
bool Check_AppendJunit(const Check *check, Bytes *out, RpError *error);

#endif
