#include "base/parallel.h"

#include <pthread.h>
#include <stdbool.h>

enum {
    MAX_THREADS = 256
};

typedef struct {
    parallel_task *task;
    void *context;
    size_t count;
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

ecgz_status parallel_for(int threads, size_t count, parallel_task *task, void *context,
                         ecgz_error *error)
{
    task_queue queue = {task, context, count, PTHREAD_MUTEX_INITIALIZER, .error = error};
    pthread_t workers[MAX_THREADS];
    int started = 0;
    while (started + 1 < threads && (size_t)started + 1 < count && started < MAX_THREADS &&
           pthread_create(&workers[started], NULL, work, &queue) == 0)
        started++;
    work(&queue);
    for (int i = 0; i < started; i++)
        pthread_join(workers[i], NULL);
    pthread_mutex_destroy(&queue.lock);
    return queue.status;
}
