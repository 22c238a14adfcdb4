// Text for people: users' names made safe to print, and numbers in readable units.
#ifndef ECGZ_CLI_TEXT_H
#define ECGZ_CLI_TEXT_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <ecgz/codec.h>

#define MICROVOLTS_PER_VOLT 1e6

// The length of the valid UTF-8 character at `text`, with its code; 0 if there is none.
size_t decode_utf8(const char *text, uint32_t *code);

// Writes `text` with \xNN for each byte that a terminal might obey or that is not UTF-8.
// Returns the number of characters written; with no `out`, only counts them.
int put_escaped(FILE *out, const char *text);

// Returned by value, so `format_size(n).text` can be an argument of printf.
typedef struct {
    char text[64];
} short_text;

// As by printf, cut to fit.
short_text format_text(const char *format, ...) __attribute__((format(printf, 1, 2)));

// "912 bytes", "31.4 kB", "2.05 GB".
short_text format_size(uint64_t bytes);

// "0:10", "30:05.556", "24:00:00".
short_text format_time(double seconds);

// Three significant digits or more, without an exponent where that is short; "-" for NaN.
short_text format_figure(double value);

// "25.0 uV", "2 steps".
short_text format_amount(ecgz_amount amount);

// Writes the figures that are set, such as "PRDN 3.99%, max error 45.0 uV".
void put_quality(FILE *out, const ecgz_quality *quality);

// "s" unless `count` is 1.
const char *plural(uint64_t count);

#endif
