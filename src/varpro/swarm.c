#include "varpro/swarm.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "varpro/flight.h"

#define FIRST_INERTIA 0.8
#define LAST_INERTIA 0.2
#define TOP_LEAP 0.25 // Of the list of architectures, in one step.

// What Algorithm 1 keeps for one dimension d. The arrays have a row for each particle.
typedef struct {
    double *positions;
    double *velocities;
    double *best_positions;
    double *best_costs;
    size_t leader; // The particle with the best of those.
} room;

// What it keeps for one particle k.
typedef struct {
    size_t architecture;
    size_t best_architecture;
    double leap; // The velocity along the list of architectures: a whole number.
} particle;

struct swarm {
    swarm_settings settings;
    room *rooms;
    size_t room_count; // Those in this run.
    particle *particles;
    size_t best_architecture;
    swarm_trial *trials;
    flight *flights;
    airspace air;
};

swarm *swarm_new(arena *owner, const swarm_settings *settings)
{
    swarm *self = arena_alloc(owner, 1, sizeof *self);
    room *rooms = arena_alloc(owner, settings->architecture_count, sizeof *rooms);
    if (!self || !rooms)
        return NULL;
    size_t size = settings->size;
    for (size_t d = 0; d < settings->architecture_count; d++) {
        size_t width = settings->ranges[d].parameter_count;
        double *memory = arena_alloc(owner, size, (3 * width + 1) * sizeof *memory);
        if (!memory)
            return NULL;
        rooms[d] = (room){.positions = memory,
                          .velocities = memory + size * width,
                          .best_positions = memory + 2 * size * width,
                          .best_costs = memory + 3 * size * width};
    }
    self->settings = *settings;
    self->air.domain = settings->domain;
    self->air.kernels = search_kernels_for(settings->simd);
    self->rooms = rooms;
    self->particles = arena_alloc(owner, size, sizeof *self->particles);
    self->trials = arena_alloc(owner, size, sizeof *self->trials);
    self->flights = arena_alloc(owner, size, sizeof *self->flights);
    return owner->failed ? NULL : self;
}

static flight flight_of(const swarm *self, size_t k, size_t d)
{
    const room *here = &self->rooms[d];
    size_t width = self->settings.ranges[d].parameter_count;
    return (flight){.range = &self->settings.ranges[d],
                    .position = here->positions + k * width,
                    .velocity = here->velocities + k * width,
                    .own_best = here->best_positions + k * width,
                    .swarm_best = here->best_positions + here->leader * width};
}

swarm_trial swarm_best_of(const swarm *self, size_t architecture)
{
    const room *here = &self->rooms[architecture];
    return (swarm_trial){.architecture = architecture,
                         .position = flight_of(self, 0, architecture).swarm_best,
                         .cost = here->best_costs[here->leader]};
}

// Lines 6, 7, 11 and 12.
static bool fill_room(swarm *self, size_t d, const swarm_goal *goal)
{
    room *here = &self->rooms[d];
    size_t size = self->settings.size;
    const swarm_range *range = &self->settings.ranges[d];
    size_t width = range->parameter_count;
    flight_start(&self->air, range, size, here->positions, here->velocities);
    for (size_t k = 0; k < goal->seed_count; k++)
        if (goal->seeds[k].architecture == d && width > 0)
            memcpy(here->positions + k * width, goal->seeds[k].position, width * sizeof(double));
    for (size_t k = 0; k < size; k++)
        self->trials[k] = (swarm_trial){d, here->positions + k * width, INFINITY};
    memcpy(here->best_positions, here->positions, size * width * sizeof(double));
    if (!(goal->screen ? goal->screen : goal->evaluate)(goal->context, self->trials, size))
        return false;
    here->leader = 0;
    for (size_t k = 0; k < size; k++) {
        here->best_costs[k] = self->trials[k].cost;
        if (here->best_costs[k] < here->best_costs[here->leader])
            here->leader = k;
    }
    return true;
}

static bool evaluate_leaders(swarm *self, const swarm_goal *goal)
{
    for (size_t first = 0; first < self->room_count; first += self->settings.size) {
        size_t count = MIN(self->settings.size, self->room_count - first);
        for (size_t i = 0; i < count; i++)
            self->trials[i] = swarm_best_of(self, first + i);
        if (!goal->evaluate(goal->context, self->trials, count))
            return false;
        for (size_t i = 0; i < count; i++) {
            room *here = &self->rooms[first + i];
            here->best_costs[here->leader] = self->trials[i].cost;
        }
    }
    return true;
}

