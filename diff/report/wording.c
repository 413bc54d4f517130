// Builds the sentences of a report.
#include "diff/report/wording.h"

#include "format/base/text.h"

#include <inttypes.h>
#include <string.h>

void Cause_AppendPlace(const Cause *cause, Bytes *out) {
    const Site *a = &cause->sites[SIDE_A];
    const Site *b = &cause->sites[SIDE_B];
    const Site *site = a->command != 0 ? a : b;
    if (site->command == 0) {
        Bytes_AppendString(out, "before any command");
        return;
    }
    Bytes_Format(out, "frame %" PRIu64 ", command %" PRIu64 " (%s", site->frame, site->command,
                 RpOpcode_Name(site->opcode));
    if (cause->scope) {
        Bytes_Format(out, " in %s", Text_Quoted(cause->scope).text);
    }
    if (site == a && b->command != 0 && b->command != a->command) {
        Bytes_Format(out, "; %" PRIu64 " in B", b->command);
    }
    Bytes_AppendString(out, ")");
}

void Input_AppendChange(const Input *input, Bytes *out) {
    if (input->kind == INPUT_SHADER && !input->values[SIDE_A]) {
        const char *change = !input->shaders[SIDE_A]   ? "is added"
                             : !input->shaders[SIDE_B] ? "is removed"
                                                       : "differs";
        Bytes_Format(out, "%s shader %s", input->name, change);
    } else {
        const bool plain = input->kind == INPUT_FIELD;
        Bytes_Format(out, "%s%s%s %s -> %s", plain ? "" : InputKind_Name(input->kind),
                     plain ? "" : " ", input->name, input->values[SIDE_A], input->values[SIDE_B]);
    }
    if (input->more > 0) {
        Bytes_Format(out, " and %s more", Text_Count(input->more).text);
    }
    if (input->note) {
        Bytes_Format(out, " %s", input->note);
    }
}

static void Site_Append(const Site *site, uint64_t frame, Bytes *out) {
    Bytes_Format(out, "command %" PRIu64, site->command);
    if (RpOpcode_Name(site->opcode)) {
        Bytes_Format(out, " (%s)", RpOpcode_Name(site->opcode));
    }
    if (site->frame != 0 && site->frame != frame) {
        Bytes_Format(out, " of frame %" PRIu64, site->frame);
    }
}

static void Sites_Append(const Site sites[], const char *verb, uint64_t frame, size_t start,
                         Bytes *out) {
    const Site *a = &sites[SIDE_A];
    const Site *b = &sites[SIDE_B];
    if (a->command == 0 && b->command == 0) {
        return;
    }
    Bytes_Format(out, "%s%s by ", out->size > start ? ", " : "", verb);
    Site_Append(a->command != 0 ? a : b, frame, out);
    if (a->command == 0 || b->command == 0) {
        Bytes_AppendString(out, a->command != 0 ? " in A only" : " in B only");
    } else if (a->command != b->command || a->opcode != b->opcode) {
        Bytes_AppendString(out, " in A and ");
        Site_Append(b, frame, out);
        Bytes_AppendString(out, " in B");
    }
}

bool Input_IsUploaded(const Input *input) {
    return input->kind >= INPUT_UNIFORM;
}

void Input_AppendOrigin(const Input *input, uint64_t frame, Bytes *out) {
    const char *name =
        RpOpcode_Name(OR_DEFAULT(input->set_by[SIDE_A].opcode, input->set_by[SIDE_B].opcode));
    const bool created = name && strncmp(name, "Create", strlen("Create")) == 0;
    const size_t start = out->size;
    Sites_Append(input->set_by,
                 created                   ? "created"
                 : Input_IsUploaded(input) ? "written"
                                           : "set",
                 frame, start, out);
    Sites_Append(input->copied_by, "copied", frame, start, out);
    Sites_Append(input->bound_by, "bound", frame, start, out);
}

