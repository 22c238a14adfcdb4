// Checking a whole stream, and telling where its bytes went.
#include "container/decoder.h"

#include "base/numbers.h"

static const char *const PART_NAMES[PART_COUNT] = {
    [PART_BEATS] = "beats",       [PART_SHAPES] = "shapes",   [PART_WEIGHTS] = "weights",
    [PART_RESIDUAL] = "residual", [PART_SAMPLES] = "samples", [PART_CORRECTIONS] = "corrections",
    [PART_GAPS] = "gaps",
};

typedef struct {
    const block_batch *batch; // Holds the one block that is being decoded.
    ecgz_shape_visitor *visit;
    void *context;
} shape_relay;

static void relay_shape(void *context, const shape_view *view)
{
    const shape_relay *relay = context;
    const block_batch *batch = relay->batch;
    const run_record *run = catalog_run(&batch->stream->catalog, batch->run);
    ecgz_shape shape = {
        .run = batch->run,
        .first_frame = batch->first_block * run->lent.block_frames,
        .signal = view->track,
        .beat_count = view->beat_count,
        .values = view->values,
        .length = view->length,
        .anchor = view->anchor,
        .pole_count = view->pole_count,
        .poles = view->poles,
        .multiplicity = view->multiplicity,
    };
    relay->visit(relay->context, &shape);
}

// From a source that cannot seek, reaching the end of one run finds the next.
static ecgz_status decode_every_run(ecgz_decoder *self, ecgz_error *error)
{
    for (size_t run = 0; run < ecgz_decoder_info(self)->run_count; run++) {
        TRY(ecgz_decoder_select(self, run, 0, ECGZ_UNKNOWN, error));
        const ecgz_piece *piece;
        do {
            TRY(ecgz_decoder_next(self, &piece, error));
        } while (piece);
    }
    return ECGZ_OK;
}

static void add_part(ecgz_decoder *self, const char *name, double bytes)
{
    if (bytes <= 0)
        return;
    self->part_names[self->breakdown.part_count] = name;
    self->part_bytes[self->breakdown.part_count++] = bytes;
    self->part_bytes[0] -= bytes;
}

// What no other part accounts for is the container's.
static void make_breakdown(ecgz_decoder *self, const block_report *report)
{
    const catalog *known = &self->stream.catalog;
    self->breakdown = (ecgz_breakdown){
        .part_count = 1,
        .part_names = self->part_names,
        .part_bytes = self->part_bytes,
        .beat_count = report->beat_count,
        .shape_count = report->shape_count,
        .rational_shape_count = report->rational_shape_count,
    };
    self->part_names[0] = "container";
    self->part_bytes[0] = (double)known->info.byte_count;
    add_part(self, "side data", (double)known->side_size);
    for (int part = 0; part < PART_COUNT; part++)
        add_part(self, PART_NAMES[part], MIN(report->bits[part] / 8, self->part_bytes[0]));
}

ecgz_status ecgz_decoder_inspect(ecgz_decoder *decoder, const ecgz_breakdown **breakdown,
                                 ecgz_shape_visitor *visit, void *context, ecgz_error *error)
{
    TRY(side_verify(decoder, error));
    shape_relay relay = {&decoder->batch, visit, context};
    block_report report = {.on_shape = visit ? relay_shape : NULL, .context = &relay};
    frame_range selection = decoder->selection;
    batch_clear(&decoder->batch);
    decoder->batch.report = &report;
    ecgz_status status = decode_every_run(decoder, error);
    decoder->batch.report = NULL;
    decoder->selection = selection;
    decoder->selected_first = selection.first;
    TRY(status);
    make_breakdown(decoder, &report);
    if (breakdown)
        *breakdown = &decoder->breakdown;
    return ECGZ_OK;
}
