#include "replay/replayer/replayer.h"

struct Replayer {
    Reader *reader;
    Timeline *timeline;
    Executor *executor; // NULL with `steps_only`
    bool borrows_reader;
    bool allow_deadlock;
    bool prepared; // the current step has yet to run
};

Replayer *Replayer_Open(const char *path, const ReplayerOptions *options, RpError *error) {
    Reader *reader = Reader_Open(path, &options->executor.limits, error);
    return reader ? Replayer_Create(reader, options, error) : NULL;
}

Replayer *Replayer_Create(Reader *reader, const ReplayerOptions *options, RpError *error) {
    Replayer *replayer = malloc(sizeof *replayer);
    if (!replayer) {
        Reader_Close(options->borrows_reader ? NULL : reader);
        Error_OutOfMemory(error);
        return NULL;
    }
    *replayer = (Replayer){.reader = reader,
                           .borrows_reader = options->borrows_reader,
                           .allow_deadlock = options->allow_deadlock};
    if (options->borrows_reader) {
        Reader_Rewind(reader);
    }
    ExecutorOptions executor = options->executor;
    if (executor.states == STATES_STRICT && Reader_Manifest(reader)->api == CAPTURE_API_VULKAN) {
        executor.states = STATES_WARN;
    }
    const TimelineOptions timeline = {.readbacks_end_frames = !Reader_Summary(reader)->has_present,
                                      .limits = &executor.limits,
                                      .first_frame = Reader_Summary(reader)->first_frame};
    replayer->timeline = Timeline_Create(&timeline, error);
    if (replayer->timeline && !options->steps_only) {
        replayer->executor = Executor_Create(&executor, error);
    }
    if (!replayer->timeline || !(options->steps_only || replayer->executor)) {
        Replayer_Close(replayer);
        return NULL;
    }
    return replayer;
}

void Replayer_Close(Replayer *replayer) {
    if (replayer) {
        Executor_Destroy(replayer->executor);
        Timeline_Destroy(replayer->timeline);
        Reader_Close(replayer->borrows_reader ? NULL : replayer->reader);
        free(replayer);
    }
}

// In a capture that is cut short, the signal that work waits for may be in the part that is lost.
static bool Replayer_CheckEnd(const Replayer *replayer, RpError *error) {
    return replayer->allow_deadlock || Reader_Status(replayer->reader)->state != CAPTURE_WHOLE ||
           Timeline_CheckIdle(replayer->timeline, error);
}

bool Replayer_Next(Replayer *replayer, const Step **step, RpError *error) {
    *step = NULL;
    if (!Replayer_Run(replayer, error) || !Timeline_Next(replayer->timeline, step, error)) {
        return false;
    }
    while (!*step) {
        const RpCommand *command;
        if (!Reader_Next(replayer->reader, &command, error)) {
            return false;
        }
        if (!command) {
            return Replayer_CheckEnd(replayer, error);
        }
        if (!Timeline_Push(replayer->timeline, command, error) ||
            !Timeline_Next(replayer->timeline, step, error)) {
            return false;
        }
    }
    replayer->prepared = replayer->executor && Executor_Prepare(replayer->executor, *step, error);
    return replayer->prepared || !replayer->executor;
}

bool Replayer_Run(Replayer *replayer, RpError *error) {
    const bool prepared = replayer->prepared;
    replayer->prepared = false;
    return !prepared || Executor_Run(replayer->executor, error);
}

void Replayer_Skip(Replayer *replayer) {
    replayer->prepared = false;
}

Reader *Replayer_Reader(const Replayer *replayer) {
    return replayer->reader;
}

const Timeline *Replayer_Timeline(const Replayer *replayer) {
    return replayer->timeline;
}

Executor *Replayer_Executor(const Replayer *replayer) {
    return replayer->executor;
}
