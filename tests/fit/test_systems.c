// The built-in systems.
#include <math.h>
#include <string.h>

#include "base/cpu.h"
#include "base/numbers.h"
#include "base/random.h"
#include "fit/system.h"
#include "support/testing.h"
#include "varpro/mt.h"
#include "varpro/projection.h"

enum {
    LENGTH = 200,
    MT_ROWS = LENGTH + 1, // The last asks for a real mean.
    POLE_VALUES = 6,
};

static const double POLES[POLE_VALUES] = {0.6, 0.5, -0.7, 0.1, 0.2, -0.8};

static void make_beat(double *samples, size_t count)
{
    random_source random = {1};
    for (size_t n = 0; n < count; n++) {
        double t = (double)n / (double)count;
        samples[n] = exp(-pow((t - 0.4) / 0.02, 2)) + 0.3 * exp(-pow((t - 0.7) / 0.07, 2)) +
                     0.003 * random_normal(&random);
    }
}

static ecgz_fit_result *fit_with(ecgz_system_kind kind, const char *orders, const double *samples,
                                 size_t count, bool quick)
{
    ecgz_system system = {.size = sizeof system, .kind = kind, .orders = orders};
    ecgz_fit_options options;
    ecgz_fit_options_init(&options, sizeof options);
    if (quick)
        ecgz_fit_options_quick(&options);
    ecgz_fit_result *fit;
    assert_int_equal(ecgz_fit(&system, samples, NULL, count, &options, &fit, NULL), ECGZ_OK);
    return fit;
}

static void each_system_fits_a_beat_closely(void **state)
{
    (void)state;
    static const double limits[] = {[ECGZ_SYSTEM_MT] = 0.05,
                                    [ECGZ_SYSTEM_BSPLINE] = 0.05,
                                    [ECGZ_SYSTEM_HERMITE] = 0.3,
                                    [ECGZ_SYSTEM_WAVELET] = 0.08};
    double samples[LENGTH];
    make_beat(samples, LENGTH);
    for (int kind = ECGZ_SYSTEM_MT; kind <= ECGZ_SYSTEM_WAVELET; kind++) {
        ecgz_fit_result *fit = fit_with(kind, NULL, samples, LENGTH, true);
        assert_true(fit->residual_norm < limits[kind] * linear_norm(samples, LENGTH));
        assert_true(fabs(linear_norm(fit->residual, LENGTH) - fit->residual_norm) < 1e-9);
        ecgz_fit_result_free(fit);
    }
}

static void each_system_takes_any_length_and_any_scale(void **state)
{
    (void)state;
    static const size_t counts[] = {1, 2, 3, 7, 40};
    static const double scales[] = {0, 1e-250, 1, 1e250};
    double samples[LENGTH];
    for (int kind = ECGZ_SYSTEM_MT; kind <= ECGZ_SYSTEM_WAVELET; kind++) {
        for (size_t i = 0; i < COUNT_OF(counts) * COUNT_OF(scales); i++) {
            size_t count = counts[i % COUNT_OF(counts)];
            make_beat(samples, count);
            for (size_t n = 0; n < count; n++)
                samples[n] *= scales[i / COUNT_OF(counts)];
            ecgz_fit_result *fit = fit_with(kind, "4;8", samples, count, true);
            assert_true(linear_norm(fit->residual, count) <= 0.9 * linear_norm(samples, count));
            ecgz_fit_result_free(fit);
        }
    }
}

static void mt_results_are_what_synthesis_takes(void **state)
{
    (void)state;
    double samples[LENGTH];
    make_beat(samples, LENGTH);
    ecgz_fit_result *fit = fit_with(ECGZ_SYSTEM_MT, "3,3", samples, LENGTH, false);
    assert_string_equal(fit->order, "3,3");
    mt_system system = {{2, {3, 3}},
                        {complex_load(fit->parameters), complex_load(fit->parameters + 2)}};
    assert_true(system.poles[0].im > 0 && system.poles[1].im < 0); // In order of time.
    complex_number coefficients[6];
    memcpy(coefficients, fit->coefficients, sizeof coefficients);
    mt_synthesize(&system, coefficients, samples, LENGTH);
    for (size_t n = 0; n < LENGTH; n++)
        assert_true(fabs(samples[n] - fit->fitted[n]) < 1e-12);
    ecgz_fit_result_free(fit);
}

