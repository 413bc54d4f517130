// The input is lines for the frame harness.
#include "format/events/events.h"
#include "tests/fuzz/support.h"

#include <math.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    FILE *warnings = fopen("/dev/null", "w");
    RpError error = {0};
    EventReader *reader = EventReader_Open(Fuzz_File(data, size), warnings, &error);
    const FrameEvent *event = NULL;
    while (reader && EventReader_Next(reader, &event, &error) && event) {
        if (!isfinite(event->dt) || event->dt < 0 || (event->save && strlen(event->save) < 4)) {
            abort();
        }
    }
    if (reader) {
        EventReader_Close(reader);
    }
    fclose(warnings);
    return 0;
}
