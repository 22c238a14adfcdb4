// The 25 separable problems of NIST's Statistical Reference Datasets, through the public API.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <ecgz/fit.h>

#include "base/numbers.h"
#include "support/testing.h"

#define SIX_DIGITS 1e-6
#define LANCZOS1_LIMIT 1e-20 // Its certified sum, 1.4e-25, is rounding error.
#define BOX_FACTOR 10.0      // The swarm may take each parameter this many times its start.

enum {
    MAX_PARAMETERS = 9,
    MAX_POINTS = 250,
    START_COUNT = 2,
};

// Writes the functions at the predictors x, for the nonlinear parameters a, and returns the fixed
// term.
typedef double nist_model(const double *x, const double *a, double *f);

static double bennett(const double *x, const double *a, double *f)
{
    f[0] = pow(a[0] + *x, -1 / a[1]);
    return 0;
}

static double saturation(const double *x, const double *a, double *f)
{
    f[0] = 1 - exp(-a[0] * *x);
    return 0;
}

static double power(const double *x, const double *a, double *f)
{
    f[0] = pow(*x, a[0]);
    return 0;
}

static double enso(const double *x, const double *a, double *f)
{
    const double periods[] = {12, a[0], a[1]};
    f[0] = 1;
    for (size_t i = 0; i < COUNT_OF(periods); i++) {
        f[2 * i + 1] = cos(2 * PI * *x / periods[i]);
        f[2 * i + 2] = sin(2 * PI * *x / periods[i]);
    }
    return 0;
}

static double eckerle(const double *x, const double *a, double *f)
{
    f[0] = exp(-0.5 * pow((*x - a[1]) / a[0], 2)) / a[0];
    return 0;
}

static double gauss(const double *x, const double *a, double *f)
{
    f[0] = exp(-a[0] * *x);
    f[1] = exp(-pow((*x - a[1]) / a[2], 2));
    f[2] = exp(-pow((*x - a[3]) / a[4], 2));
    return 0;
}

static double cubic_ratio(const double *x, const double *a, double *f)
{
    for (int i = 0; i < 4; i++)
        f[i] = pow(*x, i) / (1 + *x * (a[0] + *x * (a[1] + *x * a[2])));
    return 0;
}

static double quadratic_ratio(const double *x, const double *a, double *f)
{
    for (int i = 0; i < 3; i++)
        f[i] = pow(*x, i) / (1 + *x * (a[0] + *x * a[1]));
    return 0;
}

static double lanczos(const double *x, const double *a, double *f)
{
    for (int i = 0; i < 3; i++)
        f[i] = exp(-a[i] * *x);
    return 0;
}

static double mgh09(const double *x, const double *a, double *f)
{
    f[0] = *x * (*x + a[0]) / (*x * (*x + a[1]) + a[2]);
    return 0;
}

static double mgh10(const double *x, const double *a, double *f)
{
    f[0] = exp(a[0] / (*x + a[1]));
    return 0;
}

static double mgh17(const double *x, const double *a, double *f)
{
    f[0] = 1;
    f[1] = exp(-a[0] * *x);
    f[2] = exp(-a[1] * *x);
    return 0;
}

static double misra_b(const double *x, const double *a, double *f)
{
    f[0] = 1 - pow(1 + a[0] * *x / 2, -2);
    return 0;
}

static double misra_c(const double *x, const double *a, double *f)
{
    f[0] = 1 - pow(1 + 2 * a[0] * *x, -0.5);
    return 0;
}

static double misra_d(const double *x, const double *a, double *f)
{
    f[0] = a[0] * *x / (1 + a[0] * *x);
    return 0;
}

static double nelson(const double *x, const double *a, double *f)
{
    f[0] = 1;
    f[1] = -x[0] * exp(-a[0] * x[1]);
    return 0;
}

static double rat42(const double *x, const double *a, double *f)
{
    f[0] = 1 / (1 + exp(a[0] - a[1] * *x));
    return 0;
}

static double rat43(const double *x, const double *a, double *f)
{
    f[0] = pow(1 + exp(a[0] - a[1] * *x), -1 / a[2]);
    return 0;
}

static double roszman(const double *x, const double *a, double *f)
{
    f[0] = 1;
    f[1] = -*x;
    return -atan(a[0] / (*x - a[1])) / PI;
}

typedef struct {
    const char *name;
    nist_model *model;
    const char *roles; // Of b1, b2 and so on: c for a coefficient, a for a nonlinear parameter.
} nist_problem;

static const nist_problem problems[] = {
    {"Bennett5", bennett, "caa"},
    {"BoxBOD", saturation, "ca"},
    {"DanWood", power, "ca"},
    {"ENSO", enso, "cccaccacc"},
    {"Eckerle4", eckerle, "caa"},
    {"Gauss1", gauss, "cacaacaa"},
    {"Gauss2", gauss, "cacaacaa"},
    {"Gauss3", gauss, "cacaacaa"},
    {"Hahn1", cubic_ratio, "ccccaaa"},
    {"Kirby2", quadratic_ratio, "cccaa"},
    {"Lanczos1", lanczos, "cacaca"},
    {"Lanczos2", lanczos, "cacaca"},
    {"Lanczos3", lanczos, "cacaca"},
    {"MGH09", mgh09, "caaa"},
    {"MGH10", mgh10, "caa"},
    {"MGH17", mgh17, "cccaa"},
    {"Misra1a", saturation, "ca"},
    {"Misra1b", misra_b, "ca"},
    {"Misra1c", misra_c, "ca"},
    {"Misra1d", misra_d, "ca"},
    {"Nelson", nelson, "cca"},
    {"Rat42", rat42, "caa"},
    {"Rat43", rat43, "caaa"},
    {"Roszman1", roszman, "ccaa"},
    {"Thurber", cubic_ratio, "ccccaaa"},
};

