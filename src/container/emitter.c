#include "container/emitter.h"

#include "base/error.h"
#include "container/index.h"

enum {
    // In the short form, damage to side data takes the samples with it. Past this much, a checksum
    // of its own is worth the bytes.
    MAX_SHORT_SIDE_BYTES = 1024
};

static ecgz_status write_out(emitter *self, byte_buffer *bytes, ecgz_error *error)
{
    if (bytes->failed)
        return FAIL_MEMORY(error);
    if (bytes->size == 0)
        return ECGZ_OK;
    ecgz_error cause = {.message = "the stream could not be written"};
    cause.status = self->write(self->context, bytes->data, bytes->size, &cause);
    if (cause.status != ECGZ_OK)
        return FAIL(error, cause.status, "%s", cause.message);
    self->catalog->info.byte_count += bytes->size;
    bytes->size = 0;
    return ECGZ_OK;
}

// Returns the offset of the chunk that is about to be added to the held bytes.
static uint64_t begin_chunk(emitter *self)
{
    if (self->catalog->info.byte_count + self->held.size == 0)
        signature_write(&self->held);
    return self->catalog->info.byte_count + self->held.size;
}

static ecgz_status end_chunk(emitter *self, chunk_name name, uint64_t offset, ecgz_error *error)
{
    const ecgz_info *info = &self->catalog->info;
    if (self->held.failed)
        return FAIL_MEMORY(error);
    size_t size = (size_t)(info->byte_count + self->held.size - offset);
    TRY(catalog_add_place(self->catalog, (chunk_place){name, offset, size}, error));
    self->is_long |= info->run_count > 1 || info->block_count > 1 ||
                     self->side_pieces > MAX_SHORT_SIDE_PIECES ||
                     self->side_bytes > MAX_SHORT_SIDE_BYTES;
    return self->is_long ? write_out(self, &self->held, error) : ECGZ_OK;
}

ecgz_status emit_run(emitter *self, ecgz_error *error)
{
    chunk_name name = {CHUNK_RUN, (uint32_t)self->catalog->info.run_count - 1, 0};
    uint64_t offset = begin_chunk(self);
    TRY(run_chunk_write(self->catalog, &self->held, error));
    return end_chunk(self, name, offset, error);
}

ecgz_status emit_block(emitter *self, chunk_name name, const byte_buffer *body, bool full,
                       ecgz_error *error)
{
    if (body->size > MAX_CHUNK_BODY_SIZE / 2)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "a block takes over %d bytes; use shorter blocks", MAX_CHUNK_BODY_SIZE / 2);
    self->is_long |= full;
    uint64_t offset = begin_chunk(self);
    chunk_write(&self->held, name, body->data, body->size);
    return end_chunk(self, name, offset, error);
}

ecgz_status emit_side(emitter *self, chunk_name name, byte_reader piece, bool vital,
                      ecgz_error *error)
{
    self->side_pieces++;
    self->side_bytes += piece.left;
    if (vital)
        chunk_write(&self->copies, (chunk_name){CHUNK_COPY, name.owner, name.number}, piece.next,
                    piece.left);
    uint64_t offset = begin_chunk(self);
    chunk_write(&self->held, name, piece.next, piece.left);
    return end_chunk(self, name, offset, error);
}

static ecgz_status end_short(emitter *self, ecgz_error *error)
{
    byte_buffer stream = {0};
    signature_write(&stream);
    ecgz_status status = whole_write(self->catalog, self->held.data, &stream, error);
    if (status == ECGZ_OK)
        status = write_out(self, &stream, error);
    buffer_free(&stream);
    return status;
}

// The index lists all the copies as one stretch of bytes, since only salvage reads them.
static ecgz_status emit_copies(emitter *self, ecgz_error *error)
{
    if (self->copies.failed)
        return FAIL_MEMORY(error);
    if (self->copies.size == 0 || self->catalog->info.block_count < 2)
        return ECGZ_OK;
    uint64_t offset = begin_chunk(self);
    buffer_put(&self->held, self->copies.data, self->copies.size);
    return end_chunk(self, (chunk_name){.kind = CHUNK_COPY}, offset, error);
}

ecgz_status emit_end(emitter *self, ecgz_error *error)
{
    if (!self->is_long)
        return end_short(self, error);
    TRY(emit_copies(self, error));
    TRY(index_write(self->catalog, begin_chunk(self), &self->held, error));
    return write_out(self, &self->held, error);
}

void emitter_free(emitter *self)
{
    buffer_free(&self->held);
    buffer_free(&self->copies);
}
