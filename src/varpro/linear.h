// The dense linear algebra of fitting, from LAPACK. Matrices are stored column after column, with
// at least one row, and hold finite numbers.
#ifndef ECGZ_VARPRO_LINEAR_H
#define ECGZ_VARPRO_LINEAR_H

#include "base/arena.h"

typedef struct {
    double *values;
    size_t rows;
    size_t columns;
} matrix;

static inline double *matrix_column(matrix of, size_t column)
{
    return of.values + column * of.rows;
}

double linear_dot(const double *a, const double *b, size_t count);

// The Euclidean norm, whose squares neither overflow nor vanish. Not finite if a value is not.
double linear_norm(const double *values, size_t count);

// The norm of the weighted distances from the weighted mean. `weights` may be NULL; a value of
// weight 0 is not read.
double norm_about_mean(const double *values, const double *weights, size_t count);

// A P = Q R, where P puts first the columns that are furthest from depending on each other.
typedef struct {
    matrix factors;      // R, and Q as reflections below it.
    size_t rank;         // The rows of R past it are taken as zero.
    int *pivots;         // For each column of R, the column of A, counted from 1.
    double *reflections; // Their scales.
    double *work;
    size_t work_size;
} qr_factors;

// Makes room to factor, and to transform, matrices of up to `columns` columns.
void qr_init(qr_factors *qr, arena *owner, size_t columns);

// Factors `a` in place, and borrows it. Its columns should be of about the same norm.
void qr_factor(qr_factors *qr, matrix a);

// The column of A that became column `place` of R.
static inline size_t qr_source(const qr_factors *qr, size_t place)
{
    return (size_t)qr->pivots[place] - 1;
}

// Multiply `b` by the transpose of Q, and by Q. After the first, the top `rank` rows are the part
// that A spans.
void qr_rotate(qr_factors *qr, matrix b);
void qr_rotate_back(qr_factors *qr, matrix b);

// Solve R x = b and transpose(R) x = b in the top `rank` rows of `b`, for as many columns of R.
void qr_solve(const qr_factors *qr, matrix b);
void qr_solve_transposed(const qr_factors *qr, matrix b);

// Solves R S x = b for the x of least norm, where S multiplies each column by the scale of its
// source. `b` has a row for each column of R. It spoils the factors.
void qr_solve_least_norm(qr_factors *qr, const double *scales, matrix b);

// Solves a positive definite system in `b`. Each column of `bands` holds an element of the diagonal
// and those below it, and is spoilt. False if the matrix is not positive definite.
bool linear_solve_banded(matrix bands, double *b);

#endif