// Lines 4 to 14.
static bool fill_rooms(swarm *self, const swarm_goal *goal)
{
    for (size_t d = 0; d < self->room_count; d++)
        if (!fill_room(self, d, goal))
            return false;
    if (goal->screen && !evaluate_leaders(self, goal))
        return false;
    for (size_t d = 0; d < self->room_count; d++)
        if (swarm_best_of(self, d).cost < swarm_best_of(self, self->best_architecture).cost)
            self->best_architecture = d;
    return true;
}

static double top_leap(const swarm *self)
{
    return ceil(TOP_LEAP * (double)self->room_count);
}

// Lines 8 and 9.
static void choose_first_architectures(swarm *self, const swarm_goal *goal)
{
    uint32_t top = (uint32_t)top_leap(self);
    for (size_t k = 0; k < self->settings.size; k++) {
        size_t d = k < goal->seed_count
                       ? goal->seeds[k].architecture
                       : random_below(&self->air.random, (uint32_t)self->room_count);
        double leap = (double)random_below(&self->air.random, 2 * top + 1) - top;
        self->particles[k] = (particle){.architecture = d, .best_architecture = d, .leap = leap};
    }
}

// Lines 18 to 31.
static void remember(swarm *self, size_t k, const swarm_trial *trial)
{
    size_t d = trial->architecture;
    room *here = &self->rooms[d];
    if (!(trial->cost < here->best_costs[k]))
        return;
    particle *one = &self->particles[k];
    if (trial->cost < self->rooms[one->best_architecture].best_costs[k])
        one->best_architecture = d;
    if (trial->cost < swarm_best_of(self, self->best_architecture).cost)
        self->best_architecture = d;
    if (trial->cost < here->best_costs[here->leader])
        here->leader = k;
    size_t width = self->settings.ranges[d].parameter_count;
    memcpy(here->best_positions + k * width, trial->position, width * sizeof(double));
    here->best_costs[k] = trial->cost;
}

// Eq. 19.
static void change_architectures(swarm *self)
{
    double top = top_leap(self);
    double last = (double)self->room_count - 1;
    for (size_t k = 0; k < self->settings.size; k++) {
        particle *one = &self->particles[k];
        double here = (double)one->architecture;
        double leap = one->leap;
        leap += OWN_LEARNING * random_uniform(&self->air.random) *
                ((double)one->best_architecture - here);
        leap += SWARM_LEARNING * random_uniform(&self->air.random) *
                ((double)self->best_architecture - here);
        double there = here + CLAMP(leap, -top, top);
        one->architecture = (size_t)(CLAMP(there, 0, last) + 0.5);
        one->leap = (double)one->architecture - here;
    }
}

// Lines 16 to 34. The move comes before the evaluation: the first positions' costs are known
// already, and the last move would go unseen.
static bool iterate(swarm *self, size_t iteration, const swarm_goal *goal)
{
    size_t size = self->settings.size;
    for (size_t k = 0; k < size; k++) {
        size_t d = self->particles[k].architecture;
        self->flights[k] = flight_of(self, k, d);
        self->trials[k] = (swarm_trial){d, self->flights[k].position, INFINITY};
    }
    double progress = (double)iteration / (double)self->settings.iterations;
    double inertia = FIRST_INERTIA - progress * (FIRST_INERTIA - LAST_INERTIA);
    flight_move(&self->air, self->flights, size, inertia);
    if (!goal->evaluate(goal->context, self->trials, size))
        return false;
    for (size_t k = 0; k < size; k++)
        remember(self, k, &self->trials[k]);
    change_architectures(self);
    return true;
}

swarm_trial swarm_run(swarm *self, const swarm_goal *goal)
{
    self->air.random = (random_source){goal->random_seed};
    self->room_count = self->settings.architecture_count - goal->left_out;
    self->best_architecture = 0;
    bool going = fill_rooms(self, goal);
    choose_first_architectures(self, goal);
    for (size_t iteration = 1; going && iteration <= self->settings.iterations; iteration++)
        going = iterate(self, iteration, goal);
    return swarm_best_of(self, self->best_architecture);
}
