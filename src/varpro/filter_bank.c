#include "varpro/filter_bank.h"

#include <string.h>

static const double ROOT_HALF = 0.70710678118654752440;

// A pair of outputs reads from this many pairs of inputs after its own.
enum {
    PAIRS_AHEAD = BANK_TAPS / 2 - 1
};

filter_bank filter_bank_from_angles(double cos1, double sin1, double cos2, double sin2)
{
    double cos_between = cos1 * cos2 + sin1 * sin2;
    double sin_between = sin1 * cos2 - cos1 * sin2;
    filter_bank bank;
    for (int k = 0; k < 2; k++) {
        double sign = k ? -1 : 1;
        double product = (1 + sign * cos1 + sin1) * (1 - sign * cos2 - sin2);
        bank.low[k] = (product + sign * 2 * sin2 * cos1) * (ROOT_HALF / 4);
        bank.low[k + 2] = (1 + cos_between + sign * sin_between) * (ROOT_HALF / 2);
        bank.low[k + 4] = ROOT_HALF - bank.low[k] - bank.low[k + 2];
    }
    for (int k = 0; k < BANK_TAPS; k++)
        bank.high[k] = (k % 2 ? -1 : 1) * bank.low[BANK_TAPS - 1 - k];
    return bank;
}

static double apply(const double taps[BANK_TAPS], const double *window)
{
    double sum = taps[0] * window[0];
    for (int k = 1; k < BANK_TAPS; k++)
        sum += taps[k] * window[k];
    return sum;
}

void filter_bank_split(const filter_bank *bank, const double *signal, size_t length, double *bands)
{
    const filter_bank taps = *bank; // A copy cannot alias the bands, so the loop vectorizes.
    size_t pairs = length / 2;
    double *high = bands + low_band_length(length);
    size_t pair = 0;
    for (; pair + PAIRS_AHEAD < pairs; pair++) {
        bands[pair] = apply(taps.low, signal + 2 * pair);
        high[pair] = apply(taps.high, signal + 2 * pair);
    }
    for (; pair < pairs; pair++) {
        double window[BANK_TAPS];
        for (size_t k = 0, at = 2 * pair; k < BANK_TAPS; k++) {
            window[k] = signal[at];
            at = at + 1 < 2 * pairs ? at + 1 : 0;
        }
        bands[pair] = apply(taps.low, window);
        high[pair] = apply(taps.high, window);
    }
    if (length % 2)
        bands[pairs] = signal[length - 1];
}

// The transpose, and so the inverse, of filter_bank_split.
static void merge(const filter_bank *bank, const double *bands, size_t length, double *signal)
{
    size_t pairs = length / 2;
    const double *high = bands + low_band_length(length);
    for (size_t pair = 0; pair < pairs; pair++) {
        double even = 0;
        double odd = 0;
        for (size_t k = 0, at = pair; k < BANK_TAPS; k += 2) {
            even += bank->low[k] * bands[at] + bank->high[k] * high[at];
            odd += bank->low[k + 1] * bands[at] + bank->high[k + 1] * high[at];
            at = (at > 0 ? at : pairs) - 1;
        }
        signal[2 * pair] = even;
        signal[2 * pair + 1] = odd;
    }
    if (length % 2)
        signal[length - 1] = bands[pairs];
}

packet_tree wavelet_tree(void)
{
    packet_tree tree = {0};
    for (int node = 1; node < PACKET_NODES; node *= 2)
        tree.split[node] = true;
    return tree;
}

typedef struct {
    const filter_bank *bank;
    const packet_tree *tree;
    double *room;
    bool inverse;
} packet_walk;

static void transform_node(const packet_walk *walk, int node, double *values, size_t length)
{
    if (node >= PACKET_NODES || !walk->tree->split[node] || length < 2)
        return;
    if (!walk->inverse) {
        filter_bank_split(walk->bank, values, length, walk->room);
        memcpy(values, walk->room, length * sizeof *values);
    }
    size_t low = low_band_length(length);
    transform_node(walk, 2 * node, values, low);
    transform_node(walk, 2 * node + 1, values + low, length - low);
    if (walk->inverse) {
        merge(walk->bank, values, length, walk->room);
        memcpy(values, walk->room, length * sizeof *values);
    }
}

void packet_analyse(const filter_bank *bank, const packet_tree *tree, double *values, size_t length,
                    double *room)
{
    transform_node(&(packet_walk){bank, tree, room, .inverse = false}, 1, values, length);
}

void packet_synthesize(const filter_bank *bank, const packet_tree *tree, double *values,
                       size_t length, double *room)
{
    transform_node(&(packet_walk){bank, tree, room, .inverse = true}, 1, values, length);
}
