#include "varpro/explore.h"

#include <math.h>
#include <string.h>

#include "dsp/circle.h"

#define FIRST_POLE_RADIUS 0.5

enum {
    POLE_SWEEPS = 3 // Of HPSO, through all the poles.
};

struct explorer {
    const separable_model *model;
    ecgz_search search;
    swarm_judge *judge;
    void *context;
    swarm *particles;
    swarm_range *ranges;

    // A swarm within one architecture moves some of the parameters of `whole`.
    swarm_trial whole;
    size_t first_parameter;
    swarm_trial *trials; // These two have room for a swarm's worth.
    double *positions;
};

candidate *candidates_new(arena *owner, const separable_model *model)
{
    size_t width = extent_of(model).parameters;
    candidate *candidates = arena_alloc(owner, model->architecture_count, sizeof *candidates);
    double *rows = arena_alloc(owner, model->architecture_count, width * sizeof *rows);
    if (!candidates || !rows)
        return NULL;
    for (size_t d = 0; d < model->architecture_count; d++)
        candidates[d] = (candidate){rows + d * width, INFINITY};
    return candidates;
}

void candidates_offer(candidate *candidates, const separable_model *model, swarm_trial trial)
{
    candidate *held = &candidates[trial.architecture];
    if (trial.cost < held->cost) {
        size_t count = model->architectures[trial.architecture].parameter_count;
        memcpy(held->parameters, trial.position, count * sizeof(double));
        held->cost = trial.cost;
    }
}

static bool flies_across(ecgz_search search)
{
    return search == ECGZ_SEARCH_MDPSO || search == ECGZ_SEARCH_MDHPSO;
}

explorer *explorer_new(arena *owner, const separable_model *model, const ecgz_fit_options *options,
                       swarm_judge *judge, void *context)
{
    explorer *self = arena_alloc(owner, 1, sizeof *self);
    swarm_range *ranges = arena_alloc(owner, model->architecture_count, sizeof *ranges);
    if (!self || !ranges)
        return NULL;
    for (size_t d = 0; d < model->architecture_count; d++) {
        const ecgz_architecture *form = &model->architectures[d];
        ranges[d] = (swarm_range){form->parameter_count, form->lower, form->upper};
    }
    size_t width = extent_of(model).parameters;
    swarm_settings settings = {.domain = model->domain,
                               .ranges = ranges,
                               .architecture_count = model->architecture_count,
                               .size = (size_t)options->swarm_size,
                               .iterations = (size_t)options->iterations,
                               .simd = options->simd};
    if (!flies_across(options->search)) {
        settings.architecture_count = 1;
        ranges[0].parameter_count = width;
    }
    *self = (explorer){.model = model,
                       .search = options->search,
                       .judge = judge,
                       .context = context,
                       .particles = swarm_new(owner, &settings),
                       .ranges = ranges,
                       .trials = arena_alloc(owner, settings.size, sizeof *self->trials),
                       .positions = arena_alloc(owner, settings.size, width * sizeof(double))};
    return owner->failed ? NULL : self;
}

static bool judge_part(void *context, swarm_trial *parts, size_t count)
{
    explorer *self = context;
    size_t d = self->whole.architecture;
    size_t width = self->model->architectures[d].parameter_count;
    for (size_t k = 0; k < count; k++) {
        double *position = self->positions + k * width;
        memcpy(position, self->whole.position, width * sizeof *position);
        memcpy(position + self->first_parameter, parts[k].position,
               self->ranges[0].parameter_count * sizeof *position);
        self->trials[k] = (swarm_trial){d, position, INFINITY};
    }
    bool going = self->judge(self->context, self->trials, count);
    for (size_t k = 0; k < count; k++)
        parts[k].cost = self->trials[k].cost;
    return going;
}

// Lets a swarm improve the parameters of a proposal from `first` to `end`.
static void fly_part(explorer *self, random_source *random, size_t d, candidate *proposal,
                     size_t first, size_t end)
{
    const ecgz_architecture *form = &self->model->architectures[d];
    self->whole = (swarm_trial){d, proposal->parameters, proposal->cost};
    self->first_parameter = first;
    self->ranges[0] = (swarm_range){end - first, form->lower, form->upper};
    swarm_goal goal = {.evaluate = judge_part,
                       .context = self,
                       .seeds = &(swarm_trial){.position = proposal->parameters + first},
                       .seed_count = isfinite(proposal->cost) ? 1 : 0,
                       .random_seed = random_bits(random)};
    swarm_trial found = swarm_run(self->particles, &goal);
    memcpy(proposal->parameters + first, found.position, (end - first) * sizeof(double));
    proposal->cost = found.cost;
}

// Eq. 15.
static void fly_pole_by_pole(explorer *self, random_source *random, size_t d, candidate *proposal)
{
    size_t count = self->model->architectures[d].parameter_count;
    for (size_t i = 0; i < count; i += 2) {
        complex_number direction = circle_point(random_uniform(random));
        complex_store(proposal->parameters + i, complex_scale(FIRST_POLE_RADIUS, direction));
    }
    for (int sweep = 0; sweep < (count > 2 ? POLE_SWEEPS : 1); sweep++)
        for (size_t i = 0; i < count; i += 2)
            fly_part(self, random, d, proposal, i, i + 2);
}

void explore(explorer *self, random_source *random, candidate *proposals)
{
    const separable_model *model = self->model;
    if (flies_across(self->search)) {
        swarm_goal goal = {
            .evaluate = self->judge, .context = self->context, .random_seed = random_bits(random)};
        swarm_run(self->particles, &goal);
    }
    for (size_t d = 0; d < model->architecture_count; d++) {
        if (flies_across(self->search))
            candidates_offer(proposals, model, swarm_best_of(self->particles, d));
        else if (self->search == ECGZ_SEARCH_HPSO)
            fly_pole_by_pole(self, random, d, &proposals[d]);
        else
            fly_part(self, random, d, &proposals[d], 0, model->architectures[d].parameter_count);
    }
}
