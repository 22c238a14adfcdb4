// How a swarm's particles start and move, in a box or on the disc.
#ifndef ECGZ_VARPRO_FLIGHT_H
#define ECGZ_VARPRO_FLIGHT_H

#include "base/random.h"
#include "varpro/kernels.h"
#include "varpro/swarm.h"

// The learning factors c1 and c2 of Eq. 12.
#define OWN_LEARNING 1.5
#define SWARM_LEARNING 2.0

// What a swarm's particles share. Zero the rest of it after setting the first three fields.
typedef struct {
    ecgz_domain domain;
    const search_kernels *kernels;
    random_source random;
    double *position_homes[CONVOY_SIZE]; // Where the convoy's points came from.
    double *velocity_homes[CONVOY_SIZE];
    convoy points;
} airspace;

// One particle in one architecture.
typedef struct {
    const swarm_range *range;
    double *position;
    double *velocity;
    const double *own_best;
    const double *swarm_best;
} flight;

// Draws a row of positions and one of velocities for each of `count` particles.
void flight_start(airspace *air, const swarm_range *range, size_t count, double *positions,
                  double *velocities);

// Eq. 12, or its hyperbolic form, for `count` particles.
void flight_move(airspace *air, const flight *particles, size_t count, double inertia);

#endif
