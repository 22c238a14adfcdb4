// The inner loops of the plane coder: the network's, compiled once for each instruction set, and a
// quick one for long bands.
#ifndef ECGZ_METHODS_CODEBOOK_PLANE_BAND_CODER_H
#define ECGZ_METHODS_CODEBOOK_PLANE_BAND_CODER_H

#include "methods/codebook/plane/plane_coder.h"

enum {
    MAX_GROUP_LOG = 5
};

// A band's values; none if `count` is 0.
typedef struct {
    const float *values;
    size_t count;
} band_view;

typedef struct {
    float *values;
    size_t count;
    band_view parent, grandparent, sibling;
    // With groups, a flag tells whether each 2^group_log values are all zero. 0 for no groups.
    int group_log;
    uint8_t rows[BAND_ROW_COUNT];
    float expected; // The mean magnitude to start from.
    phase_cursor phase;
    sign_model *signs;
} band_job;

typedef void band_coder(range_coder *coder, plane_coder *model, band_job *job);

band_coder code_band_portable, code_band_avx2, code_band_avx512;
band_coder code_quick_band;

#endif
