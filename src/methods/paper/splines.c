#include "methods/paper/splines.h"

#include "methods/paper/paper.h"
#include "varpro/bspline.h"

enum {
    KNOT_COUNT_ORDER = 4,
    LOWEST_CHANGE_ORDER = 2,
};

static const int64_t LARGEST_LEVEL = (int64_t)1 << 48;

spline spline_new(arena *owner, size_t longest)
{
    size_t length = spline_length(longest);
    return (spline){.knots = arena_alloc(owner, length + SPLINE_ORDER, sizeof(double)),
                    .coefficients = arena_alloc(owner, length, sizeof(double))};
}

void spline_clamp(spline *curve)
{
    for (size_t i = 0; i < SPLINE_ORDER; i++) {
        curve->knots[i] = 0;
        curve->knots[curve->count + i] = (double)curve->length - 1;
    }
}

void code_spline_header(field_stream *stream, spline_coder *coder)
{
    coder->step_code = (int)code_field(stream, SCALE_BITS, (uint64_t)coder->step_code);
    coder->lowest = 0;
}

static void code_knots(field_stream *stream, uint64_t *gaps, spline *curve)
{
    size_t inner_count = code_exp_golomb(stream, KNOT_COUNT_ORDER, curve->count - SPLINE_ORDER);
    if (!fields_require(stream, inner_count <= curve->length - SPLINE_ORDER))
        inner_count = 0;
    curve->count = inner_count + SPLINE_ORDER;
    spline_clamp(curve);
    double *knots = curve->knots + SPLINE_DEGREE;
    for (size_t i = 0; i < inner_count && fields_writing(stream); i++)
        gaps[i] = (uint64_t)(knots[i + 1] - knots[i] - 1);
    code_field_array(stream, gaps, inner_count);
    for (size_t i = 0; i < inner_count; i++)
        knots[i + 1] = knots[i] + (double)gaps[i] + 1;
    fields_require(stream, knots[inner_count] < (double)curve->length - 1);
}

static void code_coefficients(field_stream *stream, spline_coder *coder, spline *curve)
{
    int64_t lowest = LARGEST_LEVEL;
    if (fields_writing(stream)) {
        for (size_t i = 0; i < curve->count; i++)
            lowest = MIN(lowest, (int64_t)curve->coefficients[i]);
        for (size_t i = 0; i < curve->count; i++)
            coder->fields[i] = (uint64_t)((int64_t)curve->coefficients[i] - lowest);
    }
    coder->lowest +=
        unzigzag(code_exp_golomb(stream, LOWEST_CHANGE_ORDER, zigzag(lowest - coder->lowest)));
    fields_require(stream, coder->lowest >= -LARGEST_LEVEL && coder->lowest <= LARGEST_LEVEL);
    code_field_array(stream, coder->fields, curve->count);
    for (size_t i = 0; i < curve->count; i++)
        curve->coefficients[i] = (double)(coder->lowest + (int64_t)coder->fields[i]);
}

void code_spline(field_stream *stream, spline_coder *coder, spline *curve)
{
    code_knots(stream, coder->fields, curve);
    code_coefficients(stream, coder, curve);
}

static void evaluate_spline(const spline *curve, double step, double *values)
{
    for (size_t span = SPLINE_DEGREE; span < curve->count; span++) {
        const double *coefficients = curve->coefficients + span - SPLINE_DEGREE;
        for (int n = (int)curve->knots[span]; n < spline_span_end(curve, span); n++) {
            double basis[SPLINE_ORDER];
            bspline_values(curve->knots + span, SPLINE_DEGREE, n, basis);
            double sum = 0;
            for (int j = 0; j < SPLINE_ORDER; j++)
                sum += coefficients[j] * basis[j];
            values[n] = step * sum;
        }
    }
}

void decode_spline_track(track_reading *reading)
{
    segment_list segments;
    if (!read_segments(reading, &segments))
        return;
    size_t room = spline_length(segments.longest);
    spline curve = spline_new(&reading->memory, room);
    spline_coder coder = {.fields = arena_alloc(&reading->memory, room, sizeof(uint64_t))};
    double *values = arena_alloc(&reading->memory, room, sizeof *values);
    if (reading->memory.failed)
        return;
    code_spline_header(&reading->stream, &coder);
    for (size_t i = 0; i < segments.count; i++) {
        segment span = segments.items[i];
        curve.length = spline_length(span.length);
        code_spline(&reading->stream, &coder, &curve);
        if (!fields_sound(&reading->stream))
            return;
        evaluate_spline(&curve, scale_value(coder.step_code), values);
        store_samples(reading->track, span.start, values, span.length);
    }
    report_bits(reading, PART_WEIGHTS);
}

ecgz_status bspline_decode(const decode_job *job, byte_reader in, ecgz_error *error)
{
    return decode_tracks(decode_spline_track, job, in, error);
}
