// ecgz fit: reads each signal, has the library fit its segments, and passes them to the outputs.
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "describe.h"
#include "failure.h"
#include "fit/fit_output.h"
#include "fit/fit_settings.h"
#include "staged_file.h"
#include "terminal.h"
#include "text.h"

typedef struct {
    int32_t *values;
    size_t count;
    size_t capacity;
} sample_list;

typedef struct {
    const char *input;
    const ecgz_recording *recording;
    sample_list *samples; // For each signal.
    fit_table table;
    fit_drawing *drawing; // NULL without --svg.

    fit_row row;        // The next one.
    size_t panels_left; // For this signal.
    uint64_t done;      // The samples of earlier signals.
    uint64_t total;
    size_t beats;
    size_t windows;
    size_t skipped;
    double prdn_sum;
} fit_job;

static ecgz_status out_of_memory(const fit_job *job, ecgz_error *error)
{
    return set_error(error, ECGZ_ERROR_MEMORY, job->input,
                     "out of memory; --signals, --from and --to choose a part");
}

static bool append(sample_list *list, const int32_t *values, size_t count)
{
    if (count > list->capacity - list->count) {
        size_t capacity = 2 * list->count + count;
        int32_t *larger = realloc(list->values, capacity * sizeof *larger);
        if (!larger)
            return false;
        list->values = larger;
        list->capacity = capacity;
    }
    for (size_t i = 0; i < count; i++)
        list->values[list->count++] = values[i];
    return true;
}

// Annotation, status and trigger channels hold no waveform, and are left empty.
static ecgz_status read_samples(fit_job *job, ecgz_reader *reader, ecgz_error *error)
{
    const ecgz_run *run = job->recording->run;
    while (!interrupted()) {
        const ecgz_piece *piece;
        ecgz_status status = ecgz_reader_next(reader, &piece, error);
        if (status != ECGZ_OK || !piece)
            return status;
        for (size_t i = 0; i < run->signal_count; i++) {
            size_t count = run->signals[i]->exact ? 0 : piece->counts[i];
            if (!append(&job->samples[i], piece->samples[i], count))
                return out_of_memory(job, error);
            job->total += count;
        }
    }
    return set_error(error, ECGZ_ERROR_CANCELLED, job->input, "interrupted");
}

static bool take_segment(void *context, const ecgz_segment *segment)
{
    fit_job *job = context;
    job->row.segment = segment;
    if (segment->fit) {
        if (job->table.out == stdout)
            progress_clear();
        fit_table_add(&job->table, &job->row);
        if (job->panels_left > 0 && job->drawing->panel_count < MAX_PANELS) {
            fit_drawing_add(job->drawing, &job->row);
            job->panels_left--;
        }
        *(segment->beat == ECGZ_UNKNOWN ? &job->windows : &job->beats) += 1;
        job->prdn_sum += segment->prdn;
    } else {
        job->skipped++;
    }
    job->row.number++;
    progress_show(job->done + segment->first + segment->count, job->total);
    return !interrupted() && !ferror(job->table.out);
}

static ecgz_status choose_cut(const fit_job *job, const ecgz_signal *signal,
                              ecgz_segment_options *cutting, ecgz_error *error)
{
    const fit_settings *asked = &fit_command_settings;
    bool in_seconds = asked->window_seconds != ECGZ_UNSET;
    if ((in_seconds || asked->beats) && !(signal->rate > 0))
        return set_error(error, ECGZ_ERROR_ARGUMENT, job->input,
                         "the sampling rate is unknown; give --rate, or --window-samples");
    if (asked->beats) {
        cutting->cut = ECGZ_CUT_BEATS;
    } else if (in_seconds || asked->window_samples >= 0) {
        double count = in_seconds ? asked->window_seconds * signal->rate : asked->window_samples;
        cutting->cut = ECGZ_CUT_WINDOWS;
        cutting->window = (size_t)fmin(fmax(round(count), 1), INT32_MAX);
    }
    return ECGZ_OK;
}

static ecgz_status fit_signal(fit_job *job, size_t index, ecgz_error *error)
{
    const ecgz_run *run = job->recording->run;
    const ecgz_signal *signal = run->signals[index];
    const sample_list *samples = &job->samples[index];
    ecgz_segment_options cutting = {.size = sizeof cutting,
                                    .threads = settings.codec.threads,
                                    .visit = take_segment,
                                    .context = job};
    ecgz_status status = choose_cut(job, signal, &cutting, error);
    if (status != ECGZ_OK)
        return status;
    job->row = (fit_row){.system = job->table.system,
                         .signal = signal,
                         .origin = (uint64_t)round(job->recording->offset * signal->rate)};
    if (job->drawing)
        job->panels_left = run->signal_count < MAX_PANELS ? MAX_PANELS / run->signal_count : 1;
    ecgz_system system = chosen_system();
    ecgz_fit_options options = chosen_fit_options();
    status = ecgz_fit_segments(&system, signal, samples->values, samples->count, &cutting, &options,
                               error);
    job->done += samples->count;
    // A write that failed stopped the fit, and is reported when the output is closed.
    return ferror(job->table.out) ? ECGZ_OK : status;
}

