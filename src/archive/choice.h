// The signals and the time that the options choose from a recording without segments.
#ifndef ECGZ_ARCHIVE_CHOICE_H
#define ECGZ_ARCHIVE_CHOICE_H

#include "formats/format.h"

typedef struct {
    // What is chosen, in the shortest frames that its signals allow.
    recording part;
    size_t *picks;      // For each of its signals, the index in the whole.
    uint32_t division;  // How many of its frames make one of the whole's.
    uint64_t first;     // In its frames, from the start of the whole.
    double offset;      // The same in seconds.
    bool is_everything; // All signals in their order, from start to end.
} choice;

// Signals without a rate get one from the options, which give that of the fastest.
ecgz_status choose_part(const recording *whole, const ecgz_file_options *options, arena *memory,
                        choice *chosen, ecgz_error *error);

#endif
