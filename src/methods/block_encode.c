#include "methods/block.h"

#include <string.h>

#include "base/numbers.h"
#include "methods/block_decode.h"
#include "methods/block_survey.h"
#include "methods/budget.h"

typedef struct {
    const block_layout *layout;
    const block_request *request;
    const tally_kernels *tally;
    arena memory;
    block_plan plan;
    signal_survey *surveys;
    const int32_t **inputs; // What the next layer is to code of each signal.
    byte_buffer layers[LAYER_COUNT];
} block_encoder;

static ecgz_status fail_check(ecgz_error *error)
{
    error_locate(error, "the encoder's check of its own output failed");
    if (error)
        error->status = ECGZ_ERROR_INTERNAL;
    return ECGZ_ERROR_INTERNAL;
}

// Encodes a layer, and decodes it into the restored samples.
static ecgz_status code_layer(block_encoder *self, block_layer layer, ecgz_error *error)
{
    layer_tracks coded = tracks_of_layer(self->layout, &self->plan, layer, &self->memory);
    error_budget *budgets = arena_alloc(&self->memory, coded.count, sizeof *budgets);
    if (self->memory.failed)
        return FAIL_MEMORY(error);
    if (coded.count == 0)
        return ECGZ_OK;

    ecgz_options options = *self->request->options;
    for (size_t i = 0; i < coded.count; i++) {
        size_t signal = coded.signals[i];
        coded.tracks[i].samples = (int32_t *)self->inputs[signal];
        budgets[i] = self->surveys[signal].budget;
        options.beat_model &= self->plan.signals[signal].source != SOURCE_SUM;
    }
    encode_job job = {coded.tracks,          budgets,
                      coded.count,           &options,
                      self->layout->machine, layer == FIRST_LAYER ? self->request->progress : NULL};
    byte_buffer *out = &self->layers[layer];
    TRY(coded.method->encode(&job, out, error));
    if (out->failed)
        return FAIL_MEMORY(error);
    self->plan.layers[layer] = reader_over(out->data, out->size);
    ecgz_status status =
        decode_layer(self->layout, &self->plan, layer, self->request->restored, NULL, error);
    return status == ECGZ_ERROR_DAMAGED ? fail_check(error) : status;
}

// Sets the restored samples in the gaps to the bridged ones, so that they count as no error.
static void forgive_gaps(const signal_plan *plan, const int32_t *bridged, int32_t *restored)
{
    for (size_t i = 0; i < plan->gap_count; i++) {
        sample_span gap = plan->gaps[i];
        memcpy(restored + gap.start, bridged + gap.start, gap.count * sizeof *restored);
    }
}

// Gives a signal to the second layer too, if the first missed its budget.
static ecgz_status plan_residual(block_encoder *self, size_t signal, ecgz_error *error)
{
    signal_plan *plan = &self->plan.signals[signal];
    const signal_survey *survey = &self->surveys[signal];
    int32_t *restored = self->request->restored[signal];
    size_t count = self->layout->counts[signal];
    sample_tally tally = {0};
    forgive_gaps(plan, survey->bridged, restored);
    self->tally->set_error(&tally, survey->bridged, restored, count);
    if (budget_is_met(&survey->budget, &tally))
        return ECGZ_OK;
    if (tally.largest_error > INT32_MAX) {
        plan->source = SOURCE_REDONE;
        return ECGZ_OK;
    }
    int32_t *residual = arena_alloc(&self->memory, count, sizeof *residual);
    if (!residual)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        residual[i] = survey->bridged[i] - restored[i];
    plan->source = SOURCE_SUM;
    self->inputs[signal] = residual;
    return ECGZ_OK;
}

// The nearest that a restored sample may be, on the way to the valid sample `original`.
static int32_t allowed_value(const ecgz_signal *signal, int32_t original, int32_t restored)
{
    if (signal->low <= original && original <= signal->high)
        restored = CLAMP(restored, signal->low, signal->high);
    if (signal->has_invalid && restored == signal->invalid)
        restored += original > restored ? 1 : -1;
    return restored;
}

