#include "container/signal_codes.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "methods/signal.h"

enum {
    LABEL_BITS = 6,
    UNITS_BITS = 3,
    RANGE_WIDTH_BITS = 5,
};

// Both lists are part of the format. The labels are in the orders in which recorders write them.
// clang-format off
static const char *const LABELS[1 << LABEL_BITS] = {
    "",
    "I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6",
    "I", "II", "III", "AVR", "AVL", "AVF", "V1", "V2", "V3", "V4", "V5", "V6",
    "i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6", "vx", "vy", "vz",
    "MLII", "MLI", "MLIII", "V", "MCL1", "CM5", "X", "Y", "Z",
    "ECG", "ECG1", "ECG2", "ECG3", "ecg", "EKG", "EEG", "EMG", "EOG",
    "ABP", "BP", "PLETH", "RESP", "Resp", "EDF Annotations",
};
// clang-format on
static const char *const UNITS[1 << UNITS_BITS] = {"",          "mV",   "uV", "V",
                                                   "\xc2\xb5V", "mmHg", "NU", "%"};

// What a run's first signal is compared with.
static const ecgz_signal TYPICAL = {
    .label = "",
    .units = "mV",
    .gain = 200,
    .frame_samples = 1,
    .low = -INT16_MAX,
    .high = INT16_MAX,
    .invalid = INT16_MIN,
    .has_invalid = true,
};

// The first place of `text` in a list, or the list's length.
static uint32_t find_text(const char *const *list, uint32_t length, const char *text)
{
    uint32_t i = 0;
    while (i < length && strcmp(list[i], text) != 0)
        i++;
    return i;
}

// The label that follows the first `label` in the list; "" after "" and after one not listed.
static const char *next_label(const char *label)
{
    uint32_t next = find_text(LABELS, COUNT_OF(LABELS), label) + 1;
    return *label && next < COUNT_OF(LABELS) ? LABELS[next] : "";
}

static const char *code_label(field_coder *fields, signal_models *models, const char *before,
                              const char *label)
{
    range_coder *coder = &fields->coder;
    const char *expected = next_label(before);
    if (code_flag(coder, &models->next_label, strcmp(label, expected) == 0))
        return expected;
    uint32_t listed = find_text(LABELS, COUNT_OF(LABELS), label);
    if (code_flag(coder, &models->listed_label, listed < COUNT_OF(LABELS)))
        return LABELS[code_raw(coder, LABEL_BITS, listed)];
    return code_text(fields, before, label, ECGZ_MAX_TEXT);
}

static const char *code_units(field_coder *fields, const char *units)
{
    uint32_t listed = find_text(UNITS, COUNT_OF(UNITS), units);
    if (code_even(fields, listed < COUNT_OF(UNITS)))
        return UNITS[code_raw(&fields->coder, UNITS_BITS, listed)];
    return code_text(fields, "", units, ECGZ_MAX_TEXT);
}

static void code_range(field_coder *fields, ecgz_signal *signal)
{
    uint32_t top = (uint32_t)signal->high;
    if (code_even(fields, signal->high >= 0 && (top & (top + 1)) == 0))
        signal->high = (int32_t)((1U << code_raw(&fields->coder, RANGE_WIDTH_BITS,
                                                 (uint64_t)bit_length(top))) -
                                 1);
    else
        signal->high = code_guessed(fields, NULL, 0, signal->high);
    int64_t high = signal->high;
    const int64_t lows[] = {-high - 1, -high, 0};
    signal->low = code_guessed(fields, lows, COUNT_OF(lows), signal->low);
    signal->has_invalid = code_even(fields, signal->has_invalid);
    const int64_t codes[] = {-high - 1, INT16_MIN, INT32_MIN, signal->low, signal->low - 1LL};
    signal->invalid =
        signal->has_invalid ? code_guessed(fields, codes, COUNT_OF(codes), signal->invalid) : 0;
}

static bool differ(double a, double b)
{
    return a != b || signbit(a) != signbit(b);
}

// Codes what signals from one instrument usually share. `coded` starts as the signal before.
static void code_kind(field_coder *fields, signal_models *models, const ecgz_signal *signal,
                      ecgz_signal *coded)
{
    range_coder *coder = &fields->coder;
    bool new_units = strcmp(signal->units, coded->units) != 0;
    bool new_timing =
        differ(signal->rate, coded->rate) || signal->frame_samples != coded->frame_samples;
    bool new_range = signal->low != coded->low || signal->high != coded->high ||
                     signal->has_invalid != coded->has_invalid || signal->invalid != coded->invalid;
    if (!code_flag(coder, &models->new_kind,
                   new_units || new_timing || new_range || signal->exact != coded->exact))
        return;
    if (code_flag(coder, &models->new_units, new_units))
        coded->units = code_units(fields, signal->units);
    if (code_flag(coder, &models->new_timing, new_timing)) {
        coded->rate = code_real(fields, &models->rate, signal->rate);
        coded->frame_samples =
            1 + code_count(fields, 0, signal->frame_samples - 1, ECGZ_MAX_BLOCK_SAMPLES - 1);
    }
    if (code_flag(coder, &models->new_range, new_range)) {
        coded->low = signal->low;
        coded->high = signal->high;
        coded->has_invalid = signal->has_invalid;
        coded->invalid = signal->invalid;
        code_range(fields, coded);
    }
    coded->exact = code_flag(coder, &models->exact, signal->exact);
}

void code_signal_description(field_coder *fields, signal_models *models, const ecgz_signal *before,
                             ecgz_signal *signal)
{
    range_coder *coder = &fields->coder;
    if (coder->decoding)
        *signal = TYPICAL;
    ecgz_signal coded = before ? *before : TYPICAL;
    coded.size = sizeof coded;
    coded.label = code_label(fields, models, coded.label, signal->label);
    if (code_flag(coder, &models->new_gain, differ(signal->gain, coded.gain)))
        coded.gain = code_real(fields, &models->gain, signal->gain);
    if (code_flag(coder, &models->new_baseline, differ(signal->baseline, coded.baseline)))
        coded.baseline = code_real(fields, &models->baseline, signal->baseline);
    code_kind(fields, models, signal, &coded);
    if (coder->decoding) {
        *signal = coded;
        fields->flawed |= signal_flaw(signal) != NULL;
    }
}
