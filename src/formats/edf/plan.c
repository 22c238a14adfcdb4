#include "formats/edf/plan.h"

#include <math.h>
#include <stdio.h>

#include "base/numbers.h"
#include "formats/dates.h"
#include "formats/edf/header.h"
#include "formats/text/style.h"

enum {
    MAX_RECORD_SAMPLES = 1 << 21, // Over all signals, unless one frame has more.
    MAX_RECORD_SECONDS = 60,
    MAX_RECORD_FRAMES = 1 << 16, // Every length up to this is tried.
    MAX_RECORD_COUNT = 99999999,
    MAX_STAMP_SECONDS = 2000000000,
};

static const double NEGLIGIBLE_RATE_ERROR = 1e-9;

// Lower is better. An exact rate comes first, then records that need no padding, then a length
// near one second.
static double record_cost(const recording *source, size_t frames, double frame_rate,
                          decimal duration)
{
    double seconds = (double)frames / frame_rate;
    double rate_error = fabs(decimal_to_double(duration) / seconds - 1);
    double length_cost = fabs(log2(seconds));
    if (rate_error > NEGLIGIBLE_RATE_ERROR)
        return 1e3 + rate_error / NEGLIGIBLE_RATE_ERROR + length_cost;
    // Readers divide the samples by the duration, and a rate of 250.00000000000003 looks wrong.
    if ((double)frames / decimal_to_double(duration) != frame_rate)
        length_cost += 4;
    // Records much shorter than a second would be mostly time stamps.
    return length_cost + (source->frame_count % frames == 0 ? 0 : 6);
}

static bool choose_records(const recording *source, double frame_rate, edf_plan *plan)
{
    double most_frames = MIN(MAX_RECORD_SECONDS * frame_rate,
                             (double)MAX_RECORD_SAMPLES / (double)recording_frame_size(source));
    most_frames = MIN(most_frames, MAX_RECORD_FRAMES);
    double least_cost = INFINITY;
    for (size_t frames = 1; frames == 1 || (double)frames <= most_frames; frames++) {
        double seconds = (double)frames / frame_rate;
        uint64_t count = source->frame_count / frames + (source->frame_count % frames > 0);
        decimal duration;
        if (!edf_field_number(seconds, &duration) || duration.digits == 0 ||
            count > MAX_RECORD_COUNT || (double)count * seconds > MAX_STAMP_SECONDS)
            continue;
        double cost = record_cost(source, frames, frame_rate, duration);
        if (cost < least_cost) {
            least_cost = cost;
            plan->record_frames = frames;
            plan->record_count = count;
            plan->duration = duration;
        }
    }
    return isfinite(least_cost);
}

static ecgz_status plan_records(const write_job *job, edf_plan *plan, ecgz_error *error)
{
    const recording *source = job->recording;
    double frame_rate = source->frame_rate;
    uint32_t most_samples = 1;
    for (size_t i = 0; i < source->signal_count; i++)
        most_samples = MAX(most_samples, source->signals[i].frame_samples);
    if (frame_rate <= 0 && job->options)
        frame_rate = job->options->rate / most_samples;
    if (!(frame_rate > 0))
        return FAIL(error, ECGZ_ERROR_FORMAT,
                    "EDF needs a sampling rate, and the recording has none; give it with --rate");
    if (!choose_records(source, frame_rate, plan))
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "EDF cannot hold a recording of this length at %g Hz",
                    frame_rate * most_samples);
    uint64_t padding = plan->record_count * plan->record_frames - source->frame_count;
    if (padding > 0)
        warn(job->options, "EDF holds whole data records, so the last sample is repeated for %g s",
             (double)padding / frame_rate);
    return ECGZ_OK;
}

static void plan_scales(const write_job *job, edf_plan *plan)
{
    const recording *source = job->recording;
    plan->packing = path_has_extension(job->name, ".bdf") ? &PACKING_24 : &PACKING_16;
    for (size_t i = 0; i < source->signal_count; i++)
        if (!edf_scale_fits(&source->signals[i], job->extents[i], PACKING_16.bits))
            plan->packing = &PACKING_24;

    for (size_t i = 0; i < source->signal_count; i++) {
        const ecgz_signal *signal = &source->signals[i];
        edf_scale *scale = &plan->scales[i];
        *scale = edf_scale_choose(signal, job->extents[i], plan->packing->bits);
        if (scale->divisor > 1)
            warn(job->options, "signal \"%s\" needs more than 24 bits, and is rounded to fit them",
                 signal->label);
        if (!scale->is_calibrated)
            warn(job->options, "EDF cannot state the range of signal \"%s\", which loses its units",
                 signal->label);
    }
}

ecgz_status edf_plan_make(const write_job *job, edf_plan *plan, ecgz_error *error)
{
    size_t count = job->recording->signal_count;
    if (count == 0 || count >= EDF_MAX_CHANNELS)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "EDF is written with 1 to %d signals, and the recording has %zu",
                    EDF_MAX_CHANNELS - 1, count);
    *plan = (edf_plan){.scales = arena_alloc(job->memory, count, sizeof *plan->scales)};
    if (!plan->scales)
        return FAIL_MEMORY(error);
    TRY(plan_records(job, plan, error));
    plan_scales(job, plan);
    return ECGZ_OK;
}

