// A linear predictor that keeps to the weighted least-squares fit of the recent samples.
//
// Samples wait in a batch, and then add their products to a matrix. Now and then that is solved
// for a correction to the weights. Solving for the correction, and not for the weights, means that
// the rounding of floats only slows the learning.
#ifndef ECGZ_METHODS_PREDICTIVE_REGRESSION_H
#define ECGZ_METHODS_PREDICTIVE_REGRESSION_H

#include "methods/predictive/tiles.h"

enum {
    MAX_INPUTS = 64,
    BATCH_ROWS = 32,              // A batch is full from here on,
    MAX_ROWS = BATCH_ROWS + TILE, // and has room for a few more.
};

// Rows of both tables are regression_settings.stride apart.
typedef struct {
    _Alignas(64) float weights[MAX_INPUTS];
    float gradient[MAX_INPUTS];              // Misses times inputs, since the last solution.
    float misses[MAX_ROWS];                  // Divided by the miss expected, like the inputs.
    float batch[MAX_ROWS * MAX_INPUTS];      // A row of inputs for each sample.
    float products[MAX_INPUTS * MAX_INPUTS]; // From the diagonal rightwards.
    unsigned flag;                           // Its own bit in a set of banks.
    int rows;                                // In the batch.
    int due;                                 // Rows at which the batch is full.
    int unsolved;                            // Samples in the gradient.
    int solved;                              // Samples before those.
} regression;

typedef struct {
    int inputs;   // A multiple of QUAD.
    int stride;   // That, rounded up to a multiple of TILE.
    int patience; // The most samples between solutions.
} regression_settings;

#endif
