#include "varpro/minimize.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "base/random.h"
#include "dsp/circle.h"
#include "varpro/refine.h"

#define FIRST_POLE_RADIUS 0.5

enum {
    POLE_SWEEPS = 3,   // Of HPSO, through all the poles.
    MAX_EXCHANGES = 8, // Rounds of offering the best poles to the other architectures.
};

// The parameters that one architecture is to be refined from.
typedef struct {
    double *parameters;
    double cost; // INFINITY if there are none.
} proposal;

typedef struct {
    const separable_model *model;
    const ecgz_fit_options *options;
    projector *projections;
    refiner *refinements;
    minimum *best;
    random_source random;
    size_t width; // The most parameters.
    proposal *proposals;

    swarm *particles;
    swarm_range *ranges;
    swarm_trial *trials; // Room for a swarm's worth.
    double *positions;   // Likewise.
    // What a swarm within one architecture is working on.
    size_t architecture;
    size_t first_parameter;
    size_t parameter_count;
} minimizer;

static size_t parameter_bytes(const minimizer *self, size_t architecture)
{
    return self->model->architectures[architecture].parameter_count * sizeof(double);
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

// Judges a swarm that moves only some of the parameters of one architecture's proposal.
static bool judge_part(void *context, swarm_trial *parts, size_t count)
{
    minimizer *self = context;
    for (size_t k = 0; k < count; k++) {
        double *position = self->positions + k * self->width;
        memcpy(position, self->proposals[self->architecture].parameters,
               parameter_bytes(self, self->architecture));
        memcpy(position + self->first_parameter, parts[k].position,
               self->parameter_count * sizeof *position);
        self->trials[k] = (swarm_trial){self->architecture, position, INFINITY};
    }
    bool going = judge(self, self->trials, count);
    for (size_t k = 0; k < count; k++)
        parts[k].cost = self->trials[k].cost;
    return going;
}

static void propose(minimizer *self, swarm_trial trial)
{
    proposal *held = &self->proposals[trial.architecture];
    if (trial.cost < held->cost) {
        memcpy(held->parameters, trial.position, parameter_bytes(self, trial.architecture));
        held->cost = trial.cost;
    }
}

static void judge_and_propose(minimizer *self, size_t architecture, const double *position)
{
    swarm_trial trial = {architecture, position, INFINITY};
    judge(self, &trial, 1);
    propose(self, trial);
}

// Refines the best proposals, and drops them all.
static void hold_final(minimizer *self)
{
    size_t count = self->model->architecture_count;
    bool all = self->options->finalists == 0 || self->options->search == ECGZ_SEARCH_NONE;
    for (size_t left = all ? count : (size_t)self->options->finalists; left > 0; left--) {
        size_t d = 0;
        for (size_t other = 1; other < count; other++)
            d = self->proposals[other].cost < self->proposals[d].cost ? other : d;
        proposal *finalist = &self->proposals[d];
        if (isinf(finalist->cost))
            break;
        finalist->cost = INFINITY;
        refinement outcome = refine(self->refinements, d, finalist->parameters);
        minimum *best = self->best;
        best->evaluations += outcome.evaluations;
        if (outcome.norm + self->model->penalties[d] < best->cost) {
            memcpy(best->parameters, finalist->parameters, parameter_bytes(self, d));
            best->architecture = d;
            best->cost = outcome.norm + self->model->penalties[d];
            best->converged = outcome.converged;
        }
    }
    for (size_t d = 0; d < count; d++)
        self->proposals[d].cost = INFINITY;
}

// MDPSO or MDHPSO.
static void fly_across_architectures(minimizer *self)
{
    swarm_goal goal = {
        .evaluate = judge, .context = self, .random_seed = random_bits(&self->random)};
    swarm_run(self->particles, &goal);
    for (size_t d = 0; d < self->model->architecture_count; d++)
        propose(self, swarm_best_of(self->particles, d));
}

// Lets a swarm improve `count` of a proposal's parameters.
static void fly_part(minimizer *self, size_t d, size_t first, size_t count)
{
    const ecgz_architecture *form = &self->model->architectures[d];
    proposal *held = &self->proposals[d];
    self->architecture = d;
    self->first_parameter = first;
    self->parameter_count = count;
    self->ranges[0] = (swarm_range){count, form->lower, form->upper};
    swarm_goal goal = {.evaluate = judge_part,
                       .context = self,
                       .seeds = &(swarm_trial){.position = held->parameters + first},
                       .seed_count = isfinite(held->cost) ? 1 : 0,
                       .random_seed = random_bits(&self->random)};
    swarm_trial found = swarm_run(self->particles, &goal);
    memcpy(held->parameters + first, found.position, count * sizeof(double));
    held->cost = found.cost;
}

// Eq. 15.
static void fly_pole_by_pole(minimizer *self, size_t d)
{
    size_t count = self->model->architectures[d].parameter_count;
    for (size_t i = 0; i < count; i += 2) {
        complex_number direction = circle_point(random_uniform(&self->random));
        complex_store(self->positions + i, complex_scale(FIRST_POLE_RADIUS, direction));
    }
    memcpy(self->proposals[d].parameters, self->positions, parameter_bytes(self, d));
    judge_and_propose(self, d, self->positions);
    for (int sweep = 0; sweep < (count > 2 ? POLE_SWEEPS : 1); sweep++)
        for (size_t i = 0; i < count; i += 2)
            fly_part(self, d, i, 2);
}

static bool flies_across(ecgz_search search)
{
    return search == ECGZ_SEARCH_MDPSO || search == ECGZ_SEARCH_MDHPSO;
}

static void fly(minimizer *self)
{
    if (flies_across(self->options->search)) {
        fly_across_architectures(self);
        return;
    }
    for (size_t d = 0; d < self->model->architecture_count; d++) {
        if (self->options->search == ECGZ_SEARCH_HPSO)
            fly_pole_by_pole(self, d);
        else
            fly_part(self, d, 0, self->model->architectures[d].parameter_count);
    }
}

// Offers each architecture the best poles so far, in each rotation of their order and of its
// reverse. A swarm often finds the places of the poles but deals out the multiplicities wrongly.
static void propose_best_poles(minimizer *self)
{
    const minimum *best = self->best;
    size_t poles = self->model->architectures[best->architecture].parameter_count / 2;
    for (size_t d = 0; d < self->model->architecture_count; d++) {
        for (size_t order = 0; order < 2 * poles; order++) {
            for (size_t i = 0; 2 * i < self->model->architectures[d].parameter_count; i++) {
                size_t source = (order + (order < poles ? i : i * (poles - 1))) % poles;
                complex_store(self->positions + 2 * i, complex_load(best->parameters + 2 * source));
            }
            judge_and_propose(self, d, self->positions);
        }
    }
    self->proposals[best->architecture].cost = INFINITY;
}

static void exchange_poles(minimizer *self)
{
    for (int round = 0; round < MAX_EXCHANGES && isfinite(self->best->cost); round++) {
        size_t before = self->best->architecture;
        propose_best_poles(self);
        hold_final(self);
        if (self->best->architecture == before)
            break;
    }
}

static void search(minimizer *self)
{
    const separable_model *model = self->model;
    for (size_t d = 0; d < model->architecture_count; d++) {
        const ecgz_architecture *form = &model->architectures[d];
        if (form->start || form->parameter_count == 0)
            judge_and_propose(self, d, form->start ? form->start : self->positions);
    }
    hold_final(self);
    if (self->options->search == ECGZ_SEARCH_NONE)
        return;
    for (int run = 0; run < self->options->runs && !projector_cancelled(self->projections); run++) {
        fly(self);
        hold_final(self);
    }
    if (model->domain == ECGZ_DOMAIN_DISC && self->options->refinement != ECGZ_REFINE_NONE)
        exchange_poles(self);
}

static void prepare_swarm(minimizer *self, arena *owner)
{
    const separable_model *model = self->model;
    for (size_t d = 0; d < model->architecture_count; d++) {
        const ecgz_architecture *form = &model->architectures[d];
        self->ranges[d] = (swarm_range){form->parameter_count, form->lower, form->upper};
    }
    bool across = flies_across(self->options->search);
    if (!across)
        self->ranges[0].parameter_count = self->width;
    swarm_settings settings = {.domain = model->domain,
                               .ranges = self->ranges,
                               .architecture_count = across ? model->architecture_count : 1,
                               .size = (size_t)self->options->swarm_size,
                               .iterations = (size_t)self->options->iterations,
                               .simd = self->options->simd};
    self->particles = swarm_new(owner, &settings);
}

ecgz_status minimize(arena *owner, const separable_model *model, projector *projections,
                     const ecgz_fit_options *options, minimum *best, ecgz_error *error)
{
    size_t count = model->architecture_count;
    size_t width = extent_of(model).parameters;
    size_t size = (size_t)options->swarm_size;
    *best = (minimum){.parameters = arena_alloc(owner, width, sizeof(double)), .cost = INFINITY};
    minimizer self = {.model = model,
                      .options = options,
                      .projections = projections,
                      .refinements = refiner_new(owner, model, projections, options),
                      .best = best,
                      .random = {options->seed},
                      .width = width,
                      .proposals = arena_alloc(owner, count, sizeof *self.proposals),
                      .ranges = arena_alloc(owner, count, sizeof *self.ranges),
                      .trials = arena_alloc(owner, size, sizeof *self.trials),
                      .positions = arena_alloc(owner, size, width * sizeof(double))};
    double *rows = arena_alloc(owner, count, width * sizeof *rows);
    if (owner->failed)
        return FAIL_MEMORY(error);
    for (size_t d = 0; d < count; d++)
        self.proposals[d] = (proposal){rows + d * width, INFINITY};
    if (options->search != ECGZ_SEARCH_NONE)
        prepare_swarm(&self, owner);
    if (owner->failed)
        return FAIL_MEMORY(error);
    search(&self);
    return ECGZ_OK;
}
