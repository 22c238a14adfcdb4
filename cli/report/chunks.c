#include "report/chunks.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "failure.h"

#define LARGEST_VALUE 0x1p40

enum {
    GROUP_SAMPLES = 12,
    DIGIT_BITS = 6,
    WIDEST_CODE = 42,
    LONGEST_GROUP = 1 + GROUP_SAMPLES * WIDEST_CODE / DIGIT_BITS,
    RESCALED_PARTS = 16,
    // 24 hours of three leads at 360 Hz fit. Longer recordings get a smaller page of excerpts.
    MOST_SAMPLES_IN_FULL = 100000000,
    SAMPLES_IN_EXCERPTS = 30000000,
};

static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

// The chunk under way in one lead.
typedef struct {
    double level; // The last valid original.
    uint64_t original_codes[GROUP_SAMPLES], other_codes[GROUP_SAMPLES];
    int code_count;
    size_t length;
    char text[2 * LONGEST_GROUP * (CHUNK_SAMPLES / GROUP_SAMPLES)];
} open_chunk;

typedef struct {
    FILE *out;
    const ecgz_comparison *comparison;
    const lead_survey *surveys;
    uint64_t stride;
    open_chunk *chunks;
} chunk_writer;

int parts_per_step(const ecgz_signal_pair *pair)
{
    return pair->rescaled ? RESCALED_PARTS : 1;
}

uint64_t chunk_stride(const ecgz_comparison *comparison)
{
    uint64_t total = 0;
    for (size_t i = 0; i < comparison->pair_count; i++)
        total += comparison->pairs[i]->sample_count;
    return total <= MOST_SAMPLES_IN_FULL ? 1 : total / SAMPLES_IN_EXCERPTS + 1;
}

static bool touches(uint64_t number, uint64_t first, uint64_t last)
{
    return first / CHUNK_SAMPLES <= number && number <= last / CHUNK_SAMPLES;
}

static bool is_kept(const chunk_writer *writer, size_t lead, uint64_t number)
{
    const lead_survey *survey = &writer->surveys[lead];
    bool kept = number % writer->stride == 0 || number == survey->largest_error_at / CHUNK_SAMPLES;
    for (size_t i = 0; !kept && i < survey->worst_count; i++)
        kept = touches(number, survey->worst[i].first, survey->worst[i].end);
    return kept;
}

static uint64_t code_of(double value)
{
    if (!(fabs(value) < LARGEST_VALUE))
        return 0;
    int64_t whole = (int64_t)(value + copysign(0.5, value));
    return (uint64_t)(whole < 0 ? -2 * whole : 2 * whole + 1);
}

static void put_group(open_chunk *chunk, const uint64_t *codes)
{
    uint64_t all = 0;
    for (int i = 0; i < GROUP_SAMPLES; i++)
        all |= codes[i];
    int width = 0;
    while (all >> width)
        width++;
    char *next = chunk->text + chunk->length;
    *next++ = digits[width];
    uint64_t bits = 0;
    for (int i = 0, held = 0; i < GROUP_SAMPLES; i++) {
        bits = bits << width | codes[i];
        for (held += width; held >= DIGIT_BITS; held -= DIGIT_BITS)
            *next++ = digits[bits >> (held - DIGIT_BITS) & ((1 << DIGIT_BITS) - 1)];
    }
    chunk->length = (size_t)(next - chunk->text);
}

static void add_sample(open_chunk *chunk, double original, double other, int parts)
{
    chunk->original_codes[chunk->code_count] = code_of(original - chunk->level);
    if (!isnan(original))
        chunk->level = original;
    chunk->other_codes[chunk->code_count] = code_of((other - chunk->level) * parts);
    if (++chunk->code_count == GROUP_SAMPLES) {
        put_group(chunk, chunk->original_codes);
        put_group(chunk, chunk->other_codes);
        chunk->code_count = 0;
    }
}

static void finish_chunk(FILE *out, open_chunk *chunk, size_t lead, uint64_t number)
{
    while (chunk->code_count > 0)
        add_sample(chunk, NAN, NAN, 1);
    fprintf(out, "<script type=\"text/plain\" id=\"chunk-%zu-%" PRIu64 "\">", lead, number);
    fwrite(chunk->text, 1, chunk->length, out);
    fputs("</script>\n", out);
    chunk->length = 0;
    chunk->level = 0;
}

static void take_samples(void *context, const ecgz_pair_samples *samples)
{
    const chunk_writer *writer = context;
    const ecgz_signal_pair *pair = writer->comparison->pairs[samples->pair];
    open_chunk *chunk = &writer->chunks[samples->pair];
    int parts = parts_per_step(pair);
    for (size_t first = 0, end; first < samples->count; first = end) {
        uint64_t number = (samples->first + first) / CHUNK_SAMPLES;
        size_t chunk_end = (size_t)((number + 1) * CHUNK_SAMPLES - samples->first);
        end = chunk_end < samples->count ? chunk_end : samples->count;
        if (!is_kept(writer, samples->pair, number))
            continue;
        for (size_t i = first; i < end; i++)
            add_sample(chunk, samples->original[i], samples->other[i], parts);
        if (end == chunk_end || samples->first + end == pair->sample_count)
            finish_chunk(writer->out, chunk, samples->pair, number);
    }
}

ecgz_status write_chunks(FILE *out, ecgz_comparer *comparer, const lead_survey *surveys,
                         ecgz_error *error)
{
    const ecgz_comparison *comparison = ecgz_comparer_comparison(comparer);
    chunk_writer writer = {out, comparison, surveys, chunk_stride(comparison),
                           calloc(comparison->pair_count, sizeof(open_chunk))};
    if (!writer.chunks)
        return set_error(error, ECGZ_ERROR_MEMORY, "the page", "out of memory");
    ecgz_status status = ecgz_comparer_visit(comparer, take_samples, &writer, error);
    free(writer.chunks);
    return status;
}
