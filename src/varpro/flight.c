#include "varpro/flight.h"

#include "base/numbers.h"
#include "varpro/hyperbolic.h"

#define TOP_SPEED 0.5 // Of a box's width, or of the disc's radius.

enum {
    CONVOY_SIZE = 64
};

// Points of the disc that move together. One point's move is a long chain of divisions, each
// waiting for the last; the same step for many points runs several times as fast.
typedef struct {
    size_t count;
    double *position_home[CONVOY_SIZE];
    double *velocity_home[CONVOY_SIZE];
    complex_number position[CONVOY_SIZE];
    struct pull {
        complex_number vector[CONVOY_SIZE];
        double weight[CONVOY_SIZE];
    } own, shared, velocity;
} convoy;

static complex_number random_in_disc(random_source *random)
{
    complex_number point;
    do {
        uint64_t bits = random_bits(random);
        point.re = (uint32_t)bits * 0x1p-31 - 1;
        point.im = (uint32_t)(bits >> 32) * 0x1p-31 - 1;
    } while (complex_energy(point) >= DISC_REACH * DISC_REACH);
    return point;
}

void flight_start(swarm_geometry geometry, const flight *particle, random_source *random)
{
    const swarm_range *range = particle->range;
    if (geometry == GEOMETRY_DISC) {
        for (size_t i = 0; i < range->parameter_count; i += 2) {
            complex_store(particle->position + i, random_in_disc(random));
            complex_store(particle->velocity + i, complex_scale(TOP_SPEED, random_in_disc(random)));
        }
        return;
    }
    for (size_t i = 0; i < range->parameter_count; i++) {
        double width = range->upper[i] - range->lower[i];
        particle->position[i] = range->lower[i] + width * random_uniform(random);
        particle->velocity[i] = TOP_SPEED * width * (2 * random_uniform(random) - 1);
    }
}

static void move_in_box(const flight *particle, double inertia, random_source *random)
{
    const swarm_range *range = particle->range;
    for (size_t i = 0; i < range->parameter_count; i++) {
        double here = particle->position[i];
        double velocity = inertia * particle->velocity[i];
        velocity += OWN_LEARNING * random_uniform(random) * (particle->own_best[i] - here);
        velocity += SWARM_LEARNING * random_uniform(random) * (particle->swarm_best[i] - here);
        double top_speed = TOP_SPEED * (range->upper[i] - range->lower[i]);
        double there = here + CLAMP(velocity, -top_speed, top_speed);
        particle->position[i] = CLAMP(there, range->lower[i], range->upper[i]);
        particle->velocity[i] = particle->position[i] - here;
    }
}

static void weigh(struct pull *pull, size_t count)
{
    for (size_t i = 0; i < count; i++)
        pull->vector[i] = hyperbolic_scale(pull->weight[i], pull->vector[i]);
}

static void move_convoy(convoy *points)
{
    size_t count = points->count;
    complex_number *position = points->position;
    complex_number *own = points->own.vector;
    complex_number *shared = points->shared.vector;
    complex_number *velocity = points->velocity.vector;
    for (size_t i = 0; i < count; i++) {
        own[i] = hyperbolic_subtract(own[i], position[i]);
        shared[i] = hyperbolic_subtract(shared[i], position[i]);
    }
    weigh(&points->own, count);
    weigh(&points->shared, count);
    weigh(&points->velocity, count);
    for (size_t i = 0; i < count; i++)
        velocity[i] = hyperbolic_add(hyperbolic_add(own[i], shared[i]), velocity[i]);
    for (size_t i = 0; i < count; i++)
        velocity[i] = disc_limit(velocity[i], TOP_SPEED);
    for (size_t i = 0; i < count; i++)
        position[i] = disc_limit(hyperbolic_add(velocity[i], position[i]), DISC_REACH);
    for (size_t i = 0; i < count; i++) {
        complex_store(points->position_home[i], position[i]);
        complex_store(points->velocity_home[i], velocity[i]);
    }
    points->count = 0;
}

static void join_convoy(convoy *points, const flight *particle, double inertia,
                        random_source *random)
{
    for (size_t i = 0; i < particle->range->parameter_count; i += 2) {
        size_t place = points->count++;
        points->position_home[place] = particle->position + i;
        points->velocity_home[place] = particle->velocity + i;
        points->position[place] = complex_load(particle->position + i);
        points->own.vector[place] = complex_load(particle->own_best + i);
        points->own.weight[place] = OWN_LEARNING * random_uniform(random);
        points->shared.vector[place] = complex_load(particle->swarm_best + i);
        points->shared.weight[place] = SWARM_LEARNING * random_uniform(random);
        points->velocity.vector[place] = complex_load(particle->velocity + i);
        points->velocity.weight[place] = inertia;
        if (points->count == CONVOY_SIZE)
            move_convoy(points);
    }
}

void flight_move(swarm_geometry geometry, const flight *particles, size_t count, double inertia,
                 random_source *random)
{
    convoy points;
    points.count = 0;
    for (size_t i = 0; i < count; i++) {
        if (geometry == GEOMETRY_DISC)
            join_convoy(&points, &particles[i], inertia, random);
        else
            move_in_box(&particles[i], inertia, random);
    }
    move_convoy(&points);
}
