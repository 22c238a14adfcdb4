// The kernels for points of the disc: plain loops, which the compiler vectorizes.
#include "varpro/hyperbolic.h"
#include "varpro/kernels.h"

static inline complex_number point_at(const convoy_points *points, size_t i)
{
    return (complex_number){points->re[i], points->im[i]};
}

static inline void set_point(convoy_points *points, size_t i, complex_number value)
{
    points->re[i] = value.re;
    points->im[i] = value.im;
}

static void aim_pull(struct pull *restrict pull, const convoy_points *from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        set_point(&pull->vector, i,
                  hyperbolic_subtract(point_at(&pull->vector, i), point_at(from, i)));
}

static void weigh_pull(struct pull *pull, size_t count)
{
    for (size_t i = 0; i < count; i++)
        set_point(&pull->vector, i, hyperbolic_scale(pull->weight[i], point_at(&pull->vector, i)));
}

// Each point becomes `vectors` + itself, within the radius `reach`.
static void add_vectors(const convoy_points *vectors, convoy_points *restrict points, size_t count,
                        double reach)
{
    for (size_t i = 0; i < count; i++)
        set_point(points, i,
                  disc_limit(hyperbolic_add(point_at(vectors, i), point_at(points, i)), reach));
}

static void move_convoy(convoy *points)
{
    size_t count = (points->count + CONVOY_STEP - 1) / CONVOY_STEP * CONVOY_STEP;
    aim_pull(&points->own_best, &points->position, count);
    aim_pull(&points->swarm_best, &points->position, count);
    weigh_pull(&points->own_best, count);
    weigh_pull(&points->swarm_best, count);
    weigh_pull(&points->velocity, count);
    add_vectors(&points->own_best.vector, &points->swarm_best.vector, count, DISC_REACH);
    add_vectors(&points->swarm_best.vector, &points->velocity.vector, count, TOP_SPEED);
    add_vectors(&points->velocity.vector, &points->position, count, DISC_REACH);
}

static void quantize_points(const complex_number *points, size_t count, int bits,
                            polar_code *restrict codes)
{
    for (size_t i = 0; i < count; i++)
        codes[i] = polar_quantize(points[i], bits);
}
