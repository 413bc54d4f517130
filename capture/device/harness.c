// The frame harness: a surface, stepped by event lines.
#include "capture/device/core/device.h"
#include "format/events/events.h"

#include <reprise/harness.h>
#include <reprise/objects.h>
#include <reprise/queue.h>
#include <string.h>

enum { DEFAULT_WIDTH = 640, DEFAULT_HEIGHT = 360 };

typedef struct Harness {
    RpDevice *device;
    const RpHarnessDesc *desc;
    RpSurface surface;
    RpFrame frame;
    char *saves[RP_SURFACE_IMAGES]; // for each slot, where its frame in flight goes, or NULL
    atomic_int save_failure;        // an RpResult
} Harness;

// Runs on the device's thread, so a frame is saved as soon as it is shown.
static void Harness_Save(void *user, uint64_t number, const RpImage *image) {
    Harness *harness = user;
    const char *path = harness->saves[(number - 1) % RP_SURFACE_IMAGES];
    RpError error;
    if (path && RpImage_Save(image, path, &error) != RP_OK) {
        Error_WritePrefix(&error, "frame %s", Text_Count(number).text);
        atomic_store(&harness->save_failure, (int)Device_Report(harness->device, &error));
    }
}

static RpResult Harness_RunFrame(Harness *harness, const FrameEvent *event) {
    const RpHarnessDesc *desc = harness->desc;
    RpFrame *frame = &harness->frame;
    if (desc->update) {
        desc->update(desc->user, event->dt);
    }
    frame->slot = (uint32_t)(frame->number++ % RP_SURFACE_IMAGES);
    frame->target = RpDevice_Acquire(harness->device, harness->surface);
    const RpResult failure = Device_Failure(harness->device);
    if (failure != RP_OK || !frame->target.id) {
        return OR_DEFAULT(failure, RP_ERROR_CANCELLED);
    }
    char **save = &harness->saves[frame->slot];
    free(*save);
    *save = event->save ? strdup(event->save) : NULL;
    if (event->save && !*save) {
        return Device_Report(harness->device, &(RpError){RP_ERROR_OUT_OF_MEMORY, "out of memory"});
    }
    const RpResult result = desc->render(desc->user, frame);
    return result ? result : RpDevice_Present(harness->device, harness->surface, frame->target);
}

static RpResult Harness_RunEvents(Harness *harness, EventReader *reader) {
    RpResult result = RP_OK;
    while (result == RP_OK && atomic_load(&harness->save_failure) == RP_OK) {
        const FrameEvent *event;
        RpError error;
        if (!EventReader_Next(reader, &event, &error)) {
            return Device_Report(harness->device, &error);
        }
        if (!event) {
            break;
        }
        result = Harness_RunFrame(harness, event);
    }
    return result;
}

static RpResult Harness_Run(Harness *harness, EventReader *reader) {
    RpDevice *device = harness->device;
    const RpSurfaceDesc surface = {.name = "window",
                                   .width = harness->frame.width,
                                   .height = harness->frame.height,
                                   .format = harness->desc->format,
                                   .on_present = Harness_Save,
                                   .user = harness};
    harness->surface = RpDevice_CreateSurface(device, &surface);
    if (!harness->surface.id) {
        return RP_ERROR_INVALID;
    }
    const RpResult ran = Harness_RunEvents(harness, reader);
    const RpResult finished = RpDevice_WaitIdle(device);
    if (finished == RP_ERROR_DEADLOCK || finished == RP_ERROR_CANCELLED) {
        // No present may outlive the harness that it would be saved by.
        RpDevice_Cancel(device);
    }
    RpDevice_DestroyObject(device, RP_OBJECT(harness->surface));
    return ran ? ran : finished ? finished : (RpResult)atomic_load(&harness->save_failure);
}

RpResult RpHarness_Run(RpDevice *device, const RpHarnessDesc *desc) {
    RpError error;
    EventReader *reader = NULL;
    if (!(desc->render || Error_Set(&error, RP_ERROR_INVALID, "`render` is NULL")) ||
        !(reader = EventReader_Open(desc->events, stderr, &error))) {
        Error_WritePrefix(&error, "%s", __func__);
        return Device_Report(device, &error);
    }
    Harness harness = {.device = device,
                       .desc = desc,
                       .frame = {.width = OR_DEFAULT(desc->width, DEFAULT_WIDTH),
                                 .height = OR_DEFAULT(desc->height, DEFAULT_HEIGHT)}};
    const RpResult result = Harness_Run(&harness, reader);
    for (uint32_t slot = 0; slot < RP_SURFACE_IMAGES; slot++) {
        free(harness.saves[slot]);
    }
    EventReader_Close(reader);
    return result;
}
