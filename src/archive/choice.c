#include "archive/choice.h"

#include <math.h>
#include <strings.h>
#include <time.h>

#include "base/numbers.h"
#include "formats/dates.h"
#include "formats/span.h"

enum {
    TM_FIRST_YEAR = 1900,
    MAX_SHIFT_DAYS = 4000000,
    LISTED_LABELS = 20,
};

// Of a frame: more than the rounding of a time in decimals, and far less than anybody means.
#define TIME_TOLERANCE 1e-6

// Signals.

// By label, then by label in any case, then by number; SIZE_MAX if there is none.
static size_t find_signal(const recording *whole, span name)
{
    for (size_t i = 0; i < whole->signal_count; i++)
        if (span_equal(span_of(whole->signals[i].label), name))
            return i;
    for (size_t i = 0; i < whole->signal_count; i++) {
        const char *label = whole->signals[i].label;
        if (strlen(label) == span_size(name) && strncasecmp(label, name.start, strlen(label)) == 0)
            return i;
    }
    size_t number = 0;
    for (; is_digit(span_peek(name)) && number < whole->signal_count; name.start++)
        number = number * 10 + (size_t)(*name.start - '0');
    return span_size(name) == 0 && number < whole->signal_count ? number : SIZE_MAX;
}

static ecgz_status no_such_signal(const recording *whole, span name, ecgz_error *error)
{
    byte_buffer list = {0};
    for (size_t i = 0; i < MIN(whole->signal_count, LISTED_LABELS); i++) {
        const char *label = whole->signals[i].label;
        buffer_printf(&list, "%s%zu%s%.30s", i > 0 ? ", " : "", i, *label ? " " : "", label);
    }
    error_set(error, ECGZ_ERROR_ARGUMENT, "has no signal \"%.*s\"; it has %s%s",
              (int)MIN(span_size(name), 60), name.start,
              list.size > 0 && !list.failed ? (const char *)list.data : "none",
              whole->signal_count > LISTED_LABELS ? " and more" : "");
    buffer_free(&list);
    return ECGZ_ERROR_ARGUMENT;
}

// Takes the next name from a list. A label may hold commas, so a name runs on until it is known.
static ecgz_status take_signal(const recording *whole, span *list, size_t *found, ecgz_error *error)
{
    span first = span_trim(span_over(list->start, strcspn(list->start, ",")));
    for (const char *end = list->start; end <= list->end && end - list->start <= ECGZ_MAX_TEXT;
         end++) {
        end += strcspn(end, ",");
        span name = span_trim((span){list->start, end});
        *found = span_size(name) > 0 ? find_signal(whole, name) : SIZE_MAX;
        if (*found != SIZE_MAX) {
            list->start = end;
            return ECGZ_OK;
        }
    }
    return no_such_signal(whole, first, error);
}

static ecgz_status pick_signals(const recording *whole, const char *names, choice *chosen,
                                ecgz_error *error)
{
    size_t *count = &chosen->part.signal_count;
    if (!names) {
        for (*count = 0; *count < whole->signal_count; ++*count)
            chosen->picks[*count] = *count;
        return ECGZ_OK;
    }
    span list = span_of(names);
    do {
        size_t found = 0;
        TRY(take_signal(whole, &list, &found, error));
        for (size_t i = 0; i < *count; i++)
            if (chosen->picks[i] == found)
                return FAIL(error, ECGZ_ERROR_ARGUMENT, "--signals names signal %zu twice", found);
        chosen->picks[(*count)++] = found;
    } while (span_take(&list, ","));
    return ECGZ_OK;
}

