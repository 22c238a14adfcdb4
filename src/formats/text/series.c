#include "formats/text/series.h"

#include "base/arena.h"

static void write_zeros(series_draft *series)
{
    for (; series->zeros > 0; series->zeros--)
        buffer_put_byte(&series->bytes, 0);
}

void series_add(series_draft *series, uint64_t number)
{
    if (number == 0) {
        series->zeros++;
        return;
    }
    write_zeros(series);
    buffer_put_signed(&series->bytes, (int64_t)number);
}

// The most bytes at the end that each equal the one `*period` before. This is the failure function
// of Knuth, Morris and Pratt, run backwards; `borders` has room for one entry a byte.
static size_t count_repeats(const byte_buffer *bytes, uint32_t *borders, size_t *period)
{
    const uint8_t *last = bytes->data + bytes->size - 1;
    size_t most = 0;
    for (size_t i = 1, border = 0; i < bytes->size; i++) {
        while (border > 0 && *(last - i) != *(last - border))
            border = borders[border - 1];
        border += *(last - i) == *(last - border);
        borders[i] = (uint32_t)border;
        if (border > most) {
            most = border;
            *period = i + 1 - border;
        }
    }
    return most;
}

void series_finish(series_draft *series, byte_buffer *page)
{
    byte_buffer *bytes = &series->bytes;
    size_t kept = 0, period = 0;
    arena scratch = {0};
    if (bytes->size > 0) {
        write_zeros(series);
        uint32_t *borders = arena_alloc(&scratch, bytes->size, sizeof *borders);
        kept = bytes->size - (borders ? count_repeats(bytes, borders, &period) : 0);
        while (kept < bytes->size && bytes->data[kept - 1] >= 0x80) // Within a number.
            kept++;
    }
    buffer_put_varint(page, kept);
    buffer_put(page, bytes->data, kept);
    if (kept > 0)
        buffer_put_varint(page, period);
    page->failed |= bytes->failed || scratch.failed;
    arena_free(&scratch);
    buffer_free(bytes);
    *series = (series_draft){0};
}

series_reader series_open(byte_reader *page)
{
    byte_reader bytes = reader_split(page, reader_varint(page));
    uint64_t period = bytes.left > 0 ? reader_varint(page) : 0;
    page->failed |= period > bytes.left;
    return (series_reader){bytes, period};
}

uint64_t series_next(series_reader *series)
{
    byte_reader *bytes = &series->bytes;
    if (bytes->left == 0 && series->period > 0 && !bytes->failed)
        *bytes = reader_over(bytes->next - series->period, series->period);
    return bytes->left > 0 ? (uint64_t)reader_signed(bytes) : 0;
}
