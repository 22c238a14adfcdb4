#include "formats/wfdb/flac.h"

#include <FLAC/stream_decoder.h>
#include <FLAC/stream_encoder.h>
#include <string.h>

#include "base/numbers.h"

enum {
    NOMINAL_RATE = 96000, // What WFDB puts in every FLAC file; the header has the real one.
    COMPRESSION_LEVEL = 5,
};

struct flac_reader {
    FLAC__StreamDecoder *decoder;
    const input_file *file;
    flac_shape shape;
    uint64_t position; // In the file.
    byte_buffer rows;  // Of the last FLAC frame.
    size_t row_count;
    size_t next_row;
    bool damaged;
    bool narrow; // Its samples have fewer bits than the shape.
    ecgz_status status;
    ecgz_error *error; // Of the call that is running.
};

static FLAC__StreamDecoderReadStatus supply_bytes(const FLAC__StreamDecoder *decoder,
                                                  FLAC__byte bytes[], size_t *size, void *context)
{
    (void)decoder;
    flac_reader *reader = context;
    *size = reader->damaged ? 0 : MIN(*size, reader->file->size - reader->position);
    if (*size == 0)
        return FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
    reader->status = input_read(reader->file, reader->position, bytes, *size, reader->error);
    reader->position += *size;
    return reader->status == ECGZ_OK ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                                     : FLAC__STREAM_DECODER_READ_STATUS_ABORT;
}

static ecgz_status keep_frame(flac_reader *reader, const FLAC__FrameHeader *frame,
                              const FLAC__int32 *const channels[])
{
    size_t count = reader->shape.channel_count;
    if (frame->channels != count || frame->bits_per_sample > (unsigned)reader->shape.bits)
        return FAIL(reader->error, ECGZ_ERROR_FORMAT,
                    "%s: has %u channels of %u bits, where its header says %zu of %d",
                    reader->file->path, frame->channels, frame->bits_per_sample, count,
                    reader->shape.bits);
    reader->narrow |= frame->bits_per_sample < (unsigned)reader->shape.bits;
    reader->rows.size = 0;
    void *room = buffer_extend(&reader->rows, frame->blocksize * count * sizeof(int32_t));
    if (!room)
        return FAIL_MEMORY(reader->error);
    int32_t *rows = room;
    for (size_t channel = 0; channel < count; channel++)
        for (size_t i = 0; i < frame->blocksize; i++)
            rows[i * count + channel] = channels[channel][i];
    reader->row_count = frame->blocksize;
    reader->next_row = 0;
    return ECGZ_OK;
}

static FLAC__StreamDecoderWriteStatus take_frame(const FLAC__StreamDecoder *decoder,
                                                 const FLAC__Frame *frame,
                                                 const FLAC__int32 *const channels[], void *context)
{
    (void)decoder;
    flac_reader *reader = context;
    // libFLAC fills a missing stretch with silence, which shows as a second frame in one call.
    reader->damaged |= reader->next_row < reader->row_count;
    if (reader->damaged)
        return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
    reader->status = keep_frame(reader, &frame->header, channels);
    return reader->status == ECGZ_OK ? FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE
                                     : FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
}

static void note_damage(const FLAC__StreamDecoder *decoder, FLAC__StreamDecoderErrorStatus kind,
                        void *context)
{
    (void)decoder;
    (void)kind;
    ((flac_reader *)context)->damaged = true;
}

ecgz_status flac_reader_open(const input_file *file, flac_shape shape, arena *memory,
                             flac_reader **opened, ecgz_error *error)
{
    flac_reader *reader = *opened = arena_alloc(memory, 1, sizeof *reader);
    if (!reader)
        return FAIL_MEMORY(error);
    *reader = (flac_reader){.decoder = FLAC__stream_decoder_new(), .file = file, .shape = shape};
    if (!reader->decoder || FLAC__stream_decoder_init_stream(
                                reader->decoder, supply_bytes, NULL, NULL, NULL, NULL, take_frame,
                                NULL, note_damage, reader) != FLAC__STREAM_DECODER_INIT_STATUS_OK)
        return FAIL_MEMORY(error);
    return ECGZ_OK;
}

// Decodes on until there are rows, or no more will come.
static ecgz_status refill(flac_reader *reader, ecgz_error *error)
{
    reader->error = error;
    while (reader->next_row == reader->row_count && !reader->damaged && reader->status == ECGZ_OK) {
        bool decoded = FLAC__stream_decoder_process_single(reader->decoder);
        FLAC__StreamDecoderState state = FLAC__stream_decoder_get_state(reader->decoder);
        if (state == FLAC__STREAM_DECODER_MEMORY_ALLOCATION_ERROR)
            return FAIL_MEMORY(error);
        reader->damaged |= !decoded;
        if (state == FLAC__STREAM_DECODER_END_OF_STREAM)
            break;
    }
    return reader->status;
}

