#include "report/shapes.h"

#include <string.h>

#include "describe.h"

enum {
    MOST_SHAPE_VALUES = 2000000, // In the page.
    POINTS_PER_SHAPE = 200,      // Enough for a small drawing.
};

typedef struct {
    json_writer *json;
    const ecgz_comparison *comparison;
    size_t value_count;
} shape_writer;

// The comparison's other run may be a choice of the archive's signals, or join its segments.
static size_t lead_of(const ecgz_comparison *comparison, const ecgz_shape *shape)
{
    const ecgz_decoder *decoder = comparison->other->decoder;
    const ecgz_run *stored = ecgz_decoder_run(decoder, shape->run), *read = comparison->other->run;
    bool same_places =
        ecgz_decoder_info(decoder)->run_count == 1 && stored->signal_count == read->signal_count;
    size_t lead = 0;
    for (; lead < comparison->pair_count; lead++) {
        size_t index = comparison->pairs[lead]->other_index;
        if (same_places
                ? index == shape->signal
                : !strcmp(read->signals[index]->label, stored->signals[shape->signal]->label))
            break;
    }
    return lead;
}

static double seconds_at(const ecgz_run *run, uint64_t frame)
{
    return run->frame_rate > 0 ? (double)frame / run->frame_rate : 0;
}

// The time of the shape's block, from the start of what is compared.
static void json_block_time(json_writer *json, const ecgz_recording *archive,
                            const ecgz_shape *shape)
{
    double start = -archive->offset;
    for (size_t i = 0; i < shape->run; i++) {
        const ecgz_run *earlier = ecgz_decoder_run(archive->decoder, i);
        start += seconds_at(earlier, earlier->frame_count);
    }
    const ecgz_run *run = ecgz_decoder_run(archive->decoder, shape->run);
    uint64_t end = shape->first_frame + run->block_frames;
    json_number(json, "from", start + seconds_at(run, shape->first_frame));
    json_number(json, "to",
                start + seconds_at(run, end < run->frame_count ? end : run->frame_count));
}

static void write_shape(void *context, const ecgz_shape *shape)
{
    shape_writer *writer = context;
    json_writer *json = writer->json;
    size_t lead = lead_of(writer->comparison, shape), stride = shape->length / POINTS_PER_SHAPE;
    stride += stride == 0;
    if (lead == writer->comparison->pair_count || writer->value_count > MOST_SHAPE_VALUES)
        return;
    writer->value_count += shape->length / stride;
    json_open(json, NULL, '{');
    json_count(json, "lead", lead);
    json_block_time(json, writer->comparison->other, shape);
    json_count(json, "beat_count", shape->beat_count);
    json_open(json, "values", '[');
    for (size_t i = shape->anchor % stride; i < shape->length; i += stride)
        json_rounded(json, NULL, shape->values[i]);
    json_close(json, ']');
    // Each is [real part, imaginary part, multiplicity].
    json_open(json, "poles", '[');
    for (size_t i = 0; i < shape->pole_count; i++) {
        json_open(json, NULL, '[');
        json_rounded(json, NULL, shape->poles[2 * i]);
        json_rounded(json, NULL, shape->poles[2 * i + 1]);
        json_count(json, NULL, shape->multiplicity[i]);
        json_close(json, ']');
    }
    json_close(json, ']');
    json_close(json, '}');
}

ecgz_status json_archive(json_writer *json, const ecgz_comparison *comparison, ecgz_error *error)
{
    ecgz_decoder *decoder = comparison->other->decoder;
    shape_writer writer = {json, comparison, 0};
    const ecgz_breakdown *breakdown;
    json_open(json, "shapes", '[');
    ecgz_status status = ecgz_decoder_inspect(decoder, &breakdown, write_shape, &writer, error);
    json_close(json, ']');
    if (status == ECGZ_OK) {
        json_info(json, ecgz_decoder_info(decoder));
        json_breakdown(json, breakdown);
    }
    return status;
}
