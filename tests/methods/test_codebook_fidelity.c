// A code book must not paint a normal beat over an abnormal one. Single beats of a real record are
// changed, and most of each change must survive the default quality.
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "support/mitdb.h"
#include "support/streams.h"

enum {
    STEPS_A_MV = 200,
    SAMPLES = 300 * MITDB_RATE_HZ,
    FIRST_BEAT = 20,
    BEAT_SPACING = 13,
    CHANGES = 24,
};

// Samples from the R peak.
typedef struct {
    int from, to;
} beat_part;

typedef void change(int32_t *peak, beat_part part);

static void flatten(int32_t *peak, beat_part part)
{
    for (int i = part.from; i < part.to; i++)
        peak[i] = peak[part.from] +
                  (peak[part.to] - peak[part.from]) * (i - part.from) / (part.to - part.from);
}

static void raise_100_uv(int32_t *peak, beat_part part)
{
    for (int i = part.from; i < part.to; i++)
        peak[i] += STEPS_A_MV / 10;
}

static void add_spike(int32_t *peak, beat_part part)
{
    peak[part.from] += STEPS_A_MV / 2;
}

static const struct {
    const char *name;
    change *apply;
    beat_part part;
} KINDS[] = {
    {"a removed P wave", flatten, {-90, -30}},
    {"an ST shift", raise_100_uv, {18, 60}},
    {"a dropped beat", flatten, {-100, 170}},
    {"a pacing spike", add_spike, {-20, -19}}, // One sample is 2.8 ms.
};

// The share of the change from `before` to `after` that `restored` shows.
static double share_kept(const int32_t *before, const int32_t *after, const int32_t *restored,
                         beat_part part)
{
    double shown = 0;
    double whole = 0;
    for (int i = part.from; i < part.to; i++) {
        shown += (double)(restored[i] - before[i]) * (after[i] - before[i]);
        whole += (double)(after[i] - before[i]) * (after[i] - before[i]);
    }
    return shown / whole;
}

static void check_record(int record, int level)
{
    test_signals set = test_ecg(1, SAMPLES);
    size_t beat_count;
    const int32_t *before = mitdb_lead(&set.memory, record, 0);
    const int32_t *beats = mitdb_beats(&set.memory, record, &beat_count);
    int32_t *after = memcpy(set.samples[0], before, SAMPLES * sizeof *before);
    for (size_t i = 0; i < CHANGES; i++)
        KINDS[i % COUNT_OF(KINDS)].apply(after + beats[FIRST_BEAT + i * BEAT_SPACING],
                                         KINDS[i % COUNT_OF(KINDS)].part);

    ecgz_options options = default_options();
    ecgz_decode_options reading = default_decode_options();
    options.level = level;
    byte_buffer stream = encode_test_signals(&set, &options);
    ecgz_decoded *decoded = decode_test_stream(&stream, &reading);
    for (size_t i = 0; i < CHANGES; i++) {
        int32_t peak = beats[FIRST_BEAT + i * BEAT_SPACING];
        assert_true(peak < SAMPLES - MITDB_RATE_HZ);
        double kept = share_kept(before + peak, after + peak, decoded->samples[0] + peak,
                                 KINDS[i % COUNT_OF(KINDS)].part);
        if (!(kept >= 0.7))
            fail_msg("record %d, level %d: %s keeps %.0f%%", record, level,
                     KINDS[i % COUNT_OF(KINDS)].name, 100 * kept);
    }
    ecgz_decoded_free(decoded);
    buffer_free(&stream);
    arena_free(&set.memory);
}

static void changed_beats_keep_their_changes(void **state)
{
    (void)state;
    char path[DATA_PATH_SIZE];
    data_path(path, "mitdb/100.dat");
    check_record(100, 1);
    check_record(100, 9);
    check_record(100, default_options().level);
    check_record(103, default_options().level);
    check_record(212, default_options().level);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(changed_beats_keep_their_changes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
