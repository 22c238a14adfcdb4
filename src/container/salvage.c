#include "container/salvage.h"

#include "base/error.h"
#include "base/numbers.h"
#include "container/index.h"

enum {
    WINDOW_SIZE = 1 << 16,
    // Bounds on the work that a stream can cause, for each of its bytes: bytes read in chunks that
    // prove false, and samples made up for lost blocks.
    FALSE_BYTES_PER_BYTE = 16,
    LOST_SAMPLES_PER_BYTE = 4096,
};

// The same, for a stream of any length.
#define FREE_FALSE_BYTES ((uint64_t)1 << 24)
#define FREE_LOST_SAMPLES ((uint64_t)1 << 30)
#define FREE_LOST_PIECES ((uint64_t)1 << 16)

typedef struct {
    open_stream *stream;
    byte_buffer window;
    uint64_t window_offset;
    uint64_t false_bytes;
} chunk_search;

// Moves `*offset` on to the next header of a chunk that would end within the stream, or to the
// stream's end.
static ecgz_status find_header(chunk_search *self, uint64_t *offset, size_t *size,
                               ecgz_error *error)
{
    const byte_source *source = &self->stream->source;
    for (; *offset < source->length; ++*offset) {
        uint64_t window_end = self->window_offset + self->window.size;
        if (*offset + MAX_CHUNK_HEADER_SIZE > window_end && window_end < source->length) {
            self->window.size = 0;
            self->window_offset = *offset;
            TRY(source_append(source, *offset, WINDOW_SIZE, &self->window, error));
            if (self->window.size == 0)
                return FAIL(error, ECGZ_ERROR_IO, "the archive shrank while it was being read");
        }
        size_t skipped = (size_t)(*offset - self->window_offset);
        byte_reader in = reader_over(self->window.data + skipped, self->window.size - skipped);
        chunk_name name;
        // The header of a short stream has no check, so it is believed only in its proper place.
        if (chunk_parse_header(&in, &name, size) && *size <= source->length - *offset &&
            (name.kind != CHUNK_WHOLE || *offset == SIGNATURE_SIZE))
            return ECGZ_OK;
    }
    return ECGZ_OK;
}

static bool could_not_read(ecgz_status status)
{
    return status == ECGZ_ERROR_MEMORY || status == ECGZ_ERROR_IO;
}

// Lists every intact chunk in the catalog's places, up to the start of another stream. A recorder
// that restarts may append one, whose chunks have the same names.
static ecgz_status find_chunks(chunk_search *self, ecgz_error *error)
{
    open_stream *subject = self->stream;
    uint64_t length = subject->source.length;
    uint64_t expected = SIGNATURE_SIZE;
    for (uint64_t offset = 0;;) {
        size_t size = 0;
        TRY(find_header(self, &offset, &size, error));
        if (offset >= length)
            break;
        chunk found;
        ecgz_status status = chunk_read(&subject->source, offset, &subject->room, &found, error);
        if (status == ECGZ_ERROR_DAMAGED) {
            self->false_bytes += size;
            if (self->false_bytes > FREE_FALSE_BYTES + FALSE_BYTES_PER_BYTE * length)
                return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "the archive has too many false chunks");
            offset++;
            continue;
        }
        TRY(status);
        if (subject->catalog.places.size > 0 && offset >= expected + SIGNATURE_SIZE) {
            status = signature_check(&subject->source, offset - SIGNATURE_SIZE, error);
            if (could_not_read(status))
                return status;
            if (status == ECGZ_OK)
                break;
        }
        TRY(catalog_add_place(&subject->catalog, found.place, error));
        subject->catalog.info.damaged |= offset != expected;
        expected = offset += found.place.size;
    }
    subject->catalog.info.damaged |= expected != length;
    return ECGZ_OK;
}

// Adds what one chunk tells to a catalog that has no index. Chunks come in order of name.
static ecgz_status learn_from(open_stream *self, chunk_place place, ecgz_error *error)
{
    catalog *known = &self->catalog;
    chunk_name name = place.name;
    if (name.kind == CHUNK_SIDE || name.kind == CHUNK_COPY) {
        if (name.owner < MAX_SIDE_STREAMS && name.number < UINT32_MAX)
            known->side_counts[name.owner] = MAX(known->side_counts[name.owner], name.number + 1);
        return ECGZ_OK;
    }
    const run_record *run = catalog_run(known, name.owner);
    bool is_new_run = name.kind == CHUNK_RUN && !run && name.owner < MAX_RUNS;
    bool is_known_block = name.kind == CHUNK_BLOCK && run && run->lent.signal_count > 0;
    if (!is_new_run && !is_known_block)
        return ECGZ_OK;
    chunk found;
    TRY(chunk_read(&self->source, place.offset, &self->room, &found, error));
    if (chunk_name_compare(found.place.name, name) != 0)
        return FAIL(error, ECGZ_ERROR_IO, "the archive changed while it was being read");
    if (is_known_block)
        return stream_count_block(self, &found, error);
    while (known->info.run_count < name.owner)
        TRY(catalog_add_lost_run(known, error));
    return run_chunk_read(known, found.body, error);
}

