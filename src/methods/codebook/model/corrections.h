// Single samples that are moved to bring them within the largest error allowed.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_CORRECTIONS_H
#define ECGZ_METHODS_CODEBOOK_MODEL_CORRECTIONS_H

#include "methods/codebook/model/model_coder.h"

typedef struct {
    uint32_t sample;
    int32_t units; // Not 0.
} correction;

typedef struct {
    size_t count;
    int32_t unit;     // The largest error, plus 1.
    correction *list; // In order of sample.
} corrections;

void code_corrections(model_coder *coder, size_t sample_count, corrections *self);

void apply_corrections(const corrections *self, const track *signal);

#endif
