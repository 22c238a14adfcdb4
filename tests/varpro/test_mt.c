#include <complex.h>
#include <string.h>

#include "base/cpu.h"
#include "base/random.h"
#include "support/testing.h"
#include "varpro/mt_analysis.h"
#include "varpro/mt_search.h"

enum {
    LENGTH = 301,
    POLE_BITS = 4,
};

// Phi_j at sample n, from its definition.
static double complex plain_function(const mt_system *system, size_t j, size_t n)
{
    double complex z = cexp(2 * PI * I * (double)n / LENGTH);
    double complex product = 1;
    for (size_t i = 0;; i++) {
        double complex a = system->poles[i].re + I * system->poles[i].im;
        for (size_t left = system->architecture.multiplicity[i]; left > 0; left--) {
            if (j-- == 0)
                return product * sqrt(1 - cabs(a) * cabs(a)) / (1 - conj(a) * z);
            product *= (z - a) / (1 - conj(a) * z);
        }
    }
}

static mt_system random_system(random_source *random)
{
    mt_system system = {.architecture.pole_count = (uint8_t)(1 + random_below(random, 4))};
    for (size_t i = 0; i < system.architecture.pole_count; i++) {
        system.architecture.multiplicity[i] = (uint8_t)(1 + random_below(random, 5));
        system.poles[i] =
            complex_scale(0.8 * random_uniform(random), circle_point(random_uniform(random)));
    }
    return system;
}

static void random_coefficients(random_source *random, complex_number *coefficients)
{
    for (size_t j = 0; j < MT_MAX_COEFFICIENTS; j++)
        coefficients[j] = (complex_number){random_normal(random), random_normal(random)};
}

static void synthesis_sums_the_functions_of_the_definition(void **state)
{
    (void)state;
    random_source random = {1};
    for (int round = 0; round < 10; round++) {
        mt_system system = random_system(&random);
        complex_number c[MT_MAX_COEFFICIENTS];
        double samples[LENGTH];
        random_coefficients(&random, c);
        mt_synthesize(&system, c, samples, LENGTH);
        for (size_t n = 0; n < LENGTH; n++) {
            double complex sum = 0;
            for (size_t j = 0; j < mt_coefficient_count(&system.architecture); j++)
                sum += (c[j].re + I * c[j].im) * plain_function(&system, j, n);
            assert_true(fabs(samples[n] - creal(sum)) < 1e-11);
        }
    }
}

// A sum of harmonics, whose analytic signal is known without a Hilbert transform.
static void make_harmonics(random_source *random, double complex *analytic, double *samples)
{
    memset(analytic, 0, LENGTH * sizeof *analytic);
    for (int k = 1; k <= 40; k++) {
        double complex amplitude = (random_normal(random) + I * random_normal(random)) / k;
        for (size_t n = 0; n < LENGTH; n++)
            analytic[n] += amplitude * cexp(2 * PI * I * k * (double)n / LENGTH);
    }
    for (size_t n = 0; n < LENGTH; n++)
        samples[n] = creal(analytic[n]);
}

// Holds the coefficients against Eq. 8 as a sum, and the error against what they leave.
static void check_projection(const double complex *analytic, const mt_system *system,
                             const complex_number *coefficients, double squared_error)
{
    double missed = 0;
    for (size_t n = 0; n < LENGTH; n++)
        missed += pow(cabs(analytic[n]), 2) / LENGTH;
    for (size_t j = 0; j < mt_coefficient_count(&system->architecture); j++) {
        double complex plain = 0;
        for (size_t n = 0; n < LENGTH; n++)
            plain += analytic[n] * conj(plain_function(system, j, n)) / LENGTH;
        assert_true(cabs(coefficients[j].re + I * coefficients[j].im - plain) < 1e-5);
        missed -= pow(cabs(plain), 2);
    }
    assert_true(fabs(squared_error / (LENGTH / 2.0) - missed) < 1e-5);
}

