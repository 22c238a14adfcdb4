#include "methods/block_survey.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "methods/budget.h"

// Returns the number of gaps, and lists them unless `gaps` is NULL.
static size_t find_gaps(const int32_t *samples, size_t count, int32_t invalid, sample_span *gaps)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        size_t start = i;
        while (i < count && samples[i] == invalid)
            i++;
        if (i > start && gaps)
            gaps[found] = (sample_span){(uint32_t)start, (uint32_t)(i - start)};
        found += i > start;
    }
    return found;
}

static sample_tally tally_between_gaps(const tally_kernels *kernels, const int32_t *samples,
                                       size_t count, const signal_plan *plan)
{
    sample_tally total = {0};
    size_t start = 0;
    for (size_t i = 0; i <= plan->gap_count; i++) {
        sample_span gap = i < plan->gap_count ? plan->gaps[i] : (sample_span){(uint32_t)count, 0};
        sample_tally part = kernels->of_samples(samples + start, gap.start - start);
        tally_merge(&total, &part);
        start = gap.start + gap.count;
    }
    return total;
}

// A gap at either end is filled with its one neighbour.
static void bridge(int32_t *samples, size_t count, sample_span gap)
{
    size_t end = gap.start + gap.count;
    int64_t before = samples[gap.start > 0 ? gap.start - 1 : end];
    int64_t after = end < count ? samples[end] : before;
    for (int64_t i = 0; i < gap.count; i++)
        samples[gap.start + i] = (int32_t)(before + (after - before) * (i + 1) / (gap.count + 1));
}

static ecgz_status bridge_gaps(size_t count, const signal_plan *plan, arena *memory,
                               signal_survey *survey, ecgz_error *error)
{
    int32_t *bridged = arena_copy(memory, survey->bridged, count * sizeof *bridged);
    uint8_t *ignored = arena_alloc(memory, count, 1);
    if (!bridged || !ignored)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < plan->gap_count; i++) {
        bridge(bridged, count, plan->gaps[i]);
        memset(ignored + plan->gaps[i].start, 1, plan->gaps[i].count);
    }
    survey->bridged = bridged;
    survey->budget.ignored = ignored;
    return ECGZ_OK;
}

ecgz_status survey_signal(const block_layout *layout, const block_request *request, size_t signal,
                          arena *memory, signal_plan *plan, signal_survey *survey,
                          ecgz_error *error)
{
    const ecgz_signal *described = &layout->signals[signal];
    const int32_t *samples = request->samples[signal];
    size_t count = layout->counts[signal];
    sample_tally *tally = &request->tallies[signal];
    const tally_kernels *kernels = tally_kernels_for(layout->machine.simd);
    *plan = plain_plan(described, count);
    *tally = kernels->of_samples(samples, count);
    *survey = (signal_survey){.bridged = samples};
    if (count == 0)
        return ECGZ_OK;

    int32_t invalid = described->invalid;
    if (described->has_invalid && tally->least <= invalid && invalid <= tally->most) {
        plan->gap_count = find_gaps(samples, count, invalid, NULL);
        plan->gaps = arena_alloc(memory, plan->gap_count, sizeof *plan->gaps);
        if (!plan->gaps)
            return FAIL_MEMORY(error);
        find_gaps(samples, count, invalid, plan->gaps);
        *tally = tally_between_gaps(kernels, samples, count, plan);
    }
    if (tally->least == tally->most) {
        plan->source = SOURCE_CONSTANT;
        plan->low = plan->high = tally->least;
        return ECGZ_OK;
    }

    plan->low = MIN(plan->low, tally->least);
    plan->high = MAX(plan->high, tally->most);
    survey->budget = budget_for(request->options, described, tally);
    if (request->largest_errors)
        survey->budget.largest =
            fmin(survey->budget.largest, floor(request->largest_errors[signal]));
    if (budget_is_exact(&survey->budget) && layout->method != ECGZ_METHOD_CODEBOOK)
        plan->source = SOURCE_SECOND;
    return plan->gap_count > 0 ? bridge_gaps(count, plan, memory, survey, error) : ECGZ_OK;
}
