// golden_write: makes the golden files in valid/ and invalid/ of the current folder from
// synthesized signals. A file that exists is left as it is.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/numbers.h"
#include "container/chunk.h"
#include "entropy/models.h"
#include "synth.h"

typedef struct {
    ecgz_signal signals[SYNTH_MAX_LEADS];
    int32_t *samples[SYNTH_MAX_LEADS];
    uint64_t counts[SYNTH_MAX_LEADS];
    ecgz_options options;
} recording;

// A field that is 0 leaves the default.
typedef struct {
    const char *name;
    int leads;
    float seconds;
    ecgz_method method;
    int level;
    double rate, hum_mv;
    double prdn, prd, max_error;
    bool lossless;
    double block_seconds;
    void (*alter)(recording *subject);
} recipe;

static void without_beats(recording *subject)
{
    subject->options.beat_model = false;
}

static void with_wavelet_shapes(recording *subject)
{
    subject->options.rational_shapes = false;
}

static void with_wide_fields(recording *subject)
{
    subject->options.pole_bits = 6;
    subject->options.coefficient_bits = 10;
    subject->options.architectures = "2,4;8;1,1,3,3";
}

// As when a converter's steps have been scaled to other units.
static void with_missing_codes(recording *subject)
{
    for (size_t i = 0; i < subject->counts[0]; i++)
        subject->samples[0][i] = subject->samples[0][i] * 22 / 7;
}

// In lead III, which otherwise follows from I and II.
static void with_a_glitch(recording *subject)
{
    subject->samples[2][100] += 40;
}

// Beats that vary in several ways, as when the heart's axis sways, and a pause of half a minute.
static void made_restless(recording *subject)
{
    int32_t **leads = subject->samples;
    for (size_t i = 0; i < subject->counts[0]; i++) {
        int32_t sway = abs((int32_t)(i % 1700) - 850) - 425;
        int32_t swell = abs((int32_t)(i % 1130) - 565);
        leads[0][i] += (leads[1][i] * sway + leads[0][i] * swell) / 800;
        leads[1][i] += (leads[2][i] * swell - leads[1][i] * sway) / 800;
        if (i / 6000 == 3)
            leads[0][i] = leads[1][i] = leads[2][i] = 0;
    }
}

// Any 32-bit samples, with nothing known of them.
static void as_bare_words(recording *subject)
{
    ecgz_signal_init(&subject->signals[0], sizeof(ecgz_signal));
    for (size_t i = 0; i < subject->counts[0]; i++) {
        int64_t swollen = subject->samples[0][i] * (int64_t)20000003;
        subject->samples[0][i] = (int32_t)CLAMP(swollen, INT32_MIN, INT32_MAX);
    }
}

// Five signals with all that a block's plan and a description can hold.
static void made_awkward(recording *subject)
{
    ecgz_signal *signals = subject->signals;
    for (size_t i = 0; i < subject->counts[0]; i++) {
        if (i % 500 < 20)
            subject->samples[0][i] = signals[0].invalid;
        subject->samples[2][i] = -7;
        subject->samples[3][i] = i % 300 < 4;
    }
    signals[1].high = 60;
    signals[1].invalid = -12;
    signals[2].label = "flat \xc2\xb5";
    signals[2].units = "l/min";
    signals[2].gain = -1.0 / 3;
    signals[2].baseline = 1024.5;
    signals[3].label = "flat or not";
    signals[3].exact = true;
    signals[3].has_invalid = false;
    signals[4].rate /= 3;
    subject->counts[4] /= 5;
    subject->options.note = "a note";
}

