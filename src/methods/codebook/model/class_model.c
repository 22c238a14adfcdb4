#include "methods/codebook/model/class_model.h"

static const float FIRST_WEIGHTS[CLASS_INPUTS] = {0.1F, 0.3F, 0.4F, 0.1F, 0.15F, 0};
static const float LATELY_RATES[2] = {0.2F, 0.03F};
static const float LATELY_FLOOR = 0.01F;
static const float MIXER_LEARNING = 0.006F;

void class_model_init(class_model *self, int class_count)
{
    memset(self, 0, sizeof *self);
    self->class_count = class_count;
    for (size_t i = 0; i < COUNT_OF(self->weights); i++)
        memcpy(self->weights[i], FIRST_WEIGHTS, sizeof FIRST_WEIGHTS);
    for (int class = 0; class < class_count; class ++)
        self->questions[class].lately[0] = self->questions[class].lately[1] = 0.5F;
}

static float log_odds_of(float share, float floor)
{
    return rough_log2((share + floor) / (1 - share + floor));
}

// Mixes what several simple models say, in the domain of log odds.
static bool code_answer(range_coder *coder, class_model *self, int class, bool yes)
{
    class_question *question = &self->questions[class];
    int pattern = 0;
    for (size_t i = 0; i < COUNT_OF(self->past); i++)
        pattern = 2 * pattern + (self->past[i] == class);
    bit_model *models[3] = {&question->overall,
                            &question->after[MIN(self->past[0], CLASS_CONTEXTS - 1)],
                            &question->by_pattern[pattern]};
    float inputs[CLASS_INPUTS] = {[CLASS_INPUTS - 1] = 1};
    for (int i = 0; i < 3; i++)
        inputs[i] = log_odds_of((float)bit_model_one(models[i]) / PROBABILITY_ONE, 0);
    for (int i = 0; i < 2; i++)
        inputs[3 + i] = log_odds_of(question->lately[i], LATELY_FLOOR);

    float *weights = self->weights[class > 0];
    float log_odds = 0;
    for (int i = 0; i < CLASS_INPUTS; i++)
        log_odds += weights[i] * inputs[i];
    float chance = chance_of(log_odds);
    yes = code_chance(coder, chance, yes);

    for (int i = 0; i < CLASS_INPUTS; i++)
        weights[i] += MIXER_LEARNING * ((float)yes - chance) * inputs[i];
    for (int i = 0; i < 3; i++)
        bit_model_learn(models[i], yes);
    for (int i = 0; i < 2; i++)
        question->lately[i] += LATELY_RATES[i] * ((yes ? 1 : 0x1p-20F) - question->lately[i]);
    return yes;
}

uint8_t code_class(range_coder *coder, class_model *self, uint8_t class)
{
    uint8_t asked = 0;
    while (asked < self->class_count - 1 && !code_answer(coder, self, asked, class == asked))
        asked++;
    memmove(self->past + 1, self->past, sizeof self->past - 1);
    self->past[0] = asked;
    return asked;
}
