// Every recording or archive in a tree, side by side.
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>

#include "archive/calls.h"
#include "archive/file_options.h"
#include "archive/listing.h"
#include "base/cpu.h"
#include "base/growable.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "methods/options.h"

typedef struct {
    const char *output; // The root of the tree to write.
    tree_listing listing;
    ecgz_file_options given;
    ecgz_outcome_visitor *visit;

    // For each call.
    ecgz_file_options options;
    ecgz_options codec;

    pthread_mutex_t lock; // Over what follows, and the caller's callbacks.
    ecgz_summary summary;
    bool cancelled;
} folder_job;

static void pass_on_warning(void *context, const char *message)
{
    folder_job *job = context;
    pthread_mutex_lock(&job->lock);
    warn(&job->given, "%s", message);
    pthread_mutex_unlock(&job->lock);
}

static bool pass_on_progress(void *context, uint64_t done, uint64_t total)
{
    (void)done;
    (void)total;
    folder_job *job = context;
    pthread_mutex_lock(&job->lock);
    size_t finished = job->summary.done + job->summary.skipped + job->summary.failed;
    job->cancelled = job->cancelled ||
                     report_progress(&job->given, finished, job->listing.count, NULL) != ECGZ_OK;
    bool goes_on = !job->cancelled;
    pthread_mutex_unlock(&job->lock);
    return goes_on;
}

static void count_outcome(folder_job *job, const ecgz_outcome *outcome)
{
    ecgz_summary *summary = &job->summary;
    pthread_mutex_lock(&job->lock);
    ++*(outcome->result ? &summary->done : outcome->error ? &summary->failed : &summary->skipped);
    if (outcome->result) {
        summary->input_bytes += outcome->result->input_bytes;
        summary->output_bytes += outcome->result->output_bytes;
    }
    if (job->visit)
        job->visit(job->given.context, outcome);
    pthread_mutex_unlock(&job->lock);
}

static bool is_done(const char *input, const file_call *call)
{
    struct stat archive;
    struct stat original;
    if (!call->skips_done || stat(call->output, &archive) != 0 || !S_ISREG(archive.st_mode))
        return false;
    if (stat(input, &original) == 0 && original.st_mtime > archive.st_mtime)
        warn(call->options, "%s: is newer than its archive, and is skipped; --force replaces that",
             input);
    return true;
}

static ecgz_status make_call(const located *input, const file_call *call, arena *memory,
                             ecgz_error *error)
{
    path_list entries = {0};
    if (*path_name(input->path) == '\0') {
        TRY(folder_list(memory, input->path, "", &entries, error));
        return FAIL(error, ECGZ_ERROR_IO, "%s: could not be listed", input->path);
    }
    if (input->is_archive)
        return decompress_archive(input->path, call, error);
    if (is_done(input->path, call))
        return ECGZ_OK;
    if (input->format != ECGZ_FILE_NONE)
        return compress_located(input, call, error);
    return ecgz_compress_file(input->path, call->output, call->codec, call->options, call->result,
                              error);
}

static ecgz_status work_on_entry(void *context, size_t index, ecgz_error *error)
{
    folder_job *job = context;
    const tree_entry *entry = &job->listing.entries[index];
    arena memory = {0};
    ecgz_result *result = NULL;
    file_call call = {path_join(&memory, job->output, entry->output), &job->codec, &job->options,
                      &result, !job->options.force};
    ecgz_status status =
        call.output ? make_call(&entry->input, &call, &memory, error) : FAIL_MEMORY(error);
    if (status != ECGZ_ERROR_CANCELLED)
        count_outcome(job, &(ecgz_outcome){entry->input.path, result ? result->output : call.output,
                                           result, status == ECGZ_OK ? NULL : error});
    ecgz_result_free(result);
    arena_free(&memory);
    return report_progress(&job->options, 0, 0, error);
}

static ecgz_status work_on_entries(folder_job *job, int wanted_threads, ecgz_error *error)
{
    int threads = machine_detect(wanted_threads, ECGZ_SIMD_BEST).threads;
    job->options = job->given;
    job->options.warning = pass_on_warning;
    job->options.progress = pass_on_progress;
    job->options.context = job;
    job->options.threads = job->codec.threads = threads_per_task(threads, job->listing.count);
    return parallel_for(threads, job->listing.count, work_on_entry, job, error);
}

// A summary without its size would stay empty, and so tell of no failures.
static ecgz_status begin(folder_job *job, const ecgz_file_options *options,
                         const ecgz_summary *summary, ecgz_error *error)
{
    if (summary && summary->size < SIZE_THROUGH(ecgz_summary, output_bytes))
        return fail_unset_size("ecgz_summary", error);
    return file_options_settle(options, &job->given, error);
}

static ecgz_status conclude(folder_job *job, ecgz_status status, ecgz_summary *summary)
{
    if (summary) {
        job->summary.size = summary->size;
        memcpy(summary, &job->summary, MIN(summary->size, sizeof job->summary));
    }
    arena_free(&job->listing.memory);
    pthread_mutex_destroy(&job->lock);
    return status;
}

static ecgz_status compress_tree(folder_job *job, const char *folder, const ecgz_options *options,
                                 ecgz_error *error)
{
    TRY(options_settle(options, &job->codec, error));
    TRY(list_recordings(folder, &job->given, &job->listing, error));
    return work_on_entries(job, job->codec.threads, error);
}

ecgz_status ecgz_compress_folder(const char *folder, const char *output,
                                 const ecgz_options *options, const ecgz_file_options *file_options,
                                 ecgz_outcome_visitor *visit, ecgz_summary *summary,
                                 ecgz_error *error)
{
    folder_job job = {
        .output = output ? output : folder, .visit = visit, .lock = PTHREAD_MUTEX_INITIALIZER};
    ecgz_status status = begin(&job, file_options, summary, error);
    if (status == ECGZ_OK)
        status = compress_tree(&job, folder, options, error);
    return conclude(&job, status, summary);
}

ecgz_status ecgz_decompress_folder(const char *folder, const char *output,
                                   const ecgz_file_options *options, ecgz_outcome_visitor *visit,
                                   ecgz_summary *summary, ecgz_error *error)
{
    folder_job job = {
        .output = output ? output : folder, .visit = visit, .lock = PTHREAD_MUTEX_INITIALIZER};
    ecgz_status status = begin(&job, options, summary, error);
    if (status == ECGZ_OK)
        status = list_archives(folder, &job.listing, error);
    if (status == ECGZ_OK)
        status = work_on_entries(&job, job.given.threads, error);
    return conclude(&job, status, summary);
}
