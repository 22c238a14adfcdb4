// Fits the weights of the plane coder's network to examples, by Adam's gradient descent.
#ifndef ECGZ_TRAIN_DESCENT_H
#define ECGZ_TRAIN_DESCENT_H

#include <stddef.h>

#include "methods/codebook/plane/network.h"

// As a plane coder holds them; the last row has the outputs' biases.
typedef struct {
    _Alignas(64) float rows[ROW_COUNT + 1][NETWORK_WIDTH];
} network_weights;

// Shuffles the examples.
void descend(network_example *examples, size_t count, int epochs, network_weights *weights);

// The mean bits that the weights give an example, before any learning while coding.
double mean_bits(const network_example *examples, size_t count, network_weights *weights);

#endif
