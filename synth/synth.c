// The heart is one moving dipole, a sum of smooth bumps, and each lead is its projection. Only
// + - * / and sqrt are used, since libm's other functions differ between platforms.
#include "synth.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"

#define BREATH_HZ 0.23
#define MAINS_HZ 50.0
#define BLOOD_PRESSURE_WAVE_HZ 0.1
#define WANDER_KNOT_SECONDS 2.5
#define NOISE_MEMORY_SECONDS 0.002
#define FIRST_BEAT_SECONDS 0.45
// Waves after this lag follow the heart rate, as the QT interval does.
#define REPOLARIZATION_SECONDS 0.1

enum {
    LEAD_I,
    LEAD_II,
    LEAD_III,
    LEAD_AVR,
    LEAD_AVL,
    LEAD_AVF,
    LEAD_V1,
    LEAD_V3 = LEAD_V1 + 2,
    LEAD_V5 = LEAD_V1 + 4,
};

static const char *const lead_names[SYNTH_MAX_LEADS] = {"I",  "II", "III", "aVR", "aVL", "aVF",
                                                        "V1", "V2", "V3",  "V4",  "V5",  "V6"};
static const int holter_leads[] = {LEAD_II, LEAD_V1, LEAD_V5, LEAD_I, LEAD_V3};

// The direction from which each of I, II and V1 to V6 sees the dipole.
static const double lead_axes[SYNTH_ELECTRODE_LEADS][3] = {
    {0.65, -0.22, 0.05}, {0.25, 1.05, -0.12}, {-0.52, 0.15, -0.92}, {0.05, 0.16, -1.38},
    {0.85, 0.1, -1.25},  {1.2, 0.13, -0.6},   {1.12, 0.13, -0.08},  {0.83, 0.08, 0.23},
};

// Times are from the peak of the QRS complex.
static const synth_wave conducted_beat[SYNTH_WAVE_COUNT] = {
    {-0.180, 0.070, 0.060, {0.03, 0.08, -0.04}},  // P, right atrium
    {-0.145, 0.060, 0.060, {0.06, 0.05, 0.04}},   // P, left atrium
    {-0.026, 0.028, 0.022, {-0.12, -0.10, -0.2}}, // Q
    {0.000, 0.034, 0.030, {1.15, 0.85, 0.3}},     // R
    {0.024, 0.028, 0.042, {-0.1, -0.2, 0.5}},     // S
    {0.270, 0.210, 0.120, {0.27, 0.2, -0.16}},    // T
    {0.440, 0.110, 0.130, {0.02, 0.015, -0.02}},  // U
};
static const synth_wave ectopic_p_wave = {-0.150, 0.060, 0.060, {-0.03, -0.14, -0.03}};
static const synth_wave ventricular_beat[SYNTH_WAVE_COUNT] = {
    {-0.050, 0.050, 0.050, {0.08, 0.15, 0.1}},  {0.000, 0.070, 0.065, {0.7, 1.25, 0.8}},
    {0.045, 0.040, 0.050, {0.4, 0.3, 0.3}},     {0.095, 0.055, 0.090, {-0.15, -0.25, -0.1}},
    {0.190, 0.150, 0.120, {-0.1, -0.15, -0.1}}, {0.290, 0.190, 0.140, {-0.25, -0.4, -0.3}},
    {0.450, 0.100, 0.120, {0.02, 0.03, 0.02}},
};

synth_settings synth_defaults(void)
{
    return (synth_settings){.rate = 360,
                            .lead_count = 1,
                            .seed = 1,
                            .steps_per_mv = 200,
                            .heart_rate = 72,
                            .ectopic_share = 0.04,
                            .wander_mv = 0.05,
                            .noise_mv = 0.008};
}

static int standard_lead(const synth_settings *settings, int lead)
{
    return settings->lead_count > (int)COUNT_OF(holter_leads) ? lead : holter_leads[lead];
}

const char *synth_lead_name(const synth_settings *settings, int lead)
{
    return lead_names[standard_lead(settings, lead)];
}

// Of a number that is not negative.
static double fraction(double value)
{
    return value - (double)(int64_t)value;
}

// sin(2 pi turns) to about 0.001, from two parabolas.
static double sine(double turns)
{
    double phase = 2 * fraction(turns) - 1;
    double parabola = -4 * phase * (1 - fabs(phase));
    return parabola * (0.775 + 0.225 * fabs(parabola));
}

// From -1 to 1. The pace of breathing itself drifts.
static double breath(double time)
{
    return sine(BREATH_HZ * time + 0.6 * sine(time / 47));
}

// Like random_normal, at a twelfth of the cost: the sum of four 16-bit numbers.
static double quick_normal(random_source *source)
{
    uint64_t bits = random_bits(source);
    uint64_t sum = (bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48);
    return ((double)sum - 2 * 0xffff) * (sqrt(3) / 0x10000);
}

