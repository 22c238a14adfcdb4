// The code for the parts of a catalog that describe a stream. Each function runs in either
// direction: an encoder reads the catalog, and a decoder fills it.
#ifndef ECGZ_CONTAINER_CATALOG_CODES_H
#define ECGZ_CONTAINER_CATALOG_CODES_H

#include "container/catalog.h"
#include "container/signal_codes.h"

typedef struct {
    catalog *catalog;
    field_coder fields;
    signal_models signals;
    ecgz_error *error;
} catalog_coder;

// `coder` is a new range encoder or decoder.
catalog_coder catalog_coder_start(catalog *subject, range_coder coder, ecgz_error *error);

// Ends an encoder's bytes. Fails if a decoder has met a value out of range.
ecgz_status catalog_coder_finish(catalog_coder *self);

// The method, the level, the targets and the note.
ecgz_status code_settings(catalog_coder *self);

// A run's signals and the length of its blocks. A decoder adds the run, which must be the next.
ecgz_status code_run(catalog_coder *self, size_t number);

// All that a finished stream says of itself, but for the places of its chunks: the settings, the
// runs with their lengths, the error reached and the numbers of side pieces. An encoder leaves the
// error reached rounded as a decoder will see it. A decoder believes no more than `most_runs`.
ecgz_status code_summary(catalog_coder *self, uint64_t most_runs);

#endif