static void every_cost_kernel_agrees_with_the_plain_projection_and_to_the_same_bits(void **state)
{
    (void)state;
    random_source random = {2};
    double complex analytic[LENGTH];
    double samples[LENGTH];
    make_harmonics(&random, analytic, samples);
    mt_system systems[MT_LANES];
    for (size_t lane = 0; lane < MT_LANES; lane++)
        systems[lane] = random_system(&random);

    double errors[ECGZ_SIMD_AVX512 + 1][MT_LANES];
    static complex_number coefficients[ECGZ_SIMD_AVX512 + 1][MT_LANES][MT_MAX_COEFFICIENTS];
    for (int simd = ECGZ_SIMD_PORTABLE; simd <= ECGZ_SIMD_AVX512; simd++) {
        arena memory = {0};
        mt_analysis *analysis = mt_analysis_new(&memory, LENGTH, machine_detect(1, simd).simd);
        mt_analysis_load(analysis, samples, LENGTH);
        mt_analysis_project(analysis, systems, MT_LANES, errors[simd]);
        for (size_t lane = 0; lane < MT_LANES; lane++) {
            complex_number *found = coefficients[simd][lane];
            mt_analysis_coefficients(analysis, &systems[lane], lane, found);
            check_projection(analytic, &systems[lane], found, errors[simd][lane]);
        }
        assert_memory_equal(errors[simd], errors[ECGZ_SIMD_PORTABLE], sizeof *errors);
        assert_memory_equal(coefficients[simd], coefficients[ECGZ_SIMD_PORTABLE],
                            sizeof *coefficients);
        arena_free(&memory);
    }
}

static double error_and_size(void *context, const mt_candidate *candidate)
{
    (void)context;
    const mt_architecture *architecture = &mt_table_one.architectures[candidate->architecture];
    return sqrt(candidate->squared_error) + 0.1 * (double)mt_coefficient_count(architecture);
}

static mt_search *new_search(arena *memory, ecgz_simd simd, bool polish)
{
    return mt_search_new(memory, &(mt_settings){&mt_table_one, POLE_BITS, 30, 20, polish, LENGTH,
                                                machine_detect(1, simd).simd});
}

// By the samples that a decoder would get.
static double cost_of(mt_search *search, const double *samples, const mt_choice *choice)
{
    mt_system system = mt_search_system(search, choice);
    complex_number coefficients[MT_MAX_COEFFICIENTS];
    double restored[LENGTH];
    mt_search_coefficients(search, &system, coefficients);
    mt_synthesize(&system, coefficients, restored, LENGTH);
    mt_candidate candidate = {.architecture = choice->architecture};
    for (size_t n = 0; n < LENGTH; n++)
        candidate.squared_error += pow(restored[n] - samples[n], 2);
    return error_and_size(NULL, &candidate);
}

static void a_search_depends_on_neither_the_instruction_set_nor_earlier_searches(void **state)
{
    (void)state;
    random_source random = {3};
    double complex analytic[LENGTH];
    double samples[LENGTH];
    make_harmonics(&random, analytic, samples);
    mt_goal goal = {.cost = error_and_size, .negligible_error = 0.5, .random_seed = 7};
    mt_choice first = {0};
    for (int simd = ECGZ_SIMD_PORTABLE; simd <= ECGZ_SIMD_AVX512; simd++) {
        arena memory = {0};
        mt_search *search = new_search(&memory, simd, true);
        for (int earlier = ECGZ_SIMD_PORTABLE; earlier < simd; earlier++) {
            mt_search_load(search, samples + earlier, LENGTH / 2);
            mt_search_run(search, &goal);
        }
        mt_search_load(search, samples, LENGTH);
        mt_choice choice = mt_search_run(search, &goal);
        first = simd == ECGZ_SIMD_PORTABLE ? choice : first;
        assert_memory_equal(&choice, &first, sizeof choice);
        arena_free(&memory);
    }
}

static void the_polish_lowers_the_cost(void **state)
{
    (void)state;
    random_source random = {4};
    arena memory = {0};
    double totals[2] = {0};
    for (uint64_t seed = 0; seed < 10; seed++) {
        double complex analytic[LENGTH];
        double samples[LENGTH];
        make_harmonics(&random, analytic, samples);
        for (int polish = 0; polish < 2; polish++) {
            mt_search *search = new_search(&memory, ECGZ_SIMD_BEST, polish);
            mt_search_load(search, samples, LENGTH);
            mt_choice choice =
                mt_search_run(search, &(mt_goal){.cost = error_and_size, .random_seed = seed});
            totals[polish] += cost_of(search, samples, &choice);
        }
    }
    assert_true(totals[1] < totals[0]);
    arena_free(&memory);
}

static double count_trials(void *context, const mt_candidate *candidate)
{
    ((size_t *)context)[candidate->architecture]++;
    return error_and_size(NULL, candidate);
}

