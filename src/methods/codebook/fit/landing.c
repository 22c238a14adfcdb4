#include "methods/codebook/fit/landing.h"

#include <math.h>

enum {
    PATIENCE = 8,       // Attempts, after which one within FAIR_SLACK will do.
    MOST_ATTEMPTS = 40, // After which any that meets the budget will.
    CLIMB_CODES = 4,    // Between the steps that are tried under a limit on the largest error.
};

// Of the squared error, so within 1% of the error itself.
static const float FAIR_SLACK = 0.015F;
static const float USUAL_GROWTH = 0.055F; // Of the logarithm of the error, for each step code.
static const float PRICED_GROWTH = 0.92F; // Of that which likely_error expects, as prices stay put.
static const float LONGEST_MOVE = 24.0F;  // In step codes.

static float coarseness_of(float step)
{
    return CLAMP(STEPS_PER_OCTAVE * rough_log2(step), MIN_STEP_CODE, MAX_STEP_CODE);
}

static float bits_of(attempter *self, const lead_context *context, attempt last)
{
    lead *target = &self->leads[self->index];
    list_corrections(self, last);
    model_coder *trial = trial_coder(self->shop);
    code_residual(trial, self->shop->shared, context, &target->residual);
    code_corrections(trial, self->shop->shared->count, &target->fixes);
    return trial_bits(self->shop);
}

// Coarser steps need more corrections. Returns the coarseness at which both together cost least,
// or the first beyond the budget of squared error.
static float best_for_corrections(attempter *self, const lead_context *context, attempt *last)
{
    float best = last->coarseness;
    float least = bits_of(self, context, *last);
    while (last->squared_error <= self->source->budget->squared_sum &&
           best + CLIMB_CODES <= MAX_STEP_CODE) {
        *last = make_attempt(self, best + CLIMB_CODES);
        float bits = bits_of(self, context, *last);
        if (bits >= least || self->shop->memory->failed)
            break;
        least = bits;
        best = last->coarseness;
    }
    return best;
}

// The attempts nearest to the budget from both sides.
typedef struct {
    attempt within, beyond;
    bool has_within, has_beyond;
} bracket;

static void narrow(bracket *known, attempt last, double allowed)
{
    // Another quantizer's error lies on a slightly different curve.
    known->has_beyond &= known->beyond.search_coarseness == last.search_coarseness ||
                         fabsf(known->beyond.coarseness - last.coarseness) > 0.5F;
    if (last.squared_error > allowed) {
        known->beyond = last;
        known->has_beyond = true;
    } else if (!known->has_within || last.squared_error >= known->within.squared_error) {
        known->within = last;
        known->has_within = true;
    }
}

// Of the logarithm of the error, for each step code, on the way from `last` towards `aim`.
static float likely_growth(const attempter *self, attempt last, double aim)
{
    const frame *shared = self->shop->shared;
    float_span target = {self->target, shared->count};
    float move = (float)log(aim / (last.squared_error + 1e-9)) / USUAL_GROWTH;
    move = copysignf(CLAMP(fabsf(move), 1, LONGEST_MOVE), move);
    double errors[2];
    for (int i = 0; i < 2; i++) {
        float step = rough_exp2((last.coarseness + (float)i * move) / STEPS_PER_OCTAVE);
        errors[i] = likely_error(shared->kernels, &target, 1, step) + (double)shared->count / 12;
    }
    return PRICED_GROWTH * (float)log(errors[1] / errors[0]) / move;
}

static float measured_growth(attempt before, attempt last, float otherwise)
{
    float run = last.coarseness - before.coarseness;
    bool comparable = before.search_coarseness == last.search_coarseness || fabsf(run) > 10;
    if (!comparable || fabsf(run) < 0.3F)
        return otherwise;
    return (float)log((last.squared_error + 1e-9) / (before.squared_error + 1e-9)) / run;
}

// The error is nearly exponential in the coarseness, but not smooth: a search among few values
// lands where it happens to. So later attempts also scatter.
static float next_coarseness(const bracket *known, attempt last, float growth, double aim, int turn)
{
    float miss = (float)log(aim / (last.squared_error + 1e-9));
    float move = miss / CLAMP(growth, USUAL_GROWTH / 8, 3 * USUAL_GROWTH);
    float next = last.coarseness + CLAMP(move, -LONGEST_MOVE, LONGEST_MOVE);
    if (known->has_within && known->has_beyond) {
        float low = known->within.coarseness;
        float high = known->beyond.coarseness;
        if (next <= low || next >= high || turn % 4 == 3)
            next = (low + high) / 2;
        if (turn >= PATIENCE && high - low < 0.3F)
            next += 0.07F * (float)(turn - PATIENCE) * (turn % 2 ? 1.0F : -1.0F);
    } else if (turn >= PATIENCE && !known->has_within) {
        next -= (float)(turn - PATIENCE);
    }
    return CLAMP(next, MIN_STEP_CODE, MAX_STEP_CODE);
}

// Returns the last attempt, which is beyond the budget only if all were.
static attempt search(attempter *self, attempt last, float ceiling)
{
    double allowed = self->source->budget->squared_sum * (1 - 1e-12);
    float slack = self->shop->pace->slack;
    bracket known = {0};
    attempt before = last;
    float growth = 0;
    for (int turn = 0; !self->shop->memory->failed; turn++) {
        narrow(&known, last, allowed);
        double unused = 1 - known.within.squared_error / allowed;
        if (known.has_within && (unused <= (turn < PATIENCE ? slack : FAIR_SLACK) ||
                                 known.within.coarseness >= ceiling || turn >= MOST_ATTEMPTS))
            break;
        if (!known.has_within && last.coarseness <= MIN_STEP_CODE)
            return last;
        double aim = allowed * (1 - slack / 2);
        growth = turn == 0 ? likely_growth(self, last, aim) : measured_growth(before, last, growth);
        float next = next_coarseness(&known, last, growth, aim, turn);
        before = last;
        last = make_attempt(self, MIN(next, ceiling));
    }
    if (!known.has_within || last.coarseness == known.within.coarseness)
        return last;
    return repeat_attempt(self, known.within);
}

bool land_on_budget(attempter *self, const lead_context *context, float step)
{
    const error_budget *budget = self->source->budget;
    attempt last = {.squared_error = INFINITY};
    self->leads[self->index].step_code = context->step_code;
    if (isinf(step)) {
        last = make_attempt(self, NOTHING_CODED);
        step = 8 * (float)sqrt(budget->squared_sum / (double)self->shop->shared->count);
    }
    if (isinf(last.squared_error) || last.squared_error > budget->squared_sum) {
        last = make_attempt(self, coarseness_of(step_with(self->shop->tools.code, step)));
        float ceiling = MAX_STEP_CODE;
        if (last.correction_count > 0 || step >= (float)budget->largest)
            ceiling = best_for_corrections(self, context, &last);
        last =
            search(self, last.coarseness > ceiling ? make_attempt(self, ceiling) : last, ceiling);
    }
    list_corrections(self, last);
    release(self->shop, &self->search_memory);
    return last.squared_error <= budget->squared_sum && !self->shop->memory->failed;
}
