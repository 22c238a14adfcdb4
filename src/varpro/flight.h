// How a swarm's particles start and move, in a box or on the disc.
#ifndef ECGZ_VARPRO_FLIGHT_H
#define ECGZ_VARPRO_FLIGHT_H

#include "base/random.h"
#include "varpro/swarm.h"

// The learning factors c1 and c2 of Eq. 12.
#define OWN_LEARNING 1.5
#define SWARM_LEARNING 2.0

// One particle in one architecture.
typedef struct {
    const swarm_range *range;
    double *position;
    double *velocity;
    const double *own_best;
    const double *swarm_best;
} flight;

// Draws a position and a velocity.
void flight_start(swarm_geometry geometry, const flight *particle, random_source *random);

// Eq. 12, or its hyperbolic form, for `count` particles.
void flight_move(swarm_geometry geometry, const flight *particles, size_t count, double inertia,
                 random_source *random);

#endif
