#include "formats/wfdb/sample_format.h"

#include "base/numbers.h"

static const sample_format FORMATS[] = {
    {0, STORED_NOWHERE, 16, NULL},          {8, STORED_DIFFERENCES, 32, &PACKING_8},
    {16, STORED_PACKED, 16, &PACKING_16},   {24, STORED_PACKED, 24, &PACKING_24},
    {32, STORED_PACKED, 32, &PACKING_32},   {61, STORED_PACKED, 16, &PACKING_61},
    {80, STORED_PACKED, 8, &PACKING_80},    {160, STORED_PACKED, 16, &PACKING_160},
    {212, STORED_PACKED, 12, &PACKING_212}, {310, STORED_PACKED, 10, &PACKING_310},
    {311, STORED_PACKED, 10, &PACKING_311}, {508, STORED_FLAC, 8, NULL},
    {516, STORED_FLAC, 16, NULL},           {524, STORED_FLAC, 24, NULL},
};

const sample_format *sample_format_find(int number)
{
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++)
        if (FORMATS[i].number == number)
            return &FORMATS[i];
    return NULL;
}
