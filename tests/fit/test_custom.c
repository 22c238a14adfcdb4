// Callers' own systems, through the public API.
#include <math.h>
#include <string.h>

#include <ecgz/fit.h>

#include "base/numbers.h"
#include "dsp/complex_number.h"
#include "support/testing.h"

enum {
    LENGTH = 40,
    MOST_TERMS = 3,
};

// Sums of decays exp(-a t), on a fixed ramp.
typedef struct {
    double samples[LENGTH];
    const double *weights;
    double lower[MOST_TERMS];
    double upper[MOST_TERMS];
    double start[2];
    ecgz_architecture forms[MOST_TERMS];
    ecgz_system system;
    ecgz_fit_options options;
    long calls_left;
    long derivative_calls;
    double least_allowed; // A slower decay gives NaN.
    ecgz_fit_result *fit;
    ecgz_error error;
} trial;

static double time_of(size_t sample)
{
    return 0.1 * (double)sample;
}

static bool fill_decays(void *context, const ecgz_basis *basis)
{
    trial *self = context;
    assert_true(self->calls_left > 0);
    for (size_t j = 0; j < basis->parameter_count; j++) {
        double rate = basis->parameters[j];
        assert_true(rate >= self->lower[j] && rate <= self->upper[j]);
        for (size_t i = 0; i < LENGTH; i++)
            basis->functions[j * LENGTH + i] =
                rate < self->least_allowed ? NAN : exp(-rate * time_of(i));
    }
    for (size_t i = 0; i < LENGTH; i++)
        basis->fixed[i] = time_of(i);
    return --self->calls_left > 0;
}

static bool fill_decay_derivative(void *context, const ecgz_basis *basis, size_t parameter)
{
    ((trial *)context)->derivative_calls++;
    for (size_t i = 0; i < LENGTH; i++)
        basis->functions[parameter * LENGTH + i] =
            -time_of(i) * exp(-basis->parameters[parameter] * time_of(i));
    return true;
}

// The samples hold two decays. The system starts with the one architecture of two terms.
static int set_up(void **state)
{
    static trial self;
    self = (trial){.upper = {10, 10, 10}, .calls_left = 1L << 30};
    for (size_t i = 0; i < LENGTH; i++)
        self.samples[i] = 2 * exp(-0.5 * time_of(i)) - 3 * exp(-4 * time_of(i)) + time_of(i);
    for (size_t d = 0; d < MOST_TERMS; d++)
        self.forms[d] =
            (ecgz_architecture){sizeof *self.forms, d + 1, d + 1, self.lower, self.upper, NULL};
    self.system = (ecgz_system){.size = sizeof self.system,
                                .architectures = &self.forms[1],
                                .architecture_count = 1,
                                .basis = fill_decays,
                                .context = &self};
    ecgz_fit_options_init(&self.options, sizeof self.options);
    *state = &self;
    return 0;
}

static int tear_down(void **state)
{
    ecgz_fit_result_free(((trial *)*state)->fit);
    return 0;
}

static void start_at(trial *self, double first, double second)
{
    self->start[0] = first;
    self->start[1] = second;
    self->forms[1].start = self->start;
}

static ecgz_status run(trial *self)
{
    ecgz_fit_result_free(self->fit);
    return ecgz_fit(&self->system, self->samples, self->weights, LENGTH, &self->options, &self->fit,
                    &self->error);
}

static void expect_true_decays(trial *self)
{
    assert_int_equal(run(self), ECGZ_OK);
    const ecgz_fit_result *fit = self->fit;
    assert_int_equal(fit->parameter_count, 2);
    size_t slow = fit->parameters[1] < fit->parameters[0];
    assert_true(hypot(fit->parameters[slow] - 0.5, fit->parameters[1 - slow] - 4) < 1e-7);
    assert_true(hypot(fit->coefficients[slow] - 2, fit->coefficients[1 - slow] + 3) < 1e-7);
    assert_true(fit->converged);
}

static void expect_refusal(trial *self, const char *cause)
{
    assert_int_equal(run(self), ECGZ_ERROR_ARGUMENT);
    assert_null(self->fit);
    if (!strstr(self->error.message, cause))
        fail_msg("'%s' does not say '%s'", self->error.message, cause);
}

