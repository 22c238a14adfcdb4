// The one way to use several cores.
#ifndef ECGZ_BASE_PARALLEL_H
#define ECGZ_BASE_PARALLEL_H

#include <stddef.h>

#include <ecgz/error.h>

typedef ecgz_status parallel_task(void *context, size_t index, ecgz_error *error);

// Runs `task` for each index below `count`, on at most `threads` threads, the caller's included.
// Tasks start in order of index, and none starts after one has failed. Returns the failure with
// the lowest index. A thread that cannot be started only costs time.
ecgz_status parallel_for(int threads, size_t count, parallel_task *task, void *context,
                         ecgz_error *error);

// The threads that each of `count` parallel tasks may use in turn.
static inline int threads_per_task(int threads, size_t count)
{
    return count > 0 && (size_t)threads > count ? threads / (int)count : 1;
}

#endif
