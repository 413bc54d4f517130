// Barrier hints: say what each pass reads and writes, and get the barriers that it needs.
//
// A schedule only gives advice, and changes nothing on its device. It never changes once made, so
// any thread may read it.
#ifndef REPRISE_SCHEDULE_H
#define REPRISE_SCHEDULE_H

#include <reprise/device.h>

// How a pass uses a resource. Each role has default stages, accesses and a state.
typedef enum RpRole {
    RP_ROLE_VERTEX = 0,        // a buffer, read
    RP_ROLE_INDEX = 1,         // a buffer, read
    RP_ROLE_INDIRECT = 2,      // a buffer, read
    RP_ROLE_UNIFORM = 3,       // a buffer, read by the vertex and fragment shaders
    RP_ROLE_SAMPLED = 4,       // read by the fragment shader
    RP_ROLE_RENDER_TARGET = 5, // a colour or depth texture; read by a load, a blend or a test
    RP_ROLE_STORAGE = 6,       // read or written by the fragment shader
    RP_ROLE_TRANSFER = 7,      // read or written by copies, blits, resolves and clears
    RP_ROLE_PRESENT = 8,       // a texture, read
} RpRole;

// One texture, or one range of a buffer.
typedef struct RpPassUse {
    RpRole role;
    RpTexture texture;
    RpBufferRange range;
    RpSubresources subresources;
    RpStageFlags stages; // 0: the role's
} RpPassUse;

typedef struct RpPassDesc {
    const char *name; // no two alike
    const RpPassUse *reads;
    uint32_t read_count;
    const RpPassUse *writes;
    uint32_t write_count;
    const char *const *after; // the names of passes that run before it
    uint32_t after_count;
    bool compute; // the roles of shaders default to the compute shader
} RpPassDesc;

// The passes run on one queue, in the order given except where `after` says otherwise.
typedef struct RpScheduleDesc {
    const RpPassDesc *passes;
    uint32_t pass_count;

    // The barriers are those of a frame that follows one like it. Otherwise they start from the
    // states that the resources have now, with earlier work finished.
    bool repeats;
} RpScheduleDesc;

typedef struct RpScheduledPass {
    const char *name;
    uint32_t index;            // in the description
    const RpBarrier *barriers; // needed before it; a Barrier command takes them as they are
    uint32_t barrier_count;
} RpScheduledPass;

typedef struct RpSchedule RpSchedule;

// Fails for an unknown name in `after`, a cycle, or a role that does not suit its resource.
RP_API RpSchedule *RpDevice_CreateSchedule(RpDevice *device, const RpScheduleDesc *desc);
RP_API void RpSchedule_Destroy(RpSchedule *schedule); // accepts NULL

// The passes in the order that they run. They last as long as the schedule.
RP_API const RpScheduledPass *RpSchedule_Passes(const RpSchedule *schedule, uint32_t *count);

// The barriers before each pass, in words and as Vulkan code to paste. It lasts as long too.
RP_API const char *RpSchedule_Text(const RpSchedule *schedule);

// Prints that text to standard output.
RP_API void RpSchedule_Print(const RpSchedule *schedule);

#endif
