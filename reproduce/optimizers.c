// ecgz-optimizers [--beats N] RECORD...: MDHPSO against Nelder-Mead and random search.
//
// Each minimizes Eq. 17 with alpha 0.5 over Table I, on N evenly spread beats of each record's
// first signal, with the same number of evaluations, free poles and no help from earlier beats.
// Prints CSV: for each budget and optimizer the means over the beats, and the share of the beats
// where it did best.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <ecgz/measure.h>
#include <ecgz/recording.h>

#include "base/bytes.h"
#include "base/cpu.h"
#include "base/numbers.h"
#include "base/random.h"
#include "dsp/circle.h"
#include "dsp/qrs.h"
#include "fit/level.h"
#include "simplex.h"
#include "varpro/kernels.h"
#include "varpro/mt_sketch.h"

#define SIMPLEX_EDGE 1.0

enum {
    SWARM_SIZE = 30,
    SIMPLEX_EVALUATIONS = 150, // From a good start, enough to settle. It divides the budgets.
    USUAL_BEATS = 10,
    EXIT_USAGE = 2,
};

static const size_t iteration_counts[] = {20, 120}; // The paper's, and three times its evaluations.

// One optimizer's run on one beat.
typedef struct {
    mt_sketch *sketch; // Of the beat, over its norm about its mean.
    size_t length;
    size_t iterations;
    random_source random;
    arena memory;

    size_t evaluations;
    double best_cost;
    double best_error;
    struct lead {
        double cost;
        double poles[2 * MT_MAX_POLES];
    } leads[MT_MAX_ARCHITECTURES]; // The best of each architecture.
    size_t simplex_architecture;
} contest;

static size_t budget_for(size_t iterations)
{
    return SWARM_SIZE * (mt_table_one.count + iterations);
}

static size_t parameter_count(size_t architecture)
{
    return 2 * mt_table_one.architectures[architecture].pole_count;
}

static bool judge(void *context, swarm_trial *trials, size_t count)
{
    contest *run = context;
    mt_sketch_estimate(run->sketch, trials, count);
    run->evaluations += count;
    for (swarm_trial *trial = trials; trial < trials + count; trial++) {
        const mt_architecture *form = &mt_table_one.architectures[trial->architecture];
        double error = trial->cost;
        trial->cost +=
            2 * (double)(form->pole_count + mt_coefficient_count(form)) / (double)run->length;
        if (trial->cost < run->best_cost) {
            run->best_cost = trial->cost;
            run->best_error = error;
        }
        struct lead *lead = &run->leads[trial->architecture];
        if (trial->cost < lead->cost) {
            lead->cost = trial->cost;
            memcpy(lead->poles, trial->position,
                   parameter_count(trial->architecture) * sizeof(double));
        }
    }
    return true;
}

static void run_swarm(contest *run)
{
    swarm_range ranges[MT_MAX_ARCHITECTURES];
    for (size_t d = 0; d < mt_table_one.count; d++)
        ranges[d] = (swarm_range){.parameter_count = parameter_count(d)};
    swarm_settings settings = {.domain = ECGZ_DOMAIN_DISC,
                               .ranges = ranges,
                               .architecture_count = mt_table_one.count,
                               .size = SWARM_SIZE,
                               .iterations = run->iterations,
                               .simd = machine_detect(1, ECGZ_SIMD_BEST).simd};
    swarm *particles = swarm_new(&run->memory, &settings);
    swarm_goal goal = {.evaluate = judge, .context = run, .random_seed = random_bits(&run->random)};
    if (particles)
        swarm_run(particles, &goal);
}

static void draw_poles(contest *run, double *poles)
{
    for (size_t i = 0; i < MT_MAX_POLES; i++) {
        double radius = DISC_REACH * sqrt(random_uniform(&run->random));
        complex_store(poles + 2 * i,
                      complex_scale(radius, circle_point(random_uniform(&run->random))));
    }
}

static void try_at_random(contest *run, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double poles[2 * MT_MAX_POLES];
        draw_poles(run, poles);
        judge(run, &(swarm_trial){.architecture = i % mt_table_one.count, .position = poles}, 1);
    }
}

