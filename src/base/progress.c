#include "base/progress.h"

#include "base/error.h"

progress_meter progress_from(uint64_t done, uint64_t total, ecgz_progress *report, void *context)
{
    return (progress_meter){.report = report,
                            .context = context,
                            .done_before = done,
                            .total = total,
                            .owner = pthread_self()};
}

ecgz_status progress_add(progress_meter *meter, size_t amount, ecgz_error *error)
{
    if (!meter || !meter->report)
        return ECGZ_OK;
    uint64_t done = meter->done_before + atomic_fetch_add(&meter->added, amount) + amount;
    if (pthread_equal(pthread_self(), meter->owner) && !meter->cancelled)
        meter->cancelled = !meter->report(meter->context, done, meter->total);
    return meter->cancelled ? FAIL(error, ECGZ_ERROR_CANCELLED, "cancelled") : ECGZ_OK;
}
