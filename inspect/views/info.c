// What the manifest and the summary say. It reads no command.
#include "inspect/views/views.h"

#include <inttypes.h>
#include <string.h>

static void Info_WriteOrigin(Report *report, const Manifest *manifest) {
    Bytes line = {0};
    Text_AppendEscaped(&line, manifest->program);
    for (size_t i = 0; i < manifest->arguments.count; i++) {
        const char *word = manifest->arguments.items[i];
        Bytes_AppendString(&line, " ");
        (word[0] == '\0' || strchr(word, ' ') ? Text_AppendQuoted : Text_AppendEscaped)(&line,
                                                                                        word);
    }
    Report_Summary(report, "program", "%s", Bytes_String(&line));
    Bytes_Free(&line);
    Report_BeginData(report);
    Report_String(report, "program", manifest->program);
    Report_Strings(report, "arguments", manifest->arguments.items, manifest->arguments.count);
    Report_End(report);
    Report_String(report, "api", CaptureApi_Name(manifest->api));
    Report_String(report, "device", manifest->device);
    Report_String(report, "driver", manifest->driver);
    Report_String(report, "tool_version", manifest->tool_version);
    Report_Strings(report, "options", manifest->options.items, manifest->options.count);
}

// The JSON of every view has the counts and the state, so here they are for the text alone.
static void Info_WriteExtent(Report *report, const Summary *summary, const CaptureStatus *status) {
    Bytes frames = {0};
    Bytes_AppendString(&frames, Text_Count(summary->frames).text);
    if (summary->first_frame != 1 && summary->frames > 0) {
        Bytes_Format(&frames, " (%" PRIu64 "-%" PRIu64 ")", summary->first_frame,
                     Summary_LastFrame(summary));
    }
    const bool by_readback = !summary->has_present && summary->frames > 0;
    Report_Summary(report, "frames", "%s%s", Bytes_String(&frames),
                   by_readback ? ", each ended by a readback" : "");
    Bytes_Free(&frames);
    Report_Summary(report, "commands", "%s", Text_Count(summary->commands).text);
    Report_Summary(report, "size", "%s (%s uncompressed)", Text_Size(summary->file_bytes).text,
                   Text_Size(summary->raw_bytes).text);
    if (status->state == CAPTURE_WHOLE) {
        Report_Summary(report, "complete", "yes");
    } else {
        const Palette *palette = Report_Palette(report);
        Report_Summary(report, "complete", "%sno, %s%s: %s", palette->alert,
                       CaptureState_Name(status->state), palette->plain, status->cause);
    }
    Report_BeginData(report);
    Report_Index(report, "first_frame", summary->first_frame);
    Report_Size(report, "file_bytes", summary->file_bytes);
    Report_Size(report, "raw_bytes", summary->raw_bytes);
    Report_String(report, "cause", status->cause);
    Report_String(report, "loss", status->loss);
    Report_End(report);
}

typedef struct Total {
    RpOpcode opcode;
    OpcodeTotal total;
} Total;

static int Total_Compare(const void *left, const void *right) {
    const Total *a = left;
    const Total *b = right;
    if (a->total.bytes != b->total.bytes) {
        return a->total.bytes > b->total.bytes ? -1 : 1;
    }
    if (a->total.count != b->total.count) {
        return a->total.count > b->total.count ? -1 : 1;
    }
    return (int)a->opcode - (int)b->opcode;
}

// What takes the most space comes first. A list's commands take theirs as CreateCommandList.
static void Info_WriteTotals(Report *report, const Summary *summary) {
    Total totals[SUMMARY_OPCODES];
    size_t count = 0;
    double bytes = 0;
    for (uint32_t opcode = 0; opcode < SUMMARY_OPCODES; opcode++) {
        if (summary->opcodes[opcode].count > 0 && Schema_Find(opcode)) {
            totals[count++] = (Total){opcode, summary->opcodes[opcode]};
            bytes += (double)summary->opcodes[opcode].bytes;
        }
    }
    qsort(totals, count, sizeof *totals, Total_Compare);
    Report_BeginBareTable(report, "totals");
    for (size_t i = 0; i < count; i++) {
        const OpcodeTotal *total = &totals[i].total;
        Report_BeginRow(report);
        Report_String(report, "command", RpOpcode_Name(totals[i].opcode));
        Report_Count(report, "count", total->count);
        if (total->bytes > 0 || Report_IsJson(report)) {
            Report_Size(report, "bytes", total->bytes);
        }
        if (total->bytes > 0) {
            Report_Summary(report, "share", "%4.0f%%", 100 * (double)total->bytes / bytes);
        }
        Report_End(report);
    }
    Report_End(report);
}

bool View_Info(Inspection *inspection, RpError *error) {
    (void)error;
    Report *report = inspection->report;
    const Manifest *manifest = Reader_Manifest(inspection->reader);
    const Summary *summary = Reader_Summary(inspection->reader);
    Info_WriteOrigin(report, manifest);
    Info_WriteExtent(report, summary, Reader_Status(inspection->reader));
    Report_Strings(report, "unsupported", summary->unsupported.items, summary->unsupported.count);
    Report_Strings(report, "hidden", manifest->hidden.items, manifest->hidden.count);
    Info_WriteTotals(report, summary);
    return true;
}
