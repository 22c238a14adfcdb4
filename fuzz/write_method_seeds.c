// write_method_seeds METHOD FOLDER: encodes synthesized ECGs as first inputs for a method's fuzzer.
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "fuzz.h"
#include "method_case.h"
#include "methods/table.h"
#include "synth.h"

typedef struct {
    int leads;
    int level;
    size_t count;
    double rate;
    double rms_error; // In steps of 5 uV, as is the next.
    double max_error;
} seed;

static const seed SEEDS[] = {
    {1, 5, 9, 360, 3, INFINITY},    {1, 5, 1500, 360, 4, INFINITY}, {1, 1, 2500, 128, 3, INFINITY},
    {2, 9, 3000, 128, 2, INFINITY}, {3, 5, 1500, 250, 5, INFINITY}, {1, 9, 9000, 360, 6, INFINITY},
    {1, 5, 1200, 128, INFINITY, 8}, {2, 5, 900, 128, INFINITY, 1},  {2, 5, 700, 100, 0, 0},
    {1, 9, 900, 100, 0, 0},         {1, 1, 300, 360, 0, 0},
};

static void encode(ecgz_method method, const seed *plan, byte_buffer *out)
{
    arena memory = {0};
    method_case_write((size_t)plan->leads, plan->count, plan->rate, 16, out);
    byte_reader described = reader_over(out->data, out->size);
    method_case subject = method_case_read(&described, &memory);
    int32_t *samples = arena_alloc(&memory, plan->leads * plan->count, sizeof *samples);
    require(!memory.failed, "there is memory for the tracks");
    synth_settings settings = synth_defaults();
    settings.rate = plan->rate;
    settings.lead_count = plan->leads;
    settings.ectopic_share = 0.2;
    synth_signals(&settings, samples, plan->count);

    error_budget budgets[MAX_CASE_TRACKS];
    for (size_t i = 0; i < subject.track_count; i++) {
        subject.tracks[i].samples = samples + i * plan->count;
        budgets[i] = (error_budget){plan->rms_error * plan->rms_error * (double)plan->count,
                                    plan->max_error, NULL};
    }
    ecgz_options options;
    ecgz_options_init(&options, sizeof options);
    options.method = method;
    options.level = plan->level;
    encode_job job = {subject.tracks,
                      budgets,
                      subject.track_count,
                      &options,
                      machine_detect(1, ECGZ_SIMD_BEST),
                      NULL};
    require(method_by_number(method)->encode(&job, out, NULL) == ECGZ_OK, "a seed encodes");
    arena_free(&memory);
}

int main(int argc, char **argv)
{
    ecgz_method method;
    if (argc != 3 || ecgz_method_from_name(argv[1], &method, NULL) != ECGZ_OK) {
        fputs("usage: write_method_seeds METHOD FOLDER\n", stderr);
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < COUNT_OF(SEEDS); i++) {
        // Only the codebook method is ever given an exact budget.
        if (SEEDS[i].max_error == 0 && method != ECGZ_METHOD_CODEBOOK)
            continue;
        byte_buffer bytes = {0};
        byte_buffer path = {0};
        encode(method, &SEEDS[i], &bytes);
        buffer_printf(&path, "%s/%s-%zu", argv[2], argv[1], i);
        FILE *file = path.failed ? NULL : fopen((const char *)path.data, "wb");
        require(file && fwrite(bytes.data, 1, bytes.size, file) == bytes.size && fclose(file) == 0,
                "a seed can be written");
        buffer_free(&bytes);
        buffer_free(&path);
    }
    return EXIT_SUCCESS;
}
