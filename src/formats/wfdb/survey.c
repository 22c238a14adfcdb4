#include "formats/wfdb/survey.h"

#include <inttypes.h>
#include <math.h>

#include "formats/labels.h"
#include "formats/wfdb/frames_in.h"

// Signals.

static ecgz_signal describe_signal(const signal_line *line, double frame_rate,
                                   format_reader *reader)
{
    ecgz_signal signal;
    ecgz_signal_init(&signal, sizeof signal);
    signal.label = label_in_utf8(reader, line->label);
    signal.units = span_size(line->units) > 0 ? label_in_utf8(reader, line->units) : "mV";
    signal.frame_samples = line->frame_samples;
    signal.rate = frame_rate * line->frame_samples;
    signal.gain = line->gain;
    signal.baseline = line->baseline;
    signal.exact = label_is_plainly_of_codes(line->label);
    signal.has_invalid = true;
    signal.invalid = sample_format_invalid(line->format);
    signal.high = sample_format_highest(line->format);
    signal.low = -signal.high;
    if (line->resolution >= 1 && line->resolution <= line->format->bits) {
        double half = ldexp(1, (int)line->resolution - 1);
        double low = MAX(line->zero - half, signal.low);
        double high = MIN(line->zero + half - 1, signal.high);
        signal.low = low < high ? (int32_t)low : signal.low;
        signal.high = low < high ? (int32_t)high : signal.high;
    }
    return signal;
}

// Files.

static ecgz_status measure_flac(const input_file *input, signal_file *file, bool *whole,
                                ecgz_error *error)
{
    arena memory = {0};
    flac_reader *flac = NULL;
    uint64_t rows = 0;
    flac_shape shape = {file->signal_count, file->format->bits, 0};
    ecgz_status status = flac_reader_open(input, shape, &memory, &flac, error);
    if (status == ECGZ_OK)
        status = flac_read(flac, NULL, UINT64_MAX, &rows, error);
    uint64_t frame_rows = signal_file_frame_rows(file);
    file->frame_count = (rows - MIN(rows, file->offset)) / frame_rows;
    *whole =
        status == ECGZ_OK && flac_reader_regular(flac) && file->frame_count * frame_rows == rows;
    flac_reader_close(flac);
    arena_free(&memory);
    return status;
}

static ecgz_status check_prefix(const input_file *input, signal_file *file, ecgz_error *error)
{
    uint8_t usual[MAX_USUAL_PREFIX];
    uint8_t found[MAX_USUAL_PREFIX];
    bool is_usual = file->offset <= MAX_USUAL_PREFIX;
    if (is_usual) {
        usual_prefix(file, usual);
        TRY(input_read(input, 0, found, file->offset, error));
        is_usual = memcmp(usual, found, file->offset) == 0;
    }
    file->flags |= is_usual ? 0 : FILE_OWN_PREFIX;
    return ECGZ_OK;
}

static ecgz_status measure_file(format_reader *reader, signal_file *file, uint64_t declared,
                                ecgz_error *error)
{
    input_file *input = NULL;
    TRY(input_open(&reader->inputs, file->path, &input, error));
    bool is_flac = file->format->kind == STORED_FLAC;
    bool whole = true;
    if (is_flac) {
        TRY(measure_flac(input, file, &whole, error));
    } else {
        uint64_t size = input->size - MIN(input->size, file->offset);
        file->frame_count = packing_capacity(file->format->layout, size) / file->frame_size;
    }
    if (declared != ECGZ_UNKNOWN && file->frame_count != declared)
        warn(reader->options, "%s: holds %" PRIu64 " frames where its header says %" PRIu64 "%s",
             file->path, file->frame_count, declared,
             file->frame_count > declared ? "; the rest is kept as it is" : "");
    else if (!whole)
        warn(reader->options, "%s: is irregular FLAC, so it is kept as it is", file->path);
    if (!whole || file->frame_count == 0 || (is_flac && file->frame_count > declared))
        file->flags |= FILE_VERBATIM;
    file->frame_count = MIN(file->frame_count, declared);
    if (!is_flac && !(file->flags & FILE_VERBATIM))
        TRY(check_prefix(input, file, error));
    input_close(input);
    return ECGZ_OK;
}

static bool laid_out_alike(const signal_file *a, const signal_file *b)
{
    return a->format == b->format && a->offset == b->offset && a->frame_size == b->frame_size &&
           a->signal_count == b->signal_count && a->frame_count == b->frame_count;
}

