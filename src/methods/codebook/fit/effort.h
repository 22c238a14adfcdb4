// How hard the encoder works at each level.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_EFFORT_H
#define ECGZ_METHODS_CODEBOOK_FIT_EFFORT_H

#include <stddef.h>

typedef struct {
    size_t longest_part; // In samples of a track.
    int trellis_index;
    int quick_index;  // See QUICK_FROM.
    float rival_bits; // A block that takes more bits a sample is also tried with prediction alone.

    int guide_count;    // Leads that beats are aligned and classed on.
    int class_patience; // Failed tries at a new class, in a row, that end the search.
    int class_rounds;   // Of moving every beat to its best class.

    int mean_passes;
    int rational_count; // Shapes of a lead that get a search for poles.
    int tone_count;

    int mode_count;      // In a class.
    int mode_iterations; // Of the power method.
    int mode_rounds;     // Of fitting each mode again.

    int most_focus; // At beats. Without tones and modes, less of the error lies there.
    float slack;    // The share of the squared error allowed that may be left unused.
} effort;

// `level` is 1 to 9.
const effort *effort_for(int level);

#endif
