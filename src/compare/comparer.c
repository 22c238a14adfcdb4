// The public face of a comparison: opening both sides, and the figures.
#include "compare/comparer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "archive/file_options.h"
#include "base/growable.h"
#include "base/numbers.h"
#include "dsp/measures.h"

#define MOST_PADDING_SECONDS 1.0 // Some formats fill up their last second.

static const ecgz_compare_options BLANK_OPTIONS;
static const growable_type OPTIONS_TYPE = {"ecgz_compare_options", &BLANK_OPTIONS,
                                           sizeof BLANK_OPTIONS,
                                           SIZE_THROUGH(ecgz_compare_options, context)};

// Whether `other` is too long to be only the stretch of time that `part` is.
static bool outlasts(const ecgz_run *other, const ecgz_recording *part)
{
    if (!(other->frame_rate > 0 && part->run->frame_rate > 0))
        return false;
    double spare = (double)other->frame_count / other->frame_rate -
                   (double)part->run->frame_count / part->run->frame_rate;
    double rounding = 0.5 / other->frame_rate;
    return spare > rounding && spare + rounding > MIN(part->offset, MOST_PADDING_SECONDS);
}

// The other may be the whole recording, or just the part that was chosen of the original.
static ecgz_status open_other(ecgz_comparer *comparer, ecgz_file_options options, ecgz_error *error)
{
    ecgz_reader **reader = &comparer->readers[OTHER];
    ecgz_file_options whole = options;
    whole.signals = NULL;
    whole.from = whole.to = ECGZ_UNSET;
    TRY(ecgz_reader_open(comparer->paths[OTHER], &whole, reader, error));

    const ecgz_recording *part = ecgz_reader_recording(comparer->readers[ORIGINAL]);
    const ecgz_run *other = ecgz_reader_recording(*reader)->run;
    if (!outlasts(other, part))
        options.from = options.to = ECGZ_UNSET;
    if (other->signal_count <= part->run->signal_count || !labels_repeat(other))
        options.signals = NULL;
    if (!asks_for_part(&options))
        return ECGZ_OK;
    if (strcmp(comparer->paths[OTHER], "-") == 0)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "a part of standard input cannot be compared; name a file");
    ecgz_reader_free(*reader);
    *reader = NULL;
    options.warning = NULL; // They have been given once.
    return ecgz_reader_open(comparer->paths[OTHER], &options, reader, error);
}

static ecgz_status open_sides(ecgz_comparer *comparer, ecgz_error *error)
{
    ecgz_file_options options = comparer->options;
    options.progress = NULL; // The walk reports for both sides.
    TRY(ecgz_reader_open(comparer->paths[ORIGINAL], &options, &comparer->readers[ORIGINAL], error));
    TRY(open_other(comparer, options, error));
    comparer->comparison =
        (ecgz_comparison){.original = ecgz_reader_recording(comparer->readers[ORIGINAL]),
                          .other = ecgz_reader_recording(comparer->readers[OTHER]),
                          .original_bits = NAN,
                          .archive_bits = NAN,
                          .ratio = NAN};
    return pair_signals(comparer, error);
}

ecgz_status ecgz_comparer_open(const char *original, const char *other,
                               const ecgz_file_options *options, ecgz_comparer **comparer,
                               ecgz_error *error)
{
    *comparer = NULL;
    ecgz_file_options settled;
    TRY(file_options_settle(options, &settled, error));
    ecgz_comparer *made = calloc(1, sizeof *made);
    if (!made)
        return FAIL_MEMORY(error);
    made->options = settled;
    made->paths[ORIGINAL] = arena_copy(&made->memory, original, strlen(original));
    made->paths[OTHER] = arena_copy(&made->memory, other, strlen(other));
    ecgz_status status = made->memory.failed ? FAIL_MEMORY(error) : open_sides(made, error);
    if (status == ECGZ_OK)
        *comparer = made;
    else
        ecgz_comparer_free(made);
    return status;
}

const ecgz_comparison *ecgz_comparer_comparison(const ecgz_comparer *comparer)
{
    return &comparer->comparison;
}

static double bits_of_original(const ecgz_comparer *comparer)
{
    const ecgz_recording *original = comparer->comparison.original;
    double samples = 0, bits_by_range = 0;
    for (size_t i = 0; i < original->run->signal_count; i++) {
        const ecgz_signal *signal = original->run->signals[i];
        double count = (double)original->run->sample_counts[i];
        samples += count;
        bits_by_range += count * bit_length((uint64_t)((int64_t)signal->high - signal->low));
    }
    bool is_part = asks_for_part(&comparer->options);
    return (is_part ? bits_by_range : 8 * (double)original->byte_count) / samples;
}