// With poles near 0, the real parts of the functions are dependent but for 1e-9.
static void mt_coefficients_hold_no_more_energy_than_the_samples(void **state)
{
    (void)state;
    double samples[LENGTH];
    make_beat(samples, LENGTH);
    ecgz_system system = {.size = sizeof system,
                          .kind = ECGZ_SYSTEM_MT,
                          .orders = "4,8",
                          .start = (double[]){0.01, 0, -0.6, 0.45},
                          .start_count = 4};
    ecgz_fit_options options;
    ecgz_fit_options_init(&options, sizeof options);
    options.search = ECGZ_SEARCH_NONE;
    options.refinement = ECGZ_REFINE_NONE;
    ecgz_fit_result *fit;
    assert_int_equal(ecgz_fit(&system, samples, NULL, LENGTH, &options, &fit, NULL), ECGZ_OK);
    assert_true(linear_norm(fit->coefficients, fit->function_count) <=
                linear_norm(samples, LENGTH) * sqrt(2.0 / LENGTH));
    ecgz_fit_result_free(fit);
}

static void a_splines_knots_are_found(void **state)
{
    (void)state;
    double samples[LENGTH];
    for (int n = 0; n < LENGTH; n++)
        samples[n] = 1e-4 * (pow(fmax(n - 60.5, 0), 3) - 6 * pow(fmax(n - 131.25, 0), 3)) + n;
    ecgz_fit_result *fit = fit_with(ECGZ_SYSTEM_BSPLINE, "4;6;8", samples, LENGTH, false);
    assert_string_equal(fit->order, "6");
    assert_true(hypot(fit->parameters[0] - 60.5, fit->parameters[1] - 131.25) < 1e-6);
    ecgz_fit_result_free(fit);
}

static void a_gaussians_dilation_and_centre_are_found(void **state)
{
    (void)state;
    double samples[LENGTH];
    for (int n = 0; n < LENGTH; n++)
        samples[n] = exp(-0.5 * pow((n - 77.3) / 9.1, 2));
    ecgz_fit_result *fit = fit_with(ECGZ_SYSTEM_HERMITE, "1;3", samples, LENGTH, false);
    assert_int_equal(fit->function_count, 1);
    assert_true(hypot(fit->parameters[0] - 9.1, fit->parameters[1] - 77.3) < 1e-6);
    ecgz_fit_result_free(fit);
}

static void a_step_takes_one_haar_wavelet(void **state)
{
    (void)state;
    double samples[128] = {0};
    for (size_t n = 32; n < 64; n++)
        samples[n] = n < 48 ? 1 : -1;
    ecgz_system system = {.size = sizeof system, .kind = ECGZ_SYSTEM_WAVELET, .orders = "1"};
    ecgz_fit_options options;
    ecgz_fit_options_init(&options, sizeof options);
    options.runs = 10;
    ecgz_fit_result *fit;
    assert_int_equal(ecgz_fit(&system, samples, NULL, 128, &options, &fit, NULL), ECGZ_OK);
    assert_true(fit->residual_norm < 1e-4);
    assert_in_range(fit->indices[0], 4, 7); // The band of wavelets 32 samples wide.
    ecgz_fit_result_free(fit);
}

static fit_system prepare_mt(arena *memory, double *samples, const double *weights,
                             bool real_part_only)
{
    ecgz_fit_options *options = arena_alloc(memory, 1, sizeof *options);
    *options = (ecgz_fit_options){.real_part_only = real_part_only,
                                  .simd = machine_detect(1, ECGZ_SIMD_BEST).simd};
    make_beat(samples, LENGTH);
    fit_system system = {.model = {.samples = samples, .weights = weights, .sample_count = LENGTH},
                         .options = options};
    ecgz_system given = {.kind = ECGZ_SYSTEM_MT, .orders = "1;2;1,1,1;2,3,4;4,4,4"};
    assert_int_equal(system_prepare(memory, &given, &system, NULL), ECGZ_OK);
    return system;
}

static void the_mt_sketch_agrees_with_the_projection(void **state)
{
    (void)state;
    arena memory = {0};
    double samples[LENGTH];
    for (int real_part_only = 0; real_part_only < 2; real_part_only++) {
        fit_system system = prepare_mt(&memory, samples, NULL, real_part_only);
        projector *projections = projector_new(&memory, &system.model);
        const least_squares *sketch = system.model.sketch;
        for (size_t d = 0; d < system.model.architecture_count; d++)
            assert_true(fabs(sketch->norm(sketch->context, d, POLES) -
                             project(projections, d, POLES)) < 1e-5 * linear_norm(samples, LENGTH));
    }
    arena_free(&memory);
}

