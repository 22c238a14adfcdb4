#include "container/chunk.h"

#include <inttypes.h>
#include <string.h>

#include "base/error.h"
#include "base/numbers.h"
#include "container/checksum.h"

enum {
    MAGIC_SIZE = 4,
    FIRST_MARK = 0xe8, // A chunk starts with this plus its kind.
    HEADER_CHECK_SIZE = 2,
    MIN_HEADER_SIZE = MIN_CHUNK_SIZE - CHECKSUM_SIZE,
};

static const char MAGIC[] = "ECGZ";

int chunk_name_compare(chunk_name a, chunk_name b)
{
    if (a.kind != b.kind)
        return a.kind < b.kind ? -1 : 1;
    if (a.owner != b.owner)
        return a.owner < b.owner ? -1 : 1;
    return (a.number > b.number) - (a.number < b.number);
}

void signature_write(byte_buffer *out)
{
    buffer_put(out, MAGIC, MAGIC_SIZE);
    buffer_put_byte(out, ECGZ_FORMAT);
}

static ecgz_status fail_cut_off(uint64_t end, ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_DAMAGED, "the archive is cut off after %" PRIu64 " bytes", end);
}

static ecgz_status judge_signature(const uint8_t *start, size_t size, ecgz_error *error)
{
    if (size == 0)
        return FAIL(error, ECGZ_ERROR_FORMAT, "not an ecgz archive: it is empty");
    if (memcmp(start, MAGIC, MIN(size, MAGIC_SIZE)) != 0)
        return FAIL(error, ECGZ_ERROR_FORMAT, "not an ecgz archive: it does not start with ECGZ");
    if (size < SIGNATURE_SIZE)
        return fail_cut_off(size, error);
    int format = start[MAGIC_SIZE];
    if (format > ECGZ_FORMAT)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "the archive has format %d, which needs a later release of ecgz; this one "
                    "reads format %d",
                    format, ECGZ_FORMAT);
    if (format == 0)
        return FAIL(error, ECGZ_ERROR_DAMAGED, "the archive's signature is damaged");
    return ECGZ_OK;
}

ecgz_status signature_check(const byte_source *source, uint64_t offset, ecgz_error *error)
{
    byte_buffer start = {0};
    ecgz_status status = source_append(source, offset, SIGNATURE_SIZE, &start, error);
    if (status == ECGZ_OK)
        status = judge_signature(start.data, start.size, error);
    buffer_free(&start);
    return status;
}

void chunk_write(byte_buffer *out, chunk_name name, const void *body, size_t size)
{
    size_t start = out->size;
    buffer_put_byte(out, (uint8_t)(FIRST_MARK + name.kind));
    buffer_put_varint(out, size);
    if (name.kind != CHUNK_WHOLE) {
        buffer_put_varint(out, name.owner);
        buffer_put_varint(out, name.number);
        checksum_append(out, start, HEADER_CHECK_SIZE);
    }
    buffer_put(out, body, size);
    checksum_append(out, start, CHECKSUM_SIZE);
}

static size_t varint_size(uint64_t value)
{
    return (size_t)(bit_length(value | 1) + 6) / 7;
}

size_t chunk_size(chunk_name name, size_t body_size)
{
    size_t name_size = varint_size(name.owner) + varint_size(name.number) + HEADER_CHECK_SIZE;
    return 1 + varint_size(body_size) + (name.kind == CHUNK_WHOLE ? 0 : name_size) + body_size +
           CHECKSUM_SIZE;
}

bool chunk_parse_header(byte_reader *in, chunk_name *name, size_t *body_size)
{
    const uint8_t *start = in->next;
    int kind = reader_byte(in) - FIRST_MARK;
    if (kind < 0 || kind >= CHUNK_KIND_COUNT)
        return false;
    uint64_t size = reader_varint(in);
    *body_size = (size_t)size;
    *name = (chunk_name){.kind = (chunk_kind)kind};
    if (kind == CHUNK_WHOLE)
        return !in->failed && size <= MAX_CHUNK_BODY_SIZE;
    uint64_t owner = reader_varint(in);
    name->owner = (uint32_t)owner;
    name->number = reader_varint(in);
    const uint8_t *check = reader_take(in, HEADER_CHECK_SIZE);
    return check && size <= MAX_CHUNK_BODY_SIZE && owner <= UINT32_MAX &&
           checksum_follows(start, (size_t)(check - start), HEADER_CHECK_SIZE);
}

// Reads on until `room` holds the `size` bytes at `offset`.
static ecgz_status fill(const byte_source *source, uint64_t offset, size_t size, byte_buffer *room,
                        ecgz_error *error)
{
    if (offset + size > source->length)
        return fail_cut_off(source->length, error);
    TRY(source_append(source, offset + room->size, size - room->size, room, error));
    return room->size < size ? fail_cut_off(offset + room->size, error) : ECGZ_OK;
}

ecgz_status chunk_read(const byte_source *source, uint64_t offset, byte_buffer *room, chunk *found,
                       ecgz_error *error)
{
    byte_reader header;
    size_t body_size = 0;
    bool parsed;
    room->size = 0;
    do {
        TRY(fill(source, offset, MAX(room->size + 1, MIN_HEADER_SIZE), room, error));
        header = reader_over(room->data, room->size);
        parsed = chunk_parse_header(&header, &found->place.name, &body_size);
    } while (!parsed && header.failed && room->size < MAX_CHUNK_HEADER_SIZE);
    if (!parsed)
        return FAIL(error, ECGZ_ERROR_DAMAGED, "the archive is damaged near byte %" PRIu64, offset);

    size_t header_size = room->size - header.left;
    size_t size = header_size + body_size + CHECKSUM_SIZE;
    TRY(fill(source, offset, size, room, error));
    if (!checksum_follows(room->data, size - CHECKSUM_SIZE, CHECKSUM_SIZE))
        return FAIL(error, ECGZ_ERROR_DAMAGED,
                    "the archive is damaged: bytes %" PRIu64 " to %" PRIu64 " fail their checksum",
                    offset, offset + size - 1);
    found->place.offset = offset;
    found->place.size = size;
    found->body = reader_over(room->data + header_size, body_size);
    return ECGZ_OK;
}
