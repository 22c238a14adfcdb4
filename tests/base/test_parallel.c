#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for sched_getaffinity
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "base/error.h"
#include "base/parallel.h"
#include "support/testing.h"

enum {
    TASK_COUNT = 100,
    FIRST_FAILING = 40,
};

static ecgz_status count_run(void *context, size_t index, ecgz_error *error)
{
    (void)error;
    ((atomic_int *)context)[index]++;
    return ECGZ_OK;
}

static void every_task_runs_once_on_any_number_of_threads(void **state)
{
    (void)state;
    for (int threads = 0; threads <= 512; threads += threads + 1) {
        atomic_int runs[TASK_COUNT] = {0};
        assert_int_equal(parallel_for(threads, 0, count_run, runs, NULL), ECGZ_OK);
        assert_int_equal(parallel_for(threads, TASK_COUNT, count_run, runs, NULL), ECGZ_OK);
        for (size_t i = 0; i < TASK_COUNT; i++)
            assert_int_equal(runs[i], 1);
    }
}

static ecgz_status fail_late(void *context, size_t index, ecgz_error *error)
{
    (void)context;
    if (index < FIRST_FAILING)
        return ECGZ_OK;
    error_set(error, ECGZ_ERROR_INTERNAL, "task %zu", index);
    return ECGZ_ERROR_INTERNAL;
}

static void the_failure_with_the_lowest_index_is_reported(void **state)
{
    (void)state;
    ecgz_error error;
    assert_int_equal(parallel_for(8, TASK_COUNT, fail_late, NULL, &error), ECGZ_ERROR_INTERNAL);
    assert_string_equal(error.message, "task 40");
}

typedef struct {
    pthread_barrier_t both_running;
    cpu_set_t cores[2];
} core_survey;

static ecgz_status note_cores(void *context, size_t index, ecgz_error *error)
{
    (void)error;
    core_survey *survey = context;
    pthread_barrier_wait(&survey->both_running);
    sched_getaffinity(0, sizeof(cpu_set_t), &survey->cores[index]);
    return ECGZ_OK;
}

static void workers_may_use_the_cores_of_their_creator_and_no_others(void **state)
{
    (void)state;
    cpu_set_t allowed[2];
    assert_int_equal(sched_getaffinity(0, sizeof(cpu_set_t), &allowed[1]), 0);
    CPU_ZERO(&allowed[0]);
    CPU_SET(sched_getcpu(), &allowed[0]);
    for (size_t i = 0; i < 2; i++) {
        core_survey survey = {0};
        assert_int_equal(sched_setaffinity(0, sizeof(cpu_set_t), &allowed[i]), 0);
        pthread_barrier_init(&survey.both_running, NULL, 2);
        assert_int_equal(parallel_for(2, 2, note_cores, &survey, NULL), ECGZ_OK);
        pthread_barrier_destroy(&survey.both_running);
        assert_true(CPU_EQUAL(&survey.cores[0], &allowed[i]));
        assert_true(CPU_EQUAL(&survey.cores[1], &allowed[i]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_task_runs_once_on_any_number_of_threads),
        cmocka_unit_test(the_failure_with_the_lowest_index_is_reported),
        cmocka_unit_test(workers_may_use_the_cores_of_their_creator_and_no_others),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
