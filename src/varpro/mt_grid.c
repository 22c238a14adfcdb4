#include "varpro/mt_grid.h"

// Systems that wait for a full vector, and where their costs go.
typedef struct {
    size_t count;
    mt_system systems[MT_LANES];
    size_t places[MT_LANES];
    uint64_t keys[MT_LANES];
} waiting_list;

mt_grid *mt_grid_new(arena *owner, const mt_settings *settings)
{
    size_t angle_count = (size_t)1 << settings->pole_bits;
    mt_grid *grid = arena_alloc(owner, 1, sizeof *grid);
    mt_analysis *analysis = mt_analysis_new(owner, settings->longest, settings->simd);
    complex_number *directions = arena_alloc(owner, angle_count, sizeof *directions);
    if (!grid || !analysis || !directions)
        return NULL;
    for (size_t angle = 0; angle < angle_count; angle++)
        directions[angle] = circle_point((double)angle / (double)angle_count);
    grid->space = settings->space;
    grid->bits = settings->pole_bits;
    grid->analysis = analysis;
    grid->directions = directions;
    return grid;
}

static void start_era(mt_grid *grid, double neglected_error)
{
    mt_analysis_neglect(grid->analysis, neglected_error);
    grid->neglected_error = neglected_error;
    grid->era++;
}

void mt_grid_aim(mt_grid *grid, const mt_goal *goal)
{
    grid->goal = goal;
    grid->top_radius = (int)(mt_analysis_reach(grid->analysis) * (1 << grid->bits));
    start_era(grid, 0);
}

void mt_grid_neglect(mt_grid *grid, double factor)
{
    double neglected_error = factor * grid->goal->negligible_error;
    if (neglected_error != grid->neglected_error)
        start_era(grid, neglected_error);
}

// The same bits as polar_value, from the table.
void mt_grid_system(const mt_grid *grid, const mt_choice *choice, mt_system *system)
{
    double step = 1.0 / (1 << grid->bits);
    system->architecture = grid->space->architectures[choice->architecture];
    for (size_t i = 0; i < system->architecture.pole_count; i++) {
        polar_code code = choice->poles[i];
        system->poles[i] = complex_scale(code.radius * step, grid->directions[code.angle]);
    }
}

// The era is mixed in last, so whether two choices share a key, however unlikely, never depends on
// the searches that this thread did before.
static uint64_t hash_choice(const mt_grid *grid, const mt_choice *choice)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    uint64_t hash = (choice->architecture + 1) * golden_ratio;
    for (size_t i = 0; i < grid->space->architectures[choice->architecture].pole_count; i++) {
        uint64_t code = (uint64_t)choice->poles[i].angle << 16 | choice->poles[i].radius;
        hash = (hash ^ hash >> 32 ^ code) * golden_ratio;
    }
    return hash + grid->era;
}

static struct cached_cost *cache_slot(mt_grid *grid, uint64_t key)
{
    return &grid->cache[key >> (64 - GRID_CACHE_BITS)];
}

static void serve(mt_grid *grid, waiting_list *waiting, const mt_choice *choices, double *costs)
{
    const mt_goal *goal = grid->goal;
    double squared_errors[MT_LANES];
    complex_number coefficients[MT_MAX_COEFFICIENTS];
    mt_analysis_project(grid->analysis, waiting->systems, waiting->count, squared_errors);
    for (size_t lane = 0; lane < waiting->count; lane++) {
        size_t place = waiting->places[lane];
        mt_candidate candidate = {choices[place].architecture, squared_errors[lane], NULL};
        if (goal->needs_coefficients) {
            mt_analysis_coefficients(grid->analysis, &waiting->systems[lane], lane, coefficients);
            candidate.coefficients = coefficients;
        }
        costs[place] = goal->cost(goal->context, &candidate);
        uint64_t key = waiting->keys[lane];
        *cache_slot(grid, key) = (struct cached_cost){key, costs[place]};
    }
    waiting->count = 0;
}

void mt_grid_costs(mt_grid *grid, const mt_choice *choices, size_t count, double *costs)
{
    waiting_list waiting;
    waiting.count = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t key = hash_choice(grid, &choices[i]);
        const struct cached_cost *known = cache_slot(grid, key);
        if (known->key == key) {
            costs[i] = known->cost;
            continue;
        }
        mt_grid_system(grid, &choices[i], &waiting.systems[waiting.count]);
        waiting.places[waiting.count] = i;
        waiting.keys[waiting.count++] = key;
        if (waiting.count == MT_LANES)
            serve(grid, &waiting, choices, costs);
    }
    if (waiting.count > 0)
        serve(grid, &waiting, choices, costs);
}
