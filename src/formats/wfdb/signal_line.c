#include "formats/wfdb/signal_line.h"

#include <math.h>

#define DEFAULT_GAIN 200.0

// FORMAT[xSAMPLES][:SKEW][+OFFSET]
static ecgz_status parse_format(parser *in, signal_line *signal)
{
    span field = next_field(in);
    span text = field;
    uint64_t number = 0;
    uint64_t samples = 1;
    uint64_t skew = 0;
    bool valid = take_digits(&text, &number);
    while (valid && span_size(text) > 0) {
        char mark = *text.start++;
        uint64_t *value = mark == 'x' ? &samples : mark == ':' ? &skew : &signal->offset;
        valid = (mark == 'x' || mark == ':' || mark == '+') && take_digits(&text, value);
    }
    signal->format = valid && number <= UINT16_MAX ? sample_format_find((int)number) : NULL;
    if (!signal->format)
        return bad_field(in, "a WFDB sample format", field);
    if (samples > ECGZ_MAX_BLOCK_SAMPLES || skew > ECGZ_MAX_BLOCK_SAMPLES)
        return FAIL(in->error, ECGZ_ERROR_UNSUPPORTED,
                    "line %zu: the frame or the skew in \"%.*s\" is past the limit of %d",
                    in->number, QUOTED(field), ECGZ_MAX_BLOCK_SAMPLES);
    signal->frame_samples = (uint32_t)MAX(samples, 1);
    signal->skew = (uint32_t)skew;
    return ECGZ_OK;
}

// GAIN[(BASELINE)][/UNITS]
static ecgz_status parse_gain(parser *in, signal_line *signal)
{
    span field = next_field(in);
    span text = field;
    take_real(in, &text, &signal->gain);
    signal->gain_text = (span){field.start, text.start};
    if (signal->gain == 0 || !isfinite(signal->gain))
        signal->gain = DEFAULT_GAIN;
    if (span_take(&text, "(")) {
        const char *start = text.start;
        bool valid = take_real(in, &text, &signal->baseline);
        signal->baseline = isfinite(signal->baseline) ? signal->baseline : 0;
        signal->baseline_text = (span){start, text.start};
        if (!valid || !span_take(&text, ")"))
            return bad_field(in, "a gain with a baseline", field);
    }
    if (span_size(text) > 0 && !span_take(&text, "/"))
        return bad_field(in, "a gain", field);
    signal->units = text;
    return ECGZ_OK;
}

// The numbers between the gain and the description.
static ecgz_status parse_converter(parser *in, signal_line *signal)
{
    span zero_text = span_of("");
    span unused = span_of("");
    double block_size = 0;
    const struct {
        const char *what;
        double *value;
        span *text;
    } fields[] = {
        {"a resolution", &signal->resolution, &unused},
        {"an ADC zero", &signal->zero, &zero_text},
        {"a first value", &signal->first, &signal->first_text},
        {"a checksum", &signal->checksum, &signal->checksum_text},
        {"a block size", &block_size, &unused},
    };
    for (size_t i = 0; i < COUNT_OF(fields) && has_field(in); i++) {
        // Writers print this for a signal that starts with an invalid sample, or has no other.
        parser ahead = *in;
        if (span_is(next_field(&ahead), "nan")) {
            *in = ahead;
            continue;
        }
        if (is_letter(*in->fields.start)) {
            warn(in->options, "%s: line %zu lacks %s; \"%.*s\" is taken as the description",
                 in->path, in->number, fields[i].what, QUOTED(in->fields));
            break;
        }
        *fields[i].text = next_field(in);
        if (!is_number(*fields[i].text, fields[i].value))
            return bad_field(in, fields[i].what, *fields[i].text);
    }
    if (span_size(signal->first_text) == 0)
        signal->first = signal->zero;
    if (span_size(signal->baseline_text) == 0) {
        signal->baseline = signal->zero;
        signal->baseline_text = zero_text;
    }
    return ECGZ_OK;
}

ecgz_status signal_line_parse(parser *in, signal_line *signal)
{
    span none = span_of("");
    *signal = (signal_line){
        .line = in->line, .baseline_text = none, .first_text = none, .checksum_text = none};
    signal->file = next_field(in);
    TRY(parse_format(in, signal));
    TRY(parse_gain(in, signal));
    TRY(parse_converter(in, signal));
    signal->label = in->fields;
    return ECGZ_OK;
}
