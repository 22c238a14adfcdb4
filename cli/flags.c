#include "flags.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <ecgz/options.h>

enum {
    SIXTY = 60, // Seconds in a minute, and minutes in an hour.
    MAX_CLOCK_FIELDS = 3,
};

static bool parse_on(const char *text, const flag *row)
{
    (void)text;
    *(bool *)row->target = true;
    return true;
}

static bool parse_off(const char *text, const flag *row)
{
    (void)text;
    *(bool *)row->target = false;
    return true;
}

static bool parse_ignored(const char *text, const flag *row)
{
    (void)text, (void)row;
    return true;
}

static bool parse_text(const char *text, const flag *row)
{
    *(const char **)row->target = text;
    return *text != '\0';
}

static bool parse_character(const char *text, const flag *row)
{
    static const char *const names[][2] = {{"tab", "\t"},  {"\\t", "\t"},  {"space", " "},
                                           {"comma", ","}, {"point", "."}, {"semicolon", ";"}};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcasecmp(text, names[i][0]) == 0)
            text = names[i][1];
    *(char *)row->target = *text;
    return strlen(text) == 1;
}

static bool parse_choice(const char *text, const flag *row)
{
    for (int value = 0; row->choice(value); value++) {
        if (strcasecmp(text, row->choice(value)) == 0) {
            *(int *)row->target = value;
            return true;
        }
    }
    return false;
}

static bool read_whole_number(const char *text, uint64_t *value)
{
    char *end;
    errno = 0;
    *value = strtoull(text, &end, 10);
    return isdigit((unsigned char)*text) && !*end && errno == 0;
}

static bool parse_count(const char *text, const flag *row)
{
    uint64_t value;
    if (!read_whole_number(text, &value) || value > INT_MAX)
        return false;
    *(int *)row->target = (int)value;
    return true;
}

static bool parse_seed(const char *text, const flag *row)
{
    return read_whole_number(text, row->target);
}

// Reads a finite number without a sign, and returns what follows it; NULL if there is none.
static const char *read_number(const char *text, double *value)
{
    char *end;
    *value = strtod(text, &end);
    bool is_unsigned = isdigit((unsigned char)*text) || *text == '.';
    return is_unsigned && end > text && isfinite(*value) ? end : NULL;
}

static bool parse_number(const char *text, const flag *row)
{
    const char *rest = read_number(text, row->target);
    return rest && !*rest;
}

static bool parse_percent(const char *text, const flag *row)
{
    const char *rest = read_number(text, row->target);
    return rest && (!*rest || strcmp(rest, "%") == 0);
}

// 90, 1:30 or 0:01:30.
static bool read_clock(const char *text, double *seconds)
{
    *seconds = 0;
    for (int fields = 0; fields < MAX_CLOCK_FIELDS; fields++) {
        double field;
        text = read_number(text, &field);
        if (!text || (fields > 0 && field >= SIXTY))
            return false;
        *seconds = *seconds * SIXTY + field;
        if (*text++ != ':')
            return text[-1] == '\0';
    }
    return false;
}

// 500ms, 90s or 1h30m.
static bool read_duration(const char *text, double *seconds)
{
    static const struct {
        const char *suffix;
        double seconds;
    } units[] = {{"ms", 1e-3}, {"min", 60}, {"m", 60}, {"s", 1}, {"h", 3600}, {"d", 86400}, {0}};
    *seconds = 0;
    do {
        double count;
        text = read_number(text, &count);
        if (!text)
            return false;
        size_t i = 0;
        while (units[i].suffix && strncmp(text, units[i].suffix, strlen(units[i].suffix)) != 0)
            i++;
        if (!units[i].suffix)
            return false;
        *seconds += count * units[i].seconds;
        text += strlen(units[i].suffix);
    } while (*text);
    return true;
}

static bool parse_time(const char *text, const flag *row)
{
    double *seconds = row->target;
    return (read_clock(text, seconds) || read_duration(text, seconds)) && isfinite(*seconds);
}

static bool parse_amount(const char *text, const flag *row)
{
    static const struct {
        const char *suffix;
        ecgz_unit unit;
        double per_unit;
    } units[] = {
        {"", ECGZ_UNIT_STEPS, 1},         {"steps", ECGZ_UNIT_STEPS, 1},
        {"V", ECGZ_UNIT_VOLTS, 1},        {"mV", ECGZ_UNIT_VOLTS, 1e3},
        {"uV", ECGZ_UNIT_VOLTS, 1e6},     {u8"\u00b5V", ECGZ_UNIT_VOLTS, 1e6},
        {"nV", ECGZ_UNIT_VOLTS, 1e9},     {u8"\u03bcV", ECGZ_UNIT_VOLTS, 1e6},
        {"units", ECGZ_UNIT_PHYSICAL, 1},
    };
    double value;
    const char *suffix = read_number(text, &value);
    for (size_t i = 0; suffix && i < sizeof units / sizeof *units; i++) {
        if (strcasecmp(suffix + (*suffix == ' '), units[i].suffix) == 0) {
            *(ecgz_amount *)row->target = (ecgz_amount){value / units[i].per_unit, units[i].unit};
            return true;
        }
    }
    return false;
}

const flag_kind as_on = {parse_on, "no value"};
const flag_kind as_off = {parse_off, "no value"};
const flag_kind as_ignored = {parse_ignored, "no value"};
const flag_kind as_text = {parse_text, "some text"};
const flag_kind as_path = {parse_text, "a path"};
const flag_kind as_character = {parse_character, "one character, 'tab' or 'space'"};
const flag_kind as_choice = {parse_choice, "one of "};
const flag_kind as_count = {parse_count, "a whole number"};
const flag_kind as_seed = {parse_seed, "a whole number below 2^64"};
const flag_kind as_number = {parse_number, "a number, 0 or more"};
const flag_kind as_percent = {parse_percent, "a percentage, such as 4 or 0.6"};
const flag_kind as_time = {parse_time, "a time, such as 90, 1:30 or 1h30m"};
const flag_kind as_amount = {parse_amount, "steps (5), volts (25uV, 0.025mV) or each signal's own "
                                           "unit (0.5units)"};

choice_list list_choices(const flag *row, const char *separator)
{
    choice_list list = {""};
    for (int value = 0; row->choice && row->choice(value); value++) {
        size_t used = strlen(list.text);
        snprintf(list.text + used, sizeof list.text - used, "%s%s", value ? separator : "",
                 row->choice(value));
    }
    return list;
}
