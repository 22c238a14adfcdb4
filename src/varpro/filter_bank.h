// Orthonormal wavelets and wavelet packets whose six-tap filter has two free angles (Section
// II-C3), on periodic signals of any length. Exact: only + - * in a fixed order.
#ifndef ECGZ_VARPRO_FILTER_BANK_H
#define ECGZ_VARPRO_FILTER_BANK_H

#include <stdbool.h>
#include <stddef.h>

enum {
    BANK_TAPS = 6,
    PACKET_DEPTH = 7,
    PACKET_NODES = 1 << PACKET_DEPTH,
};

typedef struct {
    double low[BANK_TAPS];
    double high[BANK_TAPS];
} filter_bank;

// Eq. 6, from the cosines and sines of the two angles. The angles (1.3598, -0.7821) give db3.
filter_bank filter_bank_from_angles(double cos1, double sin1, double cos2, double sin2);

// The low band of a split is this long, and the high band takes the rest. An odd signal's last
// sample passes to the end of the low band unchanged.
static inline size_t low_band_length(size_t length)
{
    return length - length / 2;
}

// Writes the low band and then the high band of `signal` to `bands`, which is other memory.
void filter_bank_split(const filter_bank *bank, const double *signal, size_t length, double *bands);

// Which bands are split. Node 1 is the signal; node n has the low band 2n and the high band
// 2n + 1. What lies below a node that is not split does not matter.
typedef struct {
    bool split[PACKET_NODES];
} packet_tree;

// The tree of the plain wavelet transform, which splits only low bands, PACKET_DEPTH times.
packet_tree wavelet_tree(void);

// Turns `values` into the tree's bands, low before high, and back. `room` holds `length` values.
void packet_analyse(const filter_bank *bank, const packet_tree *tree, double *values, size_t length,
                    double *room);
void packet_synthesize(const filter_bank *bank, const packet_tree *tree, double *values,
                       size_t length, double *room);

#endif
