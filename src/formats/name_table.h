// A hash table from names to pointers.
#ifndef ECGZ_FORMATS_NAME_TABLE_H
#define ECGZ_FORMATS_NAME_TABLE_H

#include "base/arena.h"

// Start from {0}. Its memory is an arena's, and it borrows the names.
typedef struct {
    struct name_slot *slots;
    size_t capacity;
    size_t count;
} name_table;

// What the name was added with; NULL if it was not added.
const void *name_table_find(const name_table *table, const char *name);

// Adds a name that is not there yet, with a value that is not NULL. If there is no memory, or the
// name is NULL for lack of it, the arena is left failed.
void name_table_add(name_table *table, arena *memory, const char *name, const void *value);

#endif