static synth_rhythm rhythm_start(const synth_settings *settings)
{
    double interval = 60 / settings->heart_rate;
    return (synth_rhythm){.source = {settings->seed},
                          .mean_interval = interval,
                          .ectopic_share = settings->ectopic_share,
                          .sinus_time = FIRST_BEAT_SECONDS,
                          .time = FIRST_BEAT_SECONDS,
                          .interval = interval};
}

static void rhythm_advance(synth_rhythm *rhythm)
{
    double now = rhythm->time;
    rhythm->drift = 0.98 * rhythm->drift + 0.009 * random_normal(&rhythm->source);
    double change = rhythm->drift - 0.03 * breath(now) + 0.02 * sine(BLOOD_PRESSURE_WAVE_HZ * now);
    double interval = rhythm->mean_interval * (1 + change + 0.008 * random_normal(&rhythm->source));
    double chance = random_uniform(&rhythm->source);
    double earliness = 0.6 + 0.12 * random_uniform(&rhythm->source);

    // Only a normal beat is followed by an ectopic one.
    double odds = rhythm->ectopic_share / (1 - rhythm->ectopic_share);
    if (rhythm->kind != SYNTH_NORMAL || chance >= odds)
        rhythm->kind = SYNTH_NORMAL;
    else
        rhythm->kind = chance < odds / 4 ? SYNTH_ATRIAL : SYNTH_VENTRICULAR;

    rhythm->sinus_time += interval;
    rhythm->time = rhythm->kind == SYNTH_NORMAL ? rhythm->sinus_time : now + earliness * interval;
    // An atrial beat resets the sinus node; a ventricular one leaves a compensatory pause.
    if (rhythm->kind == SYNTH_ATRIAL)
        rhythm->sinus_time = rhythm->time;
    rhythm->interval = rhythm->time - now;
}

size_t synth_beats(const synth_settings *settings, size_t count, synth_beat *beats, size_t capacity)
{
    synth_rhythm rhythm = rhythm_start(settings);
    for (size_t found = 0;; found++) {
        size_t sample = (size_t)(rhythm.time * settings->rate + 0.5);
        if (sample >= count)
            return found;
        if (found < capacity)
            beats[found] = (synth_beat){sample, rhythm.kind};
        rhythm_advance(&rhythm);
    }
}

static void vary_wave(synth_wave *wave, random_source *source, double spread)
{
    double width = 1 + spread / 2 * quick_normal(source);
    wave->rise *= width;
    wave->fall *= width;
    for (int axis = 0; axis < 3; axis++)
        wave->dipole[axis] *= 1 + spread * quick_normal(source);
}

static void choose_person(synth_stream *stream)
{
    const double spread_between_people = 0.12;
    for (int i = 0; i < SYNTH_WAVE_COUNT; i++) {
        synth_wave *normal = &stream->person[SYNTH_NORMAL][i];
        synth_wave *ventricular = &stream->person[SYNTH_VENTRICULAR][i];
        *normal = conducted_beat[i];
        *ventricular = ventricular_beat[i];
        vary_wave(normal, &stream->shape_source, spread_between_people);
        vary_wave(ventricular, &stream->shape_source, spread_between_people);
        stream->person[SYNTH_ATRIAL][i] = *normal;
    }
    stream->person[SYNTH_ATRIAL][0] = ectopic_p_wave;
}

// Puts the rhythm's latest beat in the place of the oldest nearby one.
static void place_beat(synth_stream *stream)
{
    const double spread_between_beats = 0.012;
    const synth_rhythm *rhythm = &stream->rhythm;
    double stretch = sqrt(sqrt(rhythm->interval * rhythm->mean_interval) / 0.85);
    synth_wave *waves = stream->waves[stream->beat_count++ % SYNTH_NEARBY_BEATS];
    for (int i = 0; i < SYNTH_WAVE_COUNT; i++) {
        synth_wave wave = stream->person[rhythm->kind][i];
        vary_wave(&wave, &stream->shape_source, spread_between_beats);
        if (wave.time > REPOLARIZATION_SECONDS) {
            wave.time *= stretch;
            wave.rise *= stretch;
            wave.fall *= stretch;
        }
        wave.time += rhythm->time;
        waves[i] = wave;
    }
}

void synth_start(synth_stream *stream, const synth_settings *settings)
{
    memset(stream, 0, sizeof *stream);
    stream->settings = *settings;
    stream->rhythm = rhythm_start(settings);
    random_source seeds = {~settings->seed};
    stream->shape_source.state = random_bits(&seeds);
    for (int i = 0; i < SYNTH_ELECTRODE_LEADS; i++)
        stream->electrodes[i].source.state = random_bits(&seeds);
    for (int i = 0; i < settings->lead_count; i++) {
        int lead = standard_lead(settings, i);
        if (lead <= LEAD_II || lead >= LEAD_V1)
            stream->electrodes[lead <= LEAD_II ? lead : lead - LEAD_V1 + 2].used = true;
    }
    double memory = NOISE_MEMORY_SECONDS / (NOISE_MEMORY_SECONDS + 1 / settings->rate);
    stream->noise_memory = memory;
    stream->noise_gain = settings->noise_mv * sqrt(1 - memory * memory);
    choose_person(stream);
    place_beat(stream);
}

