#include "capture/vulkan/memory/page_watch.h"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    SMALLEST_WATCHED = 256 << 10, // below this, comparing costs less than asking
    REST_AFTER_REWRITE = 16,
};

// The kernel's interface, spelled out because its headers have it only from Linux 6.7.
enum {
    FAULTS_FROM_USER_ONLY = 1, // which needs no privilege
    FAULTS_PROTECT_UNPOPULATED = 1 << 13,
    FAULTS_RESOLVED_BY_KERNEL = 1 << 15,
    SCAN_PROTECTS_MATCHES = 1 << 0,
    SCAN_FAILS_IF_UNWATCHED = 1 << 1,
    PAGE_WRITTEN = 1 << 1,
    PAGE_PRESENT = 1 << 3,
    PAGE_SWAPPED = 1 << 4,
};

typedef struct PageScan {
    uint64_t size, flags, start, end, walk_end, regions, region_count, max_pages;
    uint64_t inverted, all_of, any_of, returned;
} PageScan;

typedef struct PageRegion {
    uint64_t start, end, categories;
} PageRegion;

#define PAGEMAP_SCAN_REQUEST _IOWR('f', 16, PageScan)
#define PAGEMAP_PRESENT_OR_SWAPPED (3ULL << 62)

// The descriptors speak of the process that opened them, so a forked child opens its own.
static struct {
    pthread_mutex_t lock;
    pid_t process;
    int pagemap;
    int faults;
} kernel = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void Kernel_Open(void) {
    pthread_mutex_lock(&kernel.lock);
    if (kernel.process != getpid()) {
        kernel.process = getpid();
        kernel.pagemap = open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
        kernel.faults = (int)syscall(SYS_userfaultfd, O_CLOEXEC | FAULTS_FROM_USER_ONLY);
        struct uffdio_api api = {
            .api = UFFD_API, .features = FAULTS_RESOLVED_BY_KERNEL | FAULTS_PROTECT_UNPOPULATED};
        if (kernel.faults >= 0 && ioctl(kernel.faults, UFFDIO_API, &api) != 0) {
            close(kernel.faults);
            kernel.faults = -1;
        }
    }
    pthread_mutex_unlock(&kernel.lock);
}

static uint64_t Page_Size(void) {
    return (uint64_t)getpagesize();
}

// The addresses of the pages that lie wholly in a part of the mapping.
static Range PageWatch_WholePages(const PageWatch *watch, Range range) {
    return (Range){Size_Align(watch->address + range.start, Page_Size()),
                   (watch->address + range.end) & ~(Page_Size() - 1)};
}

static bool Addresses_ArePrivateAndAnonymous(Range addresses) {
    FILE *maps = fopen("/proc/self/maps", "re");
    char *line = NULL;
    size_t capacity = 0;
    while (maps && !Range_IsEmpty(addresses) && getline(&line, &capacity, maps) > 0) {
        char *rest;
        const uint64_t start = strtoull(line, &rest, 16);
        const uint64_t end = strtoull(rest + 1, &rest, 16);
        if (end <= addresses.start) {
            continue;
        }
        static const char anonymous[] = " rw-p 00000000 00:00 0 ";
        if (start > addresses.start || strncmp(rest, anonymous, strlen(anonymous)) != 0) {
            break;
        }
        addresses.start = end;
    }
    free(line);
    if (maps) {
        fclose(maps);
    }
    return Range_IsEmpty(addresses);
}

void PageWatch_Start(PageWatch *watch, void *address, uint64_t size) {
    *watch = (PageWatch){.address = (uintptr_t)address, .size = size};
    const Range pages = PageWatch_WholePages(watch, (Range){0, size});
    if (size < SMALLEST_WATCHED || !Addresses_ArePrivateAndAnonymous(pages)) {
        return;
    }
    Kernel_Open();
    struct uffdio_register request = {.range = {pages.start, Range_Size(pages)},
                                      .mode = UFFDIO_REGISTER_MODE_WP};
    if (kernel.pagemap >= 0) {
        const bool registered =
            kernel.faults >= 0 && ioctl(kernel.faults, UFFDIO_REGISTER, &request) == 0;
        watch->mode = registered ? WATCH_WRITTEN : WATCH_TOUCHED;
    }
}

void PageWatch_Stop(PageWatch *watch) {
    if (watch->mode == WATCH_WRITTEN && kernel.process == getpid()) {
        const Range pages = PageWatch_WholePages(watch, (Range){0, watch->size});
        ioctl(kernel.faults, UFFDIO_UNREGISTER,
              &(struct uffdio_range){pages.start, Range_Size(pages)});
    }
    ARRAY_FREE(&watch->suspect);
    watch->mode = WATCH_NONE;
}

