// Recordings in memory, and the streams made of them, for tests of the in-memory API.
#ifndef ECGZ_TESTS_STREAMS_H
#define ECGZ_TESTS_STREAMS_H

#include <ecgz/codec.h>

#include "base/arena.h"
#include "base/bytes.h"
#include "container/chunk.h"
#include "support/testing.h"

enum {
    MAX_TEST_SIGNALS = 12
};

// Fails the test with the error's message, unless the call succeeds.
#define assert_ok(call, error)               \
    do {                                     \
        if ((call) != ECGZ_OK)               \
            fail_msg("%s", (error).message); \
    } while (0)

// Start from {0}; release with arena_free(&memory).
typedef struct {
    arena memory;
    size_t signal_count;
    ecgz_signal signals[MAX_TEST_SIGNALS];
    int32_t *samples[MAX_TEST_SIGNALS];
    uint64_t counts[MAX_TEST_SIGNALS];
} test_signals;

// Adds a signal of zeros with the default description, and returns its number.
size_t add_test_signal(test_signals *set, size_t count);

// A synthesized ECG as a 16-bit recorder describes it: 360 Hz, 200 steps a millivolt.
test_signals test_ecg(int lead_count, size_t count);

ecgz_options default_options(void);
ecgz_decode_options default_decode_options(void);

// These fail the test if the call fails.
byte_buffer encode_test_signals(const test_signals *set, const ecgz_options *options);
ecgz_decoded *decode_test_stream(const byte_buffer *stream, const ecgz_decode_options *options);

void assert_same_samples(const test_signals *set, const ecgz_decoded *decoded);

// These fail the test unless the call fails with this status, and with `words` in its message.
void assert_failure(ecgz_status found, const ecgz_error *error, ecgz_status status,
                    const char *words);
void assert_refused(const test_signals *set, const ecgz_options *options, ecgz_status status,
                    const char *words);
void assert_unreadable(const byte_buffer *stream, const ecgz_decode_options *options,
                       ecgz_status status, const char *words);

// Without loss, and quickly.
byte_buffer encode_in_blocks(const test_signals *set, double block_seconds);

// Where a stream's chunk of this kind lies, counting from 0. Fails the test if there is none.
chunk_place find_chunk(const byte_buffer *stream, chunk_kind kind, size_t number);

// A copy without the `size` bytes at `offset`.
byte_buffer copy_without(const byte_buffer *stream, size_t offset, size_t size);

// An ecgz_write whose context is a byte_buffer.
ecgz_write append_to_buffer;

// Bytes behind an ecgz_read that notes how it is used.
typedef struct {
    const byte_buffer *stream;
    bool in_order; // Fails the test on a seek, and gives few bytes at a time.
    uint64_t position;
    uint64_t bytes_read;
} test_source;

ecgz_status open_test_source(test_source *source, const ecgz_decode_options *options,
                             ecgz_decoder **decoder, ecgz_error *error);

#endif
