// Codes planes, in either direction, from the coarsest band to the finest.
#ifndef ECGZ_METHODS_CODEBOOK_PLANE_PLANE_CODER_H
#define ECGZ_METHODS_CODEBOOK_PLANE_PLANE_CODER_H

#include "entropy/models.h"
#include "methods/codebook/plane/network.h"
#include "methods/codebook/plane/phase.h"
#include "methods/codebook/plane/plane.h"
#include "methods/codebook/plane/size_model.h"
#include "methods/codebook/plane/trellis.h"

// What both sides know of a plane beforehand.
typedef struct {
    plane_kind kind;
    double rate;          // Of its samples in Hz; 0 if they are not in time.
    beat_marks marks;     // May be empty.
    const plane *sibling; // One with the same bands that is large in the same places, or NULL.
} plane_hints;

// The weights that give the odds of a sign from signed neighbours, in fours.
typedef struct {
    float recent[4];
    float parents[2][4]; // For even and odd places.
    float others[4];
} sign_model;

typedef struct {
    void (*see)(void *context, const network_example *example); // May be NULL.
    void *context;
} example_observer;

// It learns as it goes, so both sides must code the same planes in the same order.
typedef struct {
    _Alignas(64) float rows[ROW_COUNT][NETWORK_WIDTH];
    size_model sizes;
    size_t quick_from; // Bands of this length or more do without the network.
    const trellis *code;
    example_observer observer;
    ecgz_simd simd;
    float biases[2 * OUTPUT_COUNT];
    sign_model signs[PLANE_KIND_COUNT];
    number_model empty_bands[PLANE_KIND_COUNT];
} plane_coder;

void plane_coder_init(plane_coder *self, size_t quick_from, const trellis *code, ecgz_simd simd);

// A decoder's plane starts as zeros.
void code_plane(range_coder *coder, plane_coder *self, const plane_hints *hints, plane *values);

#endif
