#include "methods/signal.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/growable.h"
#include "base/numbers.h"

enum {
    MAX_SLOWEST_FRAME_SAMPLES = 10000
};

#define RATE_TOLERANCE 1e-9

static const ecgz_signal DEFAULTS = {
    .size = sizeof(ecgz_signal),
    .low = INT32_MIN,
    .high = INT32_MAX,
};

static const growable_type SIGNAL_TYPE = {"ecgz_signal", &DEFAULTS, sizeof DEFAULTS,
                                          SIZE_THROUGH(ecgz_signal, exact)};

void ecgz_signal_init(ecgz_signal *signal, size_t size)
{
    growable_init(&SIGNAL_TYPE, signal, size);
}

double ecgz_signal_steps_per_volt(const ecgz_signal *signal)
{
    // Microvolts come with the micro sign or the Greek letter in UTF-8, or the sign in Latin-1.
    static const struct {
        const char *name;
        double per_volt;
    } UNITS[] = {{"V", 1},    {"mV", 1e3},        {"mv", 1e3},        {"uV", 1e6},   {"uv", 1e6},
                 {"nV", 1e9}, {"\xc2\xb5V", 1e6}, {"\xce\xbcV", 1e6}, {"\xb5V", 1e6}};
    for (size_t i = 0; signal->units && i < COUNT_OF(UNITS); i++) {
        if (strcmp(signal->units, UNITS[i].name) == 0)
            return fabs(signal->gain) * UNITS[i].per_volt;
    }
    return 0;
}

const char *signal_flaw(const ecgz_signal *signal)
{
    if (!(signal->rate >= 0 && isfinite(signal->rate)))
        return "its rate is negative or not finite";
    if (!isfinite(signal->gain) || !isfinite(signal->baseline))
        return "its gain or baseline is not finite";
    if (signal->low > signal->high)
        return "the low end of its range is above the high end";
    if (strlen(signal->label) > ECGZ_MAX_TEXT || strlen(signal->units) > ECGZ_MAX_TEXT)
        return "its label or units are longer than 4095 bytes";
    return NULL;
}

uint64_t signals_frame_size(const ecgz_signal *signals, size_t count)
{
    uint64_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += signals[i].frame_samples;
    return size;
}

double signals_frame_rate(const ecgz_signal *signals, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (signals[i].rate > 0)
            return signals[i].rate / signals[i].frame_samples;
    }
    return 0;
}

// Whether every signal has a whole number of samples in a frame at this rate.
static bool divide_into_frames(ecgz_signal *signals, size_t count, double frame_rate)
{
    for (size_t i = 0; i < count; i++) {
        double share = signals[i].rate > 0 ? signals[i].rate / frame_rate : 1;
        if (share > ECGZ_MAX_BLOCK_SAMPLES || fabs(share - rint(share)) > share * RATE_TOLERANCE)
            return false;
        signals[i].frame_samples = (uint32_t)rint(share);
    }
    return true;
}

static ecgz_status find_frame(ecgz_signal *signals, size_t count, ecgz_error *error)
{
    double slowest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (signals[i].rate > 0)
            slowest = MIN(slowest, signals[i].rate);
    }
    for (int samples = 1; samples <= MAX_SLOWEST_FRAME_SAMPLES; samples++) {
        if (divide_into_frames(signals, count, slowest / samples))
            return ECGZ_OK;
    }
    return FAIL(error, ECGZ_ERROR_ARGUMENT,
                "the signals' rates have no common frame; set frame_samples in each");
}

static ecgz_status settle_frame(ecgz_signal *signals, size_t count, ecgz_error *error)
{
    size_t unset = 0;
    for (size_t i = 0; i < count; i++)
        unset += signals[i].frame_samples == 0;
    if (unset == count)
        TRY(find_frame(signals, count, error));
    else if (unset > 0)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "frame_samples must be set in all signals or in none");
    if (signals_frame_size(signals, count) > ECGZ_MAX_BLOCK_SAMPLES)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "a frame holds more than %d samples",
                    ECGZ_MAX_BLOCK_SAMPLES);
    return ECGZ_OK;
}

static const char *copy_text(const char *text, arena *memory)
{
    return text ? arena_copy(memory, text, strnlen(text, ECGZ_MAX_TEXT + 1)) : "";
}

ecgz_status signals_settle(const ecgz_signal *given, size_t count, arena *memory,
                           ecgz_signal **settled, ecgz_error *error)
{
    if (count == 0 || !given)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "there must be at least one signal");
    if (count > ECGZ_MAX_SIGNALS)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "there are %zu signals, and the limit is %d",
                    count, ECGZ_MAX_SIGNALS);
    ecgz_signal *signals = *settled = arena_alloc(memory, count, sizeof *signals);
    if (!signals)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        ecgz_signal *signal = &signals[i];
        TRY(growable_adopt(&SIGNAL_TYPE, (const char *)given + i * given->size, signal, error));
        signal->label = copy_text(signal->label, memory);
        signal->units = copy_text(signal->units, memory);
        if (!signal->label || !signal->units)
            return FAIL_MEMORY(error);
        const char *flaw = signal_flaw(signal);
        if (flaw)
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "signal %zu: %s", i, flaw);
        if (!signal->has_invalid)
            signal->invalid = 0;
    }
    return settle_frame(signals, count, error);
}
