#include "container/catalog_codes.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "methods/options.h"
#include "methods/signal.h"
#include "methods/table.h"

enum {
    USUAL_LEVEL = 5,
    BLOCK_FRAMES_ORDER = 10,
    FRAME_COUNT_ORDER = 14,
    USUAL_VOLTS_EXPONENT = -4,
};

catalog_coder catalog_coder_start(catalog *subject, range_coder coder, ecgz_error *error)
{
    return (catalog_coder){
        .catalog = subject,
        .fields = {.coder = coder, .memory = &subject->memory},
        .error = error,
    };
}

static ecgz_status check(const catalog_coder *self)
{
    if (self->catalog->memory.failed)
        return FAIL_MEMORY(self->error);
    if (self->fields.flawed)
        return FAIL(self->error, ECGZ_ERROR_DAMAGED, "the archive's description is not valid");
    return ECGZ_OK;
}

ecgz_status catalog_coder_finish(catalog_coder *self)
{
    if (!self->fields.coder.decoding)
        range_encoder_finish(&self->fields.coder);
    return check(self);
}

static double code_target(field_coder *fields, real_model *model, double target)
{
    if (!code_even(fields, target != ECGZ_UNSET))
        return ECGZ_UNSET;
    target = code_real(fields, model, target);
    fields->flawed |= !(target >= 0 && isfinite(target));
    return target;
}

static ecgz_amount code_amount(field_coder *fields, real_model *model, ecgz_amount amount)
{
    ecgz_amount coded = {.value = code_target(fields, model, amount.value)};
    if (coded.value != ECGZ_UNSET)
        coded.unit = (ecgz_unit)code_count(fields, 1, amount.unit, ECGZ_UNIT_PHYSICAL);
    return coded;
}

ecgz_status code_settings(catalog_coder *self)
{
    field_coder *fields = &self->fields;
    ecgz_info *info = &self->catalog->info;
    info->method = (ecgz_method)code_count(fields, 0, info->method, INT16_MAX);
    if (!method_by_number(info->method))
        return FAIL(self->error, ECGZ_ERROR_UNSUPPORTED,
                    "the archive uses an unknown method, number %d, which needs a later release of "
                    "ecgz",
                    (int)info->method);
    if (code_rare(fields, info->level != USUAL_LEVEL))
        info->level =
            MIN_LEVEL + (int)code_count(fields, 2, info->level - MIN_LEVEL, MAX_LEVEL - MIN_LEVEL);
    else
        info->level = USUAL_LEVEL;
    info->lossless = code_even(fields, info->lossless);
    if (!info->lossless) {
        ecgz_quality *targets = &self->catalog->targets;
        real_model model = {0};
        targets->prdn = code_target(fields, &model, targets->prdn);
        targets->prd = code_target(fields, &model, targets->prd);
        targets->rms_error = code_amount(fields, &model, targets->rms_error);
        targets->max_error = code_amount(fields, &model, targets->max_error);
    }
    if (code_rare(fields, *info->note))
        info->note = code_text(fields, "", info->note, ECGZ_MAX_NOTE);
    return check(self);
}

static ecgz_status code_signals(catalog_coder *self, ecgz_signal *signals, size_t count)
{
    size_t text_size = 0;
    for (size_t i = 0; i < count && !self->fields.flawed; i++) {
        code_signal_description(&self->fields, &self->signals, i > 0 ? &signals[i - 1] : NULL,
                                &signals[i]);
        text_size += strlen(signals[i].label) + strlen(signals[i].units);
        self->fields.flawed |= text_size > MAX_STREAM_TEXT;
    }
    self->fields.flawed |= signals_frame_size(signals, count) > ECGZ_MAX_BLOCK_SAMPLES;
    return check(self);
}

