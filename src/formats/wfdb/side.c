#include "formats/wfdb/side.h"

#include "base/numbers.h"

enum {
    COPY_STEP = 1 << 20,
    LONGEST_VARINT = 10,
};

void side_put_number(side_out *out, uint64_t number)
{
    if (number == 0) {
        out->zeros_owed++;
        return;
    }
    for (; out->zeros_owed > 0; out->zeros_owed--)
        buffer_put_byte(out->step->side, 0);
    buffer_put_varint(out->step->side, number);
}

void side_put_bytes(side_out *out, const void *data, size_t size)
{
    side_put_number(out, size);
    buffer_put(out->step->side, data, size);
}

ecgz_status side_put_file(side_out *out, const input_file *file, uint64_t start, uint64_t end,
                          ecgz_error *error)
{
    side_put_number(out, end - MIN(start, end));
    for (uint64_t at = start; at < end; at += COPY_STEP) {
        TRY(input_append(file, at, MIN(end - at, COPY_STEP), out->step->side, error));
        TRY(out->step->drain(out->step, error));
    }
    return ECGZ_OK;
}

static ecgz_status cut_short(ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_DAMAGED, "what is stored beside the samples does not fit them");
}

ecgz_status side_take_number(side_source *in, uint64_t *number, ecgz_error *error)
{
    TRY(in->need(in, LONGEST_VARINT, error));
    *number = in->bytes.left > 0 ? reader_varint(&in->bytes) : 0;
    return in->bytes.failed ? cut_short(error) : ECGZ_OK;
}

ecgz_status side_take_bytes(side_source *in, size_t limit, byte_reader *bytes, ecgz_error *error)
{
    uint64_t size = 0;
    TRY(side_take_number(in, &size, error));
    if (size > limit)
        return cut_short(error);
    TRY(in->need(in, size, error));
    *bytes = reader_split(&in->bytes, size);
    return bytes->failed ? cut_short(error) : ECGZ_OK;
}

ecgz_status side_take_file(side_source *in, output_file *file, ecgz_error *error)
{
    uint64_t left = 0;
    TRY(side_take_number(in, &left, error));
    while (left > 0) {
        TRY(in->need(in, 1, error));
        size_t size = MIN(left, in->bytes.left);
        if (size == 0)
            return cut_short(error);
        TRY(output_write(file, reader_take(&in->bytes, size), size, error));
        left -= size;
    }
    return ECGZ_OK;
}