void Cause_AppendStatement(const Cause *cause, Bytes *out) {
    if (cause->inputs.count == 0) {
        Bytes_AppendString(out, cause->summary                    ? cause->summary
                                : cause->change == CHANGE_ADDED   ? "added in B"
                                : cause->change == CHANGE_REMOVED ? "removed in B"
                                                                  : "moved in B");
    }
}

void Divergence_AppendEffect(const Divergence *divergence, Bytes *out) {
    const Cause *cause = divergence->cause;
    const Cause *root = Cause_Root(divergence->cause);
    const char *stages[CAUSE_LONGEST_TRAIL + 2];
    size_t count = 0;
    for (uint32_t i = 0; root->target && i <= cause->trail_length; i++) {
        stages[count++] = i == 0 ? root->target : cause->trail[i - 1];
    }
    if (divergence->target) {
        count -= count > 0 && strcmp(stages[count - 1], divergence->target) == 0;
        stages[count++] = divergence->symptom ? divergence->symptom : divergence->target;
    }
    if (count > 0 && root->differing > 0) {
        Bytes_Format(out, "%s %s%s of %s differ%s", Text_Count(root->differing).text, root->unit,
                     Plural(root->differing), stages[0], root->differing == 1 ? "s" : "");
    } else if (count > 0) {
        Bytes_Format(out, "%s differs", stages[0]);
    }
    for (size_t i = 1; i < count; i++) {
        Bytes_Format(out, ", then %s", stages[i]);
    }
    if (count > 0 && divergence->frame != Cause_Frame(root)) {
        Bytes_Format(out, " in frame %" PRIu64, divergence->frame);
    }
}

// Appends `separator` and `part`, if that is not empty, and frees it.
static void Bytes_AppendPart(Bytes *out, const char *separator, Bytes *part) {
    if (part->size > 0) {
        Bytes_Format(out, "%s%s", separator, Bytes_String(part));
    }
    out->failed |= part->failed;
    Bytes_Free(part);
}

void Divergence_AppendHeadline(const Divergence *divergence, Bytes *out) {
    const Cause *root = Cause_Root(divergence->cause);
    Cause_AppendPlace(root, out);
    Bytes_AppendString(out, ": ");
    Cause_AppendStatement(root, out);
    Bytes part = {0};
    if (root->inputs.count > 0) {
        Input_AppendChange(root->inputs.items, out);
        if (Input_IsUploaded(root->inputs.items)) {
            Input_AppendOrigin(root->inputs.items, Cause_Frame(root), &part);
        }
        Bytes_AppendPart(out, ", ", &part);
    }
    Divergence_AppendEffect(divergence, &part);
    Bytes_AppendPart(out, "; ", &part);
}

void Difference_AppendFrames(const Difference *difference, Bytes *out) {
    const uint64_t span = difference->last_frame - difference->first_frame + 1;
    if (difference->count > difference->frames) {
        Bytes_Format(out, "%s times in ", Text_Count(difference->count).text);
    }
    if (difference->frames == 1) {
        Bytes_Format(out, "frame %" PRIu64, difference->first_frame);
        return;
    }
    if (difference->frames < span) {
        Bytes_Format(out, "%s of ", Text_Count(difference->frames).text);
    }
    Bytes_Format(out, "frames %" PRIu64 "-%" PRIu64, difference->first_frame,
                 difference->last_frame);
}

void DiffReport_AppendAgreement(const DiffReport *report, Bytes *out) {
    bool tolerated = false;
    for (size_t level = 0; level <= report->fail_on; level++) {
        tolerated |= report->levels[level].list.count > 0;
    }
    static const char *const agreeing[] = {"outputs", "outputs and resources",
                                           "outputs, resources and commands"};
    FailOn level = report->fail_on;
    while (level < FAIL_ON_COMMANDS && !tolerated && report->levels[level + 1].list.count == 0) {
        level++;
    }
    Bytes_Format(out, "%s frame%s; ", Text_Count(report->frames).text, Plural(report->frames));
    if (report->same_streams) {
        Bytes_AppendString(out, "the command streams are equal");
    } else {
        Bytes_Format(out, "%s are %s", agreeing[level],
                     tolerated ? "within the tolerance" : "equal");
    }
}