ecgz_status code_run(catalog_coder *self, size_t number)
{
    field_coder *fields = &self->fields;
    bool decoding = fields->coder.decoding;
    run_record known = decoding ? (run_record){0} : *catalog_run(self->catalog, number);
    size_t count = 1 + code_count(fields, 0, known.lent.signal_count - 1, ECGZ_MAX_SIGNALS - 1);
    ecgz_signal *signals = decoding ? arena_alloc(fields->memory, count, sizeof *signals)
                                    : (ecgz_signal *)known.signals;
    if (!signals)
        return FAIL_MEMORY(self->error);
    TRY(code_signals(self, signals, count));

    uint64_t block_frames = default_block_frames(signals, count);
    uint64_t most = ECGZ_MAX_BLOCK_SAMPLES / signals_frame_size(signals, count);
    if (code_rare(fields, known.lent.block_frames != block_frames))
        block_frames =
            1 + code_count(fields, BLOCK_FRAMES_ORDER, known.lent.block_frames - 1, most - 1);
    TRY(check(self));
    return decoding ? catalog_add_run(self->catalog, signals, count, block_frames, self->error)
                    : ECGZ_OK;
}

static ecgz_status code_lengths(catalog_coder *self, run_record *run)
{
    field_coder *fields = &self->fields;
    uint64_t frames = code_count(fields, FRAME_COUNT_ORDER, run->lent.frame_count,
                                 MAX_STREAM_SAMPLES / run->frame_size);
    bool ragged = false;
    for (size_t i = 0; i < run->lent.signal_count; i++)
        ragged |= run->sample_counts[i] != frames * run->signals[i].frame_samples;
    ragged = code_rare(fields, ragged);
    for (size_t i = 0; i < run->lent.signal_count; i++) {
        uint64_t count = frames * run->signals[i].frame_samples;
        if (ragged)
            count -= code_count(fields, 0, count - run->sample_counts[i], count);
        TRY(catalog_lengthen(self->catalog, run, i, count, self->error));
    }
    return check(self);
}

// Rounding up must not carry a figure past a target that was met.
static double code_reached_figure(field_coder *fields, int usual_exponent, double figure,
                                  double target)
{
    figure = code_figure(fields, usual_exponent, figure);
    return target == ECGZ_UNSET ? figure : MIN(figure, target);
}

static ecgz_amount code_reached_amount(field_coder *fields, ecgz_unit unit, ecgz_amount amount,
                                       ecgz_amount target)
{
    int usual_exponent = unit == ECGZ_UNIT_VOLTS ? USUAL_VOLTS_EXPONENT : 1;
    double cap = target.unit == unit ? target.value : ECGZ_UNSET;
    return (ecgz_amount){code_reached_figure(fields, usual_exponent, amount.value, cap), unit};
}

static void code_reached(field_coder *fields, const ecgz_quality *targets, ecgz_quality *reached)
{
    if (!code_even(fields, reached->max_error.value > 0)) {
        *reached = (ecgz_quality){0};
        return;
    }
    bool in_volts = code_even(fields, reached->max_error.unit == ECGZ_UNIT_VOLTS);
    ecgz_unit unit = in_volts ? ECGZ_UNIT_VOLTS : ECGZ_UNIT_STEPS;
    reached->prdn = code_reached_figure(fields, 1, reached->prdn, targets->prdn);
    reached->prd = code_reached_figure(fields, 0, reached->prd, targets->prd);
    reached->rms_error = code_reached_amount(fields, unit, reached->rms_error, targets->rms_error);
    reached->max_error = code_reached_amount(fields, unit, reached->max_error, targets->max_error);
}

static void code_side_counts(field_coder *fields, uint64_t counts[MAX_SIDE_STREAMS])
{
    size_t used = MAX_SIDE_STREAMS;
    while (used > 0 && counts[used - 1] == 0)
        used--;
    used = code_count(fields, 1, used, MAX_SIDE_STREAMS);
    for (size_t i = 0; i < used; i++)
        counts[i] = code_count(fields, 1, counts[i], UINT32_MAX);
}

ecgz_status code_summary(catalog_coder *self, uint64_t most_runs)
{
    catalog *subject = self->catalog;
    TRY(code_settings(self));
    size_t run_count =
        code_count(&self->fields, 1, subject->info.run_count, MIN(most_runs, MAX_RUNS));
    for (size_t i = 0; i < run_count; i++) {
        TRY(code_run(self, i));
        TRY(code_lengths(self, catalog_run(subject, i)));
    }
    code_reached(&self->fields, &subject->targets, &subject->reached);
    code_side_counts(&self->fields, subject->side_counts);
    return check(self);
}
