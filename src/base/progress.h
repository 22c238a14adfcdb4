// Telling the caller how far a long step has come, from work that is spread over threads.
#ifndef ECGZ_BASE_PROGRESS_H
#define ECGZ_BASE_PROGRESS_H

#include <pthread.h>
#include <stdatomic.h>

#include <ecgz/options.h>

typedef struct {
    ecgz_progress *report; // May be NULL.
    void *context;
    uint64_t done_before;
    uint64_t total;
    pthread_t owner;
    atomic_size_t added;
    atomic_bool cancelled;
} progress_meter;

// `report` is only ever called on the thread that calls this.
progress_meter progress_from(uint64_t done, uint64_t total, ecgz_progress *report, void *context);

// Counts work as done, on any thread. Fails once the caller has cancelled. Accepts NULL.
ecgz_status progress_add(progress_meter *meter, size_t amount, ecgz_error *error);

#endif