static void architectures_that_cannot_beat_a_seed_are_not_searched(void **state)
{
    (void)state;
    arena memory = {0};
    mt_search *search = new_search(&memory, ECGZ_SIMD_BEST, false);
    const mt_choice truth = {.architecture = 3, .poles = {{2, 9}, {11, 12}}};
    mt_system system = mt_search_system(search, &truth);
    complex_number coefficients[MT_MAX_COEFFICIENTS];
    double samples[LENGTH];
    random_coefficients(&(random_source){6}, coefficients);
    mt_synthesize(&system, coefficients, samples, LENGTH);
    for (size_t n = 0; n < LENGTH; n++)
        samples[n] /= LENGTH;
    mt_search_load(search, samples, LENGTH);

    size_t trials[MT_MAX_ARCHITECTURES] = {0};
    mt_goal goal = {.cost = count_trials, .context = trials, .seeds = &truth, .seed_count = 1};
    mt_search_run(search, &goal);
    assert_true(trials[0] > 1);
    assert_int_equal(trials[mt_table_one.count - 1], 1);
    arena_free(&memory);
}

// Parseval: what the coefficients hold and the error make up the signal.
static double check_energy(void *context, const mt_candidate *candidate)
{
    double energy = candidate->squared_error;
    size_t count = mt_coefficient_count(&mt_table_one.architectures[candidate->architecture]);
    for (size_t j = 0; j < count; j++)
        energy += complex_energy(candidate->coefficients[j]) * LENGTH / 2;
    assert_true(fabs(energy / *(double *)context - 1) < 1e-4);
    return error_and_size(NULL, candidate);
}

static void a_cost_can_see_each_candidates_coefficients(void **state)
{
    (void)state;
    random_source random = {5};
    double complex analytic[LENGTH];
    double samples[LENGTH];
    make_harmonics(&random, analytic, samples);
    double energy = 0;
    for (size_t n = 0; n < LENGTH; n++)
        energy += samples[n] * samples[n];
    arena memory = {0};
    mt_search *search = new_search(&memory, ECGZ_SIMD_BEST, true);
    mt_search_load(search, samples, LENGTH);
    mt_goal goal = {.cost = check_energy, .context = &energy, .needs_coefficients = true};
    mt_choice choice = mt_search_run(search, &goal);
    assert_true(cost_of(search, samples, &choice) < sqrt(energy) / 2);
    arena_free(&memory);
}

static void silence_and_the_shortest_signals_get_the_simplest_architecture(void **state)
{
    (void)state;
    arena memory = {0};
    mt_search *search = new_search(&memory, ECGZ_SIMD_BEST, true);
    const double samples[LENGTH] = {0};
    for (size_t count = 1; count < LENGTH; count *= 3) {
        mt_search_load(search, samples, count);
        assert_int_equal(mt_search_run(search, &(mt_goal){.cost = error_and_size}).architecture, 0);
    }
    arena_free(&memory);
}

static void architecture_spaces_are_read_or_refused_with_the_place(void **state)
{
    (void)state;
    mt_space space;
    assert_int_equal(mt_space_parse(" 2, 4 ;8", &space, NULL), ECGZ_OK);
    assert_int_equal(space.count, 2);
    assert_memory_equal(space.architectures, mt_table_one.architectures,
                        2 * sizeof(mt_architecture));
    static const char *const wrong[] = {"8;",
                                        "8;0",
                                        "8;2,,4",
                                        "8;-1",
                                        "8;2 4",
                                        "8;64,65",
                                        "8;99999999999999999999999",
                                        "8;1,1,1,1,1,1,1,1,1"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        ecgz_error error;
        assert_int_equal(mt_space_parse(wrong[i], &space, &error), ECGZ_ERROR_ARGUMENT);
        assert_non_null(strstr(error.message, "architecture 2"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(synthesis_sums_the_functions_of_the_definition),
        cmocka_unit_test(every_cost_kernel_agrees_with_the_plain_projection_and_to_the_same_bits),
        cmocka_unit_test(a_search_depends_on_neither_the_instruction_set_nor_earlier_searches),
        cmocka_unit_test(the_polish_lowers_the_cost),
        cmocka_unit_test(architectures_that_cannot_beat_a_seed_are_not_searched),
        cmocka_unit_test(a_cost_can_see_each_candidates_coefficients),
        cmocka_unit_test(silence_and_the_shortest_signals_get_the_simplest_architecture),
        cmocka_unit_test(architecture_spaces_are_read_or_refused_with_the_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