static const recipe RECIPES[] = {
    {"codebook", 2, 60, .level = 5},
    {"codebook-level-1", 2, 60, .level = 1},
    {"codebook-level-4", 1, 60, .level = 4},
    {"codebook-level-6", 1, 60, .level = 6},
    {"codebook-level-7", 1, 60, .level = 7},
    {"codebook-level-9", 2, 60, .level = 9},
    {"codebook-long", 1, 600, .rate = 128, .prdn = 12},
    {"codebook-long-level-9", 1, 300, .level = 9, .prdn = 9},
    {"codebook-restless", 3, 240, .rate = 200, .prdn = 7, .alter = made_restless},
    {"codebook-parts", 2, 1120, .level = 2, .hum_mv = 0.03, .prdn = 14},
    {"codebook-quick-fine", 1, 145, .level = 1, .prdn = 1.5},
    {"codebook-12-leads", 12, 10, .rate = 500, .prdn = 6},
    {"codebook-hum", 1, 30, .hum_mv = 0.1, .prd = 5},
    {"codebook-max-error", 2, 20, .max_error = 12},
    {"codebook-max-error-tight", 2, 10, .max_error = 1},
    {"codebook-no-beats", 1, 10, .alter = without_beats},
    {"codebook-wavelet-shapes", 1, 30, .alter = with_wavelet_shapes},
    {"codebook-32-bits", 1, 3, .prdn = 1, .alter = as_bare_words},
    {"codebook-awkward", 5, 5, .block_seconds = 2, .alter = made_awkward},
    {"lossless", 2, 15, .lossless = true},
    {"lossless-level-1", 2, 5, .level = 1, .lossless = true},
    {"lossless-level-3", 2, 5, .level = 3, .lossless = true},
    {"lossless-level-9", 2, 92, .level = 9, .lossless = true},
    {"lossless-long", 1, 100, .hum_mv = 0.1, .lossless = true},
    {"lossless-sparse", 1, 10, .lossless = true, .alter = with_missing_codes},
    {"lossless-12-leads", 12, 2, .lossless = true, .alter = with_a_glitch},
    {"lossless-32-bits", 1, 1, .lossless = true, .alter = as_bare_words},
    {"lossless-awkward", 5, 2, .lossless = true, .alter = made_awkward},
    {"basic", 1, 8, .method = ECGZ_METHOD_BASIC},
    {"basic-wide-fields", 1, 4, ECGZ_METHOD_BASIC, .alter = with_wide_fields},
    {"basic-with-residual", 1, 4, ECGZ_METHOD_BASIC, .max_error = 6},
    {"aligned", 2, 8, .method = ECGZ_METHOD_ALIGNED},
    {"aligned-awkward", 5, 4, ECGZ_METHOD_ALIGNED, .prdn = 5, .alter = made_awkward},
    {"bspline", 1, 6, ECGZ_METHOD_BSPLINE, .prdn = 8},
    {"hermite", 1, 6, ECGZ_METHOD_HERMITE, .prdn = 12},
    {"awt", 1, 6, ECGZ_METHOD_AWT, .prdn = 8},
    {"awpt", 1, 6, ECGZ_METHOD_AWPT, .prdn = 8},
    {"no-samples", 1, .seconds = 0},
    {"one-sample", 1, 1, .rate = 1},
};

// The invalid files are made from this one.
static const recipe BLOCKS = {"blocks", 1, 1.125F, .lossless = true, .block_seconds = 0.25};

static void require(bool holds, const char *name, const char *cause)
{
    if (holds)
        return;
    fprintf(stderr, "golden_write: %s: %s\n", name, cause);
    exit(EXIT_FAILURE);
}

static ecgz_options options_for(const recipe *plan)
{
    ecgz_options options;
    ecgz_options_init(&options, sizeof options);
    options.method = plan->method;
    options.level = plan->level ? plan->level : options.level;
    options.prdn = plan->prdn > 0 ? plan->prdn : ECGZ_UNSET;
    options.prd = plan->prd > 0 ? plan->prd : ECGZ_UNSET;
    options.max_error.value = plan->max_error > 0 ? plan->max_error : ECGZ_UNSET;
    options.lossless = plan->lossless;
    options.block_seconds = plan->block_seconds;
    return options;
}

