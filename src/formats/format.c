#include "formats/format.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/numbers.h"
#include "formats/edf/edf.h"
#include "formats/text/text.h"

// In the order of probing: the less a format asks of its content, the later it comes.
static const struct {
    ecgz_file_format number;
    const file_format *format;
} FORMATS[] = {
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
        if (FORMATS[i].format && FORMATS[i].format->probe && FORMATS[i].format->probe(start))
            return FORMATS[i].number;
    return ECGZ_FILE_NONE;
}

size_t recording_frame_size(const recording *whole)
{
    size_t size = 0;
    for (size_t i = 0; i < whole->signal_count; i++)
        size += whole->signals[i].frame_samples;
    return size;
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