// Writes the weighted residual at POLES, with one parameter moved by `step`.
static void residual_beside(projector *projections, const separable_model *model, size_t parameter,
                            double step, double *residual)
{
    double poles[POLE_VALUES];
    double coefficients[2 * MT_MAX_COEFFICIENTS];
    memcpy(poles, POLES, sizeof poles);
    poles[parameter] += step;
    project(projections, 3, poles);
    projection_conclude(projections, coefficients, residual);
    for (size_t n = 0; n < MT_ROWS; n++)
        residual[n] = model->weights[n] * (model->samples[n] - residual[n]);
}

// The Jacobian comes rotated, so what is compared is its columns' products with each other and with
// the residual. Kaufman's shorter Jacobian would fail this.
static void the_jacobian_is_the_derivative_of_the_residual(void **state)
{
    (void)state;
    const double step = 1e-6;
    arena memory = {0};
    double samples[LENGTH];
    double weights[LENGTH];
    for (int n = 0; n < LENGTH; n++)
        weights[n] = n % 3;
    fit_system system = prepare_mt(&memory, samples, weights, false);
    projector *projections = projector_new(&memory, &system.model);
    double plain[POLE_VALUES + 1][MT_ROWS];
    for (size_t j = 0; j < POLE_VALUES; j++) {
        residual_beside(projections, &system.model, j, step, plain[j]);
        residual_beside(projections, &system.model, j, -step, plain[j + 1]);
        for (size_t n = 0; n < MT_ROWS; n++)
            plain[j][n] = (plain[j][n] - plain[j + 1][n]) / (2 * step);
    }
    residual_beside(projections, &system.model, 0, 0, plain[POLE_VALUES]);

    for (int by_differences = 0; by_differences < 2; by_differences++) {
        system.model.derivative = by_differences ? NULL : system.model.derivative;
        least_squares problem = projector_problem(projector_new(&memory, &system.model));
        matrix found = {arena_alloc(&memory, 1, sizeof plain), MT_ROWS, POLE_VALUES};
        problem.norm(problem.context, 3, POLES);
        assert_true(problem.linearize(problem.context, matrix_column(found, POLE_VALUES), found));
        for (size_t a = 0; a <= POLE_VALUES; a++)
            for (size_t b = 0; b <= a; b++)
                assert_true(
                    fabs(linear_dot(matrix_column(found, a), matrix_column(found, b), MT_ROWS) -
                         linear_dot(plain[a], plain[b], MT_ROWS)) < 1e-5);
    }
    arena_free(&memory);
}

static void a_failed_allocation_is_reported(void **state)
{
    (void)state;
    double samples[LENGTH];
    make_beat(samples, 24);
    for (int kind = ECGZ_SYSTEM_MT; kind <= ECGZ_SYSTEM_WAVELET; kind++) {
        ecgz_system system = {.size = sizeof system, .kind = kind, .orders = "5"};
        for (long successes = 0, failed = true; failed; successes++) {
            ecgz_fit_result *fit;
            fail_allocation(successes);
            ecgz_status status = ecgz_fit(&system, samples, NULL, 24, NULL, &fit, NULL);
            failed = allocation_failed();
            assert_int_equal(status, failed ? ECGZ_ERROR_MEMORY : ECGZ_OK);
            ecgz_fit_result_free(fit);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_system_fits_a_beat_closely),
        cmocka_unit_test(each_system_takes_any_length_and_any_scale),
        cmocka_unit_test(mt_results_are_what_synthesis_takes),
        cmocka_unit_test(mt_coefficients_hold_no_more_energy_than_the_samples),
        cmocka_unit_test(a_splines_knots_are_found),
        cmocka_unit_test(a_gaussians_dilation_and_centre_are_found),
        cmocka_unit_test(a_step_takes_one_haar_wavelet),
        cmocka_unit_test(the_mt_sketch_agrees_with_the_projection),
        cmocka_unit_test(the_jacobian_is_the_derivative_of_the_residual),
        cmocka_unit_test(a_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
