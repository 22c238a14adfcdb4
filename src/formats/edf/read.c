// From an EDF or BDF file to a recording.
#include <math.h>

#include "base/numbers.h"
#include "formats/edf/annotations.h"
#include "formats/edf/edf.h"
#include "formats/edf/header.h"
#include "formats/labels.h"

enum {
    READ_SIZE = 1 << 20,
    MAX_TRAILER_SIZE = 1 << 20, // More than this after the stated records is more records.
};

typedef struct {
    input_file *file;
    edf_header header;
    time_keeping *clocks; // For each channel.
    uint64_t offset;      // Of the next byte to read.
    uint64_t records_left;
    uint8_t *records; // Room for `batch` of them.
    size_t batch;
} edf_reader;

// Reads the header into the head, with any padding that its stated size takes in.
static ecgz_status read_header(format_reader *reader, edf_reader *edf, ecgz_error *error)
{
    uint64_t file_size = edf->file->size;
    size_t size = EDF_BLOCK_SIZE;
    TRY(input_append(edf->file, 0, MIN(size, file_size), &reader->head, error));
    if (file_size >= size)
        TRY(edf_header_size((const char *)reader->head.data, &size, error));
    size = MIN(size, file_size);
    char *text = arena_alloc(&reader->memory, size, 1);
    if (!text)
        return FAIL_MEMORY(error);
    TRY(input_read(edf->file, 0, text, size, error));
    TRY(edf_header_parse(reader_over(text, size), &reader->memory, &edf->header, error));

    double stated = edf_number(&edf->header, EDF_HEADER_SIZE, 0, 0);
    size_t record = MAX(edf->header.record_size, 1);
    if (stated > (double)size && stated <= (double)MIN(file_size, MAX_HEAD_SIZE) &&
        (file_size - (size_t)stated) % record == 0 && (file_size - size) % record != 0)
        size = (size_t)stated;
    else if (stated != (double)size)
        warn(reader->options, "%s: the header misstates its size, which is %zu bytes", reader->path,
             size);
    edf->offset = size;
    return input_append(edf->file, EDF_BLOCK_SIZE, size - EDF_BLOCK_SIZE, &reader->head, error);
}

static uint64_t count_records(const format_reader *reader, const edf_reader *edf)
{
    if (edf->header.signal_count == 0)
        return 0;
    uint64_t size = edf->file->size - edf->offset, record = edf->header.record_size;
    uint64_t count = size / record;
    double stated = edf_number(&edf->header, EDF_RECORD_COUNT, 0, -1);
    if (stated >= 1 && stated < (double)count && size % record != 0 &&
        size - (uint64_t)stated * record <= MAX_TRAILER_SIZE)
        count = (uint64_t)stated;

    if (stated < 0)
        warn(reader->options, "%s: the header has no count of data records; the file holds %llu",
             reader->path, (unsigned long long)count);
    else if (stated != (double)count)
        warn(reader->options, "%s: the header counts %.0f data records, but the file holds %llu",
             reader->path, stated, (unsigned long long)count);
    if (size > count * record)
        warn(reader->options,
             "%s: the last whole data record is followed by %llu byte%s, kept as found",
             reader->path, (unsigned long long)(size - count * record),
             plural(size - count * record));
    return count;
}

// Data records a second; 0 if unknown.
static double find_record_rate(const format_reader *reader, const edf_header *header)
{
    double duration = edf_number(header, EDF_DURATION, 0, 0);
    if (duration > 0 && isfinite(ECGZ_MAX_BLOCK_SAMPLES / duration))
        return 1 / duration;
    size_t most = 0;
    for (size_t i = 0; i < header->channel_count; i++)
        if (edf_is_signal(&header->channels[i]))
            most = MAX(most, header->channels[i].samples);
    if (most == 0)
        return 0;
    if (reader->options->rate <= 0)
        warn(reader->options,
             "%s: the data records have no duration, so the sampling rate is unknown and the beat "
             "model is off; give the fastest signal's with --rate",
             reader->path);
    return MAX(reader->options->rate, 0) / (double)most;
}

static void calibrate(const format_reader *reader, const edf_header *header, size_t channel,
                      ecgz_signal *signal)
{
    double low = edf_number(header, EDF_DIGITAL_LOW, channel, NAN);
    double high = edf_number(header, EDF_DIGITAL_HIGH, channel, NAN);
    signal->high = packing_highest(header->packing);
    signal->low = -signal->high - 1;
    if (low < high && low >= signal->low && high <= signal->high) {
        signal->low = (int32_t)low;
        signal->high = (int32_t)high;
    }

    double physical_low = edf_number(header, EDF_PHYSICAL_LOW, channel, NAN);
    double physical_high = edf_number(header, EDF_PHYSICAL_HIGH, channel, NAN);
    double gain = (high - low) / (physical_high - physical_low);
    double baseline = low - physical_low * gain;
    if (isnormal(gain) && isfinite(baseline)) {
        signal->gain = gain;
        signal->baseline = baseline;
    } else {
        warn(reader->options,
             "%s: the ranges of signal \"%s\" give it no gain, so an error in volts cannot apply",
             reader->path, signal->label);
    }
}

