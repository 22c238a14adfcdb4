// The widths that the format computes in. A vector's own width depends on the instruction set, so
// whatever is summed across lanes is first gathered into a quad or a tile.
#ifndef ECGZ_METHODS_PREDICTIVE_TILES_H
#define ECGZ_METHODS_PREDICTIVE_TILES_H

#include "dsp/lanes.h"

enum {
    QUAD = 4,
    TILE = 16,
    TILE_VECTORS = TILE / LANES,
};

// What decays for long would reach the subnormal numbers, on which a CPU is a hundred times
// slower. Rounding it to a multiple of 2^-32 stops that.
#define SETTLE(value) (((value) + 0x1p-8F) - 0x1p-8F)

#endif
