#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    ALIGNMENT = 64
};

struct allocation {
    struct allocation *older;
};

void *arena_alloc(arena *owner, size_t count, size_t size)
{
    const size_t overhead = sizeof(struct allocation) + ALIGNMENT;
    bool fits = size == 0 || count <= (PTRDIFF_MAX - overhead) / size;
    struct allocation *allocation = fits ? calloc(1, count * size + overhead) : NULL;
    if (!allocation) {
        owner->failed = true;
        return NULL;
    }
    allocation->older = owner->newest;
    owner->newest = allocation;
    char *start = (char *)(allocation + 1);
    return start + (-(uintptr_t)start & (ALIGNMENT - 1));
}

void *arena_copy(arena *owner, const void *data, size_t size)
{
    void *copy = arena_alloc(owner, size + 1, 1);
    if (copy && size > 0)
        memcpy(copy, data, size);
    return copy;
}

void arena_free(arena *owner)
{
    while (owner->newest) {
        struct allocation *older = owner->newest->older;
        free(owner->newest);
        owner->newest = older;
    }
    owner->failed = false;
}
