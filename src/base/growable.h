// Public structs that start with their size, so that later releases can add fields at the end.
#ifndef ECGZ_BASE_GROWABLE_H
#define ECGZ_BASE_GROWABLE_H

#include <stddef.h>

#include <ecgz/error.h>

// The size of a struct that ends with `field`.
#define SIZE_THROUGH(type, field) (offsetof(type, field) + sizeof(((type *)0)->field))

typedef struct {
    const char *name;
    const void *defaults; // This release's whole struct.
    size_t size;
    size_t first_size; // In the first release.
} growable_type;

// Fills a caller's struct of `size` bytes with the defaults, and zeros past them.
void growable_init(const growable_type *type, void *theirs, size_t size);

// Copies a caller's struct into this release's, with defaults for the fields that it lacks, or
// for all if it is NULL. Fails if it sets a field that this release does not know.
ecgz_status growable_adopt(const growable_type *type, const void *theirs, void *ours,
                           ecgz_error *error);

// The failure for a caller's struct of the type called `name` whose size cannot be right.
ecgz_status fail_unset_size(const char *name, ecgz_error *error);

#endif
