#include "varpro/mt_search.h"

#include "base/numbers.h"
#include "varpro/kernels.h"
#include "varpro/mt_grid.h"
#include "varpro/swarm.h"

// The polish tells apart systems that are nearly as good, so it may overlook less.
#define POLISH_NEGLECT 0.2
// The first positions are random, and their errors many times the final one.
#define SCREEN_NEGLECT 10.0

typedef double pole_parameters[2 * MT_MAX_POLES];

struct mt_search {
    mt_settings settings;
    mt_grid *grid;
    swarm *particles;
    swarm_range ranges[MT_MAX_ARCHITECTURES];
    // These have a place for each particle.
    swarm_trial *seeds;
    pole_parameters *seed_positions;
    mt_choice *choices;
    double *costs;
    // And these one for each of their poles.
    complex_number *poles;
    polar_code *codes;
};

mt_search *mt_search_new(arena *owner, const mt_settings *settings)
{
    mt_search *search = arena_alloc(owner, 1, sizeof *search);
    if (!search)
        return NULL;
    for (size_t d = 0; d < settings->space->count; d++)
        search->ranges[d].parameter_count = 2 * settings->space->architectures[d].pole_count;
    size_t size = (size_t)settings->swarm_size;
    swarm_settings flock = {.domain = ECGZ_DOMAIN_DISC,
                            .ranges = search->ranges,
                            .architecture_count = settings->space->count,
                            .size = size,
                            .iterations = (size_t)settings->iterations,
                            .simd = settings->simd};
    search->settings = *settings;
    search->grid = mt_grid_new(owner, settings);
    search->particles = swarm_new(owner, &flock);
    search->seeds = arena_alloc(owner, size, sizeof *search->seeds);
    search->seed_positions = arena_alloc(owner, size, sizeof *search->seed_positions);
    search->choices = arena_alloc(owner, size, sizeof *search->choices);
    search->costs = arena_alloc(owner, size, sizeof *search->costs);
    search->poles = arena_alloc(owner, size, MT_MAX_POLES * sizeof *search->poles);
    search->codes = arena_alloc(owner, size, MT_MAX_POLES * sizeof *search->codes);
    return owner->failed ? NULL : search;
}

void mt_search_load(mt_search *search, const double *samples, size_t count)
{
    mt_analysis_load(search->grid->analysis, samples, count);
}

mt_system mt_search_system(const mt_search *search, const mt_choice *choice)
{
    mt_system system = {0};
    mt_grid_system(search->grid, choice, &system);
    return system;
}

void mt_search_coefficients(mt_search *search, const mt_system *system,
                            complex_number *coefficients)
{
    mt_analysis *analysis = search->grid->analysis;
    double squared_error;
    mt_analysis_neglect(analysis, 0);
    mt_analysis_project(analysis, system, 1, &squared_error);
    mt_analysis_coefficients(analysis, system, 0, coefficients);
}

// Particles fly freely, but are judged by the poles that a decoder would get.
static void round_to_grid(mt_search *search, const swarm_trial *trials, size_t count)
{
    size_t total = 0;
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < search->ranges[trials[k].architecture].parameter_count; i += 2)
            search->poles[total++] = complex_load(trials[k].position + i);
    search_kernels_for(search->settings.simd)
        ->quantize(search->poles, total, search->grid->bits, search->codes);

    const polar_code *code = search->codes;
    for (size_t k = 0; k < count; k++) {
        mt_choice *choice = &search->choices[k];
        *choice = (mt_choice){.architecture = trials[k].architecture};
        for (size_t i = 0; 2 * i < search->ranges[choice->architecture].parameter_count;
             i++, code++)
            choice->poles[i] =
                (polar_code){code->angle, (uint16_t)MIN(code->radius, search->grid->top_radius)};
    }
}

static bool judge(mt_search *search, double neglect, swarm_trial *trials, size_t count)
{
    mt_grid_neglect(search->grid, neglect);
    round_to_grid(search, trials, count);
    mt_grid_costs(search->grid, search->choices, count, search->costs);
    for (size_t k = 0; k < count; k++)
        trials[k].cost = search->costs[k];
    return true;
}

static bool screen_trials(void *context, swarm_trial *trials, size_t count)
{
    return judge(context, SCREEN_NEGLECT, trials, count);
}

static bool evaluate_trials(void *context, swarm_trial *trials, size_t count)
{
    return judge(context, 1, trials, count);
}

static size_t place_seeds(mt_search *search, const mt_goal *goal)
{
    size_t count = MIN(goal->seed_count, (size_t)search->settings.swarm_size);
    for (size_t k = 0; k < count; k++) {
        mt_system system = mt_search_system(search, &goal->seeds[k]);
        for (size_t i = 0; i < system.architecture.pole_count; i++)
            complex_store(search->seed_positions[k] + 2 * i, system.poles[i]);
        search->seeds[k] = (swarm_trial){.architecture = goal->seeds[k].architecture,
                                         .position = search->seed_positions[k]};
    }
    return count;
}

// The architectures at the end of the space that would lose to a seed even with a negligible
// error. They are the largest, and so the slowest to try.
static size_t count_hopeless(mt_search *search, const mt_goal *goal, size_t seed_count)
{
    if (seed_count == 0 || goal->needs_coefficients)
        return 0;
    evaluate_trials(search, search->seeds, seed_count);
    double best_cost = INFINITY;
    size_t last_seeded = 0;
    for (size_t k = 0; k < seed_count; k++) {
        best_cost = MIN(best_cost, search->seeds[k].cost);
        last_seeded = MAX(last_seeded, search->seeds[k].architecture);
    }
    size_t count = search->settings.space->count;
    mt_candidate ideal = {.architecture = count - 1, .squared_error = goal->negligible_error};
    while (ideal.architecture > last_seeded && goal->cost(goal->context, &ideal) >= best_cost)
        ideal.architecture--;
    return count - 1 - ideal.architecture;
}

mt_choice mt_search_run(mt_search *search, const mt_goal *goal)
{
    mt_grid_aim(search->grid, goal);
    swarm_goal flight = {.evaluate = evaluate_trials,
                         .screen = goal->negligible_error > 0 ? screen_trials : NULL,
                         .context = search,
                         .seeds = search->seeds,
                         .seed_count = place_seeds(search, goal),
                         .random_seed = goal->random_seed};
    flight.left_out = count_hopeless(search, goal, flight.seed_count);
    swarm_trial best = swarm_run(search->particles, &flight);
    round_to_grid(search, &best, 1);
    mt_choice choice = search->choices[0];
    if (search->settings.polish) {
        mt_grid_neglect(search->grid, POLISH_NEGLECT);
        mt_grid_polish(search->grid, &choice);
    }
    return choice;
}
