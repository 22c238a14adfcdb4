#include "archive/side_stream.h"

#include <string.h>

#include <zstd.h>
#include <zstd_errors.h>

#include "base/numbers.h"

// The first of the packed bytes.
enum {
    PACKED_PLAIN,
    PACKED_ZSTD,
};

enum {
    // Up to this size a hard search is over in milliseconds.
    SMALL_SIZE = 1 << 16,
    THOROUGH_ZSTD_LEVEL = 19,
    LEAST_THOROUGH_LEVEL = 3,
};

static int zstd_level(int level, size_t size)
{
    return size <= SMALL_SIZE && level >= LEAST_THOROUGH_LEVEL ? THOROUGH_ZSTD_LEVEL
                                                               : 2 * level - 1;
}

// Text and padding repeat or favour some bytes. What has been entropy-coded does neither, and
// setting zstd up for it would only take time.
static bool looks_random(byte_reader bytes)
{
    uint64_t counts[UINT8_MAX + 1] = {0};
    uint64_t equal_pairs = 0;
    for (size_t i = 0; i < bytes.left; i++)
        equal_pairs += counts[bytes.next[i]]++;
    uint64_t pairs = (uint64_t)bytes.left * bytes.left / 2;
    return bytes.left <= SMALL_SIZE / 8 && equal_pairs <= pairs / 230;
}

ecgz_status pack_bytes(byte_reader bytes, int level, byte_buffer *out, ecgz_error *error)
{
    uint8_t *room = buffer_extend(out, 1 + bytes.left);
    if (!room)
        return FAIL_MEMORY(error);
    if (!looks_random(bytes)) {
        size_t size = ZSTD_compress(room + 1, bytes.left, bytes.next, bytes.left,
                                    zstd_level(level, bytes.left));
        if (ZSTD_getErrorCode(size) == ZSTD_error_memory_allocation)
            return FAIL_MEMORY(error);
        if (!ZSTD_isError(size)) {
            room[0] = PACKED_ZSTD;
            out->size -= bytes.left - size;
            return ECGZ_OK;
        }
    }
    room[0] = PACKED_PLAIN;
    memcpy(room + 1, bytes.next, bytes.left);
    return ECGZ_OK;
}

static ecgz_status cannot_unpack(ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_DAMAGED, "what is stored beside the samples cannot be unpacked");
}

ecgz_status unpack_bytes(byte_reader packed, size_t limit, byte_buffer *out, ecgz_error *error)
{
    uint8_t kind = reader_byte(&packed);
    unsigned long long size =
        kind == PACKED_ZSTD ? ZSTD_getFrameContentSize(packed.next, packed.left) : packed.left;
    if (packed.failed || kind > PACKED_ZSTD || size > limit)
        return cannot_unpack(error);
    uint8_t *room = buffer_extend(out, size);
    if (!room)
        return FAIL_MEMORY(error);
    if (kind == PACKED_PLAIN) {
        memcpy(room, packed.next, size);
        return ECGZ_OK;
    }
    size_t got = ZSTD_decompress(room, size, packed.next, packed.left);
    if (ZSTD_getErrorCode(got) == ZSTD_error_memory_allocation)
        return FAIL_MEMORY(error);
    return got == size ? ECGZ_OK : cannot_unpack(error);
}

ecgz_status side_stream_write(container_writer *writer, byte_buffer *pending, bool all,
                              ecgz_error *error)
{
    ecgz_status status = pending->failed ? FAIL_MEMORY(error) : ECGZ_OK;
    byte_reader rest = reader_over(pending->data, pending->size);
    byte_buffer packed = {0};
    while (status == ECGZ_OK && rest.left >= (all ? 1 : SIDE_PIECE_SIZE)) {
        packed.size = 0;
        status = pack_bytes(reader_split(&rest, MIN(rest.left, SIDE_PIECE_SIZE)),
                            writer_info(writer)->level, &packed, error);
        if (status == ECGZ_OK)
            status = writer_put_side(writer, STREAM_SIDE, packed.data, packed.size, false, error);
    }
    buffer_free(&packed);
    if (rest.left < pending->size)
        memmove(pending->data, rest.next, rest.left);
    pending->size = rest.left;
    return status;
}

static bool has_more(const side_stream *stream)
{
    return stream->next_piece < side_piece_count(stream->decoder, STREAM_SIDE);
}

static ecgz_status append_piece(side_stream *stream, ecgz_error *error)
{
    TRY(side_read(stream->decoder, STREAM_SIDE, stream->next_piece++, &stream->packed, error));
    return unpack_bytes(reader_over(stream->packed.data, stream->packed.size), SIDE_PIECE_SIZE,
                        &stream->room, error);
}

static ecgz_status need(side_source *source, size_t size, ecgz_error *error)
{
    side_stream *stream = (side_stream *)source;
    byte_reader *bytes = &source->bytes;
    if (bytes->left >= size || !has_more(stream))
        return ECGZ_OK;
    if (size > MAX_SIDE_PIECE)
        return cannot_unpack(error);
    if (bytes->left > 0)
        memmove(stream->room.data, bytes->next, bytes->left);
    stream->room.size = bytes->left;
    bytes->left = 0;
    while (stream->room.size < size && has_more(stream))
        TRY(append_piece(stream, error));
    bytes->next = stream->room.data;
    bytes->left = stream->room.size;
    return ECGZ_OK;
}

side_stream side_stream_of(ecgz_decoder *decoder)
{
    return (side_stream){.lent = {reader_over("", 0), need}, .decoder = decoder};
}

ecgz_status side_stream_check_rest(side_stream *stream, ecgz_error *error)
{
    stream->lent.bytes.left = 0;
    while (has_more(stream)) {
        stream->room.size = 0;
        TRY(append_piece(stream, error));
    }
    return ECGZ_OK;
}

void side_stream_free(side_stream *stream)
{
    buffer_free(&stream->packed);
    buffer_free(&stream->room);
}
