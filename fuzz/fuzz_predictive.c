// Any bytes as signals for the predictive coder to keep within a budget, and then as damage to the
// block that it wrote.
#include <math.h>
#include <string.h>

#include "base/arena.h"
#include "base/numbers.h"
#include "fuzz.h"
#include "methods/predictive/predictive.h"

enum {
    MOST_TRACKS = 4,
    MOST_SAMPLES = 1024,
};

typedef struct {
    track originals[MOST_TRACKS];
    track restored[2][MOST_TRACKS];
    error_budget budgets[MOST_TRACKS];
    size_t count;
} block;

// The bytes repeat as rises, which makes beats, tones and alphabets out of few of them.
static void fill(const track *signal, byte_reader rises, int64_t gain, const track *source)
{
    int64_t level = 0;
    for (size_t i = 0; i < signal->count; i++) {
        level += rises.left > 0 ? (int8_t)rises.next[i % rises.left] : 0;
        int64_t value = level * gain + (source ? source->samples[i] : 0);
        signal->samples[i] = (int32_t)CLAMP(value, signal->low, signal->high);
    }
}

static double read_limit(byte_reader *in)
{
    int code = reader_byte(in);
    return code == UINT8_MAX ? INFINITY : floor(exp2(code / 3.0)) - 1;
}

static block read_block(byte_reader *in, arena *memory)
{
    block b = {.count = 1 + reader_byte(in) % MOST_TRACKS};
    size_t length = 1 + reader_uint(in, 2) % MOST_SAMPLES;
    for (size_t i = 0; i < b.count; i++) {
        uint8_t style = reader_byte(in);
        int32_t high = INT32_MAX >> style % 32;
        track signal = {NULL, style & 32 ? 1 + length / 2 : length, reader_byte(in), -high - 1,
                        high};
        track *copies[] = {&b.originals[i], &b.restored[0][i], &b.restored[1][i]};
        for (size_t k = 0; k < COUNT_OF(copies); k++) {
            *copies[k] = signal;
            copies[k]->samples = arena_alloc(memory, signal.count, sizeof(int32_t));
        }
        require(!memory->failed, "there is memory for the tracks");
        b.budgets[i].squared_sum = read_limit(in);
        b.budgets[i].largest = read_limit(in);
        bool follows = style & 64 && i > 0 && b.originals[i - 1].count == signal.count;
        int64_t gain = 1 + (int64_t)fmin(read_limit(in), INT32_MAX);
        size_t rise_count = reader_byte(in);
        fill(&b.originals[i], reader_split(in, MIN(rise_count, in->left)), gain,
             follows ? &b.originals[i - 1] : NULL);
    }
    return b;
}

// Decodes with the widest and with the portable kernels.
static ecgz_status decode_twice(const block *b, const byte_buffer *bytes)
{
    ecgz_status statuses[2];
    for (int k = 0; k < 2; k++) {
        machine cpu = machine_detect(1, k ? ECGZ_SIMD_PORTABLE : ECGZ_SIMD_BEST);
        decode_job job = {b->restored[k], b->count, cpu, NULL};
        statuses[k] = predictive_decode(&job, reader_over(bytes->data, bytes->size), NULL);
    }
    require(statuses[0] == statuses[1], "all instruction sets agree on the status");
    for (size_t i = 0; statuses[0] == ECGZ_OK && i < b->count; i++) {
        const track *signal = &b->restored[0][i];
        require(memcmp(signal->samples, b->restored[1][i].samples,
                       signal->count * sizeof(int32_t)) == 0,
                "all instruction sets agree on the samples");
        for (size_t n = 0; n < signal->count; n++)
            require(signal->low <= signal->samples[n] && signal->samples[n] <= signal->high,
                    "samples are within their range");
    }
    return statuses[0];
}

static void check_budget(const track *original, const track *restored, const error_budget *budget)
{
    double squared_sum = 0;
    for (size_t n = 0; n < original->count; n++) {
        double error = fabs((double)original->samples[n] - restored->samples[n]);
        require(error <= budget->largest, "the largest error holds");
        squared_sum += error * error;
    }
    require(squared_sum <= budget->squared_sum, "the squared error holds");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    arena memory = {0};
    byte_reader in = reader_over(data, size);
    ecgz_options options;
    ecgz_options_init(&options, sizeof options);
    options.level = 1 + reader_byte(&in) % 9;
    block b = read_block(&in, &memory);

    byte_buffer bytes = {0};
    encode_job job = {b.originals, b.budgets, b.count, &options, machine_detect(1, ECGZ_SIMD_AVX2),
                      NULL};
    require(predictive_encode(&job, &bytes, NULL) == ECGZ_OK, "any signal encodes");
    require(decode_twice(&b, &bytes) == ECGZ_OK, "what was encoded decodes");
    for (size_t i = 0; i < b.count; i++)
        check_budget(&b.originals[i], &b.restored[0][i], &b.budgets[i]);

    if (in.left > 0) {
        for (size_t i = 0; i < MIN(in.left, bytes.size); i++)
            bytes.data[i] ^= in.next[i];
        ecgz_status status = decode_twice(&b, &bytes);
        require(status == ECGZ_OK || status == ECGZ_ERROR_DAMAGED, "bad bytes are called damaged");
    }
    buffer_free(&bytes);
    arena_free(&memory);
    return 0;
}
