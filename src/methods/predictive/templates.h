// The beat model of one track: for each class, the mean rise at each distance from the QRS
// complex, learned from the beats already coded. It costs no bits beyond the schedule.
#ifndef ECGZ_METHODS_PREDICTIVE_TEMPLATES_H
#define ECGZ_METHODS_PREDICTIVE_TEMPLATES_H

#include "methods/predictive/beats.h"

typedef enum {
    TEMPLATE_SHAPE,  // The rise.
    TEMPLATE_SPREAD, // The size of the prediction's miss.
    TEMPLATE_KINDS,
} template_kind;

typedef struct {
    const beat_schedule *schedule;
    double samples_per_tick;
    ptrdiff_t lead_in; // Samples of a template before the QRS complex,
    ptrdiff_t tail;    // and from it on.
    float *classes;

    size_t next_beat;
    size_t next_start; // Where that beat takes over; SIZE_MAX after the last.
    float *current;    // The templates in use; NULL before the first beat.
    ptrdiff_t origin;  // The sample at which they begin,
    float fraction;    // and the part of a sample beyond it.
} beat_templates;

// For a track that has BEAT_SPACING_FLOOR samples for each beat. False if memory runs out.
bool templates_start(beat_templates *templates, const beat_schedule *schedule, const track *signal,
                     arena *memory);

// Moves on to the beat that sample `position` belongs to, and returns the sample at which it ends.
size_t templates_seek(beat_templates *templates, size_t position);

// Writes `count` values of the current beat from sample `position` on; zeros outside it.
void templates_read(const beat_templates *templates, template_kind kind, size_t position,
                    ptrdiff_t count, float *values);

// Learns from `count` samples of the current beat. The arrays begin at sample `position` and are
// read from INTERPOLATION_REACH + 1 before it.
void templates_learn(const beat_templates *templates, size_t position, ptrdiff_t count,
                     const float *rises, const float *misses);

#endif
