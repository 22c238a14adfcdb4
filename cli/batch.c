#include "batch.h"

#include <limits.h>
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "settings.h"
#include "tally.h"
#include "terminal.h"

enum {
    MAX_WORKERS = 256
};

typedef struct {
    const batch_job *job;
    job_options options;
    operand_list files;
    size_t started, finished;
    tally report;
    pthread_mutex_t lock; // Over the counts, the report and the terminal.
} batch;

static bool is_folder(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void on_outcome(void *context, const ecgz_outcome *outcome)
{
    batch *work = context;
    tally_add(&work->report, outcome);
}

// With several files under way, the bar counts files.
static bool on_shared_progress(void *context, uint64_t done, uint64_t total)
{
    (void)done, (void)total;
    batch *work = context;
    pthread_mutex_lock(&work->lock);
    progress_show(work->finished, work->files.count);
    pthread_mutex_unlock(&work->lock);
    return !interrupted();
}

static void on_shared_warning(void *context, const char *message)
{
    batch *work = context;
    pthread_mutex_lock(&work->lock);
    put_warning("%s", message);
    pthread_mutex_unlock(&work->lock);
}

static void *work_on_files(void *context)
{
    batch *work = context;
    pthread_mutex_lock(&work->lock);
    while (work->started < work->files.count && !interrupted()) {
        const char *path = work->files.words[work->started++];
        pthread_mutex_unlock(&work->lock);
        ecgz_result *result = NULL;
        ecgz_error error;
        bool done = work->job->on_file(path, &work->options, &result, &error) == ECGZ_OK;
        pthread_mutex_lock(&work->lock);
        ecgz_outcome outcome = {path, NULL, done ? result : NULL, done ? NULL : &error};
        tally_add(&work->report, &outcome);
        ecgz_result_free(result);
        work->finished++;
    }
    pthread_mutex_unlock(&work->lock);
    return NULL;
}

// Short recordings keep the cores busier side by side than one after another.
static void run_files(batch *work)
{
    long cores = settings.codec.threads ? settings.codec.threads : sysconf(_SC_NPROCESSORS_ONLN);
    size_t threads = cores < 1 ? 1 : cores > MAX_WORKERS ? MAX_WORKERS : (size_t)cores;
    size_t worker_count = work->files.count < threads ? work->files.count : threads;
    if (work->files.count > 1) {
        work->options.codec.threads = work->options.files.threads = (int)(threads / worker_count);
        work->options.files.progress = on_shared_progress;
        work->options.files.warning = on_shared_warning;
    }
    progress_start(work->job->activity);
    pthread_t workers[MAX_WORKERS];
    size_t running = 0;
    while (running + 1 < worker_count &&
           !pthread_create(&workers[running], NULL, work_on_files, work))
        running++;
    work_on_files(work);
    while (running > 0)
        pthread_join(workers[--running], NULL);
}

static void run_folder(batch *work, const char *path)
{
    ecgz_summary summary = {.size = sizeof summary};
    ecgz_error error;
    progress_start(work->job->activity);
    if (work->job->on_folder(path, &work->options, on_outcome, &summary, &error) != ECGZ_OK)
        tally_add(&work->report, &(ecgz_outcome){.input = path, .error = &error});
    else if (summary.done + summary.skipped + summary.failed == 0)
        put_warning("%s holds no %s", path, work->job->reads_archives ? ".ecgz file" : "recording");
}

exit_code run_batch(const batch_job *job, operand_list operands, const char *output)
{
    bool several = operands.count > 1 || is_folder(operands.words[0]);
    bool to_stdout = output && strcmp(output, "-") == 0;
    if (several && to_stdout) {
        complain("standard output takes one recording; name a folder with -o");
        return EXIT_USAGE;
    }
    char folder[PATH_MAX + 1];
    if (several && output && output[strlen(output) - 1] != '/' && strlen(output) < PATH_MAX) {
        snprintf(folder, sizeof folder, "%s/", output);
        output = folder;
    }

    batch work = {.job = job,
                  .options = {output, settings.codec, settings.files},
                  .files = {.words = operands.words},
                  .report = tally_open(job, to_stdout ? stderr : stdout, several),
                  .lock = PTHREAD_MUTEX_INITIALIZER};
    work.options.files.context = &work;
    for (size_t i = 0; i < operands.count && !interrupted(); i++) {
        if (is_folder(operands.words[i]))
            run_folder(&work, operands.words[i]);
        else
            work.files.words[work.files.count++] = operands.words[i];
    }
    run_files(&work);
    return tally_close(&work.report);
}
