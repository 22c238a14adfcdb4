// Holds beats against a pattern: a candidate for a class's shape, in each of the guide leads.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_MATCHING_H
#define ECGZ_METHODS_CODEBOOK_FIT_MATCHING_H

#include "methods/codebook/fit/windows.h"

enum {
    MAX_GUIDES = 8
};

// The leads that beats are aligned and classed on.
typedef struct {
    const frame *shared; // Its beats are the detector's.
    size_t count;
    float *signals[MAX_GUIDES]; // Filtered, in steps, and from new_padded.
    float *window;              // Room for one.
} guide_leads;

// A pattern is one window for each guide, end to end.
static inline size_t pattern_length(const guide_leads *guides)
{
    return guides->count * guides->shared->beats.length;
}

typedef struct {
    int32_t time;
    float cost; // Of what the pattern leaves of the beat.
} match;

// Finds the time, near `time`, at which the pattern fits a beat best. NULL stands for zeros.
match match_beat(const guide_leads *guides, const float *pattern, size_t beat, int32_t time);

// Sums of the beats that a pattern is the mean of.
typedef struct {
    float *sums;    // A pattern.
    float *weights; // A window.
    float total;
} pattern_sum;

void add_to_pattern(const guide_leads *guides, size_t beat, int32_t time, float weight,
                    pattern_sum *sum);

// Writes the mean, and empties the sum.
void finish_pattern(const guide_leads *guides, pattern_sum *sum, float *pattern);

// About what it costs to store a pattern for `members` beats.
float pattern_cost(const guide_leads *guides, const float *pattern, size_t members);

#endif
