#include "methods/paper/tracks.h"

#include "base/numbers.h"
#include "base/parallel.h"

void report_bits(track_reading *reading, block_part part)
{
    reading->report->bits[part] += (double)(reading->stream.bit_count - reading->reported_bits);
    reading->reported_bits = reading->stream.bit_count;
}

void store_samples(const track *target, size_t start, const double *values, size_t count)
{
    double low = target->low;
    double high = target->high;
    int32_t *samples = target->samples + start;
    for (size_t i = 0; i < count; i++) {
        double value = values[i] > low ? values[i] : low;
        value = value < high ? value : high;
        samples[i] = (int32_t)(value + (value < 0 ? -0.5 : 0.5));
    }
}

ecgz_status decode_track(track_decode *decode, track_reading *reading, ecgz_error *error)
{
    decode(reading);
    bool out_of_memory = reading->memory.failed;
    arena_free(&reading->memory);
    if (out_of_memory)
        return FAIL_MEMORY(error);
    code_padding(&reading->stream);
    if (!fields_require(&reading->stream, reading->stream.in.left == 0))
        return FAIL(error, ECGZ_ERROR_DAMAGED, "a signal's fields are cut off or out of range");
    return ECGZ_OK;
}

typedef struct {
    track_decode *decode;
    const decode_job *job;
    byte_reader *inputs;
} block_reading;

static ecgz_status decode_task(void *context, size_t index, ecgz_error *error)
{
    const block_reading *block = context;
    const decode_job *job = block->job;
    block_report unwanted = {0};
    track_reading reading = {.track = &job->tracks[index],
                             .index = index,
                             .stream = field_reader(block->inputs[index]),
                             .threads = threads_per_task(job->machine.threads, job->track_count),
                             .report = job->report ? job->report : &unwanted};
    return decode_track(block->decode, &reading, error);
}

static ecgz_status split_inputs(byte_reader in, byte_reader *inputs, size_t count,
                                ecgz_error *error)
{
    for (size_t i = 0; i + 1 < count; i++)
        inputs[i] = reader_split(&in, reader_varint(&in));
    inputs[count - 1] = in;
    return in.failed ? FAIL(error, ECGZ_ERROR_DAMAGED, "a signal is longer than its block")
                     : ECGZ_OK;
}

ecgz_status decode_tracks(track_decode *decode, const decode_job *job, byte_reader in,
                          ecgz_error *error)
{
    arena memory = {0};
    block_reading block = {decode, job, arena_alloc(&memory, job->track_count, sizeof in)};
    if (!block.inputs)
        return FAIL_MEMORY(error);
    ecgz_status status = split_inputs(in, block.inputs, job->track_count, error);
    if (status == ECGZ_OK) {
        int threads = job->report ? 1 : job->machine.threads;
        status = parallel_for(threads, job->track_count, decode_task, &block, error);
    }
    arena_free(&memory);
    return status;
}
