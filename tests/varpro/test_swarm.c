#include <string.h>

#include "base/cpu.h"
#include "base/random.h"
#include "support/testing.h"
#include "varpro/hyperbolic.h"
#include "varpro/kernels.h"
#include "varpro/swarm.h"

enum {
    SWARM_SIZE = 30,
    ITERATIONS = 60,
    ARCHITECTURES = 4,
    BEST_ARCHITECTURE = 2,
};

static complex_number random_point(random_source *random)
{
    return complex_scale(DISC_REACH * random_uniform(random), circle_point(random_uniform(random)));
}

static double distance(complex_number a, complex_number b)
{
    return complex_magnitude(complex_subtract(a, b));
}

static void a_hyperbolic_difference_leads_from_one_point_to_the_other(void **state)
{
    (void)state;
    random_source random = {1};
    for (int i = 0; i < 1000; i++) {
        complex_number x = random_point(&random);
        complex_number y = random_point(&random);
        assert_true(distance(hyperbolic_add(hyperbolic_subtract(y, x), x), y) < 1e-9);
    }
}

static complex_number plain_scale(double factor, complex_number vector)
{
    double length = complex_magnitude(vector);
    return complex_scale(tanh(factor * atanh(length)) / length, vector);
}

static void hyperbolic_scaling_follows_equation_14(void **state)
{
    (void)state;
    random_source random = {2};
    for (int i = 0; i < 1000; i++) {
        complex_number vector = random_point(&random);
        double factor = 2 * random_uniform(&random);
        assert_true(distance(hyperbolic_scale(factor, vector), plain_scale(factor, vector)) < 1e-6);
    }
    assert_true(complex_magnitude(hyperbolic_scale(2, (complex_number){0, 0})) == 0);
}

static complex_number point_at(const convoy_points *points, size_t i)
{
    return (complex_number){points->re[i], points->im[i]};
}

static complex_number plain_pull(const struct pull *pull, const convoy *points, size_t i)
{
    complex_number way =
        hyperbolic_subtract(point_at(&pull->vector, i), point_at(&points->position, i));
    return plain_scale(pull->weight[i], way);
}

// Eq. 12, with libm.
static complex_number plain_move(const convoy *points, size_t i)
{
    complex_number pulls = hyperbolic_add(plain_pull(&points->own_best, points, i),
                                          plain_pull(&points->swarm_best, points, i));
    complex_number drift =
        plain_scale(points->velocity.weight[i], point_at(&points->velocity.vector, i));
    complex_number velocity = disc_limit(hyperbolic_add(pulls, drift), TOP_SPEED);
    return hyperbolic_add(velocity, point_at(&points->position, i));
}

static void fill_points(random_source *random, convoy_points *points, double *weights)
{
    for (size_t i = 0; i < CONVOY_SIZE; i++) {
        complex_number point = complex_scale(0.8, random_point(random));
        points->re[i] = point.re;
        points->im[i] = point.im;
        if (weights)
            weights[i] = random_uniform(random);
    }
}

static void every_flight_kernel_moves_as_the_plain_formula_and_to_the_same_bits(void **state)
{
    (void)state;
    random_source random = {3};
    convoy start = {.count = CONVOY_SIZE - 3};
    fill_points(&random, &start.position, NULL);
    fill_points(&random, &start.own_best.vector, start.own_best.weight);
    fill_points(&random, &start.swarm_best.vector, start.swarm_best.weight);
    fill_points(&random, &start.velocity.vector, start.velocity.weight);
    convoy portable = start;
    search_kernels_for(ECGZ_SIMD_PORTABLE)->move(&portable);
    for (int simd = ECGZ_SIMD_PORTABLE; simd <= ECGZ_SIMD_AVX512; simd++) {
        convoy moved = start;
        search_kernels_for(machine_detect(1, simd).simd)->move(&moved);
        assert_memory_equal(&moved.position, &portable.position, sizeof moved.position);
        for (size_t i = 0; i < start.count; i++)
            assert_true(distance(point_at(&moved.position, i), plain_move(&start, i)) < 1e-5);
    }
}

static void every_rounding_kernel_gives_the_plain_codes(void **state)
{
    (void)state;
    random_source random = {4};
    complex_number points[CONVOY_SIZE - 3] = {{0, 0}, {-0.5, 0}, {0, 0.5}, {0.5, -0.0}};
    for (size_t i = 4; i < COUNT_OF(points); i++)
        points[i] = random_point(&random);
    for (int simd = ECGZ_SIMD_PORTABLE; simd <= ECGZ_SIMD_AVX512; simd++) {
        for (int bits = 1; bits <= MAX_POLAR_BITS; bits++) {
            polar_code codes[COUNT_OF(points)];
            search_kernels_for(machine_detect(1, simd).simd)
                ->quantize(points, COUNT_OF(points), bits, codes);
            for (size_t i = 0; i < COUNT_OF(points); i++) {
                polar_code plain = polar_quantize(points[i], bits);
                assert_memory_equal(&codes[i], &plain, sizeof plain);
            }
        }
    }
}

