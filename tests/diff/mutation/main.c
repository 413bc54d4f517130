// diff_mutations SEED COUNT FRAMES FOLDER CAPTURE...
//
// Makes COUNT mutations that alter an output of the captures' first FRAMES frames, and counts those
// for which the diff's headline names the mutated command or input. Every other one comes with
// harmless changes too, among them earlier mutations that altered no output. A replay, not the
// diff, tells whether an output is altered. Exits with 1 below 95%, or on any wrong verdict. The
// captures of each miss stay in FOLDER.
#include "diff/diff.h"
#include "format/base/text.h"
#include "format/files/files.h"
#include "tests/diff/mutation/mutations.h"

#include <stdio.h>
#include <string.h>

enum { REQUIRED_PERCENT = 95, MOST_IDLE = 32, HARMLESS_CHANGES = 4, ATTEMPTS_PER_MUTATION = 12 };

typedef struct Subject {
    const char *name;
    Specimen specimen;
    char *base;
    uint64_t outputs;
    Mutation idle[MOST_IDLE]; // mutations that altered no output
    uint32_t idle_count;
} Subject;

typedef struct Campaign {
    Random random;
    const char *folder;
    char *mutant;
    Arena arena;
    uint64_t made[MUTATION_KIND_COUNT];
    uint64_t named[MUTATION_KIND_COUNT];
    uint64_t total;
    uint64_t wrong_verdicts;
    RpError error;
} Campaign;

typedef struct Mutant {
    Edit edits[MOST_EDITS * (HARMLESS_CHANGES + 1)]; // the mutation's come first
    size_t count;
    bool renumbered;
    uint64_t outputs;
} Mutant;

static void Mutant_Add(Mutant *mutant, const Mutation *mutation) {
    memcpy(mutant->edits + mutant->count, mutation->edits, mutation->count * sizeof(Edit));
    mutant->count += mutation->count;
}

// False if it does not replay.
static bool Mutant_Write(Mutant *mutant, const Subject *subject, Campaign *campaign) {
    return Specimen_Write(&subject->specimen, mutant->edits, mutant->count, mutant->renumbered,
                          campaign->mutant, &campaign->error) &&
           Capture_HashOutputs(campaign->mutant, &mutant->outputs, &campaign->error);
}

// Leaves the mutant as it is if the changes turn out to matter after all.
static void Mutant_AddHarmless(Mutant *mutant, const Subject *subject, Campaign *campaign) {
    Mutant noisy = *mutant;
    noisy.renumbered = true;
    for (uint32_t i = 0; i < HARMLESS_CHANGES; i++) {
        Mutation harmless;
        if (i % 2 == 1 && subject->idle_count > 0) {
            Mutant_Add(&noisy,
                       &subject->idle[Random_Below(&campaign->random,
                                                   MIN(subject->idle_count, (uint32_t)MOST_IDLE))]);
        } else if (Mutation_ChooseHarmless(&harmless, &subject->specimen, &campaign->random,
                                           &campaign->arena)) {
            Mutant_Add(&noisy, &harmless);
        }
    }
    if (Mutant_Write(&noisy, subject, campaign) && noisy.outputs == mutant->outputs) {
        *mutant = noisy;
    } else {
        Mutant_Write(mutant, subject, campaign);
    }
}

static bool Sites_HoldEdit(const Site sites[], const Edit *edit, const Subject *subject,
                           const Campaign *campaign) {
    return edit->kind == EDIT_DROP
               ? Capture_HasCommandAt(subject->base, sites[SIDE_A].command,
                                      subject->specimen.commands.items[edit->at].position)
               : Capture_HasCommandAt(campaign->mutant, sites[SIDE_B].command, edit->written);
}

// Only the headline counts: the first cause, and its first input.
static bool Report_NamesMutation(const DiffReport *report, const Mutation *mutation,
                                 const Mutant *mutant, const Subject *subject,
                                 const Campaign *campaign) {
    const Cause *cause = Cause_Root(report->divergences.items->cause);
    const Input *input = cause->inputs.count > 0 ? cause->inputs.items : NULL;
    if (mutation->field && !(input && strstr(input->name, mutation->field))) {
        return false;
    }
    bool named = false;
    for (size_t i = 0; i < mutation->count && !named; i++) {
        named = Sites_HoldEdit(cause->sites, &mutant->edits[i], subject, campaign) ||
                (input && Sites_HoldEdit(input->set_by, &mutant->edits[i], subject, campaign));
    }
    return named;
}

static void Campaign_KeepMiss(Campaign *campaign, const Subject *subject, MutationKind kind,
                              const Mutation *mutation, const DiffReport *report) {
    char *kept =
        Path_Format("%s/miss-%s.reprise", campaign->folder, Text_Count(campaign->total).text);
    Bytes text = {0};
    DiffReport_AppendText(report, NULL, &text);
    const RpCommand *command = subject->specimen.commands.items[mutation->edits->at].command;
    fprintf(stderr, "missed: %s (%s %s) in %s; see reprise diff %s %s\n%s", MutationKind_Name(kind),
            RpOpcode_Name(command->opcode), mutation->field ? mutation->field : "", subject->name,
            subject->base, kept, Bytes_String(&text));
    if (kept) {
        rename(campaign->mutant, kept);
    }
    Bytes_Free(&text);
    free(kept);
}

