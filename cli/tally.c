#include "tally.h"

#include <math.h>

#include "describe.h"
#include "failure.h"
#include "settings.h"
#include "terminal.h"
#include "text.h"

// The size of the recordings over that of their archives; NaN if they do not hold the same.
static double ratio_of(const tally *report, uint64_t input_bytes, uint64_t output_bytes)
{
    if (takes_part() || output_bytes == 0)
        return NAN;
    return report->job->reads_archives ? (double)output_bytes / (double)input_bytes
                                       : (double)input_bytes / (double)output_bytes;
}

static void json_sizes(tally *report, uint64_t input_bytes, uint64_t output_bytes)
{
    json_count(&report->json, "input_bytes", input_bytes);
    json_count(&report->json, "output_bytes", output_bytes);
    json_number(&report->json, "ratio", ratio_of(report, input_bytes, output_bytes));
}

static void json_result(tally *report, const ecgz_result *result)
{
    json_writer *json = &report->json;
    json_string(json, "format", ecgz_file_format_name(result->format));
    json_string(json, "found", result->found);
    json_count(json, "signal_count", result->signal_count);
    json_number(json, "seconds",
                result->seconds > 0 || result->info->sample_count == 0 ? result->seconds : NAN);
    json_sizes(report, result->input_bytes, result->output_bytes);
    json_info(json, result->info);
    json_open(json, "gaps", '[');
    for (size_t i = 0; i < result->gap_count; i++) {
        json_open(json, NULL, '{');
        json_number(json, "from", result->gaps[2 * i]);
        json_number(json, "to", result->gaps[2 * i + 1]);
        json_close(json, '}');
    }
    json_close(json, ']');
}

// Not before there is something to report, so that no message lands within the report of one file.
static void json_begin(json_writer *json)
{
    if (json->depth == 0) {
        json_open(json, NULL, '{');
        json_open(json, "records", '[');
    }
}

static void json_outcome(tally *report, const ecgz_outcome *outcome)
{
    json_writer *json = &report->json;
    json_begin(json);
    json_open(json, NULL, '{');
    json_string(json, "input", outcome->input);
    json_string(json, "output", outcome->result ? outcome->result->output : outcome->output);
    json_string(json, "status", outcome->result ? "done" : outcome->error ? "failed" : "skipped");
    if (outcome->error)
        json_error(json, outcome->error);
    if (outcome->result)
        json_result(report, outcome->result);
    json_close(json, '}');
}

// Lost samples are named even to a user who asked for quiet.
static void complain_of_damage(const ecgz_result *result)
{
    if (result->info->damaged && result->gap_count == 0 && result->info->complete)
        complain("%s: damaged, but no samples were lost", result->input);
    for (size_t i = 0; i < result->gap_count; i++) {
        double from = result->gaps[2 * i], to = result->gaps[2 * i + 1];
        if (result->seconds > 0)
            complain("%s: lost %s to %s", result->input, format_time(from).text,
                     format_time(to).text);
        else
            complain("%s: lost frames %.0f to %.0f", result->input, from, to);
    }
    if (!result->info->complete && result->seconds > 0)
        complain("%s: cut off; the output ends after %s, and whatever followed the last intact "
                 "block is lost",
                 result->input, format_time(result->seconds).text);
    else if (!result->info->complete)
        complain("%s: cut off; whatever followed the last intact block is lost", result->input);
}

static void put_remark(FILE *out, const char *name, const char *remark)
{
    put_escaped(out, input_name(name));
    fputs(": ", out);
    put_escaped(out, remark);
    fputc('\n', out);
}

static void put_outcome(const tally *report, const ecgz_outcome *outcome)
{
    const ecgz_result *result = outcome->result;
    if (result) {
        if (!report->job->reads_archives && result->found && (settings.verbose || !report->several))
            put_remark(report->out, result->input, result->found);
        report->job->put_result(report->out, result);
    } else if (!outcome->error && settings.verbose) {
        put_remark(report->out, outcome->input, "skipped, since its output exists");
    }
}

tally tally_open(const batch_job *job, FILE *out, bool several)
{
    return (tally){.job = job, .out = out, .json = {.out = out}, .several = several};
}

void tally_add(tally *report, const ecgz_outcome *outcome)
{
    const ecgz_result *result = outcome->result;
    progress_clear();
    if (result) {
        report->totals.done++;
        report->totals.input_bytes += result->input_bytes;
        report->totals.output_bytes += result->output_bytes;
    } else if (outcome->error) {
        report->totals.failed++;
    } else {
        report->totals.skipped++;
    }

    if (outcome->error)
        fail_with_advice(outcome->error);
    if (result && settings.files.salvage)
        complain_of_damage(result);
    if (settings.json)
        json_outcome(report, outcome);
    else if (!settings.quiet)
        put_outcome(report, outcome);
}

static void json_totals(tally *report)
{
    json_begin(&report->json);
    json_close(&report->json, ']');
    json_count(&report->json, "done", report->totals.done);
    json_count(&report->json, "skipped", report->totals.skipped);
    json_count(&report->json, "failed", report->totals.failed);
    json_sizes(report, report->totals.input_bytes, report->totals.output_bytes);
    json_close(&report->json, '}');
}

static void put_totals(const tally *report)
{
    const ecgz_summary *totals = &report->totals;
    fprintf(report->out, "%zu %s, %zu skipped, %zu failed", totals->done, report->job->done,
            totals->skipped, totals->failed);
    if (totals->output_bytes > 0 && !takes_part())
        fprintf(report->out, ": %s to %s, ratio %s", format_size(totals->input_bytes).text,
                format_size(totals->output_bytes).text,
                format_figure(ratio_of(report, totals->input_bytes, totals->output_bytes)).text);
    fputc('\n', report->out);
}

exit_code tally_close(tally *report)
{
    progress_clear();
    if (settings.json)
        json_totals(report);
    else if (report->several && !settings.quiet && !interrupted())
        put_totals(report);
    return report->totals.failed > 0 ? EXIT_FAILED : EXIT_OK;
}
