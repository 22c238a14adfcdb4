#include "methods/predictive/hum.h"

void code_tones(range_coder *coder, tone_list *list)
{
    if (code_raw(coder, 1, list->count > 0))
        list->count = (int)code_raw(coder, TONE_COUNT_BITS, (uint64_t)list->count);
    for (hum_tone *next = list->tones; next < list->tones + list->count; next++) {
        next->pitch = (uint16_t)code_raw(coder, PITCH_BITS, next->pitch);
        next->agility = (uint8_t)code_raw(coder, AGILITY_BITS, next->agility);
    }
}
