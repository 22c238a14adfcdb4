#include "formats/dates.h"

#include "base/numbers.h"

enum {
    LONGEST_FIELD = 9, // Digits, as in the nanoseconds of a time.
    ADDRESS_SIZE = 17,
};

const char *const MONTH_NAMES[12] = {"JAN", "FEB", "MAR", "APR", "MAY", "JUN",
                                     "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"};

bool is_date(int year, int month, int day)
{
    static const int DAYS[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return year >= 1000 && year <= LAST_YEAR && month >= 1 && month <= 12 && day >= 1 &&
           day <= DAYS[month - 1] + (leap && month == 2);
}

bool set_date(ecgz_start *start, int year, int month, int day)
{
    if (!is_date(year, month, day))
        return false;
    start->has_date = true;
    start->year = year;
    start->month = month;
    start->day = day;
    return true;
}

bool set_time(ecgz_start *start, double seconds)
{
    if (!(seconds >= 0 && seconds < SECONDS_PER_DAY))
        return false;
    start->has_time = true;
    start->seconds = seconds;
    return true;
}

// -1 if no digit comes next.
static int take_number(span *text)
{
    int number = -1;
    for (int i = 0; i < LONGEST_FIELD && is_digit(span_peek(*text)); i++)
        number = MAX(number, 0) * 10 + (*text->start++ - '0');
    return number;
}

int take_month_name(span *text)
{
    for (int month = 0; month < 12; month++)
        if (span_size(*text) >= 3 && to_lower(text->start[0]) == to_lower(MONTH_NAMES[month][0]) &&
            to_lower(text->start[1]) == to_lower(MONTH_NAMES[month][1]) &&
            to_lower(text->start[2]) == to_lower(MONTH_NAMES[month][2])) {
            text->start += 3;
            return month + 1;
        }
    return 0;
}

static bool read_date(span text, ecgz_start *start)
{
    int first = take_number(&text);
    char between[] = {span_peek(text), 0};
    if (!between[0] || !strchr("-/. ", between[0]))
        return false;
    text.start++;
    int named_month = take_month_name(&text);
    int second = named_month ? named_month : take_number(&text);
    if ((between[0] == ' ' && !named_month) || !span_take(&text, between))
        return false;
    int third = take_number(&text);
    if (first > 31)
        return set_date(start, first, second, third);
    if (named_month || between[0] == '.' || first > 12 || first == second)
        return set_date(start, third, second, first);
    return second > 12 && set_date(start, third, first, second);
}

static bool read_time(span text, ecgz_start *start)
{
    int hours = take_number(&text);
    int minutes = span_take(&text, ":") ? take_number(&text) : -1;
    double seconds = span_take(&text, ":") ? take_number(&text) : -1;
    if (hours > 23 || minutes < 0 || minutes > 59 || seconds < 0 || seconds > 59)
        return false;
    if (span_take(&text, ".") || span_take(&text, ",")) {
        double scale = 1, fraction = 0;
        for (int i = 0; i < LONGEST_FIELD && is_digit(span_peek(text)); i++) {
            fraction = fraction * 10 + (*text.start++ - '0');
            scale *= 10;
        }
        seconds += fraction / scale;
    }
    span_take(&text, " ");
    span half = span_over(text.start, MIN(span_size(text), 2));
    if (span_is(half, "am|pm"))
        hours = hours % 12 + (span_is(half, "pm") ? 12 : 0);
    return set_time(start, hours * 3600 + minutes * 60 + seconds);
}

// Tries `read` at the start of each number.
static bool find(span text, bool (*read)(span, ecgz_start *), ecgz_start *start)
{
    for (const char *next = text.start; next < text.end; next++)
        if (is_digit(*next) && (next == text.start || !is_digit(next[-1])) &&
            read((span){next, text.end}, start))
            return true;
    return false;
}

bool find_date(span text, ecgz_start *start)
{
    return find(text, read_date, start);
}

// Where a device's address such as 20:16:02:26:60:88 starts; the end of the text if there is none.
static const char *find_address(span text)
{
    for (; span_size(text) >= ADDRESS_SIZE; text.start++) {
        size_t colon = 2;
        while (colon < ADDRESS_SIZE && text.start[colon] == ':')
            colon += 3;
        if (colon == ADDRESS_SIZE)
            return text.start;
    }
    return text.end;
}

bool find_time(span text, ecgz_start *start)
{
    for (;;) {
        const char *address = find_address(text);
        if (find((span){text.start, address}, read_time, start))
            return true;
        if (address == text.end)
            return false;
        text.start = address + ADDRESS_SIZE;
    }
}
