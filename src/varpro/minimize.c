#include "varpro/minimize.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "dsp/circle.h"
#include "varpro/explore.h"
#include "varpro/hyperbolic.h"
#include "varpro/refine.h"

// Enough to tell one valley from another.
#define ROUGH_TOLERANCE 2e-2
#define NUDGE_RADIUS 0.3
#define LEAP_RADIUS 0.95

enum {
    MAX_ROUNDS = 4,     // Of exchanging poles and hopping.
    LAST_FINALISTS = 2, // Refined in full, once rough refinement has ranked them all.
    // Out of this many hops, one swaps two poles and one throws a pole far. The rest nudge one.
    HOP_KINDS = 6,
    SWAP_HOP = 0,
    LEAP_HOP = 1,
};

typedef struct {
    const separable_model *model;
    const ecgz_fit_options *options;
    projector *projections;
    least_squares exact;
    const least_squares *working; // The model's sketch if it can be used, else `exact`.
    explorer *swarms;
    refiner *refinements;
    random_source random;
    candidate *proposals; // To be refined.
    candidate *refined;   // Roughly, on the working problem.
    double *position;     // Scratch space.
    minimum *best;
} minimizer;

static size_t parameter_count(const minimizer *self, size_t architecture)
{
    return self->model->architectures[architecture].parameter_count;
}

// Eq. 10.
static bool judge(void *context, swarm_trial *trials, size_t count)
{
    minimizer *self = context;
    const separable_model *model = self->model;
    if (model->estimate && !model->weights)
        model->estimate(model->context, trials, count);
    else
        for (size_t k = 0; k < count; k++)
            trials[k].cost = project(self->projections, trials[k].architecture, trials[k].position);
    for (size_t k = 0; k < count; k++)
        trials[k].cost += model->penalties[trials[k].architecture];
    self->best->evaluations += count;
    return !projector_cancelled(self->projections);
}

static void propose(minimizer *self, size_t architecture, const double *position)
{
    swarm_trial trial = {architecture, position, INFINITY};
    judge(self, &trial, 1);
    candidates_offer(self->proposals, self->model, trial);
}

static size_t cheapest(const minimizer *self, const candidate *candidates)
{
    size_t best = 0;
    for (size_t d = 1; d < self->model->architecture_count; d++)
        best = candidates[d].cost < candidates[best].cost ? d : best;
    return best;
}

// Spoils `position`.
static void refine_roughly(minimizer *self, size_t d, double *position)
{
    for (size_t i = 0; self->working != &self->exact && i < parameter_count(self, d); i += 2)
        complex_store(position + i, disc_limit(complex_load(position + i), self->working->reach));
    double tolerance = MAX(self->options->tolerance, ROUGH_TOLERANCE);
    refinement outcome = refine(self->refinements, self->working, d, position, tolerance);
    self->best->evaluations += outcome.evaluations;
    candidates_offer(self->refined, self->model,
                     (swarm_trial){d, position, outcome.norm + self->model->penalties[d]});
}

static void refine_fully(minimizer *self, size_t d, double *position)
{
    refinement outcome =
        refine(self->refinements, &self->exact, d, position, self->options->tolerance);
    minimum *best = self->best;
    best->evaluations += outcome.evaluations;
    if (outcome.norm + self->model->penalties[d] < best->cost) {
        memcpy(best->parameters, position, parameter_count(self, d) * sizeof *position);
        best->architecture = d;
        best->cost = outcome.norm + self->model->penalties[d];
        best->converged = outcome.converged;
    }
}

typedef void treatment(minimizer *self, size_t architecture, double *position);

// Treats the best `count` candidates, and drops them all.
static void treat_best(minimizer *self, candidate *candidates, size_t count, treatment *treat)
{
    for (; count > 0; count--) {
        size_t d = cheapest(self, candidates);
        if (isinf(candidates[d].cost))
            break;
        candidates[d].cost = INFINITY;
        treat(self, d, candidates[d].parameters);
    }
    for (size_t d = 0; d < self->model->architecture_count; d++)
        candidates[d].cost = INFINITY;
}

static size_t finalist_count(const minimizer *self)
{
    bool all = self->options->finalists == 0 || self->options->search == ECGZ_SEARCH_NONE;
    return all ? self->model->architecture_count : (size_t)self->options->finalists;
}

// Offers each architecture the leader's poles, in each rotation of their order and of its reverse.
// A swarm often finds the places of the poles but deals out the multiplicities wrongly.
static void propose_poles_of(minimizer *self, size_t leader)
{
    const double *source = self->refined[leader].parameters;
    size_t poles = parameter_count(self, leader) / 2;
    if (poles == 0)
        return;
    for (size_t d = 0; d < self->model->architecture_count; d++) {
        for (size_t order = 0; order < 2 * poles && d != leader; order++) {
            for (size_t i = 0; 2 * i < parameter_count(self, d); i++) {
                size_t pole = (order + (order < poles ? i : i * (poles - 1))) % poles;
                complex_store(self->position + 2 * i, complex_load(source + 2 * pole));
            }
            propose(self, d, self->position);
        }
    }
}

