// A new record is a template made for the recording, which is then restored like any other.
#include <math.h>

#include "formats/reals.h"
#include "formats/wfdb/start.h"
#include "formats/wfdb/template.h"
#include "formats/wfdb/wfdb.h"

enum {
    MAX_COMMENT = 1000, // Bytes on a line.
};

static bool holds_all(const sample_format *format, const write_job *job, bool same_invalid)
{
    for (size_t i = 0; i < job->recording->signal_count; i++) {
        const ecgz_signal *signal = &job->recording->signals[i];
        if (job->extents[i].low <= sample_format_invalid(format) ||
            job->extents[i].high > sample_format_highest(format) ||
            (same_invalid &&
             (!signal->has_invalid || signal->invalid != sample_format_invalid(format))))
            return false;
    }
    return true;
}

// The narrow formats are only for signals that came in them.
static const sample_format *choose_format(const write_job *job)
{
    static const struct {
        int number;
        bool same_invalid;
    } CHOICES[] = {{80, true}, {212, true}, {16, false}, {24, false}, {32, false}};
    for (size_t i = 0; i < COUNT_OF(CHOICES); i++) {
        const sample_format *format = sample_format_find(CHOICES[i].number);
        if (holds_all(format, job, CHOICES[i].same_invalid))
            return format;
    }
    warn(job->options, "%s: WFDB reads samples of %d as invalid", job->name, INT32_MIN);
    return sample_format_find(32);
}

// Text that must stay on its line.
static void put_line_text(byte_buffer *out, span text)
{
    for (; span_size(text) > 0; text.start++)
        template_put_text(out,
                          (uint8_t)*text.start < ' ' ? span_of(" ") : span_over(text.start, 1));
}

// In the characters that other readers accept.
static void put_units(byte_buffer *out, const char *units)
{
    span text = span_trim(span_of(units));
    if (span_size(text) == 0)
        buffer_printf(out, "NU");
    while (span_size(text) > 0) {
        if (span_take(&text, "\xc2\xb5") || span_take(&text, "\xce\xbc")) {
            buffer_put_byte(out, 'u');
        } else if (span_take(&text, "\xc2\xb0")) {
            buffer_printf(out, "deg");
        } else {
            char byte = *text.start++;
            bool allowed = is_letter(byte) || is_digit(byte) || strchr("^-?%/", byte);
            buffer_put_byte(out, allowed ? (uint8_t)byte : '_');
        }
    }
}

static void put_signal(const write_job *job, const ecgz_signal *signal, const sample_format *format,
                       byte_buffer *out)
{
    buffer_printf(out, "$+$N.dat %d", format->number);
    if (signal->frame_samples > 1)
        buffer_printf(out, "x%u", signal->frame_samples);
    double baseline = round(CLAMP(signal->baseline, INT32_MIN, INT32_MAX));
    if (fabs(baseline - signal->baseline) > 1)
        warn(job->options, "%s: the baseline of \"%s\" is beyond what WFDB can state", job->name,
             signal->label);
    buffer_printf(out, " %s(%d)/", signal->gain != 0 ? "$G" : "1", (int32_t)baseline);
    put_units(out, signal->gain != 0 ? signal->units : "adu");

    int64_t low = MAX(signal->low, sample_format_invalid(format));
    int64_t high = MIN(signal->high, sample_format_highest(format));
    bool is_empty = low >= high;
    buffer_printf(out, " %d %d $F $C 0",
                  is_empty ? format->bits : bit_length((uint64_t)(high - low)),
                  is_empty ? 0 : (int32_t)(low + (high - low + 1) / 2));
    span label = span_trim(span_of(signal->label));
    if (span_size(label) > 0)
        buffer_put_byte(out, ' ');
    put_line_text(out, label);
    buffer_put_byte(out, '\n');
}

static void put_notes(byte_buffer *out, const char *notes)
{
    while (notes && *notes && out->size < MAX_HEADER_SIZE / 2) {
        size_t size = MIN(strcspn(notes, "\n"), (size_t)MAX_COMMENT);
        buffer_printf(out, "# ");
        put_line_text(out, span_over(notes, size));
        buffer_put_byte(out, '\n');
        notes += size + (notes[size] == '\n');
    }
}

static void make_template(const write_job *job, byte_buffer *out)
{
    const recording *whole = job->recording;
    if (whole->frame_rate == 0 && whole->signal_count > 0)
        warn(job->options, "%s: the rate is unknown, so WFDB's default is stated; --rate sets it",
             job->name);
    char rate[REAL_TEXT_SIZE];
    buffer_printf(out, "$N %zu %s %s", whole->signal_count,
                  real_print(rate, whole->frame_rate > 0 ? whole->frame_rate : DEFAULT_RATE),
                  whole->signal_count > 0 ? "$T" : "0");
    start_print(out, &whole->start);
    buffer_put_byte(out, '\n');
    const sample_format *format = choose_format(job);
    for (size_t i = 0; i < whole->signal_count; i++)
        put_signal(job, &whole->signals[i], format, out);
    put_notes(out, whole->notes);
}

static ecgz_status no_more_bytes(side_source *source, size_t size, ecgz_error *error)
{
    (void)source;
    (void)size;
    (void)error;
    return ECGZ_OK;
}

ecgz_status wfdb_write(const write_job *job, ecgz_error *error)
{
    byte_buffer template = {0};
    make_template(job, &template);
    side_source nothing = {.need = no_more_bytes};
    write_job regular = *job;
    regular.head = reader_over(template.data, template.size);
    regular.side = &nothing;
    ecgz_status status = template.failed ? FAIL_MEMORY(error) : wfdb_restore(&regular, error);
    buffer_free(&template);
    return status;
}