// A header being filled in.
typedef struct {
    char *text; // All spaces at first.
    size_t channel_count;
    size_t channel; // The one at hand; 0 for the fields of the recording.
    byte_buffer digits;
} header_draft;

// A header is printable ASCII: any other character becomes one underscore.
static void set_text(header_draft *draft, edf_field field, const char *text)
{
    char *out = draft->text + edf_field_offset(field, draft->channel_count, draft->channel);
    for (const char *end = out + EDF_FIELD_SIZES[field]; text && *text && out < end; text++)
        if ((*text & 0xc0) != 0x80)
            *out++ = (char)(*text >= ' ' && *text <= '~' ? *text : '_');
}

static void set_number(header_draft *draft, edf_field field, decimal number)
{
    draft->digits.size = 0;
    print_decimal(&draft->digits, number, 0);
    buffer_put_byte(&draft->digits, 0);
    if (!draft->digits.failed)
        set_text(draft, field, (const char *)draft->digits.data);
}

static void set_integer(header_draft *draft, edf_field field, int64_t number)
{
    set_number(draft, field, decimal_from_integer(number, 0));
}

static void set_start(header_draft *draft, const ecgz_start *stated)
{
    char text[EDF_BLOCK_SIZE];
    // Not every reader takes a date outside the hundred years that two digits name.
    ecgz_start start = {.year = EDF_FIRST_YEAR, .month = 1, .day = 1};
    if (stated->has_date && stated->year >= EDF_FIRST_YEAR && stated->year < EDF_FIRST_YEAR + 100)
        set_date(&start, stated->year, stated->month, stated->day);
    snprintf(text, sizeof text, "Startdate %02d-%s-%d X X X", start.day,
             MONTH_NAMES[start.month - 1], start.year);
    set_text(draft, EDF_RECORDING, start.has_date ? text : "Startdate X X X X");
    snprintf(text, sizeof text, "%02d.%02d.%02d", start.day, start.month, start.year % 100);
    set_text(draft, EDF_DATE, text);

    int seconds = stated->has_time && set_time(&start, stated->seconds) ? (int)start.seconds : 0;
    snprintf(text, sizeof text, "%02d.%02d.%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
    set_text(draft, EDF_TIME, text);
}

static void set_channel(header_draft *draft, const ecgz_signal *signal, const edf_scale *scale,
                        size_t samples)
{
    set_text(draft, EDF_LABEL, signal->label);
    if (signal->gain != 0 && scale->is_calibrated)
        set_text(draft, EDF_UNITS, signal->units);
    set_number(draft, EDF_PHYSICAL_LOW, scale->physical_low);
    set_number(draft, EDF_PHYSICAL_HIGH, scale->physical_high);
    set_integer(draft, EDF_DIGITAL_LOW, scale->digital_low);
    set_integer(draft, EDF_DIGITAL_HIGH, scale->digital_high);
    set_integer(draft, EDF_RECORD_SAMPLES, (int64_t)samples);
}

static void set_channels(header_draft *draft, const recording *source, const edf_plan *plan)
{
    for (; draft->channel < source->signal_count; draft->channel++) {
        const ecgz_signal *signal = &source->signals[draft->channel];
        set_channel(draft, signal, &plan->scales[draft->channel],
                    signal->frame_samples * plan->record_frames);
        // Samples under this label would be read as annotations.
        edf_header written = {.text = draft->text, .channel_count = draft->channel_count};
        if (edf_label_is_of_annotations(edf_text(&written, EDF_LABEL, draft->channel)))
            set_text(draft, EDF_LABEL, "Not");
    }
    int32_t highest = packing_highest(plan->packing);
    ecgz_signal stamps = {.label =
                              plan->packing == &PACKING_24 ? "BDF Annotations" : "EDF Annotations"};
    edf_scale scale = {
        .digital_low = -highest - 1,
        .digital_high = highest,
        .physical_low = decimal_from_integer(-1, 0),
        .physical_high = decimal_from_integer(1, 0),
    };
    set_channel(draft, &stamps, &scale, TIME_STAMP_SAMPLES);
}

void edf_plan_header(const recording *source, const edf_plan *plan, byte_buffer *out)
{
    header_draft draft = {.channel_count = source->signal_count + 1};
    size_t size = EDF_BLOCK_SIZE * (draft.channel_count + 1);
    draft.text = (char *)buffer_extend(out, size);
    if (!draft.text)
        return;
    memset(draft.text, ' ', size);
    bool bdf = plan->packing == &PACKING_24;
    const char *version = bdf ? BDF_VERSION : "0       ";
    memcpy(draft.text, version, EDF_FIELD_SIZES[EDF_VERSION]);
    set_text(&draft, EDF_PATIENT, "X X X X");
    set_start(&draft, &source->start);
    set_integer(&draft, EDF_HEADER_SIZE, (int64_t)size);
    set_text(&draft, EDF_VARIANT, bdf ? "BDF+C" : "EDF+C");
    set_integer(&draft, EDF_RECORD_COUNT, (int64_t)plan->record_count);
    set_number(&draft, EDF_DURATION, plan->duration);
    set_integer(&draft, EDF_CHANNEL_COUNT, (int64_t)draft.channel_count);
    set_channels(&draft, source, plan);
    out->failed |= draft.digits.failed;
    buffer_free(&draft.digits);
}
