// A local search on the pole grid: each pole in turn, as in Eq. 15, then the architecture.
#include "varpro/mt_grid.h"

#include "base/numbers.h"

enum {
    COARSE_BITS = 4,        // The grid of the first and longest steps.
    MAX_ROUNDS = 16,        // For each length of step.
    ARCHITECTURE_REACH = 5, // Places along the list, in one round.
    MAX_OFFERS = 64,
};

typedef struct {
    mt_grid *grid;
    mt_choice best;
    double best_cost;
    bool improved;
    mt_choice offers[MAX_OFFERS]; // Not yet compared with the best.
    size_t offer_count;
} polisher;

static void settle(polisher *self)
{
    double costs[MAX_OFFERS];
    mt_grid_costs(self->grid, self->offers, self->offer_count, costs);
    for (size_t i = 0; i < self->offer_count; i++) {
        if (costs[i] < self->best_cost) {
            self->best = self->offers[i];
            self->best_cost = costs[i];
            self->improved = true;
        }
    }
    self->offer_count = 0;
}

static void offer(polisher *self, const mt_choice *choice)
{
    self->offers[self->offer_count++] = *choice;
    if (self->offer_count == MAX_OFFERS)
        settle(self);
}

static size_t pole_count(const polisher *self, size_t architecture)
{
    return self->grid->space->architectures[architecture].pole_count;
}

// Any angle is wrapped; a radius off the grid is passed over.
static void offer_pole(polisher *self, size_t pole, int angle, int radius)
{
    if (radius < 0 || radius > self->grid->top_radius)
        return;
    int angle_count = 1 << self->grid->bits;
    mt_choice choice = self->best;
    choice.poles[pole].angle = radius > 0 ? (uint16_t)((angle + angle_count) % angle_count) : 0;
    choice.poles[pole].radius = (uint16_t)radius;
    offer(self, &choice);
}

static void nudge_poles(polisher *self, int step)
{
    for (size_t pole = 0; pole < pole_count(self, self->best.architecture); pole++) {
        polar_code centre = self->best.poles[pole];
        for (int outward = -2; outward <= 2; outward++)
            for (int around = -1; around <= 1; around++)
                offer_pole(self, pole, centre.angle + around * step,
                           centre.radius + outward * step);
        settle(self);
    }
}

// The same poles in each architecture nearby, and in each rotation of their order.
static void change_architecture(polisher *self)
{
    mt_choice start = self->best;
    size_t count = pole_count(self, start.architecture);
    size_t first = start.architecture - MIN(start.architecture, ARCHITECTURE_REACH);
    size_t end = MIN(start.architecture + ARCHITECTURE_REACH + 1, self->grid->space->count);
    for (size_t d = first; d < end; d++) {
        for (size_t rotation = 0; rotation < count; rotation++) {
            mt_choice choice = {.architecture = d};
            for (size_t i = 0; i < pole_count(self, d); i++)
                choice.poles[i] = start.poles[(i + rotation) % count];
            offer(self, &choice);
        }
    }
    settle(self);
}

void mt_grid_polish(mt_grid *grid, mt_choice *choice)
{
    polisher self = {.grid = grid, .best = *choice};
    mt_grid_costs(grid, choice, 1, &self.best_cost);
    for (int step = 1 << MAX(grid->bits - COARSE_BITS, 0); step > 0; step /= 2) {
        self.improved = true;
        for (int round = 0; self.improved && round < MAX_ROUNDS; round++) {
            self.improved = false;
            nudge_poles(&self, step);
            change_architecture(&self);
        }
    }
    *choice = self.best;
}
