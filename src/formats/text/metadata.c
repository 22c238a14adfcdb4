#include "formats/text/metadata.h"

#include "base/numbers.h"
#include "formats/dates.h"
#include "formats/labels.h"
#include "formats/text/lines.h"

enum {
    LONGEST_KEY_TAIL = 16, // Bytes between a key's word and its number, such as " (Hz):= ".
    FASTEST_PULSE = 240,   // A greater number is no heart rate, and no frequency of the mains.
};

static const char RATE_KEYS[] =
    "sampling rate|sample rate|samplingrate|samplerate|sampling_rate|sample_rate|sampling-rate|"
    "sample-rate|sampling freq|sample freq|samplingfreq|samplefreq|sampling_freq|sample_freq|"
    "samples per second|samples/s|sampled at|messrate|abtastrate|abtastfrequenz|chantillonnage|"
    "muestreo|campionamento|amostragem|\u91c7\u6837\u7387";
static const char RATE_WORDS[] = "fs|srate|sfreq|sr|sps";
static const char VAGUE_RATE_KEYS[] = "rate|frequency|freq";
static const char INTERVAL_KEYS[] = "interval|period|delta_x|time step|/sample";
static const char RATE_UNITS[] =
    "hz|hertz|hercios|sps|\u0413\u0446|\u8d6b\u5179|\u30d8\u30eb\u30c4|"
    "\ud5e4\ub974\uce20";
static const char UNIT_KEYS[] = "unit|units|unitname|y_unit_label|einheit";
// Frequencies and intervals of other things.
static const char OTHER_KEYS[] =
    "filt|notch|pass|mains|line|power|cut|band|hpf|lpf|hp:|lp:|netz|heart|rr |qt|pr |sync|stim";

// Takes digits with at most one decimal mark and an exponent.
static span take_numeral(span *text)
{
    span numeral = {text->start, text->start};
    bool has_mark = false;
    for (span rest = *text; rest.start < rest.end; numeral.end = rest.start) {
        char next = *rest.start++;
        bool is_mark = !has_mark && (next == '.' || next == ',');
        bool is_exponent =
            to_lower(next) == 'e' && (span_take(&rest, "-") || span_take(&rest, "+"));
        if (!is_digit(next) && !((is_mark || is_exponent) && is_digit(span_peek(rest))))
            break;
        has_mark |= is_mark;
    }
    text->start = numeral.end;
    return numeral;
}

// The letters that come next, perhaps in a cell or brackets of their own.
static span leading_unit(span text)
{
    while (span_take(&text, "\u00a0") || span_take(&text, "\u202f") || span_take(&text, "\xa0"))
        continue;
    while (text.start < text.end && strchr(" \t,;\"([", *text.start))
        text.start++;
    span unit = {text.start, text.start};
    while (unit.end < text.end && (is_letter(*unit.end) || (unsigned char)*unit.end >= 0x80))
        unit.end++;
    return unit;
}

// Takes the next number, and gives its unit. False if there is none.
static bool take_quantity(span *text, double *value, span *unit)
{
    bool follows_comma = false;
    while (text->start < text->end && !is_digit(*text->start))
        follows_comma = *text->start++ == ',';
    span numeral = take_numeral(text);
    *unit = leading_unit(*text);
    // "Rate,250,250" has a cell for each signal.
    if (follows_comma && span_size(*unit) == 0 && span_holds(numeral, ',') &&
        !span_find(numeral, ",000"))
        numeral.end = span_find(numeral, ",") - 1;
    if (!parse_number(numeral, value))
        *value = 0;
    // "1,000 Hz" is a thousand, and "512,000 Hz" is not.
    if (span_size(numeral) == 5 && span_find(numeral, ",000") && span_is(*unit, "|hz|hertz"))
        *value *= 1000;
    return span_size(numeral) > 0;
}

