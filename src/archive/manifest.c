#include "archive/manifest.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "archive/side_stream.h"
#include "archive/text_model.h"
#include "base/numbers.h"
#include "entropy/models.h"
#include "formats/dates.h"

enum {
    RARE = PROBABILITY_ONE / 16,
    FORMAT_ORDER = 1,
    SEGMENT_COUNT_ORDER = 3,
    MAX_LISTED_SEGMENTS = 1 << 17,
    MAX_TEXT_SIZE = NAME_MAX + 1 + 2 * MAX_HEAD_SIZE,
    LONG_TEXT_PIECE = 1,
};

#define MAX_SEGMENT_FRAMES ((uint64_t)1 << 53)

// The name, a slash and the head are stored as one text.
typedef struct {
    range_coder coder;
    manifest fields;
    byte_buffer text;
    bool is_long;  // The text is in a piece of its own.
    arena *memory; // For decoding.
} manifest_coder;

static ecgz_status damaged(ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_DAMAGED, "the description of the original files is damaged");
}

static ecgz_status code_segments(manifest_coder *self, ecgz_error *error)
{
    range_coder *coder = &self->coder;
    manifest *fields = &self->fields;
    uint64_t count = code_golomb(coder, SEGMENT_COUNT_ORDER, fields->segment_count);
    if (count > MAX_LISTED_SEGMENTS)
        return damaged(error);
    fields->segment_count = count;
    if (coder->decoding)
        fields->segments = arena_alloc(self->memory, count, sizeof *fields->segments);
    if (!fields->segments)
        return FAIL_MEMORY(error);
    bit_model runs = {0};
    number_model lengths = {0};
    for (size_t i = 0; i < count; i++) {
        listed_segment *segment = &fields->segments[i];
        segment->has_run = code_flag(coder, &runs, segment->has_run);
        segment->frame_count = code_unsigned(coder, &lengths, segment->frame_count);
        if (segment->frame_count > MAX_SEGMENT_FRAMES)
            return damaged(error);
    }
    return ECGZ_OK;
}

static ecgz_status code_manifest(manifest_coder *self, ecgz_error *error)
{
    range_coder *coder = &self->coder;
    manifest *fields = &self->fields;
    uint64_t number = 1 + code_golomb(coder, FORMAT_ORDER, fields->format - 1);
    fields->format = (ecgz_file_format)MIN(number, INT_MAX);
    const file_format *format = format_by_number(fields->format);
    if (!format)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "the archive holds files of format %d, which needs a later release of ecgz",
                    (int)fields->format);
    fields->is_part = code_bit(coder, RARE, fields->is_part);
    if (code_bit(coder, RARE, fields->segments != NULL))
        TRY(code_segments(self, error));
    self->is_long = code_bit(coder, RARE, self->text.size > MAX_MODELLED_TEXT);
    return self->is_long ? ECGZ_OK
                         : code_short_text(coder, format->typical_head, &self->text, error);
}

static ecgz_status put_piece(container_writer *writer, byte_buffer *piece, ecgz_error *error)
{
    size_t size = piece->size;
    piece->size = 0;
    return piece->failed ? FAIL_MEMORY(error)
                         : writer_put_side(writer, STREAM_MANIFEST, piece->data, size, true, error);
}

static ecgz_status write_pieces(manifest_coder *self, container_writer *writer, byte_buffer *piece,
                                ecgz_error *error)
{
    if (self->text.failed)
        return FAIL_MEMORY(error);
    if (self->text.size > MAX_TEXT_SIZE)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "its headers are past the limit of %d bytes",
                    MAX_HEAD_SIZE);
    TRY(code_manifest(self, error));
    range_encoder_finish(&self->coder);
    TRY(put_piece(writer, piece, error));
    if (!self->is_long)
        return ECGZ_OK;
    TRY(pack_bytes(reader_over(self->text.data, self->text.size), writer_info(writer)->level, piece,
                   error));
    return put_piece(writer, piece, error);
}

