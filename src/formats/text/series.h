// A series of numbers in a page. The steps of rounded times run through one pattern again and
// again, so a series is stored only up to where it starts to repeat itself.
#ifndef ECGZ_FORMATS_TEXT_SERIES_H
#define ECGZ_FORMATS_TEXT_SERIES_H

#include "base/bytes.h"

// Start from {0}. The numbers are modulo 2^64, and cheap if they are near zero.
typedef struct {
    byte_buffer bytes;
    size_t zeros; // Not yet written.
} series_draft;

void series_add(series_draft *series, uint64_t number);

// Appends the series, and frees the draft.
void series_finish(series_draft *series, byte_buffer *page);

typedef struct {
    byte_reader bytes;
    size_t period; // The last bytes, which repeat for ever; if none, zeros follow.
} series_reader;

// The page fails if it holds no series.
series_reader series_open(byte_reader *page);

// The reader's bytes fail if they hold no number.
uint64_t series_next(series_reader *series);

#endif
