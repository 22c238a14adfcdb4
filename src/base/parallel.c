#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for the affinity of threads
#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdbool.h>

#include "base/numbers.h"

enum {
    MAX_THREADS = 256
};

typedef struct {
    parallel_task *task;
    void *context;
    size_t count;
    pthread_t creator;
    pthread_mutex_t lock; // Guards the rest.
    size_t next;
    size_t first_failure;
    ecgz_status status;
    ecgz_error *error;
} task_queue;

static bool claim(task_queue *queue, size_t *index)
{
    pthread_mutex_lock(&queue->lock);
    bool claimed = queue->next < queue->count && queue->status == ECGZ_OK;
    if (claimed)
        *index = queue->next++;
    pthread_mutex_unlock(&queue->lock);
    return claimed;
}

static void report(task_queue *queue, size_t index, ecgz_status status, const ecgz_error *error)
{
    pthread_mutex_lock(&queue->lock);
    if (queue->status == ECGZ_OK || index < queue->first_failure) {
        queue->first_failure = index;
        queue->status = status;
        if (queue->error)
            *queue->error = *error;
    }
    pthread_mutex_unlock(&queue->lock);
}

static void *work(void *argument)
{
    task_queue *queue = argument;
    ecgz_error error = {0};
    for (size_t index = 0; claim(queue, &index);) {
        ecgz_status status = queue->task(queue->context, index, &error);
        if (status != ECGZ_OK)
            report(queue, index, status, &error);
    }
    return NULL;
}

#ifdef __GLIBC__
static void *work_anywhere(void *argument)
{
    const task_queue *queue = argument;
    cpu_set_t allowed;
    if (pthread_getaffinity_np(queue->creator, sizeof allowed, &allowed) == 0)
        sched_setaffinity(0, sizeof allowed, &allowed);
    return work(argument);
}

// Some kernels leave a new thread on its creator's core for longer than a block takes to code. So
// the other cores are dealt out among the workers to start on, and each is free once it runs.
static bool start_elsewhere(pthread_t *thread, task_queue *queue, int worker, int worker_count)
{
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0 || CPU_COUNT(&cores) <= worker_count)
        return false;
    int own = sched_getcpu();
    for (int core = 0, dealt = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &cores) && (core == own || dealt++ % worker_count != worker))
            CPU_CLR(core, &cores);

    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    bool started = pthread_attr_setaffinity_np(&attributes, sizeof cores, &cores) == 0 &&
                   pthread_create(thread, &attributes, work_anywhere, queue) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}
#else
#define start_elsewhere(thread, queue, worker, worker_count) false
#endif

ecgz_status parallel_for(int threads, size_t count, parallel_task *task, void *context,
                         ecgz_error *error)
{
    task_queue queue = {task,          context, count, pthread_self(), PTHREAD_MUTEX_INITIALIZER,
                        .error = error};
    pthread_t workers[MAX_THREADS];
    int wanted = (int)MIN(count, (size_t)MIN(MAX(threads, 1), MAX_THREADS)) - 1, started = 0;
    while (started < wanted && (start_elsewhere(&workers[started], &queue, started, wanted) ||
                                pthread_create(&workers[started], NULL, work, &queue) == 0))
        started++;
    work(&queue);
    for (int i = 0; i < started; i++)
        pthread_join(workers[i], NULL);
    pthread_mutex_destroy(&queue.lock);
    return queue.status;
}
