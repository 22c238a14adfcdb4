#include "formats/format.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/numbers.h"
#include "formats/edf/edf.h"
#include "formats/raw/raw.h"
#include "formats/text/text.h"
#include "formats/wfdb/wfdb.h"

// In the order of probing: the less a format asks of its content, the later it comes.
static const struct {
    ecgz_file_format number;
    const file_format *format;
} FORMATS[] = {
    {ECGZ_FILE_WFDB, &WFDB_FORMAT},
    {ECGZ_FILE_RAW, &RAW_FORMAT},
    {ECGZ_FILE_EDF, &EDF_FORMAT},
    {ECGZ_FILE_CSV, &TEXT_FORMAT},
};

const file_format *format_by_number(ecgz_file_format number)
{
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++)
        if (FORMATS[i].number == number)
            return FORMATS[i].format;
    return NULL;
}

const char *ecgz_file_format_name(ecgz_file_format format)
{
    const file_format *row = format_by_number(format);
    return row ? row->name : NULL;
}

ecgz_file_format format_probe(byte_reader start)
{
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++)
        if (FORMATS[i].format->probe && FORMATS[i].format->probe(start))
            return FORMATS[i].number;
    return ECGZ_FILE_NONE;
}

void warn(const ecgz_file_options *options, const char *format, ...)
{
    if (!options || !options->warning)
        return;
    char message[ECGZ_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    options->warning(options->context, message);
}
