#include "methods/codebook/fit/effort.h"

#include <stdint.h>

// clang-format off
static const effort EFFORTS[] = {
    // coding                classes     means, tones   modes        residual
    {200000,   0, 0, 2.0F,   1,  1, 0,   1,  0, 0,       0,  0, 0,   2, 0.018F},
    {400000,   1, 0, 1.8F,   1,  2, 0,   1,  0, 1,       1,  2, 0,   7, 0.015F},
    {400000,   1, 1, 1.6F,   2,  3, 0,   2,  0, 2,       3,  3, 0,   8, 0.012F},
    {400000,   1, 1, 1.5F,   2,  4, 0,   2,  1, 2,       6,  3, 0,   8, 0.01F},
    {400000,   2, 1, 1.3F,   3,  6, 1,   3,  2, 3,      16,  4, 0,   8, 0.006F},
    {SIZE_MAX, 2, 3, 1.0F,   3, 10, 1,   3,  2, 4,      16,  6, 1,   8, 0.004F},
    {SIZE_MAX, 3, 3, 0.8F,   4, 20, 2,   4,  4, 6,      24,  8, 2,   8, 0.003F},
    {SIZE_MAX, 3, 3, 0.7F,   6, 40, 3,   5,  8, 8,      32, 12, 3,   8, 0.002F},
    {SIZE_MAX, 4, 3, 0.6F,   8, 80, 4,   6, 64, 8,      32, 16, 5,   8, 0.002F},
};
// clang-format on

const effort *effort_for(int level)
{
    return &EFFORTS[level - 1];
}
