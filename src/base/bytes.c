#include "base/bytes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 256
};

static bool reserve(byte_buffer *buffer, size_t extra)
{
    if (buffer->data && extra <= buffer->capacity - buffer->size)
        return true;
    if (extra > PTRDIFF_MAX / 2 - buffer->size)
        return false;
    size_t capacity = buffer->capacity + buffer->capacity / 2 + FIRST_CAPACITY;
    if (capacity < buffer->size + extra)
        capacity = buffer->size + extra;
    uint8_t *data = realloc(buffer->data, capacity);
    if (!data)
        return false;
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

uint8_t *buffer_extend(byte_buffer *buffer, size_t size)
{
    if (buffer->failed || !reserve(buffer, size)) {
        buffer->failed = true;
        return NULL;
    }
    buffer->size += size;
    return buffer->data + buffer->size - size;
}

void buffer_put(byte_buffer *buffer, const void *data, size_t size)
{
    uint8_t *room = size > 0 ? buffer_extend(buffer, size) : NULL;
    if (room)
        memcpy(room, data, size);
}

void buffer_put_byte(byte_buffer *buffer, uint8_t byte)
{
    uint8_t *room = buffer_extend(buffer, 1);
    if (room)
        *room = byte;
}

void buffer_put_uint(byte_buffer *buffer, uint64_t value, int byte_count)
{
    for (int i = 0; i < byte_count; i++)
        buffer_put_byte(buffer, (uint8_t)(value >> 8 * i));
}

void buffer_put_varint(byte_buffer *buffer, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        buffer_put_byte(buffer, (uint8_t)(value | 0x80));
    buffer_put_byte(buffer, (uint8_t)value);
}

void buffer_put_signed(byte_buffer *buffer, int64_t value)
{
    buffer_put_varint(buffer, zigzag(value));
}

void buffer_printf(byte_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *room = (char *)buffer_extend(buffer, length + 1);
    if (!room)
        return;
    va_start(arguments, format);
    vsnprintf(room, length + 1, format, arguments);
    va_end(arguments);
    buffer->size--;
}

void buffer_free(byte_buffer *buffer)
{
    free(buffer->data);
    *buffer = (byte_buffer){0};
}

const uint8_t *reader_take(byte_reader *reader, size_t size)
{
    if (reader->failed || size > reader->left) {
        reader->failed = true;
        reader->left = 0;
        return NULL;
    }
    const uint8_t *start = reader->next;
    if (size > 0) {
        reader->next += size;
        reader->left -= size;
    }
    return start;
}

byte_reader reader_split(byte_reader *reader, size_t size)
{
    const uint8_t *start = reader_take(reader, size);
    return reader->failed ? (byte_reader){.failed = true} : reader_over(start, size);
}

uint8_t reader_byte(byte_reader *reader)
{
    const uint8_t *byte = reader_take(reader, 1);
    return byte ? *byte : 0;
}

uint64_t reader_uint(byte_reader *reader, int byte_count)
{
    uint64_t value = 0;
    for (int i = 0; i < byte_count; i++)
        value |= (uint64_t)reader_byte(reader) << 8 * i;
    return reader->failed ? 0 : value;
}

uint64_t reader_varint(byte_reader *reader)
{
    uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
        uint8_t byte = reader_byte(reader);
        value |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return reader->failed ? 0 : value;
    }
    reader->failed = true;
    return 0;
}

int64_t reader_signed(byte_reader *reader)
{
    return unzigzag(reader_varint(reader));
}