// Around a pole of multiplicity m the error has about m valleys close together, too narrow for a
// swarm to choose among. So refinement starts again from beside the best one so far.
static void hop(minimizer *self, size_t d)
{
    uint32_t poles = (uint32_t)parameter_count(self, d) / 2;
    double *position = self->position;
    memcpy(position, self->refined[d].parameters, 2 * poles * sizeof *position);
    uint32_t kind = random_below(&self->random, HOP_KINDS);
    uint32_t chosen = random_below(&self->random, poles);
    complex_number pole = complex_load(position + 2 * chosen);
    double length = sqrt(random_uniform(&self->random));
    complex_number vector = complex_scale(length, circle_point(random_uniform(&self->random)));
    if (kind == SWAP_HOP && poles > 1) {
        double *next = position + 2 * ((chosen + 1) % poles);
        complex_store(position + 2 * chosen, complex_load(next));
        complex_store(next, pole);
    } else if (kind == LEAP_HOP) {
        complex_store(position + 2 * chosen, complex_scale(LEAP_RADIUS, vector));
    } else {
        pole = hyperbolic_add(complex_scale(NUDGE_RADIUS, vector), pole);
        complex_store(position + 2 * chosen, disc_limit(pole, self->working->reach));
    }
    refine_roughly(self, d, position);
}

static bool gained(const minimizer *self, size_t d, double cost_before)
{
    double cost = self->refined[d].cost;
    return cost_before - cost > ROUGH_TOLERANCE * (cost - self->model->penalties[d]);
}

// Hops until `patience` of them in a row gain nothing.
static void hop_on(minimizer *self, size_t d, size_t patience)
{
    if (parameter_count(self, d) == 0 || isinf(self->refined[d].cost))
        return;
    for (size_t failures = 0; failures < patience && !projector_cancelled(self->projections);) {
        double cost = self->refined[d].cost;
        hop(self, d);
        failures = gained(self, d, cost) ? 0 : failures + 1;
    }
}

// How many architectures are ahead of this one.
static size_t rank_of(const minimizer *self, size_t architecture)
{
    size_t rank = 0;
    for (size_t d = 0; d < self->model->architecture_count; d++)
        rank += self->refined[d].cost < self->refined[architecture].cost;
    return rank;
}

// The further behind an architecture is, the sooner it is given up.
static void hop_in_each_architecture(minimizer *self)
{
    for (size_t d = 0; d < self->model->architecture_count; d++) {
        bool can_win =
            self->model->penalties[d] < self->refined[cheapest(self, self->refined)].cost;
        if (can_win)
            hop_on(self, d, (size_t)self->options->hops / (2 * rank_of(self, d) + 1));
    }
}

static void search_among_poles(minimizer *self)
{
    for (int round = 0; round < MAX_ROUNDS; round++) {
        size_t leader = cheapest(self, self->refined);
        double cost = self->refined[leader].cost;
        if (isinf(cost))
            return;
        propose_poles_of(self, leader);
        treat_best(self, self->proposals, finalist_count(self), refine_roughly);
        hop_in_each_architecture(self);
        if (cheapest(self, self->refined) == leader && !gained(self, leader, cost))
            return;
    }
}

static void search(minimizer *self)
{
    const separable_model *model = self->model;
    const ecgz_fit_options *options = self->options;
    bool in_stages = self->swarms && model->domain == ECGZ_DOMAIN_DISC &&
                     options->refinement != ECGZ_REFINE_NONE;
    treatment *treat = in_stages ? refine_roughly : refine_fully;

    for (size_t d = 0; d < model->architecture_count; d++) {
        const double *start = model->architectures[d].start;
        if (start || parameter_count(self, d) == 0)
            propose(self, d, start ? start : self->position);
    }
    treat_best(self, self->proposals, finalist_count(self), treat);
    for (int run = 0; self->swarms && run < options->runs; run++) {
        if (projector_cancelled(self->projections))
            return;
        explore(self->swarms, &self->random, self->proposals);
        treat_best(self, self->proposals, finalist_count(self), treat);
    }
    if (in_stages) {
        search_among_poles(self);
        treat_best(self, self->refined, MIN(finalist_count(self), LAST_FINALISTS), refine_fully);
    }
}

ecgz_status minimize(arena *owner, const separable_model *model, projector *projections,
                     const ecgz_fit_options *options, minimum *best, ecgz_error *error)
{
    size_t width = extent_of(model).parameters;
    *best = (minimum){.parameters = arena_alloc(owner, width, sizeof(double)), .cost = INFINITY};
    minimizer self = {.model = model,
                      .options = options,
                      .projections = projections,
                      .exact = projector_problem(projections),
                      .random = {options->seed},
                      .proposals = candidates_new(owner, model),
                      .refined = candidates_new(owner, model),
                      .position = arena_alloc(owner, width, sizeof(double)),
                      .best = best};
    self.working = model->sketch && !model->weights ? model->sketch : &self.exact;
    self.refinements = refiner_new(owner, model, options, MAX(self.exact.rows, self.working->rows));
    if (options->search != ECGZ_SEARCH_NONE)
        self.swarms = explorer_new(owner, model, options, judge, &self);
    if (owner->failed)
        return FAIL_MEMORY(error);
    search(&self);
    return ECGZ_OK;
}
