// The report of a batch: a line or a JSON object for each recording, then the totals.
#ifndef ECGZ_CLI_TALLY_H
#define ECGZ_CLI_TALLY_H

#include "batch.h"
#include "json.h"

typedef struct {
    const batch_job *job;
    FILE *out;
    json_writer json;
    bool several;
    ecgz_summary totals;
} tally;

tally tally_open(const batch_job *job, FILE *out, bool several);
void tally_add(tally *report, const ecgz_outcome *outcome);

// EXIT_FAILED if any recording failed.
exit_code tally_close(tally *report);

#endif
