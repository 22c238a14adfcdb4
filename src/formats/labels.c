#include "formats/labels.h"

#include "base/numbers.h"
#include "formats/encoding.h"

enum {
    LONGEST_NAME = ECGZ_MAX_TEXT / 4, // In any code page.
};

const char *label_in_utf8(format_reader *reader, span name)
{
    name.end = name.start + MIN(span_size(name), LONGEST_NAME);
    char *text = to_utf8(&reader->memory, name, reader->options->encoding);
    for (char *next = text; next && (next = strchr(next, '\n')) != NULL;)
        *next = ' ';
    return text;
}

bool label_is_plainly_of_codes(span label)
{
    return span_find(label, "status|trigg|marker|annotation|hypnogram") ||
           span_has_word(label, "trig|ttl") ||
           (span_find(label, "event") && !label_is_of_ecg(label));
}

bool label_is_of_ecg(span label)
{
    return span_find(label, "ecg|ekg") != NULL;
}

bool label_is_of_codes(span label)
{
    // "DI" with no number is lead I in French, Spanish and Portuguese.
    bool is_digital_input = span_has_word(label, "di") && span_count_digits(label) > 0;
    return label_is_plainly_of_codes(label) || is_digital_input ||
           span_find(label, "event|annot|label") ||
           span_has_word(label, "stim|sti|mark|mkr|evt|trg|sync|dig|digital|dio|din|flag|flags|"
                                "class|target|type|code|id|stage|state|peak|peaks|beat|beats|"
                                "quality|checksum|crc|seq|packet") ||
           (span_has_word(label, "subject|patient|record") && !label_is_of_ecg(label));
}

const char *voltage_unit(span text)
{
    static const struct {
        const char *unit;
        const char *spellings;
    } UNITS[] = {
        // Cyrillic is in UTF-8 and in code page 1251.
        {"V", "v|volt|volts"},
        {"mV", "mv|millivolt|millivolts|\u043c\u0412|\xec\xc2"},
        // The micro sign and the Greek mu, then micro in Latin-1, Shift JIS and code page 437.
        {"uV", "uv|microvolt|microvolts|microv|\u043c\u043a\u0412|\u00b5v|\u03bcv|"
               "\xb5v|\x83\xcav|\xe6v|\xec\xea\xc2"},
        {"nV", "nv|nanovolt|nanovolts"},
    };
    for (size_t i = 0; i < COUNT_OF(UNITS); i++)
        if (span_is(text, UNITS[i].spellings))
            return UNITS[i].unit;
    return NULL;
}

double seconds_in_unit(span text)
{
    static const struct {
        double seconds;
        const char *spellings;
    } UNITS[] = {
        {1, "s|sec|secs|second|seconds|sek|sekunden"},
        {1e-3, "ms|msec|msecs|millis|millisec|millisecond|milliseconds"},
        {1e-6, "us|usec|\u00b5s|\u03bcs|\xb5s|micros|microsec|microsecond|microseconds"},
        {1e-9, "ns|nsec|nanos|nanosecond|nanoseconds"},
        {60, "min|mins|minute|minutes"},
        {3600, "h|hrs|hour|hours"},
        {86400, "day|days"},
    };
    for (size_t i = 0; i < COUNT_OF(UNITS); i++)
        if (span_is(text, UNITS[i].spellings))
            return UNITS[i].seconds;
    return 0;
}

bool is_known_unit(span text)
{
    return voltage_unit(text) || seconds_in_unit(text) > 0 || span_find(text, "mm:ss|m:ss") ||
           span_is(text, "mmhg|kpa|cmh2o|%|bpm|hz|g|mg|m/s2|m/s^2|l|ml|l/s|l/min|ohm|kohm|degc|"
                         "\u00b0c|nu|au|a.u.|adu|adc|lsb|counts|unit|units|-");
}
