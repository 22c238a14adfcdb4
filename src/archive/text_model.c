#include "archive/text_model.h"

#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"

enum {
    END_MARK = '\f',
    LONGEST_MATCH = 16,
    MAX_VOTERS = 512,
    COUNT_WEIGHT = 4,
    BYTE_VALUES = 256,
    LEAST_CHANCE = 4, // Out of PROBABILITY_ONE.
    HISTORY_SIZE = LONGEST_MATCH + 2 * MAX_MODELLED_TEXT + 1,
};

// The places that follow each byte value form a chain, which ends with 0.
typedef struct {
    size_t size;
    uint64_t base_total;
    uint32_t base[BYTE_VALUES]; // A byte's weight whatever precedes it.
    uint16_t latest[BYTE_VALUES];
    uint16_t earlier[HISTORY_SIZE];
    uint8_t text[HISTORY_SIZE];
} history;

static void remember(history *past, uint8_t byte)
{
    uint16_t *latest = &past->latest[past->text[past->size - 1]];
    past->earlier[past->size] = *latest;
    *latest = (uint16_t)past->size;
    past->text[past->size++] = byte;
    past->base[byte] += COUNT_WEIGHT;
    past->base_total += COUNT_WEIGHT;
}

static history *history_of(const char *examples)
{
    history *past = calloc(1, sizeof *past);
    if (!past)
        return NULL;
    past->size = LONGEST_MATCH;
    past->text[past->size - 1] = END_MARK;
    past->base_total = BYTE_VALUES;
    for (size_t i = 0; i < BYTE_VALUES; i++)
        past->base[i] = 1;
    for (size_t i = 0; examples && examples[i] && i < MAX_MODELLED_TEXT; i++)
        remember(past, (uint8_t)examples[i]);
    return past;
}

// How many bytes before two places agree, up to LONGEST_MATCH.
static uint64_t match_length(const uint8_t *a, const uint8_t *b)
{
    if (memcmp(a - LONGEST_MATCH, b - LONGEST_MATCH, LONGEST_MATCH) == 0)
        return LONGEST_MATCH;
    uint64_t length = 0;
    while (*--a == *--b)
        length++;
    return length;
}

// Fills a binary tree whose leaves are the bytes' weights, and whose other nodes are sums.
static void weigh(const history *past, uint64_t tree[2 * BYTE_VALUES])
{
    uint64_t *leaves = tree + BYTE_VALUES;
    for (size_t i = 0; i < BYTE_VALUES; i++)
        leaves[i] = past->base[i];
    const uint8_t *here = past->text + past->size;
    size_t place = past->latest[here[-1]];
    for (int voters = 0; place != 0 && voters < MAX_VOTERS; voters++) {
        uint64_t length = match_length(past->text + place, here);
        leaves[past->text[place]] += past->base_total * length * length * length * length / 8;
        place = past->earlier[place];
    }
    for (size_t node = BYTE_VALUES - 1; node > 0; node--)
        tree[node] = tree[2 * node] + tree[2 * node + 1];
}

static uint8_t code_byte(range_coder *coder, history *past, uint8_t byte)
{
    uint64_t tree[2 * BYTE_VALUES];
    weigh(past, tree);
    size_t node = 1;
    for (int bit = 7; bit >= 0; bit--) {
        uint64_t one = tree[2 * node + 1] * PROBABILITY_ONE / tree[node];
        one = CLAMP(one, LEAST_CHANCE, PROBABILITY_ONE - LEAST_CHANCE);
        node = 2 * node + code_bit(coder, (uint32_t)one, byte >> bit & 1);
    }
    remember(past, (uint8_t)node);
    return (uint8_t)node;
}

ecgz_status code_short_text(range_coder *coder, const char *examples, byte_buffer *text,
                            ecgz_error *error)
{
    history *past = history_of(examples);
    if (!past)
        return FAIL_MEMORY(error);
    bool ended = false;
    for (size_t i = 0; i <= MAX_MODELLED_TEXT && !ended; i++) {
        bool is_past_end = i >= text->size;
        uint8_t byte = code_byte(coder, past, is_past_end ? END_MARK : text->data[i]);
        ended = byte == END_MARK && code_bit(coder, PROBABILITY_ONE / 16 * 15, is_past_end);
        if (coder->decoding && !ended)
            buffer_put_byte(text, byte);
    }
    free(past);
    if (text->failed)
        return FAIL_MEMORY(error);
    return ended ? ECGZ_OK : FAIL(error, ECGZ_ERROR_DAMAGED, "the stored header has no end");
}
