// Counts bytes across two queues. The copy queue uploads, the compute queue counts, and a fence
// orders them, though the count is submitted first. Each list is recorded on a thread of its own.
#include <reprise/reprise.h>

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "histogram.comp.h"

enum { BINS = 256, BYTES_PER_GROUP = 1024, GROUPS = 64, TEXT_BYTES = GROUPS * BYTES_PER_GROUP };

typedef struct Counter {
    RpDevice *device;
    RpBuffer staging;
    RpBuffer text;
    RpBuffer histogram;
    RpShaderView view;
    RpPipeline pipeline;
    RpCommandList upload;
    RpCommandList count;
} Counter;

static void Counter_Create(Counter *counter) {
    RpDevice *device = counter->device;
    counter->staging = RpDevice_CreateBuffer(device, &(RpBufferDesc){"staging", TEXT_BYTES});
    counter->text = RpDevice_CreateBuffer(device, &(RpBufferDesc){"text", TEXT_BYTES});
    counter->histogram =
        RpDevice_CreateBuffer(device, &(RpBufferDesc){"histogram", BINS * sizeof(uint32_t)});
    const RpShaderViewDesc view = {
        .name = "histogram view",
        .srvs = RP_ARRAY(RpDescriptor, {.range = {counter->text}}),
        .uavs = RP_ARRAY(RpDescriptor, {.range = {counter->histogram}}),
    };
    counter->view = RpDevice_CreateShaderView(device, &view);
    const RpShaderDesc shader = {.stage = RP_SHADER_COMPUTE, .code = RP_BYTES(histogram_comp)};
    counter->pipeline = RpDevice_CreatePipeline(device, &(RpPipelineDesc){"histogram", &shader, 1});
}

static void *Counter_RecordUpload(void *context) {
    Counter *counter = context;
    RpRecorder *recorder = RpDevice_Record(counter->device, "upload");
    RpRecorder_TransitionBuffer(recorder, counter->text, RP_STATE_COPY_DEST);
    RP_RECORD(recorder, CopyBuffer, .src = counter->staging, .dst = counter->text,
              .regions = RP_ARRAY(RpBufferCopy, {.size = TEXT_BYTES}));
    counter->upload = RpRecorder_Finish(recorder);
    return NULL;
}

static void *Counter_RecordCount(void *context) {
    Counter *counter = context;
    RpRecorder *recorder = RpDevice_Record(counter->device, "count");
    RpRecorder_TransitionBuffer(recorder, counter->text, RP_STATE_SHADER_RESOURCE);
    RpRecorder_TransitionBuffer(recorder, counter->histogram, RP_STATE_COPY_DEST);
    RP_RECORD(recorder, FillBuffer, .range = {counter->histogram}, .value = 0);
    RpRecorder_TransitionBuffer(recorder, counter->histogram, RP_STATE_UNORDERED_ACCESS);
    RP_RECORD(recorder, Dispatch, .groups = {GROUPS, 1, 1},
              .bind = {counter->pipeline, RP_ARRAY(RpShaderArgument, {counter->view})});
    counter->count = RpRecorder_Finish(recorder);
    return NULL;
}

static void Counter_Record(Counter *counter) {
    pthread_t thread;
    const bool threaded = pthread_create(&thread, NULL, Counter_RecordUpload, counter) == 0;
    Counter_RecordCount(counter);
    if (threaded) {
        pthread_join(thread, NULL);
    } else {
        Counter_RecordUpload(counter);
    }
}

// Returns the read of the histogram, which is under way.
static RpReadback *Counter_Submit(const Counter *counter) {
    RpDevice *device = counter->device;
    const RpQueue compute = RpDevice_Queue(device, RP_QUEUE_COMPUTE);
    const RpQueue copy = RpDevice_Queue(device, RP_QUEUE_COPY);
    const RpFencePoint uploaded = {RpDevice_CreateFence(device, "uploaded", 0), 1};
    RpDevice_Submit(device, &(RpSubmitDesc){compute, &counter->count, 1, .waits = &uploaded, 1});
    RpReadback *readback =
        RpDevice_StartReadback(device, compute, &(RpReadbackRegion){{counter->histogram}});
    RpDevice_Submit(device, &(RpSubmitDesc){copy, &counter->upload, 1, .signals = &uploaded, 1});
    return readback;
}

int main(void) {
    static uint8_t text[TEXT_BYTES];
    uint32_t expected[BINS] = {0};
    for (uint32_t i = 0; i < TEXT_BYTES; i++) {
        text[i] = (uint8_t)(i * i / 7);
        expected[text[i]]++;
    }

    Counter counter = {.device = RpDevice_Create(NULL, NULL)};
    if (!counter.device) {
        return 1;
    }
    Counter_Create(&counter);
    RpDevice_WriteBuffer(counter.device, counter.staging, 0, RP_BYTES(text));
    Counter_Record(&counter);
    RpReadback *readback = Counter_Submit(&counter);

    RpImage result;
    const bool right = RpReadback_Wait(readback, RP_WAIT_FOREVER, &result) == RP_OK &&
                       memcmp(result.data.data, expected, sizeof expected) == 0;
    RpReadback_Destroy(readback);
    printf("the histogram of %d bytes is %s\n", TEXT_BYTES, right ? "right" : "wrong");
    printf("digest %016" PRIx64 "\n", RpDevice_Digest(counter.device));
    return RpDevice_Destroy(counter.device) == RP_OK && right ? 0 : 1;
}
