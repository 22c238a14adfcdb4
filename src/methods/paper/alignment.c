#include "methods/paper/alignment.h"

#include <math.h>

#include "base/numbers.h"

static const double COMPLEX_REACH_SECONDS = 0.1; // To either side, as is the next.
static const double LARGEST_MOVE_SECONDS = 0.03;

enum {
    LARGEST_REACH = 256, // In samples. Higher rates compare less of the complex.
    ROUNDS = 2,          // The first average is blurred by the jitter that it serves to remove.
};

typedef struct {
    const track *signal;
    int32_t reach;
    int32_t largest_move;
    double average[2 * LARGEST_REACH + 1];
} aligner;

static bool has_room(const aligner *self, int32_t position)
{
    int32_t margin = self->reach + self->largest_move;
    return position >= margin && (size_t)position + (size_t)margin < self->signal->count;
}

// False if no beat has room.
static bool average_complexes(aligner *self, const qrs_list *beats)
{
    size_t used = 0;
    for (size_t i = 0; i < beats->count && used < AVERAGED_BEATS; i++) {
        if (!has_room(self, beats->positions[i]))
            continue;
        const int32_t *samples = self->signal->samples + beats->positions[i] - self->reach;
        used++;
        for (int32_t n = 0; n <= 2 * self->reach; n++)
            self->average[n] += (samples[n] - self->average[n]) / (double)used;
    }
    return used > 0;
}

// The energy of the difference about its mean, so that the baseline does not count.
static double mismatch(const aligner *self, int32_t position)
{
    const int32_t *samples = self->signal->samples + position - self->reach;
    double sum = 0;
    double energy = 0;
    for (int32_t n = 0; n <= 2 * self->reach; n++) {
        double difference = samples[n] - self->average[n];
        sum += difference;
        energy += difference * difference;
    }
    return energy - sum * sum / (2 * self->reach + 1);
}

static void move_beat(const aligner *self, qrs_list *beats, size_t index)
{
    int32_t *position = &beats->positions[index];
    int32_t first = *position - self->largest_move;
    int32_t last = *position + self->largest_move;
    if (index > 0)
        first = MAX(first, position[-1] + 1);
    if (index + 1 < beats->count)
        last = MIN(last, position[1] - 1);
    double least = INFINITY;
    for (int32_t candidate = first; candidate <= last; candidate++) {
        double energy = mismatch(self, candidate);
        if (energy < least) {
            least = energy;
            *position = candidate;
        }
    }
}

void align_beats(const track *signal, qrs_list *beats)
{
    aligner self = {
        .signal = signal,
        .reach = (int32_t)MIN(COMPLEX_REACH_SECONDS * signal->rate, LARGEST_REACH),
        .largest_move = (int32_t)MIN(LARGEST_MOVE_SECONDS * signal->rate, LARGEST_REACH),
    };
    for (int round = 0; round < ROUNDS && average_complexes(&self, beats); round++)
        for (size_t i = 0; i < beats->count; i++)
            if (has_room(&self, beats->positions[i]))
                move_beat(&self, beats, i);
}