static void shorten_frames(const recording *whole, double given_rate, choice *chosen)
{
    recording *part = &chosen->part;
    uint32_t division = 0;
    uint32_t widest = 1;
    for (size_t i = 0; i < part->signal_count; i++)
        division =
            (uint32_t)greatest_divisor(division, whole->signals[chosen->picks[i]].frame_samples);
    for (size_t i = 0; i < whole->signal_count; i++)
        widest = MAX(widest, whole->signals[i].frame_samples);
    chosen->division = MAX(division, 1);
    part->frame_rate = whole->frame_rate * chosen->division;
    for (size_t i = 0; i < part->signal_count; i++) {
        ecgz_signal *signal = &part->signals[i];
        *signal = whole->signals[chosen->picks[i]];
        if (whole->frame_rate == 0)
            signal->rate = given_rate * ((double)signal->frame_samples / widest);
        signal->frame_samples /= chosen->division;
        if (signal->rate > 0)
            part->frame_rate = signal->rate / signal->frame_samples;
    }
}

// Time.

static void shift_start(ecgz_start *start, double seconds)
{
    if (!start->has_time)
        return;
    double days = floor((start->seconds + seconds) / SECONDS_PER_DAY);
    start->seconds = fmod(start->seconds + seconds, SECONDS_PER_DAY);
    if (!start->has_date || days == 0)
        return;
    struct tm date = {.tm_year = start->year - TM_FIRST_YEAR,
                      .tm_mon = start->month - 1,
                      .tm_mday = start->day + (int)MIN(days, MAX_SHIFT_DAYS)};
    timegm(&date);
    start->year = date.tm_year + TM_FIRST_YEAR;
    start->month = date.tm_mon + 1;
    start->day = date.tm_mday;
    start->has_date = start->year <= LAST_YEAR;
}

// The first frame that starts at or after a time, or the end.
static uint64_t frame_at(double seconds, double rate, uint64_t frame_count)
{
    double frame = ceil(seconds * rate - TIME_TOLERANCE);
    return frame < (double)frame_count ? (uint64_t)MAX(frame, 0) : frame_count;
}

static ecgz_status cut_time(const ecgz_file_options *options, choice *chosen, ecgz_error *error)
{
    recording *part = &chosen->part;
    double rate = part->frame_rate;
    uint64_t length = part->frame_count;
    if (options->from <= 0 && options->to == ECGZ_UNSET)
        return ECGZ_OK;
    if (!(rate > 0))
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "has no sampling rate to count --from and --to by; --rate gives one");
    chosen->first = frame_at(options->from, rate, length);
    if (options->from > 0 && chosen->first == length)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "ends after %.10g seconds, before --from",
                    (double)length / rate);
    uint64_t end = options->to == ECGZ_UNSET ? length : frame_at(options->to, rate, length);
    part->frame_count = end - chosen->first;
    chosen->offset = (double)chosen->first / rate;
    if (isfinite(chosen->offset))
        shift_start(&part->start, chosen->offset);
    chosen->is_everything &= part->frame_count == length;
    return ECGZ_OK;
}

ecgz_status choose_part(const recording *whole, const ecgz_file_options *options, arena *memory,
                        choice *chosen, ecgz_error *error)
{
    *chosen = (choice){.part = {.start = whole->start, .notes = whole->notes}};
    recording *part = &chosen->part;
    chosen->picks = arena_alloc(memory, whole->signal_count, sizeof *chosen->picks);
    part->signals = arena_alloc(memory, whole->signal_count, sizeof *part->signals);
    double *largest_errors =
        whole->largest_errors ? arena_alloc(memory, whole->signal_count, sizeof(double)) : NULL;
    if (memory->failed)
        return FAIL_MEMORY(error);
    TRY(pick_signals(whole, options->signals, chosen, error));
    for (size_t i = 0; largest_errors && i < part->signal_count; i++)
        largest_errors[i] = whole->largest_errors[chosen->picks[i]];
    part->largest_errors = largest_errors;
    chosen->is_everything = part->signal_count == whole->signal_count;
    for (size_t i = 0; i < part->signal_count; i++)
        chosen->is_everything &= chosen->picks[i] == i;
    shorten_frames(whole, options->rate, chosen);
    if (whole->frame_count > (UINT64_MAX / 2) / MAX(recording_frame_size(whole), 1))
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "is longer than the limit of 2^63 samples");
    part->frame_count = whole->frame_count * chosen->division;
    return cut_time(options, chosen, error);
}
