#include "formats/edf/header.h"

#include <math.h>
#include <stdio.h>

#include "base/numbers.h"
#include "formats/dates.h"
#include "formats/encoding.h"
#include "formats/text/style.h"

const uint8_t EDF_FIELD_SIZES[EDF_FIELD_COUNT] = {
    8, 80, 80, 8, 8, 8, 44, 8, 8, 4, 16, 80, 8, 8, 8, 8, 8, 80, 8, 32,
};

size_t edf_field_offset(edf_field field, size_t channel_count, size_t channel)
{
    size_t offset = channel * EDF_FIELD_SIZES[field];
    for (edf_field before = 0; before < field; before++)
        offset += EDF_FIELD_SIZES[before] * (before < EDF_LABEL ? 1 : channel_count);
    return offset;
}

span edf_text(const edf_header *header, edf_field field, size_t channel)
{
    const char *start = header->text + edf_field_offset(field, header->channel_count, channel);
    span text = span_trim(span_over(start, EDF_FIELD_SIZES[field]));
    // Some writers end a field as C does, and leave the rest as it was.
    return span_trim(span_over(text.start, strnlen(text.start, span_size(text))));
}

double edf_number(const edf_header *header, edf_field field, size_t channel, double otherwise)
{
    double number;
    return parse_number(edf_text(header, field, channel), &number) ? number : otherwise;
}

// Fails unless the field holds a whole number that is not negative.
static ecgz_status read_count(const edf_header *header, edf_field field, size_t channel,
                              size_t *count, ecgz_error *error)
{
    double number = edf_number(header, field, channel, -1);
    if (number >= 0 && number <= INT32_MAX && number == floor(number)) {
        *count = (size_t)number;
        return ECGZ_OK;
    }
    span text = edf_text(header, field, channel);
    if (field == EDF_CHANNEL_COUNT)
        return FAIL(error, ECGZ_ERROR_FORMAT,
                    "the EDF header has \"%.*s\" for the number of signals", (int)span_size(text),
                    text.start);
    return FAIL(error, ECGZ_ERROR_FORMAT,
                "the EDF header has \"%.*s\" for the samples in a data record of signal %zu",
                (int)span_size(text), text.start, channel + 1);
}

static bool is_bdf(const char *text)
{
    return (uint8_t)text[0] == 0xff;
}

bool edf_probe(byte_reader start)
{
    span text = span_over(start.next, start.left);
    if (span_take(&text, BDF_VERSION))
        return true;
    if (start.left < edf_field_offset(EDF_DATE, 0, 0))
        return false;
    edf_header header = {.text = text.start};
    if (!span_is(edf_text(&header, EDF_VERSION, 0), "0"))
        return false;
    if (start.left >= EDF_BLOCK_SIZE &&
        edf_number(&header, EDF_HEADER_SIZE, 0, 0) ==
            EDF_BLOCK_SIZE * (edf_number(&header, EDF_CHANNEL_COUNT, 0, 0) + 1))
        return true;
    // The header is damaged, or this is a table that starts with a 0, whose lines end.
    span first_block = span_over(start.next, MIN(start.left, EDF_BLOCK_SIZE));
    return !span_holds(first_block, '\n') && !span_holds(first_block, '\r');
}

ecgz_status edf_header_size(const char *first_block, size_t *size, ecgz_error *error)
{
    size_t count;
    TRY(read_count(&(edf_header){.text = first_block}, EDF_CHANNEL_COUNT, 0, &count, error));
    if (count > EDF_MAX_CHANNELS)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "the EDF header has %zu signals; the limit is %d", count, EDF_MAX_CHANNELS);
    *size = EDF_BLOCK_SIZE * (count + 1);
    return ECGZ_OK;
}

