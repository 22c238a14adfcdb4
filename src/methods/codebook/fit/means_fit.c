#include "methods/codebook/fit/means_fit.h"

#include <math.h>

static const float WILD_ENERGY = 1.5F;   // Times the usual: beats with more count less.
static const float NEIGHBOUR_SAY = 0.3F; // Of the beats for which a place lies in a neighbour.
// A sheet's step is this many times the residual's, with this much of the noise added in squares.
static const float SHEET_STEPS = 1.15F;
static const float SHEET_NOISE = 2.0F;

// Windows overlap, so the means are found by backfitting: each pass takes the mean of what is left.
typedef struct {
    const frame *shared;
    float *filtered;
    float *energies; // Of each beat's window in the last pass.
    float *changes;  // For each class, from new_shapes.
    float *weights;  // Likewise.
    float *window, *share;
} backfitter;

static void gather_changes(backfitter *self, float usual_energy)
{
    const frame *shared = self->shared;
    const rhythm *beats = &shared->beats;
    size_t length = beats->length;
    float totals[MAX_CLASSES] = {0};
    for (size_t i = 0; i < beats->count; i++) {
        lift_window(&shared->shifts, self->filtered, window_start(beats, i), length, self->window);
        share_weights(shared, i, self->share);
        for (size_t j = 0; j < length; j++)
            self->window[j] *= self->share[j];
        self->energies[i] = shared->kernels->dot(self->window, self->window, length);
        float trust = trust_in(self->energies[i], usual_energy);
        size_t class = beats->classes[i];
        shared->kernels->add_scaled(shape_in(shared, self->changes, class), self->window, trust,
                                    length);
        shared->kernels->add_scaled(shape_in(shared, self->weights, class), self->share, trust,
                                    length);
        totals[class] += trust;
    }
    for (size_t class = 0; class < (size_t)beats->class_count; class ++) {
        float *change = shape_in(shared, self->changes, class);
        float *weights = shape_in(shared, self->weights, class);
        for (size_t j = 0; j < length; j++)
            change[j] /= weights[j] + NEIGHBOUR_SAY * (totals[class] - weights[j]) + 1e-9F;
        remove_mean(change, length);
        memset(weights, 0, length * sizeof *weights);
    }
}

static void apply_changes(backfitter *self, float *stored)
{
    const frame *shared = self->shared;
    const rhythm *beats = &shared->beats;
    size_t length = beats->length;
    for (size_t class = 0; class < (size_t)beats->class_count; class ++) {
        float *change = shape_in(shared, self->changes, class);
        shared->kernels->add_scaled(stored + class * length, change,
                                    sqrtf((float)beats->members[class]), length);
        shared->kernels->scale(change, change, -1, length);
    }
    for (size_t i = 0; i < beats->count; i++)
        place_shape(&shared->shifts, shape_in(shared, self->changes, beats->classes[i]), length,
                    window_start(beats, i), (stretch){self->filtered, 0, shared->count});
    for (size_t class = 0; class < (size_t)beats->class_count; class ++)
        memset(shape_in(shared, self->changes, class), 0, length * sizeof(float));
}

static float usual_energy(backfitter *self)
{
    const rhythm *beats = &self->shared->beats;
    for (size_t i = 0; i < beats->count; i++) {
        const float *window = self->filtered + sample_at(window_start(beats, i));
        self->energies[i] = self->shared->kernels->dot(window, window, beats->length);
    }
    return typical_of(self->energies, beats->count);
}

exact_means fit_means(const workshop *shop, float *filtered, arena *memory)
{
    const frame *shared = shop->shared;
    size_t length = shared->beats.length;
    size_t class_count = (size_t)shared->beats.class_count;
    backfitter self = {.shared = shared, .filtered = filtered};
    self.energies = arena_alloc(memory, shared->beats.count, sizeof(float));
    self.changes = new_shapes(shared, class_count, memory);
    self.weights = new_shapes(shared, class_count, memory);
    self.window = arena_alloc(memory, length, sizeof(float));
    self.share = arena_alloc(memory, length, sizeof(float));
    exact_means means = {.stored = arena_alloc(memory, class_count * length, sizeof(float))};
    float usual = INFINITY;
    for (int pass = 0; pass < shop->pace->mean_passes && !memory->failed; pass++) {
        gather_changes(&self, WILD_ENERGY * usual);
        apply_changes(&self, means.stored);
        usual = usual_energy(&self) + 1e-6F;
    }
    means.noise = usual / (float)length;
    return means;
}

float step_for_sheet(float step, float noise)
{
    return SHEET_STEPS * sqrtf(step * step + SHEET_NOISE * noise);
}
