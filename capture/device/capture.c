#include "capture/device/capture.h"

#include "replay/replayer/snapshot.h"

bool Device_OpenCapture(RpDevice *device, const char *path, RpError *error) {
    static const Observe modes[] = {[RP_OBSERVE_SPARSE] = OBSERVE_SPARSE,
                                    [RP_OBSERVE_NONE] = OBSERVE_NONE,
                                    [RP_OBSERVE_ALL] = OBSERVE_ALL};
    const RpObserve observe = device->config.observe;
    if (observe >= COUNT_OF(modes)) {
        return Error_Set(error, RP_ERROR_INVALID, "%u is no RpObserve", observe);
    }
    const Manifest manifest = {.api = CAPTURE_API_REPRISE,
                               .program = device->config.name,
                               .device = "Reprise executor",
                               .driver = "Reprise " RP_VERSION};
    device->writer = path ? Writer_Open(path, &manifest, modes[observe], error)
                          : Writer_OpenRequested(&manifest);
    return device->writer || !path;
}

static bool Capture_Append(void *writer, const RpCommand *command, RpError *error) {
    (void)error;
    Writer_Append(writer, command);
    return true;
}

static bool Device_StartCapture(RpDevice *device, const char *path, RpError *error) {
    if (device->writer) {
        return Error_Set(error, RP_ERROR_INVALID, "a capture is under way: stop that one first");
    }
    if (!path) {
        return Error_Set(error, RP_ERROR_INVALID, "the path is NULL");
    }
    if (!Device_OpenCapture(device, path, error)) {
        return false;
    }
    const Worker *worker = &device->worker;
    const SnapshotOptions options = {
        .context = device->writer,
        .emit = Capture_Append,
        .next_frame = (worker->has_surface ? device->presents : device->readbacks) + 1};
    if (!Snapshot_Emit(worker->executor, worker->timeline, &options, error)) {
        Writer_Fail(device->writer, error->message);
        Writer_Close(device->writer, NULL);
        device->writer = NULL;
        return false;
    }
    Writer_Commit(device->writer);
    return true;
}

RpResult RpDevice_StartCapture(RpDevice *device, const char *path) {
    RpError error;
    Device_Enter(device);
    Device_Drain(device);
    return Device_Leave(device, __func__, Device_StartCapture(device, path, &error), &error);
}

RpResult RpDevice_StopCapture(RpDevice *device) {
    RpError error;
    Device_Enter(device);
    Device_Drain(device);
    const bool passed = device->writer
                            ? Writer_Close(device->writer, &error)
                            : Error_Set(&error, RP_ERROR_INVALID, "no capture is under way");
    device->writer = NULL;
    return Device_Leave(device, __func__, passed, &error);
}