// The quantity that closely follows a key, which ends at `key_end`; 0 if there is none.
static double value_after(const char *key_end, span line, span *between, span *unit)
{
    if (!key_end)
        return 0;
    *between = (span){key_end, key_end};
    while (between->end < line.end && !is_digit(*between->end))
        between->end++;
    span rest = {key_end, line.end};
    double value;
    return span_size(*between) <= LONGEST_KEY_TAIL && take_quantity(&rest, &value, unit) ? value
                                                                                         : 0;
}

// Cuts a line such as "# Labels:= ECG" or "Unit,mV" into its key and its values.
static bool split_entry(span line, span *key, span *values, dialect *how)
{
    *key = (span){line.start, line.start};
    while (key->end < line.end && !strchr(",;:=\t", *key->end))
        key->end++;
    *values = (span){key->end, line.end};
    while (values->start < values->end && strchr(",;:=\t ", *values->start))
        values->start++;
    while (values->start < values->end && strchr(",;\t ", values->end[-1]))
        values->end--;
    while (key->start < key->end && strchr("#% ", *key->start))
        key->start++;
    *key = span_unquote(*key);
    *how = (dialect){span_holds(*values, '\t')  ? '\t'
                     : span_holds(*values, ';') ? ';'
                                                : ',',
                     '.', false};
    return span_size(*values) > 0;
}

static const char *find_word(span text, const char *list)
{
    for (span word; span_take_word(&text, &word);)
        if (span_is(word, list))
            return word.end;
    return NULL;
}

bool names_a_rate(span name)
{
    return span_find(name, RATE_KEYS) || span_has_word(name, RATE_WORDS);
}

// "Sample Rate,512 hertz" or "fs = 1 kHz".
static double rate_by_key(span line)
{
    const char *key_end = span_find(line, RATE_KEYS);
    span between = span_of(""), unit = between;
    double value =
        value_after(key_end ? key_end : find_word(line, RATE_WORDS), line, &between, &unit);
    if (value > 0 && seconds_in_unit(unit) > 0 && !span_find(line, "/s"))
        return 1 / (value * seconds_in_unit(unit));
    return value > 0 && (span_is(unit, "khz") || span_find(between, "khz")) ? value * 1000 : value;
}

// "Interval=0.001 s", "Delta_X 0.002" or "2 msec/sample".
static double rate_by_interval(span line)
{
    const char *key_end = span_find(line, "/sample") ? line.start : span_find(line, INTERVAL_KEYS);
    key_end = key_end ? key_end : find_word(line, "dt");
    if (!key_end || span_find(line, OTHER_KEYS))
        return 0;
    span between = span_of(""), unit = between;
    double value = value_after(key_end, line, &between, &unit);
    double seconds = span_find(line, "delta_x") ? 1 : seconds_in_unit(unit);
    while (seconds == 0 && span_take_word(&between, &unit))
        seconds = seconds_in_unit(unit);
    return value * seconds > 0 ? 1 / (value * seconds) : 0;
}

// A number of hertz under a key in any language.
static double rate_by_unit(span line)
{
    if (span_find(line, OTHER_KEYS))
        return 0;
    span unit;
    for (double value; take_quantity(&line, &value, &unit);)
        if (span_is(unit, RATE_UNITS) || span_is(unit, "khz"))
            return span_is(unit, "khz") ? value * 1000 : value;
    return 0;
}

// "Frequency: 250".
static double rate_by_vague_key(span line)
{
    span key, values, unit;
    dialect how;
    double value = 0;
    if (split_entry(line, &key, &values, &how) && span_is(key, VAGUE_RATE_KEYS) &&
        take_quantity(&(span){key.end, line.end}, &value, &unit) && span_size(unit) == 0 &&
        value > FASTEST_PULSE)
        return value;
    return 0;
}

double metadata_rate(span metadata)
{
    static double (*const READINGS[])(span) = {rate_by_key, rate_by_interval, rate_by_unit,
                                               rate_by_vague_key};
    for (size_t i = 0; i < COUNT_OF(READINGS); i++)
        for (span text = metadata; text.start < text.end;) {
            double rate = READINGS[i](take_line(&text).text);
            if (rate_is_plausible(rate))
                return rate;
        }
    return 0;
}