ecgz_status flac_read(flac_reader *reader, int32_t *samples, uint64_t row_count, uint64_t *got,
                      ecgz_error *error)
{
    size_t channels = reader->shape.channel_count;
    size_t row_size = channels * sizeof *samples;
    for (*got = 0; *got < row_count;) {
        TRY(refill(reader, error));
        size_t count = MIN(row_count - *got, reader->row_count - reader->next_row);
        if (count == 0)
            break;
        if (samples)
            memcpy(samples + *got * channels, reader->rows.data + reader->next_row * row_size,
                   count * row_size);
        reader->next_row += count;
        *got += count;
    }
    return ECGZ_OK;
}

bool flac_reader_regular(const flac_reader *reader)
{
    return !reader->damaged && !reader->narrow;
}

void flac_reader_close(flac_reader *reader)
{
    if (!reader)
        return;
    if (reader->decoder)
        FLAC__stream_decoder_delete(reader->decoder);
    buffer_free(&reader->rows);
}

struct flac_writer {
    FLAC__StreamEncoder *encoder;
    output_file *file;
    ecgz_status status;
    ecgz_error *error; // Of the call that is running.
};

static FLAC__StreamEncoderWriteStatus take_bytes(const FLAC__StreamEncoder *encoder,
                                                 const FLAC__byte bytes[], size_t size,
                                                 uint32_t row_count, uint32_t frame, void *context)
{
    (void)encoder;
    (void)row_count;
    (void)frame;
    flac_writer *writer = context;
    if (writer->status == ECGZ_OK)
        writer->status = output_write(writer->file, bytes, size, writer->error);
    return writer->status == ECGZ_OK ? FLAC__STREAM_ENCODER_WRITE_STATUS_OK
                                     : FLAC__STREAM_ENCODER_WRITE_STATUS_FATAL_ERROR;
}

static ecgz_status outcome(const flac_writer *writer, bool succeeded)
{
    if (succeeded || writer->status != ECGZ_OK)
        return writer->status;
    if (FLAC__stream_encoder_get_state(writer->encoder) ==
        FLAC__STREAM_ENCODER_MEMORY_ALLOCATION_ERROR)
        return FAIL_MEMORY(writer->error);
    return FAIL(writer->error, ECGZ_ERROR_DAMAGED, "the samples do not fit their FLAC file");
}

ecgz_status flac_writer_open(output_file *file, flac_shape shape, arena *memory,
                             flac_writer **opened, ecgz_error *error)
{
    flac_writer *writer = *opened = arena_alloc(memory, 1, sizeof *writer);
    FLAC__StreamEncoder *encoder = writer ? FLAC__stream_encoder_new() : NULL;
    if (!encoder)
        return FAIL_MEMORY(error);
    *writer = (flac_writer){.encoder = encoder, .file = file, .error = error};
    FLAC__stream_encoder_set_compression_level(encoder, COMPRESSION_LEVEL);
    FLAC__stream_encoder_set_channels(encoder, (uint32_t)shape.channel_count);
    FLAC__stream_encoder_set_bits_per_sample(encoder, (uint32_t)shape.bits);
    FLAC__stream_encoder_set_sample_rate(encoder, NOMINAL_RATE);
    FLAC__stream_encoder_set_total_samples_estimate(encoder, shape.row_count);
    return outcome(writer,
                   FLAC__stream_encoder_init_stream(encoder, take_bytes, NULL, NULL, NULL,
                                                    writer) == FLAC__STREAM_ENCODER_INIT_STATUS_OK);
}

ecgz_status flac_write(flac_writer *writer, const int32_t *samples, size_t row_count,
                       ecgz_error *error)
{
    writer->error = error;
    return outcome(writer, FLAC__stream_encoder_process_interleaved(writer->encoder, samples,
                                                                    (uint32_t)row_count));
}

ecgz_status flac_writer_finish(flac_writer *writer, ecgz_error *error)
{
    writer->error = error;
    return outcome(writer, FLAC__stream_encoder_finish(writer->encoder));
}

void flac_writer_close(flac_writer *writer)
{
    if (!writer || !writer->encoder)
        return;
    writer->status = ECGZ_ERROR_CANCELLED; // Nothing more is to reach the file.
    FLAC__stream_encoder_delete(writer->encoder);
}
