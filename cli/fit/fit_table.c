// The table of `ecgz fit`. CSV and JSON have the same fields under the same names.
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "fit/fit_output.h"

double fit_row_seconds(const fit_row *row, uint64_t sample)
{
    return row->signal->rate > 0 ? (double)(row->origin + sample) / row->signal->rate : NAN;
}

// The fields between a segment's architecture and its lists.
static const char *const figure_names[] = {"prdn", "rms_error", "first_value", "last_value"};

enum {
    FIGURE_COUNT = sizeof figure_names / sizeof *figure_names
};

typedef struct {
    double values[FIGURE_COUNT];
} figure_list;

static figure_list figures_of(const ecgz_segment *segment)
{
    return (figure_list){{segment->prdn, segment->fit->residual_norm / sqrt((double)segment->count),
                          segment->samples[0], segment->samples[segment->count - 1]}};
}

static double beat_seconds(const fit_row *row)
{
    return row->segment->beat == ECGZ_UNKNOWN ? NAN : fit_row_seconds(row, row->segment->beat);
}

// What a system calls its parameters: a list, or two single ones.
static const struct {
    const char *list;
    const char *item;
    const char *singles[2];
} parameter_names[] = {
    [ECGZ_SYSTEM_MT] = {.list = "poles", .item = "pole"},
    [ECGZ_SYSTEM_BSPLINE] = {.list = "knots", .item = "knot"},
    [ECGZ_SYSTEM_HERMITE] = {.singles = {"dilation", "centre"}},
    [ECGZ_SYSTEM_WAVELET] = {.list = "angles", .item = "angle"},
};

// ---- CSV

static void put_headings(FILE *out, const char *item, size_t count, bool is_complex)
{
    for (size_t i = 0; i < count; i++) {
        if (is_complex)
            fprintf(out, ",%s%zu_%s", item, i / 2 + 1, i % 2 ? "im" : "re");
        else
            fprintf(out, ",%s%zu", item, i + 1);
    }
}

static void put_csv_heading(const fit_table *table)
{
    FILE *out = table->out;
    bool is_complex = table->system == ECGZ_SYSTEM_MT;
    fputs("signal,segment,first_sample,samples,start_seconds,beat_seconds,architecture", out);
    for (size_t i = 0; i < FIGURE_COUNT; i++)
        fprintf(out, ",%s", figure_names[i]);
    const char *const *singles = parameter_names[table->system].singles;
    if (singles[0])
        fprintf(out, ",%s,%s", singles[0], singles[1]);
    else
        put_headings(out, parameter_names[table->system].item, table->most_parameters, is_complex);
    put_headings(out, "coefficient", table->most_functions, is_complex);
    if (table->system == ECGZ_SYSTEM_WAVELET)
        put_headings(out, "index", table->most_functions, false);
    fputc('\n', out);
}

// An apostrophe keeps a spreadsheet from taking the text for a formula.
static void put_csv_text(FILE *out, const char *text)
{
    char first = text[strspn(text, " ")];
    fputs(first != '\0' && strchr("=+-@", first) ? "\"'" : "\"", out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        bool is_control = (unsigned char)*text < ' ' || *text == '\x7f';
        fputc(is_control ? '?' : *text, out);
    }
    fputc('"', out);
}

static void put_cell(FILE *out, double value)
{
    fputc(',', out);
    if (isfinite(value))
        fprintf(out, "%.12g", value);
}

static void put_cells(FILE *out, const double *values, size_t count, size_t columns)
{
    for (size_t i = 0; i < columns; i++)
        put_cell(out, i < count ? values[i] : NAN);
}

static void put_csv_row(const fit_table *table, const fit_row *row)
{
    FILE *out = table->out;
    const ecgz_segment *segment = row->segment;
    const ecgz_fit_result *fit = segment->fit;
    put_csv_text(out, row->signal->label);
    fprintf(out, ",%zu,%" PRIu64 ",%zu", row->number, row->origin + segment->first, segment->count);
    put_cell(out, fit_row_seconds(row, segment->first));
    put_cell(out, beat_seconds(row));
    fprintf(out, ",\"%s\"", fit->order);
    figure_list figures = figures_of(segment);
    put_cells(out, figures.values, FIGURE_COUNT, FIGURE_COUNT);
    put_cells(out, fit->parameters, fit->parameter_count, table->most_parameters);
    put_cells(out, fit->coefficients, fit->function_count, table->most_functions);
    for (size_t j = 0; fit->indices && j < table->most_functions; j++)
        put_cell(out, j < fit->function_count ? (double)fit->indices[j] : NAN);
    fputc('\n', out);
}

// ---- JSON

// A complex number is a list of two.
static void json_list(json_writer *json, const char *key, const double *values, size_t count,
                      bool is_complex)
{
    json_open(json, key, '[');
    for (size_t i = 0; i < count; i++) {
        if (is_complex && i % 2 == 0)
            json_open(json, NULL, '[');
        json_number(json, NULL, values[i]);
        if (is_complex && i % 2 == 1)
            json_close(json, ']');
    }
    json_close(json, ']');
}

static void json_fit(json_writer *json, ecgz_system_kind system, const ecgz_fit_result *fit)
{
    bool is_complex = system == ECGZ_SYSTEM_MT;
    const char *const *singles = parameter_names[system].singles;
    if (singles[0]) {
        json_number(json, singles[0], fit->parameters[0]);
        json_number(json, singles[1], fit->parameters[1]);
    } else {
        json_list(json, parameter_names[system].list, fit->parameters, fit->parameter_count,
                  is_complex);
    }
    json_list(json, "coefficients", fit->coefficients, fit->function_count, is_complex);
    if (fit->indices) {
        json_open(json, "indices", '[');
        for (size_t j = 0; j < fit->function_count; j++)
            json_count(json, NULL, fit->indices[j]);
        json_close(json, ']');
    }
}

static void put_json_row(json_writer *json, const fit_row *row)
{
    const ecgz_segment *segment = row->segment;
    json_open(json, NULL, '{');
    json_string(json, "signal", row->signal->label);
    json_count(json, "segment", row->number);
    json_count(json, "first_sample", row->origin + segment->first);
    json_count(json, "samples", segment->count);
    json_number(json, "start_seconds", fit_row_seconds(row, segment->first));
    json_number(json, "beat_seconds", beat_seconds(row));
    json_string(json, "architecture", segment->fit->order);
    figure_list figures = figures_of(segment);
    for (size_t i = 0; i < FIGURE_COUNT; i++)
        json_number(json, figure_names[i], figures.values[i]);
    json_fit(json, row->system, segment->fit);
    json_close(json, '}');
}

// ---- Either

void fit_table_start(fit_table *table)
{
    if (!table->as_json) {
        put_csv_heading(table);
        return;
    }
    table->json = (json_writer){.out = table->out};
    json_open(&table->json, NULL, '{');
    json_string(&table->json, "system", ecgz_system_name(table->system));
    json_open(&table->json, "segments", '[');
}

void fit_table_add(fit_table *table, const fit_row *row)
{
    if (table->as_json)
        put_json_row(&table->json, row);
    else
        put_csv_row(table, row);
}

void fit_table_finish(fit_table *table)
{
    if (table->as_json) {
        json_close(&table->json, ']');
        json_close(&table->json, '}');
    }
}