static void run_random_search(contest *run)
{
    try_at_random(run, budget_for(run->iterations));
}

// The simplex moves in the plane. With a sign of 1 this maps the plane onto the disc, and with -1
// back.
static void map_points(const double *from, size_t count, double sign, double *to)
{
    for (size_t i = 0; i < count; i += 2) {
        complex_number point = complex_load(from + i);
        complex_store(to + i, complex_scale(1 / sqrt(1 + sign * complex_energy(point)), point));
    }
}

static double cost_in_plane(void *context, const double *point)
{
    contest *run = context;
    double poles[2 * MT_MAX_POLES];
    map_points(point, parameter_count(run->simplex_architecture), 1, poles);
    swarm_trial trial = {.architecture = run->simplex_architecture, .position = poles};
    judge(run, &trial, 1);
    return trial.cost;
}

static void descend(contest *run, size_t architecture, const double *poles, size_t evaluations)
{
    double start[2 * MT_MAX_POLES];
    map_points(poles, parameter_count(architecture), -1, start);
    run->simplex_architecture = architecture;
    simplex_run(&(simplex_search){cost_in_plane, run, parameter_count(architecture), start,
                                  SIMPLEX_EDGE, evaluations});
}

// A simplex cannot change its architecture, so each gets an equal share of the evaluations.
static void run_simplex_in_each(contest *run)
{
    for (size_t d = 0; d < mt_table_one.count; d++) {
        double poles[2 * MT_MAX_POLES];
        draw_poles(run, poles);
        descend(run, d, poles, budget_for(run->iterations) / mt_table_one.count);
    }
}

static size_t best_untried(const contest *run, const bool *tried)
{
    size_t best = 0;
    for (size_t d = 1; d < mt_table_one.count; d++)
        if (!tried[d] && (tried[best] || run->leads[d].cost < run->leads[best].cost))
            best = d;
    return best;
}

// As many random points as the swarm begins with, and then a simplex in each of the architectures
// where they did best.
static void run_simplex_from_best(contest *run)
{
    try_at_random(run, budget_for(0));
    bool tried[MT_MAX_ARCHITECTURES] = {false};
    while (run->evaluations < budget_for(run->iterations)) {
        size_t d = best_untried(run, tried);
        tried[d] = true;
        descend(run, d, run->leads[d].poles, SIMPLEX_EVALUATIONS);
    }
}

static const struct {
    const char *name;
    void (*run)(contest *run);
} optimizers[] = {
    {"MDHPSO", run_swarm},
    {"Nelder-Mead in each architecture", run_simplex_in_each},
    {"Nelder-Mead from the best random points", run_simplex_from_best},
    {"Random search", run_random_search},
};

typedef struct {
    size_t beats;
    struct score {
        size_t evaluations;
        double cost;
        double prdn;
        size_t wins;
    } scores[COUNT_OF(iteration_counts)][COUNT_OF(optimizers)];
} standings;

// False if memory runs out.
static bool compete(contest start, struct score *scores)
{
    size_t winner = 0;
    double winning_cost = INFINITY;
    for (size_t i = 0; i < COUNT_OF(optimizers); i++) {
        contest run = start;
        optimizers[i].run(&run);
        arena_free(&run.memory);
        if (run.evaluations == 0)
            return false;
        scores[i].evaluations += run.evaluations;
        scores[i].cost += run.best_cost;
        scores[i].prdn += 100 * run.best_error;
        winner = run.best_cost < winning_cost ? i : winner;
        winning_cost = MIN(winning_cost, run.best_cost);
    }
    scores[winner].wins++;
    return true;
}

static bool score_beat(arena *memory, const int32_t *samples, size_t length, standings *table)
{
    double *beat = arena_alloc(memory, length, sizeof *beat);
    if (!beat)
        return false;
    for (size_t i = 0; i < length; i++)
        beat[i] = samples[i];
    double spread = norm_about_mean(beat, NULL, length);
    remove_endpoint_line(beat, length, beat);
    if (linear_norm(beat, length) == 0)
        return true;
    mt_sketch *sketch = mt_sketch_new(memory, &mt_table_one, beat, length, 1 / spread,
                                      machine_detect(1, ECGZ_SIMD_BEST).simd);
    contest start = {
        .sketch = sketch, .length = length, .random = {++table->beats}, .best_cost = INFINITY};
    for (size_t d = 0; d < mt_table_one.count; d++)
        start.leads[d].cost = INFINITY;
    for (size_t i = 0; i < COUNT_OF(iteration_counts); i++) {
        start.iterations = iteration_counts[i];
        if (!sketch || !compete(start, table->scores[i]))
            return false;
    }
    return true;
}

