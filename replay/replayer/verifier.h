// Checks a replay against what the real device produced.
#ifndef REPLAY_REPLAYER_VERIFIER_H
#define REPLAY_REPLAYER_VERIFIER_H

#include "replay/replayer/query_rules.h"

// An image passes when this share of its pixels is within this many 255ths.
#define VERIFY_SHARE 0.99
#define VERIFY_LEVELS 4

// Plain bytes pass when every 32-bit word is equal or, as a float, this close.
#define VERIFY_RELATIVE_ERROR 1e-3F
#define VERIFY_ABSOLUTE_ERROR 1e-5F

typedef enum VerdictKind { VERDICT_IMAGE, VERDICT_BYTES, VERDICT_QUERIES } VerdictKind;

// One output against its observation.
typedef struct Verdict {
    VerdictKind kind;
    uint64_t frame;
    uint64_t command;
    ShortText subject; // the resource or query pool
    uint64_t total;    // pixels, words or values
    uint64_t differing;
    double max_error; // of an image, in 255ths
    bool passed;
    Image observed; // the device's, if it is the frame's image. It lasts as long as the step
} Verdict;

// All zero is ready.
typedef struct Verifier {
    Map awaited; // outputs whose observations are still to come
    QueryRules queries;
} Verifier;

// Call it after each step has run. `chosen` says whether the step's frame is to be checked. When
// the step is an observation of such a frame, `verdict` gets a `total` above zero.
bool Verifier_Watch(Verifier *verifier, const Executor *executor, const Step *step, bool chosen,
                    Verdict *verdict, RpError *error);

void Verifier_Free(Verifier *verifier);

#endif