ecgz_status edf_header_parse(byte_reader text, arena *memory, edf_header *header, ecgz_error *error)
{
    size_t size = EDF_BLOCK_SIZE;
    if (text.left >= size)
        TRY(edf_header_size((const char *)text.next, &size, error));
    if (text.left < size)
        return FAIL(error, ECGZ_ERROR_FORMAT, "the EDF header is cut off after %zu of %zu bytes",
                    text.left, size);
    *header = (edf_header){
        .text = (const char *)text.next,
        .packing = is_bdf((const char *)text.next) ? &PACKING_24 : &PACKING_16,
        .channel_count = size / EDF_BLOCK_SIZE - 1,
    };
    header->channels = arena_alloc(memory, header->channel_count, sizeof *header->channels);
    if (!header->channels)
        return FAIL_MEMORY(error);

    uint64_t samples = 0, annotation_size = 0;
    for (size_t i = 0; i < header->channel_count; i++) {
        edf_channel *channel = &header->channels[i];
        TRY(read_count(header, EDF_RECORD_SAMPLES, i, &channel->samples, error));
        channel->holds_annotations = edf_label_is_of_annotations(edf_text(header, EDF_LABEL, i));
        header->signal_count += edf_is_signal(channel);
        samples += channel->samples;
        if (channel->holds_annotations)
            annotation_size += packing_size(header->packing, channel->samples);
    }
    if (annotation_size > EDF_MAX_ANNOTATION_SIZE)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "a data record has %llu bytes of annotations; the limit is %d",
                    (unsigned long long)annotation_size, EDF_MAX_ANNOTATION_SIZE);
    if (samples > ECGZ_MAX_BLOCK_SAMPLES)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "a data record has %llu samples; the limit is %d", (unsigned long long)samples,
                    ECGZ_MAX_BLOCK_SAMPLES);
    header->record_size = packing_size(header->packing, samples);
    return ECGZ_OK;
}

bool edf_is_discontinuous(const edf_header *header)
{
    return span_find(edf_text(header, EDF_VARIANT, 0), "df+d") != NULL;
}

const char *edf_variant(const edf_header *header)
{
    bool bdf = is_bdf(header->text);
    if (span_find(edf_text(header, EDF_VARIANT, 0), "df+c"))
        return bdf ? "BDF+C" : "EDF+C";
    if (edf_is_discontinuous(header))
        return bdf ? "BDF+D" : "EDF+D";
    return bdf ? "BDF" : "EDF";
}

// Reads three numbers of up to two digits, with anything between them.
static bool read_three_numbers(span text, int numbers[3])
{
    for (int i = 0; i < 3; i++) {
        while (text.start < text.end && !is_digit(*text.start))
            text.start++;
        if (text.start == text.end)
            return false;
        numbers[i] = *text.start++ - '0';
        if (is_digit(span_peek(text)))
            numbers[i] = numbers[i] * 10 + (*text.start++ - '0');
    }
    return true;
}

static ecgz_start read_start(const edf_header *header)
{
    ecgz_start start = {0};
    int time[3], date[3];
    if (read_three_numbers(edf_text(header, EDF_TIME, 0), time) && time[1] < 60 && time[2] < 60)
        set_time(&start, time[0] * 3600 + time[1] * 60 + time[2]);

    // EDF+ repeats the date with its century, or says that it is not known.
    span full_date = edf_text(header, EDF_RECORDING, 0);
    if (span_take(&full_date, "Startdate ") &&
        (span_peek(full_date) == 'X' || find_date(full_date, &start)))
        return start;
    if (read_three_numbers(edf_text(header, EDF_DATE, 0), date)) {
        int year = 1900 + date[2];
        set_date(&start, year < EDF_FIRST_YEAR ? year + 100 : year, date[1], date[0]);
    }
    return start;
}

void edf_describe_recording(const char *first_block, arena *memory, recording *described)
{
    static const struct {
        edf_field field;
        const char *title;
    } NOTES[] = {{EDF_PATIENT, "Patient"}, {EDF_RECORDING, "Recording"}};

    edf_header header = {.text = first_block};
    char notes[2 * EDF_BLOCK_SIZE];
    int size = 0;
    for (size_t i = 0; i < COUNT_OF(NOTES); i++) {
        span text = edf_text(&header, NOTES[i].field, 0);
        if (!span_is(text, "|x x x x|startdate x x x x"))
            size += snprintf(notes + size, sizeof notes - size, "%s: %.*s\n", NOTES[i].title,
                             (int)span_size(text), text.start);
    }
    if (edf_is_discontinuous(&header))
        size += snprintf(notes + size, sizeof notes - size,
                         "The original is discontinuous; its data records are joined here.\n");
    described->notes = to_utf8(memory, span_over(notes, size), NULL);
    described->start = read_start(&header);
}
