#include "varpro/mt_space.h"

#include <string.h>

#include "base/numbers.h"

const mt_space mt_table_one = {
    30,
    {
        {2, {2, 4}},    {1, {8}},       {2, {4, 4}},    {2, {2, 6}},    {3, {2, 2, 4}},
        {2, {4, 6}},    {2, {2, 8}},    {3, {2, 4, 4}}, {3, {2, 2, 6}}, {2, {6, 6}},
        {2, {4, 8}},    {3, {4, 4, 4}}, {3, {2, 2, 8}}, {3, {2, 4, 6}}, {2, {6, 8}},
        {3, {4, 4, 6}}, {3, {2, 6, 6}}, {3, {2, 4, 8}}, {2, {8, 8}},    {3, {2, 6, 8}},
        {3, {4, 6, 6}}, {3, {4, 4, 8}}, {3, {2, 8, 8}}, {3, {4, 6, 8}}, {3, {6, 6, 6}},
        {3, {4, 8, 8}}, {3, {6, 6, 8}}, {3, {6, 8, 8}}, {3, {8, 8, 8}}, {3, {8, 14, 8}},
    },
};

// Steps over a number and the spaces around it. Gives 0 if there is none, and stops counting past
// any size that is allowed.
static size_t read_number(const char **text)
{
    size_t value = 0;
    for (*text += strspn(*text, " "); **text >= '0' && **text <= '9'; ++*text)
        value = MIN(10 * value + (size_t)(**text - '0'), MT_MAX_COEFFICIENTS + 1);
    *text += strspn(*text, " ");
    return value;
}

// Stops at the semicolon or the end of the text.
static ecgz_status read_architecture(const char **text, mt_architecture *architecture,
                                     ecgz_error *error)
{
    for (;; ++*text) {
        size_t multiplicity = read_number(text);
        if (multiplicity == 0 || !strchr(",;", **text))
            return FAIL(error, ECGZ_ERROR_ARGUMENT,
                        "expected multiplicities of 1 or more, as in \"2,4;8;4,4,6\"");
        if (architecture->pole_count == MT_MAX_POLES)
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "more than %d poles", MT_MAX_POLES);
        if (mt_coefficient_count(architecture) + multiplicity > MT_MAX_COEFFICIENTS)
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "more than %d coefficients",
                        MT_MAX_COEFFICIENTS);
        architecture->multiplicity[architecture->pole_count++] = (uint8_t)multiplicity;
        if (**text != ',')
            return ECGZ_OK;
    }
}

ecgz_status mt_space_parse(const char *text, mt_space *space, ecgz_error *error)
{
    if (!text) {
        *space = mt_table_one;
        return ECGZ_OK;
    }
    *space = (mt_space){0};
    do {
        if (space->count == MT_MAX_ARCHITECTURES)
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "there are more than %d architectures",
                        MT_MAX_ARCHITECTURES);
        ecgz_status status = read_architecture(&text, &space->architectures[space->count++], error);
        if (status != ECGZ_OK) {
            error_locate(error, "architecture %zu", space->count);
            return status;
        }
    } while (*text++ == ';');
    return ECGZ_OK;
}
