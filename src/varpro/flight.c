#include "varpro/flight.h"

#include "base/numbers.h"

// Both coordinates are between -1 and 1.
static complex_number random_in_square(random_source *random)
{
    uint64_t bits = random_bits(random);
    return (complex_number){(int32_t)bits * 0x1p-31, (int32_t)(bits >> 32) * 0x1p-31};
}

static void start_on_disc(random_source *random, size_t value_count, double *positions,
                          double *velocities)
{
    // A point outside the disc is written over, which costs less than a branch on chance.
    for (size_t i = 0; i < value_count;) {
        complex_number point = random_in_square(random);
        complex_store(positions + i, point);
        i += 2 * (size_t)(complex_energy(point) < DISC_REACH * DISC_REACH);
    }
    for (size_t i = 0; i < value_count; i += 2)
        complex_store(velocities + i, complex_scale(TOP_SPEED / sqrt(2), random_in_square(random)));
}

void flight_start(airspace *air, const swarm_range *range, size_t count, double *positions,
                  double *velocities)
{
    size_t value_count = count * range->parameter_count;
    if (air->domain == ECGZ_DOMAIN_DISC) {
        start_on_disc(&air->random, value_count, positions, velocities);
        return;
    }
    for (size_t i = 0; i < value_count; i++) {
        size_t parameter = i % range->parameter_count;
        double width = range->upper[parameter] - range->lower[parameter];
        positions[i] = range->lower[parameter] + width * random_uniform(&air->random);
        velocities[i] = TOP_SPEED * width * (2 * random_uniform(&air->random) - 1);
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
        // It bounces off a wall. Were it to stop, the whole swarm could come to rest there.
        double wall = CLAMP(there, range->lower[i], range->upper[i]);
        there = wall - (there - wall);
        particle->position[i] = CLAMP(there, range->lower[i], range->upper[i]);
        particle->velocity[i] = particle->position[i] - here;
    }
}

static void board(convoy_points *points, size_t place, const double *pair)
{
    points->re[place] = pair[0];
    points->im[place] = pair[1];
}

static void alight(const convoy_points *points, size_t place, double *pair)
{
    pair[0] = points->re[place];
    pair[1] = points->im[place];
}

static void send_convoy(airspace *air)
{
    convoy *points = &air->points;
    air->kernels->move(points);
    for (size_t i = 0; i < points->count; i++) {
        alight(&points->position, i, air->position_homes[i]);
        alight(&points->velocity.vector, i, air->velocity_homes[i]);
    }
    // Left to move again and again, the spare places would sink to slow subnormal numbers.
    for (size_t i = points->count; i % CONVOY_STEP != 0; i++)
        points->own_best.weight[i] = points->swarm_best.weight[i] = points->velocity.weight[i] = 0;
    points->count = 0;
}

static void join_convoy(airspace *air, const flight *particle, double inertia)
{
    convoy *points = &air->points;
    for (size_t i = 0; i < particle->range->parameter_count; i += 2) {
        size_t place = points->count++;
        air->position_homes[place] = particle->position + i;
        air->velocity_homes[place] = particle->velocity + i;
        board(&points->position, place, particle->position + i);
        board(&points->own_best.vector, place, particle->own_best + i);
        board(&points->swarm_best.vector, place, particle->swarm_best + i);
        board(&points->velocity.vector, place, particle->velocity + i);
        complex_number chance = random_in_square(&air->random);
        points->own_best.weight[place] = OWN_LEARNING * fabs(chance.re);
        points->swarm_best.weight[place] = SWARM_LEARNING * fabs(chance.im);
        points->velocity.weight[place] = inertia;
        if (points->count == CONVOY_SIZE)
            send_convoy(air);
    }
}

void flight_move(airspace *air, const flight *particles, size_t count, double inertia)
{
    for (size_t i = 0; i < count; i++) {
        if (air->domain == ECGZ_DOMAIN_DISC)
            join_convoy(air, &particles[i], inertia);
        else
            move_in_box(&particles[i], inertia, &air->random);
    }
    send_convoy(air);
}
