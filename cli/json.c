#include "json.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "text.h"

static void start_value(json_writer *json, const char *key)
{
    if (json->needs_comma)
        fputc(',', json->out);
    if (key)
        fprintf(json->out, "\"%s\":", key);
    json->needs_comma = true;
}

void json_open(json_writer *json, const char *key, char bracket)
{
    start_value(json, key);
    fputc(bracket, json->out);
    json->depth++;
    json->needs_comma = false;
}

void json_close(json_writer *json, char bracket)
{
    fputc(bracket, json->out);
    json->needs_comma = --json->depth > 0;
    if (json->depth == 0)
        fputc('\n', json->out);
}

static void put_character(FILE *out, uint32_t code)
{
    if (code == '"' || code == '\\') {
        fprintf(out, "\\%c", (int)code);
    } else if (code >= ' ' && code <= '~' && code != '<') {
        fputc((int)code, out);
    } else if (code <= 0xffff) {
        fprintf(out, "\\u%04" PRIx32, code);
    } else {
        code -= 0x10000;
        fprintf(out, "\\u%04" PRIx32 "\\u%04" PRIx32, 0xd800 + (code >> 10),
                0xdc00 + (code & 1023));
    }
}

void json_string(json_writer *json, const char *key, const char *text)
{
    start_value(json, key);
    if (!text) {
        fputs("null", json->out);
        return;
    }
    fputc('"', json->out);
    while (*text) {
        uint32_t code;
        size_t length = decode_utf8(text, &code);
        put_character(json->out, code);
        text += length ? length : 1;
    }
    fputc('"', json->out);
}

static void put_number(json_writer *json, const char *key, double value, int digits)
{
    start_value(json, key);
    if (isfinite(value))
        fprintf(json->out, "%.*g", digits, value);
    else
        fputs("null", json->out);
}

void json_number(json_writer *json, const char *key, double value)
{
    char shorter[32];
    snprintf(shorter, sizeof shorter, "%.*g", DBL_DIG, value);
    put_number(json, key, value, strtod(shorter, NULL) == value ? DBL_DIG : DBL_DECIMAL_DIG);
}

void json_rounded(json_writer *json, const char *key, double value)
{
    put_number(json, key, value, 4);
}

void json_count(json_writer *json, const char *key, uint64_t value)
{
    start_value(json, key);
    fprintf(json->out, "%" PRIu64, value);
}

void json_bool(json_writer *json, const char *key, bool value)
{
    start_value(json, key);
    fputs(value ? "true" : "false", json->out);
}