ecgz_start metadata_start(span metadata)
{
    ecgz_start start = {0};
    while (metadata.start < metadata.end && !(start.has_date && start.has_time)) {
        span line = take_line(&metadata).text;
        if (span_find(line, "birth|born|dob|geburt|naiss|nacim|nascita|export|durat|dauer|length|"
                            "end|stop|print") &&
            !span_holds(line, '{'))
            continue;
        // A date that comes with a time is the recording's in any language; one alone may be of
        // the patient's birth.
        ecgz_start stated = {0};
        bool has_date = find_date(line, &stated), has_time = find_time(line, &stated);
        if (has_date && has_time)
            return stated;
        if (has_date && !start.has_date && span_find(line, "date|datum|start|record"))
            set_date(&start, stated.year, stated.month, stated.day);
        if (has_time && !start.has_time && span_find(line, "time|zeit|start"))
            set_time(&start, stated.seconds);
    }
    return start;
}

void metadata_name_columns(table *found)
{
    const dialect commas = {',', '.', false};
    span text = found->metadata;
    size_t column = 0;
    // A file from several devices has a list for each.
    while ((text.start = span_find(text, "\"column\": [|\"column\":[")) != NULL) {
        span list = {text.start, memchr(text.start, ']', span_size(text))};
        if (!list.end)
            return;
        text.start = list.end;
        while (list.start && column < found->column_count)
            found->columns[column++].name = span_unquote(take_cell(&list, &commas));
    }
}

bool metadata_is_of_units(span line)
{
    span key, values;
    dialect how;
    return split_entry(line, &key, &values, &how) && span_is(key, UNIT_KEYS);
}

bool metadata_is_entry(span line)
{
    span key, values;
    dialect how;
    if (!split_entry(line, &key, &values, &how))
        return false;
    bool is_of_rate = names_a_rate(key) || span_is(key, VAGUE_RATE_KEYS);
    return span_take(&(span){key.end, line.end}, "=\t") || (is_of_rate && is_digit(*values.start));
}

// After a line such as "2 channels", AcqKnowledge has a line for each one's name and for its units.
static void name_listed_channels(span metadata, table_column *const *signals, size_t count)
{
    double listed = 0;
    for (span unit = span_of(""); !span_is(unit, "channel|channels") || listed != (double)count;) {
        if (metadata.start == metadata.end)
            return;
        span line = take_line(&metadata).text;
        take_quantity(&line, &listed, &unit);
    }
    for (size_t i = 0; i < count && metadata.start < metadata.end; i++) {
        signals[i]->name = span_trim(take_line(&metadata).text);
        signals[i]->units = span_trim(take_line(&metadata).text);
    }
}

void metadata_name_signals(span metadata, table_column *const *signals, size_t count)
{
    if (span_find(metadata, "sec/sample"))
        name_listed_channels(metadata, signals, count);
    bool has_names = false, has_units = false;
    while (metadata.start < metadata.end) {
        span key, values;
        dialect how;
        if (!split_entry(take_line(&metadata).text, &key, &values, &how))
            continue;
        size_t value_count = count_cells(values, &how);
        bool gives_names =
            !has_names && value_count == count &&
            span_is(key, "lead|leads|label|labels|channel|channels|channeltitle|"
                         "signal|ableitung|d\u00e9rivation|derivaci\u00f3n|derivazione");
        bool gives_units = !has_units && (value_count == count || value_count == 1) &&
                           (span_is(key, UNIT_KEYS) || (count == 1 && span_size(values) > 1 &&
                                                        voltage_unit(span_unquote(values))));
        span value = values;
        for (size_t i = 0; (gives_names || gives_units) && i < count; i++) {
            value = values.start ? span_unquote(take_cell(&values, &how)) : value;
            span *field = gives_units ? &signals[i]->units : &signals[i]->name;
            *field = span_size(*field) > 0 ? *field : value;
        }
        has_names |= gives_names && !gives_units;
        has_units |= gives_units;
    }
}
