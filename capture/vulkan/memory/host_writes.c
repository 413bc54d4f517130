// Turns runs of changed bytes into WriteBuffer and WriteTexture.
#include "capture/vulkan/objects/resources.h"

#include <string.h>

typedef struct Upload {
    Device *device;
    const Resource *resource;
    const FormatInfo *format; // this and the rest for an image
    LinearPart slice;         // one slice of a part
    Bytes packed;
} Upload;

static void Upload_BufferRun(void *context, Range run) {
    const Upload *upload = context;
    const Resource *resource = upload->resource;
    EMIT(upload->device, NO_CALL, WriteBuffer, .buffer = {resource->object.id},
         .offset = run.start - resource->range.start,
         .data = {resource->memory->shadow + run.start, Range_Size(run)});
}

// `rows` count blocks, and `columns` the bytes of a row.
static void Upload_Rectangle(Upload *upload, Range rows, Range columns) {
    const FormatInfo *format = upload->format;
    const LinearPart *slice = &upload->slice;
    columns.end = MIN(columns.end, Format_RowBytes(format, slice->region.width));
    if (Range_IsEmpty(rows) || Range_IsEmpty(columns)) {
        return;
    }
    const Range blocks = {columns.start / format->bytes, Size_DivideUp(columns.end, format->bytes)};
    const uint8_t *first =
        upload->resource->memory->shadow + slice->range.start + blocks.start * format->bytes;
    upload->packed.size = 0;
    for (uint64_t row = rows.start; row < rows.end; row++) {
        Bytes_Append(&upload->packed, first + row * slice->row_pitch,
                     Range_Size(blocks) * format->bytes);
    }
    RpTextureRegion region = slice->region;
    region.x = (uint32_t)blocks.start * format->block_side;
    region.y = (uint32_t)rows.start * format->block_side;
    region.width = MIN((uint32_t)blocks.end * format->block_side, region.width) - region.x;
    region.height = MIN((uint32_t)rows.end * format->block_side, region.height) - region.y;
    if (Device_Allocated(upload->device, !upload->packed.failed)) {
        EMIT(upload->device, NO_CALL, WriteTexture, .texture = {upload->resource->object.id},
             .region = region, .data = Bytes_View(&upload->packed));
    }
}

// A run is the end of one row, some whole rows and the start of another.
static void Upload_ImageRun(void *context, Range run) {
    Upload *upload = context;
    const uint64_t pitch = upload->slice.row_pitch;
    const uint64_t row_size = Format_RowBytes(upload->format, upload->slice.region.width);
    const uint64_t start = run.start - upload->slice.range.start;
    const uint64_t last = run.end - 1 - upload->slice.range.start;
    Range rows = {start / pitch, last / pitch + 1};
    const Range columns = {start % pitch, last % pitch + 1};
    if (Range_Size(rows) == 1) {
        Upload_Rectangle(upload, rows, columns);
        return;
    }
    if (columns.start > 0) {
        Upload_Rectangle(upload, (Range){rows.start, rows.start + 1},
                         (Range){columns.start, pitch});
        rows.start++;
    }
    const uint64_t whole_end = columns.end < row_size ? rows.end - 1 : rows.end;
    Upload_Rectangle(upload, (Range){rows.start, whole_end}, (Range){0, pitch});
    Upload_Rectangle(upload, (Range){whole_end, rows.end}, (Range){0, columns.end});
}

static void Upload_ImagePart(Upload *upload, const LinearPart *part) {
    const uint64_t slice_size =
        Range_Size(part->range) - (part->region.depth - 1) * part->slice_pitch;
    upload->slice = *part;
    upload->slice.region.depth = 1;
    for (uint32_t z = 0; z < part->region.depth; z++) {
        const uint64_t start = part->range.start + z * part->slice_pitch;
        upload->slice.region.z = z;
        upload->slice.range = (Range){start, start + slice_size};
        Memory_TakeHostWrites(upload->device, upload->resource->memory, upload->slice.range,
                              Upload_ImageRun, upload);
    }
}

void Resource_RecordHostWrites(Device *device, const Resource *resource, Range range) {
    Memory *memory = resource->memory;
    if (!memory || memory->exposed.count == 0) {
        return;
    }
    Upload upload = {.device = device, .resource = resource};
    if (resource->object.kind == OBJECT_BUFFER) {
        Memory_TakeHostWrites(device, memory, range, Upload_BufferRun, &upload);
        return;
    }
    const Image *image = (const Image *)resource;
    upload.format = Format_Info(image->desc.format);
    for (uint32_t index = 0; index < Image_PartCount(image); index++) {
        const LinearPart part = Image_Part(image, index);
        Upload_ImagePart(&upload, &part);
    }
    Bytes_Free(&upload.packed);
}
