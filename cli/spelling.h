// Guessing which name a mistyped word stands for.
#ifndef ECGZ_CLI_SPELLING_H
#define ECGZ_CLI_SPELLING_H

#include <stddef.h>

// Start from the word and zeros.
typedef struct {
    const char *word;
    size_t length;
    const char *name; // The likeliest so far; NULL while none is close.
    size_t slips;
} guess;

void consider_name(guess *best, const char *name);

#endif
