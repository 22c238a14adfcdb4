#include "container/reached.h"

#include <math.h>

void worst_errors_add(worst_errors *worst, const ecgz_signal *signal, const sample_tally *tally)
{
    if (tally->squared_error == 0)
        return;
    double rms = sqrt(tally->squared_error / tally->count);
    worst->prdn = fmax(worst->prdn, 100 * sqrt(tally->squared_error / tally->spread));
    worst->prd = fmax(worst->prd, 100 * sqrt(tally->squared_error / tally_energy(tally)));
    worst->rms_steps = fmax(worst->rms_steps, rms);
    worst->max_steps = fmax(worst->max_steps, tally->largest_error);
    double steps_per_volt = ecgz_signal_steps_per_volt(signal);
    if (!isnormal(steps_per_volt)) {
        worst->beyond_volts = true;
        return;
    }
    worst->rms_volts = fmax(worst->rms_volts, rms / steps_per_volt);
    worst->max_volts = fmax(worst->max_volts, tally->largest_error / steps_per_volt);
}

ecgz_quality worst_errors_quality(const worst_errors *worst)
{
    bool in_steps = worst->beyond_volts;
    ecgz_unit unit = in_steps ? ECGZ_UNIT_STEPS : ECGZ_UNIT_VOLTS;
    return (ecgz_quality){
        .prdn = worst->prdn,
        .prd = worst->prd,
        .rms_error = {in_steps ? worst->rms_steps : worst->rms_volts, unit},
        .max_error = {in_steps ? worst->max_steps : worst->max_volts, unit},
    };
}