// The comparisons fall back on a narrower kernel where the CPU lacks one. This skips to show it.
static void each_instruction_set_has_kernels_of_its_own(void **state)
{
    (void)state;
    for (int simd = ECGZ_SIMD_AVX2; simd <= ECGZ_SIMD_AVX512; simd++) {
        if ((int)machine_detect(1, simd).simd != simd)
            skip();
        assert_true(search_kernels_for(simd)->project != search_kernels_for(simd - 1)->project);
    }
}

static const double LOWER[] = {-1, -1, -1, -1};
static const double UPPER[] = {1, 1, 1, 1};
static const double TARGET[] = {0.7, -0.5, -0.2, 0.9};
static const swarm_range RANGES[ARCHITECTURES] = {
    {2, LOWER, UPPER}, {2, LOWER, UPPER}, {4, LOWER, UPPER}, {4, LOWER, UPPER}};

typedef struct {
    ecgz_domain domain;
    size_t trials;
    size_t stop_after;
} bowl;

static bool judge_bowl(void *context, swarm_trial *trials, size_t count)
{
    bowl *problem = context;
    for (swarm_trial *trial = trials; trial < trials + count; trial++) {
        trial->cost = trial->architecture == BEST_ARCHITECTURE ? 0 : 0.6;
        size_t width = MIN(RANGES[trial->architecture].parameter_count, COUNT_OF(TARGET));
        for (size_t i = 0; i < width; i += 2) {
            complex_number point = complex_load(trial->position + i);
            assert_true(fmax(fabs(point.re), fabs(point.im)) <= 1);
            assert_true(problem->domain == ECGZ_DOMAIN_BOX || complex_magnitude(point) < 1);
            trial->cost += pow(distance(point, complex_load(TARGET + i)), 2);
        }
    }
    problem->trials += count;
    return problem->trials < problem->stop_after;
}

static swarm *new_swarm(arena *memory, ecgz_domain domain, size_t iterations)
{
    return swarm_new(memory, &(swarm_settings){domain, RANGES, ARCHITECTURES, SWARM_SIZE,
                                               iterations, ECGZ_SIMD_PORTABLE});
}

static void a_swarm_finds_the_architecture_and_the_minimum_within_its_domain(void **state)
{
    (void)state;
    for (int domain = ECGZ_DOMAIN_BOX; domain <= ECGZ_DOMAIN_DISC; domain++) {
        arena memory = {0};
        bowl problem = {.domain = domain, .stop_after = SIZE_MAX};
        swarm_trial best = swarm_run(new_swarm(&memory, domain, ITERATIONS),
                                     &(swarm_goal){.evaluate = judge_bowl, .context = &problem});
        assert_int_equal(best.architecture, BEST_ARCHITECTURE);
        assert_true(best.cost < 1e-5);
        assert_int_equal(problem.trials, SWARM_SIZE * (ARCHITECTURES + ITERATIONS));
        arena_free(&memory);
    }
}

static void a_seed_is_among_the_first_positions(void **state)
{
    (void)state;
    arena memory = {0};
    bowl problem = {.domain = ECGZ_DOMAIN_DISC, .stop_after = SIZE_MAX};
    swarm_goal goal = {.evaluate = judge_bowl,
                       .screen = judge_bowl,
                       .context = &problem,
                       .seeds = &(swarm_trial){BEST_ARCHITECTURE, TARGET, 0},
                       .seed_count = 1};
    assert_true(swarm_run(new_swarm(&memory, ECGZ_DOMAIN_DISC, 0), &goal).cost == 0);
    arena_free(&memory);
}

static void a_judge_can_stop_the_run(void **state)
{
    (void)state;
    arena memory = {0};
    bowl problem = {.stop_after = (size_t)(ARCHITECTURES + 2) * SWARM_SIZE};
    swarm_run(new_swarm(&memory, ECGZ_DOMAIN_BOX, ITERATIONS),
              &(swarm_goal){.evaluate = judge_bowl, .context = &problem});
    assert_int_equal(problem.trials, problem.stop_after);
    arena_free(&memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hyperbolic_difference_leads_from_one_point_to_the_other),
        cmocka_unit_test(hyperbolic_scaling_follows_equation_14),
        cmocka_unit_test(every_flight_kernel_moves_as_the_plain_formula_and_to_the_same_bits),
        cmocka_unit_test(every_rounding_kernel_gives_the_plain_codes),
        cmocka_unit_test(each_instruction_set_has_kernels_of_its_own),
        cmocka_unit_test(a_swarm_finds_the_architecture_and_the_minimum_within_its_domain),
        cmocka_unit_test(a_seed_is_among_the_first_positions),
        cmocka_unit_test(a_judge_can_stop_the_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