static bool Campaign_Try(Campaign *campaign, Subject *subject, MutationKind kind) {
    Mutation mutation;
    Mutant mutant = {0};
    if (!Mutation_Choose(&mutation, &subject->specimen, kind, &campaign->random,
                         &campaign->arena)) {
        return true;
    }
    Mutant_Add(&mutant, &mutation);
    if (!Mutant_Write(&mutant, subject, campaign)) {
        return true;
    }
    const bool alters = mutant.outputs != subject->outputs;
    if (!alters) {
        subject->idle[subject->idle_count++ % MOST_IDLE] = mutation;
    }
    // One in four that alter nothing is enough to check the verdict.
    if (!alters && subject->idle_count % 4 != 0) {
        return true;
    }
    if (!alters || campaign->total % 2 == 1) {
        Mutant_AddHarmless(&mutant, subject, campaign);
    }
    DiffReport report;
    const bool ok = Diff_Run(subject->base, campaign->mutant, &(DiffOptions){.threads = 1}, &report,
                             &campaign->error);
    if (ok) {
        const bool named = report.different &&
                           Report_NamesMutation(&report, &mutation, &mutant, subject, campaign);
        campaign->wrong_verdicts += report.different != alters;
        campaign->total += alters;
        campaign->made[kind] += alters;
        campaign->named[kind] += alters && named;
        if (report.different != alters || (alters && !named)) {
            Campaign_KeepMiss(campaign, subject, kind, &mutation, &report);
        }
    }
    DiffReport_Free(&report);
    return ok;
}

// A capture must equal itself, also under other ids, where no shortcut applies.
static bool Subject_Prepare(Subject *subject, const char *path, uint64_t frames,
                            Campaign *campaign) {
    RpError *error = &campaign->error;
    subject->name = Path_Name(path);
    subject->base = Path_Format("%s/base-%s", campaign->folder, subject->name);
    DiffReport report = {0};
    const bool ok = subject->base && Specimen_Load(&subject->specimen, path, frames, error) &&
                    Specimen_Write(&subject->specimen, NULL, 0, false, subject->base, error) &&
                    Specimen_Write(&subject->specimen, NULL, 0, true, campaign->mutant, error) &&
                    Capture_HashOutputs(subject->base, &subject->outputs, error) &&
                    Diff_Run(subject->base, campaign->mutant,
                             &(DiffOptions){FAIL_ON_COMMANDS, .threads = 1}, &report, error);
    if (ok && report.different) {
        fprintf(stderr, "%s differs from itself\n", subject->name);
        campaign->wrong_verdicts++;
    }
    DiffReport_Free(&report);
    return ok;
}

static bool Campaign_Conclude(const Campaign *campaign, uint64_t wanted) {
    uint64_t named = 0;
    for (MutationKind kind = 0; kind < MUTATION_KIND_COUNT; kind++) {
        printf("  %s: %s of %s\n", MutationKind_Name(kind), Text_Count(campaign->named[kind]).text,
               Text_Count(campaign->made[kind]).text);
        named += campaign->named[kind];
    }
    printf("mutations that the diff names: %s of %s (at least %d%%)\n", Text_Count(named).text,
           Text_Count(campaign->total).text, REQUIRED_PERCENT);
    printf("wrong verdicts: %s (none)\n", Text_Count(campaign->wrong_verdicts).text);
    return campaign->total == wanted && named * 100 >= wanted * REQUIRED_PERCENT &&
           campaign->wrong_verdicts == 0;
}

int main(int argc, char **argv) {
    enum { FIRST_CAPTURE = 5 };
    Campaign campaign = {.folder = argc > FIRST_CAPTURE ? argv[4] : NULL};
    uint64_t count;
    uint64_t frames;
    if (!campaign.folder || !Text_ParseUnsigned(argv[1], &campaign.random.state) ||
        !Text_ParseUnsigned(argv[2], &count) || !Text_ParseUnsigned(argv[3], &frames)) {
        fputs("usage: diff_mutations SEED COUNT FRAMES FOLDER CAPTURE...\n", stderr);
        return 2;
    }
    const uint32_t subject_count = (uint32_t)(argc - FIRST_CAPTURE);
    Subject *subjects = calloc(subject_count, sizeof *subjects);
    campaign.mutant = Path_Format("%s/mutant.reprise", campaign.folder);
    bool ok = subjects && campaign.mutant && Folder_Make(campaign.folder, &campaign.error);
    for (uint32_t i = 0; ok && i < subject_count; i++) {
        ok = Subject_Prepare(&subjects[i], argv[FIRST_CAPTURE + i], frames, &campaign);
    }
    for (uint64_t attempt = 0;
         ok && campaign.total < count && attempt < count * ATTEMPTS_PER_MUTATION; attempt++) {
        ok = Campaign_Try(&campaign, &subjects[Random_Below(&campaign.random, subject_count)],
                          (MutationKind)(attempt % MUTATION_KIND_COUNT));
    }
    if (!ok) {
        fprintf(stderr, "error: %s\n", campaign.error.message);
    }
    const int status = !ok ? 2 : Campaign_Conclude(&campaign, count) ? 0 : 1;
    for (uint32_t i = 0; subjects && i < subject_count; i++) {
        Specimen_Free(&subjects[i].specimen);
        free(subjects[i].base);
    }
    Arena_Free(&campaign.arena);
    free(campaign.mutant);
    free(subjects);
    return status;
}
