#include "methods/paper/budget_search.h"
#include "methods/paper/packets_adapt.h"
#include "methods/paper/paper.h"

// About what a run and a value take. A coefficient with less energy than their price is dropped.
static const double COEFFICIENT_BITS = 9;

typedef struct {
    framed_track signal;
    packet_header header;
    int64_t *levels; // Room for a frame.
} packet_writing;

static double threshold_at(double bit_price)
{
    return sqrt(COEFFICIENT_BITS * bit_price);
}

static void write_packets(void *context, double bit_price, field_stream *stream)
{
    packet_writing *self = context;
    self->header.step_code = scale_code(step_at_price(bit_price));
    double step = scale_value(self->header.step_code);
    double threshold = threshold_at(bit_price);
    code_packet_header(stream, &self->header);
    for (size_t i = 0; i < self->signal.frame_count; i++) {
        packet_frame *frame = &self->signal.frames[i];
        const double *bands = self->signal.values + i * FRAME_LENGTH;
        for (size_t n = 0; n < frame->length; n++)
            self->levels[n] = fabs(bands[n]) > threshold ? steps_in(bands[n], step) : 0;
        code_packet_frame(stream, &self->header, frame, self->levels);
    }
}

static void load_frames(const track *source, framed_track *signal)
{
    load_samples(source, 0, signal->values, source->count);
    for (size_t i = 0; i < signal->frame_count; i++) {
        size_t length = frame_length_of(source, i);
        double *values = signal->values + i * FRAME_LENGTH;
        double sum = 0;
        for (size_t n = 0; n < length; n++)
            sum += values[n];
        int32_t mean = (int32_t)steps_in(sum, (double)length);
        for (size_t n = 0; n < length; n++)
            values[n] -= mean;
        signal->frames[i] = (packet_frame){length, mean, wavelet_tree()};
    }
}

static ecgz_status encode_packet_track(const track_job *job, bool best_bases, byte_buffer *out,
                                       ecgz_error *error)
{
    packet_writing self = {.header.has_trees = best_bases};
    framed_track *signal = &self.signal;
    signal->frame_count = frame_count_of(job->track);
    signal->frames = arena_alloc(job->memory, signal->frame_count, sizeof *signal->frames);
    signal->values = arena_alloc(job->memory, job->track->count, sizeof *signal->values);
    self.levels = arena_alloc(job->memory, frame_length_of(job->track, 0), sizeof *self.levels);
    double *room = arena_alloc(job->memory, frame_length_of(job->track, 0), sizeof *room);
    if (job->memory->failed)
        return FAIL_MEMORY(error);

    load_frames(job->track, signal);
    if (best_bases)
        TRY(choose_best_bases(signal, job->memory, error));
    TRY(choose_angles(signal, threshold_at(likely_bit_price(job)), job, self.header.angles, error));
    filter_bank bank = filter_bank_at(self.header.angles);
    for (size_t i = 0; i < signal->frame_count; i++)
        packet_analyse(&bank, &signal->frames[i].tree, signal->values + i * FRAME_LENGTH,
                       signal->frames[i].length, room);
    return meet_budget(job, &(rival){write_packets, &self, decode_packet_track}, out, error);
}

static ecgz_status encode_awt_track(const track_job *job, byte_buffer *out, ecgz_error *error)
{
    return encode_packet_track(job, false, out, error);
}

static ecgz_status encode_awpt_track(const track_job *job, byte_buffer *out, ecgz_error *error)
{
    return encode_packet_track(job, true, out, error);
}

ecgz_status awt_encode(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    return encode_tracks(encode_awt_track, job, out, error);
}

ecgz_status awpt_encode(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    return encode_tracks(encode_awpt_track, job, out, error);
}
