// The inner loops of a search, built once for each instruction set. All give the same bits.
#ifndef ECGZ_VARPRO_KERNELS_H
#define ECGZ_VARPRO_KERNELS_H

#include <ecgz/options.h>

#include "dsp/circle.h"
#include "varpro/mt_batch.h"

#define TOP_SPEED 0.5 // Of a particle: a share of a box's width, or of the disc's radius.
// The largest radius that a particle takes, which keeps rounding from carrying it off the disc.
#define DISC_REACH 0.999

enum {
    CONVOY_SIZE = 128,
    CONVOY_STEP = 8, // A kernel may run on to a multiple of this many points.
};

typedef struct {
    _Alignas(64) double re[CONVOY_SIZE];
    double im[CONVOY_SIZE];
} convoy_points;

// Points of the disc that move together. One point's move is a long chain of divisions, each
// waiting for the last; the same step for many points runs several times as fast.
typedef struct {
    convoy_points position;
    struct pull {
        convoy_points vector;
        double weight[CONVOY_SIZE];
    } own_best, swarm_best, velocity;
    size_t count; // Places past it hold points of the disc too.
} convoy;

typedef struct {
    void (*project)(mt_batch *batch);
    // Eq. 12 in hyperbolic arithmetic. It writes the new positions and velocities, and spoils the
    // bests.
    void (*move)(convoy *points);
    // polar_quantize for each point.
    void (*quantize)(const complex_number *points, size_t count, int bits, polar_code *codes);
} search_kernels;

// `simd` is from machine_detect.
const search_kernels *search_kernels_for(ecgz_simd simd);

extern const search_kernels search_kernels_avx2, search_kernels_avx512;

#endif
