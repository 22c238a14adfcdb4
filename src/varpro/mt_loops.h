// The MT kernel, as mt_batch.h describes it. Define VECTOR_BYTES first.
#include <string.h>

#include "varpro/mt_batch.h"

typedef float floats __attribute__((vector_size(VECTOR_BYTES), may_alias));
typedef int32_t masks __attribute__((vector_size(VECTOR_BYTES), may_alias));

enum {
    WIDTH = VECTOR_BYTES / sizeof(float),
    // A stage waits for its own last result, so several go through the bins together.
    DEEP_PASS = 4,
    SHALLOW_PASS = 2,
};

typedef struct {
    floats re;
    floats im;
} numbers;

static inline numbers load(const lane_numbers *source, size_t lane)
{
    return (numbers){*(const floats *)&source->re[lane], *(const floats *)&source->im[lane]};
}

static inline void store(lane_numbers *target, size_t lane, numbers values)
{
    *(floats *)&target->re[lane] = values.re;
    *(floats *)&target->im[lane] = values.im;
}

static inline floats choose(masks which, floats if_set, floats otherwise)
{
    return (floats)(((masks)if_set & which) | ((masks)otherwise & ~which));
}

// A lane that has no such stage gets the pole 0, and no bit in `active`.
static inline numbers pole_of_stage(const mt_batch *batch, size_t lane, size_t stage, masks *active)
{
    numbers pole = {{0}, {0}};
    *active = (masks){0};
    for (size_t i = batch->pole_count; i-- > 0;) {
        masks serves = *(const masks *)&batch->ends[i][lane] > (int32_t)stage;
        numbers own = load(&batch->poles[i], lane);
        pole = (numbers){choose(serves, own.re, pole.re), choose(serves, own.im, pole.im)};
        *active |= serves;
    }
    return pole;
}

// G_k from F_k, F_(k+1) and G_(k+1), with the terms gathered to need four products.
static inline numbers remainder_bin(numbers pole, numbers f, numbers f_above, numbers g_above)
{
    return (numbers){
        (f_above.re + pole.re * (g_above.re - f.re)) - pole.im * (g_above.im + f.im),
        (f_above.im + pole.re * (g_above.im - f.im)) + pole.im * (g_above.re + f.re),
    };
}

static inline __attribute__((always_inline)) void run_pass(mt_batch *batch, size_t lane,
                                                           size_t first_stage, size_t depth)
{
    numbers poles[DEEP_PASS];
    masks active[DEEP_PASS];
    for (size_t i = 0; i < depth; i++)
        poles[i] = pole_of_stage(batch, lane, first_stage + i, &active[i]);

    const lane_numbers *source = first_stage == 0 ? batch->spectrum : batch->remainder;
    lane_numbers *target = batch->remainder;
    numbers above[DEEP_PASS + 1] = {0}; // The last bin into each stage, and out of the last stage.
    for (size_t k = batch->bin_count; k-- > 0;) {
        numbers bin = load(&source[k], lane);
#pragma GCC unroll 4
        for (size_t i = 0; i < depth; i++) {
            numbers next = remainder_bin(poles[i], bin, above[i], above[i + 1]);
            above[i] = bin;
            bin = next;
        }
        above[depth] = bin;
        store(&target[k], lane, bin);
    }

#pragma GCC unroll 4
    for (size_t i = 0; i < depth; i++) {
        numbers a = poles[i];
        numbers g = above[i + 1];
        numbers head = {above[i].re + (a.re * g.re - a.im * g.im),
                        above[i].im + (a.re * g.im + a.im * g.re)};
        floats energy = (head.re * head.re + head.im * head.im) / (1 - (a.re * a.re + a.im * a.im));
        store(&batch->heads[first_stage + i], lane, head);
        *(floats *)&batch->captured[lane] += choose(active[i], energy, (floats){0});
    }
}

static void project_batch(mt_batch *batch)
{
    memset(batch->captured, 0, sizeof batch->captured);
    for (size_t lane = 0; lane < batch->lane_count; lane += WIDTH) {
        size_t stage = 0;
        for (; stage + SHALLOW_PASS < batch->stage_count; stage += DEEP_PASS)
            run_pass(batch, lane, stage, DEEP_PASS);
        if (stage < batch->stage_count)
            run_pass(batch, lane, stage, SHALLOW_PASS);
    }
}