static recording synthesize(const recipe *plan, arena *memory)
{
    synth_settings settings = synth_defaults();
    settings.lead_count = plan->leads;
    settings.rate = plan->rate > 0 ? plan->rate : settings.rate;
    settings.hum_mv = plan->hum_mv > 0 ? plan->hum_mv : settings.hum_mv;
    settings.ectopic_share = 0.15;
    size_t count = (size_t)(plan->seconds * settings.rate);
    int32_t *samples = arena_alloc(memory, plan->leads * count, sizeof *samples);
    require(samples, plan->name, "out of memory");
    synth_signals(&settings, samples, count);

    recording made = {.options = options_for(plan)};
    for (int lead = 0; lead < plan->leads; lead++) {
        made.samples[lead] = samples + lead * count;
        made.counts[lead] = count;
        made.signals[lead] = (ecgz_signal){
            .size = sizeof(ecgz_signal),
            .label = synth_lead_name(&settings, lead),
            .units = "mV",
            .rate = settings.rate,
            .gain = settings.steps_per_mv,
            .low = -2047,
            .high = 2047,
            .invalid = -2048,
            .has_invalid = true,
        };
    }
    if (plan->alter)
        plan->alter(&made);
    return made;
}

static byte_buffer encode(const recipe *plan)
{
    arena memory = {0};
    recording made = synthesize(plan, &memory);
    ecgz_error error;
    void *data;
    size_t size;
    ecgz_status status =
        ecgz_encode(made.signals, (size_t)plan->leads, (const int32_t *const *)made.samples,
                    made.counts, &made.options, &data, &size, &error);
    require(status == ECGZ_OK, plan->name, error.message);
    byte_buffer stream = {0};
    buffer_put(&stream, data, size);
    ecgz_free(data);
    arena_free(&memory);
    return stream;
}

// Frees the stream.
static void save(const char *folder, const char *name, byte_buffer stream)
{
    char path[100];
    snprintf(path, sizeof path, "%s/%s.ecgz", folder, name);
    require(!stream.failed, path, "out of memory");
    FILE *file = fopen(path, "wbx");
    bool saved = file
                     ? fwrite(stream.data, 1, stream.size, file) == stream.size && fclose(file) == 0
                     : errno == EEXIST;
    require(saved, path, strerror(errno));
    buffer_free(&stream);
}

// The first `size` bytes, with those bits of the byte at `offset` flipped that `flips` has.
static byte_buffer spoil(const byte_buffer *stream, size_t size, size_t offset, uint8_t flips)
{
    byte_buffer spoilt = {0};
    buffer_put(&spoilt, stream->data, size);
    if (!spoilt.failed)
        spoilt.data[offset] ^= flips;
    return spoilt;
}

static byte_buffer later_format(void)
{
    byte_buffer stream = {0};
    buffer_printf(&stream, "ECGZ%cand so on", 200);
    return stream;
}

static byte_buffer unknown_method(void)
{
    byte_buffer body = {0};
    buffer_put_byte(&body, 0);
    range_coder coder = range_encoder(&body);
    code_golomb(&coder, 0, 200);
    range_encoder_finish(&coder);
    require(!body.failed, "unknown-method", "out of memory");
    body.data[0] = (uint8_t)(body.size - 1);
    byte_buffer stream = {0};
    signature_write(&stream);
    chunk_write(&stream, (chunk_name){.kind = CHUNK_WHOLE}, body.data, body.size);
    buffer_free(&body);
    return stream;
}

int main(void)
{
    for (size_t i = 0; i < COUNT_OF(RECIPES); i++)
        save("valid", RECIPES[i].name, encode(&RECIPES[i]));

    byte_buffer blocks = encode(&BLOCKS);
    size_t size = blocks.size;
    save("invalid", "changed-signature", spoil(&blocks, size, 0, 0x20));
    save("invalid", "changed-description", spoil(&blocks, size, 13, 1));
    save("invalid", "changed-block", spoil(&blocks, size, size / 2, 1));
    save("invalid", "changed-index", spoil(&blocks, size, size - 12, 1));
    save("invalid", "cut-off", spoil(&blocks, size * 2 / 3, 0, 0));
    save("invalid", "later-format", later_format());
    save("invalid", "unknown-method", unknown_method());
    save("valid", BLOCKS.name, blocks);
    return EXIT_SUCCESS;
}