static void heart_dipole(synth_stream *stream, double time, double inflation, double dipole[3])
{
    while (stream->rhythm.time < time) {
        rhythm_advance(&stream->rhythm);
        place_beat(stream);
    }
    double sum[3] = {0};
    for (int beat = 0; beat < SYNTH_NEARBY_BEATS; beat++) {
        for (int i = 0; i < SYNTH_WAVE_COUNT; i++) {
            const synth_wave *wave = &stream->waves[beat][i];
            double lag = time - wave->time;
            if (lag <= -wave->rise || lag >= wave->fall)
                continue;
            double distance = lag / (lag < 0 ? wave->rise : wave->fall);
            double bump = 1 - distance * distance;
            bump *= bump;
            for (int axis = 0; axis < 3; axis++)
                sum[axis] += bump * bump * wave->dipole[axis];
        }
    }
    // Breathing turns the heart in the chest by a few degrees.
    double turn = 0.04 * inflation;
    dipole[0] = sum[0] - turn * sum[1];
    dipole[1] = sum[1] + turn * sum[0];
    dipole[2] = sum[2] * (1 - turn);
}

// How far the baselines have eased towards their next values, from 0 to 1.
static double advance_wander(synth_stream *stream, double time)
{
    double knots = time / WANDER_KNOT_SECONDS;
    for (; (double)stream->wander_knot <= knots; stream->wander_knot++) {
        for (int i = 0; i < SYNTH_ELECTRODE_LEADS; i++) {
            synth_electrode *electrode = &stream->electrodes[i];
            electrode->from = electrode->to;
            electrode->to = 0.6 * electrode->from + 0.8 * quick_normal(&electrode->source);
        }
    }
    double part = fraction(knots);
    return part * part * (3 - 2 * part);
}

static int32_t nearest_step(double value)
{
    return (int32_t)(CLAMP(value, -5e8, 5e8) + copysign(0.5, value));
}

static void next_standard_frame(synth_stream *stream, int32_t leads[SYNTH_MAX_LEADS])
{
    const synth_settings *settings = &stream->settings;
    double time = (double)stream->frame++ / settings->rate;
    double inflation = breath(time);
    double dipole[3];
    heart_dipole(stream, time, inflation, dipole);
    double eased = advance_wander(stream, time);
    double hum = settings->hum_mv * sine(MAINS_HZ * time);

    for (int i = 0; i < SYNTH_ELECTRODE_LEADS; i++) {
        synth_electrode *electrode = &stream->electrodes[i];
        if (!electrode->used)
            continue;
        const double *axis = lead_axes[i];
        electrode->noise = stream->noise_memory * electrode->noise +
                           stream->noise_gain * quick_normal(&electrode->source);
        double drift = electrode->from + eased * (electrode->to - electrode->from);
        double millivolts = axis[0] * dipole[0] + axis[1] * dipole[1] + axis[2] * dipole[2] +
                            settings->wander_mv * (drift + 0.4 * inflation) + electrode->noise +
                            hum;
        leads[i <= LEAD_II ? i : i - 2 + LEAD_V1] =
            nearest_step(millivolts * settings->steps_per_mv);
    }
    // A recorder derives these from the digitized I and II.
    double one = leads[LEAD_I], two = leads[LEAD_II];
    leads[LEAD_III] = nearest_step(two - one);
    leads[LEAD_AVR] = nearest_step(-(one + two) / 2);
    leads[LEAD_AVL] = nearest_step(one - two / 2);
    leads[LEAD_AVF] = nearest_step(two - one / 2);
}

static void write_frames(synth_stream *stream, int32_t *samples, size_t count, size_t frame_stride,
                         size_t lead_stride)
{
    const synth_settings *settings = &stream->settings;
    for (size_t frame = 0; frame < count; frame++) {
        int32_t leads[SYNTH_MAX_LEADS] = {0};
        next_standard_frame(stream, leads);
        for (int lead = 0; lead < settings->lead_count; lead++)
            samples[frame * frame_stride + lead * lead_stride] =
                leads[standard_lead(settings, lead)];
    }
}

void synth_frames(synth_stream *stream, int32_t *frames, size_t count)
{
    write_frames(stream, frames, count, stream->settings.lead_count, 1);
}

void synth_signals(const synth_settings *settings, int32_t *samples, size_t count)
{
    synth_stream stream;
    synth_start(&stream, settings);
    write_frames(&stream, samples, count, 1, count);
}
