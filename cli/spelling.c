#include "spelling.h"

#include <string.h>

enum {
    LONGEST_NAME = 31,
    LETTERS_PER_SLIP = 3, // A word with more slips than this allows is another word.
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

// Levenshtein's distance.
static size_t count_slips(const char *word, size_t word_length, const char *name)
{
    size_t length = strnlen(name, LONGEST_NAME), row[LONGEST_NAME + 1];
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; i < word_length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (word[i] != name[j - 1]);
            diagonal = row[j];
            row[j] = least(replaced, least(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

void consider_name(guess *best, const char *name)
{
    size_t slips = count_slips(best->word, best->length, name);
    if (best->length > 1 && strncmp(best->word, name, best->length) == 0)
        slips = 0;
    if (slips * LETTERS_PER_SLIP <= best->length + 2 && (!best->name || slips < best->slips)) {
        best->name = name;
        best->slips = slips;
    }
}