ecgz_status survey_files(format_reader *reader, segment *part, uint64_t frame_limit,
                         ecgz_error *error)
{
    const wfdb_header *header = &part->header;
    recording *whole = part->recording;
    whole->signal_count = header->signal_count;
    whole->frame_rate = header->frame_rate;
    whole->signals = arena_alloc(&reader->memory, header->signal_count, sizeof *whole->signals);
    for (size_t i = 0; whole->signals && i < header->signal_count; i++)
        whole->signals[i] = describe_signal(&header->signals[i], header->frame_rate, reader);
    if (reader->memory.failed)
        return FAIL_MEMORY(error);

    uint64_t declared = MIN(header->frame_count ? header->frame_count : ECGZ_UNKNOWN, frame_limit);
    for (size_t i = 0; i < part->file_count; i++) {
        signal_file *file = &part->files[i];
        TRY(measure_file(reader, file, declared, error));
        // Lossy samples that suit one way of reading the file need not suit the other.
        if (file->earlier && !laid_out_alike(file, file->earlier))
            file->earlier->flags |= FILE_VERBATIM;
        whole->frame_count = MAX(whole->frame_count, file->frame_count);
    }
    return ECGZ_OK;
}

ecgz_status survey_check_padding(const segment *parts, size_t count, ecgz_error *error)
{
    double held = 0;
    double given = 0;
    for (const segment *part = parts; part < parts + count; part++) {
        for (size_t i = 0; i < part->file_count; i++)
            held += (double)part->files[i].frame_count * (double)part->files[i].frame_size;
        given += recording_sample_count(part->recording) + segment_skew_samples(part);
    }
    if (given <= most_padded_samples(held))
        return ECGZ_OK;
    return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                "its files hold less than 1 in %d of its samples, which is past the limit",
                PADDING_PER_SAMPLE);
}

// Samples.

static ecgz_status tally_frames(frames_in *in, ecgz_error *error)
{
    const segment *part = in->part;
    int32_t **samples = recording_buffers(part->recording, part->step_frames, &in->memory);
    if (!samples)
        return FAIL_MEMORY(error);
    for (uint64_t done = 0; done < part->recording->frame_count; done += part->step_frames) {
        size_t count = MIN(part->recording->frame_count - done, part->step_frames);
        TRY(frames_in_read(in, samples, count, error));
        for (size_t i = 0; i < part->header.signal_count; i++) {
            const signal_file *file = part->file_for[i];
            uint64_t left = file && file->frame_count > done ? file->frame_count - done : 0;
            tally_add(&part->tallies[i], samples[i],
                      MIN(count, left) * part->header.signals[i].frame_samples);
        }
    }
    return ECGZ_OK;
}

// In format 8, neighbours that move apart must still differ by no more than a byte holds.
static ecgz_status limit_errors(const frames_in *in, arena *memory, ecgz_error *error)
{
    const segment *part = in->part;
    double *largest = arena_alloc(memory, part->header.signal_count, sizeof *largest);
    if (!largest)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < part->header.signal_count; i++) {
        largest[i] = INFINITY;
        if (part->header.signals[i].format->kind == STORED_DIFFERENCES) {
            largest[i] = floor(MAX(INT8_MAX - in->sums[i].largest_step, 0) / 2.0);
            part->recording->largest_errors = largest;
        }
    }
    return ECGZ_OK;
}

static void keep_files_with_spare_bits(const format_reader *reader, const frames_in *in)
{
    for (size_t i = 0; i < in->part->file_count; i++) {
        signal_file *file = &in->part->files[i];
        if (in->files[i].uses_spare_bits) {
            warn(reader->options,
                 "%s: sets bits that format %d leaves zero, so it is kept as it is", file->path,
                 file->format->number);
            file->flags |= FILE_VERBATIM;
        }
    }
}

static void warn_of_stale_sums(const format_reader *reader, const segment *part)
{
    for (size_t i = 0; i < part->header.signal_count; i++) {
        const signal_file *file = part->file_for[i];
        double stated = part->header.signals[i].checksum;
        // Zero stands for no checksum, and a short file has had its warning.
        if (!file || stated == 0 || file->frame_count != part->header.frame_count)
            continue;
        if (fmod(stated - (uint16_t)part->tallies[i].sum, UINT16_MAX + 1) != 0) {
            warn(reader->options,
                 "%s: does not match the header's checksum for signal %zu, which is kept as it is",
                 file->path, i);
            return;
        }
    }
}

ecgz_status survey_samples(format_reader *reader, segment *part, ecgz_error *error)
{
    frames_in in;
    ecgz_status status = frames_in_open(&in, part, &reader->inputs, error);
    if (status == ECGZ_OK)
        status = tally_frames(&in, error);
    if (status == ECGZ_OK)
        status = limit_errors(&in, &reader->memory, error);
    if (status == ECGZ_OK) {
        keep_files_with_spare_bits(reader, &in);
        warn_of_stale_sums(reader, part);
    }
    frames_in_close(&in);
    return status;
}
