#include "methods/predictive/alphabet.h"

#include "base/numbers.h"
#include "entropy/models.h"

#define UNIT (INT64_C(1) << SPACING_FRACTION_BITS)
#define WIDEST_SPAN (INT64_C(1) << 32)

enum {
    COUNT_ORDER = 8,
    PHASE_CONTEXTS = 4,
};

typedef struct {
    number_model skipped[2]; // By whether the last letter skipped any cells.
    number_model slip[PHASE_CONTEXTS];
    bool sparse;
    int64_t phase; // Where, within the last value's rounding, its cell is thought to lie.
} letter_model;

// Each value is coded against where the spacing puts it. False if it is not valid.
static bool code_letter(range_coder *coder, letter_model *model, alphabet *letters, size_t i)
{
    int64_t stride = (int64_t)letters->cells[i] - letters->cells[i - 1];
    uint64_t skipped = code_unsigned(coder, &model->skipped[model->sparse], (uint64_t)stride - 1);
    if (skipped >= (uint64_t)(INT32_MAX - letters->cells[i - 1]) ||
        skipped > (uint64_t)(WIDEST_SPAN * UNIT) / letters->spacing)
        return false;
    model->sparse = skipped > 0;
    int64_t reach = model->phase + (int64_t)((skipped + 1) * letters->spacing);
    int64_t expected = letters->values[i - 1] + reach / UNIT;
    int64_t slip = code_signed(coder, &model->slip[reach % UNIT * PHASE_CONTEXTS / UNIT],
                               letters->values[i] - expected);
    if (slip <= letters->values[i - 1] - expected || slip > INT32_MAX - expected)
        return false;
    model->phase = slip == 0 ? reach % UNIT : slip < 0 ? UNIT - 1 : 0;
    letters->cells[i] = letters->cells[i - 1] + (int32_t)skipped + 1;
    letters->values[i] = (int32_t)(expected + slip);
    return true;
}

ecgz_status code_alphabet(range_coder *coder, const track *signal, alphabet *letters, arena *memory,
                          ecgz_error *error)
{
    uint64_t count = code_golomb(coder, COUNT_ORDER, letters->count - 1) + 1;
    uint64_t spacing = code_golomb(coder, SPACING_FRACTION_BITS, letters->spacing - UNIT) + UNIT;
    if (count > MIN(MAX_LETTERS, signal->count) || spacing > WIDEST_SPAN * UNIT)
        return FAIL(error, ECGZ_ERROR_DAMAGED, "a signal's list of values is too long");
    if (coder->decoding) {
        *letters = (alphabet){.count = count, .spacing = spacing};
        letters->values = arena_alloc(memory, count, sizeof *letters->values);
        letters->cells = arena_alloc(memory, count, sizeof *letters->cells);
        if (memory->failed)
            return FAIL_MEMORY(error);
    }
    uint64_t first = code_golomb(coder, COUNT_ORDER, zigzag(letters->values[0]));
    letters->values[0] = (int32_t)unzigzag(first & UINT32_MAX);
    letter_model model = {.phase = UNIT / 2};
    bool valid = letters->values[0] >= signal->low;
    for (size_t i = 1; valid && i < count; i++)
        valid = code_letter(coder, &model, letters, i);
    if (!valid || letters->values[count - 1] > signal->high)
        return FAIL(error, ECGZ_ERROR_DAMAGED, "a signal's list of values is out of range");
    return ECGZ_OK;
}

void translate(const int32_t *from, const int32_t *to, size_t letter_count, const int32_t *in,
               size_t count, int32_t *out)
{
    for (size_t i = 0; i < count; i++) {
        size_t found = 0;
        for (size_t left = letter_count; left > 1; left -= left / 2)
            found += from[found + left / 2] <= in[i] ? left / 2 : 0;
        out[i] = to[found];
    }
}
