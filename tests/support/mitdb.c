#include "support/mitdb.h"

#include <stdio.h>

#include "base/bytes.h"
#include "support/testing.h"

enum {
    LARGEST_FILE = 3 * MITDB_SAMPLES,
    // Codes of the MIT annotation format.
    CODE_SKIP = 59,
    CODE_AUX = 63,
};

const int mitdb_records[MITDB_RECORD_COUNT] = {100, 101, 102, 103, 104, 105, 106, 115,
                                               117, 118, 119, 201, 202, 205, 207, 208,
                                               209, 212, 213, 214, 215, 217, 219, 232};

static byte_reader read_file(arena *memory, int record, const char *extension)
{
    char name[32];
    char path[DATA_PATH_SIZE];
    snprintf(name, sizeof name, "mitdb/%d.%s", record, extension);
    FILE *file = fopen(data_path(path, name), "rb");
    assert_non_null(file);
    uint8_t *bytes = arena_alloc(memory, LARGEST_FILE, 1);
    size_t size = fread(bytes, 1, LARGEST_FILE, file);
    fclose(file);
    return reader_over(bytes, size);
}

int32_t *mitdb_lead(arena *memory, int record, int lead)
{
    byte_reader file = read_file(memory, record, "dat");
    assert_int_equal(file.left, 3 * MITDB_SAMPLES);
    int32_t *samples = arena_alloc(memory, MITDB_SAMPLES, sizeof *samples);
    for (size_t i = 0; i < MITDB_SAMPLES; i++) {
        const uint8_t *frame = file.next + 3 * i;
        samples[i] = frame[2 * lead] | (frame[1] >> 4 * lead & 15) << 8;
    }
    return samples;
}

static bool is_beat(unsigned code)
{
    return (code >= 1 && code <= 13) || code == 25 || code == 30 || code == 34 || code == 35 ||
           code == 38 || code == 41;
}

int32_t *mitdb_beats(arena *memory, int record, size_t *count)
{
    byte_reader file = read_file(memory, record, "atr");
    int32_t *beats = arena_alloc(memory, file.left / 2, sizeof *beats);
    uint32_t time = 0;
    *count = 0;
    for (unsigned word; (word = (unsigned)reader_uint(&file, 2)) != 0;) {
        unsigned code = word >> 10;
        unsigned value = word & 1023;
        if (code == CODE_SKIP) {
            time += (uint32_t)reader_uint(&file, 2) << 16;
            time += (uint32_t)reader_uint(&file, 2);
        } else if (code == CODE_AUX) {
            reader_take(&file, value + value % 2);
        } else if (code < CODE_SKIP) {
            time += value;
            if (is_beat(code))
                beats[(*count)++] = (int32_t)time;
        }
    }
    return beats;
}