// Returns the number of nudges that a signal needs, and lists them unless `nudges` is NULL.
static size_t find_nudges(const block_encoder *self, size_t signal, sample_nudge *nudges)
{
    const ecgz_signal *described = &self->layout->signals[signal];
    const int32_t *original = self->request->samples[signal];
    const int32_t *restored = self->request->restored[signal];
    size_t found = 0;
    for (size_t i = 0; i < self->layout->counts[signal]; i++) {
        if (described->has_invalid && original[i] == described->invalid)
            continue;
        int64_t by = (int64_t)allowed_value(described, original[i], restored[i]) - restored[i];
        if (by != 0 && nudges)
            nudges[found] = (sample_nudge){(uint32_t)i, by};
        found += by != 0;
    }
    return found;
}

static ecgz_status plan_nudges(block_encoder *self, size_t signal, ecgz_error *error)
{
    const ecgz_signal *described = &self->layout->signals[signal];
    signal_plan *plan = &self->plan.signals[signal];
    bool widened = plan->low < described->low || plan->high > described->high;
    bool holds_invalid = described->has_invalid && plan->low <= described->invalid &&
                         described->invalid <= plan->high;
    if (plan->source == SOURCE_CONSTANT || !(widened || holds_invalid))
        return ECGZ_OK;
    plan->nudge_count = find_nudges(self, signal, NULL);
    plan->nudges = arena_alloc(&self->memory, plan->nudge_count, sizeof *plan->nudges);
    if (!plan->nudges)
        return FAIL_MEMORY(error);
    find_nudges(self, signal, plan->nudges);
    return ECGZ_OK;
}

static ecgz_status finish_and_check(block_encoder *self, size_t signal, ecgz_error *error)
{
    const block_request *request = self->request;
    size_t count = self->layout->counts[signal];
    sample_tally *tally = &request->tallies[signal];
    TRY(plan_nudges(self, signal, error));
    finish_signal(&self->layout->signals[signal], &self->plan.signals[signal],
                  request->restored[signal], count);
    self->tally->set_error(tally, request->samples[signal], request->restored[signal], count);
    const error_budget *budget = &self->surveys[signal].budget;
    if (budget_is_met(budget, tally))
        return ECGZ_OK;
    error_set(error, ECGZ_ERROR_INTERNAL,
              "signal %zu has a squared error of %.0f (%.0f allowed) and a largest of %.0f (%.0f)",
              signal, tally->squared_error, budget->squared_sum, tally->largest_error,
              budget->largest);
    return fail_check(error);
}

static ecgz_status encode(block_encoder *self, ecgz_error *error)
{
    size_t count = self->layout->signal_count;
    self->plan.signals = arena_alloc(&self->memory, count, sizeof *self->plan.signals);
    self->surveys = arena_alloc(&self->memory, count, sizeof *self->surveys);
    self->inputs = arena_alloc(&self->memory, count, sizeof *self->inputs);
    if (self->memory.failed)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        TRY(survey_signal(self->layout, self->request, i, &self->memory, &self->plan.signals[i],
                          &self->surveys[i], error));
        self->inputs[i] = self->surveys[i].bridged;
    }
    TRY(code_layer(self, FIRST_LAYER, error));
    if (self->layout->method != ECGZ_METHOD_CODEBOOK) {
        for (size_t i = 0; i < count; i++) {
            if (self->plan.signals[i].source == SOURCE_FIRST)
                TRY(plan_residual(self, i, error));
        }
        TRY(code_layer(self, SECOND_LAYER, error));
    }
    for (size_t i = 0; i < count; i++)
        TRY(finish_and_check(self, i, error));
    return ECGZ_OK;
}

ecgz_status block_encode(const block_layout *layout, const block_request *request, byte_buffer *out,
                         ecgz_error *error)
{
    block_encoder self = {
        .layout = layout, .request = request, .tally = tally_kernels_for(layout->machine.simd)};
    ecgz_status status = encode(&self, error);
    if (status == ECGZ_OK) {
        plan_write(layout, &self.plan, out);
        status = out->failed ? FAIL_MEMORY(error) : ECGZ_OK;
    }
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        buffer_free(&self.layers[layer]);
    arena_free(&self.memory);
    return status;
}
