// Chooses a model's order: how many Gaussian peaks does a noisy spectrum hold? More peaks always
// fit better, so each architecture pays a penalty, and one swarm searches them all.
//
// Build: cc model_order.c $(pkg-config --cflags --libs ecgz) -lm
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <ecgz/fit.h>

#define NOISE 0.02 // The RMS.

enum {
    SAMPLE_COUNT = 150,
    MOST_PEAKS = 5,
    TRUE_PEAKS = 3,
};

static double peak(double x, double centre, double width)
{
    return exp(-0.5 * pow((x - centre) / width, 2));
}

// Each peak has two parameters: its centre and its width.
static bool fill_basis(void *context, const ecgz_basis *basis)
{
    (void)context;
    for (size_t j = 0; j < basis->function_count; j++)
        for (size_t i = 0; i < basis->sample_count; i++)
            basis->functions[j * basis->sample_count + i] =
                peak((double)i, basis->parameters[2 * j], basis->parameters[2 * j + 1]);
    return true;
}

static void make_spectrum(double *samples)
{
    uint32_t state = 1;
    for (int i = 0; i < SAMPLE_COUNT; i++) {
        state = state * 1664525 + 1013904223;
        double noise = NOISE * sqrt(12) * (state * 0x1p-32 - 0.5);
        samples[i] = peak(i, 40, 6) + 0.6 * peak(i, 62, 9) + 0.8 * peak(i, 110, 5) + noise;
    }
}

int main(void)
{
    double samples[SAMPLE_COUNT];
    make_spectrum(samples);

    double lower[2 * MOST_PEAKS];
    double upper[2 * MOST_PEAKS];
    ecgz_architecture architectures[MOST_PEAKS];
    double penalties[MOST_PEAKS];
    for (size_t d = 0; d < MOST_PEAKS; d++) {
        lower[2 * d] = 0;
        upper[2 * d] = SAMPLE_COUNT;
        lower[2 * d + 1] = 2;
        upper[2 * d + 1] = 20;
        architectures[d] = (ecgz_architecture){.size = sizeof *architectures,
                                               .parameter_count = 2 * (d + 1),
                                               .function_count = d + 1,
                                               .lower = lower,
                                               .upper = upper};
        // A peak must cut the residual's norm by one noise level, which noise alone seldom does.
        penalties[d] = NOISE * (double)(d + 1);
    }
    ecgz_system system = {.size = sizeof system,
                          .architectures = architectures,
                          .architecture_count = MOST_PEAKS,
                          .basis = fill_basis};
    ecgz_fit_options options;
    ecgz_fit_options_init(&options, sizeof options);
    options.penalties = penalties;
    options.penalty_count = MOST_PEAKS;
    options.runs = 3;

    ecgz_fit_result *fit;
    ecgz_error error;
    if (ecgz_fit(&system, samples, NULL, SAMPLE_COUNT, &options, &fit, &error) != ECGZ_OK) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    for (size_t j = 0; j < fit->function_count; j++)
        printf("a peak at %.1f, of width %.1f and height %.2f\n", fit->parameters[2 * j],
               fit->parameters[2 * j + 1], fit->coefficients[j]);
    bool found = fit->function_count == TRUE_PEAKS;
    ecgz_fit_result_free(fit);
    return found ? EXIT_SUCCESS : EXIT_FAILURE;
}
