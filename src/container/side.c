#include "container/side.h"

#include "container/decoder.h"

uint64_t side_piece_count(const ecgz_decoder *decoder, uint32_t stream)
{
    return stream < MAX_SIDE_STREAMS ? decoder->stream.catalog.side_counts[stream] : 0;
}

static ecgz_status read_piece(const open_stream *from, chunk_name name, byte_buffer *out,
                              ecgz_error *error)
{
    if (from->access == ACCESS_IN_ORDER)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "restoring files needs an archive that can seek");
    byte_buffer room = {0};
    byte_reader body;
    out->size = 0;
    ecgz_status status = stream_fetch(from, name, &room, &body, error);
    if (status == ECGZ_OK)
        buffer_put(out, body.next, body.left);
    buffer_free(&room);
    return out->failed ? FAIL_MEMORY(error) : status;
}

ecgz_status side_read(ecgz_decoder *decoder, uint32_t stream, uint64_t piece, byte_buffer *out,
                      ecgz_error *error)
{
    chunk_name name = {CHUNK_SIDE, stream, piece};
    return decoder_locate(decoder, read_piece(&decoder->stream, name, out, error), error);
}

ecgz_status side_verify(ecgz_decoder *decoder, ecgz_error *error)
{
    return decoder_locate(decoder, stream_verify_rest(&decoder->stream, error), error);
}
