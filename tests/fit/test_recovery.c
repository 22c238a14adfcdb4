// MDHPSO with refinement, on signals made from known poles and noise.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <ecgz/fit.h>

#include "base/random.h"
#include "dsp/circle.h"
#include "support/testing.h"
#include "varpro/mt_space.h"

#define NOISE_SHARE 0.01 // Of the signal's RMS: 40 dB.
#define LEAST_RADIUS 0.5
#define MOST_RADIUS 0.9
#define LEAST_SEPARATION 0.3
#define POLE_TOLERANCE 0.01
// At the paper's 0.5 a coefficient must cut the error by 1% of the signal, which is all the noise.
#define ALPHA 0.9

enum {
    SAMPLE_COUNT = 256,
    USUAL_SEEDS = 5, // ECGZ_RECOVERY_SEEDS in the environment asks for more.
};

static bool is_apart(const mt_system *system, size_t pole)
{
    for (size_t i = 0; i < pole; i++)
        if (complex_magnitude(complex_subtract(system->poles[i], system->poles[pole])) <
            LEAST_SEPARATION)
            return false;
    return true;
}

static complex_number random_in_ring(random_source *random, double least, double most)
{
    double radius = least + (most - least) * random_uniform(random);
    return complex_scale(radius, circle_point(random_uniform(random)));
}

// An analytic signal has a real mean. This is the least change of the coefficients that gives one.
static void make_mean_real(const mt_system *system, complex_number *coefficients)
{
    complex_number means[MT_MAX_COEFFICIENTS]; // Each function's value at 0.
    complex_number product = {1, 0};
    size_t count = 0;
    double imaginary = 0;
    for (size_t i = 0; i < system->architecture.pole_count; i++) {
        complex_number pole = system->poles[i];
        for (size_t left = system->architecture.multiplicity[i]; left > 0; left--, count++) {
            means[count] = complex_scale(sqrt(1 - complex_energy(pole)), product);
            imaginary += complex_multiply(coefficients[count], means[count]).im;
            product = complex_multiply(product, complex_scale(-1, pole));
        }
    }
    complex_number excess = {0, imaginary / (1 - complex_energy(product))};
    for (size_t j = 0; j < count; j++)
        coefficients[j] = complex_subtract(coefficients[j],
                                           complex_multiply(excess, complex_conjugate(means[j])));
}

// Any architecture of Table I.
static mt_system make_signal(uint64_t seed, double *samples)
{
    random_source random = {seed};
    mt_system system = {.architecture =
                            mt_table_one.architectures[random_below(&random, mt_table_one.count)]};
    for (size_t i = 0; i < system.architecture.pole_count; i++) {
        do
            system.poles[i] = random_in_ring(&random, LEAST_RADIUS, MOST_RADIUS);
        while (!is_apart(&system, i));
    }
    complex_number coefficients[MT_MAX_COEFFICIENTS] = {0};
    double energy = 0;
    for (size_t j = 0; j < mt_coefficient_count(&system.architecture); j++) {
        coefficients[j] = random_in_ring(&random, 0.5, 1);
        energy += complex_energy(coefficients[j]);
    }
    make_mean_real(&system, coefficients);
    mt_synthesize(&system, coefficients, samples, SAMPLE_COUNT);
    for (size_t n = 0; n < SAMPLE_COUNT; n++)
        samples[n] += NOISE_SHARE * sqrt(energy / 2) * random_normal(&random);
    return system;
}

static bool has_pole(const ecgz_fit_result *fit, const mt_system *truth, size_t pole)
{
    const uint8_t *multiplicity = truth->architecture.multiplicity;
    for (size_t i = 0; i < truth->architecture.pole_count; i++) {
        complex_number miss =
            complex_subtract(complex_load(fit->parameters + 2 * i), truth->poles[pole]);
        if (multiplicity[i] == multiplicity[pole] && complex_magnitude(miss) < POLE_TOLERANCE)
            return true;
    }
    return false;
}

static bool recovers(uint64_t seed)
{
    double samples[SAMPLE_COUNT];
    mt_system truth = make_signal(seed, samples);
    ecgz_system system = {.size = sizeof system, .kind = ECGZ_SYSTEM_MT};
    ecgz_fit_options options;
    ecgz_fit_options_init(&options, sizeof options);
    options.alpha = ALPHA;
    options.seed = seed;
    ecgz_fit_result *fit;
    assert_int_equal(ecgz_fit(&system, samples, NULL, SAMPLE_COUNT, &options, &fit, NULL), ECGZ_OK);
    bool found = memcmp(&mt_table_one.architectures[fit->architecture], &truth.architecture,
                        sizeof truth.architecture) == 0;
    for (size_t i = 0; found && i < truth.architecture.pole_count; i++)
        found = has_pole(fit, &truth, i);
    ecgz_fit_result_free(fit);
    return found;
}

static void most_signals_give_back_their_architecture_and_poles(void **state)
{
    (void)state;
    const char *asked = getenv("ECGZ_RECOVERY_SEEDS");
    long seeds = asked ? strtol(asked, NULL, 10) : USUAL_SEEDS;
    long successes = 0;
    for (long seed = 1; seed <= seeds; seed++)
        successes += recovers((uint64_t)seed);
    print_message("recovered %ld of %ld\n", successes, seeds);
    assert_true(10 * successes >= 8 * seeds);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(most_signals_give_back_their_architecture_and_poles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