static void both_refinements_converge_with_and_without_derivatives(void **state)
{
    trial *self = *state;
    start_at(self, 1, 2);
    self->options.search = ECGZ_SEARCH_NONE;
    for (int way = 0; way < 4; way++) {
        self->options.refinement =
            way % 2 ? ECGZ_REFINE_GAUSS_NEWTON : ECGZ_REFINE_LEVENBERG_MARQUARDT;
        self->system.derivative = way / 2 ? fill_decay_derivative : NULL;
        expect_true_decays(self);
        assert_int_equal(self->derivative_calls > 0, way / 2);
    }
}

static void a_penalty_chooses_the_order_under_both_box_swarms(void **state)
{
    trial *self = *state;
    static const double light[] = {0.01, 0.02, 0.03};
    static const double heavy[] = {0, 100, 200};
    self->system.architectures = self->forms;
    self->system.architecture_count = self->options.penalty_count = MOST_TERMS;
    for (int search = ECGZ_SEARCH_PSO; search <= ECGZ_SEARCH_MDPSO; search++) {
        self->options.search = search;
        self->options.penalties = light;
        expect_true_decays(self);
        assert_true(fabs(self->fit->cost - 0.02) < 1e-9);
        self->options.penalties = heavy;
        assert_int_equal(run(self), ECGZ_OK);
        assert_int_equal(self->fit->architecture, 0);
    }
}

static void alpha_adds_the_penalty_of_equation_17(void **state)
{
    trial *self = *state;
    self->options.alpha = 0.2;
    expect_true_decays(self);
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < LENGTH; i++) {
        sum += self->samples[i];
        squares += self->samples[i] * self->samples[i];
    }
    double penalty = 0.8 / 0.2 * (2 + 2) / LENGTH * sqrt(squares - sum * sum / LENGTH);
    assert_true(fabs(self->fit->cost - penalty) < 1e-9);
}

static void a_weight_of_zero_leaves_a_sample_out_and_the_fit_fills_it_in(void **state)
{
    trial *self = *state;
    double weights[LENGTH];
    for (size_t i = 0; i < LENGTH; i++)
        weights[i] = i == 7 ? 0 : 1 + (double)i;
    double lost = self->samples[7];
    self->samples[7] = NAN;
    expect_refusal(self, "sample 7");
    self->weights = weights;
    expect_true_decays(self);
    assert_true(fabs(self->fit->fitted[7] - lost) < 1e-7);
    weights[3] = -1;
    expect_refusal(self, "weight 3");
}

static void a_minimum_outside_the_box_is_met_on_its_wall(void **state)
{
    trial *self = *state;
    self->upper[0] = 2;
    self->upper[1] = self->lower[1] = 3;
    assert_int_equal(run(self), ECGZ_OK);
    double other_rate = self->fit->parameters[0];
    self->lower[1] = 2;
    start_at(self, 1, 2.2);
    self->options.search = ECGZ_SEARCH_NONE;
    assert_int_equal(run(self), ECGZ_OK);
    assert_true(self->fit->parameters[1] == 3);
    assert_true(fabs(self->fit->parameters[0] - other_rate) < 1e-5);
}

static void parameters_where_the_system_is_not_finite_are_avoided(void **state)
{
    trial *self = *state;
    self->least_allowed = 0.4;
    expect_true_decays(self);
    self->least_allowed = 11;
    expect_refusal(self, "not finite at any");
}

static void no_callback_follows_one_that_cancels(void **state)
{
    trial *self = *state;
    assert_int_equal(run(self), ECGZ_OK);
    long calls = (1L << 30) - self->calls_left;
    for (long allowed = calls; allowed > 0; allowed -= calls - allowed < 30 ? 1 : 97) {
        self->calls_left = allowed;
        assert_int_equal(run(self), ECGZ_ERROR_CANCELLED);
    }
}

// 1, t, 2t, and sin(pi i), which is only rounding error.
static bool fill_dependent(void *context, const ecgz_basis *basis)
{
    (void)context;
    for (size_t i = 0; i < LENGTH; i++) {
        const double values[] = {1, time_of(i), 2 * time_of(i), sin(PI * (double)i)};
        for (size_t j = 0; j < COUNT_OF(values); j++)
            basis->functions[j * LENGTH + i] = values[j];
    }
    return true;
}

static void dependent_functions_get_the_coefficients_of_least_norm(void **state)
{
    trial *self = *state;
    self->forms[1] = (ecgz_architecture){.size = sizeof *self->forms, .function_count = 4};
    self->system.basis = fill_dependent;
    for (size_t i = 0; i < LENGTH; i++)
        self->samples[i] = 7 + 5 * time_of(i);
    assert_int_equal(run(self), ECGZ_OK);
    assert_int_equal(self->fit->rank, 2);
    const double expected[] = {7, 1, 2, 0};
    for (size_t j = 0; j < COUNT_OF(expected); j++)
        assert_true(fabs(self->fit->coefficients[j] - expected[j]) < 1e-12);
}

