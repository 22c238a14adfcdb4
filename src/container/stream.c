#include "container/stream.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "container/index.h"
#include "container/salvage.h"

static ecgz_status fail_misplaced(uint64_t offset, ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_DAMAGED,
                "the archive is damaged: bytes before byte %" PRIu64 " are missing or misplaced",
                offset);
}

static ecgz_status check_size(const open_stream *self, ecgz_error *error)
{
    if (self->max_samples > 0 && self->catalog.info.sample_count > self->max_samples)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "the archive holds more than the %" PRIu64 " samples allowed",
                    self->max_samples);
    return ECGZ_OK;
}

// Marks the stream complete, if it ends at `end`.
static ecgz_status reach_end(open_stream *self, uint64_t end, ecgz_error *error)
{
    byte_buffer extra = {0};
    ecgz_status status = source_append(&self->source, end, 1, &extra, error);
    if (status == ECGZ_OK && extra.size > 0)
        status = FAIL(error, ECGZ_ERROR_DAMAGED,
                      "the archive has other bytes after its end, at byte %" PRIu64, end);
    buffer_free(&extra);
    self->catalog.info.byte_count = end;
    self->catalog.info.complete = status == ECGZ_OK;
    return status;
}

// ---- In order

ecgz_status stream_count_block(open_stream *self, const chunk *block, ecgz_error *error)
{
    run_record *run = catalog_run(&self->catalog, block->place.name.owner);
    size_t *counts = calloc(run->lent.signal_count, sizeof *counts);
    if (!counts)
        return FAIL_MEMORY(error);
    byte_reader body = block->body;
    ecgz_status status =
        block_counts_read(run, &body, counts)
            ? catalog_count_block(&self->catalog, run, block->place.name.number, counts, error)
            : FAIL(error, ECGZ_ERROR_DAMAGED, "a block's length does not fit its signals");
    free(counts);
    return status;
}

// The name that the next chunk of this kind and owner must have.
static chunk_name name_due(const catalog *known, chunk_place place)
{
    uint32_t runs = (uint32_t)known->info.run_count;
    uint32_t side = place.name.owner % MAX_SIDE_STREAMS;
    switch (place.name.kind) {
    case CHUNK_RUN:
        return (chunk_name){CHUNK_RUN, runs, 0};
    case CHUNK_BLOCK:
        if (runs == 0)
            return (chunk_name){CHUNK_RUN, 0, 0};
        return (chunk_name){CHUNK_BLOCK, runs - 1, run_block_count(catalog_run(known, runs - 1))};
    case CHUNK_SIDE:
        return (chunk_name){CHUNK_SIDE, side, known->side_counts[side]};
    case CHUNK_COPY:
        return place.name;
    default:
        return (chunk_name){CHUNK_INDEX, 0, place.offset};
    }
}

// Checks the index against what has passed, and takes the error reached from it.
static ecgz_status take_in_index(open_stream *self, const chunk *index, ecgz_error *error)
{
    catalog *known = &self->catalog;
    if (known->info.run_count == 0)
        return index_read_summary(known, index, error);
    catalog stated;
    catalog_init(&stated);
    ecgz_status status = index_read_summary(&stated, index, error);
    if (status == ECGZ_OK && (stated.info.run_count != known->info.run_count ||
                              stated.info.sample_count != known->info.sample_count))
        status = fail_misplaced(index->place.offset, error);
    known->reached = stated.reached;
    catalog_free(&stated);
    return status;
}

static ecgz_status take_in(open_stream *self, const chunk *found, ecgz_error *error)
{
    chunk_place place = found->place;
    if (chunk_name_compare(place.name, name_due(&self->catalog, place)) != 0)
        return fail_misplaced(place.offset, error);
    self->catalog.info.byte_count = place.offset + place.size;
    switch (place.name.kind) {
    case CHUNK_RUN:
        return run_chunk_read(&self->catalog, found->body, error);
    case CHUNK_BLOCK:
        return stream_count_block(self, found, error);
    case CHUNK_SIDE:
        self->catalog.side_counts[place.name.owner]++;
        self->catalog.side_size += place.size;
        return ECGZ_OK;
    case CHUNK_INDEX:
        TRY(take_in_index(self, found, error));
        return reach_end(self, place.offset + place.size, error);
    default:
        return ECGZ_OK;
    }
}

ecgz_status stream_advance(open_stream *self, byte_buffer *room, chunk *found, ecgz_error *error)
{
    TRY(chunk_read(&self->source, self->catalog.info.byte_count, room, found, error));
    TRY(take_in(self, found, error));
    return check_size(self, error);
}

// ---- Opening

static ecgz_status open_in_order(open_stream *self, chunk *first, ecgz_error *error)
{
    const ecgz_info *info = &self->catalog.info;
    self->access = ACCESS_IN_ORDER;
    TRY(take_in(self, first, error));
    while (info->run_count == 0 && !info->complete)
        TRY(stream_advance(self, &self->room, first, error));
    return ECGZ_OK;
}

