#include "formats/text/layout.h"

#include <math.h>

#include "base/numbers.h"
#include "formats/dates.h"
#include "formats/text/cells.h"
#include "formats/text/lines.h"

enum {
    STYLE_FIELDS_SIZE = offsetof(cell_style, affixes),
};

void style_put(const cell_style *style, byte_buffer *out)
{
    buffer_put(out, style, STYLE_FIELDS_SIZE + style->prefix_size + style->suffix_size);
}

bool style_take(byte_reader *in, cell_style *style)
{
    *style = (cell_style){0};
    const uint8_t *fields = reader_take(in, STYLE_FIELDS_SIZE);
    if (!fields)
        return false;
    memcpy(style, fields, STYLE_FIELDS_SIZE);
    if (!style_is_sound(style))
        return false;
    for (int i = 0; i < style->prefix_size + style->suffix_size; i++)
        style->affixes[i] = (char)reader_byte(in);
    return !in->failed;
}

// With its bytes reversed, a round number is a short varint.
static void put_real(byte_buffer *out, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    buffer_put_varint(out, __builtin_bswap64(bits));
}

static double take_real(byte_reader *in)
{
    uint64_t bits = __builtin_bswap64(reader_varint(in));
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void put_grid(byte_buffer *out, const grid *on)
{
    buffer_put_byte(out, (uint8_t)on->kind);
    if (on->kind == GRID_DECIMAL) {
        buffer_put_signed(out, on->exponent);
        buffer_put_signed(out, on->step);
        buffer_put_signed(out, on->origin);
        return;
    }
    put_real(out, on->divisor);
    put_real(out, on->factor);
    put_real(out, on->offset);
    buffer_put_byte(out, on->is_single);
    buffer_put_byte(out, (uint8_t)on->rounding.kind);
    buffer_put_byte(out, (uint8_t)on->rounding.count);
}

static bool take_grid(byte_reader *in, grid *on)
{
    *on = (grid){.kind = reader_byte(in)};
    if (on->kind == GRID_DECIMAL) {
        int64_t exponent = reader_signed(in);
        on->exponent = (int)CLAMP(exponent, -DECIMAL_MAX_PLACES, DECIMAL_MAX_PLACES);
        on->step = reader_signed(in);
        on->origin = reader_signed(in);
        return on->exponent == exponent && on->step > 0;
    }
    on->divisor = take_real(in);
    on->factor = take_real(in);
    on->offset = take_real(in);
    int precision = reader_byte(in);
    on->is_single = precision == 1;
    on->rounding.kind = reader_byte(in);
    on->rounding.count = reader_byte(in);
    return on->kind < GRID_KINDS && precision <= 1 && on->rounding.kind < ROUNDING_KINDS &&
           on->rounding.count <= DECIMAL_MAX_PLACES;
}

static void put_start(byte_buffer *out, const ecgz_start *start)
{
    buffer_put_varint(out,
                      start->has_date ? (start->year * 100 + start->month) * 100 + start->day : 0);
    buffer_put_varint(out, start->has_time ? 1 + llround(start->seconds * MICROSECONDS) : 0);
}

static ecgz_start take_start(byte_reader *in)
{
    ecgz_start start = {0};
    uint64_t date = reader_varint(in), time = reader_varint(in);
    if (date <= INT32_MAX)
        set_date(&start, (int)date / 10000, (int)date / 100 % 100, (int)date % 100);
    if (time > 0)
        set_time(&start, (double)(time - 1) / MICROSECONDS);
    return start;
}

static void put_span(byte_buffer *out, span text)
{
    buffer_put_varint(out, span_size(text));
    buffer_put(out, text.start, span_size(text));
}

static span take_span(byte_reader *in)
{
    byte_reader bytes = reader_split(in, reader_varint(in));
    return span_over(bytes.next, bytes.left);
}

void layout_put(const text_layout *layout, byte_buffer *head)
{
    put_span(head, layout->preamble);
    buffer_put_varint(head, layout->metadata_size);
    buffer_put_byte(head, (uint8_t)layout->encoding);
    buffer_put_byte(head, (uint8_t)layout->delimiter);
    put_span(head, layout->odd_byte);
    put_start(head, &layout->start);
    buffer_put_varint(head, layout->column_count);
    for (size_t i = 0; i < layout->column_count; i++) {
        const column_layout *column = &layout->columns[i];
        buffer_put_byte(head, (uint8_t)column->role);
        if (column->role == ROLE_TEXT)
            continue;
        put_grid(head, &column->grid);
        style_put(&column->style, head);
        if (column->role == ROLE_COUNTER)
            buffer_put_signed(head, column->usual_step);
    }
}

static bool take_column(byte_reader *head, column_layout *column)
{
    column->role = reader_byte(head);
    if (column->role == ROLE_TEXT)
        return true;
    if (!take_grid(head, &column->grid) || !style_take(head, &column->style))
        return false;
    if (column->role == ROLE_COUNTER)
        column->usual_step = reader_signed(head);
    return column->role < ROLE_COUNT;
}

ecgz_status layout_take(byte_reader head, arena *memory, text_layout *layout, ecgz_error *error)
{
    layout->preamble = take_span(&head);
    layout->metadata_size = reader_varint(&head);
    layout->encoding = reader_byte(&head);
    layout->delimiter = (char)reader_byte(&head);
    layout->odd_byte = take_span(&head);
    layout->start = take_start(&head);
    layout->column_count = reader_varint(&head);
    bool is_sound = layout->metadata_size <= span_size(layout->preamble) &&
                    layout->encoding < ENCODING_COUNT && span_size(layout->odd_byte) <= 1 &&
                    layout->column_count <= MAX_COLUMNS;
    layout->columns =
        arena_alloc(memory, is_sound ? layout->column_count + 1 : 0, sizeof *layout->columns);
    if (!layout->columns)
        return FAIL_MEMORY(error);
    for (size_t i = 0; is_sound && i < layout->column_count; i++)
        is_sound = take_column(&head, &layout->columns[i]);
    if (!is_sound || head.failed || head.left > 0)
        return FAIL(error, ECGZ_ERROR_DAMAGED, "the stored layout of the table is damaged");
    return ECGZ_OK;
}

void layout_describe(const text_layout *layout, const char *code_page, arena *memory,
                     recording *described)
{
    span metadata = span_over(layout->preamble.start, layout->metadata_size);
    span_take(&metadata, "\ufeff");
    char *notes = arena_alloc(memory, span_size(metadata) + 1, 1);
    size_t size = 0;
    while (notes && metadata.start < metadata.end) {
        span line = take_line(&metadata).text;
        span_take(&line, "#");
        if (line_is_bare(line))
            continue;
        line = span_trim(line);
        memcpy(notes + size, line.start, span_size(line));
        size += span_size(line);
        notes[size++] = '\n';
    }
    described->notes = to_utf8(memory, span_over(notes, size), code_page);
    described->start = layout->start;
}
