#include "support/two_runs.h"

#include "base/error.h"
#include "container/writer.h"

static ecgz_status write_parts(container_writer *writer, const test_signals *set, ecgz_error *error)
{
    size_t counts[MAX_TEST_SIGNALS];
    for (size_t i = 0; i < set->signal_count; i++)
        counts[i] = set->counts[i];
    sample_batch batch = {.samples = (const int32_t *const *)set->samples, .counts = counts};
    TRY(writer_put_side(writer, HEADER_STREAM, "header", 6, true, error));
    TRY(writer_begin_run(writer, set->signals, set->signal_count, error));
    TRY(writer_put_samples(writer, &batch, error));
    TRY(writer_put_side(writer, COMMENT_STREAM, "first", 5, false, error));
    TRY(writer_begin_run(writer, set->signals, 1, error));
    TRY(writer_put_samples(writer, &batch, error));
    TRY(writer_put_side(writer, COMMENT_STREAM, "second", 6, false, error));
    return writer_finish(writer, error);
}

ecgz_status write_two_runs(const test_signals *set, double block_seconds, byte_buffer *stream,
                           ecgz_error *error)
{
    ecgz_options options = default_options();
    options.lossless = true;
    options.level = 1;
    options.threads = 1;
    options.block_seconds = block_seconds;
    container_writer *writer;
    TRY(writer_open(&options, append_to_buffer, stream, &writer, error));
    ecgz_status status = write_parts(writer, set, error);
    writer_free(writer);
    return status;
}
