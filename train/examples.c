#include "examples.h"

#include <math.h>

#include <ecgz/recording.h>

#include "base/random.h"
#include "methods/codebook/parts.h"

enum {
    RUN_EXAMPLES = 50000, // At the most, so that small files count as much as large ones.
    MOST_TRACKS = 16,
    MOST_SAMPLES = 650000,
};

// A run takes the first `share` of the samples, so that short recordings are learned too.
static const struct {
    double prdn, share;
    size_t track_count;
} RUNS[] = {{2, 0.2, MOST_TRACKS}, {4, 1, MOST_TRACKS}, {4, 0.02, 1}, {6, 1, 1}, {9, 1, 1}};

typedef struct {
    network_example *kept;
    uint32_t seen;
    random_source random;
} reservoir;

static void see(void *context, const network_example *example)
{
    reservoir *self = context;
    uint32_t place =
        self->seen < RUN_EXAMPLES ? self->seen : random_below(&self->random, self->seen + 1);
    if (place < RUN_EXAMPLES)
        self->kept[place] = *example;
    self->seen++;
}

static error_budget budget_for(const track *signal, double prdn)
{
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < signal->count; i++) {
        sum += signal->samples[i];
        squares += (double)signal->samples[i] * signal->samples[i];
    }
    double energy = squares - sum * sum / (double)signal->count;
    return (error_budget){.squared_sum = energy * prdn * prdn / 1e4, .largest = INFINITY};
}

static ecgz_status observe_run(const ecgz_run *run, const byte_buffer *signals, size_t index,
                               byte_buffer *examples, ecgz_error *error)
{
    track tracks[MOST_TRACKS];
    error_budget budgets[MOST_TRACKS];
    size_t count = MIN(run->signal_count, RUNS[index].track_count);
    for (size_t i = 0; i < count; i++) {
        double rate = run->signals[i]->rate;
        size_t total = signals[i].size / sizeof(int32_t);
        size_t length = (size_t)MAX(RUNS[index].share * (double)total, 10 * rate);
        tracks[i] =
            (track){(void *)signals[i].data, MIN(length, total), rate, INT32_MIN, INT32_MAX};
        budgets[i] = budget_for(&tracks[i], RUNS[index].prdn);
    }
    ecgz_options options;
    ecgz_options_init(&options, sizeof options);
    encode_job job = {tracks, budgets, count, &options, machine_detect(1, ECGZ_SIMD_BEST), NULL};
    size_t start = examples->size;
    reservoir sample = {.kept =
                            (void *)buffer_extend(examples, RUN_EXAMPLES * sizeof *sample.kept)};
    if (!sample.kept)
        return FAIL_MEMORY(error);
    byte_buffer out = {0};
    ecgz_status status = encode_part(&job, &(example_observer){see, &sample}, &out, error);
    buffer_free(&out);
    examples->size = start + MIN(sample.seen, RUN_EXAMPLES) * sizeof *sample.kept;
    return status;
}

static ecgz_status read_signals(ecgz_reader *reader, byte_buffer *signals, ecgz_error *error)
{
    size_t count = MIN(ecgz_reader_recording(reader)->run->signal_count, MOST_TRACKS);
    while (signals[0].size < MOST_SAMPLES * sizeof(int32_t)) {
        const ecgz_piece *piece;
        TRY(ecgz_reader_next(reader, &piece, error));
        if (!piece)
            break;
        for (size_t i = 0; i < count; i++) {
            buffer_put(&signals[i], piece->samples[i], piece->counts[i] * sizeof(int32_t));
            if (signals[i].failed)
                return FAIL_MEMORY(error);
        }
    }
    return ECGZ_OK;
}

ecgz_status collect_examples(const char *path, byte_buffer *examples, ecgz_error *error)
{
    ecgz_file_options options;
    ecgz_file_options_init(&options, sizeof options);
    ecgz_reader *reader;
    TRY(ecgz_reader_open(path, &options, &reader, error));
    byte_buffer signals[MOST_TRACKS] = {0};
    ecgz_status status = read_signals(reader, signals, error);
    for (size_t i = 0; i < COUNT_OF(RUNS) && status == ECGZ_OK; i++)
        status = observe_run(ecgz_reader_recording(reader)->run, signals, i, examples, error);
    for (size_t i = 0; i < MOST_TRACKS; i++)
        buffer_free(&signals[i]);
    ecgz_reader_free(reader);
    return status;
}
