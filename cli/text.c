#include "text.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>

size_t decode_utf8(const char *text, uint32_t *code)
{
    static const uint32_t smallest_of_length[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    *code = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return 0;
    size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t value = bytes[0] & (0x7f >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3f);
    }
    bool surrogate = value >= 0xd800 && value <= 0xdfff;
    if (value < smallest_of_length[length] || value > 0x10ffff || surrogate)
        return 0;
    *code = value;
    return length;
}

static bool steers_terminal(uint32_t code)
{
    bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
    bool reorders_text = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    return control || reorders_text;
}

int put_escaped(FILE *out, const char *text)
{
    int width = 0;
    while (*text) {
        uint32_t code;
        size_t length = decode_utf8(text, &code);
        bool plain = length > 0 && !steers_terminal(code);
        if (out && plain)
            fwrite(text, 1, length, out);
        else if (out)
            fprintf(out, "\\x%02x", (uint8_t)*text);
        text += plain ? length : 1;
        width += plain ? 1 : 4;
    }
    return width;
}

void put_padded(FILE *out, const char *text, int width)
{
    int used = put_escaped(out, text);
    fprintf(out, "%*s", used < width ? width - used : 0, "");
}

short_text format_figure(double value)
{
    short_text result = {"-"};
    double size = fabs(value);
    if (isnan(value))
        return result;
    if (size >= 1e15 || size < 1e-4)
        snprintf(result.text, sizeof result.text, "%.3g", value);
    else if (size < 0.9995)
        snprintf(result.text, sizeof result.text, "%#.3g", value);
    else
        snprintf(result.text, sizeof result.text, "%.*f", (size < 9.995) + (size < 99.95), value);
    return result;
}

short_text format_size(uint64_t bytes)
{
    static const char prefixes[] = "kMGTPE";
    short_text result;
    if (bytes < 1000) {
        snprintf(result.text, sizeof result.text, "%" PRIu64 " byte%s", bytes, plural(bytes));
        return result;
    }
    double value = (double)bytes / 1000;
    const char *prefix = prefixes;
    for (; value >= 999.5; prefix++)
        value /= 1000;
    snprintf(result.text, sizeof result.text, "%.16s %cB", format_figure(value).text, *prefix);
    return result;
}

short_text format_time(double seconds)
{
    short_text result = {"-"};
    if (!(seconds >= 0 && seconds < 1e15))
        return result;
    uint64_t milliseconds = (uint64_t)(seconds * 1000 + 0.5);
    uint64_t hours = milliseconds / 3600000;
    int minute = (int)(milliseconds / 60000 % 60), second = (int)(milliseconds / 1000 % 60);
    char part[8] = "";
    if (milliseconds % 1000)
        snprintf(part, sizeof part, ".%03d", (int)(milliseconds % 1000));
    if (hours)
        snprintf(result.text, sizeof result.text, "%" PRIu64 ":%02d:%02d%s", hours, minute, second,
                 part);
    else
        snprintf(result.text, sizeof result.text, "%d:%02d%s", minute, second, part);
    return result;
}

short_text format_amount(ecgz_amount amount)
{
    double value = amount.value;
    const char *unit = amount.unit == ECGZ_UNIT_PHYSICAL ? "units" : value == 1 ? "step" : "steps";
    if (amount.unit == ECGZ_UNIT_VOLTS) {
        value *= MICROVOLTS_PER_VOLT;
        unit = "uV";
    }
    short_text result;
    if (amount.unit == ECGZ_UNIT_STEPS && value == floor(value))
        snprintf(result.text, sizeof result.text, "%.12g %s", value, unit);
    else
        snprintf(result.text, sizeof result.text, "%.32s %s", format_figure(value).text, unit);
    return result;
}

void put_quality(FILE *out, const ecgz_quality *quality)
{
    const struct {
        const char *name;
        double value;
        short_text shown;
        const char *suffix;
    } figures[] = {
        {"PRDN", quality->prdn, format_figure(quality->prdn), "%"},
        {"PRD", quality->prd, format_figure(quality->prd), "%"},
        {"RMS error", quality->rms_error.value, format_amount(quality->rms_error), ""},
        {"max error", quality->max_error.value, format_amount(quality->max_error), ""},
    };
    const char *separator = "";
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++) {
        if (figures[i].value == ECGZ_UNSET)
            continue;
        fprintf(out, "%s%s %s%s", separator, figures[i].name, figures[i].shown.text,
                figures[i].suffix);
        separator = ", ";
    }
    if (!*separator)
        fputs("none", out);
}

const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}
