#include "methods/codebook/fit/attempt.h"

#include <math.h>
#include <stdlib.h>

#include "methods/codebook/model/paint.h"

enum {
    TILE = 2048
};

static const float SEARCH_REACH = 7.0F; // In step codes.

// Writes how far each sample of a tile is from the original, and returns a bound on that.
static int32_t miss_tile(const attempter *self, size_t first, size_t count, int32_t *misses)
{
    const track *signal = self->source->signal;
    const uint8_t *ignored = self->source->budget->ignored;
    self->shop->shared->kernels->round_sum(misses, self->signal + first, self->painted + first,
                                           limits_of(&self->leads[self->index], signal), count);
    int32_t reach = self->shop->shared->kernels->subtract(signal->samples + first, misses, count);
    for (size_t i = 0; ignored && i < count; i++)
        misses[i] = ignored[first + i] ? 0 : misses[i];
    return reach;
}

static int32_t correction_unit(const attempter *self)
{
    return (int32_t)MIN(self->source->budget->largest + 1, INT32_MAX);
}

// Counts the corrections, and lists them unless `list` is NULL.
static attempt measure(const attempter *self, correction *list)
{
    attempt result = {0};
    int32_t unit = correction_unit(self);
    size_t total = self->shop->shared->count;
    for (size_t first = 0; first < total; first += TILE) {
        int32_t misses[TILE];
        size_t count = MIN(total - first, TILE);
        int32_t reach = miss_tile(self, first, count, misses);
        for (size_t i = 0; reach >= unit && i < count; i++) {
            if (abs(misses[i]) < unit)
                continue;
            if (list)
                list[result.correction_count] =
                    (correction){(uint32_t)(first + i), misses[i] / unit};
            result.correction_count++;
            misses[i] %= unit;
        }
        result.squared_error += (double)self->shop->shared->kernels->squared_sum(misses, count);
    }
    return result;
}

static void drop_search(attempter *self)
{
    plane *residual = &self->leads[self->index].residual;
    if (self->search)
        memset(residual->values, 0, plane_length(residual) * sizeof(float));
    arena_free(&self->search_memory);
    self->search = NULL;
}

static bool quantize_residual(attempter *self, float coarseness, float search_coarseness)
{
    if (search_coarseness != self->search_coarseness)
        drop_search(self);
    self->search_coarseness = search_coarseness;
    if (coarseness == NOTHING_CODED)
        return true;
    if (!self->search)
        self->search = quantizer_new(&self->shop->tools, &self->shop->shared->bands, self->target,
                                     step_of((int)lrintf(search_coarseness)), &self->search_memory);
    if (!self->search)
        return false;
    lead *target = &self->leads[self->index];
    int fractions = (int)lrintf((coarseness - MIN_STEP_CODE) * STEP_FRACTIONS);
    target->step_code = MIN_STEP_CODE + fractions / STEP_FRACTIONS;
    target->step_fraction = fractions % STEP_FRACTIONS;
    quantizer_run(self->search, residual_step(target), &target->residual);
    return true;
}

attempt repeat_attempt(attempter *self, attempt earlier)
{
    const frame *shared = self->shop->shared;
    if (!quantize_residual(self, earlier.coarseness, earlier.search_coarseness)) {
        self->shop->memory->failed = true;
        return (attempt){.coarseness = earlier.coarseness, .squared_error = INFINITY};
    }
    residual_coefficients(shared, self->leads, self->index, self->coefficients);
    wavelet_inverse(shared->kernels, &shared->bands, self->coefficients, self->signal);
    attempt result = measure(self, NULL);
    result.coarseness = earlier.coarseness;
    result.search_coarseness = earlier.search_coarseness;
    return result;
}

attempt make_attempt(attempter *self, float coarseness)
{
    bool near = self->search && fabsf(coarseness - self->search_coarseness) <= SEARCH_REACH;
    float search_coarseness = near ? self->search_coarseness : coarseness;
    return repeat_attempt(self, (attempt){coarseness, .search_coarseness = search_coarseness});
}

void list_corrections(attempter *self, attempt last)
{
    corrections *fixes = &self->leads[self->index].fixes;
    *fixes = (corrections){0};
    if (last.correction_count == 0)
        return;
    correction *list = arena_alloc(self->shop->memory, last.correction_count, sizeof *list);
    if (list)
        *fixes = (corrections){measure(self, list).correction_count, correction_unit(self), list};
}
