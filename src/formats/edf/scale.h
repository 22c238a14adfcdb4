// Fitting a signal into what an EDF header can say of it: a digital range of 16 or 24 bits, and a
// physical one whose ends have eight characters each.
#ifndef ECGZ_FORMATS_EDF_SCALE_H
#define ECGZ_FORMATS_EDF_SCALE_H

#include "formats/format.h"
#include "formats/text/decimal.h"

typedef struct {
    // A sample is written as (sample - shift) / divisor, rounded.
    int64_t shift;
    int64_t divisor;     // More than 1 only if the samples do not fit otherwise.
    int32_t digital_low; // Gaps are written as this, and no valid sample of a signal with gaps is.
    int32_t digital_high;
    decimal physical_low;
    decimal physical_high;
    bool is_calibrated; // If not, the physical range is the digital one, without units.
} edf_scale;

// Whether samples of this extent, and the signal's gaps, can be written in so many bits unchanged
// but for a shift.
bool edf_scale_fits(const ecgz_signal *signal, sample_range extent, int bits);

edf_scale edf_scale_choose(const ecgz_signal *signal, sample_range extent, int bits);

// `sample` is valid, and within the extent.
int32_t edf_scale_apply(const edf_scale *scale, int32_t sample);

// The nearest number that fits a field of eight characters. False if there is none.
bool edf_field_number(double value, decimal *number);

#endif
