#include "formats/wfdb/start.h"

#include <math.h>

#include "base/numbers.h"
#include "formats/dates.h"
#include "formats/reals.h"

enum {
    MAX_DATE_DIGITS = 4,
};

// HH:MM:SS or MM:SS, with any fraction.
static bool parse_time(span text, ecgz_start *start)
{
    double seconds = 0;
    int parts = 0;
    do {
        double part = 0;
        if (!is_digit(span_peek(text)) || !real_take(&text, &part))
            return false;
        seconds = seconds * 60 + part;
    } while (++parts < 3 && span_take(&text, ":"));
    return span_size(text) == 0 && set_time(start, seconds);
}

// A number, or the name of a month; -1 if it is neither.
static int take_date_part(span *text)
{
    int month = take_month_name(text);
    if (month > 0)
        return month;
    int value = -1;
    for (int i = 0; i < MAX_DATE_DIGITS && is_digit(span_peek(*text)); i++)
        value = MAX(value, 0) * 10 + (*text->start++ - '0');
    return value;
}

static bool parse_date(span text, ecgz_start *start)
{
    int parts[3];
    for (int i = 0; i < 3; i++) {
        if (i > 0 && !span_take(&text, "/") && !span_take(&text, "-") && !span_take(&text, "."))
            return false;
        parts[i] = take_date_part(&text);
    }
    if (span_size(text) > 0)
        return false;
    // The specified order first, then those that cannot be mistaken for it.
    static const int YEAR_MONTH_DAY[][3] = {{2, 1, 0}, {0, 1, 2}, {2, 0, 1}};
    for (size_t i = 0; i < COUNT_OF(YEAR_MONTH_DAY); i++) {
        const int *at = YEAR_MONTH_DAY[i];
        if (set_date(start, parts[at[0]], parts[at[1]], parts[at[2]]))
            return true;
    }
    return parts[0] == 0 && parts[1] == 0 && parts[2] == 0; // The usual way to give no date.
}

bool start_parse_field(span field, ecgz_start *start)
{
    return memchr(field.start, ':', span_size(field)) ? parse_time(field, start)
                                                      : parse_date(field, start);
}

void start_print(byte_buffer *out, const ecgz_start *start)
{
    bool has_date = start->has_date && is_date(start->year, start->month, start->day);
    if (!start->has_time && !has_date)
        return;
    double ticks = start->has_time ? round(start->seconds * MICROSECONDS) : 0;
    int64_t time = (int64_t)CLAMP(ticks, 0, (double)SECONDS_PER_DAY * MICROSECONDS - 1);
    int seconds = (int)(time / MICROSECONDS);
    int fraction = (int)(time % MICROSECONDS);
    buffer_printf(out, " %02d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
    if (fraction % 1000 != 0)
        buffer_printf(out, ".%06d", fraction);
    else if (fraction != 0)
        buffer_printf(out, ".%03d", fraction / 1000);
    if (has_date)
        buffer_printf(out, " %02d/%02d/%d", start->day, start->month, start->year);
}
