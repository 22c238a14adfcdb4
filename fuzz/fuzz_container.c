// Any bytes as a stream: through the index, in order, and by salvage.
//
// The methods have targets of their own and would take nearly all the time here, so each is
// replaced by one that checks what it is given.
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "container/side.h"
#include "fuzz.h"
#include "methods/table.h"

enum {
    MAX_SAMPLES = 1 << 13,
    MAX_PIECES = 8,
};

static ecgz_status check_tracks(const decode_job *job, byte_reader in, ecgz_error *error)
{
    if (in.left == 0)
        return FAIL(error, ECGZ_ERROR_DAMAGED, "the block is empty");
    require(job->track_count > 0, "a method has tracks");
    for (const track *given = job->tracks; given < job->tracks + job->track_count; given++) {
        require(given->count > 0 && given->count <= MAX_TRACK_SAMPLES, "a track has samples");
        require(given->low <= given->high, "a track has a range");
        require(given->rate >= 0 && isfinite(given->rate), "a track's rate is finite");
        int32_t value = reader_byte(&in) % 2 ? given->low : given->high;
        for (size_t i = 0; i < given->count; i++)
            given->samples[i] = value;
    }
    if (job->report && job->report->on_shape)
        job->report->on_shape(job->report->context, &(shape_view){.track = job->track_count - 1});
    return ECGZ_OK;
}

// The linker's --wrap option dictates the name.
// NOLINTBEGIN(bugprone-reserved-identifier)
const method_row *__wrap_method_by_number(ecgz_method number);

const method_row *__wrap_method_by_number(ecgz_method number)
{
    static const method_row STAND_IN = {.decode = check_tracks};
    return number <= ECGZ_METHOD_AWPT ? &STAND_IN : NULL;
}
// NOLINTEND(bugprone-reserved-identifier)

static ecgz_status read_bytes(void *context, uint64_t offset, void *data, size_t size, size_t *got,
                              ecgz_error *error)
{
    (void)error;
    const byte_reader *bytes = context;
    *got = offset < bytes->left ? MIN(size, bytes->left - offset) : 0;
    if (*got > 0)
        memcpy(data, bytes->next + offset, *got);
    return ECGZ_OK;
}

static void read_range(ecgz_decoder *decoder, size_t number)
{
    const ecgz_run *run = ecgz_decoder_run(decoder, number);
    uint64_t next = run->frame_count / 3;
    if (ecgz_decoder_select(decoder, number, next, next + 100, NULL) != ECGZ_OK)
        return;
    const ecgz_piece *piece;
    while (ecgz_decoder_next(decoder, &piece, NULL) == ECGZ_OK && piece) {
        require(piece->first_frame >= next && piece->frame_count > 0, "pieces move forward");
        next = piece->first_frame + piece->frame_count;
        for (size_t i = 0; i < run->signal_count; i++)
            require(piece->counts[i] <= piece->frame_count * run->signals[i]->frame_samples,
                    "a piece holds no more than its frames");
    }
}

static void read_side_data(ecgz_decoder *decoder)
{
    byte_buffer piece = {0};
    for (uint32_t stream = 0; stream < MAX_SIDE_STREAMS; stream++) {
        for (uint64_t i = 0; i < MIN(side_piece_count(decoder, stream), MAX_PIECES); i++)
            side_read(decoder, stream, i, &piece, NULL);
    }
    buffer_free(&piece);
}

static void check_shape(void *context, const ecgz_shape *shape)
{
    const ecgz_run *run = ecgz_decoder_run(context, shape->run);
    require(run && shape->signal < run->signal_count, "a shape belongs to a signal");
}

static void use(byte_reader bytes, uint64_t length, bool salvage)
{
    ecgz_decode_options options;
    ecgz_decode_options_init(&options, sizeof options);
    options.threads = 1;
    options.salvage = salvage;
    options.max_samples = MAX_SAMPLES;
    ecgz_error error = {0};
    ecgz_decoder *decoder;
    ecgz_status status = ecgz_decoder_open(read_bytes, &bytes, length, &options, &decoder, &error);
    if (status == ECGZ_OK)
        status = ecgz_decoder_inspect(decoder, NULL, check_shape, decoder, &error);
    require(status == ECGZ_OK || (error.status == status && error.message[0]),
            "a failure has a message");
    if (decoder && ecgz_decoder_info(decoder)->run_count > 0)
        read_range(decoder, ecgz_decoder_info(decoder)->run_count - 1);
    if (decoder)
        read_side_data(decoder);
    ecgz_decoder_free(decoder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    use(reader_over(data, size), size, false);
    use(reader_over(data, size), ECGZ_UNKNOWN, false);
    use(reader_over(data, size), size, true);
    return 0;
}