static ecgz_status fit_recording(fit_job *job, ecgz_reader *reader, ecgz_error *error)
{
    job->recording = ecgz_reader_recording(reader);
    size_t count = job->recording->run->signal_count;
    job->samples = calloc(count + 1, sizeof *job->samples);
    if (!job->samples)
        return out_of_memory(job, error);
    ecgz_status status = read_samples(job, reader, error);
    progress_start("Fitting");
    if (status == ECGZ_OK)
        fit_table_start(&job->table);
    for (size_t i = 0; i < count; i++) {
        if (status == ECGZ_OK && job->samples[i].count > 0 && !ferror(job->table.out))
            status = fit_signal(job, i, error);
        free(job->samples[i].values);
    }
    free(job->samples);
    if (status == ECGZ_OK)
        fit_table_finish(&job->table);
    progress_clear();
    return status;
}

static ecgz_status fit_and_draw(fit_job *job, ecgz_reader *reader, operand_list inputs,
                                ecgz_error *error)
{
    const char *path = fit_command_settings.svg;
    if (!path)
        return fit_recording(job, reader, error);
    staged_file file;
    ecgz_status status = staged_open(&file, path, inputs, error);
    if (status != ECGZ_OK)
        return status;
    fit_drawing drawing;
    if (!fit_drawing_start(&drawing))
        return staged_close(&file, out_of_memory(job, error), error);
    job->drawing = &drawing;
    status = fit_recording(job, reader, error);
    job->drawing = NULL;
    if (!fit_drawing_finish(&drawing, file.out) && status == ECGZ_OK)
        status = out_of_memory(job, error);
    return staged_close(&file, status, error);
}

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcasecmp(text + strlen(text) - strlen(end), end) == 0;
}

static ecgz_status fit_to_outputs(fit_job *job, ecgz_reader *reader, operand_list inputs,
                                  ecgz_error *error)
{
    const char *path = settings.output ? settings.output : "-";
    staged_file file;
    ecgz_status status = staged_open(&file, path, inputs, error);
    if (status != ECGZ_OK)
        return status;
    job->table.out = file.out;
    job->table.as_json = ends_with(path, ".json") || (settings.json && !ends_with(path, ".csv"));
    return staged_close(&file, fit_and_draw(job, reader, inputs, error), error);
}

static void report(const fit_job *job)
{
    size_t fitted = job->beats + job->windows;
    double mean_prdn = fitted > 0 ? job->prdn_sum / (double)fitted : NAN;
    if (settings.json && job->table.out != stdout) {
        json_writer json = {.out = stdout};
        json_open(&json, NULL, '{');
        json_string(&json, "input", job->input);
        json_count(&json, "beats", job->beats);
        json_count(&json, "windows", job->windows);
        json_count(&json, "skipped", job->skipped);
        json_number(&json, "mean_prdn", mean_prdn);
        json_close(&json, '}');
    } else if (!settings.quiet) {
        fflush(stdout);
        put_escaped(stderr, input_name(job->input));
        fprintf(stderr, ": fitted %zu beat%s and %zu window%s", job->beats, plural(job->beats),
                job->windows, plural(job->windows));
        if (fitted > 0)
            fprintf(stderr, ", mean PRDN %s%%", format_figure(mean_prdn).text);
        if (job->skipped > 0)
            fprintf(stderr, "; left out %zu with invalid samples", job->skipped);
        fputc('\n', stderr);
    }
}

exit_code run_fit(operand_list operands)
{
    if (!fit_settings_agree())
        return EXIT_USAGE;
    ecgz_system system = chosen_system();
    ecgz_fit_options options = chosen_fit_options();
    fit_job job = {.input = operands.words[0], .table.system = system.kind};
    ecgz_error error;
    if (ecgz_fit_check(&system, &options, &job.table.most_parameters, &job.table.most_functions,
                       &error) != ECGZ_OK) {
        fail_command(&error);
        return EXIT_USAGE;
    }
    ecgz_reader *reader = NULL;
    ecgz_status status = ecgz_reader_open(job.input, &settings.files, &reader, &error);
    if (status == ECGZ_OK)
        status = fit_to_outputs(&job, reader, operands, &error);
    ecgz_reader_free(reader);
    if (status != ECGZ_OK)
        return fail_command(&error);
    report(&job);
    return EXIT_OK;
}
