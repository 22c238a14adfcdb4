// A stream with every kind of chunk that a long one can have, as a multi-segment record makes.
#ifndef ECGZ_TESTS_TWO_RUNS_H
#define ECGZ_TESTS_TWO_RUNS_H

#include "support/streams.h"

enum {
    HEADER_STREAM = 0,  // One vital piece: "header".
    COMMENT_STREAM = 7, // A piece after each run: "first", then "second".
};

// Writes `set` twice without loss: as a run of all its signals, then as a run of its first.
ecgz_status write_two_runs(const test_signals *set, double block_seconds, byte_buffer *stream,
                           ecgz_error *error);

#endif
