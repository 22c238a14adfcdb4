#include "container/index.h"

#include <string.h>

#include "base/error.h"
#include "container/catalog_codes.h"

enum {
    KIND_BITS = 3,
    SIZE_FIELD_SIZE = INDEX_TAIL_SIZE - CHECKSUM_SIZE,
    SHORT_PIECE_ORDER = 5,
};

// Appends `body` as a chunk and frees it, or only frees it if making it has failed.
static ecgz_status wrap(ecgz_status status, chunk_name name, byte_buffer *body, byte_buffer *out)
{
    if (status == ECGZ_OK)
        chunk_write(out, name, body->data, body->size);
    out->failed |= body->failed;
    buffer_free(body);
    return status;
}

static ecgz_status code_run_chunk(catalog_coder *coder, size_t run)
{
    TRY(code_settings(coder));
    TRY(code_run(coder, run));
    return catalog_coder_finish(coder);
}

ecgz_status run_chunk_write(catalog *self, byte_buffer *out, ecgz_error *error)
{
    uint32_t run = (uint32_t)self->info.run_count - 1;
    byte_buffer body = {0};
    catalog_coder coder = catalog_coder_start(self, range_encoder(&body), error);
    return wrap(code_run_chunk(&coder, run), (chunk_name){CHUNK_RUN, run, 0}, &body, out);
}

ecgz_status run_chunk_read(catalog *self, byte_reader body, ecgz_error *error)
{
    catalog_coder coder = catalog_coder_start(self, range_decoder(body), error);
    catalog repeated;
    catalog_init(&repeated);
    if (self->signal_total > 0) {
        coder.catalog = &repeated;
        coder.fields.memory = &repeated.memory;
    }
    ecgz_status status = code_settings(&coder);
    catalog_free(&repeated);
    coder.catalog = self;
    coder.fields.memory = &self->memory;
    TRY(status);
    TRY(code_run(&coder, self->info.run_count));
    return catalog_coder_finish(&coder);
}

// ---- The index

typedef struct {
    bit_model kinds[1 << KIND_BITS];
    number_model stream;
    number_model sizes[CHUNK_KIND_COUNT];
} place_models;

// Codes the kind, the size, and the owner of a side piece. The rest follows from the order.
static chunk_place code_place(field_coder *fields, place_models *models, chunk_place place)
{
    range_coder *coder = &fields->coder;
    uint32_t kind = code_symbol(coder, models->kinds, KIND_BITS, place.name.kind);
    fields->flawed |= kind < CHUNK_RUN || kind > CHUNK_COPY;
    if (fields->flawed)
        return (chunk_place){0};
    uint64_t stream =
        kind == CHUNK_SIDE ? code_unsigned(coder, &models->stream, place.name.owner) : 0;
    uint64_t size = code_unsigned(coder, &models->sizes[kind], place.size);
    fields->flawed |= stream >= MAX_SIDE_STREAMS || size < MIN_CHUNK_SIZE || size > UINT32_MAX;
    return (chunk_place){.name = {(chunk_kind)kind, (uint32_t)stream, 0}, .size = (size_t)size};
}

static ecgz_status write_index_body(catalog_coder *coder)
{
    TRY(code_summary(coder, MAX_RUNS));
    place_models models = {0};
    size_t count;
    const chunk_place *places = catalog_places(coder->catalog, &count);
    for (size_t i = 0; i < count; i++)
        code_place(&coder->fields, &models, places[i]);
    return catalog_coder_finish(coder);
}

ecgz_status index_write(catalog *self, uint64_t offset, byte_buffer *out, ecgz_error *error)
{
    chunk_name name = {CHUNK_INDEX, 0, offset};
    byte_buffer body = {0};
    catalog_coder coder = catalog_coder_start(self, range_encoder(&body), error);
    ecgz_status status = write_index_body(&coder);
    buffer_put_uint(&body, chunk_size(name, body.size + SIZE_FIELD_SIZE), SIZE_FIELD_SIZE);
    if (status == ECGZ_OK && body.size > MAX_CHUNK_BODY_SIZE)
        status = FAIL(error, ECGZ_ERROR_UNSUPPORTED, "there are too many blocks for the index");
    return wrap(status, name, &body, out);
}

static catalog_coder index_decoder(catalog *self, byte_reader body, ecgz_error *error)
{
    body.left = body.left > SIZE_FIELD_SIZE ? body.left - SIZE_FIELD_SIZE : 0;
    return catalog_coder_start(self, range_decoder(body), error);
}

// Each run has a chunk of its own.
static uint64_t most_runs_before(const chunk *index)
{
    return index->place.name.number / MIN_CHUNK_SIZE;
}

ecgz_status index_read_summary(catalog *self, const chunk *index, ecgz_error *error)
{
    catalog_coder coder = index_decoder(self, index->body, error);
    return code_summary(&coder, most_runs_before(index));
}

// The chunks of each kind that have been met.
typedef struct {
    size_t runs;
    uint64_t blocks_of_run;
    uint64_t blocks;
    uint64_t pieces[MAX_SIDE_STREAMS];
} chunk_census;

