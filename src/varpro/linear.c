#include "varpro/linear.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include <lapacke.h>

#include "base/numbers.h"

// A sum of squares between these has lost nothing to the range of doubles.
#define SAFE_LOW 1e-200
#define SAFE_HIGH 1e200

// Four sums, so that each addition need not wait for the last.
double linear_dot(const double *a, const double *b, size_t count)
{
    double sums[4] = {0};
    size_t i = 0;
    for (; i + COUNT_OF(sums) <= count; i += COUNT_OF(sums))
        for (size_t lane = 0; lane < COUNT_OF(sums); lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

double linear_norm(const double *values, size_t count)
{
    double energy = linear_dot(values, values, count);
    if (isnan(energy) || (energy > SAFE_LOW && energy < SAFE_HIGH))
        return sqrt(energy);
    double peak = DBL_MIN;
    for (size_t i = 0; i < count; i++)
        peak = MAX(peak, fabs(values[i]));
    energy = 0;
    for (size_t i = 0; i < count; i++)
        energy += (values[i] / peak) * (values[i] / peak);
    return peak * sqrt(energy);
}

// Welford's update, in a form that squares nothing.
double norm_about_mean(const double *values, const double *weights, size_t count)
{
    double mean = 0;
    double total = 0; // The norm of the weights so far.
    double norm = 0;
    for (size_t i = 0; i < count; i++) {
        double weight = weights ? weights[i] : 1;
        if (weight == 0)
            continue;
        double new_total = hypot(total, weight);
        double distance = values[i] - mean;
        norm = hypot(norm, distance * weight * (total / new_total));
        mean += distance * (weight / new_total) * (weight / new_total);
        total = new_total;
    }
    return norm;
}

void qr_init(qr_factors *qr, arena *owner, size_t columns)
{
    qr->work_size = 3 * columns + 1; // What dgeqp3 needs, and more than the others do.
    qr->work = arena_alloc(owner, qr->work_size, sizeof *qr->work);
    qr->pivots = arena_alloc(owner, columns, sizeof *qr->pivots);
    qr->reflections = arena_alloc(owner, columns, sizeof *qr->reflections);
}

void qr_factor(qr_factors *qr, matrix a)
{
    qr->factors = a;
    qr->rank = 0;
    if (a.columns == 0)
        return;
    memset(qr->pivots, 0, a.columns * sizeof *qr->pivots);
    LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, (int)a.rows, (int)a.columns, a.values, (int)a.rows,
                        qr->pivots, qr->reflections, qr->work, (int)qr->work_size);
    double noise = DBL_EPSILON * (double)MAX(a.rows, a.columns) * fabs(a.values[0]);
    while (qr->rank < MIN(a.rows, a.columns) && fabs(matrix_column(a, qr->rank)[qr->rank]) > noise)
        qr->rank++;
}

static void multiply_by_q(qr_factors *qr, char form, matrix b)
{
    LAPACKE_dormqr_work(LAPACK_COL_MAJOR, 'L', form, (int)b.rows, (int)b.columns, (int)qr->rank,
                        qr->factors.values, (int)qr->factors.rows, qr->reflections, b.values,
                        (int)b.rows, qr->work, (int)qr->work_size);
}

void qr_rotate(qr_factors *qr, matrix b)
{
    multiply_by_q(qr, 'T', b);
}

void qr_rotate_back(qr_factors *qr, matrix b)
{
    multiply_by_q(qr, 'N', b);
}

static void divide_by_r(const qr_factors *qr, char form, matrix b)
{
    if (qr->rank == 0)
        return;
    LAPACKE_dtrtrs_work(LAPACK_COL_MAJOR, 'U', form, 'N', (int)qr->rank, (int)b.columns,
                        qr->factors.values, (int)qr->factors.rows, b.values, (int)b.rows);
}

void qr_solve(const qr_factors *qr, matrix b)
{
    divide_by_r(qr, 'N', b);
}

void qr_solve_transposed(const qr_factors *qr, matrix b)
{
    divide_by_r(qr, 'T', b);
}

void qr_solve_least_norm(qr_factors *qr, const double *scales, matrix b)
{
    matrix r = qr->factors;
    for (size_t j = 0; j < r.columns; j++) {
        double *column = matrix_column(r, j);
        for (size_t i = 0; i < qr->rank; i++)
            column[i] = i <= j ? column[i] * scales[qr_source(qr, j)] : 0;
    }
    LAPACKE_dgels_work(LAPACK_COL_MAJOR, 'N', (int)qr->rank, (int)r.columns, (int)b.columns,
                       r.values, (int)r.rows, b.values, (int)b.rows, qr->work, (int)qr->work_size);
}

bool linear_solve_banded(matrix bands, double *b)
{
    return LAPACKE_dpbsv_work(LAPACK_COL_MAJOR, 'L', (int)bands.columns, (int)bands.rows - 1, 1,
                              bands.values, (int)bands.rows, b, (int)bands.columns) == 0;
}
