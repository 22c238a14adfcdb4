// Checked allocation. An arena owns what is allocated from it and frees it all at once.
#ifndef ECGZ_BASE_ARENA_H
#define ECGZ_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

// Start from {0}. For one thread at a time.
typedef struct {
    struct allocation *newest;
    bool failed; // Stays set, so a run of allocations needs one check after the last.
} arena;

// Zeroed memory for `count` items, aligned to 64 bytes; NULL, and `failed` set, if there is none.
// A count of 0 succeeds.
void *arena_alloc(arena *owner, size_t count, size_t size);

// A copy of `size` bytes with a zero byte after them.
void *arena_copy(arena *owner, const void *data, size_t size);

// Frees everything and leaves the arena as new.
void arena_free(arena *owner);

#endif
