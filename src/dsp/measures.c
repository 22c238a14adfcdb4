// The public measures of samples in memory, and their grades.
#include "dsp/measures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/growable.h"
#include "base/numbers.h"
#include "dsp/qrs.h"

enum {
    SAMPLES_PER_CONVERSION = 1024
};

static bool starts_with_any(const char *text, const char *const *starts)
{
    for (; text && *starts; starts++)
        if (strncasecmp(text, *starts, strlen(*starts)) == 0)
            return true;
    return false;
}

double beat_rate_of(const ecgz_signal *signal)
{
    // Headers often leave the units out, or give mV for everything, so the label counts too.
    static const char *const other_labels[] = {"EEG", "EMG",  "EOG",   "ABP", "ART",  "BP", "CVP",
                                               "PAP", "Resp", "Pleth", "PPG", "SpO2", NULL};
    static const char *const other_units[] = {"mmHg", "cmH2O", "%", "deg", "bpm", "Ohm", NULL};
    bool other = signal->exact || starts_with_any(signal->label, other_labels) ||
                 starts_with_any(signal->units, other_units);
    return other ? 0 : signal->rate;
}

static bool is_invalid(const ecgz_signal *signal, int32_t sample)
{
    return signal->has_invalid && sample == signal->invalid;
}

void samples_to_real(const ecgz_signal *signal, const int32_t *samples, size_t count,
                     double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] = is_invalid(signal, samples[i]) ? NAN : (double)samples[i];
}

static ecgz_status check_rate(double rate, ecgz_error *error)
{
    if (!isfinite(rate) || rate < 0)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "%g is not a sampling rate", rate);
    return ECGZ_OK;
}

ecgz_status check_signal(const ecgz_signal *signal, ecgz_error *error)
{
    if (signal->size < SIZE_THROUGH(ecgz_signal, exact))
        return fail_unset_size("ecgz_signal", error);
    return check_rate(signal->rate, error);
}

ecgz_status ecgz_measure(const ecgz_signal *signal, const int32_t *original,
                         const int32_t *restored, size_t count, ecgz_measures *measures,
                         ecgz_error *error)
{
    meter state = {.beat_rate = beat_rate_of(signal)};
    ecgz_status status = check_signal(signal, error);
    for (size_t done = 0; done < count && status == ECGZ_OK; done += SAMPLES_PER_CONVERSION) {
        double before[SAMPLES_PER_CONVERSION], after[SAMPLES_PER_CONVERSION];
        size_t taken = MIN(count - done, SAMPLES_PER_CONVERSION);
        samples_to_real(signal, original + done, taken, before);
        samples_to_real(signal, restored + done, taken, after);
        status = meter_add(&state, before, after, taken, error);
    }
    if (status == ECGZ_OK)
        status = meter_finish(&state, measures, error);
    meter_free(&state);
    return status;
}

ecgz_status ecgz_measure_real(double rate, const double *original, const double *restored,
                              size_t count, ecgz_measures *measures, ecgz_error *error)
{
    TRY(check_rate(rate, error));
    meter state = {.beat_rate = rate};
    ecgz_status status = meter_add(&state, original, restored, count, error);
    if (status == ECGZ_OK)
        status = meter_finish(&state, measures, error);
    meter_free(&state);
    return status;
}

// The edges of a gap would pass for beats, so a line joins the valid samples around it.
static void bridge_gaps(const ecgz_signal *signal, int32_t *samples, size_t count)
{
    for (size_t first = 0; first < count; first++) {
        size_t end = first;
        while (end < count && is_invalid(signal, samples[end]))
            end++;
        if (end == first || end - first == count)
            continue;
        double before = samples[first > 0 ? first - 1 : end];
        double after = end < count ? samples[end] : before;
        double slope = (after - before) / (double)(end - first + 1);
        for (size_t i = first; i < end; i++)
            samples[i] = (int32_t)(before + slope * (double)(i - first + 1));
        first = end;
    }
}

static ecgz_status find_beats(const ecgz_signal *signal, const int32_t *samples, size_t count,
                              arena *memory, qrs_list *found, ecgz_error *error)
{
    TRY(check_signal(signal, error));
    if (signal->rate == 0)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "finding beats needs the sampling rate");
    if (count > INT32_MAX)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "beats are found in at most %d samples at once",
                    INT32_MAX);
    int32_t *bridged = arena_copy(memory, samples, count * sizeof *samples);
    if (!bridged)
        return FAIL_MEMORY(error);
    bridge_gaps(signal, bridged, count);
    return qrs_detect(bridged, count, signal->rate, memory, found, error);
}

ecgz_status ecgz_find_beats(const ecgz_signal *signal, const int32_t *samples, size_t count,
                            uint64_t **beats, size_t *beat_count, ecgz_error *error)
{
    arena memory = {0};
    qrs_list found = {0};
    ecgz_status status = find_beats(signal, samples, count, &memory, &found, error);
    *beats = status == ECGZ_OK ? malloc((found.count + 1) * sizeof **beats) : NULL;
    *beat_count = *beats ? found.count : 0;
    for (size_t i = 0; i < *beat_count; i++)
        (*beats)[i] = found.positions[i];
    arena_free(&memory);
    return status == ECGZ_OK && !*beats ? FAIL_MEMORY(error) : status;
}

// Table III.
static const struct {
    const char *name;
    double prdn, wwprd;
} grades[] = {
    [ECGZ_GRADE_NONE] = {NULL, NAN, NAN},
    [ECGZ_GRADE_EXCELLENT] = {"excellent", 4.33, 7.4},
    [ECGZ_GRADE_VERY_GOOD] = {"very good", 7.8, 15.45},
    [ECGZ_GRADE_GOOD] = {"good", 11.59, 25.18},
    [ECGZ_GRADE_NOT_BAD] = {"not bad", 22.5, 37.4},
    [ECGZ_GRADE_BAD] = {"bad", INFINITY, INFINITY},
};

double ecgz_grade_limit(ecgz_graded_measure measure, ecgz_grade grade)
{
    if ((size_t)grade >= COUNT_OF(grades))
        return NAN;
    return measure == ECGZ_GRADED_WWPRD ? grades[grade].wwprd : grades[grade].prdn;
}

ecgz_grade ecgz_grade_of(ecgz_graded_measure measure, double percent)
{
    for (ecgz_grade grade = ECGZ_GRADE_EXCELLENT; grade <= ECGZ_GRADE_BAD; grade++)
        if (percent <= ecgz_grade_limit(measure, grade))
            return grade;
    return ECGZ_GRADE_NONE;
}

const char *ecgz_grade_name(ecgz_grade grade)
{
    return (size_t)grade < COUNT_OF(grades) ? grades[grade].name : NULL;
}
