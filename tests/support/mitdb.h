// The 24 MIT-BIH records of the data folder, read without the library's own readers.
// Each function skips the test if its file is missing.
#ifndef ECGZ_TESTS_MITDB_H
#define ECGZ_TESTS_MITDB_H

#include <stdint.h>

#include "base/arena.h"

enum {
    MITDB_RECORD_COUNT = 24,
    MITDB_SAMPLES = 650000, // In each of the two leads.
    MITDB_RATE_HZ = 360,
};

extern const int mitdb_records[MITDB_RECORD_COUNT];

// The samples of lead 0 or 1, owned by `memory`.
int32_t *mitdb_lead(arena *memory, int record, int lead);

// The samples that the cardiologists labelled as beats, owned by `memory`.
int32_t *mitdb_beats(arena *memory, int record, size_t *count);

#endif
