// Pairs the commands of two frames, from the largest sections down.
//
// Equal submissions anchor the frame. Between them, passes and the commands outside passes are
// aligned by similarity, where a Submit or a BeginLabel is as alike as its section is. So an added
// label, or work that is split over two submissions, still pairs all that is inside. Then come the
// commands within each pair of passes, and last what has moved.
#ifndef DIFF_ALIGN_ALIGNMENT_H
#define DIFF_ALIGN_ALIGNMENT_H

#include "diff/align/frame.h"

// Sets `partner` and `moved` in the items of two signed frames.
bool Frames_Align(Frame *const frames[SIDE_COUNT], RpError *error);

#endif
