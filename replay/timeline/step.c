#include "replay/timeline/step.h"

#include "format/base/text.h"

#include <inttypes.h>

void Step_Describe(const Step *step, Bytes *out) {
    Bytes_Format(out, "frame %" PRIu64 ", command %" PRIu64 " (%s", step->frame, step->number,
                 RpOpcode_Name(step->command->opcode));
    if (step->scope) {
        Bytes_Format(out, " in %s", Text_Quoted(step->scope).text);
    }
    Bytes_AppendString(out, ")");
}

bool Step_Blame(const Step *step, RpError *error) {
    Bytes place = {0};
    Step_Describe(step, &place);
    Error_WritePrefix(error, "%s", Bytes_String(&place));
    Bytes_Free(&place);
    return false;
}
