#include "text.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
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

short_text format_text(const char *format, ...)
{
    short_text result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

short_text format_figure(double value)
{
    double size = fabs(value);
    if (isnan(value))
        return format_text("-");
    if (size >= 1e15 || size < 1e-4)
        return format_text("%.3g", value);
    if (size < 0.9995)
        return format_text("%#.3g", value);
    return format_text("%.*f", (size < 9.995) + (size < 99.95), value);
}

short_text format_size(uint64_t bytes)
{
    if (bytes < 1000)
        return format_text("%" PRIu64 " byte%s", bytes, plural(bytes));
    double value = (double)bytes / 1000;
    const char *prefix = "kMGTPE";
    for (; value >= 999.5; prefix++)
        value /= 1000;
    return format_text("%s %cB", format_figure(value).text, *prefix);
}

short_text format_time(double seconds)
{
    if (!(seconds >= 0 && seconds < 1e15))
        return format_text("-");
    uint64_t milliseconds = (uint64_t)llround(seconds * 1000);
    uint64_t hours = milliseconds / 3600000;
    int minute = (int)(milliseconds / 60000 % 60), second = (int)(milliseconds / 1000 % 60);
    short_text part = {""};
    if (milliseconds % 1000)
        part = format_text(".%03d", (int)(milliseconds % 1000));
    if (hours)
        return format_text("%" PRIu64 ":%02d:%02d%s", hours, minute, second, part.text);
    return format_text("%d:%02d%s", minute, second, part.text);
}

short_text format_amount(ecgz_amount amount)
{
    double value = amount.value;
    if (amount.unit == ECGZ_UNIT_VOLTS)
        return format_text("%s uV", format_figure(value * MICROVOLTS_PER_VOLT).text);
    if (amount.unit == ECGZ_UNIT_PHYSICAL)
        return format_text("%s units", format_figure(value).text);
    if (value == floor(value))
        return format_text("%.12g step%s", value, value == 1 ? "" : "s");
    return format_text("%s steps", format_figure(value).text);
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
