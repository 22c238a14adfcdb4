#include "base/parallel.h"
#include "methods/paper/budget_search.h"
#include "methods/paper/knot_removal.h"
#include "methods/paper/paper.h"

// About what a knot and its coefficient take.
static const double KNOT_BITS = 13;

// With spline_fit_quantize, rounding a coefficient adds this much of a step's usual squared error
// for each sample between two knots.
static const double ERROR_PER_SAMPLE = 0.3;

typedef struct {
    const track *track;
    progress_meter *progress;
    segment_list segments;
    float *worth; // Of a knot on each sample of the track.
    spline_fit fit;
    spline_coder coder;
} spline_writing;

static ecgz_status rank_group(void *context, size_t group, ecgz_error *error)
{
    const spline_writing *self = context;
    arena memory = {0};
    spline_fit fit = spline_fit_new(&memory, self->segments.longest);
    double *weights = arena_alloc(&memory, self->segments.longest, sizeof *weights);
    bool failed = memory.failed;
    for (size_t i = group * GROUP_SEGMENTS; !failed && i < group_end(&self->segments, group); i++) {
        segment span = self->segments.items[i];
        spline_fit_load(&fit, self->track, span);
        rank_knots(&fit, weights, self->worth + span.start);
    }
    arena_free(&memory);
    if (failed)
        return FAIL_MEMORY(error);
    return progress_add(self->progress, group_samples(&self->segments, group), error);
}

// Wider B-splines spread a coefficient's error over more samples, and so want a finer step.
static double coefficient_step(const spline_writing *self, double bit_price)
{
    size_t coefficient_count = SPLINE_ORDER * self->segments.count;
    for (size_t n = 0; n < self->track->count; n++)
        coefficient_count += self->worth[n] > KNOT_BITS * bit_price;
    double spacing = (double)self->track->count / (double)coefficient_count;
    return step_at_price(bit_price / (ERROR_PER_SAMPLE * spacing));
}

static void write_splines(void *context, double bit_price, field_stream *stream)
{
    spline_writing *self = context;
    self->coder.step_code = scale_code(coefficient_step(self, bit_price));
    write_segments(stream, &self->segments);
    code_spline_header(stream, &self->coder);
    for (size_t i = 0; i < self->segments.count; i++) {
        segment span = self->segments.items[i];
        spline_fit_load(&self->fit, self->track, span);
        keep_knots(&self->fit, self->worth + span.start, KNOT_BITS * bit_price);
        spline_fit_quantize(&self->fit, scale_value(self->coder.step_code));
        code_spline(stream, &self->coder, &self->fit.curve);
    }
}

static ecgz_status encode_spline_track(const track_job *job, byte_buffer *out, ecgz_error *error)
{
    spline_writing self = {.track = job->track, .progress = job->progress};
    TRY(cut_segments(job->track, CUT_AS_DETECTED, job->memory, &self.segments, error));
    size_t room = spline_length(self.segments.longest);
    self.worth = arena_alloc(job->memory, job->track->count, sizeof *self.worth);
    self.fit = spline_fit_new(job->memory, room);
    self.coder.fields = arena_alloc(job->memory, room, sizeof *self.coder.fields);
    if (job->memory->failed)
        return FAIL_MEMORY(error);
    TRY(parallel_for(job->machine.threads, group_count(&self.segments), rank_group, &self, error));
    return meet_budget(job, &(rival){write_splines, &self, decode_spline_track}, out, error);
}

ecgz_status bspline_encode(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    return encode_tracks(encode_spline_track, job, out, error);
}
