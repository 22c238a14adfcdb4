// The library's structs as text and as JSON, the same in every command.
#ifndef ECGZ_CLI_DESCRIBE_H
#define ECGZ_CLI_DESCRIBE_H

#include <ecgz/recording.h>

#include "json.h"
#include "text.h"

// "lossless", or the error reached.
void put_error_reached(FILE *out, const ecgz_info *info);

// The archive's bits for each sample, with every byte counted.
double bits_per_sample(const ecgz_info *info);

// The path, or "standard input" for "-".
const char *input_name(const char *path);

// "in -> out: 1.95 MB to 74.9 kB", or for a part of the input "in -> out: a part in 2.10 kB".
void put_paths_and_sizes(FILE *out, const ecgz_result *result);

// A signal's label, or "#2" for signal 2 if it has none. `scratch` may hold the text.
const char *signal_name(const ecgz_signal *signal, size_t index, short_text *scratch);

// These add members to the object that is open.
void json_info(json_writer *json, const ecgz_info *info);
void json_signal(json_writer *json, const ecgz_signal *signal);
void json_breakdown(json_writer *json, const ecgz_breakdown *breakdown);

#endif
