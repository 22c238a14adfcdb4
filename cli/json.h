// Writing JSON, a value at a time. Any bytes give valid JSON that is also safe inside HTML.
#ifndef ECGZ_CLI_JSON_H
#define ECGZ_CLI_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

// Start from {.out = file}. Each outermost value is one line.
typedef struct {
    FILE *out;
    int depth;
    bool needs_comma;
} json_writer;

// In each call `key` names the value in its object, and is NULL in an array or outermost.

// `bracket` is '{' or '['.
void json_open(json_writer *json, const char *key, char bracket);
// `bracket` is '}' or ']'.
void json_close(json_writer *json, char bracket);
// NULL gives null. Bytes that are not UTF-8 are read as Latin-1.
void json_string(json_writer *json, const char *key, const char *text);
// NaN and the infinities give null. Reads back as the same double.
void json_number(json_writer *json, const char *key, double value);
// Likewise, to four significant digits.
void json_rounded(json_writer *json, const char *key, double value);
void json_count(json_writer *json, const char *key, uint64_t value);
void json_bool(json_writer *json, const char *key, bool value);

#endif
