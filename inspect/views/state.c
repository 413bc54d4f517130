// The state at one command; inspect/state writes it.
#include "inspect/state/state.h"
#include "inspect/question/lookup.h"
#include "inspect/views/views.h"

bool View_State(Inspection *inspection, RpError *error) {
    uint64_t at = inspection->question.at;
    if (at == 0 && !Lookup_Work(inspection, true, &at, error)) {
        return false;
    }
    Walk walk;
    Walk_Begin(&walk, inspection, WALK_FULL, error);
    if (Walk_Seek(&walk, at)) {
        State_Write(&walk, inspection->report);
    }
    return Walk_End(&walk);
}
