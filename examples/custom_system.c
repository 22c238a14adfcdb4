// Fits a function system of your own: a damped oscillation on a constant,
//     c0 exp(-decay t) cos(frequency t) + c1 exp(-decay t) sin(frequency t) + c2.
// Only the decay and the frequency are searched for; the coefficients follow from them.
//
// Build: cc custom_system.c $(pkg-config --cflags --libs ecgz) -lm
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <ecgz/fit.h>

enum {
    SAMPLE_COUNT = 200
};

static double time_of(size_t sample)
{
    return 0.01 * (double)sample;
}

static bool fill_basis(void *context, const ecgz_basis *basis)
{
    (void)context;
    double decay = basis->parameters[0];
    double frequency = basis->parameters[1];
    size_t count = basis->sample_count;
    for (size_t i = 0; i < count; i++) {
        double t = time_of(i);
        basis->functions[i] = exp(-decay * t) * cos(frequency * t);
        basis->functions[count + i] = exp(-decay * t) * sin(frequency * t);
        basis->functions[2 * count + i] = 1;
    }
    return true;
}

int main(void)
{
    const double decay = 1.5;
    const double frequency = 22;
    double samples[SAMPLE_COUNT];
    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        samples[i] = 3 * exp(-decay * time_of(i)) * cos(frequency * time_of(i) + 1) + 0.5;

    // With bounds, a swarm finds the valley and no first guess is needed.
    ecgz_architecture architecture = {.size = sizeof architecture,
                                      .parameter_count = 2,
                                      .function_count = 3,
                                      .lower = (double[]){0, 1},
                                      .upper = (double[]){10, 100}};
    ecgz_system system = {.size = sizeof system,
                          .architectures = &architecture,
                          .architecture_count = 1,
                          .basis = fill_basis};
    ecgz_fit_result *fit;
    ecgz_error error;
    if (ecgz_fit(&system, samples, NULL, SAMPLE_COUNT, NULL, &fit, &error) != ECGZ_OK) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }

    printf("decay %g, frequency %g, amplitude %g, constant %g\n", fit->parameters[0],
           fit->parameters[1], hypot(fit->coefficients[0], fit->coefficients[1]),
           fit->coefficients[2]);
    bool found = hypot(fit->parameters[0] - decay, fit->parameters[1] - frequency) < 1e-6;
    ecgz_fit_result_free(fit);
    return found ? EXIT_SUCCESS : EXIT_FAILURE;
}