static void settle_ratio(ecgz_comparer *comparer, double original_bits)
{
    ecgz_comparison *comparison = &comparer->comparison;
    if (!comparison->other->decoder)
        return;
    const ecgz_info *info = ecgz_decoder_info(comparison->other->decoder);
    comparison->original_bits = original_bits > 0 ? original_bits : bits_of_original(comparer);
    comparison->archive_bits = 8 * (double)info->byte_count / (double)info->sample_count;
    comparison->ratio = comparison->original_bits / comparison->archive_bits;
}

typedef struct {
    meter meter;
    size_t pair;
    const ecgz_compare_options *options;
} pair_meter;

static void pass_on_beat(void *context, const ecgz_beat_error *beat)
{
    const pair_meter *source = context;
    if (source->options->on_beat)
        source->options->on_beat(source->options->context, source->pair, beat);
}

static ecgz_status measure_samples(void *context, const ecgz_pair_samples *samples,
                                   ecgz_error *error)
{
    pair_meter *target = (pair_meter *)context + samples->pair;
    if (target->options->on_samples)
        target->options->on_samples(target->options->context, samples);
    return meter_add(&target->meter, samples->original, samples->other, samples->count, error);
}

static ecgz_status finish_pair(const ecgz_comparison *comparison, signal_pair *pair, meter *state,
                               ecgz_error *error)
{
    pair->measures.size = sizeof pair->measures;
    TRY(meter_finish(state, &pair->measures, error));
    pair->measures.unpaired_count +=
        comparison->original->run->sample_counts[pair->index[ORIGINAL]] +
        comparison->other->run->sample_counts[pair->index[OTHER]] - 2 * pair->view.sample_count;
    pair->view.measures = &pair->measures;
    pair->view.qs = comparison->ratio / pair->measures.prd;
    pair->view.qsn = comparison->ratio / pair->measures.prdn;
    return ECGZ_OK;
}

ecgz_status ecgz_comparer_measure(ecgz_comparer *comparer, const ecgz_compare_options *options,
                                  ecgz_error *error)
{
    ecgz_compare_options wishes;
    TRY(growable_adopt(&OPTIONS_TYPE, options, &wishes, error));
    if (!(wishes.original_bits >= 0 && isfinite(wishes.original_bits)))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "a sample cannot count for %g bits",
                    wishes.original_bits);
    const ecgz_comparison *comparison = &comparer->comparison;
    pair_meter *meters = calloc(comparison->pair_count, sizeof *meters);
    if (!meters)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < comparison->pair_count; i++) {
        const ecgz_signal_pair *pair = comparison->pairs[i];
        double rate = pair->may_be_ecg ? pair->signal->rate : 0;
        meters[i] = (pair_meter){
            {.beat_rate = rate, .on_beat = pass_on_beat, .context = &meters[i]}, i, &wishes};
    }
    ecgz_status status = walk_pairs(comparer, measure_samples, meters, error);
    settle_ratio(comparer, wishes.original_bits);
    for (size_t i = 0; i < comparison->pair_count; i++) {
        if (status == ECGZ_OK)
            status = finish_pair(comparison, &comparer->pairs[i], &meters[i].meter, error);
        meter_free(&meters[i].meter);
    }
    free(meters);
    return status;
}

static ecgz_status visit_samples(void *context, const ecgz_pair_samples *samples, ecgz_error *error)
{
    (void)error;
    const ecgz_compare_options *options = context;
    options->on_samples(options->context, samples);
    return ECGZ_OK;
}

ecgz_status ecgz_comparer_visit(ecgz_comparer *comparer, ecgz_samples_visitor *visit, void *context,
                                ecgz_error *error)
{
    ecgz_compare_options visitor = {.on_samples = visit, .context = context};
    return walk_pairs(comparer, visit_samples, &visitor, error);
}

void ecgz_comparer_free(ecgz_comparer *comparer)
{
    if (!comparer)
        return;
    for (int side = 0; side < SIDES; side++)
        ecgz_reader_free(comparer->readers[side]);
    arena_free(&comparer->memory);
    free(comparer);
}
