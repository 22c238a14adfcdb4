// Projects a signal on MT systems (Eq. 8), many at a time, to about six digits. The results do not
// depend on the instruction set.
#ifndef ECGZ_VARPRO_MT_ANALYSIS_H
#define ECGZ_VARPRO_MT_ANALYSIS_H

#include <ecgz/options.h>

#include "base/arena.h"
#include "varpro/mt_batch.h"

// For one thread at a time.
typedef struct mt_analysis mt_analysis;

// For signals of 1 to `longest` samples; `simd` is from machine_detect. NULL if memory runs out.
mt_analysis *mt_analysis_new(arena *owner, size_t longest, ecgz_simd simd);

// Takes finite samples as one period on the circle.
void mt_analysis_load(mt_analysis *analysis, const double *samples, size_t count);

// From now until the next load, leaves out of the projections the highest frequencies that hold
// at most this squared error. That saves time in proportion; their energy counts as error.
void mt_analysis_neglect(mt_analysis *analysis, double squared_error);

// The largest radius of a pole that the loaded samples resolve.
double mt_analysis_reach(const mt_analysis *analysis);

// Projects on 1 to MT_LANES systems, and writes for each the error of the analytic signal, on the
// scale of the samples' sum of squares.
void mt_analysis_project(mt_analysis *analysis, const mt_system *systems, size_t count,
                         double *squared_errors);

// The coefficients in `system`, which was at `index` in the last projection.
void mt_analysis_coefficients(const mt_analysis *analysis, const mt_system *system, size_t index,
                              complex_number *coefficients);

// What the projection at `index` left of the signal, divided by its system's Blaschke product: as
// many Taylor coefficients as the spectrum has. All its systems had equally many coefficients.
void mt_analysis_remainder(const mt_analysis *analysis, size_t index, complex_number *bins);

#endif