static ecgz_status score_signal(const ecgz_signal *signal, const int32_t *samples, size_t count,
                                size_t wanted, standings *table, ecgz_error *error)
{
    uint64_t *beats;
    size_t beat_count;
    TRY(ecgz_find_beats(signal, samples, count, &beats, &beat_count, error));
    size_t lead_in = (size_t)round(BEAT_LEAD_IN_SECONDS * signal->rate);
    size_t whole_beats = beat_count > 0 ? beat_count - 1 : 0;
    wanted = MIN(wanted, whole_beats);
    bool going = true;
    for (size_t i = 0; going && i < wanted; i++) {
        const uint64_t *qrs = beats + (2 * i + 1) * whole_beats / (2 * wanted);
        arena memory = {0};
        going = qrs[0] < lead_in ||
                score_beat(&memory, samples + qrs[0] - lead_in, qrs[1] - qrs[0], table);
        arena_free(&memory);
    }
    ecgz_free(beats);
    return going ? ECGZ_OK : FAIL_MEMORY(error);
}

static ecgz_status read_first_signal(ecgz_reader *reader, byte_buffer *samples, ecgz_error *error)
{
    for (;;) {
        const ecgz_piece *piece;
        TRY(ecgz_reader_next(reader, &piece, error));
        if (!piece)
            return samples->failed ? FAIL_MEMORY(error) : ECGZ_OK;
        buffer_put(samples, piece->samples[0], piece->counts[0] * sizeof(int32_t));
    }
}

static ecgz_status score_record(const char *path, size_t wanted, standings *table,
                                ecgz_error *error)
{
    ecgz_file_options options;
    ecgz_file_options_init(&options, sizeof options);
    options.signals = "0";
    ecgz_reader *reader;
    TRY(ecgz_reader_open(path, &options, &reader, error));
    byte_buffer samples = {0};
    ecgz_status status = read_first_signal(reader, &samples, error);
    if (status == ECGZ_OK && samples.data)
        status = score_signal(ecgz_reader_recording(reader)->run->signals[0],
                              (const int32_t *)samples.data, samples.size / sizeof(int32_t), wanted,
                              table, error);
    buffer_free(&samples);
    ecgz_reader_free(reader);
    return status;
}

static void print_standings(const standings *table)
{
    puts("optimizer,evaluations,beats,mean_cost,mean_prdn,best_share");
    double beats = (double)table->beats;
    for (size_t budget = 0; table->beats > 0 && budget < COUNT_OF(iteration_counts); budget++) {
        for (size_t i = 0; i < COUNT_OF(optimizers); i++) {
            const struct score *score = &table->scores[budget][i];
            printf("%s,%g,%zu,%.5f,%.3f,%.3f\n", optimizers[i].name,
                   (double)score->evaluations / beats, table->beats, score->cost / beats,
                   score->prdn / beats, (double)score->wins / beats);
        }
    }
}

int main(int count, char **words)
{
    bool has_beats = count > 2 && strcmp(words[1], "--beats") == 0;
    long wanted = has_beats ? strtol(words[2], NULL, 10) : USUAL_BEATS;
    int first = has_beats ? 3 : 1;
    if (first >= count || wanted < 1 || words[first][0] == '-') {
        fputs("Usage: ecgz-optimizers [--beats N] RECORD...\n", stderr);
        return EXIT_USAGE;
    }
    standings table = {0};
    for (int i = first; i < count; i++) {
        ecgz_error error;
        if (score_record(words[i], (size_t)wanted, &table, &error) != ECGZ_OK) {
            fprintf(stderr, "ecgz-optimizers: %s\n", error.message);
            return EXIT_FAILURE;
        }
    }
    print_standings(&table);
    return EXIT_SUCCESS;
}
