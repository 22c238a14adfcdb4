#include "methods/budget.h"

#include <math.h>

#include "methods/options.h"

// Far above the rounding error of any way to add up the squares, so that a user who measures the
// error finds it within the target too.
#define SAFETY_MARGIN 1e-8
// Lets 25 uV at 200 steps/mV be 5 steps, although the product rounds to a little less.
#define CONVERSION_TOLERANCE 1e-12

// INFINITY if the amount is unset or does not apply to the signal.
static double in_steps(ecgz_amount amount, const ecgz_signal *signal)
{
    double steps_per_unit = amount.unit == ECGZ_UNIT_VOLTS      ? ecgz_signal_steps_per_volt(signal)
                            : amount.unit == ECGZ_UNIT_PHYSICAL ? fabs(signal->gain)
                                                                : 1;
    bool applies = amount.value != ECGZ_UNSET && steps_per_unit > 0 && isfinite(steps_per_unit);
    return applies ? amount.value * steps_per_unit : INFINITY;
}

bool amount_applies(ecgz_amount amount, const ecgz_signal *signal)
{
    return !signal->exact && isfinite(in_steps(amount, signal));
}

static double share_of(double percent, double energy)
{
    return percent == ECGZ_UNSET ? INFINITY : (percent / 100) * (percent / 100) * energy;
}

error_budget budget_for(const ecgz_options *options, const ecgz_signal *signal,
                        const sample_tally *tally)
{
    double rms = in_steps(options->rms_error, signal);
    double squared_sum =
        fmin(share_of(options->prdn, tally->spread), share_of(options->prd, tally_energy(tally)));
    squared_sum = fmin(squared_sum, rms * rms * tally->count);
    error_budget budget = {
        .squared_sum = floor(squared_sum * (1 - SAFETY_MARGIN)),
        .largest = floor(in_steps(options->max_error, signal) * (1 + CONVERSION_TOLERANCE)),
    };
    bool none_applies = isinf(budget.squared_sum) && isinf(budget.largest);
    if (signal->exact || (none_applies && options_have_target(options)))
        return (error_budget){0};
    return budget;
}

bool budget_is_met(const error_budget *budget, const sample_tally *tally)
{
    // A method may have added up the same squares in another order.
    return tally->squared_error <= budget->squared_sum * (1 + SAFETY_MARGIN / 2) &&
           tally->largest_error <= budget->largest;
}
