// The sentences that all forms of a report share.
#ifndef DIFF_REPORT_WORDING_H
#define DIFF_REPORT_WORDING_H

#include "diff/report/report.h"

// `frame 12, command 4031 (Draw in "shadow pass")`
void Cause_AppendPlace(const Cause *cause, Bytes *out);

// `push constant light.bias 0.005 -> 0.05`
void Input_AppendChange(const Input *input, Bytes *out);

// `written by command 12 (WriteBuffer) in frame 1, copied by ...`, or nothing. `frame` goes unsaid.
void Input_AppendOrigin(const Input *input, uint64_t frame, Bytes *out);

// Whether the headline already holds the input's origin.
bool Input_IsUploaded(const Input *input);

// `this command is only in B`, or nothing where the cause has inputs to tell.
void Cause_AppendStatement(const Cause *cause, Bytes *out);

// `1,204 pixels of "shadow map" differ, then the presented image`, or nothing.
void Divergence_AppendEffect(const Divergence *divergence, Bytes *out);

// The place, the likeliest input and the effect, on one line.
void Divergence_AppendHeadline(const Divergence *divergence, Bytes *out);

// `frame 3`, `frames 3-9` or `4 frames of 3-9`, and how often.
void Difference_AppendFrames(const Difference *difference, Bytes *out);

// What a report without a divergence has found: `300 frames; outputs are equal`.
void DiffReport_AppendAgreement(const DiffReport *report, Bytes *out);

// The frame in which the cause stands: A's, if A has it.
static inline uint64_t Cause_Frame(const Cause *cause) {
    return OR_DEFAULT(cause->sites[SIDE_A].frame, cause->sites[SIDE_B].frame);
}

#endif
