// Which signal of one recording answers to which of the other, and on what scale.
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "compare/comparer.h"
#include "dsp/measures.h"
#include "formats/format.h"

// Formats round a rate differently: text gives it by its time column, EDF in eight characters.
#define RATE_TOLERANCE 1e-3
#define UNPAIRED SIZE_MAX

enum {
    // Beyond this many signals a recording is an EEG or a sleep study, where only a signal that
    // says so is an ECG.
    MOST_ECG_LEADS = 18
};

bool labels_repeat(const ecgz_run *run)
{
    for (size_t i = 0; i < run->signal_count; i++)
        for (size_t j = 0; j < i; j++)
            if (strcmp(run->signals[i]->label, run->signals[j]->label) == 0)
                return true;
    return false;
}

// Sets `partner` for each signal of the original, and returns the number paired.
static size_t match(const ecgz_run *original, const ecgz_run *other, size_t *partner, bool *taken)
{
    size_t count = 0;
    for (size_t i = 0; i < original->signal_count; i++) {
        partner[i] = UNPAIRED;
        for (size_t j = 0; j < other->signal_count && partner[i] == UNPAIRED; j++) {
            if (!taken[j] && strcmp(original->signals[i]->label, other->signals[j]->label) == 0) {
                partner[i] = j;
                taken[j] = true;
                count++;
            }
        }
    }
    // A conversion may have shortened or changed a label, but leaves the signal in its place.
    for (size_t i = 0; original->signal_count == other->signal_count && i < other->signal_count;
         i++) {
        if (partner[i] == UNPAIRED && !taken[i]) {
            partner[i] = i;
            count++;
        }
    }
    return count;
}

static void relate_scales(signal_pair *pair, const ecgz_signal *original, const ecgz_signal *other)
{
    pair->scale = 1;
    if (original->gain == 0 || other->gain == 0)
        return;
    pair->scale = original->gain / other->gain;
    double per_volt[] = {ecgz_signal_steps_per_volt(original), ecgz_signal_steps_per_volt(other)};
    if (per_volt[ORIGINAL] != 0 && per_volt[OTHER] != 0)
        pair->scale = copysign(per_volt[ORIGINAL] / per_volt[OTHER], pair->scale);
    pair->offset = original->baseline - other->baseline * pair->scale;
    pair->view.rescaled = pair->scale != 1 || pair->offset != 0;
}

static bool may_be_ecg(const ecgz_signal *signal, const ecgz_run *run)
{
    bool says_so = strstr(signal->label, "ECG") || strstr(signal->label, "EKG");
    return (run->signal_count <= MOST_ECG_LEADS || says_so) && beat_rate_of(signal) > 0;
}

static ecgz_status fill_pair(const ecgz_comparer *comparer, signal_pair *pair, ecgz_error *error)
{
    const ecgz_run *runs[] = {comparer->comparison.original->run, comparer->comparison.other->run};
    const ecgz_signal *original = runs[ORIGINAL]->signals[pair->index[ORIGINAL]];
    const ecgz_signal *other = runs[OTHER]->signals[pair->index[OTHER]];
    if (original->rate > 0 && other->rate > 0 &&
        fabs(other->rate / original->rate - 1) > RATE_TOLERANCE)
        return FAIL(error, ECGZ_ERROR_FORMAT, "signal '%s' is at %g Hz in %s, but at %g Hz in %s",
                    original->label, original->rate, comparer->paths[ORIGINAL], other->rate,
                    comparer->paths[OTHER]);
    uint64_t counts[] = {runs[ORIGINAL]->sample_counts[pair->index[ORIGINAL]],
                         runs[OTHER]->sample_counts[pair->index[OTHER]]};
    if (counts[ORIGINAL] != counts[OTHER])
        warn(&comparer->options,
             "signal '%s' has %" PRIu64 " samples in %s and %" PRIu64 " in %s; they are compared "
             "from their starts",
             original->label, counts[ORIGINAL], comparer->paths[ORIGINAL], counts[OTHER],
             comparer->paths[OTHER]);
    pair->view = (ecgz_signal_pair){.signal = original,
                                    .other_index = pair->index[OTHER],
                                    .sample_count = MIN(counts[ORIGINAL], counts[OTHER]),
                                    .may_be_ecg = may_be_ecg(original, runs[ORIGINAL]),
                                    .qs = NAN,
                                    .qsn = NAN};
    relate_scales(pair, original, other);
    return ECGZ_OK;
}

ecgz_status pair_signals(ecgz_comparer *comparer, ecgz_error *error)
{
    ecgz_comparison *comparison = &comparer->comparison;
    const ecgz_run *original = comparison->original->run, *other = comparison->other->run;
    if (original->signal_count == 0)
        return FAIL(error, ECGZ_ERROR_FORMAT, "%s: holds no signal to compare",
                    comparer->paths[ORIGINAL]);
    arena *memory = &comparer->memory;
    size_t *partner = arena_alloc(memory, original->signal_count, sizeof *partner);
    bool *taken = arena_alloc(memory, other->signal_count, sizeof *taken);
    const ecgz_signal_pair **views = arena_alloc(memory, original->signal_count, sizeof(void *));
    comparer->pairs = arena_alloc(memory, original->signal_count, sizeof *comparer->pairs);
    if (memory->failed)
        return FAIL_MEMORY(error);
    if (match(original, other, partner, taken) == 0)
        return FAIL(error, ECGZ_ERROR_FORMAT, "%s and %s have no signal in common",
                    comparer->paths[ORIGINAL], comparer->paths[OTHER]);

    comparison->pairs = views;
    for (size_t i = 0; i < original->signal_count; i++) {
        if (partner[i] == UNPAIRED) {
            warn(&comparer->options, "%s has no signal '%s', so that is left out",
                 comparer->paths[OTHER], original->signals[i]->label);
            continue;
        }
        signal_pair *pair = &comparer->pairs[comparison->pair_count];
        *pair = (signal_pair){.index = {i, partner[i]}};
        TRY(fill_pair(comparer, pair, error));
        views[comparison->pair_count++] = &pair->view;
    }
    return ECGZ_OK;
}
