// Golden checks for any test framework: run a function on a fresh device, capture it, and compare
// the capture with one that is checked in.
//
//     cr_assert(RP_GOLDEN("goldens/triangle.reprise", DrawTriangle));
//
// With REPRISE_UPDATE=1 in the environment, a golden that is missing or differs is written instead.
#ifndef REPRISE_GOLDEN_H
#define REPRISE_GOLDEN_H

#include <reprise/device.h>

typedef struct RpGoldenDesc {
    const char *path;
    void (*run)(RpDevice *device, void *user);
    void *user;
    uint32_t tolerance; // levels of 255 by which a channel may differ
    double max_pixels;  // the percentage of an image's pixels that may differ by more
    bool commands;      // fail on other commands too, and not on other outputs alone
} RpGoldenDesc;

// Fails with RP_ERROR_DIFFERENT if the captures differ, with RP_ERROR_IO if the golden is missing,
// and with the device's first error if it had one. The explanation goes to `error` or, when that is
// NULL, to standard error; it names the failing capture, which is kept. Safe on any thread.
RP_API RpResult RpGolden_Check(const RpGoldenDesc *desc, RpError *error);

// True if the check passes. Further arguments continue the description, as in `.tolerance = 2`.
// For C only.
#define RP_GOLDEN(golden, ...)                                                                     \
    (RpGolden_Check(&(RpGoldenDesc){.path = (golden), __VA_ARGS__}, NULL) == RP_OK)

#endif
