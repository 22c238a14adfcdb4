#include "methods/codebook/fit/classes.h"

#include <math.h>

#include "base/random.h"

enum {
    PROPOSAL_PASSES = 3,
    FIRST_SAMPLE = 200, // Beats that the first pattern is made from.
};

// Modes serve small differences between beats more cheaply than classes do. So a beat moves to a
// new class only if that saves this many bits, and this share of its cost.
static const float HURDLE_BITS = 8.0F;
static const float HURDLE_SHARE = 0.2F;
static const float CLASS_BITS = 20.0F; // For a class, besides its pattern.
// Beats that cost less than this share of a seed are not its kin.
static const float KIN_SHARE = 0.4F;

typedef struct {
    const guide_leads *guides;
    size_t beat_count;
    class_sorting sorting;
    float *lone_costs; // Each beat's with no class.
    match *offers;     // Each beat's with the pattern on offer.
    float *odds;       // Of each beat to seed the next class.
    bool *seeded;
    pattern_sum sum;
} sorter;

static float *pattern_of(const sorter *self, int class)
{
    return self->sorting.patterns + (size_t) class * pattern_length(self->guides);
}

static void move_beat(sorter *self, size_t beat, int class, match found)
{
    class_sorting *sorting = &self->sorting;
    sorting->members[sorting->classes[beat]]--;
    sorting->members[class]++;
    sorting->classes[beat] = (uint8_t) class;
    sorting->matches[beat] = found;
}

// What a beat must cost in a new class, at the most, to move there.
static float asking_cost(const sorter *self, size_t beat)
{
    float cost = self->sorting.matches[beat].cost;
    return self->sorting.classes[beat] == NO_CLASS ? cost : (1 - HURDLE_SHARE) * cost - HURDLE_BITS;
}

// The bits that name a class, for each of its members.
static float naming_bits(const sorter *self, size_t members)
{
    return log2f((float)self->beat_count / (float)MAX(members, 1));
}

// Offers the pattern to the beats that cost at least `least`, and makes it the mean of the takers.
// Returns what it saves.
static float offer_pattern(sorter *self, float *pattern, float least, size_t *takers)
{
    float saving = 0;
    *takers = 0;
    for (size_t i = 0; i < self->beat_count; i++) {
        match *offer = &self->offers[i];
        offer->cost = INFINITY;
        if (asking_cost(self, i) <= least)
            continue;
        *offer = match_beat(self->guides, pattern, i, self->guides->shared->beats.times[i]);
        if (offer->cost >= asking_cost(self, i))
            continue;
        saving += asking_cost(self, i) - offer->cost;
        ++*takers;
        add_to_pattern(self->guides, i, offer->time, 1 / (offer->cost + HURDLE_BITS), &self->sum);
    }
    finish_pattern(self->guides, &self->sum, pattern);
    return saving - (float)*takers * naming_bits(self, *takers) - CLASS_BITS -
           pattern_cost(self->guides, pattern, *takers);
}

// Adds a class that grows from the pattern in the next free place, if it pays.
static bool grow_class(sorter *self, float least, int passes)
{
    int class = self->sorting.class_count;
    float saving = 0;
    for (int pass = 0; pass < passes; pass++) {
        size_t takers;
        saving = offer_pattern(self, pattern_of(self, class), least, &takers);
        if (takers < 2)
            return false;
    }
    if (saving <= 0)
        return false;
    for (size_t i = 0; i < self->beat_count; i++)
        if (self->offers[i].cost < asking_cost(self, i))
            move_beat(self, i, class, self->offers[i]);
    self->sorting.class_count++;
    return true;
}

static void grow_first_class(sorter *self)
{
    const int32_t *times = self->guides->shared->beats.times;
    size_t stride = self->beat_count / FIRST_SAMPLE + 1;
    float *pattern = pattern_of(self, 0);
    for (int pass = 0; pass < PROPOSAL_PASSES; pass++) {
        for (size_t i = 0; i < self->beat_count; i += stride) {
            match found = match_beat(self->guides, pass > 0 ? pattern : NULL, i, times[i]);
            float doubt = found.cost + HURDLE_BITS;
            add_to_pattern(self->guides, i, found.time, 1e4F / (doubt * doubt), &self->sum);
        }
        finish_pattern(self->guides, &self->sum, pattern);
    }
    grow_class(self, 0, 1);
}

// Beats are drawn in proportion to how much more than usual they cost. SIZE_MAX if none is left.
static size_t draw_seed(sorter *self, random_source *random)
{
    for (size_t i = 0; i < self->beat_count; i++)
        self->odds[i] = self->sorting.matches[i].cost;
    float usual = self->sorting.class_count > 0 ? typical_of(self->odds, self->beat_count) : 0;
    double total = 0;
    for (size_t i = 0; i < self->beat_count; i++) {
        self->odds[i] = self->seeded[i] ? 0 : MAX(asking_cost(self, i) - 0.7F * usual, 0);
        total += self->odds[i];
    }
    double drawn = random_uniform(random) * total;
    for (size_t i = 0; i < self->beat_count; i++) {
        drawn -= self->odds[i];
        if (drawn < 0)
            return i;
    }
    return SIZE_MAX;
}

