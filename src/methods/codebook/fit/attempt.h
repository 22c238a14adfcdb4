// Quantizes a lead's residual at one coarseness, decodes it, and measures the error.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_ATTEMPT_H
#define ECGZ_METHODS_CODEBOOK_FIT_ATTEMPT_H

#include "methods/codebook/fit/survey.h"
#include "methods/codebook/model/lead.h"

// Coarseness is a step code with a fraction. This one leaves all zeros.
#define NOTHING_CODED (MAX_STEP_CODE + 1.0F)

typedef struct {
    const workshop *shop;
    const survey *source;
    lead *leads;
    size_t index;         // Of the lead, whose model is complete but for the residual.
    const float *target;  // The coefficients to quantize.
    const float *painted; // All that paint gives.
    float *coefficients;  // The decoder's, from the last attempt.
    float *signal;        // Their inverse transform.
    // The quantizer is good for steps near the one that it was made for.
    quantizer *search;
    float search_coarseness;
    arena search_memory;
} attempter;

typedef struct {
    float coarseness;
    double squared_error; // After the corrections.
    size_t correction_count;
    float search_coarseness;
} attempt;

// Sets the lead's residual and step. Without memory, the error is infinite.
attempt make_attempt(attempter *self, float coarseness);

// Makes an earlier attempt the last one again.
attempt repeat_attempt(attempter *self, attempt earlier);

// Gives the lead the corrections of the last attempt.
void list_corrections(attempter *self, attempt last);

#endif
