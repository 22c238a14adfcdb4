#include "descent.h"

#include <math.h>

#include "base/random.h"

enum {
    BATCH = 512,
    BIASES = ROW_COUNT,
};

static const float FIRST_RATE = 0.006F;
static const float MEAN_MEMORY = 0.9F;
static const float SQUARE_MEMORY = 0.998F;
static const float DECAY = 0.002F; // Keeps the weights of rare conditions small.
static const float LARGEST_WEIGHT = (float)INT16_MAX / WEIGHT_ONE;

typedef struct {
    network_weights *weights;
    network_weights gradient, mean, square;
} trainer;

static void add_row(float *restrict sum, const float *restrict row, float gain)
{
    for (int unit = 0; unit < NETWORK_WIDTH; unit++)
        sum[unit] += gain * row[unit];
}

// Adds the example's gradient, and returns its chance.
static double learn_from(trainer *self, const network_example *example)
{
    float(*rows)[NETWORK_WIDTH] = self->weights->rows;
    float hidden[NETWORK_WIDTH] = {0};
    float blame[NETWORK_WIDTH] = {0};
    for (size_t i = 0; i < COUNT_OF(example->rows); i++)
        add_row(hidden, rows[example->rows[i]], 1);
    for (int i = 0; i < FEATURE_COUNT; i++)
        add_row(hidden, rows[ROW_FEATURE + i], example->features[i]);
    for (int unit = 0; unit < NETWORK_WIDTH; unit++)
        hidden[unit] = MAX(hidden[unit], 0);

    double whole_chance = 1;
    for (int bucket = 0; bucket <= example->bucket; bucket++) {
        int output = example->odd * OUTPUT_COUNT + MIN(bucket, OUTPUT_COUNT - 1);
        float log_odds = rows[BIASES][output] - odds_discount(bucket);
        for (int unit = 0; unit < NETWORK_WIDTH; unit++)
            log_odds += hidden[unit] * rows[ROW_OUTPUT + output][unit];
        bool past = bucket < example->bucket;
        float chance = chance_of(log_odds);
        float miss = chance - (float)past;
        whole_chance *= past ? chance : 1 - chance;
        add_row(blame, rows[ROW_OUTPUT + output], miss);
        add_row(self->gradient.rows[ROW_OUTPUT + output], hidden, miss);
        self->gradient.rows[BIASES][output] += miss;
    }

    for (int unit = 0; unit < NETWORK_WIDTH; unit++)
        blame[unit] = hidden[unit] > 0 ? blame[unit] : 0;
    for (size_t i = 0; i < COUNT_OF(example->rows); i++)
        add_row(self->gradient.rows[example->rows[i]], blame, 1);
    for (int i = 0; i < FEATURE_COUNT; i++)
        add_row(self->gradient.rows[ROW_FEATURE + i], blame, example->features[i]);
    return whole_chance;
}

static void take_step(trainer *self, float rate)
{
    for (int row = 0; row <= BIASES; row++)
        for (int unit = 0; unit < NETWORK_WIDTH; unit++) {
            float gradient = self->gradient.rows[row][unit];
            float *mean = &self->mean.rows[row][unit];
            float *square = &self->square.rows[row][unit];
            float *weight = &self->weights->rows[row][unit];
            *mean = MEAN_MEMORY * *mean + (1 - MEAN_MEMORY) * gradient;
            *square = SQUARE_MEMORY * *square + (1 - SQUARE_MEMORY) * gradient * gradient;
            *weight -= rate * (*mean / sqrtf(*square + 1e-3F) + DECAY * *weight);
            *weight = CLAMP(*weight, -LARGEST_WEIGHT, LARGEST_WEIGHT);
            self->gradient.rows[row][unit] = 0;
        }
}

static void shuffle(network_example *examples, size_t count, random_source *random)
{
    for (size_t i = count; i > 1; i--) {
        size_t other = random_below(random, (uint32_t)i);
        network_example swapped = examples[i - 1];
        examples[i - 1] = examples[other];
        examples[other] = swapped;
    }
}

static void start_weights(trainer *self, random_source *random)
{
    *self->weights = (network_weights){0};
    for (int unit = 0; unit < NETWORK_WIDTH; unit++) {
        for (int i = 0; i < FEATURE_COUNT; i++)
            self->weights->rows[ROW_FEATURE + i][unit] = 0.1F * (float)random_normal(random);
        // Outputs start alike, so that the rare ones borrow from the common.
        float output = 0.3F * (float)random_normal(random) / sqrtf((float)NETWORK_WIDTH);
        for (int row = ROW_OUTPUT; row < ROW_COUNT; row++)
            self->weights->rows[row][unit] = output;
    }
}

void descend(network_example *examples, size_t count, int epochs, network_weights *weights)
{
    trainer self = {.weights = weights};
    random_source random = {1};
    start_weights(&self, &random);
    shuffle(examples, count, &random);
    size_t batches = count / BATCH;
    size_t steps = batches * (size_t)epochs;
    for (size_t step = 0; step < steps; step++) {
        const network_example *batch = examples + step % batches * BATCH;
        for (size_t i = 0; i < BATCH; i++)
            learn_from(&self, batch + i);
        float warmth = MIN((float)step / 500, 1);
        take_step(&self, FIRST_RATE * warmth * (1 - (float)step / (float)steps));
    }
}

double mean_bits(const network_example *examples, size_t count, network_weights *weights)
{
    trainer self = {.weights = weights};
    double bits = 0;
    for (size_t i = 0; i < count; i++)
        bits -= log2(learn_from(&self, &examples[i]));
    return bits / (double)count;
}
