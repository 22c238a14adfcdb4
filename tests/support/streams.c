#include "support/streams.h"

#include <string.h>

#include "base/numbers.h"
#include "synth.h"

enum {
    PIPE_READ_SIZE = 61
};

size_t add_test_signal(test_signals *set, size_t count)
{
    size_t number = set->signal_count++;
    assert_true(number < MAX_TEST_SIGNALS);
    ecgz_signal_init(&set->signals[number], sizeof(ecgz_signal));
    set->samples[number] = arena_alloc(&set->memory, count, sizeof(int32_t));
    set->counts[number] = count;
    assert_false(set->memory.failed);
    return number;
}

test_signals test_ecg(int lead_count, size_t count)
{
    test_signals set = {0};
    synth_settings settings = synth_defaults();
    settings.lead_count = lead_count;
    int32_t *samples = arena_alloc(&set.memory, lead_count * count, sizeof *samples);
    assert_non_null(samples);
    synth_signals(&settings, samples, count);
    for (int lead = 0; lead < lead_count; lead++) {
        ecgz_signal *signal = &set.signals[add_test_signal(&set, 0)];
        set.samples[lead] = samples + lead * count;
        set.counts[lead] = count;
        signal->label = synth_lead_name(&settings, lead);
        signal->units = "mV";
        signal->rate = settings.rate;
        signal->gain = settings.steps_per_mv;
        signal->low = -INT16_MAX;
        signal->high = INT16_MAX;
        signal->invalid = INT16_MIN;
        signal->has_invalid = true;
    }
    return set;
}

ecgz_options default_options(void)
{
    ecgz_options options;
    ecgz_options_init(&options, sizeof options);
    return options;
}

ecgz_decode_options default_decode_options(void)
{
    ecgz_decode_options options;
    ecgz_decode_options_init(&options, sizeof options);
    return options;
}

byte_buffer encode_test_signals(const test_signals *set, const ecgz_options *options)
{
    ecgz_error error;
    void *data;
    size_t size;
    assert_ok(ecgz_encode(set->signals, set->signal_count, (const int32_t *const *)set->samples,
                          set->counts, options, &data, &size, &error),
              error);
    byte_buffer stream = {0};
    buffer_put(&stream, data, size);
    ecgz_free(data);
    assert_false(stream.failed);
    return stream;
}

ecgz_decoded *decode_test_stream(const byte_buffer *stream, const ecgz_decode_options *options)
{
    ecgz_error error;
    ecgz_decoded *decoded;
    assert_ok(ecgz_decode(stream->data, stream->size, options, &decoded, &error), error);
    return decoded;
}

void assert_same_samples(const test_signals *set, const ecgz_decoded *decoded)
{
    assert_int_equal(decoded->run->signal_count, set->signal_count);
    for (size_t i = 0; i < set->signal_count; i++) {
        assert_int_equal(decoded->run->sample_counts[i], set->counts[i]);
        assert_memory_equal(decoded->samples[i], set->samples[i], set->counts[i] * sizeof(int32_t));
    }
}

void assert_failure(ecgz_status found, const ecgz_error *error, ecgz_status status,
                    const char *words)
{
    assert_int_not_equal(found, ECGZ_OK);
    if (found != status || error->status != status || !strstr(error->message, words))
        fail_msg("wanted status %d and '%s', got %d: %s", status, words, found, error->message);
}

void assert_refused(const test_signals *set, const ecgz_options *options, ecgz_status status,
                    const char *words)
{
    ecgz_error error;
    void *data;
    size_t size;
    assert_failure(ecgz_encode(set->signals, set->signal_count,
                               (const int32_t *const *)set->samples, set->counts, options, &data,
                               &size, &error),
                   &error, status, words);
    assert_null(data);
}

void assert_unreadable(const byte_buffer *stream, const ecgz_decode_options *options,
                       ecgz_status status, const char *words)
{
    ecgz_error error;
    ecgz_decoded *decoded;
    assert_failure(ecgz_decode(stream->data, stream->size, options, &decoded, &error), &error,
                   status, words);
    assert_null(decoded);
}

byte_buffer encode_in_blocks(const test_signals *set, double block_seconds)
{
    ecgz_options options = default_options();
    options.lossless = true;
    options.level = 1;
    options.block_seconds = block_seconds;
    return encode_test_signals(set, &options);
}

chunk_place find_chunk(const byte_buffer *stream, chunk_kind kind, size_t number)
{
    chunk_place place = {.size = SIGNATURE_SIZE};
    for (size_t met = 0; met <= number; met += place.name.kind == kind) {
        place.offset += place.size;
        byte_reader in = reader_over(stream->data + place.offset, stream->size - place.offset);
        assert_true(chunk_parse_header(&in, &place.name, &place.size));
        place.size = chunk_size(place.name, place.size);
    }
    return place;
}

byte_buffer copy_without(const byte_buffer *stream, size_t offset, size_t size)
{
    byte_buffer copy = {0};
    buffer_put(&copy, stream->data, offset);
    buffer_put(&copy, stream->data + offset + size, stream->size - offset - size);
    assert_false(copy.failed);
    return copy;
}

ecgz_status append_to_buffer(void *context, const void *data, size_t size, ecgz_error *error)
{
    (void)error;
    byte_buffer *buffer = context;
    buffer_put(buffer, data, size);
    return buffer->failed ? ECGZ_ERROR_MEMORY : ECGZ_OK;
}

static ecgz_status read_test_source(void *context, uint64_t offset, void *data, size_t size,
                                    size_t *got, ecgz_error *error)
{
    (void)error;
    test_source *source = context;
    if (source->in_order) {
        assert_int_equal(offset, source->position);
        size = MIN(size, PIPE_READ_SIZE);
    }
    *got = offset < source->stream->size ? MIN(size, source->stream->size - offset) : 0;
    if (*got > 0)
        memcpy(data, source->stream->data + offset, *got);
    source->position = offset + *got;
    source->bytes_read += *got;
    return ECGZ_OK;
}

ecgz_status open_test_source(test_source *source, const ecgz_decode_options *options,
                             ecgz_decoder **decoder, ecgz_error *error)
{
    uint64_t length = source->in_order ? ECGZ_UNKNOWN : source->stream->size;
    return ecgz_decoder_open(read_test_source, source, length, options, decoder, error);
}
