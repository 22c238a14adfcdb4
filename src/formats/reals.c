#include "formats/reals.h"

#include <float.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/numbers.h"

enum {
    LONGEST_NUMBER = 127
};

// Switches this thread to the C locale, and returns the one to go back to.
static locale_t enter_c_locale(void)
{
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_c_locale(locale_t before)
{
    locale_t own = uselocale(before);
    if (own != before)
        freelocale(own);
}

bool real_take(span *text, double *value)
{
    char copy[LONGEST_NUMBER + 1] = {0};
    memcpy(copy, text->start, MIN(span_size(*text), (size_t)LONGEST_NUMBER));
    char *end = copy;
    locale_t before = enter_c_locale();
    *value = strtod(copy, &end);
    leave_c_locale(before);
    text->start += end - copy;
    return end > copy;
}

const char *real_print(char text[REAL_TEXT_SIZE], double value)
{
    // Not straight into `text`, which GCC under UBSan takes to be possibly null.
    char printed[REAL_TEXT_SIZE] = {0};
    locale_t before = enter_c_locale();
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(printed, sizeof printed, "%.*g", digits, value);
        if (strtod(printed, NULL) == value)
            break;
    }
    leave_c_locale(before);
    return memcpy(text, printed, sizeof printed);
}
