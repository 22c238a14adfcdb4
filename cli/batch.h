// Doing one job to every file and folder on the command line.
#ifndef ECGZ_CLI_BATCH_H
#define ECGZ_CLI_BATCH_H

#include <stdio.h>

#include <ecgz/recording.h>

#include "command.h"

typedef struct {
    const char *output;
    ecgz_options codec;
    ecgz_file_options files;
} job_options;

typedef struct {
    const char *activity; // For the progress bar.
    const char *done;     // For the summary, such as "compressed".
    bool reads_archives;
    ecgz_status (*on_file)(const char *path, const job_options *options, ecgz_result **result,
                           ecgz_error *error);
    ecgz_status (*on_folder)(const char *path, const job_options *options,
                             ecgz_outcome_visitor *visit, ecgz_summary *summary, ecgz_error *error);
    // Writes the closing line of one file.
    void (*put_result)(FILE *out, const ecgz_result *result);
} batch_job;

// Works on several files at once, and reports each as it ends. One that fails does not stop the
// rest. `output` is as the library takes it, but is always a folder if there are several inputs.
exit_code run_batch(const batch_job *job, operand_list operands, const char *output);

#endif
