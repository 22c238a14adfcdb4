#include "methods/codebook/fit/group_fit.h"

#include <stdlib.h>

#include "methods/codebook/fit/lead_fit.h"
#include "methods/codebook/fit/rhythm_fit.h"
#include "methods/codebook/fit/sketch.h"
#include "methods/codebook/fit/windows.h"

// Where the beats seem to save less than this share, the group is also coded without them.
static const float SURE_SAVING = 0.12F;
static const float SURE_SAVING_IF_OVERRATED = 0.36F;
static const float BITS_A_BEAT = 10.0F;
static const double HIGHEST_BEAT_RATE_HZ = 16000;

typedef struct {
    const encode_job *job;
    workshop shop;
    survey *surveys; // In the order of coding.
    lead_room room;
} group_fitter;

// A lead that is a sum of others inherits their errors, so those with the least allowed go first.
static int compare_steps(const void *a, const void *b)
{
    const survey *first = a;
    const survey *second = b;
    if (first->step != second->step)
        return first->step < second->step ? -1 : 1;
    return first->index < second->index ? -1 : 1;
}

static void survey_leads(group_fitter *fit, const group *self, bool for_beats)
{
    const encode_job *job = fit->job;
    for (size_t i = 0; i < self->lead_count; i++) {
        size_t index = self->tracks[i];
        fit->surveys[i] =
            (survey){index, .signal = &job->tracks[index], .budget = &job->budgets[index]};
        survey_track(&fit->shop, &fit->surveys[i]);
        if (for_beats)
            survey_tones(&fit->shop, &fit->surveys[i], fit->room.signal);
    }
    if (self->lead_count <= MAX_REORDERED_LEADS)
        qsort(fit->surveys, self->lead_count, sizeof *fit->surveys, compare_steps);
}

// Writes about the share of the cost that the beats save.
static bool fit_leads(group_fitter *fit, group *self, float *share)
{
    workshop shop = fit->shop;
    shop.shared = &self->shared;
    lead_context context = FIRST_CONTEXT;
    float saving = -BITS_A_BEAT * (float)self->shared.beats.count;
    float plain_cost = 1;
    for (size_t i = 0; i < self->lead_count; i++) {
        if (!fit_lead(&shop, &fit->room, &(lead_task){&fit->surveys[i], self, i, &context},
                      &saving))
            return false;
        plain_cost += fit->surveys[i].plain_cost;
        pass_context(&self->leads[i], &context);
    }
    *share = saving / plain_cost;
    return true;
}

static float bits_of(const workshop *shop, group *self)
{
    code_group(trial_coder(shop), self);
    return trial_bits(shop);
}

static bool fit_without_beats(group_fitter *fit, group *self)
{
    float share;
    self->shared.beats = (rhythm){0};
    survey_leads(fit, self, false);
    return fit_leads(fit, self, &share);
}

// The estimate runs high where coding without beats is cheaper than it looks. Among three leads or
// more, some may be sums of others; and the network does well on waves such as fibrillation.
static bool overrates_beats(const group_fitter *fit, const group *self)
{
    return self->lead_count >= 3 || fit->shop.fresh->planes.quick_from == SIZE_MAX;
}

static bool fit_best(group_fitter *fit, group *self)
{
    if (self->shared.beats.count == 0)
        return fit_without_beats(fit, self);
    float share = 0;
    bool met = fit_leads(fit, self, &share);
    if (met && share >= (overrates_beats(fit, self) ? SURE_SAVING_IF_OVERRATED : SURE_SAVING))
        return true;
    group plain = *self;
    plain.leads = arena_alloc(fit->shop.memory, plain.lead_count, sizeof *plain.leads);
    if (fit->shop.memory->failed || !fit_without_beats(fit, &plain))
        return met;
    if (!met || bits_of(&fit->shop, &plain) <= bits_of(&fit->shop, self))
        *self = plain;
    return true;
}

bool fit_group(const encode_job *job, const model_coder *fresh, group *self, arena *memory)
{
    frame *shared = &self->shared;
    arena scratch = {0};
    group_fitter fit = {
        .job = job,
        .shop = {shared, effort_for(job->options->level), job->options, .fresh = fresh,
                 .memory = memory},
        .surveys = arena_alloc(&scratch, self->lead_count, sizeof(survey)),
        .room.signal = arena_alloc(&scratch, shared->count, sizeof(float)),
        .room.coefficients = arena_alloc(&scratch, shared->count, sizeof(float)),
    };
    fit.shop.sketch_room = arena_alloc(&scratch, 2 * sketch_size(shared->count), sizeof(float));
    fit.shop.trial = arena_alloc(&scratch, 1, sizeof(model_coder));
    fit.shop.tools = (quantizer_tools){fresh->planes.code, job->machine.simd,
                                       arena_alloc(&scratch, 1, sizeof(viterbi_space))};
    bool met = false;
    if (!scratch.failed) {
        if (job->options->beat_model && shared->rate <= HIGHEST_BEAT_RATE_HZ) {
            survey_leads(&fit, self, true);
            fit_rhythm(&fit.shop, fit.surveys, self->lead_count, fit.room.signal);
        }
        fit.room.painted = arena_alloc(&scratch, shared->count, sizeof(float));
        fit.room.filtered = new_padded(shared, &scratch);
        met = !scratch.failed && !memory->failed && fit_best(&fit, self);
    }
    release(&fit.shop, &scratch);
    return met && !memory->failed;
}