static bool PageWatch_Suspect(PageWatch *watch, uint64_t start, uint64_t end) {
    return RangeSet_Add(&watch->suspect, (Range){start - watch->address, end - watch->address});
}

// Pages that were never populated do not match, so they cost no page tables.
static bool PageWatch_AskWritten(PageWatch *watch, Range pages) {
    PageRegion regions[256];
    const uint64_t size = Range_Size(pages);
    uint64_t written = 0;
    while (!Range_IsEmpty(pages)) {
        PageScan scan = {.size = sizeof scan,
                         .flags = SCAN_PROTECTS_MATCHES | SCAN_FAILS_IF_UNWATCHED,
                         .start = pages.start,
                         .end = pages.end,
                         .regions = (uintptr_t)regions,
                         .region_count = COUNT_OF(regions),
                         .all_of = PAGE_WRITTEN,
                         .any_of = PAGE_PRESENT | PAGE_SWAPPED,
                         .returned = PAGE_WRITTEN};
        const int count = ioctl(kernel.pagemap, PAGEMAP_SCAN_REQUEST, &scan);
        if (count < 0) {
            return false;
        }
        for (int index = 0; index < count; index++) {
            written += regions[index].end - regions[index].start;
            if (!PageWatch_Suspect(watch, regions[index].start, regions[index].end)) {
                return false;
            }
        }
        pages.start = scan.walk_end;
    }
    // Each write to a protected page is a fault, which streamed uploads are better off without.
    watch->rest = written > size / 2 ? watch->rest + 1 : 0;
    return true;
}

static bool PageWatch_AskTouched(PageWatch *watch, Range pages) {
    uint64_t entries[2048];
    const uint64_t page = Page_Size();
    while (!Range_IsEmpty(pages)) {
        const size_t size = MIN(Range_Size(pages) / page, COUNT_OF(entries)) * sizeof *entries;
        const off_t position = (off_t)(pages.start / page * sizeof *entries);
        if (pread(kernel.pagemap, entries, size, position) != (ssize_t)size) {
            return false;
        }
        for (size_t index = 0; index < size / sizeof *entries; index++, pages.start += page) {
            if ((entries[index] & PAGEMAP_PRESENT_OR_SWAPPED) &&
                !PageWatch_Suspect(watch, pages.start, pages.start + page)) {
                return false;
            }
        }
    }
    return true;
}

// Whether to go without the kernel this time. That is safe, as it then reports more later.
static bool PageWatch_Rests(PageWatch *watch) {
    enum { REWRITES_BEFORE_REST = 2 };
    if (watch->rest < REWRITES_BEFORE_REST) {
        return false;
    }
    watch->rest = watch->rest < REST_AFTER_REWRITE ? watch->rest + 1 : REWRITES_BEFORE_REST - 1;
    return true;
}

static void PageWatch_Ask(PageWatch *watch, WatchMode question, Range range, RangeVisitor *visit,
                          void *context) {
    if (question == WATCH_NONE) {
        visit(context, range);
        return;
    }
    const Range pages = PageWatch_WholePages(watch, range);
    const bool known = PageWatch_Suspect(watch, watch->address + range.start, pages.start) &&
                       PageWatch_Suspect(watch, pages.end, watch->address + range.end) &&
                       (question == WATCH_WRITTEN ? PageWatch_AskWritten(watch, pages)
                                                  : PageWatch_AskTouched(watch, pages));
    if (!known) {
        PageWatch_Stop(watch);
        visit(context, range);
        return;
    }
    for (Range rest = range, part; !Range_IsEmpty(rest);) {
        if (RangeSet_Split(&watch->suspect, &rest, &part)) {
            visit(context, part);
        }
    }
    watch->suspect.count = 0;
}

void PageWatch_Take(PageWatch *watch, Range range, RangeVisitor *visit, void *context) {
    const bool asks = Range_Size(range) >= SMALLEST_WATCHED && !PageWatch_Rests(watch);
    PageWatch_Ask(watch, asks ? watch->mode : WATCH_NONE, range, visit, context);
}

void PageWatch_TakeTouched(PageWatch *watch, Range range, RangeVisitor *visit, void *context) {
    PageWatch_Ask(watch, MIN(watch->mode, WATCH_TOUCHED), range, visit, context);
}
