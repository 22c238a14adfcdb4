#include "methods/codebook/plane/phase.h"

#include "methods/codebook/plane/network.h"

static const double LEAD_IN_SECONDS = 0.3;
static const double WIDEST_SECONDS = 0.25; // Coefficients farther apart know no beats.
static const double BINS_A_SECOND = 128;   // At the most.
static const double HIGHEST_RATE_HZ = 1e5;

// Where each zone after the first two starts, from the QRS complex.
static const int ZONE_STARTS_MS[ZONE_COUNT - 2] = {-220, -120, -70, -45, -25, -10, 10,
                                                   25,   45,   70,  120, 220, 400, 600};

void phase_start(phase_cursor *cursor, const beat_marks *marks, double rate, int level)
{
    int spacing_log = level + bit_length(SUBSAMPLES - 1);
    *cursor = (phase_cursor){.marks = *marks, .spacing_log = spacing_log};
    if (marks->count == 0 || (double)((size_t)1 << level) > WIDEST_SECONDS * rate) {
        cursor->handover = cursor->origin = INT32_MAX;
        return;
    }
    double second = SUBSAMPLES * CLAMP(rate, 1, HIGHEST_RATE_HZ);
    cursor->bin_log = MAX(spacing_log - 1, bit_length((uint64_t)(second / BINS_A_SECOND)));
    cursor->lead_in = (int32_t)(LEAD_IN_SECONDS * second);
    double width = (double)((int32_t)1 << cursor->bin_log);
    int zone = 1;
    for (int bin = 0; bin < PHASE_BINS; bin++) {
        double ms = ((bin + 0.5) * width - cursor->lead_in) * 1000 / second;
        while (zone < ZONE_COUNT - 1 && ms >= ZONE_STARTS_MS[zone - 1])
            zone++;
        cursor->zones[bin] = (uint8_t)zone;
    }
}

void phase_advance(phase_cursor *cursor)
{
    const beat_marks *marks = &cursor->marks;
    int32_t time = marks->times[cursor->next];
    cursor->origin = time - cursor->lead_in;
    cursor->table = marks->classes[cursor->next] ? PHASE_BINS : 0;
    cursor->handover = INT32_MAX;
    if (++cursor->next < marks->count) {
        int32_t later = marks->times[cursor->next];
        cursor->handover = later - MIN(cursor->lead_in, (later - time) * 2 / 5);
    }
}
