#include "formats/text/timing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/numbers.h"
#include "formats/dates.h"
#include "formats/text/headings.h"
#include "formats/text/metadata.h"

// Unix times from 2001 to 2096, in seconds.
static const double FIRST_EPOCH = 1e9, LAST_EPOCH = 4e9;
// Times without a unit are taken to be in the largest that puts the rate at 10 Hz or more.
static const double LONGEST_GUESSED_PERIOD = 0.1001;
static const double RATE_TOLERANCE = 0.02;
static const double LEAST_DOUBT = 1e-6;

// The even stretch of a column of times.
typedef struct {
    double period; // In the column's unit; 0 if the times do not rise.
    double doubt;  // Relative.
    bool has_jumps;
} time_line;

static double slope(checkpoint from, checkpoint to)
{
    return (to.value - from.value) / (double)(to.row - from.row);
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_slope(const checkpoint *points, size_t count)
{
    double slopes[MAX_CHECKPOINTS];
    for (size_t i = 1; i < count; i++)
        slopes[i - 1] = slope(points[i - 1], points[i]);
    qsort(slopes, count - 1, sizeof *slopes, compare_doubles);
    return slopes[(count - 1) / 2];
}

// How far the time at `to` is from where a period would put it.
static double drift(checkpoint from, checkpoint to, double period)
{
    return fabs(to.value - from.value - period * (double)(to.row - from.row));
}

// Measures over the longest run of checkpoints without a pause or a reset.
static time_line fit_times(const column_survey *column)
{
    checkpoint points[MAX_CHECKPOINTS + 1];
    size_t count = column->checkpoint_count;
    memcpy(points, column->checkpoints, count * sizeof *points);
    if (count > 0 && column->last_change.row > points[count - 1].row)
        points[count++] = column->last_change;
    double usual = count >= 2 ? median_slope(points, count) : 0;
    if (!(usual > 0))
        return (time_line){0};

    // Where the digits are coarser than the period, they change at the right row all the same.
    double rounding_error =
        MIN(decimal_to_double((decimal){1, column->finest_exponent, false}), usual);
    size_t first = 0, last = 0;
    for (size_t start = 0, i = 1; i < count; i++) {
        double expected = usual * (double)(points[i].row - points[i - 1].row);
        if (drift(points[i - 1], points[i], usual) > 2 * rounding_error + RATE_TOLERANCE * expected)
            start = i;
        if (i - start > last - first) {
            first = start;
            last = i;
        }
    }
    time_line line = {.period = slope(points[first], points[last]),
                      .has_jumps = last - first + 1 < count};
    double jitter = 0;
    for (size_t i = first; i < last; i++)
        jitter = fmax(jitter, drift(points[first], points[i], line.period));
    line.doubt = fmax(jitter, rounding_error) / (points[last].value - points[first].value);
    line.doubt = CLAMP(line.doubt, LEAST_DOUBT, RATE_TOLERANCE);
    return line;
}

// The roundest rate, or the rate of the roundest period, that is within the doubt.
static double round_rate(double period, double doubt)
{
    decimal rate = decimal_simplest(1 / period, doubt / period);
    decimal step = decimal_simplest(period, doubt * period);
    return digit_count(step.digits) + 1 < digit_count(rate.digits) ? 1 / decimal_to_double(step)
                                                                   : decimal_to_double(rate);
}

// The seconds in the unit of a column of Unix times; 0 if it is none.
static double epoch_unit(const column_survey *column)
{
    static const double UNITS[] = {1, 1e-3, 1e-6, 1e-9};
    for (size_t i = 0; i < COUNT_OF(UNITS); i++)
        if (column->low * UNITS[i] >= FIRST_EPOCH && column->high * UNITS[i] <= LAST_EPOCH)
            return UNITS[i];
    return 0;
}

// What one counter says of the rate.
typedef struct {
    size_t index;
    double rate; // 0 if it says nothing.
    time_line line;
    const char *guessed_unit; // NULL if the unit is sure.
} time_column;

// The seconds in a column's unit; 0 if it does not hold times.
static double find_unit(const surveyed_table *found, time_column *times)
{
    static const struct {
        double seconds;
        const char *name; // NULL for the one that needs no warning.
    } GUESSES[] = {
        {1, NULL}, {1e-3, "milliseconds"}, {1e-6, "microseconds"}, {1e-9, "nanoseconds"}};

    const table_column *column = &found->table->columns[times->index];
    const column_survey *seen = &found->survey->columns[times->index];
    double stated = column->kind == CELL_CLOCK ? 1 : seconds_in(column->units);
    if (stated > 0 || epoch_unit(seen) > 0)
        return stated > 0 ? stated : epoch_unit(seen);
    bool has_decimals = seen->finest_exponent < 0;
    bool is_time = column == found->named_time || names_a_time(column) ||
                   (has_decimals && span_size(column->name) == 0);
    bool steps_by_one = fabs(times->line.period - 1) < RATE_TOLERANCE;
    if (steps_by_one)
        return 0;
    // A first column that rises by small fractions is time in whatever language it is named.
    if (!is_time) {
        times->guessed_unit = "seconds";
        return times->index == 0 && has_decimals && times->line.period <= LONGEST_GUESSED_PERIOD;
    }
    for (size_t i = 0; i < COUNT_OF(GUESSES); i++)
        if (times->line.period * GUESSES[i].seconds <= LONGEST_GUESSED_PERIOD) {
            times->guessed_unit = GUESSES[i].name;
            return GUESSES[i].seconds;
        }
    return 0;
}

static bool is_surer(const time_column *a, const time_column *b)
{
    if (!a->guessed_unit != !b->guessed_unit)
        return !a->guessed_unit;
    return a->line.doubt < b->line.doubt;
}

static time_column best_time_column(const surveyed_table *found)
{
    time_column best = {0};
    for (size_t i = 0; i < found->table->column_count && !found->has_no_times; i++) {
        if (found->layout->columns[i].role != ROLE_COUNTER ||
            (found->named_time && found->named_time != &found->table->columns[i]))
            continue;
        time_column times = {.index = i, .line = fit_times(&found->survey->columns[i])};
        double period = times.line.period > 0 ? times.line.period * find_unit(found, &times) : 0;
        times.rate = period > 0 ? round_rate(period, times.line.doubt) : 0;
        if (rate_is_plausible(times.rate) && (best.rate == 0 || is_surer(&times, &best)))
            best = times;
    }
    return best;
}

static ecgz_start start_of_epoch(double epoch)
{
    ecgz_start start = {0};
    time_t whole = (time_t)epoch;
    struct tm date;
    if (gmtime_r(&whole, &date) &&
        set_date(&start, date.tm_year + 1900, date.tm_mon + 1, date.tm_mday))
        set_time(&start, fmod(epoch, SECONDS_PER_DAY));
    return start;
}

// The first row's time is the start if it has a date; without one it may be elapsed time.
static ecgz_start find_start(const surveyed_table *found)
{
    if (found->table->stated_epoch > 0)
        return start_of_epoch(found->table->stated_epoch);
    for (size_t i = 0; i < found->table->column_count; i++) {
        const column_survey *seen = &found->survey->columns[i];
        span first = span_of(seen->first_text);
        ecgz_start start = {0};
        if (found->layout->columns[i].role != ROLE_COUNTER)
            continue;
        if (found->table->columns[i].kind == CELL_CLOCK && find_date(first, &start) &&
            find_time(first, &start))
            return start;
        if (epoch_unit(seen) > 0)
            return start_of_epoch(decimal_to_double(seen->opening[0]) * epoch_unit(seen));
    }
    return metadata_start(found->table->metadata);
}

// In the metadata, or in a column that repeats it.
static double stated_rate(const surveyed_table *found)
{
    const table *source = found->table;
    double rate = source->stated_rate > 0 ? source->stated_rate : metadata_rate(source->metadata);
    for (size_t i = 0; i < source->column_count && rate == 0; i++) {
        const column_survey *seen = &found->survey->columns[i];
        if (seen->low == seen->high && rate_is_plausible(seen->low) &&
            names_a_rate(source->columns[i].name))
            rate = seen->low;
    }
    return rate;
}

table_timing find_timing(const surveyed_table *found, const format_reader *reader)
{
    const ecgz_file_options *options = reader->options;
    if (options->rate > 0)
        return (table_timing){options->rate, "--rate", find_start(found)};

    time_column times = best_time_column(found);
    table_timing timing = {stated_rate(found), "the metadata", find_start(found)};
    if (times.line.has_jumps)
        warn(options,
             "%s: the times in column %zu jump; they are kept, but the samples are taken "
             "as evenly spaced",
             reader->path, times.index + 1);
    if (timing.rate > 0 && !(found->named_time && times.rate > 0)) {
        if (times.rate > 0 && !times.guessed_unit &&
            fabs(times.rate / timing.rate - 1) > 2 * RATE_TOLERANCE)
            warn(options,
                 "%s: the metadata says %g Hz, which is used, but column %zu says %g Hz; "
                 "--rate or --time-column settles it",
                 reader->path, timing.rate, times.index + 1, times.rate);
        return timing;
    }

    timing.rate = times.rate;
    snprintf(timing.source, sizeof timing.source, "column %zu", times.index + 1);
    if (times.guessed_unit)
        warn(options,
             "%s: the times in column %zu have no unit and are taken as %s; --rate says "
             "otherwise",
             reader->path, times.index + 1, times.guessed_unit);
    if (timing.rate == 0)
        warn(options,
             "%s: neither metadata nor a time column gives the sampling rate, so the beat "
             "model is off; give it with --rate",
             reader->path);
    return timing;
}