// For each point a of the disc, the real and imaginary parts of a^i.
static bool fill_spirals(void *context, const ecgz_basis *basis)
{
    (void)context;
    for (size_t j = 0; j < basis->parameter_count; j += 2) {
        complex_number point = complex_load(basis->parameters + j);
        assert_true(complex_energy(point) < 1);
        complex_number power = {1, 0};
        for (int i = 0; i < LENGTH; i++) {
            basis->functions[j * LENGTH + i] = power.re;
            basis->functions[(j + 1) * LENGTH + i] = power.im;
            power = complex_multiply(power, point);
        }
    }
    return true;
}

static void both_hyperbolic_swarms_find_two_resonances(void **state)
{
    trial *self = *state;
    for (size_t d = 0; d < MOST_TERMS; d++)
        self->forms[d].parameter_count = self->forms[d].function_count = 2 * (d + 1);
    self->system.architectures = self->forms;
    self->system.architecture_count = MOST_TERMS;
    self->system.domain = ECGZ_DOMAIN_DISC;
    self->system.basis = fill_spirals;
    self->options.alpha = 0.5;
    for (int i = 0; i < LENGTH; i++)
        self->samples[i] = pow(0.95, i) * cos(0.5 * i) + pow(0.9, i) * sin(2.0 * i);
    for (int way = 0; way < 4; way++) {
        bool refined = way / 2;
        self->options.search = way % 2 ? ECGZ_SEARCH_HPSO : ECGZ_SEARCH_MDHPSO;
        self->options.refinement = refined ? ECGZ_REFINE_LEVENBERG_MARQUARDT : ECGZ_REFINE_NONE;
        self->options.iterations = refined ? 10 : 40;
        self->options.runs = refined ? 1 : 5;
        assert_int_equal(run(self), ECGZ_OK);
        assert_int_equal(self->fit->architecture, 1);
        assert_true(self->fit->residual_norm < (refined ? 1e-9 : 0.1));
    }
}

static void wrong_arguments_are_refused_with_their_cause(void **state)
{
    trial *self = *state;
    self->options.search = ECGZ_SEARCH_MDHPSO;
    expect_refusal(self, "for a box use PSO");
    self->options.search = ECGZ_SEARCH_PSO;
    self->forms[1].upper = NULL;
    expect_refusal(self, "finite bounds");
    self->options.search = ECGZ_SEARCH_AUTO;
    expect_refusal(self, "needs a start");
    self->options.penalty_count = 2;
    expect_refusal(self, "one for each");
    start_at(self, 1, -1);
    expect_refusal(self, "parameter 1 starts at -1");
    self->system.domain = ECGZ_DOMAIN_DISC;
    expect_refusal(self, "outside the unit disc");
    self->forms[1].size = 0;
    expect_refusal(self, "ecgz_architecture");
    self->system.architecture_count = 0;
    expect_refusal(self, "architectures, not 0");
    self->options.alpha = NAN;
    expect_refusal(self, "alpha");
}

static void a_failed_allocation_is_reported(void **state)
{
    trial *self = *state;
    self->forms[1].lower = NULL;
    start_at(self, 0.6, 3);
    for (long successes = 0, failed = true; failed; successes++) {
        fail_allocation(successes);
        ecgz_status status = run(self);
        failed = allocation_failed();
        assert_int_equal(status, failed ? ECGZ_ERROR_MEMORY : ECGZ_OK);
    }
}

#define TRIAL(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TRIAL(both_refinements_converge_with_and_without_derivatives),
        TRIAL(a_penalty_chooses_the_order_under_both_box_swarms),
        TRIAL(alpha_adds_the_penalty_of_equation_17),
        TRIAL(a_weight_of_zero_leaves_a_sample_out_and_the_fit_fills_it_in),
        TRIAL(a_minimum_outside_the_box_is_met_on_its_wall),
        TRIAL(parameters_where_the_system_is_not_finite_are_avoided),
        TRIAL(no_callback_follows_one_that_cancels),
        TRIAL(dependent_functions_get_the_coefficients_of_least_norm),
        TRIAL(both_hyperbolic_swarms_find_two_resonances),
        TRIAL(wrong_arguments_are_refused_with_their_cause),
        TRIAL(a_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