static ecgz_status find_index(open_stream *self, chunk *index, ecgz_error *error)
{
    uint64_t length = self->source.length;
    self->room.size = 0;
    TRY(source_append(&self->source, length - INDEX_TAIL_SIZE, INDEX_TAIL_SIZE, &self->room,
                      error));
    byte_reader tail = reader_over(self->room.data, self->room.size);
    uint64_t size = reader_uint(&tail, INDEX_TAIL_SIZE - CHECKSUM_SIZE);
    ecgz_status status = size <= length - SIGNATURE_SIZE
                             ? chunk_read(&self->source, length - size, &self->room, index, error)
                             : ECGZ_ERROR_DAMAGED;
    if (status == ECGZ_ERROR_DAMAGED ||
        (status == ECGZ_OK && (index->place.name.kind != CHUNK_INDEX || index->place.size != size)))
        return FAIL(error, ECGZ_ERROR_DAMAGED,
                    "the archive is cut off or damaged: it does not end with its index");
    return status;
}

static ecgz_status open_indexed(open_stream *self, ecgz_error *error)
{
    chunk index;
    self->access = ACCESS_INDEXED;
    TRY(find_index(self, &index, error));
    if (index.place.name.number != index.place.offset)
        return FAIL(error, ECGZ_ERROR_DAMAGED,
                    "the archive is damaged: it has %" PRIu64 " bytes and should have %" PRIu64,
                    self->source.length, index.place.name.number + index.place.size);
    TRY(index_read(&self->catalog, &index, error));
    return reach_end(self, self->source.length, error);
}

static ecgz_status open_intact(open_stream *self, ecgz_error *error)
{
    chunk first;
    TRY(signature_check(&self->source, 0, error));
    TRY(chunk_read(&self->source, SIGNATURE_SIZE, &self->room, &first, error));
    if (first.place.name.kind != CHUNK_WHOLE)
        return source_can_seek(&self->source) ? open_indexed(self, error)
                                              : open_in_order(self, &first, error);
    self->access = ACCESS_WHOLE;
    self->whole = first.body;
    TRY(whole_read(&self->catalog, first.body, error));
    return reach_end(self, first.place.offset + first.place.size, error);
}

ecgz_status stream_open(open_stream *self, bool salvage, ecgz_error *error)
{
    catalog_init(&self->catalog);
    if (salvage && !source_can_seek(&self->source))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "salvage needs a source that can seek");
    TRY(salvage ? salvage_open(self, error) : open_intact(self, error));
    return check_size(self, error);
}

void stream_close(open_stream *self)
{
    catalog_free(&self->catalog);
    buffer_free(&self->room);
    buffer_free(&self->gaps);
}

// ---- Reading

ecgz_status stream_fetch(const open_stream *self, chunk_name name, byte_buffer *room,
                         byte_reader *body, ecgz_error *error)
{
    const chunk_place *place = catalog_find(&self->catalog, name);
    if (!place && name.kind == CHUNK_SIDE)
        place = catalog_find(&self->catalog, (chunk_name){CHUNK_COPY, name.owner, name.number});
    if (!place)
        return FAIL(error, ECGZ_ERROR_DAMAGED, "a part of the archive is lost");
    if (self->access == ACCESS_WHOLE) {
        *body = reader_over(self->whole.next + place->offset, place->size);
        return ECGZ_OK;
    }
    chunk found;
    TRY(chunk_read(&self->source, place->offset, room, &found, error));
    if (chunk_name_compare(found.place.name, place->name) != 0 || found.place.size != place->size)
        return fail_misplaced(place->offset + place->size, error);
    *body = found.body;
    return ECGZ_OK;
}

// Checks the chunks that fill the bytes from `offset` up to `end`, where there is no block.
static ecgz_status verify_between(open_stream *self, uint64_t offset, uint64_t end,
                                  ecgz_error *error)
{
    while (offset < end) {
        chunk found;
        TRY(chunk_read(&self->source, offset, &self->room, &found, error));
        const chunk_place *listed = catalog_find(&self->catalog, found.place.name);
        bool is_listed =
            found.place.name.kind != CHUNK_COPY && found.place.name.kind != CHUNK_INDEX;
        if (is_listed && !(listed && listed->offset == offset))
            return fail_misplaced(offset + found.place.size, error);
        offset += found.place.size;
    }
    return offset == end ? ECGZ_OK : fail_misplaced(offset, error);
}

ecgz_status stream_verify_rest(open_stream *self, ecgz_error *error)
{
    if (self->access != ACCESS_INDEXED)
        return ECGZ_OK;
    // Blocks in order of name are in order of place too.
    size_t count;
    const chunk_place *places = catalog_places(&self->catalog, &count);
    uint64_t offset = SIGNATURE_SIZE;
    for (size_t i = 0; i < count; i++) {
        if (places[i].name.kind != CHUNK_BLOCK)
            continue;
        TRY(verify_between(self, offset, places[i].offset, error));
        offset = places[i].offset + places[i].size;
    }
    return verify_between(self, offset, self->source.length, error);
}
