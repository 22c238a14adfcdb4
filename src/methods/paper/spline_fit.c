#include "methods/paper/spline_fit.h"

#include <string.h>

#include "varpro/bspline.h"

// Rows of zeros after the last spare every loop a test for the end.
enum {
    SPARE_ROWS = SPLINE_ORDER
};

spline_fit spline_fit_new(arena *owner, size_t longest)
{
    size_t rows = spline_length(longest) + SPARE_ROWS;
    return (spline_fit){.curve = spline_new(owner, rows),
                        .values = arena_alloc(owner, rows, sizeof(double)),
                        .factor = arena_alloc(owner, rows, sizeof(band_row)),
                        .inverse = arena_alloc(owner, rows, sizeof(band_row))};
}

void spline_fit_load(spline_fit *fit, const track *signal, segment span)
{
    fit->curve.length = spline_length(span.length);
    load_samples(signal, span.start, fit->values, span.length);
    for (size_t n = span.length; n < fit->curve.length; n++)
        fit->values[n] = fit->values[n - 1];
}

static void add_span(spline_fit *fit, size_t span)
{
    const spline *curve = &fit->curve;
    double gram[SPLINE_ORDER][SPLINE_ORDER] = {{0}};
    double products[SPLINE_ORDER] = {0};
    for (int n = (int)curve->knots[span], end = spline_span_end(curve, span); n < end; n++) {
        double basis[SPLINE_ORDER];
        bspline_values(curve->knots + span, SPLINE_DEGREE, n, basis);
        for (int j = 0; j < SPLINE_ORDER; j++) {
            products[j] += basis[j] * fit->values[n];
            for (int k = 0; k < SPLINE_ORDER; k++)
                gram[j][k] += basis[j] * basis[k];
        }
    }
    for (size_t j = 0; j < SPLINE_ORDER; j++) {
        size_t row = span - SPLINE_DEGREE + j;
        curve->coefficients[row] += products[j];
        for (size_t k = j; k < SPLINE_ORDER; k++)
            fit->factor[row][k - j] += gram[j][k];
    }
}

// Builds the normal equations G c = b and factors G. Leaves L^T c in the coefficients.
static void eliminate(spline_fit *fit)
{
    size_t count = fit->curve.count;
    double *right = fit->curve.coefficients;
    memset(fit->factor, 0, (count + SPARE_ROWS) * sizeof(band_row));
    memset(right, 0, (count + SPARE_ROWS) * sizeof *right);
    for (size_t span = SPLINE_DEGREE; span < count; span++)
        add_span(fit, span);
    for (size_t i = 0; i < count; i++) {
        double *row = fit->factor[i];
        row[0] = 1 / row[0];
        for (size_t j = 1; j < SPLINE_ORDER; j++) {
            double multiplier = row[j] * row[0];
            for (size_t k = j; k < SPLINE_ORDER; k++)
                fit->factor[i + j][k - j] -= multiplier * row[k];
            right[i + j] -= multiplier * right[i];
            row[j] = multiplier;
        }
        right[i] *= row[0];
    }
}

// What the later coefficients contribute to row i of L^T c.
static double later_part(const spline_fit *fit, size_t i)
{
    double sum = 0;
    for (size_t j = SPLINE_DEGREE; j > 0; j--)
        sum += fit->factor[i][j] * fit->curve.coefficients[i + j];
    return sum;
}

void spline_fit_solve(spline_fit *fit)
{
    eliminate(fit);
    for (size_t i = fit->curve.count; i-- > 0;)
        fit->curve.coefficients[i] -= later_part(fit, i);
}

void spline_fit_quantize(spline_fit *fit, double step)
{
    eliminate(fit);
    double *coefficients = fit->curve.coefficients;
    for (size_t i = fit->curve.count; i-- > 0;)
        coefficients[i] = (double)steps_in(coefficients[i] - step * later_part(fit, i), step);
}

static double band_entry(band_row *matrix, size_t row, size_t column)
{
    return row <= column ? matrix[row][column - row] : matrix[column][row - column];
}

// Takahashi's recurrence, G^-1 = D^-1 L^-1 + (I - L^T) G^-1, needs nothing outside the band.
static void invert_band(spline_fit *fit)
{
    size_t count = fit->curve.count;
    memset(fit->inverse + count, 0, SPARE_ROWS * sizeof(band_row));
    for (size_t i = count; i-- > 0;) {
        for (size_t k = SPLINE_ORDER + 1; k-- > 0;) {
            double entry = k == 0 ? fit->factor[i][0] : 0;
            for (size_t j = 1; j < SPLINE_ORDER; j++)
                entry -= fit->factor[i][j] * band_entry(fit->inverse + i, j, k);
            fit->inverse[i][k] = entry;
        }
    }
}

// Up to a factor, the jump at `knot` in the third derivative of each B-spline that has one there.
static void derivative_jumps(const double *knot, double jumps[SPLINE_ORDER + 1])
{
    for (int j = 0; j <= SPLINE_ORDER; j++) {
        const double *first = knot + j - SPLINE_ORDER;
        double product = 1;
        for (int k = 0; k <= SPLINE_ORDER; k++)
            product *= j + k == SPLINE_ORDER ? 1 : *knot - first[k];
        jumps[j] = (first[SPLINE_ORDER] - first[0]) / product;
    }
}

// Without a knot the spline has no jump there: a constraint d^T c = 0, which adds
// (d^T c)^2 / (d^T G^-1 d) to the least squared error.
void spline_fit_weigh_knots(spline_fit *fit, double *weights)
{
    invert_band(fit);
    const spline *curve = &fit->curve;
    for (size_t i = 0; i + SPLINE_ORDER < curve->count; i++) {
        double jumps[SPLINE_ORDER + 1];
        derivative_jumps(curve->knots + SPLINE_ORDER + i, jumps);
        double jump = 0;
        double variance = 0;
        for (size_t j = 0; j <= SPLINE_ORDER; j++) {
            jump += jumps[j] * curve->coefficients[i + j];
            for (size_t k = 0; k <= SPLINE_ORDER; k++)
                variance += jumps[j] * jumps[k] * band_entry(fit->inverse + i, j, k);
        }
        weights[i] = jump * jump / variance;
    }
}
