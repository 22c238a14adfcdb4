// Preparing a stretch of a signal to be fitted as one period.
#ifndef ECGZ_FIT_LEVEL_H
#define ECGZ_FIT_LEVEL_H

#include <stddef.h>

// Takes away the line from the first value to the last (section VI-A). `levelled` may be `values`.
static inline void remove_endpoint_line(const double *values, size_t count, double *levelled)
{
    double first = values[0];
    double slope = count > 1 ? (values[count - 1] - first) / (double)(count - 1) : 0;
    for (size_t i = 0; i < count; i++)
        levelled[i] = values[i] - (first + slope * (double)i);
}

#endif
