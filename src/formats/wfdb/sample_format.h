// The ways in which WFDB stores samples.
#ifndef ECGZ_FORMATS_WFDB_SAMPLE_FORMAT_H
#define ECGZ_FORMATS_WFDB_SAMPLE_FORMAT_H

#include "formats/packing.h"

typedef enum {
    STORED_NOWHERE, // Format 0: the signal has no samples.
    STORED_PACKED,
    STORED_DIFFERENCES,
    STORED_FLAC,
} storage_kind;

typedef struct {
    int number;
    storage_kind kind;
    int bits;              // Of a sample. The lowest code marks an invalid one.
    const packing *layout; // NULL for FLAC.
} sample_format;

// NULL if WFDB has no such format.
const sample_format *sample_format_find(int number);

static inline int32_t sample_format_highest(const sample_format *format)
{
    return (int32_t)((UINT32_C(1) << (format->bits - 1)) - 1);
}

static inline int32_t sample_format_invalid(const sample_format *format)
{
    return -sample_format_highest(format) - 1;
}

#endif