// Completes the name of the next chunk. False if the summary has no such chunk.
static bool name_in_turn(const catalog *self, chunk_census *met, chunk_name *name)
{
    if (name->kind == CHUNK_RUN) {
        name->owner = (uint32_t)met->runs++;
        met->blocks_of_run = 0;
        return met->runs <= self->info.run_count;
    }
    if (name->kind == CHUNK_BLOCK) {
        name->owner = (uint32_t)met->runs - 1;
        name->number = met->blocks_of_run++;
        met->blocks++;
        return met->runs > 0 && name->number < run_block_count(catalog_run(self, name->owner));
    }
    if (name->kind == CHUNK_SIDE)
        name->number = met->pieces[name->owner]++;
    return true;
}

ecgz_status index_read(catalog *self, const chunk *index, ecgz_error *error)
{
    catalog_coder coder = index_decoder(self, index->body, error);
    TRY(code_summary(&coder, most_runs_before(index)));
    bool *flawed = &coder.fields.flawed;
    place_models models = {0};
    chunk_census met = {0};
    uint64_t offset = SIGNATURE_SIZE;
    while (offset < index->place.offset && !*flawed) {
        chunk_place place = code_place(&coder.fields, &models, (chunk_place){0});
        place.offset = offset;
        offset += place.size;
        *flawed = *flawed || !name_in_turn(self, &met, &place.name);
        if (place.name.kind != CHUNK_COPY)
            TRY(catalog_add_place(self, place, error));
    }
    *flawed |= offset != index->place.offset || met.runs != self->info.run_count ||
               met.blocks != self->info.block_count ||
               memcmp(met.pieces, self->side_counts, sizeof met.pieces) != 0;
    catalog_sort_places(self);
    return catalog_coder_finish(&coder);
}

// ---- The short form

// A chunk's content in a long stream that is in memory.
static byte_reader content_of(const catalog *self, const uint8_t *long_stream, chunk_place place)
{
    byte_reader in = reader_over(long_stream + place.offset, place.size - CHECKSUM_SIZE);
    size_t size;
    chunk_parse_header(&in, &place.name, &size);
    if (place.name.kind == CHUNK_BLOCK)
        block_counts_read(catalog_run(self, 0), &in, NULL);
    return in;
}

static ecgz_status write_short_summary(catalog *self, const uint8_t *long_stream, byte_buffer *out,
                                       ecgz_error *error)
{
    catalog_coder coder = catalog_coder_start(self, range_encoder(out), error);
    TRY(code_summary(&coder, 1));
    size_t count;
    const chunk_place *places = catalog_places(self, &count);
    for (size_t i = 0; i < count; i++) {
        if (places[i].name.kind == CHUNK_SIDE)
            code_count(&coder.fields, SHORT_PIECE_ORDER,
                       content_of(self, long_stream, places[i]).left, MAX_SIDE_PIECE_BYTES);
    }
    return catalog_coder_finish(&coder);
}

static void append_contents(const catalog *self, const uint8_t *long_stream, chunk_kind kind,
                            byte_buffer *out)
{
    size_t count;
    const chunk_place *places = catalog_places(self, &count);
    for (size_t i = 0; i < count; i++) {
        if (places[i].name.kind != kind)
            continue;
        byte_reader content = content_of(self, long_stream, places[i]);
        buffer_put(out, content.next, content.left);
    }
}

ecgz_status whole_write(catalog *self, const uint8_t *long_stream, byte_buffer *out,
                        ecgz_error *error)
{
    catalog_sort_places(self);
    byte_buffer summary = {0};
    ecgz_status status = write_short_summary(self, long_stream, &summary, error);
    byte_buffer body = {.failed = summary.failed};
    buffer_put_varint(&body, summary.size);
    buffer_put(&body, summary.data, summary.size);
    buffer_free(&summary);
    append_contents(self, long_stream, CHUNK_SIDE, &body);
    append_contents(self, long_stream, CHUNK_BLOCK, &body);
    return wrap(status, (chunk_name){.kind = CHUNK_WHOLE}, &body, out);
}

ecgz_status whole_read(catalog *self, byte_reader body, ecgz_error *error)
{
    size_t end = body.left;
    uint64_t summary_size = reader_varint(&body);
    byte_reader summary = reader_split(&body, summary_size <= end ? summary_size : end);
    catalog_coder coder = catalog_coder_start(self, range_decoder(summary), error);
    bool *flawed = &coder.fields.flawed;
    *flawed = body.failed;
    TRY(code_summary(&coder, 1));

    size_t offset = end - body.left;
    size_t pieces = 0;
    for (uint32_t stream = 0; stream < MAX_SIDE_STREAMS; stream++) {
        for (uint64_t piece = 0; piece < self->side_counts[stream] && !*flawed; piece++) {
            size_t size = code_count(&coder.fields, SHORT_PIECE_ORDER, 0, end - offset);
            TRY(catalog_add_place(self, (chunk_place){{CHUNK_SIDE, stream, piece}, offset, size},
                                  error));
            offset += size;
            *flawed |= ++pieces > MAX_SHORT_SIDE_PIECES;
        }
    }
    *flawed |= self->info.block_count > 1 || (self->info.block_count == 0 && offset < end);
    TRY(catalog_add_place(self, (chunk_place){{.kind = CHUNK_BLOCK}, offset, end - offset}, error));
    catalog_sort_places(self);
    return catalog_coder_finish(&coder);
}
