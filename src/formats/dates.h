// Dates and times of day, and finding them in free text.
#ifndef ECGZ_FORMATS_DATES_H
#define ECGZ_FORMATS_DATES_H

#include <ecgz/recording.h>

#include "formats/span.h"

enum {
    SECONDS_PER_DAY = 86400,
    MICROSECONDS = 1000000, // In a second.
    LAST_YEAR = 9999,
};

// "JAN" to "DEC".
extern const char *const MONTH_NAMES[12];

// Takes one of those in any case, and gives its number from 1; 0 if none comes next.
int take_month_name(span *text);

// Whether there is such a day, in a year of four digits.
bool is_date(int year, int month, int day);

// Each sets its part of `start` if the numbers are sound, and says whether they were.
bool set_date(ecgz_start *start, int year, int month, int day);
bool set_time(ecgz_start *start, double seconds);

// Takes the first date with a four-digit year, such as 2024-01-31, 31.01.2024 or 31-JAN-2024. One
// like 01/02/2024, which is read both ways, is left alone.
bool find_date(span text, ecgz_start *start);

// Takes the first time with hours, minutes and seconds, such as 7:03:47.29 or 7:03:47 PM.
bool find_time(span text, ecgz_start *start);

#endif