static ecgz_status describe_without_index(open_stream *self, ecgz_error *error)
{
    size_t count;
    const chunk_place *places = catalog_places(&self->catalog, &count);
    self->catalog.info.damaged = true;
    for (size_t i = 0; i < count; i++)
        TRY(learn_from(self, places[i], error));
    if (self->catalog.info.run_count == 0)
        return FAIL(error, ECGZ_ERROR_DAMAGED,
                    "nothing can be salvaged: no intact part describes the signals");
    return ECGZ_OK;
}

static ecgz_status describe(open_stream *self, ecgz_error *error)
{
    catalog *known = &self->catalog;
    size_t count;
    const chunk_place *places = catalog_places(known, &count);
    bool is_short = count > 0 && places[0].name.kind == CHUNK_WHOLE;
    if (!is_short && (count == 0 || places[count - 1].name.kind != CHUNK_INDEX))
        return describe_without_index(self, error);

    chunk found;
    uint64_t offset = places[is_short ? 0 : count - 1].offset;
    TRY(chunk_read(&self->source, offset, &self->room, &found, error));
    known->info.complete = true;
    if (!is_short) {
        known->info.damaged |= found.place.name.number != offset;
        return index_read_summary(known, &found, error);
    }
    self->access = ACCESS_WHOLE;
    self->whole = found.body;
    known->places.size = 0;
    return whole_read(known, found.body, error);
}

// Lists the gaps between a run's intact blocks, and adds their samples to `*lost`. `*place` walks
// the sorted places.
static void list_gaps(open_stream *self, size_t number, const chunk_place **place,
                      const chunk_place *end, uint64_t *lost)
{
    const run_record *run = catalog_run(&self->catalog, number);
    uint64_t blocks = run_block_count(run);
    for (uint64_t block = 0; block < blocks;) {
        chunk_name wanted = {CHUNK_BLOCK, (uint32_t)number, block};
        while (*place < end && chunk_name_compare((*place)->name, wanted) < 0)
            ++*place;
        bool any_left =
            *place < end && (*place)->name.kind == CHUNK_BLOCK && (*place)->name.owner == number;
        uint64_t next_intact = any_left ? MIN((*place)->name.number, blocks) : blocks;
        if (next_intact > block) {
            uint64_t first = block * run->lent.block_frames;
            uint64_t last = MIN(next_intact * run->lent.block_frames, run->lent.frame_count);
            ecgz_gap gap = {number, first, last - first};
            buffer_put(&self->gaps, &gap, sizeof gap);
            *lost = MIN(*lost + gap.frame_count * run->frame_size, MAX_STREAM_SAMPLES);
            self->catalog.info.damaged = true;
        }
        block = next_intact + 1;
    }
}

static ecgz_status count_losses(open_stream *self, ecgz_error *error)
{
    size_t count;
    const chunk_place *place = catalog_places(&self->catalog, &count);
    const chunk_place *end = place + count;
    uint64_t lost = 0;
    for (size_t run = 0; run < self->catalog.info.run_count; run++)
        list_gaps(self, run, &place, end, &lost);
    uint64_t pieces = 0;
    for (size_t i = 0; i < MAX_SIDE_STREAMS; i++)
        pieces += self->catalog.side_counts[i];
    uint64_t length = self->source.length;
    if (lost > FREE_LOST_SAMPLES + LOST_SAMPLES_PER_BYTE * length ||
        pieces > FREE_LOST_PIECES + length)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "too little is left of the archive to fill in all that it has lost");
    return self->gaps.failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

ecgz_status salvage_open(open_stream *self, ecgz_error *error)
{
    self->access = ACCESS_SALVAGED;
    self->catalog.info.byte_count = self->source.length;
    chunk_search search = {.stream = self};
    ecgz_status status = find_chunks(&search, error);
    buffer_free(&search.window);
    TRY(status);

    // A wrong signature is only damage if there are chunks of this format after it.
    status = signature_check(&self->source, 0, error);
    if (could_not_read(status) || (status != ECGZ_OK && self->catalog.places.size == 0))
        return status;
    self->catalog.info.damaged |= status != ECGZ_OK;
    catalog_sort_places(&self->catalog);
    TRY(describe(self, error));
    return count_losses(self, error);
}
