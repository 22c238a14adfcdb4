#include "formats/wfdb/annotation_model.h"

#include <stdlib.h>

#include "base/numbers.h"
#include "entropy/models.h"

// A word is a type in six bits over a value in ten. Below TYPE_SKIP, the value is the time since
// the last label.
enum {
    TYPE_BITS = 6,
    TYPE_COUNT = 1 << TYPE_BITS,
    VALUE_BITS = 10,
    VALUE_MASK = (1 << VALUE_BITS) - 1,
    TYPE_SKIP = 59, // Four bytes of a longer time follow.
    TYPE_AUX = 63,  // Text of `value` bytes follows, padded to whole words.
    SKIP_BYTES = 4,
    PAIR_SLOTS = 256,
    SPREAD_LEVELS = 16,
    MEAN_SCALE = 16,
};

// What has followed one type after another.
typedef struct {
    int mean;   // Of the values, times MEAN_SCALE.
    int spread; // Of their distance from the mean, likewise.
    bool seen;
} pair_history;

typedef struct {
    bit_model types[PAIR_SLOTS][TYPE_COUNT];
    bit_model bytes[256][256]; // After each byte.
    number_model first_values;
    number_model misses[SPREAD_LEVELS];
    pair_history pairs[TYPE_COUNT][TYPE_COUNT];
    unsigned last_types[2];
} annotation_model;

static size_t payload_size(unsigned word)
{
    unsigned type = word >> VALUE_BITS;
    unsigned value = word & VALUE_MASK;
    return type == TYPE_SKIP ? SKIP_BYTES : type == TYPE_AUX ? value + value % 2 : 0;
}

bool annotations_look_regular(byte_reader content)
{
    for (unsigned word; (word = (unsigned)reader_uint(&content, 2)) != 0;)
        reader_take(&content, payload_size(word));
    return !content.failed && content.left == 0;
}

static unsigned code_value(range_coder *coder, annotation_model *model, pair_history *pair,
                           int value)
{
    if (!pair->seen) {
        value = (int)(code_unsigned(coder, &model->first_values, (uint64_t)value) & VALUE_MASK);
        *pair = (pair_history){value * MEAN_SCALE, value * MEAN_SCALE / 8, true};
        return (unsigned)value;
    }
    int expected = (pair->mean + MEAN_SCALE / 2) / MEAN_SCALE;
    number_model *misses = &model->misses[bit_length((uint64_t)pair->spread)];
    uint64_t miss = (uint64_t)code_signed(coder, misses, value - expected);
    value = (int)(((uint64_t)expected + miss) & VALUE_MASK);
    pair->spread += (abs(value - expected) * MEAN_SCALE - pair->spread) / 4;
    pair->mean += (value * MEAN_SCALE - pair->mean) / 2;
    return (unsigned)value;
}

static unsigned code_word(range_coder *coder, annotation_model *model, unsigned word)
{
    unsigned *last = model->last_types;
    unsigned slot = (last[0] + 67 * last[1]) % PAIR_SLOTS;
    unsigned type = code_symbol(coder, model->types[slot], TYPE_BITS, word >> VALUE_BITS);
    unsigned value = code_value(coder, model, &model->pairs[last[0]][type], word & VALUE_MASK);
    last[1] = last[0];
    last[0] = type;
    return type << VALUE_BITS | value;
}

// Codes the words of `content`, or decodes them into `out`.
static ecgz_status code_file(range_coder *coder, byte_reader content, byte_buffer *out,
                             ecgz_error *error)
{
    annotation_model *model = calloc(1, sizeof *model);
    if (!model)
        return FAIL_MEMORY(error);
    unsigned word = 1;
    for (size_t size = 0; word != 0 && size < MAX_MODELLED_ANNOTATIONS;) {
        word = code_word(coder, model, (unsigned)reader_uint(&content, 2));
        if (out)
            buffer_put_uint(out, word, 2);
        uint32_t byte = word >> VALUE_BITS;
        for (size_t i = 0; i < payload_size(word); i++) {
            byte = code_symbol(coder, model->bytes[byte], 8, reader_byte(&content));
            if (out)
                buffer_put_byte(out, (uint8_t)byte);
        }
        size += 2 + payload_size(word);
    }
    free(model);
    return word == 0 ? ECGZ_OK : FAIL(error, ECGZ_ERROR_DAMAGED, "an annotation file has no end");
}

ecgz_status annotations_encode(byte_reader content, byte_buffer *out, ecgz_error *error)
{
    size_t start = out->size;
    range_coder coder = range_encoder(out);
    TRY(code_file(&coder, content, NULL, error));
    range_encoder_finish(&coder);
    if (out->size == start)
        buffer_put_byte(out, 0);
    return out->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

ecgz_status annotations_decode(byte_reader coded, byte_buffer *out, ecgz_error *error)
{
    range_coder coder = range_decoder(coded);
    return code_file(&coder, (byte_reader){0}, out, error);
}
