// Touching fresh memory a small page at a time takes about a seventh of a record's time. So freed
// memory is kept for reuse, and the start of the heap is in huge pages.
#include "heap.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
#include <malloc.h>

enum {
    HUGE_PAGE = 2 << 20,
    SMALL_START = 256 << 10, // Work that needs no more than this is spared a huge page.
    HEAP_SIZE = 48 << 20,
    LARGEST_REUSED = 8 << 20, // Larger buffers go back to the system, or they would leave holes.
    USUAL_GROWTH = 128 << 10,
};

// Never touched. It moves later allocations up to a huge page's boundary.
static void *volatile spacer;

void prepare_heap(void)
{
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, LARGEST_REUSED);
    mallopt(M_TRIM_THRESHOLD, 2 * HEAP_SIZE);
    mallopt(M_TOP_PAD, HEAP_SIZE);
    char *before = sbrk(0);
    char *boundary = before + HUGE_PAGE + (-(uintptr_t)before & (HUGE_PAGE - 1));
    spacer = malloc((size_t)(boundary - before) - SMALL_START);
    mallopt(M_TOP_PAD, USUAL_GROWTH);
    // Another allocator may be in use, or the heap may not have been allowed to grow.
    char *end = sbrk(0);
    if (end > boundary)
        madvise(boundary, (size_t)(end - boundary), MADV_HUGEPAGE);
}
#else
void prepare_heap(void)
{
}
#endif
