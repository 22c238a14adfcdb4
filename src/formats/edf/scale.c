#include "formats/edf/scale.h"

#include <math.h>

#include "base/numbers.h"

enum {
    FIELD_SIZE = 8,
    MAX_END_SEARCH = 1 << 14, // Digital values tried for each end of the range.
    SPARE_LEVELS = 3,         // For gaps, and for rounding at either end.
};

static const double NEGLIGIBLE_STEPS = 1e-6;

bool edf_field_number(double value, decimal *number)
{
    if (!(fabs(value) < (double)POWERS_OF_TEN[FIELD_SIZE]))
        return false;
    int room = FIELD_SIZE - (value < 0);
    int whole_digits = MAX(digit_count((uint64_t)fabs(value)), 1);
    *number =
        decimal_from_double(value, (rounding){ROUNDING_PLACES, MAX(room - whole_digits - 1, 0)});
    return decimal_magnitude(*number) <= room;
}

bool edf_scale_fits(const ecgz_signal *signal, sample_range extent, int bits)
{
    return (int64_t)extent.high - extent.low + signal->has_invalid < (int64_t)1 << bits;
}

int32_t edf_scale_apply(const edf_scale *scale, int32_t sample)
{
    int64_t shifted = sample - scale->shift;
    return (int32_t)(scale->divisor == 1 ? shifted : llround((double)shifted / scale->divisor));
}

// Walks from `*digital` toward `limit` for the value whose physical one a field holds best.
static bool choose_end(const ecgz_signal *signal, const edf_scale *scale, int32_t limit,
                       int32_t *digital, decimal *physical)
{
    double gain = signal->gain != 0 ? signal->gain : 1, least_miss = INFINITY;
    int32_t tried = *digital, direction = limit < tried ? -1 : 1;
    for (int i = 0; i < MAX_END_SEARCH && least_miss > NEGLIGIBLE_STEPS; i++, tried += direction) {
        double wanted = ((double)(tried * scale->divisor + scale->shift) - signal->baseline) / gain;
        decimal number;
        if (!edf_field_number(wanted, &number))
            break;
        double miss = fabs((decimal_to_double(number) - wanted) * gain);
        if (miss < least_miss - NEGLIGIBLE_STEPS) {
            least_miss = miss;
            *digital = tried;
            *physical = number;
        }
        if (tried == limit)
            break;
    }
    return isfinite(least_miss);
}

// Sets the ends for a range of samples, which fits once it is scaled.
static bool choose_ends(const ecgz_signal *signal, sample_range range, int32_t highest,
                        edf_scale *scale)
{
    scale->digital_low = edf_scale_apply(scale, range.low) - signal->has_invalid;
    scale->digital_low = MIN(scale->digital_low, highest - 1);
    scale->digital_high = MAX(edf_scale_apply(scale, range.high), scale->digital_low + 1);
    return choose_end(signal, scale, -highest - 1, &scale->digital_low, &scale->physical_low) &&
           choose_end(signal, scale, highest, &scale->digital_high, &scale->physical_high) &&
           !decimal_equal(scale->physical_low, scale->physical_high);
}

static bool lies_within(const ecgz_signal *signal, sample_range range, int32_t highest)
{
    return (int64_t)range.low - signal->has_invalid >= -highest - 1 && range.high <= highest;
}

edf_scale edf_scale_choose(const ecgz_signal *signal, sample_range extent, int bits)
{
    int32_t highest = (1 << (bits - 1)) - 1;
    edf_scale scale = {.divisor = 1, .is_calibrated = true};
    // The converter's own range tells a reader where the signal clips, so it is kept if it can be.
    sample_range own = {MIN(signal->low, extent.low), MAX(signal->high, extent.high)};
    if (lies_within(signal, own, highest) && choose_ends(signal, own, highest, &scale))
        return scale;

    if (!lies_within(signal, extent, highest)) {
        int64_t low = (int64_t)extent.low - signal->has_invalid, width = extent.high - low;
        scale.shift = low + (width + 1) / 2;
        if (!edf_scale_fits(signal, extent, bits))
            scale.divisor = 1 + width / (2 * (int64_t)highest - SPARE_LEVELS);
    }
    if (!choose_ends(signal, extent, highest, &scale)) {
        scale.is_calibrated = false;
        scale.physical_low = decimal_from_integer(scale.digital_low, 0);
        scale.physical_high = decimal_from_integer(scale.digital_high, 0);
    }
    return scale;
}
