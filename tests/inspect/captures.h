// Small captures whose every value is known, and questions about them.
#ifndef TESTS_INSPECT_CAPTURES_H
#define TESTS_INSPECT_CAPTURES_H

#include "format/container/builder.h"
#include "tests/support/glsl.h"
#include "tests/support/lists.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

#include <reprise/device.h>

// One capture is open at a time. Its name is that of a file in the scratch folder.
void Capture_Open(const char *name);
void Capture_Put(const RpCommand *command);
void Capture_Close(void);
#define PUT(...) Capture_Put(RP_CMD(__VA_ARGS__))

void Capture_PutCompute(uint32_t id, const char *source);

// The objects of the stage, whose ids are also the numbers of the commands that create them.
enum {
    QUEUE = 1,
    SURFACE,
    COLOR, // 16 by 16
    DEPTH,
    VERTICES,
    UNIFORMS,
    ALBEDO, // white, with a grey second mip
    SAMPLER,
    VIEW,
    LIT,
    SHADOW_MAP,
    SCENE_LIST,
    SHADOW_LIST,
    FIRST_TWIN, // two buffers with one name
    SECOND_TWIN,
    STAGE_OBJECTS,
};

enum { STAGE_FRAMES = 6, STAGE_COMMANDS = 115 };

// Each frame draws a near red triangle over the top left, a far green one over everything, and one
// that is culled; in frame 1 they are commands 28, 30 and 31. Their brightness is the frame's
// number over 8. Every third frame first clears a shadow map in a submission of its own.
void Stage_PutObjects(void);
void Stage_PutFrame(uint32_t frame);

// Writes all of that to stage.reprise.
void Stage_Write(void);

// Runs `reprise inspect` on the last capture, and returns its output.
const char *Inspect(const char *arguments);

// Checks what jq makes of that output as JSON.
#define ASSERT_JSON(arguments, filter, expected)                                                   \
    cr_assert_str_eq(Inspect_Query(arguments, filter), expected, "%s | %s: %s, not %s", arguments, \
                     filter, Inspect_Query(arguments, filter), expected)
const char *Inspect_Query(const char *arguments, const char *filter);

// Expects exit status 2, and returns the message.
const char *Inspect_Refusal(const char *arguments);

#endif
