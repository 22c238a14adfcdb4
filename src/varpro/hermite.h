// Dilated Hermite functions (Section II-C2). Exact: only + - * / and sqrt in a fixed order.
#ifndef ECGZ_VARPRO_HERMITE_H
#define ECGZ_VARPRO_HERMITE_H

#include <stddef.h>

// Writes the first `count` Hermite functions of a positive `dilation`, at `t`.
void hermite_functions(double t, double dilation, size_t count, double *values);

// The discrete Hermite functions on `length` samples, one after another. The first n span what
// the first n continuous functions span when centred on the samples, and are orthonormal on them:
// to about 1e-6 for up to 32 functions with a dilation of 3 samples or more.
typedef struct {
    size_t length;
    double *function; // The current one.
    double *previous;
    double coupling; // Of the two, in their three-term recurrence.
    double parity;   // 1 if the current function is even, -1 if odd.
} hermite_series;

// Starts at the function of order 0. The series borrows `room`, for 2 * length values.
hermite_series hermite_series_start(size_t length, double dilation, double *room);

// Moves to the next order, which must stay below the length.
void hermite_series_next(hermite_series *series);

#endif
