// B-splines with free knots (Section II-C1). Exact: only + - * / in a fixed order.
#ifndef ECGZ_VARPRO_BSPLINE_H
#define ECGZ_VARPRO_BSPLINE_H

// Writes the degree + 1 B-splines that do not vanish between knots[0] and knots[1], at `t` in
// that interval, from left to right. The knots never fall, knots[0] < knots[1], and knots[1 -
// degree] to knots[degree] exist. Inline, so that the loops unroll for a constant degree.
static inline void bspline_values(const double *knots, int degree, double t, double *values)
{
    values[0] = 1;
    for (int raised = 1; raised <= degree; raised++) {
        double carried = 0;
        for (int j = 0; j < raised; j++) {
            double left = knots[j + 1 - raised];
            double right = knots[j + 1];
            double share = values[j] / (right - left);
            values[j] = carried + (right - t) * share;
            carried = (t - left) * share;
        }
        values[raised] = carried;
    }
}

#endif
