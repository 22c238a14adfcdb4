// Fits one rational shape after another, as section VI-B1 does with the beats of a record.
#ifndef ECGZ_METHODS_PAPER_SHAPE_FIT_H
#define ECGZ_METHODS_PAPER_SHAPE_FIT_H

#include "methods/paper/rational.h"

enum {
    REMEMBERED_BEATS = 5 // The paper's anb.
};

// For one thread at a time. The caller sets the first three fields before each fit.
typedef struct {
    double *values;
    size_t count;
    double energy; // That errors are measured against.

    double alpha;
    const rational_header *header;
    const mt_space *space;
    mt_search *search;
    mt_choice recent[REMEMBERED_BEATS];
    size_t fitted;
} shape_fitter;

// With room for `longest` values, and searching `space`. A failure shows in the arena.
shape_fitter shape_fitter_new(arena *owner, const track_job *job, const rational_header *header,
                              const mt_space *space, size_t longest);

// At least what rounding to whole steps leaves, so never 0.
double energy_about_mean(const double *values, size_t count);

// Whether the values are too small to need a shape.
bool rounds_to_nothing(const shape_fitter *self);

// MDHPSO under Eq. 16, with the last few results in its first swarm (section VI-C1).
mt_choice choose_system(shape_fitter *self, uint64_t random_seed);

// Projects the values on the shape's system, and sets its norm and its coefficients.
void quantize_coefficients(shape_fitter *self, rational_shape *shape);

#endif
