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
    locale_t before = enter_c_locale();
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, REAL_TEXT_SIZE, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    leave_c_locale(before);
    return text;
}
