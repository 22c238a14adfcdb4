#include "report/survey.h"

#include <math.h>
#include <stdlib.h>

enum {
    STRETCHES_PER_LEAD = 1200, // About one for each pixel.
    STRETCHES_IN_ALL = 200000,
    SHORTEST_STRETCH = 4,
};

lead_survey *surveys_new(const ecgz_comparison *comparison)
{
    size_t count = comparison->pair_count, share = STRETCHES_IN_ALL / count;
    size_t room = share < STRETCHES_PER_LEAD ? share : STRETCHES_PER_LEAD;
    lead_survey *surveys = calloc(count, sizeof *surveys + room * sizeof(stretch));
    for (size_t i = 0; surveys && i < count; i++) {
        uint64_t samples = comparison->pairs[i]->sample_count, length = (samples + room - 1) / room;
        length = length > SHORTEST_STRETCH ? length : SHORTEST_STRETCH;
        surveys[i].stretch_samples = length;
        surveys[i].stretch_count = (size_t)((samples + length - 1) / length);
        surveys[i].stretches = (stretch *)(surveys + count) + i * room;
    }
    return surveys;
}

void survey_samples(void *context, const ecgz_pair_samples *samples)
{
    lead_survey *survey = (lead_survey *)context + samples->pair;
    stretch *current = &survey->stretches[samples->first / survey->stretch_samples];
    uint64_t left = survey->stretch_samples - samples->first % survey->stretch_samples;
    for (size_t i = 0; i < samples->count; i++, left--) {
        if (left == 0) {
            current++;
            left = survey->stretch_samples;
        }
        double error = fabs(samples->other[i] - samples->original[i]);
        if (isnan(error))
            continue;
        current->valid_count++;
        current->squares += error * error;
        if (error > current->largest)
            current->largest = error;
        if (error > survey->largest_error) {
            survey->largest_error = error;
            survey->largest_error_at = samples->first + i;
        }
    }
}

void survey_beat(void *context, size_t pair, const ecgz_beat_error *beat)
{
    lead_survey *survey = (lead_survey *)context + pair;
    stretch *home = &survey->stretches[beat->qrs / survey->stretch_samples];
    home->beat_count++;
    home->beat_samples += beat->end - beat->first;

    size_t place = survey->worst_count;
    if (survey->worst_count < WORST_BEATS)
        survey->worst_count++;
    for (; place > 0 && survey->worst[place - 1].prdn < beat->prdn; place--)
        if (place < WORST_BEATS)
            survey->worst[place] = survey->worst[place - 1];
    if (place < WORST_BEATS)
        survey->worst[place] = *beat;
}

static void json_beat(json_writer *json, const ecgz_beat_error *beat)
{
    json_open(json, NULL, '{');
    json_count(json, "first", beat->first);
    json_count(json, "end", beat->end);
    json_count(json, "at", beat->qrs);
    json_number(json, "prdn", beat->prdn);
    json_rounded(json, "rms_error", beat->rms_error);
    json_rounded(json, "max_error", beat->max_error);
    json_close(json, '}');
}

void json_survey(json_writer *json, const lead_survey *survey)
{
    json_count(json, "largest_error_at", survey->largest_error_at);
    json_open(json, "worst_beats", '[');
    for (size_t i = 0; i < survey->worst_count; i++)
        json_beat(json, &survey->worst[i]);
    json_close(json, ']');
    json_count(json, "stretch_samples", survey->stretch_samples);
    // Each is [RMS error, largest error, samples in a beat].
    json_open(json, "stretches", '[');
    for (size_t i = 0; i < survey->stretch_count; i++) {
        const stretch *part = &survey->stretches[i];
        json_open(json, NULL, '[');
        json_rounded(json, NULL, sqrt(part->squares / (double)part->valid_count));
        json_rounded(json, NULL, part->largest);
        json_rounded(json, NULL, (double)part->beat_samples / (double)part->beat_count);
        json_close(json, ']');
    }
    json_close(json, ']');
}
