// The body of the trellis search. Include it once, with SEARCH_RUNS naming the function to define.
#include "dsp/lanes.h"
#include "methods/codebook/plane/viterbi.h"

enum {
    WAY_PAIR, // A state of the lower half was reached by a value of 2 modulo 4, not of 0.
    WAY_ZERO, // Or rather by a zero from an odd state.
    WAY_UPPER // A state of the upper half was reached by a value of 3 modulo 4, not of 1.
};

static const float UNREACHED = 1e30F;

typedef struct {
    floats target; // In steps.
    floats slope;  // The cost of each unit of magnitude.
    floats ideal;  // The cheapest value, if it need not be whole.
} place;

INLINE place place_at(const viterbi_job *job, size_t index, size_t lane)
{
    floats target = floats_at(job->runs.coefficients[index] + lane) * job->inverse_step;
    floats slope = floats_at(job->runs.slopes[index] + lane) * job->bit_price;
    floats shrunk = floats_rectify(floats_abs(target) - 0.5F * slope) + 0x1p-10F;
    return (place){target, slope, (floats)((ints)shrunk | ((ints)target & INT32_MIN))};
}

// The best value that leaves `remainder` modulo 4.
INLINE floats candidate(const place *here, floats remainder)
{
    return remainder + 4 * (((here->ideal - remainder) * 0.25F + ROUNDER) - ROUNDER);
}

INLINE floats candidate_cost(const place *here, float remainder)
{
    floats value = candidate(here, (floats){0} + remainder);
    return (here->target - value) * (here->target - value) + here->slope * floats_abs(value);
}

// Takes `rival` where it is cheaper, and notes that in bit `bit` of `ways`.
INLINE floats cheaper(floats cost, floats rival, ints *ways, int bit)
{
    ints better = rival < cost;
    *ways |= better & (int32_t)(1U << bit);
    return floats_choose(better, rival, cost);
}

INLINE void step_forward(const viterbi_job *job, const trellis *code, size_t index, size_t lane,
                         const floats *costs, floats *next, viterbi_space *space)
{
    place here = place_at(job, index, lane);
    floats odd = floats_at(job->runs.odd_bits[index] + lane) * job->bit_price;
    floats by[4] = {candidate_cost(&here, 0), candidate_cost(&here, 1) + odd,
                    candidate_cost(&here, 2), candidate_cost(&here, 3) + odd};
    floats by_zero = here.target * here.target + odd;
    ints ways[3] = {0};
    int half = code->state_count / 2;
    UNROLLED
    for (int to = 0; to < half; to++) {
        int from = 2 * to;
        floats best = cheaper(costs[from] + by[0], costs[from ^ code->pair_check] + by[2],
                              &ways[WAY_PAIR], to);
        next[to] = cheaper(best, costs[from + 1] + by_zero, &ways[WAY_ZERO], to);
        from = 2 * (to + half) ^ code->odd_check;
        next[to + half] = cheaper(costs[from] + by[1], costs[from ^ code->pair_check] + by[3],
                                  &ways[WAY_UPPER], to);
    }
    for (int i = 0; i < 3; i++)
        ints_store(space->ways[index][i] + lane, ways[i]);
}

// Writes the values that led to `state`, and returns the states before them.
INLINE ints step_back(const viterbi_job *job, const trellis *code, size_t index, size_t lane,
                      ints state, viterbi_space *space)
{
    ints taken[3];
    int half = code->state_count / 2;
    for (int i = 0; i < 3; i++)
        taken[i] = -(ints_at(space->ways[index][i] + lane) >> (state & (half - 1)) & 1);
    ints odd = state >= half;
    ints zero = ~odd & taken[WAY_ZERO];
    ints pair = ints_choose(odd, taken[WAY_UPPER], taken[WAY_PAIR]);
    place here = place_at(job, index, lane);
    floats value = candidate(&here, __builtin_convertvector((odd & 1) | (pair & 2), floats));
    floats_store(space->values[index] + lane, (floats)((ints)value & ~zero));
    ints from = (state + state) ^ (odd & code->odd_check) ^ (pair & code->pair_check);
    return ints_choose(zero, state + state + 1, from);
}

INLINE void search(const viterbi_job *job, const trellis *code, size_t lane, viterbi_space *space)
{
    floats costs[2][MAX_TRELLIS_STATES];
    for (int state = 0; state < code->state_count; state++)
        costs[0][state] = (floats){0} + (state == 0 ? 0 : UNREACHED);
    for (size_t i = 0; i < job->runs.length; i++)
        step_forward(job, code, i, lane, costs[i % 2], costs[(i + 1) % 2], space);

    const floats *last = costs[job->runs.length % 2];
    floats least = last[0];
    ints state = {0};
    for (int rival = 1; rival < code->state_count; rival++) {
        ints better = last[rival] < least;
        least = floats_choose(better, last[rival], least);
        state = ints_choose(better, (ints){0} + rival, state);
    }
    for (size_t i = job->runs.length; i-- > 0;)
        state = step_back(job, code, i, lane, state, space);
}

void SEARCH_RUNS(const viterbi_job *job, viterbi_space *space)
{
    const viterbi_job copy = *job; // Stores to `space` cannot change this one.
    // Each call is compiled for its own trellis, whose wiring is then constant. The first has no
    // choices to search.
    for (size_t lane = 0; lane < copy.runs.run_count; lane += LANES) {
        if (copy.code->state_count == TRELLISES[1].state_count)
            search(&copy, &TRELLISES[1], lane, space);
        else if (copy.code->state_count == TRELLISES[2].state_count)
            search(&copy, &TRELLISES[2], lane, space);
        else if (copy.code->state_count == TRELLISES[3].state_count)
            search(&copy, &TRELLISES[3], lane, space);
        else
            search(&copy, &TRELLISES[4], lane, space);
    }
}
