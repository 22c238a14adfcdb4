#include "comparison.h"

#include <inttypes.h>
#include <math.h>

#include "describe.h"
#include "table.h"

// NaN unless the signal is in volts.
static double to_microvolts(const ecgz_signal *signal, double steps)
{
    double per_volt = fabs(ecgz_signal_steps_per_volt(signal));
    return per_volt > 0 ? steps * MICROVOLTS_PER_VOLT / per_volt : NAN;
}

static const char *grade_name(ecgz_graded_measure measure, double percent)
{
    return ecgz_grade_name(ecgz_grade_of(measure, percent));
}

static short_text format_error(const ecgz_signal *signal, double steps)
{
    if (isnan(steps))
        return format_text("-");
    if (!isnan(to_microvolts(signal, steps)))
        return format_text("%s uV", format_figure(to_microvolts(signal, steps)).text);
    if (signal->gain != 0 && *signal->units)
        return format_text("%s %s", format_figure(steps / fabs(signal->gain)).text, signal->units);
    return format_amount((ecgz_amount){steps, ECGZ_UNIT_STEPS});
}

static short_text format_graded(ecgz_graded_measure measure, double percent)
{
    if (isnan(percent))
        return format_text("-");
    return format_text("%s %s", format_figure(percent).text, grade_name(measure, percent));
}

// The quality score of a signal without error says nothing.
static short_text format_score(double score)
{
    return format_figure(isfinite(score) ? score : NAN);
}

static void pair_row(const void *context, size_t row, const char **cells, short_text *scratch)
{
    const ecgz_signal_pair *pair = ((const ecgz_comparison *)context)->pairs[row];
    const ecgz_measures *measures = pair->measures;
    const short_text figures[] = {
        format_figure(measures->prd),
        format_graded(ECGZ_GRADED_PRDN, measures->prdn),
        format_graded(ECGZ_GRADED_PRDN, measures->beat_prdn),
        format_graded(ECGZ_GRADED_WWPRD, measures->wwprd),
        format_error(pair->signal, measures->rms_error),
        format_error(pair->signal, measures->max_error),
        format_score(pair->qs),
        format_score(pair->qsn),
    };
    cells[0] = signal_name(pair->signal, row, &scratch[0]);
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++) {
        scratch[i + 1] = figures[i];
        cells[i + 1] = scratch[i + 1].text;
    }
}

bool any_error(const ecgz_comparison *comparison)
{
    for (size_t i = 0; i < comparison->pair_count; i++)
        if (comparison->pairs[i]->measures->max_error > 0)
            return true;
    return false;
}

static void put_left_out(FILE *out, const ecgz_comparison *comparison)
{
    uint64_t invalid = 0, unpaired = 0;
    for (size_t i = 0; i < comparison->pair_count; i++) {
        invalid += comparison->pairs[i]->measures->invalid_count;
        unpaired += comparison->pairs[i]->measures->unpaired_count;
    }
    if (invalid > 0)
        fprintf(out, "Left out: %" PRIu64 " sample%s invalid in both\n", invalid, plural(invalid));
    if (unpaired > 0)
        fprintf(out, "Left out: %" PRIu64 " sample%s invalid or missing in only one of the two\n",
                unpaired, plural(unpaired));
    if (!any_error(comparison) && unpaired == 0)
        fputs("The samples are identical\n", out);
}

static bool grades_mislead(const ecgz_comparison *comparison)
{
    for (size_t i = 0; i < comparison->pair_count; i++) {
        const ecgz_signal_pair *pair = comparison->pairs[i];
        if (!pair->may_be_ecg && pair->signal->rate > 0 && pair->measures->max_error > 0)
            return true;
    }
    return false;
}

void put_comparison(FILE *out, const ecgz_comparison *comparison)
{
    static const char *const headings[] = {"Signal",  "PRD %",     "PRDN %",    "Beat PRDN %",
                                           "WWPRD %", "RMS error", "Max error", "QS",
                                           "QSN",     NULL};
    put_table(out, headings, comparison->pair_count, pair_row, comparison);
    if (grades_mislead(comparison))
        fputs("The grades are made for ECG, and say little of other signals\n", out);
    put_left_out(out, comparison);
    if (isfinite(comparison->ratio))
        fprintf(out, "CR %s: from %s to %s bits a sample\n", format_figure(comparison->ratio).text,
                format_figure(comparison->original_bits).text,
                format_figure(comparison->archive_bits).text);
}

static void json_pair(json_writer *json, const ecgz_signal_pair *pair)
{
    const ecgz_measures *measures = pair->measures;
    json_open(json, NULL, '{');
    json_signal(json, pair->signal);
    json_count(json, "sample_count", measures->sample_count);
    json_count(json, "invalid_count", measures->invalid_count);
    json_count(json, "unpaired_count", measures->unpaired_count);
    json_number(json, "prd", measures->prd);
    json_number(json, "prdn", measures->prdn);
    json_string(json, "prdn_grade", grade_name(ECGZ_GRADED_PRDN, measures->prdn));
    json_count(json, "beat_count", measures->beat_count);
    json_number(json, "beat_prdn", measures->beat_prdn);
    json_string(json, "beat_prdn_grade", grade_name(ECGZ_GRADED_PRDN, measures->beat_prdn));
    json_number(json, "worst_beat_prdn", measures->worst_beat_prdn);
    json_number(json, "wwprd", measures->wwprd);
    json_string(json, "wwprd_grade", grade_name(ECGZ_GRADED_WWPRD, measures->wwprd));
    json_number(json, "rms_error", measures->rms_error);
    json_number(json, "max_error", measures->max_error);
    json_number(json, "rms_error_uv", to_microvolts(pair->signal, measures->rms_error));
    json_number(json, "max_error_uv", to_microvolts(pair->signal, measures->max_error));
    json_number(json, "qs", pair->qs);
    json_number(json, "qsn", pair->qsn);
    json_close(json, '}');
}

void json_comparison(json_writer *json, const ecgz_comparison *comparison, const char *const *paths)
{
    json_string(json, "original", paths[0]);
    json_string(json, "other", paths[1]);
    json_count(json, "original_bytes", comparison->original->byte_count);
    json_count(json, "other_bytes", comparison->other->byte_count);
    json_number(json, "original_bits", comparison->original_bits);
    json_number(json, "archive_bits", comparison->archive_bits);
    json_number(json, "cr", comparison->ratio);
    json_open(json, "signals", '[');
    for (size_t i = 0; i < comparison->pair_count; i++)
        json_pair(json, comparison->pairs[i]);
    json_close(json, ']');
}
