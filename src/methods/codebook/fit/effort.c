#include "methods/codebook/fit/effort.h"

// clang-format off
static const effort EFFORTS[] = {
    // trellis  guides     rounds   rationals   modes    patience
    //   network   patience    passes     tones   iterations     slack
    {0,  0,     1,  2,     0,  1,   0,    0,    0,  0,   0,      0.012F},
    {0,  0,     1,  3,     0,  2,   0,    1,    1,  3,   1,      0.01F},
    {0,  0,     2,  4,     0,  2,   0,    2,    3,  3,   1,      0.008F},
    {1,  0,     2,  5,     1,  2,   1,    2,    6,  4,   1,      0.006F},
    {2,  0,     3,  8,     1,  3,   1,    3,   16,  5,   1,      0.004F},
    {2,  1,     3, 12,     2,  3,   2,    4,   16,  6,   2,      0.003F},
    {3,  1,     4, 20,     2,  4,   4,    6,   24,  8,   2,      0.002F},
    {3,  1,     6, 40,     3,  5,   8,    8,   32, 12,   3,      0.001F},
    {3,  1,     8, 80,     4,  6,  64,    8,   32, 16,   4,      0.0005F},
};
// clang-format on

const effort *effort_for(int level)
{
    return &EFFORTS[level - 1];
}
