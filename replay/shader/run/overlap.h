// Running workgroups out of order, and finding out afterwards whether that made a difference.
//
// Each thread marks the memory that it reads and writes wherever the dispatch can write. If no
// thread wrote what another touched, the result is that of running in order.
#ifndef REPLAY_SHADER_RUN_OVERLAP_H
#define REPLAY_SHADER_RUN_OVERLAP_H

#include "replay/shader/run/machine.h"

typedef struct OverlapWatch OverlapWatch;
typedef struct Footprint Footprint;

// NULL if the dispatch must run in order: its accesses cannot be followed, following them would
// take more than `budget` bytes, or memory has run out.
OverlapWatch *OverlapWatch_Create(const ShaderProgram *program, const ShaderBindings *bindings,
                                  uint32_t threads, uint64_t budget);
void OverlapWatch_Destroy(OverlapWatch *watch);

// Makes the machine mark what it touches as that thread's.
void OverlapWatch_Attach(OverlapWatch *watch, uint32_t thread, ShaderMachine *machine);

// True if threads overlapped. What the dispatch reads is then as it was before, so that running it
// again in order gives the right result.
bool OverlapWatch_UndoIfOverlapped(OverlapWatch *watch);

// Marks `size` bytes at each lane's offset from `data`.
void Footprint_Mark(Footprint *footprint, const uint8_t *data, const Lanes *offsets, LaneMask lanes,
                    uint32_t size, bool is_write);

// Marks one read.
void Footprint_MarkOne(Footprint *footprint, const uint8_t *at, uint32_t size);

#endif
