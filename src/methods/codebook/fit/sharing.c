#include "methods/codebook/fit/sharing.h"

#include <math.h>

#include "methods/codebook/fit/sketch.h"
#include "methods/codebook/fit/survey.h"
#include "methods/codebook/parts.h"

// A sketch may miss what little a quiet part holds, so such a block stays whole.
static const double LEAST_SHARE = 0.5; // Of an even one.

static size_t wanted_parts(const encode_job *job)
{
    size_t longest = 0;
    for (size_t i = 0; i < job->track_count; i++)
        longest = MAX(longest, job->tracks[i].count);
    size_t count = 1;
    while (count < MAX_PARTS && longest / count > effort_for(job->options->level)->longest_part)
        count *= 2;
    for (size_t i = 0; i < job->track_count && count > 1; i++)
        if (job->tracks[i].count < count * FEWEST_TRANSFORMED ||
            !suits_transform(&job->tracks[i], &job->budgets[i]))
            return 1;
    return count;
}

// Each part gets the error that one step would leave in it, which is the cheapest way to share.
static bool share_budget(const encode_job *job, size_t index, size_t count, float *room,
                         error_budget *budgets)
{
    const vector_kernels *kernels = vector_kernels_for(job->machine.simd);
    const track *whole = &job->tracks[index];
    const error_budget *budget = &job->budgets[index];
    float_span sketches[MAX_PARTS];
    for (size_t k = 0; k < count; k++) {
        track part = part_of(whole, k, count);
        sketches[k] = sketch_samples(kernels, part.samples, part.count, room + k * SKETCH_SIZE);
    }
    double mean_square = budget->squared_sum / (double)whole->count;
    float step =
        likely_step(kernels, sketches, count, mean_square * (double)(count * sketches[0].count));
    double total = likely_error(kernels, sketches, count, step);
    for (size_t k = 0; k < count; k++) {
        double share = likely_error(kernels, &sketches[k], 1, step) / total;
        if (isfinite(budget->squared_sum) && !(share * (double)count >= LEAST_SHARE))
            return false;
        error_budget *part = &budgets[k * job->track_count + index];
        *part = *budget;
        if (isfinite(budget->squared_sum))
            part->squared_sum = floor(part->squared_sum * share * (1 - 1e-9));
        if (part->ignored)
            part->ignored += part_of(whole, k, count).samples - whole->samples;
    }
    return true;
}

size_t share_budgets(const encode_job *job, error_budget **budgets, arena *memory)
{
    size_t count = wanted_parts(job);
    if (count == 1)
        return 1;
    arena scratch = {0};
    *budgets = arena_alloc(memory, count * job->track_count, sizeof **budgets);
    float *room = arena_alloc(&scratch, (count + 1) * SKETCH_SIZE, sizeof *room);
    memory->failed |= scratch.failed;
    bool shared = !memory->failed;
    for (size_t i = 0; i < job->track_count && shared; i++)
        shared = share_budget(job, i, count, room, *budgets);
    arena_free(&scratch);
    return shared ? count : 1;
}