ecgz_status manifest_write(container_writer *writer, const manifest *contents, ecgz_error *error)
{
    byte_buffer piece = {0};
    manifest_coder self = {.coder = range_encoder(&piece), .fields = *contents};
    buffer_printf(&self.text, "%s/", contents->name);
    buffer_put(&self.text, contents->head.next, contents->head.left);
    ecgz_status status = write_pieces(&self, writer, &piece, error);
    buffer_free(&self.text);
    buffer_free(&piece);
    return status;
}

static ecgz_status read_pieces(manifest_coder *self, ecgz_decoder *decoder, byte_buffer *piece,
                               ecgz_error *error)
{
    TRY(side_read(decoder, STREAM_MANIFEST, 0, piece, error));
    self->coder = range_decoder(reader_over(piece->data, piece->size));
    TRY(code_manifest(self, error));
    if (self->is_long) {
        TRY(side_read(decoder, STREAM_MANIFEST, LONG_TEXT_PIECE, piece, error));
        TRY(unpack_bytes(reader_over(piece->data, piece->size), MAX_TEXT_SIZE, &self->text, error));
    }
    char *text = arena_copy(self->memory, self->text.data, self->text.size);
    if (!text)
        return FAIL_MEMORY(error);
    size_t name_size = strcspn(text, "/");
    if (text[name_size] != '/' || name_size > NAME_MAX)
        return damaged(error);
    text[name_size] = '\0';
    self->fields.name = text;
    self->fields.head = reader_over(text + name_size + 1, self->text.size - name_size - 1);
    return ECGZ_OK;
}

ecgz_status manifest_read(ecgz_decoder *decoder, arena *memory, manifest *contents,
                          ecgz_error *error)
{
    byte_buffer piece = {0};
    manifest_coder self = {.fields.format = ECGZ_FILE_WFDB, .memory = memory};
    ecgz_status status = read_pieces(&self, decoder, &piece, error);
    if (status == ECGZ_OK)
        *contents = self.fields;
    buffer_free(&self.text);
    buffer_free(&piece);
    return status;
}

void manifest_put_summary(const recording *part, byte_buffer *head)
{
    const ecgz_start *start = &part->start;
    double ticks = fmin(round(start->seconds * MICROSECONDS), 1e6 * SECONDS_PER_DAY - 1);
    buffer_put_varint(head, start->has_time ? 1 + (uint64_t)ticks : 0);
    buffer_put_byte(head, start->has_date ? (uint8_t)start->month : 0);
    if (start->has_date) {
        buffer_put_byte(head, (uint8_t)start->day);
        buffer_put_varint(head, (uint64_t)start->year);
    }
    buffer_put(head, part->notes, part->notes ? strnlen(part->notes, MAX_HEAD_SIZE) : 0);
}

static ecgz_status take_summary(byte_reader head, recording *part, ecgz_error *error)
{
    uint64_t time = reader_varint(&head);
    int month = reader_byte(&head);
    int day = month ? reader_byte(&head) : 1;
    uint64_t year = month ? reader_varint(&head) : 0;
    if (head.failed || time > (uint64_t)SECONDS_PER_DAY * MICROSECONDS || month > 12 || day < 1 ||
        day > 31 || year > LAST_YEAR)
        return damaged(error);
    part->start = (ecgz_start){month > 0, time > 0, (int)year,
                               month,     day,      time ? (double)(time - 1) / MICROSECONDS : 0};
    part->notes = (const char *)head.next; // A zero byte follows the head.
    return ECGZ_OK;
}

ecgz_status manifest_describe(const manifest *contents, arena *memory, recording *whole,
                              ecgz_error *error)
{
    if (contents->is_part)
        return take_summary(contents->head, whole, error);
    const file_format *format = format_by_number(contents->format);
    return format && format->describe
               ? format->describe(contents->head, contents->name, memory, whole, error)
               : ECGZ_OK;
}
