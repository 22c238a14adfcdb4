// The input is an EDF or BDF file.
#include "format_trip.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    format_trip(format_by_number(ECGZ_FILE_EDF), &(ecgz_file_options){0}, data, size);
    return 0;
}
