// Takes a file through a format's reader and writers, with no codec between them. For formats whose
// recordings are one file.
#ifndef ECGZ_FUZZ_FORMAT_TRIP_H
#define ECGZ_FUZZ_FORMAT_TRIP_H

#include "formats/format.h"

// Requires that whatever the format reads comes back byte for byte, can be restored with other
// samples and can be converted. Then restores it from a damaged head and side stream.
void format_trip(const file_format *format, const ecgz_file_options *options, const uint8_t *data,
                 size_t size);

#endif
