// Walks two captures frame by frame: aligns each pair of frames, then replays them in step.
#ifndef DIFF_COMPARE_LOCKSTEP_H
#define DIFF_COMPARE_LOCKSTEP_H

#include "diff/compare/judge.h"

// `selection` is resolved, or NULL for all frames. The duet has been started.
bool Lockstep_Run(Judge *judge, const FrameSet *selection);

#endif
