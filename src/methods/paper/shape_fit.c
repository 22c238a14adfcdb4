#include "methods/paper/shape_fit.h"

// The search may overlook this share of a beat's energy: about a tenth of the usual error.
static const double NEGLIGIBLE_SHARE = 5e-4;

// Rounding to whole steps leaves this much squared error in each sample.
static const double ROUNDING_ERROR = 1.0 / 12;

shape_fitter shape_fitter_new(arena *owner, const track_job *job, const rational_header *header,
                              const mt_space *space, size_t longest)
{
    const ecgz_options *options = job->options;
    mt_settings settings = {.space = space,
                            .pole_bits = options->pole_bits,
                            .swarm_size = options->swarm_size,
                            .iterations = options->iterations,
                            .polish = options->polish,
                            .longest = longest,
                            .simd = job->machine.simd};
    shape_fitter fitter = {.alpha = options->alpha, .header = header, .space = space};
    fitter.search = mt_search_new(owner, &settings);
    fitter.values = arena_alloc(owner, longest, sizeof *fitter.values);
    return fitter;
}

double energy_about_mean(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    double mean = sum / (double)count;
    double energy = 0;
    for (size_t i = 0; i < count; i++)
        energy += (values[i] - mean) * (values[i] - mean);
    return MAX(energy, ROUNDING_ERROR * (double)count);
}

bool rounds_to_nothing(const shape_fitter *self)
{
    for (size_t i = 0; i < self->count; i++)
        if (fabs(self->values[i]) >= 0.5)
            return false;
    return true;
}

// Eq. 16.
static double compression_cost(void *context, const mt_candidate *candidate)
{
    const shape_fitter *self = context;
    const mt_architecture *architecture = &self->space->architectures[candidate->architecture];
    size_t complexity = architecture->pole_count + mt_coefficient_count(architecture);
    double prd = 100 * sqrt(MAX(candidate->squared_error, 0) / self->energy);
    double rcr = 100 * 2 * (double)complexity / (double)self->count;
    return self->alpha * prd + (1 - self->alpha) * rcr;
}

mt_choice choose_system(shape_fitter *self, uint64_t random_seed)
{
    mt_search_load(self->search, self->values, self->count);
    mt_goal goal = {.cost = compression_cost,
                    .context = self,
                    .negligible_error = NEGLIGIBLE_SHARE * self->energy,
                    .seeds = self->recent,
                    .seed_count = MIN(self->fitted, REMEMBERED_BEATS),
                    .random_seed = random_seed};
    mt_choice choice = mt_search_run(self->search, &goal);
    self->recent[self->fitted++ % REMEMBERED_BEATS] = choice;
    return choice;
}

// The least norm that keeps every coefficient on the grid, whose last radius is a step short of 1.
static int norm_for(const rational_header *header, const complex_number *coefficients, size_t count)
{
    double largest = 0;
    for (size_t j = 0; j < count; j++)
        largest = MAX(largest, complex_magnitude(coefficients[j]));
    double last_radius = 1 - 1.0 / (1 << header->coefficient_bits);
    int code = largest > 0 ? scale_code(largest / last_radius) : 0;
    int norm = (code - header->least_norm + NORM_STRIDE - 1) / NORM_STRIDE;
    return CLAMP(norm, 1, LAST_NORM);
}

void quantize_coefficients(shape_fitter *self, rational_shape *shape)
{
    const rational_header *header = self->header;
    mt_system system = system_of(header, &shape->choice);
    size_t count = mt_coefficient_count(&system.architecture);
    complex_number coefficients[MT_MAX_COEFFICIENTS];
    mt_search_load(self->search, self->values, self->count);
    mt_search_coefficients(self->search, &system, coefficients);
    shape->norm = norm_for(header, coefficients, count);
    double shrink = 1 / norm_value(header, shape->norm);
    for (size_t j = 0; j < count; j++)
        shape->coefficients[j] =
            polar_quantize(complex_scale(shrink, coefficients[j]), header->coefficient_bits);
}
