#include "support/testing.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

const char *data_path(char path[DATA_PATH_SIZE], const char *name)
{
    const char *folder = getenv("ECGZ_DATA");
    snprintf(path, DATA_PATH_SIZE, "%s/%s", folder ? folder : "../shared/data", name);
    if (access(path, R_OK) != 0) {
        print_message("%s is missing; set ECGZ_DATA\n", path);
        skip();
    }
    return path;
}

static atomic_long successes_left = -1;

void fail_allocation(long successes)
{
    successes_left = successes;
}

bool allocation_failed(void)
{
    return atomic_exchange(&successes_left, -1) < 0;
}

static bool must_fail(void)
{
    return successes_left >= 0 && atomic_fetch_sub(&successes_left, 1) == 0;
}

// The linker's --wrap option dictates these names.
// NOLINTBEGIN(bugprone-reserved-identifier)
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *memory, size_t size);

void *__wrap_malloc(size_t size)
{
    return must_fail() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *memory, size_t size)
{
    return must_fail() ? NULL : __real_realloc(memory, size);
}
// NOLINTEND(bugprone-reserved-identifier)
