// Two replays that run in step, and all that the parts of a comparison share.
#ifndef DIFF_COMPARE_DUET_H
#define DIFF_COMPARE_DUET_H

#include "diff/compare/stains.h"
#include "diff/diff.h"

enum { FRAME_LOOKAHEAD = 6 };

typedef ARRAY(Access) AccessList;

// One of the two. Its steps come from frames that were read ahead, so the file is decoded once.
typedef struct Player {
    const char *path;
    Replayer *source; // gives steps, and runs none
    Executor *executor;
    Catalog catalog;
    Signer signer;

    Frame frames[FRAME_LOOKAHEAD]; // the one that is being compared comes first
    uint32_t frame_count;
    uint32_t next_step;    // of the first frame
    uint64_t last_command; // the number of the last that has run
    uint32_t open_submissions;
    ARRAY(Arena) retired; // of frames whose commands an open submission still points to

    const Step *step; // the one that is prepared, or NULL
    AccessList accesses;
    AccessList attachments;   // of the open pass
    ARRAY(Entry *) touched;   // resources whose contents or states may have changed
    ARRAY(Entry *) destroyed; // in this frame
} Player;

typedef struct Duet {
    Player players[SIDE_COUNT];
    Pairing pairing;
    History history;
    Regions regions; // scratch of Duet_Run
    const DiffOptions *options;
    DiffReport *report;
    Pool *pool;     // both executors and the comparisons take turns on it
    uint64_t frame; // the number of the one that is being compared
    bool selected;  // differences in it count
    RpError *error;
} Duet;

// Opens both captures, and starts no executor. Set the options, the report and the error, and leave
// the rest zero.
bool Duet_Open(Duet *duet, const char *const paths[SIDE_COUNT]);
bool Duet_Start(Duet *duet, bool dry);
void Duet_Close(Duet *duet);

// Puts the capture's path before the error's message. Returns false.
bool Duet_Blame(const Duet *duet, Side side);

static inline const Summary *Player_Summary(const Player *player) {
    return Reader_Summary(Replayer_Reader(player->source));
}

static inline bool Player_IsWhole(const Player *player) {
    return Reader_Status(Replayer_Reader(player->source))->state == CAPTURE_WHOLE;
}

// Reads until `count` frames are at hand, or the last is the capture's tail.
bool Duet_ReadAhead(Duet *duet, Side side, uint32_t count);

// Lets go of the first frame, and of the objects that it destroyed.
bool Duet_DropFrame(Duet *duet, Side side);

// Makes the first frame's next step the player's, and lists its accesses.
bool Duet_Prepare(Duet *duet, Side side);

static inline bool Duet_IsPaired(const Duet *duet) {
    return duet->players[SIDE_A].step && duet->players[SIDE_B].step;
}

// The step that is prepared: A's, if both are.
static inline const Step *Duet_Step(const Duet *duet) {
    return duet->players[duet->players[SIDE_A].step ? SIDE_A : SIDE_B].step;
}

// The side whose shaders and state put inputs into words: B, if it has a step.
static inline Side Duet_Speaker(const Duet *duet) {
    return duet->players[SIDE_B].step ? SIDE_B : SIDE_A;
}

// Runs the steps that are prepared. They and their accesses stay at hand until Duet_Finish.
bool Duet_Run(Duet *duet);
void Duet_Finish(Duet *duet);

// Brings the attachments of the sides with a prepared step up to date.
bool Duet_Flush(Duet *duet);

// `"shadow map"`, or `texture #7` without a name. Partners both go by their name in A.
ShortText Duet_NameResource(const Duet *duet, Side side, const Resource *resource);

// The entry's live resource, or NULL.
const Resource *Player_Resource(const Player *player, const Entry *entry);

bool Player_Touch(Player *player, Entry *entry);

#endif
