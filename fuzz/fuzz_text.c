// The input is a text file. Its size chooses the options, so that any file is a seed.
#include "format_trip.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    // Most inputs are told their dialect, since guessing it takes most of the time.
    static const char DELIMITERS[] = ",,; \t\0", MARKS[] = "..,\0";
    ecgz_file_options options = {
        .delimiter = DELIMITERS[size % sizeof DELIMITERS],
        .decimal_mark = MARKS[size % sizeof MARKS],
        .time_column = size % 13 == 0   ? "2"
                       : size % 13 == 1 ? "none"
                                        : NULL,
        .rate = size % 17 == 0 ? 360 : 0,
        .encoding = size % 19 == 0 ? "utf-16" : NULL,
    };
    format_trip(format_by_number(ECGZ_FILE_CSV), &options, data, size);
    return 0;
}
