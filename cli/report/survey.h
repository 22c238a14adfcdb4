// What the page shows of each lead at a glance: the error over time, and the worst beats.
#ifndef ECGZ_CLI_REPORT_SURVEY_H
#define ECGZ_CLI_REPORT_SURVEY_H

#include <ecgz/compare.h>

#include "json.h"

enum {
    WORST_BEATS = 24
};

// One of the equal stretches that a lead is cut into.
typedef struct {
    uint64_t valid_count;
    double squares, largest; // Of the errors.
    uint64_t beat_count, beat_samples;
} stretch;

typedef struct {
    uint64_t stretch_samples;
    size_t stretch_count;
    stretch *stretches;
    double largest_error;
    uint64_t largest_error_at;
    size_t worst_count;
    ecgz_beat_error worst[WORST_BEATS]; // By falling PRDN.
} lead_survey;

// A survey for each pair, in one block to release with free; NULL if there is no memory.
lead_survey *surveys_new(const ecgz_comparison *comparison);

// Visitors whose context is the surveys.
ecgz_samples_visitor survey_samples;
ecgz_beat_visitor survey_beat;

// Adds members to the object that is open.
void json_survey(json_writer *json, const lead_survey *survey);

#endif
