// ecgz-dimensions METHOD POLE_BITS RATE <SAMPLES: which architectures the beats get (Fig. 6).
//
// Encodes 16-bit little-endian samples with basic or aligned, and reads the fields back. Prints
// the number of beats in each architecture of Table I, a line for each.
#include <stdio.h>
#include <stdlib.h>

#include "methods/paper/paper.h"
#include "methods/paper/rational.h"
#include "methods/table.h"

enum {
    EXIT_USAGE = 2
};

static ecgz_status read_samples(arena *memory, track *signal, ecgz_error *error)
{
    signal->samples = arena_alloc(memory, MAX_TRACK_SAMPLES, sizeof *signal->samples);
    if (!signal->samples)
        return FAIL_MEMORY(error);
    uint8_t bytes[2];
    while (signal->count < MAX_TRACK_SAMPLES && fread(bytes, sizeof bytes, 1, stdin) == 1)
        signal->samples[signal->count++] = (int16_t)(bytes[0] | bytes[1] << 8);
    return signal->count > 0 ? ECGZ_OK : FAIL(error, ECGZ_ERROR_FORMAT, "there are no samples");
}

static void print_dimensions(track_reading *reading)
{
    field_stream *stream = &reading->stream;
    segment_list segments;
    rational_header header = {0};
    if (!read_segments(reading, &segments))
        return;
    code_rational_header(stream, &header);
    code_average_beat(stream, &header);
    size_t counts[MT_MAX_ARCHITECTURES] = {0};
    for (size_t i = 0; i < segments.count; i++) {
        if (i % GROUP_SEGMENTS == 0) {
            code_padding(stream);
            reader_varint(&stream->in);
        }
        rational_beat beat = {0};
        code_rational_beat(stream, &header, &beat);
        counts[beat.shape.choice.architecture] += segments.items[i].is_beat && beat.shape.norm > 0;
    }
    for (size_t d = 0; d < header.space.count; d++)
        printf("%zu\n", counts[d]);
}

static ecgz_status count_dimensions(const track *signal, const ecgz_options *options,
                                    ecgz_error *error)
{
    TRY(ecgz_options_check(options, error));
    const method_row *method = method_by_number(options->method);
    if (method->decode != rational_decode)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "the method must be basic or aligned");
    encode_job job = {signal,  &(error_budget){INFINITY, INFINITY, NULL}, 1,
                      options, machine_detect(1, ECGZ_SIMD_BEST),         NULL};
    byte_buffer bytes = {0};
    ecgz_status status = method->encode(&job, &bytes, error);
    block_report unwanted = {0};
    track_reading reading = {.track = signal,
                             .stream = field_reader(reader_over(bytes.data, bytes.size)),
                             .report = &unwanted};
    if (status == ECGZ_OK)
        status = decode_track(print_dimensions, &reading, error);
    buffer_free(&bytes);
    return status;
}

int main(int argc, char **argv)
{
    ecgz_options options;
    ecgz_options_init(&options, sizeof options);
    if (argc != 4 || ecgz_method_from_name(argv[1], &options.method, NULL) != ECGZ_OK) {
        fputs("usage: ecgz-dimensions basic|aligned POLE_BITS RATE <SAMPLES\n", stderr);
        return EXIT_USAGE;
    }
    options.pole_bits = (int)strtol(argv[2], NULL, 10);
    track signal = {.rate = strtod(argv[3], NULL), .low = INT16_MIN, .high = INT16_MAX};
    arena memory = {0};
    ecgz_error error;
    ecgz_status status = read_samples(&memory, &signal, &error);
    if (status == ECGZ_OK)
        status = count_dimensions(&signal, &options, &error);
    arena_free(&memory);
    if (status != ECGZ_OK)
        fprintf(stderr, "ecgz-dimensions: %s\n", error.message);
    return status == ECGZ_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