typedef struct {
    const nist_problem *problem;
    size_t parameter_count;
    size_t function_count;
    double starts[START_COUNT][MAX_PARAMETERS];
    double certified_sum;
    size_t count;
    double y[MAX_POINTS];
    double x[MAX_POINTS][2];
} nist_data;

// A line such as "b2 = 0.0001 0.0005 ...".
static void read_starts(nist_data *data, char *line)
{
    size_t index = data->parameter_count + data->function_count;
    if (data->problem->roles[index] == 'c') {
        data->function_count++;
        return;
    }
    line = strchr(line, '=') + 1;
    for (size_t start = 0; start < START_COUNT; start++)
        data->starts[start][data->parameter_count] = strtod(line, &line);
    data->parameter_count++;
}

static void read_point(nist_data *data, char *line)
{
    char *rest;
    double y = strtod(line, &rest);
    if (rest == line)
        return;
    assert_true(data->count < MAX_POINTS);
    data->y[data->count] = data->problem->model == nelson ? log(y) : y;
    data->x[data->count][0] = strtod(rest, &rest);
    data->x[data->count++][1] = strtod(rest, &rest);
}

static void read_problem(const nist_problem *problem, nist_data *data)
{
    const int first_start_line = 41;
    const int first_data_line = 61;
    char line[256];
    char path[DATA_PATH_SIZE];
    snprintf(line, sizeof line, "nist/%s.dat", problem->name);
    FILE *file = fopen(data_path(path, line), "r");
    assert_non_null(file);
    *data = (nist_data){.problem = problem};
    for (int number = 1; file && fgets(line, sizeof line, file); number++) {
        if (number >= first_data_line)
            read_point(data, line);
        else if (number >= first_start_line && strchr(line, '='))
            read_starts(data, line);
        else if (strstr(line, "Residual Sum of Squares:"))
            data->certified_sum = strtod(strchr(line, ':') + 1, NULL);
    }
    if (file)
        fclose(file);
}

static bool fill_basis(void *context, const ecgz_basis *basis)
{
    const nist_data *data = context;
    for (size_t i = 0; i < basis->sample_count; i++) {
        double values[MAX_PARAMETERS] = {0};
        basis->fixed[i] = data->problem->model(data->x[i], basis->parameters, values);
        for (size_t j = 0; j < basis->function_count; j++)
            basis->functions[j * basis->sample_count + i] = values[j];
    }
    return true;
}

static bool reaches_certified_sum(nist_data *data, const ecgz_architecture *form,
                                  const ecgz_fit_options *options)
{
    ecgz_system system = {.size = sizeof system,
                          .architectures = form,
                          .architecture_count = 1,
                          .basis = fill_basis,
                          .context = data};
    ecgz_fit_result *fit;
    assert_int_equal(ecgz_fit(&system, data->y, NULL, data->count, options, &fit, NULL), ECGZ_OK);
    double sum = 0;
    for (size_t i = 0; i < data->count; i++)
        sum += fit->residual[i] * fit->residual[i];
    ecgz_fit_result_free(fit);
    if (strcmp(data->problem->name, "Lanczos1") == 0)
        return sum < LANCZOS1_LIMIT;
    return fabs(sum / data->certified_sum - 1) < SIX_DIGITS;
}

// Returns whether the swarm was needed. Its box comes from the start alone.
static bool solve(nist_data *data, size_t start, ecgz_refinement refinement)
{
    ecgz_architecture form = {.size = sizeof form,
                              .parameter_count = data->parameter_count,
                              .function_count = data->function_count,
                              .start = data->starts[start]};
    ecgz_fit_options options;
    ecgz_fit_options_init(&options, sizeof options);
    options.refinement = refinement;
    if (reaches_certified_sum(data, &form, &options))
        return false;

    print_message("%s from start %zu needs the swarm\n", data->problem->name, start + 1);
    double lower[MAX_PARAMETERS];
    double upper[MAX_PARAMETERS];
    for (size_t i = 0; i < form.parameter_count; i++) {
        lower[i] = MIN(BOX_FACTOR * form.start[i], 0);
        upper[i] = MAX(BOX_FACTOR * form.start[i], 0);
    }
    form.lower = lower;
    form.upper = upper;
    options.search = ECGZ_SEARCH_PSO;
    options.runs = 10;
    assert_true(reaches_certified_sum(data, &form, &options));
    return true;
}

static int count_swarms(ecgz_refinement refinement)
{
    int swarms = 0;
    for (size_t i = 0; i < COUNT_OF(problems); i++) {
        nist_data data;
        read_problem(&problems[i], &data);
        for (size_t start = 0; start < START_COUNT; start++)
            swarms += solve(&data, start, refinement);
    }
    print_message("%d of %zu starts needed the swarm\n", swarms, START_COUNT * COUNT_OF(problems));
    return swarms;
}

static void levenberg_marquardt_reaches_every_certified_sum(void **state)
{
    (void)state;
    assert_in_range(count_swarms(ECGZ_REFINE_LEVENBERG_MARQUARDT), 0, 2);
}

static void gauss_newton_reaches_every_certified_sum(void **state)
{
    (void)state;
    assert_in_range(count_swarms(ECGZ_REFINE_GAUSS_NEWTON), 0, 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(levenberg_marquardt_reaches_every_certified_sum),
        cmocka_unit_test(gauss_newton_reaches_every_certified_sum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
