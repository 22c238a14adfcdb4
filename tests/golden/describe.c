#include "describe.h"

#include <inttypes.h>

#include <xxhash.h>

#include "base/arena.h"
#include "base/error.h"

static const char *const STATUS_NAMES[ECGZ_ERROR_INTERNAL + 1] = {
    [ECGZ_ERROR_FORMAT] = "not an archive",
    [ECGZ_ERROR_DAMAGED] = "damaged",
    [ECGZ_ERROR_UNSUPPORTED] = "unsupported",
};

// Fifteen digits read better than 17, and tell apart all the numbers that the files hold.
static void describe_figure(const char *name, ecgz_amount amount, byte_buffer *text)
{
    static const char *const UNITS[] = {"", " V", " physical"};
    if (amount.value != ECGZ_UNSET)
        buffer_printf(text, " %s %.15g%s", name, amount.value, UNITS[amount.unit]);
}

static void describe_quality(const char *name, const ecgz_quality *quality, byte_buffer *text)
{
    buffer_printf(text, "  %s:", name);
    describe_figure("prdn", (ecgz_amount){.value = quality->prdn}, text);
    describe_figure("prd", (ecgz_amount){.value = quality->prd}, text);
    describe_figure("rms", quality->rms_error, text);
    describe_figure("max", quality->max_error, text);
    buffer_printf(text, "\n");
}

static void describe_info(const ecgz_info *info, byte_buffer *text)
{
    buffer_printf(text, "  %s, level %d%s%s%s, note '%s'\n", ecgz_method_name(info->method),
                  info->level, info->lossless ? ", lossless" : "",
                  info->damaged ? ", salvaged" : "", info->complete ? "" : ", no index",
                  info->note);
    describe_quality("targets", info->targets, text);
    describe_quality("reached", info->reached, text);
}

static void describe_signal(const ecgz_signal *signal, byte_buffer *text)
{
    buffer_printf(text,
                  "    '%s' in '%s', %.15g Hz, %" PRIu32 " a frame, gain %.15g, baseline %.15g",
                  signal->label, signal->units, signal->rate, signal->frame_samples, signal->gain,
                  signal->baseline);
    buffer_printf(text, ", %" PRId32 " to %" PRId32, signal->low, signal->high);
    if (signal->has_invalid)
        buffer_printf(text, ", invalid %" PRId32, signal->invalid);
    buffer_printf(text, "%s\n", signal->exact ? ", exact" : "");
}

static uint64_t hash_samples(const int32_t *samples, uint64_t count, byte_buffer *room)
{
    room->size = 0;
    for (uint64_t i = 0; i < count; i++)
        buffer_put_uint(room, (uint32_t)samples[i], sizeof *samples);
    return XXH64(room->size > 0 ? (const void *)room->data : "", room->size, 0);
}

static ecgz_status describe_run(ecgz_decoder *decoder, size_t number, arena *memory,
                                byte_buffer *text, ecgz_error *error)
{
    const ecgz_run *run = ecgz_decoder_run(decoder, number);
    int32_t **samples = arena_alloc(memory, run->signal_count, sizeof *samples);
    for (size_t i = 0; samples && i < run->signal_count; i++)
        samples[i] = arena_alloc(memory, run->sample_counts[i], sizeof **samples);
    if (!samples || memory->failed)
        return FAIL_MEMORY(error);
    TRY(ecgz_decoder_read(decoder, number, 0, ECGZ_UNKNOWN, samples, NULL, error));

    byte_buffer room = {0};
    buffer_printf(text, "  run %zu: %" PRIu64 " frames in blocks of %" PRIu64 "\n", number,
                  run->frame_count, run->block_frames);
    for (size_t i = 0; i < run->signal_count; i++) {
        describe_signal(run->signals[i], text);
        buffer_printf(text, "      %" PRIu64 " samples, hash %016" PRIx64 "\n",
                      run->sample_counts[i],
                      hash_samples(samples[i], run->sample_counts[i], &room));
    }
    buffer_free(&room);
    return ECGZ_OK;
}

static ecgz_status describe_stream(ecgz_decoder *decoder, arena *memory, byte_buffer *text,
                                   ecgz_error *error)
{
    describe_info(ecgz_decoder_info(decoder), text);
    for (size_t i = 0; i < ecgz_decoder_info(decoder)->run_count; i++)
        TRY(describe_run(decoder, i, memory, text, error));
    const ecgz_gap *gap;
    for (size_t i = 0; (gap = ecgz_decoder_gap(decoder, i)); i++)
        buffer_printf(text, "  lost: %" PRIu64 " frames of run %zu from %" PRIu64 "\n",
                      gap->frame_count, gap->run, gap->first_frame);
    return ECGZ_OK;
}

void describe_file(const char *path, const ecgz_decode_options *options, byte_buffer *text)
{
    size_t start = text->size;
    arena memory = {0};
    ecgz_error error;
    ecgz_decoder *decoder;
    ecgz_status status = ecgz_decoder_open_file(path, options, &decoder, &error);
    if (status == ECGZ_OK)
        status = describe_stream(decoder, &memory, text, &error);
    if (status != ECGZ_OK) {
        text->size = start;
        buffer_printf(text, "  refused: %s\n",
                      STATUS_NAMES[status] ? STATUS_NAMES[status] : error.message);
    }
    ecgz_decoder_free(decoder);
    arena_free(&memory);
}
