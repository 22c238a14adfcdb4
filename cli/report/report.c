// The order of the page makes it quick: the summary and the script come before the samples, so the
// first screen is drawn while a long recording still loads.
#include "report/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "comparison.h"
#include "failure.h"
#include "report/chunks.h"
#include "report/shapes.h"
#include "terminal.h"

// page.html with its style and scripts in place; the build makes the file.
static const unsigned char page[] = {
#include "report_page.inc"
    0};

static const char summary_mark[] = "@SUMMARY@";

static void json_grades(json_writer *json)
{
    json_open(json, "grades", '[');
    for (ecgz_grade grade = ECGZ_GRADE_EXCELLENT; grade <= ECGZ_GRADE_BAD; grade++) {
        json_open(json, NULL, '{');
        json_string(json, "name", ecgz_grade_name(grade));
        json_number(json, "prdn", ecgz_grade_limit(ECGZ_GRADED_PRDN, grade));
        json_number(json, "wwprd", ecgz_grade_limit(ECGZ_GRADED_WWPRD, grade));
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void json_leads(json_writer *json, const ecgz_comparison *comparison,
                       const lead_survey *surveys)
{
    json_open(json, "leads", '[');
    for (size_t i = 0; i < comparison->pair_count; i++) {
        const ecgz_signal_pair *pair = comparison->pairs[i];
        json_open(json, NULL, '{');
        json_count(json, "length", pair->sample_count);
        json_bool(json, "may_be_ecg", pair->may_be_ecg);
        json_number(json, "steps_per_volt", fabs(ecgz_signal_steps_per_volt(pair->signal)));
        json_count(json, "parts_per_step", parts_per_step(pair));
        json_survey(json, &surveys[i]);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static const char *without_folder(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static ecgz_status write_summary(FILE *out, const ecgz_comparison *comparison,
                                 const lead_survey *surveys, const char *const *paths,
                                 ecgz_error *error)
{
    // A page gets passed around, and need not tell where its author keeps files.
    const char *const names[] = {without_folder(paths[0]), without_folder(paths[1])};
    ecgz_status status = ECGZ_OK;
    json_writer json = {.out = out};
    json_open(&json, NULL, '{');
    json_comparison(&json, comparison, names);
    json_number(&json, "offset", comparison->original->offset);
    json_count(&json, "chunk_samples", CHUNK_SAMPLES);
    json_count(&json, "chunk_stride", chunk_stride(comparison));
    json_grades(&json);
    json_leads(&json, comparison, surveys);
    if (comparison->other->decoder) {
        json_open(&json, "archive", '{');
        status = json_archive(&json, comparison, error);
        json_close(&json, '}');
    }
    json_close(&json, '}');
    return status;
}

static ecgz_status write_page(FILE *out, ecgz_comparer *comparer, const lead_survey *surveys,
                              const char *const *paths, ecgz_error *error)
{
    const char *text = (const char *)page, *mark = strstr(text, summary_mark);
    fwrite(text, 1, (size_t)(mark - text), out);
    progress_start("Reading the code book");
    ecgz_status status =
        write_summary(out, ecgz_comparer_comparison(comparer), surveys, paths, error);
    if (status != ECGZ_OK)
        return status;
    fputs(mark + strlen(summary_mark), out);
    progress_start("Writing the page");
    return write_chunks(out, comparer, surveys, error);
}

ecgz_status write_report(FILE *out, ecgz_comparer *comparer, ecgz_compare_options options,
                         const char *const *paths, ecgz_error *error)
{
    lead_survey *surveys = surveys_new(ecgz_comparer_comparison(comparer));
    if (!surveys)
        return set_error(error, ECGZ_ERROR_MEMORY, "the page", "out of memory");
    options.on_samples = survey_samples;
    options.on_beat = survey_beat;
    options.context = surveys;
    ecgz_status status = ecgz_comparer_measure(comparer, &options, error);
    if (status == ECGZ_OK)
        status = write_page(out, comparer, surveys, paths, error);
    free(surveys);
    return status;
}
