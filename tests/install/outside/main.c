// Fills a buffer and reads it back.
#include <reprise/reprise.h>

#include <stdio.h>

// Reprise has a private function of this name, which must not clash with a program's.
void Arena_Free(void);
void Arena_Free(void) {
}

int main(void) {
    RpDevice *device = RpDevice_Create(NULL, NULL);
    const RpBuffer buffer = RpDevice_CreateBuffer(device, &(RpBufferDesc){.size = 16});
    RpRecorder *recorder = RpDevice_Record(device, NULL);
    RP_RECORD(recorder, FillBuffer, .range = {buffer}, .value = 42);
    RpRecorder_Submit(recorder, RpDevice_Queue(device, RP_QUEUE_COPY));
    uint32_t value = 0;
    RpDevice_ReadBuffer(device, buffer, 12, &value, sizeof value);
    printf("%u\n", value);
    return RpDevice_Destroy(device) == RP_OK ? 0 : 1;
}
