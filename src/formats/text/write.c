// From any recording to a new CSV file: a line of headings, then times and physical values.
#include <math.h>

#include "base/numbers.h"
#include "formats/text/style.h"
#include "formats/text/text.h"

enum {
    WRITE_SIZE = 1 << 18,
    // Past the place of one step. Where fewer do not give a number exactly, these leave it within
    // a twenty-thousandth of a step.
    SPARE_DECIMALS = 4,
};

static const char INVALID[] = "NaN";

// The numbers of a column are (count - baseline) / gain.
typedef struct {
    double gain;
    double baseline;
    rounding rounding;
    cell_style style;
} csv_column;

typedef struct {
    const write_job *job;
    uint32_t frame_rows; // The fastest signal has a sample in each row.
    csv_column time;
    csv_column *columns; // For each signal.
    uint64_t row;
    output_file *file;
    byte_buffer pending;
} csv_writer;

static bool is_nearly_whole(double value)
{
    return fabs(value - round(value)) <= 1e-12 * fabs(value);
}

static csv_column plan_column(double gain, double baseline)
{
    double step = fabs(1 / gain), scale = 1;
    int places = 0;
    for (; places < DECIMAL_MAX_PLACES; places++, scale *= 10)
        if (step * scale >= (double)POWERS_OF_TEN[SPARE_DECIMALS] ||
            (is_nearly_whole(step * scale) && is_nearly_whole(baseline * step * scale)))
            break;
    return (csv_column){
        .gain = gain,
        .baseline = baseline,
        .rounding = {ROUNDING_PLACES, places},
        .style = {.notation = NOTATION_PLAIN,
                  .mark = '.',
                  .whole_digits = 1,
                  .decimals = (uint8_t)places},
    };
}

static void put_value(byte_buffer *out, const csv_column *column, double count)
{
    double value = (count - column->baseline) / column->gain;
    decimal number = decimal_from_double(value, column->rounding);
    if (number.digits > 0 || fabs(count - column->baseline) < 0.5) {
        print_cell(out, &column->style, number, 0);
        return;
    }
    // Only an absurd gain gives a number too large or too small to write out in full.
    if (!isnormal(value)) {
        buffer_put(out, INVALID, strlen(INVALID));
        return;
    }
    int exponent = (int)floor(log10(fabs(value)));
    number = decimal_from_double(value / pow(10, exponent), (rounding){ROUNDING_SHORTEST, 0});
    number.exponent += exponent;
    cell_style scientific = {.notation = NOTATION_EXPONENT, .mark = '.', .whole_digits = 1};
    print_cell(out, &scientific, number, 0);
}

static bool starts_formula(span text)
{
    text = span_trim(text);
    // Some spreadsheets take the full-width signs too.
    return (span_peek(text) && strchr("=+-@", *text.start)) || span_take(&text, "\uff1d") ||
           span_take(&text, "\uff0b") || span_take(&text, "\uff0d") || span_take(&text, "\uff20");
}

// An apostrophe goes before whatever a spreadsheet could take for a formula: at the start, and
// after any byte that it might cut cells at.
static void put_heading(byte_buffer *out, span heading)
{
    bool needs_quotes = span_find(heading, ",|;|\"") != NULL;
    if (needs_quotes)
        buffer_put_byte(out, '"');
    for (bool may_start_cell = true; heading.start < heading.end; heading.start++) {
        if (may_start_cell && starts_formula(heading))
            buffer_put_byte(out, '\'');
        uint8_t byte = (uint8_t)*heading.start;
        if (byte == '"')
            buffer_put_byte(out, '"');
        buffer_put_byte(out, byte < ' ' || byte == 0x7f ? ' ' : byte);
        may_start_cell = strchr(",;|\"", byte) != NULL;
    }
    if (needs_quotes)
        buffer_put_byte(out, '"');
}

static void put_headings(csv_writer *csv, bool has_rate)
{
    const recording *source = csv->job->recording;
    put_heading(&csv->pending, span_of(has_rate ? "time (s)" : "sample"));
    byte_buffer heading = {0};
    for (size_t i = 0; i < source->signal_count; i++) {
        const ecgz_signal *signal = &source->signals[i];
        heading.size = 0;
        if (signal->label && *signal->label)
            buffer_printf(&heading, "%s", signal->label);
        else
            buffer_printf(&heading, "signal %zu", i);
        if (signal->gain != 0 && signal->units && *signal->units)
            buffer_printf(&heading, " (%s)", signal->units);
        buffer_put_byte(&csv->pending, ',');
        put_heading(&csv->pending, span_over(heading.data, heading.size));
    }
    buffer_put_byte(&csv->pending, '\n');
    csv->pending.failed |= heading.failed;
    buffer_free(&heading);
}

// A slower signal has each sample in the first row at or after its time, and empty cells between.
static void put_row(csv_writer *csv, const frame_run *run, size_t frame, uint64_t row_in_frame)
{
    const recording *source = csv->job->recording;
    byte_buffer *out = &csv->pending;
    put_value(out, &csv->time, (double)csv->row++);
    for (size_t i = 0; i < source->signal_count; i++) {
        const ecgz_signal *signal = &source->signals[i];
        uint64_t ticks = row_in_frame * signal->frame_samples;
        buffer_put_byte(out, ',');
        if (ticks % csv->frame_rows >= signal->frame_samples)
            continue;
        int32_t sample = run->samples[i][frame * signal->frame_samples + ticks / csv->frame_rows];
        if (signal->has_invalid && sample == signal->invalid)
            buffer_put(out, INVALID, strlen(INVALID));
        else
            put_value(out, &csv->columns[i], sample);
    }
    buffer_put_byte(out, '\n');
}

static ecgz_status write_rows(csv_writer *csv, ecgz_error *error)
{
    frame_source *frames = csv->job->frames;
    frame_run run = {0};
    do {
        TRY(frames->next(frames, SIZE_MAX, &run, error));
        for (size_t frame = 0; frame < run.count; frame++)
            for (uint32_t row = 0; row < csv->frame_rows; row++) {
                put_row(csv, &run, frame, row);
                if (csv->pending.size >= WRITE_SIZE)
                    TRY(output_drain(csv->file, &csv->pending, error));
            }
    } while (run.count > 0);
    return output_drain(csv->file, &csv->pending, error);
}

ecgz_status text_write(const write_job *job, ecgz_error *error)
{
    const recording *source = job->recording;
    csv_writer csv = {.job = job, .frame_rows = 1};
    csv.columns = arena_alloc(job->memory, source->signal_count, sizeof *csv.columns);
    if (!csv.columns)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < source->signal_count; i++) {
        const ecgz_signal *signal = &source->signals[i];
        csv.frame_rows = MAX(csv.frame_rows, signal->frame_samples);
        csv.columns[i] =
            signal->gain != 0 ? plan_column(signal->gain, signal->baseline) : plan_column(1, 0);
    }
    if (recording_frame_size(source) != csv.frame_rows * source->signal_count)
        warn(job->options, "the signals differ in rate, so the slower ones have empty cells");
    double rate = source->frame_rate * csv.frame_rows;
    if (rate <= 0 && job->options)
        rate = job->options->rate;
    csv.time = plan_column(rate > 0 ? rate : 1, 0);

    TRY(output_create(job->outputs, job->name, &csv.file, error));
    put_headings(&csv, rate > 0);
    ecgz_status status = write_rows(&csv, error);
    buffer_free(&csv.pending);
    return status;
}
