#include "entropy/models.h"

#include "base/numbers.h"

uint32_t code_symbol(range_coder *coder, bit_model *tree, int depth, uint32_t value)
{
    uint32_t node = 1;
    for (int shift = depth - 1; shift >= 0; shift--)
        node = node << 1 | code_flag(coder, &tree[node], value >> shift & 1);
    return node - (1U << depth);
}

uint64_t code_unsigned(range_coder *coder, number_model *model, uint64_t value)
{
    int wanted = bit_length(value);
    int length = 0;
    while (length < 64 && code_flag(coder, &model->longer[length], length < wanted))
        length++;
    if (length < 2)
        return (uint64_t)length;
    int rest = length - 2;
    uint64_t top = 2U | code_flag(coder, &model->second[length], value >> rest & 1);
    return top << rest | code_raw(coder, rest, value);
}

int64_t code_signed(range_coder *coder, number_model *model, int64_t value)
{
    uint64_t size = code_unsigned(coder, model, value < 0 ? -(uint64_t)value : (uint64_t)value);
    bool negative = size != 0 && code_flag(coder, &model->negative, value < 0);
    return (int64_t)(negative ? -size : size);
}

uint64_t code_golomb(range_coder *coder, int order, uint64_t value)
{
    uint64_t first = (uint64_t)1 << order;
    int wanted = bit_length(value + first) - 1;
    int length = order;
    uint64_t top = first;
    for (; length < 62 && code_raw(coder, 1, length < wanted); length++)
        top *= 2;
    return (top | code_raw(coder, length, value + first)) - first;
}
