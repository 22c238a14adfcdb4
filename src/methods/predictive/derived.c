#include "methods/predictive/derived.h"

#include <stdlib.h>

#include "base/numbers.h"
#include "entropy/models.h"

enum {
    SIGNS = 3,
    HINTS = SIGNS * SIGNS, // The signs of the last two derived tracks' cells.
    SITUATIONS = 2 * 2 * SIGNS * HINTS,
    STILL_SITUATIONS = SIGNS,
};

typedef struct {
    bit_model nonzero;
    bit_model negative;
    bit_model larger[2]; // By sign.
} cell_model;

bool code_derivation(range_coder *coder, derivation *sum, size_t earlier)
{
    for (int k = 0; k < 2; k++) {
        sum->distance[k] = (int)code_raw(coder, DISTANCE_BITS, (uint64_t)sum->distance[k] - 1) + 1;
        sum->halves[k] = (int)unzigzag(code_raw(coder, HALVES_BITS, zigzag(sum->halves[k])));
    }
    sum->offset = (int32_t)unzigzag(code_golomb(coder, 0, zigzag(sum->offset)) & UINT32_MAX);
    return (size_t)MAX(sum->distance[0], sum->distance[1]) <= earlier;
}

void derive_bases(const derivation *sum, const track *signal, int32_t *bases)
{
    for (size_t i = 0; i < signal->count; i++) {
        int64_t base = doubled_sum(sum, signal, i) >> 1;
        bases[i] = (int32_t)CLAMP(base, signal->low, signal->high);
    }
}

static int32_t code_cell(range_coder *coder, cell_model *model, number_model *large, int32_t cell)
{
    if (!code_flag(coder, &model->nonzero, cell != 0))
        return 0;
    bool negative = code_flag(coder, &model->negative, cell < 0);
    uint64_t size = (uint64_t)llabs(cell);
    if (code_flag(coder, &model->larger[negative], size > 1))
        size = 2 + (code_unsigned(coder, large, size - 2) & INT32_MAX);
    else
        size = 1;
    size = MIN(size, INT32_MAX);
    return negative ? -(int32_t)size : (int32_t)size;
}

static int sign_index(int32_t cell)
{
    return cell == 0 ? 0 : cell > 0 ? 1 : 2;
}

void code_remainders(range_coder *coder, const derivation *sum, const track *signal, int32_t *cells,
                     uint8_t *hints)
{
    cell_model models[SITUATIONS + STILL_SITUATIONS] = {0};
    number_model large = {0};
    int64_t last_sum = 0;
    int last_sign = 0;
    for (size_t i = 0; i < signal->count; i++) {
        // Rounding may go by the sum's half and its sign, or repeat while the sum stands still.
        int64_t doubled = doubled_sum(sum, signal, i);
        int rounding = (int)(doubled & 1) * 2 + (doubled < 0);
        int situation = (rounding * SIGNS + last_sign) * HINTS + hints[i];
        if (doubled == last_sum)
            situation = SITUATIONS + last_sign;
        int32_t cell = code_cell(coder, &models[situation], &large, coder->decoding ? 0 : cells[i]);
        if (coder->decoding)
            cells[i] = cell;
        last_sum = doubled;
        last_sign = sign_index(cell);
        hints[i] = (uint8_t)((hints[i] * SIGNS + last_sign) % HINTS);
    }
}
