// The input is a text file. Its size chooses the options, so that any file is a seed.
#include "base/numbers.h"
#include "format_trip.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const ecgz_file_options OPTIONS[17] = {
        {.delimiter = ','},     {.delimiter = ' '},
        {.decimal_mark = ','},  {.delimiter = ',', .decimal_mark = ','},
        {.time_column = "2"},   {.time_column = "none", .rate = 360},
        {.encoding = "utf-16"},
    };
    format_trip(format_by_number(ECGZ_FILE_CSV), &OPTIONS[size % COUNT_OF(OPTIONS)], data, size);
    return 0;
}
