// Asks the kernel which pages of a mapping have been written, so that large scans can skip the
// rest.
//
// It raises no signal, so system calls, debuggers and the program's own handlers notice nothing.
// Linux 6.7 reports the pages written since the last question; older kernels, and sandboxes without
// userfaultfd, report those ever touched. Both hold only for private anonymous memory that no
// device writes behind the CPU's back. In any other, every page is suspect.
#ifndef CAPTURE_VULKAN_MEMORY_PAGE_WATCH_H
#define CAPTURE_VULKAN_MEMORY_PAGE_WATCH_H

#include "capture/vulkan/memory/range_set.h"

typedef enum WatchMode {
    WATCH_NONE,
    WATCH_TOUCHED,
    WATCH_WRITTEN,
} WatchMode;

typedef struct PageWatch {
    WatchMode mode;
    uintptr_t address;
    uint64_t size;
    RangeSet suspect; // the answer to the question in hand
    uint32_t rest;    // questions since the kernel began to find most pages written
} PageWatch;

typedef void RangeVisitor(void *context, Range range);

void PageWatch_Start(PageWatch *watch, void *address, uint64_t size);
void PageWatch_Stop(PageWatch *watch);

// Visits, in order, every part of `range` that may have been written since it was last visited, or
// that may be other than zero if it never was.
void PageWatch_Take(PageWatch *watch, Range range, RangeVisitor *visit, void *context);

// Visits every part that may be other than zero, and leaves the pages as free to write as before.
void PageWatch_TakeTouched(PageWatch *watch, Range range, RangeVisitor *visit, void *context);

#endif