static void describe_signal(format_reader *reader, const edf_header *header, size_t channel,
                            ecgz_signal *signal)
{
    span label = edf_text(header, EDF_LABEL, channel), units = edf_text(header, EDF_UNITS, channel);
    const char *voltage = voltage_unit(units);
    ecgz_signal_init(signal, sizeof *signal);
    signal->label = label_in_utf8(reader, label);
    signal->units = voltage ? voltage : label_in_utf8(reader, units);
    if (reader->memory.failed)
        return;
    signal->frame_samples = (uint32_t)header->channels[channel].samples;
    // Dividing by the duration, and not multiplying by its inverse, leaves a whole rate whole.
    double duration = edf_number(header, EDF_DURATION, 0, 0);
    signal->rate = 1 / duration == reader->recording.frame_rate
                       ? signal->frame_samples / duration
                       : signal->frame_samples * reader->recording.frame_rate;
    calibrate(reader, header, channel, signal);
    signal->exact = label_is_of_codes(label) || span_is(units, "boolean") ||
                    signal->high - signal->low < MAX_CODE_LEVELS;
}

static void report(format_reader *reader, const edf_header *header)
{
    const recording *found = &reader->recording;
    size_t exact = 0, annotations = 0;
    double slowest = INFINITY, fastest = 0;
    for (size_t i = 0; i < found->signal_count; i++) {
        exact += found->signals[i].exact;
        slowest = MIN(slowest, found->signals[i].rate);
        fastest = MAX(fastest, found->signals[i].rate);
    }
    for (size_t i = 0; i < header->channel_count; i++)
        annotations += header->channels[i].holds_annotations;
    reader->has_extras = annotations > 0;

    byte_buffer *line = &reader->found;
    buffer_printf(line, "%s, %zu signal%s", edf_variant(header), found->signal_count,
                  plural(found->signal_count));
    if (slowest < fastest)
        buffer_printf(line, " at %g to %g Hz", slowest, fastest);
    else if (fastest > 0)
        buffer_printf(line, " at %g Hz", fastest);
    if (exact > 0)
        buffer_printf(line, " (%zu of codes, kept exact)", exact);
    if (annotations > 0)
        buffer_printf(line, ", %zu annotation channel%s", annotations, plural(annotations));
}

ecgz_status edf_open(format_reader *reader, ecgz_error *error)
{
    arena *memory = &reader->memory;
    edf_reader *edf = reader->state = arena_alloc(memory, 1, sizeof *edf);
    if (!edf)
        return FAIL_MEMORY(error);
    TRY(input_open(&reader->inputs, reader->path, &edf->file, error));
    TRY(read_header(reader, edf, error));
    const edf_header *header = &edf->header;

    recording *found = &reader->recording;
    found->frame_count = edf->records_left = count_records(reader, edf);
    found->frame_rate = find_record_rate(reader, header);
    edf->batch = MIN(1 + READ_SIZE / MAX(header->record_size, 1), found->frame_count);
    edf->records = arena_alloc(memory, edf->batch, header->record_size);
    edf->clocks = arena_alloc(memory, header->channel_count, sizeof *edf->clocks);
    found->signals = arena_alloc(memory, header->signal_count, sizeof *found->signals);
    for (size_t i = 0; i < header->channel_count && !memory->failed; i++)
        if (edf_is_signal(&header->channels[i]))
            describe_signal(reader, header, i, &found->signals[found->signal_count++]);
    edf_describe_recording(header->text, memory, found);
    if (memory->failed)
        return FAIL_MEMORY(error);
    report(reader, header);
    return ECGZ_OK;
}

static void split_record(edf_reader *edf, const uint8_t *bytes, read_step *step)
{
    const edf_header *header = &edf->header;
    int32_t *const *signal = step->samples;
    for (size_t i = 0; i < header->channel_count; i++) {
        const edf_channel *channel = &header->channels[i];
        size_t size = packing_size(header->packing, channel->samples);
        if (edf_is_signal(channel))
            header->packing->unpack(bytes, channel->samples,
                                    *signal++ + step->frame_count * channel->samples);
        else if (size > 0)
            annotations_put(&edf->clocks[i], span_over(bytes, size), step->side);
        bytes += size;
    }
    step->frame_count++;
}

ecgz_status edf_read(format_reader *reader, read_step *step, ecgz_error *error)
{
    edf_reader *edf = reader->state;
    size_t size;
    if (edf->records_left > 0) {
        size_t count = MIN(step->capacity, edf->batch);
        size = count * edf->header.record_size;
        TRY(input_read(edf->file, edf->offset, edf->records, size, error));
        for (size_t i = 0; i < count; i++)
            split_record(edf, edf->records + i * edf->header.record_size, step);
        edf->records_left -= count;
    } else {
        size = MIN(edf->file->size - edf->offset, READ_SIZE);
        TRY(input_append(edf->file, edf->offset, size, step->side, error));
    }
    edf->offset += size;
    step->ends_recording = edf->offset == edf->file->size;
    return ECGZ_OK;
}
