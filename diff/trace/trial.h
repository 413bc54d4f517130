// Finds out which suspects matter, by running B's command again with one of A's inputs at a time.
// The trials have an executor of their own, so they cannot disturb either replay.
#ifndef DIFF_TRACE_TRIAL_H
#define DIFF_TRACE_TRIAL_H

#include "diff/trace/suspects.h"
#include "diff/trace/targets.h"

// Call it after both steps have run and the targets are examined. Tries the suspects in the order
// of `ranked` until one proves guilty, and takes each run from `*budget`.
void Suspects_Try(Suspects *suspects, Suspect *const ranked[], const Targets *targets,
                  uint32_t *budget);

#endif