static void grow_classes(sorter *self, int patience, random_source random)
{
    for (int failures = 0; failures < patience && self->sorting.class_count < MAX_CLASSES;) {
        size_t seed = draw_seed(self, &random);
        if (seed == SIZE_MAX)
            return;
        self->seeded[seed] = true;
        add_to_pattern(self->guides, seed, self->guides->shared->beats.times[seed], 1, &self->sum);
        finish_pattern(self->guides, &self->sum, pattern_of(self, self->sorting.class_count));
        bool grew = grow_class(self, KIN_SHARE * asking_cost(self, seed), PROPOSAL_PASSES);
        failures = grew ? 0 : failures + 1;
    }
}

static void update_pattern(sorter *self, int class)
{
    for (size_t i = 0; i < self->beat_count; i++) {
        match found = self->sorting.matches[i];
        if (self->sorting.classes[i] == class)
            add_to_pattern(self->guides, i, found.time, 1 / (found.cost + HURDLE_BITS), &self->sum);
    }
    finish_pattern(self->guides, &self->sum, pattern_of(self, class));
}

// The best class for a beat other than `barred`; `best` is its match, and `*price` adds the naming.
static int best_class(const sorter *self, size_t beat, int barred, match *best, float *price)
{
    const class_sorting *sorting = &self->sorting;
    int32_t time = self->guides->shared->beats.times[beat];
    int chosen = NO_CLASS;
    *best = (match){time, self->lone_costs[beat]};
    *price = best->cost;
    for (int class = 0; class < sorting->class_count; class ++) {
        float naming = naming_bits(self, sorting->members[class]);
        if (class == barred || sorting->members[class] == 0 || naming >= *price)
            continue;
        match found = match_beat(self->guides, pattern_of(self, class), beat, time);
        if (found.cost + naming < *price) {
            chosen = class;
            *best = found;
            *price = found.cost + naming;
        }
    }
    return chosen;
}

// Hands the members of a class to the others, if that costs less than the class does.
static void try_dissolving(sorter *self, int class)
{
    class_sorting *sorting = &self->sorting;
    size_t members = sorting->members[class];
    float naming = naming_bits(self, members);
    float loss = -CLASS_BITS - pattern_cost(self->guides, pattern_of(self, class), members);
    match found;
    float price;
    for (size_t i = 0; i < self->beat_count && loss < 0; i++)
        if (sorting->classes[i] == class) {
            best_class(self, i, class, &found, &price);
            loss += MAX((1 - HURDLE_SHARE) * price - sorting->matches[i].cost - naming, 0);
        }
    for (size_t i = 0; i < self->beat_count && loss < 0; i++)
        if (sorting->classes[i] == class) {
            int other = best_class(self, i, class, &found, &price);
            move_beat(self, i, other, found);
        }
}

static void reshuffle(sorter *self)
{
    for (int class = 0; class < self->sorting.class_count; class ++)
        update_pattern(self, class);
    for (size_t i = 0; i < self->beat_count; i++) {
        match found;
        float price;
        int class = best_class(self, i, NO_CLASS, &found, &price);
        move_beat(self, i, class, found);
    }
}

class_sorting sort_beats(const guide_leads *guides, const effort *pace, uint64_t seed,
                         arena *memory)
{
    const rhythm *beats = &guides->shared->beats;
    size_t count = beats->count;
    sorter self = {guides, count, .sorting.members[NO_CLASS] = count};
    self.sorting.classes = arena_alloc(memory, count, sizeof *self.sorting.classes);
    self.sorting.matches = arena_alloc(memory, count, sizeof(match));
    self.sorting.patterns =
        arena_alloc(memory, MAX_CLASSES * pattern_length(guides), sizeof(float));
    self.lone_costs = arena_alloc(memory, count, sizeof(float));
    self.offers = arena_alloc(memory, count, sizeof(match));
    self.odds = arena_alloc(memory, count, sizeof(float));
    self.seeded = arena_alloc(memory, count, sizeof(bool));
    self.sum.sums = arena_alloc(memory, pattern_length(guides), sizeof(float));
    self.sum.weights = arena_alloc(memory, beats->length, sizeof(float));
    if (memory->failed)
        return self.sorting;
    for (size_t i = 0; i < count; i++) {
        self.sorting.classes[i] = NO_CLASS;
        self.sorting.matches[i] = match_beat(guides, NULL, i, beats->times[i]);
        self.lone_costs[i] = self.sorting.matches[i].cost;
    }
    grow_first_class(&self);
    grow_classes(&self, pace->class_patience, (random_source){seed});
    for (int round = 0; round < pace->class_rounds; round++) {
        reshuffle(&self);
        for (int class = self.sorting.class_count - 1; class >= 0; class --)
            if (self.sorting.members[class] > 0)
                try_dissolving(&self, class);
    }
    return self.sorting;
}
